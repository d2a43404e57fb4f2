"""Fixtures for the tests of the command, which GFBATCH_COMMAND names."""

import os
import subprocess
from pathlib import Path

import pytest

COMMAND = os.environ.get("GFBATCH_COMMAND", str(Path(__file__).parents[2] / "build/bin/gfbatch"))


class Command:
    path = COMMAND

    def run(self, *words, stdin=b"", **options):
        line = [self.path, *map(str, words)]
        return subprocess.run(line, input=stdin, capture_output=True, check=False, **options)

    def ok(self, *words, **options):
        result = self.run(*words, **options)
        assert result.returncode == 0, result.stderr.decode()
        return result.stdout

    def warning(self, *words, **options):
        """The one warning of a run that must succeed, or else an empty string."""
        result = self.run(*words, **options)
        assert result.returncode == 0, result.stderr.decode()
        assert result.stderr.count(b"\n") <= 1, result.stderr.decode()
        return result.stderr.decode()

    def refusal(self, *words, **options):
        """The message of a run that must fail, and leave the folder as it was."""
        before = snapshot()
        result = self.run(*words, **options)
        assert result.returncode in (1, 2), result
        assert snapshot() == before
        return result.stderr.decode()

    def values(self, *words, **options):
        """The elements that a run prints."""
        text = self.ok(*words, "--output-format", "text", **options)
        return [int(word, 16) for word in text.split()]


def snapshot():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.fixture
def gfbatch(tmp_path, monkeypatch):
    """The command, run in an empty folder."""
    monkeypatch.chdir(tmp_path)
    for name in ("GFB_BACKEND", "GFB_METHOD", "GFB_THREADS"):
        monkeypatch.delenv(name, raising=False)
    return Command()
