"""Where widening should try to stop for one object (paper, 7.1.2). Any guess is sound."""

from bisect import bisect_left
from typing import final

from analyzer.limits import MAX_OBJECT_THRESHOLDS


@final
class Thresholds:
    def __init__(self) -> None:
        self.constants: list[float] = []  # sorted; those that it is compared with
        self.expected: dict[int, tuple[float, float]] = {}  # by bit offset, from a domain
        self.counter = False  # a loop ends by testing it

    def add(self, bound: float, counter: bool = False) -> None:
        self.counter = self.counter or counter
        constants = self.constants
        if len(constants) < MAX_OBJECT_THRESHOLDS:
            index = bisect_left(constants, bound)
            if index == len(constants) or constants[index] != bound:
                constants.insert(index, bound)
