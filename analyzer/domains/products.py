"""Products of two integers, which no linear form can speak of.

A test such as `a <= MAX / b` bounds `a * b`, and a pack keeps that bound. In the last pass the
product also gets a hidden cell, so that polyhedra can relate it like any variable: a block of `rows
* columns` elements, or `count * size <= length`.
"""

from typing import Final, final

from analyzer.domains.interface import Assignment, Domain, Pack, Relations
from analyzer.ir.types import IntType
from analyzer.limits import PRODUCTS_PER_CELL
from analyzer.memory.cells import cell_value
from analyzer.memory.joining import Joiner
from analyzer.memory.objects import LOCAL, Cell, hidden_cell
from analyzer.memory.raw import UNINITIALIZED
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue
from analyzer.numeric.value import Value

PRODUCTS: Final = "products"
_WIDE: Final = IntType("product", 33, 1, 264, True)


@final
class _Known(Value):
    """The product lies in `values`. If `named`, the hidden cell equals it."""

    def __init__(self, values: IntValue, named: bool) -> None:
        self.values = values
        self.named = named

    def same(self, other: Value) -> bool:
        return (
            isinstance(other, _Known)
            and self.named == other.named
            and self.values.same(other.values)
        )


@final
class Monomial(Pack):
    """Any write to a factor ends what it knows. Its hidden cell is then just some number."""

    def __init__(self, relations: Relations, x: Cell, y: Cell) -> None:
        super().__init__(relations.space, PRODUCTS, [x, y])
        self.relations = relations
        self.hidden: Cell | None = None

    def other(self, factor: Cell) -> Cell:
        return self.cells[1] if self.cells[0] is factor else self.cells[0]

    def give_cell(self) -> Cell:
        if self.hidden is None:
            name = f"{self.cells[0]!r} * {self.cells[1]!r}"
            self.hidden = hidden_cell(self.relations.space, name, LOCAL, _WIDE, UNINITIALIZED)
        return self.hidden

    def values(self, state: State) -> IntValue | None:
        """None unless both factors are initialized."""
        x, y = cell_value(state, self.cells[0]), cell_value(state, self.cells[1])
        if not isinstance(x, IntValue) or not isinstance(y, IntValue):
            return None
        result, known, name = x.multiply(y), state.get(self.key), self.name(state)
        if isinstance(known, _Known):
            result = result.meet(known.values) or result
        value = None if name is None else cell_value(state, name)
        return (result.meet(value) or result) if isinstance(value, IntValue) else result

    def name(self, state: State) -> Cell | None:
        """The cell that equals the product, if one does."""
        known = state.get(self.key)
        return self.hidden if isinstance(known, _Known) and known.named else None

    def learn(self, state: State, values: IntValue) -> None:
        old = self.values(state)
        new = None if old is None else old.meet(values)
        if new is None:
            return
        if self.hidden is not None and self.name(state) is None:
            self.relations.write(state, self.hidden, new)
        known, stored = _Known(new, self.hidden is not None), state.get(self.key)
        if stored is None or not known.same(stored):
            state.set(self.key, known)

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        stored, mine, theirs = a.get(self.key), self.values(a), self.values(b)
        if mine is None or theirs is None or (stored is None and b.get(self.key) is None):
            return None
        named = self.name(a) is not None and self.name(b) is not None
        if isinstance(stored, _Known) and stored.named == named and stored.values.includes(theirs):
            return stored
        if not joiner.widening:
            return _Known(mine.join(theirs), named)
        if not isinstance(stored, _Known):
            return None
        joiner.at(0)
        return _Known(joiner.integers(stored.values, theirs, _WIDE.bits), named)


@final
class Products(Domain):
    def __init__(self, relations: Relations, note: int) -> None:
        super().__init__(relations, note)
        # The pairs that were multiplied, each with whether a division tied them.
        self.seen: dict[tuple[Cell, Cell], bool] = {}

    def assign(self, state: State, assignment: Assignment) -> None:
        """Its packs see the writes that matter."""

    def observe(self, x: Cell, y: Cell, divided: bool) -> None:
        pair = (x, y) if x.key < y.key else (y, x)
        self.seen[pair] = divided or self.seen.get(pair, False)

    def with_factor(self, cell: Cell) -> list[Monomial]:
        return [pack for pack in self.relations.packs_of(cell) if isinstance(pack, Monomial)]

    def find(self, x: Cell, y: Cell) -> Monomial | None:
        for monomial in self.with_factor(x):
            if monomial.other(x) is y:
                return monomial
        return None

    def of(self, x: Cell, y: Cell) -> Monomial | None:
        """None if there is no room for another."""
        monomial = self.find(x, y)
        crowded = max(len(self.with_factor(x)), len(self.with_factor(y))) >= PRODUCTS_PER_CELL
        if monomial is None and x is not y and not crowded:
            monomial = Monomial(self.relations, x, y)
            self.relations.add_pack(monomial)
        return monomial


def is_product(cell: Cell) -> bool:
    return cell.type is _WIDE
