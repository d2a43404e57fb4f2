"""unreached.py BUILD: lists the lines that handle secrets, and that a run has not reached.

BUILD was compiled with --coverage. Only the back ends that every x86-64 machine with AVX2 has are
counted; the others compile the same kernels.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[2].resolve()
SECRET = re.compile(r"core/(arrays|cpu|fft|jobs|kernels|matrix|scalar)/|simd/avx2/")
# A refusal handles no element.
HARMLESS = re.compile(r"GFB_FAIL|return status;|__builtin_unreachable")
# Functions, or single lines, that see only public values, or that only other back ends compile.
EXEMPT = {
    "core/arrays/by_plan.c": "find_pairing_cells",
    "core/cpu/matrix_calls.c": "gfb_cpu_matmul_method",
    "core/cpu/spare_bits.c": "compare_exchange|continue;",
    "core/jobs/lagrange.c": "",
    "core/kernels/planes/apply_cells.h": r"vec_xor3|sums\[o\] \^= term",
    "core/kernels/planes/byte_rows.h": "vec_xor3",
    "core/kernels/planes/fused_product.h": r"plan_[3-8]|case [3-8]",
}


def counts(build):
    found, functions = defaultdict(int), {}
    objects = Path(build, "CMakeFiles/gfbatch_objects.dir")
    notes = [*objects.glob("core/**/*.gcno"), *objects.glob("simd/avx2/*.gcno")]
    report = subprocess.run(
        ["gcov", "--json-format", "--stdout", *notes], capture_output=True, check=True
    )
    for unit in report.stdout.splitlines():
        for source in json.loads(unit)["files"]:
            for line in source["lines"]:
                functions[Path(source["file"]).resolve(), line["line_number"]] = line.get(
                    "function_name", ""
                )
                found[Path(source["file"]).resolve(), line["line_number"]] += line["count"]
    return found, functions


def main(build):
    found, functions = counts(build)
    lines = {
        place: count
        for place, count in sorted(found.items())
        if place[0].is_relative_to(ROOT) and SECRET.match(str(place[0].relative_to(ROOT)))
    }
    missed = 0
    for path, number in (place for place, count in lines.items() if not count):
        text = path.read_text().splitlines()
        start = number - 1
        while not re.search(r"([;{}]|\*/|^)$", text[start - 1]):  # of the statement
            start -= 1
        statement = " ".join([functions[path, number], *text[start:number]])
        exempt = EXEMPT.get(str(path.relative_to(ROOT)), "$^")
        if not HARMLESS.search(statement) and not re.search(exempt, statement):
            missed += 1
            print(f"{path.relative_to(ROOT)}:{number}: {text[number - 1].strip()}")
    print(f"{missed} of {len(lines)} lines that handle secrets were not reached.")
    return bool(missed) or len(lines) < 1000


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
