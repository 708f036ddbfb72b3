"""The types whose values are kept in cases, and where they lie in an object."""

from bisect import bisect_right
from typing import Final, final

from analyzer.ir.types import ArrayType, IntType, PointerType, RecordType, Type
from analyzer.limits import MAX_SPLIT_VALUES
from analyzer.memory.layout import innermost
from analyzer.memory.pointers import FOREIGN_NULL, NULL, WILD, Pointer, join_optional
from analyzer.memory.raw import Foreign, interpret
from analyzer.numeric.integers import ZERO, IntValue, constant, grid
from analyzer.numeric.value import Value

UNSORTED: Final = -1  # the class of a tag's value that is not initialized, or of another type


@final
class Tag:
    """A member that the code tests. Its classes are the ranges between `cuts`, or with a `mask`
    the values of those bits; for a pointer, null and the rest."""

    def __init__(self, offset: int, width: int, type: Type, cuts: list[int], mask: int) -> None:
        self.offset = offset
        self.width = width
        self.type = type
        self.cuts = cuts  # sorted
        self.mask = mask

    def classes(self, raw: Value) -> list[tuple[int, Value]]:
        """Its stored value in parts, each with its class."""
        if isinstance(self.type, PointerType):
            return _null_or_not(NULL if raw is ZERO else raw)
        if not isinstance(raw, (IntValue, Foreign)):
            return [(UNSORTED, raw)]
        value = interpret(raw, self.type, self.width)
        assert isinstance(value, IntValue)
        if self.mask:
            return self._by_bits(value)
        first, last = bisect_right(self.cuts, value.lo), bisect_right(self.cuts, value.hi)
        if first == last:
            return [(first, raw)]
        parts = [(index, self.within(value, index)) for index in range(first, last + 1)]
        return [(index, part) for index, part in parts if part is not None]

    def within(self, value: IntValue, index: int) -> IntValue | None:
        """The part of a value that lies in a class."""
        cuts = self.cuts
        lo = cuts[index - 1] if index else value.lo
        return value.within(lo, cuts[index] - 1 if index < len(cuts) else value.hi)

    def _by_bits(self, value: IntValue) -> list[tuple[int, Value]]:
        if value.count() > MAX_SPLIT_VALUES:
            return [(UNSORTED, value)]
        parts: dict[int, IntValue | None] = {}
        for number in value.members():
            bits = number & self.mask
            parts[bits] = join_optional(parts.get(bits), constant(number))
        return [(bits, part) for bits, part in parts.items() if part is not None]


def _null_or_not(raw: Value) -> list[tuple[int, Value]]:
    if not isinstance(raw, Pointer) or raw.flags & (WILD | FOREIGN_NULL):
        return [(UNSORTED, raw)]
    rest = raw.not_null()
    parts: list[tuple[int, Value]] = [] if rest is None else [(1, rest)]
    return parts if rest is raw else [(0, NULL), *parts]


@final
class Shape:
    """A record with tags, or a pointer in an array."""

    def __init__(self, type: Type, tags: list[Tag]) -> None:
        self.type = type
        self.name = shape_name(type)
        self.width = type.size * 8
        self.tags = tags


def shape_name(type: Type) -> tuple[str, int]:
    """Equal for a type's declarations in all units. Two types may share one: cases are of bits."""
    return type.name if isinstance(type, RecordType) else "*", type.size


def can_be_element(type: Type) -> bool:
    return isinstance(type, (RecordType, PointerType)) and type.size > 0


def can_be_tag(type: Type) -> bool:
    return isinstance(type, (IntType, PointerType))


def places_of(shape: Shape, type: Type, start: int = 0) -> list[IntValue]:
    """The bit offsets of a shape in a type: one set for each array of it, or lone record."""
    element = innermost(type)
    if type.size <= 0 or not can_be_element(element):
        return []
    count, period = type.size // element.size, element.size * 8
    places = grid(start, start + (count - 1) * period, period, False)
    if shape_name(element) == shape.name:
        return [places] if isinstance(type, (ArrayType, RecordType)) else []
    if not isinstance(element, RecordType) or element.is_union:
        return []
    inner = [each for f in element.fields for each in places_of(shape, f.type, f.bit_offset)]
    return [places.add(each) for each in inner if count == 1 or each.is_constant]
