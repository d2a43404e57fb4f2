"""Division, elimination, transforms and polynomials on files."""

import random
from functools import reduce
from operator import xor
from pathlib import Path

import model
import numpy as np

FIELD, MODULUS = ("--field", "par2"), 0x1100B


def saved(name, *shape):
    count = int(np.prod(shape))
    values = np.array(random.Random(name).sample(range(1, 2**16), count), "u2").reshape(shape)
    np.save(name, values)
    return values.tolist()


def result(gfbatch, *words):
    gfbatch.ok(*words, *FIELD, "-o", "out.npy")
    return np.load("out.npy").tolist()


def test_quotients_roots_traces_and_sums(gfbatch):
    x, y = saved("x.npy", 50), saved("y.npy", 50)
    quotients = result(gfbatch, "div", "x.npy", "y.npy")
    assert [model.product(q, v, MODULUS) for q, v in zip(quotients, y, strict=True)] == x
    assert [model.product(r, r, MODULUS) for r in result(gfbatch, "sqrt", "x.npy")] == x
    assert result(gfbatch, "sum", "x.npy") == reduce(xor, x)
    traces = [0] * len(x)
    for _ in range(16):
        traces, x = list(map(xor, traces, x)), [model.product(u, u, MODULUS) for u in x]
    assert result(gfbatch, "trace", "x.npy") == traces


def test_elimination(gfbatch):
    a, b, v = saved("a.npy", 4, 4), saved("b.npy", 4, 3), saved("v.npy", 4)
    x = result(gfbatch, "solve", "a.npy", "b.npy")
    assert model.matmul(a, x, MODULUS) == b
    assert [model.dot(r, result(gfbatch, "solve", "a.npy", "v.npy"), MODULUS) for r in a] == v
    np.array(a, "<u2").tofile("a.bin")
    assert model.matmul(result(gfbatch, "matinv", "a.bin"), b, MODULUS) == x
    np.hstack([a, b]).astype("<u2").tofile("wide.bin")
    reduced = result(gfbatch, "row-reduce", "wide.bin", "--rows", 4, "--pivot-cols", 4)
    assert reduced == np.hstack([np.eye(4, dtype=int), x]).tolist()
    Path("low.csv").write_text("0x1,0x2\n0x2,0x4\n")
    assert gfbatch.ok("rank", *FIELD, "low.csv") == b"1\n"
    for words, cause in [
        (("matinv", "low.csv"), "singular"),
        (("matinv", "b.npy"), "square"),
        (("solve", "low.csv", "b.npy"), "shapes do not fit"),
        (("row-reduce", "wide.bin"), "--rows or --cols"),
    ]:
        assert cause in gfbatch.refusal(*words, *FIELD, "-o", "out.npy")


def test_polynomials(gfbatch):
    p, q, points = saved("p.npy", 5), saved("q.npy", 3), saved("points.npy", 5)

    def values(coefficients, at):
        return [
            reduce(lambda s, c, x=x: model.product(s, x, MODULUS) ^ c, coefficients[::-1])
            for x in at
        ]

    assert result(gfbatch, "poly-eval", "p.npy", "q.npy") == values(p, q)
    product = result(gfbatch, "poly-mul", "p.npy", "q.npy")
    assert values(product, range(7)) == [
        model.product(u, v, MODULUS)
        for u, v in zip(values(p, range(7)), values(q, range(7)), strict=True)
    ]
    weights = result(gfbatch, "lagrange", "q.npy", "points.npy")
    assert [model.dot(row, values(p, points), MODULUS) for row in weights] == values(p, q)
    saved("table.npy", 2, 2)
    assert "one list" in gfbatch.refusal("poly-mul", *FIELD, "p.npy", "table.npy")


def test_transforms(gfbatch):
    Path("line.txt").write_text("0x5 0x1 0x0 0x0")  # 5 + x
    Path("basis.txt").write_text("0x1 0x10")
    assert gfbatch.values("fft", *FIELD, "line.txt", "--shift", "0x8") == [13, 12, 15, 14]
    assert gfbatch.values("fft", *FIELD, "line.txt", "--basis", "@basis.txt") == [5, 4, 21, 20]
    low = saved("low.npy", 8, 3)
    np.save("x.npy", np.pad(np.array(low, "u2"), ((0, 8), (0, 0))))
    whole = np.array(result(gfbatch, "fft", "x.npy", "--basis", "cantor"), "<u2")
    whole.tofile("whole.bin")
    assert result(gfbatch, "ifft", "whole.bin", "--cols", 3, "--basis", "cantor")[:8] == low
    damaged = whole[:13].copy()
    damaged[[0, 4, 5, 6]] = 0
    np.save("damaged.npy", damaged)
    repaired = result(gfbatch, "recover", "damaged.npy", "--lost", "0, 4-6", "--basis", "cantor")
    assert repaired == whole[:13].tolist()
    for words, cause in [
        (("fft", "damaged.npy"), "power of two"),
        (("fft", "whole.bin"), "--rows"),
        (("fft", "x.npy", "--basis", "@basis.txt"), "basis of 4"),
        (("recover", "x.npy", "--lost", "16"), "0 to 15"),
        (("recover", "x.npy", "--lost", "1;2"), "list of rows"),
        (("recover", "x.npy", "--lost", "0-15"), "Every row"),
    ]:
        assert cause in gfbatch.refusal(*words, *FIELD, "-o", "out.npy")
