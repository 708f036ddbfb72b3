"""Connects the models to the kernels' functions, and starts what a kernel starts by itself."""

from collections.abc import Callable
from typing import Final, final

from analyzer.concurrency.kernels.table import STARTING, Api, Kernel, Operation
from analyzer.concurrency.rounds import Rounds
from analyzer.concurrency.tasks import Tasking, static_objects
from analyzer.ir.symbols import Variable
from analyzer.ir.types import PointerType, Type, VoidType
from analyzer.libc.library_call import Failed, Library, LibraryCall, Unchecked
from analyzer.memory.pointers import Pointer, pointer_to
from analyzer.memory.state import State
from analyzer.memory.storage import content_of
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.numeric.value import Value
from analyzer.rtos import locks, messages, tasks
from analyzer.rtos.kernel_call import KernelCall, Unmodelled
from analyzer.rtos.objects import Objects
from analyzer.semantics.instructions import CallStep


def _block(call: KernelCall) -> None:
    threads = call.threads
    threads.go_on(call.state, call.wait() if call.has("wait") else threads.block(call.state))
    call.give(None)


def _query(call: KernelCall) -> None:
    call.give(None)


_MODELS: Final[dict[Operation, Callable[[KernelCall], None]]] = {
    Operation.CREATE: tasks.create,
    Operation.CALLBACK: tasks.create,
    Operation.INTERRUPT: tasks.create,
    Operation.START: tasks.start,
    Operation.STOP: _block,
    Operation.EXIT: tasks.exit_task,
    Operation.DELETE: tasks.delete,
    Operation.SUSPEND: tasks.suspend,
    Operation.JOIN: tasks.join,
    Operation.SET_PRIORITY: tasks.set_priority,
    Operation.SELF: tasks.own_handle,
    Operation.TIMER_ID: messages.timer_id,
    Operation.SET_TIMER_ID: messages.set_timer_id,
    Operation.BLOCK: _block,
    Operation.QUERY: _query,
    Operation.ENTER: locks.enter,
    Operation.LEAVE: locks.leave,
    Operation.LOCK_SCHEDULER: locks.lock_scheduler,
    Operation.UNLOCK_SCHEDULER: locks.unlock_scheduler,
    Operation.MUTEX: locks.mutex,
    Operation.SEMAPHORE: locks.semaphore,
    Operation.QUEUE: messages.queue,
    Operation.STREAM: messages.stream,
    Operation.TAKE: locks.take,
    Operation.TAKE_TO_READ: locks.take_to_read,
    Operation.GIVE: locks.give,
    Operation.WAIT_ON: locks.wait_on,
    Operation.SEND: messages.send,
    Operation.RECEIVE: messages.receive,
    Operation.WRITE: messages.write_bytes,
    Operation.READ: messages.read_bytes,
    Operation.NOTIFY: messages.notify,
    Operation.NOTIFIED: messages.notified,
}
_FROM_LIBC: Final = {Operation.ALLOCATE: "malloc", Operation.FREE: "free"}


@final
class _Model:
    def __init__(
        self, library: Library, objects: Objects, name: str, kernel: Kernel, api: Api
    ) -> None:
        self.library, self.objects, self.name = library, objects, name
        self.kernel, self.api = kernel, api

    def run(self, step: CallStep, state: State, into: list[State]) -> None:
        call, before = LibraryCall(self.library, self.name, step, state, into), len(into)
        if self.api.operation in STARTING:
            call.state_assumption(
                f"tasks are scheduled as {self.kernel.name} documents it, and outside code gives no"
                " lock, replaces no handle, and neither suspends a task nor sets its priority"
            )
            if self.library.environment.machine.loans.entries:
                call.state_assumption("a function that creates tasks is called once from outside")
            call.state_assumption("memory is sequentially consistent; deadlocks are not sought")
        try:
            _MODELS[self.api.operation](KernelCall(self.objects, self.kernel, self.api, call))
        except Unmodelled:
            call.unknown()
        except Unchecked:
            call.give_any()
        except Failed:
            if len(into) == before:
                call.give_any()
                call.machine.run.recover()


