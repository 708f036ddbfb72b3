"""Everything that makes a run red, in the one shape that CI services want."""

import hashlib
import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from pytest_absint.files import relative_path
from pytest_absint.findings import Finding, Run, Unit
from pytest_absint.reports import digest, kinds
from pytest_absint.reports.sources import is_system


@dataclass(frozen=True)
class Problem:
    kind: str
    title: str
    message: str
    file: str
    line: int  # 0 if unknown
    column: int
    fingerprint: str
    alarm: Finding | None = None


def problems(run: Run) -> list[Problem]:
    """Failed analyses, new alarms (the most urgent first), malformed suppressions, omissions."""
    found = [_failure(unit) for unit in digest.failed_units(run)]
    for alarm in digest.new_alarms(run):
        found.append(_alarm(alarm))
    seen: Counter[str] = Counter()
    for each in run.suppression_problems:
        if each.problem == "malformed":
            seen[each.file] += 1
            kind, title = kinds.MALFORMED_SUPPRESSION, "malformed suppression"
            fingerprint = _fingerprint(kind, each.file, str(seen[each.file]))
            found.append(Problem(kind, title, each.message, each.file, each.line, 0, fingerprint))
    for gap in digest.omissions(run):
        kind, site = kinds.UNCHECKED, (gap.file, gap.line, 0)
        fingerprint = _fingerprint(kind, gap.file, gap.function or "", gap.name)
        found.append(Problem(kind, "left unchecked", gap.message, *site, fingerprint))
    return found


def _alarm(alarm: Finding) -> Problem:
    site, message = (alarm.file, alarm.line, alarm.column), alarm.full_message
    if is_system(alarm.file):  # a service shows nothing for a file outside the repository
        calls = [(frame["file"], frame["line"], 0) for frame in reversed(alarm.call_stack)]
        inside = [call for call in calls if not is_system(call[0])]
        site = [*inside, *((unit, 0, 0) for unit in alarm.units), site][0]
        message = f"{alarm.file}:{alarm.line}: {message}"
    return Problem(alarm.kind, digest.title(alarm), message, *site, alarm.fingerprint, alarm)


def _failure(unit: Unit) -> Problem:
    file, line, column, cause = digest.failure_site(unit)
    message = f"{cause}\nNothing in {unit.path} is proven."
    if is_system(file):
        file, line, column, message = unit.path, 0, 0, f"{file}:{line}: {message}"
    kind = kinds.ANALYSIS_FAILED
    title = digest.failure_title(unit)
    return Problem(kind, title, message, file, line, column, _fingerprint(kind, unit.path))


def _fingerprint(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode("utf-8", "backslashreplace")).hexdigest()[:32]


class ServicePaths:
    """GitHub and GitLab look files up from the repository's top, which may be above the root."""

    def __init__(self, root: Path) -> None:
        self._root = self._top = root
        self._names: dict[str, str] = {}
        if os.environ.get("GITHUB_ACTIONS") or os.environ.get("GITLAB_CI"):
            tops = (folder for folder in (root, *root.parents) if (folder / ".git").exists())
            self._top = next(tops, root)

    def of(self, file: str) -> str:
        """Not through a symbolic link, in whose target a service shows no findings."""
        if is_system(file):
            return file
        if file not in self._names:
            path = self._root / file
            real, top = _resolved(path), _resolved(self._top)
            inside = real.is_relative_to(top)
            self._names[file] = relative_path(*((real, top) if inside else (path, self._top)))
        return self._names[file]


def _resolved(path: Path) -> Path:
    try:
        return Path(os.path.realpath(path))
    except ValueError:  # a `#line` can name anything
        return path
