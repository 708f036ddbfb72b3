"""A filter's state in an ellipsoid, and the bounds of linear forms over it."""

from typing import final

from analyzer.domains.interface import (
    Assignment,
    Fixed,
    Pack,
    Relations,
    dimension_bounds,
    interval_bounds,
)
from analyzer.memory.cells import cell_bounds
from analyzer.memory.joining import Joiner
from analyzer.memory.objects import Cell
from analyzer.memory.state import State
from analyzer.numeric.linear import Dimension, LinearForm, Term, of_variable
from analyzer.numeric.quadratic import Matrix, Norm
from analyzer.numeric.rounding import INF, add_up, mul_up
from analyzer.numeric.value import Value


@final
class Radius(Value):
    def __init__(self, radius: float) -> None:
        self.radius = radius

    def same(self, other: Value) -> bool:
        return isinstance(other, Radius) and self.radius == other.radius


@final
class Filter(Pack):
    def __init__(
        self, relations: Relations, cells: list[Cell], writes: list[int], norm: Norm
    ) -> None:
        super().__init__(relations.space, "ellipsoid", cells)
        self.writes = writes  # how often a step assigns each cell
        self.norm = norm
        self.matrices: list[Matrix] = []  # of steps that it was seen to shrink under
        self.active = False  # the domain follows its steps
        self.confirmed = False  # it was found again after being doubted
        self.doubts = 0
        self.steps = 0  # finished while the domain looks for other cycles through its cells
        self.unfinished = False  # the last step that began
        self.expected = 0.0  # the radius that the steps seen so far lead to

    def implied(self, state: State) -> float:
        total = 0.0
        for index, cell in enumerate(self.cells):
            lo, hi = cell_bounds(state, cell)
            total = add_up(total, mul_up(max(-lo, hi), self.norm.weights[index]))
        return total

    def radius(self, state: State) -> float:
        known = state.get(self.key)
        return known.radius if isinstance(known, Radius) else self.implied(state)

    def assign(self, state: State, assignment: Assignment) -> None:
        """While it is active the domain has done it, since a step spans several assignments."""
        if not self.active:
            state.set(self.key, None)

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        known = state.get(self.key)
        if not isinstance(known, Radius):
            return -INF, INF
        members: list[Dimension] = list(self.cells)
        return interval_bounds(state, _collapsed(state, form, members, self.norm, known.radius))

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        mine = a.get(self.key)
        if mine is None and b.get(self.key) is None:
            return None
        old, new = self.radius(a), self.radius(b)
        if new > old:
            new = min(new, self.implied(b))
        if mine is not None and new <= old:
            return mine
        radius = joiner.upper(old, new, 0, self.expected)
        return Radius(radius) if radius < INF else None

    def describe(self, state: State) -> list[str]:
        known = state.get(self.key)
        if not isinstance(known, Radius):
            return []
        terms = [
            f"{self.norm.matrix[i][j] * (1 if i == j else 2):+.6g}*{x!r}*{y!r}"
            for i, x in enumerate(self.cells)
            for j, y in enumerate(self.cells)
            if i <= j
        ]
        return [f"{' '.join(terms).lstrip('+')} <= {known.radius * known.radius:.6g}"]


@final
class Past(Fixed):
    """The value that a cell had before it was overwritten."""

    def __init__(self, key: int, cell: Cell, lo: float, hi: float) -> None:
        super().__init__(key, False, lo, hi)
        self.cell = cell
        self.form = of_variable(self)
        self.step: FilterStep | None = None


@final
class FilterStep:
    """A filter's state from before the first assignment of a step."""

    def __init__(self, filter: Filter, pasts: list[Dimension], radius: float) -> None:
        self.filter = filter
        self.pasts = pasts
        self.radius = radius


def split(
    state: State, form: LinearForm, members: list[Dimension]
) -> tuple[list[float], LinearForm]:
    """Single coefficients of `members`, and the rest of the form."""
    coefficients: list[float] = []
    for member in members:
        term = form.term(member)
        if term is None or not max(-term.lo, term.hi) < 1e60:
            coefficients.append(0.0)
            continue
        middle = (term.lo + term.hi) / 2.0
        coefficients.append(middle)
        lo, hi = dimension_bounds(state, member)
        error = mul_up(_spread(term, middle), max(-lo, hi))
        form = form.without(member).shifted(-error, error)
    return coefficients, form


def _spread(term: Term, middle: float) -> float:
    return max(add_up(term.hi, -middle), add_up(middle, -term.lo))


def _collapsed(
    state: State, form: LinearForm, members: list[Dimension], norm: Norm, radius: float
) -> LinearForm:
    """With the terms of `members`, which lie in an ellipsoid, replaced by their joint bounds."""
    coefficients, rest = split(state, form, members)
    reach = mul_up(norm.reach(coefficients), radius)
    return rest.shifted(-reach, reach)


def joint_bounds(state: State, form: LinearForm) -> tuple[float, float]:
    lo, hi = interval_bounds(state, form)
    result = form
    for term in form.terms:
        past = term.variable
        if isinstance(past, Past) and past.step is not None and result.term(past) is not None:
            step = past.step
            result = _collapsed(state, result, step.pasts, step.filter.norm, step.radius)
    if result is form:
        return lo, hi
    joint_lo, joint_hi = interval_bounds(state, result)
    return max(lo, joint_lo), min(hi, joint_hi)


def input_length(state: State, rows: list[LinearForm], norm: Norm) -> float:
    """The length of a vector of forms: by its rows, or by what each variable adds to all."""
    by_rows = by_columns = 0.0
    variables: dict[Dimension, None] = {}
    for index, row in enumerate(rows):
        lo, hi = joint_bounds(state, row)
        by_rows = add_up(by_rows, mul_up(max(-lo, hi), norm.weights[index]))
        for term in row.terms:
            variables[term.variable] = None
    if sum([len(row.terms) for row in rows]) == len(variables):
        return by_rows
    for variable in variables:
        column: list[float] = []
        for index, row in enumerate(rows):
            coefficients, rows[index] = split(state, row, [variable])
            column.append(coefficients[0])
        lo, hi = dimension_bounds(state, variable)
        by_columns = add_up(by_columns, mul_up(norm.length(column), max(-lo, hi)))
    for index, row in enumerate(rows):
        lo, hi = interval_bounds(state, row)
        by_columns = add_up(by_columns, mul_up(max(-lo, hi), norm.weights[index]))
    return min(by_rows, by_columns)
