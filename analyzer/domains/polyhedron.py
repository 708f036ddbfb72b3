"""Linear relations with integer coefficients: `at + n <= size`, `done + left == total`.

The paper stops at octagons, for their cost. These packs are small, and are made only for the alarms
that all else has left. The variables are integers and pointers' offsets in bytes. Their own bounds
stay in the state, and are read afresh for each operation.

The size of a block exists only on the paths that allocated it. A pack that holds one speaks of
those paths alone, so it answers only questions about that size, and narrows nothing.
"""

from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm
from typing import Final, final

from analyzer.domains.interface import Assignment, Pack, Relations, term_bounds
from analyzer.domains.octagon import hides_null, is_extent
from analyzer.limits import MAX_COEFFICIENT, MAX_POLYHEDRON_CHANGES, RELAXED_POLYHEDRON_CHANGES
from analyzer.memory.cells import cell_value, value_bounds
from analyzer.memory.joining import Joiner
from analyzer.memory.objects import Cell
from analyzer.memory.pointers import FOREIGN_NULL, Pointer, unsaturated
from analyzer.memory.state import State
from analyzer.memory.widening import Widening
from analyzer.numeric.integers import BOOLEAN, IntValue
from analyzer.numeric.linear import Dimension, LinearForm
from analyzer.numeric.polyhedra import EVERYTHING, Hull, Polyhedron, negated, tightened, unit
from analyzer.numeric.rounding import INF, add_up, div_down, div_up, int_down, int_up
from analyzer.numeric.simplex import Box, Row
from analyzer.numeric.value import Value

POLYHEDRON: Final = "polyhedron"
_PIVOTS_PER_STEP: Final = 3
_FAR: Final = 1 << 130  # beyond every integer type


@final
class _View:
    """What one state says of a pack's cells. A last, spare variable is for assignments."""

    def __init__(self, values: list[Value], stored: Polyhedron) -> None:
        ranges = [_range(value) for value in values]
        self.live = [each is not None for each in ranges] + [False]
        self.box = Box(
            [0 if each is None else each[0] for each in ranges] + [0],
            [0 if each is None else each[1] for each in ranges] + [0],
        )
        self.shape = stored.among(self.live)
        self._values = values

    def rounded_down(self, row: Row, bound: int) -> int:
        """To a value that the row's sum can have, given the strides of the cells."""
        residue = modulus = 0
        for column, value in enumerate(self._values):
            if row[column]:
                numbers = value if isinstance(value, IntValue) else BOOLEAN
                if isinstance(value, Pointer) and not value.flags:
                    numbers = unsaturated(value.positions() or BOOLEAN)
                residue += row[column] * numbers.lo
                modulus = gcd(modulus, row[column] * numbers.step)
        return bound - (bound - residue) % modulus if modulus else bound


@final
class _Ceiling:
    """A form is at most a row's sum, plus its last entry, divided by `denominator`."""

    def __init__(self, row: Row, denominator: int) -> None:
        self.row = row
        self.denominator = denominator
        self.variables = len(row) - 1 - row[:-1].count(0)


