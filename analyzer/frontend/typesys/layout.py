"""Where the members of a struct or union go, by the rules of GCC and the System V ABIs."""

from typing import final

from analyzer.frontend.typesys.ctype import ARRAY, VOLATILE, CMember, CType
from analyzer.frontend.typesys.table import Types
from analyzer.ir.types import Field, RecordType


@final
class DeclaredMember:
    """`width` is -1 unless this is a bit-field; `aligned` is 0 unless the source sets it."""

    def __init__(self, name: str, type: CType, width: int, aligned: int, packed: bool) -> None:
        self.name = name
        self.type = type
        self.width = width
        self.aligned = aligned
        self.packed = packed
        self.contract = ""
        self.force_unsigned = False  # a plain `int` bit-field under -funsigned-bitfields


def round_up(value: int, unit: int) -> int:
    return (value + unit - 1) // unit * unit


def lay_out(
    types: Types, record: CType, members: list[DeclaredMember], aligned: int, pack: int
) -> None:
    """Complete `record`. `pack` caps the alignment of members, unless it is 0."""
    ir = record.ir
    assert isinstance(ir, RecordType)
    end = 0
    record_align = max(aligned, 1)
    for member in members:
        start = 0 if ir.is_union else end
        if member.width >= 0:
            offset, align = _place_bit_field(types, member, start, pack)
            bits = member.width
        else:
            align = _capped(max(1 if member.packed else member.type.align, member.aligned), pack)
            offset = round_up(start, 8 * align)
            bits = 8 * max(member.type.size, 0)
        end = max(end, offset + bits)
        record_align = max(record_align, align)
        if member.name or member.width < 0:
            placed = _placed(types, member, offset, align, member is members[-1])
            placed.field.record, placed.field.contract = ir, member.contract
            _add(record, placed)
    ir.fields = [placed.field for placed in record.members]
    ir.align = record_align
    ir.size = round_up(end, 8 * record_align) // 8


def _capped(align: int, pack: int) -> int:
    return min(align, pack) if pack else align


def _place_bit_field(
    types: Types, member: DeclaredMember, start: int, pack: int
) -> tuple[int, int]:
    """Its offset in bits, and the alignment that it asks of the record."""
    target = types.target
    natural = member.type.align if target.bitfield_type_matters else 1
    aligns_record = bool(member.name) or target.unnamed_bitfields_align
    if member.width == 0:
        align = _capped(max(natural, member.aligned), target.pack)
        return round_up(start, 8 * align), align if aligns_record else 1
    if member.aligned:
        start = round_up(start, 8 * _capped(member.aligned, pack))
    if target.bitfield_type_matters and not member.packed and not pack:
        unit = 8 * natural
        if round_up(start % unit + member.width, unit) // unit > member.type.size // natural:
            start = round_up(start, unit)
    align = _capped(max(1 if member.packed and not pack else natural, member.aligned), pack)
    return start, align if aligns_record else 1


def _placed(types: Types, member: DeclaredMember, offset: int, align: int, last: bool) -> CMember:
    type = member.type
    if member.width > 0:
        signed = type.integer.signed and not member.force_unsigned
        narrow = types.bit_field(type.plain, member.width, signed)
        field = Field(member.name, narrow.ir, offset, member.width)
        return CMember(types.qualified(narrow, type.qualifiers), field, align)
    ir = type.ir
    if last and type.kind == ARRAY and type.length == 0:
        ir = types.array(type.target, None).ir  # GNU C's spelling of a flexible member
    return CMember(type, Field(member.name, ir, offset), align)


def _add(record: CType, member: CMember) -> None:
    member.field.volatile = bool(member.type.qualifiers & VOLATILE)
    record.members.append(member)
    if member.field.name:
        record.paths[member.field.name] = [member]
    else:
        for name, path in member.type.plain.paths.items():
            record.paths[name] = [member, *path]
