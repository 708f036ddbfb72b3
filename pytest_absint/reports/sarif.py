"""SARIF 2.1.0, within what GitHub code scanning requires and accepts.

Accepted alarms are left out: GitHub ignores `suppressions` and would show them as open.
"""

import json
import os
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pytest_absint.findings import Finding, Run
from pytest_absint.reports import digest, kinds, sources
from pytest_absint.reports.problems import Problem, ServicePaths, problems
from pytest_absint.reports.text import visible, visible_lines

Json = dict[str, Any]

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
# GitHub drops what is beyond these, and refuses the whole file at five and ten times as many.
MOST_RESULTS = 5000
MOST_FLOW_STEPS = 1000


def render(run: Run) -> str:
    found = problems(run)
    locator = _Locator(run.root)
    rules = list(dict.fromkeys([*kinds.KINDS, *(problem.kind for problem in found)]))
    failures = [problem for problem in found if problem.kind == kinds.ANALYSIS_FAILED]
    notifications = [
        {
            "level": "warning",
            "message": _message(each.message),
            "locations": [locator.problem(each)],
        }
        for each in failures[:MOST_RESULTS]
    ]
    if len(found) > MOST_RESULTS:
        text = f"Only the {MOST_RESULTS:,} most severe of {len(found):,} results are listed."
        notifications.append({"level": "warning", "message": _message(text)})
    sarif_run = {
        "tool": {"driver": {**_tool(), "rules": [_rule(kind) for kind in rules]}},
        # Code scanning drops all results of an unsuccessful run, so a failed unit is only a result.
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notifications}],
        "columnKind": "unicodeCodePoints",
        "results": [_result(each, rules, locator) for each in found[:MOST_RESULTS]],
        "properties": {"checks": run.totals()},
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [sarif_run]}) + "\n"


def _tool() -> Json:
    try:
        return {"name": "pytest-absint", "version": metadata.version("pytest-absint")}
    except metadata.PackageNotFoundError:  # run from a checkout
        return {"name": "pytest-absint"}


def _rule(name: str) -> Json:
    kind = kinds.describe(name)
    return {
        "id": name,
        "name": name.title().replace("-", ""),
        "shortDescription": {"text": kind.title},
        "fullDescription": {"text": kind.description},
        "help": {"text": f"{kind.description} {kind.fix}"},
        "defaultConfiguration": {"level": "error"},
        "properties": {
            "tags": ["correctness", *(f"external/cwe/cwe-{cwe:03}" for cwe in kind.cwes)]
        },
    }


def _result(problem: Problem, rules: list[str], locator: "_Locator") -> Json:
    alarm = problem.alarm
    lines = [f"{problem.title}: {problem.message}"]
    lines += [*digest.failing_with(alarm), *digest.next_steps(alarm)] if alarm else []
    result = {
        "ruleId": problem.kind,
        "ruleIndex": rules.index(problem.kind),
        "level": "warning" if alarm and not digest.is_certain(alarm) else "error",
        "message": _message("\n".join(lines)),
        "locations": [locator.problem(problem)],
        # GitHub's upload action adds its own `primaryLocationLineHash`, and warns about any other.
        "partialFingerprints": {"absint/v1": problem.fingerprint},
    }
    flows: list[Json] = []
    if alarm and alarm.slice:
        steps = [
            {"location": locator.line(step["file"], step["line"], step["note"])}
            for step in alarm.slice[-MOST_FLOW_STEPS:]
        ]
        flows.append({"threadFlows": [{"locations": steps}]})
    if alarm and alarm.witness:
        inputs = [(step["file"], step["line"], step["note"]) for step in alarm.witness["steps"]]
        inputs.append((alarm.file, alarm.line, "it fails here"))
        steps = [{"location": locator.line(*each)} for each in inputs]
        flow = {
            "message": _message("An execution that fails"),
            "threadFlows": [{"locations": steps}],
        }
        flows.append(flow)
    if flows:
        result["codeFlows"] = flows
    if alarm and alarm.call_stack:
        result["stacks"] = [{"frames": _frames(alarm, locator)}]
    return result


def _frames(alarm: Finding, locator: "_Locator") -> list[Json]:
    """Innermost first."""
    calls = [(frame["file"], frame["line"], frame["function"]) for frame in alarm.call_stack]
    calls.append((alarm.file, alarm.line, alarm.function))
    return [{"location": locator.line(*call)} for call in reversed(calls)]


def _message(text: str) -> Json:
    # In SARIF, `{0}` is a placeholder and `[text](0)` a link.
    text = visible_lines(text).replace("{", "{{").replace("}", "}}").replace("](", "] (")
    return {"text": text}


class _Locator:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._paths = ServicePaths(root)

    def problem(self, problem: Problem) -> Json:
        alarm = problem.alarm
        if alarm is None or alarm.file != problem.file or min(alarm.extent) < 1:
            return self.line(problem.file, problem.line, "")
        first, start, last, end = alarm.extent
        location = self._location(alarm.file, first, last, start, end)
        if alarm.function:
            location["logicalLocations"] = [{"name": visible(alarm.function), "kind": "function"}]
        return location

    def line(self, file: str, line: int, note: str) -> Json:
        line = max(line, 1)
        text = sources.load(self._root, file).line(line) or ""
        start = len(text) - len(text.lstrip()) + 1
        location = self._location(file, line, line, start, max(len(text.rstrip()) + 1, start))
        return {**location, "message": _message(note)} if note else location

    def _location(self, file: str, first: int, last: int, start: int, end: int) -> Json:
        if os.path.isabs(file):
            artifact = {"uri": Path(file).as_uri()}
        else:
            artifact = {"uri": quote(os.fsencode(self._paths.of(file))), "uriBaseId": "%SRCROOT%"}
        region = {"startLine": first, "startColumn": start, "endLine": last, "endColumn": end}
        return {"physicalLocation": {"artifactLocation": artifact, "region": region}}
