"""Each pass is a proof on its own, so a check has the best verdict that any pass gave it."""

from typing import final

from analyzer.checks.findings import Check, Failure, Findings
from analyzer.checks.violations import Violation
from analyzer.ir.program import Function
from analyzer.results import Verdict
from pytest_absint.common.kinds import BAD_POINTER


@final
class Verdicts:
    def __init__(self, first: Findings) -> None:
        self.passes = [first]
        # What is left, each as the latest pass saw it, with that pass.
        self.alarms: dict[Check, Failure] = dict(first.alarms)
        self.latest = first
        self.starved: set[Function] = set()  # whose alarms more effort may remove

    def add(self, findings: Findings) -> None:
        self.passes.append(findings)
        self.latest = findings
        left = {check: findings.alarms[check] for check in self.alarms if check in findings.alarms}
        for check, failure in left.items():
            failure.revise(failure.definite or self.alarms[check].definite)
        # A pass that has lost track of a contract has proved nothing by assuming the access.
        kept = {
            c: f for c, f in self.alarms.items() if c in findings.assumed and _breaks_contract(f)
        }
        self.alarms = kept | left | self._unmasked(findings)

    def _unmasked(self, findings: Findings) -> dict[Check, Failure]:
        """One alarm can stand for others. A pass that has lost track of a pointer reports only
        `invalid-pointer`, and takes what that may overwrite to be from outside."""
        gone = [check for check in self.alarms if check not in findings.alarms]
        sites = {site for check in gone for site in check.sites}
        regained = any(check.kind == BAD_POINTER for check in gone)
        return {
            check: failure
            for check, failure in findings.alarms.items()
            if not sites.isdisjoint(check.sites) or (regained and check in self.passes[-2].assumed)
        }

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


def _breaks_contract(failure: Failure) -> bool:
    owner = failure.cause.owner if isinstance(failure.cause, Violation) else None
    return owner is not None and owner.promise is not None
