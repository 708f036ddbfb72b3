"""Strings in buffers whose terminator is marked, and blocks that fill a buffer from its start."""

from analyzer.domains.marks import Mark
from analyzer.domains.strings import is_private
from analyzer.libc.library_call import LibraryCall, Size
from analyzer.libc.regions import Region
from analyzer.memory.content import Content
from analyzer.memory.pointers import FOREIGN, WHOLE, WILD, Target
from analyzer.memory.raw import Indeterminate
from analyzer.numeric.integers import interval
from analyzer.numeric.rounding import int_down, int_up
from analyzer.semantics.expressions.dereference import TRUSTED_INPUT
from analyzer.semantics.expressions.node import Node, is_finite
from analyzer.semantics.expressions.pointers import pointer_value
from analyzer.semantics.marking import mark_around
from analyzer.semantics.prefixes import extend_by_block
from pytest_absint.common.kinds import UNSET


def mark_after(call: LibraryCall, pointer: Node) -> Mark | None:
    """The mark that a checked pointer is not past."""
    value = pointer_value(pointer)
    if len(value.targets) != 1 or value.flags & (FOREIGN | WILD) or value.address is not None:
        return None
    target = value.targets[0]
    position = target.position()
    mark = mark_around(call.machine, target.owner, interval(position.lo, position.lo))
    if mark is None or (target.window != WHOLE and target.start.lo + target.window < mark.end):
        return None
    return mark if mark.beyond(call.state, pointer.form(None))[1] < 1.0 else None


def length_to_mark(call: LibraryCall, pointer: Node, unset: bool) -> Size | None:
    """Of a string that ends at a mark, or before. Unless `unset`, its bytes are known to be set."""
    mark = mark_after(call, pointer)
    place = None if mark is None else mark.known_place(call.state)
    if mark is None or place is None:
        return None
    if unset and mark.trusts:
        call.machine.run.assume(UNSET, call.span, TRUSTED_INPUT)
    most = max(place.hi - pointer_value(pointer).targets[0].position().lo, 0)
    form = mark.place.form.subtract(pointer.form(None)).shifted(int_down(-most), 0.0)
    return Size(interval(0, most), form)


def marked_length(call: LibraryCall, target: Target, length: Size, trusting: bool) -> Size:
    """A string at `target` has this length. Its terminator becomes the mark, if there is none."""
    position = target.position()
    places = length.value.add(position)
    mark = mark_around(call.machine, target.owner, places)
    if mark is None or not position.is_constant or position.lo != mark.start:
        return length
    if mark.known_place(call.state) is not None or target.owner.summary:
        return length
    if not is_finite(length.form) or not is_private(length.form):
        length = Size(length.value)
    start, back = int_up(mark.start), int_down(-mark.start)
    mark.move(call.state, places, length.form.shifted(start, start), trusting)
    mark.keep(call.state)
    return Size(length.value, mark.place.form.shifted(back, back))


def note_filling(
    call: LibraryCall, pointer: Node, size: Size, region: Region, block: Content | None
) -> None:
    """All `size` bytes of a checked region are about to be written."""
    if len(region.parts) != 1 or region.flags or region.parts[0].owner.prefix is None:
        return
    if block is not None and any([isinstance(s.value, Indeterminate) for s in block.segments]):
        return
    start = pointer.form(None)
    if is_finite(start) and is_finite(size.form) and not region.parts[0].owner.summary:
        extend_by_block(call.machine, call.state, region.parts[0].owner, start, size.form)
