"""Prepared matrices on rows in separate buffers, and hashers."""

import gc

import numpy as np
import pytest

import gfbatch


@pytest.mark.parametrize("spec", ["rs", "gf(2^13)", "paper-16-13", "gf(2^100)"])
def test_rows_give_the_matrix_product(spec):
    field = gfbatch.Field(spec)
    a, b = field.random((3, 5), 1), field.random((5, 333), 2)
    expected = field.matmul(a, b)
    shards = [b[0].tobytes(), bytearray(b[1]), memoryview(b[2].tobytes()), b[3], field.ints(b[4])]
    assert np.array_equal(field.matmul_rows(a, shards), expected)
    code = gfbatch.Field(spec).prepare(a)
    gc.collect()
    out = [bytearray(expected[0].nbytes), np.zeros_like(expected[0]), bytearray(expected[0].nbytes)]
    assert code.matmul_rows(b, out=out) is out
    assert b"".join(map(bytes, out)) == expected.tobytes()
    code.matmul_rows(b, out=out, accumulate=True)
    assert not any(b"".join(map(bytes, out)))


def test_bad_rows_are_refused_and_nothing_is_written():
    code = gfbatch.Field("gf(2^13)").prepare([[1, 2]])
    good, out = bytearray(b"\1\0\2\0"), [bytearray(b"\7\0\7\0")]
    for shards, targets, words in [
        ([good], out, "b has 1 rows"),
        ([good, b"\1\0"], out, r"b\[1\] has 1 elements"),
        ([good, b"\1\0\2"], out, "not whole elements"),
        ([good, b"\1\0\2\xff"], out, r"b\[1\]\[1\] is outside"),
        ([good, good], out * 2, "out has 2 rows"),
        ([good, good], [bytes(4)], "read-only"),
        ([good, good], [np.zeros(4, "u2")[::2]], "contiguous"),
        ([good, out[0]], out, r"c\[0\] overlaps the input b\[1\]"),
    ]:
        with pytest.raises(gfbatch.FieldError, match=words):
            code.matmul_rows(shards, out=targets)
    assert out == [b"\7\0\7\0"]


def test_a_hasher_gives_the_ghash_of_the_gcm_specification():
    hasher = gfbatch.Field("ghash").hasher(bytes.fromhex("66e94bd4ef8a2c3b884cfa59ca342b2e"))
    gc.collect()
    blocks = bytes.fromhex("0388dace60b6a392f328c2b971b2fe78") + (128).to_bytes(16, "big")
    assert hasher.hash(blocks).tobytes().hex() == "f38cbb1ad69223dcc3457ae5b6b0f885"
    assert np.array_equal(hasher.hash(blocks[16:], hasher.hash(blocks[:16])), hasher.hash(blocks))
    assert not hasher.hash(b"").any()
    with pytest.raises(gfbatch.FieldError, match="17 bytes"):
        hasher.hash(blocks[:17])


@pytest.mark.parametrize("spec", ["aes", "paper-16-13", "b163"])
def test_a_hasher_agrees_with_horner(spec):
    field = gfbatch.Field(spec)
    x, key = field.random(1000, 1), field.random((), 2)
    assert np.array_equal(field.hasher(key).hash(x, 5), field.horner(x, key, 5))
