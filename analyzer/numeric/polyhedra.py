"""Linear equalities and inequalities among a few integers, each of which also lies in a box.

Equalities are joined exactly (Karr, 1976). An exact hull of inequalities is exponential, so a join
only tries the directions that either side has, and those that bridge two parallel slices, as two
rounds of a loop are (Sankaranarayanan et al., VMCAI 2006). Dropping a constraint is always sound.
"""

from math import gcd
from typing import Final, final

from analyzer.limits import MAX_COEFFICIENT, MAX_INEQUALITIES
from analyzer.numeric.simplex import Box, Row, combined, primitive
from analyzer.numeric.value import Value


@final
class Polyhedron(Value):
    """The equalities are in reduced echelon form. No two inequalities have the same direction."""

    def __init__(self, equalities: list[Row], inequalities: list[Row]) -> None:
        self.equalities = equalities
        self.inequalities = inequalities
        self.rows = equalities + [negated(row) for row in equalities] + inequalities

    def same(self, other: Value) -> bool:
        return (
            isinstance(other, Polyhedron)
            and self.equalities == other.equalities
            and self.inequalities == other.inequalities
        )

    def mentions(self, column: int) -> bool:
        return any(row[column] for row in self.rows)

    def maximum(self, objective: Row, box: Box) -> int | None:
        """None if it is empty."""
        divisor = gcd(*objective[:-1]) or 1
        top = box.maximum([entry // divisor for entry in objective], self.rows)
        return None if top is None else top * divisor

    def implies(self, row: Row, box: Box) -> bool:
        return row in self.rows or _follows(row, self.rows, box)

    def meet(self, rows: list[Row], box: Box) -> "Polyhedron":
        return _normalized(self.equalities, self.inequalities + rows, box)

    def without(self, column: int, box: Box) -> "Polyhedron":
        """What it and a variable's bounds say of the others."""
        if not self.mentions(column):
            return self
        size = len(box.lows)
        inequalities = [
            *self.inequalities,
            unit(size, column, 1, box.highs[column]),
            unit(size, column, -1, -box.lows[column]),
        ]
        kept = [row for row in inequalities if not row[column]]
        defining = [row for row in self.equalities if row[column]]
        if box.lows[column] == box.highs[column]:
            defining = [unit(size, column, 1, box.lows[column])]
        if defining:
            pivot = min(defining, key=_complexity)
            equalities = [_eliminated(row, pivot, column) for row in self.equalities]
            derived = [_eliminated(row, pivot, column) for row in inequalities if row[column]]
        else:
            equalities = self.equalities
            derived = [
                combined(-below[column], above, above[column], below)
                for above in inequalities
                if above[column] > 0
                for below in inequalities
                if below[column] < 0
            ]
        return _extended(equalities, kept, derived, box)

    def assigned(self, column: int, rows: list[Row], box: Box) -> "Polyhedron":
        """The last variable, which only `rows` mention, takes the place of another."""
        result = self.meet(rows, box).without(column, box)
        last = len(box.lows) - 1
        return Polyhedron(
            _echelon([_swapped(row, column, last) for row in result.equalities]),
            [_swapped(row, column, last) for row in result.inequalities],
        )

    def among(self, columns: list[bool]) -> "Polyhedron":
        """Without the constraints that mention any other variable."""
        result = self
        for column, wanted in enumerate(columns):
            if not wanted and result.mentions(column):
                result = Polyhedron(
                    [row for row in result.equalities if not row[column]],
                    [row for row in result.inequalities if not row[column]],
                )
        return result


EVERYTHING: Final = Polyhedron([], [])


@final
class Hull:
    """The constraints that two polyhedra share, on the variables that are `live`."""

    def __init__(self, a: Polyhedron, left: Box, b: Polyhedron, right: Box, live: list[bool]):
        self.a, self.left, self.b, self.right = a, left, b, right
        self.columns = [column for column, wanted in enumerate(live) if wanted]
        self.equalities: list[Row] = []
        self._across: Row = []  # an equality of `a` whose sum is constant in `b` too,
        self._gap = 0  # and by so much smaller
        mine, theirs = self._equalities(a, left), self._equalities(b, right)
        width = len(live) + 1
        # Zassenhaus's way to intersect two spans.
        for row in _echelon([row + row for row in mine] + [row + [0] * width for row in theirs]):
            if _leading(row) >= width:
                self.equalities.append(row[width:])
            elif _leading(row) == width - 1:
                self._across, self._gap = row[width:], row[width - 1]

    def _equalities(self, side: Polyhedron, box: Box) -> list[Row]:
        fixed = [column for column in self.columns if box.lows[column] == box.highs[column]]
        return side.equalities + [unit(len(box.lows), i, 1, box.lows[i]) for i in fixed]

    def _directions(self) -> list[tuple[Row, int, int]]:
        """Each with its bounds on the two sides."""
        size = len(self.left.lows)
        rows = self.a.rows + self.b.rows
        rows += [unit(size, column, sign, 0) for column in self.columns for sign in (1, -1)]
        found: list[tuple[Row, int, int]] = []
        for row in {tuple(row[:-1]): row for row in rows}.values():
            if row in self.a.rows and row in self.b.rows and not self._gap:
                found.append((row, row[-1], row[-1]))
                continue
            mine, theirs = self.a.maximum(row, self.left), self.b.maximum(row, self.right)
            mine = theirs if mine is None else mine
            if mine is not None:
                found.append((row, mine, mine if theirs is None else theirs))
        return found

    def _bridges(self, directions: list[tuple[Row, int, int]]) -> list[Row]:
        """Each direction, tilted until it touches both slices."""
        return [
            combined(self._gap, _bounded(row, mine), theirs - mine, self._across)
            for row, mine, theirs in directions
            if self._gap and mine != theirs
        ]

    def joined(self, box: Box) -> Polyhedron:
        directions = self._directions()
        rows = [_bounded(row, max(mine, theirs)) for row, mine, theirs in directions]
        return _extended(self.equalities, [], rows + self._bridges(directions), box)

    def widened(self, box: Box, adopts: bool, relaxes: bool) -> Polyhedron:
        """The constraints of `a` that hold in `b`. If it `adopts`, also those that `a` only
        implies; if it `relaxes`, also those that `b` moves. `box` has only the bounds that stay."""
        stable = [row for row in self.a.inequalities if self.b.implies(row, self.right)]
        halves = self.a.rows[: 2 * len(self.a.equalities)]
        rows = [row for row in halves if self.b.implies(row, self.right)]
        directions = self._directions() if adopts else []
        rows += [_bounded(row, mine) for row, mine, theirs in directions if theirs <= mine]
        rows += [row for row in self.b.rows if adopts and self.a.implies(row, self.left)]
        result = _extended(self.equalities, stable, rows + self._bridges(directions), box)
        if not relaxes:
            return result
        # These come last, so that none of the others is dropped for being implied by one.
        moved = [
            _bounded(row, theirs)
            for row, mine, theirs in directions
            if theirs > mine and _complexity(row)[0] > 1
        ]
        return _extended(result.equalities, result.inequalities, moved, box)


def unit(size: int, column: int, weight: int, bound: int) -> Row:
    row = [0] * (size + 1)
    row[column], row[-1] = weight, bound
    return row


def negated(row: Row) -> Row:
    return [-entry for entry in row]


def tightened(row: Row) -> Row:
    """The same inequality for integers, in lowest terms."""
    divisor = gcd(*row[:-1])
    return row if divisor <= 1 else [entry // divisor for entry in row]


def _bounded(row: Row, bound: int) -> Row:
    return [*row[:-1], bound]


def _swapped(row: Row, first: int, second: int) -> Row:
    result = row.copy()
    result[first], result[second] = row[second], row[first]
    return result


def _leading(row: Row) -> int:
    for column, entry in enumerate(row):
        if entry:
            return column
    return len(row)


def _eliminated(row: Row, equality: Row, column: int) -> Row:
    if not row[column]:
        return row
    weight = equality[column]
    return primitive(
        combined(abs(weight), row, -row[column] if weight > 0 else row[column], equality)
    )


def _echelon(rows: list[Row]) -> list[Row]:
    done: list[Row] = []
    for row in rows:
        for pivot in done:
            row = _eliminated(row, pivot, _leading(pivot))
        column = _leading(row)
        if column < len(row):
            row = primitive(row if row[column] > 0 else negated(row))
            done = [_eliminated(other, row, column) for other in done]
            done.append(row)
    return sorted(done, key=_leading)


def _complexity(row: Row) -> tuple[int, int]:
    """What programs rely on has small coefficients, and a bound that is no limit of a type."""
    weight = 0
    for column in range(len(row) - 1):
        weight += abs(row[column]).bit_length()
    return weight + abs(row[-1]).bit_length() // 8 * (weight > 1), abs(row[-1])


def _is_manageable(row: Row) -> bool:
    return 0 < max([abs(entry) for entry in row[:-1]]) <= MAX_COEFFICIENT


def _follows(row: Row, rows: list[Row], box: Box) -> bool:
    top = box.maximum(row, rows, row[-1])
    return top is None or top <= row[-1]


def _extended(equalities: list[Row], kept: list[Row], new: list[Row], box: Box) -> Polyhedron:
    """With those of the `new` inequalities that add something, the simplest first."""
    known = equalities + [negated(row) for row in equalities] + kept
    start = len(known)
    rows = [row for row in map(tightened, new) if box.top(row) > row[-1] and _is_manageable(row)]
    for row in sorted(rows, key=_complexity)[: 2 * MAX_INEQUALITIES]:
        if not _follows(row, known, box):
            known.append(row)
    return _normalized(equalities, kept + known[start:], box)


def _normalized(equalities: list[Row], inequalities: list[Row], box: Box) -> Polyhedron:
    best: dict[tuple[int, ...], Row] = {}
    for row in filter(_is_manageable, map(tightened, inequalities)):
        direction = tuple(row[:-1])
        if direction not in best or row[-1] < best[direction][-1]:
            best[direction] = row
    rows: list[Row] = []
    equalities = equalities.copy()
    for row in best.values():
        opposite = best.get(tuple(negated(row[:-1])))
        (equalities if opposite is not None and opposite[-1] == -row[-1] else rows).append(row)
    equalities = [row for row in _echelon(equalities) if _is_manageable(row)]
    if len(rows) > MAX_INEQUALITIES:
        rows.sort(key=_complexity)
        planes = equalities + [negated(row) for row in equalities]
        for index in range(len(rows) - 1, -1, -1):
            if _follows(rows[index], planes + rows[:index] + rows[index + 1 :], box):
                del rows[index]
    return Polyhedron(equalities, sorted(rows[:MAX_INEQUALITIES]))
