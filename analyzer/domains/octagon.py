"""Octagons (paper, 6.2.2): bounds of `x + y` and `x - y` for integers, floats and pointer offsets.

The bounds of single cells stay in the state, and are read afresh for each operation. A relation
among three cells, or between pointers to types of different sizes, takes a polyhedron.
"""

import math
from typing import Final, final

from analyzer.domains.interface import Assignment, Pack, Relations, term_bounds
from analyzer.memory.cells import cell_value, value_bounds
from analyzer.memory.joining import Joiner
from analyzer.memory.objects import HEAP, Cell
from analyzer.memory.pointers import FOREIGN_NULL, Pointer
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue
from analyzer.numeric.linear import Dimension, LinearForm
from analyzer.numeric.matrix import Matrix, Sum, blank
from analyzer.numeric.rounding import INF, add_up, div_up, mul_up
from analyzer.numeric.value import Value

OCTAGON: Final = "octagon"
_ALL_WHOLE: Final = 2.0**52  # every double of this size is an integer


@final
class _Range:
    """A value as a dimension. It is `whole` if that is an integer."""

    def __init__(self, value: Value, scale: int) -> None:
        lo, hi = value_bounds(value, scale)
        whole = isinstance(value, IntValue)
        if isinstance(value, Pointer):
            positions = value.positions()
            whole = positions is not None and positions.lo % scale == 0 == positions.step % scale
            if value.flags & FOREIGN_NULL:  # a test can still turn it into null
                lo, hi = min(lo, 0.0), max(hi, 0.0)
        if lo == -INF or hi == INF:
            lo, hi, whole = -INF, INF, False
        self.lo = lo
        self.hi = hi
        self.whole = whole
        self.stored: Value | None = value  # the value of the object that it was read from


@final
class _View:
    """What one state says of a pack's cells, each on its own."""

    def __init__(self, ranges: list[_Range]) -> None:
        self.whole = [each.whole for each in ranges]
        self.tops: list[float] = []  # by literal
        for each in ranges:
            self.tops.append(each.hi)
            self.tops.append(-each.lo)

    def tightened(self, matrix: Matrix) -> list[float]:
        tops = self.tops.copy()
        for a in range(len(tops)):
            if matrix.rows[a] and tops[a] < INF:
                tops[a] = _floor(matrix.top(a, self.tops), self.whole[a >> 1])
        return tops


