"""Analyzes one program, runs it, and compares the two."""

import gc
import re
import signal
import sys
import tempfile
import traceback
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from analyzer.api import analyze, prepare

from .caps import lowered
from .execution import NotRunnable, execute
from .instrument import Instrumented
from .program import FILE

_ANALYSIS_SECONDS = 60  # of processor time; nearly all programs take less than one
_PROBES_PER_LINE = 32
_ERRORS_OF_A_WILD_POINTER = ("null-dereference", "out-of-bounds")  # one alarm stands for them
_MAY_LEAVE_UNSET = re.compile(r"\b(?:unset|malloc|realloc)")


@dataclass(frozen=True)
class Violation:
    """`rule` is "missed", "unreachable", "range", "definite", "crash" or "hang"."""

    rule: str
    line: int
    message: str


@dataclass
class Outcome:
    skipped: str = ""  # why there was nothing to compare
    violations: list = field(default_factory=list)
    counts: Counter = field(default_factory=Counter)


class _OutOfTime(BaseException):
    pass


def try_program(program, runtimes):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / FILE).write_text(program.text)
        try:
            result = _analyze(program, folder)
        except _OutOfTime:
            return Outcome(violations=[Violation("hang", 0, "the analysis does not end")])
        except Exception:
            return Outcome(violations=[Violation("crash", 0, traceback.format_exc(-3))])
        if result["error"] is not None:
            return Outcome(f"refused: line {result['error']['line']}: {result['error']['message']}")
        instrumented = Instrumented(program, result)
        alarms = {(a["line"], a["kind"]) for a in result["alarms"]}
        wild = [a["line"] for a in result["alarms"] if "point anywhere" in a["message"]]
        alarms |= {(line, kind) for line in wild for kind in _ERRORS_OF_A_WILD_POINTER}
        sanitizers = ["address"]
        unset = any(kind == "uninitialized" for _, kind in alarms)
        if program.compiler == "clang" and (unset or _MAY_LEAVE_UNSET.search(program.text)):
            sanitizers.append("memory")
        try:
            runs = execute(instrumented, program, sanitizers, runtimes, folder)
        except NotRunnable as error:
            return Outcome(f"not runnable: {str(error).replace(name, '')}")
    return _compare(runs, instrumented.probes, alarms, set(program.settings.get("disable", ())))


def _analyze(program, folder):
    request = {"root": str(folder), "sources": [{"path": FILE}], **program.settings}
    request["details"] = ["checks", "ranges"]
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(20_000)
    with lowered(program.caps), _time_limit(_ANALYSIS_SECONDS):
        gc.disable()
        try:
            return analyze(prepare(request))
        finally:
            gc.enable()
            sys.setrecursionlimit(limit)


@contextmanager
def _time_limit(seconds):
    def expire(number, frame):
        raise _OutOfTime

    usual = signal.signal(signal.SIGVTALRM, expire)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, usual)


def _compare(runs, probes, alarms, disabled):
    outcome = Outcome("" if runs else "not runnable: no run ended")
    for run in runs:
        outcome.counts.update(runs=1, errors=bool(run.kinds), values=run.time)
        violation = _first_violation(run, probes, alarms, disabled)
        if violation and all(violation.line != other.line for other in outcome.violations):
            outcome.violations.append(violation)
    return outcome


def _is_cut_short(run, probe, time):
    """C leaves the order of operands open, so the analyzer may have begun with the one that
    failed, or with a call that did not return."""
    if probe.line in run.lines[1:]:
        return probe.claim == "unreachable" or bool(run.kinds)
    return bool(run.kinds) and probe.line in run.lines and run.time - time < _PROBES_PER_LINE


def _first_violation(run, probes, alarms, disabled):
    for number, value, time in run.contradictions:
        probe = probes[number]
        if probe.claim == "doubt":
            return None
        if _is_cut_short(run, probe, time):
            continue
        seen = f"it was {value}" if probe.claim == "range" else "it completed"
        return Violation(probe.claim, probe.line, f"{probe.text}, but {seen}")
    line = run.lines[0] if run.lines else 0
    if run.kinds and not any((line, kind) in alarms or kind in disabled for kind in run.kinds):
        return Violation("missed", line, f"{' or '.join(run.kinds)} has no alarm")
    return None
