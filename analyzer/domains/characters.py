"""Variables that hold a character of a string from outside, and where in the string that is.

A character that is not zero is not the terminator, so at least one more byte follows it. The test
often comes after the read, on a copy: `c = *s++; if (c == 0) return;`.
"""

from typing import final

from analyzer.domains.interface import Assignment, Domain, overlaps
from analyzer.limits import MAX_CHARACTER_FACTS
from analyzer.memory.cells import cell_value
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.value import Value


@final
class _Fact:
    """Unless `cell` is 0, `excess <= 0`."""

    def __init__(self, cell: Cell, excess: LinearForm) -> None:
        self.cell = cell
        self.excess = excess


@final
class _Facts(Value):
    def __init__(self, items: list[_Fact]) -> None:
        self.items = items


@final
class Characters(Domain):
    def _facts(self, state: State) -> list[_Fact]:
        known = state.notes[self.note]
        return known.items if isinstance(known, _Facts) else []

    def _keep(self, state: State, items: list[_Fact]) -> None:
        state.notes[self.note] = _Facts(items[-MAX_CHARACTER_FACTS:]) if items else None

    def knows_any(self, state: State) -> bool:
        return state.notes[self.note] is not None

    def recall(self, state: State, cell: Cell) -> list[LinearForm]:
        return [fact.excess for fact in self._facts(state) if fact.cell is cell]

    def learn(self, state: State, cell: Cell, excesses: list[LinearForm]) -> None:
        """Call after `cell` has got its value, with forms from before."""
        known = self.recall(state, cell)
        new = [
            _Fact(cell, excess)
            for excess in excesses
            if excess.term(cell) is None and not any(excess.same(each) for each in known)
        ]
        self._keep(state, self._facts(state) + new)

    def assign(self, state: State, assignment: Assignment) -> None:
        if state.notes[self.note] is None:
            return
        cell, step = assignment.cell, assignment.increment()
        copied = [] if assignment.source is None else self.recall(state, assignment.source)
        moved: list[_Fact] = []
        if step is not None and not step.terms:
            before = cell.form.subtract(step)
            for fact in self._facts(state):
                if fact.excess.term(cell) is not None:
                    moved.append(_Fact(fact.cell, fact.excess.substitute(cell, before)))
        self.forget(state, cell.owner, cell.offset, cell.offset + cell.width)
        self._keep(state, self._facts(state) + moved)
        self.learn(state, cell, copied)

    def forget(self, state: State, owner: MemoryObject, start: int, end: int) -> None:
        known = self._facts(state)
        items = [fact for fact in known if not _mentions(fact, owner, start, end)]
        if len(items) < len(known):
            self._keep(state, items)

    def narrowed(self, state: State, cell: Cell) -> bool:
        excesses = self.recall(state, cell)
        value = cell_value(state, cell) if excesses else None
        if isinstance(value, IntValue) and not value.contains(0):
            for excess in excesses:
                if not self.relations.guard(state, excess, False):
                    return False
        return True

    def join_notes(self, a: Value, b: Value) -> Value | None:
        assert isinstance(a, _Facts) and isinstance(b, _Facts)
        common = [fact for fact in a.items if any(_same(fact, other) for other in b.items)]
        return a if len(common) == len(a.items) else _Facts(common) if common else None


def _same(a: _Fact, b: _Fact) -> bool:
    return a.cell is b.cell and a.excess.same(b.excess)


def _mentions(fact: _Fact, owner: MemoryObject, start: int, end: int) -> bool:
    for term in fact.excess.terms:
        if isinstance(term.variable, Cell) and overlaps(term.variable, owner, start, end):
            return True
    return overlaps(fact.cell, owner, start, end)
