"""The shipped PTX under the toolkit's assembler, and the command on machines without a good GPU."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

BUILD = Path(os.environ["GFBATCH_BUILD"])
NVCC = Path(os.environ["GFBATCH_NVCC"]).resolve()
PTXAS = NVCC.with_name("ptxas")
COMMAND = os.environ["GFBATCH_COMMAND"]
DOUBLE = {**os.environ, "LD_LIBRARY_PATH": str(BUILD / "cuda-double")}
SQUARE = ["square", "--field", "aes", "--backend", "cuda", "-"]


def output(*line, **options):
    return subprocess.run(
        list(map(str, line)), check=True, capture_output=True, text=True, **options
    )


LISTED = output(NVCC, "--list-gpu-code").stdout.split()
# One of each generation.
SAMPLE = [target for target in LISTED if target in ("sm_75", "sm_80", "sm_90", "sm_100", "sm_120")]


def assemble(ptx, target, folder, ptxas=PTXAS):
    """The most registers and spilled bytes of any kernel, and the instructions of each."""
    cubin = folder / "kernels.cubin"
    log = output(ptxas, "-v", f"-arch={target}", ptx, "-o", cubin).stderr
    sections = output("readelf", "-SW", cubin).stdout
    sizes = re.findall(r" \.text\.(\S+)\s+PROGBITS\s+\S+ \S+ (\S+)", sections)
    registers, spills = (
        max(map(int, re.findall(pattern, log)))
        for pattern in (r"Used (\d+) reg", r"(\d+) bytes spill")
    )
    return registers, spills, {name: int(size, 16) // 16 for name, size in sizes}


def written(kind, spec, folder):
    (folder / "written.ptx").write_text(output(BUILD / "bin/print_kernels", kind, spec).stdout)
    return folder / "written.ptx"


@pytest.mark.parametrize("target", SAMPLE)
def test_every_kernel_assembles_within_its_budget(target, tmp_path):
    budgets = {"basics": 128, "plans": 128, "direct": 128, "bytes": 168, "lanes": 128}
    if target != "sm_75":
        budgets["tensor_b1" if target in ("sm_80", "sm_90") else "tensor_u8"] = 255
    for module, most in budgets.items():
        registers, spills, _ = assemble(BUILD / f"ptx/{module}.ptx", target, tmp_path)
        assert registers <= most, module
        assert spills <= (32 if module != "tensor_u8" else 1024), module
    assert assemble(written("sliced", "paper-16-13", tmp_path), target, tmp_path)[1] <= 320
    assert assemble(written("carryless", "xts", tmp_path), target, tmp_path)[1] == 0


@pytest.mark.parametrize(
    ("kind", "spec", "instructions", "spilled"),
    [
        ("sliced", "aes", 14, 0),
        ("sliced", "par2", 32, 0),
        ("sliced", "gf(2^32)", 85, 0),
        ("sliced", "paper-16-13", 160, 160),
        ("stages", "paper-16-13", 160, 0),
        ("carryless", "gf(2^64)", 320, 0),
        ("carryless", "xts", 700, 0),
        ("carryless", "b233", 2000, 0),
        ("carryless", "tower128", 3300, 0),
    ],
)
def test_budgets_of_the_kernels_for_one_field_on_sm_80(kind, spec, instructions, spilled, tmp_path):
    _, spills, totals = assemble(written(kind, spec, tmp_path), "sm_80", tmp_path)
    assert max(totals.values()) / (1 if kind == "carryless" else 32) <= instructions
    assert spills <= spilled


def test_budgets_of_the_matrix_kernels_on_sm_80(tmp_path):
    totals = {}
    for module in ("bytes", "tensor_b1"):
        totals |= assemble(BUILD / f"ptx/{module}.ptx", "sm_80", tmp_path)[2]
    budgets = {
        "whole_runs_4": 420,
        "whole_runs_16": 1250,
        "evaluate_128": 400,
        "multiply_planes": 400,
        "interpolate": 450,
    }
    assert {name: totals[name] for name, most in budgets.items() if totals[name] > most} == {}


def test_the_clmad_module_assembles(tmp_path):
    for ptxas in (PTXAS, *Path(sys.prefix).glob("lib/*/site-packages/nvidia/*/bin/ptxas")):
        release = re.search(r"release (\d+)\.(\d+)", output(ptxas, "--version").stdout).groups()
        if tuple(map(int, release)) >= (13, 3):
            for target, spec in (("sm_80", "xts"), ("sm_90", "b163"), ("sm_120", "b233")):
                assert assemble(written("clmad", spec, tmp_path), target, tmp_path, ptxas)[1] == 0
            return
    pytest.skip("clmad needs the ptxas of CUDA 13.3, which .ci/run installs")


def refusal(environment):
    result = subprocess.run(
        [COMMAND, *SQUARE], input="", capture_output=True, text=True, env=environment, check=False
    )
    assert result.returncode == 1
    return result.stderr


def test_the_command_links_no_cuda_library():
    assert "libcuda" not in output("readelf", "-d", COMMAND).stdout


def test_drivers_that_cannot_serve(tmp_path):
    assert "too old: it has CUDA 10.2" in refusal({**DOUBLE, "DOUBLE_VERSION": "10020"})
    assert "CUDA_ERROR_NO_DEVICE" in refusal({**DOUBLE, "DOUBLE_INIT_RESULT": "100"})
    (tmp_path / "libcuda.so.1").write_text("not a library")
    assert "needs an NVIDIA driver" in refusal({**os.environ, "LD_LIBRARY_PATH": str(tmp_path)})


def test_nvidias_stub_has_every_symbol_that_we_load(tmp_path):
    stub = NVCC.parents[1] / "lib64/stubs/libcuda.so"
    if not stub.exists():
        pytest.skip("this toolkit has no stub of the driver")
    (tmp_path / "libcuda.so.1").symlink_to(stub)
    assert "CUDA error 34" in refusal({**os.environ, "LD_LIBRARY_PATH": str(tmp_path)})


def test_the_selftest_covers_the_gpu():
    assert re.search(
        r"cuda +direct +ok",
        output(COMMAND, "selftest", "--backend", "cuda", "--method", "direct", env=DOUBLE).stdout,
    )


@pytest.mark.parametrize(
    ("operation", "count"), [("mul", 600), ("axpy", 70), ("dot", 70), ("matmul", 9), ("encode", 70)]
)
def test_bench_checks_the_double_and_never_times_it(operation, count, tmp_path):
    flags = ["--operation", operation, "--count", count, "--json", "b.json", "--svg", "b.svg"]
    table = output(
        COMMAND, "bench", "--field", "paper-16-13", *flags, env=DOUBLE, cwd=tmp_path
    ).stdout
    report = json.loads((tmp_path / "b.json").read_text())
    assert "no speed to report" in table
    assert report["gpu"]["emulated"]
    assert report["break_even"] == {"with_transfers": None, "on_device": None}
    assert {row["runs_on"] for row in report["results"]} == {"cpu", "gpu", "gpu with transfers"}
    assert all(
        (row["ns_per_item"] is None) == (row["backend"] == "cuda") for row in report["results"]
    )
    labels = "".join(ElementTree.parse(tmp_path / "b.svg").getroot().itertext())
    assert "scalar direct" in labels
    assert "cuda" not in labels
