"""Runs the threads in rounds, until each was run against all that the others do.

Only the last round's findings count. Between rounds, threads that are cheap beside the rest settle
among themselves, and only those run that have something new to see.
"""

from collections.abc import Callable
from typing import Final, final

from analyzer.concurrency.assumptions import state_thread_assumptions
from analyzer.concurrency.controller_calls import install_controller_calls
from analyzer.concurrency.footprints import FREED, SHARED, Board, Effects, Footprint
from analyzer.concurrency.guards import add
from analyzer.concurrency.running import Running
from analyzer.concurrency.schedule import Schedule
from analyzer.concurrency.starts import Starts
from analyzer.concurrency.tasks import Tasking, call_task
from analyzer.concurrency.threads import ANY_PRIORITY, HANDLER, MAIN, TASK, Thread
from analyzer.concurrency.views import View
from analyzer.environment.masking_marks import begins_masked
from analyzer.environment.outside import Environment
from analyzer.ir.program import Function
from analyzer.limits import FREE_INTERRUPT_ROUNDS
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import HEAP, STATIC, MemoryObject
from analyzer.memory.state import State
from analyzer.memory.widening import Widening
from analyzer.numeric.integers import ZERO, constant

# In which the program may still be seen to enable a handler, once it has enabled any.
_PATIENT_ROUNDS: Final = 3


@final
class _Run:
    """The last one of a thread, and what it rested on."""

    def __init__(
        self, footprint: Footprint, version: int, time: int, start: int, steps: int
    ) -> None:
        self.steps = steps
        self.footprint, self.version, self.time, self.start = footprint, version, time, start
        self.new: dict[MemoryObject, None] = {}  # used, but not caught up on


