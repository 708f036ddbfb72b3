"""Symbolic propagation (paper, 6.3): recent assignments, kept as linear forms.

With it, an expression that is split over temporaries is as precise as a whole one, and a test of a
copy or of a difference narrows the variables that it came from. It remembers only the last few
assignments, and only those that all joined paths agree on.
"""

from typing import final

from analyzer.domains.interface import (
    Assignment,
    Domain,
    objects_mask,
    overlaps,
)
from analyzer.limits import MAX_DEFINITION_TERMS, MAX_DEFINITIONS
from analyzer.memory.cells import cell_bounds, cell_value
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.linear import LinearForm, of_range
from analyzer.numeric.value import Value


@final
class _Definition:
    """`cell` lies in `form`, and equals `source` if there is one."""

    def __init__(self, cell: Cell, form: LinearForm, source: Cell | None) -> None:
        self.cell = cell
        self.form = form
        self.source = source
        self.mask = cell.owner.bit | objects_mask(form)
        if source is not None:
            self.mask |= source.owner.bit


@final
class _Definitions(Value):
    """Oldest first. No definition depends on itself, directly or through others."""

    def __init__(self, items: list[_Definition]) -> None:
        self.items = items

    def find(self, cell: object) -> _Definition | None:
        for item in self.items:
            if item.cell is cell:
                return item
        return None


@final
class Symbolic(Domain):
    def substituted(self, state: State, form: LinearForm) -> LinearForm:
        """With one level of definitions put in; `form` itself if there are none."""
        known = state.notes[self.note]
        result = form
        if isinstance(known, _Definitions):
            for term in form.terms:
                item = known.find(term.variable)
                if item is not None and item.form.terms:
                    result = result.substitute(term.variable, item.form)
        return result

    def origin(self, state: State, cell: Cell) -> Cell:
        """The cell that it is a copy of, or else itself."""
        known = state.notes[self.note]
        item = known.find(cell) if isinstance(known, _Definitions) else None
        return cell if item is None or item.source is None else item.source

    def expanded(self, state: State, form: LinearForm) -> LinearForm:
        while len(form.terms) <= MAX_DEFINITION_TERMS:
            deeper = self.substituted(state, form)
            if deeper is form:
                break
            form = deeper
        return form

    def assign(self, state: State, assignment: Assignment) -> None:
        cell, form = assignment.cell, assignment.form
        known = state.notes[self.note]
        own = form.term(cell)
        old = known.find(cell) if isinstance(known, _Definitions) else None
        inverse: LinearForm | None = None
        if own is not None and own.lo == 1.0 and own.hi == 1.0 and len(form.terms) == 1:
            inverse = cell.form.shifted(-form.hi, -form.lo)
        items: list[_Definition] = []
        start, end = cell.offset, cell.offset + cell.width
        if isinstance(known, _Definitions):
            items = _without(state, known, cell.owner, start, end, cell, inverse)
        if own is not None and old is not None:
            form = form.substitute(cell, old.form)
        source = assignment.source
        usable = len(form.terms) <= MAX_DEFINITION_TERMS and (
            bool(form.terms) or source is not None
        )
        if source is not None and overlaps(source, cell.owner, start, end):
            usable = False
        if usable and not mentions(form, cell.owner, start, end):
            if len(items) >= MAX_DEFINITIONS:
                items = items[1:]
            items.append(_Definition(cell, form, source))
        state.notes[self.note] = _Definitions(items) if items else None

    def forget(self, state: State, owner: MemoryObject, start: int, end: int) -> None:
        known = state.notes[self.note]
        assert isinstance(known, _Definitions)
        for item in known.items:
            if item.mask & owner.bit:
                items = _without(state, known, owner, start, end, None, None)
                state.notes[self.note] = _Definitions(items) if items else None
                return

    def narrowed(self, state: State, cell: Cell) -> bool:
        known = state.notes[self.note]
        assert isinstance(known, _Definitions)
        for item in known.items:
            twin = item.source if item.cell is cell else item.cell if item.source is cell else None
            if twin is not None and not self.relations.narrow(state, twin, cell_value(state, cell)):
                return False
        return True

    def join_notes(self, a: Value, b: Value) -> Value | None:
        assert isinstance(a, _Definitions) and isinstance(b, _Definitions)
        common = []
        for item in a.items:
            twin = b.find(item.cell)
            if twin is item or (
                twin is not None and twin.source is item.source and twin.form.same(item.form)
            ):
                common.append(item)
        return a if len(common) == len(a.items) else _Definitions(common) if common else None


def mentions(form: LinearForm, owner: MemoryObject, start: int, end: int) -> bool:
    for term in form.terms:
        variable = term.variable
        if isinstance(variable, Cell) and overlaps(variable, owner, start, end):
            return True
    return False


def _without(
    state: State,
    known: _Definitions,
    owner: MemoryObject,
    start: int,
    end: int,
    moved: Cell | None,
    inverse: LinearForm | None,
) -> list[_Definition]:
    """The definitions that outlive a write. `inverse` is the old value of `moved` in its new."""
    items = []
    for item in known.items:
        if not item.mask & owner.bit:
            items.append(item)
            continue
        if overlaps(item.cell, owner, start, end):
            continue
        form, source = item.form, item.source
        if source is not None and overlaps(source, owner, start, end):
            earlier = known.find(source)
            source = None if earlier is None else earlier.source
            if source is not None and overlaps(source, owner, start, end):
                source = None
        for term in item.form.terms:
            gone = term.variable
            if not isinstance(gone, Cell) or not overlaps(gone, owner, start, end):
                continue
            earlier = known.find(gone)
            if gone is moved and inverse is not None:
                form = form.substitute(gone, inverse)
            elif earlier is not None and not mentions(earlier.form, owner, start, end):
                form = form.substitute(gone, earlier.form)
            else:
                lo, hi = cell_bounds(state, gone)
                form = form.substitute(gone, of_range(lo, hi))
        if form is item.form and source is item.source:
            items.append(item)
        elif source is not None or 0 < len(form.terms) <= MAX_DEFINITION_TERMS:
            items.append(_Definition(item.cell, form, source))
    return items
