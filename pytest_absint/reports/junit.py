"""JUnit XML: a suite for each unit, with a case for its analysis and one for each alarm.

All text goes through `visible`: junit-xml 1.9 breaks on lone surrogates and on U+FFFE.
"""

from collections import Counter
from typing import Any

from junit_xml import TestCase, TestSuite, to_xml_report_string

from pytest_absint.findings import Finding, Run, SuppressionProblem, Unit
from pytest_absint.reports import digest, kinds, terminal
from pytest_absint.reports.text import place, visible

_PLAIN: dict[str, Any] = {"width": 100, "color": False, "encoding": "utf-8"}


def render(run: Run) -> str:
    cases = {unit.path: [_analysis_case(run, unit)] for unit in run.units}
    for alarm in run.alarms:
        owner = alarm.units[0] if alarm.units else alarm.file
        cases.setdefault(owner, []).append(_alarm_case(run, alarm, owner))
    for problem in run.suppression_problems:
        if problem.problem == "malformed":
            cases.setdefault(problem.file, []).append(_suppression_case(run, problem))
    for gap in digest.omissions(run):
        name = f"{gap.function}::{gap.name}" if gap.function else gap.name
        case = _case(gap.file, name, gap.file, max(gap.line, 1))
        case.add_failure_info(visible(gap.message), None, kinds.UNCHECKED)
        cases.setdefault(gap.file, []).append(case)

    # CI services keep only one of the cases that share a name.
    seen: Counter[str] = Counter()
    for case in (case for suite in cases.values() for case in suite):
        seen[case.name] += 1
        if seen[case.name] > 1:
            case.name += f"-{seen[case.name]}"

    suites = [TestSuite(visible(path), each, file=visible(path)) for path, each in cases.items()]
    return str(to_xml_report_string(suites, encoding="utf-8"))


def _case(owner: str, name: str, file: str, line: int) -> Any:
    return TestCase(visible(f"{owner}::{name}"), visible(owner), file=visible(file), line=line)


def _analysis_case(run: Run, unit: Unit) -> Any:
    if unit.status == "analyzed":
        case = _case(unit.path, "analysis", unit.path, 1)
        counts = (f"{n} {digest.CHECK_LABELS[verdict]}" for verdict, n in unit.checks.items())
        assumptions = (
            visible(f"{place(each['file'], each['line'])}: assumption: {each['message']}")
            for each in unit.assumptions
        )
        case.stdout = "\n".join([f"Checks: {', '.join(counts)}", *assumptions])
        return case
    file, line, _, cause = digest.failure_site(unit)
    case = _case(unit.path, "analysis", file, max(line, 1))
    message = visible(f"{digest.failure_title(unit)}: {cause}".replace("\n", " "))
    text = terminal.render_failure(run, unit, **_PLAIN)
    case.add_failure_info(message, text, kinds.ANALYSIS_FAILED)
    return case


def _alarm_case(run: Run, alarm: Finding, owner: str) -> Any:
    name = f"{alarm.function or '(file scope)'}::{alarm.kind}[{alarm.fingerprint[:6]}]"
    case = _case(owner, name, alarm.file, alarm.line)
    text = terminal.render_alarm(run, alarm, verbose=False, **_PLAIN)
    if alarm.status == "new":
        case.add_failure_info(
            visible(f"{digest.title(alarm)}: {alarm.full_message}"), text, alarm.kind
        )
    else:
        reason = f"{alarm.status}: {alarm.reason}" if alarm.reason else alarm.status
        case.add_skipped_info(visible(reason), text)
    return case


def _suppression_case(run: Run, problem: SuppressionProblem) -> Any:
    case = _case(problem.file, f"suppression[{problem.line}]", problem.file, problem.line)
    text = terminal.render_suppression(run, problem, **_PLAIN)
    case.add_failure_info(visible(problem.message), text, kinds.MALFORMED_SUPPRESSION)
    return case
