"""Integer functions of `stdlib.h`, and the conversions from text to numbers."""

import re
from typing import Final

from analyzer.checks.violations import Reason, Violation
from analyzer.ir.types import IntType, PointerType, RecordType
from analyzer.libc.cases import case_of
from analyzer.libc.library_call import Failed, LibraryCall, Size, Table, Unchecked
from analyzer.libc.regions import store_optional
from analyzer.libc.texts import Text, measure, write_text
from analyzer.limits import MAX_PARSED_DIGITS
from analyzer.memory.content import Segment, filled
from analyzer.memory.pointers import NULL
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.semantics.inputs import FINITE
from pytest_absint.common.kinds import DIVISION, OVERFLOW

_DECIMAL: Final = re.compile(rb"\s*[-+]?[0-9]{1,20}(?![0-9])")


def require(
    call: LibraryCall, kind: str, index: int, valid: IntValue | None, reason: Reason
) -> IntValue:
    """Go on with the `valid` values of an argument."""
    node = call.arguments[index]
    call.declare(kind)
    if valid is not node.value:
        name = call.types[index].name if reason is Reason.RESULT_RANGE else call.name
        call.fail(Violation(kind, reason, [node], name=name), valid is None)
        if kind not in call.machine.kinds:
            raise Unchecked
        if valid is None or not node.refine(call.machine, call.state, valid):
            raise Failed
    assert valid is not None
    return valid


def _abs(call: LibraryCall) -> None:
    node, given = call.arguments[0], call.integer(0)
    type = call.integer_type(0)
    value = require(call, OVERFLOW, 0, given.within(-type.max, type.max), Reason.RESULT_RANGE)
    form = node.form(None)
    negative, rest = value.within(value.lo, -1), value.within(0, value.hi)
    if negative is None or rest is None:
        call.give(value.magnitude(), form if negative is None else form.negate())
    elif not call.machine.partitioning:
        call.give(value.magnitude())
    else:
        for part in (negative, rest):
            case = case_of(call, node, part)
            if case is not None:
                case.give(part.magnitude(), form if part is rest else form.negate())


def _div(call: LibraryCall) -> None:
    record, type = call.result_type, call.integer_type(0)
    fields = record.fields if isinstance(record, RecordType) else []
    if sorted([field.name for field in fields]) != ["quot", "rem"]:
        call.unknown()
        return
    dividend = call.integer(0)
    divisor = require(call, DIVISION, 1, call.integer(1).without(0), Reason.ZERO_DIVISOR)
    call.declare(OVERFLOW)
    if dividend.contains(type.min) and divisor.contains(-1):
        violation = Violation(OVERFLOW, Reason.QUOTIENT_RANGE, [*call.arguments], name=type.name)
        call.fail(violation, dividend.is_constant and divisor.is_constant)
    content = filled(0, record.size * 8, ZERO, call.machine.space.big_endian)
    for field in fields:
        value = dividend.divide(divisor) if field.name == "quot" else dividend.remainder(divisor)
        width = field.type.size * 8
        part = Segment(
            field.bit_offset, field.bit_offset + width, width, value.wrap(type.min, type.max)
        )
        content = content.replaced([part])
    call.give(content)


def _rand(call: LibraryCall) -> None:
    call.give_input(interval(0, call.model.rand_max if call.name == "rand" else (1 << 31) - 1))


def _seed(call: LibraryCall) -> None:
    call.give_any()


def parsed_range(type: IntType, characters: int, base: int, may_be_negative: bool) -> IntValue:
    """What so many characters can spell. Whatever does not fit the type is any value of it."""
    if characters <= MAX_PARSED_DIGITS:
        least = 1 - base ** (characters - 1) if may_be_negative and characters else 0
        most = base**characters - 1
        if type.min <= least and most <= type.max:
            return interval(least, most)
    return interval(type.min, type.max)


def _set_end(call: LibraryCall, consumed: IntValue) -> None:
    if len(call.arguments) > 1 and isinstance(call.pointee(1), PointerType):
        store_optional(call, 1, call.valid(0).moved(consumed))
    elif len(call.arguments) > 1 and not call.pointer(1).is_null():
        call.state_assumption(f"`{call.name}` is given the address of a pointer")


def _to_integer(call: LibraryCall) -> None:
    text, type = measure(call, call.arguments[0]), call.result_type
    base = call.integer(2) if len(call.arguments) > 2 else constant(10)
    type = type if isinstance(type, IntType) else call.model.int_
    literal = text.literal()
    match = None if literal is None or not base.same(constant(10)) else _DECIMAL.match(literal)
    if match is not None and type.min <= int(match[0]) <= type.max:
        _set_end(call, constant(match.end()))
        call.give(constant(int(match[0])))
        return
    length = text.length.value.hi
    _set_end(call, interval(0, length))
    largest = max(base.hi, 16 if base.contains(0) else 2) if base.lo >= 0 else 36
    call.give(parsed_range(type, length, min(largest, 36), text.characters.contains(ord("-"))))


def _to_real(call: LibraryCall) -> None:
    _set_end(call, interval(0, measure(call, call.arguments[0]).length.value.hi))
    call.state_assumption(FINITE)
    call.give_any()


def _to_text(call: LibraryCall) -> None:
    """Only in base 10 does a negative number get a sign."""
    value, base = call.integer(0), call.integer(2)
    bits = call.integer_type(0).bits
    most = max(len(str(value.lo)), len(str(value.hi)))
    if not base.same(constant(10)):
        magnitude = bits if value.lo < 0 else max(value.hi.bit_length(), 1)
        most = -(-magnitude // max(base.lo.bit_length() - 1, 1))
        most += value.lo < 0 and base.contains(10)
    valid = base.lo >= 2 and base.hi <= 36
    text = Text(Size(interval(int(valid), most)), interval(ord("-"), ord("z")))
    write_text(call, call.arguments[1], text)
    if not valid:  # newlib then gives null
        call.fork().give(NULL)
    call.give(call.valid(1))


MODELS: Final[Table] = [
    ("abs labs llabs imaxabs", "ii", _abs),
    ("div ldiv lldiv imaxdiv", "rii", _div),
    ("rand random lrand48", "i", _rand),
    ("srand srandom srand48", "_i", _seed),
    ("atoi atol atoll", "ip", _to_integer),
    ("strtol strtoul strtoll strtoull strtoimax strtoumax", "ippi", _to_integer),
    ("atof", "fp", _to_real),
    ("strtod strtof strtold", "fpp", _to_real),
    ("itoa utoa ltoa ultoa", "pipi", _to_text),
]
