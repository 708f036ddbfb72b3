"""`// absint: ignore[KIND, ...] reason`, which accepts the alarms of those kinds on its line.

On a `#define` it accepts those in the macro's uses. `ignore-block` and `ignore-function` cover
what they say.
"""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

from pytest_absint.common.kinds import KINDS
from pytest_absint.findings import Finding, Run, SuppressionProblem
from pytest_absint.gate.coverage import Coverage
from pytest_absint.gate.project import Project
from pytest_absint.gate.scopes import block_at, function_at, macro_defined_on, macro_used
from pytest_absint.gate.source import Source
from pytest_absint.reports.sources import is_system

_FORM: Final = "absint: ignore[KIND] reason"
_OTHER_FORMS: Final = ", or `ignore-block` or `ignore-function` for `ignore`"
_DIRECTIVE: Final = re.compile(
    r"absint:[ \t]*ignore(?:-(block|function))?[ \t]*\[([^\]\n]*)\](.*)", re.DOTALL
)
# Two words that could be a try at the directive: they have its colon, or its bracket.
_ATTEMPT: Final = re.compile(
    r"\b(?=(?P<tool>[a-z]{4,8})(?P<joint>[ \t:_-]{1,8})(?P<verb>[a-z]+)"
    r"(?P<bracket>(?:[-_][a-z_-]{1,20})?[ \t]*[\[(])?)",
    re.IGNORECASE,
)
_VERBS: Final = ("ignore", "suppress", "disable")
_LINE: Final = "on this line"


@dataclass(frozen=True)
class Suppression:
    line: int
    kind: str
    reason: str
    lines: range  # those that it covers
    scope: str  # as in "there is no alarm on this line"
    macro: str | None = None  # it covers the uses of this macro, in any file


def apply_suppressions(run: Run, project: Project, coverage: Coverage) -> None:
    """Marks the suppressed findings and lists the comments that do nothing."""
    findings: dict[str, dict[int, list[Finding]]] = defaultdict(lambda: defaultdict(list))
    uses: dict[str | None, list[Finding]] = defaultdict(list)
    for finding in (*run.alarms, *run.assumed):
        findings[finding.file][finding.line].append(finding)
        uses[macro_used(finding.expression)].append(finding)
    run.suppression_problems = []
    files = {*run.analyzed(), *run.reached, *findings}
    # A header that holds only macros has no checks of its own.
    headers = {header for unit in run.analyzed() for header in project.included_by(unit)} - files
    headers = {header for header in headers if "absint" in project.source(header).text}
    for file in sorted(files | headers):
        source = project.source(file)
        for found in read_suppressions(file, source):
            if file in headers and macro_defined_on(source, found.line) is None:
                continue
            if isinstance(found, SuppressionProblem):
                problem = found
            else:
                covered = [each for line in found.lines for each in findings[file].get(line, ())]
                if found.macro:
                    covered += [each for each in uses[found.macro] if _sees(each, file, project)]
                if _suppress(found, covered) or not coverage.is_complete(file):
                    continue
                problem = _unused(file, found, findings[file])
            if not is_system(file):
                run.suppression_problems.append(problem)


def _sees(finding: Finding, file: str, project: Project) -> bool:
    """Another file may have its own macro of the same name."""
    users = (finding.file, *finding.units)
    return any(user == file or project.includes(user, file) for user in users)


def _suppress(suppression: Suppression, findings: list[Finding]) -> bool:
    matches = [each for each in findings if each.kind == suppression.kind]
    for finding in matches:
        # A comment on the alarm's own line has the better reason.
        if finding.status != "suppressed" or suppression.scope == _LINE:
            finding.status, finding.reason = "suppressed", suppression.reason
    return bool(matches)


def _unused(
    file: str, suppression: Suppression, findings: dict[int, list[Finding]]
) -> SuppressionProblem:
    line, kind = suppression.line, suppression.kind
    nearby = [
        finding.line
        for offset in (1, -1, 2, -2)
        for finding in findings[line + offset]
        if finding.kind == kind and finding.status == "new" and suppression.scope == _LINE
    ]
    advice = f"the comment must be on the alarm's own line, {nearby[0]}" if nearby else "remove it"
    message = f"unused suppression: there is no {kind} alarm {suppression.scope}; {advice}"
    return SuppressionProblem(file, line, "unused", message)


def read_suppressions(file: str, source: Source) -> Iterator[Suppression | SuppressionProblem]:
    if not re.search("absint|ignore", source.text, re.IGNORECASE):
        return
    for first_line, comment in source.comments():
        starts = [match.start() for match in _ATTEMPT.finditer(comment) if _is_attempt(match)]
        for start, end in zip(starts, [*starts[1:], len(comment)], strict=False):
            line = first_line + comment.count("\n", 0, start)
            try:
                extent, kinds, reason = _parse(comment[start:end])
                covered = _covered(source, line, extent)
            except ValueError as error:
                yield SuppressionProblem(file, line, "malformed", str(error))
            else:
                yield from (Suppression(line, kind, reason, *covered) for kind in kinds)


def _covered(source: Source, line: int, extent: str | None) -> tuple[range, str, str | None]:
    if extent is None:
        macro = macro_defined_on(source, line)
        return range(line, line + 1), f"in a use of `{macro}`" if macro else _LINE, macro
    lines = (block_at if extent == "block" else function_at)(source, line)
    if lines is None:
        raise ValueError(f"`ignore-{extent}` must stand in a {extent}, or just above one")
    return lines, f"in this {extent}", None


def _is_attempt(match: re.Match[str]) -> bool:
    """Prose that mentions the tool is none, and nor is another tool's `ignore[...]`."""
    tool, verb = match["tool"].lower(), match["verb"].lower()
    has_colon, has_bracket = ":" in match["joint"], bool(match["bracket"])
    if tool == "absint":
        if has_bracket:
            return bool(difflib.get_close_matches(verb, _VERBS, 1))
        return has_colon and verb in _VERBS
    is_misspelt = has_bracket and verb == "ignore"
    return is_misspelt and bool(difflib.get_close_matches(tool, ["absint"], 1, 0.8))


def _parse(text: str) -> tuple[str | None, list[str], str]:
    match = _DIRECTIVE.match(text)
    if not match or not match[2].strip():
        raise ValueError(f"malformed suppression: write `{_FORM}`{_OTHER_FORMS}")
    kinds = list(dict.fromkeys(kind.strip() for kind in match[2].split(",")))
    for kind in kinds:
        if kind not in KINDS:
            close = difflib.get_close_matches(kind.lower(), KINDS, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"use {', '.join(KINDS)}"
            raise ValueError(f"suppression of the unknown alarm kind {kind!r}: {hint}")
    # Without the stars that start a block comment's lines, and the dash before the reason.
    reason = " ".join(re.sub(r"\\?\n[ \t]*\*?", " ", match[3]).split()).lstrip("-: ").rstrip("/* ")
    if not any(character.isalnum() or not character.isascii() for character in reason):
        raise ValueError(f"a suppression needs a reason: write `{_FORM}`")
    return match[1], kinds, reason
