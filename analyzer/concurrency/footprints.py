"""All that one thread does to the others. A thread is the main program or one handler."""

from typing import final

from analyzer.concurrency.patches import Patch
from analyzer.memory.joining import JOIN, Joiner
from analyzer.memory.objects import MemoryObject


@final
class Footprint:
    def __init__(self) -> None:
        self.shown: dict[MemoryObject, Patch] = {}  # to a handler that interrupts it
        self.left: dict[MemoryObject, Patch] = {}  # by a handler, to the code that it interrupted
        # Whole values of objects when handlers first see them, if not their initial ones.
        self.first: dict[MemoryObject, Patch] = {}
        self.unguarded: dict[MemoryObject, None] = {}  # written while it can be interrupted
        self.escaped: dict[MemoryObject, None] = {}
        self.freed: dict[MemoryObject, None] = {}
        self.writes_outside = False

    def note_outside_write(self) -> None:
        self.writes_outside = True

    def include(self, other: "Footprint", joiner: Joiner = JOIN) -> bool:
        """Whether that changed it."""
        before = self._size()
        self.unguarded |= other.unguarded
        self.escaped |= other.escaped
        self.freed |= other.freed
        self.writes_outside = self.writes_outside or other.writes_outside
        grew = self._size() > before
        for mine, theirs in (
            (self.shown, other.shown),
            (self.left, other.left),
            (self.first, other.first),
        ):
            for owner, patch in theirs.items():
                grew = add_patch(mine, owner, patch, joiner) or grew
        return grew

    def _size(self) -> int:
        return len(self.unguarded) + len(self.escaped) + len(self.freed) + int(self.writes_outside)


def add_patch(
    table: dict[MemoryObject, Patch], owner: MemoryObject, patch: Patch, joiner: Joiner = JOIN
) -> bool:
    """Whether that changed the table."""
    joiner.visit(owner.key, owner)
    old = table.get(owner)
    new = table[owner] = patch if old is None else old.join(patch, joiner)
    return new is not old


def union(footprints: list[Footprint]) -> Footprint:
    result = Footprint()
    for footprint in footprints:
        result.include(footprint)
    return result
