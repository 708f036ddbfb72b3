"""The sentences and groupings that all formats share."""

from __future__ import annotations

import re
from collections import Counter
from typing import TYPE_CHECKING

from pytest_absint.census import Omission
from pytest_absint.findings import Finding, Run, StaleEntry, Unit
from pytest_absint.reports.text import counted, shortened

if TYPE_CHECKING:
    from analyzer.results import Frame

CHECK_LABELS = {
    "proven": "proven",
    "alarm": "alarmed",
    "assumed": "assumed",
    "unreachable": "unreachable",
}
ACCEPTED_CONFIRMED_TITLE = "Accepted alarms that are confirmed"
_MOST_INPUTS = 24
_LONGEST_INPUTS = 200


def title(alarm: Finding) -> str:
    if alarm.witness:
        return f"confirmed {alarm.kind}"
    return f"unproven {alarm.kind}" if alarm.assumed else f"{alarm.certainty} {alarm.kind}"


def meaning(alarm: Finding) -> str:
    """What the first word of the title says, for a reader who meets it for the first time."""
    if alarm.assumed:
        return "This is safe only under an assumption, and `--absint-strict` accepts none."
    if alarm.certainty == "definite":
        return "Every execution that gets here fails."
    if alarm.witness:
        return "An execution was found that fails here."
    return "The analysis could not rule this out: some execution may fail here."


def urgency(alarm: Finding) -> tuple[bool, bool]:
    """Sorts the confirmed alarms first, and then the definite ones."""
    return alarm.witness is None, alarm.certainty != "definite"


def is_certain(alarm: Finding) -> bool:
    return not all(urgency(alarm))


