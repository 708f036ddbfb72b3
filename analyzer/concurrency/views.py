"""What one thread finds of the others' writes, for each protection that it may have.

A state holds what the thread last saw. What others may change at a point is added at each read.
What they can change no longer is added once, where the thread gains protection.
"""

from typing import final

from analyzer.concurrency.footprints import FREED, LEFT, SHARED, WROTE, Board, Effects
from analyzer.concurrency.patches import Patch
from analyzer.concurrency.schedule import Schedule
from analyzer.concurrency.threads import ENDED, HANDLER, Protection, Thread
from analyzer.memory.objects import MemoryObject


@final
class Change:
    def __init__(self, owner: MemoryObject, patch: Patch, tears: bool) -> None:
        self.owner = owner
        self.patch = patch
        self.tears = tears  # the writer may be in the middle of a write

    def join(self, other: "Change | None") -> "Change":
        if other is None:
            return self
        return Change(self.owner, self.patch.join(other.patch), self.tears or other.tears)


@final
class View:
    """For one run of a thread, during which the board stays as it is."""

    def __init__(self, thread: Thread, board: Board, schedule: Schedule) -> None:
        self.thread, self.board, self.schedule = thread, board, schedule
        self._racing: dict[tuple[MemoryObject, Protection], Change | None] = {}
        self._missed: dict[tuple[MemoryObject, Protection, Protection], Change | None] = {}
        self._freed: dict[Protection, list[tuple[MemoryObject, bool]]] = {}

    def acts(self, writer: Thread, there: Protection, here: Protection) -> bool:
        """A write under a lock that this thread takes elsewhere counts whatever the priorities.
        Otherwise it would be added to the state here, and still be in it under the lock."""
        schedule = self.schedule
        if there.locks and not here.masked and schedule.contends(self.thread, here, writer, there):
            return True
        return schedule.can_run(writer, there, self.thread, here)

    def meets(self, other: Thread, there: Protection) -> bool:
        """Whether the other can be at that point once this thread has started."""
        if other is self.thread:
            return self.schedule.is_many(other)
        return not self.schedule.absent(self.thread, other, there)

    def unborn(self, adopted: dict[MemoryObject, None], here: Protection) -> list[MemoryObject]:
        """Those that only threads share which have yet to start."""
        schedule, found = self.schedule, []
        for owner in adopted:
            writers = self.board.of(owner).items()
            sharers = [t for t, effects in writers if any([k == SHARED for k, _ in effects])]
            gone = [
                t not in schedule.joined and schedule.absent(t, self.thread, here) for t in sharers
            ]
            if sharers and all(gone):
                found.append(owner)
        return found

    def may_hold(self, other: Thread) -> bool:
        """Whether the other may be in the middle of a function while this thread runs."""
        return self.thread.kind == HANDLER or not self._nests(other)

    def racing(self, owner: MemoryObject, here: Protection) -> Change | None:
        """What may appear in it between two accesses."""
        key = (owner, here)
        if key not in self._racing:
            total: Change | None = None
            for writer, effects in self.board.of(owner).items():
                ranges = self._written(writer, effects, here, None)
                change = self._found(owner, writer, effects, ranges, here, self._nests(writer))
                total = total if change is None else change.join(total)
            self._racing[key] = total
        return self._racing[key]

    def missed(self, owner: MemoryObject, before: Protection, after: Protection) -> Change | None:
        """What may have appeared in it at `before`, and a read at `after` would not add."""
        key = (owner, before, after)
        if key not in self._missed:
            total: Change | None = None
            for writer, effects in self.board.of(owner).items():
                begins = before.phase == ENDED and self._nests(writer)  # perhaps in its middle
                ranges = self._written(writer, effects, before, None if begins else after)
                whole = self._nests(writer) and not begins
                change = self._found(owner, writer, effects, ranges, after, whole)
                total = total if change is None else change.join(total)
            self._missed[key] = total
        return self._missed[key]

    def ever(self, owner: MemoryObject, here: Protection) -> Patch | None:
        """All that other threads may write to it, at any moment."""
        total: Patch | None = None
        for writer, effects in self.board.of(owner).items():
            for (kind, there), patch in effects.items():
                if kind == WROTE and writer is not self.thread and self.acts(writer, there, here):
                    total = patch if total is None else total.join(patch)
        return total

    def _nests(self, writer: Thread) -> bool:
        """Whether it runs to its end before the interrupted code goes on."""
        return writer.kind == HANDLER and not self.schedule.parallel

    def _written(
        self, writer: Thread, effects: Effects, here: Protection, unless: Protection | None
    ) -> list[tuple[int, int]]:
        ranges: list[tuple[int, int]] = []
        for (kind, there), patch in effects.items():
            if kind == WROTE and self.acts(writer, there, here):  # noqa: SIM102
                if unless is None or not self.acts(writer, there, unless):
                    ranges += patch.ranges
        return ranges

    def sees(self, writer: Thread, there: Protection, here: Protection) -> bool:
        """Whether the writer may stand there."""
        if self.schedule.absent(writer, self.thread, here):  # it has just been joined
            return there.phase == ENDED
        return self.schedule.can_run(self.thread, here, writer, there)

    def _found(
        self,
        owner: MemoryObject,
        writer: Thread,
        effects: Effects,
        ranges: list[tuple[int, int]],
        here: Protection,
        ended: bool,
    ) -> Change | None:
        if not ranges:
            return None
        total: Change | None = None
        for (kind, there), patch in effects.items():
            if kind not in (WROTE, LEFT):
                continue
            if there.phase == ENDED if ended else self.sees(writer, there, here):
                part = patch.within(ranges)
                if part is not None:
                    total = Change(owner, part, kind == WROTE).join(total)
        return total

    def freed(self, here: Protection) -> list[tuple[MemoryObject, bool]]:
        """The objects whose lives may end meanwhile, each with whether a handler ends it."""
        found = self._freed.get(here)
        if found is None:
            found = self._freed[here] = []
            for owner in self.board.freed:
                kinds = [
                    writer.kind
                    for writer, effects in self.board.of(owner).items()
                    for kind, there in effects
                    if kind == FREED and self.acts(writer, there, here)
                ]
                if kinds:
                    found.append((owner, HANDLER in kinds))
        return found
