"""The gate: decides which alarms are new, and keeps the baseline of accepted ones."""

from dataclasses import replace
from pathlib import Path

from pytest_absint import facts
from pytest_absint.files import relative_path
from pytest_absint.findings import Finding, Run, StaleEntry
from pytest_absint.gate.baselines import Baselines, together
from pytest_absint.gate.coverage import Coverage
from pytest_absint.gate.entries import Entry, identify
from pytest_absint.gate.matching import Matching, match
from pytest_absint.gate.project import Project
from pytest_absint.gate.suppressions import apply_suppressions
from pytest_absint.gate.worsening import compare


def judge(run: Run, baseline: Path) -> None:
    """Gives each finding its fingerprint and status, and lists what no longer has an effect."""
    entries = together(Baselines(run, baseline).read())
    project = Project(run.root, run.excluded)
    coverage = Coverage(run, project, run.analyzed())
    identities = identify(run.alarms, project)
    for finding, identity in zip(
        [*run.alarms, *run.assumed], identities + identify(run.assumed, project), strict=True
    ):
        finding.fingerprint, finding.status, finding.reason = identity.fingerprint, "new", ""
        finding.worse, finding.slice_edited = [], False
    apply_suppressions(run, project, coverage)
    matching = match(entries, _unsuppressed(run, identities), project, coverage)
    for alarm in run.alarms:
        if entry := matching.entries.get(alarm.fingerprint):
            _hold_to(entry, alarm, project, coverage)
    run.stale = [
        StaleEntry(e.file, e.function, e.kind, e.expression, e.fingerprint, e.reason)
        for e in _stale(run, matching, coverage)
    ]


def _hold_to(entry: Entry, alarm: Finding, project: Project, coverage: Coverage) -> None:
    alarm.worse, case = compare(entry, alarm, project)
    if case is not None:
        alarm.show(case)
    if not alarm.worse:
        alarm.status, alarm.reason = "baselined", entry.reason
        differs = bool(entry.slice and alarm.slice_digest) and entry.slice != alarm.slice_digest
        # A header's alarm has another slice in each unit.
        alarm.slice_edited = differs and coverage.is_complete(alarm.file)


def rewrite_baseline(run: Run, baseline: Path, selected: set[str], accept: bool) -> str:
    """Drops the entries whose alarms are known to be gone and, to `accept`, adds the new alarms.

    Only the `selected` units and alarms count. Returns a summary.
    """
    project = Project(run.root, run.excluded)
    identities = identify(run.alarms, project)
    seen = Coverage(run, project, run.analyzed())
    chosen = Coverage(run, project, run.analyzed() & selected)
    narrowed = any(unit.path not in run.analyzed() & selected for unit in run.units)
    baselines = Baselines(run, baseline)
    with baselines.locked():
        # Read again: another run may have written since this one was judged.
        before = baselines.read()
        matching = match(together(before), _unsuppressed(run, identities), project, seen)
        stale = _stale(run, matching, chosen)
        dropped = {e.fingerprint for e in stale if project.has(e.file) or not narrowed}
        fresh: dict[Path, list[Entry]] = {path: [] for path in before}
        successors: dict[str, Entry] = {}
        added = dict.fromkeys(before, 0)
        holders = _holders(before)
        for alarm, entry in zip(run.alarms, identities, strict=True):
            acceptable = alarm.status != "suppressed" and seen.failed.isdisjoint(alarm.units)
            if accept and acceptable and entry.fingerprint in selected:
                paths = baselines.of(alarm.units)
                if old := matching.entries.get(entry.fingerprint):
                    entry = successors[old.fingerprint] = _refreshed(old, entry, seen)
                    # A project outside this run may still need its entry for a shared header.
                    paths |= set() if seen.is_complete(entry.file) else holders[old.fingerprint]
                for path in paths:
                    fresh[path].append(entry)
                    added[path] += not old or bool(compare(old, alarm, project)[0])
        summaries = []
        for path, entries in before.items():
            kept = [e for e in entries if e.fingerprint not in dropped]
            after = fresh[path] + [e for e in kept if e.fingerprint not in successors]
            removed = len(entries) - len(kept)
            # A root whose C files all lie in other projects needs no baseline of its own.
            in_use = bool(entries or after) or len(before) == 1 or path != baselines.main
            if in_use and (accept or removed):
                baselines.write(path, after)
            if in_use:
                counts = f"{added[path]} added, {removed} removed, {len(after)} in all"
                summaries.append(f"{relative_path(path, run.root)}: {counts}")
    if failed := sorted(run.unfinished()):
        more = f" and {len(failed) - 1} more" if failed[1:] else ""
        summaries.append(f"a failed analysis cannot be baselined ({failed[0]}{more})")
    return "; ".join(summaries)


def _holders(baselines: dict[Path, list[Entry]]) -> dict[str, set[Path]]:
    holders: dict[str, set[Path]] = {}
    for path, entries in baselines.items():
        for entry in entries:
            holders.setdefault(entry.fingerprint, set()).add(path)
    return holders


def _unsuppressed(run: Run, identities: list[Entry]) -> list[Entry]:
    pairs = zip(run.alarms, identities, strict=True)
    return [identity for alarm, identity in pairs if alarm.status != "suppressed"]


def _stale(run: Run, matching: Matching, coverage: Coverage) -> list[Entry]:
    return [
        entry
        for entry, home in matching.unmatched
        if (run.strict or entry.certainty != "assumed") and coverage.is_complete(home)
    ]


def _refreshed(old: Entry, alarm: Entry, coverage: Coverage) -> Entry:
    if coverage.is_complete(alarm.file):
        return replace(alarm, reason=old.reason)
    # In a header, the unit in which the alarm is worst may be outside this run.
    return replace(
        alarm,
        certainty="definite" if old.certainty == "definite" else alarm.certainty,
        facts=None if old.facts is None else facts.join(old.facts, alarm.facts or {}),
        slice=old.slice,
        confirmed=old.confirmed or alarm.confirmed,
        reason=old.reason,
    )
