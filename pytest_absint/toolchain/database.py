"""Reads `compile_commands.json`, in its `command` and its `arguments` form."""

import json
import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Final

from pytest_absint.errors import InputError
from pytest_absint.files import in_system_spelling, read_text
from pytest_absint.toolchain.compilers import split_command
from pytest_absint.toolchain.flags import expand_response_files, with_values, without_outputs
from pytest_absint.toolchain.relocation import former_place, relocated
from pytest_absint.toolchain.words import DRIVE, split_words

_RAW_BYTE: Final = re.compile("[\udc80-\udcff]")
_HOME: Final = re.compile(r"(-I|-i[a-z]+)?~(?=/)")
_PRECOMPILED: Final = (".pch", ".gch")


@dataclass(frozen=True)
class Command:
    compiler: str
    flags: tuple[str, ...]
    directory: Path


class Database:
    def __init__(self, path: Path, project: Path) -> None:
        self._project = project
        self.path = path / "compile_commands.json" if os.path.isdir(path) else path
        self._text = read_text(self.path)
        self._entries = self._parse()
        self.former_place: str | None = None  # of the project, if the database is from elsewhere
        self._inputs_of: dict[int, set[str]] = {}
        self._indices_by_name: dict[str, list[int]] = {}
        for index, entry in enumerate(self._entries):
            if problem := _problem(entry) or self._encoding_problem(entry):
                raise self._error(index, problem)
            name = _composed(os.path.basename(_slashes(entry["file"])))
            self._indices_by_name.setdefault(name, []).append(index)
        files = [_spelt_path(entry) for entry in self._entries]
        self.former_place = former_place(files, project)

    def commands(self, source: Path) -> list[Command]:
        """The distinct ways in which `source` is compiled."""
        real = _composed(os.path.realpath(source))
        own = [index for index in self._namesakes(source) if self._file(index) == real]
        return self._distinct(own or self._naming(real), real)

    def c_files(self) -> list[Path]:
        """Spelt as the project's own path is, which may lead through a link."""
        real = Path(_composed(os.path.realpath(self._project)))
        return [
            self._project / path.relative_to(real) if path.is_relative_to(real) else path
            for path in map(Path, self._c_files)
        ]

    def all_commands(self) -> list[tuple[Path, Command]]:
        """Each entry's file, of any language, and its command with the names of its outputs."""
        indices = range(len(self._entries))
        return [(Path(self._file(index)), self._command(index)) for index in indices]

    def neighbour(self, source: Path) -> Path | None:
        """The C file with an entry that is nearest in the tree, and then in its name."""
        real = _composed(os.path.realpath(source))
        folder = Path(real).parent.parts

        def distance(file: str) -> tuple[int, int, int]:
            other = Path(file).parent.parts
            return -_shared_start(folder, other), len(other), -_shared_start(real, file)

        nearest = min(self._c_files, key=distance, default=None)
        return None if nearest is None else Path(nearest)

    @cached_property
    def _c_files(self) -> list[str]:
        indices = (i for i, entry in enumerate(self._entries) if entry["file"].endswith(".c"))
        return sorted(set(map(self._file, indices)))

    def _naming(self, source: str) -> list[int]:
        """The entries of other files whose commands compile this one too."""
        name = os.path.basename(source)
        return [
            index
            for index, text in enumerate(self._command_texts)
            if (name in text or "@" in text) and source in self._inputs(index)
        ]

    @cached_property
    def _command_texts(self) -> list[str]:
        return [_composed(" ".join(e.get("arguments") or [e["command"]])) for e in self._entries]

    def _inputs(self, index: int) -> set[str]:
        if index not in self._inputs_of:
            try:
                words = without_outputs(self._command(index).flags)
            except InputError:
                words = []  # which is an error for that entry's own file
            directory = self._directory(self._entries[index])
            names = (word for word in words if word[:1] != "-" and word.lower().endswith(".c"))
            self._inputs_of[index] = {_real_path(directory, name) for name in names}
        return self._inputs_of[index]

    def _distinct(self, indices: list[int], source: str) -> list[Command]:
        found: dict[tuple[object, ...], Command] = {}
        for index in indices:
            command = self._command(index)
            directory = command.directory
            flags = tuple(
                self._header_for(flag, directory)
                for flag in without_outputs(command.flags)
                if flag.startswith("-") or _real_path(directory, flag) != source
            )
            key = (command.compiler, directory, *with_values(flags))
            found.setdefault(key, Command(command.compiler, flags, directory))
        return list(found.values())

    def _command(self, index: int) -> Command:
        entry = self._entries[index]
        directory = self._directory(entry)
        try:
            compiler, arguments = split_command(_words(entry))
            flags = expand_response_files(map(self._here, arguments), directory)
        except InputError as error:
            raise self._error(index, str(error)) from None
        if _HOME.match(compiler):
            compiler = self._here(compiler)
        return Command(compiler, tuple(map(self._here, flags)), Path(os.path.realpath(directory)))

    def _header_for(self, word: str, directory: Path) -> str:
        """Names a precompiled header after its source, which is how the front end finds that."""
        if word.endswith(_PRECOMPILED) and not word.startswith("-"):
            header = self._precompiled.get(_real_path(directory, word))
            return word if header is None else f"{header}.pch"
        return word

    @cached_property
    def _precompiled(self) -> dict[str, str]:
        found = {}
        for index, entry in enumerate(self._entries):
            if entry["file"].endswith(".h"):
                command = self._command(index)
                for option, value in zip(command.flags, command.flags[1:], strict=False):
                    if option == "-o":
                        found[_real_path(command.directory, value)] = self._file(index)
        return found

    def _here(self, word: str) -> str:
        if home := _HOME.match(word):
            return f"{home[1] or ''}{os.path.expanduser('~')}{word[home.end() :]}"
        former = self.former_place
        return word if former is None else relocated(word, former, self._project)

    def _file(self, index: int) -> str:
        entry = self._entries[index]
        return _real_path(self._directory(entry), self._here(entry["file"]))

    def has_lost_namesake(self, source: Path) -> bool:
        """Whether a file of the same name has an entry and does not exist: the sign of a move."""
        return not all(os.path.exists(self._file(index)) for index in self._namesakes(source))

    def _namesakes(self, source: Path) -> list[int]:
        names = {_composed(source.name), _composed(os.path.basename(os.path.realpath(source)))}
        return sorted(index for name in names for index in self._indices_by_name.get(name, []))

    def _directory(self, entry: dict[str, Any]) -> Path:
        return self.path.parent / _slashes(self._here(entry["directory"]))

    def _encoding_problem(self, entry: dict[str, Any]) -> str | None:
        """Bytes that are not UTF-8 are right only if the file's name really has them."""
        if _RAW_BYTE.search(entry["directory"] + entry["file"]) and not os.path.exists(
            self._directory(entry) / _slashes(entry["file"])
        ):
            return "this entry's path is not valid UTF-8; save the database as UTF-8"
        return None

    def _parse(self) -> list[Any]:
        try:
            entries = in_system_spelling(json.loads(self._text))
        except json.JSONDecodeError as error:
            cause = f"invalid JSON: {error.msg} (column {error.colno})"
            if _RAW_BYTE.search(self._text):  # in Shift-JIS, some characters end in a backslash
                cause += "; the file is not valid UTF-8, so save it as that"
            raise InputError(cause, self.path, error.lineno) from None
        except (ValueError, RecursionError):
            raise InputError("holds a number or a nesting too large to read", self.path) from None
        if not isinstance(entries, list):
            raise InputError("a compilation database is a JSON list of entries", self.path, 1)
        return entries

    def _error(self, index: int, message: str) -> InputError:
        separators = re.compile(r"[\s,]*")
        start = end = self._text.index("[") + 1
        for _ in range(index + 1):
            gap = separators.match(self._text, end)
            start = gap.end() if gap else end
            _, end = json.JSONDecoder().raw_decode(self._text, start)
        return InputError(message, self.path, self._text.count("\n", 0, start) + 1)


