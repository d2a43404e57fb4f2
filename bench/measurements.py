"""The benchmarks' JSON, as the best nanoseconds an item by work, field, size and contender."""

import json
import math
from pathlib import Path

BACKENDS = ("scalar", "neon", "avx2", "avx2vpclmul", "avx512bw", "avx2gfni", "avx512")
VECTOR_BYTES = {"avx2": 32, "avx2vpclmul": 32, "avx512bw": 64, "avx2gfni": 32, "avx512": 64}


class Measurements:
    def __init__(self, native: Path, python: Path) -> None:
        report, extra = json.loads(native.read_text()), json.loads(python.read_text())
        self.cpu: str = report["context"]["cpu"]
        self.cores: int = report["context"]["num_cpus"]
        self.galois: str = extra["galois"]
        self.cases: dict[tuple[str, ...], dict[str, float]] = {}
        runs = sorted(report["benchmarks"], key=lambda run: run["family_index"])
        for name, seconds in [
            *(
                (run["run_name"], run["best"])
                for run in runs
                if run["run_type"] == "iteration" and "best" in run
            ),
            *extra["best"].items(),
        ]:
            *case, contender = name.split("/")[:4]
            known = self.cases.setdefault(tuple(case), {})
            known[contender] = min(known.get(contender, math.inf), 1e9 * seconds)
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
