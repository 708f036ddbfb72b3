"""Gives each job the recorded contracts, and works out what is to be recorded of its result."""

import functools
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any, Final

from pytest_absint.files import relative_path
from pytest_absint.gate.contracts_file import (
    CONTRACTS_FILE,
    TABLES,
    Tables,
    changed,
    read_contracts,
)
from pytest_absint.running.jobs import Job, Outcome
from pytest_absint.running.outline import Outline
from pytest_absint.settings.document import Document
from pytest_absint.settings.model import Settings
from pytest_absint.settings.project import Project

_INFERRED: Final = ("convention", "body")
_MISFIT: Final = re.compile(r"the contract `([^`]+)` ")

Finished = list[tuple[Job, Outcome]]


class Contracts:
    """Each folder with settings has its own file."""

    def __init__(self, project: Project, outline: Outline) -> None:
        self._project = project
        self._outline = outline
        self._read = functools.cache(read_contracts)
        self.changes: dict[str, Tables] = {}  # by file, from the root

    def _settings(self, job: Job) -> Settings:
        return self._project.settings_for(self._project.root / job.units[0])

    def _file(self, job: Job) -> Path:
        return self._settings(job).folder / CONTRACTS_FILE

    def _name(self, path: Path) -> str:
        return relative_path(path, self._project.root)

    def supply(self, jobs: list[Job], afresh: bool) -> bool:
        """With the changes so far. Whether anything is recorded for any of them."""
        found = False
        for job in jobs:
            path = self._file(job)
            tables = changed(self._read(path), self.changes.get(self._name(path), {}))
            job.request |= {f"recorded_{table}": tables[table] for table in TABLES}
            job.request["rerecord"] = afresh and any(tables.values())
            found = found or any(tables.values())
        return found

    def name_shared_fields(self, jobs: list[Job]) -> None:
        """A field of a header's struct that another file writes can keep no guessed invariant."""
        outline = self._outline
        writers: dict[str, list[str]] = {}
        for unit in outline.files.units:
            for name in outline.written_fields(unit):
                writers.setdefault(name, []).append(unit)
        includes = functools.cache(outline.files.includes)
        for job in jobs:
            sources = {source["path"] for source in job.request["sources"]}
            named = {word for path in sources for word in outline.words(path) if word in writers}
            shared = {name for name in named if not sources.issuperset(writers[name])}
            headers = [
                h for h in outline.headers if shared and any(includes(s, h) for s in sources)
            ]
            job.request["written_elsewhere"] = sorted(
                name
                for name in shared
                if any(
                    name in outline.words(header) and includes(unit, header)
                    for header in headers
                    for unit in writers[name]
                    if unit not in sources
                )
            )

    def note_changes(self, finished: Finished) -> None:
        """From results that were inferred afresh. What other files answer for is kept."""
        by_file: dict[Path, list[Any]] = {}
        for job, outcome in finished:
            if outcome.result is not None:
                by_file.setdefault(self._file(job), []).append(outcome.result)
        analyzed = {unit for job, outcome in finished if outcome.result for unit in job.units}
        is_whole = analyzed >= set(self._outline.files.units)
        for path, results in by_file.items():
            old = self._read(path)
            changes: Tables = {
                table: {key: None for key in old[table] if not self._is_named(key, False)}
                for table in TABLES
            }
            _record_functions(results, old, changes)
            _record_structs(results, old, changes, is_whole)
            self.changes[self._name(path)] = changes

    def _is_named(self, key: str, wholly: bool) -> bool:
        """Whether some file has the name of its function or struct, or `wholly` all its names."""
        words = [word for word in re.findall(r"[\w$]+", key) if word not in ("struct", "union")]
        wanted = set(words if wholly else words[:1])
        files = [*self._outline.files.units, *self._outline.headers]
        return any(wanted <= self._outline.words(file) for file in files)

    def check_names(self, finished: Finished) -> list[str]:
        """Raises for a setting that names nothing. Returns notes on recorded entries that do."""
        met = {
            entry["key"].removeprefix("struct ")
            for _, outcome in finished
            for entry in (outcome.result["contracts"] if outcome.result else [])
        }
        notes = []
        for settings in {id(s): s for s in (self._settings(job) for job, _ in finished)}.values():
            path = settings.folder / CONTRACTS_FILE
            recorded = changed(self._read(path), self.changes.get(self._name(path), {}))
            for table in TABLES:
                for key in settings.analysis.get(table, {}):
                    is_met = key.removeprefix("struct ") in met or self._may_be_made(key)
                    if settings.file is not None and not is_met and not self._is_named(key, True):
                        message = f"`{key}` under [{table}] names nothing in the project's C files"
                        document = Document(settings.file)
                        raise document.error(_place_in(document, table, key), message)
            gone = [
                key
                for table in TABLES
                for key in recorded[table]
                if key.removeprefix("struct ") not in met and not self._may_be_made(key)
                if not self._is_named(key, False)
            ]
            if gone:
                more = f" and {len(gone) - 1} more" if gone[1:] else ""
                notes.append(
                    f"{self._name(path)}: nothing is called `{gone[0]}`{more}, so that is not"
                    " checked; after a rename, run with --absint-update-baseline"
                )
        return notes

    def _may_be_made(self, key: str) -> bool:
        """By a macro that pastes tokens, in a file that has the rest of the key."""
        rest = {"##", *re.findall(r"\w+", key.partition(".")[2])}
        files = [*self._outline.files.units, *self._outline.headers]
        owner = key.partition(".")[0].rpartition(" ")[2]
        return any(
            rest <= (words := self._outline.words(file))
            and any(len(word) > 2 and word != owner and word in owner for word in words)
            for file in files
        )

    def located(self, job: Job, outcome: Outcome) -> Outcome:
        """A contract that does not fit the code is an error of the line that states it."""
        misfit = _MISFIT.match(outcome.error["message"]) if outcome.error else None
        if misfit is None or outcome.error is None:
            return outcome
        key, settings, error = misfit[1], self._settings(job), outcome.error
        table = "contracts" if "." in key or "(" in key else "invariants"
        is_set = key in settings.analysis.get(table, {})
        path = settings.file if is_set and settings.file else self._file(job)
        if not path.exists():
            return outcome
        document = Document(path)
        message = f"{error['message']} (see {error['file']}:{error['line']})"
        message += "" if is_set else "; after a rename, run with --absint-update-baseline"
        line = document.line_of(_place_in(document, table, key))
        return replace(
            outcome, error={"file": self._name(path), "line": line, "column": 0, "message": message}
        )