@final
class LinearPack(Pack):
    def __init__(self, relations: Relations, cells: list[Cell]) -> None:
        extents = [cell for cell in cells if is_extent(cell)][:1]
        numbers = [cell for cell in cells if not is_extent(cell)]
        super().__init__(relations.space, POLYHEDRON, numbers + extents)
        self.relations = relations
        self._extent = extents[0] if extents else None
        self._index: dict[Dimension, int] = {cell: i for i, cell in enumerate(self.cells)}

    def _stored(self, state: State) -> Polyhedron:
        shape = state.get(self.key)
        return shape if isinstance(shape, Polyhedron) else EVERYTHING

    def _store(self, state: State, shape: Polyhedron, view: _View) -> None:
        self.relations.spend(view.box.work // _PIVOTS_PER_STEP)
        if not shape.same(self._stored(state)):
            state.set(self.key, shape if shape.rows else None)

    def _view(self, state: State) -> _View:
        self.relations.spend(1)
        return _View([cell_value(state, cell) for cell in self.cells], self._stored(state))

    def _is_allocated(self, state: State) -> bool:
        return self._extent is not None and state.get(self._extent.owner.key) is not None

    def _ceiling(self, state: State, form: LinearForm, view: _View) -> _Ceiling | None:
        """Whatever is not a plain multiple of a variable goes into the constant."""
        weights: dict[int, tuple[int, int]] = {}
        rest = form.hi
        for term in form.terms:
            column = self._index.get(term.variable, -1)
            if column < 0 or not view.live[column] or not -INF < term.lo <= term.hi < INF:
                rest = add_up(rest, term_bounds(state, term)[1])
                continue
            scale, low, high = (
                self.cells[column].scale,
                view.box.lows[column],
                view.box.highs[column],
            )
            numerator, denominator = _ratio(term.lo if high <= 0 else term.hi)
            weights[column] = (numerator, denominator * scale)
            if term.lo != term.hi or denominator > 1 or term.hi != float(numerator):
                chosen = Fraction(numerator, denominator)
                errors = [Fraction(term.lo) - chosen, Fraction(term.hi) - chosen]
                most = max([error * end for error in errors for end in (low, high)]) / scale
                rest = add_up(rest, _quotient_up(most.numerator, most.denominator))
        if not -INF < rest < INF:
            return None
        above, below = rest.as_integer_ratio()
        common = lcm(below, *[weight[1] for weight in weights.values()])
        row = unit(len(view.live), 0, 0, above * (common // below))
        for column, weight in weights.items():
            row[column] = weight[0] * (common // weight[1])
        return _Ceiling(row, common)

    def _upper(self, ceiling: _Ceiling | None, view: _View) -> float:
        if ceiling is None:
            return INF
        top = view.shape.maximum(ceiling.row, view.box)
        if top is None:
            return -INF
        top = view.rounded_down(ceiling.row, top)
        return _quotient_up(top + ceiling.row[-1], ceiling.denominator)

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        if self._extent is not None and form.term(self._extent) is None:
            return -INF, INF
        if state.get(self.key) is None and len(form.terms) < 2:
            return -INF, INF
        view = self._view(state)
        lo = -self._upper(self._ceiling(state, form.negate(), view), view)
        hi = self._upper(self._ceiling(state, form, view), view)
        self.relations.spend(view.box.work // _PIVOTS_PER_STEP)
        return (lo, hi) if lo <= hi else (-INF, INF)

    def forget(self, state: State, cell: Cell) -> None:
        column = self._index[cell]
        if cell is self._extent and self._is_allocated(state):
            state.set(self.key, None)
        elif self._stored(state).mentions(column):
            view = self._view(state)
            self._store(state, view.shape.without(column, view.box), view)

    def assign(self, state: State, assignment: Assignment) -> None:
        cell, forms = assignment.cell, [assignment.form]
        if cell is self._extent and self._is_allocated(state):
            state.set(self.key, None)
        if any(term.variable not in self._index for term in assignment.form.terms):
            forms.append(assignment.expanded)
        forms = [form for form in forms if any(t.variable in self._index for t in form.terms)]
        new = _range(assignment.value)
        if not forms or new is None or hides_null(assignment.value):
            self.forget(state, cell)
            return
        view, spare = self._view(state), len(self.cells)
        rows: list[Row] = []
        tops = [INF, INF]
        for form in forms:
            for side in range(2):
                ceiling = self._ceiling(state, form.negate() if side else form, view)
                if ceiling is not None and ceiling.variables:
                    tops[side] = min(tops[side], self._upper(ceiling, view))
                    row = [-entry * cell.scale for entry in ceiling.row]
                    row[spare] = -ceiling.denominator if side else ceiling.denominator
                    row[-1] = -row[-1]
                    rows.append(row)
        if self._extent is None and assignment.narrow(-tops[1], tops[0]):
            self.useful = self.useful or bool(view.shape.rows)
        view.box.lows[spare], view.box.highs[spare] = _range(assignment.value) or new
        self._store(state, view.shape.assigned(self._index[cell], rows, view.box), view)

    def guard(self, state: State, form: LinearForm) -> bool:
        if state.get(self.key) is None and len(form.terms) < 2:
            return True
        view = self._view(state)
        room = self._ceiling(state, form.negate(), view)  # is not negative
        if room is None or not room.variables:
            return True
        row = tightened([*negated(room.row[:-1]), room.row[-1]])
        row[-1] = view.rounded_down(row, row[-1])
        least = view.shape.maximum(negated(row), view.box)
        if least is None or -least > row[-1]:
            return self._extent is not None
        if room.variables > 1:
            rows = [row, negated(row)] if -least == row[-1] else [row]
            view.shape = view.shape.meet(rows, view.box)
        self._store(state, view.shape, view)
        return self._extent is not None or room.variables < 2 or self._reduce(state, row, view)

    def _reduce(self, state: State, row: Row, view: _View) -> bool:
        """Give the state the bounds that a new constraint has moved."""
        for column, cell in enumerate(self.cells):
            if row[column]:
                direction = unit(len(view.live), column, 1 if row[column] > 0 else -1, 0)
                top = view.shape.maximum(direction, view.box)
                if top is None:
                    return False
                if top < view.box.top(direction):
                    self.useful = True
                    bound = _quotient_up(top, cell.scale)
                    lo, hi = (-INF, bound) if row[column] > 0 else (-bound, INF)
                    if not self.relations.restrict(state, cell, lo, hi):
                        return False
        return True

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        if self._is_allocated(a) != self._is_allocated(b):
            return (a if self._is_allocated(a) else b).get(self.key)
        left, right = self._view(a), self._view(b)
        live = [left.live[column] and wanted for column, wanted in enumerate(right.live)]
        mine, theirs = _projected(left, live), _projected(right, live)
        box, grows = _joined_box(left.box, right.box, live, joiner.widening)
        result = self._stored(a)
        if grows or mine is not result or not all(theirs.implies(r, right.box) for r in mine.rows):
            hull = Hull(mine, left.box, theirs, right.box, live)
            if isinstance(joiner, Widening):
                changes = joiner.growths[self.key] = joiner.growths.get(self.key, 0) + 1
                early = changes <= RELAXED_POLYHEDRON_CHANGES
                # The cells' own bounds grow only finitely often.
                ended = changes > MAX_POLYHEDRON_CHANGES and not grows
                result = EVERYTHING if ended else hull.widened(box, grows or early, early)
            else:
                result = hull.joined(box)
            self.relations.spend(len(live))
        self.relations.spend((left.box.work + right.box.work + box.work) // _PIVOTS_PER_STEP)
        if result.same(self._stored(a)):
            return a.get(self.key)
        return result if result.rows else None

    def describe(self, state: State) -> list[str]:
        shape = self._stored(state)
        return [self._text(row, "==") for row in shape.equalities] + [
            self._text(row, "<=") for row in shape.inequalities
        ]

    def _text(self, row: Row, relation: str) -> str:
        text = ""
        for column, cell in enumerate(self.cells):
            weight = row[column] * cell.scale
            if weight:
                sign = (" - " if text else "-") if weight < 0 else " + " if text else ""
                text += f"{sign}{'' if abs(weight) == 1 else f'{abs(weight)} * '}{cell!r}"
        return f"{text} {relation} {row[-1]}"


def _range(value: Value) -> tuple[int, int] | None:
    if isinstance(value, IntValue):
        return value.lo, value.hi
    if not isinstance(value, Pointer):
        return None
    lo, hi = value_bounds(value, 1)
    if lo == -INF or hi == INF:
        return None
    if value.flags & FOREIGN_NULL:  # a test can still turn it into null
        return min(int(lo), 0), max(int(hi), 0)
    return int(lo), int(hi)


def _projected(view: _View, live: list[bool]) -> Polyhedron:
    shape = view.shape
    for column, wanted in enumerate(live):
        if not wanted and view.live[column]:
            shape = shape.without(column, view.box)
    return shape


def _joined_box(a: Box, b: Box, live: list[bool], widening: bool) -> tuple[Box, bool]:
    """And whether it is larger than `a`. Widening may take a bound that moves anywhere."""
    lows, highs = a.lows.copy(), a.highs.copy()
    for column, wanted in enumerate(live):
        if wanted and b.lows[column] < lows[column]:
            lows[column] = -_FAR if widening else b.lows[column]
        if wanted and b.highs[column] > highs[column]:
            highs[column] = _FAR if widening else b.highs[column]
    return Box(lows, highs), lows != a.lows or highs != a.highs


def _ratio(weight: float) -> tuple[int, int]:
    return (int(weight), 1) if weight.is_integer() else _nearest_ratio(weight, MAX_COEFFICIENT)


@lru_cache(maxsize=256)
def _nearest_ratio(weight: float, most: int) -> tuple[int, int]:
    """A form has a third, or a tenth, only rounded."""
    near = Fraction(weight).limit_denominator(most)
    return near.numerator, near.denominator


def _quotient_up(numerator: int, denominator: int) -> float:
    if numerator % denominator == 0:
        return int_up(numerator // denominator)
    if numerator < 0:
        return -div_down(int_down(-numerator), int_up(denominator))
    return div_up(int_up(numerator), int_down(denominator))
