"""The files of one unit: their names in results, and their text."""

import os
from typing import Final, final

from analyzer.errors import AnalysisError
from analyzer.frontend.preprocessing.encodings import Decoded, decode
from analyzer.frontend.preprocessing.markers import Piece
from analyzer.limits import MAX_SOURCE_BYTES

TOO_LARGE: Final = f"is larger than the limit of {MAX_SOURCE_BYTES // 2**20} MB"

_BUNDLE: Final = os.path.join(
    os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "include"
)
OVERRIDES: Final = os.path.join(_BUNDLE, "overrides")
LIBC: Final = os.path.join(_BUNDLE, "libc")
PROBE: Final = os.path.join(_BUNDLE, "probe.h")
NEWLIB_PROBE: Final = os.path.join(_BUNDLE, "newlib_probe.h")
PROBE_NAMES: Final = ("<absint>/probe.h", "<absint>/newlib_probe.h")


@final
class Files:
    def __init__(self, root: str, charset: str | None) -> None:
        self.root = os.path.realpath(root)
        self.system: set[str] = set()
        self._roots = (os.path.join(self.root, ""), os.path.join(os.path.abspath(root), ""))
        self._charset = charset
        self._names: dict[str, str] = {}
        self._decoded: dict[str, Decoded] = {}

    def portable(self, path: str) -> str:
        """Relative to the root if the two are likely to move together, and otherwise absolute."""
        path = self._absolute(path)
        inside = self._inside(path)
        if inside is not None:
            return inside
        is_near = os.path.commonpath([path, self.root]) != os.sep
        return os.path.relpath(path, self.root) if is_near else path

    def name(self, spelling: str, is_system: bool = False) -> str:
        """The name in results of a file that a compiler, run in the root, calls `spelling`."""
        if spelling not in self._names:
            path = self._absolute(spelling)
            if spelling.startswith("<"):
                name, is_system = spelling, True
            elif path.startswith(_BUNDLE + os.sep):
                name, is_system = "<absint>" + path.removeprefix(_BUNDLE), True
            elif is_system and self._inside(path) is None:
                name = path
            else:
                name, is_system = self.portable(path), False
            self._names[spelling] = name
            if is_system:
                self.system.add(name)
        return self._names[spelling]

    def renamed(self, pieces: list[Piece]) -> list[Piece]:
        return [
            Piece(self.name(file, is_system), line, text) for file, line, text, is_system in pieces
        ]

    def path(self, name: str) -> str:
        return os.path.join(self.root, name)

    def exists(self, name: str) -> bool:
        return os.path.isfile(self.path(name))

    def require(self, name: str) -> None:
        if not self.exists(name):
            raise AnalysisError("no such file", name)
        self.decoded(name)

    def text(self, name: str) -> str:
        return self.decoded(name).text

    def decoded(self, name: str) -> Decoded:
        if name not in self._decoded:
            self._decoded[name] = self._read(name)
        return self._decoded[name]

    def _read(self, name: str) -> Decoded:
        try:
            if os.path.getsize(self.path(name)) > MAX_SOURCE_BYTES:
                raise AnalysisError(f"the file {TOO_LARGE}", name)
            with open(self.path(name), "rb") as file:
                saved = file.read()
        except OSError as error:
            raise AnalysisError(f"cannot read the file: {error.strerror}", name) from None
        try:
            return decode(saved, self._charset)
        except UnicodeDecodeError as error:
            line = saved[: error.start].decode(error.encoding, "replace").count("\n") + 1
            message = f"the file is not valid {self._charset or error.encoding}: {error.reason}"
            raise AnalysisError(message, name, line) from None

    def _absolute(self, path: str) -> str:
        full = os.path.join(self.root, path)
        plain = os.path.normpath(full)
        if "/.." in full and "\0" not in full:
            # After a symbolic link, `..` does not undo the step before it.
            real = os.path.realpath(full)
            return plain if os.path.realpath(plain) == real else real
        return plain

    def _inside(self, path: str) -> str | None:
        for root in self._roots:
            if (path + os.sep).startswith(root):
                return path[len(root) :] or "."
        return None
