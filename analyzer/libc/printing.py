"""The `printf` family: checks the arguments, and bounds the length of the output."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Final, final

from analyzer.checks.violations import Premise
from analyzer.ir.library import AVR_LIBC, GLIBC
from analyzer.ir.types import IntType
from analyzer.libc.format_dialects import output_readings
from analyzer.libc.formats import FLOAT_LETTERS, Conversion, FormatString, parse_format
from analyzer.libc.library_call import Failed, LibraryCall, Size, Table, exact_size
from analyzer.libc.regions import check_apart, follow, scalar_at
from analyzer.libc.scanning import ANY_BYTE
from analyzer.libc.stream_effects import STANDARD, use_stream
from analyzer.libc.streams import check_stream
from analyzer.libc.strings import write_bounded
from analyzer.libc.texts import (
    NOT_ZERO,
    Text,
    literal_text,
    longest,
    measure,
    unknown_text,
    write_text,
)
from analyzer.libc.variadic import Arguments
from analyzer.memory.locations import Location
from analyzer.memory.raw import unsigned
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.numeric.rounding import INF
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.node import Node
from pytest_absint.common.kinds import UNSET

_DIGITS: Final = {"o": "o", "x": "x", "X": "x", "b": "b"}
_NUMERALS: Final = interval(ord(" "), ord("z"))
_MOST_DIGITS: Final = 4933  # before the point, in a `long double`
_LONGEST_SPECIAL: Final = 4  # -inf, -nan


@final
class _Output:
    """What a call prints, whichever of its possible formats it gets."""

    def __init__(self, call: LibraryCall, index: int) -> None:
        self.call = call
        self.strings: list[tuple[Node, Text]] = []
        self.counts: list[Location] = []  # for `%n`
        self.may_fail = False
        self.apart: list[Text] = []  # the text in each reading of one format, if those differ
        self.text = Text(Size(interval(0, longest(call))), NOT_ZERO)
        literals = measure(call, call.arguments[index]).literals or []
        formats = [parse_format(literal, False) for literal in literals]
        known = [format for format in formats if format is not None]
        if not known or len(known) < len(formats):
            assumption = "a format that is not known fits its arguments, and has no `%n`"
            call.machine.run.assume(UNSET, call.span, Premise(assumption))
            self.text.characters, self.may_fail = ANY_BYTE, True
            return
        readings = [reading for format in known for reading in output_readings(call, format)]
        self.may_fail = any(reading.fails for reading in readings)
        texts = [self._formatted(reading, index + 1) for reading in readings]
        self.text = texts[0]
        self.apart = texts if len(known) == 1 < len(texts) else []
        for text in texts[1:]:
            length = Size(self.text.length.value.join(text.length.value))
            self.text = Text(length, self.text.characters.join(text.characters))

    def _formatted(self, format: FormatString, first: int) -> Text:
        arguments = Arguments(self.call, first, self.call.name.startswith("v"), format.remark)
        text = literal_text(b"")
        for conversion in format.conversions:
            width = self._amount(conversion, conversion.width or "0", arguments).magnitude()
            precision = self._amount(conversion, conversion.precision, arguments)
            if conversion.echo:
                field = _padded(literal_text(conversion.echo[:1]), width)
                field = field.followed_by(literal_text(conversion.echo[1:]))
                if conversion.skips_argument:
                    arguments.floating(conversion)
            else:
                field = _padded(self._field(conversion, precision, arguments), width)
            text = text.followed_by(literal_text(conversion.before)).followed_by(field)
        return text.followed_by(literal_text(format.rest))

    def _amount(self, conversion: Conversion, written: str, arguments: Arguments) -> IntValue:
        """Negative if there is none."""
        if written != "*":
            return constant(int(written)) if written else constant(-1)
        type = self.call.model.int_
        return self._number(arguments.integer(conversion, type.size), type)

    def _number(self, argument: Node | None, type: IntType) -> IntValue:
        value = None if argument is None else argument.tighten(self.call.machine, self.call.state)
        if isinstance(value, IntValue):
            return value.wrap(type.min, type.max)
        return interval(type.min, type.max)

    def _field(self, conversion: Conversion, precision: IntValue, arguments: Arguments) -> Text:
        call, letter = self.call, conversion.letter
        if letter == "%":
            return literal_text(b"%")
        if letter == "s":
            return self._string(conversion, precision, arguments.pointer(conversion))
        if letter in FLOAT_LETTERS:
            argument = arguments.floating(conversion)
            return real_text(conversion, precision, None if argument is None else argument.value)
        type = conversion.integer_type(call.model)
        if letter == "n":
            pointer = arguments.pointer(conversion)
            if pointer is not None:
                self.counts.append(scalar_at(call, pointer, type, True))
            elif arguments.hidden:
                call.state_assumption("`%n` in a `va_list` changes nothing that the program uses")
            return literal_text(b"")
        if letter == "p":
            arguments.integer(conversion, call.model.pointer_size)
            digits = max(2 * call.model.pointer_size, precision.hi)
            sign = "+" in conversion.flags or " " in conversion.flags
            return unknown_text(0 if precision.contains(0) else 1, sign + len("0x") + digits)
        if letter == "c":
            argument = arguments.integer(conversion, call.model.int_.size)
            if conversion.length:
                return Text(Size(interval(0, 6)), ANY_BYTE)
            return Text(exact_size(1), unsigned(self._number(argument, call.model.int_), 8))
        value = self._number(arguments.integer(conversion, type.size), type)
        if conversion.printed_size:
            size = conversion.printed_size
            part = IntType(type.name, size, 1, 8 * size, type.signed)
            value = value.wrap(part.min, part.max)
        return integer_text(conversion, precision, value)

    def _string(self, conversion: Conversion, precision: IntValue, pointer: Node | None) -> Text:
        call = self.call
        most = precision.hi if precision.lo >= 0 else longest(call)
        if pointer is None:
            return unknown_text(0, most)
        if conversion.length:
            follow(call, pointer, exact_size(0), False)
            call.machine.run.assume(
                UNSET, call.span, Premise("a wide string that is printed is terminated")
            )
            return unknown_text(0, most)
        text = measure(call, pointer, Size(precision) if precision.lo >= 0 else None)
        self.strings.append((pointer, text))
        return text if precision.lo >= 0 or precision.hi < 0 else text.cut(_up_to(longest(call)))

    def write(self, store: Callable[[LibraryCall, Text], object], failure: bool) -> None:
        """Each reading is an outcome of its own, which ties the result to what is stored."""
        if not self.apart:
            store(self.call, self.text)
            self.finish(self.call, self.text, failure)
            return
        machine, before = self.call.machine, len(self.call.into)
        with machine.run.in_cases():
            for text in self.apart:
                case = self.call.fork()
                with suppress(Failed):
                    store(case, text)
                    self.finish(case, text, failure)
        if len(self.call.into) == before:
            raise Failed

    def finish(self, call: LibraryCall, text: Text, failure: bool) -> None:
        length = text.length.value
        for location in self.counts:
            assert location.type is not None
            call.machine.store(call.state, location, call.machine.arbitrary(location.type), False)
        most = call.model.int_.max
        if failure or self.may_fail or length.hi > most:
            call.give(interval(-1, min(length.hi, most)))
        else:
            call.give(length)


def _up_to(most: int) -> Size:
    return Size(interval(0, most))


def _padded(text: Text, width: IntValue) -> Text:
    length = text.length.value
    if width.hi <= length.lo:
        return text
    value = interval(max(length.lo, width.lo), max(length.hi, width.hi))
    return Text(Size(value), text.characters.join(interval(ord(" "), ord("0"))))


def integer_text(conversion: Conversion, precision: IntValue, value: IntValue) -> Text:
    style, flags = _DIGITS.get(conversion.letter, "d"), conversion.flags
    signed = conversion.letter in "di"
    plain = "+" not in flags and " " not in flags
    prefix = 0 if "#" not in flags or style == "d" else 1 if style == "o" else 2

    def length(number: int, digits: int) -> int:
        sign = signed and (number < 0 or not plain)
        return max(len(format(abs(number), style)), digits) + sign

    least = length(value.magnitude().lo, precision.lo) + (value.hi < 0 and plain)
    if precision.contains(0) and value.contains(0):
        least = 0
    most = max(length(value.lo, precision.hi), length(value.hi, precision.hi)) + prefix
    return Text(Size(interval(least, most)), _NUMERALS)


def real_text(conversion: Conversion, precision: IntValue, value: Value | None) -> Text:
    """It may be empty: small libraries leave floats out."""
    magnitude, special, negative = INF, True, True
    if isinstance(value, FloatValue):
        magnitude, special = max(value.magnitude(), 0.0), bool(value.special)
        negative = value.lo <= 0.0  # a zero may have either sign
    letter = conversion.letter.lower()
    digits = max(precision.hi, 6) if precision.lo < 0 else precision.hi
    point = 1 if digits or "#" in conversion.flags else 0
    exponent = len("e+4932") if conversion.length == "L" else len("e+308")
    if letter == "f":
        whole = _MOST_DIGITS if conversion.length == "L" else 309
        if magnitude < INF:
            # Rounding may carry into the next digit, but not from below a half.
            carries = magnitude % 1.0 >= 0.5
            whole = len(str(math.ceil(magnitude) if carries else math.floor(magnitude)))
        most = whole + point + digits
    elif letter == "a":
        most = len("0x1.p+16383") + max(digits, 28)
    else:
        most = 2 + digits + exponent
    most += negative or "+" in conversion.flags or " " in conversion.flags
    return Text(_up_to(max(most, _LONGEST_SPECIAL if special else 0)), _NUMERALS)


def _printf(call: LibraryCall) -> None:
    output = _Output(call, 0)
    use_stream(call, STANDARD)
    output.finish(call, output.text, True)


def _fprintf(call: LibraryCall) -> None:
    check_stream(call, 0)
    output = _Output(call, 1)
    use_stream(call, 0)
    output.finish(call, output.text, True)


def _check_sources(call: LibraryCall, output: _Output, written: Size) -> None:
    for pointer, text in output.strings:
        check_apart(call, call.arguments[0], written, pointer, text.size())


def _sprintf(call: LibraryCall) -> None:
    output = _Output(call, 1)
    _check_sources(call, output, output.text.size())
    output.write(lambda case, text: write_text(case, call.arguments[0], text), False)


def _snprintf(call: LibraryCall) -> None:
    size, output = call.size(1), _Output(call, 2)
    if size.value is not ZERO:
        _check_sources(call, output, output.text.size().least(size))
    # POSIX lets it refuse a size that its result could not hold.
    takes_any_size = call.model.library.name in (GLIBC, AVR_LIBC)
    may_refuse = size.value.hi > call.model.int_.max and not takes_any_size
    output.write(lambda case, text: write_bounded(case, call.arguments[0], text, size), may_refuse)


MODELS: Final[Table] = [
    ("printf iprintf printf_P", "ip.", _printf),
    ("vprintf", "ip_", _printf),
    ("fprintf fiprintf fprintf_P", "ipp.", _fprintf),
    ("vfprintf", "ipp_", _fprintf),
    ("sprintf siprintf sprintf_P", "ipp.", _sprintf),
    ("vsprintf", "ipp_", _sprintf),
    ("snprintf sniprintf snprintf_P", "ipip.", _snprintf),
    ("vsnprintf", "ipip_", _snprintf),
]
