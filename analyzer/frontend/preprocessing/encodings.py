"""Reads source files as editors save them."""

import codecs
import re
from typing import Final, NamedTuple

from pytest_absint.common.encodings import legacy_text

_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_END_OF_FILE: Final = b"\x1a"  # old DOS editors add it
# In Shift-JIS, GBK and Big5 a character's second byte can be a backslash. At the end of a line
# comment, a compiler would take it to continue the comment over the next line.
_FALSE_SPLICE: Final = re.compile(
    rb"(?<![^\r\n])((?>[^\r\n]*?//)[^\r\n]*[\x81-\xfe]\\)(?=[ \t]*[\r\n])"
)
_LITERAL: Final = r"""(?m)^#.*|(u8|[uUL])?("(?:[^"\\\n]+|\\.)*+"|'(?:[^'\\\n]+|\\.)*+')"""


class Decoded(NamedTuple):
    text: str  # as an editor shows it, with plain newlines
    data: bytes  # as a compiler needs it
    repaired: bool  # whether `data` differs from the file


def decode(saved: bytes, charset: str | None) -> Decoded:
    """`charset` is that of -finput-charset. Raises UnicodeError."""
    if saved.startswith(codecs.BOM_UTF8):
        charset = None
    elif wide := _wide_encoding(saved):
        charset = wide
    data = saved.decode(charset).encode() if charset else saved
    data = data.rstrip(_END_OF_FILE)
    content = data.removeprefix(codecs.BOM_UTF8)
    try:
        text = content.decode()
    except UnicodeDecodeError:
        text = legacy_text(content)
        data = _FALSE_SPLICE.sub(rb"\1.", data)
    return Decoded(plain_newlines(text), data, data != saved)


def plain_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def compiler_text(decoded: Decoded) -> str:
    """The text with the very bytes of its literals."""
    content = decoded.data.removeprefix(codecs.BOM_UTF8)
    return plain_newlines(content.decode("utf-8", "surrogateescape"))


def in_execution_charset(text: str, charset: str | None) -> str:
    """Applies -fexec-charset, which decides the bytes and so the sizes of string literals."""
    if charset is None or text.isascii():
        return text

    def converted(character: str) -> str:
        if character.isascii() or 0xDC80 <= ord(character) <= 0xDCFF:
            return character
        data = character.encode(charset, "replace")
        return data.decode("ascii", "surrogateescape").replace("\\", "\\\\")

    def literal(match: re.Match[str]) -> str:
        return match[0] if match[1] or not match[2] else "".join(map(converted, match[2]))

    return re.sub(_LITERAL, literal, text)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the zero bytes of the ASCII that C starts with.
    if len(data) % 2 == 0 and data[:4].count(0) == 2:
        return {(0, 2): "utf-16-le", (2, 0): "utf-16-be"}.get(
            (data[0:4:2].count(0), data[1:4:2].count(0))
        )
    return None
