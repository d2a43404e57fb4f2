"""Matrix products with a file for each row."""

import random
from pathlib import Path

import pytest

FIELD = ("--field", "rs")
SHARDS = ("d0.bin", "d1.bin", "d2.bin")
OUTPUTS = ("-o", "p0.bin", "-o", "p1.bin")


def make_stripe(gfbatch, length):
    """Writes the code and its shards, and returns the parity by way of whole matrices."""
    Path("code.csv").write_text("0x1,0x1,0x1\n0x2,0x53,0xca\n")
    data = random.Random(length).randbytes(3 * length)
    Path("all.bin").write_bytes(data)
    for k, name in enumerate(SHARDS):
        Path(name).write_bytes(data[k * length : (k + 1) * length])
    return gfbatch.ok("matmul", *FIELD, "code.csv", "all.bin", "--output-format", "raw")


def written():
    return Path("p0.bin").read_bytes() + Path("p1.bin").read_bytes()


@pytest.mark.parametrize("length", [0, 1000, 2000003])
def test_lists_give_what_whole_matrices_do(gfbatch, length):
    parity = make_stripe(gfbatch, length)
    for inputs in (SHARDS, ["all.bin"]):
        gfbatch.ok("matmul", *FIELD, "code.csv", *inputs, *OUTPUTS)
        assert written() == parity
    assert gfbatch.ok("matmul", *FIELD, "code.csv", *SHARDS, "--output-format", "raw") == parity
    gfbatch.ok("apply", *FIELD, "--cols", 300, "code.csv", *SHARDS, *OUTPUTS)
    assert written() == parity


def test_a_lost_shard_an_addend_and_blocks(gfbatch):
    parity = make_stripe(gfbatch, 1000)
    gfbatch.ok("matmul", *FIELD, "code.csv", *SHARDS, *OUTPUTS)
    Path("sum.txt").write_text("0x1 0x1 0x1")
    gfbatch.ok("matmul", *FIELD, "sum.txt", "p0.bin", *SHARDS[1:], "-o", "back.bin")
    assert Path("back.bin").read_bytes() == Path("d0.bin").read_bytes()
    Path("old.bin").write_bytes(parity)
    gfbatch.ok("matmul", *FIELD, "code.csv", *SHARDS, "--add", "old.bin", *OUTPUTS)
    assert written() == bytes(2000)
    blocks = gfbatch.ok("apply", *FIELD, "--cols", 500, "code.csv", *SHARDS)
    assert blocks == parity[:500] + parity[1000:1500] + parity[500:1000] + parity[1500:]


def test_a_refusal_leaves_every_output_as_it_was(gfbatch):
    make_stripe(gfbatch, 2000000)
    Path("p0.bin").write_bytes(b"old")
    Path("short.bin").write_bytes(Path("d2.bin").read_bytes()[:-1])
    for words, cause in [
        ((*SHARDS[:2], "short.bin", *OUTPUTS), "short.bin ends after 1999999"),
        ((*SHARDS[:2], "short.bin", "-o", "p0.bin"), "short.bin has 1999999 elements"),
        ((*SHARDS[:2], *OUTPUTS), "the list of shards needs 2"),
        ((*SHARDS, *OUTPUTS, "-o", "p2.bin"), "the list of outputs needs 3"),
        ((*SHARDS, "-o", "p0.bin", "-o", "./p0.bin"), "one and the same"),
        ((*SHARDS, "-o", "-", "-o", "-"), "one and the same"),
        ((*SHARDS, "-o", "p0.bin", "-o", "/dev/full"), "No space"),
        (SHARDS * 342, "the limit is 1024"),
    ]:
        assert cause in gfbatch.refusal("matmul", *FIELD, "code.csv", *words)
    assert "torn" in gfbatch.refusal(
        "apply", *FIELD, "--cols", 999, "code.csv", *SHARDS, "-o", "p0.bin"
    )
