"""Gives the alarms of a result their witnesses."""

import contextlib

from analyzer.ir.spans import Span
from analyzer.limits import MAX_SEARCH_STEPS, SEARCH_STEPS, SEARCH_STEPS_PER_ALARM
from analyzer.results import Alarm, Witness
from analyzer.witness.execution.endings import Fault
from analyzer.witness.execution.run import Script
from analyzer.witness.interpreter import Interpreter
from analyzer.witness.search.exploration import Exploration, Goals
from analyzer.witness.search.guidance import Guidance, Line
from analyzer.witness.subject import Subject
from analyzer.witness.writing.reproducer import reproducer
from analyzer.witness.writing.story import story

# An alarm stands without a witness, so a fault of the search must not fail the analysis.
TOLERATED: tuple[type[Exception], ...] = (Exception,)

Place = tuple[str, int, int, tuple[int, ...], str]


def _place(alarm: Alarm) -> Place:
    return alarm["file"], alarm["line"], alarm["column"], tuple(alarm["extent"]), alarm["kind"]


class Witnesses:
    """The goals of a search for the witnesses of some alarms."""

    def __init__(self, alarms: list[Alarm]) -> None:
        self._found: dict[Place, Witness] = {}
        self._open = {_place(alarm) for alarm in alarms}
        self._lines = self.open_lines()
        self._places: dict[tuple[Span, str], Place] = {}

    def of(self, alarm: Alarm) -> Witness | None:
        return self._found.get(_place(alarm))

    def watches(self, span: Span) -> bool:
        return (span.file, span.line) in self._lines or span.source.is_system(span.file)

    def is_open(self, span: Span, kind: str) -> bool:
        return self._place(span, kind) in self._open

    def open_lines(self) -> set[Line]:
        return {place[:2] for place in self._open}

    def reach(self, fault: Fault, script: Script, interpreter: Interpreter) -> None:
        place = self._place(fault.span, fault.kind)
        self._open.discard(place)
        steps = story(interpreter.run)
        self._found[place] = Witness(steps=steps, program=reproducer(fault, steps, interpreter))

    def _place(self, span: Span, kind: str) -> Place:
        place = self._places.get((span, kind))
        if place is None:
            e = span.source.locate(span)
            extent = (e.start_line, e.start_column, e.end_line, e.end_column)
            place = self._places[span, kind] = (span.file, span.line, e.column, extent, kind)
        return place


def search(subject: Subject, goals: Goals, alarms: list[Alarm], budget: int) -> Exploration:
    slices = [line for alarm in alarms for line in alarm["slice"]]
    notes = [*[alarm["message"] for alarm in alarms], *[line["note"] for line in slices]]
    lines = {(line["file"], line["line"]) for line in slices}
    guidance = Guidance(subject, goals.open_lines(), lines, notes)
    exploration = Exploration(Interpreter(subject, goals.watches), guidance, goals, budget)
    exploration.explore()
    return exploration


def budget_for(alarms: list[Alarm]) -> int:
    return min(SEARCH_STEPS + SEARCH_STEPS_PER_ALARM * len(alarms), MAX_SEARCH_STEPS)


def confirm(subject: Subject, alarms: list[Alarm]) -> None:
    witnesses = Witnesses(alarms)
    with contextlib.suppress(*TOLERATED):
        search(subject, witnesses, alarms, budget_for(alarms))
    for alarm in alarms:
        alarm["witness"] = witnesses.of(alarm)
