"""Where the analysis starts: at `main`, at a chosen entry, or at any function of a library."""

from typing import final

from analyzer.concurrency.rounds import Rounds
from analyzer.concurrency.tasks import Tasking
from analyzer.entries.assumptions import state_late_assumptions
from analyzer.entries.constructors import Construction
from analyzer.entries.exported import Exported
from analyzer.entries.waits import Waits
from analyzer.environment.handovers import Handovers
from analyzer.environment.masking_marks import insert_marks, is_handler, masks_first, waits_for_sei
from analyzer.environment.outside import Environment
from analyzer.environment.unseen_stores import admit_unseen_stores
from analyzer.errors import AnalysisError
from analyzer.ir.calls import direct_callee
from analyzer.ir.instructions import Call
from analyzer.ir.program import Function
from analyzer.ir.references import References
from analyzer.memory.state import State


@final
class Entries:
    def __init__(self, environment: Environment, tasking: Tasking | None) -> None:
        self.environment = environment
        self.machine = environment.machine
        request, program = self.machine.request, self.machine.program
        self.defined = [function for function in program.functions if function.defined]
        self.entry = self._find_entry(request.entry)
        if self.entry is None and tasking is not None:  # ESP-IDF calls it once, from a task
            self.entry = next((f for f in self.defined if f.name == "app_main"), None)
        chosen = self.entry is not None and self.entry.name == request.entry
        self.alone = chosen and not (request.program and request.entry == "main")
        self._handovers = Handovers(environment)
        self._startup = [f for f in self.defined if f is self.entry or self._calls_entry(f)]
        environment.never_call_back(self._startup)
        self.handlers = [
            function
            for function in self.defined
            if is_handler(function, request.interrupts) and function not in self._startup
        ]
        self.rounds: Rounds | None = None
        self._masked_at_reset = False
        is_main = self.entry is not None and self.entry.name == "main"
        if self.handlers or tasking is not None:
            self._masked_at_reset = is_main and waits_for_sei(program)
            insert_marks(program, request)
            self.rounds = Rounds(environment, self.handlers, tasking)
        resets = [f for f in self._startup if f is not self.entry and _is_reset_handler(f)]
        self._reset = resets[0] if resets and not self.alone else None
        self._started = [f for f in (self.entry, self._reset) if f is not None] + self.handlers
        self._started += [f for each in program.constructors for f in each.functions]
        self._started += [] if tasking is None else tasking.started
        self._references = References(program)
        self._exported = Exported(program, request, self._references)
        self._construction = Construction(environment, self._references)
        self._waits = Waits(environment, self._references)
        if self.entry is not None:
            self._waits.watch_endless_loops(self._references.functions_from(self._started))
        self._entered: set[Function] = set()  # in any pass
        self._served: set[Function] = set()  # entered only from the rest
        self._starts_masked = False
        self._rest: list[Function] = []  # what outside code may call, beside the entry
        self._states: list[State] = []  # in which it may do so

    def _find_entry(self, name: str | None) -> Function | None:
        request = self.machine.request
        found = [f for f in self.defined if f.name == (name or "main") and (name or f.external)]
        found = [f for f in found if f.external] or found
        if name and not found:
            if not (request.program or request.entry_required):
                return self._find_entry(None)
            message = f"the entry function `{name}` is not defined here"
            raise AnalysisError(message, request.sources[0].path)
        if len(found) > 1:
            message = f"the entry `{name}` is ambiguous: it is also defined in {found[0].span.file}"
            raise AnalysisError(message, found[1].span.file, found[1].span.line)
        return found[0] if found else None

    def _calls_entry(self, function: Function) -> bool:
        """As a reset handler does."""
        if self.entry is None or self.entry.name != "main":
            return False
        return any(isinstance(i, Call) and direct_callee(i) is self.entry for i in function.body)

    def run(self) -> None:
        machine = self.machine
        self._run_once()
        while self._volatiles_grow() or self._waits.release(self._may_end_waits()):
            machine.run.start_over()
            machine.space.invalidate_all()
            self._run_once()
        self._state_assumptions()
        machine.run.findings.entered.update(self._served)
        self._entered |= machine.run.findings.entered
        state_late_assumptions(machine, self.handlers, self.environment.overrides)

    def _volatiles_grow(self) -> bool:
        machine, run = self.machine, self.machine.run
        grew = machine.learn_from_run()
        if not grew and machine.volatiles.tracked:
            named = self._references.closure([*run.findings.entered, *self._served])
            unseen = [function for function in self.defined if function not in named]
            unseen += [f for f in self._given_away() if f not in run.findings.entered]
            statics = self.environment.interpreter.runtime.statics
            entries = self._started + self._rest
            unseen = [function for function in unseen if function not in entries]
            admit_unseen_stores(statics, self._references, unseen, entries)
            grew = machine.learn_from_run()
            if not grew:
                machine.volatiles.find_inputs()
                grew = machine.learn_from_run()
        if grew:
            run.extend_budget(min(run.spent(), run.plan.budget))
        return grew

    def covered(self) -> set[Function]:
        skipped = self.machine.request.clock_function
        named = self._references.functions_from(self._entered)
        missed = set(self._given_away()) - self._entered  # outside code may call them after `entry`
        return {f for f in named if f.name != skipped and f not in missed}

    def _run_once(self) -> None:
        self._served = set()
        for case in self.machine.placements.cases(self.machine.run.plan.placed):
            self.machine.placements.enter(case)
            self._run_case()

    def _run_case(self) -> None:
        if self.rounds is None:
            self._run_main(self.environment.interpreter.runtime.statics.initial_state())
            self._find_rest(self.machine.run.findings.entered)
            self._serve_rest()
        else:
            self._run_with_handlers(self.rounds)

    def _run_with_handlers(self, rounds: Rounds) -> None:
        def main(state: State) -> None:
            if self.entry is None:
                rounds.threads.note_outside_call(state)
            self._run_main(state)
            for each in self._states:
                rounds.threads.leave_program(each)
            self._serve_rest()

        entry = self.entry
        self._starts_masked = entry is not None and masks_first(
            entry, self.machine.request, self.machine.program.model
        )
        self._starts_masked = self._starts_masked or self._masked_at_reset
        # No execution can reach what no text names, so that is served from the first round on.
        self._states = []
        self._find_rest(set(self._references.functions_from(self._started)))
        served = self._rest
        rounds.reset(self._starts_masked)
        rounds.run(main)
        if self._starts_masked and rounds.never_unmasked():  # outside code must be doing it
            self._starts_masked = False
            rounds.reset(False)
            rounds.run(main)
        # What the program reaches is known only once the handlers' effects are.
        self._find_rest(self.machine.run.findings.entered)
        if not set(served).issuperset(self._rest):
            rounds.run(main)

    def _run_main(self, state: State) -> None:
        environment = self.environment
        self._waits.begin()
        state = self._construction.run(state)
        if self.entry is None:
            environment.serve_library(state, self._without_others(self._exported.of_library()))
            self._waits.end(False)
            return
        environment.keep_views(state.fork())
        ends: list[State] = []
        if self._reset is not None:
            ends = environment.enter(self._reset, state.fork())
        if self._reset is None or self.entry not in self.machine.run.findings.entered:
            ends += environment.enter(self.entry, state)
        ends = [environment.exit(end) for end in ends]
        self._states = environment.take_views() + ends
        self._waits.end(True)

    def _find_rest(self, entered: set[Function]) -> None:
        if self.entry is None:
            return
        # Whoever has an address may use it, even if the program never calls outside code.
        given = self._given_away()
        if self.alone:
            rest = [
                function for function in self.environment.destructors if function not in entered
            ]
            rest += given if self._handovers.to_hardware else []
        else:
            entered = entered.difference(self._waits.enders)
            rest = self._exported.beside(self._started, entered)
            rest += [f for f in given if self._handovers.to_hardware or f not in entered]
        self._rest = self._without_others(list(dict.fromkeys(rest)))

    def _given_away(self) -> list[Function]:
        return list({f: None for state in self._states for f in self.environment.callbacks(state)})

    def _serve_rest(self) -> None:
        if self._rest and self._states:
            findings = self.machine.run.findings
            before = set(findings.entered)
            # Neighbours differ little, so joining them first is cheap.
            iterator = self.environment.interpreter.iterator
            state = iterator.merged(iterator.thinned(self._states, 2)).fork()
            self.environment.serve_library(state, self._rest)
            self._served |= findings.entered - before
            findings.entered.intersection_update(before)

    def _may_end_waits(self) -> list[Function]:
        if self.entry is None:
            return self._without_others(self._exported.of_library())
        given = self._given_away()
        if self.alone:
            given += self._exported.beside(self._started, self.machine.run.findings.entered)
        candidates = dict.fromkeys([*self._rest, *given])
        return self._without_others(
            [f for f in candidates if f not in self.environment.destructors]
        )

    def _without_others(self, functions: list[Function]) -> list[Function]:
        """Without those that are started in another way."""
        return [
            function
            for function in functions
            if function not in (self.entry, self._reset)
            and function not in self.handlers
            and (self.rounds is None or not self.rounds.is_task(function))
            and function.name not in self.environment.overrides
        ]

    def _state_assumptions(self) -> None:
        findings, entry = self.machine.run.findings, self.entry
        for function in self._waits.enders:
            message = f"`{function.name}` interrupts other code only in the loops that wait for it"
            findings.state_assumption(function.name, message, function.span)
        for function in self._rest:
            if self.alone and function in self.environment.destructors:
                continue
            if function in self._waits.enders or function.alias_of is not None:
                continue
            claim = "is not reached from `main`, and does not run during it"
            if entry is not None and (self.alone or function in findings.entered):
                claim = f"does not interrupt `{entry.name}`"
            findings.state_assumption(function.name, f"`{function.name}` {claim}", function.span)
        wanted = self.machine.request.entry
        own = [f for f in self.defined if not f.span.source.is_system(f.span.file)]
        if wanted not in (None, "main") and not self.alone and own:
            how = "as a library" if entry is None else "from `main`"
            message = f"the entry `{wanted}` is in another file, so this one is analyzed {how}"
            findings.state_assumption("", message, own[-1].span)
        if entry is not None and self._starts_masked:
            message = f"no interrupt comes before `{entry.name}` masks them, which it does first"
            if self._masked_at_reset:
                message = "interrupts are masked at reset, and until the analyzed code unmasks them"
            findings.state_assumption(entry.name, message, entry.span)
        for function in self._startup:
            if function.address_taken:
                message = f"`{function.name}` is not called again while the program runs"
                findings.state_assumption(function.name, message, function.span)


def _is_reset_handler(function: Function) -> bool:
    """Of a function that calls `main`: whether the processor starts there."""
    return "used" in function.attributes or function.name in ("Reset_Handler", "_start")
