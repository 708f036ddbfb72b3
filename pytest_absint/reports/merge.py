"""Joins the runs of all shards into the run that one machine would have made."""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from pytest_absint.census import Census
from pytest_absint.errors import InputError
from pytest_absint.findings import Finding, Run, deduplicate

_Record = TypeVar("_Record")


def merge(reports: list[tuple[Path, Run]]) -> Run:
    """Raises `InputError` unless the reports are all the shards of one run, each once."""
    _check_complete(reports)
    runs = [run for _, run in reports]
    return Run(
        root=runs[0].root,
        units=sorted((unit for run in runs for unit in run.units), key=lambda unit: unit.path),
        alarms=_findings([alarm for run in runs for alarm in run.alarms]),
        assumed=_findings([finding for run in runs for finding in run.assumed]),
        checks=_distinct((check for run in runs for check in run.checks), _place_and_all),
        ranges=_distinct((values for run in runs for values in run.ranges), _place_and_all),
        stale=_distinct(
            (entry for run in runs for entry in run.stale),
            lambda entry: (entry.file, entry.function, entry.fingerprint),
        ),
        suppression_problems=_distinct(
            (problem for run in runs for problem in run.suppression_problems),
            lambda problem: (problem.file, problem.line, problem.message),
        ),
        strict=runs[0].strict,
        census=Census.joined(run.census for run in runs),
        all_units=runs[0].all_units,
    )


def _check_complete(reports: list[tuple[Path, Run]]) -> None:
    first_path, first = reports[0]
    count = (first.shard or (1, 1))[1]
    paths: dict[int, Path] = {}
    for path, run in reports:
        index, of = run.shard or (1, 1)
        if not 1 <= index <= of:
            raise InputError(f"the report is damaged: there is no shard {index}/{of}", path)
        if of != count:
            raise InputError(f"is one of {of} shards, but {first_path} is one of {count}", path)
        if index in paths:
            raise InputError(f"is shard {index}/{of}, and so is {paths[index]}", path)
        if (run.all_units, run.strict) != (first.all_units, first.strict):
            raise InputError(f"comes from other files or options than {first_path}", path)
        if name := _other_setting(run, first):
            raise InputError(
                f"was made with other settings than {first_path}: `{name}` differs", path
            )
        paths[index] = path
    if absent := count - len(paths):
        index = next(index for index in range(1, count + 1) if index not in paths)
        others = f" (and {absent - 1} more)" if absent > 1 else ""
        raise InputError(f"the report of shard {index}/{count} is missing{others}")
    found = Counter(unit.path for _, run in reports for unit in run.units)
    # A header that does not compile alone was planned as a unit, and is named instead.
    skipped = {file for _, run in reports for file in run.census.skipped}
    expected = Counter(unit for unit in first.all_units if unit not in skipped)
    if odd := (found - expected) + (expected - found):
        raise InputError(f"{min(odd)} is not in exactly one shard: did all run on the same commit?")


def _other_setting(run: Run, first: Run) -> str | None:
    """Not every report records its settings."""
    names = sorted({*run.settings, *first.settings}) if run.settings and first.settings else []
    return next(
        (name for name in names if run.settings.get(name) != first.settings.get(name)), None
    )


def _findings(sightings: list[Finding]) -> list[Finding]:
    """An alarm in a header is new if any shard found it so, and that shard explains it."""
    new = {each.operation(): each for each in sightings[::-1] if each.status == "new"}
    findings = deduplicate(sightings)
    for finding in findings:
        if finding.status != "new" and (sighting := new.get(finding.operation())):
            finding.status, finding.reason, finding.slice_edited = "new", "", False
            finding.worse = sighting.worse
            finding.show(sighting.as_case())
    return findings


def _place_and_all(record: Any) -> tuple[str, int, str]:
    return record["file"], record["line"], json.dumps(record)


def _distinct(records: Iterable[_Record], key: Callable[[_Record], Any]) -> list[_Record]:
    by_key = {key(record): record for record in records}
    return [by_key[each] for each in sorted(by_key)]
