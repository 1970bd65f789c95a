"""Copies an array that lies on a GPU to the host, where the library reads its columns."""

import contextlib
import ctypes
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

DLPACK_CPU = 1
POINTER_DEVICE_ORDINAL = 9  # This is the driver's CU_POINTER_ATTRIBUTE_DEVICE_ORDINAL.
MOST_COLUMNS_OF_A_TIME = 4
PLAIN = frozenset((type(None), str, bool, int, float, np.ndarray))


def load_driver() -> Any:
    return ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1")


def device_bytes(address: int, size: int) -> NDArray[np.uint8]:
    """Waits for all work on the array's device, whatever its stream, and then copies."""
    driver = load_driver()

    def call(function: str, *arguments: Any) -> None:
        if status := getattr(driver, function)(*arguments):
            raise OSError(f"{function} gave the CUDA error {status}")

    pointer, device, context = ctypes.c_uint64(address), ctypes.c_int(), ctypes.c_void_p()
    copy = np.empty(size, np.uint8)
    call("cuInit", 0)
    call("cuPointerGetAttribute", ctypes.byref(device), POINTER_DEVICE_ORDINAL, pointer)
    with contextlib.ExitStack() as afterwards:
        call("cuDevicePrimaryCtxRetain", ctypes.byref(context), device)
        afterwards.callback(driver.cuDevicePrimaryCtxRelease_v2, device)
        call("cuCtxPushCurrent_v2", context)
        afterwards.callback(driver.cuCtxPopCurrent_v2, ctypes.byref(context))
        call("cuCtxSynchronize")
        call("cuMemcpyDtoH_v2", ctypes.c_void_p(copy.ctypes.data), pointer, ctypes.c_size_t(size))
    return copy


def from_cuda_interface(interface: Mapping[str, Any]) -> NDArray[Any]:
    shape, dtype = tuple(interface["shape"]), np.dtype(interface["typestr"])
    if interface.get("mask") is not None:
        raise OSError("it has a mask of missing values")
    if 0 in shape:
        return np.empty(shape, dtype)
    strides = interface.get("strides") or np.empty(shape, dtype).strides
    # A stride may be negative, so the first element need not have the lowest address.
    reaches = [(length - 1) * stride for length, stride in zip(shape, strides, strict=True)]
    before = -sum(reach for reach in reaches if reach < 0)
    copy = device_bytes(interface["data"][0] - before, sum(map(abs, reaches)) + dtype.itemsize)
    return np.ndarray(shape, dtype, copy, before, strides)


def on_host(name: str, value: Any) -> Any:
    """Returns the value, with a NumPy array in place of each array that NumPy cannot read."""
    if value is None or isinstance(value, np.ndarray | str | int | float):
        return value
    if type(value) is dict:
        converted = {key: on_host(str(key), c) for key, c in value.items() if type(c) not in PLAIN}
        return value | converted
    if type(value) in (list, tuple) and (
        len(value) <= MOST_COLUMNS_OF_A_TIME or hasattr(value[0], "shape")
    ):
        return type(value)(on_host(name, column) for column in value)
    try:
        if hasattr(type(value), "__dlpack_device__") and not hasattr(value, "null_count"):
            if value.__dlpack_device__()[0] == DLPACK_CPU:
                return value if hasattr(value, "__array__") else np.from_dlpack(value)
            # Only newer versions of NumPy and of the array's package can copy between devices.
            if not hasattr(value, "__cuda_array_interface__"):
                return np.from_dlpack(value, device="cpu")
        if hasattr(value, "__cuda_array_interface__"):
            return from_cuda_interface(value.__cuda_array_interface__)
    except (OSError, TypeError, BufferError, RuntimeError) as error:
        raise InputError(
            f"'{name}' is on a GPU, and could not be copied ({error}); convert it to NumPy first"
        ) from error
    return value
