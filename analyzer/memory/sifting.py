"""Which elements of an array can have a value: how a test of `a[i]` tells about `i`."""

from analyzer.ir.types import Type
from analyzer.limits import MAX_SIFTED_RUNS, SIFTED_ONE_BY_ONE
from analyzer.memory.cells import meet_values
from analyzer.memory.content import Content
from analyzer.memory.pointers import join_optional
from analyzer.memory.raw import Foreign, Indeterminate, interpret
from analyzer.numeric.integers import IntValue, constant
from analyzer.numeric.value import Value


def sifted(
    content: Content, offsets: IntValue, width: int, type: Type, wanted: Value, is_table: bool
) -> IntValue | None:
    """A superset of the `offsets` at which a read may give one of `wanted`. Those at the two ends
    are tried, and in a small constant table all."""
    if offsets.is_constant or (is_table and offsets.count() <= SIFTED_ONE_BY_ONE):
        kept: IntValue | None = None
        for offset in offsets.members():
            if may_be(content.read(offset, width), type, width, wanted):
                kept = join_optional(kept, constant(offset))
        return None if kept is None else offsets.meet(kept)
    lo = _first(content, offsets.lo, offsets.hi, offsets.step, width, type, wanted)
    if lo > offsets.hi:
        return None
    return offsets.within(lo, _first(content, offsets.hi, lo, -offsets.step, width, type, wanted))


def may_be(raw: Value, type: Type, width: int, wanted: Value) -> bool:
    """A read goes on with any value where the bits are not initialized."""
    if isinstance(raw, (Indeterminate, Foreign)):
        return True
    return meet_values(interpret(raw, type, width), wanted) is not None


def _first(
    content: Content, offset: int, last: int, step: int, width: int, type: Type, wanted: Value
) -> int:
    """No offset on the way to the result gives one of `wanted`. It may lie past `last`."""
    for _ in range(MAX_SIFTED_RUNS):
        if (last - offset) * step < 0 or may_be(content.read(offset, width), type, width, wanted):
            break
        run = content.segments[content.find(offset)]
        if step % run.width == 0 and offset + width <= run.end:
            room = run.end - width - offset if step > 0 else offset - run.start
            offset += room // abs(step) * step
        offset += step
    return offset
