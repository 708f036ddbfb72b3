"""The baselines that bear on a run: the project's, and those of projects in its subfolders."""

import contextlib
import os
import posixpath
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath

from pytest_absint.files import relative_path, write_atomically
from pytest_absint.findings import Run
from pytest_absint.gate.baseline_file import joined, locked, read_baseline, render_baseline
from pytest_absint.gate.entries import SYSTEM_FOLDER, Entry
from pytest_absint.options import DEFAULT_BASELINE


class Baselines:
    """Paths start at the baseline's own project on disk, and at the run's root in memory."""

    def __init__(self, run: Run, main: Path) -> None:
        self.main = main
        self._root = run.root
        self._folders = {main: "."}
        if main == run.root / DEFAULT_BASELINE:  # one that is asked for by name stands alone
            units = {*run.all_units, *(unit.path for unit in run.units)}
            for folder in sorted({folder for unit in units for folder in _folders_of(unit)}):
                if os.path.lexists(path := run.root / folder / DEFAULT_BASELINE):
                    self._folders[path] = folder

    def read(self) -> dict[Path, list[Entry]]:
        return {
            path: [_moved(entry, folder, ".", self._root) for entry in read_baseline(path)]
            for path, folder in self._folders.items()
        }

    def write(self, path: Path, entries: Iterable[Entry]) -> None:
        moved = (_moved(entry, ".", self._folders[path], self._root) for entry in entries)
        write_atomically(path, render_baseline(moved))

    def of(self, units: list[str]) -> set[Path]:
        """The nearest to each unit. A header that two projects share is accepted in both."""
        nearest = set()
        for unit in units:
            paths = (self._root / folder / DEFAULT_BASELINE for folder in _folders_of(unit))
            nearest.add(next((path for path in paths if path in self._folders), self.main))
        return nearest or {self.main}

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Each folder once, and in one order, or runs could wait for each other."""
        by_folder = {os.path.dirname(os.path.realpath(path)): path for path in self._folders}
        with contextlib.ExitStack() as stack:
            for _, path in sorted(by_folder.items()):
                stack.enter_context(locked(path))
            yield


def together(baselines: dict[Path, list[Entry]]) -> list[Entry]:
    return joined(entry for entries in baselines.values() for entry in entries)


def _folders_of(unit: str) -> list[str]:
    """Those below the root, the innermost first."""
    folders = [str(folder) for folder in PurePosixPath(unit).parents][:-1]
    return [] if unit.startswith(("../", "/")) else folders


def _moved(entry: Entry, old: str, new: str, root: Path) -> Entry:
    if old == new or entry.file.startswith(SYSTEM_FOLDER):
        return entry
    return replace(entry, file=relative_path(root / posixpath.join(old, entry.file), root / new))
