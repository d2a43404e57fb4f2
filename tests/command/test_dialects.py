"""Text as other programs print it, and input that could mean two things."""

import gzip
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

AES = ("--field", "aes")
MATRIX = [[87, 131, 2], [1, 0, 16]]


def written(name, text):
    Path(name).write_text(text, "utf-8")
    return name


def times_identity(gfbatch, name, *flags):
    """A file's matrix, with its shape as the command saw it, and any warning."""
    np.save("one.npy", np.eye(3, dtype="u1"))
    warning = gfbatch.warning("matmul", *AES, name, "one.npy", "-o", "z.npy", *flags)
    return np.load("z.npy").tolist(), warning


SELF_EVIDENT = {
    "json": "[[0x57,0x83,0x2],[0x1,0x0,0x10]]",
    "tuples": "((0x57, 0x83, 2), (1, 0, 0x10))",
    "c": "uint8_t a[2][3] = {\n  {0x57, 0x83,\n   0x2},\n  {1, 0, 0x10},\n};",
    "numpy repr": "array([[ 87, 131,   2],\n       [  1,   0,  16]], dtype=uint8)",
    "numpy scalars": "[[np.uint8(87), np.uint8(131), 2], [1, 0, np.int64(16)]]",
    "numpy floats": "[[ 87. 131.   2.]\n [  1.   0.  16.]]",
    "savetxt": "# a b c\n8.700000000000000000e+01 1.310000000000000000e+02 2.0e+00\n"
    "1.000000000000000000e+00 0.000000000000000000e+00 1.600000000000000000e+01\n",
    "pandas floats": ",a,b,c\n0,87.0,131,2\n1,1.0,0,16\n",
    "galois": "GF([[ 87, 131,   2],\n    [  1,   0,  16]], order=2^8)",
    "galois poly": "GF([[α^6 + α^4 + α^2 + α + 1, α^7 + α + 1, α],\n [1, 0, α^4]], order=2^8)",
    "sage": "[z8^6 + z8^4 + z8^2 + z8 + 1   z8^7 + z8 + 1   z8]\n[   1    0   z8^4]",
    "sage in a": "[a^6 + a^4 + a^2 + a + 1   a^7 + a + 1   a]\n[   1    0   a^4]",
    "typeset": "x⁶+x⁴+x²+x+1, x^{7}+x+1, x\n1, 0, x**4",
    "r print": "     [,1] [,2] [,3]\n[1,]   87  131    2\n[2,]    1    0   16\n",
    "r table": '"V1" "V2" "V3"\n"1" 0x57 0x83 2\n"7" 1 0 0x10\n',
    "r unquoted": "V1\tV2\tV3\n1\t0x57\t0x83\t2\n2\t1\t0\t0x10\n",
    "r names": 'x,y,z\n"row one",0x57,0x83,2\n"row two",1,0,0x10\n',
    "r csv": '"","V1","V2","V3"\n"a",0x57,0x83,2\n"b",1,0,0x10\n',
    "markdown": "|  | x | y | z |\n|--|--|--|--|\n| 0 | 0x57 | 0x83 | 2 |\n| 1 | 1 | 0 | 0x10 |\n",
    "two indices": ",Unnamed: 0,x,y,z\n0,0,0x57,0x83,2\n1,1,1,0,0x10\n",
    "binary": "0b1010111 0b10000011 0b10\n0b1 0b0 0b10000",
    "c suffixes": "{{0x57u, 0x83UL, 2u}, {1ULL, 0u, 0x10}}",
    "r dput": "c(87L, 131L, 2L)\nc(1L, 0L, 16L)\n",
    "r rows alone": '"1" 0x57 0x83 2\n"2" 1 0 0x10\n',
    "pandas index name": "          x     y     z\nshard\n0      0x57  0x83     2\n1  1  0  0x10\n",
    "separator line": "sep=;\n0x57;0x83;2\n1;0;0x10\n",
    "semicolons": "0x57 0x83 2; 1 0 0x10",
    "aligned by tabs": "0x57\t0x83\t2\n1\t\t0\t\t0x10\n",
}
IN_DECIMAL = {
    "matlab": "A = [87 131 2; 1 0 16];",
    "matlab display": "A =\n\n  2×3 uint8 matrix\n\n    87   131     2\n     1     0    16\n",
    "matlab gf": "A = GF(2^8) array. Primitive polynomial = D^8+D^4+D^3+D+1 (283 decimal)\n\n"
    "Array elements = \n\n  87 131 2\n  1 0 16\n",
    "numpy wrapped": "[[ 87 131\n    2]\n [  1   0\n   16]]",
    "json indented": json.dumps({"m": MATRIX}, indent=1),
    "pandas print": "    0    1   2\n0  87  131   2\n1   1    0  16\n",
    "pandas named": "    a    b   c\n0  87  131   2\n1   1    0  16\n",
    "pandas markdown": "|    |   0 |   1 |   2 |\n|---:|----:|----:|----:|\n"
    "|  0 |  87 | 131 |   2 |\n|  1 |   1 |   0 |  16 |\n",
    "labels that are hex": ",x,y,z\na,87,131,2\nb,1,0,16\n",
    "octave": "# Created by Octave 7.3.0\n# name: m\n# type: matrix\n# rows: 2\n# columns: 3\n"
    " 87 131 2\n 1 0 16\n",
    "pandas no index": "a,b,c\n87,131,2\n1,0,16\n",
}


