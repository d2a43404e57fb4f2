"""Lazy arrays, and a real cluster of worker processes on loopback."""

import os
import signal
import time

import dask
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster

import gfbatch

MEMORY_LIMIT = 300 * 2**20


def chunked(field, array, *chunks):
    return da.from_array(array, chunks + (1,) * len(field.element_shape))


@pytest.mark.parametrize("spec", ["gf(2^13)", "gf(2^100)"])
def test_unequal_chunks(spec):
    field = gfbatch.Field(spec)
    x, y, b = field.random((7, 30), 1), field.random((7, 30), 2), field.random((30, 5), 3)
    lazy_x, lazy_y, lazy_b = (
        chunked(field, x, 3, (1, 20, 9)),
        chunked(field, y, 7, 4),
        chunked(field, b, 11, 2),
    )
    for lazy, expected in [
        (field.mul(lazy_x, lazy_y), field.mul(x, y)),
        (field.mul(3, lazy_y), field.mul(3, y)),
        (field.add(lazy_x, y[0]), field.add(x, y[0])),
        (field.mul(lazy_x[:, :1], lazy_y), field.mul(x[:, :1], y)),
        (field.inv(lazy_x), field.inv(x)),
        (field.pow(lazy_x, 5), field.pow(x, 5)),
        (field.pow(lazy_x, 6), field.pow(x, 6)),
        (field.dot(lazy_x, lazy_y), field.dot(x, y)),
        (field.dot(lazy_x[0], lazy_y[1]), field.dot(x[0], y[1])),
        (field.matmul(lazy_x, lazy_b), field.matmul(x, b)),
        (field.matmul(x, lazy_b[:, 0]), field.matmul(x, b[:, 0])),
        (field.matmul(lazy_x[0], lazy_b), field.matmul(x[0], b)),
        (field.matmul(lazy_x[:, :0], lazy_b[:0]), field.matmul(x[:, :0], b[:0])),
    ]:
        assert isinstance(lazy, da.Array)
        assert (lazy.shape, lazy.dtype) == (expected.shape, expected.dtype)
        assert np.array_equal(lazy.compute(), expected)


def test_two_fields_in_one_graph_stay_apart():
    x = da.from_array(np.array([0xFF], "u1"))
    assert [
        z[0] for z in dask.compute(*(gfbatch.Field(spec).mul(x, 2) for spec in ("aes", "rs")))
    ] == [0xE5, 0xE3]


def test_types_are_refused_at_once_and_values_when_computed():
    field = gfbatch.Field("gf(2^13)")
    with pytest.raises(TypeError, match="float64"):
        field.square(da.ones(4))
    with pytest.raises(ValueError, match="cannot be multiplied"):
        field.matmul(da.ones((2, 3), dtype="u2"), da.ones((2, 3), dtype="u2"))
    with pytest.raises(TypeError, match="compute"):
        field.horner(da.ones(4, dtype="u2"), 1)
    lazy = field.square(da.arange(8193, chunks=999))
    with pytest.raises(ValueError, match=r"x\[8192\] is outside"):
        lazy.compute()


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "local_directory": str(tmp_path_factory.mktemp("dask")),
    }
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, memory_limit=MEMORY_LIMIT, **options
        ) as cluster,
        Client(cluster) as connected,
    ):
        yield connected


def test_data_on_disk_several_times_the_workers_memory(client, tmp_path):
    field, rows, cols, pieces = gfbatch.Field("gf(2^32)"), 8, 2**18, 120
    a, expected, paths = (
        field.random((1, rows), 0),
        0,
        [tmp_path / f"{i}.npy" for i in range(pieces)],
    )
    for seed, path in enumerate(paths):
        piece = field.random((rows, cols), seed)
        np.save(path, piece)
        combined = field.matmul(a, piece)[0]
        expected ^= field.dot(combined, piece[0])
    assert sum(path.stat().st_size for path in paths) > 3 * MEMORY_LIMIT
    b = da.concatenate(
        [da.from_delayed(dask.delayed(np.load)(path), (rows, cols), "u4") for path in paths], axis=1
    )
    assert client.compute(field.dot(field.matmul(a, b)[0], b[0])).result(timeout=200) == expected
    for path in paths:
        path.unlink()


def test_a_worker_killed_in_the_middle_of_a_run(client, tmp_path):
    field = gfbatch.Field("paper-16-13")
    a, b = field.random((60, 90), 1), field.random((90, 40), 2)

    def stall_once(block, block_id=None):
        if block_id == (1, 1) and not (tmp_path / "stalled").exists():
            (tmp_path / "pid").write_text(str(os.getpid()))
            (tmp_path / "pid").rename(tmp_path / "stalled")
            time.sleep(200)
        return block

    lazy_a = da.from_array(a, 20).map_blocks(stall_once, meta=a[:0])
    future = client.compute(field.matmul(lazy_a, da.from_array(b, 25)))
    while not (tmp_path / "stalled").exists() and not future.done():
        time.sleep(0.05)
    assert not future.done()
    os.kill(int((tmp_path / "stalled").read_text()), signal.SIGKILL)
    assert np.array_equal(future.result(timeout=150), field.matmul(a, b))
