"""Ellipsoids (paper, 6.2.3) for stable linear filters of order two to four, however written.

The paper bounds `X^2 - aXY + bY^2` and has a rule for each statement of one shape. Here the note
follows recent assignments back to the values that cells had before. Where those depend on each
other in a cycle, the cells are a filter's state and the coefficients its matrix. A pack bounds the
state's length in a norm that the matrix shrinks: a step takes the radius `r` to
`gain * r + input`, where the input includes the rounding errors that the linear forms carry.

Which cells form a filter is a guess from the first steps seen, and any guess is sound. It is
revised when another cycle shows, or when steps do not finish or do not shrink the state.

Not covered: state in an array element at an unknown index, and coefficients that vary widely.
"""

from typing import final

from analyzer.domains.ellipsoid.filters import (
    Filter,
    FilterStep,
    Past,
    Radius,
    input_length,
    joint_bounds,
    split,
)
from analyzer.domains.ellipsoid.history import (
    Entry,
    Recent,
    after_write,
    copied,
    cycle_through,
    expanded,
    feedback,
    find,
    is_past_of,
    past_of,
    strongest_input,
    with_step,
)
from analyzer.domains.interface import Assignment, Domain, Relations
from analyzer.ir.types import FloatType, IntType
from analyzer.limits import (
    FILTER_TRIAL_STEPS,
    MAX_FILTER_DOUBTS,
    MAX_FILTER_HISTORY,
    MAX_FILTER_ORDER,
    MAX_FILTER_TERMS,
    NORM_COST,
    NORM_SEARCH_BUDGET,
)
from analyzer.memory.cells import cell_bounds, value_bounds
from analyzer.memory.objects import LOCAL, Cell, MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.linear import Dimension, LinearForm, of_range
from analyzer.numeric.quadratic import Matrix, Norm, common_norm, contracting_norm
from analyzer.numeric.rounding import INF, add_up, mul_up
from analyzer.numeric.value import Value


