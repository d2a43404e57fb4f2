"""Each subcommand's arithmetic, and the command line itself."""

import os
import random
from pathlib import Path

import numpy as np
import pytest
from model import dot, matmul, product, read_raw, write_raw

FIELDS = [("aes", 0x11B, 1), ("0x1ffed", 0x1FFED, 2), ("b163", 1 << 163 | 0xC9, 24)]


def operands(modulus, count, seed):
    rng = random.Random(seed)
    return [rng.getrandbits(modulus.bit_length() - 1) for _ in range(count)]


@pytest.mark.parametrize(("spec", "modulus", "size"), FIELDS)
def test_array_operations(gfbatch, spec, modulus, size):
    x, y, (s,) = [0, *operands(modulus, 40, 1)], operands(modulus, 41, 2), operands(modulus, 1, 3)
    write_raw("x.bin", x, size)
    write_raw("y.bin", y, size)
    write_raw("s.bin", [s], size)

    def run(name, *words):
        return gfbatch.values(name, "--field", spec, *words)

    def times(us, vs):
        return [product(u, v, modulus) for u, v in zip(us, vs, strict=True)]

    scaled = times(x, [s] * 41)
    assert run("mul", "x.bin", "y.bin") == times(x, y)
    assert run("add", "x.bin", "y.bin") == [u ^ v for u, v in zip(x, y, strict=True)]
    assert run("square", "x.bin") == times(x, x)
    assert times(run("inv", "x.bin"), x) == [int(u != 0) for u in x]
    assert run("pow", "--exponent", 3, "x.bin") == times(times(x, x), x)
    assert run("pow", "--exponent", hex(1 << modulus.bit_length() - 1), "x.bin") == x
    assert run("scale", "--scalar", hex(s), "x.bin") == scaled
    assert run("axpy", "--scalar", "@s.bin", "x.bin", "y.bin") == [
        u ^ v for u, v in zip(scaled, y, strict=True)
    ]
    assert run("dot", "x.bin", "y.bin") == [dot(x, y, modulus)]
    state = 5
    for u in x:
        state = product(state ^ u, s, modulus)
    assert run("horner", f"--key={hex(s)}", "--state", 5, "x.bin") == [state]


def test_results_do_not_depend_on_chunks_threads_or_methods(gfbatch):
    field = ("--field", "paper-16-13")
    for name, seed in (("x.npy", 1), ("y.bin", 2)):
        gfbatch.ok("random", *field, "--count", 300001, "--seed", seed, "-o", name)
    products = gfbatch.ok("mul", *field, "y.bin", "x.npy", "--threads", 3)
    plainly = ("--threads", 1, "--backend", "scalar", "--method", "chudnovsky")
    assert gfbatch.ok("mul", *field, "y.bin", "x.npy", *plainly) == products
    total = np.bitwise_xor.reduce(np.frombuffer(products, "<u8"))
    assert gfbatch.values("dot", *field, "x.npy", "y.bin") == [total]
    assert len(np.unique(np.load("x.npy"))) == 300001


def test_chunks_are_hashed_and_refused_in_order(gfbatch):
    field = ("--field", "gf(2^61)")
    gfbatch.ok("random", *field, "--count", 400000, "--seed", 1, "-o", "x.bin")
    hashed = ("horner", *field, "--key", "0x1234567", "x.bin")
    assert gfbatch.values(*hashed, "--threads", 7) == gfbatch.values(*hashed, "--threads", 1)
    x = np.fromfile("x.bin", "<u8")
    x[100000::30000] |= np.uint64(1 << 63)
    x.tofile("x.bin")
    assert "100000" in gfbatch.refusal("square", *field, "x.bin", "-o", "z.bin", "--threads", 7)


def test_ghash_of_blocks_pasted_from_the_gcm_specification(gfbatch):
    Path("c.txt").write_text("0388dace60b6a392f328c2b971b2fe78\n00000000000000000000000000000080\n")
    words = ("horner", "--field", "ghash", "--key", "66e94bd4ef8a2c3b884cfa59ca342b2e", "c.txt")
    assert gfbatch.ok(*words, "--numbers", "bytes") == b"f38cbb1ad69223dcc3457ae5b6b0f885\n"
    assert "--numbers bytes" in gfbatch.refusal(*words)


