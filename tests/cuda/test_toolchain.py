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


TARGETS = output(NVCC, "--list-gpu-code").stdout.split()


def assemble(ptx, target, folder, ptxas=PTXAS):
    """The most registers and spilled bytes of any kernel, and the instructions of the last."""
    cubin = folder / "kernels.cubin"
    log = output(ptxas, "-v", f"-arch={target}", ptx, "-o", cubin).stderr
    sections = output("readelf", "-SW", cubin).stdout
    size = re.findall(r"\.text\.\S+\s+PROGBITS\s+\S+ \S+ (\S+)", sections)[-1]
    registers, spills = (
        max(map(int, re.findall(pattern, log)))
        for pattern in (r"Used (\d+) reg", r"(\d+) bytes spill")
    )
    return registers, spills, int(size, 16) // 16


def sliced(spec, folder):
    (folder / "sliced.ptx").write_text(output(BUILD / "bin/print_sliced", spec).stdout)
    return folder / "sliced.ptx"


@pytest.mark.parametrize("target", TARGETS)
def test_every_kernel_assembles_within_its_budget(target, tmp_path):
    for module in ("plans", "direct"):
        registers, spills, _ = assemble(BUILD / f"ptx/{module}.ptx", target, tmp_path)
        assert registers <= 128
        assert spills <= 32
    assert assemble(sliced("paper-16-13", tmp_path), target, tmp_path)[1] <= 320


@pytest.mark.parametrize(
    ("spec", "instructions", "spilled"),
    [
        ("aes", 14, 0),
        ("par2", 32, 0),
        ("gf(2^32)", 85, 0),
        ("paper-16-13", 170, 160),
        ("gf(2^64)", 250, 2400),
    ],
)
def test_bit_sliced_budgets_on_sm_80(spec, instructions, spilled, tmp_path):
    _, spills, total = assemble(sliced(spec, tmp_path), "sm_80", tmp_path)
    assert total / 32 <= instructions
    assert spills <= spilled


def test_the_clmad_module_assembles(tmp_path):
    candidates = [
        PTXAS,
        *Path(sys.prefix).glob("lib/*/site-packages/nvidia/*/bin/ptxas"),
    ]
    for ptxas in candidates:
        release = re.search(r"release (\d+)\.(\d+)", output(ptxas, "--version").stdout).groups()
        if tuple(map(int, release)) >= (13, 3):
            for target in set(TARGETS) - {"sm_75"}:
                registers, spills, _ = assemble(BUILD / "ptx/clmad.ptx", target, tmp_path, ptxas)
                assert registers <= 128
                assert spills <= 32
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
    ("operation", "count"), [("mul", 600), ("axpy", 70), ("dot", 70), ("matmul", 9)]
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
