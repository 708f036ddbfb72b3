"""Puts a result together."""

import contextlib
from collections.abc import Callable
from typing import Final

from analyzer.checks.findings import Check, Failure
from analyzer.entries.analysis import Analysis
from analyzer.explain.advice import of_effort
from analyzer.explain.explainer import Explainer
from analyzer.explain.races import one_race_each
from analyzer.ir.spans import Span
from analyzer.refinement.verdicts import Verdicts
from analyzer.reporting.alarms import alarm_of, case_of, extent_list, grouped, user_span
from analyzer.reporting.contracts import contracts_of, structs_of
from analyzer.reporting.coverage import functions_of, settings_met
from analyzer.reporting.details import invariants_of, ranges_of
from analyzer.reporting.facts import Survey
from analyzer.reporting.floods import name_float_inputs
from analyzer.reporting.vendor import LEFT_TO_VENDOR, Vendor
from analyzer.request import Request
from analyzer.results import (
    Alarm,
    Assumption,
    CheckResult,
    Facts,
    Refusal,
    Result,
    Verdict,
    empty_result,
)

_WORST_LAST: Final[tuple[Verdict, ...]] = ("unreachable", "proven", "assumed", "alarm")


def result_of(
    analysis: Analysis, verdicts: Verdicts, trial: Callable[[Request], list[Alarm]] | None = None
) -> Result:
    """`trial` gives the alarms of the same sources under other settings."""
    details = analysis.machine.request.details
    result = empty_result()
    _soften_header_alarms(analysis, verdicts)
    result["alarms"] = _explained(analysis, verdicts, list(verdicts.alarms.values()), False, trial)
    assumed: list[Failure] = []
    passing: dict[tuple[str, str], set[int]] = {}
    for check, verdict in _verdicts(analysis, verdicts):
        span = check.span
        counts = result["counts"].get(span.file)
        if counts is None:
            counts = result["counts"][span.file] = dict.fromkeys(_WORST_LAST, 0)
        counts[verdict] += 1
        if verdict in ("proven", "assumed"):
            passing.setdefault((span.file, check.kind), set()).add(span.line)
        failure = verdicts.assumption(check) if verdict == "assumed" else None
        if failure is not None and "assumed" in details:
            assumed.append(failure)
        if "checks" in details:
            result["checks"].append(_check_result(check, verdict))
    for (file, kind), lines in sorted(passing.items()):
        result["passing"].setdefault(file, {})[kind] = sorted(lines)
    for counts in result["counts"].values():
        counts["alarm"] = 0
    for alarm in result["alarms"]:
        result["counts"].setdefault(alarm["file"], dict.fromkeys(_WORST_LAST, 0))["alarm"] += 1
    result["assumed"] = _explained(analysis, verdicts, assumed, True)
    result["contracts"], promised = contracts_of(analysis)
    result["structs"] = structs_of(analysis)
    result["assumptions"] = _assumptions(analysis, verdicts, promised)
    result["functions"] = functions_of(analysis)
    result["settings_met"] = settings_met(analysis.machine.program, analysis.machine.request)
    if "ranges" in details:
        result["ranges"] = ranges_of(verdicts.latest)
    if "invariants" in details:
        result["invariants"] = invariants_of(verdicts.latest)
    return result


def partial_result_of(analysis: Analysis, verdicts: Verdicts) -> Result:
    """Of an analysis that was stopped. Its `error` keeps it from being taken for a proof."""
    source = analysis.machine.request.sources[0].path
    result = empty_result(
        Refusal(file=source, line=0, column=0, message="the analysis was stopped")
    )
    _soften_header_alarms(analysis, verdicts)
    result["alarms"] = _explained(analysis, verdicts, list(verdicts.alarms.values()), False)
    for alarm in result["alarms"]:
        result["counts"].setdefault(alarm["file"], dict.fromkeys(_WORST_LAST, 0))["alarm"] += 1
    return result


def _verdicts(analysis: Analysis, verdicts: Verdicts) -> list[tuple[Check, Verdict]]:
    """Of the user's checks. One in a header counts once, however many units include it."""
    linked = len(analysis.machine.request.sources) > 1
    sources = {source.path for source in analysis.machine.request.sources}
    worst: dict[object, tuple[Check, Verdict]] = {}
    vendor = Vendor(analysis.machine.request)
    for check in analysis.machine.checks.all.values():
        span = check.span
        if span.source.is_system(span.file) or vendor.has_file(span.file):
            continue
        key: object = check
        if linked and span.file not in sources:
            key = (span.file, span.line, check.kind, span.source.locate(span))
        verdict, known = verdicts.of(check), worst.get(key)
        if known is None or _WORST_LAST.index(verdict) > _WORST_LAST.index(known[1]):
            worst[key] = (check, verdict)
    return list(worst.values())


