"""Values of places that are no single cell, such as `table[i]` for an unknown `i`.

A test or a write of such a place is remembered until anything that it depends on may change.
"""

from typing import final

from analyzer.domains.interface import Assignment, Domain
from analyzer.limits import MAX_PLACE_FACTS
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.value import Value


@final
class _Fact:
    def __init__(self, place: object, value: Value, depends: list[MemoryObject]) -> None:
        self.place = place
        self.value = value
        self.depends = depends


@final
class _Facts(Value):
    def __init__(self, items: list[_Fact]) -> None:
        self.items = items


@final
class Places(Domain):
    """A place is any object that stands for one spelling in one function."""

    def learn(self, state: State, place: object, value: Value, depends: list[MemoryObject]) -> None:
        known = state.notes[self.note]
        items: list[_Fact] = []
        if isinstance(known, _Facts):
            items = [fact for fact in known.items if fact.place is not place][1 - MAX_PLACE_FACTS :]
        items.append(_Fact(place, value, depends))
        state.notes[self.note] = _Facts(items)

    def recall(self, state: State, place: object) -> Value | None:
        known = state.notes[self.note]
        if isinstance(known, _Facts):
            for fact in known.items:
                if fact.place is place:
                    return fact.value
        return None

    def clear(self, state: State) -> None:
        state.notes[self.note] = None

    def assign(self, state: State, assignment: Assignment) -> None:
        if state.notes[self.note] is not None:
            self.forget(state, assignment.cell.owner, 0, 0)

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


def _implies(a: _Fact, b: _Fact) -> bool:
    if a.place is not b.place or type(a.value) is not type(b.value) or a.depends != b.depends:
        return False
    return JOIN.values(b.value, a.value, 64) is b.value
