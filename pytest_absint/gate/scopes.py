"""The block, function or macro that a comment is about."""

import re
from bisect import bisect_left, bisect_right
from typing import Final

from pytest_absint.gate.source import Source

_DEFINE: Final = re.compile(r"\s*#\s*define\s+(\w+)")
_USE: Final = re.compile(r"(\w+)\s*(\(.*\))?", re.DOTALL)
_LITERAL: Final = re.compile(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""")


def block_at(source: Source, line: int) -> range | None:
    """The lines of the block that the comment's line or the next statement opens, with its head.

    Failing that, those of the block around the comment.
    """
    tokens, lines = source.tokens, source.token_lines
    first, after = bisect_left(lines, line), bisect_right(lines, line)
    brace = _opened_from(source, first, after)
    if brace is None:
        depth = 0
        for index in range(first - 1, -1, -1):
            depth += (tokens[index] == "}") - (tokens[index] == "{")
            if depth < 0:
                return _lines(source, index, source.closing(index))
        return None
    return _lines(source, first, source.closing(brace))


def function_at(source: Source, line: int) -> range | None:
    """The lines of the function that the comment is in, or whose definition comes next."""
    lines = source.token_lines
    first, after = bisect_left(lines, line), bisect_right(lines, line)
    body = next((body for body in source.function_bodies if body.stop >= first), None)
    if body is None or (body.start >= after and _opened_from(source, first, after) != body.start):
        return None
    return _lines(source, body.start, body.stop)


def _opened_from(source: Source, index: int, after: int) -> int | None:
    """The first `{` before `after`, or else in the statement that runs on from there."""
    tokens, first = source.tokens, index
    while index < len(tokens):
        if tokens[index] == "{":
            return index
        if tokens[index] in (";", "}") and (index >= after - 1 or first == after):
            return None
        index = (source.closing(index) if tokens[index] == "(" else index) + 1
    return None


def _lines(source: Source, first: int, last: int) -> range:
    lines = source.token_lines
    return range(lines[first], lines[min(last, len(lines) - 1)] + 1)


def macro_defined_on(source: Source, line: int) -> str | None:
    """On that line, or on those that it continues."""
    while line > 1 and source.lines[line - 2].endswith("\\"):
        line -= 1
    match = _DEFINE.match(source.lines[line - 1])
    return match[1] if match else None


def macro_used(expression: str) -> str | None:
    """An alarm within a macro's body has the whole of the macro's use as its expression."""
    match = _USE.fullmatch(_LITERAL.sub("0", expression))
    depth = 0
    for character in (match[2] or "")[:-1] if match else "":
        depth += (character == "(") - (character == ")")
        if not depth:  # as in `F(a) + G(b)`
            return None
    return match[1] if match else None