@final
class Octagon(Pack):
    def __init__(self, relations: Relations, cells: list[Cell]) -> None:
        firm = [cell for cell in cells if not is_extent(cell)]
        super().__init__(relations.space, OCTAGON, firm + [c for c in cells if is_extent(c)])
        self.relations = relations
        self._blank = blank(2 * len(cells), 2 * len(firm))
        self._index: dict[Dimension, int] = {cell: i for i, cell in enumerate(self.cells)}
        self._tested: dict[int, float] = {}  # by entry, its last guard's bound: a threshold
        self._ranges: list[_Range | None] = [None for _ in cells]  # as last read
        self._reducing = False

    def _stored(self, state: State) -> Matrix:
        matrix = state.get(self.key)
        return matrix if isinstance(matrix, Matrix) else self._blank

    def _store(self, state: State, matrix: Matrix) -> None:
        if not matrix.same(self._stored(state)):
            state.set(self.key, None if matrix.is_blank() else matrix)

    def _view(self, state: State) -> _View:
        self.relations.spend(1)
        return _View([self._range(state, index) for index in range(len(self.cells))])

    def _range(self, state: State, index: int) -> _Range:
        cell, known = self.cells[index], self._ranges[index]
        stored = state.get(cell.owner.key)
        if known is None or known.stored is not stored:
            known = self._ranges[index] = _Range(cell_value(state, cell), cell.scale)
            known.stored = stored
        return known

    def _sum(self, state: State, form: LinearForm, view: _View) -> Sum:
        """An upper bound of the form."""
        result = Sum([], [], [], form.hi)
        for term in form.terms:
            index = self._index.get(term.variable, -1)
            if index < 0 or view.tops[2 * index] == INF:
                result.add_constant(term_bounds(state, term)[1])
            else:
                negative = term.hi <= 0.0
                result.literals.append(2 * index + int(negative))
                result.lows.append(-term.hi if negative else term.lo)
                result.highs.append(-term.lo if negative else term.hi)
        return result

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        matrix = self._stored(state)
        indices = [self._index.get(term.variable, -1) for term in form.terms]
        if not any(index >= 0 and matrix.relates(index) for index in indices):
            return -INF, INF
        matrix, view = matrix.closure(), self._view(state)
        above, below = self._sum(state, form, view), self._sum(state, form.negate(), view)
        tops = view.tops.copy()
        for a in above.literals + below.literals:
            tops[a] = _floor(matrix.top(a, view.tops), view.whole[a >> 1])
        return -below.upper(matrix, tops), above.upper(matrix, tops)

    def forget(self, state: State, cell: Cell) -> None:
        matrix, index = self._stored(state), self._index[cell]
        if matrix.relates(index):
            self._store(state, self._without(matrix.closure(), index, self._view(state)))

    def _without(self, matrix: Matrix, index: int, view: _View) -> Matrix:
        """Keeps what the cell's bounds imply for others, if the state does not know it yet."""
        result = matrix.copy()
        tops = view.tops
        for a in range(result.size):
            if INF > result.at(a, a) >= 2.0 * tops[a]:
                result.put(a, a, INF)
        if 2 * index < matrix.firm:
            for gone in (2 * index, 2 * index + 1):
                for a in matrix.partners(gone):
                    top = _floor(add_up(matrix.at(gone, a), tops[gone ^ 1]), view.whole[a >> 1])
                    if top < tops[a]:
                        result.put(a, a, min(result.at(a, a), mul_up(top, 2.0)))
        result.erase(index)
        return result

    def assign(self, state: State, assignment: Assignment) -> None:
        cell = assignment.cell
        forms = [assignment.form]
        if assignment.expanded is not assignment.form:
            forms.append(assignment.expanded)
        forms = [form for form in forms if any(t.variable in self._index for t in form.terms)]
        new = _View([_Range(assignment.value, cell.scale)])
        if not forms or new.tops[0] == INF or hides_null(assignment.value):
            self.forget(state, cell)
            return
        index, view = self._index[cell], self._view(state)
        matrix = self._stored(state).closure()
        tops = view.tops if matrix is self._blank else view.tightened(matrix)
        result = self._without(matrix, index, view)
        for side in range(2):
            own = 2 * index + side
            sums = [self._sum(state, form.negate() if side else form, view) for form in forms]
            for each in sums:
                top = _floor(each.upper(matrix, tops), new.whole[0])
                new.tops[side] = min(new.tops[side], top)
            for each in sums:
                for other in _near(each, matrix):
                    if other >> 1 != index and tops[other] < INF:
                        bound = each.plus(other, 1.0).upper(matrix, tops)
                        bound = _floor(bound, new.whole[0] and view.whole[other >> 1])
                        if bound < min(result.at(own, other), add_up(new.tops[side], tops[other])):
                            result.put(own, other, bound)
        self._store(state, result)
        if assignment.narrow(-new.tops[1], new.tops[0]):
            self.useful = self.useful or matrix is not self._blank

    def guard(self, state: State, form: LinearForm) -> bool:
        stored = self._stored(state)
        if len(form.terms) < 2 and stored.closed:
            return True  # `narrowed` has seen it
        matrix, view = stored.closure(), self._view(state)
        tops = view.tops if matrix is self._blank else view.tightened(matrix)
        room = self._sum(state, form.negate(), view)  # is not negative
        if room.upper(matrix, tops) < 0.0:
            return False
        result = matrix.copy()
        literals = room.literals
        for i in range(len(literals)):
            if room.lows[i] <= 0.0:
                continue
            a = literals[i] ^ 1
            if matrix is not self._blank:
                top = div_up(room.plus(a, room.lows[i]).upper(matrix, tops), room.lows[i])
                tops[a] = min(tops[a], _floor(top, view.whole[a >> 1]))
            for j in range(i):
                b, weight = literals[j] ^ 1, min(room.lows[i], room.lows[j])
                if weight > 0.0:
                    bound = div_up(room.plus(a, weight).plus(b, weight).upper(matrix, tops), weight)
                    bound = _floor(bound, view.whole[a >> 1] and view.whole[b >> 1])
                    self._tested[max(a, b) * matrix.size + min(a, b)] = bound
                    if bound < add_up(tops[a], tops[b]) and not result.constrain(a, b, bound):
                        return False
        self._store(state, result)
        known, view.tops = view.tops, tops
        return self._reduce(state, known, view.tightened(result))

    def narrowed(self, state: State, cell: Cell) -> bool:
        matrix, index = self._stored(state), self._index[cell]
        if self._reducing or not matrix.relates(index) or 2 * index >= matrix.firm:
            return True
        matrix, view = matrix.closure(), self._view(state)
        tops = view.tops.copy()
        for own in (2 * index, 2 * index + 1):
            for a in matrix.partners(own):
                if matrix.at(own, a) + view.tops[own ^ 1] < tops[a] < INF:
                    top = add_up(matrix.at(own, a), view.tops[own ^ 1])
                    tops[a] = min(tops[a], _floor(top, view.whole[a >> 1]))
        return self._reduce(state, view.tops, tops)

    def _reduce(self, state: State, known: list[float], tops: list[float]) -> bool:
        """Give the state the bounds that are better than those it has."""
        alive = True
        reducing, self._reducing = self._reducing, True
        for index, cell in enumerate(self.cells):
            up, down = 2 * index, 2 * index + 1
            if alive and (tops[up] < known[up] or tops[down] < known[down]):
                self.useful = True
                alive = self.relations.restrict(state, cell, -tops[down], tops[up])
                alive = alive or up >= self._blank.firm
        self._reducing = reducing
        return alive

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        stored, theirs = self._stored(a), self._stored(b)
        left, right = self._view(a), self._view(b)
        if stored is theirs and left.tops == right.tops:
            return a.get(self.key)
        mine, theirs = stored if joiner.widening else stored.closure(), theirs.closure()
        xs = left.tops if joiner.widening or mine is self._blank else left.tightened(mine)
        ys = right.tops if theirs is self._blank else right.tightened(theirs)
        size = mine.size
        in_a, in_b = self._present(a), self._present(b)
        live = [
            i
            for i in range(size)
            if (xs[i] < INF or not in_a[i]) and (ys[i] < INF or not in_b[i]) and in_a[i] | in_b[i]
        ]
        grows = [in_b[i] and (right.tops[i] > left.tops[i] or not in_a[i]) for i in range(size)]
        hull = [right.tops[i] if grows[i] else left.tops[i] for i in range(size)]
        result = blank(size, mine.firm)
        self.relations.spend(len(live) * len(live) // 32)
        for position, i in enumerate(live):
            for j in live[: position + 1]:
                entry, growing = mine.entries[i * size + j], grows[i] or grows[j]
                if j == i ^ 1 or (entry == INF and not growing):
                    continue
                if not growing and theirs.entries[i * size + j] <= entry:
                    result.put(i, j, entry)
                    continue
                new = -INF
                if in_b[i] and in_b[j]:
                    new = min(theirs.entries[i * size + j], add_up(ys[i], ys[j]))
                old = entry
                if growing:
                    old = min(entry, add_up(xs[i], xs[j])) if in_a[i] and in_a[j] else -INF
                bound = max(old, new)
                if joiner.widening and new > old > -INF:
                    bound = joiner.upper(old, new, i * size + j, self._guess(i * size + j, new))
                # Widening will stretch the cells' own bounds, which then imply less.
                stretched = joiner.widening and growing and i != j
                kept = bound == entry and not growing
                if bound > -INF and (stretched or kept or bound < add_up(hull[i], hull[j])):
                    result.put(i, j, bound)
        if result.entries == mine.entries:
            return a.get(self.key)
        result.mark_closed(not joiner.widening)
        return None if result.is_blank() else result

    def _present(self, state: State) -> list[bool]:
        """By literal. A block that is not allocated has a size of which anything is true."""
        firm = self._blank.firm
        return [
            a < firm or state.get(self.cells[a >> 1].owner.key) is not None
            for a in range(self._blank.size)
        ]

    def _guess(self, entry: int, bound: float) -> float:
        tested = self._tested.get(entry, 0.0)
        return min([x for x in (-1.0, 0.0, 1.0, tested, tested + 1.0, INF) if x >= bound])

    def describe(self, state: State) -> list[str]:
        matrix, tops = self._stored(state), self._view(state).tops
        lines = []
        for a in range(matrix.size):
            for b in matrix.partners(a):
                bound = matrix.at(a, b)
                if b > a and bound < tops[a] + tops[b]:
                    x, y = self.cells[a >> 1], self.cells[b >> 1]
                    text = f"{x!r} {'-' if (a ^ b) & 1 else '+'} {y!r}"
                    limit = f">= {0.0 - bound:.10g}" if a & 1 else f"<= {bound + 0.0:.10g}"
                    lines.append(f"{text} {limit}")
        return lines


def is_extent(cell: Cell) -> bool:
    """Whether it is the size of a block, which a state has if any of its paths allocated one."""
    return cell.owner.kind == HEAP and not cell.owner.addressable


def _floor(bound: float, whole: bool) -> float:
    return float(math.floor(bound)) if whole and abs(bound) < _ALL_WHOLE else bound


def hides_null(value: Value) -> bool:
    """Whether it may be null, which its form does not allow for."""
    if not isinstance(value, Pointer) or not value.flags & FOREIGN_NULL:
        return False
    positions = value.positions()
    return positions is None or not positions.contains(0)


def _near(total: Sum, matrix: Matrix) -> list[int]:
    """The literals whose sum with `total` may have a better bound than their tops give."""
    found: dict[int, None] = {}
    for a in total.literals:
        found[a ^ 1] = None
        for b in matrix.partners(a):
            found[b] = None
    return list(found)
