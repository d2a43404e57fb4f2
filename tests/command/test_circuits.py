"""Circuits, run by other people's tools, and the plans with the fewest products."""

import json
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

FIELDS = [
    ("gf(2^1)", 1, 1),
    ("gf(2^7)", 7, 21),
    ("aes", 8, 24),
    ("leopard16", 16, 60),
    ("normal(gf(2^33))", 33, 144),
    ("tower64", 64, 297),
]
# From GCM's specification, test case 2: the first block of ciphertext times H.
GCM = [
    int.from_bytes(bytes.fromhex(block), "little")
    for block in (
        "0388dace60b6a392f328c2b971b2fe78",
        "66e94bd4ef8a2c3b884cfa59ca342b2e",
        "5e2ec746917062882c85b0685353deb7",
    )
]


def cases(gfbatch, bits, *field):
    draw = random.Random(bits)
    x, y = ([2**bits - 1, *(draw.getrandbits(bits) for _ in range(3))] for _ in range(2))
    for name, values in (("x.txt", x), ("y.txt", y)):
        Path(name).write_text("\n".join(map(hex, values)))
    z = gfbatch.values("mul", *field, "--numbers", "hex", "x.txt", "y.txt")
    return list(zip(x, y, z, strict=True))


def write(gfbatch, form, *field):
    """The text, and the counts that were reported: AND, XOR and depth."""
    report = gfbatch.ok("circuit", *field, "--format", form, "-o", "circuit.txt")
    return Path("circuit.txt").read_text(), [int(n) for n in re.findall(rb"\d+", report)]


def bits_of(value, count):
    return [value >> i & 1 for i in range(count)]


def check_bristol(text, counts, bits, triples):
    circuit = pytest.importorskip("bfcl").circuit(text)
    for x, y, z in triples:
        assert circuit.evaluate([bits_of(x, bits), bits_of(y, bits)]) == [bits_of(z, bits)]
    depths = {}
    for line in text.splitlines()[4:]:
        a, b, out = line.split()[2:5]
        depths[out] = 1 + max(depths.get(a, 0), depths.get(b, 0))
    assert counts == [text.count("AND"), text.count("XOR"), max(depths.values())]


@pytest.mark.parametrize(("spec", "bits", "ands"), FIELDS)
def test_bfcl_runs_bristol_fashion(gfbatch, spec, bits, ands):
    text, counts = write(gfbatch, "bristol", "--field", spec)
    check_bristol(text, counts, bits, cases(gfbatch, bits, "--field", spec))
    assert counts[0] == ands


def test_ghash_is_in_the_bit_order_of_gcm_and_shares_its_xors(gfbatch):
    text, counts = write(gfbatch, "bristol", "--field", "ghash")
    check_bristol(text, counts, 128, [GCM])
    assert counts[0] == 636
    assert counts[1] < 23000


@pytest.mark.parametrize(("spec", "bits", "ands"), [*FIELDS, ("x^5 +\n x^2\t+ 1", 5, 13)])
def test_icarus_runs_the_verilog(gfbatch, spec, bits, ands):
    if not shutil.which("iverilog"):
        pytest.skip("Icarus Verilog is not installed")
    text, _ = write(gfbatch, "verilog", "--field", spec)
    assert text.count("&") == ands
    module = re.search(r"^module (\w+) ", text, re.MULTILINE)[1]
    triples = cases(gfbatch, bits, "--field", spec)
    steps = "".join(
        f"x = {bits}'h{x:x}; y = {bits}'h{y:x}; #1 $displayh(z);" for x, y, _ in triples
    )
    Path("bench.v").write_text(
        f"{text}module bench; reg [{bits - 1}:0] x, y; wire [{bits - 1}:0] z;"
        f"{module} unit(x, y, z); initial begin {steps} end endmodule\n"
    )
    subprocess.run(["iverilog", "-o", "bench", "bench.v"], check=True)
    printed = subprocess.check_output(["vvp", "bench"], text=True).split()
    assert [int(word, 16) for word in printed] == [z for _, _, z in triples]


