"""Turns the outcomes of jobs into units and alarms, each alarm once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final, TypeVar

from pytest_absint.findings import Finding, Run, Unit, deduplicate
from pytest_absint.running.jobs import Job, Outcome

if TYPE_CHECKING:
    from analyzer.results import Alarm, CheckResult, Result

_Record = TypeVar("_Record", bound=Mapping[str, Any])

# Where units disagree about a check in a shared file, the verdict that comes first here holds.
_GRAVITY: Final = ("alarm", "assumed", "proven", "unreachable")


def assemble(root: Path, finished: list[tuple[Job, Outcome]], strict: bool) -> Run:
    names = sorted({name for job, _ in finished for name in job.units})
    units = {name: Unit(name) for name in names}
    run = Run(root, list(units.values()), strict=strict)
    results_of: dict[str, list[Result]] = {}
    analyzed = [(job, outcome.result) for job, outcome in finished if outcome.result is not None]
    for job, outcome in finished:
        for name in job.units:
            _note_outcome(units[name], job, outcome)
        # Configurations that make no difference to the result count once.
        earlier = results_of.setdefault(job.name, [])
        if outcome.result is not None and outcome.result not in earlier:
            earlier.append(outcome.result)
            _add_result(run, units, job, outcome.result)
            alarms = _findings(job, outcome.result["alarms"], assumed=False)
            run.alarms += [_seen_with_others(alarm, job, analyzed) for alarm in alarms]
        elif outcome.partial is not None and outcome.partial not in earlier:
            earlier.append(outcome.partial)
            _add_result(run, units, job, outcome.partial)
            run.alarms += _findings(job, outcome.partial["alarms"], assumed=False)

    for unit in run.units:
        unit.assumptions = _distinct(unit.assumptions, "message")
    run.alarms = deduplicate(run.alarms)
    run.assumed = deduplicate(run.assumed)
    run.checks = _gravest(run.checks)
    run.ranges = _distinct(run.ranges, "extent", "access", "expression", "text")
    run.reached = {file: sorted(set(owners)) for file, owners in sorted(run.reached.items())}
    if strict:
        run.alarms = sorted([*run.alarms, *run.assumed], key=Finding.operation)
        run.assumed = []
    return run


def _note_outcome(unit: Unit, job: Job, outcome: Outcome) -> None:
    if job.program is not None and job.program not in unit.programs:
        unit.programs.append(job.program)
    for file, caveat in job.caveats.items():
        if unit.path in _owners(job, file)[:1]:
            unit.assumptions.append({"file": file, "line": 1, "message": caveat})
    if outcome.error is not None and unit.error is None:
        unit.status = outcome.status
        unit.error = outcome.error.copy()
        if caveat := job.caveats.get(outcome.error["file"]) or job.caveats.get(unit.path, ""):
            unit.error["message"] += f" (note: {caveat})"


def _owners(job: Job, file: str) -> list[str]:
    """The units that answer for what is in `file`."""
    if file in job.units:
        return [file]
    return [] if file in job.bystanders else job.units


def _add_result(run: Run, units: dict[str, Unit], job: Job, result: Result) -> None:
    for file, counts in result["counts"].items():
        if owners := _owners(job, file):
            run.reached.setdefault(file, []).extend(owners)
            for verdict, count in counts.items():
                units[owners[0]].checks[verdict] += count
    for assumption in result["assumptions"]:
        # What is assumed anywhere in a program bears on all of it, so none is left out.
        owners = _owners(job, assumption["file"]) or job.units
        units[owners[0]].assumptions.append(assumption)
    run.assumed += _findings(job, result["assumed"], assumed=True)
    run.checks += [check for check in result["checks"] if _owners(job, check["file"])]
    run.ranges += [values for values in result["ranges"] if _owners(job, values["file"])]


def _findings(job: Job, alarms: list[Alarm], assumed: bool) -> list[Finding]:
    return [
        Finding(**alarm, units=list(owners), assumed=assumed)
        for alarm in alarms
        if (owners := _owners(job, alarm["file"]))
    ]


def _seen_with_others(alarm: Finding, job: Job, analyzed: list[tuple[Job, Result]]) -> Finding:
    """An alarm is not definite if its operation passes in another unit or configuration."""
    if alarm.certainty != "definite":
        return alarm
    place = (alarm.file, alarm.line, alarm.column, alarm.kind)
    for other, result in analyzed:
        if alarm.line not in result["passing"].get(alarm.file, {}).get(alarm.kind, []):
            continue
        # Where it fails too, what passes is another operation on its line.
        if all((a["file"], a["line"], a["column"], a["kind"]) != place for a in result["alarms"]):
            where = "one configuration" if other.name == job.name else job.name
            message = f"in {where}, {alarm.message}"
            return replace(alarm, certainty="possible", definite_in_part=True, message=message)
    return alarm


def _distinct(records: Iterable[_Record], *fields: str) -> list[_Record]:
    """In source order, and only the first of those that agree in place and `fields`."""
    first: dict[tuple[Any, ...], _Record] = {}
    for record in records:
        first.setdefault(
            (record["file"], record["line"], *(str(record[f]) for f in fields)), record
        )
    return [first[key] for key in sorted(first)]


def _gravest(checks: list[CheckResult]) -> list[CheckResult]:
    gravest_first = sorted(checks, key=lambda check: _GRAVITY.index(check["verdict"]))
    return _distinct(gravest_first, "column", "extent", "kind")
