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


@pytest.mark.parametrize("spec", ["gf(2^13)", "paper-16-13", "xts"])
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


@pytest.mark.parametrize("spec", ["leopard8", "xts"])
def test_a_whole_pipeline_stays_on_the_gpu(spec):
    field = gfbatch.Field(spec)
    x, key, a = field.random((4, 20), 1), field.random((), 2), field.random((2, 4), 3)
    for job in (
        lambda put: field.div(field.inv(put(x)), field.sqrt(put(x))),
        lambda put: field.pow(field.add(put(x), key), -5),
        lambda put: field.horner(put(x[0]), key, field.sum(put(x))),
        lambda put: field.ifft(field.fft(put(x), shift=key), basis="cantor"),
        lambda put: field.convert(put(x), f"gf(2^{field.degree})"),
        lambda put: field.matmul_rows(a, [put(row) for row in x]),
    ):
        assert np.array_equal(job(field.to_device).get(), job(np.asarray))


def test_every_kernel_passes_its_test():
    assert gfbatch.Field("aes").test_kernels() is None


def test_an_array_that_names_no_stream_is_waited_for():
    field = gfbatch.Field("aes")
    late = Foreign(np.array([2, 3], "u1"), version=2, stream=None)
    assert field.ints(field.square(late)) == [4, 5]


class OnlyDLPack:
    def __init__(self, array):
        self.array, self.streams = array, []

    def __dlpack_device__(self):
        return self.array.__dlpack_device__()

    def __dlpack__(self, stream=None):
        self.streams.append(stream)
        return self.array.__dlpack__(stream=stream)


def test_dlpack_shares_memory_both_ways():
    field = gfbatch.Field("b163")
    x = field.random(3, 1)
    theirs = OnlyDLPack(field.to_device(x))
    assert theirs.__dlpack_device__() == (2, 0)
    assert field.square(theirs, out=theirs) is theirs
    assert theirs.streams == [1, 1]
    borrowed = field.wrap(theirs)
    assert "dltensor_versioned" in repr(borrowed.__dlpack__(stream=7, max_version=(1, 0)))
    with pytest.raises(BufferError):
        borrowed.__dlpack__(dl_device=(1, 0))
    del theirs
    gc.collect()
    assert borrowed.tolist() == field.ints(field.square(x))


def test_signed_tensors_are_bits_where_the_field_fills_them():
    field = gfbatch.Field("xts")
    x = field.random(3, 1) | np.uint64(1 << 63)
    out = Foreign(np.zeros((3, 2), "i8"))
    field.square(Foreign(x.view("i8")), out=out)
    assert field.wrap(out).tolist() == field.ints(field.square(x))


def test_a_call_with_out_allocates_nothing():
    driver = ctypes.CDLL("libcuda.so.1")
    if not hasattr(driver, "double_allocations"):
        pytest.skip("only the double counts allocations")
    field = gfbatch.Field("gf(2^13)")
    x, out = (field.to_device(field.random((3, 3), seed)) for seed in (1, 2))
    counts = []
    for _ in range(2):
        field.mul(x, 7, out=out), field.add(x, x, out=out), field.pow(x, -3, out=out)
        field.matmul(x, x, out=out), field.axpy(out, x, 5), field.div(x, x, out=out)
        counts.append(ctypes.c_long.in_dll(driver, "double_allocations").value)
    assert counts[0] == counts[1] > 0


def test_an_array_may_live_on_the_gpu():
    field = gfbatch.Field("gf(2^100)")
    a = field.wrap(field.random((3, 3), 1))
    there = field.to_device(a)
    assert isinstance(there, gfbatch.Array)
    assert (there.shape, len(there)) == ((3, 3), 3)

    def work(x):
        y = (x * x + x @ x) / x**-2 + field(1)
        y *= x
        return (y[1:].reshape(-1) * y[0][2]).sum()

    assert work(there).get() == work(a)
    with pytest.raises(ZeroDivisionError):
        there / (there + there)
    with pytest.raises(gfbatch.FieldError, match="not xts"):
        gfbatch.Field("xts").square(there)
    with pytest.raises(TypeError, match=r"get\(\)"):
        np.asarray(there)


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
        (gfbatch.UnsupportedError, "poly_mul", lambda: field.poly_mul(ours, ours)),
        (
            gfbatch.UnsupportedError,
            "opened on scalar",
            lambda: gfbatch.Field("par2", backend="scalar").square(ours),
        ),
    ]:
        with pytest.raises(kind, match=words):
            call()
