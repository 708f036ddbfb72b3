"""Copies of small aggregates of floats, member by member, so that relations follow them."""

from analyzer.domains.interface import Assignment
from analyzer.ir.types import ArrayType, FloatType, RecordType, Type
from analyzer.limits import MAX_MEMBERWISE_COPY_BITS
from analyzer.memory.content import Content, Segment
from analyzer.memory.layout import is_scalar
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import OUTSIDE
from analyzer.memory.state import State
from analyzer.memory.storage import read_scalar
from analyzer.numeric.floats import FloatValue
from analyzer.semantics.machine import Machine


def copy_members(machine: Machine, state: State, source: Location, target: Location) -> bool:
    """Call after loading `source`. False, with nothing written, if the block must be stored."""
    if (
        source.width > MAX_MEMBERWISE_COPY_BITS
        or source.width != target.width
        or machine.races(state, source)
    ):
        return False
    if not (_is_plain(source) and _is_plain(target)):
        return False
    start = source.portions[0].offsets.lo
    members: list[tuple[int, Type]] = []
    _find_members(source.portions[0].owner.type, -start, source.width, members)
    if sum([type.size * 8 for _, type in members]) != source.width:
        return False
    if not any(isinstance(type, FloatType) for _, type in members):
        return False
    if target.portions[0].offsets.lo > start:  # they may overlap
        members.reverse()
    for offset, type in members:
        origin = _member(machine, source, offset, type)
        place = _member(machine, target, offset, type)
        assert origin.cell is not None and place.cell is not None
        portion = origin.portions[0]
        raw = read_scalar(state, portion.owner, portion.offsets, origin.width)
        real = isinstance(origin.type, FloatType)
        if real and isinstance(raw, FloatValue) and raw.lo < raw.hi and not raw.special:
            machine.assign(state, place, Assignment(place.cell, raw, origin.cell.form, origin.cell))
        else:
            bits = Content([Segment(0, place.width, place.width, raw)], machine.space.big_endian)
            machine.store(state, place, raw if real and isinstance(raw, FloatValue) else bits)
    return True


def _is_plain(location: Location) -> bool:
    if not location.exact or location.volatile:
        return False
    owner = location.portions[0].owner
    changing = owner.volatile or bool(owner.volatile_members)
    return not (changing or owner.holds_pointers) and owner.kind != OUTSIDE


def _member(machine: Machine, block: Location, offset: int, type: Type) -> Location:
    portion = Portion(block.portions[0].owner, block.portions[0].offsets.shifted(offset))
    return Location(machine.space, [portion], 0, type.size * 8, type, None)


def _find_members(type: Type, offset: int, width: int, into: list[tuple[int, Type]]) -> None:
    """The scalars that lie in the bits `[0, width)`, of a type that begins at `offset`."""
    if is_scalar(type):
        if 0 <= offset <= width - type.size * 8:
            into.append((offset, type))
    elif isinstance(type, ArrayType) and type.element.size > 0:
        stride = type.element.size * 8
        last = min(type.length or 0, -((offset - width) // stride))
        for index in range(max(-offset // stride, 0), last):
            _find_members(type.element, offset + index * stride, width, into)
    elif isinstance(type, RecordType) and not type.is_union:
        for field in type.fields:
            if not field.bit_width:
                _find_members(field.type, offset + field.bit_offset, width, into)
