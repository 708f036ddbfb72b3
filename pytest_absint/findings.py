"""A finished run, as the gate and the reports see it, and its JSON form.

The plugin builds a `Run` and hands it on through these calls, in this order:

    pytest_absint.gate
        judge(run, baseline: Path) -> None
            Before items are made, in every xdist process, so it writes nothing. Gives each of
            `run.alarms` and `run.assumed` its `fingerprint` (hex, unique in the run), `status` and
            `reason`, with `worse` and `slice_edited`; fills `run.stale` and
            `run.suppression_problems`. `baseline` may not exist.
        rewrite_baseline(run, baseline: Path, selected: set[str], accept: bool) -> str
            Once, at the end: updates (`accept`) or prunes. `selected` holds the paths of the units
            whose `::analysis` item ran, and the fingerprints of the alarms whose items ran.
            Returns a line for the summary.
    pytest_absint.reports.terminal
        render_alarm(run, alarm: Finding, *, width: int, color: bool, verbose: bool) -> str
        render_failure(run, unit: Unit, *, width: int, color: bool) -> str
        render_suppression(run, problem: SuppressionProblem, *, width: int, color: bool) -> str
        render_summary(run, *, width: int, color: bool, verbose: bool) -> str
    pytest_absint.reports.progress
        Progress(total: int, stream: TextIO)
            A context manager with `started(name: str)` and `finished(name: str)`.
    pytest_absint.reports.{junit,sarif,codequality,html}
        render(run) -> str
            The caller saves the text with `pytest_absint.files.write_atomically`.
    pytest_absint.reports.github
        publish(run, write_line: Callable[[str], None]) -> None
            Annotations and the job summary. Called under GitHub Actions only.

All of them raise `pytest_absint.errors.InputError` for a file that the user must mend.
Paths are relative to `Run.root`, with forward slashes; those of system headers are absolute.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final, Literal, cast

from pytest_absint.census import Census, Gap, Name
from pytest_absint.facts import join

if TYPE_CHECKING:
    from analyzer.results import (
        Assumption,
        Case,
        CheckResult,
        Facts,
        Frame,
        Origin,
        Range,
        Refusal,
        SliceLine,
        Verdict,
        Witness,
    )

REPORT_VERSION: Final = 1
VERDICTS: Final[tuple[Verdict, ...]] = ("proven", "alarm", "assumed", "unreachable")

UnitStatus = Literal["analyzed", "error", "timeout"]
AlarmStatus = Literal["new", "baselined", "suppressed"]


@dataclass
class Unit:
    """A collected C file."""

    path: str
    status: UnitStatus = "analyzed"
    error: Refusal | None = None
    checks: dict[Verdict, int] = field(default_factory=lambda: dict.fromkeys(VERDICTS, 0))
    assumptions: list[Assumption] = field(default_factory=list)
    programs: list[str] = field(default_factory=list)  # empty if it was analyzed alone

    def error_text(self) -> str | None:
        if self.error is None:
            return None
        place = [
            self.error["file"],
            self.error["line"],
            self.error["line"] and self.error["column"],
        ]
        return ":".join(str(part) for part in place if part) + f": {self.error['message']}"

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "error": self.error_text(), "failure": self.error}

    @staticmethod
    def from_json(data: dict[str, Any]) -> Unit:
        names = ("path", "status", "checks", "assumptions", "programs")
        return Unit(error=data["failure"], **{name: data[name] for name in names})


@dataclass
class Finding:
    """An alarm or an assumed check: the fields of `analyzer.results.Alarm`, then the plugin's."""

    kind: str
    certainty: Literal["possible", "definite"]
    file: str
    line: int
    column: int
    extent: list[int]
    function: str
    message: str
    expression: str
    statement: str
    call_stack: list[Frame] = field(default_factory=list)
    slice: list[SliceLine] = field(default_factory=list)
    full_slice: list[SliceLine] = field(default_factory=list)
    origin: Origin | None = None
    advice: list[str] = field(default_factory=list)
    slice_digest: str = ""
    facts: Facts = field(default_factory=lambda: cast("Facts", {}))
    cases: list[Case] = field(default_factory=list)  # no part of the JSON report
    witness: Witness | None = None  # the JSON report leaves out its program
    # The units that it belongs to: its own file, then those that include it, sorted.
    # Its item is under the first.
    units: list[str] = field(default_factory=list)
    assumed: bool = False  # an assumed check; among the alarms only under --absint-strict
    # It is possible, but would be definite in a run of fewer units.
    definite_in_part: bool = False
    fingerprint: str = ""
    status: AlarmStatus = "new"
    reason: str = ""  # why it was accepted
    worse: list[str] = field(default_factory=list)  # how it goes beyond its baseline entry
    slice_edited: bool = False  # since it was accepted

    @property
    def gravest_certainty(self) -> Literal["possible", "definite"]:
        """For the baseline: one written from all units must accept what each reports alone."""
        return "definite" if self.definite_in_part else self.certainty

    @property
    def full_message(self) -> str:
        if not self.worse:
            return self.message
        return f"{self.message}. It is worse than its baseline entry: {'; '.join(self.worse)}"

    def as_case(self) -> Case:
        return {
            "facts": self.facts,
            "certainty": self.gravest_certainty,
            "message": self.message,
            "call_stack": self.call_stack,
            "slice": self.slice,
            "origin": self.origin,
            "advice": self.advice,
        }

    def show(self, case: Case) -> None:
        """Explains the alarm by one of its calling contexts."""
        if case["slice"] != self.slice:
            self.full_slice = []
        self.message, self.call_stack = case["message"], case["call_stack"]
        self.slice, self.origin, self.advice = case["slice"], case["origin"], case["advice"]

    def to_json(self, with_cases: bool) -> dict[str, Any]:
        data = asdict(replace(self, cases=[]))
        del data["cases"]
        if self.witness is not None and not with_cases:
            data["witness"] = {"steps": self.witness["steps"]}
        return data | {"cases": self.cases} if with_cases else data

    def operation(self) -> tuple[str, int, int, str, str, tuple[int, ...], str, bool]:
        """The same for all sightings of one check, and in source order when sorted."""
        place = (self.file, self.line, self.column)
        return (*place, self.kind, self.function, tuple(self.extent), self.expression, self.assumed)


