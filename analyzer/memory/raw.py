"""Values as memory holds them: of some width in bits, and of no fixed type.

An integer is stored as its writer's type had it, and wrapped to its reader's.
"""

import struct
from typing import Final, final

from analyzer.ir.types import FloatType, IntType, PointerType, Type
from analyzer.memory.pointers import (
    DANGLING,
    FOREIGN_POINTER,
    WILD,
    WILD_POINTER,
    Pointer,
    Target,
    from_integer,
)
from analyzer.numeric.floats import (
    FLOAT_ZERO,
    SPECIAL,
    FloatValue,
    any_finite,
    any_float,
    between,
    exactly,
)
from analyzer.numeric.integers import BOOLEAN, ZERO, IntValue, constant, grid, interval
from analyzer.numeric.rounding import FORMATS, INF, Format
from analyzer.numeric.value import Value


@final
class Indeterminate(Value):
    """Uninitialized, or else `value`. If `assumed`, outside code was asked to initialize it."""

    def __init__(self, value: Value | None, assumed: bool) -> None:
        self.value = value
        self.assumed = assumed

    def __repr__(self) -> str:
        return "uninitialized" if self.value is None else f"{self.value!r} or uninitialized"

    def same(self, other: Value) -> bool:
        if not isinstance(other, Indeterminate) or self.assumed != other.assumed:
            return False
        mine, theirs = self.value, other.value
        return mine is theirs or (mine is not None and theirs is not None and mine.same(theirs))


@final
class Foreign(Value):
    """Bits from outside: any integer, a valid pointer, or a float that is within the bounds or
    `special`. If `zero`, they may also be all zero: a pointer that is null, and not assumed to be
    otherwise."""

    def __init__(self, lo: float, hi: float, zero: bool = False, special: int = 0) -> None:
        self.lo = lo
        self.hi = hi
        self.zero = zero
        self.special = special

    def __repr__(self) -> str:
        return "any value"

    def same(self, other: Value) -> bool:
        return isinstance(other, Foreign) and self.includes(other) and other.includes(self)

    def includes(self, other: "Foreign") -> bool:
        return self.has_floats(other.lo, other.hi, other.special) and (self.zero or not other.zero)

    def has_floats(self, lo: float, hi: float, special: int) -> bool:
        return self.lo <= lo and hi <= self.hi and special & ~self.special == 0

    def with_floats(self, lo: float, hi: float, special: int) -> "Foreign":
        if self.has_floats(lo, hi, special):
            return self
        return Foreign(min(self.lo, lo), max(self.hi, hi), self.zero, self.special | special)

    def or_zero(self) -> "Foreign":
        return self if self.zero else Foreign(self.lo, self.hi, True, self.special)

    def as_float(self, format: Format) -> FloatValue:
        if self.lo == -INF and self.hi == INF and not self.special:
            return any_finite(format)
        lo = min(max(format.down(self.lo), -format.max), format.max)
        value = between(lo, max(min(format.up(self.hi), format.max), lo), self.special)
        return value.join(FLOAT_ZERO) if self.zero else value


UNINITIALIZED: Final = Indeterminate(None, False)
RAW_BYTES: Final = Foreign(-INF, INF, False, SPECIAL)  # from outside, and not given as a float
_FOREIGN_OR_NULL: Final = Pointer([], ZERO, None, FOREIGN_POINTER.flags)


def any_bits(width: int) -> IntValue:
    return interval(0, (1 << width) - 1)


def is_any_bits(value: Value, width: int) -> bool:
    if not isinstance(value, IntValue) or value.detail is not None:
        return False
    return value.step == 1 and not value.hole and value.hi - value.lo + 1 >= 1 << width


def unsigned(value: IntValue, width: int) -> IntValue:
    return value.wrap(0, (1 << width) - 1)


def format_of_width(width: int) -> Format:
    return FORMATS.get(width) or FORMATS[128]


def any_value(type: Type) -> Value:
    """Every bit pattern of a scalar type."""
    if isinstance(type, IntType):
        return interval(type.min, type.max)
    return any_float(FORMATS[type.bits]) if isinstance(type, FloatType) else WILD_POINTER


def garbled(value: Pointer) -> Value:
    """Any bits of a pointer. They remember its targets, which can still escape or be reached."""
    targets: list[Target] = []
    for target in value.targets:
        if not targets or targets[-1].owner is not target.owner:
            targets.append(target.unbounded().at(ZERO))
    return Pointer(targets, None, None, WILD | value.flags & DANGLING)


