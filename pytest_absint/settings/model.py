"""The settings of one project folder, checked and with their paths resolved."""

import glob
import itertools
import os
import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Final

from pytest_absint.common.patterns import covers
from pytest_absint.errors import InputError
from pytest_absint.files import git_top_level, in_system_spelling, relative_path
from pytest_absint.settings.document import Document
from pytest_absint.settings.schema import ANALYSIS, validate
from pytest_absint.settings.values import BadSettingError, Key
from pytest_absint.toolchain.database import Database
from pytest_absint.toolchain.linker_script import memory_regions

C_SUFFIXES: Final = (".c", ".i")
DOS_SUFFIX: Final = ".C"  # C++ to a compiler, so it is C only where the project says so
HEADER_SUFFIX: Final = ".h"
# macOS's resource forks, and what CMake compiles to probe the compiler. Targets end in `.dir`.
_NO_SOURCE: Final = re.compile(r"(^|/)(\._[^/]*$|CMakeFiles/(?![^/]*\.dir/))")
_WITH_PATHS: Final = ("compiler", "cflags", "compile_commands", "exclude", "programs")


@dataclass(frozen=True)
class Program:
    name: str
    sources: tuple[Path, ...]
    entry: str | None = None
    compile_commands: Path | None = None  # in place of that of the settings


@dataclass(eq=False)
class Settings:
    folder: Path  # where its relative paths start
    file: Path | None = None
    analysis: dict[str, Any] = field(default_factory=dict)  # fields of the analyzer's `Request`
    precision: dict[str, Any] = field(default_factory=dict)  # fields of its `Precision`
    compiler: str | None = None
    cflags: list[str] = field(default_factory=list)
    compile_commands: Path | None = None
    exclude: list[str] = field(default_factory=list)
    packs: Path | None = None
    programs: list[Program] = field(default_factory=list)
    # What a program's database lists outside the checkout, such as a framework.
    installed: set[Path] = field(default_factory=set)

    def excludes(self, path: Path) -> bool:
        is_source = not _NO_SOURCE.search(path.as_posix())
        return not is_source or path in self.installed or self.has_pattern_for(path)

    def has_pattern_for(self, path: Path) -> bool:
        if not self.exclude:
            return False
        name = relative_path(path, self.folder)
        return any(covers(pattern, name) for pattern in self.exclude)


def load(document: Document, database: Path | None = None) -> Settings:
    """`database` replaces the top-level `compile_commands`."""
    if document.table is None:
        raise InputError("has no [tool.absint] table", document.path)
    try:
        return _resolve(validate(document.table), document.path, database)
    except BadSettingError as error:
        raise document.error(error.key, str(error)) from None
    except RecursionError:
        raise InputError("is nested too deeply", document.path) from None


def _resolve(table: dict[str, Any], file: Path, database: Path | None) -> Settings:
    folder = file.parent
    table |= {name: in_system_spelling(table[name]) for name in _WITH_PATHS if name in table}
    precision = table.get("precision", {})
    packs = precision.pop("packs", None)
    compiler = table.get("compiler")
    if database is None and "compile_commands" in table:
        database = folder / table["compile_commands"]
    settings = Settings(
        folder=folder,
        file=file,
        analysis={name: table[name] for name in ANALYSIS if name in table},
        precision=precision,
        compiler=_anchored_command(compiler, folder) if compiler else None,
        cflags=table.get("cflags", []),
        compile_commands=database,
        exclude=table.get("exclude", []),
        packs=folder / packs if packs else None,
    )
    if "linker_script" in table:
        script = folder / in_system_spelling(table["linker_script"])
        if not os.path.exists(script):
            raise BadSettingError(("linker_script",), f"`{table['linker_script']}` does not exist")
        settings.analysis["memory"] = table.get("memory", []) + memory_regions(script, folder)
    for index, program in enumerate(table.get("programs", [])):
        sources: set[Path] = set()
        own = folder / program["compile_commands"] if "compile_commands" in program else None
        if not program.get("sources"):
            sources.update(_listed(own or database, settings, ("programs", index)))
        for pattern in program.get("sources", []):
            if not (matches := _expand(pattern, settings)):
                message = f"`{pattern}` in program `{program['name']}` matches no C file"
                raise BadSettingError(("programs", index, "sources"), message)
            sources.update(matches)
        entry = program.get("entry")
        settings.programs.append(Program(program["name"], tuple(sorted(sources)), entry, own))
    return settings


def _listed(database: Path | None, settings: Settings, key: Key) -> list[Path]:
    """The C files of a program's database. Excluded ones are linked too, as in the build."""
    if database is None:
        raise BadSettingError(key, "this program has no `sources`, and no `compile_commands`")
    name = relative_path(database, settings.folder)
    listed = Database(database, settings.folder).c_files()
    sources = [path for path in listed if not _NO_SOURCE.search(path.as_posix())]
    if checkout := git_top_level(settings.folder):
        settings.installed.update(path for path in sources if not path.is_relative_to(checkout))
    for path in sources:
        if not (path.is_file() or settings.has_pattern_for(path)):
            missing = relative_path(path, settings.folder)
            raise BadSettingError(key, f"{name} lists {missing}, which does not exist")
    if not (sources := [path for path in sources if path.is_file()]):
        raise BadSettingError(key, f"this program has no `sources`, and {name} lists no C file")
    return sources


def _anchored_command(command: str, folder: Path) -> str:
    """A name, a path, or a command such as `ccache tools/clang --target=avr`."""
    try:
        is_path = "/" in command and os.path.isfile(folder / command)
        words = [command] if is_path else shlex.split(command)
    except ValueError as error:
        raise BadSettingError(("compiler",), f"{str(error).lower()} in `compiler`") from None
    programs = list(itertools.takewhile(lambda word: not word.startswith("-"), words))
    words[: len(programs)] = [str(folder / word) if "/" in word else word for word in programs]
    return words[0] if len(words) == 1 else shlex.join(words)


def _expand(pattern: str, settings: Settings) -> list[Path]:
    """`exclude` thins a pattern out, but one that names only excluded files clearly means them."""
    is_literal = os.path.isfile(settings.folder / pattern)
    names = (
        [pattern] if is_literal else glob.glob(pattern, root_dir=settings.folder, recursive=True)
    )
    paths = [Path(os.path.abspath(settings.folder / name)) for name in names]
    suffixes = (DOS_SUFFIX,) if pattern.endswith(DOS_SUFFIX) else C_SUFFIXES
    sources = [path for path in paths if path.suffix in suffixes and not path.is_dir()]
    return [path for path in sources if not settings.excludes(path)] or sources
