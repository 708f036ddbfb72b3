"""`ctype.h`, as functions and as the tables that its macros read."""

from typing import Final

from analyzer.checks.violations import Reason
from analyzer.ir.types import PointerType, VoidType
from analyzer.libc.cases import case_of
from analyzer.libc.library_call import Library, LibraryCall, Table
from analyzer.libc.numbers import require
from analyzer.memory.content import Content, Segment, append
from analyzer.memory.pointers import join_optional, pointer_to
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from pytest_absint.common.kinds import BOUNDS

_DIGIT: Final = (48, 57)
_UPPER: Final = (65, 90)
_LOWER: Final = (97, 122)
_HIGH: Final = interval(128, 255)
# In the order of glibc's bits.
_CLASSES: Final = {
    "isupper": [_UPPER],
    "islower": [_LOWER],
    "isalpha": [_UPPER, _LOWER],
    "isdigit": [_DIGIT],
    "isxdigit": [_DIGIT, (65, 70), (97, 102)],
    "isspace": [(9, 13), (32, 32)],
    "isprint": [(32, 126)],
    "isgraph": [(33, 126)],
    "isblank": [(9, 9), (32, 32)],
    "iscntrl": [(0, 31), (127, 127)],
    "ispunct": [(33, 47), (58, 64), (91, 96), (123, 126)],
    "isalnum": [_DIGIT, _UPPER, _LOWER],
}
_NEWLIB_BITS: Final = ("isupper", "islower", "isdigit", "isspace", "ispunct", "iscntrl")


def _is_localized(library: Library) -> bool:
    return "setlocale" in library.functions or "uselocale" in library.functions


def _character(call: LibraryCall) -> IntValue:
    if "main" not in call.library.functions and not _is_localized(call.library):
        call.state_assumption('the locale is "C"')
    return require(call, BOUNDS, 0, call.integer(0).within(-1, 255), Reason.CALL_NO_CHARACTER)


def _divided(
    value: IntValue, ranges: list[tuple[int, int]]
) -> tuple[list[IntValue], list[IntValue]]:
    """The parts of a value that are inside the ranges, and those outside."""
    inside: list[IntValue | None] = []
    outside: list[IntValue | None] = []
    start = value.lo
    for lo, hi in ranges:
        outside.append(value.within(start, lo - 1))
        inside.append(value.within(lo, hi))
        start = hi + 1
    outside.append(value.within(start, value.hi))
    return [part for part in inside if part], [part for part in outside if part]


def _hull(parts: list[IntValue]) -> IntValue | None:
    result: IntValue | None = None
    for part in parts:
        result = join_optional(result, part)
    return result


def _give_each(call: LibraryCall, outcomes: list[tuple[IntValue, IntValue]]) -> None:
    """Each has a part of the argument, and the result for that."""
    if len(outcomes) == 1 or not call.keeps_outcomes():
        call.give(_hull([result for _, result in outcomes]) or ZERO)
        return
    for part, result in outcomes:
        case = case_of(call, call.arguments[0], part)
        if case is not None:
            case.give(result)


def _classify(call: LibraryCall) -> None:
    value = _character(call)
    inside, outside = _divided(value, _CLASSES[call.name])
    high = value.meet(_HIGH)
    if high is not None and _is_localized(call.library) and not call.name.endswith("digit"):
        inside.append(high)
    rest = _hull(outside)
    outcomes = [(part, call.results_from(1)) for part in inside]
    _give_each(call, outcomes if rest is None else [*outcomes, (rest, ZERO)])


def _change_case(call: LibraryCall) -> None:
    value = _character(call)
    if _is_localized(call.library):
        call.give(interval(min(value.lo, 0), 255))
        return
    lowers = call.name == "tolower"
    inside, outside = _divided(value, [_UPPER if lowers else _LOWER])
    changed = [(part, part.shifted(32 if lowers else -32)) for part in inside]
    _give_each(call, changed + [(part, part) for part in outside])


def _has_class(name: str, character: int) -> bool:
    return any(lo <= character <= hi for lo, hi in _CLASSES[name])


def glibc_entry(function: str, character: int, big_endian: bool) -> int:
    if function == "__ctype_b_loc":
        bits = sum([_has_class(name, character) << bit for bit, name in enumerate(_CLASSES)])
        return bits if big_endian else (bits & 255) << 8 | bits >> 8
    if character < -1:
        return character + 256
    if function == "__ctype_tolower_loc":
        return character + 32 * _has_class("isupper", character)
    return character - 32 * _has_class("islower", character)


def _newlib_entry(character: int) -> int:
    bits = sum([_has_class(name, character) << bit for bit, name in enumerate(_NEWLIB_BITS)])
    letter = _has_class("isxdigit", character) and not _has_class("isdigit", character)
    return bits | letter << 6 | (character == 32) << 7


def _table(library: Library, entries: list[int], width: int) -> Content:
    segments: list[Segment] = []
    for index, entry in enumerate(entries):
        value = (
            interval(-1, (1 << min(width, 16)) - 1) if _is_localized(library) else constant(entry)
        )
        append(segments, Segment(index * width, (index + 1) * width, width, value))
    return Content(segments, library.machine.space.big_endian)


def _glibc_table(call: LibraryCall) -> None:
    """The address of a pointer to the entry for 0, in a table from -128 to 255."""
    library, type = call.library, call.result_type
    holder = library.objects.get(call.name)
    if not isinstance(type, PointerType) or not isinstance(type.target, PointerType):
        call.unknown()
        return
    if holder is None:
        size = 2 if call.name == "__ctype_b_loc" else 4
        entries = [glibc_entry(call.name, c, call.model.big_endian) for c in range(-128, 256)]
        content = _table(library, entries, size * 8)
        table = library.own_object(
            f"*{call.name}",
            VoidType(),
            len(entries) * size,
            content,
            name="the table of ctype.h",
            align=size,
            const=True,
        )
        start = pointer_to(table, constant(128 * size))
        holder = library.own_object(call.name, type.target, type.target.size, start, const=True)
    call.give(pointer_to(holder))


def describe_newlib_table(library: Library) -> None:
    """`_ctype_` is declared without a size. It has an entry for EOF and for each byte."""
    owner = library.variables.get("_ctype_")
    if owner is not None and owner.size < 0 and owner.const:
        entries = [_newlib_entry(character) for character in range(-1, 256)]
        owner.define(_table(library, entries, 8), len(entries))


MODELS: Final[Table] = [
    (" ".join(_CLASSES), "ii", _classify),
    ("tolower toupper", "ii", _change_case),
    ("__ctype_b_loc __ctype_tolower_loc __ctype_toupper_loc", "p", _glibc_table),
]
