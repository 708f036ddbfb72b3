"""Cuts a command line into words, as the system that it was written on does."""

import re
import shlex
from typing import Final

DRIVE: Final = re.compile(r"[A-Za-z]:[\\/]")
_WINDOWS_PROGRAM: Final = re.compile(r'(?i)\s*("?[a-z]:[\\/]|("[^"]*|\S*)\.exe\b)')
# Outside quotes, a POSIX shell has no use for a backslash before a letter, a digit or a dot.
_QUOTED_OR_ESCAPED: Final = re.compile(r"""'[^']*'|"(?:[^"\\]|\\.)*"|\\([\w.])|\\.""", re.DOTALL)
_WINDOWS_PART: Final = re.compile(r'(\\*)"|\\+|\s+|[^\\"\s]+')


def split_words(text: str, from_windows: bool = False) -> list[str]:
    """Raises ValueError for a quotation that is not closed."""
    if from_windows or _WINDOWS_PROGRAM.match(text) or any(_QUOTED_OR_ESCAPED.findall(text)):
        return _windows_words(text)
    return shlex.split(text)


def _windows_words(text: str) -> list[str]:
    """A backslash is an ordinary character, except in a run that ends at a quotation mark."""
    words: list[str] = []
    is_quoted = in_word = False
    for part in _WINDOWS_PART.finditer(text):
        piece, backslashes = part[0], part[1]
        if piece.isspace() and not is_quoted:
            in_word = False
            continue
        if backslashes is not None:
            pairs, escapes = divmod(len(backslashes), 2)
            piece = "\\" * pairs + '"' * escapes
            is_quoted ^= not escapes
        if not in_word:
            words.append("")
        in_word = True
        words[-1] += piece
    if is_quoted:
        raise ValueError("No closing quotation")
    return words
