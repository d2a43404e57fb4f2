"""Shards and shares that other libraries made."""

import importlib
import random

import numpy as np
import pytest

import gfbatch


def oracle(name):
    pytest.importorskip(name.split(".")[0], reason=f"{name} has no package for this Python")
    return importlib.import_module(name)


def test_the_shards_of_zfec():
    k, n, rs = 7, 20, gfbatch.Field("rs")
    data = [random.Random(i).randbytes(1001) for i in range(k)]
    shards = oracle("zfec").Encoder(k, n).encode(data)
    points = np.array([0] + [rs.pow(2, i) for i in range(n - 1)])
    assert rs.matmul_rows(rs.lagrange(points, points[:k]), data).tobytes() == b"".join(shards)
    kept = [19, 2, 7, 8, 11, 5, 14]
    decoder = rs.solve(rs.lagrange(points[kept], points[:k]))
    assert rs.matmul_rows(decoder, [shards[i] for i in kept]).tobytes() == b"".join(data)


def symbols(shards):
    """From blocks of 32 low bytes and 32 high bytes."""
    blocks = np.frombuffer(b"".join(shards), "u1").reshape(len(shards), -1, 2, 32)
    return blocks.swapaxes(2, 3).reshape(len(shards), -1).view("<u2")


@pytest.mark.parametrize(("k", "r"), [(128, 128), (1000, 60), (60, 1000), (4096, 4096)])
def test_transforms_encode_as_reed_solomon_simd_does(k, r):
    field, shards = gfbatch.Field("leopard16"), [random.Random(i).randbytes(128) for i in range(k)]
    parity = symbols(oracle("reed_solomon_leopard").encode(shards, r))
    group = 1 << (min(k, r) - 1).bit_length()
    data = np.pad(symbols(shards), ((0, -k % group), (0, 0)))
    if k <= r:
        coefficients = field.ifft(data)
        ours = np.vstack([field.fft(coefficients, shift=group + at) for at in range(0, r, group)])
    else:
        parts = [field.ifft(data[at : at + group], shift=group + at) for at in range(0, k, group)]
        ours = field.fft(field.sum(parts, axis=0))
    assert np.array_equal(ours[:r], parity)


def combined(target, points, values):
    aes = gfbatch.Field("aes")
    return aes.matmul_rows(aes.lagrange([target], points), values).tobytes()


def test_the_shares_of_vault():
    shares = oracle("pyshamir").split(b"a secret of some length", 7, 4)[2:6]
    points, values = [share[-1] for share in shares], [share[:-1] for share in shares]
    assert combined(0, points, values) == b"a secret of some length"


def test_the_shares_of_slip_39():
    slip, secret = oracle("shamir_mnemonic"), bytes(range(32))
    encrypted = slip.EncryptedMasterSecret.from_master_secret(secret, b"", 7, True, 0)
    shares = slip.split_ems(1, [(3, 5)], encrypted)[0][::2]
    points, values = [share.index for share in shares], [share.value for share in shares]
    assert combined(255, points, values) == encrypted.ciphertext
