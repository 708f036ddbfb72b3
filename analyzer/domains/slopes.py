"""Lines that bound a variable by a loop's counter: `sum <= 255 * i`, `out == 3 * i`.

They extend the octagons, whose slopes are all one, to sums and strides. A line is drawn through the
states of two iterations, and made steeper while the loop outgrows it. Of nested loops, only one is
covered at a time.
"""

from typing import Final, final

from analyzer.domains.interface import Assignment, Domain, Pack, Relations, interval_bounds
from analyzer.limits import SLOPE_COUNTERS, SLOPE_SUMS, SLOPES_PER_CELL
from analyzer.memory.cells import cell_bounds
from analyzer.memory.joining import Joiner
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import INF, add_down, add_up, div_up, mul_up, product_up
from analyzer.numeric.value import Value


@final
class _Line:
    """The variable, or its negation, is at most `slope * counter + offset`."""

    def __init__(self, slope: float, offset: float) -> None:
        self.slope = slope
        self.offset = offset


_NO_LINE: Final = _Line(0.0, INF)


@final
class _Lines(Value):
    def __init__(self, above: _Line, below: _Line) -> None:
        self.sides = [above, below]

    def same(self, other: Value) -> bool:
        return isinstance(other, _Lines) and all(
            mine.slope == other.sides[side].slope and mine.offset == other.sides[side].offset
            for side, mine in enumerate(self.sides)
        )


@final
class _Slope(Pack):
    def __init__(self, relations: Relations, sum: Cell, counter: Cell, step: float) -> None:
        super().__init__(relations.space, "slope", [sum, counter])
        self.relations = relations
        self.sum = sum
        self.counter = counter
        self.step = step

    def _line(self, state: State, side: int) -> _Line:
        lines = state.get(self.key)
        return lines.sides[side] if isinstance(lines, _Lines) else _NO_LINE

    def _top(self, state: State, side: int) -> float:
        lo, hi = cell_bounds(state, self.sum)
        return -lo if side else hi

    def _reach(self, state: State, side: int) -> float:
        line = self._line(state, side)
        lo, hi = cell_bounds(state, self.counter)
        return add_up(product_up(line.slope, line.slope, lo, hi), line.offset)

    def _offset(self, state: State, side: int, slope: float) -> float:
        """Of the lowest line with this slope that is known to hold."""
        lo, hi = cell_bounds(state, self.counter)
        line = self._line(state, side)
        turn = product_up(add_down(line.slope, -slope), add_up(line.slope, -slope), lo, hi)
        boxed = add_up(self._top(state, side), product_up(-slope, -slope, lo, hi))
        return min(boxed, add_up(line.offset, turn))

    def assign(self, state: State, assignment: Assignment) -> None:
        lines = state.get(self.key)
        if not isinstance(lines, _Lines):
            return
        increment = assignment.increment()
        if increment is None:
            state.set(self.key, None)
            return
        lo, hi = interval_bounds(state, increment)
        above, below = lines.sides
        if assignment.cell is self.counter:
            up = product_up(-above.slope, -above.slope, lo, hi)
            down = product_up(-below.slope, -below.slope, lo, hi)
        else:
            up, down = hi, -lo
        above = _Line(above.slope, add_up(above.offset, up))
        state.set(self.key, _Lines(above, _Line(below.slope, add_up(below.offset, down))))
        if assignment.cell is self.sum:
            lo, hi = -self._reach(state, 1), self._reach(state, 0)
            assignment.narrow(lo, hi)

    def narrowed(self, state: State, cell: Cell) -> bool:
        if cell is self.sum or state.get(self.key) is None:
            return True
        lo, hi = -self._reach(state, 1), self._reach(state, 0)
        return self.relations.restrict(state, self.sum, lo, hi)

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        return -self._upper(state, form.negate()), self._upper(state, form)

    def _upper(self, state: State, form: LinearForm) -> float:
        term = form.term(self.sum)
        if term is None or term.lo != term.hi:
            return INF
        line = self._line(state, int(term.lo < 0.0))
        if line.offset == INF:
            return INF
        limit = self.counter.form.scaled(line.slope, line.slope).shifted(line.offset, line.offset)
        size = abs(term.lo)
        return interval_bounds(state, form.without(self.sum).add(limit.scaled(size, size)))[1]

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        above, below = self._join_side(a, b, 0, joiner), self._join_side(a, b, 1, joiner)
        mine = a.get(self.key)
        if above.offset == INF and below.offset == INF:
            return None
        if isinstance(mine, _Lines) and above is mine.sides[0] and below is mine.sides[1]:
            return mine
        return _Lines(above, below)

    def _join_side(self, a: State, b: State, side: int, joiner: Joiner) -> _Line:
        line = self._line(a, side)
        if line.offset == INF:
            if a.get(self.key) is not None:
                return line
            slope = self._first_slope(a, b, side)
        else:
            slope = line.slope
            excess = add_up(self._offset(b, side, slope), -line.offset)
            if excess <= 0.0:
                return line
            if joiner.widening:
                rise = mul_up(slope, self.step)
                steeper = add_up(rise, excess)
                # Rounding errors grow with a sum of floats.
                guess = (
                    steeper if self.sum.integer or self.sum.scale > 1 else steeper + abs(steeper)
                )
                slope = joiner.upper(rise, steeper, side, guess) / self.step
        if not abs(slope) < 1e30:
            return _NO_LINE
        offset = max(self._offset(a, side, slope), self._offset(b, side, slope))
        return _Line(slope, offset) if offset < INF else _NO_LINE

    def _first_slope(self, a: State, b: State, side: int) -> float:
        known = self._line(b, side)
        if known.offset < INF:
            return known.slope
        a_lo, a_hi = cell_bounds(a, self.counter)
        b_lo, b_hi = cell_bounds(b, self.counter)
        run = max(b_hi - a_hi, b_lo - a_lo) if self.step > 0.0 else min(b_hi - a_hi, b_lo - a_lo)
        rise = self._top(b, side) - self._top(a, side)
        if not 0.0 < abs(run) < INF or not abs(rise) < INF:
            return INF
        return div_up(rise, run) if self.step > 0.0 else -div_up(-rise, run)

    def describe(self, state: State) -> list[str]:
        texts = []
        for side, relation in enumerate(("<=", ">=")):
            line, sign = self._line(state, side), -1.0 if side else 1.0
            if line.offset < INF and line.slope != 0.0:
                limit = f"{sign * line.slope:g} * {self.counter!r} {sign * line.offset + 0.0:+g}"
                texts.append(f"{self.sum!r} {relation} {limit}")
        return texts


