"""Creating, starting, stopping and joining tasks."""

from analyzer.concurrency.footprints import FINAL
from analyzer.concurrency.guards import least, number
from analyzer.concurrency.kernels.table import Kernel, Operation
from analyzer.concurrency.threads import ANY_PRIORITY, HANDLER, TASK, Thread
from analyzer.ir.program import Function
from analyzer.ir.types import IntType, PointerType, RecordType, Type, VoidType
from analyzer.libc.library_call import exact_size
from analyzer.libc.regions import access, unless_null
from analyzer.libc.transfer import read
from analyzer.limits import MAX_TASKS_OF_FUNCTION
from analyzer.memory.content import Content
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import HEAP, MemoryObject
from analyzer.memory.pointers import FOREIGN, WILD, Pointer, pointer_to
from analyzer.memory.raw import Indeterminate, interpret
from analyzer.memory.state import State
from analyzer.numeric.integers import ZERO, IntValue, constant
from analyzer.numeric.value import Value
from analyzer.rtos.kernel_call import KernelCall, Unmodelled
from analyzer.rtos.messages import post_value, posted_value
from analyzer.rtos.objects import Objects


def task_for(
    objects: Objects,
    operation: Operation,
    function: Function,
    identity: object,
    arguments: list[Type],
    repeats: bool,
) -> Thread:
    """Tasks of one function stay apart by their `identity`, as long as they are few."""
    threads = objects.threads
    key: object = (operation, function, identity, len(arguments))
    if key not in objects.tasks and objects.variants.get(function, 0) >= MAX_TASKS_OF_FUNCTION:
        key = (operation, function, None, len(arguments))
    task = objects.tasks.get(key)
    if task is None:
        objects.variants[function] = objects.variants.get(function, 0) + 1
        space = threads.machine.space
        task = Thread(space, HANDLER if operation is Operation.INTERRUPT else TASK, function)
        # As blocks, they are absent on the paths that have not created it.
        holders = [
            MemoryObject(
                space, "a task's argument", HEAP, type, type.size, addressable=False, lasting=True
            )
            for type in arguments
        ]
        in_turn = operation is Operation.CALLBACK and objects.one_service
        service = objects.service if in_turn else None
        task.describe(holders, objects.mailbox(task.handle, "result"), repeats, service)
        objects.tasks[key] = task
        threads.add_task(task)
    return task


def set_going(
    objects: Objects,
    kernel: Kernel,
    state: State,
    task: Thread,
    arguments: list[Value],
    priority: IntValue | None,
) -> None:
    threads = objects.threads
    machine = threads.machine
    for index, holder in enumerate(task.arguments or []):
        value, old = arguments[index], state.get(holder.key)
        threads.memory.share(state, machine.escapes.reachable(state, value))
        machine.note_holder(holder, value)
        value = value if old is None else JOIN.values(old, value, holder.bits)
        machine.product.replace(state, holder, value)
    if machine.run.checking and task.kind == TASK:
        threads.schedule.note_priority(task, _urgency(kernel, priority))
    threads.create(state, task)


def _urgency(kernel: Kernel, priority: IntValue | None) -> IntValue:
    if priority is None or priority.lo < ANY_PRIORITY.lo or priority.hi > ANY_PRIORITY.hi:
        return ANY_PRIORITY
    return priority if kernel.urgency > 0 else ZERO.subtract(priority)


def identity_of(value: Value | None) -> object:
    """None unless it is a single value."""
    if isinstance(value, IntValue):
        return value.lo if value.is_constant else None
    if not isinstance(value, Pointer) or value.flags:
        return None
    target = value.only_target()
    if target is not None:
        return (target.owner, target.position().lo) if target.position().is_constant else None
    return (
        None
        if value.targets or (value.null and value.address)
        else identity_of(value.address or ZERO)
    )


def functions_in(pointer: Pointer) -> list[Function] | None:
    """None if it may be one without a body."""
    symbols = [target.owner.symbol for target in pointer.targets]
    functions = [each for each in symbols if isinstance(each, Function) and each.defined]
    if len(functions) < len(symbols) or pointer.flags & (FOREIGN | WILD) or pointer.address:
        return None
    return functions