@dataclass
class StaleEntry:
    """A baseline entry whose alarm is gone."""

    file: str
    function: str
    kind: str
    expression: str
    fingerprint: str
    reason: str = ""


@dataclass
class SuppressionProblem:
    """An `absint: ignore` comment that does nothing. A malformed one gets a failing item."""

    file: str
    line: int
    problem: Literal["unused", "malformed"]
    message: str


@dataclass
class Run:
    root: Path
    units: list[Unit] = field(default_factory=list)  # sorted by path
    alarms: list[Finding] = field(default_factory=list)  # in source order
    # These three are filled for the HTML report only.
    assumed: list[Finding] = field(default_factory=list)
    checks: list[CheckResult] = field(default_factory=list)
    ranges: list[Range] = field(default_factory=list)
    stale: list[StaleEntry] = field(default_factory=list)
    suppression_problems: list[SuppressionProblem] = field(default_factory=list)
    # A file that holds checks, such as a header, to the analyzed units that it belongs to.
    reached: dict[str, list[str]] = field(default_factory=dict)
    strict: bool = False  # whether assumed checks were looked for and count as alarms
    shard: tuple[int, int] | None = None  # K of N, from 1
    all_units: list[str] = field(default_factory=list)  # of every shard together
    settings: dict[str, str] = field(default_factory=dict)  # of a shard: a digest of each, by name
    census: Census = field(default_factory=Census)
    # Whether the settings exclude a path. It is no part of the JSON form.
    excluded: Callable[[str], bool] = field(default=lambda path: False, compare=False, repr=False)

    def analyzed(self) -> set[str]:
        """The units whose analysis finished: every alarm that belongs to them is in `alarms`."""
        return {unit.path for unit in self.units if unit.status == "analyzed"}

    def unfinished(self) -> set[str]:
        """The other units. No baseline takes their alarms, since further passes may remove them."""
        return {unit.path for unit in self.units if unit.status != "analyzed"}

    def gaps(self) -> list[Gap]:
        """Beside the units that failed. A shard cannot tell of headers, which others include."""
        units = self.analyzed()
        found = [Gap(file, None, reason) for file, reason in self.census.skipped.items()]
        for file, reasons in self.census.functions.items():
            if file in units or not self._is_part():
                found += [Gap(file, name, reason) for name, reason in reasons.items() if reason]
        return sorted(found, key=lambda gap: (gap.file, gap.function or ""))

    def idle_settings(self) -> list[Name]:
        return [] if self._is_part() else [name for name in self.census.names if not name.met]

    def _is_part(self) -> bool:
        return self.shard is not None and self.shard[1] > 1

    def totals(self) -> dict[Verdict, int]:
        return {verdict: sum(unit.checks[verdict] for unit in self.units) for verdict in VERDICTS}

    def to_json(self, with_cases: bool = False) -> dict[str, Any]:
        """The JSON report. The optional parts appear only when they are in use."""
        optional = {
            "assumed": [finding.to_json(with_cases) for finding in self.assumed],
            "checks": self.checks,
            "ranges": self.ranges,
            "stale": [asdict(entry) for entry in self.stale],
            "suppression_problems": [asdict(problem) for problem in self.suppression_problems],
            "strict": self.strict,
            "unmatched_settings": [
                {"file": name.file, "line": name.line, "setting": name.setting, "value": name.value}
                for name in self.idle_settings()
            ],
            "census": self.census != Census() and self.census.to_json(),
            "shard": self.shard
            and {
                "index": self.shard[0],
                "count": self.shard[1],
                "all_units": self.all_units,
                "reached": self.reached,
                "settings": self.settings,
            },
        }
        failed = [Gap(u.path, None, u.error_text() or u.status) for u in self.units if u.error]
        return {
            "version": REPORT_VERSION,
            "units": [unit.to_json() for unit in self.units],
            "alarms": [alarm.to_json(with_cases) for alarm in self.alarms],
            "not_analyzed": [asdict(gap) for gap in [*failed, *self.gaps()]],
            **{name: part for name, part in optional.items() if part},
        }

    @staticmethod
    def from_json(data: dict[str, Any], root: Path) -> Run:
        """Raises `KeyError` or `TypeError` if `data` does not have the shape of a report."""
        units = [Unit.from_json(unit) for unit in data["units"]]
        shard = data.get("shard")
        return Run(
            root=root,
            units=units,
            alarms=[Finding(**alarm) for alarm in data["alarms"]],
            assumed=[Finding(**finding) for finding in data.get("assumed", [])],
            checks=data.get("checks", []),
            ranges=data.get("ranges", []),
            stale=[StaleEntry(**entry) for entry in data.get("stale", [])],
            suppression_problems=[
                SuppressionProblem(**problem) for problem in data.get("suppression_problems", [])
            ],
            reached=shard["reached"] if shard else {},
            settings=shard.get("settings", {}) if shard else {},
            strict=data.get("strict", False),
            census=Census.from_json(data.get("census", {})),
            shard=(shard["index"], shard["count"]) if shard else None,
            all_units=shard["all_units"] if shard else [unit.path for unit in units],
        )


