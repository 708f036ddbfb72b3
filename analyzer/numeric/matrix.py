"""Bounds of sums and differences of a few variables (Miné, "The octagon abstract domain").

Literal `2 * i` is variable `i`, and `2 * i + 1` its negation. An entry bounds the sum of two
literals from above. Bounds of single literals, their `tops`, are kept by the caller, and a sum
that is no tighter than its tops has no entry. So closure follows entries only, and most are absent.

Literals from `firm` on belong to variables that may not exist. An entry of theirs holds only if
they do, so nothing is ever deduced through them.
"""

from typing import final

from analyzer.numeric.rounding import INF, add_down, add_up, mul_up, product_up
from analyzer.numeric.value import Value


@final
class Matrix(Value):
    """Symmetric. It is changed only while it is being built."""

    def __init__(self, firm: int, entries: list[float], rows: list[int], closed: bool) -> None:
        self.size = len(rows)
        self.firm = firm
        self.entries = entries
        self.rows = rows  # for each literal, a mask of those that it has an entry with
        self.closed = closed
        self._closure: Matrix | None = None

    def same(self, other: Value) -> bool:
        return (
            isinstance(other, Matrix)
            and self.closed == other.closed
            and self.entries == other.entries
        )

    def copy(self) -> "Matrix":
        return Matrix(self.firm, self.entries.copy(), self.rows.copy(), self.closed)

    def mark_closed(self, closed: bool) -> None:
        self.closed = closed

    def is_blank(self) -> bool:
        return self.rows.count(0) == self.size

    def at(self, a: int, b: int) -> float:
        return self.entries[a * self.size + b]

    def put(self, a: int, b: int, bound: float) -> None:
        self.entries[a * self.size + b] = bound
        self.entries[b * self.size + a] = bound
        if bound < INF:
            self.rows[a] |= 1 << b
            self.rows[b] |= 1 << a
        else:
            self.rows[a] &= ~(1 << b)
            self.rows[b] &= ~(1 << a)

    def relates(self, variable: int) -> bool:
        return self.rows[2 * variable] != 0 or self.rows[2 * variable + 1] != 0

    def partners(self, a: int) -> list[int]:
        """The literals that have an entry with `a`."""
        mask = self.rows[a]
        return [b for b in range(self.size) if mask >> b & 1] if mask else []

    def erase(self, variable: int) -> None:
        for a in (2 * variable, 2 * variable + 1):
            for b in self.partners(a):
                self.put(a, b, INF)

    def closure(self) -> "Matrix":
        """A separate matrix, since closing a widened one would undo the widening."""
        if self.closed:
            return self
        result = self._closure
        if result is None:
            result = self._closure = self.copy()
            result.closed = True
            for a in range(0, self.firm, 2):
                lefts, rights = result.partners(a), result.partners(a + 1)
                left_costs = [result.at(a, left) for left in lefts]
                right_costs = [result.at(a + 1, right) for right in rights]
                result._connect(lefts, left_costs, 0.0, rights, right_costs)
        return result

    def constrain(self, a: int, b: int, bound: float) -> bool:
        """Add an entry and all that follows from it. False if it contradicts the others."""
        if bound >= self.at(a, b):
            return True
        if a < self.firm and b < self.firm and add_up(bound, self.at(a ^ 1, b ^ 1)) < 0.0:
            return False
        lefts, left_costs = self._below(a)
        rights, right_costs = self._below(b)
        self._connect(lefts, left_costs, bound, rights, right_costs)
        return True

    def _connect(
        self,
        lefts: list[int],
        left_costs: list[float],
        bound: float,
        rights: list[int],
        right_costs: list[float],
    ) -> None:
        """Each left literal plus each right one is at most `bound` and their two costs."""
        size, entries = self.size, self.entries
        for i in range(len(lefts)):
            left = lefts[i]
            start = add_up(left_costs[i], bound)
            for j in range(len(rights)):
                right = rights[j]
                if start + right_costs[j] < entries[left * size + right] and left != right ^ 1:
                    self.put(left, right, add_up(start, right_costs[j]))

    def _below(self, a: int) -> tuple[list[int], list[float]]:
        """The literals that exceed `a` by a known amount at most, and those amounts."""
        literals, costs = [a], [0.0]
        if a < self.firm:
            for other in self.partners(a ^ 1):
                literals.append(other)
                costs.append(self.at(a ^ 1, other))
        return literals, costs

    def top(self, a: int, tops: list[float]) -> float:
        """The best bound of a literal."""
        entries, row = self.entries, a * self.size
        best = tops[a]
        if not self.rows[a]:
            return best
        if entries[row + a] < INF:
            best = min(best, mul_up(entries[row + a], 0.5))
        for b in range(self.firm):
            if entries[row + b] + tops[b ^ 1] < best:
                best = add_up(entries[row + b], tops[b ^ 1])
        return best


def blank(size: int, firm: int) -> Matrix:
    return Matrix(firm, [INF] * (size * size), [0] * size, True)


@final
class Sum:
    """At most `constant` plus each of `literals` times some weight between its `lows` and
    `highs`."""

    def __init__(
        self, literals: list[int], lows: list[float], highs: list[float], constant: float
    ) -> None:
        self.literals = literals
        self.lows = lows
        self.highs = highs
        self.constant = constant

    def add_constant(self, bound: float) -> None:
        self.constant = add_up(self.constant, bound)

    def plus(self, literal: int, weight: float) -> "Sum":
        literals, lows, highs = self.literals.copy(), self.lows.copy(), self.highs.copy()
        for i in range(len(literals)):
            if literals[i] >> 1 == literal >> 1:
                change = weight if literals[i] == literal else -weight
                lo, hi = add_down(lows[i], change), add_up(highs[i], change)
                if hi <= 0.0:
                    literals[i], lo, hi = literals[i] ^ 1, -hi, -lo
                lows[i], highs[i] = lo, hi
                break
        else:
            literals.append(literal)
            lows.append(weight)
            highs.append(weight)
        return Sum(literals, lows, highs, self.constant)

    def upper(self, matrix: Matrix, tops: list[float]) -> float:
        """Pairs up the literals, those whose entry gains most over their tops first."""
        literals, lows, highs = self.literals, self.lows.copy(), self.highs.copy()
        total = self.constant
        count = len(literals)
        while True:
            first = second = -1
            best = 0.0
            for i in range(count):
                if lows[i] > 0.0:
                    for j in range(i + 1, count):
                        a, b = literals[i], literals[j]
                        entry = matrix.at(a, b)
                        if lows[j] > 0.0 and entry < INF and tops[a] + tops[b] - entry > best:
                            first, second, best = i, j, tops[a] + tops[b] - entry
            if first < 0:
                break
            weight = min(lows[first], lows[second])
            total = add_up(total, mul_up(weight, matrix.at(literals[first], literals[second])))
            for i in (first, second):
                lows[i], highs[i] = add_down(lows[i], -weight), add_up(highs[i], -weight)
        for i in range(count):
            a = literals[i]
            if lows[i] == 1.0 and highs[i] == 1.0:
                total = add_up(total, tops[a])
            elif lows[i] != 0.0 or highs[i] != 0.0:
                total = add_up(total, product_up(lows[i], highs[i], -tops[a ^ 1], tops[a]))
        return total