@final
class Ellipsoids(Domain):
    def __init__(self, relations: Relations, note: int) -> None:
        super().__init__(relations, note)
        self._filters: dict[Cell, Filter] = {}  # the active ones
        self._fixed_point: set[Dimension] = set()
        self._doubted: list[Filter] = []
        self._spent: dict[Cell, int] = {}
        self._unstable: dict[Cell, Matrix] = {}  # the last try that failed
        self._slack = 1.0 + relations.request.precision.perturbation

    def assign(self, state: State, assignment: Assignment) -> None:
        cell = assignment.cell
        start, end = cell.offset, cell.offset + cell.width
        filter = self._filters.get(cell) if cell.packed else None
        scaled = isinstance(cell.type, IntType) and self._is_fixed_point(assignment)
        if filter is None and not scaled and not isinstance(cell.type, FloatType):
            if state.notes[self.note] is not None:
                self.forget(state, cell.owner, start, end)
            return
        known = state.notes[self.note]
        entries = known.entries if isinstance(known, Recent) else []
        step: FilterStep | None = None
        if filter is not None:
            for entry in entries:
                if entry.step is not None and entry.step.filter is filter:
                    step = entry.step
            if step is None:
                step = self._begin(state, filter)
                entries = entries if step is None else with_step(entries, step)
            state.set(filter.key, None)
        form = expanded(entries, assignment.form)
        if form is not assignment.form:
            lo, hi = joint_bounds(state, form)
            assignment.narrow(lo, hi)
        if len(form.terms) > MAX_FILTER_TERMS or not -INF < form.lo <= form.hi < INF:
            form = of_range(-INF, INF)
        old = find(entries, cell)
        new = Entry(cell, form, 1 if old is None else old.writes + 1, None)
        if step is not None and old is not None and old.step is step:  # noqa: SIM102
            if new.writes < step.filter.writes[step.filter.cells.index(cell)]:
                new.step = step
        entries = after_write(state, entries, cell.owner, start, end, new)
        if step is None:
            self._discover(state, entries, cell)
            if assignment.source is not None and assignment.source.packed:
                self._discover_copy(entries, assignment.source)
        elif not any(entry.step is step for entry in entries):
            entries = self._finish(state, entries, step, assignment)
        state.notes[self.note] = Recent(entries[-MAX_FILTER_HISTORY:]) if entries else None

    def _is_fixed_point(self, assignment: Assignment) -> bool:
        """Integers are followed once they take part in a sum with a fractional weight."""
        cell, form, known = assignment.cell, assignment.expanded, self._fixed_point
        if cell in known:
            for term in form.terms:
                known.add(term.variable)
            return True
        for term in form.terms:
            if term.variable in known or not (term.lo.is_integer() and term.hi.is_integer()):
                known.add(cell)
                known.update([each.variable for each in form.terms + assignment.form.terms])
                return True
        return False

    def forget(self, state: State, owner: MemoryObject, start: int, end: int) -> None:
        known = state.notes[self.note]
        assert isinstance(known, Recent)
        for entry in known.entries:
            if entry.mask & owner.bit:
                entries = after_write(state, known.entries, owner, start, end, None)
                state.notes[self.note] = Recent(entries) if entries else None
                return

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        known = state.notes[self.note]
        assert isinstance(known, Recent)
        deeper = expanded(known.entries, form)
        return (-INF, INF) if deeper is form else joint_bounds(state, deeper)

    def join_notes(self, a: Value, b: Value) -> Value | None:
        assert isinstance(a, Recent) and isinstance(b, Recent)
        common = [entry for entry in a.entries if find(b.entries, entry.cell) is entry]
        return a if len(common) == len(a.entries) else Recent(common) if common else None

    def _begin(self, state: State, filter: Filter) -> FilterStep | None:
        """None if the filter is given up, to be looked for again."""
        filter.doubts += int(filter.unfinished)
        if filter.doubts >= MAX_FILTER_DOUBTS and not filter.confirmed:
            self._deactivate(filter)
            self._doubted.append(filter)
            return None
        filter.unfinished = True
        first = filter.cells[0]
        if first.offset not in first.owner.thresholds.expected:  # as at the start of each pass
            filter.expected = 0.0
        step = FilterStep(filter, [], min(filter.radius(state), filter.implied(state)))
        for cell in filter.cells:
            past = past_of(state, cell)
            past.step = step
            step.pasts.append(past)
        return step

    def _finish(
        self, state: State, entries: list[Entry], step: FilterStep, assignment: Assignment
    ) -> list[Entry]:
        """Every cell of the filter has its new value: bound the new state."""
        filter = step.filter
        filter.unfinished = False
        rows = [_row(state, entries, cell, assignment) for cell in filter.cells]
        original = self._original(filter, rows)
        if original is None:
            radius = self._advance(state, step, rows)
        else:
            radius = original.radius(state)
            filter.expected = max(filter.expected, original.expected)
        if radius < INF:
            state.set(filter.key, Radius(radius))
            self._reduce(state, filter, radius, assignment)
        used = {term.variable for row in rows for term in row.terms}
        filter.steps = 0 if _has_older_feedback(step, rows) else filter.steps + 1
        if filter.steps <= FILTER_TRIAL_STEPS:
            self._discover(state, entries, assignment.cell)
            return entries
        # What only this filter explains has its bounds now; later filters start afresh from it.
        return [e for e in entries if not all(term.variable in used for term in e.form.terms)]

    def _advance(self, state: State, step: FilterStep, rows: list[LinearForm]) -> float:
        """The radius after a step."""
        filter = step.filter
        matrix: Matrix = []
        inputs: list[LinearForm] = []
        for row in rows:
            coefficients, rest = split(state, row, step.pasts)
            matrix.append(coefficients)
            inputs.append(rest)
        gain, push = filter.norm.gain(matrix), input_length(state, inputs, filter.norm)
        if gain >= 1.0:
            filter.doubts += 1
            self._widen_norm(filter, matrix)
        elif push < INF:
            if not filter.matrices:
                filter.matrices = [matrix]
            filter.expected = self._raised(filter.expected, push / (1.0 - gain))
        return add_up(mul_up(gain, step.radius), push)

    def _original(self, filter: Filter, rows: list[LinearForm]) -> Filter | None:
        """The filter of the same norm whose cells these rows copy."""
        first = copied(rows[0])
        other = self._filters.get(first) if isinstance(first, Cell) else None
        if other is None or other.norm is not filter.norm:
            return None
        return other if all(copied(row) is other.cells[i] for i, row in enumerate(rows)) else None

    def _raised(self, old: float, new: float) -> float:
        """Rounding errors grow with the bounds, so aim a little too high (paper, 7.1.4)."""
        if new <= old:
            return old
        # A small rise is the echo of the last one, and will have an echo of its own.
        return new * self._slack + (new - old if new < 1.25 * old else 0.0)

    def _reduce(self, state: State, filter: Filter, radius: float, assignment: Assignment) -> None:
        filter.useful = True
        for index, cell in enumerate(filter.cells):
            reach = mul_up(filter.norm.reaches[index], radius)
            if cell is assignment.cell:
                assignment.narrow(-reach, reach)
            else:
                self.relations.restrict(state, cell, -reach, reach)
            expected = filter.norm.reaches[index] * filter.expected
            cell.owner.thresholds.expected[cell.offset] = (-expected, expected)

    def _activate(self, filter: Filter) -> None:
        for cell in filter.cells:
            other = self._filters.get(cell)
            if other is not None:
                self._deactivate(other)
        filter.active, filter.unfinished = True, False
        for cell in filter.cells:
            self._filters[cell] = filter
            cell.owner.thresholds.expected.pop(cell.offset, None)
            self.relations.space.invalidate(cell.owner)

    def _deactivate(self, filter: Filter) -> None:
        filter.active = False
        for cell in filter.cells:
            del self._filters[cell]
            self.relations.space.invalidate(cell.owner)

    def _add(self, cells: list[Cell], writes: list[int], norm: Norm, steps: list[Matrix]) -> None:
        filter = Filter(self.relations, cells, writes, norm)
        filter.matrices = steps
        self.relations.add_pack(filter)
        self._activate(filter)

    def _may_try(self, cell: Cell) -> bool:
        spent = self._spent[cell] = self._spent.get(cell, 0) + NORM_COST
        return spent <= NORM_SEARCH_BUDGET

    def _discover(self, state: State, entries: list[Entry], cell: Cell) -> None:
        cycle = cycle_through(entries, cell)
        if cycle and not self._adopt(state, cycle, cell):
            # A sum that starts afresh from an input looks as if it kept its old value.
            rest = [entry for entry in cycle if feedback(entry.form, entry.cell) != 1.0]
            if len(rest) < len(cycle) and find(rest, cell) is not None:
                self._adopt(state, rest, cell)

    def _adopt(self, state: State, cycle: list[Entry], cell: Cell) -> bool:
        """Whether the cycle is now part of a filter."""
        cells, writes = [entry.cell for entry in cycle], [entry.writes for entry in cycle]
        current = self._filters.get(cell)
        if current is not None and all(member in current.cells for member in cells):
            return True
        if len(cycle) == 1:
            self._expect_first_order(state, cycle[0])
            return True
        for other in self._doubted:
            if other.cells == cells and other.writes == writes:
                other.confirmed = True
                state.set(other.key, None)
                self._activate(other)
                return True
        if len(cycle) > MAX_FILTER_ORDER or self._spent.get(cell, 0) >= NORM_SEARCH_BUDGET:
            return False
        matrix = [[feedback(entry.form, member) for member in cells] for entry in cycle]
        if matrix == self._unstable.get(cell):
            return False
        norm = contracting_norm(matrix, strongest_input(cycle))
        self._spent[cell] = self._spent.get(cell, 0) + (1 if norm is None else NORM_COST)
        if norm is None:
            self._unstable[cell] = matrix
        else:
            self._add(cells, writes, norm, [])
        return norm is not None

    def _discover_copy(self, entries: list[Entry], source: Cell) -> None:
        """A filter that runs on local variables is saved between calls."""
        filter = self._filters.get(source)
        if filter is None or source.owner.kind != LOCAL:
            return
        copies: list[Cell] = []
        for member in filter.cells:
            for entry in entries:
                if copied(entry.form) is member and entry.cell not in self._filters:
                    owner = entry.cell.owner
                    if owner.kind != LOCAL or owner.function != source.owner.function:
                        copies.append(entry.cell)
                        break
        if len(copies) == len(filter.cells) and self._may_try(copies[0]):
            self._add(copies, [1 for _ in copies], filter.norm, filter.matrices)

    def _widen_norm(self, filter: Filter, matrix: Matrix) -> None:
        """For a second set of coefficients, or for the first true one."""
        if matrix not in filter.matrices and self._may_try(filter.cells[0]):
            steps = [*filter.matrices, matrix]
            norm = common_norm(steps)
            if norm is not None:
                self._add(filter.cells, filter.writes, norm, steps)

    def _expect_first_order(self, state: State, entry: Entry) -> None:
        """Intervals can bound `x = a * x + input`; tell widening where."""
        cell, form = entry.cell, entry.form
        pole = feedback(form, cell)
        if not abs(pole) < 1.0:
            return
        own = [t.variable for t in form.terms if is_past_of(t.variable, cell)]
        lo, hi = joint_bounds(state, split(state, form, own)[1])
        if pole < 0.0:
            lo, hi = min(lo, -hi), max(hi, -lo)
        old_lo, old_hi = cell.owner.thresholds.expected.get(cell.offset, (0.0, 0.0))
        scale = 1.0 / (1.0 - abs(pole))
        cell.owner.thresholds.expected[cell.offset] = (
            -self._raised(-old_lo, -lo * scale),
            self._raised(old_hi, hi * scale),
        )


def _row(state: State, entries: list[Entry], cell: Cell, assignment: Assignment) -> LinearForm:
    entry = find(entries, cell)
    if entry is not None:
        return entry.form
    lo, hi = (
        value_bounds(assignment.value, 1) if cell is assignment.cell else cell_bounds(state, cell)
    )
    return of_range(lo, hi)


def _has_older_feedback(step: FilterStep, rows: list[LinearForm]) -> bool:
    """Whether earlier states reach the new one through cells that the filter lacks."""
    for row in rows:
        for term in row.terms:
            past = term.variable
            if isinstance(past, Past) and past.step is not step and past.cell in step.filter.cells:
                return True
    return False
