"""Setting, keeping and using the marks of `domains/marks.py`."""

from analyzer.domains.interface import on_cells
from analyzer.domains.marks import Mark
from analyzer.memory.locations import Location
from analyzer.memory.objects import MemoryObject
from analyzer.memory.raw import Indeterminate
from analyzer.memory.state import State
from analyzer.memory.storage import content_of
from analyzer.numeric.integers import ZERO, IntValue, constant
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import INF
from analyzer.numeric.value import Value
from analyzer.semantics.machine import Machine
from analyzer.semantics.prefixes import is_filled


def mark_around(machine: Machine, owner: MemoryObject, positions: IntValue) -> Mark | None:
    for mark in machine.product.marks.get(owner, []):
        if mark.start <= positions.lo and positions.hi < mark.end:
            return mark
    return None


def mark_of(machine: Machine, location: Location) -> Mark | None:
    """For an access to one byte."""
    if location.width != 8 or len(location.portions) != 1 or location.flags or location.volatile:
        return None
    portion = location.portions[0]
    if (portion.offsets.lo | portion.offsets.step) % 8 or portion.owner.summary:
        return None
    return mark_around(machine, portion.owner, portion.offsets.divide(constant(8)))


def survives_write(
    machine: Machine,
    state: State,
    mark: Mark,
    location: Location,
    position: LinearForm,
    byte: Value,
) -> bool:
    """Before a write of one byte: whether the mark holds after it. A zero may move it there."""
    lo, hi = mark.beyond(state, position)
    if byte is not ZERO:
        return isinstance(byte, IntValue) and (lo > 0.0 or hi < 0.0)
    if hi <= 0.0:
        return True
    places = location.portions[0].offsets.divide(constant(8))
    content = content_of(state, mark.owner)
    before = content.pieces(mark.start * 8, places.hi * 8) if mark.start < places.hi else []
    unset = [each.value for each in before if isinstance(each.value, Indeterminate)]
    trusting = all([each.assumed for each in unset])
    finite = position.lo > -INF and position.hi < INF
    if finite and not mark.owner.folds:
        filled = bool(unset) and is_filled(machine, state, mark.owner, position)
        if trusting or filled:
            mark.move(state, places, position, bool(unset) and not filled)
            return True
    return mark.known_place(state) is not None


def excess_over(state: State, mark: Mark, position: LinearForm) -> LinearForm | None:
    """If a byte is not past the mark: a form that is not positive unless the byte is zero."""
    if mark.beyond(state, position)[1] >= 1.0:
        return None
    return on_cells(state, position).subtract(mark.place.form).shifted(1.0, 1.0)
