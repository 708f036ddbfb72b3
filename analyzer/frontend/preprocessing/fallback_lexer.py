"""Tokens for pcpp. Its own lexer cuts numbers such as `1.f` and `0b1` in two."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any, Final, final

from analyzer.errors import AnalysisError
from analyzer.frontend.lexical.tokens import TOKEN_PATTERN
from analyzer.frontend.lexical.written import SPLICE

_ELEMENT: Final = re.compile(
    r"(?P<gap>(?:[ \t\f\v\0]+|//.*|/\*(?s:.*?)\*/)+)|(?P<open>/\*)|\n|##"
    rf"|{TOKEN_PATTERN}",
    re.ASCII,
)
SPACE: Final = "CPP_WS"
NAME: Final = "CPP_ID"
STRING: Final = "CPP_STRING"


@final
class Token:
    def __init__(self, type: str, value: str, lineno: int = 1, source: str = "") -> None:
        self.type: str | None = type
        self.value = value
        self.lineno = lineno
        self.lexpos = 0
        self.source = source
        self.expanded_from: list[str] = []

    def __copy__(self) -> "Token":
        copy = Token(NAME, self.value, self.lineno, self.source)
        copy.type = self.type
        copy.expanded_from = self.expanded_from.copy()
        return copy


@final
class Lexer:
    """`input`, `token` and `clone` are what pcpp calls."""

    def __init__(self, original: Any) -> None:
        self._original = original
        self._types: dict[str, str] = {"\n": SPACE}
        self._pending: Iterator[Token] = iter(())

    def clone(self) -> "Lexer":
        return self

    def input(self, text: str) -> None:
        self._pending = self.tokens(text, "") if text else iter([Token("placemarker", "")])

    def token(self) -> Token | None:
        return next(self._pending, None)

    def tokens(self, text: str, source: str) -> Iterator[Token]:
        parts = SPLICE.split(text)
        text = "".join(parts)
        breaks = [match.end() for match in re.finditer("\n", text)]
        offset = 0
        for part in parts[:-1]:
            offset += len(part)
            breaks.append(offset)
        breaks.sort()
        for match in _ELEMENT.finditer(text):
            line = bisect_right(breaks, match.start()) + 1
            if match["open"]:
                raise AnalysisError("unterminated comment", source, line)
            if match["gap"]:
                yield Token(SPACE, " ", line, source)
            else:
                yield Token(self._type(match[0]), match[0], line, source)

    def _type(self, text: str) -> str:
        if text not in self._types:
            if text[0].isdigit() or (text[1:2].isdigit() and text[0] == "."):
                self._types[text] = "CPP_INTEGER"
            elif text[-1] in "\"'":
                self._types[text] = STRING if text[-1] == '"' else "CPP_CHAR"
            elif text.replace("$", "_").isidentifier():
                self._types[text] = NAME
            else:
                self._original.input(text)
                self._types[text] = self._original.token().type
        return self._types[text]