def deduplicate(findings: Iterable[Finding]) -> list[Finding]:
    """One finding for each operation and kind, in source order. It is definite if all are."""
    sightings: dict[tuple[Any, ...], list[Finding]] = {}
    for finding in findings:
        sightings.setdefault(finding.operation(), []).append(finding)
    merged = []
    for _, group in sorted(sightings.items()):
        chosen = min(group, key=lambda finding: (finding.certainty == "definite", finding.units))
        if chosen.certainty == "possible":
            chosen.definite_in_part = any(one.gravest_certainty == "definite" for one in group)
        _add_sightings(chosen, [finding for finding in group if finding is not chosen])
        units = {unit for finding in group for unit in finding.units}
        chosen.units = [*(units & {chosen.file}), *sorted(units - {chosen.file})]
        merged.append(chosen)
    return merged


def _add_sightings(chosen: Finding, others: list[Finding]) -> None:
    """Each that is worse in some way than those before it can explain the alarm too."""
    has_definite = chosen.certainty == "definite"
    for other in others:
        chosen.witness = chosen.witness or other.witness
        joined = join(chosen.facts, other.facts)
        is_definite = other.gravest_certainty == "definite"
        if joined != chosen.facts or (is_definite and not has_definite):
            chosen.facts = joined
            chosen.cases = [*chosen.cases, *other.cases, other.as_case()]
            has_definite |= is_definite
