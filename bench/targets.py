"""The jobs by which gfbatch is judged: each with its yardstick, and the ratio that we aim for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from measurements import Measurements

# Look-ups, or GFNI instructions, for a vector of products by the paper's plan: the cells of both
# encoders and the decoder, and the lanes' products.
PAPER_INSTRUCTIONS = (2 * 13 * 14 + 27 * 7 + 2 * 27, 3 * 7 * 14 + 4 * 13 + 1)

BATCH_FIELDS = ("rs", "par2", "gf(2^64)", "xts")
LEOPARD_SHARDS = (128, 1024, 32768)

Time = Callable[[Measurements], float | None]


def timed(case: str, contender: str = "{}-auto") -> Time:
    """A case's nanoseconds an item, where {} is the machine's default back end."""
    return lambda m: m.cases.get(tuple(case.split("/")), {}).get(contender.format(m.default))


@dataclass(frozen=True)
class Goal:
    """Several sizes of one job, as (our time, the yardstick's time, the target or None)."""

    work: str
    yardstick: str
    sizes: list[tuple[Time, Time, float | None]]

    def ratios(self, m: Measurements) -> list[float | None]:
        pairs = [(ours(m), theirs(m)) for ours, theirs, _ in self.sizes]
        return [theirs / ours if ours and theirs else None for ours, theirs in pairs]


def versus(work: str, yardstick: str, contender: str, cases: dict[str, float | None]) -> Goal:
    sizes = [(timed(case), timed(case, contender), target) for case, target in cases.items()]
    return Goal(work, yardstick, sizes)


def against_peers() -> Iterator[Goal]:
    words = {"rs": 131072, "par2": 65536, "gf(2^64)": 16384, "xts": 8192}
    yield versus(
        "Products of 128 KiB, m = 8; 16; 64; 128",
        "gf-complete",
        "gf-complete",
        {f"mul/{field}/{count}": None for field, count in words.items()},
    )
    for count, label, target in ((16, "16 elements", 1.2), (1, "one element", None)):
        cases = {f"short-mul/{field}/{count}": target for field in words}
        yield versus(f"Products of {label}, likewise", "gf-complete", "gf-complete", cases)
    yield versus(
        "Products in `b163`; `b233`; `b571`",
        "OpenSSL",
        "openssl",
        dict.fromkeys(("mul/b163/5461", "mul/b233/4096", "mul/b571/1820")),
    )
    yield versus(
        "`rs` axpy of 64 B; 1 KiB; 4 KiB; 128 KiB",
        "ISA-L",
        "isa-l",
        {
            "short-axpy/rs/64": 0.4,
            "short-axpy/rs/1024": 0.7,
            "short-axpy/rs/4096": 0.9,
            "axpy/rs/131072": 1,
        },
    )
    for data, parity in ((10, 4), (6, 3), (17, 3)):
        shards = {1024: 1, 4096: 1.1, 65536: 1.1, 1048576: 1.2}
        yield versus(
            f"Encode {data}+{parity}, shards of 1 KiB; 4 KiB; 64 KiB; 1 MiB",
            "ISA-L",
            "isa-l",
            {f"encode/rs/{parity}x{data}x{cols}": target for cols, target in shards.items()},
        )
    yield versus(
        "GHASH of 64 B; 1504 B; 16 KiB (the last target needs VPCLMULQDQ)",
        "OpenSSL",
        "openssl",
        {"hash/ghash/4": 0.8, "hash/ghash/94": 1.2, "hash/ghash/1024": 1.7},
    )
    yield versus("512×512 matrices, m = 16", "M4RIE", "m4rie", {"matmul/par2/512x512x512": None})
    yield versus("Inverse in `rs`, n = 10", "ISA-L", "isa-l", {"inverse/rs/10x10x10": 2})
    yield versus("Inverse in `rs`, n = 256", "M4RIE", "m4rie", {"inverse/rs/256x256x256": 3})
    yield versus(
        "Decode 10+4, with its inverse and tables, shards of 1 KiB; 4 KiB; 64 KiB; 1 MiB",
        "ISA-L",
        "isa-l",
        {f"decode/rs/4x10x{cols}": 1.1 for cols in (1024, 4096, 65536, 1048576)},
    )
    for work, target in (("encode", 3.0), ("recover", 2.5)):
        cases_of = [f"python-{work}/leopard16/{count}" for count in LEOPARD_SHARDS]
        yield Goal(
            f"{work.title()} k+k shards of 1 KiB from Python, k = 128; 1024; 32768",
            "reed-solomon-leopard (slow)",
            [(timed(case, "python"), timed(case, "leopard"), target) for case in cases_of],
        )
    yield versus(
        "Two polynomials of 65536 terms, m = 64; 128",
        "Debian's NTL (slow)",
        "ntl",
        {"poly-mul/gf(2^64)/65536": 140, "poly-mul/xts/65536": 250},
    )


def against_ourselves() -> Iterator[Goal]:
    yield versus(
        "`gf(2^64)` matrices: 256×256×256; 16×64×16384",
        "our carry-less kernel",
        "{}-direct",
        {"matmul/gf(2^64)/256x256x256": 2, "matmul/gf(2^64)/16x64x16384": 1.2},
    )
    paper = timed("mul/paper-16-13/16384", "avx2-chudnovsky")
    yield Goal(
        "The paper's GF(16^13), `chudnovsky` on `avx2`",
        "its look-ups alone",
        [(paper, lambda m: m.instruction_limit("avx2", *PAPER_INSTRUCTIONS), 0.65)],
    )
    yield Goal(
        "Products in `cmac64`",
        "those in `gf(2^64)`",
        [(timed("mul/cmac64/16384"), timed("mul/gf(2^64)/16384"), 0.7)],
    )
    yield Goal(
        "Squares in `b233`",
        "its products",
        [(timed("square/b233/4096"), timed("mul/b233/4096"), 1.5)],
    )
    yield versus(
        "Inverse in `gf(2^64)`, n = 1024",
        "our product of that size",
        "product",
        {"inverse/gf(2^64)/1024x1024x1024": 0.6},
    )
    yield Goal(
        "A butterfly: `xts`, 2^14 × 32; `gf(2^64)`, 2^20 × 1",
        "an element of our axpy",
        [
            (timed("fft/xts/16384x32"), timed("axpy/xts/8192"), 0.8),
            (timed("fft/gf(2^64)/1048576x1"), timed("axpy/gf(2^64)/16384"), 0.5),
        ],
    )
    for work, label in (("dot", "dot products of 4"), ("matmul", "4×4 matrices")):
        cases = [f"python-batch/{field}/800000" for field in BATCH_FIELDS]
        yield Goal(
            f"A term of many {label} in Python, m = 8; 16; 64; 128",
            "an element of `mul`",
            [(timed(case, work), timed(case, "mul"), 0.3) for case in cases],
        )
    pairs = {
        "fft/leopard16": ("16384x512", "1024x512"),
        "fft/xts": ("262144x32", "16384x32"),
        "fft/gf(2^64)": ("16777216x1", "1048576x1"),
        "poly-mul/gf(2^64)": ("655360", "65536"),
        "poly-mul/xts": ("655360", "65536"),
    }
    yield Goal(
        "At ten times the size or more: a butterfly in `leopard16`; `xts`; `gf(2^64)`; "
        "a polynomial's term, m = 64; 128",
        "the usual size",
        [
            (timed(f"{work}/{large}"), timed(f"{work}/{usual}"), 0.67)
            for work, (large, usual) in pairs.items()
        ],
    )
