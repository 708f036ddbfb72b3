"""GitHub Actions: annotations on the pull request's lines, and the job summary."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from pytest_absint.findings import Run
from pytest_absint.reports import digest, kinds, terminal
from pytest_absint.reports.problems import Problem, ServicePaths, problems
from pytest_absint.reports.text import (
    as_html,
    counted,
    place,
    prose_as_html,
    shortened,
    visible,
)

MOST_ANNOTATIONS = 10  # of each level that GitHub shows for a step
SUMMARY_BYTES = 1024 * 1024  # GitHub drops a larger summary altogether
_MESSAGE_CHARACTERS = 4000  # the runner cuts at 4,096
_MOST_LISTED = 100
_MOST_GAPS = 50  # more would crowd out the alarms
_CUT_NOTE = "\nThe rest does not fit in a job summary: see the log or the HTML report.\n"


def publish(run: Run, write_line: Callable[[str], None]) -> None:
    for line in annotations(run):
        write_line(line)
    if file := os.environ.get("GITHUB_STEP_SUMMARY"):
        try:
            # Earlier commands of the step may have written to it, and share its limit.
            with Path(file).open("ab") as stream:
                stream.write(job_summary(run, SUMMARY_BYTES - stream.tell()).encode())
        except OSError as error:  # the verdict stands without a summary
            write_line(_command("warning", f"The job summary was not written: {error}"))


def annotations(run: Run) -> Iterator[str]:
    paths = ServicePaths(run.root)
    found = problems(run)
    for problem in _most_urgent(found):
        column = problem.line and problem.column
        yield _command(
            "error",
            _explanation(problem),
            file=paths.of(problem.file),
            line=problem.line,
            col=column,
            title=problem.title,
        )
    if len(found) > MOST_ANNOTATIONS:
        more = counted(len(found) - MOST_ANNOTATIONS, "more problem")
        yield _command("notice", f"{more}: see the job summary or the log.", title="absint")
    unused = [each for each in run.suppression_problems if each.problem == "unused"]
    edited = digest.edited_alarms(run)[:MOST_ANNOTATIONS]
    for alarm in edited:
        text = f"The code that leads to this accepted alarm was edited: {digest.edited_text(alarm)}"
        yield _command(
            "warning", text, file=paths.of(alarm.file), line=alarm.line, title="look again"
        )
    for each in unused[: MOST_ANNOTATIONS - len(edited)]:
        file = paths.of(each.file)
        yield _command(
            "warning", each.message, file=file, line=each.line, title="unused suppression"
        )


def _most_urgent(found: list[Problem]) -> list[Problem]:
    """Confirmed and definite alarms first, but they never crowd out every failed analysis."""
    certain = [each for each in found if each.alarm and digest.is_certain(each.alarm)]
    others = [each for each in found if not (each.alarm and digest.is_certain(each.alarm))]
    reserved = any(each.kind == kinds.ANALYSIS_FAILED for each in others)
    return (certain[: MOST_ANNOTATIONS - reserved] + others)[:MOST_ANNOTATIONS]


def _explanation(problem: Problem) -> str:
    lines = [problem.message]
    if alarm := problem.alarm:
        lines += [shortened(line, _MESSAGE_CHARACTERS // 4) for line in digest.failing_with(alarm)]
        notes = [f"{place(s['file'], s['line'])}: {s['note']}" for s in alarm.slice if s["note"]]
        if notes:
            lines += ["", shortened("\n".join(notes), _MESSAGE_CHARACTERS // 2)]
        lines += ["", *digest.next_steps(alarm)]
    return "\n".join(lines)


def _command(level: str, message: str, **properties: str | int) -> str:
    # pytest escapes a whole line that the log's encoding cannot hold.
    encoding = getattr(sys.__stdout__, "encoding", None) or "utf-8"

    def escaped(text: str) -> str:
        return visible(text, encoding).replace("%", "%25")

    fields = ",".join(
        f"{name}=" + escaped(str(value)).replace(":", "%3A").replace(",", "%2C")
        for name, value in properties.items()
        if value
    )
    lines = shortened(message, _MESSAGE_CHARACTERS).split("\n")
    return f"::{level} {fields}".rstrip() + "::" + "%0A".join(map(escaped, lines))


def job_summary(run: Run, limit: int = SUMMARY_BYTES) -> str:
    """As many whole blocks as stay under `limit` bytes."""
    room = limit - len(_CUT_NOTE) - 1
    blocks: list[str] = []
    for block in _blocks(run):
        room -= len(block.encode()) + 2
        if room < 0:
            return "".join(blocks) + (_CUT_NOTE if blocks else "")
        blocks.append(f"\n{block}\n")
    return "".join(blocks)


def _blocks(run: Run) -> Iterator[str]:
    """Foreign text goes into one-line HTML blocks or fences, where Markdown is not interpreted."""
    passed, headline = digest.outcome(run)
    yield f"## {':white_check_mark:' if passed else ':x:'} absint: {headline}"
    if coverage := digest.coverage(run):
        yield f"Coverage: {coverage}."
    yield from _list(
        "Not analyzed", [_entry(gap.file, gap.text) for gap in run.gaps()[:_MOST_GAPS]]
    )
    idle = [_entry(place(name.file, name.line), name.text) for name in run.idle_settings()]
    yield from _list("Settings without effect", idle)
    yield f"Checks: {digest.check_counts(run)}."
    if accepted := digest.accepted_counts(run):
        yield f"Accepted alarms: {accepted}."
    failing = digest.confirmed(run, accepted=True)
    entries = [_entry(place(each.file, each.line), digest.confirmed_text(each)) for each in failing]
    yield from _list(digest.ACCEPTED_CONFIRMED_TITLE, entries)
    yield from _list("Origins", [prose_as_html(sentence) for sentence in digest.origins(run)])

    for unit in digest.failed_units(run):
        text = terminal.render_failure(run, unit, width=100, color=False, encoding="utf-8")
        yield _details(unit.path, digest.failure_title(unit), text, is_open=True)
    for index, alarm in enumerate(digest.new_alarms(run)):
        text = terminal.render_alarm(
            run, alarm, width=100, color=False, verbose=False, encoding="utf-8"
        )
        yield _details(place(alarm.file, alarm.line), digest.title(alarm), text, is_open=index < 3)

    for kind in ("malformed", "unused"):
        comments = (each for each in run.suppression_problems if each.problem == kind)
        entries = [_entry(place(each.file, each.line), each.message) for each in comments]
        yield from _list(f"{kind.capitalize()} suppressions", entries)
    edited = digest.edited_alarms(run)
    entries = [_entry(place(each.file, each.line), digest.edited_text(each)) for each in edited]
    yield from _list(digest.EDITED_TITLE, entries)
    stale = [_entry(entry.file, digest.stale_text(entry)) for entry in run.stale]
    yield from _list("Stale baseline entries", stale)
    assumptions = digest.assumptions(run).items()
    yield from _list("Assumptions", [_entry(place(*uses[0]), text) for text, uses in assumptions])


def _entry(where: str, text: str) -> str:
    return f"<code>{as_html(where)}</code>: {prose_as_html(text)}"


def _list(title: str, entries: list[str]) -> Iterator[str]:
    if len(entries) > _MOST_LISTED:
        entries = [*entries[:_MOST_LISTED], f"and {len(entries) - _MOST_LISTED:,} more"]
    if entries:
        yield f"### {title}\n\n<ul>{''.join(f'<li>{entry}</li>' for entry in entries)}</ul>"


def _details(where: str, title: str, text: str, is_open: bool) -> str:
    fence = "`" * max(3, *(len(ticks) + 1 for ticks in re.findall("`*", text)))
    label = f"<code>{as_html(where)}</code>: {as_html(title)}"
    return (
        f"<details{' open' * is_open}><summary>{label}</summary>\n\n"
        f"{fence}text\n{text}\n{fence}\n\n</details>"
    )
