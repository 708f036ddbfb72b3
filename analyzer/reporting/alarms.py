"""An alarm as the user reads it."""

from analyzer.checks.findings import Failure
from analyzer.checks.trace import Event
from analyzer.explain.explainer import Explanation
from analyzer.ir.spans import Extent, Span
from analyzer.results import Alarm, Case, Facts, Frame


def extent_list(extent: Extent) -> list[int]:
    return [extent.start_line, extent.start_column, extent.end_line, extent.end_column]


def call_stack(event: Event) -> list[Frame]:
    frames = []
    caller = event.context.caller
    while caller is not None:
        span = caller.instruction.span
        frames.append(Frame(file=span.file, line=span.line, function=caller.context.function.name))
        caller = caller.context.caller
    return frames[::-1]


def user_span(failure: Failure) -> tuple[Span, Event]:
    """A failure inside a system header belongs to the user's call that led there."""
    if failure.reported_at is not None:
        return failure.reported_at.instruction.span, failure.reported_at
    span, event = failure.check.span, failure.events[0]
    while span.source.is_system(span.file) and event.context.caller is not None:
        event = event.context.caller
        span = event.instruction.span
    return span, event


def grouped(failures: list[Failure]) -> list[list[Failure]]:
    """Those of each alarm, the one to report first.

    Operations inside one use of a macro have one place, and so give one alarm of a kind. So do the
    copies that several units have of a header's check.
    """
    found: dict[tuple[str, int, int, str, tuple[int, ...], str, str], list[Failure]] = {}
    for failure in failures:
        span, event = user_span(failure)
        extent = span.source.locate(span)
        where = (span.file, span.line, extent.column, failure.check.kind)
        key = (*where, tuple(extent_list(extent)), event.context.function.name, extent.text)
        found.setdefault(key, []).append(failure)
    return [sorted(found[key], key=lambda failure: failure.definite) for key in sorted(found)]


def case_of(failure: Failure, explanation: Explanation, facts: Facts) -> Case:
    return Case(
        facts=facts,
        certainty="definite" if failure.definite else "possible",
        message=explanation.message,
        call_stack=call_stack(user_span(failure)[1]),
        slice=explanation.slice,
        origin=explanation.origin,
        advice=explanation.advice,
    )


def _inside(failure: Failure) -> str:
    span = failure.check.span
    if failure.reported_at is None or span.source.is_system(span.file):
        return ""
    return f"in `{failure.events[0].context.function.name}` ({span.file}:{span.line}), "


def alarm_of(failure: Failure, explanation: Explanation) -> Alarm:
    span, event = user_span(failure)
    extent = span.source.locate(span)
    statement = event.instruction.statement
    return Alarm(
        kind=failure.check.kind,
        certainty="definite" if failure.definite else "possible",
        file=span.file,
        line=span.line,
        column=extent.column,
        extent=extent_list(extent),
        function=event.context.function.name,
        message=_inside(failure) + explanation.message,
        expression=extent.text,
        statement=statement.source.locate(statement).text,
        call_stack=call_stack(event),
        slice=explanation.slice,
        full_slice=explanation.full_slice,
        origin=explanation.origin,
        advice=explanation.advice,
        slice_digest=explanation.digest,
        facts={},
        cases=[],
        witness=None,
    )
