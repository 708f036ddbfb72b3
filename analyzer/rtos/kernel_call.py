"""One call to a kernel, with its arguments by their roles."""

from typing import final

from analyzer.checks.violations import Reason, Violation
from analyzer.concurrency.kernels.table import FOREVER, Api, Kernel
from analyzer.concurrency.threads import Protection, Thread
from analyzer.ir.types import IntType, PointerType, RecordType, Type
from analyzer.libc.library_call import LibraryCall, exact_size
from analyzer.libc.regions import access, scalar_at, unless_null
from analyzer.libc.transfer import write
from analyzer.memory.content import Content
from analyzer.memory.layout import is_scalar
from analyzer.memory.pointers import FOREIGN, FOREIGN_NULL, FOREIGN_POINTER, WILD, Pointer
from analyzer.memory.raw import Indeterminate, interpret, pointer_of
from analyzer.memory.state import State
from analyzer.memory.storage import read_scalar
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.numeric.value import Value
from analyzer.rtos.objects import Found, Objects
from analyzer.semantics.expressions.reads import Read
from pytest_absint.common.kinds import NULL_POINTER


class Unmodelled(Exception):
    """The call does not fit its row, and has changed nothing."""


@final
class KernelCall:
    def __init__(self, objects: Objects, kernel: Kernel, api: Api, call: LibraryCall) -> None:
        self.objects, self.kernel, self.api, self.call = objects, kernel, api, call
        self.threads, self.machine = objects.threads, call.machine
        self.state: State = call.state
        self.roles = api.roles
        if "index" in self.roles and len(call.arguments) < len(self.roles):  # of a later version
            self.roles = [role for role in self.roles if role != "index"]

    def fork(self) -> "KernelCall":
        return KernelCall(self.objects, self.kernel, self.api, self.call.fork())

    def indices(self, role: str) -> list[int]:
        count = len(self.call.arguments)
        return [index for index, each in enumerate(self.roles) if each == role and index < count]

    def index(self, role: str) -> int:
        found = self.indices(role)
        if not found:
            raise Unmodelled
        return found[0]

    def has(self, role: str) -> bool:
        return bool(self.indices(role))

    def number(self, role: str) -> IntValue | None:
        """Of an integer, or of a struct that holds one."""
        if not self.has(role):
            implied = self.api.implied.get(role)
            return None if implied is None else constant(int(implied))
        index = self.index(role)
        value, type = self.call.arguments[index].value, self.call.types[index]
        if isinstance(value, Content) and isinstance(type, RecordType) and len(type.fields) == 1:
            type = type.fields[0].type
            value = interpret(value.read_any(ZERO, type.size * 8), type, type.size * 8)
        elif isinstance(value, IntValue):
            value = self.call.integer(index)
        if not isinstance(value, IntValue) or not isinstance(type, IntType):
            return interval(-(1 << 63), 1 << 64)
        forever = role == "wait" and value.is_constant and value.lo == (1 << type.bits) - 1
        return constant(FOREVER) if forever else value

    def is_set(self, role: str) -> bool:
        """Whether it may be other than 0."""
        value = self.number(role)
        return value is not None and value is not ZERO

    def pointer(self, role: str) -> Pointer:
        value = self.call.arguments[self.index(role)].value
        if not isinstance(value, Pointer):
            raise Unmodelled
        return value

    def check_handle(self, role: str) -> None:
        pointer, node = self.pointer(role), self.call.arguments[self.index(role)]
        if self.kernel.asserts or role == "object":
            self.call.declare(NULL_POINTER)
            if pointer.null is not None or pointer.is_null():
                self.call.fail(Violation(NULL_POINTER, Reason.NULL, [node]), pointer.is_null())
        if pointer.flags & FOREIGN_NULL and pointer.targets:
            self.call.state_assumption("the kernel has created the objects whose handles are used")

    def find(self) -> Found:
        if self.has("object"):
            self.check_handle("object")
            return self.objects.by_address(self.state, self.pointer("object"))
        self.check_handle("handle")
        return self.objects.by_handle(self.pointer("handle"))

    def tasks(self) -> tuple[list[Thread], bool]:
        """Those that the role `task` may name, and whether it may name any other."""
        node = self.call.arguments[self.index("task")]
        value = node.value
        location = node.path.location if isinstance(node, Read) else None
        if not isinstance(value, Pointer) and location is not None and not location.flags:
            # An integer such as `pthread_t` holds the handle's address.
            held = [
                read_scalar(self.state, each.owner, each.offsets, location.width)
                for each in location.portions
            ]
            held = [
                each.value or each if isinstance(each, Indeterminate) else each for each in held
            ]
            value = held[0] if len(held) == 1 else value
        if not isinstance(value, Pointer):
            return [], True
        found: list[Thread] = []
        unknown = bool(value.flags & WILD) or value.address is not None
        for target in value.targets:
            task, offsets = self.threads.by_handle.get(target.owner), target.position()
            at = self.objects.task_at.get((target.owner, offsets.lo), [])
            unknown = unknown or (task is None and not (at and offsets.is_constant))
            found += at if task is None else [task]
        return found, unknown or (not found and bool(value.flags & FOREIGN))

    def pointer_bits(self) -> int:
        return self.machine.space.pointer_bits

    def as_pointer(self, value: Value) -> Value:
        return pointer_of(value, self.pointer_bits())

    def may_fail(self) -> bool:
        """For lack of time, or with a null handle."""
        if self.has("handle") and not self.kernel.asserts:
            handle = self.pointer("handle")
            if handle.null is not None or handle.is_null():
                return True
        wait = self.number("wait")
        if wait is not None and wait.is_constant and wait.lo == FOREVER:
            self.call.state_assumption(f"`{self.call.name}` succeeds when it has no time limit")
            return False
        return True

    def wait(self) -> Protection:
        """Follow it with `threads.go_on`."""
        if self.is_set("wait"):
            return self.threads.block(self.state)
        return self.threads.guards.protection(self.state)

    def put(self, index: int, value: Value | None, surely: bool = True) -> None:
        """Through an argument that may be null. None is any value."""
        call = self.call
        if not isinstance(call.types[index], PointerType):
            return
        pointer, type = unless_null(call, index), call.pointee(index)
        if pointer is None or type.size <= 0:
            return
        surely = surely and pointer is call.arguments[index]
        value = self.machine.arbitrary(type) if value is None else value
        if is_scalar(type):
            self.machine.store(self.state, scalar_at(call, pointer, type, True), value, surely)
        elif isinstance(value, Content):
            write(call, access(call, pointer, exact_size(type.size), True), value)

    def give(self, value: Value | None, succeeded: bool = True) -> None:
        """None is any value, and so is one that the result cannot hold."""
        for index in self.indices("fill") if succeeded else []:
            self.put(index, None)
        for index in self.indices("flag"):
            self.put(index, None, False)
        if value is None or not _holds(self.call.result_type, value):
            self.call.give_any()
        else:
            self.call.give(value)

    def succeed(self) -> None:
        self.give(constant(self.kernel.ok))

    def fail(self) -> None:
        self.give(self._failures(), False)

    def either(self) -> None:
        """Success or failure, with the same effect."""
        self.give(self._failures().join(constant(self.kernel.ok)))

    def _failures(self) -> IntValue:
        return self.number("failed") or interval(self.kernel.failed[0], self.kernel.failed[1])

    def give_handle(self, handle: Pointer | None) -> None:
        """Or report success, if the result is no pointer."""
        if not isinstance(self.call.result_type, PointerType):
            self.give(None)
        elif handle is None:
            self.give(FOREIGN_POINTER)
        else:
            self.give(Pointer(handle.targets, None, None, FOREIGN_NULL))


def _holds(type: Type, value: Value) -> bool:
    return isinstance(type, PointerType if isinstance(value, Pointer) else IntType)
