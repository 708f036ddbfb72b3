"""Settles the guesses that only an analysis can: the first pass is repeated until it confirms them.

A pass that refutes a rule has relied on it, so its findings are dropped. One that refutes none
proves all that are left (Flanagan and Leino, Houdini, 2001).
"""

from analyzer.checks.findings import Findings
from analyzer.checks.plan import Plan
from analyzer.entries.analysis import Analysis
from analyzer.limits import MAX_REFUTING_PASSES


def first_pass(analysis: Analysis, plan: Plan) -> Findings:
    machine, rounds = analysis.machine, 0
    structs = machine.contracts.structs
    while True:
        findings = analysis.run(plan)
        assert findings is not None
        rounds += 1
        refuted = list(machine.handles.breached)
        if refuted and rounds >= MAX_REFUTING_PASSES:
            refuted = [r for each in structs.handles.values() for r in each.rules if r.is_guess()]
        structs.refute(refuted)
        if not _adopt_needs(analysis, findings) and not refuted:
            return findings


def _adopt_needs(analysis: Analysis, findings: Findings) -> bool:
    """Whether a parameter has got a contract from what its function was seen to access."""
    found = False
    for owner, (function, position) in analysis.environment.arguments.unsized.items():
        if owner in findings.needs:
            size, is_constant = findings.needs[owner]
            found |= analysis.machine.contracts.note_need(function, position, size, is_constant)
    return found
