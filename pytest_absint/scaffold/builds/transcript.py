"""Reads the shell commands that a dry run of Make prints."""

import contextlib
import os
import re
import shlex
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Final

from pytest_absint.errors import InputError
from pytest_absint.scaffold.builds.model import SOURCE_SUFFIXES, Compilation, Image, linker_scripts
from pytest_absint.toolchain.compilers import split_command
from pytest_absint.toolchain.database import Command
from pytest_absint.toolchain.flags import VALUE_OPTIONS, expand_response_files

_FOLDER: Final = re.compile(r"\S*make\S*: (Entering|Leaving) directory [`'](.*)'")
_SUBSTITUTION: Final = re.compile(r"`[^`]*`|\$\([^()]*\)")
# A word, with its quotes, or else an operator.
_TOKEN: Final = re.compile(
    r"""(?P<operator>\d*[<>]+&?|[;&|()]+)|(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s;&|()<>])+"""
)
_KEYWORDS: Final = ("if", "then", "else", "do", "exec", "time", "{", "!")
_DRIVER: Final = re.compile(
    r"(.*-)?(\w*cc|\w*clang(\+\+)?|[gc]\+\+|icc\w+|as|ld(\.\w+)?)(-[\d.]+)?"
)
_ARCHIVER: Final = re.compile(r"(.*-)?ar(-[\d.]+)?")
_NO_CODE: Final = frozenset(("-E", "-M", "-MM", "-S", "-fsyntax-only"))
_OBJECT_SUFFIXES: Final = (".o", ".obj", ".rel")


class Transcript:
    def __init__(self, text: str, folder: Path) -> None:
        self.images: list[Image] = []
        self.compilations: list[Compilation] = []
        self.has_gaps = False  # it links or archives objects that it does not compile
        self.outputs: list[tuple[Path, str]] = []  # all words that may name what a step writes
        self._contents: dict[Path, list[Compilation]] = {}  # of each object and archive
        for directory, words in _commands(text, folder):
            program, arguments = split_command(words)
            name = os.path.basename(program).removesuffix(".exe")
            if _ARCHIVER.fullmatch(name):
                self._archive(arguments, directory)
            elif _DRIVER.fullmatch(name) and program in words and _NO_CODE.isdisjoint(arguments):
                with contextlib.suppress(InputError):  # the build itself may write the file
                    arguments = expand_response_files(arguments, directory)
                self._drive(program, arguments, directory)
            else:
                self.outputs += [(directory, word) for word in arguments]

    def _archive(self, arguments: list[str], directory: Path) -> None:
        paths = [_path(directory, word) for word in arguments]
        if archive := next((path for path in paths if path.suffix == ".a"), None):
            members = self._compiled_into([path for path in paths if path != archive])
            contents = self._contents.setdefault(archive, [])
            contents += [replace(member, linkage="member") for member in members]

    def _drive(self, program: str, arguments: list[str], directory: Path) -> None:
        inputs, flags, libraries, output = [], [], [], None
        words = iter(arguments)
        for word in words:
            value = next(words, "") if word in VALUE_OPTIONS else None
            if word.startswith("-o"):
                output = _path(directory, value or word[2:])
            elif word.startswith("-l"):
                name = value or word[2:]
                libraries.append(name[1:] if name.startswith(":") else f"lib{name}.a")
            elif word.startswith("-"):
                flags += [word] if value is None else [word, value]
            else:
                inputs.append(_path(directory, word))
        command = Command(program, tuple(flags), directory)
        compiled = [Compilation(path, command) for path in inputs if path.suffix in SOURCE_SUFFIXES]
        self.compilations += compiled
        if "-c" in flags or (output and output.suffix in _OBJECT_SUFFIXES and compiled):
            for each in compiled:
                self._contents[output or directory / f"{each.source.stem}.o"] = [each]
            return
        inputs += [path for name in libraries for path in self._contents if path.name == name]
        linked = compiled + self._compiled_into(inputs)
        if "-r" in flags and output:
            self._contents[output] = linked
        elif linked and "-shared" not in flags:
            scripts = linker_scripts(arguments, directory)
            self.images.append(Image(output.stem if output else "a", linked, scripts))

    def _compiled_into(self, paths: list[Path]) -> list[Compilation]:
        files = [path for path in paths if path.suffix in (*_OBJECT_SUFFIXES, ".a")]
        self.has_gaps |= any(path not in self._contents for path in files)
        return [each for path in files for each in self._contents.get(path, [])]


def _path(directory: Path, word: str) -> Path:
    return Path(os.path.realpath(directory / word))


def _commands(text: str, folder: Path) -> Iterator[tuple[Path, list[str]]]:
    """Each simple command, with the folder that it runs in."""
    folders = [folder]
    for line in text.replace("\0", "").replace("\\\n", " ").splitlines():
        if change := _FOLDER.fullmatch(line):
            entered = change[1] == "Entering"
            folders = [*folders, folder / change[2]] if entered else folders[:-1] or folders
            continue
        directory = folders[-1]
        # What the shell would substitute is not known. It is most often a version or a date.
        for words in _simple_commands(_SUBSTITUTION.sub("0", line)):
            if words[0] == "cd" and words[1:]:
                directory = _path(directory, words[1])
            else:
                yield directory, words


def _simple_commands(line: str) -> Iterator[list[str]]:
    words: list[str] = []
    for token in _TOKEN.finditer(line + " ;"):
        operator = token["operator"]
        if operator is None and token[0].startswith("#"):
            break
        if operator is None and (words or token[0] not in _KEYWORDS):
            with contextlib.suppress(ValueError):  # a quotation that goes on in the next line
                words += shlex.split(token[0])
        elif operator and words and not re.search("[<>]", operator):
            yield words
            words = []
    if words:
        yield words