@pytest.mark.parametrize("name", [*SELF_EVIDENT, *IN_DECIMAL])
def test_a_matrix_as_others_print_it(gfbatch, name):
    flags = ("--numbers", "decimal") if name in IN_DECIMAL else ()
    text = written("a.txt", (SELF_EVIDENT | IN_DECIMAL)[name])
    assert times_identity(gfbatch, text, *flags) == (MATRIX, "")


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("x.txt", "x^6+x^4+x^2+x+1\n", [0x57]),
        ("x.txt", "x <- c(12, 10)", [12, 10]),
        ("x.txt", "[1] 12 10\n[3] 7\n", [12, 10, 7]),
        ("x.txt", "Mat([12, 10])", [12, 10]),
        ("x.txt", "0 1\n1 0\n", [0, 1, 1, 0]),
        ("x.txt", "      x\n10  0x5\n11  0x6\n12  0x7\n", [5, 6, 7]),
        ("x.txt", "0b10 1f2a", [0xB10, 0x1F2A]),
        ("x.hex", "0b10", [0xB10]),
        ("x.txt", "0x1, 0x2, 0x3,\n0x4,\n", [1, 2, 3, 4]),
        ("x.txt", "Values (hex)\n0x1 0x2 0x3\n0x4 0x5 0x6\n", [1, 2, 3, 4, 5, 6]),
    ],
)
def test_lists(gfbatch, name, text, values):
    words = ("scale", "--field", "par2", "--scalar", "1", written(name, text))
    assert gfbatch.values(*words) == values
    assert not gfbatch.warning(*words)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("x.tsv", "0x1\t0x2\t0x3\n0x4\t\t0x6\n", "line 2: a cell before"),
        ("x.txt", "0x1\t0x2\t0x3\n0x4\t\t0x6\n", "line 2: a cell is empty"),
        ("x.txt", "0x1\t\t0x3\n0x4\t0x5\t0x6\n", "line 2: a cell is empty"),
        ("x.txt", "|1|2|3|\n|4||6|\n", "line 2: a cell is empty"),
        ("x.csv", "1,2,3\n4,5,\n7,8,9\n", "line 2: a cell is empty"),
        ("x.csv", 'x\n1\n""\n3\n', "missing value"),
        ("x.csv", ",x,y\nfirst,#N/A,2\n", "missing value"),
        ("x.csv", "x,y\n1,NA\n", "missing value"),
        ("x.csv", ",x\n0,1\n1,\n2,3\n", "empty"),
        ("x.txt", "[1 2 ... 8 9]", "left out"),
        ("x.txt", "[[1, 2], [3", "brackets are closed"),
        ("x.txt", "[1 2; 3 4]'", "transposes"),
        ("x.txt", "87.5", "not a whole number"),
        ("x.txt", "1.2346e+05", "digits are lost"),
        ("x.txt", "9.007199254740992000e+15", "digits are lost"),
        ("x.txt", "1.000", "thousands"),
        ("x.txt", "1'000", "thousands"),
        ("x.txt", "1f 87.0", "among hexadecimal"),
        ("x.txt", "8'b10", "not a number"),
        ("x.txt", "\\x57\n0x83\n", "not a number"),
        ("x.txt", "key = 5\n", "no line holds elements"),
        ("x.txt", "h57\nh83\n", "no line holds elements"),
        ("x.txt", "x^2+1\ny^2+1\n", "same variable"),
        ("x.txt", "x^64+1\n", "outside the field"),
        ("x.txt", "a*x^2+1\n0x1\n", "one variable"),
        ("x.txt", "x\nx^2+1\n", "--skip 0"),
        ("x.txt", "GF([1, 2], order=2^8)", "order=2^8"),
        ("x.txt", "0000000 6568 6c6c 0a6f 0001 0002\n", "offset"),
        ("x.txt", "000000 57 83 02\n000003\n", "offset"),
        ("x.csv", ",x,y\na,87,31\nb,1,2\n", "decimal or hexadecimal"),
        ("x.txt", "[1] 83 00 07 25\n", "decimal or hexadecimal"),
        ("x.txt", "[[1]]\n[1] 8 0\n\n[[2]]\n[1] 6 5\n", "a label or a size"),
        ("x.txt", "[0] 5\n[1] 7\n", "a label or a size"),
        ("x.txt", "(1,1) 5\n(2,1) 7\n", "a label or a size"),
        ("x.txt", "gf([1 2; 3 4], 8)", "a label or a size"),
        ("x.txt", "matrix(2, 2, [1, 2, 3, 4])", "a label or a size"),
        ("x.txt", "array('B', [1, 2])", "a label or a size"),
        ("x.txt", "matrix(c(1, 2, 3, 4), 2, 2)", "by columns"),
        ("x.txt", "     [,1]\n[1,]    5\n     [,2]\n[1,]    7\n", "R has wrapped"),
        ("x.txt", " Column 1:\n\n 5\n\n Column 2:\n\n 7\n", "wrapped"),
        ("x.txt", "0    5\n1    7\ndtype: int64\n", "footer"),
        ("x.txt", "# name: u\n# type: uint8 matrix\n# ndims: 2\n 1 2\n 5\n 7\n", "csvwrite"),
        ("x.txt", "# name: r\n# type: double_range\n# base, limit\n1 5 1\n", "csvwrite"),
        ("x.txt", "# name: a\n# type: scalar\n1\n\n# name: b\n# type: scalar\n2\n", "several"),
        ("x.txt", "%%MatrixMarket matrix array integer general\n2 1\n5\n7\n", "Matrix Market"),
        ("x.txt", '[{"v0":5,"v1":7}]', "no line holds elements"),
        ("x.txt", "|5|6|\n|--|--|\n|7|8|\n", "not a number"),
        ("x.txt", "{010u}", "not a number"),
        ("x.txt", "0b10\n" * 20000 + "1f\n", "read as binary"),
    ],
    ids=lambda value: value[:20],
)
def test_doubts_are_named(gfbatch, name, text, cause):
    message = gfbatch.refusal("square", "--field", "gf(2^64)", written(name, text), "-o", "z.bin")
    assert cause in message
    assert "missing" not in cause or "--skip" not in message