@final
class Slopes(Domain):
    """Watches which cells each loop steps, so that a later pass can pair them up."""

    def __init__(self, relations: Relations, note: int) -> None:
        super().__init__(relations, note)
        self._loops: list[object] = []  # whose fixpoints are being sought
        self._steps: dict[object, dict[Cell, float]] = {}  # 0 unless always the same constant
        self._paired: set[tuple[Cell, Cell]] = set()

    def assign(self, state: State, assignment: Assignment) -> None:
        increment = assignment.increment() if self._loops else None
        if increment is not None:
            step = increment.lo if not increment.terms and increment.lo == increment.hi else 0.0
            steps = self._steps.setdefault(self._loops[-1], {})
            if steps.setdefault(assignment.cell, step) != step:
                steps[assignment.cell] = 0.0

    def enter_loop(self, loop: object) -> None:
        self._loops.append(loop)

    def leave_loop(self) -> None:
        self._loops.pop()

    def focus_on(self, wanted: dict[MemoryObject, int]) -> None:
        for steps in self._steps.values():
            counters = [
                cell for cell, step in steps.items() if step and cell.owner.thresholds.counter
            ]
            counters = counters or [cell for cell, step in steps.items() if step < 0.0]
            nearest = sorted([(wanted[c.owner], c.key) for c in steps if c.owner in wanted])
            keys = {key for _, key in nearest[:SLOPE_SUMS]}
            for counter in counters[:SLOPE_COUNTERS]:
                for cell in steps:
                    if cell.key in keys and cell is not counter:
                        self._add(cell, counter, steps[counter])

    def _add(self, sum: Cell, counter: Cell, step: float) -> None:
        others = [pack for pack in self.relations.packs_of(sum) if isinstance(pack, _Slope)]
        if (sum, counter) not in self._paired and len(others) < SLOPES_PER_CELL:
            self._paired.add((sum, counter))
            self.relations.add_pack(_Slope(self.relations, sum, counter, step))
