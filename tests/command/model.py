"""A slow model of binary fields that shares nothing with the library."""

from functools import reduce
from operator import xor
from pathlib import Path


def product(x, y, modulus):
    degree = modulus.bit_length() - 1
    total = 0
    while y:
        total ^= x if y & 1 else 0
        y >>= 1
        x <<= 1
        x ^= modulus if x >> degree else 0
    return total


def dot(xs, ys, modulus):
    return reduce(xor, (product(x, y, modulus) for x, y in zip(xs, ys, strict=True)), 0)


def matmul(a, b, modulus):
    return [[dot(row, column, modulus) for column in zip(*b, strict=True)] for row in a]


def write_raw(name, values, size):
    Path(name).write_bytes(b"".join(value.to_bytes(size, "little") for value in values))


def read_raw(name, size):
    data = Path(name).read_bytes()
    return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]
