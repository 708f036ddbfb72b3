"""Pointers as the numbers that they are converted to.

Where an object lies is not known, but for the low bits of its address. So a pointer can be rounded
and its alignment tested, while it keeps its object.
"""

from math import gcd

from analyzer.memory.objects import CODE, OUTSIDE, MemoryObject
from analyzer.memory.pointers import (
    FOREIGN,
    FOREIGN_NULL,
    WILD,
    Pointer,
    Target,
    join_optional,
    pointer,
    unsaturated,
)
from analyzer.memory.raw import any_bits, bits_of, unsigned
from analyzer.numeric.integers import ZERO, IntValue, grid, interval


def is_address(value: Pointer) -> bool:
    """Whether arithmetic on its number is arithmetic on its offsets."""
    if not value.targets or value.flags & (WILD | FOREIGN) or value.address is not None:
        return False
    return not value.flags & FOREIGN_NULL or is_outside(value)


def is_outside(value: Pointer) -> bool:
    return all([target.owner.kind == OUTSIDE for target in value.targets])


def is_placed(owner: MemoryObject) -> bool:
    """Whether its `modulus` and `residue` can be relied on."""
    return owner.kind not in (OUTSIDE, CODE) and (owner.size >= 0 or owner.extent is not None)


def number_of(value: Pointer, width: int) -> IntValue:
    """As an unsigned number."""
    if not is_address(value) or value.flags & ~FOREIGN_NULL:
        return bits_of(value, width)
    number = None if value.null is None else unsigned(unsaturated(value.null), width)
    if value.flags:
        number = join_optional(number, ZERO)
    for target in value.targets:
        number = join_optional(number, _number(target, width))
    assert number is not None
    return number


def _number(target: Target, width: int) -> IntValue:
    owner, number = target.owner, any_bits(width)
    if is_placed(owner):
        first, last = owner.residue or owner.modulus, (1 << width) - 1 - max(owner.size, 0)
        if first <= last:
            start = grid(first, last - (last - first) % owner.modulus, owner.modulus, False)
            number = unsigned(start.add(unsaturated(target.position())), width)
    if target.align > 1 and (number.lo | number.step) % target.align:
        return _congruent(number, 0, target.align) or number
    return number


def _congruent(numbers: IntValue, residue: int, modulus: int) -> IntValue | None:
    """A superset of those that are `residue` modulo `modulus`."""
    lo = numbers.lo + (residue - numbers.lo) % modulus
    hi = numbers.hi - (numbers.hi - residue) % modulus
    return numbers.meet(grid(lo, hi, modulus, False)) if lo <= hi else None


def _base(target: Target, align: int) -> tuple[int, int]:
    """A divisor of `align`, and the residue of the address at which the offsets begin."""
    owner = target.owner
    if not is_placed(owner):
        return 1, 0
    modulus = gcd(owner.modulus, align, target.start.step)
    return modulus, (owner.residue + target.start.lo) % modulus


def rounded_down(value: Pointer, align: int) -> Pointer:
    """To a multiple of a power of two."""
    null = value.null
    if null is not None:
        null = grid(null.lo - null.lo % align, null.hi - null.hi % align, align, False)
    targets = [_rounded(target, align) for target in value.targets]
    return Pointer(targets, null, None, value.flags)


def _rounded(target: Target, align: int) -> Target:
    known = target.alignment() if is_placed(target.owner) else target.align
    if known >= align:
        return target
    modulus, residue = _base(target, align)
    lowered = target.moved(interval(-align, 0)).offset
    if unsaturated(lowered) is lowered:
        offset = target.offset
        lo = offset.lo - (offset.lo + residue) % modulus - (align - modulus)
        lowered = grid(lo, offset.hi - (offset.hi + residue) % modulus, modulus, False)
    return Target(target.owner, lowered, target.window, target.start, align)


def aligned(value: Pointer, align: int) -> Pointer | None:
    """A superset of its values that are multiples of a power of two."""
    targets: list[Target] = []
    for target in value.targets:
        modulus, residue = _base(target, align)
        offset: IntValue | None = target.offset
        if unsaturated(target.offset) is target.offset:
            offset = _congruent(target.offset, -residue, modulus)
        if offset is not None:
            known = max(align, target.align)
            targets.append(Target(target.owner, offset, target.window, target.start, known))
    return pointer(targets, value.null, value.address, value.flags)


def with_number(value: Pointer, number: IntValue) -> Pointer | None:
    """A superset of its values whose low bits are zero where those of `number` all are."""
    common = number.lo | number.step
    return aligned(value, common & -common) if common and not common & 1 else value
