"""An entry accepts one risk. This tells whether today's alarm goes beyond it, and through what."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from pytest_absint.facts import worse_values
from pytest_absint.findings import Finding
from pytest_absint.gate.entries import Entry
from pytest_absint.gate.project import Project

if TYPE_CHECKING:
    from analyzer.results import Case


def compare(entry: Entry, alarm: Finding, project: Project) -> tuple[list[str], Case | None]:
    """What has got worse, and the calling context to show for it if that is not the alarm's own."""
    phrases: list[str] = []
    blamed: list[Case] = []
    callers = _new_callers(entry, alarm, project)
    if callers:
        names = " or ".join(f"`{name}`" for name in callers)
        phrases.append(f"it always fails for a call in {names}")
        # Of several calls in one function, the accepted one is more often the earlier.
        blamed += [c for c in alarm.cases[::-1] if callers[0] in c["facts"].get("always_from", [])]
    if not entry.accepts("assumed" if alarm.assumed else alarm.gravest_certainty):
        where = "" if alarm.certainty == "definite" else " in some unit or configuration"
        phrases = phrases or [f"it always fails{where}"]
        blamed += [case for case in alarm.cases if where and case["certainty"] == "definite"]
    if entry.facts is not None:
        phrases += worse_values(entry.facts, alarm.facts)
        blamed += [case for case in alarm.cases if worse_values(entry.facts, case["facts"])]
        if alarm.witness and not entry.confirmed:
            phrases.append("an input is known that makes it fail")
    return phrases, blamed[0] if phrases and blamed else None


def _new_callers(entry: Entry, alarm: Finding, project: Project) -> list[str]:
    if entry.facts is None or entry.certainty == alarm.certainty == "definite":
        return []
    accepted = Counter(entry.facts.get("always_from", []))
    found = Counter(alarm.facts.get("always_from", []))
    new, missing = found - accepted, accepted - found
    if new.total() > missing.total():
        return sorted(new)
    if not new:
        return []
    # An accepted call may have moved into a helper, or its function may have another name.
    stacks = [case["call_stack"] for case in alarm.cases if "always_from" in case["facts"]]
    on_the_way = {frame["function"] for stack in stacks or [alarm.call_stack] for frame in stack}
    moved = [
        name
        for name in missing.elements()
        if name in on_the_way or not project.files_defining(name)
    ]
    return sorted(new) if new.total() > len(moved) else []
