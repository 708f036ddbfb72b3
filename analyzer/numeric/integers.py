"""Integer intervals with a congruence and a hole at zero, over the unbounded integers.

Operations know no type: the caller wraps or checks the result. An empty set is None.

A value that is sparser than these can say has a `detail` too: its members if they are few, or else
the bits that they share. Code that ignores the detail sees a larger set, which is sound. Most
values have none, and pay one test for it.
"""

from collections.abc import Callable
from math import gcd
from typing import Final, final

from analyzer.limits import MAX_MEMBER_PAIRS, MAX_MEMBERS
from analyzer.numeric.known_bits import Detail, greatest_match, least_match, shared_bits
from analyzer.numeric.value import Value


@final
class IntValue(Value):
    """`lo`, `lo + step`, ... `hi`, without 0 if `hole`. A single value has step 0."""

    def __init__(
        self, lo: int, hi: int, step: int, hole: bool, detail: Detail | None = None
    ) -> None:
        self.lo = lo
        self.hi = hi
        self.step = step
        self.hole = hole
        self.detail = detail
        self.is_constant = step == 0

    def __repr__(self) -> str:
        if self.step == 0:
            return str(self.lo)
        if self.is_sparse():
            return f"{{{', '.join([str(n) for n in self.members()])}}}"
        step = f" step {self.step}" if self.step > 1 else ""
        return f"[{self.lo}, {self.hi}]{step}{' except 0' if self.hole else ''}"

    def same(self, other: Value) -> bool:
        return (
            isinstance(other, IntValue)
            and self.lo == other.lo
            and self.hi == other.hi
            and self.step == other.step
            and self.hole == other.hole
            and (
                self.detail is other.detail
                or (self.detail is not None and self.detail.same(other.detail))
            )
        )

    def contains(self, n: int) -> bool:
        if n < self.lo or n > self.hi or (n == 0 and self.hole):
            return False
        if self.detail is not None and not self.detail.allows(n):
            return False
        return self.step <= 1 or (n - self.lo) % self.step == 0

    def count(self) -> int:
        """How many steps there are from `lo` to `hi`, counting both."""
        return (self.hi - self.lo) // self.step + 1 if self.step else 1

    def size(self) -> int:
        """At least the number of members."""
        detail = self.detail
        return len(detail.members) if detail and detail.members else self.count() - int(self.hole)

    def is_sparse(self) -> bool:
        """Whether it is a list of members."""
        return self.detail is not None and bool(self.detail.members)

    def members(self) -> list[int]:
        if self.detail is not None and self.detail.members:
            return self.detail.members
        return [n for n in range(self.lo, self.hi + 1, self.step or 1) if self.contains(n)]

    def plain(self) -> "IntValue":
        return self if self.detail is None else IntValue(self.lo, self.hi, self.step, self.hole)

    def bits(self) -> tuple[int, int]:
        """Those that all members have, and those that any may have."""
        if self.detail is not None:
            return self.detail.ones, self.detail.possible
        return shared_bits(self.lo, self.hi, self.step)

    def with_bits(self, ones: int, possible: int) -> "IntValue | None":
        """The members that have all of `ones`, and no bit outside `possible`."""
        own, allowed = self.bits()
        if not ones & ~own and not allowed & ~possible:
            return self
        if self.size() <= MAX_MEMBERS:
            return self.where(lambda n: n & ones == ones and not n & ~possible)
        ones, possible = ones | own, possible & allowed
        if ones & ~possible:
            return None
        return self if self.lo < 0 else _fitted(self.plain(), ones, possible)

    def where(self, test: Callable[[int], bool]) -> "IntValue | None":
        """At least the members that pass a test."""
        if self.size() > MAX_MEMBERS:
            return self
        members = self.members()
        kept = [n for n in members if test(n)]
        return self if len(kept) == len(members) else of_members(kept) if kept else None

    def pairwise(self, other: "IntValue", apply: Callable[[int, int], int]) -> "IntValue | None":
        """The exact results, or None if there are too many."""
        if self.size() * other.size() > MAX_MEMBER_PAIRS:
            return None
        results = [apply(x, y) for x in self.members() for y in other.members()]
        return of_members(results) if results else None

    def includes(self, other: "IntValue") -> bool:
        if other.lo < self.lo or other.hi > self.hi or (self.hole and other.contains(0)):
            return False
        if self.detail is not None and not _has_all(self.detail, other):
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
        hull = grid(lo, hi, step, lo < 0 < hi and not self.contains(0) and not other.contains(0))
        if self.detail is None and other.detail is None:
            dense = self.step in (0, step) and other.step in (0, step)
            if dense and self.lo <= other.hi + step and other.lo <= self.hi + step:
                return hull
        return _detailed_union(self, other, hull)

    def within(self, lo: int, hi: int) -> "IntValue | None":
        if lo <= self.lo and self.hi <= hi:
            return self
        detail = self.detail
        if detail is not None:
            if detail.members:
                kept = [n for n in detail.members if lo <= n <= hi]
                return of_members(kept) if kept else None
            part = self.plain().within(lo, hi)
            return None if part is None else part.with_bits(detail.ones, detail.possible)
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
        if self.detail is not None or other.detail is not None:
            common = _detailed_meet(self, other)
            return self if common is not None and common.same(self) else common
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
        if self.size() <= MAX_MEMBERS:
            return of_members([member for member in self.members() if member != n])
        return IntValue(self.lo, self.hi, self.step, True) if n == 0 else self

    def wrap(self, lo: int, hi: int) -> "IntValue":
        """Reduce modulo the size of `[lo, hi]`, a power of two, into that range."""
        if lo <= self.lo and self.hi <= hi:
            return self
        modulus = hi - lo + 1
        turns = (self.lo - lo) // modulus
        hole = -modulus < self.lo and self.hi < modulus and not self.contains(0)
        whole = turns == (self.hi - lo) // modulus
        if (self.detail is not None or not whole) and self.size() <= MAX_MEMBERS:
            return of_members([(n - lo) % modulus + lo for n in self.members()] or [lo])
        if self.detail is not None and lo == 0:
            rest = self.plain().wrap(lo, hi)
            return rest.with_bits(self.detail.ones & hi, self.detail.possible & hi) or rest
        if whole:
            return grid(self.lo - turns * modulus, self.hi - turns * modulus, self.step, hole)
        step = gcd(self.step, modulus)
        first = lo + (self.lo - lo) % step
        return grid(first, hi - (hi - first) % step, step, hole)

    def negate(self) -> "IntValue":
        if self.detail is not None:
            return self.scaled(-1)
        return IntValue(-self.hi, -self.lo, self.step, self.hole)

    def shifted(self, n: int) -> "IntValue":
        if self.step == 0:
            return constant(self.lo + n)
        if self.detail is not None and self.detail.members and n:
            return of_members([member + n for member in self.detail.members])
        return IntValue(self.lo + n, self.hi + n, self.step, False) if n else self

    def scaled(self, n: int) -> "IntValue":
        if self.step == 0 or n == 0:
            return constant(self.lo * n)
        detail = self.detail
        if detail is not None and n != 1:
            if detail.members:
                return of_members([member * n for member in detail.members])
            if n > 0 and n & n - 1 == 0:
                bits = Detail([], detail.ones * n, detail.possible * n)
                return IntValue(self.lo * n, self.hi * n, self.step * n, False, bits)
        if n < 0:
            return IntValue(self.hi * n, self.lo * n, self.step * -n, self.hole)
        return self if n == 1 else IntValue(self.lo * n, self.hi * n, self.step * n, self.hole)

    def add(self, other: "IntValue") -> "IntValue":
        if other.step == 0:
            return self.shifted(other.lo)
        if self.step == 0:
            return other.shifted(self.lo)
        if self.detail is not None or other.detail is not None:
            return self.pairwise(other, lambda x, y: x + y) or self.plain().add(other.plain())
        step = 1 if self.step == 1 or other.step == 1 else gcd(self.step, other.step)
        return IntValue(self.lo + other.lo, self.hi + other.hi, step, False)

    def subtract(self, other: "IntValue") -> "IntValue":
        return self.shifted(-other.lo) if other.step == 0 else self.add(other.negate())

    def multiply(self, other: "IntValue") -> "IntValue":
        if other.step == 0:
            return self.scaled(other.lo)
        if self.step == 0:
            return other.scaled(self.lo)
        if self.detail is not None or other.detail is not None:
            return self.pairwise(other, lambda x, y: x * y) or self.plain().multiply(other.plain())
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
        if self.is_sparse():
            return of_members([abs(n) for n in self.members()])
        return interval(0 if self.contains(0) else 1, max(-self.lo, self.hi))

    def divide(self, divisor: "IntValue") -> "IntValue":
        """The truncated quotient by the divisor's values other than 0, of which there is one."""
        if self.detail is not None or divisor.detail is not None:
            exactly = self.pairwise(divisor.without(0) or ONE, _truncate)
            if exactly is not None:
                return exactly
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
        if self.detail is not None or divisor.detail is not None:
            exactly = self.pairwise(divisor.without(0) or ONE, lambda x, y: x - _truncate(x, y) * y)
            if exactly is not None:
                return exactly
        if size.step == 0 and _truncate(self.lo, size.lo) == _truncate(self.hi, size.lo):
            return self.shifted(-_truncate(self.lo, size.lo) * size.lo)
        lo = 0 if self.lo >= 0 else max(self.lo, 1 - size.hi)
        hi = 0 if self.hi <= 0 else min(self.hi, size.hi - 1)
        step = gcd(self.step, divisor.step, divisor.lo)
        return grid(lo + (self.lo - lo) % step, hi - (hi - self.lo) % step, step, False)

    def shift_left(self, count: "IntValue") -> "IntValue":
        """`count` is not negative, and small."""
        least = 1 << count.lo
        if count.step == 0:
            return self.scaled(least)
        exactly = self.pairwise(count, lambda x, y: x << y) if self.step == 0 else None
        return exactly or self.multiply(grid(least, 1 << count.hi, least, False))

    def shift_right(self, count: "IntValue") -> "IntValue":
        if self.detail is not None or (self.step == 0 and count.step != 0):
            exactly = self.pairwise(count, lambda x, y: x >> y)
            if exactly is not None:
                return exactly
        lo = min(self.lo >> count.lo, self.lo >> count.hi)
        hi = max(self.hi >> count.lo, self.hi >> count.hi)
        exact = count.step == 0 and self.step % (1 << count.lo) == 0
        result = grid(lo, hi, self.step >> count.lo if exact else 1, False)
        detail = self.detail
        if detail is None or count.step != 0:
            return result
        return result.with_bits(detail.ones >> count.lo, detail.possible >> count.lo) or result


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


