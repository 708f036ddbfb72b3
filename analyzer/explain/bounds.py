"""Rough bounds of an expression, from the values that its reads were seen to have."""

from typing import Final, final

from analyzer.checks.trace import Event
from analyzer.ir.expressions import (
    Binary,
    Cast,
    Compare,
    Expression,
    FloatConstant,
    IntConstant,
    Load,
    Unary,
)
from analyzer.ir.types import FloatType, IntType, Type
from analyzer.memory.joining import JOIN
from analyzer.memory.raw import Indeterminate
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import IntValue
from analyzer.numeric.rounding import DOUBLE_MAX, FORMATS
from analyzer.numeric.value import Value

Bounds = tuple[float, float]  # those of an integer are ints

NEGATED: Final = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
MIRRORED: Final = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


def is_number(type: Type | None) -> bool:
    return isinstance(type, (IntType, FloatType))


def type_bounds(type: Type) -> Bounds:
    if isinstance(type, IntType):
        return type.min, type.max
    most = min(FORMATS[type.bits].max, DOUBLE_MAX) if isinstance(type, FloatType) else DOUBLE_MAX
    return -most, most


def finite_bounds(value: Value | None) -> Bounds | None:
    if isinstance(value, Indeterminate):
        value = value.value
    if isinstance(value, IntValue):
        return value.lo, value.hi
    if isinstance(value, FloatValue) and value.has_finite():
        return max(value.lo, -DOUBLE_MAX), min(value.hi, DOUBLE_MAX)
    return None


def magnitude(bounds: Bounds) -> float:
    return max(-bounds[0], bounds[1])


@final
class Estimate:
    """For the expressions of one event. `known` has the values with which some failed."""

    def __init__(self, event: Event, known: dict[Expression, Value] | None = None) -> None:
        self.event = event
        self._known = known or {}
        self._bounds: dict[Expression, Bounds] = {}

    def value(self, expression: Expression) -> Value | None:
        """Only of what was recorded."""
        value = self._known.get(expression)
        access = self.event.reads.get(expression.place) if isinstance(expression, Load) else None
        if access is None or access.value is None:
            return value
        read = access.value
        if isinstance(read, Indeterminate):
            if read.value is None:
                return value
            read = read.value
        return read if value is None else JOIN.values(read, value, access.width)

    def of(self, expression: Expression) -> Bounds:
        bounds = self._bounds.get(expression)
        if bounds is None:
            type = expression.type
            least, most = type_bounds(type)
            lo, hi = finite_bounds(self.value(expression)) or self.unwrapped(expression)
            if expression in self._known and not isinstance(expression, Load):
                lo, hi = self._hull(expression, lo, hi)
            wraps = isinstance(type, IntType) and (not type.signed or isinstance(expression, Cast))
            if lo > most or hi < least or (wraps and (lo < least or hi > most)):
                lo, hi = least, most
            lo, hi = max(lo, least), min(hi, most)
            bounds = (int(lo), int(hi)) if isinstance(type, IntType) else (float(lo), float(hi))
            self._bounds[expression] = bounds
        return bounds

    def _hull(self, expression: Expression, lo: float, hi: float) -> Bounds:
        """A single value that failed may be one case of several."""
        if lo < hi:
            return lo, hi
        first, last = self.unwrapped(expression)
        return min(lo, first), max(hi, last)

    def is_single(self, expression: Expression) -> bool:
        lo, hi = self.of(expression)
        return lo == hi

    def outcome(self, test: Expression) -> bool | None:
        """Of a comparison of integers, if it is always the same."""
        if not isinstance(test, Compare) or not isinstance(test.left.type, IntType):
            return None
        a, b = self.of(test.left), self.of(test.right)
        if _always(a, test.operator, b):
            return True
        return False if _always(a, NEGATED[test.operator], b) else None

    def unwrapped(self, expression: Expression) -> Bounds:
        """Of the exact result of its outermost operation."""
        if isinstance(expression, (IntConstant, FloatConstant)):
            if expression.value == expression.value:
                return expression.value, expression.value
        elif isinstance(expression, Compare):
            return 0, 1
        elif isinstance(expression, Cast) and is_number(expression.operand.type):
            return self.of(expression.operand)
        elif isinstance(expression, Unary):
            lo, hi = self.of(expression.operand)
            return (-hi, -lo) if expression.operator == "-" else (-hi - 1, -lo - 1)
        elif isinstance(expression, Binary):
            a, b = self.of(expression.left), self.of(expression.right)
            return _binary(a, expression.operator, b) or type_bounds(expression.type)
        return type_bounds(expression.type)


def _always(a: Bounds, operator: str, b: Bounds) -> bool:
    if operator in (">", ">="):
        return _always(b, MIRRORED[operator], a)
    if operator == "==":
        return a[0] == a[1] == b[0] == b[1]
    if operator == "!=":
        return a[1] < b[0] or b[1] < a[0]
    return a[1] < b[0] if operator == "<" else a[1] <= b[0]


def _binary(a: Bounds, operator: str, b: Bounds) -> Bounds | None:
    if operator == "+":
        return a[0] + b[0], a[1] + b[1]
    if operator == "-":
        return a[0] - b[1], a[1] - b[0]
    if operator in ("<<", ">>"):
        if b[0] < 0 or b[1] > 128:
            return None
        b = (1 << int(b[0]), 1 << int(b[1]))
    if operator in ("*", "<<"):
        corners = [x * y for x in a for y in b]
    elif operator == ">>":
        corners = [x // y for x in a for y in b]
    elif operator == "/" and (b[0] > 0 or b[1] < 0):
        corners = [_quotient(x, y) for x in a for y in b]
    elif operator == "/" and isinstance(a[0], int):
        corners = [0 if min(a[0], b[0]) >= 0 else -magnitude(a), magnitude(a)]
    elif operator == "%":
        most = min(max(magnitude(b) - 1, 0), magnitude(a))
        corners = [0 if a[0] >= 0 else -most, most]
    elif operator == "&" and max(a[0], b[0]) >= 0:
        corners = [0, min([hi for lo, hi in (a, b) if lo >= 0])]
    elif operator in ("|", "^") and min(a[0], b[0]) >= 0:
        corners = [0, (1 << int(max(a[1], b[1])).bit_length()) - 1]
    else:
        return None
    return min(corners), max(corners)


def _quotient(x: float, y: float) -> float:
    if isinstance(x, int):
        return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)
    return x / y
