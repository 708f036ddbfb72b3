"""`&`, `|`, `^` and `~` on sets of integers, in two's complement of unbounded width.

Few members are combined one by one. Otherwise each operand is split by sign, and each part gives
the bits that all its members share.
"""

from analyzer.numeric.integers import IntValue, constant, interval, of_bits


def invert(a: IntValue) -> IntValue:
    return a.negate().shifted(-1)


def apply(operator: str, x: int, y: int) -> int:
    return x & y if operator == "&" else x | y if operator == "|" else x ^ y


def bitwise(operator: str, a: IntValue, b: IntValue) -> IntValue:
    if a.step == 0 and b.step == 0:
        return constant(apply(operator, a.lo, b.lo))
    result: IntValue | None = None
    if a.detail is not None or b.detail is not None:
        result = a.pairwise(b, lambda x, y: apply(operator, x, y))
        if result is not None:
            return a if result.same(a) and _keeps(operator, a, b) else result
    for x in _by_sign(a):
        for y in _by_sign(b):
            part = _and(x, y) if operator == "&" else _or(x, y) if operator == "|" else _xor(x, y)
            result = part if result is None else result.join(part)
    assert result is not None
    return result


def without_lowest_bit(a: IntValue) -> IntValue:
    """`n & (n - 1)`, for numbers that are not negative and not all 0."""
    possible = a.bits()[1]
    result = of_bits(0, possible & possible - 1)
    return result.within(0, a.hi - 1) or result


def _keeps(operator: str, a: IntValue, b: IntValue) -> bool:
    return operator == "&" and not a.bits()[1] & ~b.bits()[0]


def operand_for(operator: str, a: IntValue, b: IntValue, result: IntValue) -> IntValue | None:
    """At least the members of `a` that give one of `result` with some member of `b`."""
    ones, possible = result.bits()
    other_ones, other_possible = b.bits()
    if operator == "&":
        rest = a.with_bits(ones, possible | ~other_ones)
    elif operator == "|":
        rest = a.with_bits(ones & ~other_possible, possible)
    else:
        flipped, kept = other_ones, ~other_possible
        zeros = ones & flipped | ~possible & kept
        rest = a.with_bits(ones & kept | ~possible & flipped, ~zeros)
    if rest is not None and b.is_constant:
        return rest.where(lambda n: result.contains(apply(operator, n, b.lo)))
    if rest is not None and operator == "&" and not result.contains(0):
        return rest.where(lambda n: n & other_possible != 0)
    return rest


def _by_sign(a: IntValue) -> list[IntValue]:
    if a.lo >= 0 or a.hi < 0:
        return [a]
    return [part for part in (a.within(a.lo, -1), a.within(0, a.hi)) if part is not None]


def _and(a: IntValue, b: IntValue) -> IntValue:
    a_ones, a_possible = a.bits()
    b_ones, b_possible = b.bits()
    # A constant that keeps every varying bit only moves the set.
    if b.is_constant and not a_possible & ~a_ones & ~b.lo:
        return _moved(a, -(a_ones & ~b.lo), a_ones & b.lo, a_possible & b.lo)
    if a.is_constant and not b_possible & ~b_ones & ~a.lo:
        return _moved(b, -(b_ones & ~a.lo), b_ones & a.lo, b_possible & a.lo)
    result = of_bits(a_ones & b_ones, a_possible & b_possible)
    # Clearing bits lowers a number, unless it clears the sign.
    hi = result.hi
    if a.lo >= 0 or b.lo < 0:
        hi = min(hi, a.hi)
    if b.lo >= 0 or a.lo < 0:
        hi = min(hi, b.hi)
    return result.within(result.lo, hi) or result


def _moved(a: IntValue, distance: int, ones: int, possible: int) -> IntValue:
    result = a.shifted(distance)
    return result if a.detail is None else result.with_bits(ones, possible) or result


def _or(a: IntValue, b: IntValue) -> IntValue:
    if a.lo < 0 or b.lo < 0:
        return invert(_and(invert(a), invert(b)))
    a_ones, a_possible = a.bits()
    b_ones, b_possible = b.bits()
    ones, possible = a_ones | b_ones, a_possible | b_possible
    if b.is_constant and not a_possible & ~a_ones & b.lo:
        return _moved(a, b.lo & ~a_ones, ones, possible)
    result = of_bits(ones, possible)
    return result.meet(interval(max(a.lo, b.lo), a.hi + b.hi)) or result


def _xor(a: IntValue, b: IntValue) -> IntValue:
    a_ones, a_possible = a.bits()
    b_ones, b_possible = b.bits()
    unknown = a_possible & ~a_ones | b_possible & ~b_ones
    ones = (a_ones ^ b_ones) & ~unknown
    return of_bits(ones, ones | unknown)
