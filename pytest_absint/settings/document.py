"""A TOML file that can say on which line a setting stands."""

import bisect
import re
import tomllib
from pathlib import Path
from typing import Any, Final

from pytest_absint.errors import InputError
from pytest_absint.files import read_text
from pytest_absint.settings.values import Key

# A table's header or a key, or now and then a line that only looks like one.
_STATEMENT: Final = re.compile(r"""\s*(\[|(?:"(?:[^"\\]|\\.)*"|'[^']*'|[\w.\s-])++=)""")
_MISTAKEN_TABLES: Final = (
    ("tool", "pytest-absint"),
    ("tool", "pytest_absint"),
    ("tool", "pytest", "absint"),
)


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines = read_text(path).split("\n")
        whole = self._parse()
        tools = whole.get("tool")
        is_shared = isinstance(tools, dict) and "absint" in tools
        for key in () if is_shared else _MISTAKEN_TABLES:
            if isinstance(_lookup(whole, key), dict):
                hint = f"unknown table [{'.'.join(key)}] (did you mean [tool.absint]?)"
                raise InputError(hint, path, self._line_of(key))
        if is_shared and path.name == "absint.toml" and len(whole) > 1:
            raise InputError("mixes [tool.absint] with top-level settings; use one form", path)
        self._prefix: Key = ("tool", "absint") if is_shared or path.name == "pyproject.toml" else ()
        self.table: Any = _lookup(whole, self._prefix)  # None if there is no [tool.absint]

    def error(self, key: Key, message: str) -> InputError:
        return InputError(message, self.path, self.line_of(key))

    def line_of(self, key: Key) -> int:
        return self._line_of((*self._prefix, *key))

    def _parse(self) -> dict[str, Any]:
        try:
            return tomllib.loads("\n".join(self._lines))
        except RecursionError:
            raise InputError("is nested too deeply", self.path) from None
        except ValueError as error:
            place = re.search(r"\(at line (\d+)", str(error))
            line = int(place[1]) if place else len("\n".join(self._lines).rstrip().split("\n"))
            cause = re.sub(r" \(at line \d+, (column \d+)\)$", r" (\1)", str(error))
            raise InputError(f"invalid TOML: {cause}", self.path, line) from None

    def _line_of(self, key: Key) -> int:
        """tomllib keeps no positions, so find the first statement after which `key` exists."""
        starts = [index for index, line in enumerate(self._lines) if _STATEMENT.match(line)]

        def exists_after(statement: int) -> bool:
            for end in starts[statement + 1 :]:
                try:
                    return _lookup(tomllib.loads("\n".join(self._lines[:end])), key) is not None
                except tomllib.TOMLDecodeError:
                    continue  # the cut is inside a statement of several lines
            return True

        first = bisect.bisect_left(range(len(starts)), True, key=exists_after)
        return starts[first] + 1 if starts else 0


def _lookup(value: Any, key: Key) -> Any:
    try:
        for part in key:
            value = value[part]
    except (KeyError, IndexError, TypeError):
        return None
    return value
