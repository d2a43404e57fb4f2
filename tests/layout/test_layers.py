"""The shape of the source, as docs/internals.md draws it."""

import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[2]
LAYERS = [
    *("support", "algebra", "plan", "curve", "kernels", "scalar", "arrays", "matrix", "fft"),
    *("field", "choose", "jobs", "cpu", "api"),
]


def code_of(path):
    return re.sub(r'/\*.*?\*/|"(?:\\.|[^"\\\n])*"', " ", path.read_text(), flags=re.DOTALL)


def folders_included(path):
    return set(re.findall(r'#include "(\w+)/', path.read_text()))


def test_includes_go_down():
    sources = list(ROOT.glob("core/*/**/*.[ch]"))
    assert len(sources) > 100
    for path in sources:
        layer = path.relative_to(ROOT).parts[1]
        allowed = LAYERS[: LAYERS.index(layer) + 1] if layer != "include" else []
        assert folders_included(path) <= set(allowed), path


def test_the_gpu_back_end_calls_no_public_function():
    public = set(re.findall(r"(gfb_\w+)\(", code_of(ROOT / "core/include/gfbatch.h")))
    public.remove("gfb_last_error")  # which is in the lowest layer
    for path in ROOT.glob("cuda/*.[ch]"):
        bodies = "\n".join(re.findall(r"^ +.*", code_of(path), flags=re.MULTILINE))
        assert not public & set(re.findall(r"(gfb_\w+)\(", bodies)), path
        assert not folders_included(path) & {"cpu"}, path


def test_no_two_jobs_share_a_file_name():
    """Each instruction set has the same few files, which do one job each."""
    sources = [path for top in ("core", "cuda", "cli") for path in ROOT.glob(f"{top}/**/*.[ch]")]
    names = Counter(stem for _, stem in {(path.parent, path.stem) for path in sources})
    assert [name for name, count in names.items() if count > 1] == []
