"""Recent assignments in terms of the values that cells had before, and the cycles among them."""

from typing import final

from analyzer.domains.ellipsoid.filters import FilterStep, Past
from analyzer.domains.interface import objects_mask, overlaps
from analyzer.memory.cells import cell_bounds
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.linear import Dimension, LinearForm
from analyzer.numeric.value import Value


@final
class Entry:
    """`cell` lies in `form`, whose cells have no entry, after `writes` assignments. `step` still
    waits for more."""

    def __init__(self, cell: Cell, form: LinearForm, writes: int, step: FilterStep | None) -> None:
        self.cell = cell
        self.form = form
        self.writes = writes
        self.step = step
        self.mask = cell.owner.bit | objects_mask(form)

    def rewritten(self, form: LinearForm) -> "Entry":
        return self if form is self.form else Entry(self.cell, form, self.writes, self.step)


@final
class Recent(Value):
    def __init__(self, entries: list[Entry]) -> None:
        self.entries = entries


def find(entries: list[Entry], cell: Dimension) -> Entry | None:
    for entry in entries:
        if entry.cell is cell:
            return entry
    return None


def expanded(entries: list[Entry], form: LinearForm) -> LinearForm:
    result = form
    for term in form.terms:
        entry = find(entries, term.variable)
        if entry is not None:
            result = result.substitute(term.variable, entry.form)
    return result


def past_of(state: State, cell: Cell) -> Past:
    lo, hi = cell_bounds(state, cell)
    return Past(state.space.new_dimension(), cell, lo, hi)


def after_write(
    state: State, entries: list[Entry], owner: MemoryObject, start: int, end: int, new: Entry | None
) -> list[Entry]:
    """With `new` added, and the old values of the written bits as pasts."""
    kept = [entry for entry in entries if not overlaps(entry.cell, owner, start, end)]
    if new is not None and new.form.terms:
        kept.append(new)
    pasts: dict[Cell, Past] = {}
    for index, entry in enumerate(kept):
        if entry.mask & owner.bit:
            form = entry.form
            for term in entry.form.terms:
                gone = term.variable
                if isinstance(gone, Cell) and overlaps(gone, owner, start, end):
                    if gone not in pasts:
                        pasts[gone] = past_of(state, gone)
                    form = form.substitute(gone, pasts[gone].form)
            kept[index] = entry.rewritten(form)
    return kept


def with_step(entries: list[Entry], step: FilterStep) -> list[Entry]:
    """The history once a filter's cells stand for their pasts."""
    result = []
    for entry in entries:
        if entry.cell not in step.filter.cells:
            form = entry.form
            for past in step.pasts:
                assert isinstance(past, Past)
                form = form.substitute(past.cell, past.form)
            result.append(entry.rewritten(form))
    for past in step.pasts:
        assert isinstance(past, Past)
        result.append(Entry(past.cell, past.form, 0, step))
    return result


def is_past_of(variable: Dimension, cell: Cell) -> bool:
    return isinstance(variable, Past) and variable.cell is cell


def feedback(form: LinearForm, cell: Cell) -> float:
    total = 0.0
    for term in form.terms:
        if is_past_of(term.variable, cell):
            total += (term.lo + term.hi) / 2.0
    return total


def _reachable(entries: list[Entry], start: Cell) -> list[Cell]:
    """The cells whose pasts flow into `start`, over any number of steps."""
    found: list[Cell] = []
    waiting = [start]
    while waiting:
        entry = find(entries, waiting.pop())
        if entry is not None:
            for term in entry.form.terms:
                past = term.variable
                if isinstance(past, Past) and past.cell not in found:
                    found.append(past.cell)
                    waiting.append(past.cell)
    return found


def cycle_through(entries: list[Entry], cell: Cell) -> list[Entry]:
    """The entries of the cells that feed `cell` and are fed by it, in a fixed order."""
    sources = _reachable(entries, cell)
    if cell not in sources:
        return []
    cycle = [e for e in entries if e.cell in sources and cell in _reachable(entries, e.cell)]
    cycle.sort(key=lambda entry: entry.cell.key)
    return cycle


def strongest_input(cycle: list[Entry]) -> list[float]:
    """The direction in which one variable from outside the cycle pushes it most."""
    cells = [entry.cell for entry in cycle]
    best = [0.0 for _ in cycle]
    for entry in cycle:
        for term in entry.form.terms:
            variable = term.variable
            if not (isinstance(variable, Past) and variable.cell in cells):
                terms = [each.form.term(variable) for each in cycle]
                column = [0.0 if each is None else each.hi for each in terms]
                if max([abs(x) for x in column]) > max([abs(x) for x in best]):
                    best = column
    return best


def copied(form: LinearForm) -> Dimension | None:
    """The variable that a form is no more than."""
    if len(form.terms) != 1 or form.lo != 0.0 or form.hi != 0.0:
        return None
    term = form.terms[0]
    return term.variable if term.lo == 1.0 and term.hi == 1.0 else None
