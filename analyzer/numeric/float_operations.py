"""IEEE 754 operations on sets of floats.

Bounds round outward, which also covers fused multiply-add and excess precision. Overflow is that
of rounding to nearest.
"""

import math
from typing import Final, final

from analyzer.numeric.floats import (
    FLOAT_ZERO,
    INFINITE,
    MINUS_INF,
    NAN,
    PLUS_INF,
    SPECIAL,
    FloatValue,
    floats,
    only,
)
from analyzer.numeric.integers import IntValue, grid
from analyzer.numeric.rounding import (
    DOUBLE_MAX,
    INF,
    Format,
    add_down,
    add_up,
    div_down,
    div_up,
    int_down,
    int_up,
    mul_down,
    product_down,
    product_up,
)

_BEYOND_ANY_INTEGER: Final = 1e60


@final
class Outcome:
    """`value` holds the results without an error; `faults` the special values that the operation
    can make from operands that have none (infinities by overflow, NaN if invalid)."""

    def __init__(self, value: FloatValue | None, faults: int) -> None:
        self.value = value
        self.faults = faults

    def keep_faults(self, possible: int) -> None:
        self.faults &= possible


def rounded(lo: float, hi: float, gap: float, zero: bool, special: int, format: Format) -> Outcome:
    """Round a set of real results to `format`."""
    if lo > hi:
        return Outcome(only(special) if special else None, 0)
    faults = 0
    if hi >= format.overflow:
        faults = PLUS_INF
    if lo <= -format.overflow:
        faults |= MINUS_INF
    if lo >= format.overflow or hi <= -format.overflow:
        return Outcome(only(special) if special else None, faults)
    lo = max(min(format.down(lo), format.max), -format.max)
    hi = min(max(format.up(hi), -format.max), format.max)
    gap = min(format.down(gap), format.max)
    return Outcome(floats(lo, hi, gap, zero or gap == 0.0, special), faults)


def _to_nearest(outward: float, nearest: float, format: Format) -> float:
    """A double's bound that only outward rounding made infinite is no overflow."""
    if abs(outward) == INF and abs(nearest) < INF and not format.wide:
        return math.copysign(DOUBLE_MAX, outward)
    return outward


def add(a: FloatValue, b: FloatValue, format: Format) -> Outcome:
    special = 0
    invalid = False
    if a.special | b.special:
        special = (a.special | b.special) & NAN
        for sign in (PLUS_INF, MINUS_INF):
            if a.special & sign and (b.has_finite() or b.special & sign):
                special |= sign
            if b.special & sign and a.has_finite():
                special |= sign
        invalid = a.special & b.negate().special & INFINITE != 0
    if a.has_finite() and b.has_finite():
        lo = _to_nearest(add_down(a.lo, b.lo), a.lo + b.lo, format)
        hi = _to_nearest(add_up(a.hi, b.hi), a.hi + b.hi, format)
        gap = min(a.gap, b.gap)
        if not ((a.lo >= 0.0 and b.lo >= 0.0) or (a.hi <= 0.0 and b.hi <= 0.0)):
            # Both are multiples of their last digit, even an unrounded product in a fused add.
            gap = mul_down(gap, format.epsilon * format.epsilon / 8.0)
        outcome = rounded(lo, hi, gap, True, special, format)
    else:
        outcome = Outcome(only(special) if special else None, 0)
    if invalid:
        outcome.faults |= NAN
    return outcome


def _signs(a: FloatValue) -> int:
    """The infinities on the sides of zero where `a` has a value."""
    return a.special & INFINITE | _finite_signs(a)


def _sign_product(a: int, b: int) -> int:
    opposite = (a & PLUS_INF and b & MINUS_INF) or (a & MINUS_INF and b & PLUS_INF)
    return (PLUS_INF if a & b & INFINITE else 0) | (MINUS_INF if opposite else 0)


def multiply(a: FloatValue, b: FloatValue, format: Format) -> Outcome:
    special = 0
    if a.special | b.special:
        special = (a.special | b.special) & NAN
        special |= _sign_product(a.special, _signs(b)) | _sign_product(b.special, _signs(a))
    if a.has_finite() and b.has_finite():
        nearest = a.magnitude() * b.magnitude()
        lo = _to_nearest(product_down(a.lo, a.hi, b.lo, b.hi), nearest, format)
        hi = _to_nearest(product_up(a.lo, a.hi, b.lo, b.hi), nearest, format)
        outcome = rounded(lo, hi, mul_down(a.gap, b.gap), a.zero or b.zero, special, format)
    else:
        outcome = Outcome(only(special) if special else None, 0)
    if (a.special & INFINITE and b.zero) or (b.special & INFINITE and a.zero):
        outcome.faults |= NAN
    return outcome


