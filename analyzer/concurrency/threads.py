"""The threads of a program, its locks, and what protects a thread at one point."""

from typing import Final, final

from analyzer.ir.program import Function
from analyzer.ir.types import VoidType
from analyzer.memory.content import filled
from analyzer.memory.objects import CODE, MemoryObject
from analyzer.memory.state import Register, Space
from analyzer.numeric.integers import ZERO, IntValue, interval

# Kinds of thread
MAIN: Final = 0
HANDLER: Final = 1
TASK: Final = 2

# Where a thread stands
RUNNING: Final = 0
BLOCKED: Final = 1
ENDED: Final = 2  # or not yet begun

# A larger number is more urgent, whatever the kernel or the chip calls it.
ANY_PRIORITY: Final = interval(-(1 << 40), 1 << 40)
ANY_HANDLER_PRIORITY: Final = interval(-255, 0)


def handle_object(space: Space, name: str) -> MemoryObject:
    """What a handle points to. Like a function, it has an address and nothing to read."""
    nothing = filled(0, 1, ZERO, space.big_endian)
    return MemoryObject(space, name, CODE, VoidType(), 0, nothing, const=True)


@final
class Lock:
    """A mutex, or a semaphore for as long as it is used like one."""

    def __init__(self, space: Space, name: str, writer: "Lock | None") -> None:
        self.handle = handle_object(space, name)
        self.depth = Register(space, ZERO)
        self.writer = writer  # if this is the readers' side of that lock


@final
class Thread:
    def __init__(self, space: Space, kind: int, function: Function | None) -> None:
        self.kind = kind
        self.function = function
        self.name = "main" if function is None else function.name
        self.handle = handle_object(space, f"the task `{self.name}`")
        self.count = Register(space, ZERO)  # of its instances that this thread has not joined
        self.repeats = kind == HANDLER  # it runs again after it returns
        self.arguments: list[MemoryObject] | None = None  # None if they are unknown
        self.result: MemoryObject | None = None  # to which it sends what it returns
        self.service: Lock | None = None  # held while it runs, by all callbacks of one task

    def describe(
        self,
        arguments: list[MemoryObject] | None,
        result: MemoryObject | None,
        repeats: bool,
        service: Lock | None,
    ) -> None:
        self.arguments, self.result = arguments, result
        self.repeats, self.service = repeats, service

    def phrase(self) -> str:
        if self.kind == MAIN:
            return "the main program"
        return f"the {'handler' if self.kind == HANDLER else 'task'} `{self.name}`"


@final
class Protection:
    """What surely holds at a point of a thread. Equal ones are the same object."""

    def __init__(
        self,
        phase: int,
        masked: bool,
        critical: bool,
        unpreemptible: bool,
        base_priority: int,
        locks: list[Lock],
        inherits: bool,
        launched: frozenset[MemoryObject],
    ) -> None:
        self.phase = phase
        self.masked = masked  # no interrupt comes
        self.critical = critical  # in a kernel's critical section
        self.unpreemptible = unpreemptible  # the scheduler is suspended
        self.base_priority = base_priority  # BASEPRI; 0 masks nothing
        self.locks = locks
        self.inherits = inherits  # it may hold a lock, and so have the priority of a waiting task
        self.launched = launched  # the handles of the threads that it may have set going
        self.guarded = masked or critical or unpreemptible or base_priority > 0 or bool(locks)

    def is_within(self, other: "Protection") -> bool:
        """Whether whatever can run at the other can run here too."""
        return (
            self.phase >= other.phase
            and self.masked <= other.masked
            and self.critical <= other.critical
            and self.unpreemptible <= other.unpreemptible
            and self.base_priority in (0, other.base_priority)
            and all([lock in other.locks for lock in self.locks])
            and self.launched >= other.launched
        )


def joined(old: IntValue | None, new: IntValue) -> IntValue:
    return new if old is None else old.join(new)