@pytest.mark.parametrize(("spec", "bits", "ands"), FIELDS)
def test_qiskit_loads_the_qasm_and_its_gates_add_the_product(gfbatch, spec, bits, ands):
    text, counts = write(gfbatch, "qasm", "--field", spec)
    circuit = pytest.importorskip("qiskit.qasm2").loads(text)
    assert circuit.num_qubits == 3 * bits
    operations = circuit.count_ops()
    assert counts == [operations["ccx"], operations.get("cx", 0), circuit.depth()]
    assert counts[0] == ands == len(circuit.data) - counts[1]
    index = {qubit: i for i, qubit in enumerate(circuit.qubits)}
    gates = [[index[qubit] for qubit in gate.qubits] for gate in circuit.data]
    for x, y, z in cases(gfbatch, bits, "--field", spec):
        state = bits_of(x, bits) + bits_of(y, bits) + bits_of(x, bits)
        for *controls, target in gates:
            state[target] ^= all(state[control] for control in controls)
        assert state == bits_of(x, bits) + bits_of(y, bits) + bits_of(x ^ z, bits)


@pytest.mark.parametrize(
    ("request_", "dropped", "bits", "ands"),
    [
        (("--q", 16, "--n", 13), None, 52, 27 * 9),
        (("--q", 2, "--n", 13), None, 13, 50),
        (("--q", 4, "--n", 4), "tensor", 8, 24),
        (("--q", 256, "--n", 2, "--fewest"), None, 16, 3 * 24),
    ],
)
def test_a_plan_gives_its_own_circuit(gfbatch, request_, dropped, bits, ands):
    plan = json.loads(gfbatch.ok("construct", *request_))
    plan.pop(dropped, None)
    Path("plan.json").write_text(json.dumps(plan))
    text, counts = write(gfbatch, "bristol", "--plan", "plan.json")
    check_bristol(text, counts, bits, cases(gfbatch, bits, "--plan", "plan.json"))
    assert counts[0] == ands


def test_products_that_do_nothing_are_left_out(gfbatch):
    rows = [[1, 0], [0, 1], [1, 1], [0, 0], [1, 1]]
    tensor = {"x": rows, "y": rows, "z": [[1, 1, 0, 1, 0], [1, 0, 1, 1, 0]]}
    Path("plan.json").write_text(json.dumps({"q": 2, "Q": {"poly": [1, 1, 1]}, "tensor": tensor}))
    for form in ("bristol", "qasm"):
        assert write(gfbatch, form, "--plan", "plan.json")[1][0] == 3


def test_a_large_plan_is_written_proved_and_run(gfbatch):
    gfbatch.ok("construct", "--q", 2, "--n", 283, "--modulus", "b283", "--fewest", "-o", "p.json")
    assert b"80089 basis pairs" in gfbatch.ok("verify", "p.json")
    plan = json.loads(Path("p.json").read_text())
    assert plan["format_version"] == 1
    assert plan["bilinear"] == len(plan["tensor"]["x"]) <= 1599
    assert cases(gfbatch, 283, "--plan", "p.json") == cases(gfbatch, 283, "--field", "b283")
    plan["tensor"]["z"][5][7] ^= 1
    Path("p.json").write_text(json.dumps(plan))
    assert "basis pair" in gfbatch.refusal("verify", "p.json")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("circuit", "--field", "gf(2^572)", "--format", "qasm", "-o", "c"), "571"),
        (("circuit", "--field", "aes", "--format", "vhdl", "-o", "c"), "verilog"),
        (("circuit", "--field", "aes"), "--format"),
        (("construct", "--q", 2, "--n", 163), "fewest"),
        (("construct", "--q", 2, "--n", 572, "--fewest"), "571"),
        (("construct", "--q", 2, "--n", 8, "--fewest=no"), "takes no value"),
    ],
)
def test_refusals_name_their_cause(gfbatch, words, cause):
    assert cause in gfbatch.refusal(*words)