def test_matrix_products(gfbatch):
    a, b, c = (
        np.array(operands(0x11D, r * n, r), "u1").reshape(r, n) for r, n in ((2, 3), (3, 4), (2, 4))
    )
    expected = np.array(matmul(a.tolist(), b.tolist(), 0x11D))
    np.savetxt("a.csv", a, "0x%x", ",")
    np.save("b.npy", b)
    np.save("v.npy", b[:, 0])
    for name, matrix in (
        ("a.bin", a),
        ("b.bin", b),
        ("c.bin", c),
        ("blocks.bin", np.stack([b, b * 0, b])),
    ):
        matrix.tofile(name)

    def run(name, *words):
        gfbatch.ok(name, "--field", "rs", *words, "-o", "out.npy")
        return np.load("out.npy").tolist()

    assert run("matmul", "a.csv", "b.npy") == expected.tolist()
    assert run("matmul", "a.bin", "b.npy") == expected.tolist()
    assert run("matmul", "a.csv", "v.npy") == expected[:, 0].tolist()
    assert (
        run("matmul", "a.bin", "b.bin", "--inner", 3, "--add", "c.bin") == (expected ^ c).tolist()
    )
    assert (
        run("apply", "a.csv", "blocks.bin", "--cols", 4)
        == np.vstack([expected, expected * 0, expected]).tolist()
    )
    assert "--inner" in gfbatch.refusal("matmul", "--field", "rs", "a.bin", "b.bin")
    assert "b.npy has 3 rows" in gfbatch.refusal("matmul", "--field", "rs", "b.npy", "b.npy")
    assert "torn" in gfbatch.refusal(
        "apply", "--field", "rs", "a.csv", "blocks.bin", "--cols", 5, "-o", "z.bin"
    )
    np.save("a.npy", np.zeros((2, 0), "u1"))
    np.save("b.npy", np.zeros((0, 3), "u1"))
    assert run("matmul", "a.npy", "b.npy") == [[0] * 3] * 2


def test_conversion_keeps_products(gfbatch):
    gfbatch.ok("random", "--field", "paper-16-13", "--count", 50, "-o", "x.bin")
    gfbatch.ok("square", "--field", "paper-16-13", "x.bin", "-o", "z.bin")
    for name in ("x.bin", "z.bin"):
        gfbatch.ok("convert", "--field", "paper-16-13", "--to", "gf(2^52)", name, "-o", name)
    assert read_raw("z.bin", 8) == [product(x, x, 1 << 52 | 9) for x in read_raw("x.bin", 8)]


def test_info_fields_and_selftest(gfbatch):
    info = gfbatch.ok("info", "--field", "paper-16-13", "--backend", "scalar").decode()
    for fact in (
        "x^13+",
        "8 bytes",
        "y^2+y=x^5",
        "27 products in GF(16)",
        "back end:        scalar",
    ):
        assert fact in info
    default = gfbatch.ok("info", "--field", "GF(2^16)").decode()
    assert "x^16+x^5+x^3+x+1" in default
    assert "par2" in default
    assert "none" in gfbatch.ok("info", "--field", "b163").decode()
    assert b"tower128" in gfbatch.ok("fields")
    assert gfbatch.ok("selftest").endswith(b"passed.\n")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("multiply", "no command"),
        ("mul a b", "needs --field"),
        ("mul --field aes a", "takes 2 input files"),
        ("mul --field aes a b --colour red", "no flag --colour"),
        ("mul --field aes - -", "one input"),
        ("mul a b --field", "needs a value"),
        ("mul --field aes missing.bin b", "missing.bin: No such file"),
        ("square --field aes .", "Is a directory"),
        ("random --field aes --count -1", "not a whole number"),
        ("random --field aes --count 2^70", "limit"),
        ("random --field aes --count 1 --threads 0", "at least 1"),
        ("random --field aes --count 1 --backend warp", "not known"),
        ("random --field aes --count 1 -o no/folder.bin", "no/folder.bin"),
        ("random --field 0x400007 --count 1", "0x100400007"),
        ("scale --field aes --scalar 0x100 -", "outside GF(2^8)"),
        ("scale --field aes --scalar 10 -", "--numbers decimal"),
        ("pow --field aes --exponent 1.5 -", "integer"),
    ],
)
def test_mistakes_on_the_command_line(gfbatch, line, words):
    assert words in gfbatch.refusal(*line.split())


def test_every_subcommand_has_help_and_a_place_in_the_manual(gfbatch):
    overview = gfbatch.ok("--help").decode().split("\n\n")[1]
    manual = (Path(__file__).parents[2] / "docs/gfbatch.1").read_text().replace("\\-", "-")
    for name in (line.split()[0] for line in overview.splitlines()):
        text = gfbatch.ok(name, "--help").decode()
        assert text.startswith(f"Usage: gfbatch {name}")
        assert f".B {name}" in manual
        assert all(
            line.split()[0] in manual for line in text.splitlines() if line.startswith("  --")
        )


def test_the_environment_chooses_what_flags_leave_open(gfbatch):
    chosen = {**os.environ, "GFB_BACKEND": "scalar", "GFB_THREADS": "3"}
    info = gfbatch.ok("info", "--field", "aes", env=chosen).decode()
    assert "back end:        scalar" in info
    assert "threads:         3" in info
