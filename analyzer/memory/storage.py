"""Reading and writing one object's value, at bit offsets that lie inside it."""

from collections.abc import Callable
from math import gcd

from analyzer.ir.types import RecordType, Type
from analyzer.limits import MAX_ACCESS_OFFSETS
from analyzer.memory.content import Content, Segment, append, filled, moved
from analyzer.memory.joining import JOIN, Joiner
from analyzer.memory.layout import innermost
from analyzer.memory.objects import OUTSIDE, Fold, MemoryObject
from analyzer.memory.pointers import FOREIGN, Pointer, normalized
from analyzer.memory.raw import UNINITIALIZED, Indeterminate, blur, pointer_in, repeat
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue, grid
from analyzer.numeric.value import Value


def stored(state: State, owner: MemoryObject) -> Value:
    value = state.get(owner.key)
    if value is None:
        value = owner.default
        if value is None:
            return filled(0, owner.bits, UNINITIALIZED, state.space.big_endian)
    return value


def content_of(state: State, owner: MemoryObject) -> Content:
    return as_content(stored(state, owner), owner, state.space.big_endian)


def as_content(value: Value, owner: MemoryObject, big_endian: bool) -> Content:
    if isinstance(value, Content):
        return value
    return Content([Segment(0, owner.bits, owner.bits, value)], big_endian)


