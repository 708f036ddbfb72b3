"""Takes the census of a run, from its results and from the files that it did not analyze."""

import fnmatch
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Final

from pytest_absint.census import Census, Name
from pytest_absint.collection.scope import Scope, is_tooling
from pytest_absint.files import read_text, relative_path
from pytest_absint.running.headers import is_vendors
from pytest_absint.running.jobs import Job, Outcome
from pytest_absint.running.outline import Outline
from pytest_absint.settings.model import Settings
from pytest_absint.settings.project import Project

_LISTS: Final = ("interrupts", "mask_interrupts", "unmask_interrupts", "inputs")
_SINGLES: Final = ("entry", "clock_function")


class Survey:
    def __init__(
        self,
        project: Project,
        scope: Scope,
        all_jobs: list[Job],
        finished: list[tuple[Job, Outcome]],
    ) -> None:
        self._project = project
        self._scope = scope
        self._outline: Outline = scope.outline
        self._all_jobs = all_jobs
        self._results = [(job, each.result) for job, each in finished if each.result is not None]
        # What other shards analyze counts as seen: `absint merge` adds it.
        seen = {source["path"] for job in all_jobs for source in job.request["sources"]}
        seen -= {unit for job, outcome in finished if outcome.result is None for unit in job.units}
        seen -= scope.lone_headers.intersection(scope.skipped)
        others = {
            *self._outline.files.units,
            *scope.skipped,
            *(u for job in all_jobs for u in job.units),
        }
        self._unseen = dict.fromkeys(sorted(others - seen))

    def census(self) -> Census:
        census = Census(names=sorted(self._names()))
        census.skipped = {f: why for f, why in self._scope.skipped.items() if f in self._unseen}
        for job, result in self._results:
            for file, reasons in result["functions"].items():
                if file in job.units:
                    census.add_functions(file, reasons)
                elif file not in job.bystanders and self._is_own(job, file):
                    decided = {
                        n: why for n, why in reasons.items() if not why or self._sure(file, n)
                    }
                    census.add_functions(file, decided)
        return census

    def _is_own(self, job: Job, file: str) -> bool:
        outside = file.startswith(("../", "/"))
        return not (outside or self._project.excludes_name(file) or is_vendors(job, file))

    def _sure(self, header: str, function: str) -> bool:
        """Whether no source outside this run calls it."""
        users = [unit for unit in self._unseen if self._outline.files.includes(unit, header)]
        if not self._scope.has_folder:
            return not users
        return not any(function in self._outline.words(unit) for unit in users)

    def _names(self) -> Iterator[Name]:
        in_use = [self._project.settings, *map(self._settings_of, self._all_jobs)]
        for settings in dict.fromkeys(in_use):
            if settings.file is None:
                continue
            file = relative_path(settings.file, self._project.root)
            lines = read_text(settings.file).split("\n")
            for setting, value in _values(settings):
                met = self._is_met(settings, setting, value)
                yield Name(file, _line_of(setting, value, lines), setting, value, met)

    def _settings_of(self, job: Job) -> Settings:
        source = Path(os.path.abspath(self._project.root / job.units[0]))
        if job.program is None:
            return self._project.settings_for(source)
        programs = self._project.programs_with([source])
        found = (settings for settings, program in programs if program.name == job.program)
        return next(found, self._project.settings)

    def _is_met(self, settings: Settings, setting: str, value: str) -> bool:
        if setting == "exclude":
            return _excludes_something(replace(settings, exclude=[value]))
        for job, result in self._results:
            met = value in result["settings_met"].get(setting, [])
            if setting == "entry":  # a program may have another
                met = any(value in functions for functions in result["functions"].values())
            if met and self._settings_of(job) is settings:
                return True
        files = self._outline.files
        unseen = [
            u
            for u in self._unseen
            if self._project.root.joinpath(u).is_relative_to(settings.folder)
        ]
        headers = [
            h for h in self._outline.headers if any(files.includes(unit, h) for unit in unseen)
        ]
        # A header's prototype outlives the handler that was renamed.
        if setting in ("interrupts", "entry"):
            headers = [h for h in headers if fnmatch.filter(self._outline.functions(h), value)]
        return any(_may_name(setting, value, self._outline.words(f)) for f in [*unseen, *headers])


def _values(settings: Settings) -> Iterator[tuple[str, str]]:
    for setting in _LISTS:
        yield from ((setting, value) for value in settings.analysis.get(setting, ()))
    yield from (("tasks", task["function"]) for task in settings.analysis.get("tasks", ()))
    for setting in _SINGLES:
        if value := settings.analysis.get(setting):
            yield setting, value
    yield from (("exclude", pattern) for pattern in settings.exclude)


def _line_of(setting: str, value: str, lines: list[str]) -> int:
    code = [(n, line) for n, line in enumerate(lines, 1) if not line.lstrip().startswith("#")]
    start = next((number for number, line in code if setting in line), 1)
    return next((number for number, line in code if number >= start and value in line), start)


def _may_name(setting: str, value: str, words: frozenset[str]) -> bool:
    if setting == "inputs":
        parts = value.replace("->", ".").replace("[", ".").replace("(", ".").split(".")
        return all(part in words for part in parts[:2] if part.isidentifier())
    # Macros make names too, as AVR's `ISR` does.
    made = "##" in words or (
        value.startswith("__vector") and not words.isdisjoint(("ISR", "SIGNAL"))
    )
    return made or any(fnmatch.fnmatchcase(word, value) for word in words)


def _excludes_something(settings: Settings) -> bool:
    pattern = settings.exclude[0]
    fixed = Path(*[part for part in Path(pattern).parts if part == ".."])
    for folder, folders, names in os.walk(os.path.abspath(settings.folder / fixed)):
        if any(settings.has_pattern_for(Path(folder, name)) for name in [*folders, *names]):
            return True
        if is_tooling(Path(folder)) and Path(folder) != settings.folder:
            folders.clear()
    return False
