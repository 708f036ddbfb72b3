"""What the items of a run are, before any of them is a pytest node."""

import functools
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Final

from pytest_absint.findings import Finding, Run, StaleEntry, SuppressionProblem, Unit
from pytest_absint.reports import digest, terminal

_SHORT_FINGERPRINT: Final = 6


@dataclass(frozen=True)
class Style:
    width: int
    color: bool
    verbose: bool


@dataclass(frozen=True)
class Verdict:
    """The name and the outcome of one item."""

    name: str
    file: str
    line: int = 0
    function: str | None = None  # the level between the file and the item
    key: str | None = None  # tells the gate that this item ran
    problem: str | None = None  # in one line; None if the item passes
    explain: Callable[[], str] | None = None  # in full; it takes time, and few are ever shown
    excuse: str | None = None  # makes it an expected failure

    @property
    def full_name(self) -> str:
        return self.name if self.function is None else f"{self.function}::{self.name}"


def verdicts_by_unit(run: Run, style: Style, accept_all: bool) -> dict[str, list[Verdict]]:
    verdicts = {unit.path: [_of_unit(run, unit, style)] for unit in run.units}
    short_forms = Counter(alarm.fingerprint[:_SHORT_FINGERPRINT] for alarm in run.alarms)
    unfinished = run.unfinished()
    for alarm in run.alarms:
        accepted = accept_all and unfinished.isdisjoint(alarm.units)
        short = alarm.fingerprint[:_SHORT_FINGERPRINT]
        label = short if short_forms[short] == 1 else alarm.fingerprint
        verdicts[alarm.units[0]].append(_of_alarm(run, alarm, label, style, accepted))
    for problem in run.suppression_problems:
        if problem.problem == "malformed":
            owners = [problem.file, *run.reached.get(problem.file, []), *verdicts]
            siblings = verdicts[next(owner for owner in owners if owner in verdicts)]
            number = 1 + sum(sibling.name.startswith("suppression[") for sibling in siblings)
            siblings.append(_of_suppression(run, problem, number, style))
    return verdicts


def names_of_confirmed(run: Run) -> tuple[str, ...]:
    """How the ids of their items may end."""
    return tuple(
        f"{alarm.kind}[{label}]"
        for alarm in digest.confirmed(run, accepted=False)
        for label in (alarm.fingerprint, alarm.fingerprint[:_SHORT_FINGERPRINT])
    )


def _of_unit(run: Run, unit: Unit, style: Style) -> Verdict:
    if unit.error is None:
        return Verdict("analysis", unit.path, key=unit.path)
    return Verdict(
        "analysis",
        unit.error["file"],
        unit.error["line"],
        key=unit.path,
        problem=unit.error_text(),
        explain=functools.partial(
            terminal.render_failure, run, unit, width=style.width, color=style.color
        ),
    )


def _of_alarm(run: Run, alarm: Finding, label: str, style: Style, accept_all: bool) -> Verdict:
    if alarm.status != "new":
        excuse = f"{alarm.status}: {alarm.reason}" if alarm.reason else alarm.status
    else:
        excuse = "added to the baseline" if accept_all else ""
    return Verdict(
        f"{alarm.kind}[{label}]",
        alarm.file,
        alarm.line,
        function=alarm.function or "(file scope)",
        key=alarm.fingerprint,
        problem=alarm.full_message,
        explain=functools.partial(
            terminal.render_alarm,
            run,
            alarm,
            width=style.width,
            color=style.color,
            verbose=style.verbose,
        ),
        excuse=excuse or None,
    )


def _of_suppression(run: Run, problem: SuppressionProblem, number: int, style: Style) -> Verdict:
    return Verdict(
        f"suppression[{number}]",
        problem.file,
        problem.line,
        problem=problem.message,
        explain=functools.partial(
            terminal.render_suppression, run, problem, width=style.width, color=style.color
        ),
    )


def of_omissions(run: Run) -> dict[str, list[Verdict]]:
    """By file. Only `--absint-strict` makes items of them."""
    verdicts: dict[str, list[Verdict]] = {}
    for each in digest.omissions(run):
        verdict = Verdict(each.name, each.file, each.line, each.function, problem=each.message)
        verdicts.setdefault(each.file, []).append(verdict)
    return verdicts


def of_stale_entry(entry: StaleEntry, baseline: str) -> Verdict:
    message = (
        f"the accepted {entry.kind} at `{entry.expression}` in {entry.function} ({entry.file})"
        " is gone; drop it with --absint-prune-baseline"
    )
    return Verdict(f"stale[{entry.fingerprint}]", baseline, problem=message)
