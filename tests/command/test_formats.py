"""Files as people have them."""

import io
from pathlib import Path

import numpy as np
import pytest

VALUES = [0x1F, 0xA0, 0x10, 0]
CLEAN = "0x1f\n0xa0\n0x10\n0x0\n"


def copy(*words, field="par2"):
    return ("scale", "--field", field, "--scalar", "1", *words)


@pytest.mark.parametrize(
    "contents",
    [
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.upper().encode(),
        b"1f A0 10 0",
        "\uff11f\uff0ca0,10,0".encode(),
        b"```csv\n1f,a0,10,0\n```\n",
        b"Operands for run 12\n1f a0 10 0",
        b"0x1f;0xa0;\n;;\n0x10;0;\n",
        b"0x1f\t0xa0\n\n\n0x10\t0x0",
        b'"0x1f","0xa0"\n"0x10","0x0"\n',
        b"[0x1f, 0xa0, 0x10, 0x0]",
        "0x1f\u00a00xa0 # caf\u00e9\n// a note\n0x10 0// zero\n".encode(),
        b"Operands of 2024-05-01\n\nvalue\n" + CLEAN.encode(),
        "d\u00e9but,fin\n".encode("cp1252") + b"1f,a0\n10,0\n",
        b"a,x\n1f,a0\n10,0\n",
        b"sep=;\n0x1f;0xa0;0x10;0",
        b",value\n0,0x1f\n1,0xa0\n2,0x10\n3,0x0\n",
        b",0,1\n0,0x1f,0xa0\n1,0x10,0x0\n",
        b",0x1f,0xa0\n,0x10,0x0\n",
    ],
)
def test_ordinary_text_reads_as_clean_text(gfbatch, contents):
    Path("x.csv").write_bytes(contents)
    assert gfbatch.values(*copy("x.csv")) == VALUES


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        ("7\n31\n160\n", ["line 2", "decimal or hexadecimal", "--numbers decimal"]),
        ("0x1f\n99999\n", ["line 2", "--numbers decimal"]),
        ("0x1f\n1.2E+15\n", ["line 2", "spreadsheet", "--numbers"]),
        ("1E+15\n", ["line 1", "spreadsheet"]),
        ("a\n0x1f\n", ["line 1", "title", "--skip 1"]),
        ("0x1g\n0x1f\n", ["line 1", "not a number"]),
        ("1f\nvalue\n", ["line 2", "not a number"]),
        ("0x1f,,0x2\n", ["line 1", "empty"]),
        ("x,y\nNaN,0xa0\n", ["line 2", "missing value"]),
        ("x\nNaN\n0x1\n", ["line 2", "not a number"]),
        ("x,y\nabout 31,160\n", ["line 2", "--skip 2"]),
        ("0x1\n#DIV/0!\n", ["line 2", "missing value"]),
        ("x,y\n,0xa0\n0x10,0x2\n", ["line 3", "empty"]),
        ("x,y\n0x1,0xa0\n0x10,\n0x1,0x2\n", ["line 3", "first has 2"]),
        ("4 660;7\n", ["line 1", "thousands"]),
        ("0x1\n-5\n", ["line 2", "negative"]),
        ('"1,234"\n', ["line 1", "thousands"]),
        ("0x1\n\n0x10000\n", ["line 3", "outside GF(2^16)"]),
        ("0x1\n\x01\x02\n", ["line 2", "--input-format raw"]),
        ("0x" + "0" * 5000, ["limit"]),
    ],
)
def test_doubtful_text_is_refused_with_its_cause(gfbatch, contents, words):
    Path("x.txt").write_text(contents)
    message = gfbatch.refusal(*copy("x.txt", "-o", "z.bin"))
    assert all(word in message for word in ["x.txt", *words]), message


def test_flags_settle_doubts(gfbatch):
    Path("x.txt").write_text("10\n31\n")
    Path("x.hex").write_text("10\n31\n")
    assert gfbatch.ok(
        *copy("x.txt", "--numbers", "decimal", field="aes"), "--output-format", "raw"
    ) == bytes([10, 31])
    assert gfbatch.ok(*copy("x.txt", "--numbers", "decimal")) == b"10\n31\n"
    assert gfbatch.values(*copy("x.txt", "--numbers", "hex")) == [0x10, 0x31]
    assert gfbatch.values(*copy("x.txt", "--numbers", "hex", "--skip", 1)) == [0x31]
    assert gfbatch.values(*copy("x.hex")) == [0x10, 0x31]
    as_bytes = ("add", "--field", "par2", "x.txt", "-", "--numbers", "bytes")
    assert gfbatch.ok(*as_bytes, stdin=b"\1\0") == b"1131\n"