def create(call: KernelCall) -> None:
    """A creation that reports a failure counts as made all the same."""
    objects, library, operation = call.objects, call.call, call.api.operation
    functions = functions_in(call.pointer("function"))
    if functions is None or (call.has("stop") and not call.pointer("stop").is_null()):
        library.state_assumption(f"what `{library.name}` starts here runs only in outside calls")
        raise Unmodelled
    values = [library.arguments[index].value for index in call.indices("argument")]
    types = [library.types[index] for index in call.indices("argument")]
    if any([not isinstance(type, (PointerType, IntType)) for type in types]):
        raise Unmodelled
    priority = _priority(call)
    home = call.pointer("object") if call.has("object") else None
    identity: list[object] = [identity_of(each) for each in (*values, priority, home)]
    if call.is_set("self"):
        types = [_pointer_type(call)]
        identity.append(identity_of(call.pointer("id")) if call.has("id") else None)
    call.threads.go_on(call.state, call.wait())
    if not functions:
        call.give(None)
    for function in functions:
        case = call if function is functions[-1] else call.fork()
        repeats = operation is not Operation.CREATE
        task = task_for(objects, operation, function, tuple(identity), types, repeats)
        handle = pointer_to(task.handle)
        if home is not None:
            place_task(objects, home, task)
        if call.has("id"):
            channel = objects.mailbox(task.handle, "id")
            post_value(case, channel, call.pointer("id"), call.pointer_bits())
        for index in call.indices("out"):
            fits = isinstance(library.types[index], PointerType)
            if fits:
                wide = library.pointee(index).size * 8 == call.pointer_bits()
                scalar = isinstance(library.pointee(index), (IntType, PointerType))
                case.put(index, handle if wide and scalar else None)
        given: list[Value] = [home or handle] if call.is_set("self") else values
        set_going(objects, call.kernel, case.state, task, given, priority)
        if home is not None and isinstance(library.result_type, PointerType):
            case.give(home)
        else:
            case.give_handle(handle)


def place_task(objects: Objects, home: Pointer, task: Thread) -> None:
    for target in home.targets:
        offsets = target.position()
        if offsets.count() > MAX_TASKS_OF_FUNCTION:
            objects.threads.schedule.note_stopped(task)
        for offset in offsets.members() if offsets.count() <= MAX_TASKS_OF_FUNCTION else []:
            known = objects.task_at.setdefault((target.owner, offset), [])
            if task not in known:
                known.append(task)
                objects.threads.schedule.change()


def _pointer_type(call: KernelCall) -> Type:
    size = call.call.model.pointer_size
    return PointerType("void *", size, size, VoidType(), False)


def _priority(call: KernelCall) -> IntValue | None:
    """In a struct of attributes, 0 and a null pointer both mean the usual one."""
    usual = call.number("priority")
    if not call.has("attributes") or usual is None:
        return usual
    index, pointer = call.index("attributes"), call.pointer("attributes")
    node, type = unless_null(call.call, index), call.call.pointee(index)
    if node is None:
        return usual
    if not isinstance(type, RecordType) or type.size <= 0:
        return None
    value = field_of(
        read(call.call, access(call.call, node, exact_size(type.size), False)), type, "priority"
    )
    if not isinstance(value, IntValue):
        return None
    given = value.without(0)
    return (
        usual
        if given is None
        else given
        if given is value and not pointer.may_be_null()
        else given.join(usual)
    )


def field_of(content: Content, type: Type, path: str) -> Value | None:
    offset = 0
    for name in path.split("."):
        fields = [f for f in type.fields if f.name == name] if isinstance(type, RecordType) else []
        if not fields or fields[0].bit_width:
            return None
        offset, type = offset + fields[0].bit_offset, fields[0].type
    raw = content.read_any(constant(offset), type.size * 8)
    if isinstance(raw, Indeterminate) or not isinstance(type, (IntType, PointerType)):
        return None
    return interpret(raw, type, type.size * 8)


