"""Settles the guesses that only an analysis can: the first pass is repeated until it confirms them.

A pass that refutes a rule has relied on it, so its findings are dropped. One that refutes none
proves all that are left (Flanagan and Leino, Houdini, 2001).
"""

from dataclasses import replace

from analyzer.checks.findings import Findings
from analyzer.checks.plan import Plan
from analyzer.entries.analysis import Analysis
from analyzer.limits import GUESSING_STEPS, MAX_REFUTING_PASSES


def first_pass(analysis: Analysis, plan: Plan) -> Findings:
    machine, rounds, left = analysis.machine, 0, GUESSING_STEPS
    structs = machine.contracts.structs
    while True:
        guesses = [r for each in structs.handles.values() for r in each.rules if r.is_guess()]
        findings = analysis.run(replace(plan, give_up_after=max(left, 1) if guesses else 0))
        rounds, left = rounds + 1, left - machine.run.spent()
        refuted = list(machine.handles.breached)
        if findings is None or (refuted and rounds >= MAX_REFUTING_PASSES):
            refuted = guesses
        structs.refute(refuted)
        if findings is None:
            continue
        is_cheap = machine.run.spent() < GUESSING_STEPS
        if not (is_cheap and _adopt_needs(analysis, findings)) and not refuted:
            return findings


def _adopt_needs(analysis: Analysis, findings: Findings) -> bool:
    """Whether a parameter has got a contract from what its function was seen to access."""
    found = False
    for owner, (function, position) in analysis.environment.arguments.unsized.items():
        if owner in findings.needs:
            size, is_constant = findings.needs[owner]
            found |= analysis.machine.contracts.note_need(function, position, size, is_constant)
    return found
