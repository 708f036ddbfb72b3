"""A run's inputs in words, in the order in which they come."""

import re
from itertools import zip_longest
from typing import Final

from analyzer.ir.spans import Span
from analyzer.limits import WITNESS_STEPS_SHOWN
from analyzer.results import SliceLine
from analyzer.witness.execution.formats import INTEGER, rounded
from analyzer.witness.execution.memory import CODE, OUTSIDE, Block, Pointer, Value
from analyzer.witness.execution.pointers import is_null
from analyzer.witness.execution.run import (
    ASSIGNMENT,
    CALL,
    CONTENT,
    ORDER,
    READING,
    RESULT,
    STRIKE,
    Event,
    Extra,
    Run,
)
from analyzer.witness.execution.terms import plain

_ESCAPES: Final = {9: "\\t", 10: "\\n", 13: "\\r", 34: '\\"', 92: "\\\\", 63: "\\?"}
_LONGEST_TEXT: Final = 256
_FEW: Final = 8
_LONGEST_PERIOD: Final = 6


def number_text(number: Value, bits: int = 64) -> str:
    """The shortest that means it."""
    number = plain(number)
    if not isinstance(number, float):
        return str(number)
    shortest = (float(f"{number:.{digits}e}") for digits in range(17))
    return repr(next((x for x in shortest if rounded(x, bits) == number), number))


def quoted(data: bytes) -> str:
    """As a C string. An octal escape has three digits where a digit follows."""
    parts = []
    for byte, following in zip(data, data[1:] + b" ", strict=False):
        escape = f"\\{byte:03o}" if 48 <= following <= 57 else f"\\{byte:o}"
        parts.append(_ESCAPES.get(byte) or (chr(byte) if 32 <= byte < 127 else escape))
    return f'"{"".join(parts)}"'


def _bytes_text(data: bytes) -> str:
    more = f" ... ({len(data)} bytes)" if len(data) > _LONGEST_TEXT else ""
    data = data[:_LONGEST_TEXT]
    if len(data) > 1 and all(32 <= byte < 127 or byte in _ESCAPES for byte in data.rstrip(b"\0")):
        return quoted(data.removesuffix(b"\0")) + more
    return "{" + ", ".join(f"{byte:#04x}" if byte > 9 else str(byte) for byte in data) + "}" + more


def is_buffer_byte(event: Event) -> bool:
    is_byte = event.type.kind == INTEGER and event.type.size == 1
    return is_byte and re.fullmatch(r"(\[(byte )?\d+\])?", event.name) is not None


class Names:
    """What to call the objects of a run."""

    def __init__(self, events: list[Event]) -> None:
        self._names: dict[Block, str] = {}
        self._taken: set[str] = set()
        self.passed: dict[Block, Event] = {}  # to the call that it is first an argument of
        for event in events:
            if event.kind == CALL:
                for value in event.value:
                    value = value.value if isinstance(value, Extra) else value
                    block = value.block if isinstance(value, Pointer) else value
                    if isinstance(block, Block):
                        self.passed.setdefault(block, event)

    def of(self, block: Block) -> str:
        if block not in self._names:
            stem = name = re.sub(r"#\d+", "", block.name)
            if block.kind in (OUTSIDE, CODE) and not block.function:
                stem = name = re.sub(r"^\w+\.", "", name)
            elif " " in name:
                stem = name = "result"
            count = 1
            while name in self._taken and "(" not in name and "->" not in name:
                count += 1
                name = f"{stem}{count}"
            self._names[block] = name
            self._taken.add(name)
        return self._names[block]

    def part(self, block: Block, path: str) -> str:
        name = self.of(block)
        if not block.is_pointee or path[:1] == "[":
            return name + path
        return f"{name}->{path[1:]}" if path else f"*{name}"


