"""The whole analysis of a pytest session, in a form that can pass between its processes."""

import json
import sys
from dataclasses import dataclass, field
from pathlib import Path

from pytest_absint.collection.scope import Scope
from pytest_absint.findings import Run
from pytest_absint.gate.contracts_file import Tables
from pytest_absint.options import Options
from pytest_absint.reports.progress import Progress
from pytest_absint.running.assemble import assemble
from pytest_absint.running.cache import Cache
from pytest_absint.running.contracts import Contracts
from pytest_absint.running.headers import assign_headers
from pytest_absint.running.installation import code_digest
from pytest_absint.running.jobs import Job, Outcome
from pytest_absint.running.limits import Limits
from pytest_absint.running.packs import PackList
from pytest_absint.running.plan import Planner
from pytest_absint.running.pool import Pool
from pytest_absint.running.shards import jobs_of_shard
from pytest_absint.running.survey import Survey
from pytest_absint.running.unlinkable import without_unlinkable
from pytest_absint.settings.project import Project


@dataclass
class Analysis:
    run: Run
    invariants: str
    packs: PackList
    notes: list[str]  # for the end of the summary
    contracts: dict[str, Tables] = field(default_factory=dict)  # by file, the changes to record

    def dumps(self) -> str:
        return json.dumps(
            {
                "run": self.run.to_json(with_cases=True),
                "reached": self.run.reached,
                "invariants": self.invariants,
                "packs": list(self.packs.packs.items()),
                "notes": self.notes,
                "contracts": self.contracts,
            }
        )

    @staticmethod
    def loads(text: str, root: Path) -> "Analysis":
        data = json.loads(text)
        run = Run.from_json(data["run"], root)
        run.reached = data["reached"]
        packs = PackList({(section, name): packs for (section, name), packs in data["packs"]})
        return Analysis(run, data["invariants"], packs, data["notes"], data["contracts"])


def analyze(
    project: Project, options: Options, scope: Scope, sources: list[Path], cache_folder: Path | None
) -> Analysis:
    all_jobs = Planner(project, options, sources).jobs()
    _choose_entries(all_jobs, project, scope)
    jobs = jobs_of_shard(all_jobs, *options.shard) if options.shard else all_jobs
    contracts = Contracts(project, scope.outline)
    contracts.name_shared_fields(jobs)
    contracts.supply(jobs, options.update_baseline)
    finished = list(zip(jobs, _run_jobs(jobs, options, cache_folder), strict=True))
    if options.update_baseline:
        contracts.note_changes(finished)
        # The baseline must accept what the next run finds, which is under the new contracts.
        if contracts.supply(jobs, False):
            again = [job for job, outcome in finished if outcome.result is not None]
            outcomes = iter(_run_jobs(again, options, cache_folder))
            finished = [
                (job, old if old.result is None else next(outcomes)) for job, old in finished
            ]
    finished = [(job, contracts.located(job, outcome)) for job, outcome in finished]
    notes = contracts.check_names(finished)
    finished = _without_included(_without_fragments(without_unlinkable(finished), scope), scope)
    run = assemble(project.root, finished, options.strict)
    run.census = Survey(project, scope, all_jobs, finished).census()
    run.shard = options.shard
    run.settings = project.digests(sources) if options.shard else {}
    run.all_units = sorted({unit for job in all_jobs for unit in job.units})
    packs, notes = PackList.found_by(finished), notes + _notes(finished)
    return Analysis(run, _invariants(finished), packs, notes, contracts.changes)


def _choose_entries(jobs: list[Job], project: Project, scope: Scope) -> None:
    for job in jobs:
        paths = [source["path"] for source in job.request["sources"]]
        job.request["excluded"] = [path for path in paths if project.excludes_name(path)]
    # A run on single files leaves to the other sources what they call, as a full run does.
    callers = [unit for job in jobs for unit in job.units if unit not in scope.lone_headers]
    assign_headers(jobs, scope.outline, callers if scope.has_folder else scope.outline.files.units)


def _without_fragments(
    finished: list[tuple[Job, Outcome]], scope: Scope
) -> list[tuple[Job, Outcome]]:
    """A header that nothing includes need not compile alone. It is named, and does not fail."""
    for job, outcome in finished:
        if job.name in scope.lone_headers and outcome.status == "error" and outcome.error:
            cause = outcome.error["message"].partition("\n")[0]
            scope.skipped[job.name] = f"no source includes it, and alone it fails: {cause}"
    return [
        (job, outcome)
        for job, outcome in finished
        if job.units[0] not in scope.lone_headers & scope.skipped.keys()
    ]


def _without_included(
    finished: list[tuple[Job, Outcome]], scope: Scope
) -> list[tuple[Job, Outcome]]:
    """Nor need a C file that a program includes. It is named, unless the program shows its code."""
    programs = [(job, each.result) for job, each in finished if job.program and each.result]
    kept = []
    for job, outcome in finished:
        alone_fails = job.program is None and outcome.error is not None and outcome.error["line"]
        users = [
            result
            for program, result in (programs if alone_fails else [])
            if any(scope.outline.files.includes(unit, job.name) for unit in program.units)
        ]
        if not users:
            kept.append((job, outcome))
        elif not any(job.name in result["counts"] for result in users):
            scope.lone_headers.add(job.name)
            scope.skipped[job.name] = "it does not compile alone, and has no checks where included"
    return kept


def _run_jobs(jobs: list[Job], options: Options, cache_folder: Path | None) -> list[Outcome]:
    terms = {
        "cache": cache_folder and str(cache_folder),
        "code_digest": cache_folder and code_digest(),
        "traceback": options.tracebacks,
    }
    with Progress(len(jobs), sys.stdout) as progress:
        limits = Limits(options.timeout, options.max_memory)
        outcomes = Pool(jobs, options.jobs, limits, terms, progress).run()
    if cache_folder and not all(outcome.cached for outcome in outcomes):
        Cache(str(cache_folder)).trim()
    return outcomes


def _invariants(finished: list[tuple[Job, Outcome]]) -> str:
    return "\n".join(
        f"# {job.name}\n{outcome.result['invariants'].rstrip()}\n"
        for job, outcome in finished
        if outcome.result is not None and outcome.result["invariants"]
    )


def _notes(finished: list[tuple[Job, Outcome]]) -> list[str]:
    """What the items and the summary would not show."""
    units = {unit for job, _ in finished for unit in job.units}
    files_with: dict[str, set[str]] = {}
    for job, outcome in finished:
        for file, caveat in job.caveats.items():
            files_with.setdefault(caveat, set()).add(file)
        for alarm in outcome.result["alarms"] if outcome.result else []:
            if alarm["file"] in job.bystanders and alarm["file"] not in units:
                remark = f"has alarms in program `{job.program}`, but was not selected"
                files_with.setdefault(remark, set()).add(alarm["file"])
    notes = [f"{_some_of(files)}: {remark}" for remark, files in files_with.items()]
    if disabled := sorted({kind for job, _ in finished for kind in job.request.get("disable", [])}):
        notes.append(f"not checked, because the settings disable them: {', '.join(disabled)}")
    if cached := sum(outcome.cached for _, outcome in finished):
        notes.append(f"results from the cache: {cached} of {len(finished)}")
    return notes


def _some_of(files: set[str]) -> str:
    return min(files) + (f" and {len(files) - 1} more" if len(files) > 1 else "")
