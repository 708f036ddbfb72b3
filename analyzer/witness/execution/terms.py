"""How a value follows from the inputs, for concolic execution (Godefroid, Klarlund and Sen, 2005).

A traced number is an `int` or a `float` that also carries a term. Plain arithmetic drops the term
and keeps the number, so a missing or wrong term costs a guess and never makes a run wrong.
Integer terms are mathematical integers: wrapping is an operation of its own.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, Final

from analyzer.limits import MAX_TERM_SIZE

Number = Any  # an int or a float, traced or not
Key = tuple[int, str, int]  # an input: its top-level call, its source, and which of its values
INF: Final = math.inf
PLACEMENT: Final[Key] = (-1, "where objects lie", 0)


class Term:
    """`lo` and `hi` bound an integer term. `value` is the one that it had in the run."""

    __slots__ = ("hi", "inputs", "lo", "op", "parts", "real", "size", "value")

    def __init__(
        self, op: str, parts: tuple[Any, ...], value: Number, lo: Number, hi: Number
    ) -> None:
        self.op = op
        self.parts = parts
        self.value = value
        self.lo = lo
        self.hi = hi
        self.size = 1
        self.real = type(value) is float  # or has a part that is
        self.inputs: frozenset[Key] = frozenset()
        for part in parts:
            if type(part) is Term:
                self.size += part.size
                self.real = self.real or part.real
                self.inputs = self.inputs | part.inputs if self.inputs else part.inputs


class TracedInt(int):
    term: Term


class TracedFloat(float):
    term: Term


def traced(term: Term) -> Number:
    if term.size > MAX_TERM_SIZE:
        return term.value
    number = TracedFloat(term.value) if type(term.value) is float else TracedInt(term.value)
    number.term = term
    return number


def is_traced(number: object) -> bool:
    return type(number) is TracedInt or type(number) is TracedFloat


def plain(number: Number) -> Number:
    return number.term.value if is_traced(number) else number


def from_input(key: Key, value: Number, lo: Number, hi: Number) -> Number:
    term = Term("input", (key,), value, lo, hi)
    term.inputs = frozenset((key,))
    return traced(term)


def quotient(a: int, b: int) -> int:
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def remainder(a: int, b: int) -> int:
    return a - quotient(a, b) * b


def wrapped(value: int, lo: int, hi: int) -> int:
    return (value - lo) % (hi - lo + 1) + lo


OPERATIONS: Final[dict[str, Callable[..., Any]]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": quotient,
    "%": remainder,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<<": lambda a, count: a << min(count, 128),
    ">>": operator.rshift,
    "over": operator.truediv,
    "wrap": wrapped,
    "in": lambda a, lo, hi: int(lo <= a <= hi),
    "out": lambda a, lo, hi: int(not lo <= a <= hi),
    "apply": lambda function, *arguments: function(*arguments),
}


def _part(number: Number) -> Any:
    return number.term if is_traced(number) else number


def bounds(number: Number) -> tuple[Number, Number]:
    return (number.term.lo, number.term.hi) if is_traced(number) else (number, number)


def combine(op: str, a: Number, b: Number) -> Number:
    """`a op b` on integers, exactly."""
    value = OPERATIONS[op](a, b)
    if type(a) is not TracedInt and type(b) is not TracedInt:
        return value
    lo, hi = _bounds_of(op, *bounds(a), *bounds(b))
    if lo == hi:
        return value
    x, y = _part(a), _part(b)
    if op in "+-" and type(y) is int:
        op, y = "+", y if op == "+" else -y
        if x.op == "+" and type(x.parts[1]) is int:
            x, y = x.parts[0], x.parts[1] + y
    return traced(Term(op, (x, y), value, lo, hi))


def _bounds_of(op: str, a: int, b: int, c: int, d: int) -> tuple[int, int]:
    """Of `[a, b] op [c, d]`."""
    if op == "+":
        return a + c, b + d
    if op == "-":
        return a - d, b - c
    if op == "<<":
        op, c, d = "*", 1 << min(max(c, 0), 128), 1 << min(max(d, 0), 128)
    if op == "*":
        corners = (a * c, a * d, b * c, b * d)
        return min(corners), max(corners)
    if op == ">>":
        return min(a >> max(c, 0), 0), max(b >> max(c, 0), 0)
    if op in "/%":
        most = max(-a, b) // max(c, 1) if op == "/" else min(max(-a, b), max(-c, d) - 1)
        return (0 if a >= 0 and (c >= 0 or op == "%") else -most), most
    if op == "&" and (a >= 0 or c >= 0):
        return 0, min(b if a >= 0 else d, d if c >= 0 else b)
    top = 1 << max(-a, b, -c, d).bit_length()
    return (0 if a >= 0 and c >= 0 else -top), top - 1


def wrap(number: Number, lo: int, hi: int) -> Number:
    """Into the range of a type."""
    if type(number) is not TracedInt:
        return number if lo <= number <= hi else wrapped(number, lo, hi)
    term = number.term
    if lo <= term.lo and term.hi <= hi and lo <= number <= hi:
        return number
    inner = term.parts[0]
    if term.op == "+" and type(inner) is Term and inner.op == "wrap":  # a counter stays small
        step, start = term.parts[1], inner.parts[0]
        if type(step) is int and inner.parts[1:] == (lo, hi):
            term = _part(combine("+", traced(start), step))
    value = wrapped(number, lo, hi)
    return traced(Term("wrap", (term, lo, hi), value, lo, hi))


def clamp(number: Number, lo: int, hi: int) -> Number:
    """For a result that has passed its check."""
    term = number.term
    if lo <= term.lo and term.hi <= hi:
        return number
    return traced(Term(term.op, term.parts, term.value, max(lo, term.lo), min(hi, term.hi)))


def real(op: str, value: float, a: Number, b: Number) -> Number:
    """`value` is `a op b` on floats."""
    if not (is_traced(a) or is_traced(b)):
        return value
    return traced(Term(op, (_part(a), _part(b)), value, -INF, INF))


def applied(function: Callable[..., Any], value: Number, *arguments: Number) -> Number:
    """`value` is the function's result, of which the solver knows nothing."""
    if not any(map(is_traced, arguments)):
        return value
    term = Term("apply", (function, *map(_part, arguments)), value, -(1 << 64), 1 << 64)
    term.real = True
    return traced(term)


def within(number: Number, lo: Number, hi: Number, inside: bool = True) -> Number:
    """1 or 0."""
    value = int((lo <= number <= hi) == inside)
    if not is_traced(number):
        return value
    term = number.term
    if not term.real and ((lo <= term.lo and term.hi <= hi) or term.hi < lo or hi < term.lo):
        return value
    if term.op in ("in", "out") and lo == hi == 0:
        return traced(negation(term)) if inside else number
    return traced(Term("in" if inside else "out", (term, lo, hi), value, 0, 1))


def negation(test: Term) -> Term:
    return Term("out" if test.op == "in" else "in", test.parts, 1 - test.value, 0, 1)


def evaluate(term: Any, changes: dict[Key, Number]) -> Any:
    """With other values for some inputs. May raise ArithmeticError or ValueError."""
    if type(term) is not Term:
        return term
    if term.inputs.isdisjoint(changes):
        return term.value
    if term.op == "input":
        return changes[term.parts[0]]
    return OPERATIONS[term.op](*[evaluate(part, changes) for part in term.parts])
