"""Values for some of the bits of an object: what one thread may write there."""

from typing import final

from analyzer.limits import MAX_WRITTEN_RANGES
from analyzer.memory.cells import meet_values
from analyzer.memory.content import Content, Segment, append
from analyzer.memory.joining import JOIN, Joiner
from analyzer.memory.objects import MemoryObject
from analyzer.memory.pointers import Pointer
from analyzer.memory.storage import portable
from analyzer.memory.writes import merged_ranges
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import IntValue, interval
from analyzer.numeric.value import Value


@final
class Patch:
    """Never changed. Outside the sorted `ranges`, `content` means nothing."""

    def __init__(self, content: Content, ranges: list[tuple[int, int]]) -> None:
        self.content = content
        self.ranges = ranges
        # Most patches are all of one scalar, and need no walk over segments.
        first = content.segments[0]
        whole = len(content.segments) == 1 and ranges == [(0, first.width)]
        self.only: Segment | None = first if whole and first.end == first.width else None

    def overlaps(self, start: int, end: int) -> bool:
        for first, last in self.ranges:  # noqa: SIM110
            if first < end and start < last:
                return True
        return False

    def within(self, ranges: list[tuple[int, int]]) -> "Patch | None":
        common = [
            (max(start, first), min(end, last))
            for first, last in merged_ranges(ranges)
            for start, end in self.ranges
            if first < end and start < last
        ]
        return (
            None if not common else self if common == self.ranges else Patch(self.content, common)
        )

    def pieces(self) -> list[Segment]:
        return [piece for start, end in self.ranges for piece in self.content.pieces(start, end)]

    def join(self, other: "Patch", joiner: Joiner = JOIN) -> "Patch":
        """This patch itself if it includes the other."""
        mine, ranges, only = self.content, self.ranges, self.only
        if other is self:
            return self
        if only is not None and other.only is not None and only.width == other.only.width:
            joiner.at(0)
            value = joiner.values(only.value, other.only.value, only.width)
            if value is only.value:
                return self
            return Patch(
                Content([Segment(0, only.end, only.width, value)], mine.big_endian), ranges
            )
        gaps = [gap for start, end in other.ranges for gap in _uncovered(start, end, ranges)]
        for start, end in gaps:
            mine = mine.replaced(other.content.pieces(start, end))
        if joiner is JOIN:
            joined = mine.overlaid(other.pieces())
        else:
            theirs = mine
            for start, end in other.ranges:
                theirs = theirs.replaced(other.content.pieces(start, end))
            joined = mine.join(theirs, joiner)
        joined = _split_for(_split_for(joined, other), self)
        if not gaps and (joined is mine or joined.same(mine)):
            return self
        return Patch(joined, merged_ranges(ranges + gaps))

    def over(self, content: Content) -> Content:
        """With any of the patch's elements in place of what they cover."""
        content = _split_for(content, self)
        for start, end in self.ranges:
            content = content.overlaid(self.content.pieces(start, end))
        return content

    def left_in(self, final: Content) -> "Patch":
        """The values that can still be there when the object holds `final`."""
        content = self.content
        if self.only is not None and final.segments[0].value is self.only.value:
            return self
        for piece in self.pieces():
            kept: list[Segment] = []
            for part in final.pieces(piece.start, piece.end):
                if part.width != piece.width or (part.start - piece.start) % part.width:
                    break
                value = _common(piece.value, portable(part.value), part.width)
                append(kept, Segment(part.start, part.end, part.width, value))
            else:
                content = content.replaced(kept)
        return Patch(content, self.ranges)


def written_ranges(owner: MemoryObject, offsets: IntValue, width: int) -> list[tuple[int, int]]:
    start, end = offsets.lo, min(offsets.hi + width, owner.bits)
    ranges = [(start, end)]
    if offsets.step > width and offsets.count() <= MAX_WRITTEN_RANGES:
        ranges = [(offset, offset + width) for offset in offsets.members()]
    for fold in owner.folds:
        if start < fold.end and fold.start < end:
            ranges.append((fold.start, fold.start + fold.period))
    return merged_ranges(ranges) if owner.folds else ranges


def torn(value: Value, width: int, word: int) -> Value:
    """An integer may take each of its words from another of its values."""
    if width <= word or not isinstance(value, IntValue):
        return value
    shift = (width - 1) // word * word
    while shift and value.lo >> shift == value.hi >> shift:
        shift -= word
    return interval(value.lo >> shift << shift, value.hi | (1 << shift) - 1) if shift else value


def torn_under(content: Content, patch: Patch, word: int) -> Content:
    for start, end in patch.ranges:
        for piece in content.pieces(start, end):
            mixed = torn(piece.value, piece.width, word)
            if mixed is not piece.value:
                content = content.replaced([Segment(piece.start, piece.end, piece.width, mixed)])
    return content


def _split_for(content: Content, patch: Patch) -> Content:
    """Splits the elements that the patch writes in smaller parts, each of which may come alone."""
    for piece in patch.pieces():
        if 1 < piece.width < piece.end - piece.start:
            covered = content.pieces(piece.start, piece.end)
            if any(old.width > piece.width for old in covered):
                content = content.overlaid([piece], piece.width)
    return content


def _common(written: Value, final: Value, width: int) -> Value:
    if isinstance(written, IntValue) and isinstance(final, IntValue):
        # The same bits may be held as a negative number in one and a large one in the other.
        if min(written.lo, final.lo) < 0 and max(written.hi, final.hi) >> (width - 1) > 0:
            return written
    elif not isinstance(written, (FloatValue, Pointer)):
        return written
    return meet_values(written, final) or written


def _uncovered(start: int, end: int, ranges: list[tuple[int, int]]) -> list[tuple[int, int]]:
    gaps = []
    for first, last in ranges:
        if first < end and start < last:
            if start < first:
                gaps.append((start, first))
            start = last
    if start < end:
        gaps.append((start, end))
    return gaps
