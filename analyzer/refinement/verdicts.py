"""Each pass is a proof on its own, so a check has the best verdict that any pass gave it."""

from typing import final

from analyzer.checks.findings import Check, Failure, Findings
from analyzer.results import Verdict


@final
class Verdicts:
    def __init__(self, first: Findings) -> None:
        self.passes = [first]
        # What is left, each as the latest pass saw it, with that pass.
        self.alarms: dict[Check, Failure] = dict(first.alarms)
        self.latest = first

    def add(self, findings: Findings) -> None:
        self.passes.append(findings)
        self.latest = findings
        left = {check: findings.alarms[check] for check in self.alarms if check in findings.alarms}
        for check, failure in left.items():
            failure.revise(failure.definite or self.alarms[check].definite)
        self.alarms = left

    def assumption(self, check: Check) -> Failure | None:
        """Of a check that is no alarm: None if a pass proved it outright."""
        found: Failure | None = None
        for findings in self.passes:
            if check not in findings.alarms:
                found = findings.assumed.get(check)
                if found is None:
                    return None
        return found

    def of(self, check: Check) -> Verdict:
        if check in self.alarms:
            return "alarm"
        for findings in self.passes:
            if findings.reached.isdisjoint(check.sites):
                return "unreachable"
        return "proven" if self.assumption(check) is None else "assumed"
