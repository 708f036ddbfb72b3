"""Which thread can run while another stands still.

What is known of the threads only grows during a pass. Each change has a new `version`, after which
all of them are analyzed again.
"""

from typing import Final, final

from analyzer.concurrency.threads import (
    ANY_HANDLER_PRIORITY,
    ANY_PRIORITY,
    HANDLER,
    MAIN,
    RUNNING,
    Lock,
    Protection,
    Thread,
    joined,
)
from analyzer.memory.state import Space
from analyzer.numeric.integers import IntValue

_MAX_ANCESTORS: Final = 8


@final
class Schedule:
    def __init__(self, space: Space, parallel: bool) -> None:
        self.parallel = parallel  # there may be several cores
        self.main = Thread(space, MAIN, None)
        # Stands for all threads that the program is not seen to start.
        self.at_reset = Thread(space, HANDLER, None)
        self.crowd = Thread(space, HANDLER, None)  # for many handlers that write one variable
        self.version = 0
        self.free: set[Thread] = {self.crowd}  # they may run from reset on
        self.cooperative_above = ANY_PRIORITY.hi  # no task preempts a more urgent one than this
        self.kernel_mask = 0  # the BASEPRI of the kernel's critical sections, if that is known
        self.births: dict[Thread, dict[Thread, list[Protection]]] = {}  # by whom, and where
        self.joined: set[Thread] = set()
        self.stopped: set[Thread] = set()  # by another thread, at any point
        self._priorities: dict[Thread, IntValue] = {}
        self._many: set[Thread] = set()
        self._restarted: set[Thread] = set()  # created again after it was joined
        self._takers: dict[Lock, dict[Thread, None]] = {}
        self._waiters: dict[Thread, None] = {}
        self._strays: dict[tuple[Lock, Thread, Protection], None] = {}
        self._signals: set[Lock] = set()  # semaphores that exclude nobody
        self._all_disturbed = False

    def configure(self, cooperative_above: int, kernel_mask: int) -> None:
        self.cooperative_above, self.kernel_mask = cooperative_above, kernel_mask

    def begin_pass(self) -> None:
        self.births, self._priorities, self._takers, self._strays = {}, {}, {}, {}
        self.joined, self.stopped, self._signals, self._many = set(), set(), set(), {self.crowd}
        self._waiters, self._restarted, self._all_disturbed = {}, set(), False

    def change(self) -> None:
        self.version += 1

    def set_free(self, thread: Thread) -> None:
        self.free.add(thread)
        self.change()

    def note_birth(self, thread: Thread, creator: Thread, where: Protection) -> None:
        places = self.births.setdefault(thread, {}).setdefault(creator, [])
        if where not in places:
            places.append(where)
            self.change()
        if thread.kind != HANDLER and (len(self.births[thread]) > 1 or self.runs_again(creator)):
            self.note_many(thread)

    def note_many(self, thread: Thread) -> None:
        thread.handle.make_summary()
        self._note(self._many, thread)

    def note_restarted(self, thread: Thread) -> None:
        thread.handle.make_summary()
        self._note(self._restarted, thread)

    def note_joined(self, thread: Thread) -> None:
        self._note(self.joined, thread)

    def note_stopped(self, thread: Thread | None) -> None:
        """Less urgent ones may run while it is in the middle of something. None for any task."""
        if thread is not None:
            self._note(self.stopped, thread)
        elif not self._all_disturbed:
            self._all_disturbed = True
            self.change()

    def _note(self, threads: set[Thread], thread: Thread) -> None:
        if thread not in threads:
            threads.add(thread)
            self.change()

    def note_priority(self, thread: Thread, priority: IntValue) -> None:
        old = self._priorities.get(thread)
        new = self._priorities[thread] = joined(old, priority)
        if old is None or not new.same(old):
            self.change()

    def note_take(self, lock: Lock, thread: Thread) -> None:
        takers = self._takers.setdefault(lock, {})
        if thread not in takers:
            takers[thread] = self._waiters[thread] = None
            self.change()

    def note_stray_give(self, lock: Lock, thread: Thread, where: Protection) -> None:
        """By a thread that may not hold it. That is harmless only before anyone else can."""
        self._strays[(lock, thread, where)] = None

    def note_signal(self, lock: Lock) -> None:
        if lock not in self._signals:
            self._signals.add(lock)
            self.change()

    def judge_stray_gives(self) -> None:
        for lock, giver, where in self._strays:
            for taker in self._takers.get(lock, {}):
                if (
                    self.runs_again(giver)
                    if taker is giver
                    else not self.absent(taker, giver, where)
                ):
                    self.note_signal(lock)

    def is_many(self, thread: Thread) -> bool:
        return thread in self._many

    def runs_again(self, thread: Thread) -> bool:
        """From a state that tells nothing of its other runs."""
        return thread in self._many or thread in self._restarted

    def is_stopped(self, thread: Thread) -> bool:
        return thread.kind != HANDLER and (self._all_disturbed or thread in self.stopped)

    def has_priority(self, thread: Thread) -> bool:
        return thread in self._priorities

    def priority(self, thread: Thread) -> IntValue:
        if self.is_stopped(thread):
            return ANY_PRIORITY
        unknown = ANY_HANDLER_PRIORITY if thread.kind == HANDLER else ANY_PRIORITY
        return self._priorities.get(thread, unknown)

    def is_open(self, thread: Thread, where: Protection) -> bool:
        """Whether every thread that will ever see what it has written can do so now."""
        if where.guarded:
            return False
        if where.phase != RUNNING or self.parallel or thread.kind == HANDLER:
            return True
        return self.priority(thread).lo == ANY_PRIORITY.lo

    def absent(self, thread: Thread, other: Thread, where: Protection, depth: int = 0) -> bool:
        """Whether it has yet to start, or has been joined, while `other` is at `where`."""
        if thread in self.free:
            return other is self.main and self.at_reset.handle not in where.launched
        if thread in (self.main, other) or self.runs_again(other) or depth > _MAX_ANCESTORS:
            return False
        for creator in self.births.get(thread, {}):
            if creator is other:
                if thread.handle in where.launched:
                    return False
            elif creator is not thread:  # noqa: SIM102
                if creator in self.joined or not self.absent(creator, other, where, depth + 1):
                    return False
        return True

    def _take_turns(self, a: Thread, b: Thread) -> bool:
        """Whether one thread starts each of them only while the other does not exist."""
        if a is b or (a not in self.joined and b not in self.joined):
            return False
        for one, other in ((a, b), (b, a)):
            if one in self.free or one not in self.births:
                return False
            for creator, places in self.births[one].items():
                if not all([self.absent(other, creator, where) for where in places]):
                    return False
        return True

    def overlap(self, a: Thread, at: Protection, b: Thread, bt: Protection) -> bool:
        """Whether both exist at these points."""
        if a is b:
            return self.is_many(a)
        return not (self.absent(a, b, bt) or self.absent(b, a, at) or self._take_turns(a, b))

    def can_run(self, actor: Thread, at: Protection, paused: Thread, where: Protection) -> bool:
        """Whether `actor` can be running at `at` while `paused` stands at `where`."""
        if not self.overlap(actor, at, paused, where) or self._exclude(at, where):
            return False
        if where.phase != RUNNING:
            return True
        if self.parallel:
            return not (at.critical and where.critical)
        if where.masked:
            return False
        if actor.kind == HANDLER:
            return self._interrupts(actor, paused, where)
        if paused.kind == HANDLER or where.critical or where.base_priority or where.unpreemptible:
            return False
        least = self.priority(paused).lo
        if least > self.cooperative_above:
            return False
        if self.priority(actor).hi >= least:  # tasks of one priority take turns
            return True
        return at.inherits and self._may_lend(least, paused)

    def contends(self, thread: Thread, here: Protection, holder: Thread, there: Protection) -> bool:
        """Whether the holder has a lock that the thread takes, though not here."""
        for lock in there.locks:
            if lock not in self._signals and thread in self._takers.get(lock.writer or lock, {}):
                return self.overlap(thread, here, holder, there) and not self._exclude(here, there)
        return False

    def _exclude(self, a: Protection, b: Protection) -> bool:
        for mine in a.locks:
            for theirs in b.locks:
                same = mine is theirs and mine.writer is None
                if same or mine.writer is theirs or theirs.writer is mine:  # noqa: SIM102
                    if mine not in self._signals:
                        return True
        return False

    def _interrupts(self, handler: Thread, paused: Thread, where: Protection) -> bool:
        most = self.priority(handler).hi
        if where.base_priority and most <= -where.base_priority:
            return False
        if where.critical and not self.outranks_kernel(handler):
            return False
        return paused.kind != HANDLER or most > self.priority(paused).lo

    def outranks_kernel(self, handler: Thread) -> bool:
        known = self.kernel_mask > 0 and self.has_priority(handler)
        return known and self.priority(handler).lo > -self.kernel_mask

    def _may_lend(self, priority: int, running: Thread) -> bool:
        """Whether a task that waits for a lock may give its holder this priority."""
        for waiter in self._waiters:
            other = waiter is not running or self.is_many(waiter)
            if other and waiter.kind != HANDLER and self.priority(waiter).hi >= priority:
                return True
        return False
