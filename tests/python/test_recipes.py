"""The manual's sessions, as they are printed."""

import doctest
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def test_the_recipes():
    result = doctest.testfile(str(DOCS / "recipes.md"), module_relative=False, encoding="utf-8")
    assert result.attempted
    assert not result.failed
