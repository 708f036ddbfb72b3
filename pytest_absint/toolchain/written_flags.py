"""Flags that a person wrote. No compiler has checked them, and a slip would drop one in silence."""

import re
from collections.abc import Iterable, Iterator
from typing import Final

from pytest_absint.toolchain.flags import VALUE_OPTIONS
from pytest_absint.toolchain.words import split_words

_DASHES: Final = "\u2010\u2011\u2012\u2013\u2014\u2015\u2212\ufe63\uff0d"
_DASH: Final = re.compile(f"[{_DASHES}]")
_FREE_TEXT: Final = re.compile(r"@|-[DIBLTo]|-i|--(sysroot|include|define|config)|--?specs")
_FLAG: Final = re.compile(rf"[-{_DASHES}]([DUIOWBLfm][\w./=\\]|[DUI]$|[-a-z]{{3}}|[gcw]\d?$)")
_INPUT_FILE: Final = re.compile(r"[^=]*\.(c|o|a|s|S|so|ld)")


def as_meant(written: Iterable[str]) -> list[str]:
    """One flag or value to a word. Raises ValueError, with the cause, for what is neither."""
    flags: list[str] = []
    for text in written:
        for word in [text] if _awaits_value(flags) else _words(text):
            if not _awaits_value(flags):
                _check(word, flags[-1] if flags else "")
            flags.append(word)
    return flags


def _awaits_value(flags: list[str]) -> bool:
    return bool(flags) and flags[-1] in VALUE_OPTIONS


def _words(text: str) -> Iterator[str]:
    """A macro's value or a path may have spaces, so only another flag ends one."""
    first, *rest = text.split() or [""]
    has_text = bool(_FREE_TEXT.match(first))
    if any(map(_FLAG.match, rest)) or (rest and not has_text):
        try:
            words = split_words(text.replace("\xa0", " "))
        except ValueError as error:
            raise ValueError(f"{str(error).lower()} in `{text}`") from None
        is_one_quoted_value = len(words) == 1 and has_text
        yield from [text.strip()] if is_one_quoted_value else words
    elif rest and first in VALUE_OPTIONS:
        yield from text.strip().split(maxsplit=1)
    else:
        yield text.strip()


def _check(word: str, previous: str) -> None:
    if _DASH.search(word) and not _FREE_TEXT.match(word):
        plain = _DASH.sub("-", word)
        raise ValueError(f"`{word}` has a typographic dash; type it with hyphens, as in `{plain}`")
    # Other compilers have long options with values, such as `--cpu Cortex-M4`.
    may_be_value = previous.startswith("--") and "=" not in previous
    if not (word.startswith(("-", "@")) or may_be_value or _INPUT_FILE.fullmatch(word)):
        bare = word.removeprefix("/")
        hint = f"; did you mean `-{bare}`?" if _FLAG.match(f"-{bare}") else ""
        raise ValueError(f"`{word}` is not a flag, as it does not start with `-`{hint}")
