"""An alarm's identity, which holds nothing that an edit elsewhere in the file would change."""

from __future__ import annotations

import hashlib
import json
import posixpath
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count
from typing import TYPE_CHECKING, Final, Literal, NamedTuple

from pytest_absint.findings import Finding
from pytest_absint.gate.project import Project
from pytest_absint.gate.source import Place, Tokens, tokens_of
from pytest_absint.reports.sources import is_system

if TYPE_CHECKING:
    from analyzer.results import Facts

Certainty = Literal["possible", "definite", "assumed"]

# Stands for the folder of a system header, which differs between machines.
SYSTEM_FOLDER: Final = "<system>"


class Operation(NamedTuple):
    """What an alarm is about. It stays the same when its function moves to another file."""

    function: str
    kind: str
    expression: Tokens
    statement: Tokens
    assumed: bool


@dataclass(frozen=True)
class Entry:
    """An alarm as the baseline holds it."""

    file: str
    function: str
    kind: str
    certainty: Certainty
    expression: str
    statement: str
    occurrence: int = 1  # which of the function's identical operations it is
    reason: str = ""
    # Without facts, as in version 1 of the file, it accepts whatever values reach the operation.
    facts: Facts | None = field(default=None, compare=False)
    slice: str = ""  # a digest
    confirmed: bool = False  # it was accepted though it had a witness

    @cached_property
    def operation(self) -> Operation:
        texts = tokens_of(self.expression), tokens_of(self.statement)
        return Operation(self.function, self.kind, *texts, self.certainty == "assumed")

    @cached_property
    def fingerprint(self) -> str:
        identity = json.dumps([self.file, self.operation, self.occurrence])
        return hashlib.sha256(identity.encode()).hexdigest()[:16]

    def accepts(self, certainty: Certainty) -> bool:
        """Accepting that something may fail is not accepting that it always does."""
        return certainty != "definite" or self.certainty == "definite"

    def places_in(self, project: Project, path: str) -> list[Place]:
        operation = self.operation
        return project.source(path).places(self.function, operation.statement, operation.expression)


def identify(findings: Iterable[Finding], project: Project) -> list[Entry]:
    """An entry with its own fingerprint for each of `findings`, which are in source order.

    Identical operations are numbered in the source text, not among the alarms: fixing one of them,
    or leaving out the unit that reaches it, does not renumber the others.
    """
    entries = []
    taken: set[tuple[str, Operation, int]] = set()
    beyond: dict[tuple[str, Operation], Iterator[int]] = {}
    for finding in findings:
        first = _entry(finding)
        key = first.file, first.operation
        places = first.places_in(project, finding.file)
        # What a macro repeats has no text of its own, and is numbered after all that has.
        numbers = chain(_positions(finding, places), beyond.setdefault(key, count(len(places) + 1)))
        occurrence = next(number for number in numbers if (*key, number) not in taken)
        taken.add((*key, occurrence))
        entries.append(first if occurrence == 1 else replace(first, occurrence=occurrence))
    return entries


def _entry(finding: Finding) -> Entry:
    file = finding.file
    if is_system(file):
        file = f"{SYSTEM_FOLDER}/{posixpath.basename(file)}"
    certainty: Certainty = "assumed" if finding.assumed else finding.gravest_certainty
    identity = file, finding.function, finding.kind
    texts = finding.expression, finding.statement
    entry = Entry(*identity, certainty, *texts, facts=finding.facts, slice=finding.slice_digest)
    return replace(entry, confirmed=True) if finding.witness else entry


def _positions(finding: Finding, places: list[Place]) -> Iterable[int]:
    """Within a macro's arguments, the finding's extent may be that of the whole macro."""
    start, end = Place(*finding.extent[:2]), Place(*finding.extent[2:])
    first = bisect_left(places, start)
    if inside := range(first + 1, bisect_left(places, end) + 1):
        return inside
    # Columns may be a little off under -finput-charset, so the nearest place will do.
    distances = [
        (abs(places[index].column - start.column), index + 1)
        for index in (first - 1, first)
        if 0 <= index < len(places) and places[index].line == start.line
    ]
    return [min(distances)[1]] if distances else []
