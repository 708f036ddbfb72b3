"""Decides which analyses a set of collected files needs."""

import functools
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pytest_absint.files import relative_path
from pytest_absint.options import Options
from pytest_absint.running.jobs import Job
from pytest_absint.running.packs import PackList
from pytest_absint.settings.model import Program, Settings
from pytest_absint.settings.project import Project
from pytest_absint.toolchain.combinations import combine
from pytest_absint.toolchain.configurations import Configuration, Toolchain

LINKED_PROGRAM = "--absint-link"


class Planner:
    def __init__(self, project: Project, options: Options, collected: list[Path]) -> None:
        self._project = project
        self._options = options
        self._collected = set(collected)
        self._toolchain = functools.cache(Toolchain)
        self._pack_list = functools.cache(PackList.load)

    def jobs(self) -> list[Job]:
        jobs: list[Job] = []
        alone = set(self._collected)
        for settings, program in self._programs():
            jobs += self._jobs(settings, program.sources, program)
            alone.difference_update(program.sources)
        for source in sorted(alone):
            jobs += self._jobs(self._project.settings_for(source), (source,), None)
        return jobs

    def _programs(self) -> list[tuple[Settings, Program]]:
        sources = sorted(self._collected)
        if self._options.link and sources:
            return [(self._project.settings, Program(LINKED_PROGRAM, tuple(sources)))]
        return self._project.programs_with(sources)

    def _jobs(
        self, settings: Settings, sources: tuple[Path, ...], program: Program | None
    ) -> Iterator[Job]:
        """A job for each combination of the sources' configurations."""
        names = {source: relative_path(source, self._project.root) for source in sources}
        units = sorted(names[source] for source in sources if source in self._collected)
        # An excluded source is never collected, so its alarms go to the units, as a header's do.
        bystanders = {
            names[source]
            for source in sources
            if source not in self._collected and not self._project.excludes(source)
        }
        toolchain = self._toolchain(settings, program and program.compile_commands)
        choices = {names[source]: toolchain.configurations(source) for source in sources}
        combinations = combine(choices)
        for chosen in combinations.chosen:
            job = Job(
                units=units,
                request=self._request(settings, chosen),
                size=sum(map(_size, sources)),
                program=program.name if program else None,
                bystanders=bystanders,
                caveats={name: way.caveat for name, way in chosen.items() if way.caveat},
            )
            if combinations.caveat and units:
                notes = (job.caveats.get(units[0]), combinations.caveat)
                job.caveats[units[0]] = "; ".join(filter(None, notes))
            job.request["program"] = program is not None
            if program and settings.exclude:
                root = self._project.root
                patterns = [relative_path(settings.folder / one, root) for one in settings.exclude]
                job.request["exclude"] = patterns
            job.request["entry_required"] = program is not None or self._options.entry is not None
            if program and program.entry:
                job.request["entry"] = program.entry
            # A list to be saved starts afresh, or packs could only ever drop out of it.
            if settings.packs and not self._options.save_packs:
                job.request["packs"] = self._pack_list(settings.packs).packs_of(job)
            yield job

    def _request(self, settings: Settings, sources: dict[str, Configuration]) -> dict[str, Any]:
        return {
            "root": str(self._project.root),
            "sources": [
                {
                    "path": name,
                    "cflags": way.cflags,
                    "compiler": way.compiler,
                    "directory": str(way.directory),
                }
                for name, way in sources.items()
            ],
            "target": next((way.target for way in sources.values() if way.target), None),
            **settings.analysis,
            "precision": self._with_loops_from_root(settings.precision, settings.folder),
            "details": self._options.details(),
        }

    def _with_loops_from_root(self, precision: dict[str, Any], folder: Path) -> dict[str, Any]:
        result = dict(precision)
        if "loops" in precision:
            result["loops"] = {
                relative_path(folder / place, self._project.root): count
                for place, count in precision["loops"].items()
            }
        if "functions" in precision:
            result["functions"] = {
                name: self._with_loops_from_root(changes, folder)
                for name, changes in precision["functions"].items()
            }
        return result


def _size(source: Path) -> int:
    try:
        return os.path.getsize(source)
    except OSError:
        return 0  # the analysis will say what is wrong with it
