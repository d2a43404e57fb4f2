"""Prints docs/counts.md, or with a path, draws its plot there. It needs the gfbatch package."""

import sys
from functools import cache

import gfbatch

BASES = (2, 4, 16)
SURVEY = {
    2: (3, 6, 9, 13, 15, 22, 24, 30, 33, 39, 42, 48, 51, 54, 60, 67, 69),
    4: (3, 5, 8, 11, 14, 17, 20, 23, 27, 30, 33, 37, 39, 43, 45, 50, 51),
    16: (3, 5, 7, 9, 11, 13, 15, 17, 20, 22, 24, 27, 29, 31),
}
# Elliptic curves; Rambaud's refinement of them; the fewest Toffolis in a public program.
LARGE = {
    163: (906, 900, 908),
    233: (1340, 1335, 1343),
    283: (1668, 1654, 1669),
    409: (2495, 2486, 2501),
    571: (3566, 3555, 3569),
}
PAGE = """\
# Bilinear counts

```sh
gfbatch construct --q 2 --n 163 --fewest -o plan.json
```

This page counts the products in GF(q) that one product in GF(q^n) takes. Over GF(2) they are the
AND gates of a [circuit](construction.md#circuits), or its Toffolis. "Paper" is `gfbatch
construct`, and "fewest" adds `--fewest`. Each of our counts is of a tensor that is proved on all
basis pairs, and holds for any modulus. No algorithm needs fewer than 2n - 1.

**Bold** is below the best that we found published. Our tensors on curves are asymmetric: the two
operands have different maps. The published bounds are for symmetric ones, which is a harder
problem.

![Products for each bit, against n](plots/counts.svg)

## Large fields over GF(2)

{large}

## Small fields

{small}

In a recipe, `3x2^4` is three places of degree 2, each with multiplicity 4.

## Sources

We read no paper whole, so **every published figure here is second-hand**, and we may have missed
lower ones.

| Figures | Source | Where we saw them |
|---|---|---|
| q = 2 and 4, n ≤ 18 | Ballet, Chaumine, Pieltant, Rambaud, Randriambololona and Rolland, \
arXiv:1906.07456, Table 2 | Quoted in a page about that survey |
| q = 16 | Interpolation to n = 9; Shokrollahi to 12; Ballet, Baudru, Bonnecaze and Tukumuli \
to 15 | Shokrollahi's from memory; the last as cited by those authors |
| Elliptic curves | Ballet, Bonnecaze and Tukumuli, arXiv:1303.7082, Table 3 | Quoted in \
the qoptct library |
| Rambaud | WAIFI 2014 | From memory, and unchecked. We have not seen his thesis |
| Toffolis | The qoptct library, 2026 | Its source |

`tools/count_table.py` writes this page and its plot, and a test fails if the page is stale."""


@cache
def fewest(q: int, n: int) -> tuple[int, str]:
    plan = gfbatch.construct(q, n, fewest=True)
    curve = f"Genus {plan.genus}" if plan.genus else "Line"
    return plan.bilinear, f"{curve} over GF({2 ** (plan.subfield or 1)}): `{plan.recipe}`"


def paper(q: int, n: int) -> int | str:
    return gfbatch.construct(q, n).bilinear if n <= 128 else ""


def marked(q: int, n: int, published: tuple[int, ...]) -> str:
    count = fewest(q, n)[0]
    return f"**{count}**" if published and count < min(published) else str(count)


def table(heading: list[str], rows: list[list[object]]) -> str:
    rule = ["---" if title.startswith("Recipe") else "---:" for title in heading]
    lines = [heading, rule, *(list(map(str, row)) for row in rows)]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def large_row(n: int) -> list[object]:
    published = LARGE.get(n, ())
    return [n, paper(2, n), marked(2, n, published), *(published or [""] * 3), fewest(2, n)[1]]


def small_row(n: int) -> list[object]:
    row: list[object] = [n]
    for q in BASES:
        published = SURVEY[q][n - 2 : n - 1]
        row += [paper(q, n), marked(q, n, published), *(published or [""])]
    return [*row, fewest(2, n)[1]]


def page() -> str:
    large = ["n", "Paper", "Fewest", "Elliptic curves", "Rambaud", "Toffolis", "Recipe"]
    small = [title for q in BASES for title in (f"q = {q}: paper", "Fewest", "Published")]
    return PAGE.format(
        large=table(large, [large_row(n) for n in sorted((64, 127, 128, 256, *LARGE))]),
        small=table(["n", *small, "Recipe for q = 2"], [small_row(n) for n in range(2, 33)]),
    )


def draw(path: str) -> None:
    import matplotlib.pyplot as plt  # noqa: PLC0415, as only the plot needs it

    plt.rcParams.update({"svg.hashsalt": "gfbatch", "svg.fonttype": "none", "font.size": 9})
    axes = plt.subplots(figsize=(7.5, 3.8), layout="constrained")[1]
    sizes = sorted({*range(2, 33), *range(40, 257, 8), 127, *LARGE})
    published = dict(enumerate(SURVEY[2], 2)) | {n: min(counts) for n, counts in LARGE.items()}
    for label, style, counts in (
        ("The paper's method", ".-", {n: int(paper(2, n)) for n in sizes if n <= 128}),
        ("--fewest", ".-", {n: fewest(2, n)[0] for n in sizes}),
        ("The best that we found published", "k+", published),
    ):
        axes.plot(list(counts), [count / n for n, count in counts.items()], style, label=label)
    axes.set(title="Products in GF(2) for GF(2^n)", xlabel="n", ylabel="Products / n")
    axes.set_xscale("log", base=2)
    axes.grid(color="#e5e5e5")
    axes.legend(frameon=False)
    axes.figure.savefig(path, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    if len(sys.argv) > 1:
        draw(sys.argv[1])
    else:
        print(page())
