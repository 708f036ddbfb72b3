"""The steps of a slice as a few source lines, in the order in which they run."""

from typing import Final

from analyzer.explain.notes import Notes, is_temporary
from analyzer.explain.slice_steps import Role, SliceStep
from analyzer.explain.sources import entry_of
from analyzer.ir.spans import Span
from analyzer.limits import NOTES_PER_LINE, SLICE_LINES, SLICE_LINES_WITH_SIDE_WAYS
from analyzer.results import SliceLine

_TESTS: Final = (Role.TEST, Role.STALE_TEST, Role.FLAG)


def slice_lines(
    steps: list[SliceStep], origin: SliceStep | None, notes: Notes, alarm: Span, last_note: str
) -> list[SliceLine]:
    way = {step: index for index, step in enumerate(origin.chain() if origin else [])}

    def distance(step: SliceStep) -> int:
        """The way from the origin comes first, from both its ends, then the tests beside it."""
        if step in way:
            return min(step.depth, 2 * way[step]) - 2 * SLICE_LINES
        if step.parent in way and (step.role in _TESTS or step.role is Role.LOOP):
            return min(step.depth, 2 * way[step.parent]) + 2 - 2 * SLICE_LINES
        return 2 * step.depth + 4

    for step in steps:
        if step.role is Role.LOOP:
            _put_first(step, steps)
    last = (alarm.file, alarm.line)
    rows: dict[tuple[str, int], list[SliceStep]] = {last: []}
    for step in sorted(steps, key=distance):
        span = step.span
        key = (span.file, span.line)
        visible = step.shown and not span.source.is_system(span.file)
        near = step in way or (step.parent in way and step.role in (*_TESTS, Role.LOOP))
        room = SLICE_LINES if near else SLICE_LINES_WITH_SIDE_WAYS
        if visible and step.role is not Role.CHECK and (key in rows or len(rows) < room):
            rows.setdefault(key, []).append(step)
    own = [step for step in rows.pop(last) if step is origin or step.role is Role.STALE_TEST]
    lines = [
        SliceLine(file=file, line=line, note=_note(row, origin, notes))
        for (file, line), row in sorted(rows.items(), key=lambda item: _time(_lead(item[1])))
    ]
    # What the alarm's own line does to the value shows in the last note already.
    own = [step for step in own if not step.grows]
    note = _note(own, origin, notes) if own else ""
    name, _, rest = last_note.partition(" is in ")
    if name not in note or not note.endswith(rest):
        note = f"{note}; {last_note}" if note else last_note
    return [*lines, SliceLine(file=alarm.file, line=alarm.line, note=note)]


def _put_first(loop: SliceStep, steps: list[SliceStep]) -> None:
    """A loop's line stands before all its rounds, and after what precedes the loop."""
    depth = len(loop.point.calls)
    for step in steps:
        events = (*step.point.calls, step.point.event)
        inside = len(events) > depth and events[depth].context is loop.point.event.context
        if inside and step.role is not Role.INITIAL and step.moment >= loop.moment:
            loop.rounds = max(loop.rounds, step.rounds)
    for step in steps:
        if step.moment < loop.moment and entry_of(step.point) is entry_of(loop.point):
            step.rounds = max(step.rounds, loop.rounds)


def _time(step: SliceStep) -> tuple[int, tuple[int, ...], int]:
    return -step.rounds, step.moment, -step.depth


def _lead(row: list[SliceStep]) -> SliceStep:
    """The step that gives a line its place: a `for` line stands before its body."""
    return next((step for step in row if step.role is Role.LOOP), row[0])


def _note(row: list[SliceStep], origin: SliceStep | None, notes: Notes) -> str:
    def importance(step: SliceStep) -> int:
        if step is origin:
            return 0
        if step.role in (Role.LOOP, Role.CHOICE, Role.FLAG):
            return 4
        if step.role in (Role.ASSIGNED, Role.RETURNED) and is_temporary(step):
            return 3
        return 1 if step.role in _TESTS else 2

    row = sorted(row, key=importance)
    chosen = [step for step in row if importance(step) <= 2] or row[:1]
    texts: dict[str, SliceStep] = {}
    for step in chosen:
        repeats = step.role is not Role.TEST and any(_repeats(step, s) for s in texts.values())
        if len(texts) < NOTES_PER_LINE and not repeats:
            texts.setdefault(notes.of(step), step)
    timing = next(filter(None, map(notes.timing, row)), "")
    return "; ".join(sorted(texts, key=lambda text: _time(texts[text]))) + timing


def _repeats(step: SliceStep, other: SliceStep) -> bool:
    """Whether a note would give the range that another on its line gives."""
    if step.value is None or other.value is None or other.role in _TESTS:
        return False
    if step.role is Role.STALE_TEST:
        return False
    same_part = step.part == other.part
    return same_part or (
        step.value.same(other.value) and (step in other.chain() or other in step.chain())
    )
