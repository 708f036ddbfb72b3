"""The order of the passes, and what each may spend."""

import contextlib
from collections import Counter
from dataclasses import replace
from typing import Final, final

from analyzer.checks.findings import Failure, Findings
from analyzer.checks.plan import Plan
from analyzer.checks.watch import Stopped
from analyzer.domains.interface import Pack
from analyzer.entries.analysis import Analysis
from analyzer.ir.expressions import AddressOf, Compare, FloatConstant, IntConstant, Load, PointerAdd
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType
from analyzer.ir.walk import evaluated, place_operands, subexpressions, variables_read
from analyzer.limits import (
    COSTLY_FIRST_PASS,
    FIRST_PASS_STEPS,
    FIRST_PASS_STEPS_PER_INSTRUCTION,
    MAX_LOCAL_ALARMS,
    MAX_NEARBY_THRESHOLDS,
    OWN_BUDGETS_IN_EFFORT,
    OWN_STEPS_PER_INSTRUCTION,
    PARTITION_DISTANCE,
    QUICK_FIRST_PASS,
)
from analyzer.memory.objects import MemoryObject
from analyzer.refinement.focus import Focus
from analyzer.refinement.guesses import first_pass
from analyzer.refinement.packing.chooser import Packing
from analyzer.refinement.packing.filling import relate_filled_arrays
from analyzer.refinement.packing.tags import shapes_for
from analyzer.refinement.packing.window_sums import relate_window_sums
from analyzer.refinement.verdicts import Verdicts

_UNLIMITED: Final = 1 << 20


