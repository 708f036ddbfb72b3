"""Blocks that a thread sends away and never looks at again.

The receiver of such a block gets a copy of its own, which keeps blocks from one place apart and
free of races. The sender's pointers to it dangle. Should the sender ever read one of them, the
block is `retained`: it is shared like any other, and the threads run again.
"""

from typing import final

from analyzer.concurrency.schedule import Schedule
from analyzer.memory.objects import MemoryObject
from analyzer.memory.pointers import DANGLING
from analyzer.memory.raw import pointer_in
from analyzer.memory.state import State
from analyzer.memory.storage import content_of


@final
class Gifts:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self.retained: set[MemoryObject] = set()  # blocks, and queues that are peeked at
        self.holders: dict[MemoryObject, dict[MemoryObject, None]] = {}

    def give(self, block: MemoryObject) -> None:
        for holder in block.holders:
            self.holders.setdefault(holder, {})[block] = None

    def retain(self, owner: MemoryObject) -> None:
        if owner not in self.retained:
            self.retained.add(owner)
            self._schedule.change()

    def before_read(self, state: State, holder: MemoryObject, start: int, end: int) -> None:
        content = content_of(state, holder)
        for segment in content.segments:
            pointer = pointer_in(segment.value)
            touched = bool(holder.folds) or (segment.start < end and start < segment.end)
            if touched and pointer is not None and pointer.flags & DANGLING:
                for block in self.holders[holder]:
                    self.retain(block)
