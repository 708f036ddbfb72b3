"""Values of places that are no single cell, such as `table[i]` for an unknown `i`.

A test or a write of such a place is remembered until anything that it depends on may change. One
whose position is known exactly outlives a step of its index, as in `c = *s++` after a test of `*s`.
"""

from typing import final

from analyzer.domains.interface import Assignment, Domain
from analyzer.ir.types import Type
from analyzer.limits import MAX_PLACE_FACTS
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.value import Value


@final
class Position:
    """A scalar of `type`, exactly `form` bytes into an object."""

    def __init__(self, owner: MemoryObject, type: Type, form: LinearForm) -> None:
        self.owner = owner
        self.type = type
        self.form = form

    def is_same(self, other: "Position") -> bool:
        return self.owner is other.owner and self.form.same(other.form)


@final
class _Fact:
    """Its `place` is itself once it has lost its spelling."""

    def __init__(
        self, place: object, value: Value, depends: list[MemoryObject], position: Position | None
    ) -> None:
        self.position = position
        self.place = self if place is None else place
        self.value = value
        self.depends = depends


@final
class _Facts(Value):
    def __init__(self, items: list[_Fact]) -> None:
        self.items = items


@final
class Places(Domain):
    """A place is any object that stands for one spelling in one function."""

    def learn(
        self,
        state: State,
        place: object,
        value: Value,
        depends: list[MemoryObject],
        position: Position | None = None,
    ) -> None:
        known = state.notes[self.note]
        items: list[_Fact] = []
        if isinstance(known, _Facts):
            items = [fact for fact in known.items if fact.place is not place][1 - MAX_PLACE_FACTS :]
        items.append(_Fact(place, value, depends, position))
        state.notes[self.note] = _Facts(items)

    def recall(self, state: State, place: object) -> Value | None:
        known = state.notes[self.note]
        if isinstance(known, _Facts):
            for fact in known.items:
                if fact.place is place:
                    return fact.value
        return None

    def passed(self, state: State, owner: MemoryObject) -> list[tuple[Position, Value]]:
        """The values of an object at the positions that an index has left."""
        known = state.notes[self.note]
        return [
            (fact.position, fact.value)
            for fact in (known.items if isinstance(known, _Facts) else [])
            if fact.place is fact and fact.position is not None and fact.position.owner is owner
        ]

    def clear(self, state: State) -> None:
        state.notes[self.note] = None

    def assign(self, state: State, assignment: Assignment) -> None:
        known = state.notes[self.note]
        if not isinstance(known, _Facts):
            return
        self.forget(state, assignment.cell.owner, 0, 0)
        for fact in known.items:
            position = None if fact.place is fact else _stepped(fact.position, assignment)
            if position is not None:
                self.learn(state, None, fact.value, fact.depends, position)

    def forget(self, state: State, owner: MemoryObject, start: int, end: int) -> None:
        known = state.notes[self.note]
        assert isinstance(known, _Facts)
        items = [fact for fact in known.items if owner not in fact.depends]
        if len(items) < len(known.items):
            state.notes[self.note] = _Facts(items) if items else None

    def join_notes(self, a: Value, b: Value) -> Value | None:
        assert isinstance(a, _Facts) and isinstance(b, _Facts)
        common = [fact for fact in a.items if any(_implies(other, fact) for other in b.items)]
        return a if len(common) == len(a.items) else _Facts(common) if common else None


def _stepped(position: Position | None, assignment: Assignment) -> Position | None:
    """The same position after a step of the only cell in it."""
    cell = assignment.cell
    if position is None or position.owner is cell.owner or len(position.form.terms) != 1:
        return None
    step = None if position.form.term(cell) is None else assignment.increment()
    if step is None or step.terms:
        return None
    return Position(
        position.owner, position.type, position.form.substitute(cell, cell.form.subtract(step))
    )


def _implies(a: _Fact, b: _Fact) -> bool:
    if b.position is not None and (a.position is None or not a.position.is_same(b.position)):
        return False
    if a.place is not b.place or type(a.value) is not type(b.value) or a.depends != b.depends:
        return False
    return JOIN.values(b.value, a.value, 64) is b.value
