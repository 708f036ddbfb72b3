"""One call of the analyzer, and what came of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from analyzer.results import Refusal, Result
    from pytest_absint.findings import UnitStatus


@dataclass
class Job:
    """A unit or a program, in one configuration."""

    units: list[str]  # the collected files that it answers for, sorted
    request: dict[str, Any]  # for `analyzer.api.prepare`
    size: int  # of its sources, in bytes
    program: str | None = None
    bystanders: set[str] = field(default_factory=set)  # its sources that were not asked about
    caveats: dict[str, str] = field(default_factory=dict)  # by source

    @property
    def name(self) -> str:
        return self.program or self.units[0]


@dataclass
class Outcome:
    status: UnitStatus
    result: Result | None = None  # if analyzed
    error: Refusal | None = None  # if not
    cached: bool = False
    partial: Result | None = None  # the alarms found before a limit stopped it

    @staticmethod
    def failed(job: Job, message: str, status: UnitStatus = "error") -> Outcome:
        """A failure with no place in the source."""
        where = f" (in program `{job.program}`)" if job.program else ""
        return Outcome(
            status, error={"file": job.units[0], "line": 0, "column": 0, "message": message + where}
        )
