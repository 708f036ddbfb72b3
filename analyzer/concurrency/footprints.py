"""What one run of a thread does to the others, and the board on which all runs are gathered."""

from typing import Final, final

from analyzer.concurrency.patches import Patch
from analyzer.concurrency.threads import HANDLER, Protection, Thread
from analyzer.limits import FREE_RELATION_GROWTHS, MAX_HANDLERS_APART
from analyzer.memory.joining import JOIN, Joiner
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.rounding import INF

# Kinds of effect on an object
WROTE: Final = 0
LEFT: Final = 1  # what is there when the thread gives up some protection, blocks or ends
SHARED: Final = 2  # the whole value of a local or a block when others can first reach it
FINAL: Final = 3  # what whoever joins the thread finds
SENT: Final = 4  # to a queue or a task
FREED: Final = 5

Effects = dict[tuple[int, Protection], Patch]
Pair = tuple[Cell, Cell, bool]  # with whether the first is a flag
# Upper bounds of `a - b`, `b - a`, `a + b` and `-a - b`; or of `b` and `-b` where a flag is clear,
# and where it is set.
Bounds = list[float]
_NO_WRITERS: Final[dict[Thread, Effects]] = {}


@final
class Footprint:
    def __init__(self) -> None:
        self.effects: dict[MemoryObject, Effects] = {}
        self.relations: dict[tuple[Pair, Protection], Bounds] = {}  # beside each `LEFT`
        self.escaped: dict[MemoryObject, None] = {}
        self.starts: list[tuple[Thread, State]] = []  # of the threads that it sets going

    def add(self, owner: MemoryObject, kind: int, where: Protection, patch: Patch) -> None:
        add_patch(self.effects.setdefault(owner, {}), (kind, where), owner, patch, JOIN)

    def relate(self, pair: Pair, where: Protection, bounds: Bounds) -> None:
        old = self.relations.get((pair, where))
        self.relations[(pair, where)] = bounds if old is None else loosest(old, bounds)


def loosest(a: Bounds, b: Bounds) -> Bounds:
    return [max(bound, b[index]) for index, bound in enumerate(a)]


def add_patch(
    effects: Effects, key: tuple[int, Protection], owner: MemoryObject, patch: Patch, joiner: Joiner
) -> bool:
    """Whether that changed them."""
    joiner.visit(owner.key, owner)
    old = effects.get(key)
    new = effects[key] = patch if old is None else old.join(patch, joiner)
    return new is not old


@final
class _Changes:
    """When something last changed, for a thread that need not care about its own doing."""

    def __init__(self) -> None:
        self.latest = self.before = 0
        self.author: Thread | None = None

    def note(self, time: int, author: Thread | None) -> None:
        if author is not self.author:
            self.before = self.latest
        self.latest, self.author = time, author

    def seen_by(self, thread: Thread) -> int:
        return self.before if thread is self.author else self.latest


@final
class Board:
    """All that the threads are assumed to do, by object, so that a reader pays only for its own."""

    def __init__(self, crowd: Thread) -> None:
        self._crowd = crowd
        self.effects: dict[MemoryObject, dict[Thread, Effects]] = {}
        self.relations: dict[tuple[Pair, Thread, Protection], Bounds] = {}
        self.escaped: dict[MemoryObject, list[Thread]] = {}  # by the first two that did it
        self.shared: dict[MemoryObject, None] = {}
        self.freed: dict[MemoryObject, None] = {}
        self.time = 0
        self._changes: dict[MemoryObject, _Changes] = {}
        self._general = _Changes()  # of what concerns every thread
        self._any = _Changes()
        self._growths: dict[tuple[Pair, Thread, int], int] = {}

    def of(self, owner: MemoryObject) -> dict[Thread, Effects]:
        return self.effects.get(owner, _NO_WRITERS)

    def publish(
        self, thread: Thread, footprint: Footprint, joiner: Joiner, widening: Joiner, many: bool
    ) -> None:
        """What a thread sends, it may receive itself, so that is always widened."""
        self.time += 1
        author = None if many else thread
        for owner, effects in footprint.effects.items():
            writers = self.effects.setdefault(owner, {})
            crowded = thread.kind == HANDLER and len(writers) >= MAX_HANDLERS_APART
            writer = self._crowd if crowded and thread not in writers else thread
            known = writers.setdefault(writer, {})
            for key, patch in effects.items():
                kind = key[0]
                if add_patch(known, key, owner, patch, widening if kind == SENT else joiner):
                    self._note(owner, author if writer is thread and kind != SENT else None)
                    if kind in (SHARED, FREED):
                        (self.shared if kind == SHARED else self.freed)[owner] = None
                        self._general.note(self.time, author)
        for (pair, where), bounds in footprint.relations.items():
            if self._relate(pair, thread, where, bounds):
                self._note(pair[0].owner, author)
                self._note(pair[1].owner, author)
        for owner in footprint.escaped:
            authors = self.escaped.setdefault(owner, [])
            if thread not in authors and len(authors) < 2:
                authors.append(thread)
                self._general.note(self.time, author)

    def _note(self, owner: MemoryObject, author: Thread | None) -> None:
        changes = self._changes.get(owner)
        if changes is None:
            changes = self._changes[owner] = _Changes()
        changes.note(self.time, author)
        self._any.note(self.time, author)

    def _relate(self, pair: Pair, thread: Thread, where: Protection, bounds: Bounds) -> bool:
        old = self.relations.get((pair, thread, where))
        new = bounds if old is None else loosest(old, bounds)
        for index, bound in enumerate(old or []):
            if new[index] > bound:
                key = (pair, thread, index)
                growths = self._growths[key] = self._growths.get(key, 0) + 1
                if growths > FREE_RELATION_GROWTHS:
                    new[index] = min([stop for stop in (-1.0, 0.0, INF) if new[index] <= stop])
        self.relations[(pair, thread, where)] = new
        return new != old

    def has_news(
        self, thread: Thread, read: dict[MemoryObject, None] | None, since: int, general: bool
    ) -> bool:
        """About the objects that it has `read`, or about any; or, if asked, for every thread."""
        if read is None:
            return self._any.seen_by(thread) > since or self._general.seen_by(thread) > since
        for owner in read:
            changes = self._changes.get(owner)
            if changes is not None and changes.seen_by(thread) > since:
                return True
        return general and self._general.seen_by(thread) > since

    def includes(self, other: "Board") -> bool:
        for owner, writers in other.effects.items():
            for thread, effects in writers.items():
                mine = self.of(owner).get(thread, {})
                for key, patch in effects.items():
                    JOIN.visit(owner.key, owner)
                    if key not in mine or mine[key].join(patch) is not mine[key]:
                        return False
        return True