@final
class _Boot:
    """The tasks and objects that initializers and hooks define."""

    def __init__(self, rounds: Rounds, tasking: Tasking, objects: Objects) -> None:
        self.rounds, self.objects, self.machine = rounds, objects, rounds.machine
        program = self.machine.program
        self.records = [
            (k, v, api) for k in tasking.kernels for v, api in static_objects(program, k)
        ]
        self.hooks = [
            (kernel, function, kernel.hooks[function.name])
            for kernel in tasking.kernels
            for function in program.functions
            if function.name in kernel.hooks and function.defined
        ]
        self.waits = tasking.waits_for_start
        for _, variable, api in self.records:
            for pointer in self._fields(self.machine.scratch, variable, api, "function"):
                functions = tasks.functions_in(pointer) if isinstance(pointer, Pointer) else None
                rounds.environment.never_call_back(functions or [])

    def _fields(self, state: State, variable: Variable, api: Api, role: str) -> list[Value | None]:
        content = content_of(state, self.rounds.statics.object_of(variable))
        paths = api.implied[role].split(",") if role in api.implied else []
        return [tasks.field_of(content, variable.type, path) for path in paths]

    def _number(self, state: State, variable: Variable, api: Api, role: str) -> IntValue | None:
        values = self._fields(state, variable, api, role)
        return values[0] if values and isinstance(values[0], IntValue) else None

    def run(self, state: State) -> None:
        if self.waits:
            state.set(self.objects.threads.guards.unstarted.key, constant(1))
        for _, variable, api in self.records:
            if api.operation not in STARTING:
                self._describe(state, variable, api)
        for kernel, variable, api in self.records:
            if api.operation in STARTING:
                self._start(state, kernel, variable, api)
        for kernel, function, api in self.hooks:
            task = tasks.task_for(self.objects, api.operation, function, None, [], True)
            priority = constant(int(api.implied["priority"])) if "priority" in api.implied else None
            tasks.set_going(self.objects, kernel, state, task, [], priority)

    def _describe(self, state: State, variable: Variable, api: Api) -> None:
        anything, queue = interval(0, 1 << 32), api.operation is Operation.QUEUE
        count = ZERO if queue else self._number(state, variable, api, "count")
        size = self._number(state, variable, api, "size") if queue else ZERO
        limit = self._number(state, variable, api, "limit")
        home = pointer_to(self.rounds.statics.object_of(variable))
        for each in self.objects.by_address(state, home).objects if size is not None else []:
            each.describe(count or anything, limit or anything, size or ZERO, False)

    def _start(self, state: State, kernel: Kernel, variable: Variable, api: Api) -> None:
        code = self._fields(state, variable, api, "function")[0]
        size = self.machine.program.model.pointer_size
        type: Type = PointerType("void *", size, size, VoidType(), False)
        given = self._fields(state, variable, api, "argument")
        values = [each or self.machine.arbitrary(type) for each in given]
        if "self" in api.implied:
            values = [pointer_to(self.rounds.statics.object_of(variable))]
        for function in (tasks.functions_in(code) if isinstance(code, Pointer) else None) or []:
            repeats = api.operation is not Operation.CREATE
            types = [type] * len(values)
            task = tasks.task_for(self.objects, api.operation, function, variable, types, repeats)
            for home in self._fields(state, variable, api, "object"):
                if isinstance(home, Pointer):
                    tasks.place_task(self.objects, home, task)
            priority = self._number(state, variable, api, "priority")
            tasks.set_going(self.objects, kernel, state, task, values, priority)


def install_kernels(library: Library, rounds: Rounds | None) -> None:
    """Once, after the C library's models."""
    tasking = None if rounds is None else rounds.tasking
    if rounds is None or tasking is None:
        return
    environment = library.environment
    stops = any([api.operation is Operation.STOP for _, api in tasking.modelled.values()])
    services = [name for kernel in tasking.kernels for name in kernel.more_services]
    objects = Objects(rounds.threads, stops, library.functions.keys().isdisjoint(services))
    rounds.at_start.append(_Boot(rounds, tasking, objects).run)
    for function, (kernel, api) in tasking.modelled.items():
        if api.operation in _FROM_LIBC:
            environment.overrides[function.name] = environment.models[_FROM_LIBC[api.operation]]
        else:
            model = _Model(library, objects, function.name, kernel, api)
            environment.overrides[function.name] = model.run