def start(call: KernelCall) -> None:
    """It returns only if no task has run, unless a task can stop it."""
    threads = call.threads
    running = call.fork()
    before = threads.guards.protection(running.state)
    threads.guards.drop_all(running.state)
    running.state.set(threads.guards.unstarted.key, None)
    threads.go_on(running.state, before)
    call.call.library.environment.note_view(running.state)
    if call.objects.scheduler_stops or not least(threads.guards.unstarted, call.state):
        threads.go_on(running.state, threads.block(running.state))
        running.give(None)
    call.fail()


def exit_task(call: KernelCall) -> None:
    task = call.threads.thread
    if call.has("value") and task.result is not None:
        index = call.index("value")
        value, bits = call.call.arguments[index].value, call.call.types[index].size * 8
        post_value(call, task.result, value, bits)
    call.threads.end(call.state)


def _others(call: KernelCall) -> list[Thread | None]:
    """The tasks that it acts on, other than the caller. None is any."""
    tasks, unknown = call.tasks()
    own = call.threads.thread
    found: list[Thread | None] = [None] if unknown else []
    return found + [t for t in tasks if t is not own or call.threads.schedule.is_many(own)]


def suspend(call: KernelCall) -> None:
    for task in _others(call) if call.machine.run.checking else []:
        call.threads.schedule.note_stopped(task)
    call.threads.go_on(call.state, call.threads.block(call.state))
    call.give(None)


def delete(call: KernelCall) -> None:
    value = call.call.arguments[call.index("task")].value
    if call.kernel.asserts and isinstance(value, Pointer) and value.is_null():
        call.threads.end(call.state)
        return
    if call.threads.thread in call.tasks()[0]:
        call.threads.end(call.state.fork())
    suspend(call)


def set_priority(call: KernelCall) -> None:
    threads, (tasks, unknown) = call.threads, call.tasks()
    if (
        call.kernel.asserts
        and call.pointer("task").may_be_null()
        and not (tasks and call.pointer("task").null is None)
    ):
        tasks = [*tasks, threads.thread]
    if call.machine.run.checking:
        if unknown:
            threads.schedule.note_stopped(None)
        for task in tasks:
            if threads.schedule.has_priority(task) and task.kind == TASK:
                threads.schedule.note_priority(task, _urgency(call.kernel, call.number("priority")))
    threads.go_on(call.state, threads.block(call.state))
    call.give(None)


def own_handle(call: KernelCall) -> None:
    thread = call.threads.thread
    placed = any([thread in tasks for tasks in call.objects.task_at.values()])
    if thread.kind == TASK and not thread.repeats and not placed:
        call.give(pointer_to(thread.handle))
    else:
        call.give(None)


def join(call: KernelCall) -> None:
    """Only its creator is known to find a task ended, and only if nobody stops it."""
    threads, (tasks, unknown) = call.threads, call.tasks()
    if call.has("wait") and call.may_fail():
        failing = call.fork()
        threads.go_on(failing.state, threads.block(failing.state))
        failing.fail()
    own = [task for task in tasks if number(task.count, call.state).hi > 0]
    if unknown or len(tasks) != 1 or not own or threads.schedule.is_stopped(own[0]):
        threads.go_on(call.state, threads.block(call.state))
        _give_result(call, None if unknown else tasks)
        return
    task = own[0]
    if call.machine.run.checking:
        threads.schedule.note_joined(task)
    threads.memory.used[task.handle] = None
    effects = threads.memory.view.board.of(task.handle).get(task, {})
    if any([kind == FINAL for kind, _ in effects]):
        call.call.state_assumption("a task that is joined was created, and is joined only once")
        threads.join(call.state, task)
        _give_result(call, tasks)


def _give_result(call: KernelCall, tasks: list[Thread] | None) -> None:
    for index in call.indices("out"):
        if isinstance(call.call.types[index], PointerType):
            type, total = call.call.pointee(index), None
            known = tasks and not any([call.threads.schedule.is_stopped(task) for task in tasks])
            for task in (tasks or []) if isinstance(type, (IntType, PointerType)) else []:
                value = (
                    None if task.result is None else posted_value(call, task.result, type.size * 8)
                )
                if value is not None:
                    total = value if total is None else JOIN.values(total, value, type.size * 8)
            if total is not None and not known:
                total = JOIN.values(total, call.machine.arbitrary(type), type.size * 8)
            call.put(index, total)
    call.succeed()