@pytest.mark.parametrize(
    ("text", "values", "cure"),
    [
        ("m = 8\n0x1\n", [1], "--skip 1"),
        ("0\t1\n7\t08\n", [0, 1, 7, 8], "--skip 1"),
        ("0\n7\n8\n", [0, 7, 8], "--skip 1"),
        ("1 3\n7 8 9\n", [1, 3, 7, 8, 9], "--skip 1"),
        ("i,x\n0,0x57\n1,0x83\n", [0, 0x57, 1, 0x83], "--labels 1"),
        ("5 1\n6 1\n7 2\n8 3\n", [5, 1, 6, 1, 7, 2, 8, 3], "--labels 0"),
        (",x\nfirst,5\nTotal,5\n", [5, 5], "--labels 1"),
        ("V1 V2\n1 5 6\n", [1, 5, 6], "--labels 1"),
        ("[1, [2, 3]]", [1, 2, 3], "equally deep"),
        ("0,1,2\n7,8,9\n", [0, 1, 2, 7, 8, 9], "--skip 1"),
        ("a,b\n1,2\n3,4\n", [10, 11, 1, 2, 3, 4], "--skip 1"),
        ("x,x^2\n0x2,0x4\n", [2, 4], "--skip 0"),
        ("x,y\n3,5,6\n7,8,9\n", [3, 5, 6, 7, 8, 9], "a cell short"),
        ("x y\n1 5 6\n2 8 9\n", [5, 6, 8, 9], "left out as labels"),
        ("7,0;2,0\n", [7, 0, 2, 0], "decimal comma"),
        ("1,2,3\n4,5,\n", [1, 2, 3, 4, 5], "Write 0"),
        ("value\n", [], "no elements follow"),
    ],
)
def test_a_reading_that_suits_somebody_is_kept_with_a_warning(gfbatch, text, values, cure):
    words = ("scale", *AES, "--scalar", "1", written("x.csv", text))
    assert gfbatch.values(*words) == values
    assert cure in gfbatch.warning(*words)
    if cure.startswith("--"):
        assert not gfbatch.warning(*words, *cure.split())


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("shard,x,y,z\n4,0x57,0x83,2\n9,1,0,0x10\n", "1"),
        ("0xa 0x57 0x83 2\n0xb 1 0 0x10\n", "1"),
        ("a,5,87.0,131,2\nb,6,1,0,16\n", "2"),
        ('"row one" 5 0x57 0x83 2\n"row two" 6 1 0 0x10\n', "2"),
        ("id,y,z\n0x57,0x83,2\n1,0,0x10\n", "0"),
    ],
)
def test_labels_that_are_stated(gfbatch, text, labels):
    assert times_identity(gfbatch, written("a.txt", text), "--labels", labels) == (MATRIX, "")