@final
class Rounds:
    def __init__(
        self, environment: Environment, handlers: list[Function], tasking: Tasking | None
    ) -> None:
        self.environment, self.tasking = environment, tasking
        self.machine = machine = environment.machine
        self.statics = environment.interpreter.runtime.statics
        variables = [o for o in self.statics.objects.values() if o.kind == STATIC and not o.const]
        self.schedule = Schedule(machine.space, tasking is not None and tasking.parallel)
        self.handlers = [Thread(machine.space, HANDLER, function) for function in handlers]
        self.threads = Running(machine, self.schedule, self.handlers, variables, bool(tasking))
        machine.share_with(self.threads, self.threads.observer)
        if tasking is not None:
            inverted = any([kernel.urgency < 0 for kernel in tasking.kernels])
            self.schedule.configure(0 if inverted else ANY_PRIORITY.hi, tasking.kernel_mask)
        install_controller_calls(environment, self.threads)
        self._declared: dict[Thread, int | None] = {}
        for function, priority in tasking.declared if tasking else []:
            task = Thread(machine.space, TASK, function)
            task.describe(None, None, True, None)
            self.threads.add_task(task, self.statics.object_of(function))
            self._declared[task] = priority
        environment.never_call_back([t.function for t in self._declared if t.function] + handlers)
        self.at_start: list[Callable[[State], None]] = []  # what a kernel does before `main`
        self._board = Board(self.schedule.crowd)
        self._initial = machine.scratch
        self._starts = Starts(machine, self.threads.guards, self._initial)
        self._runs: dict[Thread, _Run] = {}
        self._used: dict[Thread, dict[MemoryObject, None]] = {}
        self._widenings: dict[tuple[Thread, bool], Widening] = {}
        self._rounds = self._spent = 0
        self._pass = machine.run
        self._starts_masked = self._publishes = False

    def reset(self, starts_masked: bool) -> None:
        """Within a pass, what has been found of the threads stays: it can only grow."""
        schedule, threads = self.schedule, self.threads
        if self._pass is self.machine.run and starts_masked == self._starts_masked:
            self._widenings = {}
            return
        self._pass = self.machine.run
        schedule.begin_pass()
        threads.memory.relations.begin_pass()
        self._board, self._initial = Board(schedule.crowd), self.statics.initial_state()
        self._starts = Starts(self.machine, threads.guards, self._initial)
        self._runs, self._widenings, self._rounds = {}, {}, 0
        self._starts_masked = starts_masked
        for handler in self.handlers:
            if handler not in threads.controller.gated:
                schedule.set_free(handler)
        for task, priority in self._declared.items():
            if priority is not None:
                schedule.note_priority(task, constant(priority))

    def is_task(self, function: Function) -> bool:
        """That a kernel starts with no call from the program."""
        return self.tasking is not None and function in self.tasking.started

    def never_unmasked(self) -> bool:
        """Of a program that begins with interrupts masked."""
        return self.schedule.at_reset not in self.schedule.births

    def run(self, main: Callable[[State], None]) -> None:
        machine = self.machine
        self._settle(main)
        # What the threads did under sound assumptions is a sound assumption too.
        for _ in range(machine.request.precision.narrowing):
            if not machine.run.findings.alarms or not self._narrow():
                break
            version = self.schedule.version
            self._round(main, False)
            if self.schedule.version != version:
                self._settle(main)
                break
        self.threads.races.report(machine.run)
        state_thread_assumptions(machine, self.schedule, self._board, list(self._runs))

    def _settle(self, main: Callable[[State], None]) -> None:
        while True:
            self._round(main, True)
            stale = [thread for thread in self._threads() if self._is_stale(thread)]
            done = not stale and not self._is_stale(self.schedule.main)
            if not self.machine.learn_from_run() and done and not self._free_the_rest():
                return
            # A whole round may be the last, so it is worth running unless it costs much more.
            while stale and 2 * self._cost(stale) < self._cost(list(self._runs)):
                self.machine.run.start_over()
                for thread in stale:
                    self._run_thread(thread, None)
                stale = [thread for thread in self._threads() if self._is_stale(thread)]

    def _cost(self, threads: list[Thread]) -> int:
        return sum([self._runs[thread].steps for thread in threads if thread in self._runs])

    def _round(self, main: Callable[[State], None], publishes: bool) -> None:
        run, schedule = self.machine.run, self.schedule
        run.start_over()
        if 0 < self._rounds <= FREE_INTERRUPT_ROUNDS:
            run.extend_budget(run.steps - self._spent)
        self._spent, self._publishes = run.steps, publishes
        self._rounds += 1
        self.threads.races.begin_round()
        self._run_thread(schedule.main, main)
        enables = any([handler in schedule.births for handler in self.handlers])
        if self._rounds >= _PATIENT_ROUNDS or not (enables or self.tasking):
            self._free_the_rest()
        done: dict[Thread, None] = {}
        while len(done) < len(self._threads()):
            for thread in self._threads():
                if thread not in done:
                    done[thread] = None
                    self._run_thread(thread, None)

    def _free_the_rest(self) -> bool:
        """Those that the program is not seen to start may run at any time."""
        schedule, controller = self.schedule, self.threads.controller
        rest = [each for each in (*self.handlers, *self._declared) if each not in schedule.births]
        rest += [] if controller.are_all_told() else controller.unnumbered
        rest = [thread for thread in rest if thread not in schedule.free]
        for thread in rest:
            schedule.set_free(thread)
        return bool(rest)

    def _threads(self) -> list[Thread]:
        """Those that have been started, but for the main one."""
        at_reset, states = self.schedule.at_reset, self._starts.states
        known = self.threads.by_handle.values()
        return [each for each in known if each is not at_reset and self._starter(each) in states]

    def _starter(self, thread: Thread) -> Thread:
        return self.schedule.at_reset if thread in self.schedule.free else thread

    def _is_stale(self, thread: Thread) -> bool:
        run, schedule, board = self._runs.get(thread), self.schedule, self._board
        if run is None or run.version != schedule.version:
            return True
        if run.start != self._starts.growths.get(self._starter(thread), 0):
            return True
        used = self._used[thread]
        for owner in board.freed:
            if any([kind == FREED for kind, _ in board.of(owner).get(thread, {})]):
                run.new |= {o: None for o in owner.holders if o.kind == STATIC and o not in used}
        used.update(run.new)
        if run.new and board.has_news(thread, run.new, 0, False):
            return True
        return board.has_news(thread, None if self._joins(thread) else used, run.time, True)

    def _joins(self, thread: Thread) -> bool:
        """Then it hands on what the joined task wrote to those that it starts later."""
        births = self.schedule.births
        return any([thread in births.get(task, {}) for task in self.schedule.joined])

    def _run_thread(self, thread: Thread, main: Callable[[State], None] | None) -> None:
        machine, threads, schedule = self.machine, self.threads, self.schedule
        machine.run.leave_code()
        if thread.kind == HANDLER and thread in schedule.free and schedule.has_priority(thread):
            schedule.note_priority(thread, ZERO)
        version, time, steps = schedule.version, self._board.time, machine.run.steps
        start = self._starts.growths.get(self._starter(thread), 0)
        used = self._used.setdefault(thread, {})
        threads.begin(thread)
        view = View(thread, self._board, schedule)
        threads.memory.begin(view, used, thread.kind == MAIN or self._joins(thread))
        known = len(used)
        state = (self._initial if main else self._starts.states[self._starter(thread)]).fork()
        threads.memory.adopt(state)
        if main is not None:
            self._begin_main(state)
            main(state)
        else:
            self._run_function(thread, state)
        steps = machine.run.steps - steps
        run = self._runs[thread] = _Run(threads.memory.finish(), version, time, start, steps)
        if main is None:
            run.new = dict.fromkeys(list(used)[known:])
        self._sum_up_blocks(thread, run.footprint)
        schedule.judge_stray_gives()
        if self._publishes:
            self._publish(thread, run.footprint, self._board, self._starts, True)

    def _begin_main(self, state: State) -> None:
        threads, guards = self.threads, self.threads.guards
        if self._starts_masked:
            state.set(guards.masked.key, constant(1))
        add(guards.pending, state, {self.schedule.at_reset.handle: None})
        threads.go_on(state, guards.protection(state))
        for begin in self.at_start:
            begin(state)

    def _run_function(self, thread: Thread, state: State) -> None:
        environment, threads, function = self.environment, self.threads, thread.function
        assert function is not None
        iterator, machine = environment.interpreter.iterator, self.machine
        masked = thread.kind == HANDLER and begins_masked(function, machine.program.model)

        def once(state: State) -> State | None:
            threads.begin_run(state, masked)
            results = call_task(environment, threads.memory, thread, function, state)
            for result in results:
                threads.end(result)
            return iterator.merged(results) if results else None

        if thread.repeats:  # as a loop, it keeps the relations between its own variables
            iterator.fixpoint(state, once, machine.request.precision, set())
        else:
            once(state)

    def _sum_up_blocks(self, thread: Thread, footprint: Footprint) -> None:
        """Those that several threads, or several runs of one, allocate and share at one place."""
        for owner, effects in footprint.effects.items():
            if owner.kind != HEAP or owner.summary or not owner.addressable or not _shares(effects):
                continue
            others = [_shares(e) for t, e in self._board.of(owner).items() if t is not thread]
            if thread.repeats or self.schedule.runs_again(thread) or any(others):
                owner.make_summary()
                self.schedule.change()

    def _publish(
        self, thread: Thread, footprint: Footprint, board: Board, starts: Starts, widens: bool
    ) -> None:
        """A cycle through the main program passes another thread, which widens."""
        widening = self._widening(thread, False) if widens else JOIN
        joiner = JOIN if thread.kind == MAIN else widening
        board.publish(thread, footprint, joiner, widening, self.schedule.is_many(thread))
        for child, state in footprint.starts:
            starts.add(child, state, self._widening(child, True) if joiner is not JOIN else JOIN)

    def _widening(self, thread: Thread, of_start: bool) -> Widening:
        widening = self._widenings.get((thread, of_start))
        if widening is None:
            iterator, precision = (
                self.environment.interpreter.iterator,
                self.machine.request.precision,
            )
            widening = self._widenings[(thread, of_start)] = iterator.widening(precision, set())
        else:
            widening.next_round()
        return widening

    def _narrow(self) -> bool:
        """Assume only what the last runs did. Whether that is less."""
        board = Board(self.schedule.crowd)
        starts = Starts(self.machine, self.threads.guards, self._initial)
        for thread, run in self._runs.items():
            self._publish(thread, run.footprint, board, starts, False)
        if board.includes(self._board):
            return False
        self._board, self._starts, self._runs = board, starts, {}
        return True


def _shares(effects: Effects) -> bool:
    return any([kind == SHARED for kind, _ in effects])
