"""Follows a database that was made in another checkout, or on Windows, to this one."""

import os
import posixpath
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Final

from pytest_absint.toolchain.words import DRIVE

_SAMPLE: Final = 200


def former_place(files: Sequence[str], project: Path) -> str | None:
    """Where `project` lay when `files` were listed, with forward slashes; None if it is there."""
    absolute = [posixpath.normpath(file) for file in files if file[:1] == "/" or DRIVE.match(file)]
    here = (os.path.join(project, ""), os.path.join(os.path.realpath(project), ""))
    if any(file.startswith(here) for file in absolute):
        return None
    votes: Counter[str] = Counter()
    for file in [file for file in absolute if not os.path.exists(file)][:_SAMPLE]:
        cuts = (slash.start() for slash in re.finditer("/", file))
        votes.update(file[:cut] for cut in cuts if cut and os.path.isfile(f"{project}{file[cut:]}"))
    return max(votes, key=lambda place: (votes[place], -len(place)), default=None)


def relocated(word: str, former: str, project: Path) -> str:
    """A path, or a flag that ends in one. A macro's value is the program's own text."""
    if word.startswith("-D"):
        return word
    folder = r"[\\/]+".join(map(re.escape, former.split("/")))
    flags = re.IGNORECASE if DRIVE.match(f"{former}/") else re.NOFLAG
    found = re.match(rf"(@|-[\w-]+=?)?{folder}(?=[\\/]|$)", word, flags)
    return word if found is None else f"{found[1] or ''}{project}{word[found.end() :]}"