def test_a_labelled_row_of_hex_letters_is_not_dropped(gfbatch):
    text = written("x.csv", "key,ab,cd\niv,1f,2\n")
    words = ("scale", *AES, "--scalar", "1", text, "--labels", "1")
    assert "--skip 0" in gfbatch.refusal(*words)
    assert gfbatch.values(*words, "--skip", "0") == [0xAB, 0xCD, 0x1F, 2]
    assert gfbatch.values(*words, "--skip", "1") == [0x1F, 2]


def test_blocks_that_are_pasted_as_numbers(gfbatch):
    blocks = "0x0388dace60b6a392f328c2b971b2fe78", "0x66e94bd4ef8a2c3b884cfa59ca342b2e"
    words = ("mul", "--field", "gcm", *blocks)
    assert "--numbers bytes" in gfbatch.warning(*words)
    assert gfbatch.ok(*words) == gfbatch.ok(*words, "--numbers", "hex")
    assert not gfbatch.warning(*words, "--numbers", "hex")
    assert gfbatch.ok(*words, "--numbers", "bytes") == b"5e2ec746917062882c85b0685353deb7\n"
    assert "--numbers" in gfbatch.warning("square", "--field", "cmac64", "0x2")
    assert not gfbatch.warning("mul", "--field", "xts", *blocks)
    assert "polynomial" in gfbatch.refusal("square", "--field", "ghash", "x^2+1")