def of_members(numbers: list[int]) -> IntValue:
    """Of at least one number."""
    members = sorted(set(numbers))
    lo, hi = members[0], members[-1]
    ones, possible, step = lo, lo, 0
    for n in members:
        ones, possible = ones & n, possible | n
        if step != 1:
            step = gcd(step, n - lo)
    hull = grid(lo, hi, step, lo < 0 < hi and 0 not in members)
    if hull.size() == len(members):
        return hull
    if len(members) > MAX_MEMBERS:
        return _with_detail(hull, ones, possible)
    return IntValue(lo, hi, step, hull.hole, Detail(members, ones, possible))


def of_bits(ones: int, possible: int) -> IntValue:
    """All the numbers with these bits, of which the sign is known."""
    unknown = possible & ~ones
    step = unknown & -unknown
    hull = grid(ones, possible, step, False)
    if ones < 0 or (unknown + step) & unknown == 0:
        return hull
    if 1 << unknown.bit_count() > MAX_MEMBERS:
        return _with_detail(hull, ones, possible)
    members = [ones]
    while unknown:
        members += [n | unknown & -unknown for n in members]
        unknown &= unknown - 1
    return of_members(members)


def _with_detail(hull: IntValue, ones: int, possible: int) -> IntValue:
    own, allowed = hull.bits()
    if hull.lo < 0 or not (ones & ~own or allowed & ~possible):
        return hull
    return IntValue(hull.lo, hull.hi, hull.step, False, Detail([], ones | own, possible & allowed))


