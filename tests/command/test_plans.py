"""Plan files: built, proved, refused and run."""

import json
from pathlib import Path

import pytest
from model import dot, product

FIXTURES = Path(__file__).parents[1] / "fixtures"
PAPER = json.loads((FIXTURES / "paper_instances.json").read_text())["instances"]


def schoolbook(u, v, plan):
    n, base, modulus = plan["n"], plan["base_modulus"], plan["Q"]["poly"]
    wide = [0] * (2 * n)
    for i in range(n):
        for j in range(n):
            wide[i + j] ^= product(u[i], v[j], base)
    for top in reversed(range(n, 2 * n)):
        for j in range(n):
            wide[top - n + j] ^= product(wide[top], modulus[j], base)
    return wide[:n]


@pytest.mark.parametrize(
    ("q", "n", "curve", "most"),
    [
        (16, 13, ["--curve", "y^2+y=x^5"], 27),
        (4, 4, [], 8),
        (2, 13, [], 51),
        (256, 5, ["--curve", "line"], 9),
    ],
)
def test_a_plan_file_holds_a_working_algorithm(gfbatch, q, n, curve, most):
    request = ("construct", "--q", q, "--n", n, *curve, "--seed", 7, "-o")
    gfbatch.ok(*request, "plan.json")
    assert gfbatch.ok(*request, "-") == Path("plan.json").read_bytes()
    assert b"Proved" in gfbatch.ok("verify", "plan.json")
    plan = json.loads(Path("plan.json").read_text())
    tensor, base = plan["tensor"], plan["base_modulus"]
    assert set(PAPER[0]) <= set(plan)
    assert (plan["curve"] is None) == ("y" not in plan["Q"]) == (plan["genus"] == 0)
    assert len(tensor["x"]) == plan["bilinear"] <= most
    for example in plan["examples"]:
        u, v = example["x"], example["y"]
        values = [
            product(dot(x, u, base), dot(y, v, base), base)
            for x, y in zip(tensor["x"], tensor["y"], strict=True)
        ]
        assert (
            [dot(z, values, base) for z in tensor["z"]]
            == schoolbook(u, v, plan)
            == example["product"]
        )
        words = (
            "scale",
            "--plan",
            "plan.json",
            "--scalar",
            example["x_packed"],
            "-",
            "--input-format",
            "text",
        )
        assert gfbatch.values(*words, stdin=example["y_packed"].encode()) == [
            int(example["product_packed"], 16)
        ]


@pytest.mark.parametrize("instance", PAPER, ids=lambda instance: instance["id"])
def test_the_papers_instances_are_plan_files_in_any_encoding(gfbatch, instance):
    Path("plan.json").write_text(json.dumps(instance, indent=1), "utf-16")
    gfbatch.ok("random", "--field", instance["id"], "--count", 300, "-o", "x.bin")
    expected = gfbatch.ok("square", "--field", instance["id"], "x.bin")
    machine = gfbatch.ok("info").decode().splitlines()[0]
    for backend in machine.split(":", 1)[1].replace(",", " ").split():
        assert (
            gfbatch.ok("mul", "--plan", "plan.json", "x.bin", "x.bin", "--backend", backend)
            == expected
        )


def test_a_file_of_format_version_1_opens_and_its_seed_still_gives_it(gfbatch):
    stored = FIXTURES / "plan_version_1.json"
    assert b"11 products" in gfbatch.ok("verify", stored)
    assert gfbatch.ok("construct", "--q", 4, "--n", 5, "--seed", 1) == stored.read_bytes()


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (("decode", 1, 2), None, "basis pair ("),
        (("tensor", "x", 3, 1), None, "tensor: The plan fails on the basis pair (1, "),
        (("encode_y", 0, 0), 4, "not in GF(4)"),
        (("encode_x", 2), [1], "row 2"),
        (("Q", "poly", 0), 0, "reducible"),
        (("bilinear",), 3, "should be 11"),
        (("format_version",), 2, "format version"),
        (("q",), 3, "2, 4, 16 or 256"),
        (("places",), "none", "places"),
    ],
)
def test_a_damaged_plan_is_refused(gfbatch, path, value, words):
    plan = holder = json.loads((FIXTURES / "plan_version_1.json").read_text())
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = holder[path[-1]] ^ 1 if value is None else value
    Path("plan.json").write_text(json.dumps(plan))
    assert words in gfbatch.refusal("verify", "plan.json")
    assert words in gfbatch.refusal("info", "--plan", "plan.json")


def test_impossible_requests_and_files_that_are_no_plans(gfbatch):
    Path("plan.json").write_text('{"q": 4,\n "n": }')
    assert "line 2" in gfbatch.refusal("verify", "plan.json")
    assert "limit" in gfbatch.refusal("verify", "/dev/zero")
    assert "2, 4, 16 or 256" in gfbatch.refusal("construct", "--q", 3, "--n", 4, "-o", "plan.json")
    assert "reducible" in gfbatch.refusal(
        "construct", "--q", 2, "--n", 2, "--modulus", "x^2+1", "-o", "plan.json"
    )
