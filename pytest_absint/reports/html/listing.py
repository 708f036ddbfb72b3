"""The sources, with each check coloured by its verdict and the ranges as tips."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Final, NamedTuple

from pytest_absint.findings import Run
from pytest_absint.reports import digest, sources
from pytest_absint.reports.text import as_html

# Where checks overlap, the first of these gives the colour.
_GRAVITY: Final = ("alarm", "accepted", "assumed", "proven", "unreachable")
_LINES_PER_BLOCK: Final = 200  # the browser lays out only the blocks that are in view


class Mark(NamedTuple):
    """What is known about one stretch of source."""

    extent: tuple[int, ...]
    tip: str
    style: str = ""  # one of `_GRAVITY`; empty for a range
    target: str = ""  # the alarm that a click opens

    def size(self) -> tuple[int, int]:
        return self.extent[2] - self.extent[0], self.extent[3] - self.extent[1]


def alarm_id(index: int) -> str:
    return f"alarm-{index + 1}"


class Listings:
    def __init__(self, run: Run) -> None:
        self._root = run.root
        self._marks: dict[str, list[Mark]] = defaultdict(list)
        for file, mark in _marks(run):
            self._marks[file].append(mark)
        files = {
            *self._marks,
            *(unit.path for unit in run.units),
            *(digest.failure_site(unit)[0] for unit in digest.failed_units(run)),
            *(step["file"] for alarm in run.alarms for step in alarm.slice),
            *(each["file"] for unit in run.units for each in unit.assumptions),
        }
        # System headers are not the project's to publish.
        self.files = sorted(file for file in files if not sources.is_system(file))
        self._ids = {file: f"file-{number}" for number, file in enumerate(self.files, 1)}

    def anchor(self, file: str, line: int = 0) -> str | None:
        if file not in self._ids:
            return None
        has_line = sources.load(self._root, file).line(line) is not None
        return f"{self._ids[file]}-{line}" if has_line else self._ids[file]

    def render(self) -> str:
        return "\n".join(map(self._listing, self.files))

    def _listing(self, file: str) -> str:
        source = sources.load(self._root, file)
        spans = _spans_by_line(source, self._marks.get(file, []))
        lines = [
            f'<div id="{self._ids[file]}-{number}" data-line="{number}">'
            f"{_painted(text, spans.get(number, []))}</div>"
            for number, text in enumerate(source.lines, 1)
        ]
        blocks = "".join(
            '<div class="block">' + "\n".join(lines[start : start + _LINES_PER_BLOCK]) + "</div>"
            for start in range(0, len(lines), _LINES_PER_BLOCK)
        )
        body = blocks or "<p>This file is empty or could not be read.</p>"
        return f'<section id="{self._ids[file]}"><h2>{as_html(file)}</h2>{body}</section>'


def _marks(run: Run) -> Iterator[tuple[str, Mark]]:
    explained = set()
    for index, alarm in enumerate(run.alarms):
        explained.add((alarm.file, alarm.kind, *alarm.extent))
        style = "alarm" if alarm.status == "new" else "accepted"
        tip = f"{digest.title(alarm)}: {alarm.full_message}"
        yield alarm.file, Mark(tuple(alarm.extent), tip, style, alarm_id(index))
    for finding in run.assumed:
        explained.add((finding.file, finding.kind, *finding.extent))
        tip = f"{finding.kind}: assumed: {finding.message}"
        yield finding.file, Mark(tuple(finding.extent), tip, "assumed")
    for check in run.checks:
        if (check["file"], check["kind"], *check["extent"]) not in explained:
            tip = f"{check['kind']}: {check['verdict']}"
            yield check["file"], Mark(tuple(check["extent"]), tip, check["verdict"])
    for values in run.ranges:
        verb = "gets" if values["access"] == "write" else "is"
        tip = f"{values['expression']} {verb} {values['text']}"
        yield values["file"], Mark(tuple(values["extent"]), tip)


_Span = tuple[int, int, Mark]  # offsets in one line


def _spans_by_line(source: sources.Source, marks: list[Mark]) -> dict[int, list[_Span]]:
    """The innermost first."""
    spans: dict[int, list[_Span]] = defaultdict(list)
    for mark in sorted(marks, key=Mark.size):
        first, start, last, end = mark.extent
        for number in range(max(first, 1), min(last, len(source.lines)) + 1):
            text = source.lines[number - 1]
            indent = len(text) - len(text.lstrip())
            low = max(start - 1, 0) if number == first else indent
            high = max(end - 1, 0) if number == last else len(text)
            if first == last and not low < min(high, len(text)):  # only its line is known
                low, high = indent, len(text)
            spans[number].append((min(low, len(text)), min(high, len(text)), mark))
    return spans


def _painted(text: str, spans: list[_Span]) -> str:
    opening: dict[int, list[int]] = defaultdict(list)
    for index, (low, _, _) in enumerate(spans):
        opening[low].append(index)
    active: list[int] = []
    stretches = []
    for low, high in pairwise(sorted({0, len(text), *opening, *(span[1] for span in spans)})):
        active = sorted(i for i in (*active, *opening.get(low, ())) if spans[i][1] > low)
        stretches.append((_attributes([spans[index][2] for index in active]), text[low:high]))
    parts = []
    for attributes, group in groupby(stretches, key=lambda stretch: stretch[0]):
        code = "\t".join(map(as_html, "".join(piece for _, piece in group).split("\t")))
        parts.append(f"<span{attributes}>{code}</span>" if attributes else code)
    return "".join(parts)


def _attributes(marks: list[Mark]) -> str:
    """For a stretch within all of `marks`: its innermost range and checks, and the gravest."""
    if not marks:
        return ""
    ranges = [mark for mark in marks if not mark.style]
    checks = [mark for mark in marks if mark.style]
    shown = [mark for kind in (ranges, checks) for mark in kind if mark.extent == kind[0].extent]
    attributes = ""
    if checks:
        gravest = min(checks, key=lambda mark: _GRAVITY.index(mark.style))
        shown.append(gravest)
        attributes = f' class="{gravest.style}"'
        if gravest.target:
            attributes += f' data-alarm="{gravest.target}"'
    tips = "&#10;".join(dict.fromkeys(as_html(mark.tip) for mark in shown))
    return f'{attributes} data-tip="{tips}"'
