"""Arrays that a loop fills from the start, up to a bound that is not a constant.

Such an array gets a hidden cell that counts its leading initialized elements. An octagon relates it
to the indices and their bounds, like any other variable.
"""

from analyzer.domains.interface import Assignment, on_cells
from analyzer.memory.cells import bounded
from analyzer.memory.layout import ENDLESS
from analyzer.memory.locations import Location
from analyzer.memory.objects import LOCAL, Cell, MemoryObject, hidden_cell
from analyzer.memory.state import State
from analyzer.numeric.integers import ZERO, constant, interval
from analyzer.numeric.linear import LinearForm
from analyzer.semantics.machine import Machine


def count_prefix(machine: Machine, owner: MemoryObject, width: int) -> Cell:
    """From the next pass on, in elements of `width` bits."""
    if owner.prefix is None:
        type = machine.program.model.size_t
        name = f"the filled part of {owner}"
        owner.count_prefix(hidden_cell(machine.space, name, LOCAL, type, ZERO), width)
    assert owner.prefix is not None
    return owner.prefix


def prefix_of(location: Location) -> Cell | None:
    if len(location.portions) != 1 or location.flags:
        return None
    owner, offsets = location.portions[0].owner, location.portions[0].offsets
    if owner.prefix is None or owner.prefix_width != location.width:
        return None
    # Positions count whole bytes, and a bit-field may begin inside one.
    return owner.prefix if offsets.lo % 8 == 0 == offsets.step % 8 else None


def extend_prefix(machine: Machine, state: State, location: Location, position: LinearForm) -> None:
    """A value is about to be written at `position` bytes."""
    prefix = prefix_of(location)
    if prefix is None:
        return
    index = position.divided(float(location.width // 8))
    lo, hi = machine.product.bounds(state, index.subtract(prefix.form))
    if lo == 0.0 and hi == 0.0:
        count = location.portions[0].offsets.divide(constant(location.width)).shifted(1)
        form = on_cells(state, index).shifted(1.0, 1.0)
        lo, hi = machine.product.bounds(state, form)
        machine.product.assign(
            state, Assignment(prefix, bounded(count, lo, hi, 1) or count, form, None)
        )


def extend_by_block(
    machine: Machine, state: State, owner: MemoryObject, start: LinearForm, size: LinearForm
) -> None:
    """So many initialized bytes are about to be written at `start`."""
    prefix, end = owner.prefix, on_cells(state, start.add(size))
    if prefix is None or owner.prefix_width != 8 or not is_filled(machine, state, owner, start):
        return
    if machine.product.bounds(state, end.subtract(prefix.form))[0] >= 0.0:
        count = bounded(interval(0, ENDLESS // 8), *machine.product.bounds(state, end), 1)
        if count is not None:
            machine.product.assign(state, Assignment(prefix, count, end, None))


def is_filled(machine: Machine, state: State, owner: MemoryObject, end: LinearForm) -> bool:
    """Whether the bytes before `end` are all initialized."""
    if owner.prefix is None:
        return False
    count = end.divided(float(owner.prefix_width // 8))
    return machine.product.bounds(state, count.subtract(owner.prefix.form))[1] <= 0.0


def may_be_in_prefix(location: Location) -> bool:
    if len(location.portions) != 1 or location.flags or location.width % 8:
        return False
    owner, offsets = location.portions[0].owner, location.portions[0].offsets
    return owner.prefix is not None and offsets.lo % 8 == 0 == offsets.step % 8


def in_prefix(machine: Machine, state: State, location: Location, position: LinearForm) -> bool:
    size = float(location.width // 8)
    return is_filled(machine, state, location.portions[0].owner, position.shifted(size, size))
