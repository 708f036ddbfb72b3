"""What a function of `math.h` can give, allowing for the error of a library."""

import math
from collections.abc import Callable
from typing import Final, final

from analyzer.numeric.float_operations import Outcome, rounded
from analyzer.numeric.floats import MINUS_INF, PLUS_INF, FloatValue, floats, only
from analyzer.numeric.rounding import BINARY64, DOUBLE_MAX, INF, Format

_ERROR: Final = 8.0  # times the format's epsilon, so at least that many units in the last place
# The same, for each unit of a result's logarithm. In avr-libc 2.0, `pow` is off by up to about 2.
_EXPONENT_ERROR: Final = 4.0


def tolerance(format: Format) -> float:
    """The relative error allowed. It also covers that of computing the bounds in doubles."""
    return _ERROR * max(format.epsilon, BINARY64.epsilon) + 2.0 * BINARY64.epsilon


def above(x: float, format: Format) -> float:
    """An upper bound of what a library gives for the exact result `x`. It keeps the sign."""
    if x == 0.0 or abs(x) == INF:
        return x
    bound = x + abs(x) * tolerance(format) + _ERROR * format.tiny
    return bound if x > 0.0 else min(bound, 0.0)


def below(x: float, format: Format) -> float:
    return -above(-x, format)


def value_at(function: Callable[[float], float], x: float, beyond: float) -> float:
    """`beyond` is the result at a pole, or where it is too large for a double."""
    try:
        return function(x)
    except (OverflowError, ValueError):
        return beyond


def signed_parts(x: FloatValue, format: Format) -> list[tuple[float, float]]:
    """The negative and the positive finite values. Only a wide format has an end at 0."""
    gap = x.gap if format.wide else max(x.gap, format.tiny)
    parts = [(x.lo, min(x.hi, -gap)), (max(x.lo, gap), x.hi)]
    return [(lo, hi) for lo, hi in parts if lo <= hi and (lo < 0.0 or hi > 0.0)]


@final
class Results:
    """Gathers the cases of one call."""

    def __init__(self, format: Format) -> None:
        self.format = format
        self.value: FloatValue | None = None  # of the calls that make no error
        self.infinities = 0  # that finite arguments can give
        self.invalid = False

    def add(self, value: FloatValue | None) -> None:
        if value is not None:
            self.value = value if self.value is None else self.value.join(value)

    def add_special(self, special: int) -> None:
        if special:
            self.add(only(special))

    def add_outcome(self, outcome: Outcome) -> None:
        self.add(outcome.value)
        self.infinities |= outcome.faults & (PLUS_INF | MINUS_INF)
        self.invalid = self.invalid or bool(outcome.faults & ~(PLUS_INF | MINUS_INF))

    def add_range(self, lo: float, hi: float) -> None:
        """Results that are finite, even if a bound is not."""
        format = self.format
        lo = max(format.down(min(lo, DOUBLE_MAX)), -format.max)
        hi = min(format.up(max(hi, -DOUBLE_MAX)), format.max)
        self.add(floats(min(lo, format.max), max(hi, -format.max), 0.0, True, 0))

    def add_growing(self, lo: float, hi: float) -> None:
        """Results that may be too large for the format."""
        if self.format.wide:
            lo, hi = min(lo, DOUBLE_MAX / 2), max(hi, -DOUBLE_MAX / 2)
        self.add_outcome(rounded(lo, hi, 0.0, True, 0, self.format))

    def through_exponential(self) -> "Results":
        """For a library that computes `exp(t)` from a `t` which is itself a few units off."""
        format, value = self.format, self.value
        if value is not None:
            error = _EXPONENT_ERROR * max(format.epsilon, BINARY64.epsilon)
            for first, last in signed_parts(value, format):
                lo, hi = min(abs(first), abs(last)), max(abs(first), abs(last))
                lo = lo and lo * (1.0 - error * abs(math.log(lo)))
                hi = hi * (1.0 + error * abs(math.log(hi)))
                self.add_growing(-hi if first < 0.0 else lo, -lo if first < 0.0 else hi)
        return self

    def overshooting(self) -> "Results":
        """For a wave whose polynomial may pass its peak, as avr-libc's sine does by one unit."""
        value, peak = self.value, 1.0 + 2.0 * self.format.epsilon
        if value is not None and value.contains(1.0):
            self.add_range(1.0, peak)
        if value is not None and value.contains(-1.0):
            self.add_range(-peak, -1.0)
        return self

    def add_pole(self, sign: float) -> None:
        self.infinities |= PLUS_INF if math.copysign(1.0, sign) > 0.0 else MINUS_INF
