"""There is no GPU here: the arrays and the driver are mocks that follow the two protocols."""

import ctypes

import censtau
import numpy as np
import pytest
from censtau import _gpu_arrays

X, NOISE = np.random.default_rng(3).normal(size=(2, 40))
Y = X + NOISE
# A mock device's addresses are the host's plus this, so that reading one directly would crash.
DEVICE_OFFSET = 1 << 60


class CudaArray:
    def __init__(self, array, **extra):
        self.kept = array
        interface = array.__array_interface__
        address = interface["data"][0] + DEVICE_OFFSET
        self.__cuda_array_interface__ = {**interface, "data": (address, False), **extra}


class DlpackArray:
    def __init__(self, array):
        self.kept = array

    def __dlpack_device__(self):
        return 2, 0

    def __dlpack__(self, *, dl_device=None, **options):
        if dl_device is None or tuple(dl_device) != (1, 0):
            raise BufferError("the data is on a GPU")
        return self.kept.copy().__dlpack__(max_version=options.get("max_version"))


class Driver:
    def __init__(self):
        self.calls = []

    def __getattr__(self, name):
        return lambda *arguments: self.calls.append(name) or 0

    def cuMemcpyDtoH_v2(self, to, pointer, size):
        assert self.calls[-1] == "cuCtxSynchronize"
        ctypes.memmove(to, pointer.value - DEVICE_OFFSET, size.value)
        return 0


@pytest.fixture
def driver(monkeypatch):
    mock = Driver()
    monkeypatch.setattr(_gpu_arrays, "load_driver", lambda: mock)
    return mock


@pytest.mark.parametrize("on_gpu", [CudaArray, DlpackArray])
def test_an_array_on_a_gpu_gives_what_its_copy_does(driver, on_gpu):
    assert censtau.tau(on_gpu(X), on_gpu(Y)).statistic == censtau.tau(X, Y).statistic
    ends = np.floor(Y), np.floor(Y) + 1
    between_visits = censtau.tau(X, censtau.Intervals(*map(on_gpu, ends)), method="conditional")
    assert (
        between_visits.statistic
        == censtau.tau(X, censtau.Intervals(*ends), method="conditional").statistic
    )
    square = censtau.corr(on_gpu(np.array([X, Y])), axis=1)
    assert np.asarray(square)[0, 1] == pytest.approx(censtau.tau(X, Y).statistic)
    table = {"x": on_gpu(X), "y": on_gpu(Y)}
    assert censtau.tau("x", "y", data=table).statistic == censtau.tau(X, Y).statistic
    assert driver.calls.count("cuCtxPushCurrent_v2") == driver.calls.count("cuCtxPopCurrent_v2")


def test_strides_are_followed_in_both_directions(driver):
    matrix = np.arange(60, dtype=np.float32).reshape(6, 10)
    for view in (matrix, matrix.T, matrix[::-2, 1::3], matrix[:0]):
        np.testing.assert_array_equal(_gpu_arrays.on_host("m", CudaArray(view)), view)


def test_a_copy_that_fails_says_what_to_do(driver):
    with pytest.raises(censtau.InputError, match=r"'y' is on a GPU.*mask.*NumPy first"):
        censtau.tau(X, CudaArray(Y, mask=CudaArray(Y > 0)))
    driver.cuInit = lambda flags: 100
    with pytest.raises(censtau.InputError, match=r"'x' is on a GPU.*error 100"):
        censtau.tau(CudaArray(X), Y)
