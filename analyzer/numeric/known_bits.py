"""The bits that the members of a set of integers share, in two's complement of unbounded width."""

from typing import final


@final
class Detail:
    """Each number has all the bits of `ones`, and none outside `possible`. It is one of the sorted
    `members`, unless there are none: then it is not negative."""

    def __init__(self, members: list[int], ones: int, possible: int) -> None:
        self.members = members
        self.ones = ones
        self.possible = possible

    def same(self, other: "Detail | None") -> bool:
        return (
            other is not None
            and self.ones == other.ones
            and self.possible == other.possible
            and self.members == other.members
        )

    def allows(self, n: int) -> bool:
        if self.members:
            return n in self.members
        return n & self.ones == self.ones and not n & ~self.possible


def shared_bits(lo: int, hi: int, step: int) -> tuple[int, int]:
    """`ones` and `possible` of `lo`, `lo + step`, ... `hi`: the common prefix of the bounds, and
    the low bits that the step leaves alone."""
    unknown = -(step & -step)
    if (lo < 0) == (hi < 0):
        unknown &= (1 << (lo ^ hi).bit_length()) - 1
    return lo & ~unknown, lo | unknown


def least_match(lo: int, ones: int, possible: int) -> int | None:
    """The least number from `lo` on that has these bits. None of the three is negative."""
    wrong = ones & ~lo | lo & ~possible
    if not wrong:
        return lo
    # Set the lowest bit that may be set at or above the highest wrong one, and clear what follows.
    choices = possible & ~lo & -(1 << wrong.bit_length() - 1)
    bit = choices & -choices
    return lo & -bit | bit | ones if bit else None


def greatest_match(hi: int, ones: int, possible: int) -> int | None:
    every = (1 << max(hi, possible).bit_length()) - 1
    opposite = least_match(every ^ hi, every ^ possible, every ^ ones)
    return None if opposite is None else every ^ opposite
