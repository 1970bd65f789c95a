import ctypes
from typing import NamedTuple

from . import _abi
from ._abi import Enumeration, library, name_of
from ._errors import check


class Device(NamedTuple):
    backend: str
    device: int
    usable: bool
    description: str


def devices() -> list[Device]:
    """The CPU, then each CUDA device, or one unusable entry that says why there is none."""
    count = ctypes.c_size_t()
    check(library.censtau_device_count(ctypes.byref(count)))
    listed = []
    for position in range(count.value):
        raw = _abi.Device(ctypes.sizeof(_abi.Device))
        check(library.censtau_device_get(position, ctypes.byref(raw)))
        backend = name_of(Enumeration.BACKEND, raw.backend)
        listed.append(Device(backend, raw.index, bool(raw.usable), raw.description.decode()))
    return listed
