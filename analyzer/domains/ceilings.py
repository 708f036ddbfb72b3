"""That a size parameter is at most the extent of a buffer from outside, however deep the call.

Each function that is given a buffer and its size relates its cursors to that size in an octagon of
its own. No octagon could hold the whole chain of copies that leads back to the extent, so each copy
is marked with the extents that it cannot exceed. Those stay as they are while the call from outside
that they belong to lasts.
"""

from typing import Final, final

from analyzer.domains.interface import Assignment, Pack
from analyzer.domains.product import Product
from analyzer.memory.joining import Joiner
from analyzer.memory.objects import Cell, MemoryObject, ObjectSet
from analyzer.memory.state import State
from analyzer.numeric.value import Value

_CEILING: Final = "ceiling"


@final
class Ceilings:
    def __init__(self, product: Product) -> None:
        self.product = product
        self.extents: dict[Cell, None] = {}
        self.packs: dict[Cell, Pack] = {}

    def watch(self, size: Cell) -> None:
        if size not in self.packs:
            self.packs[size] = _Ceiling(self, size)
            self.product.add_pack(self.packs[size])

    def above(self, state: State, size: Cell | None) -> dict[MemoryObject, None]:
        """The objects of the extents."""
        pack = None if size is None else self.packs.get(size)
        known = None if pack is None else state.get(pack.key)
        return known.members if isinstance(known, ObjectSet) else {}

    def below(self, state: State, extent: Cell) -> list[Cell]:
        return [size for size in self.packs if extent.owner in self.above(state, size)]


@final
class _Ceiling(Pack):
    def __init__(self, ceilings: Ceilings, size: Cell) -> None:
        super().__init__(ceilings.product.space, _CEILING, [size])
        self._ceilings = ceilings

    def assign(self, state: State, assignment: Assignment) -> None:
        ceilings, form = self._ceilings, assignment.form
        found = dict(ceilings.above(state, assignment.source))
        # Other packs may have seen the new value already.
        if not found and form.terms and form.term(assignment.cell) is None:
            for extent in ceilings.extents:
                is_live = state.get(extent.owner.key) is not None
                if is_live and ceilings.product.bounds(state, form.subtract(extent.form))[1] <= 0.0:
                    found[extent.owner] = None
        state.set(self.key, ObjectSet(found) if found else None)

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        mine, theirs = a.get(self.key), self._ceilings.above(b, self.cells[0])
        is_kept = isinstance(mine, ObjectSet) and mine.members.keys() <= theirs.keys()
        return mine if is_kept else None