def _fitted(hull: IntValue, ones: int, possible: int) -> IntValue | None:
    """The part of a plain value that is not negative, and has these bits."""
    pattern = of_bits(ones, possible)
    if pattern.size() <= MAX_MEMBERS:
        return pattern.where(hull.contains)
    lo, hi = least_match(hull.lo, ones, possible), greatest_match(hull.hi, ones, possible)
    part = None if lo is None or hi is None else hull.meet(pattern.plain())
    part = None if part is None or lo is None or hi is None else part.within(lo, hi)
    if part is None or part.size() <= MAX_MEMBERS:
        return None if part is None else part.with_bits(ones, possible)
    return _with_detail(part, ones, possible)


def _has_all(detail: Detail, value: IntValue) -> bool:
    if detail.members:
        return value.size() <= len(detail.members) and set(value.members()) <= set(detail.members)
    ones, possible = value.bits()
    return not detail.ones & ~ones and not possible & ~detail.possible


def _detailed_union(a: IntValue, b: IntValue, hull: IntValue) -> IntValue:
    if a.size() <= MAX_MEMBERS and b.size() <= MAX_MEMBERS:
        return of_members(a.members() + b.members())
    mine, theirs = a.bits(), b.bits()
    return _with_detail(hull, mine[0] & theirs[0], mine[1] | theirs[1])


def _detailed_meet(a: IntValue, b: IntValue) -> IntValue | None:
    if a.size() <= MAX_MEMBERS:
        return a.where(b.contains)
    if b.size() <= MAX_MEMBERS:
        return b.where(a.contains)
    common, mine, theirs = a.plain().meet(b.plain()), a.bits(), b.bits()
    return None if common is None else common.with_bits(mine[0] | theirs[0], mine[1] & theirs[1])


def _truncate(a: int, b: int) -> int:
    return a // b if (a < 0) == (b < 0) else -(-a // b)


ZERO: Final = constant(0)
ONE: Final = constant(1)
BOOLEAN: Final = interval(0, 1)
