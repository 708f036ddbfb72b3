"""The running thread: how it gains and loses protection, and starts and joins other threads."""

from typing import final

from analyzer.concurrency import nvic
from analyzer.concurrency.footprints import FINAL, SENT, Board
from analyzer.concurrency.guards import (
    Guards,
    add,
    count_down,
    count_up,
    least,
    members,
    number,
    remove,
)
from analyzer.concurrency.interference import Interference
from analyzer.concurrency.races import Races
from analyzer.concurrency.schedule import Schedule
from analyzer.concurrency.threads import BLOCKED, ENDED, HANDLER, TASK, Protection, Thread
from analyzer.concurrency.views import View
from analyzer.environment.masking_marks import is_avr
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable
from analyzer.limits import MAX_TASK_INSTANCES
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import STATIC, MemoryObject
from analyzer.memory.state import Register, State
from analyzer.memory.storage import content_of, simplified
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.numeric.value import Value
from analyzer.semantics import masking
from analyzer.semantics.escape import Observer
from analyzer.semantics.machine import Machine
from analyzer.semantics.threads import Threads
from pytest_absint.common.kinds import RACE


@final
class Running(Threads):
    def __init__(
        self,
        machine: Machine,
        schedule: Schedule,
        handlers: list[Thread],
        statics: list[MemoryObject],
        has_tasks: bool,
    ) -> None:
        self.machine, self.schedule, self.has_tasks = machine, schedule, has_tasks
        model, space = machine.program.model, machine.space
        word = 8 if is_avr(model) else model.pointer_size * 8
        self.thread = schedule.main
        self.guards = Guards(space, schedule.parallel)
        view = View(self.thread, Board(schedule.crowd), schedule)
        self.memory = Interference(machine, self.guards, view, word)
        self.controller = nvic.Controller(machine.program, space, schedule, handlers)
        self.races = Races(schedule, word)
        self.observer = _Watcher(self)
        self.by_handle = {each.handle: each for each in (schedule.at_reset, *handlers)}
        self.by_code: dict[MemoryObject, Thread] = {}  # the tasks of the settings
        self.counters: list[Register] = [self.guards.created]  # of what has been created
        self.has_handlers = bool(handlers)
        self.seeks_races = RACE in machine.kinds
        self._statics = statics

    def begin(self, thread: Thread) -> None:
        self.thread, self.seeks_races = thread, RACE in self.machine.kinds

    def leave_program(self, state: State) -> None:
        """What runs from this state is assumed not to run while the program does. So it races
        with nothing, and starts none of the program's threads."""
        self.seeks_races = False
        started = [thread.handle for thread in self.schedule.births]
        remove(self.guards.pending, state, started)

    def add_task(self, task: Thread, code: MemoryObject | None = None) -> None:
        self.by_handle[task.handle] = task
        self.counters.append(task.count)
        if code is not None:
            self.by_code[code] = task

    # Memory

    def before_read(self, state: State, owner: MemoryObject) -> bool:
        return self.memory.before_access(state, Portion(owner, ZERO), owner.bits)

    def before_access(self, state: State, portion: Portion, width: int) -> bool:
        return self.memory.before_access(state, portion, width)

    def as_read(self, location: Location, value: Value) -> Value:
        return self.memory.as_read(value, location.width)

    def after_write(self, state: State, portion: Portion, width: int) -> None:
        self.memory.after_write(state, portion, width)

    def before_end(self, state: State, owner: MemoryObject, surely: bool) -> None:
        self.memory.before_end(state, owner, surely)

    def shared_objects(self, state: State) -> list[MemoryObject]:
        return list(members(self.guards.shared, state))

    def note_access(self, state: State, location: Location, write: bool) -> None:
        for portion in location.portions if self.seeks_races else ():
            if _is_data(portion.owner) and self.memory.is_shared(state, portion.owner):
                here = self.guards.protection(state)
                self.races.note(self.machine.run, self.thread, here, portion, location, write)

    def after_escape(self, state: State, objects: dict[MemoryObject, None]) -> None:
        self.memory.share(state, objects)
        if self.machine.run.checking:
            self.memory.own.escaped.update(objects)
        if self.by_code:
            self.enable(state, [self.by_code[o] for o in objects if o in self.by_code])

    # Protection

    def is_masked(self, state: State) -> bool:
        return self.guards.is_masked(state)

    def saved(self, state: State, operation: masking.Operation) -> IntValue | None:
        """A named critical section may use other means than the processor's own flag."""
        guards = self.guards
        if operation.kind == masking.GET_BASE:
            value = number(guards.base_priority, state)
            return interval(16, value.hi) if value.lo > 0 else interval(0, 255)
        starting = self.schedule.at_reset.handle in members(guards.pending, state)
        unsure = starting and guards.depth.read(state) is not ZERO
        return operation.saved(least(guards.masked, state) > 0 and not unsure)

    def perform(self, state: State, operation: masking.Operation, operand: Value | None) -> None:
        guards, site, kind = self.guards, self.machine.run.site, operation.kind
        before, outcome = guards.protection(state), operation.outcome(operand)
        if kind in (masking.SET_BASE, masking.RAISE_BASE):
            self._set_base_priority(state, operand, kind == masking.RAISE_BASE)
        elif kind == masking.ENTER:
            count_up(guards.depth, state)
        elif kind == masking.LEAVE:
            count_down(guards.depth, state)
        elif kind == masking.LEFT and not least(guards.depth, state):
            outcome = False
        elif kind == masking.LEFT and site is not None:
            self._assume_nesting(site.function.name, site.function.span)
        if outcome is not None:
            state.set(guards.masked.key, constant(1) if outcome else None)
        depth = 0 if outcome is False else least(guards.depth, state)
        state.set(guards.depth.key, constant(depth) if depth else None)
        self.go_on(state, before)

    def _set_base_priority(self, state: State, operand: Value | None, only_raises: bool) -> None:
        """A value below 16 may have none of the bits that the chip implements."""
        old = number(self.guards.base_priority, state)
        new = operand.within(16, 255) if isinstance(operand, IntValue) else None
        level = new.hi if new is not None and new is operand else 0
        if only_raises and old.lo > 0:
            level = min(level, old.hi) if level else old.hi
        state.set(self.guards.base_priority.key, interval(16, level) if level else None)

    def _assume_nesting(self, name: str, span: Span) -> None:
        message = f"`{name}` unmasks only at the end of the outermost critical section"
        self.machine.run.state_assumption(message, span)

    def leave_section(self, state: State, name: str, span: Span) -> None:
        if least(self.guards.depth, state):
            self._assume_nesting(name, span)
        else:
            self.perform(state, masking.Operation(masking.UNMASK), None)

    def between_calls(self, state: State) -> None:
        before = self.guards.protection(state)
        self.guards.drop_all(state)
        for counter in self.counters:
            state.set(counter.key, None)
        self.go_on(state, before)

    def note_outside_call(self, state: State) -> None:
        if self.has_tasks and self.machine.run.checking:
            memory = self.memory
            memory.own.add(memory.outside, SENT, self.guards.protection(state, ENDED), memory.mark)

    def outside_runs(self) -> bool:
        """Whether any thread calls code that may use the kernel unseen."""
        writers = self.memory.view.board.of(self.memory.outside)
        return any([kind == SENT for effects in writers.values() for kind, _ in effects])

    def may_block(self, state: State, unknown: bool) -> None:
        if unknown:
            self.note_outside_call(state)
        if self.has_tasks:
            here = self.guards.protection(state)
            if not (here.masked or here.critical or here.base_priority):
                self.go_on(state, self.block(state))

    def block(self, state: State) -> Protection:
        """The thread waits, until `go_on` is called with the result."""
        before = self.guards.protection(state)
        if self.schedule.parallel or self.thread.kind == HANDLER:
            return before
        blocked = self.guards.protection(state, BLOCKED)
        self.memory.move(state, before, blocked)
        return blocked

    def go_on(self, state: State, before: Protection) -> None:
        """Call after changing the guards."""
        self._launch(state, before, self.guards.is_masked(state))
        self.memory.move(state, before, self.guards.protection(state))

    # Other threads

    def write_register(self, state: State, addresses: IntValue, size: int, value: Value) -> None:
        inside = addresses.within(nvic.SYSTEM_CONTROL[0], nvic.SYSTEM_CONTROL[1])
        if inside is not None:
            checking = self.machine.run.checking
            self.enable(state, self.controller.written(state, inside, size, value, checking))
            if self.by_code and inside.contains(nvic.PEND_SWITCH):
                self.may_block(state, False)

    def call_controller(self, state: State, numbers: IntValue, level: IntValue | None) -> None:
        """Enable these interrupts, or give them a priority."""
        checking, some = self.machine.run.checking, numbers.within(-16, 495)
        if level is not None:
            self.controller.prioritize(state, numbers, level, checking)
        elif some is not None:
            self.enable(state, self.controller.enabled(list(some.members()), checking))

    def enable(self, state: State, threads: list[Thread]) -> None:
        new = [
            each for each in threads if each is not self.thread and each not in self.schedule.free
        ]
        if new:
            add(self.guards.pending, state, {each.handle: None for each in new})
            self.go_on(state, self.guards.protection(state))

    def create(self, state: State, task: Thread) -> None:
        """Its arguments are in the state."""
        if self.machine.run.checking and task.kind == TASK:
            if number(task.count, state).hi > 0:
                self.schedule.note_many(task)
            elif task.handle in members(self.guards.created, state):
                self.schedule.note_restarted(task)
        add(self.guards.created, state, {task.handle: None})
        count_up(task.count, state, MAX_TASK_INSTANCES)
        add(self.guards.pending, state, {task.handle: None})
        self.go_on(state, self.guards.protection(state))

    def _launch(self, state: State, before: Protection, masked: bool) -> None:
        """A thread starts from the state in which it can first run."""
        guards = self.guards
        pending = [self.by_handle[handle] for handle in members(guards.pending, state)]
        if not pending:
            return
        waits = least(guards.unstarted, state) > 0
        ready = [each for each in pending if not _must_wait(each, waits, masked)]
        if not ready:
            return
        if self.machine.run.checking:
            self._use_all(state)
            start = state.fork()
            remove(guards.shared, start, self.memory.view.unborn(self.memory.adopted, before))
            for thread in ready:
                self.schedule.note_birth(thread, self.thread, before)
                if thread.kind == HANDLER:
                    self.controller.launch(state, thread)
                self.memory.own.starts.append((thread, start))
        for thread in ready:
            for argument in thread.arguments or []:
                self.machine.clear(state, argument)
        remove(guards.pending, state, [thread.handle for thread in ready])
        add(guards.launched, state, {thread.handle: None for thread in ready})

    def _use_all(self, state: State) -> None:
        """A call that keeps the whole state must not be reused for another."""
        if state.space.epoch:
            for owner in (*self._statics, *members(self.guards.shared, state)):
                state.space.depend_on(owner)

    def end(self, state: State) -> None:
        self._launch(state, self.guards.protection(state), False)
        self._use_all(state)
        self.memory.end(state)
        self.guards.drop_all(state)
        state.set(self.guards.hidden.key, None)

    def join(self, state: State, task: Thread) -> None:
        """One instance of a task, which this thread has created, has ended."""
        before, guards, memory = self.block(state), self.guards, self.memory
        count_down(task.count, state, MAX_TASK_INSTANCES)
        if task.count.read(state) is ZERO:
            remove(guards.launched, state, [task.handle])
        for owner, writers in memory.view.board.effects.items():
            finals = [patch for (kind, _), patch in writers.get(task, {}).items() if kind == FINAL]
            if (
                finals
                and _is_data(owner)
                and owner.bits
                and not owner.summary
                and memory.is_shared(state, owner)
            ):
                final = finals[0]
                for patch in finals[1:]:
                    final = final.join(patch)
                content = content_of(state, owner)
                for start, end in final.ranges:
                    content = content.replaced(final.content.pieces(start, end))
                    self.machine.product.forget(state, owner, start, end)
                self.machine.product.replace(state, owner, simplified(content, owner), 0, 0)
        self.go_on(state, before)

    def begin_run(self, state: State, masked: bool) -> None:
        """Of a thread other than the main one."""
        before, service = self.guards.protection(state, ENDED), self.thread.service
        state.set(self.guards.masked.key, constant(1) if masked else None)
        if service is not None:
            self.guards.take(state, service)
        self.machine.escapes.forget_outside(state)
        self.memory.move(state, before, self.guards.protection(state))


def _must_wait(thread: Thread, unstarted: bool, masked: bool) -> bool:
    of_kernel = thread.kind == TASK or thread.arguments is not None
    return (of_kernel and unstarted) or (thread.kind == HANDLER and masked)


def _is_data(owner: MemoryObject) -> bool:
    """Whether it is one object for all threads, and the program's own."""
    if owner.const or not (owner.addressable or owner.symbol is not None):
        return False
    symbol = owner.symbol
    if isinstance(symbol, Variable):
        return not symbol.thread_local and not symbol.span.source.is_system(symbol.span.file)
    return owner.kind != STATIC and not owner.volatile


@final
class _Watcher(Observer):
    def __init__(self, threads: Running) -> None:
        self.threads = threads

    def escaped(self, state: State, objects: dict[MemoryObject, None]) -> None:
        self.threads.after_escape(state, objects)

    def havocked(self, state: State, sets_pointers: bool) -> None:
        self.threads.memory.after_havoc(state, sets_pointers)
