"""The files that a run answers for, which pytest's own rules do not always find."""

import functools
import os
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from typing import Final

import pytest

from pytest_absint.errors import InputError
from pytest_absint.files import relative_path
from pytest_absint.options import Options
from pytest_absint.running.headers import lone_headers
from pytest_absint.running.outline import Outline
from pytest_absint.settings.model import C_SUFFIXES, DOS_SUFFIX, HEADER_SUFFIX
from pytest_absint.settings.project import Project
from pytest_absint.toolchain.database import Database

_TOOL_FOLDERS: Final = (".git", ".hg", ".svn", "node_modules", "__pycache__", "site-packages")
_DOS_NAME: Final = (
    "compilers take `.C` for C++; name it on the command line, in a program or in the database"
)


def is_tooling(folder: Path) -> bool:
    marks = (folder / "pyvenv.cfg", folder / "conda-meta")
    return folder.name in _TOOL_FOLDERS or any(map(os.path.exists, marks))


class Scope:
    def __init__(
        self, session: pytest.Session, project: Project, options: Options, paths: list[Path]
    ) -> None:
        """`paths` are those that pytest collects from."""
        self._session = session
        self._config = session.config
        self._project = project
        self._options = options
        self._paths = paths
        self._database = functools.cache(Database)
        self._folders = [path for path in self._asked_for() if path.is_dir()]
        self.has_folder = bool(self._folders)
        self.outline = Outline(project)
        self.skipped: dict[str, str] = {}  # why, by path from the root
        self.lone_headers: set[str] = set()  # units by our choice, which need not compile alone

    def _asked_for(self) -> list[Path]:
        """The project's pytest settings say where its Python tests are, and nothing of its C."""
        here = self._options.working_folder
        if self._config.args_source == pytest.Config.ArgsSource.TESTPATHS:
            return [here]
        added = set(self._config.getini("addopts")).difference(self._config.invocation_params.args)
        theirs = {Path(os.path.abspath(here / word)) for word in added}
        return [path for path in self._paths if path not in theirs] or [here] * bool(self._paths)

    def complete(self, collected: set[Path]) -> list[Path]:
        """The files to analyze beside these. Those that stay out go into `skipped`."""
        project = self._project
        added, headers = [], []
        for folder, path in self._files():
            if path in collected or project.excludes_name(relative_path(path, project.root)):
                continue
            barrier = self._barrier(folder, path)
            if path.suffix == HEADER_SUFFIX:
                headers += [path] * (barrier is None and self._is_searched(path))
            elif self._is_built(path) and not self._is_ignored_on_purpose(barrier):
                added.append(path)
            elif not any(part.startswith(".") for part in path.relative_to(folder).parts[:-1]):
                self.skipped[relative_path(path, project.root)] = self._reason(path, barrier)
        sources = [path for path in sorted({*collected, *added}) if not project.excludes(path)]
        for header in lone_headers(project, self.outline, headers, sources):
            name = relative_path(header, project.root)
            if self._options.link or project.settings_for(header).programs:
                self.skipped[name] = "no source includes it"
            else:
                self.lone_headers.add(name)
                added.append(header)
        return sorted(set(added))

    def _files(self) -> Iterator[tuple[Path, Path]]:
        """Each with the folder that it was found from."""
        for top in self._folders:
            for folder, folders, names in os.walk(top):
                folders[:] = sorted(n for n in folders if not is_tooling(Path(folder, n)))
                for name in sorted(names):
                    path = Path(folder, name)
                    if path.suffix in (*C_SUFFIXES, DOS_SUFFIX, HEADER_SUFFIX) and path.is_file():
                        yield top, path

    def _barrier(self, top: Path, path: Path) -> Path | None:
        """The folder on the way to it that pytest ignores, or the file itself."""
        for step in [*reversed(path.parents), path][len(top.parts) :]:
            hooks = self._session.gethookproxy(step.parent)
            if hooks.pytest_ignore_collect(collection_path=step, config=self._config):
                return step
        return None

    def _is_searched(self, path: Path) -> bool:
        return any(path.is_relative_to(start) for start in self._paths)

    def _is_ignored_on_purpose(self, barrier: Path | None) -> bool:
        if barrier is None:
            return False
        ignored = [Path(os.path.abspath(each)) for each in self._config.getoption("ignore") or []]
        patterns = self._config.getini("norecursedirs")
        habit = any(fnmatch(barrier.name, p) or fnmatch(str(barrier), f"*/{p}") for p in patterns)
        return barrier in ignored or not (habit and barrier.is_dir())

    def _is_built(self, path: Path) -> bool:
        try:
            settings = self._project.settings_for(path)
            if self._project.programs_with([path]):
                return True
            file = settings.compile_commands
            return file is not None and bool(self._database(file, settings.folder).commands(path))
        except InputError:  # faulty settings matter only where files are analyzed
            return False

    def _reason(self, path: Path, barrier: Path | None) -> str:
        if barrier is not None and not self._is_ignored_on_purpose(barrier):
            return f"pytest does not look into {barrier.name}/"
        if barrier is not None:
            return "pytest is told to ignore " + (f"{barrier.name}/" if barrier != path else "it")
        if not self._is_searched(path):
            return "it is outside the paths in pytest's `testpaths` or `addopts`"
        return _DOS_NAME if path.suffix == DOS_SUFFIX else "pytest does not collect it"
