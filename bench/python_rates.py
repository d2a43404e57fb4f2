"""Times the Python package, beside galois and the bare C call, and the command. Prints JSON.

Names are those of the C++ benchmarks: work/field/size/contender, with the best seconds an item.
"""

import importlib
import importlib.metadata
import importlib.util
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import galois
import numpy as np
from targets import BATCH_FIELDS, LEOPARD_SHARDS

import gfbatch
from gfbatch._library import c

Rates = Iterator[tuple[str, float]]
COUNT = 2**20
LEOPARD = "reed_solomon_leopard"


def race(
    case: str, contenders: dict[str, tuple[Callable[[], object], int]], rounds: int = 15
) -> Rates:
    """Each contender is a call, and how many items that handles. They take turns."""
    best = dict.fromkeys(contenders, float("inf"))
    for turn in range(rounds):
        for name, (call, items) in contenders.items():
            if turn > 2 and best[name] * items > 0.5:
                continue
            start = time.perf_counter()
            call()
            best[name] = min(best[name], (time.perf_counter() - start) / items)
    for name, seconds in best.items():
        yield f"{case}/{name}", seconds


def against_the_c_call(spec: str) -> Rates:
    field = gfbatch.Field(spec, threads=1)
    x, y, z = (field.random(COUNT, seed) for seed in range(3))
    bare = partial(
        c.gfb_mul, field._host.handle, z.ctypes.data, x.ctypes.data, y.ctypes.data, COUNT
    )
    yield from race(
        f"python-call/{spec}/{COUNT}",
        {"python": (partial(field.mul, x, y, out=z), COUNT), "c": (bare, COUNT)},
        60,
    )


def against_galois(degree: int) -> Rates:
    """galois gets smaller arrays where it works on Python integers, which it does past 63 bits."""
    theirs = galois.GF(2**degree)
    ours = gfbatch.Field.from_galois(theirs, threads=1)
    count, side = (COUNT, 256) if degree < 64 else (2**12, 16)
    x, y, z = (ours.random(COUNT, seed) for seed in range(3))
    a, b = (ours.random((256, 256), seed) for seed in range(2))
    u, v, p, q = (
        theirs(ours.ints(array))
        for array in (x[:count], y[:count], a[:side, :side], b[:side, :side])
    )
    if (
        ours.ints(ours.mul(u, v)) != (u * v).tolist()
        or ours.ints(ours.matmul(p, q)) != (p @ q).tolist()
    ):
        raise SystemExit(f"galois and gfbatch disagree at m = {degree}")
    yield from race(
        f"python-mul/{degree}/{COUNT}",
        {
            "python": (partial(ours.mul, x, y, out=z), COUNT),
            "galois": (partial(np.multiply, u, v), count),
        },
    )
    yield from race(
        f"python-matmul/{degree}/256x256x256",
        {
            "python": (partial(ours.matmul, a, b), 256**3),
            "galois": (partial(np.matmul, p, q), side**3),
        },
    )


def against_leopard(count: int) -> Rates:
    """Each has its own types and layout: lists of bytes for the peer, and one array for us."""
    theirs, field = importlib.import_module(LEOPARD), gfbatch.Field("leopard16", threads=1)
    stripe, domain = field.random((2 * count, 512), seed=1), field.domain("unit", 16)
    data, parity, lost = stripe[:count], stripe[count:], np.arange(2 * count) < count
    shards = [row.tobytes() for row in data]
    kept = dict(enumerate(theirs.encode(shards, count)))

    def encode() -> None:
        domain.fft(domain.ifft(data, out=parity), shift=count, out=parity)

    calls: dict[str, tuple[Callable[[], object], Callable[[], object]]] = {
        "encode": (encode, partial(theirs.encode, shards, count)),
        "recover": (
            partial(domain.recover, stripe, lost, out=stripe),
            partial(theirs.decode, count, count, {}, kept),
        ),
    }
    for work, (ours, peer) in calls.items():
        yield from race(
            f"python-{work}/leopard16/{count}",
            {"python": (ours, count), "leopard": (peer, count)},
            15 if count > 1024 else 100,
        )
    if data.tobytes() != b"".join(shards):
        raise SystemExit(f"{count} shards were not recovered")


def batches(spec: str) -> Rates:
    field, count = gfbatch.Field(spec, threads=1), 800000
    x, y = field.random(count, 1), field.random(count, 2)
    rows, squares = (
        [array.reshape(-1, *shape, *field.element_shape) for array in (x, y)]
        for shape in ((4,), (4, 4))
    )
    yield from race(
        f"python-batch/{spec}/{count}",
        {
            "mul": (partial(field.mul, x, y), count),
            "dot": (partial(field.dot, *rows), count),
            "matmul": (partial(field.matmul, *squares), 4 * count),
        },
        30,
    )


def copy_plainly(x: Path, y: Path, z: Path) -> None:
    buffer = bytearray(2**20)
    with x.open("rb", 0) as left, y.open("rb", 0) as right, z.open("wb", 0) as out:
        while left.readinto(buffer) and right.readinto(buffer):
            out.write(buffer)


def command_on_files(command: str) -> Rates:
    count, field = 2**25, ["--field", "paper-16-13"]
    with tempfile.TemporaryDirectory() as folder:
        x, y, z, copy = (Path(folder, f"{name}.bin") for name in ("x", "y", "z", "copy"))
        for seed, path in enumerate((x, y)):
            subprocess.run(
                [command, "random", *field, f"--count={count}", f"--seed={seed}", "-o", path],
                check=True,
            )

        def multiply() -> None:
            subprocess.run([command, "mul", *field, x, y, "-o", z], check=True)
            z.unlink()

        def plainly() -> None:
            copy_plainly(x, y, copy)
            copy.unlink()

        yield from race(
            f"files/paper-16-13/{count}",
            {"command": (multiply, count), "plain": (plainly, count)},
            7,
        )


def all_rates(command: str) -> Rates:
    for spec in ("rs", "gf(2^13)", "gf(2^32)", "paper-16-13", "gf(2^100)"):
        yield from against_the_c_call(spec)
    for spec in BATCH_FIELDS:
        yield from batches(spec)
    for degree in (8, 16, 32, 100):
        yield from against_galois(degree)
    for count in LEOPARD_SHARDS if importlib.util.find_spec(LEOPARD) else ():
        yield from against_leopard(count)
    yield from command_on_files(command)


if __name__ == "__main__":
    peers = {"galois": galois.__version__}
    if importlib.util.find_spec(LEOPARD):
        peers["leopard"] = importlib.metadata.version(LEOPARD)
    json.dump({"peers": peers, "best": dict(all_rates(sys.argv[1]))}, sys.stdout, indent=1)