def _problem(entry: Any) -> str | None:
    if not isinstance(entry, dict):
        return "an entry must be an object with `directory`, `file` and `command` or `arguments`"
    for name in ("directory", "file"):
        if not _is_word(entry.get(name)):
            return f"this entry needs a path as its `{name}`"
    if "arguments" in entry:
        words = entry["arguments"]
        if not (isinstance(words, list) and words and all(map(_is_word, words))):
            return "`arguments` must be a list of strings that starts with the compiler"
    elif not (_is_word(entry.get("command")) and entry["command"].strip()):
        return "this entry needs a `command` string or an `arguments` list"
    return None


def _is_word(value: Any) -> bool:
    """Whether the operating system would take it as a path or an argument."""
    try:
        return isinstance(value, str) and b"\0" not in os.fsencode(value)
    except UnicodeEncodeError:
        return False


def _shared_start(first: Sequence[str], second: Sequence[str]) -> int:
    differences = (at for at, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differences, min(len(first), len(second)))


def _words(entry: dict[str, Any]) -> list[str]:
    try:
        from_windows = bool(DRIVE.match(entry["directory"]))
        return entry.get("arguments") or split_words(entry["command"], from_windows)
    except ValueError as error:
        raise InputError(f"{str(error).lower()} in `command`") from None


def _spelt_path(entry: dict[str, Any]) -> str:
    file = _slashes(entry["file"])
    if _HOME.match(file):  # which is the same on every machine
        return file
    return file if DRIVE.match(file) else os.path.join(_slashes(entry["directory"]), file)


def _real_path(directory: Path, name: str) -> str:
    return _composed(os.path.realpath(directory / _slashes(name)))


def _composed(path: str) -> str:
    """For comparing: macOS may spell an accented letter as two characters."""
    return unicodedata.normalize("NFC", path)


def _slashes(path: str) -> str:
    return path.replace("\\", "/")
