"""Runs a function's blocks in order, and finds the invariants of its loops (paper, 5.4 and 5.5)."""

from collections.abc import Callable
from typing import final

from analyzer.checks.plan import FEW_ALLOCATIONS
from analyzer.ir.flow import Block, Loop
from analyzer.ir.instructions import Switch
from analyzer.iteration.routine import CompiledBlock, Routine
from analyzer.iteration.unrolling import Unrolling
from analyzer.limits import HASTY_UNROLL_STEPS, PATIENT_NESTING, UNROLL_STEPS
from analyzer.memory.state import State
from analyzer.memory.widening import Strategy, Widening
from analyzer.numeric.integers import IntValue
from analyzer.numeric.rounding import int_up
from analyzer.request import Precision
from analyzer.semantics.expressions.comparisons import Comparison
from analyzer.semantics.expressions.node import Node, Restart
from analyzer.semantics.instructions import Step, evaluate_fully
from analyzer.semantics.machine import Machine


@final
class Iterator:
    """One for each pass."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.product = machine.product
        self.run = machine.run
        self.nesting = 0  # of searches for a fixpoint
        self.hasty = False  # in a summed-up call, whose entry is too rough to repay much care
        self._departed = False  # executions have left a loop that is being unrolled
        self._unrollings: dict[CompiledBlock, Unrolling] = {}
        self._wants_invariants = "invariants" in machine.request.details

    def run_body(self, routine: Routine, state: State) -> list[State]:
        """The states in which it returns."""
        caller = self.run.watch.move_to(routine.function.name)
        payer = self.run.work_in(routine.function)
        self.run.watch_budget()
        routine.activate(state)
        self._run_parts(routine, routine.flow.order)
        self.run.work_in(payer)
        self.run.watch.move_to(caller)
        return self._take(routine, routine.stages[-1])

    def merged(self, states: list[State]) -> State:
        first = states[0]
        for index in range(1, len(states)):
            self.product.join(first, states[index])
        return first

    def thinned(self, states: list[State], limit: int) -> list[State]:
        """Neighbours differ in the oldest decision, so that one is forgotten first."""
        if limit <= 1 and len(states) > 1:
            return [self.merged(states)]
        while len(states) > limit:
            states = [self.merged(states[i : i + 2]) for i in range(0, len(states), 2)]
        return states

    def searching(self) -> "_Search":
        """Inside, a fixpoint is sought, in iteration mode."""
        return _Search(self, self.nesting + 1, False, self.hasty)

    def afresh(self) -> "_Search":
        """Inside, a body runs that serves many callers, whatever loops are around this one."""
        return _Search(self, 1, self.run.checking, True)

    def limit(self, routine: Routine, holds: bool) -> int:
        """How many paths may stay apart."""
        limit = 1 if self.run.over_budget or self.hasty else routine.partitions
        if holds and self.machine.partitioning:
            return max(limit, routine.precision.max_partitions)
        return limit

    def _run_parts(self, routine: Routine, parts: list[Block | Loop]) -> None:
        stages = routine.stages
        for part in parts:
            if isinstance(part, Loop):
                self._run_loop(routine, part)
            elif stages[part.index].waiting:
                stage = stages[part.index]
                self._run_stage(routine, stage, self._take(routine, stage))

    def _take(self, routine: Routine, stage: CompiledBlock) -> list[State]:
        states = stage.take()
        return self.thinned(states, self.limit(routine, stage.keeps)) if len(states) > 1 else states

    def _send(self, routine: Routine, stage: CompiledBlock, state: State) -> None:
        stage.count_arrival()
        if self.machine.handles.in_use:
            self.machine.handles.settle(state)
        for owner in stage.dead:
            self.machine.clear(state, owner)
        waiting = stage.waiting
        if not waiting:
            stage.put([state])
            return
        limit = self.limit(routine, stage.keeps)
        if limit == 1:
            self.product.join(waiting[0], state)
        else:
            waiting.append(state)
            if len(waiting) > 4 * limit:
                stage.put(self.thinned(waiting, 2 * limit))

    def _run_stage(self, routine: Routine, stage: CompiledBlock, states: list[State]) -> None:
        machine = self.machine
        if not stage.compiled:
            routine.compile(stage)
        for step in stage.steps:
            states = self._run_step(routine, step, states)
            if not states:
                return
            for state in states if machine.handles.in_use else ():
                machine.handles.settle(state)
            for owner in step.dead:
                for state in states:
                    machine.clear(state, owner)
            if len(states) > 1:
                states = self.thinned(states, self.limit(routine, step.holds))
        site, test, selector = stage.site, stage.test, stage.selector
        for state in states:
            if site is not None:
                self.run.begin(site, site.activation == routine.activation)
            if test is not None:
                self._branch(routine, stage, test, state)
            elif selector is not None:
                self._switch(routine, stage, selector, state)
            elif stage.next:
                self._send(routine, stage.next[0], state)

    def _run_step(self, routine: Routine, step: Step, states: list[State]) -> list[State]:
        machine, run = self.machine, self.run
        results: list[State] = []
        made_up: list[State] = []
        site = step.site
        passed_before = site.activation == routine.activation
        for state in states:
            run.begin(site, passed_before)
            before = len(results)
            while True:
                try:
                    step.execute(machine, state, results)
                    break
                except Restart:
                    run.restart()
            if not run.recovered or run.excused:
                site.pass_in(routine.activation)
            else:
                made_up.extend(results[before:])
                del results[before:]
        # Paths that failed matter only if no other gets through.
        return results if results or (passed_before and self._departed) else made_up

    def _branch(
        self, routine: Routine, stage: CompiledBlock, test: Comparison, state: State
    ) -> None:
        machine = self.machine
        truth = evaluate_fully(machine, state, test)
        assert isinstance(truth, IntValue) and stage.site is not None
        if not self.run.has_stopped():
            stage.site.pass_in(routine.activation)
        elif machine.run.passed_before and self._departed:
            return
        if truth.is_constant:
            self._send(routine, stage.next[1 - truth.lo], state)
            return
        self.run.note_fork()
        other = state.fork()
        holds, fails = test.assume(machine, state, True), test.assume(machine, other, False)
        if holds:
            self._send(routine, stage.next[0], state)
        if fails:
            self._send(routine, stage.next[1], other)

    def _switch(self, routine: Routine, stage: CompiledBlock, selector: Node, state: State) -> None:
        machine, switch = self.machine, stage.block.end
        value = evaluate_fully(machine, state, selector)
        assert isinstance(value, IntValue) and isinstance(switch, Switch)
        taken: list[tuple[int, int]] = []
        for index, (lo, hi, _) in enumerate(switch.cases):
            if not value.is_constant and len(switch.cases) <= 16:
                selector.add_threshold(int_up(hi), False)
            part = value.within(lo, hi)
            if part is value:
                self._send(routine, stage.next[index], state)
                return
            if part is not None:
                taken.append((lo, hi))
                case = state.fork()
                if selector.refine(machine, case, part):
                    self._send(routine, stage.next[index], case)
        rest: IntValue | None = None
        start = value.lo
        for lo, hi in [*sorted(taken), (value.hi + 1, value.hi + 1)]:
            gap = value.within(start, lo - 1)
            if gap is not None:
                rest = gap if rest is None else rest.join(gap)
            start = hi + 1
        if rest is None or not selector.refine(machine, state, rest):
            return
        cell = selector.source()
        if cell is not None and cell.selector:
            for lo, hi in taken:
                if lo == hi and not self.product.exclude(state, cell, lo):
                    return
        self._send(routine, stage.next[-1], state)

    def _run_loop(self, routine: Routine, loop: Loop) -> None:
        head = routine.stages[loop.head.index]
        if not head.waiting and not loop.side_entries:
            return
        unrolling = self._unrollings.get(head)
        if unrolling is None:
            unrolling = self._unrollings[head] = Unrolling(routine, loop)
        states = self._unroll(routine, loop, unrolling)
        if not states:
            return
        # Only what leaves the last iteration counts, beside what had left before the search.
        exits = unrolling.exits
        earlier = [stage.waiting for stage in exits]

        def iterate(state: State) -> State | None:
            for stage in exits:
                stage.put([])
            back = self._iterate(routine, loop, [state])
            return self.merged(back) if back else None

        self.product.enter_loop(head)
        allocations = self.run.limit_allocations(FEW_ALLOCATIONS)
        try:
            self.fixpoint(self.merged(states), iterate, routine.precision, unrolling.runaways)
        finally:
            self.product.leave_loop()
            self.run.limit_allocations(allocations)
        for index, stage in enumerate(exits):
            stage.put(earlier[index] + stage.waiting)
        context, label = self.run.context, loop.head.label
        if self.run.checking and context is not None and label is not None:
            context.widened.add(label)

    def _unroll(self, routine: Routine, loop: Loop, unrolling: Unrolling) -> list[State]:
        """Returns the states at the head that are left for the fixpoint."""
        machine, plan = self.machine, self.run.plan
        states = self._take(routine, unrolling.head)
        if any(stage.waiting for stage in unrolling.side_entries):
            self._run_parts(routine, loop.body)
            states += self._take(routine, unrolling.head)
        limit = routine.precision.auto_unroll * plan.unroll_factor
        start, count = machine.run.spent(), 0
        # Inside a search for a fixpoint, whatever is spent here is spent many times.
        allowance = min(plan.allowance, self.run.steps_left())
        allowance = max(allowance >> 4 * self.nesting, min(allowance, UNROLL_STEPS))
        forced = unrolling.forced
        going = limit > 0 or forced > 0
        if self.hasty and not unrolling.chosen:
            allowance, forced = min(allowance, HASTY_UNROLL_STEPS), 0
            going = limit > 0 and not unrolling.in_vain
        unrolling.begin()
        departed = self._departed
        while states and going and not self.run.over_budget:
            self._departed = departed or unrolling.was_left()
            before = states[0].fork() if count & 7 == 2 and len(states) == 1 else None
            states = self._iterate(routine, loop, states)
            if before is not None and len(states) == 1 and not before.differences(states[0]):
                unrolling.only_waits()
                break
            count += 1
            going = unrolling.goes_on(count, limit, machine.run.spent() - start, allowance)
            going = going or count < forced
        self._departed = departed
        if self.hasty and states:
            unrolling.note_in_vain()
        if states and unrolling.finite:
            machine.run.cut_short.add(routine.function)
        return states

    def _iterate(self, routine: Routine, loop: Loop, states: list[State]) -> list[State]:
        self.run.watch_budget()
        head = routine.stages[loop.head.index]
        if self._wants_invariants and self.run.checking and loop.head.label is not None:
            known = self.run.findings.invariants
            key = (routine.function, loop.head.label)
            for state in states:
                if key not in known:
                    known[key] = (state.fork(), state.fork())
                self.product.join(known[key][1], state)
        head.count_arrival()
        self._run_stage(routine, head, states)
        self._run_parts(routine, loop.body)
        return self._take(routine, head)

    def widening(self, precision: Precision, runaways: set[int]) -> Widening:
        return Widening(self._strategy(precision), runaways, self.machine.space.pointer_bits)

    def _strategy(self, precision: Precision) -> Strategy:
        plan = self.run.plan
        # The rounds of nested searches multiply.
        patient = not self.run.over_budget and self.nesting <= PATIENT_NESTING
        thresholds = [float(x) for x in precision.thresholds]
        if self.hasty:
            bounds = sorted(thresholds)
            return Strategy(0, precision.threshold_ratio, bounds, precision.perturbation, 0)
        return Strategy(
            0 if self.run.over_budget else precision.widening_delay,
            precision.threshold_ratio,
            sorted(plan.thresholds + thresholds if patient else thresholds),
            precision.perturbation,
            plan.patience if patient else 1,
        )

    def fixpoint(
        self,
        entry: State,
        iterate: Callable[[State], State | None],
        precision: Precision,
        runaways: set[int],
    ) -> State:
        """An invariant of repeating `iterate`. Its last run is on that, and in the current mode."""
        checking = self.run.checking
        with self.searching():
            invariant = self._search(entry, iterate, precision, runaways, checking)
        if checking:
            iterate(invariant.fork())
        return invariant

    def _search(
        self,
        entry: State,
        iterate: Callable[[State], State | None],
        precision: Precision,
        runaways: set[int],
        checking: bool,
    ) -> State:
        widening = self.widening(precision, runaways)
        invariant = entry.fork()
        back = iterate(invariant.fork())
        while back is not None and self.product.join(invariant, back, widening):
            widening.next_round()
            back = iterate(invariant.fork())
            if self.run.over_budget and self.run.plan.patience > 1:
                widening.hasten(self._strategy(precision))
        rounds = precision.narrowing
        if self.run.over_budget or self.nesting > 2 or self.hasty:
            rounds = min(rounds, 1)
        # Whatever follows an invariant, together with the entry, is an invariant too.
        while rounds > 0 and widening.round:
            narrower = entry.fork()
            if back is not None:
                self.product.join(narrower, back)
            if not self.product.join(narrower.fork(), invariant):
                break
            invariant = narrower
            rounds -= 1
            if rounds > 0 or not checking:
                back = iterate(invariant.fork())
        return invariant


@final
class _Search:
    def __init__(self, iterator: Iterator, nesting: int, checking: bool, hasty: bool) -> None:
        self.hasty = hasty
        self.iterator = iterator
        self.nesting = nesting
        self.mode = None if checking else iterator.run.iterating()

    def __enter__(self) -> None:
        self.iterator.nesting, self.nesting = self.nesting, self.iterator.nesting
        self.iterator.hasty, self.hasty = self.hasty, self.iterator.hasty
        if self.mode is not None:
            self.mode.__enter__()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if self.mode is not None:
            self.mode.__exit__(kind, error, traceback)
        self.iterator.nesting, self.iterator.hasty = self.nesting, self.hasty
