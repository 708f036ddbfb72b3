"""GitLab's Code Quality report."""

import json

from pytest_absint.findings import Run
from pytest_absint.reports import digest, kinds
from pytest_absint.reports.problems import Problem, ServicePaths, problems
from pytest_absint.reports.text import visible, well_formed


def render(run: Run) -> str:
    paths = ServicePaths(run.root)
    issues = [
        {
            "type": "issue",
            "check_name": problem.kind,
            "description": visible(f"{problem.title}: {problem.message}".replace("\n", " ")),
            "categories": ["Bug Risk"],
            "severity": _severity(problem),
            "fingerprint": problem.fingerprint,
            "location": {
                "path": well_formed(paths.of(problem.file)),
                "lines": {"begin": max(problem.line, 1)},
            },
        }
        for problem in problems(run)
    ]
    return json.dumps(issues, indent=2) + "\n"


def _severity(problem: Problem) -> str:
    if problem.kind == kinds.ANALYSIS_FAILED:
        return "blocker"
    return "critical" if problem.alarm and digest.is_certain(problem.alarm) else "major"
