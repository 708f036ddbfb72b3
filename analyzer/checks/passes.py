"""One pass over the program: its budget, its mode and its findings.

There are two modes (paper, 5.3). Iteration mode only computes states; checking mode runs on final
ones, and records what it finds. Whatever leaves a mode or a call does so in a `with` statement, so
that no path forgets to return.
"""

from typing import final

from analyzer.checks.findings import Check, Checks, Failure, Findings, Race, Site
from analyzer.checks.plan import GivenUp, Plan
from analyzer.checks.trace import Context, Event, record_access
from analyzer.checks.violations import Premise, Reason, Violation
from analyzer.checks.watch import Watch
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.memory.locations import Location
from analyzer.memory.objects import MemoryObject
from analyzer.memory.state import Space
from analyzer.numeric.value import Value
from pytest_absint.common.kinds import BOUNDS, RACE


@final
class Pass:
    def __init__(
        self, plan: Plan, checks: Checks, space: Space, watch: Watch, checking: bool
    ) -> None:
        self.plan = plan
        self.watch = watch
        self.checks = checks
        self.findings = Findings()
        self._discarded: Findings | None = None  # by the latest `start_over`
        self.checking = checking
        self.steps = 0
        self.lost_contract = False  # a summed-up call has assumed a buffer to be large enough
        self.forks = 0  # tests that could go either way
        self.allocations = plan.allocations
        self.budget = plan.budget
        self.over_budget = False  # so it neither unrolls nor partitions
        # The functions with a loop or recursion that could have been followed further.
        self.cut_short: set[Function] = set()
        self.starved: set[Function] = set()  # that have run over budget
        self._function: Function | None = None  # whose body is running
        self._own_steps: dict[Function, int] = {}  # with its latest stretch left out
        self._since = 0
        self._space = space
        self._work_before = space.work
        # Of the instruction that is being run:
        self.recovered = False  # no execution survived a check, so a result was made up
        self.excused = False  # a check of a disabled kind may have failed, which stops nothing
        self.passed_before = False  # executions of this call have got through it before
        self.one_of_several = False  # this visit is one of several cases, so no failure is certain
        self.restarts = 0
        # In checking mode, where the analysis is.
        self.context: Context | None = None
        self.event: Event | None = None
        self.site: Site | None = None
        self.visit = 0

    def spend(self, steps: int) -> None:
        self.steps += steps

    def limit_allocations(self, count: int) -> int:
        """Returns the limit to go back to."""
        before, self.allocations = self.allocations, count
        return before

    def note_lost_contract(self) -> None:
        self.lost_contract = True

    def note_fork(self) -> None:
        self.forks += 1

    def spent(self) -> int:
        """With the work of joins and packs."""
        return self.steps + self._space.work - self._work_before

    def work_in(self, function: Function | None) -> Function | None:
        """The steps from now on are its own. Returns the function that had those before."""
        before, self._function = self._function, function
        if self.plan.own_budgets:
            spent = self.spent()
            if before is not None:
                self._own_steps[before] = self._own_steps.get(before, 0) + spent - self._since
            self._since = spent
            self.over_budget = self.steps_left() < 0
        return before

    def steps_left(self, callee: Function | None = None) -> int:
        """Before it is over budget; by default, the function that is running."""
        function, spent = callee or self._function, self.spent()
        if function is None or function not in self.plan.own_budgets:
            return self.budget - spent
        own = self._own_steps.get(function, 0)
        own += spent - self._since if function is self._function else 0
        return max(self.budget - spent, self.plan.own_budgets[function] - own)

    def inlining(self, callee: Function | None = None) -> int:
        """The factor on a call's share of steps."""
        return self.plan.inlining if self.steps_left(callee) >= 0 else 1

    def extend_budget(self, steps: int) -> None:
        self.budget += steps

    def watch_budget(self) -> None:
        self.watch.poll()
        plan, spent = self.plan, self.spent()
        self.over_budget = self.steps_left() < 0
        if self.over_budget and self._function is not None:
            self.starved.add(self._function)
        if 0 < plan.give_up_after < spent:
            raise GivenUp
        if self.over_budget and plan.expected_steps:
            projected = spent * (plan.expected_steps / max(self.steps, 1))
            if projected > 2 * plan.give_up_after:
                raise GivenUp

    def start_over(self) -> None:
        """What was found so far rests on too few assumptions about other code."""
        self.findings.close(self.checks)
        self._discarded, self.findings = self.findings, Findings()
        self.leave_code()

    def finish(self) -> Findings:
        self.checking = False
        self.findings.close(self.checks)
        return self.findings

    def break_off(self) -> Findings:
        """What a stopped pass has found. It proves nothing, not even that a check always fails."""
        found, earlier = self.finish(), self._discarded
        if earlier is not None and len(earlier.alarms) > len(found.alarms):
            found = earlier
        for failure in found.alarms.values():
            failure.revise(False)
        return found

    def iterating(self) -> "_Mode":
        """Inside, nothing is recorded."""
        return _Mode(self, False, self.one_of_several)

    def in_cases(self) -> "_Mode":
        """Inside, a state is one of several cases of this visit."""
        return _Mode(self, self.checking, True)

    def calling(self) -> "_Excursion":
        """Inside, other instructions run before this one is done."""
        return _Excursion(self)

    def enter(self, function: Function) -> Context | None:
        """The context of a call that is made now."""
        if not self.checking:
            return None
        self.findings.entered.add(function)
        self.context = self.findings.trace.callee(self.event, function)
        return self.context

    def move_to(self, site: Site | None, event: Event | None) -> None:
        """Between instructions, as when a function returns."""
        self.site, self.event = site, event

    def leave_code(self) -> None:
        self.context = self.event = self.site = None

    def begin(self, site: Site, passed_before: bool) -> None:
        """One state reaches an instruction."""
        self.steps += 1
        self.recovered = self.excused = False
        self.passed_before = passed_before
        self.restarts = 0
        if self.checking:
            assert self.context is not None
            site.visit()
            self.site = site
            self.visit = self.steps
            self.event = self.findings.trace.visit(self.context, site.instruction)

    def restart(self) -> None:
        self.restarts += 1

    def recover(self) -> None:
        self.recovered = True

    def has_stopped(self) -> bool:
        """Whether an alarm has ended every execution that reached the instruction."""
        return self.recovered and not self.excused

    def declare(self, kind: str, span: Span) -> None:
        """A check that could not be known before the analysis reached it."""
        if self.checking and kind in self.checks.kinds and self.site is not None:
            self.checks.declare(span, kind, self.site)

    def fail(self, violation: Violation, span: Span, certain: bool) -> None:
        """`certain`: every execution in this state fails."""
        if violation.kind not in self.checks.kinds:
            self.excused = True
        failure = self._note(self.findings.alarms, violation.kind, span, violation)
        if failure is not None:
            assert self.event is not None
            certain = certain and not self.one_of_several
            failure.add_visit(violation, self.event, self.visit if certain else -1)

    def fail_by_race(self, race: Race, span: Span, site: Site, event: Event) -> None:
        """Races are found once all threads have run."""
        check = self.checks.declare(span, RACE, site)
        failure = self.findings.alarms.get(check)
        if failure is None:
            violation = Violation(RACE, Reason.RACE, [], owner=race.owner, detail=race.other)
            failure = self.findings.alarms[check] = Failure(check, violation, event)
        failure.races.append(race)

    def note_size(self, span: Span, owner: MemoryObject, size: int) -> None:
        """The access at `span`, which has just failed, may find only `size` bytes in `owner`."""
        check = self.checks.all.get((span, BOUNDS)) if self.checking else None
        failure = None if check is None else self.findings.alarms.get(check)
        here = None if failure is None or self.event is None else failure.by_event.get(self.event)
        if here is not None:
            here.sizes[owner] = min(size, here.sizes.get(owner, size))

    def assume(self, kind: str, span: Span, premise: Premise) -> None:
        """The check holds if the premise does."""
        if self._note(self.findings.assumed, kind, span, premise) is not None:
            self.state_assumption(premise.text, span)

    def state_assumption(self, assumption: str, span: Span) -> None:
        if self.checking and self.site is not None:
            self.findings.state_assumption(self.site.function.name, assumption, span)

    def _note(
        self, found: dict[Check, Failure], kind: str, span: Span, cause: Violation | Premise
    ) -> Failure | None:
        site, event = self.site, self.event
        if not self.checking or kind not in self.checks.kinds or site is None or event is None:
            return None
        check = self.checks.declare(span, kind, site)
        failure = found.get(check)
        if failure is None:
            failure = found[check] = Failure(check, cause, event)
        else:
            failure.add_event(event)
        return failure

    def record(self, location: Location, value: Value | None, write: bool) -> None:
        event = self.event
        if event is None or not (location.portions or location.place):
            return
        accesses = event.writes if write else event.reads
        key: object = location.portions[0].owner if location.place is None else location.place
        record_access(accesses, key, location, value)

    def record_change(self, owner: MemoryObject, outside: bool) -> None:
        """Any part of an object may have been written."""
        if self.checking and self.event is not None:
            access = self.findings.trace.change(owner, outside)
            self.event.writes[access] = access

    def link(self, context: Context | None) -> None:
        """The call that is made now is one that has been checked in `context`."""
        event = self.event
        if self.checking and context is not None and event is not None:  # noqa: SIM102
            if context not in event.callees:
                event.callees.append(context)


@final
class _Mode:
    def __init__(self, run: Pass, checking: bool, one_of_several: bool) -> None:
        self.run = run
        self.checking = checking
        self.one_of_several = one_of_several

    def __enter__(self) -> None:
        self._swap()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._swap()

    def _swap(self) -> None:
        run = self.run
        run.checking, self.checking = self.checking, run.checking
        run.one_of_several, self.one_of_several = self.one_of_several, run.one_of_several


@final
class _Excursion:
    def __init__(self, run: Pass) -> None:
        self.run = run
        self.context, self.event, self.site, self.visit = (
            run.context,
            run.event,
            run.site,
            run.visit,
        )
        self.recovered, self.excused = run.recovered, run.excused
        self.one_of_several = run.one_of_several

    def __enter__(self) -> None:
        self.run.one_of_several = False

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        run = self.run
        run.context, run.event, run.site, run.visit = (
            self.context,
            self.event,
            self.site,
            self.visit,
        )
        run.recovered, run.excused = self.recovered, self.excused
        run.one_of_several = self.one_of_several
