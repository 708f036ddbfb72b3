"""Linear programming over a box, in exact integers.

The dual simplex method starts at the best corner of the box, and gives way to one violated
constraint at a time. Each of its steps has a valid bound, so it may stop at any of them.
"""

from math import gcd
from typing import final

from analyzer.limits import MAX_PIVOTS

Row = list[int]
"""Coefficients, and last a bound: their sum with the variables is at most, or equals, the bound."""


@final
class Box:
    """The bounds of each variable. `work` counts the pivots that were made in it."""

    def __init__(self, lows: list[int], highs: list[int]) -> None:
        self.lows = lows
        self.highs = highs
        self.work = 0

    def top(self, row: Row) -> int:
        """The largest value of a row's sum."""
        total = 0
        for column, high in enumerate(self.highs):
            weight = row[column]
            if weight:
                total += weight * (high if weight > 0 else self.lows[column])
        return total

    def maximum(self, objective: Row, rows: list[Row], enough: int | None = None) -> int | None:
        """An upper bound of a sum at the integer points that satisfy `rows`; None if there are
        none. It stops at any bound that is at most `enough`."""
        top = self.top(objective)
        if not rows or (enough is not None and top <= enough):
            return top
        size = len(self.highs)
        corner = [self.highs[i] if objective[i] > 0 else self.lows[i] for i in range(size)]
        slacks = [_slack(row, corner) for row in rows]
        if min(slacks) >= 0:
            return top
        # A line says that its last entry, plus its sum with the distances from the corner, is not
        # negative. The costs say how fast the objective falls with each distance.
        free = [i for i in range(size) if self.lows[i] < self.highs[i] and _is_used(rows, i)]
        lines: list[Row] = []
        for index, row in enumerate(rows):
            line = [row[i] if objective[i] > 0 else -row[i] for i in free]
            line.append(slacks[index])
            lines.append(line)
        for position, column in enumerate(free):
            line = [0] * (len(free) + 1)
            line[position], line[-1] = -1, self.highs[column] - self.lows[column]
            lines.append(line)
        costs = [-abs(objective[i]) for i in free]
        costs.append(top)
        return self._descend(lines, costs, enough)

    def _descend(self, lines: list[Row], costs: Row, enough: int | None) -> int | None:
        denominator = 1
        for _ in range(MAX_PIVOTS):
            leaving = _violated(lines)
            if leaving < 0 or (enough is not None and costs[-1] // denominator <= enough):
                break
            pivot = lines[leaving]
            column = _entering(pivot, costs)
            if column < 0:
                return None
            self.work += 1
            if costs[column]:
                costs = _exchanged(costs, pivot, column)
                denominator *= pivot[column]
            for index, line in enumerate(lines):
                if line[column] and index != leaving:
                    line = _exchanged(line, pivot, column)
                    lines[index] = line if pivot[column] == 1 else primitive(line)
            lines[leaving] = [-entry for entry in pivot]
            lines[leaving][column] = 1
        return costs[-1] // denominator


def _slack(row: Row, point: list[int]) -> int:
    slack = row[-1]
    for column, value in enumerate(point):
        if row[column]:
            slack -= row[column] * value
    return slack


def _is_used(rows: list[Row], column: int) -> bool:
    for row in rows:  # noqa: SIM110
        if row[column]:
            return True
    return False


def _violated(lines: list[Row]) -> int:
    for index, line in enumerate(lines):
        if line[-1] < 0:
            return index
    return -1


def _entering(pivot: Row, costs: Row) -> int:
    """The distance that mends a line at the least cost."""
    best = -1
    for column in range(len(pivot) - 1):
        if pivot[column] > 0 and (
            best < 0 or costs[column] * pivot[best] > costs[best] * pivot[column]
        ):
            best = column
    return best


def _exchanged(line: Row, pivot: Row, column: int) -> Row:
    """With the pivot's own slack in the place of a distance."""
    result = combined(pivot[column], line, -line[column], pivot)
    result[column] = line[column]
    return result


def combined(m: int, a: Row, n: int, b: Row) -> Row:
    return [m * x + n * y for x, y in zip(a, b, strict=False)]


def primitive(row: Row) -> Row:
    divisor = gcd(*row)
    return row if divisor <= 1 else [entry // divisor for entry in row]
