"""The example programs, against OpenSSL, RFC 8452 and ISA-L."""

import ctypes
import ctypes.util
import os
import random
import subprocess
from pathlib import Path

import pytest

BIN = Path(os.environ["GFBATCH_BUILD"]) / "bin"


def run(*line, stdin=b"", check=True):
    return subprocess.run(list(map(str, line)), input=stdin, capture_output=True, check=check)


def hashed(name, key, message):
    return int(run(BIN / "hasher", name, key, stdin=message).stdout, 16)


def test_the_worked_example_of_rfc_8452():
    key = "25629347589242761d31f826ba4b757b"
    message = bytes.fromhex("4f4f95668c83dfb6401762bb2d01a262d1a24ddd2721d006bbe45f20d3c9f362")
    assert hashed("polyval", key, message) == 0xF7A3B47B846119FAE5B7866CF5E5B77E
    assert hashed("ghash", key, message) == 0xBD9B3997046731FB96251B91F9C99D7A


def test_ghash_gives_the_gmac_of_openssl():
    rng = random.Random(1)
    key, nonce, message = rng.randbytes(16).hex(), rng.randbytes(12), rng.randbytes(600003)
    masks = run(
        "openssl", "enc", "-aes-128-ecb", "-nopad", "-K", key, stdin=bytes(16) + nonce + b"\0\0\0\1"
    ).stdout
    options = (
        "-cipher",
        "AES-128-GCM",
        "-macopt",
        f"hexkey:{key}",
        "-macopt",
        f"hexiv:{nonce.hex()}",
    )
    tag = int(run("openssl", "mac", *options, "GMAC", stdin=message).stdout, 16)
    blocks = message + bytes(-len(message) % 16) + (8 * len(message)).to_bytes(8, "big") + bytes(8)
    assert hashed("ghash", masks[:16].hex(), blocks) ^ int.from_bytes(masks[16:], "big") == tag


def test_any_three_shares_recover_a_large_file(tmp_path):
    secret = random.Random(2).randbytes(5000001)
    shares = [tmp_path / f"share{i}" for i in range(5)]
    run(BIN / "shamir", "split", 3, *shares, stdin=secret)
    assert all(secret[:64] not in share.read_bytes() for share in shares)
    for chosen in (shares[:3], shares[::-2], shares):
        assert run(BIN / "shamir", "join", *chosen).stdout == secret
    assert b"too few" in run(BIN / "shamir", "join", *shares[:2], check=False).stderr


def test_isal_rebuilds_lost_shards_from_our_parity():
    name = ctypes.util.find_library("isal")
    if not name:
        pytest.skip("ISA-L is not installed")
    isal, size, room = ctypes.CDLL(name), 1 << 16, ctypes.create_string_buffer
    data = random.Random(3).randbytes(10 * size)
    stripe = data + run(BIN / "reed_solomon", stdin=data).stdout
    kept = [0, 2, 3, 5, 7, 8, 10, 11, 12, 13]
    matrix, inverse, tables = room(140), room(100), room(3200)
    isal.gf_gen_cauchy1_matrix(matrix, 14, 10)
    assert (
        isal.gf_invert_matrix(
            room(b"".join(matrix[10 * i : 10 * i + 10] for i in kept)), inverse, 10
        )
        == 0
    )
    isal.ec_init_tables(10, 10, inverse, tables)
    shards = [room(stripe[size * i : size * (i + 1)]) for i in kept] + [
        room(size) for _ in range(10)
    ]
    starts = [
        (ctypes.c_void_p * 10)(*map(ctypes.addressof, half)) for half in (shards[:10], shards[10:])
    ]
    isal.ec_encode_data(size, 10, 10, tables, *starts)
    assert b"".join(shard.raw for shard in shards[10:]) == data


def test_the_gpu_pipeline():
    double = BIN.parent / "cuda-double"
    if not double.exists():
        pytest.skip("the build has no CUDA kernels")
    with_gpu = Path(__file__).parents[1] / "cuda/with_gpu.sh"
    assert b"and on the CPU" in run(with_gpu, double, BIN / "gpu_pipeline").stdout
