"""Runs of equal elements, and how lists of them are cut, read and joined."""

from math import gcd
from typing import final

from analyzer.limits import MAX_PHASES
from analyzer.memory.joining import JOIN, Joiner
from analyzer.memory.pointers import Pointer
from analyzer.memory.raw import (
    UNINITIALIZED,
    Foreign,
    Indeterminate,
    any_bits,
    bits_of,
    blur,
    extract,
    garbled,
    is_any_bits,
    repeat,
)
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.value import Value


@final
class Segment:
    """The bits `[start, end)`, as elements of `width` bits that each lie in `value`."""

    def __init__(self, start: int, end: int, width: int, value: Value) -> None:
        self.start = start
        self.end = end
        self.width = width
        self.value = value

    def __repr__(self) -> str:
        return f"[{self.start}:{self.end}/{self.width}] {self.value!r}"


def moved(segments: list[Segment], distance: int) -> list[Segment]:
    if distance == 0:
        return segments
    return [Segment(s.start + distance, s.end + distance, s.width, s.value) for s in segments]


def append(segments: list[Segment], segment: Segment) -> None:
    """Add a segment, as part of the last one if it continues that."""
    if segments:
        last = segments[-1]
        if last.end == segment.start and last.width == segment.width:  # noqa: SIM102
            if last.value is segment.value or last.value.same(segment.value):
                segments[-1] = Segment(last.start, segment.end, last.width, last.value)
                return
    segments.append(segment)


def cut(segment: Segment, start: int, end: int, big_endian: bool, into: list[Segment]) -> None:
    """Append the part of a segment in `[start, end)`, splitting the elements at its ends."""
    if start <= segment.start and segment.end <= end:
        append(into, segment)
        return
    start, end = max(start, segment.start), min(end, segment.end)
    width, value = segment.width, segment.value
    phase = (start - segment.start) % width
    if phase:
        length = min(width - phase, end - start)
        part = extract(value, width, phase, length, big_endian)
        append(into, Segment(start, start + length, length, part))
        start += length
    rest = (end - start) % width
    if start < end - rest:
        append(into, Segment(start, end - rest, width, value))
    if rest:
        append(into, Segment(end - rest, end, rest, extract(value, width, 0, rest, big_endian)))


def regrained(segments: list[Segment], grain: int, big_endian: bool) -> list[Segment]:
    """With no element across a multiple of `grain` bits from the start; itself if none is."""
    origin = segments[0].start
    result: list[Segment] = []
    changed = False
    for segment in segments:
        start, end, width, value = segment.start, segment.end, segment.width, segment.value
        size = gcd(width, grain, start - origin)
        inside = (start - origin) // grain == (end - 1 - origin) // grain
        if size == width or inside:
            result.append(segment)
            continue
        changed = True
        if width > size * MAX_PHASES:
            append(result, Segment(start, end, 1, blur(value, width)))
            continue
        parts = [extract(value, width, at, size, big_endian) for at in range(0, width, size)]
        if end - start <= size * MAX_PHASES:
            for index, at in enumerate(range(start, end, size)):
                append(result, Segment(at, at + size, size, parts[index % len(parts)]))
        else:
            any_part = parts[0]
            for part in parts:
                any_part = JOIN.values(any_part, part, size)
            append(result, Segment(start, end, size, any_part))
    return result if changed else segments


