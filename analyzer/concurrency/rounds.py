"""Runs the main program and the handlers in rounds, until each was run against all that the others
do. Only the last round's findings count."""

from collections.abc import Callable
from typing import final

from analyzer.concurrency.footprints import Footprint, union
from analyzer.concurrency.interference import Interference
from analyzer.environment.masking_marks import is_avr
from analyzer.environment.outside import Environment
from analyzer.ir.program import Function
from analyzer.limits import FREE_INTERRUPT_ROUNDS
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import HEAP, LOCAL, STATIC
from analyzer.memory.state import State
from analyzer.memory.widening import Widening


@final
class Rounds:
    def __init__(self, environment: Environment, handlers: list[Function]) -> None:
        self.environment = environment
        self.machine = machine = environment.machine
        self.handlers = handlers
        self.statics = environment.interpreter.runtime.statics
        variables = [o for o in self.statics.objects.values() if o.kind == STATIC and not o.const]
        self.threads = Interference(machine, variables)
        machine.share_with(self.threads, self.threads.observer)
        environment.never_call_back(handlers)
        self._assumed: list[Footprint] = []  # of each handler
        self._main = Footprint()
        self._rounds = 0
        self._spent = 0

    def reset(self) -> None:
        self._assumed = [Footprint() for _ in self.handlers]
        self._rounds = 0

    def never_unmasked(self) -> bool:
        """Of a program that begins by masking interrupts."""
        return not self.threads.opened

    def run(self, main: Callable[[State], None]) -> None:
        machine = self.machine
        widenings = [self._widening() for _ in self.handlers]
        actual = self._round(main)
        while self._grow(actual, widenings) | machine.learn_from_run():
            # Handlers are short, so let them settle before the main program runs again.
            while len(self.handlers) > 1 and self._grow(self._run_handlers(), widenings):
                pass
            actual = self._round(main)
        # What the handlers did under sound assumptions is a sound assumption too.
        for _ in range(machine.request.precision.narrowing):
            if not machine.run.findings.alarms or not self._overshoots(actual):
                break
            self._assumed = actual
            actual = self._round(main)
        self._state_assumptions(actual)

    def _widening(self) -> Widening:
        return self.environment.interpreter.iterator.widening(self.machine.request.precision, set())

    def _grow(self, actual: list[Footprint], widenings: list[Widening]) -> bool:
        grew = False
        for index, footprint in enumerate(actual):
            grew = self._assumed[index].include(footprint, widenings[index]) or grew
            widenings[index].next_round()
        return grew

    def _overshoots(self, actual: list[Footprint]) -> bool:
        return any(union([new]).include(self._assumed[i], JOIN) for i, new in enumerate(actual))

    def _round(self, main: Callable[[State], None]) -> list[Footprint]:
        run = self.machine.run
        run.start_over()
        if 0 < self._rounds <= FREE_INTERRUPT_ROUNDS:
            run.extend_budget(run.steps - self._spent)
        self._spent = run.steps
        self._rounds += 1
        others = union(self._assumed)
        self.threads.begin_round()
        self._main = self._run_thread(main, others, others)
        return self._run_handlers()

    def _run_handlers(self) -> list[Footprint]:
        return [self._run_handler(index) for index in range(len(self.handlers))]

    def _run_handler(self, index: int) -> Footprint:
        environment, threads, handler = self.environment, self.threads, self.handlers[index]
        machine, iterator = self.machine, environment.interpreter.iterator
        others = union(self._assumed[:index] + self._assumed[index + 1 :])
        before = union([self._main, others])
        # An AVR masks interrupts on entering a handler, unless the handler says otherwise.
        blocks = is_avr(machine.program.model) and "signal" in handler.attributes
        blocks = blocks and "interrupt" not in handler.attributes

        def once(state: State) -> State | None:
            threads.enter_handler(state, before, blocks)
            results = environment.enter(handler, state)
            for result in results:
                threads.leave_handler(result)
            return iterator.merged(results) if results else None

        def repeatedly(state: State) -> None:
            # As a loop, it keeps the relations between its own variables from run to run.
            iterator.fixpoint(state, once, machine.request.precision, set())

        footprint = self._run_thread(repeatedly, others, before)
        for owner in footprint.first:
            if owner.kind == HEAP and owner.addressable:
                owner.make_summary()  # another thread may allocate at the same place
        return footprint

    def _run_thread(
        self, body: Callable[[State], None], others: Footprint, before: Footprint
    ) -> Footprint:
        machine, threads = self.machine, self.threads
        machine.run.leave_code()
        began = machine.space.new_token()
        threads.begin(others)
        state = self.statics.initial_state()
        threads.adopt(state, before, before is not others)
        body(state)
        own = threads.finish()
        for owner in before.first:
            if machine.has_ended(owner, began):
                own.freed[owner] = None
        for owner in own.first:
            if machine.has_ended(owner, began) and owner.summary:
                own.freed[owner] = None
        return own

    def _state_assumptions(self, actual: list[Footprint]) -> None:
        findings = self.machine.run.findings
        for handler in self.handlers:
            message = f"`{handler.name}` does not interrupt itself"
            if "nmi" in handler.name.lower().split("_"):
                message += ", and does not run while interrupts are masked"
            findings.state_assumption(handler.name, message, handler.span)
        for owner in union([self._main, *actual]).first:
            if owner.kind == LOCAL and owner.symbol is not None:
                message = f"no handler calls `{owner.function}` while it shares `{owner.name}`"
                findings.state_assumption(owner.function, message, owner.symbol.span)
