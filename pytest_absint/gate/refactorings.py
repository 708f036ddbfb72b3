"""Pairs what exact matching has left: entries whose operation was renamed, or moved to a helper."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Final

from pytest_absint.gate.entries import Entry
from pytest_absint.gate.project import Project
from pytest_absint.gate.renames import has_outer_name, is_extracted, is_renamed, shape

# Alarms that look alike are tried in turn, and only so many, which keeps the work linear.
_MOST_TRIED: Final = 64


@dataclass(frozen=True)
class Orphan:
    """An entry whose statement is gone from its function."""

    entry: Entry
    file: str  # where that function is, or was


class Refactorings:
    def __init__(self, orphans: list[Orphan], alarms: list[Entry], project: Project) -> None:
        self._orphans = orphans
        self._alarms = alarms
        self._project = project
        self._pairs: dict[str, Entry] = {}
        self._new_names: dict[tuple[str, str], str] = {}  # of functions, by file and old name

    def pairs(self) -> dict[str, Entry]:
        """An alarm's fingerprint to its entry. The pairs with more in common are made first."""
        for likeness in (_same_story, _same_facts, _nothing):
            self._pair_renamed(likeness)
        self._pair_extracted()
        return self._pairs

    def _pair_renamed(self, likeness: Callable[[Entry], Hashable]) -> None:
        def key(entry: Entry, file: str | None, function: str | None) -> Hashable:
            operation = entry.operation
            texts = shape(operation.statement), shape(operation.expression)
            return file, function, operation.kind, operation.assumed, texts, likeness(entry)

        def places(alarm: Entry) -> list[Hashable]:
            known = [(alarm.file, alarm.function), (alarm.file, None), (None, None)]
            return [key(alarm, *place) for place in known]

        def wanted(orphan: Orphan) -> list[Hashable]:
            function = self._function_of(orphan)
            file = orphan.file if function or self._project.has(orphan.file) else None
            return [key(orphan.entry, file, function)]

        def fits(orphan: Orphan, alarm: Entry) -> bool:
            same = self._function_of(orphan) or self._may_be_its_function(orphan, alarm)
            return bool(same) and is_renamed(orphan.entry, alarm, self._project)

        self._pair(places, wanted, fits)

    def _may_be_its_function(self, orphan: Orphan, alarm: Entry) -> bool:
        """Any two functions divide one local by another, so the shape alone does not show it."""
        entry = orphan.entry
        if entry.function == alarm.function or _has_same_slice(entry, alarm):
            return True
        if entry.operation.statement == alarm.operation.statement:
            return True
        # A renamed field or global changes the digest, and is evidence in itself.
        return alarm.file == orphan.file and has_outer_name(alarm, self._project)

    def _pair_extracted(self) -> None:
        def wanted(orphan: Orphan) -> list[Hashable]:
            helpers = self._helpers(orphan.file, self._function_of(orphan))
            return [(name, orphan.entry.kind, orphan.entry.operation.assumed) for name in helpers]

        def fits(orphan: Orphan, alarm: Entry) -> bool:
            home = orphan.file, self._function_of(orphan) or ""
            return is_extracted(orphan.entry, home, alarm, self._project)

        self._pair(lambda a: [(a.function, a.kind, a.operation.assumed)], wanted, fits)

    def _pair(
        self,
        places: Callable[[Entry], list[Hashable]],
        wanted: Callable[[Orphan], list[Hashable]],
        fits: Callable[[Orphan, Entry], bool],
    ) -> None:
        index: dict[Hashable, deque[Entry]] = defaultdict(deque)
        for alarm in self._alarms if self._orphans else ():
            for place in places(alarm):
                index[place].append(alarm)
        left = []
        for orphan in self._orphans:
            found = (a for place in wanted(orphan) for a in self._free(index[place]))
            if match := next((alarm for alarm in found if fits(orphan, alarm)), None):
                self._pairs[match.fingerprint] = orphan.entry
                if self._function_of(orphan) is None and match.file == orphan.file:
                    self._new_names[orphan.file, orphan.entry.function] = match.function
            else:
                left.append(orphan)
        self._orphans = left

    def _free(self, alarms: deque[Entry]) -> Iterator[Entry]:
        while alarms and alarms[0].fingerprint in self._pairs:
            alarms.popleft()
        return islice((a for a in alarms if a.fingerprint not in self._pairs), _MOST_TRIED)

    def _function_of(self, orphan: Orphan) -> str | None:
        """Its name today; None if that is not known."""
        function = orphan.entry.function
        if not function or self._project.source(orphan.file).defines(function):
            return function
        return self._new_names.get((orphan.file, function))

    def _helpers(self, file: str, function: str | None) -> list[str]:
        names = self._project.names(file)
        found = dict.fromkeys([function] if function else [])
        waiting = list(found)
        for caller in waiting:
            if self._project.source(file).defines(caller):
                callees = sorted(names.callees(caller) - found.keys())
                found |= dict.fromkeys(callees)
                waiting += callees
        return waiting[1:]


def _has_same_slice(entry: Entry, alarm: Entry) -> bool:
    return bool(entry.slice) and entry.slice == alarm.slice


def _same_story(entry: Entry) -> Hashable:
    return entry.slice, _same_facts(entry)


def _same_facts(entry: Entry) -> Hashable:
    return entry.certainty, repr(entry.facts)


def _nothing(entry: Entry) -> Hashable:
    return None
