"""The calls that make a check fail every time, where others do not."""

from typing import Final, final

from analyzer.checks.findings import Check, Failure
from analyzer.checks.trace import Context, Event, Trace
from analyzer.ir.instructions import Instruction

_MAX_DEPTH: Final = 16

# The calling contexts on the way to a check, each with the failure that it leads to.
_Doomed = dict[Context, Failure]


@final
class Callers:
    def __init__(self, trace: Trace) -> None:
        self._events: dict[Instruction, list[Event]] = {}
        self._calls: dict[Context, list[Event]] = {}  # several, if a result was reused
        for event in trace.events:
            self._events.setdefault(event.instruction, []).append(event)
            for callee in event.callees:
                self._calls.setdefault(callee, []).append(event)

    def always_failing(self, failure: Failure) -> list[tuple[Event, Failure]]:
        """Each such call, with the failure in one context that it leads to."""
        certain: dict[Context, int] = {}
        for event, case in failure.by_event.items():
            certain[event.context] = certain.get(event.context, 0) + case.certain_visits
        if not any(certain.values()):
            return []
        visits = self._visits(failure.check)
        doomed: _Doomed = {}
        for event, case in failure.by_event.items():
            if certain[event.context] == visits[event.context]:
                doomed.setdefault(event.context, case)
        return self._blame(doomed, [each for each in visits if each not in doomed], 0)

    def _visits(self, check: Check) -> dict[Context, int]:
        visits: dict[Context, int] = {}
        for site in check.sites:
            for event in self._events.get(site.instruction, []):
                visits[event.context] = visits.get(event.context, 0) + event.visits
        return visits

    def _blame(
        self, doomed: _Doomed, others: list[Context], depth: int
    ) -> list[tuple[Event, Failure]]:
        """A call that only hands a bad argument on is not to blame: look at its callers."""
        bad: dict[Instruction, dict[Event, Failure]] = {}
        good: dict[Instruction, dict[Context, None]] = {}
        for context, case in doomed.items():
            for call in self._calls.get(context, []):
                bad.setdefault(call.instruction, {}).setdefault(call, case)
        for context in others:
            for call in self._calls.get(context, []):
                good.setdefault(call.instruction, {})[call.context] = None
        found = []
        for instruction, calls in bad.items():
            passing = good.get(instruction)
            if passing is None:
                found.append(next(iter(calls.items())))
            elif depth < _MAX_DEPTH:
                outer = {c.context: case for c, case in calls.items() if c.context not in passing}
                found += self._blame(outer, list(passing), depth + 1)
        return found