def test_operands_on_the_command_line_and_in_pipes(gfbatch):
    assert gfbatch.ok("mul", *AES, "0x57", "x^7 + x + 1") == b"0xc1\n"
    assert gfbatch.values("matmul", *AES, "[[0x1,0x2],[0x3,0x4]]", "[1 2; 3 4]") == [7, 10, 15, 22]
    assert gfbatch.values("scale", "--field", "par2", "--scalar", "0b10", "0x3") == [6]
    assert gfbatch.ok("inv", *AES, "-", stdin=b"0x53\n") == b"0xca\n"
    assert gfbatch.ok("inv", *AES, "-", "--numbers", "decimal", stdin=b"83\n") == b"202\n"
    assert gfbatch.values("pow", *AES, "--exponent", "-1", "0x53") == [0xCA]
    assert gfbatch.ok("square", *AES, written("0x2", "0x3\n")) == b"0x05\n"
    assert len(gfbatch.ok("random", *AES, "--count", "2.5e3")) == 2500
    for words, cause in [
        (("inv", *AES, "ab"), "No such file"),
        (("inv", *AES, "12.bin"), "No such file"),
        (("inv", *AES, "83"), "decimal or hexadecimal"),
        (("inv", *AES, "257", "--numbers", "decimal"), "outside GF(2^8)"),
        (("inv", *AES, "-"), "--input-format"),
        (("matinv", *AES, "[[[1]]]"), "3 deep"),
        (("random", *AES, "--count", "1.25e1"), "whole number"),
        (("random", *AES, "--count", "1e30"), "limit"),
        (("inv", "--feild", "aes"), "Did you mean --field?"),
        (("mull",), "Did you mean mul?"),
    ]:
        assert cause in gfbatch.refusal(*words, stdin=b"12345678")


def test_a_small_modulus_might_be_a_degree(gfbatch):
    assert "gf(2^61)" in gfbatch.warning("square", "--field", "61", "0x2")
    assert not gfbatch.warning("square", "--field", "285", "0x2")


def test_containers_are_named(gfbatch):
    np.savez("z.npz", np.arange(6, dtype="u1"))
    Path("z.bin").write_bytes(gzip.compress(b"abc"))
    Path("z.dat").write_bytes(pickle.dumps([1, 2, 3], 4))
    Path("newer.dat").write_bytes(pickle.dumps([1, 2, 3], 5))
    Path("z.oct").write_bytes(b"Octave-1-L\0\1\0\0\0m")
    written("floats.dat", "8.7e+01\n1.0e+00\n")
    for name, kind in [
        ("z.npz", "npz"),
        ("z.bin", "gzip"),
        ("z.dat", "pickle"),
        ("newer.dat", "pickle"),
        ("z.oct", "Octave"),
        ("floats.dat", "text"),
    ]:
        warning = gfbatch.warning("square", *AES, name, "-o", "out.bin")
        assert kind in warning
        assert "--input-format raw" in warning
        assert Path("out.bin").stat().st_size == Path(name).stat().st_size
        assert not gfbatch.warning("square", *AES, name, "--input-format", "raw")
    words = ("square", *AES, "0x2", "-o", "out.mat")
    assert "MATLAB" in gfbatch.warning(*words)
    assert not gfbatch.warning(*words, "--output-format", "raw")


def test_integers_or_words_in_a_npy_file(gfbatch):
    words = ("scale", "--field", "gf(2^128)", "--scalar", "1", "x.npy")
    for dtype, values, doubtful in [
        ("i8", [3, 5], False),
        ("u1", [3, 5], False),
        ("u8", [3 | 5 << 64], True),
    ]:
        np.save("x.npy", np.array([3, 5], dtype))
        assert gfbatch.values(*words) == values
        assert ("int64" in gfbatch.warning(*words)) == doubtful


@pytest.mark.parametrize("other", [(3, 2, 4), (6, 4)])
def test_all_axes_must_agree(gfbatch, other):
    np.save("x.npy", np.zeros((2, 3, 4), "u1"))
    np.save("y.npy", np.zeros(other, "u1"))
    for command in ("mul", "dot"):
        assert "shapes differ" in gfbatch.refusal(command, *AES, "x.npy", "y.npy")