def concatenated(pieces: list[Segment], big_endian: bool) -> Value:
    start, end = pieces[0].start, pieces[-1].end
    number = ZERO
    pointer: Pointer | None = None
    foreign: Value | None = None
    unset = trusted = False
    all_foreign = True
    for piece in pieces:
        length = piece.end - piece.start
        value = repeat(piece.value, piece.width, length // piece.width)
        if isinstance(value, Indeterminate):
            if value.value is None:
                # The other bits still matter: a byte-wise copy may read and write them.
                unset = True
                value = any_bits(length)
            else:
                trusted = trusted or value.assumed
                unset = unset or not value.assumed
                value = value.value
        if isinstance(value, Foreign) and (foreign is None or foreign.same(value)):
            foreign = value
        else:
            all_foreign = False
        if isinstance(value, Pointer) and value.targets:
            pointer = value if pointer is None else JOIN.pointers(pointer, value)
        shift = end - piece.end if big_endian else piece.start - start
        number = number.add(bits_of(value, length).scaled(1 << shift))
    result: Value = number if pointer is None else garbled(pointer)
    if all_foreign and foreign is not None:
        result = foreign
    if all(piece.value is UNINITIALIZED for piece in pieces):
        return UNINITIALIZED
    return Indeterminate(result, not unset) if unset or trusted else result


def zipped(
    mine: list[Segment], theirs: list[Segment], joiner: Joiner, big_endian: bool
) -> list[Segment] | None:
    """Join two lists over the same range, where `theirs` may have gaps. None if nothing grew."""
    result: list[Segment] = []
    changed = False
    position = mine[0].start
    i = j = 0
    while i < len(mine):
        a = mine[i]
        b = theirs[j] if j < len(theirs) else None
        if b is None or b.start > position:
            end = a.end if b is None else min(a.end, b.start)
            cut(a, position, end, big_endian, result)
        else:
            end = min(a.end, b.end)
            if a is b:
                append(result, a)
            elif _join_range(a, b, position, end, joiner, big_endian, result):
                changed = True
            if b.end == end:
                j += 1
        if a.end == end:
            i += 1
        position = end
    return result if changed else None


def _fits(segment: Segment, start: int, end: int) -> bool:
    return (start - segment.start) % segment.width == 0 and (end - start) % segment.width == 0


def _join_range(
    a: Segment,
    b: Segment,
    start: int,
    end: int,
    joiner: Joiner,
    big_endian: bool,
    into: list[Segment],
) -> bool:
    if not (_fits(a, start, end) and _fits(b, start, end)):
        return _join_misaligned(a, b, start, end, joiner, big_endian, into)
    width = max(a.width, b.width)
    if width % a.width or width % b.width:
        width = 1
        x, y = blur(a.value, a.width), blur(b.value, b.width)
    else:
        x = repeat(a.value, a.width, width // a.width)
        y = repeat(b.value, b.width, width // b.width)
    joiner.at(start)
    value = joiner.values(x, y, width)
    if value is x and (width == a.width or _is_uniform(a.value, a.width)):
        cut(a, start, end, big_endian, into)
        return False
    append(into, Segment(start, end, width, value))
    return True


def _is_uniform(value: Value, width: int) -> bool:
    """Whether it means the same at any width."""
    if isinstance(value, Indeterminate):
        return value.value is None or _is_uniform(value.value, width)
    if isinstance(value, IntValue):
        return value is ZERO or is_any_bits(value, width)
    return isinstance(value, Foreign) or (isinstance(value, Pointer) and garbled(value).same(value))


def _join_misaligned(
    a: Segment,
    b: Segment,
    start: int,
    end: int,
    joiner: Joiner,
    big_endian: bool,
    into: list[Segment],
) -> bool:
    mine: list[Segment] = []
    theirs: list[Segment] = []
    # Taking an element apart loses how its parts go together, which may be what `b` adds.
    intact = _fits(a, start, end) or _is_exact(a)
    if end - start > MAX_PHASES * max(a.width, b.width) and min(a.width, b.width) > 1:
        intact = _is_uniform(a.value, a.width)
        mine.append(Segment(start, end, 1, blur(a.value, a.width)))
        theirs.append(Segment(start, end, 1, blur(b.value, b.width)))
    else:
        cut(a, start, end, big_endian, mine)
        cut(b, start, end, big_endian, theirs)
    joined = zipped(mine, theirs, joiner, big_endian)
    for segment in mine if joined is None else joined:
        append(into, segment)
    return joined is not None or not intact


def _is_exact(segment: Segment) -> bool:
    value = segment.value
    return _is_uniform(value, segment.width) or (isinstance(value, IntValue) and value.is_constant)
