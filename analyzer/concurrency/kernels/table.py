"""The form of a kernel's table.

A row has names, an operation, and a word for each argument that says its role. `_` is an argument
that makes no difference, and `role=number` is one that the call implies.

| role | meaning |
| --- | --- |
| `handle`, `object` | A kernel's object: by what its creation returned, or by its address. |
| `task` | A task's handle. Null is the caller. |
| `function`, `argument`, `priority`, `attributes`, `id` | Of a new task or timer. |
| `self` | Its argument is its own handle or object. |
| `key` | What the call that opened the section returned. |
| `out` | Receives a new handle, or a joined task's result. |
| `wait` | A time limit: 0 for none at all, and all bits set for no limit. |
| `item`, `size` | The bytes to send or receive. |
| `count`, `limit` | Of a semaphore. |
| `fill`, `flag` | An optional result that is always written, and one that may be. |
| `failed` | A result that differs from the kernel's usual one. |
"""

from enum import Enum, auto
from typing import Final, final

FOREVER: Final = -1


class Operation(Enum):
    CREATE = auto()  # a task
    CALLBACK = auto()  # a function that the kernel's service task calls, any number of times
    INTERRUPT = auto()  # the same, from an interrupt
    START = auto()  # the scheduler
    STOP = auto()
    EXIT = auto()
    DELETE = auto()
    SUSPEND = auto()
    JOIN = auto()
    SET_PRIORITY = auto()
    SELF = auto()
    TIMER_ID = auto()
    SET_TIMER_ID = auto()
    BLOCK = auto()  # and touch no memory
    QUERY = auto()  # neither
    ENTER = auto()  # a critical section
    LEAVE = auto()
    LOCK_SCHEDULER = auto()
    UNLOCK_SCHEDULER = auto()
    MUTEX = auto()
    SEMAPHORE = auto()
    QUEUE = auto()
    STREAM = auto()
    TAKE = auto()
    TAKE_TO_READ = auto()
    GIVE = auto()
    WAIT_ON = auto()  # a condition, without its mutex meanwhile
    SEND = auto()
    RECEIVE = auto()
    WRITE = auto()  # bytes to a stream
    READ = auto()
    NOTIFY = auto()
    NOTIFIED = auto()
    ALLOCATE = auto()
    FREE = auto()


STARTING: Final = (Operation.CREATE, Operation.CALLBACK, Operation.INTERRUPT)
Row = tuple[str, Operation, str]


@final
class Api:
    def __init__(self, operation: Operation, roles: str) -> None:
        self.operation = operation
        words = roles.split()
        self.roles = [word for word in words if "=" not in word]
        pairs = [word.split("=") for word in words if "=" in word]
        self.implied = {pair[0]: pair[1] for pair in pairs}


@final
class Kernel:
    """`failed` is the range of results that report a failure. `records` names the structs whose
    initializers define objects, with `role=field`. `hooks` are functions that the kernel calls by
    name. `core_macros` come with the values that mean one core."""

    def __init__(
        self,
        name: str,
        rows: list[Row],
        ok: int,
        failed: tuple[int, int],
        files: str = "",
        records: list[Row] | None = None,
        hooks: list[Row] | None = None,
        prefix: str = "",
        parallel: bool = False,
        parallel_names: str = "",
        core_macros: tuple[tuple[str, tuple[str, ...]], ...] = (),
        urgency: int = 1,
        asserts: bool = False,
        more_services: str = "",
    ) -> None:
        self.name = name
        self.calls = _by_name(rows)
        self.calls |= {prefix + name: api for name, api in self.calls.items()}
        self.ok, self.failed = ok, failed
        self.files = files  # a pattern for the names of its sources
        self.records = {f"struct {name}": api for name, api in _by_name(records or []).items()}
        self.hooks = _by_name(hooks or [])
        self.parallel = parallel  # it may always use several cores
        self.parallel_names = frozenset(parallel_names.split())  # declared only if it does
        self.core_macros = core_macros
        self.more_services = more_services.split()  # with these, callbacks may preempt each other
        self.urgency = urgency  # -1 if a smaller number is more urgent, and below 0 cooperative
        self.asserts = asserts  # it fails on a null handle, and does not return an error


def _by_name(rows: list[Row]) -> dict[str, Api]:
    return {
        name: Api(operation, roles) for names, operation, roles in rows for name in names.split()
    }