def analyze_in_passes(analysis: Analysis, packing: Packing) -> Verdicts:
    size = sum([len(function.body) for function in analysis.entries.defined])
    packing.initial()
    plan = Plan(FIRST_PASS_STEPS + FIRST_PASS_STEPS_PER_INSTRUCTION * size)
    try:
        first = first_pass(analysis, plan)
        run, effort = analysis.machine.run, analysis.machine.request.precision.effort
        # What is assumed gives no alarm, and so no later pass would come back to it.
        if run.lost_contract and run.spent() < effort // (2 * COSTLY_FIRST_PASS):
            first = first_pass(analysis, replace(plan, budget=effort // 16, inlining=_UNLIMITED))
    except Stopped:
        return Verdicts(analysis.machine.run.break_off())
    refinement = _Refinement(analysis, packing, first)
    if analysis.machine.request.precision.effort > 0:
        with contextlib.suppress(Stopped):
            refinement.run()
    return refinement.verdicts


@final
class _Refinement:
    def __init__(self, analysis: Analysis, packing: Packing, first: Findings) -> None:
        self.analysis = analysis
        self.packing = packing
        self.verdicts = Verdicts(first)
        self.cost = analysis.machine.run.spent()  # of the first pass
        self.steps = analysis.machine.run.steps
        self.effort = analysis.machine.request.precision.effort
        self.left = self.effort + self.cost
        self.added: set[Pack] = set()
        self.packs_pay = True
        self.cut_short = set(analysis.machine.run.cut_short)
        self.starved = set(analysis.machine.run.starved)  # by the budget that all functions share

    def run(self) -> None:
        attempts = [self._relate, self._unroll, self._partition]
        if self.cost > QUICK_FIRST_PASS:
            # Packs cost by the alarm, and unrolling may remove most of them.
            attempts = [self._unroll, self._relate, self._partition]
        for attempt in [*attempts, self._place, self._relate_linearly]:
            if self.left <= self.cost or self.cost > self.effort // COSTLY_FIRST_PASS:
                self.starved.update(self.analysis.entries.defined)
            elif self.verdicts.alarms:
                attempt()
        if self.verdicts.alarms and self.starved:
            self._refine_locally()

    def _refine_locally(self) -> None:
        """Each function near an alarm has a budget of its own, which no other can use up."""
        alarms = [f for f in self.verdicts.alarms.values() if _function_of(f) in self.starved]
        if not alarms or 2 * self.cost > self.effort // 2:
            self.verdicts.starved |= self.starved
            return
        # The packs for a flood of alarms would use up the pass.
        counts = Counter([_function_of(failure) for failure in alarms])
        alarms.sort(key=lambda failure: counts[_function_of(failure)])
        left_out = {_function_of(failure) for failure in alarms[MAX_LOCAL_ALARMS:]}
        self.verdicts.starved |= left_out
        focus = self._add_packs(alarms[:MAX_LOCAL_ALARMS])
        each = self.effort // OWN_BUDGETS_IN_EFFORT
        budgets = {f: each + OWN_STEPS_PER_INSTRUCTION * len(f.body) for f in focus.functions}
        plan = Plan(
            0,
            budgets,
            min(3 * self.cost + sum(budgets.values()), self.effort // 2),
            allowance=each,
            unroll_factor=_UNLIMITED,
            inlining=_UNLIMITED,
            eager=True,
            thresholds=_constants(focus),
            partitioned=self._near(focus),
        )
        finished = self._run(plan, focus.objects)
        run = self.analysis.machine.run
        still = run.starved | run.cut_short if finished else self.starved
        self.verdicts.starved |= self.starved & still

    def _try(self, plan: Plan, wanted: dict[MemoryObject, int] | None = None) -> None:
        """A pass in which all functions share one budget."""
        limit = min(plan.budget * 5 // 4 + 3 * self.cost, self.left + self.cost)
        plan = replace(plan, give_up_after=limit, expected_steps=self.steps, inlining=_UNLIMITED)
        finished = self._run(plan, wanted)
        self.starved.update(self.analysis.machine.run.starved)
        if not finished:
            self.starved.update(self.analysis.entries.defined)

    def _run(self, plan: Plan, wanted: dict[MemoryObject, int] | None) -> bool:
        """With only those of the added packs that hold a `wanted` object, if that is given."""
        machine = self.analysis.machine
        idle = [
            pack
            for pack in machine.product.packs
            if wanted is not None
            and pack in self.added
            and not any(cell.owner in wanted for cell in pack.cells)
        ]
        for pack in idle:
            machine.product.remove_pack(pack)
        findings = self.analysis.run(plan)
        self.cut_short |= machine.run.cut_short
        self.left -= machine.run.spent()
        for pack in idle:
            machine.product.add_pack(pack)
        if findings is not None:
            self.verdicts.add(findings)
        return findings is not None

    def _near(self, focus: Focus) -> set[Function]:
        """The functions that keep their paths apart."""
        if not self.analysis.machine.partitioning:
            return set()
        return {function for function, far in focus.functions.items() if far <= PARTITION_DISTANCE}

    def _add_packs(self, alarms: list[Failure] | None = None) -> Focus:
        latest, product = self.verdicts.latest, self.analysis.machine.product
        focus = Focus(latest, alarms or list(self.verdicts.alarms.values()))
        before = set(product.packs)
        self.packing.refine(latest, focus)
        product.focus_on(focus.objects)
        relate_filled_arrays(self.analysis, focus)
        if product.variants in product.domains:
            product.variants.declare(shapes_for(focus))
        relate_window_sums(self.analysis, focus)
        self.added.update([pack for pack in product.packs if pack not in before])
        return focus

    def _unroll(self) -> None:
        """Follow loops and recursion as far as they are known to go."""
        causes = Focus(self.verdicts.latest, list(self.verdicts.alarms.values()), _UNLIMITED)
        if not self.cut_short.isdisjoint(causes.functions):
            steps = self.effort // 2
            self._try(Plan(steps, allowance=steps, unroll_factor=_UNLIMITED, allocations=64), {})
            run = self.analysis.machine.run
            self.verdicts.starved.update(run.cut_short)
            self.starved.update(run.cut_short if run.spent() > steps // 2 else [])

    def _relate(self) -> None:
        """Add packs, and widen more slowly."""
        focus = self._add_packs()
        plan = Plan(self._share(16), eager=True, patience=2, thresholds=_constants(focus))
        before = len(self.verdicts.alarms)
        self._try(plan)
        overran = self.analysis.machine.run.spent() > plan.budget // 2
        self.packs_pay = not overran or 2 * len(self.verdicts.alarms) <= before

    def _partition(self) -> None:
        """Add larger packs, and keep the paths near the alarms apart."""
        if not self.packs_pay:
            return
        focus = self._add_packs()
        plan = Plan(self._share(48), eager=True, patience=2, thresholds=_constants(focus))
        if self.analysis.machine.partitioning:
            plan = replace(
                plan,
                partitioned=self._near(focus),
                partition_factor=4 if self.cost < QUICK_FIRST_PASS // 8 else 1,
                split=_indices(focus),
            )
        self._try(plan, focus.objects)

    def _place(self) -> None:
        """Try each place in memory for the arrays in which the code aligns addresses."""
        placements = self.analysis.machine.placements
        if placements.any_converted and self.analysis.entries.rounds is None:  # rounds start over
            focus = Focus(self.verdicts.latest, list(self.verdicts.alarms.values()))
            placed = placements.worth_trying(focus.pointees())
            runs = len(placements.cases(placed))
            if placed and runs * self.cost < self._share(8 * runs):
                self._try(Plan(self._share(8 * runs), eager=True, placed=placed), focus.objects)

    def _relate_linearly(self) -> None:
        """Add polyhedra."""
        focus = Focus(self.verdicts.latest, list(self.verdicts.alarms.values()))
        if not self.packs_pay:
            return
        fills = relate_filled_arrays(self.analysis, focus, costly=True)
        if self.packing.add_costly(focus) or fills:
            # Their steps are slow, and no other pass can make up for them.
            budget = self._share(48) // (1 if self.cost < QUICK_FIRST_PASS else 3)
            starved = set(self.starved)
            self._try(Plan(budget, eager=True, thresholds=_constants(focus)), focus.objects)
            self.verdicts.starved |= self.analysis.machine.run.starved
            self.starved = starved

    def _share(self, factor: int) -> int:
        """Of the effort, for a pass that may cost `factor` times the first."""
        return max(min(factor * self.cost + self.effort // 50, self.effort // 6), self.cost)


def _function_of(failure: Failure) -> Function:
    return failure.events[0].context.function


def _constants(focus: Focus) -> list[float]:
    """Those that the code near the alarms compares with, and their neighbours."""
    found: dict[float, None] = {}
    for event in focus.events:
        for part in subexpressions(evaluated(event.instruction)):
            for side in [part.left, part.right] if isinstance(part, Compare) else []:
                if isinstance(side, FloatConstant):
                    found[side.value] = None
                elif isinstance(side, IntConstant) and 1 < abs(side.value) < 1 << 53:
                    found[float(side.value)] = found[float(side.value - 1)] = None
        if len(found) >= MAX_NEARBY_THRESHOLDS:
            break
    return [bound for bound in found if bound == bound]


def _indices(focus: Focus) -> set[Variable]:
    """The variables that index tables in the failing operations."""
    found: set[Variable] = set()
    for event, distance in focus.events.items():
        for part in subexpressions(evaluated(event.instruction)) if distance <= 1 else []:
            if isinstance(part, PointerAdd):
                found.update(variables_read([part.index]))
            elif isinstance(part, (Load, AddressOf)):
                indices = [e for e in place_operands(part.place) if isinstance(e.type, IntType)]
                found.update(variables_read(indices))
    return found
