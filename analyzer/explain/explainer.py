"""Explains the failures of one analysis, sharing the work between them."""

import contextlib
from dataclasses import dataclass, field
from typing import Final, final

from analyzer.checks.findings import Failure
from analyzer.checks.trace import Trace
from analyzer.explain.advice import alarm_advice, assumption_advice, within_program
from analyzer.explain.blame import Blamed
from analyzer.explain.bounds import Estimate
from analyzer.explain.causes import Causes
from analyzer.explain.classical import Classical
from analyzer.explain.contract_advice import contract_advice
from analyzer.explain.criteria import criteria
from analyzer.explain.digest import slice_digest
from analyzer.explain.guards import Guards
from analyzer.explain.history import History, point_of
from analyzer.explain.layout import Layout
from analyzer.explain.lines import slice_lines
from analyzer.explain.messages import assumption_of, last_note, message_of, problem_of
from analyzer.explain.notes import Notes
from analyzer.explain.origins import origin_of, unbounded_floats
from analyzer.explain.races import race_advice, race_message, race_slice
from analyzer.explain.search import Search
from analyzer.explain.slice_steps import SliceStep
from analyzer.explain.sources import Sources
from analyzer.ir.flow import Flow
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.results import Origin, SliceLine
from analyzer.semantics.machine import Machine

UNTRACED: Final = "the way to this line could not be traced"
# All alarms share a budget of steps, of which each gets at least and at most so many.
_STEPS: Final = (30_000, 30, 400)
_CLASSICAL_STEPS: Final = (1_000_000, 200, 20_000)


@dataclass
class Explanation:
    message: str
    slice: list[SliceLine]
    full_slice: list[SliceLine] = field(default_factory=list)
    origin: Origin | None = None
    advice: list[str] = field(default_factory=list)
    digest: str = ""
    float_inputs: list[str] = field(default_factory=list)  # their keys, if they lack a range


@final
class Explainer:
    def __init__(self, machine: Machine, failures: int) -> None:
        self.machine = machine
        self._budget = _share(_STEPS, failures)
        self._classical_budget = _share(_CLASSICAL_STEPS, failures)
        self._causes = Causes(machine.request)
        self._searches: dict[Failure, tuple[Search, list[tuple[Estimate, Blamed]]]] = {}
        self._layouts: dict[Function, Layout] = {}
        self._tools: dict[Trace, tuple[Guards, Classical]] = {}

    def explain(self, failure: Failure, trace: Trace, span: Span, assumed: bool) -> Explanation:
        """`span` is where the user sees the alarm."""
        if failure.races:
            race = failure.races[0]
            return Explanation(race_message(race), race_slice(race, span), advice=race_advice(race))
        try:
            return self._explain(failure, trace, span, assumed)
        except Exception:  # the verdict stands without its explanation
            line = SliceLine(file=span.file, line=span.line, note=UNTRACED)
            return Explanation(problem_of(failure), [line])

    def steps(self, failure: Failure, trace: Trace) -> list[SliceStep] | None:
        """Of its slice. None if it cannot be traced."""
        try:
            return self._search(failure, trace)[0].steps
        except Exception:
            return None

    def weigh(self, failure: Failure, trace: Trace) -> None:
        """Call for all alarms first, so that each is put down to the cause that most share."""
        with contextlib.suppress(Exception):
            self._searches[failure] = self._search(failure, trace)
            self._causes.count(self._searches[failure][0].steps)

    def _search(
        self, failure: Failure, trace: Trace
    ) -> tuple[Search, list[tuple[Estimate, Blamed]]]:
        guards = self._tools_for(trace)[0]
        search = Search(guards, self._budget)
        reported = criteria(guards.history, failure, failure.events[0])
        for index, event in enumerate(failure.events):
            starts = criteria(guards.history, failure, event) if index else reported
            for estimate, blamed in starts:
                search.start(point_of(estimate.event), estimate, blamed, index == 0)
        return search, reported

    def _explain(self, failure: Failure, trace: Trace, span: Span, assumed: bool) -> Explanation:
        request = self.machine.request
        guards, classical = self._tools_for(trace)
        known = failure in self._searches
        search, reported = self._searches.pop(failure) if known else self._search(failure, trace)
        steps = search.steps
        origin = self._causes.main(steps)
        if assumed:
            message, note = assumption_of(failure, reported), "assumed to be safe"
            advice = assumption_advice(failure, origin)
        else:
            message, note = message_of(failure, reported), last_note(failure, reported)
            advice = alarm_advice(failure, reported, search, origin, request)
        if request.program:
            advice = within_program(advice, origin)
        advice += contract_advice(failure)
        lines = slice_lines(steps, origin, Notes(guards.sources), span, note)
        explanation = Explanation(message, lines, advice=advice, digest=slice_digest(steps))
        explanation.float_inputs = unbounded_floats(steps, request)
        if origin is not None:
            explanation.origin = origin_of(origin, steps, request)
        if "full-slices" in request.details:
            start = point_of(failure.events[0])
            explanation.full_slice = classical.lines(start, lines[-1], self._classical_budget)
        return explanation

    def history(self, trace: Trace) -> History:
        return self._tools_for(trace)[0].history

    def _tools_for(self, trace: Trace) -> tuple[Guards, Classical]:
        if trace not in self._tools:
            guards = Guards(Sources(History(trace, self._layout), self.machine))
            self._tools[trace] = (guards, Classical(guards))
        return self._tools[trace]

    def _layout(self, function: Function) -> Layout:
        layout = self._layouts.get(function)
        if layout is None:
            layout = self._layouts[function] = Layout(Flow(function))
        return layout


def _share(budget: tuple[int, int, int], failures: int) -> int:
    total, least, most = budget
    return max(least, min(most, total // max(failures, 1)))
