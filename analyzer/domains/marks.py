"""A terminator that the code has written at a place that is not exactly known.

Unlike a string's length in `strings.py`, it need not be the first: a line that is cut into words
keeps its mark. The place is a cell, which relations tie to the indices and pointers into the
buffer. Any of those that is not past the mark leads to a string.
"""

from typing import Final, final

from analyzer.domains.facts import join_fact
from analyzer.domains.interface import Assignment, Pack, Relations, on_cells
from analyzer.ir.program import DataModel
from analyzer.memory.cells import cell_value
from analyzer.memory.joining import Joiner
from analyzer.memory.objects import HEAP, Cell, MemoryObject, hidden_cell
from analyzer.memory.state import State
from analyzer.numeric.integers import ONE, IntValue
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import INF
from analyzer.numeric.value import Value

MARK: Final = "mark"


@final
class Mark(Pack):
    """While it has a value, the byte at `place` is zero, lies before `end` and inside the object,
    and all bytes from `start` up to it are initialized."""

    def __init__(
        self, relations: Relations, model: DataModel, owner: MemoryObject, start: int, end: int
    ) -> None:
        space = relations.space
        watched = Cell(space.new_dimension(), owner, start * 8, (end - start) * 8, model.char)
        super().__init__(space, MARK, [watched])
        self.relations = relations
        self.owner = owner
        self.start = start
        self.end = end
        self.place = hidden_cell(space, f"terminator of {owner.name}", HEAP, model.size_t)
        self.trusts = False  # some of those bytes were only assumed to be initialized

    def known_place(self, state: State) -> IntValue | None:
        if state.get(self.key) is None or self.owner.volatile or self.owner.volatile_members:
            return None
        if self.owner.kind == HEAP and state.get(self.owner.key) is None:
            return None
        place = cell_value(state, self.place)
        return place if isinstance(place, IntValue) else None

    def beyond(self, state: State, position: LinearForm) -> tuple[float, float]:
        """Bounds of how far a position lies past it."""
        if self.known_place(state) is None or position.lo == -INF or position.hi == INF:
            return -INF, INF
        return self.relations.bounds(state, position.subtract(self.place.form))

    def move(self, state: State, places: IntValue, form: LinearForm, trusting: bool) -> None:
        """To where a zero is, or is about to be written. `keep` makes it count."""
        self.trusts = self.trusts or trusting
        form = on_cells(state, form)
        if form.terms and not places.is_constant:
            self.relations.assign(state, Assignment(self.place, places, form, None))
        else:
            self.relations.write(state, self.place, places)

    def keep(self, state: State) -> None:
        """After a write that has left it true."""
        if self in self.relations.packs_of(self.cells[0]):  # a pass may leave it out
            state.set(self.key, ONE)

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        return join_fact(self.key, self.owner, a, b)
