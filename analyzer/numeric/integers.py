"""Integer intervals with a congruence and a hole at zero, over the unbounded integers.

Operations know no type: the caller wraps or checks the result. An empty set is None.
"""

from math import gcd
from typing import Final, final

from analyzer.numeric.value import Value


@final
class IntValue(Value):
    """`lo`, `lo + step`, ... `hi`, without 0 if `hole`. A single value has step 0."""

    def __init__(self, lo: int, hi: int, step: int, hole: bool) -> None:
        self.lo = lo
        self.hi = hi
        self.step = step
        self.hole = hole
        self.is_constant = step == 0

    def __repr__(self) -> str:
        if self.step == 0:
            return str(self.lo)
        step = f" step {self.step}" if self.step > 1 else ""
        return f"[{self.lo}, {self.hi}]{step}{' except 0' if self.hole else ''}"

    def same(self, other: Value) -> bool:
        return (
            isinstance(other, IntValue)
            and self.lo == other.lo
            and self.hi == other.hi
            and self.step == other.step
            and self.hole == other.hole
        )

    def contains(self, n: int) -> bool:
        if n < self.lo or n > self.hi or (n == 0 and self.hole):
            return False
        return self.step <= 1 or (n - self.lo) % self.step == 0

    def count(self) -> int:
        """How many values there are, counting the hole."""
        return (self.hi - self.lo) // self.step + 1 if self.step else 1

    def members(self) -> list[int]:
        return [n for n in range(self.lo, self.hi + 1, self.step or 1) if n or not self.hole]

    def includes(self, other: "IntValue") -> bool:
        if other.lo < self.lo or other.hi > self.hi or (self.hole and other.contains(0)):
            return False
        step = self.step
        return step <= 1 or (other.step % step == 0 and (other.lo - self.lo) % step == 0)

    def join(self, other: "IntValue") -> "IntValue":
        if self.includes(other):
            return self
        if other.includes(self):
            return other
        step = 1
        if self.step != 1 and other.step != 1:
            step = gcd(self.step, other.step, self.lo - other.lo)
        lo = min(self.lo, other.lo)
        hi = max(self.hi, other.hi)
        return grid(lo, hi, step, lo < 0 < hi and not self.contains(0) and not other.contains(0))

    def within(self, lo: int, hi: int) -> "IntValue | None":
        if lo <= self.lo and self.hi <= hi:
            return self
        lo = max(lo, self.lo)
        hi = min(hi, self.hi)
        if self.step > 1:
            lo += (self.lo - lo) % self.step
            hi -= (hi - self.lo) % self.step
        if lo > hi or (self.hole and lo == 0 and hi == 0):
            return None
        return grid(lo, hi, self.step, self.hole)

    def meet(self, other: "IntValue") -> "IntValue | None":
        if other.includes(self):
            return self
        if self.step > 1 and other.step > 1 and (self.lo - other.lo) % gcd(self.step, other.step):
            return None
        finer, coarser = (self, other) if 0 < self.step < other.step else (other, self)
        if coarser.step == 0 or finer.step == 0:
            single = coarser if coarser.step == 0 else finer
            return single if self.contains(single.lo) and other.contains(single.lo) else None
        result = coarser.within(finer.lo, finer.hi)
        if result is not None and not finer.contains(0):
            return result.without(0)
        return result

    def without(self, n: int) -> "IntValue | None":
        if not self.contains(n):
            return self
        if n == self.lo:
            return self.within(n + 1, self.hi)
        if n == self.hi:
            return self.within(self.lo, n - 1)
        return IntValue(self.lo, self.hi, self.step, True) if n == 0 else self

    def wrap(self, lo: int, hi: int) -> "IntValue":
        """Reduce modulo the size of `[lo, hi]`, a power of two, into that range."""
        if lo <= self.lo and self.hi <= hi:
            return self
        modulus = hi - lo + 1
        turns = (self.lo - lo) // modulus
        hole = -modulus < self.lo and self.hi < modulus and not self.contains(0)
        if turns == (self.hi - lo) // modulus:
            return grid(self.lo - turns * modulus, self.hi - turns * modulus, self.step, hole)
        step = gcd(self.step, modulus)
        first = lo + (self.lo - lo) % step
        return grid(first, hi - (hi - first) % step, step, hole)

    def negate(self) -> "IntValue":
        return IntValue(-self.hi, -self.lo, self.step, self.hole)

    def shifted(self, n: int) -> "IntValue":
        if self.step == 0:
            return constant(self.lo + n)
        return IntValue(self.lo + n, self.hi + n, self.step, False) if n else self

    def scaled(self, n: int) -> "IntValue":
        if self.step == 0 or n == 0:
            return constant(self.lo * n)
        if n < 0:
            return IntValue(self.hi * n, self.lo * n, self.step * -n, self.hole)
        return self if n == 1 else IntValue(self.lo * n, self.hi * n, self.step * n, self.hole)

    def add(self, other: "IntValue") -> "IntValue":
        if other.step == 0:
            return self.shifted(other.lo)
        if self.step == 0:
            return other.shifted(self.lo)
        step = 1 if self.step == 1 or other.step == 1 else gcd(self.step, other.step)
        return IntValue(self.lo + other.lo, self.hi + other.hi, step, False)

    def subtract(self, other: "IntValue") -> "IntValue":
        return self.shifted(-other.lo) if other.step == 0 else self.add(other.negate())

    def multiply(self, other: "IntValue") -> "IntValue":
        if other.step == 0:
            return self.scaled(other.lo)
        if self.step == 0:
            return other.scaled(self.lo)
        a, b = self.lo * other.lo, self.lo * other.hi
        c, d = self.hi * other.lo, self.hi * other.hi
        step = 1
        if self.step != 1 or other.step != 1:
            step = gcd(self.step * other.step, self.step * other.lo, other.step * self.lo)
        hole = not self.contains(0) and not other.contains(0)
        return grid(min(min(a, b), min(c, d)), max(max(a, b), max(c, d)), step, hole)

    def square(self) -> "IntValue":
        size = self.magnitude()
        return size.multiply(size)

    def magnitude(self) -> "IntValue":
        if self.lo >= 0:
            return self
        if self.hi <= 0:
            return self.negate()
        return interval(0 if self.contains(0) else 1, max(-self.lo, self.hi))

    def divide(self, divisor: "IntValue") -> "IntValue":
        """The truncated quotient by the divisor's values other than 0, of which there is one."""
        if divisor.step == 0:
            n = divisor.lo
            a, b = _truncate(self.lo, n), _truncate(self.hi, n)
            exact = self.step % n == 0 and (self.lo % n == 0 or self.lo >= 0 or self.hi <= 0)
            return grid(min(a, b), max(a, b), self.step // abs(n) if exact else 1, False)
        quotients = []
        for part in (divisor.within(divisor.lo, -1), divisor.within(1, divisor.hi)):
            if part is not None:
                for n in (part.lo, part.hi):
                    quotients.append(_truncate(self.lo, n))
                    quotients.append(_truncate(self.hi, n))
        return interval(min(quotients), max(quotients))

    def remainder(self, divisor: "IntValue") -> "IntValue":
        """C's `%`, by the divisor's values other than 0, of which there is one."""
        size = divisor.magnitude()
        if max(-self.lo, self.hi) < size.lo:
            return self
        if size.step == 0 and _truncate(self.lo, size.lo) == _truncate(self.hi, size.lo):
            return self.shifted(-_truncate(self.lo, size.lo) * size.lo)
        lo = 0 if self.lo >= 0 else max(self.lo, 1 - size.hi)
        hi = 0 if self.hi <= 0 else min(self.hi, size.hi - 1)
        step = gcd(self.step, divisor.step, divisor.lo)
        return grid(lo + (self.lo - lo) % step, hi - (hi - self.lo) % step, step, False)

    def shift_left(self, count: "IntValue") -> "IntValue":
        """`count` is not negative, and small."""
        least = 1 << count.lo
        return self.multiply(grid(least, 1 << count.hi, least, False))

    def shift_right(self, count: "IntValue") -> "IntValue":
        lo = min(self.lo >> count.lo, self.lo >> count.hi)
        hi = max(self.hi >> count.lo, self.hi >> count.hi)
        exact = count.step == 0 and self.step % (1 << count.lo) == 0
        return grid(lo, hi, self.step >> count.lo if exact else 1, False)


_SMALL: Final = 1024
_CONSTANTS: Final = [IntValue(n, n, 0, False) for n in range(-_SMALL, _SMALL)]


def constant(n: int) -> IntValue:
    return _CONSTANTS[n + _SMALL] if -_SMALL <= n < _SMALL else IntValue(n, n, 0, False)


def interval(lo: int, hi: int) -> IntValue:
    return constant(lo) if lo == hi else IntValue(lo, hi, 1, False)


def grid(lo: int, hi: int, step: int, hole: bool) -> IntValue:
    """The normal form of a non-empty set, where `step` divides `hi - lo`."""
    if hole:
        if lo == 0:
            lo = step
        elif hi == 0:
            hi = -step
        hole = lo < 0 < hi and lo % step == 0
    return constant(lo) if lo == hi else IntValue(lo, hi, step, hole)


def _truncate(a: int, b: int) -> int:
    return a // b if (a < 0) == (b < 0) else -(-a // b)


ZERO: Final = constant(0)
ONE: Final = constant(1)
BOOLEAN: Final = interval(0, 1)