class _Story:
    def __init__(self, run: Run) -> None:
        self._events = run.events
        self._names = Names(run.events)
        self._notes: list[tuple[Span, str]] = []
        self._latest: dict[str, str] = {}  # an input keeps its value until the story says otherwise
        self._contents: dict[tuple[Block, str], list[Event]] = {}
        self._zeros: list[int] = []  # the notes that give an input its first value, of zero
        self._results: set[Block] = set()
        for event in run.events:
            if event.kind == CONTENT and event.block is not None:
                self._contents.setdefault((event.block, event.filler), []).append(event)

    def notes(self) -> list[tuple[Span, str]]:
        for event in self._events:
            if event.kind == CALL:
                self._call(event)
            elif event.kind == STRIKE:
                self._notes.append(
                    (event.span, f"{event.name} interrupts at line {event.span.line}")
                )
            elif event.kind == ORDER and event.value:
                self._notes.append((event.span, "the operands are evaluated in another order"))
            elif event.kind == RESULT and event.value is not None:
                self._result(event)
            elif event.kind == CONTENT and event.block is not None:
                self._describe(event.block, event.filler)
            elif event.kind in (READING, ASSIGNMENT) and not isinstance(event.value, Pointer):
                name = self._names.part(event.block, event.name) if event.block else event.name
                self._state(event.span, name, f"{name} = {self._number(event)}")
        if len(self._notes) <= _FEW:
            return self._notes
        # Start-up code reads many registers that make no difference.
        dull = set(self._zeros[:-1])
        return [note for index, note in enumerate(self._notes) if index not in dull]

    def _state(self, span: Span, name: str, note: str) -> None:
        if self._latest.get(name) != note:
            if name not in self._latest and note.endswith((" = 0", " = 0.0")):
                self._zeros.append(len(self._notes))
            self._latest[name] = note
            self._notes.append((span, note))

    def _number(self, event: Event) -> str:
        if isinstance(event.value, bytes):
            return _bytes_text(event.value)
        return number_text(event.value, getattr(event.type, "bits", 64))

    def _call(self, event: Event) -> None:
        arguments = []
        for parameter, value in zip_longest(event.type.parameters, event.value):
            label, type = (
                ("", value.format)
                if parameter is None
                else (f"{parameter.name} = ", parameter.type)
            )
            value = value.value if parameter is None else value
            block = value.block if isinstance(value, Pointer) else value
            if isinstance(value, Pointer) and is_null(value):
                arguments.append(f"{label}NULL")
            elif isinstance(block, Block):
                self._describe(block)
                is_variable = block.kind != OUTSIDE and block not in self._results
                arguments.append("&" * (is_variable and block.kind != CODE) + self._names.of(block))
                if isinstance(value, Pointer) and value.offset and block.kind == OUTSIDE:
                    arguments[-1] += (
                        f" + {value.offset // max(block.type.size if block.type else 1, 1)}"
                    )
                elif (
                    isinstance(value, Pointer)
                    and block.is_pointee
                    and value.block.size <= 0
                    and not block.assumed
                    and block.kind == OUTSIDE
                ):
                    arguments[-1] += " = {}"
            elif not isinstance(value, dict):
                arguments.append(label + number_text(value, getattr(type, "bits", 64)))
        note, result = f"{event.name}({', '.join(arguments)})", event.block
        if result is not None and self._names.passed.get(result, event) is not event:  # noqa: SIM102
            if result not in self._results and not any(
                isinstance(value, Pointer) and value.block is result for value in event.value
            ):
                self._results.add(result)
                note = f"{self._names.of(result)} = {note}"
        self._notes.append((event.span, note))

    def _result(self, event: Event) -> None:
        value, name = event.value, f"{event.name.rpartition('.')[2]}()"
        if isinstance(value, Pointer) and is_null(value):
            self._state(event.span, name, f"{name} returns NULL")
        elif isinstance(value, (int, float)):
            self._state(event.span, name, f"{name} returns {self._number(event)}")

    def _describe(self, block: Block, filler: str = "") -> None:
        """All that the run reads of its contents, at once."""
        events = self._contents.pop((block, filler), [])
        who = f"{filler} sets " if filler else ""
        is_array = len({event.offset for event in events}) == len(events)
        data = {e.offset: e.value & 255 for e in events if is_array and is_buffer_byte(e)}
        if len(data) > 1 and max(data) < len(data) * 4 + 16:
            text = _bytes_text(bytes(data.get(at, 0) for at in range(max(data) + 1)))
            self._notes.append((events[0].span, f"{who}{self._names.of(block)} = {text}"))
            events = [event for event in events if not is_buffer_byte(event)]
        for event in events:
            name, value = self._names.part(block, event.name), event.value
            if not isinstance(value, Pointer):
                self._notes.append((event.span, f"{who}{name} = {self._number(event)}"))
            elif not is_null(value):
                self._describe(value.block)
            elif value.block.is_null:
                self._notes.append((event.span, f"{name} = NULL"))


def story(run: Run) -> list[SliceLine]:
    notes = _Story(run).notes()
    if len(notes) > 1 and notes[0][1] == "main()":
        del notes[0]
    steps, at = [], 0
    while at < len(notes):
        period, times = _repetition([note for _, note in notes[at : at + 4000]])
        text = "; ".join(note for _, note in notes[at : at + period])
        text = text if times == 1 else f"{times} times: {text if period == 1 else f'({text})'}"
        steps.append(SliceLine(file=notes[at][0].file, line=notes[at][0].line, note=text))
        at += period * times
        if len(steps) == WITNESS_STEPS_SHOWN and at < len(notes) - 1:
            span = notes[-1][0]
            rest = f"and {len(notes) - at} more inputs"
            return [*steps, SliceLine(file=span.file, line=span.line, note=rest)]
    return steps


def _repetition(notes: list[str]) -> tuple[int, int]:
    """The length of a stretch at the start that comes three times or more, and how often."""
    for period in range(1, _LONGEST_PERIOD + 1):
        times = 1
        while notes[times * period : (times + 1) * period] == notes[:period]:
            times += 1
        if times >= 3:
            return period, times
    return 1, 1