def simplified(content: Content, owner: MemoryObject) -> Value:
    if owner.scalar and len(content.segments) == 1:
        only = content.segments[0]
        if only.width in (1, owner.bits):
            return repeat(only.value, only.width, owner.bits // only.width)
    return content


def join_stored(a: Value, b: Value, owner: MemoryObject, joiner: Joiner, big_endian: bool) -> Value:
    if not isinstance(a, Content) and not isinstance(b, Content):
        joiner.at(0)
        return joiner.values(a, b, owner.bits)
    mine = as_content(a, owner, big_endian)
    joined = mine.join(as_content(b, owner, big_endian), joiner)
    return a if joined is mine else joined


def pointers_in(value: Value) -> list[Pointer]:
    if isinstance(value, Content):
        return value.pointers()
    pointer = pointer_in(value)
    return [] if pointer is None else [pointer]


def mapped(value: Value, change: Callable[[Value], Value]) -> Value:
    """With each element changed; `value` itself if none is."""
    if not isinstance(value, Content):
        return change(value)
    segments: list[Segment] = []
    changed = False
    for segment in value.segments:
        new = change(segment.value)
        if new is segment.value:
            append(segments, segment)
        else:
            changed = True
            append(segments, Segment(segment.start, segment.end, segment.width, new))
    return Content(segments, value.big_endian) if changed else value


def mapped_pointers(value: Value, change: Callable[[Pointer], Pointer]) -> Value:
    """With each pointer in it changed, the uninitialized ones too; `value` itself if none is."""
    if isinstance(value, Pointer):
        return change(value)
    if isinstance(value, Indeterminate) and isinstance(value.value, Pointer):
        new = change(value.value)
        return value if new is value.value else Indeterminate(new, value.assumed)
    if isinstance(value, Content):
        return mapped(value, lambda element: mapped_pointers(element, change))
    return value


def portable(value: Value) -> Value:
    """Without the names of outside memory, which mean nothing in another thread or call."""
    return mapped_pointers(value, _unnamed)


def _unnamed(pointer: Pointer) -> Pointer:
    for target in pointer.targets:
        if target.owner.kind == OUTSIDE:
            return normalized(
                pointer.targets, pointer.null, pointer.address, pointer.flags | FOREIGN
            )
    return pointer


def is_folded(owner: MemoryObject, start: int, end: int) -> bool:
    for fold in owner.folds:  # noqa: SIM110
        if start < fold.end and fold.start < end:
            return True
    return False


def _fold(owner: MemoryObject, offsets: IntValue, width: int) -> IntValue | None:
    """Where folded offsets are kept. None unless each access stays inside one element."""
    for fold in owner.folds:
        if fold.start <= offsets.lo and offsets.hi + width <= fold.end:
            first = (offsets.lo - fold.start) % fold.period
            step = gcd(offsets.step, fold.period)
            last = first + offsets.hi - offsets.lo
            if last + width <= fold.period:
                step = offsets.step
            else:
                first %= step
                last = first + fold.period - step
            if last + width <= fold.period:
                return grid(fold.start + first, fold.start + last, step, False)
    return None


def _kept_ranges(owner: MemoryObject, start: int, end: int) -> list[tuple[int, int, Fold | None]]:
    """The parts of the content that stand for the bits `[start, end)`."""
    ranges: list[tuple[int, int, Fold | None]] = []
    position = start
    for fold in owner.folds:
        if position < fold.end and fold.start < end:
            if position < fold.start:
                ranges.append((position, fold.start, None))
            ranges.append((fold.start, fold.start + fold.period, fold))
            position = fold.end
    if position < end:
        ranges.append((position, end, None))
    return ranges


def any_bit(content: Content, owner: MemoryObject, start: int, end: int) -> Value:
    """What any one of the bits `[start, end)` can be."""
    result: Value | None = None
    for first, last, _ in _kept_ranges(owner, start, end):
        bit = content.blurred(first, last)
        result = bit if result is None else JOIN.values(result, bit, 1)
    return UNINITIALIZED if result is None else result


def read_scalar(state: State, owner: MemoryObject, offsets: IntValue, width: int) -> Value:
    value = stored(state, owner)
    if width == owner.bits and not isinstance(value, Content):
        return value
    content = as_content(value, owner, state.space.big_endian)
    if owner.folds and is_folded(owner, offsets.lo, offsets.hi + width):
        folded = _fold(owner, offsets, width)
        if folded is None:
            return repeat(any_bit(content, owner, offsets.lo, offsets.hi + width), 1, width)
        offsets = folded
    return content.read_any(offsets, width)


def read_block(state: State, owner: MemoryObject, offsets: IntValue, width: int) -> Content:
    """The bits at any of `offsets`, moved to start at 0."""
    content = content_of(state, owner)
    kept: IntValue | None = offsets
    if owner.folds and is_folded(owner, offsets.lo, offsets.hi + width):
        kept = _fold(owner, offsets, width)
    if kept is not None and not kept.is_constant:
        only = content.segments[content.find(kept.lo)]
        if kept.hi + width <= only.end and kept.step % only.width == 0:
            return content.slice(kept.lo, kept.lo + width)
    if kept is None or kept.count() > MAX_ACCESS_OFFSETS:
        bit = any_bit(content, owner, offsets.lo, offsets.hi + width)
        return filled(0, width, bit, content.big_endian)
    result = content.slice(kept.lo, kept.lo + width)
    for index in range(1, kept.count()):
        offset = kept.lo + index * kept.step
        result = result.join(content.slice(offset, offset + width), JOIN)
    return result


def written(
    content: Content, owner: MemoryObject, offsets: IntValue, block: list[Segment], surely: bool
) -> Content:
    """After a write of `block`, which starts at 0, at one of `offsets`."""
    width = block[-1].end
    if owner.folds and is_folded(owner, offsets.lo, offsets.hi + width):
        folded = _fold(owner, offsets, width)
        if folded is None:
            return _written_across_folds(content, owner, offsets, block, surely)
        offsets, surely = folded, False
    return written_plainly(content, owner.type, offsets, block, surely)


def written_plainly(
    content: Content, type: Type, offsets: IntValue, block: list[Segment], surely: bool
) -> Content:
    """The same, where no array is folded."""
    width = block[-1].end
    if offsets.is_constant:
        new = moved(block, offsets.lo)
        return content.replaced(new) if surely else content.overlaid(new)
    start, end = offsets.lo, offsets.hi + width
    only, grain = block[0], gcd(offsets.step, width)
    is_run = len(block) == 1 and offsets.step % only.width == 0
    # A whole record is replaced or it is not, so none of its members mixes old and new bits.
    record = innermost(type)
    whole = isinstance(record, RecordType) and record.size * 8 == width and start % width == 0
    dense = offsets.step <= width and not (whole and offsets.step == width and grain % 32)
    if is_run and (dense or offsets.count() > MAX_ACCESS_OFFSETS):
        return content.overlaid([Segment(start, end, only.width, only.value)], grain)
    if offsets.step < width or offsets.count() * len(block) > 4 * MAX_ACCESS_OFFSETS:
        return content.overlaid([Segment(start, end, 1, _block_bit(block))], grain)
    copies: list[Segment] = []
    for offset in range(start, offsets.hi + 1, offsets.step):
        copies.extend(moved(block, offset))
    return content.overlaid(copies)


def _block_bit(block: list[Segment]) -> Value:
    result = blur(block[0].value, block[0].width)
    for segment in block:
        result = JOIN.values(result, blur(segment.value, segment.width), 1)
    return result


def _written_across_folds(
    content: Content, owner: MemoryObject, offsets: IntValue, block: list[Segment], surely: bool
) -> Content:
    start, end = offsets.lo, offsets.hi + block[-1].end
    bit = _block_bit(block)
    for first, last, fold in _kept_ranges(owner, start, end):
        covered = fold is None or (start <= fold.start and fold.end <= end)
        new = [Segment(first, last, 1, bit)]
        replace = surely and offsets.is_constant and covered
        grain = gcd(offsets.step, block[-1].end, start - first, 0 if fold is None else fold.period)
        content = content.replaced(new) if replace else content.overlaid(new, grain)
    return content
