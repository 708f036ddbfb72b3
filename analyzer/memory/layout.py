"""What lies where in a type. Offsets are in bits, unless a function says bytes."""

from typing import Final

from analyzer.ir.types import (
    ArrayType,
    FloatType,
    IntType,
    PointerType,
    RecordType,
    Type,
)
from analyzer.limits import MAX_VOLATILE_MEMBERS

ENDLESS: Final = 1 << 56  # the size in bits of an object whose size is not a constant


def is_scalar(type: Type) -> bool:
    return isinstance(type, (IntType, FloatType, PointerType))


def member_path(type: Type, offset: int, width: int) -> str:
    """How C names the scalar at a bit offset, such as `.state[2]`."""
    if isinstance(type, ArrayType) and type.element.size > 0:
        index, rest = divmod(offset, type.element.size * 8)
        return f"[{index}]{member_path(type.element, rest, width)}"
    if isinstance(type, RecordType):
        for field in type.fields:
            size = field.bit_width or (field.type.size * 8 if field.type.size >= 0 else ENDLESS)
            if field.bit_offset <= offset and offset + width <= field.bit_offset + size:
                name = f".{field.name}" if field.name else ""
                return name + member_path(field.type, offset - field.bit_offset, width)
    return f"@{offset // 8}" if offset else ""


def scalar_count(type: Type) -> int:
    if isinstance(type, ArrayType):
        return (type.length or 0) * scalar_count(type.element)
    if isinstance(type, RecordType):
        return sum(scalar_count(field.type) for field in type.fields)
    return 1


def volatile_members(type: Type, start: int = 0) -> list[tuple[int, int]]:
    """Their ranges of bits. In a long array, one range spans those of all elements."""
    element = innermost(type)
    if not isinstance(element, RecordType) or element.size <= 0:
        return []
    ranges: list[tuple[int, int]] = []
    for field in element.fields:
        first = start + field.bit_offset
        if field.volatile:
            size = field.bit_width or (field.type.size * 8 if field.type.size >= 0 else ENDLESS)
            ranges.append((first, first + size))
        else:
            ranges += volatile_members(field.type, first)
    if not ranges or element is type:
        return sorted(ranges)
    period, end = element.size * 8, start + (type.size * 8 if type.size >= 0 else ENDLESS)
    if (end - start) // period * len(ranges) > MAX_VOLATILE_MEMBERS:
        return [(start, end)]
    return sorted((a + at, b + at) for at in range(0, end - start, period) for a, b in ranges)


def holds_floats(type: Type) -> bool:
    type = innermost(type)
    if isinstance(type, RecordType):
        return any(holds_floats(field.type) for field in type.fields)
    return isinstance(type, FloatType)


def float_width(type: Type, start: int, end: int, in_unions: bool) -> int:
    """Of a float that the bits `[start, end)` overlap, in an array of the type; 0 if none."""
    type = innermost(type)
    period = type.size * 8
    if period <= 0 or not isinstance(type, RecordType):
        return period if isinstance(type, FloatType) else 0
    if type.is_union and not in_unions:
        return 0
    first = start % period
    last = first + end - start
    for field in type.fields:
        size = field.bit_width or field.type.size * 8
        for at in (field.bit_offset, field.bit_offset + period):
            if at < last and first < at + size:
                inside = max(first - at, 0), min(last - at, size)
                width = float_width(field.type, inside[0], inside[1], in_unions)
                if width:
                    return width
    return 0


def innermost(type: Type) -> Type:
    while isinstance(type, ArrayType):
        type = type.element
    return type


def parts_at(type: Type, offset: int) -> list[tuple[Type, int]]:
    """The type and each part of it that holds a byte, outermost first, with the byte's offset."""
    if offset < 0 or 0 <= type.size <= offset:
        return []
    parts = [(type, offset)]
    if isinstance(type, ArrayType) and type.element.size > 0:
        parts += parts_at(type.element, offset % type.element.size)
    elif isinstance(type, RecordType):
        for field in type.fields:
            parts += parts_at(field.type, offset - field.bit_offset // 8)
    return parts


def is_raw(type: Type, offset: int) -> bool:
    """Whether outside code that fills this type gives no float at that byte, but mere bytes."""
    if not isinstance(type, (RecordType, ArrayType)):
        return isinstance(type, IntType)
    parts = [part for part, _ in parts_at(type, offset)]
    if any(isinstance(part, IntType) and part.size == 1 for part in parts):
        return True
    return bool(parts) and not any(isinstance(part, FloatType) for part in parts)


def gives_raw_bytes(type: Type, offset: int, size: int) -> bool:
    """Whether `size` bytes lie in a part of the type that holds no floats."""
    parts = parts_at(type, offset)
    return not holds_floats(type) or any(
        inside + size <= part.size and not holds_floats(part) for part, inside in parts
    )