def _soften_header_alarms(analysis: Analysis, verdicts: Verdicts) -> None:
    """Each unit has its own copy of a header's check. If one passes, no other always fails."""
    definite: dict[tuple[str, int, str], list[Failure]] = {}
    for check, failure in verdicts.alarms.items():
        if failure.definite:
            definite.setdefault((check.span.file, check.span.line, check.kind), []).append(failure)
    for check in analysis.machine.checks.all.values() if definite else ():
        span = check.span
        for failure in definite.get((span.file, span.line, check.kind), []):
            other = failure.check.span
            copy = span.source is not other.source and (
                span.source.locate(span) == other.source.locate(other)
            )
            if copy and verdicts.of(check) in ("proven", "assumed"):
                failure.revise(False)


def _check_result(check: Check, verdict: Verdict) -> CheckResult:
    span = check.span
    extent = span.source.locate(span)
    return CheckResult(
        file=span.file,
        line=span.line,
        column=extent.column,
        extent=extent_list(extent),
        kind=check.kind,
        verdict=verdict,
    )


def _explained(
    analysis: Analysis,
    verdicts: Verdicts,
    failures: list[Failure],
    assumed: bool,
    trial: Callable[[Request], list[Alarm]] | None = None,
) -> list[Alarm]:
    explainer = Explainer(analysis.machine, len(grouped(failures)))
    survey = Survey(verdicts, explainer)
    traces = {
        failure: findings.trace
        for findings in verdicts.passes
        for failure in (findings.assumed if assumed else findings.alarms).values()
    }
    vendor, own = Vendor(analysis.machine.request), []
    for failure in failures:
        trace = traces.get(failure, verdicts.latest.trace)
        seen = (
            vendor.caused_by_user(failure, trace, explainer) if vendor.owns(failure) else [failure]
        )
        traces |= dict.fromkeys(seen, trace)
        own += seen
    groups = grouped(one_race_each(own))
    for group in [] if assumed else groups:
        explainer.weigh(group[0], traces[group[0]])
    alarms, float_inputs = [], []
    for group in groups:
        failure = group[0]
        trace = traces.get(failure, verdicts.latest.trace)
        explanation = explainer.explain(failure, trace, user_span(failure)[0], assumed)
        alarm = alarm_of(failure, explanation)
        function = failure.events[0].context.function
        if function in verdicts.starved and not (assumed or failure.definite):
            alarm["advice"] = [*alarm["advice"], of_effort(function, analysis.machine.request)]
        float_inputs.append([] if assumed else explanation.float_inputs)
        if not assumed:
            cases: dict[Failure, Facts] = {}
            with contextlib.suppress(Exception):  # as with its explanation, the verdict stands
                alarm["facts"], cases = survey.of(group)
            for case, facts in cases.items():
                explanation = explainer.explain(case, trace, user_span(case)[0], False)
                alarm["cases"].append(case_of(case, explanation, facts))
        alarms.append(alarm)
    name_float_inputs(alarms, float_inputs, analysis.machine.request, trial)
    return alarms


def _assumptions(
    analysis: Analysis, verdicts: Verdicts, more: list[Assumption]
) -> list[Assumption]:
    places: dict[tuple[str, str], Span] = {}
    for findings in verdicts.passes:
        places |= findings.assumptions
    found = {
        (span.file, span.line, message)
        for (_, message), span in places.items()
        if not span.source.is_system(span.file)
    }
    found.update(analysis.machine.program.assumptions)
    request, vendor = analysis.machine.request, Vendor(analysis.machine.request)
    if any(vendor.owns(failure) for failure in verdicts.alarms.values()):
        own = [source.path for source in request.sources if not vendor.has_file(source.path)]
        found.update([(path, 1, LEFT_TO_VENDOR) for path in own[:1]])
    found.update([(each["file"], each["line"], each["message"]) for each in more])
    return [Assumption(file=file, line=line, message=text) for file, line, text in sorted(found)]
