"""measurements.py NATIVE.json PYTHON.json: keeps a run in results/, under its kind of CPU.

A result is the best nanoseconds an item, named work/field/size/contender.
"""

import json
import math
import re
import subprocess
import sys
from pathlib import Path

RESULTS = Path(__file__).with_name("results")
BACKENDS = ("scalar", "neon", "avx2", "avx2vpclmul", "avx512bw", "avx2gfni", "avx512")
VECTOR_BYTES = {"avx2": 32, "avx2vpclmul": 32, "avx512bw": 64, "avx2gfni": 32, "avx512": 64}
# By family, and the models that start each run of one design.
CPU_KINDS = {
    "23": {0: "Zen 1", 48: "Zen 2"},
    "25": {0: "Zen 3", 16: "Zen 4", 32: "Zen 3", 96: "Zen 4"},
    "26": {0: "Zen 5"},
    "6": {0: "", 85: "Skylake", 86: "", 106: "Ice Lake", 107: "", 143: "Sapphire Rapids", 144: ""},
}


def cpu_kind(context: dict[str, str]) -> str:
    family, model = context.get("cpu family", ""), int(context.get("model", 0))
    known = [kind for first, kind in CPU_KINDS.get(family, {0: ""}).items() if first <= model][-1]
    numbers = f"family {family} model {model}" if family else f"part {context.get('CPU part')}"
    return known or f"CPU {numbers}"


def git(*words: str) -> str:
    return subprocess.check_output(["git", *words], cwd=RESULTS.parent, text=True).strip()


def keep(native: Path, python: Path) -> None:
    report, extra = json.loads(native.read_text()), json.loads(python.read_text())
    context, best = report["context"], dict[str, float]()
    runs = sorted(report["benchmarks"], key=lambda run: run["family_index"])
    timed = [run for run in runs if run["run_type"] == "iteration" and "best" in run]
    for name, seconds in [
        *((run["run_name"], run["best"]) for run in timed),
        *extra["best"].items(),
    ]:
        key = "/".join(name.split("/")[:4])
        best[key] = min(best.get(key, math.inf), float(f"{1e9 * seconds:.4g}"))
    changed = git("status", "--porcelain", "--", *(f"../{top}" for top in ("core", "simd", "data")))
    kind = cpu_kind(context)
    record = {
        "kind": kind,
        "cpu": context.get("model name", kind),
        "cores": context["num_cpus"],
        "commit": git("rev-parse", "--short", "HEAD") + (" with changes" if changed else ""),
        "date": context["date"],
        "peers": {key[5:]: text for key, text in context.items() if key.startswith("peer ")}
        | extra["peers"],
        "nanoseconds": best,
    }
    RESULTS.mkdir(exist_ok=True)
    path = RESULTS / (re.sub(r"\W+", "-", kind.lower()) + ".json")
    path.write_text(json.dumps(record, indent=1) + "\n")


class Measurements:
    """One file of results/."""

    def __init__(self, path: Path) -> None:
        record = json.loads(path.read_text())
        self.kind: str = record["kind"]
        self.cpu: str = record["cpu"]
        self.cores: int = record["cores"]
        self.commit: str = record["commit"]
        self.date: str = record["date"]
        self.peers: dict[str, str] = record["peers"]
        self.cases: dict[tuple[str, ...], dict[str, float]] = {}
        for name, nanoseconds in record["nanoseconds"].items():
            *case, contender = name.split("/")
            self.cases.setdefault(tuple(case), {})[contender] = nanoseconds
        ran = self.of("mul", "paper-16-13", "16384")
        self.backends = [name for name in BACKENDS if f"{name}-auto" in ran]
        self.vector_backends = self.backends[1:] or self.backends
        self.default = self.backends[-1]

    def sizes(self, work: str, field: str) -> list[str]:
        return [size for w, f, size in self.cases if (w, f) == (work, field)]

    def fields(self, work: str) -> list[str]:
        return list(dict.fromkeys(field for w, field, _ in self.cases if w == work))

    def of(self, work: str, field: str, size: str | None = None) -> dict[str, float]:
        """The first size that was measured, unless one is given."""
        return self.cases[work, field, size or self.sizes(work, field)[0]]

    def instruction_limit(self, backend: str, shuffles: float, affines: float) -> float | None:
        """Nanoseconds an item, if a vector of items takes so many of the main instruction."""
        each = self.cases.get(("instruction", "-", "8000"), {}).get(backend)
        count = affines if backend in ("avx2gfni", "avx512") else shuffles
        return None if each is None else each * count / VECTOR_BYTES[backend]


def all_results() -> list[Measurements]:
    """The newest first."""
    return sorted(map(Measurements, RESULTS.glob("*.json")), key=lambda m: m.date, reverse=True)


if __name__ == "__main__":
    keep(Path(sys.argv[1]), Path(sys.argv[2]))
