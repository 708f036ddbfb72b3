"""What the bytes' own values cannot say: that a string ends somewhere, and where.

After `snprintf`, no byte is surely the terminator, but one of them is. That fact is a pack over the
whole buffer, so that any write there ends it. The length is a cell that relations can name.
"""

from typing import Final, final

from analyzer.domains.facts import join_fact
from analyzer.domains.interface import Assignment, Domain, Pack, Relations, on_cells
from analyzer.ir.program import DataModel
from analyzer.limits import STRINGS_PER_OBJECT
from analyzer.memory.cells import cell_value, narrow_object
from analyzer.memory.joining import Joiner
from analyzer.memory.layout import ENDLESS
from analyzer.memory.objects import HEAP, Cell, MemoryObject, hidden_cell
from analyzer.memory.pointers import WHOLE, Target
from analyzer.memory.state import Space, State
from analyzer.memory.storage import stored
from analyzer.numeric.integers import ONE, IntValue
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.value import Value

STRING: Final = "string"


def is_private(form: LinearForm) -> bool:
    """Whether it still means the same after a write through a pointer."""
    for term in form.terms:
        cell = term.variable
        if isinstance(cell, Cell) and cell.owner.addressable:
            return False
    return True


@final
class Terminated(Pack):
    """While it has a value, the bytes from `start` are initialized up to a terminator, which is
    `length` bytes further, before `end` and inside the object."""

    def __init__(
        self, space: Space, model: DataModel, owner: MemoryObject, start: int, end: int
    ) -> None:
        watched = Cell(space.new_dimension(), owner, start * 8, (end - start) * 8, model.char)
        super().__init__(space, STRING, [watched])
        self.owner = owner
        self.start = start
        self.end = end
        self.length = hidden_cell(space, f"length of {owner.name}", HEAP, model.size_t)

    def known_length(self, state: State) -> IntValue | None:
        if state.get(self.key) is None or state.get(self.owner.key) is None:
            return None
        length = cell_value(state, self.length)
        return length if isinstance(length, IntValue) else None

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        return join_fact(self.key, self.owner, a, b)


@final
class Lengths(Domain):
    def __init__(self, relations: Relations, note: int) -> None:
        super().__init__(relations, note)
        self._facts: dict[MemoryObject, list[Terminated]] = {}

    def of(self, state: State, owner: MemoryObject) -> list[Terminated]:
        state.space.depend_on(owner)  # a reused call depends on which facts there are
        return self._facts.get(owner, [])

    def assign(self, state: State, assignment: Assignment) -> None:
        """Its packs see the writes that matter."""

    def learn(
        self, state: State, model: DataModel, target: Target, length: IntValue, form: LinearForm
    ) -> Terminated | None:
        """A string of this length is at `target`."""
        owner, fact = target.owner, self._fact(model, target)
        if fact is None:
            return None
        # An object that has its default value is not told when its life ends.
        narrow_object(state, owner, stored(state, owner))
        form = on_cells(state, form)
        if form.terms and not length.is_constant and is_private(form):
            self.relations.assign(state, Assignment(fact.length, length, form, None))
        else:
            self.relations.write(state, fact.length, length)
        state.set(fact.key, ONE)
        return fact

    def _fact(self, model: DataModel, target: Target) -> Terminated | None:
        owner, position = target.owner, target.position()
        if not position.is_constant or owner.summary or owner.volatile or owner.scalar:
            return None
        end = min(owner.bits, ENDLESS) // 8
        if target.window != WHOLE:
            end = min(end, target.start.lo + target.window)
        if owner.has_volatile_member(position.lo * 8, end * 8):
            return None
        facts = self._facts.setdefault(owner, [])
        for fact in facts:
            if fact.start == position.lo and fact.end == end:
                return fact
        if len(facts) >= STRINGS_PER_OBJECT or not 0 <= position.lo < end:
            return None
        facts.append(Terminated(self.relations.space, model, owner, position.lo, end))
        self.relations.add_pack(facts[-1])
        return facts[-1]