def bits_of(value: Value, width: int) -> IntValue:
    """The representation of an initialized value, as an unsigned number."""
    if isinstance(value, IntValue):
        return unsigned(value, width)
    if isinstance(value, Pointer):
        if not value.targets and not value.flags:
            null, address = value.null, value.address
            known = null if address is None else address if null is None else null.join(address)
            if known is not None:
                return unsigned(known, width)
    elif isinstance(value, FloatValue) and width in (32, 64) and not value.special:
        sign = 1 << (width - 1)
        if value.lo > 0.0:
            return interval(_float_bits(value.lo, width), _float_bits(value.hi, width))
        if value.hi < 0.0:
            return interval(_float_bits(value.hi, width), _float_bits(value.lo, width))
        if value.lo == value.hi:
            return grid(0, sign, sign, False)
    return any_bits(width)


def _float_bits(x: float, width: int) -> int:
    return int.from_bytes(struct.pack("<f" if width == 32 else "<d", x), "little")


def _bits_float(n: int, width: int) -> FloatValue:
    data = n.to_bytes(width // 8, "little")
    return exactly(struct.unpack("<f" if width == 32 else "<d", data)[0])


def float_of(value: Value, width: int, format: Format) -> FloatValue:
    if isinstance(value, FloatValue):
        return value
    if isinstance(value, Foreign):
        return value.as_float(format)
    bits = bits_of(value, width)
    if bits is ZERO:
        return FLOAT_ZERO
    if width in (32, 64) and bits.lo >> (width - 1) == bits.hi >> (width - 1):
        first, last = _bits_float(bits.lo, width), _bits_float(bits.hi, width)
        if bits.is_constant:
            return first
        if not first.special | last.special:
            return between(min(first.lo, last.lo), max(first.hi, last.hi))
    return any_float(format)


def pointer_of(value: Value, width: int) -> Pointer:
    if isinstance(value, Pointer):
        return value
    if isinstance(value, Foreign):
        return _FOREIGN_OR_NULL if value.zero else FOREIGN_POINTER
    return from_integer(bits_of(value, width))


def interpret(value: Value, type: Type, width: int) -> Value:
    """What a read of a scalar type sees in an initialized value."""
    if isinstance(type, IntType):
        number = value if isinstance(value, IntValue) else bits_of(value, width)
        if type.min <= number.lo and number.hi <= type.max:
            return number
        return BOOLEAN if type.is_bool else number.wrap(type.min, type.max)
    if isinstance(type, FloatType):
        return float_of(value, width, FORMATS[type.bits])
    assert isinstance(type, PointerType)
    return pointer_of(value, width)


def typed(raw: Value, type: Type, width: int) -> Value:
    """The same, of a value that may not be initialized."""
    if not isinstance(raw, Indeterminate):
        return interpret(raw, type, width)
    if raw.value is None:
        return raw
    return Indeterminate(interpret(raw.value, type, width), raw.assumed)


def extract(value: Value, width: int, start: int, length: int, big_endian: bool) -> Value:
    """`length` bits from `start`, counted in memory order."""
    if isinstance(value, Indeterminate):
        if value.value is None:
            return value
        return Indeterminate(extract(value.value, width, start, length, big_endian), value.assumed)
    if isinstance(value, Foreign):
        return value
    if isinstance(value, Pointer) and value.targets:
        return garbled(value)
    shift = width - start - length if big_endian else start
    return unsigned(bits_of(value, width).shift_right(constant(shift)), length)


def repeat(value: Value, width: int, count: int) -> Value:
    """`count` independent elements in a row, as one value."""
    if count == 1 or value is ZERO or isinstance(value, Foreign):
        return value
    if isinstance(value, Indeterminate):
        if value.value is None:
            return value
        return Indeterminate(repeat(value.value, width, count), value.assumed)
    if isinstance(value, Pointer) and value.targets:
        return garbled(value)
    bits = bits_of(value, width)
    ones = ((1 << width * count) - 1) // ((1 << width) - 1)
    return interval(bits.lo * ones, bits.hi * ones)


def blur(value: Value, width: int) -> Value:
    """What any one bit of the value can be."""
    if width == 1 or value is ZERO or isinstance(value, Foreign):
        return value
    if isinstance(value, Indeterminate):
        if value.value is None:
            return value
        return Indeterminate(blur(value.value, width), value.assumed)
    if isinstance(value, Pointer) and value.targets:
        return garbled(value)
    return ZERO if bits_of(value, width) is ZERO else BOOLEAN


def pointer_in(value: Value | None) -> Pointer | None:
    if isinstance(value, Indeterminate):
        value = value.value
    return value if isinstance(value, Pointer) else None