@pytest.mark.parametrize("field", ["ghash", "polyval", "xts"])
def test_bare_hex_needs_a_choice_where_both_habits_are_common(gfbatch, field):
    Path("x.hex").write_text("000102030405060708090a0b0c0d0e0f\n")
    words = ("add", "--field", field, "x.hex", "-", "--output-format", "raw")
    assert "--numbers bytes" in gfbatch.refusal(*words, stdin=bytes(16))
    assert gfbatch.ok(*words, "--numbers", "bytes", stdin=bytes(16)) == bytes(range(16))
    assert gfbatch.ok(*words, "--numbers", "hex", stdin=bytes(16)) == bytes(range(16))[::-1]


@pytest.mark.parametrize("encoding", ["ascii", "utf-16"])
def test_text_is_not_read_as_raw_by_accident(gfbatch, encoding):
    Path("x.bin").write_text("value\n" + CLEAN, encoding)
    assert "--input-format text" in gfbatch.refusal(*copy("x.bin"))
    assert gfbatch.values(*copy("x.bin", "--input-format", "text")) == VALUES
    assert (
        gfbatch.ok(*copy("x.bin", "--input-format", "raw", field="aes"))
        == Path("x.bin").read_bytes()
    )


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", ["u1", "<u2", ">u2", "<i4", ">i8", ">u8"])
def test_npy_in_any_type_and_order(gfbatch, dtype, order):
    array = np.arange(24).reshape(2, 3, 4)
    np.save("x.npy", np.asarray(array, dtype, order))
    gfbatch.ok(*copy("x.npy", "-o", "z.npy"))
    assert np.load("z.npy").dtype == np.uint16
    assert np.array_equal(np.load("z.npy"), array)


@pytest.mark.parametrize("order", "CF")
def test_large_elements_take_a_last_axis_of_words(gfbatch, order):
    np.save("x.npy", np.array([[1, 2, 3], [4, 5, 6]], ">u8", order=order))
    assert gfbatch.values(*copy("x.npy", field="b163")) == [
        1 | 2 << 64 | 3 << 128,
        4 | 5 << 64 | 6 << 128,
    ]
    assert np.load(io.BytesIO(gfbatch.ok(*copy("x.npy", field="b163")))).tolist() == [
        [1, 2, 3],
        [4, 5, 6],
    ]
    assert "last axis of 2" in gfbatch.refusal(*copy("x.npy", field="xts"))


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (np.array([1.0]), "not an integer"),
        (np.array([1, -1], "i2"), "element 1 is negative"),
        (np.array([1, 2, 1 << 16]), "element 2 is outside"),
        (np.array([{}]), "not an integer"),
    ],
)
def test_npy_values_are_never_cast(gfbatch, array, words):
    np.save("x.npy", array)
    assert words in gfbatch.refusal(*copy("x.npy", "-o", "z.npy"))


def test_a_cut_npy_is_refused_from_a_file_or_a_pipe(gfbatch):
    np.save("x.npy", np.zeros(100000, "u2"))
    cut = Path("x.npy").read_bytes()[:-2]
    Path("x.npy").write_bytes(cut)
    assert "promises" in gfbatch.refusal(*copy("x.npy"))
    assert "promises" in gfbatch.refusal(*copy("-"), stdin=cut)


def test_any_mix_through_pipes(gfbatch):
    np.array(VALUES, "<u2").tofile("x.bin")
    flags = ("--input-format", "text,raw", "--output-format", "npy")
    written = gfbatch.ok("add", "--field", "par2", "-", "x.bin", *flags, stdin=b"1 2\n3 4\n")
    assert np.load(io.BytesIO(written)).tolist() == [[0x1E, 0xA2], [0x13, 4]]
    gfbatch.ok(*copy("-", "-o", "z.csv"), stdin=written)
    assert Path("z.csv").read_text() == "0x001e,0x00a2\n0x0013,0x0004\n"


def test_tables_of_different_shapes_are_refused(gfbatch):
    np.save("x.npy", np.zeros((2, 3), "u1"))
    np.save("y.npy", np.zeros((3, 2), "u1"))
    assert "shapes differ" in gfbatch.refusal("mul", "--field", "aes", "x.npy", "y.npy")


@pytest.mark.parametrize("name", ["z.bin", "z.txt", "z.npy"])
def test_empty_arrays(gfbatch, name):
    gfbatch.ok("random", "--field", "xts", "--count", 0, "-o", name)
    assert gfbatch.values("mul", "--field", "xts", name, name) == []
    assert gfbatch.values("dot", "--field", "xts", name, name) == [0]
