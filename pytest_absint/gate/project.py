"""The project's C files on disk, those outside this run included."""

import os
import posixpath
import subprocess
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Final

from pytest_absint.files import relative_path
from pytest_absint.gate.names import Names
from pytest_absint.gate.source import ANY_HEADER, Source
from pytest_absint.reports import sources

UNIT_SUFFIXES: Final = (".c", ".i")
_SUFFIXES: Final = (*UNIT_SUFFIXES, ".h", ".inc", ".inl", ".def")
# Folders that pytest does not collect from either, unless they are named.
_SKIPPED_FOLDERS: Final = frozenset({"build", "dist", "node_modules", "venv", "__pycache__"})


class Project:
    def __init__(self, root: Path, excluded: Callable[[str], bool] = lambda path: False) -> None:
        self.root = root
        self._excluded = excluded
        self._sources: dict[str, Source] = {}
        self._definitions: dict[str, list[str]] = {}
        self._names: dict[str, Names] = {}
        self._included: dict[str, frozenset[str]] = {}

    def has(self, path: str) -> bool:
        return os.path.isfile(self.root / path)

    def source(self, path: str) -> Source:
        """Empty for a file that cannot be read; if it is analyzed, the analysis says why."""
        if path not in self._sources:
            self._sources[path] = Source(sources.read(self.root / path))
        return self._sources[path]

    def names(self, path: str) -> Names:
        if path not in self._names:
            self._names[path] = Names(self.source(path))
        return self._names[path]

    def names_seen_from(self, path: str) -> list[Names]:
        return [self.names(file) for file in (path, *self.included_by(path))]

    def included_by(self, path: str) -> list[str]:
        """The project's files that it may include, directly or not."""
        return [f for name in sorted(self._names_included_by(path)) for f in self.files_named(name)]

    def files_defining(self, function: str) -> list[str]:
        if function not in self._definitions:
            self._definitions[function] = [
                f for f in self.files if self.source(f).defines(function)
            ]
        return self._definitions[function]

    @cached_property
    def files(self) -> list[str]:
        """The sources and headers that are neither excluded nor ignored by git, sorted."""
        return [path for path in self._all_files if not self._excluded(path)]

    @cached_property
    def units(self) -> list[str]:
        return [path for path in self.files if path.endswith(UNIT_SUFFIXES)]

    def files_named(self, name: str) -> list[str]:
        return self._files_by_name.get(name, [])

    def includes(self, unit: str, path: str) -> bool:
        """Whether `unit` includes a file of that name, under any `#if` and any include path."""
        return posixpath.basename(path) in self._names_included_by(unit)

    def may_include(self, unit: str, path: str) -> bool:
        return self.includes(unit, path) or (
            not path.endswith(UNIT_SUFFIXES) and ANY_HEADER in self._names_included_by(unit)
        )

    def _names_included_by(self, unit: str) -> frozenset[str]:
        if unit not in self._included:
            names: set[str] = set()
            pending = [unit]
            while pending:
                for name in self.source(pending.pop()).included_names - names:
                    names.add(name)
                    pending += self.files_named(name)
            self._included[unit] = frozenset(names)
        return self._included[unit]

    @cached_property
    def _files_by_name(self) -> dict[str, list[str]]:
        paths: dict[str, list[str]] = {}
        for path in self._all_files:
            paths.setdefault(posixpath.basename(path), []).append(path)
        return paths

    @cached_property
    def _all_files(self) -> list[str]:
        paths = list(self._walk())
        return sorted(set(paths) - self._ignored_by_git(paths))

    def _walk(self) -> Iterator[str]:
        for folder, folders, names in os.walk(self.root):
            folders[:] = [
                name
                for name in folders
                if not name.startswith(".")
                and name not in _SKIPPED_FOLDERS
                and not os.path.exists(os.path.join(folder, name, "pyvenv.cfg"))
            ]
            for name in names:
                if name.endswith(_SUFFIXES):
                    yield relative_path(Path(folder, name), self.root)

    def _ignored_by_git(self, paths: list[str]) -> set[str]:
        """Build output differs between machines, so it must not sway a verdict."""
        command = ["git", "ls-files", "-z", "--others", "--ignored", "--exclude-standard"]
        try:
            listing = subprocess.run(
                [*command, "--directory"], cwd=self.root, capture_output=True, check=True
            ).stdout
        except (OSError, subprocess.CalledProcessError):
            return set()
        ignored = set(os.fsdecode(listing).split("\0"))
        folders = tuple(name for name in ignored if name.endswith("/"))
        return {path for path in paths if path in ignored or path.startswith(folders)}
