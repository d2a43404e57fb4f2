"""page.py NATIVE.json PYTHON.json: writes docs/performance.md and its plots."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from string import Template

from measurements import BACKENDS, Measurements
from plots import PAPER_INSTRUCTIONS, PEER_FIELDS, draw_all

PAPER, USUAL = "paper-16-13", "16384"
PEERS = {
    "gf-complete": "gf-complete",
    "openssl": "OpenSSL",
    "ntl": "NTL",
    "isa-l": "ISA-L",
    "m4rie": "M4RIE",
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
    files = m.of("files", PAPER)
    return {
        "cpu": f"{m.cpu}, {m.cores} cores",
        "ran": ", ".join(f"`{name}`" for name in m.backends),
        "absent": ", ".join(f"`{name}`" for name in BACKENDS if name not in m.backends),
        "default": m.default,
        "galois_version": m.galois,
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
    here = Path(__file__).parent
    measured = Measurements(Path(sys.argv[1]), Path(sys.argv[2]))
    (here / "../docs/plots").mkdir(exist_ok=True)
    draw_all(measured, here / "../docs/plots")
    text = Template((here / "performance.md.in").read_text()).substitute(sections(measured))
    (here / "../docs/performance.md").write_text(text)
