"""The pack of one array: the cases that all its elements are in."""

from math import gcd
from typing import Final, final

from analyzer.domains.interface import Pack
from analyzer.domains.variants.cases import Cases, blocks_in, sorted_out
from analyzer.domains.variants.shapes import Shape
from analyzer.ir.types import IntType
from analyzer.limits import LEVEL_ARRAY_AFTER, MAX_SORTED_ELEMENTS
from analyzer.memory.content import Content
from analyzer.memory.joining import Joiner
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import Space, State
from analyzer.memory.storage import portable, read_block, read_scalar, stored
from analyzer.memory.widening import Widening
from analyzer.numeric.integers import IntValue, constant, grid
from analyzer.numeric.value import Value

VARIANTS: Final = "variants"
_BITS: Final = IntType("bits", 1, 1, 8, False)


@final
class Elements(Value):
    """If `distinct`, no two elements point into one block of the heap."""

    def __init__(self, cases: Cases, distinct: bool) -> None:
        self.cases = cases
        self.distinct = distinct

    def same(self, other: Value) -> bool:
        if not isinstance(other, Elements):
            return False
        return self.distinct == other.distinct and self.cases.same(other.cases)


@final
class Table(Pack):
    """Any write that it is not told of ends what it knows."""

    def __init__(self, space: Space, owner: MemoryObject, shape: Shape, places: IntValue) -> None:
        self.start = places.lo
        self.end = places.hi + shape.width
        watched = Cell(space.new_dimension(), owner, self.start, self.end - self.start, _BITS)
        super().__init__(space, VARIANTS, [watched])
        self.owner = owner
        self.shape = shape
        self.places = places
        self._last: tuple[Value, Elements] | None = None  # what a content last told by itself

    def elements(self, state: State) -> Elements:
        known = state.get(self.key)
        if isinstance(known, Elements):
            return known
        content = stored(state, self.owner)
        if self._last is None or self._last[0] is not content:
            self._last = content, self._from_content(state)
        return self._last[1]

    def _from_content(self, state: State) -> Elements:
        places = [self.places]
        if self.places.count() <= MAX_SORTED_ELEMENTS and not self.owner.folds:
            places = [constant(place) for place in self.places.members()]
        state.space.spend(len(places))
        records = [unnamed(read_block(state, self.owner, at, self.shape.width)) for at in places]
        cases = sorted_out(self.shape, records)
        held = [block for record in records for block in blocks_in(record.pointers())]
        apart = len(places) == self.places.count() and len(set(held)) == len(held)
        return Elements(cases, not held or (apart and not any([b.summary for b in held])))

    def candidates(self, state: State, cases: Cases, places: IntValue) -> Cases:
        """Those of the cases that the elements at `places` can be in."""
        for tag in self.shape.tags:
            raw = read_scalar(state, self.owner, places.shifted(tag.offset), tag.width)
            cases = cases.agreeing(tag, raw)
        return cases

    def inside(self, offsets: IntValue, width: int) -> IntValue | None:
        """Where an access lies in its element, if it cannot straddle two."""
        period = self.places.step or self.shape.width
        if offsets.lo < self.start or offsets.hi + width > self.end:
            return None
        first = (offsets.lo - self.start) % period
        if offsets.step % period == 0:
            return constant(first) if first + width <= self.shape.width else None
        last = first + offsets.hi - offsets.lo
        if last + width > self.shape.width:
            return None
        return grid(first, last, gcd(offsets.step, last - first), False)

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        mine, theirs = self.elements(a), self.elements(b)
        joiner.visit(self.key, self.owner)
        cases = mine.cases.join(theirs.cases, joiner)
        a.space.spend(len(cases.contents))
        if cases is mine.cases and (theirs.distinct or not mine.distinct):
            return mine
        if isinstance(joiner, Widening):
            growths = joiner.growths[self.key] = joiner.growths.get(self.key, 0) + 1
            if growths > 4 * LEVEL_ARRAY_AFTER * joiner.strategy.patience:
                return None
        return Elements(cases, mine.distinct and theirs.distinct)


def unnamed(record: Content) -> Content:
    """A name of outside memory could be given to other memory without the cases' knowing."""
    result = portable(record)
    assert isinstance(result, Content)
    return result
