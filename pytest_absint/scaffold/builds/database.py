"""A build from `compile_commands.json`, which does not say what is linked with what."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Final

from pytest_absint.errors import InputError
from pytest_absint.gate.source import Source
from pytest_absint.reports import sources
from pytest_absint.scaffold.builds.model import Build, Compilation, Image, NoBuildError
from pytest_absint.toolchain.database import Database

_CMAKE_OBJECT: Final = re.compile(r"CMakeFiles[/\\]([^/\\]+)\.dir[/\\]")


def read_database(path: Path, root: Path) -> Build:
    """An image for each `main`, with all that belongs to no other."""
    compilations = compilations_in(path, root)
    starts = [each for each in compilations if defines_main(each.source)]
    owned = {cmake_target(each) for each in starts}
    images = []
    for start in starts:
        target = cmake_target(start)
        own = [each for each in compilations if target and cmake_target(each) == target] or [start]
        others = [
            replace(each, linkage="unknown")
            for each in compilations
            if each not in starts and (cmake_target(each) not in owned or not cmake_target(each))
        ]
        # Of a file that is compiled several times, the first will be linked.
        flags = set(start.command.flags)
        others.sort(key=lambda each: len(flags.symmetric_difference(each.command.flags)))
        name = target or (start.source.stem if starts[1:] else root.name)
        images.append(Image(name.removesuffix(".elf"), own + others))
    if not starts:  # it may be in C++, or in a library
        unknown = [replace(each, linkage="unknown") for each in compilations]
        images.append(Image(root.name, unknown))
    return Build(images, compilations, database=path)


def compilations_in(path: Path, root: Path) -> list[Compilation]:
    try:
        entries = Database(path, root).all_commands()
    except InputError as error:
        raise NoBuildError(str(error)) from None
    if not any(source.suffix == ".c" and source.is_file() for source, _ in entries):
        raise NoBuildError("it compiles no C file that is here")
    return [Compilation(source, command) for source, command in entries]


def cmake_target(compilation: Compilation) -> str | None:
    found = map(_CMAKE_OBJECT.search, compilation.command.flags)
    return next((match[1] for match in found if match), None)


def defines_main(source: Path) -> bool:
    text = sources.read(source) if source.suffix == ".c" else ""
    return bool(re.search(r"\bmain\s*\(", text)) and Source(text).defines("main")
