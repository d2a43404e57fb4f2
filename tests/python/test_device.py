"""Arrays on the GPU, or on the double of its driver."""

import ctypes
import gc

import numpy as np
import pytest

import gfbatch

try:
    gfbatch.Field("aes", backend="cuda")
except gfbatch.UnsupportedError as reason:
    pytest.skip(str(reason), allow_module_level=True)


class Foreign:
    """Another library's array, which a copy still queued on that library's stream will fill."""

    def __init__(self, host, **changes):
        self.driver = driver = ctypes.CDLL("libcuda.so.1")
        context, self.stream, self.address = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_uint64()
        size, self.host = ctypes.c_size_t(host.nbytes), np.ascontiguousarray(host)
        assert not driver.cuDevicePrimaryCtxRetain(ctypes.byref(context), 0)
        assert not driver.cuCtxPushCurrent_v2(context)
        assert not driver.cuStreamCreate(ctypes.byref(self.stream), 1)
        assert not driver.cuMemAlloc_v2(ctypes.byref(self.address), size)
        assert not driver.cuMemcpyHtoDAsync_v2(
            self.address, ctypes.c_void_p(self.host.ctypes.data), size, self.stream
        )
        assert not driver.cuCtxPopCurrent_v2(ctypes.byref(context))
        described = {
            "shape": host.shape,
            "typestr": host.dtype.str,
            "data": (self.address.value, False),
        }
        self.__cuda_array_interface__ = {
            "version": 3,
            "stream": self.stream.value,
            **described,
            **changes,
        }


@pytest.mark.parametrize("spec", ["gf(2^13)", "paper-16-13", "ghash"])
def test_results_stay_on_the_gpu(spec):
    field = gfbatch.Field(spec)
    x, y = field.random((5, 5), 1), field.random((5, 5), 2)
    theirs, ours = Foreign(x), field.to_device(y)
    for operation in (field.mul, field.add, field.dot, field.matmul):
        result = operation(theirs, ours)
        assert isinstance(result, gfbatch.DeviceArray)
        assert np.array_equal(result.get(), operation(x, y))
    products = field.bilinear(field.evaluate(theirs, "left"), field.evaluate(ours, "right"))
    assert np.array_equal(field.interpolate(products).get(), field.mul(x, y))
    assert field.mul(3, ours, out=ours) is ours
    assert field.axpy(theirs, ours, 5) is theirs
    assert field.ints(theirs) == field.ints(field.add(x, field.mul(5, field.mul(3, y))))


def test_an_array_outlives_its_field():
    array = gfbatch.Field("aes").to_device([1, 2])
    gc.collect()
    assert array.get().tolist() == [1, 2]


def test_refusals():
    field = gfbatch.Field("gf(2^13)")
    x = np.array([1, 2, 3, 4], "u2")
    ours = field.to_device(x)
    assert field.ints(field.square(Foreign(x.view("i2")))) == [1, 4, 5, 16]
    for kind, words, call in [
        (ValueError, r"x\[3\] is outside", lambda: field.square(Foreign(x << 11))),
        (TypeError, "float16", lambda: field.square(Foreign(x.view("f2")))),
        (TypeError, "must be uint16", lambda: field.square(Foreign(x.view("u1")))),
        (ValueError, "contiguous", lambda: field.square(Foreign(x, shape=(2,), strides=(4,)))),
        (ValueError, "read-only", lambda: field.square(ours, out=Foreign(x, data=(1, True)))),
        (TypeError, "to_device", lambda: field.mul(ours, x)),
        (gfbatch.UnsupportedError, "gfb_inv", lambda: field.inv(ours)),
        (
            gfbatch.UnsupportedError,
            "opened on scalar",
            lambda: gfbatch.Field("par2", backend="scalar").square(ours),
        ),
    ]:
        with pytest.raises(kind, match=words):
            call()