def divide(a: FloatValue, b: FloatValue, format: Format) -> Outcome:
    """`b` has no zero."""
    special = (a.special | b.special) & NAN
    if a.special & INFINITE and b.has_finite():
        special |= _sign_product(a.special, _finite_signs(b))
    lo, hi, gap = INF, -INF, 0.0
    if a.has_finite() and b.has_finite():
        for b_lo, b_hi, top, bottom in (
            (max(b.lo, b.gap), b.hi, a.hi, a.lo),
            (max(-b.hi, b.gap), -b.lo, -a.lo, -a.hi),
        ):
            if b_hi > 0.0 and b_lo <= b_hi:
                hi = max(hi, _largest_quotient(top, b_lo, b_hi, format))
                lo = min(lo, -_largest_quotient(-bottom, b_lo, b_hi, format))
        gap = div_down(a.gap, b.magnitude())
    outcome = rounded(lo, hi, gap, a.zero, special, format)
    if a.has_finite() and b.special & INFINITE:
        outcome.value = FLOAT_ZERO if outcome.value is None else outcome.value.join(FLOAT_ZERO)
    if a.special & INFINITE and b.special & INFINITE:
        outcome.faults |= NAN
    return outcome


def _finite_signs(a: FloatValue) -> int:
    return (PLUS_INF if a.hi > 0.0 else 0) | (MINUS_INF if a.lo < 0.0 else 0)


def _largest_quotient(a: float, b_lo: float, b_hi: float, format: Format) -> float:
    if a <= 0.0:
        return div_up(a, b_hi)
    return INF if b_lo == 0.0 else _to_nearest(div_up(a, b_lo), a / b_lo, format)


def convert(a: FloatValue, format: Format) -> Outcome:
    return rounded(a.lo, a.hi, a.gap, a.zero, a.special, format)


def from_int(a: IntValue, format: Format) -> Outcome:
    return rounded(int_down(a.lo), int_up(a.hi), 1.0, a.contains(0), 0, format)


def truncate(a: FloatValue) -> IntValue | None:
    """The integer parts of the finite values, capped far outside every integer type."""
    if not a.has_finite():
        return None
    lo = int(min(max(a.lo, -_BEYOND_ANY_INTEGER), _BEYOND_ANY_INTEGER))
    hi = int(min(max(a.hi, -_BEYOND_ANY_INTEGER), _BEYOND_ANY_INTEGER))
    return grid(lo, hi, 1, not a.zero and a.gap >= 1.0)


def at_most(a: FloatValue, b: FloatValue, strict: bool, format: Format) -> FloatValue | None:
    """The values of `a` that are at most (or below) some value of `b`; never NaN."""
    if b.special & PLUS_INF:
        return a.within(-INF, INF, MINUS_INF if strict else INFINITE)
    if not b.has_finite():
        return None if strict else a.within(INF, -INF, b.special & MINUS_INF)
    result = a.within(-INF, format.below(b.hi) if strict else b.hi, MINUS_INF)
    if result is not None and strict and b.hi == 0.0:
        return result.without_zero(format)
    return result


def at_least(a: FloatValue, b: FloatValue, strict: bool, format: Format) -> FloatValue | None:
    mirrored = a.negate()
    result = at_most(mirrored, b.negate(), strict, format)
    if result is None:
        return None
    return a if result is mirrored else result.negate()


def different(a: FloatValue, b: FloatValue, format: Format) -> FloatValue | None:
    """The values of `a` for which `a != b` can hold."""
    if b.lo == b.hi and b.special == 0:
        if b.lo == 0.0:
            return a.without_zero(format)
        if a.lo == b.lo and a.hi == b.lo:
            return a.within(INF, -INF, SPECIAL)
        if a.lo == b.lo:
            return a.within(format.above(b.lo), INF, SPECIAL)
        if a.hi == b.lo:
            return a.within(-INF, format.below(b.lo), SPECIAL)
    elif not b.has_finite() and b.special in (PLUS_INF, MINUS_INF):
        return a.within(-INF, INF, SPECIAL & ~b.special)
    return a
