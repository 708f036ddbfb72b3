"""Preprocesses a build's files as the analysis will, to see what each defines and includes."""

import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Final, cast

from pytest_absint.files import relative_path
from pytest_absint.options import usable_cores
from pytest_absint.reports.progress import Progress
from pytest_absint.running.jobs import Job
from pytest_absint.running.limits import Limits
from pytest_absint.running.pool import Pool
from pytest_absint.running.symbols import Symbols
from pytest_absint.scaffold.builds.model import Compilation
from pytest_absint.scaffold.includes import Headers
from pytest_absint.toolchain.compilers import target_of, trusted_compiler
from pytest_absint.toolchain.database import Command
from pytest_absint.toolchain.flags import with_values

_SECONDS: Final = 120.0
_FOLDER_FLAG: Final = re.compile(r"(?:-I|-iquote|-isystem|-idirafter)(.+)")


@dataclass(frozen=True)
class Unit:
    compilation: Compilation
    symbols: Symbols
    files: frozenset[Path]  # it and its headers
    error: str | None = None

    @property
    def source(self) -> Path:
        return self.compilation.source


def read_units(compilations: list[Compilation], root: Path, checkout: Path) -> list[Unit]:
    jobs = [_job(each, root, checkout) for each in compilations]
    terms = {"symbols": True, "traceback": False}
    with Progress(len(jobs), sys.stdout) as progress:
        outcomes = Pool(jobs, usable_cores(), Limits(_SECONDS, None), terms, progress).run()
    units, headers = [], Headers()
    for each, outcome in zip(compilations, outcomes, strict=True):
        answer = cast("dict[str, Any]", outcome.result)
        symbols = Symbols(**answer["symbols"]) if answer else Symbols()
        seen = [each.source, *(Path(os.path.abspath(root / file)) for file in symbols.files)]
        files = headers.with_included(seen, _searched(each.command))
        error = outcome.error and f"{outcome.error['file']}: {outcome.error['message']}"
        units.append(Unit(each, symbols, files, error or None))
    return units


def _searched(command: Command) -> tuple[Path, ...]:
    found = map(_FOLDER_FLAG.fullmatch, with_values(command.flags))
    return tuple(command.directory / match[1] for match in found if match)


def _job(compilation: Compilation, root: Path, checkout: Path) -> Job:
    command, name = compilation.command, relative_path(compilation.source, root)
    compiler = trusted_compiler(command.compiler, command.directory, checkout)
    source = {
        "path": name,
        "cflags": command.flags,
        "compiler": compiler,
        "directory": str(command.directory),
    }
    target = None if compiler else target_of(command.compiler, command.flags)
    return Job([name], {"root": str(root), "sources": [source], "target": target}, size=0)
