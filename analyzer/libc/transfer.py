"""Reading and writing the bytes of a region. A block is a `Content` that starts at 0."""

from math import gcd

from analyzer.checks.violations import Reason, Violation
from analyzer.libc.library_call import LibraryCall
from analyzer.libc.regions import Region, RegionPart
from analyzer.limits import MAX_BLOCK_STARTS, MAX_TILED_SEGMENTS
from analyzer.memory.cells import narrow_object
from analyzer.memory.content import Content, Segment, append, filled, moved
from analyzer.memory.joining import JOIN
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import OUTSIDE, MemoryObject
from analyzer.memory.raw import Indeterminate
from analyzer.memory.storage import content_of, mapped, simplified
from analyzer.numeric.integers import ZERO, IntValue, grid
from analyzer.numeric.value import Value
from analyzer.semantics.copies import copy_members
from analyzer.semantics.expressions.dereference import TRUSTED_INPUT
from analyzer.semantics.expressions.node import Node
from pytest_absint.common.kinds import UNSET


def bytes_of(call: LibraryCall, runs: list[tuple[int, Value]]) -> Content:
    """A block from runs of so many bytes, each with a value."""
    segments: list[Segment] = []
    position = 0
    for count, value in runs:
        if count > 0:
            append(segments, Segment(position, position + count * 8, _width(value), value))
            position += count * 8
    return Content(segments or [Segment(0, 8, 1, ZERO)], call.machine.space.big_endian)


def _width(byte: Value) -> int:
    """A run of single bits fits a read of any type."""
    if isinstance(byte, Indeterminate) and byte.value is not None:
        return _width(byte.value)
    return 8 if isinstance(byte, IntValue) and byte is not ZERO else 1


def _location(
    call: LibraryCall, owner: MemoryObject, starts: IntValue, size: int, surely: bool = True
) -> Location:
    portions = [Portion(owner, starts.scaled(8))]
    return Location(call.machine.space, portions, 0, size * 8, None, None, surely, owner.volatile)


def _load(call: LibraryCall, location: Location) -> Content:
    block = call.machine.load(call.state, location)
    assert isinstance(block, Content)
    return block


def _elements(part: RegionPart, size: IntValue, first: int) -> tuple[IntValue, int]:
    """The bytes from `first` on, as whole elements: where these may be, and their size."""
    period = gcd(part.starts.step, size.lo - first, size.step)
    lo, step = part.starts.lo + first, period
    hi = min(part.starts.hi + size.hi, part.end) - period
    if period == size.hi - first:
        step = part.starts.step or period
    return grid(lo, hi - (hi - lo) % step, step, False), period


def read(call: LibraryCall, region: Region) -> Content:
    """As many bytes as the region may have, which is not 0."""
    size = region.size
    blocks: list[Content] = []
    if region.flags:
        elsewhere = Location(call.machine.space, [], region.flags, size.hi * 8, None, None)
        blocks.append(_load(call, elsewhere))
    for part in region.parts:
        most = size.within(0, part.end - part.starts.lo)
        if most is None or most.hi == 0:
            continue
        few = part.starts.count() <= MAX_BLOCK_STARTS or part.starts.step >= most.hi
        if few and part.starts.hi + most.hi <= part.end:
            blocks.append(_load(call, _location(call, part.owner, part.starts, most.hi)))
        else:
            places, period = _elements(part, most, 0)
            element = _load(call, _location(call, part.owner, places, period))
            blocks.append(_tiled(element, period * 8, most.hi * 8))
    if not blocks:
        return bytes_of(call, [(size.hi, call.machine.inputs.foreign)])
    blocks.sort(key=lambda block: -block.segments[-1].end)
    result = blocks[0]
    for block in blocks[1:]:
        result = result.overlaid(block.segments)
    if result.segments[-1].end < size.hi * 8:  # no execution copies these
        rest = Segment(result.segments[-1].end, size.hi * 8, 1, ZERO)
        result = Content([*result.segments, rest], result.big_endian)
    return result


def _tiled(element: Content, period: int, width: int) -> Content:
    if len(element.segments) == 1:
        only = element.segments[0]
        return Content([Segment(0, width, only.width, only.value)], element.big_endian)
    if width // period * len(element.segments) > MAX_TILED_SEGMENTS:
        return filled(0, width, element.blurred(0, period), element.big_endian)
    segments: list[Segment] = []
    for start in range(0, width, period):
        for segment in moved(element.segments, start):
            append(segments, segment)
    return Content(segments, element.big_endian)


def _any_element(block: Content, start: int, end: int, period: int) -> Content:
    """The join of the stretches of `period` bits in `[start, end)`."""
    pieces = block.pieces(start, end)
    if end - start == period or (len(pieces) == 1 and period % pieces[0].width == 0):
        return block.slice(start, start + period)
    if period == 8 or (period <= 128 and all(piece.width in (1, period) for piece in pieces)):
        value = block.read_any(grid(start, end - period, period, False), period)
        return Content([Segment(0, period, period, value)], block.big_endian)
    if (end - start) // period > MAX_TILED_SEGMENTS:
        return filled(0, period, block.blurred(start, end), block.big_endian)
    result = block.slice(start, start + period)
    for offset in range(start + period, end, period):
        result = result.join(block.slice(offset, offset + period), JOIN)
    return result


