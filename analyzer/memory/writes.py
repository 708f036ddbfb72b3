"""What a stretch of code may have written, so that all else can be kept from before it."""

from typing import final

from analyzer.limits import MAX_LOGGED_RANGES
from analyzer.memory.objects import LOCAL, MemoryObject


@final
class WriteLog:
    def __init__(self) -> None:
        self.ranges: dict[MemoryObject, list[tuple[int, int]]] = {}  # of bits, sorted
        # What is done to all memory that outside code can reach, seen or not.
        self.havocs = False
        self.sets_pointers = False
        self.forgets_outside = False
        self.writes_aliases = False
        self.growth = 0  # counts the changes of all this

    def add(self, owner: MemoryObject, start: int, end: int) -> None:
        if owner.kind == LOCAL and not owner.addressable:
            return
        known = self.ranges.get(owner)
        if known is None:
            self.ranges[owner] = [(start, end)]
        else:
            for first, last in known:
                if first <= start and end <= last:
                    return
            known = merged_ranges([*known, (start, end)])
            many = len(known) > MAX_LOGGED_RANGES
            self.ranges[owner] = [(known[0][0], known[-1][1])] if many else known
        self.growth += 1

    def add_havoc(self, sets_pointers: bool) -> None:
        if not self.havocs or (sets_pointers and not self.sets_pointers):
            self.havocs, self.sets_pointers = True, sets_pointers
            self.growth += 1

    def add_outside_write(self, by_code: bool) -> None:
        if not self.forgets_outside or (by_code and not self.writes_aliases):
            self.forgets_outside, self.writes_aliases = True, by_code
            self.growth += 1


def merged_ranges(ranges: list[tuple[int, int]]) -> list[tuple[int, int]]:
    result: list[tuple[int, int]] = []
    for start, end in sorted(ranges):
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        else:
            result.append((start, end))
    return result
