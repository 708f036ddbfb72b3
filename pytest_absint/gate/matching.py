"""Pairs the baseline's entries with today's alarms, each with at most one of the other."""

import posixpath
from collections import defaultdict
from dataclasses import dataclass, field

from pytest_absint.gate.coverage import Coverage
from pytest_absint.gate.entries import SYSTEM_FOLDER, Entry, Operation
from pytest_absint.gate.project import Project
from pytest_absint.gate.refactorings import Orphan, Refactorings


@dataclass
class Matching:
    # An alarm's fingerprint to the entry that is about it.
    entries: dict[str, Entry] = field(default_factory=dict)
    # Each entry without an alarm, and the file where that alarm would be today.
    unmatched: list[tuple[Entry, str]] = field(default_factory=list)


def match(
    baseline: list[Entry], alarms: list[Entry], project: Project, coverage: Coverage
) -> Matching:
    accepted: dict[Operation, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    raised: dict[Operation, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in baseline:
        accepted[entry.operation][entry.file].append(entry)
    for alarm in alarms:
        raised[alarm.operation][alarm.file].append(alarm)
    matching = Matching()
    for operation, entries in accepted.items():
        homes = _find_homes(entries, raised[operation], project, coverage)
        for file, home in homes.items():
            _pair(entries[file], raised[operation].get(home, []), home, project, matching)
    _follow_refactorings(alarms, project, coverage, matching)
    return matching


def _follow_refactorings(
    alarms: list[Entry], project: Project, coverage: Coverage, matching: Matching
) -> None:
    """First where each entry's function was, and then where one of that name has turned up."""
    for moved in (False, True):
        new = [alarm for alarm in alarms if alarm.fingerprint not in matching.entries]
        orphans = []
        for entry, home in matching.unmatched if new else ():
            file = _moved_to(entry, home, project) if moved else home
            if file and home not in coverage.failed and _has_left(entry, file, project):
                orphans.append(Orphan(entry, file))
        pairs = Refactorings(orphans, new, project).pairs()
        matching.entries |= pairs
        paired = set(pairs.values())
        matching.unmatched = [each for each in matching.unmatched if each[0] not in paired]


def _moved_to(entry: Entry, home: str, project: Project) -> str | None:
    if project.source(home).defines(entry.function):
        return None
    files = project.files_defining(entry.function)
    return files[0] if len(files) == 1 else None


def _has_left(entry: Entry, home: str, project: Project) -> bool:
    """While an entry's own statement is there, an alarm on a similar one is a second copy."""
    if not project.source(home).defines(entry.function):
        return not home.startswith(SYSTEM_FOLDER)
    return entry.occurrence > len(entry.places_in(project, home))


def _find_homes(
    entries: dict[str, list[Entry]],
    alarms: dict[str, list[Entry]],
    project: Project,
    coverage: Coverage,
) -> dict[str, str]:
    """For each file with entries for one operation, the file that holds its function today.

    This is read off the disk and not only off the run. Otherwise a copy would pass for the moved
    original whenever the two are analyzed apart, as shards do.
    """
    homes = {file: file for file in entries}
    sample = next(iter(entries.values()))[0]
    left = [
        file
        for file in sorted(entries)
        if file not in alarms
        and file not in coverage.failed  # with a brace missing, its functions only seem gone
        and (alarms or coverage.is_complete(file))  # or nothing hangs on it: spare the reading
        and not project.source(file).defines(sample.function)
    ]
    if not left:
        return homes
    named = {
        path
        for path in {*project.files, *alarms}
        if project.source(path).defines(sample.function)
        and (path in alarms or (sample.places_in(project, path) and not coverage.is_complete(path)))
    }
    candidates = {*named, *alarms} - set(entries)
    moves = sorted((_distance(file, path), file, path) for file in left for path in candidates)
    for _, file, path in moves:
        # Of a function that a macro defines, only the statement shows whether it has left.
        has_left = path in named or not sample.places_in(project, file)
        if has_left and homes[file] == file and path in candidates:
            homes[file] = path
            candidates.remove(path)
    return homes


def _distance(old: str, new: str) -> tuple[bool, bool]:
    """A file that is moved usually keeps its name, and one that is renamed its folder."""
    (old_folder, old_name), (new_folder, new_name) = posixpath.split(old), posixpath.split(new)
    return old_name != new_name, old_folder != new_folder


def _pair(
    entries: list[Entry], alarms: list[Entry], home: str, project: Project, matching: Matching
) -> None:
    """Pairs the entries and alarms of identical operations in one function."""
    free = {alarm.occurrence: alarm for alarm in alarms}
    unpaired = []
    for entry in sorted(entries, key=lambda entry: entry.occurrence):
        if alarm := free.pop(entry.occurrence, None):
            matching.entries[alarm.fingerprint] = entry
        else:
            unpaired.append(entry)
    waiting = sorted(free, reverse=True)
    earlier: list[int] = []
    for entry in unpaired:
        while waiting and waiting[-1] < entry.occurrence:
            earlier.append(waiting.pop())
        # Deleting one of the operations renumbers those after it. But while the entry's own
        # operation is still there and is safe, an alarm on another one replaces it, and is new.
        if earlier and entry.occurrence > len(entry.places_in(project, home)):
            matching.entries[free[earlier.pop()].fingerprint] = entry
        else:
            matching.unmatched.append((entry, home))