def move_members(call: LibraryCall, source: Region, block: Content, target: Region) -> bool:
    """Whether it was a copy of a few known scalars, such as a filter's delay line, and is done."""
    ends: list[Location] = []
    for region in (source, target):
        if region.flags or len(region.parts) != 1 or not region.size.is_constant:
            return False
        ends.append(_location(call, region.parts[0].owner, region.parts[0].starts, region.size.lo))
    return copy_members(call.machine, call.state, ends[0], block, ends[1])


def write(call: LibraryCall, region: Region, block: Content) -> None:
    """Write the first `region.size` bytes of a block."""
    machine, state, size = call.machine, call.state, region.size
    if size.hi == 0:
        return
    if region.flags:
        elsewhere = Location(machine.space, [], region.flags, size.hi * 8, None, None)
        machine.store(state, elsewhere, block, False)
    alone = len(region.parts) == 1 and not region.flags
    for part in region.parts:
        most = size.within(0, part.end - part.starts.lo)
        if most is None:
            continue
        done = most.lo if _is_apart(part, most) else 0
        if done:
            sure = _location(call, part.owner, part.starts, done, alone)
            machine.store(state, sure, block.slice(0, done * 8), alone)
        if done < most.hi:
            _write_perhaps(call, part, most, done, block)


def _is_apart(part: RegionPart, size: IntValue) -> bool:
    """Whether the places where it may be do not overlap."""
    starts = part.starts
    return starts.is_constant or (starts.step >= size.hi and starts.hi + size.hi <= part.end)


def _write_perhaps(
    call: LibraryCall, part: RegionPart, size: IntValue, first: int, block: Content
) -> None:
    start, end = first * 8, size.hi * 8
    if part.starts.is_constant and _stops_cleanly(call, part, size, block):
        _overlay(call, part.owner, part.starts.shifted(first), block.slice(start, end))
    elif _is_apart(part, size) and first == size.lo and size.count() <= MAX_BLOCK_STARTS:
        for offset in range(first, size.hi, size.step):
            element = block.slice(offset * 8, (offset + size.step) * 8)
            _overlay(call, part.owner, part.starts.shifted(offset), element)
    else:
        places, period = _elements(part, size, first)
        _overlay(call, part.owner, places, _any_element(block, start, end, period * 8))


def _overlay(call: LibraryCall, owner: MemoryObject, starts: IntValue, block: Content) -> None:
    location = _location(call, owner, starts, block.segments[-1].end // 8, owner.kind != OUTSIDE)
    call.machine.store(call.state, location, block, False)


def shuffle(call: LibraryCall, region: Region, period: int) -> None:
    """Its elements, of `period` bytes, change places."""
    size = region.size.hi - region.size.hi % period
    if size == 0:
        return
    element = _any_element(read(call, region), 0, size * 8, period * 8)
    block = _tiled(element, period * 8, size * 8)
    write(call, Region(region.parts, region.flags, grid(0, size, period, False)), block)


def trust(call: LibraryCall, region: Region) -> None:
    """Input has filled some of the region. A read of the rest is assumed away, as it is after a
    function without a body: which bytes the program then reads depends on how many came."""
    for part in region.parts:
        owner, start = part.owner, part.starts.lo * 8
        end = min(part.starts.hi + region.size.hi, part.end) * 8
        if start < end and owner.kind != OUTSIDE and not owner.folds:
            old = content_of(call.state, owner)
            within = Content(old.pieces(start, end), old.big_endian)
            new = mapped(within, _trusted)
            if new is not within and isinstance(new, Content):
                narrow_object(call.state, owner, simplified(old.replaced(new.segments), owner))
                if call.machine.product.log is not None:
                    call.machine.product.log.add(owner, start, end)


def _trusted(value: Value) -> Value:
    if isinstance(value, Indeterminate) and value.value is not None and not value.assumed:
        return Indeterminate(value.value, True)
    return value


def _stops_cleanly(call: LibraryCall, part: RegionPart, size: IntValue, block: Content) -> bool:
    """Whether no possible size ends inside a scalar, of which it would copy only some bytes."""
    start, end, base = size.lo * 8, size.hi * 8, part.starts.lo * 8
    old = content_of(call.state, part.owner).pieces(base + start, base + end)
    step = size.step * 8
    for piece in moved(old, -base - start) + moved(block.pieces(start, end), -start):
        stop = (piece.start // step + 1) * step
        if stop < piece.end and (step % piece.width or (stop - piece.start) % piece.width):
            return False
    return not part.owner.folds


def check_initialized(call: LibraryCall, pointer: Node, block: Content, size: IntValue) -> None:
    """The bytes are looked at, not only copied."""
    call.declare(UNSET)
    for segment in block.segments:
        value = segment.value
        if isinstance(value, Indeterminate):
            report_unset(call, pointer, value, value.value is None and segment.start < size.lo * 8)


def report_unset(call: LibraryCall, pointer: Node, value: Indeterminate, certain: bool) -> None:
    if value.assumed:
        call.machine.run.assume(UNSET, call.span, TRUSTED_INPUT)
    else:
        call.fail(Violation(UNSET, Reason.CALL_UNSET, [pointer], name=call.name), certain)
