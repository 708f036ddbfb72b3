"""Failures in the excluded files of a program, which count only where the user's code causes them.

It does if the slice of the weak value passes through it. The alarm is then put at the user's call.
"""

from typing import Final, final

from analyzer.checks.findings import Failure
from analyzer.checks.trace import Context, Event, Trace
from analyzer.explain.explainer import Explainer
from analyzer.explain.slice_steps import Role, SliceStep
from analyzer.ir.instructions import Instruction
from analyzer.ir.spans import Span
from analyzer.request import Request
from pytest_absint.common.patterns import covers

LEFT_TO_VENDOR: Final = "code in excluded files fails only where a value from the program makes it"
_TRIES_PER_CALL: Final = 4  # calling contexts whose slices are searched
_NO_CAUSE: Final = (Role.CHECK, Role.CHOICE, Role.FLAG, Role.LOOP, Role.HAVOCKED)


@final
class Vendor:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._files: dict[str, bool] = {}
        self._callers: dict[Trace, dict[Context, list[Event]]] = {}

    def has_file(self, file: str) -> bool:
        request = self._request
        if file not in self._files:
            is_source = any(source.path == file for source in request.sources)
            is_header = not is_source and any(covers(each, file) for each in request.exclude)
            self._files[file] = request.program and (file in request.excluded or is_header)
        return self._files[file]

    def owns(self, failure: Failure) -> bool:
        """Whether no context of it would be reported in the user's code."""
        span = failure.check.span
        if not span.source.is_system(span.file):
            return self.has_file(span.file)
        return any(self.has_file(_outside_system(event).file) for event in failure.events)

    def caused_by_user(self, failure: Failure, trace: Trace, explainer: Explainer) -> list[Failure]:
        """The failure as each of the user's calls that cause it sees it."""
        if any(self._is_users(race.other_span) for race in failure.races):
            places = self._user_calls(failure.events[0], trace)
            return [failure.seen_from(place, False) for place in places[:1]]
        found: dict[Instruction, Failure] = {}
        tries: dict[Instruction | None, int] = {}
        for event, case in failure.by_event.items():
            calls = self._user_calls(event, trace)
            keys: list[Instruction | None] = [
                c.instruction for c in calls if c.instruction not in found
            ]
            keys = keys if calls else [None]
            if all(tries.get(key, 0) >= _TRIES_PER_CALL for key in keys):
                continue
            for key in keys:
                tries[key] = tries.get(key, 0) + 1
            steps = explainer.steps(case, trace)
            causes = [s for s in steps or [] if s.role not in _NO_CAUSE and self._is_users(s.span)]
            is_chosen = any(self._is_chosen_by_user(step) for step in steps or [])
            if steps is None or causes or is_chosen or self._is_users(_outside_system(event)):
                for place in calls or self._places(causes):
                    if place.instruction not in found:
                        found[place.instruction] = case.seen_from(place, failure.definite)
        return list(found.values())

    def _is_users(self, span: Span) -> bool:
        return not (span.source.is_system(span.file) or self.has_file(span.file))

    def _is_chosen_by_user(self, step: SliceStep) -> bool:
        """Whether an argument decides that a constant is assigned, as a mode picks a divisor."""
        event, parent = step.point.event, step.parent
        call = event.context.caller
        if step.role is not Role.CHOICE or parent is None or parent.grows or call is None:
            return False
        read = [owner.symbol for access in event.reads.values() for owner in access.portions]
        is_argument = any(each in read for each in event.context.function.parameters)
        return is_argument and self._is_users(call.instruction.span)

    def _places(self, causes: list[SliceStep]) -> list[Event]:
        """No call of the user's is under way, as in a handler: so where the value was given."""
        events = [step.point.event for step in causes]
        return [event for event in events if self._is_users(event.instruction.span)][:1]

    def _user_calls(self, event: Event, trace: Trace) -> list[Event]:
        """The innermost ones that lead to it. There are several where a result was reused."""
        if trace not in self._callers:
            callers = self._callers[trace] = {}
            for each in trace.events:
                for callee in each.callees:
                    callers.setdefault(callee, []).append(each)
        found: list[Event] = []
        contexts, seen = [event.context], {event.context}
        for context in contexts:
            for call in self._callers[trace].get(context, []):
                if self._is_users(call.instruction.span):
                    found.append(call)
                elif call.context not in seen:
                    seen.add(call.context)
                    contexts.append(call.context)
        return found


def _outside_system(event: Event) -> Span:
    span = event.instruction.span
    while span.source.is_system(span.file) and event.context.caller is not None:
        event = event.context.caller
        span = event.instruction.span
    return span
