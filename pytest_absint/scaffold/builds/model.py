"""A build, whichever tool describes it."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Final, Literal

from pytest_absint.toolchain.database import Command

ASSEMBLY_SUFFIXES: Final = (".s", ".S", ".sx", ".asm")
CXX_SUFFIXES: Final = (".cpp", ".cc", ".cxx", ".ino")
SOURCE_SUFFIXES: Final = (".c", *ASSEMBLY_SUFFIXES, *CXX_SUFFIXES)

_SCRIPT_OPTION: Final = re.compile(
    r"-T(?!(?:text|data|bss|\w+-segment)(?:=|$))(.*)|--?script=?(.*)"
)


class NoBuildError(Exception):
    """This way to learn the build has failed. The message says why."""


@dataclass(frozen=True)
class Compilation:
    source: Path
    command: Command
    # An object on the linker's command line, a member of an archive, or not known to be either.
    linkage: Literal["object", "member", "unknown"] = "object"


@dataclass
class Image:
    """An executable. Without a name, it is just the files of a build that links none."""

    name: str
    compilations: list[Compilation]
    linker_scripts: list[Path] = field(default_factory=list)

    def sources(self, *suffixes: str) -> list[Path]:
        return [each.source for each in self.compilations if each.source.suffix in suffixes]


@dataclass
class Build:
    images: list[Image]
    compilations: list[Compilation]  # in an image or not
    database: Path | None = None  # if that is where it comes from
    # Runs the steps that write the named files for an image, if the build has any.
    generate: Callable[[Image, list[str]], None] | None = None
    install: str = ""  # a shell command that fetches what it needs outside the checkout


def linker_scripts(words: Sequence[str], directory: Path) -> list[Path]:
    """Those that a link command names."""
    plain = list(_for_the_linker(words))
    following = [*plain[1:], ""]
    folders = [w[2:] or after for w, after in zip(plain, following, strict=False) if w[:2] == "-L"]
    scripts = []
    for word, after in zip(plain, following, strict=False):
        if option := _SCRIPT_OPTION.fullmatch(word):
            name = option[1] or option[2] or after
            paths = [directory / folder / name for folder in ["", *folders]]
            scripts.append(Path(os.path.realpath(next(filter(os.path.isfile, paths), paths[0]))))
    return scripts


def _for_the_linker(words: Sequence[str]) -> Iterator[str]:
    for word in words:
        if word.startswith("-Wl,"):
            yield from word.split(",")[1:]
        elif word != "-Xlinker":
            yield word