def inputs(alarm: Finding, most: int = _MOST_INPUTS) -> str:
    """Those of its witness, on one line."""
    notes = [step["note"] for step in alarm.witness["steps"]] if alarm.witness else []
    if len(notes) > most + 1:
        notes[most // 2 : -(most // 2)] = [f"... {len(notes) - most // 2 * 2} more ..."]
    return "; ".join(notes)


def failing_with(alarm: Finding) -> list[str]:
    return [f"It fails with: {inputs(alarm)}"] if alarm.witness else []


def confirmed(run: Run, accepted: bool) -> list[Finding]:
    return [a for a in run.alarms if a.witness and (a.status != "new") == accepted]


def confirmed_text(alarm: Finding) -> str:
    return f"{alarm.kind}, with {shortened(inputs(alarm, 6), _LONGEST_INPUTS)}"


def next_steps(alarm: Finding) -> list[str]:
    return [
        *alarm.advice,
        f"To accept it, put `// absint: ignore[{alarm.kind}] REASON` on line {alarm.line}, "
        "or add it to the baseline with `--absint-update-baseline`.",
    ]


def calls(alarm: Finding) -> list[tuple[Frame, str]]:
    """Each call site on the way to the alarm, and who calls whom there."""
    callees = [*(frame["function"] for frame in alarm.call_stack[1:]), alarm.function]
    pairs = zip(alarm.call_stack, callees, strict=False)
    return [(frame, f"{frame['function']} calls {callee}") for frame, callee in pairs]


def failure_title(unit: Unit) -> str:
    return "analysis timed out" if unit.status == "timeout" else "analysis failed"


def failure_site(unit: Unit) -> tuple[str, int, int, str]:
    """File, line, column and cause."""
    error = unit.error
    if error is None:
        return unit.path, 0, 0, "no cause was recorded"
    return error["file"] or unit.path, error["line"], error["column"], error["message"]


def failed_units(run: Run) -> list[Unit]:
    return [unit for unit in run.units if unit.status != "analyzed"]


def new_alarms(run: Run) -> list[Finding]:
    """The most urgent first, each group in source order."""
    alarms = (alarm for alarm in run.alarms if alarm.status == "new")
    return sorted(alarms, key=urgency)


def outcome(run: Run) -> tuple[bool, str]:
    """Whether the run passes, and a headline."""
    faults = []
    if failed := failed_units(run):
        faults.append(f"{counted(len(failed), 'file')} could not be analyzed")
    if alarms := new_alarms(run):
        counts = {
            "confirmed": len(confirmed(run, False)),
            "definite": sum(alarm.certainty == "definite" for alarm in alarms),
        }
        some = ", ".join(f"{number:,} {word}" for word, number in counts.items() if number)
        faults.append(counted(len(alarms), "new alarm") + f" ({some})" * bool(some))
    if malformed := sum(each.problem == "malformed" for each in run.suppression_problems):
        faults.append(counted(malformed, "malformed suppression"))
    if run.strict and (gaps := run.gaps()):
        faults.append(
            counted(len(gaps), "file or function", "files or functions") + " not analyzed"
        )
    if run.strict and (idle := run.idle_settings()):
        faults.append(counted(len(idle), "setting matches", "settings match") + " nothing")
    if faults:
        return False, ", ".join(faults)
    if not run.units:
        # A shard may be empty. Otherwise there were files, and all were left out.
        return bool(run.all_units and run.shard) or not run.census.skipped, "no C file was analyzed"
    return True, f"no {'new ' * bool(run.alarms)}alarms in {counted(len(run.units), 'file')}"


def coverage(run: Run) -> str:
    """Empty for a report that does not tell."""
    analyzed = sum(not why for file in run.census.functions.values() for why in file.values())
    total = analyzed + sum(gap.function is not None for gap in run.gaps())
    files = len(run.census.skipped) + len(failed_units(run))
    parts = [f"{analyzed:,} of {counted(total, 'function')} analyzed"] * (total > 0)
    return ", ".join(parts + [f"{counted(files, 'file')} not analyzed"] * (files > 0))


def omissions(run: Run) -> list[Omission]:
    """Those that fail the run."""
    if not run.strict:
        return []
    found = [
        Omission("not-analyzed", gap.file, 0, gap.function, f"not analyzed: {gap.text}")
        for gap in run.gaps()
    ]
    for name in run.idle_settings():
        label = f"unmatched[{name.setting}={name.value}]"
        found.append(Omission(label, name.file, name.line, None, name.text))
    return found


def check_counts(run: Run) -> str:
    return ", ".join(f"{n:,} {CHECK_LABELS[verdict]}" for verdict, n in run.totals().items())


def accepted_counts(run: Run) -> str:
    statuses = Counter(alarm.status for alarm in run.alarms if alarm.status != "new")
    return ", ".join(f"{number:,} {status}" for status, number in sorted(statuses.items()))


def origins(run: Run) -> list[str]:
    """A sentence for each origin of new alarms, the one that causes most first."""
    counts = Counter(alarm.origin["summary"] for alarm in new_alarms(run) if alarm.origin)
    return [
        f"{counted(number, 'alarm comes', 'alarms come')} from {summary}"
        for summary, number in counts.most_common()
    ]


def is_contract(assumption: str) -> bool:
    """Whether it states a contract or an invariant, with its source."""
    return bool(re.match(r"`[^`]+` (is|has) `[^`]+` \((from|a guess) ", assumption))


def assumptions(run: Run) -> dict[str, list[tuple[str, int]]]:
    """Each assumption with the files and lines that rest on it, in source order."""
    uses = {
        (assumption["file"], assumption["line"], assumption["message"])
        for unit in run.units
        for assumption in unit.assumptions
    }
    places: dict[str, list[tuple[str, int]]] = {}
    for file, line, message in sorted(uses):
        places.setdefault(message, []).append((file, line))
    return places


EDITED_TITLE = "Accepted alarms to look at again, since their slices were edited"


def edited_alarms(run: Run) -> list[Finding]:
    return [alarm for alarm in run.alarms if alarm.slice_edited]


def edited_text(alarm: Finding) -> str:
    reason = f", accepted because: {alarm.reason}" if alarm.reason else ""
    return f"{alarm.kind} at `{alarm.expression}`{reason}"


def stale_text(entry: StaleEntry) -> str:
    function = f" in {entry.function}" if entry.function else ""
    return f"{entry.kind} at `{entry.expression}`{function}"
