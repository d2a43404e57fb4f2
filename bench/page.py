"""Writes docs/performance.md and its plots, from results/."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from string import Template

import targets
from measurements import BACKENDS, Measurements, all_results
from plots import PEER_FIELDS, draw_all
from targets import PAPER_INSTRUCTIONS, Goal

PAPER, USUAL = "paper-16-13", "16384"
PEERS = {
    "gf-complete": "gf-complete",
    "openssl": "OpenSSL",
    "ntl": "NTL",
    "isa-l": "ISA-L",
    "m4rie": "M4RIE",
    "galois": "galois",
    "leopard": "reed-solomon-leopard",
}
Row = Sequence[object]


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value >= 99.95 else f"{value:#.3g}"
    return "" if value is None else str(value)


def table(heading: Row, rows: Iterable[Row]) -> str:
    return "\n".join(
        "| " + " | ".join(map(cell, row)) + " |" for row in [heading, ["---"] * len(heading), *rows]
    )


def ratio(slower: float, faster: float, par: float = 1) -> str:
    """Bold where it falls short."""
    value = slower / faster
    text = f"{value:.0f}×" if value >= 20 else f"{value:.2f}×"
    return f"**{text}**" if value < par else text


def goal_table(results: list[Measurements], goals: Iterable[Goal], *, peers: bool) -> str:
    """Bold where a peer wins, or where we miss a target that is set against ourselves."""

    def ratios(goal: Goal, m: Measurements) -> str:
        found = goal.ratios(m)
        return "; ".join(
            ratio(value, 1, 1 if peers else target or 1) if value else "–"
            for value, (_, _, target) in zip(found, goal.sizes, strict=True)
            if any(found)
        )

    return table(
        ["Work", "Beside", *(m.kind for m in results), "Target"],
        (
            [
                goal.work,
                goal.yardstick,
                *(ratios(goal, m) for m in results),
                "; ".join(dict.fromkeys(f"{t:g}" for *_, t in goal.sizes if t))
                if len({t for *_, t in goal.sizes}) == 1
                else "; ".join(f"{t:g}" if t else "–" for *_, t in goal.sizes),
            ]
            for goal in goals
        ),
    )


def machine_rows(results: list[Measurements]) -> Iterator[Row]:
    for m in results:
        peers = ", ".join(f"{PEERS[name]} {version}" for name, version in sorted(m.peers.items()))
        yield [m.kind, f"{m.cpu}, {m.cores} cores", f"`{m.default}`", m.commit, peers]


def short_rows(m: Measurements) -> Iterator[Row]:
    for field in m.fields("short-mul"):
        yield [
            f"`{field}`",
            *(
                count * m.of(f"short-{work}", field, str(count))[f"{m.default}-auto"]
                for work in ("mul", "axpy", "dot")
                for count in (1, 16)
            ),
        ]


def overview(results: list[Measurements]) -> dict[str, str]:
    measured = {name for m in results for name in m.backends}
    return {
        "peers": goal_table(results, targets.against_peers(), peers=True),
        "ourselves": goal_table(results, targets.against_ourselves(), peers=False),
        "machines": table(["CPU", "Machine", "Back end", "Commit", "Peers"], machine_rows(results)),
        "absent": ", ".join(f"`{name}`" for name in BACKENDS if name not in measured),
    }


def best_peer(times: dict[str, float]) -> tuple[str, float]:
    peer = min((name for name in PEERS if name in times), key=times.__getitem__)
    return PEERS[peer], times[peer]


def paper_rows(m: Measurements) -> Iterator[Row]:
    fused, large = m.of("mul", PAPER, USUAL), m.of("mul", PAPER, str(2**24))
    for backend in m.backends:
        ours = f"{backend}-chudnovsky"
        stages = [
            m.of(stage, PAPER, USUAL)[ours] for stage in ("evaluate", "bilinear", "interpolate")
        ]
        auto = f"{backend}-auto"
        yield [
            backend,
            *stages,
            fused[ours],
            m.instruction_limit(backend, *PAPER_INSTRUCTIONS),
            fused[auto],
            ratio(fused["ntl"], fused[auto]),
            large[auto],
            ratio(large["xor"], large[auto], 0),
        ]


def against_peers(
    m: Measurements, work: str, cases: Iterable[tuple[str, str | None]], method: str = "auto"
) -> Iterator[Row]:
    for field, size in cases:
        times = m.of(work, field, size)
        peer, theirs = best_peer(times)
        ours = [times[f"{backend}-{method}"] for backend in m.vector_backends]
        yield [
            f"{work}, `{field}`",
            size or m.sizes(work, field)[0],
            peer,
            theirs,
            *(f"{cell(t)} ({ratio(theirs, t)})" for t in ours),
        ]


def peer_table(m: Measurements, rows: Iterable[Row]) -> str:
    return table(["Work", "Size", "Fastest peer", "Peer", *m.vector_backends], rows)


def layout_rows(m: Measurements) -> Iterator[Row]:
    plain = {
        "dense(61)": "gf(2^61)",
        "dense(64)": "gf(2^64)",
        "cmac64": "gf(2^64)",
        "dense(163)": "b163",
        "dense(233)": "b233",
        "dense(571)": "b571",
    }
    for field in (
        "dense(61)",
        "dense(64)",
        "dense(128)",
        "dense(163)",
        "dense(233)",
        "dense(571)",
        "ghash",
        "polyval",
        "cmac64",
        "tower128",
    ):
        ours, sparse = m.of("mul", field), m.of("mul", plain.get(field, "xts"))
        speeds = [
            f"{cell(ours[key])} ({ratio(sparse[key], ours[key], 0)})"
            for key in (f"{b}-auto" for b in m.vector_backends)
        ]
        yield [f"`{field}`", f"`{plain.get(field, 'xts')}`", *speeds]


def matrix_rows(m: Measurements) -> Iterator[Row]:
    for field in m.fields("matmul"):
        for size in m.sizes("matmul", field):
            times = m.of("matmul", field, size)
            row: list[object] = [f"`{field}`", size]
            for backend in m.vector_backends:
                auto, evaluated, direct = (
                    times.get(f"{backend}-{method}") for method in ("auto", "chudnovsky", "direct")
                )
                row += [
                    auto,
                    evaluated,
                    direct,
                    ratio(direct, evaluated) if direct and evaluated else None,
                ]
            yield row


def chain_rows(m: Measurements) -> Iterator[Row]:
    for field in m.fields("dot"):
        size, tenfold = m.sizes("dot", field)
        key = f"{m.default}-auto"
        mul = m.of("mul", field, size)[key]
        dot, inverse = (m.of(work, field, size)[key] for work in ("dot", "inv"))
        yield [
            f"`{field}`",
            mul,
            dot,
            ratio(mul, dot, 0),
            m.of("dot", field, tenfold)[key],
            inverse,
            ratio(mul, inverse, 0),
            m.of("inv", field, tenfold)[key],
        ]


def job_rows(m: Measurements) -> Iterator[Row]:
    items = {"inverse": "n³", "fft": "butterfly", "poly-mul": "term of a factor"}
    for work, item in items.items():
        for field in m.fields(work):
            sizes = m.sizes(work, field)
            times = [cell(m.of(work, field, size)[f"{m.default}-auto"]) for size in sizes]
            yield [work, f"`{field}`", "; ".join(sizes), "; ".join(times), item]


def pair_rows(m: Measurements, work: str, ours: str, theirs: str, par: float = 1) -> Iterator[Row]:
    for field in m.fields(work):
        for size in m.sizes(work, field):
            times = m.of(work, field, size)
            yield [
                f"`{field}`",
                size,
                times[ours],
                times[theirs],
                ratio(times[theirs], times[ours], par),
            ]


def sections(m: Measurements) -> dict[str, str]:
    axpy = [
        (field, size)
        for field in m.fields("axpy")
        if field != PAPER
        for size in m.sizes("axpy", field)
    ]
    codes = [*(("rs", size) for size in m.sizes("matmul", "rs")), ("par2", "512x512x512")]
    sums = [
        *against_peers(m, "axpy", axpy),
        *against_peers(m, "horner", (("ghash", size) for size in m.sizes("horner", "ghash"))),
    ]
    columns = [
        f"{backend}: {name}" if name == "auto" else name
        for backend in m.vector_backends
        for name in ("auto", "chudnovsky", "direct", "gain")
    ]
    galois = [
        [work.removeprefix("python-"), *row]
        for work in ("python-mul", "python-matmul")
        for row in pair_rows(m, work, "python", "galois")
    ]
    files, rates = m.of("files", PAPER), m.cases.get(("instruction", "-", "8000"))
    return {
        "kind": m.kind,
        "default": m.default,
        "short": table(
            [
                "Field",
                *(f"{work} of {count}" for work in ("mul", "axpy", "dot") for count in (1, 16)),
            ],
            short_rows(m),
        ),
        "with_xor": f"{rates['avx2-with-xor'] / rates['avx2']:.2f}" if rates else "more",
        "ntl": cell(m.of("mul", PAPER, USUAL)["ntl"]),
        "xor_usual": cell(m.of("mul", PAPER, USUAL)["xor"]),
        "xor_large": cell(m.of("mul", PAPER, str(2**24))["xor"]),
        "paper": table(
            [
                "Back end",
                "Evaluate",
                "Bilinear",
                "Interpolate",
                "Fused",
                "Its limit",
                "`auto`",
                "Against NTL",
                "`auto`, 2^24",
                "Against XOR",
            ],
            paper_rows(m),
        ),
        "products": peer_table(
            m, against_peers(m, "mul", ((field, None) for field in PEER_FIELDS))
        ),
        "layouts": table(["Field", "Beside", *m.vector_backends], layout_rows(m)),
        "opening": ", ".join(
            f"`{field}` {m.of('open', field)['auto'] / 1e6:.2g} ms" for field in m.fields("open")
        ),
        "matrices": table(["Field", "Shape", *columns], matrix_rows(m)),
        "codes": peer_table(m, against_peers(m, "matmul", codes)),
        "threads": table(
            ["Field", "Shape", "Two threads", "One", "Gain"], pair_rows(m, "threads", "2", "1", 0)
        ),
        "sums": peer_table(m, sums),
        "chains": table(
            [
                "Field",
                "mul",
                "dot",
                "Against mul",
                "dot, tenfold",
                "inv",
                "Against mul",
                "inv, tenfold",
            ],
            chain_rows(m),
        ),
        "jobs": table(["Work", "Field", "Sizes", "Time", "For each"], job_rows(m)),
        "calls": table(
            ["Field", "Elements", "Python", "C", "Ratio"],
            pair_rows(m, "python-call", "python", "c", 0),
        ),
        "galois": table(["Work", "m", "Size", "gfbatch", "galois", "Ratio"], galois),
        "command": cell(files["command"]),
        "plain": cell(files["plain"]),
        "files_ratio": f"{files['command'] / files['plain']:.2f}",
    }


if __name__ == "__main__":
    here, results = Path(__file__).parent, all_results()
    (here / "../docs/plots").mkdir(exist_ok=True)
    draw_all(results[0], here / "../docs/plots")
    parts = overview(results) | sections(results[0])
    text = Template((here / "performance.md.in").read_text()).substitute(parts)
    (here / "../docs/performance.md").write_text(text)
