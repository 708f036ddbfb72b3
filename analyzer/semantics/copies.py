"""Copies of small aggregates, member by member, so that relations follow them."""

from analyzer.domains.interface import Assignment
from analyzer.ir.types import ArrayType, FloatType, IntType, RecordType, Type
from analyzer.limits import MAX_COPIED_MEMBERS, MAX_MEMBERWISE_COPY_BITS
from analyzer.memory.content import Content, Segment
from analyzer.memory.layout import is_scalar
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import OUTSIDE
from analyzer.memory.state import State
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import IntValue
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.node import is_single
from analyzer.semantics.machine import Machine


def copy_members(
    machine: Machine, state: State, source: Location, block: Value, target: Location
) -> bool:
    """`block` was loaded from `source`. False, with nothing written, if it must be stored whole."""
    assert isinstance(block, Content)
    if (
        source.width > MAX_MEMBERWISE_COPY_BITS
        or len(block.cases or []) > 1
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
    if len(members) > MAX_COPIED_MEMBERS:
        return False
    if target.portions[0].offsets.lo > start:  # they may overlap
        members.reverse()
    run = machine.run
    with run.calling():
        run.move_to(run.site, None)  # the trace has one write, as the source has
        for offset, type in members:
            origin = _member(machine, source, offset, type)
            place = _member(machine, target, offset, type)
            _copy(machine, state, origin, block.read(offset, origin.width), place)
    if run.checking:
        run.record(target, block, True)
    return True


def _copy(machine: Machine, state: State, origin: Location, raw: Value, place: Location) -> None:
    assert origin.cell is not None and place.cell is not None
    if not _is_number_of(raw, place.cell.type):
        bits = Content([Segment(0, place.width, place.width, raw)], machine.space.big_endian)
        machine.store(state, place, bits)
    elif is_single(raw) or (isinstance(raw, FloatValue) and raw.special):
        machine.store(state, place, raw)
    else:
        machine.assign(state, place, Assignment(place.cell, raw, origin.cell.form, origin.cell))


def _is_number_of(raw: Value, type: Type) -> bool:
    """Whether a read of the type gives these bits as they are."""
    if isinstance(raw, IntValue):
        return isinstance(type, IntType) and type.min <= raw.lo and raw.hi <= type.max
    return isinstance(raw, FloatValue) and isinstance(type, FloatType)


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
