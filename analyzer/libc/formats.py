"""The format strings of `printf` and `scanf`."""

import re
from typing import Final, final

from analyzer.ir.program import DataModel
from analyzer.ir.types import IntType

FLOAT_LETTERS: Final = "fFeEgGaA"
_OUTPUT: Final = re.compile(
    rb"%(?P<flags>[-+ #0]*)(?P<width>\*|\d{0,9})(?:\.(?P<precision>\*|\d{0,9}))?"
    rb"(?P<length>hh|ll|[hljztLq]?)(?P<letter>[diouxXbfFeEgGaAcspn%])"
)
_INPUT: Final = re.compile(
    rb"%(?P<flags>\*?)(?P<width>\d{0,9})(?P<precision>)(?P<length>hh|ll|[hljztLq]?)"
    rb"(?P<letter>[diouxXfFeEgGaAcspn%]|\[(?:\^.|[^^])[^\]]*\])",
    re.DOTALL,
)


@final
class Conversion:
    """`width` and `precision` are as written: digits, `*`, or empty. `before` is the plain text
    that precedes it."""

    def __init__(self, before: bytes, match: re.Match[bytes]) -> None:
        self._match = match
        self.before = before
        self.spelling = match[0].decode("ascii", "replace")
        self.flags = match["flags"].decode()
        self.width = match["width"].decode()
        precision: bytes | None = match["precision"]
        self.precision = "" if precision is None else precision.decode() or "0"
        self.length = match["length"].decode()
        self.letter = chr(match["letter"][0])
        # In a library that lacks it:
        self.echo = b""  # is printed in its place
        self.skips_argument = False  # though there is an `echo`
        self.printed_size = 0  # of the part of an integer that is printed

    def copy(self) -> "Conversion":
        """As it is written."""
        return Conversion(self.before, self._match)

    def integer_type(self, model: DataModel) -> IntType:
        sizes = {"hh": 1, "h": 2, "": model.int_.size, "l": max(model.pointer_size, 4)}
        size = model.size_t.size if self.length in ("z", "t") else sizes.get(self.length, 8)
        return IntType("integer", size, 1, size * 8, self.letter in "din")


@final
class FormatString:
    def __init__(self, conversions: list[Conversion], rest: bytes) -> None:
        self.conversions = conversions
        self.rest = rest
        self.fails = False  # the call returns -1 at the end of this
        self.remark = ""  # why it is not read as it is written, to end a message with


def parse_format(text: bytes, reading: bool) -> FormatString | None:
    """None if it has anything but the conversions of ISO C."""
    conversions = []
    position = 0
    while (start := text.find(b"%", position)) >= 0:
        match = (_INPUT if reading else _OUTPUT).match(text, start)
        if match is None or (match["letter"] == b"%" and match[0] != b"%%"):
            return None
        conversions.append(Conversion(text[position:start], match))
        position = match.end()
    return FormatString(conversions, text[position:])
