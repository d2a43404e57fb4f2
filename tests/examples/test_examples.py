"""The example programs, against OpenSSL, RFC 8452, ISA-L and reed-solomon-simd."""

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


def fill_in(program, folder, data_count, shards):
    """Runs an example on files, of which those that are None are missing."""
    folder.mkdir()
    paths = [folder / str(i) for i in range(len(shards))]
    for path, shard in zip(paths, shards, strict=True):
        if shard is not None:
            path.write_bytes(shard)
    run(BIN / program, data_count, *paths)
    return [path.read_bytes() for path in paths]


def check_both_ways(program, folder, data, parity):
    stripe = data + parity
    assert fill_in(program, folder / "encode", len(data), data + [None] * len(parity)) == stripe
    lost = {0, *random.Random(4).sample(range(len(stripe)), len(parity) - 1)}
    damaged = [None if i in lost else shard for i, shard in enumerate(stripe)]
    assert fill_in(program, folder / "decode", len(data), damaged) == stripe
    with pytest.raises(subprocess.CalledProcessError):
        fill_in(program, folder / "few", len(data), [None, *data[1:]] + [None] * len(parity))


def test_the_shards_of_isal(tmp_path):
    name = ctypes.util.find_library("isal")
    if not name:
        pytest.skip("ISA-L is not installed")
    isal, size, room = ctypes.CDLL(name), 70001, ctypes.create_string_buffer
    matrix, tables = room(140), room(1280)
    isal.gf_gen_cauchy1_matrix(matrix, 14, 10)
    isal.ec_init_tables(10, 4, room(matrix[100:]), tables)
    shards = [room(random.Random(i).randbytes(size), size) for i in range(14)]
    starts = (ctypes.c_void_p * 14)(*map(ctypes.addressof, shards))
    isal.ec_encode_data(size, 10, 4, tables, starts, (ctypes.c_void_p * 4)(*starts[10:]))
    stripe = [shard.raw for shard in shards]
    check_both_ways("reed_solomon", tmp_path, stripe[:10], stripe[10:])


@pytest.mark.parametrize("parity", ["fc01 fb01", "c70a cf0c c70e c808 000a"])
def test_known_shards_of_reed_solomon_simd(tmp_path, parity):
    data, parity = ([*map(bytes.fromhex, text.split())] for text in ("0102 0304 0506", parity))
    check_both_ways("leopard", tmp_path, data, parity)


@pytest.mark.parametrize(
    ("data_count", "parity_count", "length"),
    [(1, 1, 2), (100, 7, 1024), (7, 100, 130), (334, 666, 70), (667, 333, 64), (40, 50, 6)],
)
def test_both_rates_of_reed_solomon_simd(tmp_path, data_count, parity_count, length):
    theirs = pytest.importorskip(
        "reed_solomon_leopard", reason="reed-solomon-leopard has no package for this Python"
    )
    data = [random.Random(i).randbytes(length) for i in range(data_count)]
    check_both_ways("leopard", tmp_path, data, theirs.encode(data, parity_count))


def test_the_gpu_pipeline():
    double = BIN.parent / "cuda-double"
    if not double.exists():
        pytest.skip("the build has no CUDA kernels")
    with_gpu = Path(__file__).parents[1] / "cuda/with_gpu.sh"
    assert b"and on the CPU" in run(with_gpu, double, BIN / "gpu_pipeline").stdout
