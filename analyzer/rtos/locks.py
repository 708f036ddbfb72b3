"""Mutexes, semaphores, critical sections and the scheduler's lock."""

from analyzer.concurrency.guards import count_down, count_up, least, members, number
from analyzer.concurrency.threads import Lock
from analyzer.ir.types import PointerType
from analyzer.memory.pointers import pointer_to
from analyzer.memory.state import Register
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.rtos.kernel_call import KernelCall
from analyzer.rtos.objects import Found, KernelObject


def create(call: KernelCall, mutex: bool, size: IntValue) -> None:
    count, limit = call.number("count") or ZERO, call.number("limit") or interval(0, 1 << 32)
    if call.has("object"):
        for each in call.find().objects:
            each.describe(count, limit, size, mutex)
        call.give(None)
        return
    name = f"the kernel object created on line {call.call.span.line}"
    made = call.objects.create(call.state, call.call.step.site, name)
    made.describe(count, limit, size, mutex)
    call.give_handle(pointer_to(made.handle))


def mutex(call: KernelCall) -> None:
    create(call, True, ZERO)


def semaphore(call: KernelCall) -> None:
    create(call, False, ZERO)


def take(call: KernelCall) -> None:
    take_found(call, call.find(), False)


def take_to_read(call: KernelCall) -> None:
    take_found(call, call.find(), True)


def take_found(call: KernelCall, found: Found, to_read: bool) -> None:
    before = call.wait()
    if call.may_fail():
        failing = call.fork()
        call.threads.go_on(failing.state, before)
        failing.fail()
    if found.objects or found.unknown:
        _acquire(call, found, to_read)
        call.threads.go_on(call.state, before)
        call.succeed()


def _acquire(call: KernelCall, found: Found, to_read: bool) -> None:
    threads, only = call.threads, found.only
    for each in found.objects if call.machine.run.checking else ():
        threads.schedule.note_take(each.lock, threads.thread)
        if not _is_mutex(call, each) and (each.count is None or each.count.hi > 1):
            threads.schedule.note_signal(each.lock)
    if only is not None:
        threads.guards.take(call.state, only.readers_lock() if to_read else only.lock)
    else:  # it protects nothing, but its holder may inherit a priority
        threads.guards.take_some(call.state)
        if call.machine.run.checking:
            threads.schedule.note_take(call.objects.service, threads.thread)


def _is_mutex(call: KernelCall, each: KernelObject) -> bool:
    return each.mutex or call.is_set("mutex")


def give(call: KernelCall) -> None:
    give_found(call, call.find())


def give_found(call: KernelCall, found: Found) -> None:
    before = call.threads.guards.protection(call.state)
    _release(call, found)
    call.threads.go_on(call.state, before)
    call.either()


def _release(call: KernelCall, found: Found) -> None:
    threads, state = call.threads, call.state
    guards, schedule = threads.guards, threads.schedule
    if found.unknown:
        for handle in list(members(guards.held, state)):
            if guards.locks[handle] is not call.objects.service:
                guards.give(state, guards.locks[handle])
    if found.only is None:
        guards.give_some(state)
    for each in found.objects:
        locks: list[Lock] = [each.lock] if each.readers is None else [each.lock, each.readers]
        surely = found.only is not None and any([least(k.depth, state) > 0 for k in locks])
        perhaps = found.only is None or any([number(k.depth, state).hi > 0 for k in locks])
        if not surely and _is_mutex(call, each) and perhaps:
            call.call.state_assumption("a mutex is given only by the task that holds it")
        elif not surely and call.machine.run.checking:
            if _is_mutex(call, each) or (each.limit is not None and each.limit.hi <= 1):
                schedule.note_stray_give(each.lock, threads.thread, guards.protection(state))
            else:
                schedule.note_signal(each.lock)
        for lock in locks:
            guards.give(state, lock)


def wait_on(call: KernelCall) -> None:
    threads, state, found = call.threads, call.state, call.find()
    before = threads.guards.protection(state)
    _release(call, found)
    threads.go_on(state, before)
    before = threads.block(state)
    _acquire(call, found, False)
    threads.go_on(state, before)
    if call.may_fail():
        call.either()
    else:
        call.succeed()


def _spin_lock(call: KernelCall) -> Found | None:
    """On one core, a spin lock only masks."""
    if call.threads.schedule.parallel and call.has("object"):  # noqa: SIM102
        if isinstance(call.call.types[call.index("object")], PointerType):
            return call.find()
    return None


def enter(call: KernelCall) -> None:
    threads, found = call.threads, _spin_lock(call)
    before = threads.guards.protection(call.state)
    if found is None:
        count_up(threads.guards.critical, call.state)
    elif found.only is not None:
        threads.guards.take(call.state, found.only.lock)
    if threads.has_handlers and not threads.schedule.parallel:
        call.call.state_assumption(
            f"`{call.call.name}` masks each handler that is not known to outrank the kernel"
        )
    threads.go_on(call.state, before)
    call.give(None)


def leave(call: KernelCall) -> None:
    threads, found = call.threads, _spin_lock(call)
    before = threads.guards.protection(call.state)
    if found is None:
        _count_down(call, threads.guards.critical)
    else:
        for handle in list(members(threads.guards.held, call.state)):
            lock = threads.guards.locks[handle]
            if found.unknown or any([each.lock is lock for each in found.objects]):
                threads.guards.give(call.state, lock)
    threads.go_on(call.state, before)
    call.give(None)


def _count_down(call: KernelCall, register: Register) -> None:
    """A key is what the matching call returned, or 0 to end all sections."""
    if call.number("key") is ZERO:
        call.state.set(register.key, None)
    else:
        count_down(register, call.state)


def lock_scheduler(call: KernelCall) -> None:
    threads = call.threads
    before = threads.guards.protection(call.state)
    count_up(threads.guards.suspended, call.state)
    threads.go_on(call.state, before)
    call.give(constant(1) if before.unpreemptible else None)


def unlock_scheduler(call: KernelCall) -> None:
    threads = call.threads
    before = threads.guards.protection(call.state)
    _count_down(call, threads.guards.suspended)
    threads.go_on(call.state, before)
    call.give(None)
