"""Floats that the analyzed code has written to memory of which nothing else is remembered.

Such memory reads as "a float from outside", which is finite and within `default_float_range`. That
promise does not cover what the code itself stored there, so those values are kept here.
"""

from typing import final

from analyzer.ir.types import Type
from analyzer.memory.content import Content, Segment
from analyzer.memory.layout import float_width
from analyzer.memory.raw import RAW_BYTES, Foreign, Indeterminate, float_of, format_of_width
from analyzer.memory.state import Register, Space, State
from analyzer.numeric.floats import FloatValue, any_float
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.value import Value


@final
class OwnFloats(Register):
    def __init__(self, space: Space, promised: Foreign) -> None:
        super().__init__(space, promised)

    def bits(self, state: State) -> Foreign:
        value = self.read(state)
        assert isinstance(value, Foreign)
        return value

    def add(self, state: State, written: Foreign) -> bool:
        """Whether that is news."""
        old = self.bits(state)
        new = old.with_floats(written.lo, written.hi, written.special)
        if new is not old:
            state.set(self.key, new)
        return new is not old


def spelled_floats(type: Type, segment: Segment, in_unions: bool) -> FloatValue | None:
    """What mere bytes spell where they lie over the floats of a type."""
    value = segment.value
    held = value.value if isinstance(value, Indeterminate) else value
    is_bytes = isinstance(held, IntValue) or (isinstance(held, Foreign) and held.special != 0)
    if held is None or held is ZERO or not is_bytes:
        return None
    width = float_width(type, segment.start, segment.end, in_unions)
    if not width:
        return None
    if isinstance(held, Foreign) or (segment.width == width and segment.start % width == 0):
        return float_of(held, width, format_of_width(width))
    return any_float(format_of_width(width))


def with_floats_of(bits: Foreign, value: Value | None) -> Foreign:
    """`bits` itself if it covers the floats in a value. Other integers than 0 are not floats."""
    if isinstance(value, FloatValue):
        return bits.with_floats(value.lo, value.hi, value.special)
    if value is ZERO:
        return bits.with_floats(0.0, 0.0, 0)
    if isinstance(value, Content):
        for segment in value.segments:
            bits = with_floats_of(bits, segment.value)
    elif isinstance(value, Indeterminate):
        return with_floats_of(bits, value.value)
    elif isinstance(value, Foreign) and not value.includes(RAW_BYTES):
        return bits.with_floats(value.lo, value.hi, value.special)
    return bits
