"""What an aggregate holds: runs of equal elements, at the level of bits.

One mechanism serves arrays, records, unions, bit-fields and `memcpy`. A run of width 1 fits a read
of any type, which is how zeroed, unknown and uninitialized memory is kept.
"""

from math import gcd
from typing import final

from analyzer.limits import MAX_PHASES
from analyzer.memory.joining import JOIN, MIX, Joiner
from analyzer.memory.pointers import Pointer
from analyzer.memory.raw import UNINITIALIZED, blur, pointer_in, repeat
from analyzer.memory.segments import Segment, append, concatenated, cut, moved, regrained, zipped
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.value import Value

__all__ = ["Content", "Segment", "append", "filled", "moved"]


@final
class Content(Value):
    """Sorted segments with no gaps, never changed."""

    def __init__(
        self, segments: list[Segment], big_endian: bool, cases: list["Content"] | None = None
    ) -> None:
        self.segments = segments
        self.big_endian = big_endian
        self.cases = cases  # of a record on its way from a load to a store
        # The last read at many offsets: tables are mostly read the same way again.
        self._asked: IntValue = ZERO
        self._asked_width = 0
        self._answer: Value = ZERO

    def __repr__(self) -> str:
        return f"{{{', '.join(repr(segment) for segment in self.segments)}}}"

    def same(self, other: Value) -> bool:
        if not isinstance(other, Content) or len(self.segments) != len(other.segments):
            return False
        for index, a in enumerate(self.segments):
            b = other.segments[index]
            if a is not b and not (a.end == b.end and a.width == b.width and a.value.same(b.value)):
                return False
        return True

    def in_cases(self, cases: list["Content"]) -> "Content":
        """The same, known to be in one of these too."""
        return Content(self.segments, self.big_endian, cases)

    def _plain(self) -> "Content":
        return Content(self.segments, self.big_endian)

    def find(self, offset: int) -> int:
        """The index of the segment that holds a bit."""
        segments = self.segments
        low, high = 0, len(segments) - 1
        while low < high:
            middle = (low + high) >> 1
            if segments[middle].end <= offset:
                low = middle + 1
            else:
                high = middle
        return low

    def pieces(self, start: int, end: int) -> list[Segment]:
        result: list[Segment] = []
        segments = self.segments
        index = self.find(start)
        while index < len(segments) and segments[index].start < end:
            cut(segments[index], start, end, self.big_endian, result)
            index += 1
        return result

    def slice(self, start: int, end: int) -> "Content":
        if start == 0 == self.segments[0].start and end == self.segments[-1].end:
            return self
        return Content(moved(self.pieces(start, end), -start), self.big_endian)

    def read(self, offset: int, width: int) -> Value:
        segment = self.segments[self.find(offset)]
        if offset + width <= segment.end:
            if segment.width == width and (offset - segment.start) % width == 0:
                return segment.value
            if segment.width == 1:
                return repeat(segment.value, 1, width)
        return concatenated(self.pieces(offset, offset + width), self.big_endian)

    def read_any(self, offsets: IntValue, width: int) -> Value:
        if offsets.is_constant:
            return self.read(offsets.lo, width)
        if width == self._asked_width and offsets.same(self._asked):
            return self._answer
        values: list[Value] = []
        step, segments = offsets.step, self.segments
        offset = offsets.lo
        index = self.find(offset)
        if offsets.is_sparse():
            for offset in offsets.members():
                values.append(self.read(offset, width))
            offset += step
        while offset <= offsets.hi:
            while segments[index].end <= offset:
                index += 1
            segment = segments[index]
            inside = (min(segment.end - width, offsets.hi) - offset) // step + 1
            if inside <= 0:
                value = self.read(offset, width)
            elif segment.width == width and (offset - segment.start) % width == 0 == step % width:
                value = segment.value
            else:
                value = self._read_phases(segment, offset, step, inside, width)
            values.append(value)
            offset += max(inside, 1) * step
        result = _joined(values, 0, len(values), width)
        self._asked, self._asked_width, self._answer = offsets, width, result
        return result

    def _read_phases(
        self, segment: Segment, first: int, step: int, count: int, width: int
    ) -> Value:
        phases = min(count, segment.width // gcd(segment.width, step))
        if phases > MAX_PHASES:
            return repeat(blur(segment.value, segment.width), 1, width)
        result = self.read(first, width)
        for phase in range(1, phases):
            result = JOIN.values(result, self.read(first + phase * step, width), width)
        return result

    def blurred(self, start: int, end: int) -> Value:
        """What any one bit in a range can be."""
        result: Value | None = None
        for piece in self.pieces(start, end):
            bit = blur(piece.value, piece.width)
            result = bit if result is None else JOIN.values(result, bit, 1)
        return UNINITIALIZED if result is None else result

    def replaced(self, new: list[Segment]) -> "Content":
        """With adjacent segments in place of the bits they cover."""
        if self.cases is not None:
            return self._plain().replaced(new)
        segments = self.segments
        start, end = new[0].start, new[-1].end
        first = self.find(start)
        last = first if end <= segments[first].end else self.find(end - 1)
        if first == last and len(new) == 1:
            old = segments[first]
            fits = old.width == new[0].width and (start - old.start) % old.width == 0
            if fits and old.value.same(new[0].value):
                return self
        result = segments[:first]
        if segments[first].start < start:
            cut(segments[first], segments[first].start, start, self.big_endian, result)
        for segment in new:
            append(result, segment)
        if end < segments[last].end:
            cut(segments[last], end, segments[last].end, self.big_endian, result)
        if last + 1 < len(segments):
            append(result, segments[last + 1])
            result.extend(segments[last + 2 :])
        return Content(result, self.big_endian)

    def overlaid(self, new: list[Segment], grain: int = 0) -> "Content":
        """With sorted segments that may or may not replace the bits they cover: each as a whole,
        or with a `grain`, every so many bits from the start on their own."""
        if self.cases is not None:
            return self._plain().overlaid(new, grain)
        start, end = new[0].start, new[-1].end
        old = self.pieces(start, end)
        parts = regrained(old, grain, self.big_endian) if grain else old
        joined = zipped(parts, new, MIX if grain % 32 else JOIN, self.big_endian)
        if joined is not None:
            return self.replaced(joined)
        # Old and new parts of one element can make a value that it did not have.
        if parts is not old or self._tears(start) or self._tears(end):
            return self.replaced(parts)
        return self

    def _tears(self, offset: int) -> bool:
        segment = self.segments[self.find(offset)]
        return (offset - segment.start) % segment.width != 0

    def join(self, other: "Content", joiner: Joiner) -> "Content":
        if self.cases is not None:
            return self._plain().join(other, joiner)
        joined = zipped(self.segments, other.segments, joiner, self.big_endian)
        return self if joined is None else Content(joined, self.big_endian)

    def coarsened(self, limit: int) -> "Content":
        """With about `limit` segments, by joining neighbours of one width."""
        group = len(self.segments) // limit + 1
        result: list[Segment] = []
        members = 0
        for segment in self.segments:
            if 0 < members < group and result[-1].width == segment.width:
                last = result[-1]
                value = JOIN.values(last.value, segment.value, last.width)
                result[-1] = Segment(last.start, segment.end, last.width, value)
                members += 1
            else:
                result.append(segment)
                members = 1
        return Content(result, self.big_endian)

    def pointers(self) -> list[Pointer]:
        found = []
        for segment in self.segments:
            pointer = pointer_in(segment.value)
            if pointer is not None:
                found.append(pointer)
        return found


def filled(start: int, end: int, value: Value, big_endian: bool) -> Content:
    return Content([Segment(start, max(end, start + 1), 1, value)], big_endian)


def _joined(values: list[Value], start: int, end: int, width: int) -> Value:
    """By halves, since adding each pointer of a table to all the others is quadratic."""
    if end - start == 1:
        return values[start]
    middle = (start + end) // 2
    first, second = _joined(values, start, middle, width), _joined(values, middle, end, width)
    return JOIN.values(first, second, width)
