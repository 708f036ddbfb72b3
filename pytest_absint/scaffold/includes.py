"""Headers and include folders, as the text of `#include` lines shows them."""

import functools
import os
import posixpath
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Final

from pytest_absint.gate.project import Project
from pytest_absint.reports import sources

_INCLUDE: Final = re.compile(r'^[ \t]*#[ \t]*include[ \t]*(["<])([^">\n]+)[">]', re.MULTILINE)


class Headers:
    """Finds those too that hold only macros, and so leave nothing in the preprocessed text."""

    def __init__(self) -> None:
        self._names_in = functools.cache(lambda file: _INCLUDE.findall(sources.read(file)))
        self._included_by = functools.cache(self._find)

    def with_included(self, files: Iterable[Path], folders: tuple[Path, ...]) -> frozenset[Path]:
        found = set(files)
        pending = list(found)
        while pending:
            new = self._included_by(pending.pop(), folders) - found
            found |= new
            pending += new
        return frozenset(found)

    def _find(self, file: Path, folders: tuple[Path, ...]) -> set[Path]:
        found = set()
        for bracket, name in self._names_in(file):
            paths = [folder / name for folder in (file.parent,) * (bracket == '"') + folders]
            if not name.endswith(".c") and (path := next(filter(os.path.isfile, paths), None)):
                found.add(Path(os.path.realpath(path)))
        return found


def include_folders(project: Project) -> list[str]:
    """Where the headers are that only a flag can find. A name that two folders hold is left out."""
    wanted = set()
    for file in project.files:
        for bracket, name in _INCLUDE.findall(project.source(file).text):
            if bracket == "<" or not project.has(posixpath.join(posixpath.dirname(file), name)):
                wanted.add((bracket, name))
    folders = set()
    for bracket, name in wanted:
        paths = [f"./{path}" for path in project.files_named(posixpath.basename(name))]
        homes = [path.removesuffix(f"/{name}") for path in paths if path.endswith(f"/{name}")]
        # Elsewhere, a `<time.h>` of the project's is more likely a stub for tests.
        if len(homes) == 1 and (bracket == '"' or homes[0].lower().endswith(("/include", "/inc"))):
            folders.add(homes[0].removeprefix("./"))
    return sorted(filter(str.isprintable, folders))
