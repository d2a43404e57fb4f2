"""Prints docs/counts.md. Run it with the gfbatch package importable."""

import gfbatch

BASES = (2, 4, 16)


def entry(q: int, n: int) -> str:
    plan = gfbatch.construct(q, n)
    return f"{plan.bilinear} | {'line' if plan.curve is None else f'`{plan.curve}`'}"


def page() -> str:
    lines = [
        "# Bilinear counts",
        "",
        "The products in GF(q) that one product in GF(q^n) takes, and the best curve, as",
        "`gfbatch construct --q Q --n N` finds them. No algorithm needs fewer than 2n - 1.",
        "`tools/count_table.py` writes this page, and a test fails if it is stale.",
        "",
        "| n | " + " | ".join(f"q = {q} | Curve" for q in BASES) + " |",
        "|---:|" + "---:|---|" * len(BASES),
        *(f"| {n} | " + " | ".join(entry(q, n) for q in BASES) + " |" for n in range(2, 33)),
    ]
    return "\n".join(lines)


if __name__ == "__main__":
    print(page())
