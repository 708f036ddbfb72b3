"""The classical slice (Weiser, 1984): all data and control dependences, whatever the values."""

from typing import Final, final

from analyzer.checks.trace import Access, Event
from analyzer.explain.guards import Guards
from analyzer.explain.history import Point, part_of
from analyzer.explain.sources import Kind, Write
from analyzer.explain.wording import code, holds, place_source
from analyzer.ir.expressions import Load
from analyzer.ir.instructions import Call
from analyzer.ir.spans import Span
from analyzer.ir.walk import base_variable, subexpressions
from analyzer.results import SliceLine

# What matters of a call: one of these, or the parameter that an argument is passed to.
_ALL: Final = "all operands"
_RESULT: Final = "result"
_CALLEE: Final = "callee"
_Node = tuple[Point, object]
_Row = tuple[tuple[int, ...], Span, Event | None]


@final
class Classical:
    def __init__(self, guards: Guards) -> None:
        self.guards = guards
        self.sources = guards.sources
        self._direct: dict[tuple[Event, object], tuple[list[_Node], list[Span]]] = {}
        self._notes: dict[Event, str] = {}

    def lines(self, start: Point, alarm: SliceLine, budget: int) -> list[SliceLine]:
        """Of the `budget` nearest events."""
        nodes: list[_Node] = [(start, _ALL)]
        seen: set[tuple[Event, object]] = {(start.event, _ALL)}
        rows: dict[tuple[str, int], _Row] = {}
        for point, aspect in nodes:
            event = point.event
            span = event.instruction.span
            rows.setdefault((span.file, span.line), ((event.order,), span, event))
            following, declarations = self._dependences(point, aspect)
            for span in declarations:
                rows.setdefault((span.file, span.line), ((-1, span.line), span, None))
            for node in following:
                if (node[0].event, node[1]) not in seen and len(nodes) < budget:
                    seen.add((node[0].event, node[1]))
                    nodes.append(node)
        rows.pop((alarm["file"], alarm["line"]), None)
        lines = [
            SliceLine(file=span.file, line=span.line, note=self._note(event) if event else "")
            for _, span, event in sorted(rows.values(), key=lambda row: row[0])
            if not span.source.is_system(span.file)
        ]
        if len(nodes) >= budget and lines:
            lines[0]["note"] = "the slice is too large: what lies further back is left out"
        return [*lines, alarm]

    def _dependences(self, point: Point, aspect: object) -> tuple[list[_Node], list[Span]]:
        key = (point.event, aspect)
        if key not in self._direct:
            found: list[Write] = []
            for access in _reads(point.event, aspect):
                for owner, offsets in access.portions.items():
                    part = part_of(owner, offsets, access.width)
                    if aspect is _RESULT:
                        found += self.sources.returned(point, part)
                    else:
                        found += self.sources.of(point, part, access.type)[0]
            nodes: list[_Node] = []
            declarations = []
            for source in found:
                symbol = None if source.part is None else source.part.owner.symbol
                if source.kind is Kind.PASSED:
                    nodes.append((source.point, symbol))
                elif source.kind is Kind.WRITE:
                    nodes.append((source.point, _RESULT if source.point.event.callees else _ALL))
                elif symbol is not None:
                    declarations.append(symbol.span)
            branches = self.guards.around(point) + self.guards.loop_exits(point)
            nodes += [(branch, _ALL) for branch, _ in branches]
            if point.calls:
                nodes.append((Point(point.calls[:-1], point.calls[-1]), _CALLEE))
            self._direct[key] = (nodes, declarations)
        return self._direct[key]

    def _note(self, event: Event) -> str:
        if event not in self._notes:
            self._notes[event] = ""
            for access in event.writes.values():
                place = access.place
                if place is not None and access.value is not None:
                    variable = base_variable(place)
                    if variable is None or not variable.temporary:
                        name = code(place_source(place))
                        self._notes[event] = holds(name, access.value, access.type)
        return self._notes[event]


def _reads(event: Event, aspect: object) -> list[Access]:
    call = event.instruction
    if not event.callees or not isinstance(call, Call):
        return list(event.reads.values())
    if aspect is _RESULT:
        return [access for access in event.reads.values() if access.place is None]
    parts = [call.callee, *call.arguments] if aspect is not _CALLEE else [call.callee]
    for callee in event.callees:
        pairs = zip(callee.function.parameters, call.arguments, strict=False)
        parts = [argument for parameter, argument in pairs if parameter is aspect] or parts
    places = [each.place for each in subexpressions(parts) if isinstance(each, Load)]
    return [event.reads[place] for place in places if place in event.reads]
