"""A sum that gains and loses the elements of one array, as a moving average does.

A pack keeps the constant by which the sum differs from the total of the elements, modulo the size
of the sum's type. While an element is being replaced, they also differ by old and new values. For
those few statements, the difference is a linear form in a note.
"""

from typing import Final, final

from analyzer.domains.interface import (
    Assignment,
    Domain,
    Fixed,
    Pack,
    Relations,
    interval_bounds,
    overlaps,
)
from analyzer.domains.symbolic import mentions
from analyzer.ir.types import IntType
from analyzer.memory.cells import cell_value
from analyzer.memory.joining import Joiner
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.raw import Indeterminate, interpret
from analyzer.memory.state import State
from analyzer.memory.storage import read_scalar
from analyzer.numeric.integers import IntValue, constant
from analyzer.numeric.linear import LinearForm, of_variable
from analyzer.numeric.rounding import INF, int_down, int_up
from analyzer.numeric.value import Value

TOTALS: Final = "totals"


@final
class Total(Pack):
    """Of the elements of `type` that `array` has at the bit `offsets`."""

    def __init__(
        self, relations: Relations, sum: Cell, array: MemoryObject, offsets: IntValue, type: IntType
    ) -> None:
        space, width = relations.space, offsets.hi - offsets.lo + type.bits
        super().__init__(
            space, TOTALS, [sum, Cell(space.new_dimension(), array, offsets.lo, width, type)]
        )
        self.sum = sum
        self.array = array
        self.offsets = offsets
        self.type = type
        # Stands for the element that is being replaced.
        self.element = of_variable(
            Fixed(space.new_dimension(), True, int_down(type.min), int_up(type.max))
        )

    def elements(self, state: State, offsets: IntValue) -> IntValue | None:
        raw = read_scalar(state, self.array, offsets, self.type.bits)
        each = None if isinstance(raw, Indeterminate) else interpret(raw, self.type, self.type.bits)
        return each if isinstance(each, IntValue) else None

    def excess(self, state: State) -> IntValue | None:
        """Of the sum over the total, if it is a known constant."""
        known = state.get(self.key)
        if isinstance(known, IntValue):
            return known
        sum = cell_value(state, self.sum)
        each = (
            self.elements(state, self.offsets)
            if isinstance(sum, IntValue) and sum.is_constant
            else None
        )
        if each is None or not each.is_constant:
            return None
        assert isinstance(sum, IntValue)
        return constant(sum.lo - each.lo * self.offsets.count())

    def sums(self, state: State) -> tuple[float, float]:
        known, type = state.get(self.key), self.sum.type
        each = self.elements(state, self.offsets) if isinstance(known, IntValue) else None
        if each is None:
            return -INF, INF
        assert isinstance(known, IntValue) and isinstance(type, IntType)
        lo, hi = (
            known.lo + each.lo * self.offsets.count(),
            known.lo + each.hi * self.offsets.count(),
        )
        return (int_down(lo), int_up(hi)) if type.min <= lo and hi <= type.max else (-INF, INF)

    def settle(self, state: State, excess: int) -> None:
        state.set(self.key, constant(excess))

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        lo, hi = self.sums(state)
        if hi == INF or form.term(self.sum) is None:
            return -INF, INF
        return interval_bounds(state, form.substitute(self.sum, LinearForm([], lo, hi)))

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        mine, theirs = self.excess(a), self.excess(b)
        return mine if mine is not None and theirs is not None and mine.same(theirs) else None


@final
class Slot:
    """Tells one element: by its position in bytes, or by a spelling and the objects in it. It
    equals `alias`."""

    def __init__(
        self,
        position: LinearForm | None,
        spelling: object,
        depends: list[MemoryObject],
        alias: LinearForm | None,
    ) -> None:
        self.position = position
        self.spelling = spelling
        self.depends = depends
        self.alias = alias

    def equal_to(self, alias: LinearForm | None) -> "Slot":
        return Slot(self.position, self.spelling, self.depends, alias)


@final
class Replacement(Value):
    """The sum exceeds the total by `excess`, where `total.element` is the one at `slot`. If it
    `awaits` a write to the sum or the array, it holds after that."""

    def __init__(
        self, total: Total, excess: LinearForm, slot: Slot | None, awaits: Cell | None = None
    ) -> None:
        self.total = total
        self.excess = excess
        self.slot = slot
        self.awaits = awaits


@final
class Totals(Domain):
    def __init__(self, relations: Relations, note: int) -> None:
        super().__init__(relations, note)
        self.wanted = False  # there are packs

    def add(self, total: Total) -> None:
        self.wanted = True
        self.relations.add_pack(total)

    def of(self, owner: MemoryObject) -> list[Total]:
        packs = [pack for cell in owner.related for pack in self.relations.packs_of(cell)]
        return [pack for pack in packs if isinstance(pack, Total)]

    def pending(self, state: State) -> Replacement | None:
        note = state.notes[self.note]
        return note if isinstance(note, Replacement) else None

    def record(self, state: State, replacement: Replacement | None) -> None:
        state.notes[self.note] = replacement

    def assign(self, state: State, assignment: Assignment) -> None:
        cell, old = assignment.cell, self.pending(state)
        if old is None:
            return
        self.forget(state, cell.owner, cell.offset, cell.offset + cell.width)
        new, step = self.pending(state), assignment.increment()
        position = None if old.slot is None else old.slot.position
        if new is None or new.slot is None or position is None or step is None or step.terms:
            return
        # The index moves on, as in `window[at++] = x`.
        if not _mentions(position.without(cell), cell.owner, cell.offset, cell.offset + cell.width):
            moved = position.substitute(cell, cell.form.subtract(step))
            slot = Slot(moved, new.slot.spelling, new.slot.depends, new.slot.alias)
            self.record(state, Replacement(new.total, new.excess, slot, new.awaits))

    def forget(self, state: State, owner: MemoryObject, start: int, end: int) -> None:
        note = self.pending(state)
        assert note is not None
        touched = [cell for cell in note.total.cells if overlaps(cell, owner, start, end)]
        if (touched and touched != [note.awaits]) or _mentions(note.excess, owner, start, end):
            self.record(state, None)
            return
        slot = note.slot
        if slot is not None:
            slot = Slot(
                None if _mentions(slot.position, owner, start, end) else slot.position,
                None if owner in slot.depends else slot.spelling,
                slot.depends,
                None if _mentions(slot.alias, owner, start, end) else slot.alias,
            )
        self.record(
            state, Replacement(note.total, note.excess, slot, None if touched else note.awaits)
        )


def _mentions(form: LinearForm | None, owner: MemoryObject, start: int, end: int) -> bool:
    return form is not None and mentions(form, owner, start, end)
