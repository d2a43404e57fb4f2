"""`python -m gfbatch` runs the command that was installed with the package."""

import contextlib
import os
import sys
from importlib import metadata
from pathlib import Path


def _command() -> Path:
    places = [Path(__file__).parents[2] / "bin/gfbatch"]  # in a build folder, or pip's --target
    places.append(Path(__file__).parents[1] / "bin/gfbatch")
    with contextlib.suppress(metadata.PackageNotFoundError):
        places += [Path(f.locate()) for f in metadata.files("gfbatch") or () if f.name == "gfbatch"]
    for place in places:
        if place.is_file():
            return place
    raise SystemExit("gfbatch: the command was not installed with this package.")


if __name__ == "__main__":
    os.execv(_command(), ["gfbatch", *sys.argv[1:]])
