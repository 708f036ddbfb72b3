"""The optional parts of a result: ranges of values, and loop invariants."""

import math

from analyzer.checks.findings import Findings
from analyzer.domains.interface import Pack
from analyzer.explain.wording import holds, place_source, value_text
from analyzer.ir.expressions import Place
from analyzer.ir.symbols import Variable
from analyzer.ir.types import Type
from analyzer.ir.walk import base_variable
from analyzer.memory.content import Content
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import member_path
from analyzer.memory.objects import OUTSIDE, MemoryObject
from analyzer.memory.raw import UNINITIALIZED, Indeterminate
from analyzer.memory.state import State
from analyzer.memory.storage import stored
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import IntValue
from analyzer.numeric.value import Value
from analyzer.reporting.alarms import extent_list
from analyzer.results import Range


def ranges_of(findings: Findings) -> list[Range]:
    seen: dict[tuple[Place, bool], Value] = {}
    for event in findings.trace.events:
        for write, accesses in ((False, event.reads), (True, event.writes)):
            for access in accesses.values():
                place, value = access.place, access.value
                if place is not None and value is not None:
                    known = seen.get((place, write))
                    joined = value if known is None else JOIN.values(known, value, access.width)
                    seen[(place, write)] = joined
    ranges = []
    for (place, write), value in seen.items():
        variable, span = base_variable(place), place.span
        if (variable is not None and variable.temporary) or span.source.is_system(span.file):
            continue
        extent = span.source.locate(span)
        ranges.append(
            Range(
                file=span.file,
                line=span.line,
                extent=extent_list(extent),
                expression=place_source(place),
                access="write" if write else "read",
                text=value_text(value, place.type),
                bounds=_bounds(value),
            )
        )
    return sorted(ranges, key=lambda each: (each["file"], each["extent"], each["access"]))


def _bounds(value: Value | None) -> list[int | float] | None:
    if isinstance(value, Indeterminate):
        value = value.value
    if isinstance(value, IntValue):
        return [value.lo, value.hi]
    if isinstance(value, FloatValue) and math.isfinite(value.lo) and math.isfinite(value.hi):
        return [value.lo, value.hi]
    return None


def invariants_of(findings: Findings) -> str:
    """For each loop, what changes in it."""
    paragraphs = []
    for (function, label), (entry, invariant) in findings.invariants.items():
        span = label.span
        if span.source.is_system(span.file):
            continue
        lines: list[str] = []
        packs: list[str] = []
        for key in entry.differences(invariant):
            slot = invariant.space.slots[key]
            if isinstance(slot, Pack):
                packs.extend(slot.describe(invariant))
            elif isinstance(slot, MemoryObject) and _is_users(slot, function.name):
                lines.extend(_describe(invariant, slot))
        body = "".join([f"  {line}\n" for line in dict.fromkeys(lines + packs)])
        text = f"{span.file}:{span.line}: loop in {function.name}\n{body or '  nothing changes'}"
        paragraphs.append((span.file, span.line, text.rstrip("\n") + "\n"))
    return "\n".join([text for _, _, text in sorted(paragraphs)])


def _is_users(owner: MemoryObject, function: str) -> bool:
    symbol = owner.symbol
    if not isinstance(symbol, Variable):
        return owner.kind != OUTSIDE
    return not symbol.temporary and (symbol.static or owner.function == function)


def _describe(state: State, owner: MemoryObject) -> list[str]:
    value = stored(state, owner)
    if not isinstance(value, Content):
        return [] if value is UNINITIALIZED else [holds(owner.name, value, owner.type)]
    lines = []
    for segment in value.coarsened(16).segments if len(value.segments) > 64 else value.segments:
        if segment.width > 1 or segment.end - segment.start == 1:
            name = _part(owner, owner.type, segment.start, segment.width)
            if segment.end - segment.start > segment.width:
                name += " to " + _part(
                    owner, owner.type, segment.end - segment.width, segment.width
                )
            lines.append(holds(name, segment.value, None))
    return lines


def _part(owner: MemoryObject, type: Type, offset: int, width: int) -> str:
    return owner.name + member_path(type, offset, width)
