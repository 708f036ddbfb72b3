"""The value of one cell in a state: how relational domains see and narrow the memory."""

import math

from analyzer.memory.content import Content, Segment
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.pointers import Pointer, unsaturated
from analyzer.memory.raw import UNINITIALIZED, Indeterminate, interpret
from analyzer.memory.state import State
from analyzer.memory.storage import as_content, simplified, stored
from analyzer.numeric.floats import SPECIAL, FloatValue
from analyzer.numeric.integers import IntValue
from analyzer.numeric.rounding import INF, div_down, div_up, int_down, int_up, mul_down, mul_up
from analyzer.numeric.value import Value


def cell_value(state: State, cell: Cell) -> Value:
    """A value of the cell's type, perhaps inside an `Indeterminate`."""
    value = state.get(cell.owner.key)
    if value is None:
        value = cell.owner.default
        if value is None:
            return UNINITIALIZED
    if isinstance(value, Content):
        value = value.read(cell.offset, cell.width)
    elif not cell.whole:
        value = as_content(value, cell.owner, state.space.big_endian).read(cell.offset, cell.width)
    if isinstance(value, Indeterminate):
        if value.value is None:
            return value
        inner = interpret(value.value, cell.type, cell.width)
        return value if inner is value.value else Indeterminate(inner, value.assumed)
    return interpret(value, cell.type, cell.width)


def set_cell(state: State, cell: Cell, value: Value) -> None:
    """Store a value, and tell no relational domain."""
    owner = cell.owner
    if cell.whole:
        old = state.get(owner.key)
        if old is None or not old.same(value):
            state.set(owner.key, value)
        return
    content = as_content(stored(state, owner), owner, state.space.big_endian)
    new = content.replaced([Segment(cell.offset, cell.offset + cell.width, cell.width, value)])
    if new is not content:
        state.set(owner.key, simplified(new, owner))


def narrow_object(state: State, owner: MemoryObject, value: Value) -> None:
    """Say more of the same bits. Nothing is written, so relations still hold."""
    state.set(owner.key, value)


def value_bounds(value: Value, scale: int) -> tuple[float, float]:
    """The bounds of a value as a dimension: none unless it is surely a finite number."""
    if isinstance(value, IntValue):
        return int_down(value.lo), int_up(value.hi)
    if isinstance(value, FloatValue):
        return (-INF, INF) if value.special else (value.lo, value.hi)
    if isinstance(value, Pointer):
        positions = value.positions()
        if positions is not None:
            positions = unsaturated(positions)
            lo, hi = int_down(positions.lo), int_up(positions.hi)
            return div_down(lo, float(scale)), div_up(hi, float(scale))
    return -INF, INF


def cell_bounds(state: State, cell: Cell) -> tuple[float, float]:
    return value_bounds(cell_value(state, cell), cell.scale)


def bounded(value: Value, lo: float, hi: float, scale: int) -> Value | None:
    """The part of a value whose dimension is in `[lo, hi]`; None if there is none."""
    if isinstance(value, FloatValue):
        return value if value.special else value.within(lo, hi, SPECIAL)
    if lo > hi or lo == INF or hi == -INF:
        return None if isinstance(value, (IntValue, Pointer)) else value
    if isinstance(value, IntValue):
        first = value.lo if lo == -INF else math.ceil(lo)
        return value.within(first, value.hi if hi == INF else math.floor(hi))
    if isinstance(value, Pointer):
        positions = value.positions()
        if positions is not None:
            lo, hi = mul_down(lo, float(scale)), mul_up(hi, float(scale))
            first = positions.lo if lo == -INF else math.ceil(lo)
            return value.within(first, positions.hi if hi == INF else math.floor(hi))
    return value


def meet_values(a: Value, b: Value) -> Value | None:
    """For two descriptions of one cell. Returns `a` itself if `b` adds nothing."""
    if isinstance(a, IntValue):
        if isinstance(b, IntValue):
            return a.meet(b)
    elif isinstance(a, FloatValue):
        if isinstance(b, FloatValue):
            return a.meet(b)
    elif isinstance(a, Pointer) and isinstance(b, Pointer):
        return a.meet(b)
    if isinstance(b, Indeterminate):
        if not isinstance(a, Indeterminate):
            return None if b.value is None else meet_values(a, b.value)
        return a
    if isinstance(a, Indeterminate):
        return None if a.value is None else meet_values(a.value, b)
    return a
