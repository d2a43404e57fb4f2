"""Failures leave the old output whole, and memory stays bounded."""

import os
import pty
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

MUL = ("mul", "--field", "paper-16-13")
ONE = (1).to_bytes(8, "little")
MANY = 300000


@pytest.fixture
def files(gfbatch):
    Path("x.bin").write_bytes(ONE * MANY)
    Path("z.bin").write_bytes(b"old")
    return gfbatch


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize(
    ("contents", "words"),
    [
        pytest.param(ONE * (MANY - 1), ["lengths differ", "299999"], id="short"),
        pytest.param(ONE * MANY + b"\1\0\0", ["torn", "byte 2400000"], id="torn"),
        pytest.param(
            ONE * 200000 + b"\xff" * 8 + ONE * 99999,
            ["element 200000", "byte 1600000"],
            id="outside",
        ),
    ],
)
def test_bad_input_names_the_file_and_the_place(files, contents, words, piped):
    Path("y.bin").write_bytes(contents)
    message = files.refusal(*MUL, "x.bin", "-" if piped else "y.bin", "-o", "z.bin", stdin=contents)
    assert all(word in message for word in ["standard input" if piped else "y.bin", *words]), (
        message
    )


def test_the_output_may_be_an_input_or_a_link_and_keeps_its_mode(files):
    Path("x.bin").chmod(0o600)
    Path("link.bin").symlink_to("x.bin")
    files.ok("add", "--field", "paper-16-13", "x.bin", "x.bin", "-o", "link.bin")
    assert Path("link.bin").is_symlink()
    assert Path("x.bin").read_bytes() == bytes(8 * MANY)
    assert Path("x.bin").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("threads", [1, 2])
def test_a_full_disk(files, threads):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1500000, 1500000))

    words = (*MUL, "x.bin", "x.bin", "--threads", threads, "-o")
    assert "z.bin: File too large" in files.refusal(*words, "z.bin", preexec_fn=limit)
    assert "No space left" in files.refusal(*words, "/dev/full")


def test_a_closed_pipe(files):
    with subprocess.Popen(
        [files.path, *MUL, "x.bin", "x.bin"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert b"Broken pipe" in process.stderr.read()
    assert process.returncode == 1


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interruption(files, number):
    line = [files.path, *MUL, "x.bin", "-", "-o", "z.bin"]
    with subprocess.Popen(
        line, stdin=subprocess.PIPE, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    ) as process:
        process.stdin.write(ONE * 200000)
        process.stdin.flush()
        while len(os.listdir()) < 3 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait() == -number
    assert sorted(os.listdir()) == ["x.bin", "z.bin"]
    assert Path("z.bin").read_bytes() == b"old"


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="the sanitizer maps terabytes")
def test_a_large_file_streams_in_under_64_mib(gfbatch):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (64 << 20, 64 << 20))

    with Path("x.bin").open("wb") as sparse:
        sparse.truncate(400 << 20)
    gfbatch.ok(*MUL, "x.bin", "x.bin", "-o", os.devnull, preexec_fn=limit)


def test_progress_shows_only_on_a_terminal(files):
    line = [files.path, *MUL, "x.bin", "x.bin", "-o", "z.bin"]
    assert files.run(*line[1:]).stderr == b""
    screen, terminal = pty.openpty()
    subprocess.run(line, stderr=terminal, check=True)
    assert b"of 300000 elements" in os.read(screen, 1000)
    os.close(screen)
    os.close(terminal)
