"""Which files a run has seen in full, so that a missing alarm there is really gone."""

from pytest_absint.findings import Run
from pytest_absint.gate.project import Project


class Coverage:
    """A header's alarms come from the units that include it: one of them alone proves nothing."""

    def __init__(self, run: Run, project: Project, analyzed: set[str]) -> None:
        self._run = run
        self._project = project
        self._analyzed = analyzed
        self._complete: dict[str, bool] = {}
        self.failed = run.unfinished()

    def is_complete(self, path: str) -> bool:
        """Whether every unit that could raise an alarm in `path` was analyzed."""
        if path not in self._complete:
            self._complete[path] = self._decide(path)
        return self._complete[path]

    def _decide(self, path: str) -> bool:
        project, analyzed = self._project, self._analyzed
        others = {*project.units, *self._run.all_units, *(unit.path for unit in self._run.units)}
        others -= analyzed
        if not others:
            return not project.has(path) or self._is_seen(path) or path in project.files
        if path in others or others.intersection(self._run.reached.get(path, ())):
            return False
        # With no `#include` in sight, `-include` may bring the file into any unit.
        if project.has(path) and not self._is_named(path):
            return False
        return not any(project.may_include(unit, path) for unit in others)

    def _is_seen(self, path: str) -> bool:
        return path in self._run.reached or self._is_named(path)

    def _is_named(self, path: str) -> bool:
        return path in self._analyzed or any(
            self._project.includes(unit, path) for unit in self._analyzed
        )
