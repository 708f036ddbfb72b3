"""Runs the analyzer in this process, on C files with their expected alarms in comments."""

import re
import sys
import threading
import tomllib
from pathlib import Path

from analyzer.api import analyze, prepare
from pytest_absint.common.domains import DOMAINS, PARTS

CASES = Path(__file__).parent / "cases"
MARK = re.compile(r"// alarm: ([a-z, -]+)$")
VERDICT = re.compile(r"// (proven|assumed)$")

# The `[precision]` settings that switch one domain or strategy off.
ABLATIONS = {
    **{name: {"domains": [other for other in DOMAINS if other != name]} for name in DOMAINS},
    **{name: {"without": [name]} for name in PARTS},
    "unrolling": {"unroll": 0, "auto_unroll": 0},
    "thresholds": {"threshold_ratio": 0.0},
    "delayed widening": {"widening_delay": 0},
    "narrowing": {"narrowing": 0},
    "perturbation": {"perturbation": 0.0},
    "later passes": {"effort": 0},
}


def project_folders():
    """The cases that are whole projects, and run through the plugin."""
    settings = sorted(path.parent for path in CASES.rglob("absint.toml"))
    return [one for one in settings if not any(parent in settings for parent in one.parents)]


def lone_files():
    projects = set(project_folders())
    return [path for path in sorted(CASES.rglob("*.c")) if projects.isdisjoint(path.parents)]


def request_for(path, *more, **settings):
    """`settings` go on top of those in the file's `NAME.toml`. More paths make one program."""
    path = Path(path)
    beside = path.with_suffix(".toml")
    request = (tomllib.loads(beside.read_text()) if beside.exists() else {}) | settings
    source = {"cflags": request.pop("cflags", []), "compiler": request.pop("compiler", None)}
    request.pop("exclude", None)
    request["root"] = str(path.parent)
    request["sources"] = [{"path": Path(each).name, **source} for each in (path, *more)]
    request["program"] = bool(request.pop("programs", None) or more)
    return request


def result_of(path, *more, **settings):
    request = request_for(path, *more, **settings)
    return on_a_large_stack(lambda: analyze(prepare(request)))


def on_a_large_stack(work):
    outcome = []

    def run():
        try:
            outcome.append(work())
        except BaseException as error:
            outcome.append(error)

    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(200_000)
    usual = threading.stack_size(512 << 20)
    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    threading.stack_size(usual)
    thread.join()
    sys.setrecursionlimit(limit)
    if isinstance(outcome[0], BaseException):
        raise outcome[0]
    return outcome[0]


def marked(path):
    """The (line, kind) pairs of comments such as `// alarm: KIND, KIND`."""
    lines = Path(path).read_text().splitlines()
    marks = ((number, MARK.search(line)) for number, line in enumerate(lines, 1))
    return {(number, kind) for number, mark in marks if mark for kind in mark[1].split(", ")}


def marked_verdicts(path):
    """By line, `// proven` for all its checks, or `// assumed` for at least one."""
    lines = Path(path).read_text().splitlines()
    marks = ((number, VERDICT.search(line)) for number, line in enumerate(lines, 1))
    return {number: mark[1] for number, mark in marks if mark}


def verdict_of(result, path, line):
    """The weakest of the line's checks. It takes the detail `checks`."""
    here = (Path(path).name, line)
    verdicts = {c["verdict"] for c in result["checks"] if (c["file"], c["line"]) == here}
    weakest_first = ("alarm", "unreachable", "assumed", "proven")
    return next((verdict for verdict in weakest_first if verdict in verdicts), "no check")


def found(result):
    assert result["error"] is None, result["error"]
    return {(alarm["line"], alarm["kind"]) for alarm in result["alarms"]}
