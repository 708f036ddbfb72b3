"""The facts of an alarm, which a baseline accepts, and the calling context that each is due to."""

from functools import cached_property, partial
from typing import Any, Final, cast

from analyzer.checks.findings import Failure, Findings
from analyzer.explain.explainer import Explainer
from analyzer.numeric.rounding import DOUBLE_MAX
from analyzer.refinement.verdicts import Verdicts
from analyzer.reporting.callers import Callers
from analyzer.reporting.severity import Severity, severity_of
from analyzer.results import Bound, Facts

_MEASURES: Final = ("size", "past_end", "before_start", "length", "max", "min")
_NEGATED: Final = ("size", "min")
_EXACT: Final = 1 << 53  # JSON readers keep no larger integer
_NEAR_DOUBLE_MAX: Final = DOUBLE_MAX / 2
_MAX_CALLER_CASES: Final = 16


class Survey:
    def __init__(self, verdicts: Verdicts, explainer: Explainer) -> None:
        self._verdicts = verdicts
        self._explainer = explainer

    @cached_property
    def _callers(self) -> Callers:
        return Callers(self._verdicts.latest.trace)

    def of(self, failures: list[Failure]) -> tuple[Facts, dict[Failure, Facts]]:
        """The facts of one alarm's failures, and the contexts that stand out, each with its own."""
        severities: dict[Failure, Severity] = {}
        for failure in failures:
            severities |= self._tightest(failure)
        whole = _worst(severities)
        facts: dict[str, Any] = {}
        cases: dict[Failure, dict[str, Any]] = {}
        for name in _MEASURES:
            if name in whole.measures:
                worst = whole.measures[name]
                facts[name] = _bound(-worst if name in _NEGATED else worst)
                due = [case for case, s in severities.items() if s.measures.get(name) == worst]
                if len(due) < len(severities):
                    cases.setdefault(due[0], {})[name] = facts[name]
        for cause in sorted(whole.causes):
            facts.setdefault("causes", []).append(cause)
            due = [case for case, severity in severities.items() if cause in severity.causes]
            if len(due) < len(severities):
                cases.setdefault(due[0], {}).setdefault("causes", []).append(cause)
        in_place = [failure for failure in failures if failure.reported_at is None]
        calls = [call for failure in in_place for call in self._callers.always_failing(failure)]
        if calls:
            facts["always_from"] = sorted(call.context.function.name for call, _ in calls)
        for call, case in calls[-_MAX_CALLER_CASES:] if len(severities) > 1 else []:
            case.revise(True)
            callers = cases.setdefault(case, {}).setdefault("always_from", [])
            callers.append(call.context.function.name)
        return cast(Facts, facts), cast(dict[Failure, Facts], cases)

    def _tightest(self, failure: Failure) -> dict[Failure, Severity]:
        """Each pass is a proof, so which of them happens to run last must not matter."""
        latest = self._verdicts.latest
        severities = self._severities(failure, latest)
        for findings in self._verdicts.passes:
            if findings is not latest and failure.reported_at is None:
                limit = _worst(self._severities(findings.alarms[failure.check], findings))
                for severity in severities.values():
                    severity.limit_to(limit)
        return severities

    def _severities(self, failure: Failure, findings: Findings) -> dict[Failure, Severity]:
        history = partial(self._explainer.history, findings.trace)
        return {case: severity_of(case, history) for case in failure.by_event.values()}


def _worst(severities: dict[Failure, Severity]) -> Severity:
    worst = Severity()
    for severity in severities.values():
        worst.add(severity)
    return worst


def _bound(number: float) -> Bound:
    """Three digits of a float are plenty, and do not move with each rounding error."""
    if abs(number) > _NEAR_DOUBLE_MAX:
        return "any"
    return number if isinstance(number, int) and abs(number) < _EXACT else float(f"{number:.3g}")
