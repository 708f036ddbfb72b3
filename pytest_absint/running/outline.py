"""What the project's files seem to define and to mention, read without a preprocessor.

It chooses where to look, and stands in for the files that a run does not analyze. No proof rests on
it: a function that it misjudges is named as not analyzed.
"""

import functools
import re
from pathlib import Path
from typing import Final

from pytest_absint.gate.project import Project as Files
from pytest_absint.reports import sources
from pytest_absint.settings.project import Project

_NOT_CODE: Final = re.compile(
    r"/\*.*?(?:\*/|\Z)|//[^\n]*|\"(?:[^\"\\\n]|\\.)*\"|'(?:[^'\\\n]|\\.)*'", re.DOTALL
)
_DIRECTIVE: Final = re.compile(r"^[ \t]*#(?:.*\\\n)*.*", re.MULTILINE)
_WORD: Final = re.compile(r"[A-Za-z_]\w*|##")
# A name, parentheses up to three deep, and a brace.
_DEFINITION: Final = re.compile(
    r"\b(\w++)\s*+\((?:[^(){};]++|\((?:[^(){};]++|\([^(){};]*+\))*+\))*+\)\s*+\{"
)
_BODY: Final = re.compile(r"\)\s*(\{|/[*/].*\s*\{)")
# Any write to a field, but for one of zero.
_FIELD_WRITE: Final = re.compile(
    r"(?:\.|->)\s*(\w+)\s*(?:=(?!=|\s*0[uU]?\s*[;,}])|[-+*/%&|^]=|<<=|>>=|\+\+|--)"
    r"|(?:\+\+|--)\s*(?:\w+(?:\[[^]]*\])?(?:\.|->))+(\w+)"
)
_STATEMENTS: Final = frozenset(("if", "for", "while", "switch"))


class Outline:
    """Paths start at the project's root."""

    def __init__(self, project: Project) -> None:
        self.files = Files(project.root, project.excludes_name)
        self._root: Path = project.root
        self._code = functools.cache(self._read)
        self.words = functools.cache(self._words)
        self.functions = functools.cache(self._functions)

    @functools.cached_property
    def headers(self) -> list[str]:
        """The project's own."""
        return sorted(set(self.files.files).difference(self.files.units))

    def _read(self, path: str) -> str:
        return _NOT_CODE.sub(" ", sources.read(self._root / path))

    def _words(self, path: str) -> frozenset[str]:
        return frozenset(_WORD.findall(self._code(path)))

    def written_fields(self, path: str) -> set[str]:
        return {after or before for after, before in _FIELD_WRITE.findall(self._code(path))}

    def _functions(self, path: str) -> frozenset[str]:
        if not _BODY.search(sources.read(self._root / path)):  # a chip's header is huge
            return frozenset()
        code = _DIRECTIVE.sub("", self._code(path))
        return frozenset(_DEFINITION.findall(code)) - _STATEMENTS