def _place_in(document: Document, table: str, key: str) -> tuple[str, ...]:
    return (table, key) if key in document.table.get(table, {}) else (table, *key.split(".", 1))


def _owner(key: str) -> str:
    return key.partition(".")[0].removesuffix("()")


def _record_functions(results: list[Any], old: Tables, changes: Tables) -> None:
    places = {
        (name, file)
        for result in results
        for file, names in result["functions"].items()
        for name in names
    }
    definitions = Counter(name for name, _ in places)
    texts: dict[str, set[str]] = {}
    for result in results:
        for entry in result["contracts"]:
            if (
                entry["own"]
                and entry["source"] in _INFERRED
                and _owner(entry["key"]) in definitions
            ):
                texts.setdefault(entry["key"], set()).add(entry["text"])
    changes["contracts"] |= {key: None for key in old["contracts"] if _owner(key) in definitions}
    for key, found in texts.items():
        # One entry cannot serve two functions of one name, or configurations that disagree.
        if len(found) == 1 and definitions[_owner(key)] == 1:
            changes["contracts"][key] = min(found)


def _record_structs(results: list[Any], old: Tables, changes: Tables, is_whole: bool) -> None:
    """What the files that initialize a struct agree on; without any, all that are given it."""
    for name in sorted({name for result in results for name in result["structs"]}):
        users = [result for result in results if name in result["structs"]]
        homes = [result for result in users if result["structs"][name]]
        known = [(table, key) for table in TABLES for key in old[table] if _owner(key) == name]
        if known and not homes and not is_whole:
            continue
        for table, key in known:
            changes[table][key] = None
        found = [
            {
                (entry["table"], entry["key"], entry["text"])
                for entry in result["contracts"]
                if _owner(entry["key"]) == name and entry["source"] in _INFERRED
            }
            for result in homes or users
        ]
        for table, key, text in sorted(set.intersection(*found)):
            is_list = table == "invariants"
            changes[table][key] = [*(changes[table].get(key) or []), text] if is_list else text
