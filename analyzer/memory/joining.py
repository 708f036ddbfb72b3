"""The join of stored values of any two kinds. Widening overrides the numeric cases."""

from typing import Final

from analyzer.memory.objects import MemoryObject
from analyzer.memory.pointers import WILD, Pointer, Target, normalized
from analyzer.memory.raw import (
    Foreign,
    Indeterminate,
    any_bits,
    bits_of,
    float_of,
    format_of_width,
    garbled,
    is_any_bits,
    pointer_of,
)
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.rounding import INF
from analyzer.numeric.value import Value

OFFSET_WIDTH: Final = 0  # in place of a width: the integer is a pointer's offset
_ADDRESS_WIDTH: Final = 64


class Joiner:
    """Each method returns its first argument itself if that includes the second."""

    def __init__(self, mixes: bool = False) -> None:
        self.widening = False
        self.mixes = mixes  # one pointer or float may get some bits from each side
        self.offset = 0  # of the values being joined, in bits

    def visit(self, key: int, owner: MemoryObject | None) -> None:
        """The values that follow are those of this slot."""

    def visit_cell(self, owner: MemoryObject, identity: int) -> None:
        """Those that follow are a pack's own for a cell of `owner`."""

    def at(self, offset: int) -> None:
        self.offset = offset

    def integers(self, a: IntValue, b: IntValue, width: int) -> IntValue:
        return a.join(b)

    def floats(self, a: FloatValue, b: FloatValue, width: int) -> FloatValue:
        return a.join(b)

    def upper(self, old: float, new: float, identity: int, guess: float) -> float:
        """For a pack's own upper bounds. `identity` names one; widening tries `guess` first."""
        return max(old, new)

    def values(self, a: Value, b: Value, width: int) -> Value:
        if a is b:
            return a
        if isinstance(a, IntValue):
            if isinstance(b, IntValue):
                return self.integers(a, b, width)
        elif isinstance(a, FloatValue) and isinstance(b, FloatValue):
            return self.floats(a, b, width)
        if isinstance(a, Indeterminate) or isinstance(b, Indeterminate):
            return self._indeterminate(a, b, width)
        if isinstance(a, Pointer) or isinstance(b, Pointer):
            if width == 1:
                return self._pointer_bits(a, b)
            if is_any_bits(a, width) and not _has_targets(b):
                return a
            return self.pointers(pointer_of(a, width), pointer_of(b, width))
        if isinstance(a, FloatValue) or isinstance(b, FloatValue):
            format = format_of_width(width)
            # A NaN does not keep its bits, so an integer must not become one.
            if isinstance(a, IntValue) and float_of(a, width, format).special:
                return self.integers(a, bits_of(b, width), width)
            joined = self.floats(float_of(a, width, format), float_of(b, width, format), width)
            foreign = a if isinstance(a, Foreign) else b
            if isinstance(foreign, Foreign) and not is_any_bits(bits_of(joined, width), width):
                # A range of floats would stand for fewer integers than the foreign bits do.
                return foreign.with_floats(joined.lo, joined.hi, joined.special)
            return joined
        if isinstance(a, Foreign) and isinstance(b, Foreign):
            return self._foreign(a, b)
        foreign = b if a is ZERO else a
        if isinstance(foreign, Foreign) and (a is ZERO or b is ZERO) and not self.mixes:
            return foreign.or_zero()
        return a if is_any_bits(a, width) else any_bits(width)

    def _foreign(self, a: Foreign, b: Foreign) -> Foreign:
        if not a.has_floats(b.lo, b.hi, b.special):
            format = format_of_width(64)
            joined = self.floats(a.as_float(format), b.as_float(format), 64)
            lo = -INF if joined.lo == -format.max else joined.lo
            a = a.with_floats(lo, INF if joined.hi == format.max else joined.hi, joined.special)
        return a.or_zero() if b.zero else a

    def _indeterminate(self, a: Value, b: Value, width: int) -> Value:
        x = a.value if isinstance(a, Indeterminate) else a
        y = b.value if isinstance(b, Indeterminate) else b
        value = y if x is None else x if y is None else self.values(x, y, width)
        assumed = not (isinstance(a, Indeterminate) and not a.assumed)
        assumed = assumed and not (isinstance(b, Indeterminate) and not b.assumed)
        if isinstance(a, Indeterminate) and value is x and assumed == a.assumed:
            return a
        return Indeterminate(value, assumed)

    def _pointer_bits(self, a: Value, b: Value) -> Value:
        if isinstance(a, Pointer):
            return self.pointers(a, b) if isinstance(b, Pointer) else a
        return b

    def _optional(self, a: IntValue | None, b: IntValue | None, width: int) -> IntValue | None:
        return b if a is None else a if b is None else self.integers(a, b, width)

    def pointers(self, a: Pointer, b: Pointer) -> Pointer:
        mine, theirs = a.targets, b.targets
        targets: list[Target] = []
        i = j = 0
        while i < len(mine) and j < len(theirs):
            x, y = mine[i], theirs[j]
            order = x.order(y)
            if order == 0:
                offset = self.integers(x.offset, y.offset, OFFSET_WIDTH)
                start = self.integers(x.start, y.start, OFFSET_WIDTH)
                same = offset is x.offset and start is x.start
                align = 1
                if x.align > 1 or (y.align > 1 and not same):
                    align = min(x.alignment(), y.alignment())
                same = same and align >= x.align
                targets.append(x if same else Target(x.owner, offset, x.window, start, align))
            else:
                targets.append(x if order < 0 else y)
            if order <= 0:
                i += 1
            if order >= 0:
                j += 1
        targets.extend(mine[i:] if i < len(mine) else theirs[j:])
        null = self._optional(a.null, b.null, OFFSET_WIDTH)
        address = self._optional(a.address, b.address, _ADDRESS_WIDTH)
        result = normalized(targets, null, address, a.flags | b.flags)
        if result.flags & WILD:
            mangled = garbled(result)
            assert isinstance(mangled, Pointer)
            result = mangled
        return a if result.same(a) else result


def _has_targets(value: Value) -> bool:
    return isinstance(value, Pointer) and bool(value.targets)


JOIN: Final = Joiner()
MIX: Final = Joiner(True)
