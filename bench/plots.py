"""The plots of the performance page."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from measurements import Measurements
from targets import PAPER_INSTRUCTIONS

# Look-ups, or GFNI instructions, for a vector of terms in GF(2^64).
TERM_INSTRUCTIONS = (40 / 2, 40 / 4)
PEER_FIELDS = {
    "rs": 8,
    "par2": 16,
    "0x100400007": 32,
    "gf(2^61)": 61,
    "gf(2^64)": 64,
    "xts": 128,
    "b163": 163,
    "b233": 233,
    "b571": 571,
}


def _figure(title: str, x_label: str, y_label: str) -> Any:
    plt.rcParams.update({"svg.hashsalt": "gfbatch", "svg.fonttype": "none", "font.size": 9})
    axes = plt.subplots(figsize=(7.5, 3.8), layout="constrained")[1]
    axes.set(title=title, xlabel=x_label, ylabel=y_label, yscale="log")
    axes.set_xscale("log", base=2)
    axes.grid(color="#e5e5e5")
    return axes


def _line(
    axes: Any, cases: dict[int, dict[str, float]], contender: str, label: str = "", **style: Any
) -> None:
    points = {size: 1e3 / times[contender] for size, times in cases.items() if contender in times}
    axes.plot(
        list(points),
        list(points.values()),
        marker=".",
        label=label or contender.replace("-", " "),
        **style,
    )


def _limit(axes: Any, nanoseconds: float | None, label: str, dashes: str) -> None:
    if nanoseconds:
        axes.axhline(1e3 / nanoseconds, color="black", linestyle=dashes, linewidth=1, label=label)


def _save(axes: Any, path: Path) -> None:
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    axes.figure.savefig(path, metadata={"Date": None, "Creator": None})


def _ours(
    axes: Any, cases: dict[int, dict[str, float]], backends: list[str], other_method: str
) -> None:
    for index, backend in enumerate(backends):
        _line(axes, cases, f"{backend}-chudnovsky", color=f"C{index}")
        _line(axes, cases, f"{backend}-{other_method}", color=f"C{index}", linestyle="--")


def _by_size(
    m: Measurements, work: str, field: str, size_of: Callable[[str], int | None]
) -> dict[int, dict[str, float]]:
    return {
        number: m.of(work, field, size)
        for size in m.sizes(work, field)
        if (number := size_of(size))
    }


def draw_all(m: Measurements, folder: Path) -> None:
    axes = _figure("Products in GF(16^13)", "elements", "million products a second")
    cases = _by_size(m, "mul", "paper-16-13", int)
    _ours(axes, cases, m.backends, "auto")
    _line(axes, cases, "ntl", "NTL GF2EX", color="C7")
    _line(axes, cases, "xor", "limit: XOR of the arrays", color="black")
    _limit(
        axes,
        m.instruction_limit(m.default, *PAPER_INSTRUCTIONS),
        f"limit: {m.default} chudnovsky",
        ":",
    )
    _save(axes, folder / "paper.svg")

    axes = _figure(
        "Square matrices over GF(2^64)", "rows, inner and columns", "million terms a second"
    )
    cases = _by_size(
        m,
        "matmul",
        "gf(2^64)",
        lambda size: int(size.split("x")[0]) if len(set(size.split("x"))) == 1 else None,
    )
    _ours(axes, cases, m.vector_backends, "direct")
    _limit(
        axes,
        m.instruction_limit(m.default, *TERM_INSTRUCTIONS),
        f"limit: {m.default} chudnovsky",
        ":",
    )
    instructions = m.cases.get(("instruction", "-", "8000"), {})
    _limit(axes, instructions.get("clmul"), "limit: one PCLMUL a term", "-.")
    if m.default != "avx512" and "wide-clmul" in instructions:
        _limit(axes, instructions["wide-clmul"] / 2, "limit: one VPCLMULQDQ for two", "--")
    _save(axes, folder / "matrices.svg")

    axes = _figure("Products in gf(2^m)", "m", "million products a second")
    cases = {int(field[5:-1]): m.of("sweep", field) for field in m.fields("sweep")}
    for backend in m.vector_backends:
        _line(axes, cases, f"{backend}-auto", markersize=3)
    cases = {degree: m.of("mul", field) for field, degree in PEER_FIELDS.items()}
    for peer, label in (("gf-complete", "gf-complete"), ("openssl", "OpenSSL"), ("ntl", "NTL")):
        _line(axes, cases, peer, label, linestyle="--")
    _line(axes, cases, "xor", "limit: XOR of the arrays", color="black")
    _save(axes, folder / "fields.svg")
