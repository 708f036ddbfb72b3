"""What the bytes' own values cannot say: that a string ends somewhere, and where.

After `snprintf`, no byte is surely the terminator, but one of them is. That fact is a pack over the
whole buffer, so that any write there ends it. The length is a cell that relations can name.
"""

from typing import final

from analyzer.domains.interface import Assignment, Pack, on_cells
from analyzer.limits import STRINGS_PER_OBJECT
from analyzer.memory.cells import cell_value
from analyzer.memory.joining import Joiner
from analyzer.memory.layout import ENDLESS
from analyzer.memory.objects import HEAP, OUTSIDE, Cell, MemoryObject
from analyzer.memory.pointers import WHOLE, Target
from analyzer.memory.state import State
from analyzer.memory.storage import stored
from analyzer.numeric.integers import ONE, IntValue
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.value import Value
from analyzer.semantics.machine import Machine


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

    def __init__(self, machine: Machine, owner: MemoryObject, start: int, end: int) -> None:
        space, model = machine.space, machine.program.model
        watched = Cell(space.new_dimension(), owner, start * 8, (end - start) * 8, model.char)
        super().__init__(space, "string", [watched])
        self.owner = owner
        self.start = start
        self.end = end
        name = f"length of {owner.name}"
        holder = MemoryObject(space, name, HEAP, model.size_t, model.size_t.size)
        holder.addressable = False
        self.length = holder.cell(space, 0, holder.bits, model.size_t)

    def known_length(self, state: State) -> IntValue | None:
        if state.get(self.key) is None or state.get(self.owner.key) is None:
            return None
        length = cell_value(state, self.length)
        return length if isinstance(length, IntValue) else None

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        mine, theirs = a.get(self.key), b.get(self.key)
        if self.owner.kind == HEAP:
            if a.get(self.owner.key) is None:
                return theirs
            if b.get(self.owner.key) is None:
                return mine
        return None if theirs is None else mine


@final
class Lengths:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self._facts: dict[MemoryObject, list[Terminated]] = {}

    def of(self, state: State, owner: MemoryObject) -> list[Terminated]:
        state.get(owner.key)  # a reused call depends on which facts there are
        return self._facts.get(owner, [])

    def learn(
        self, state: State, target: Target, length: IntValue, form: LinearForm
    ) -> Terminated | None:
        """A string of this length is at `target`."""
        machine, owner = self.machine, target.owner
        fact = self._fact(target)
        if fact is None:
            return None
        if owner.kind == OUTSIDE:
            machine.escapes.describe(state, owner)
        # An object that has its default value is not told when its life ends.
        state.set(owner.key, stored(state, owner))
        form = on_cells(state, form)
        if form.terms and not length.is_constant and is_private(form):
            machine.product.assign(state, Assignment(fact.length, length, form, None))
        else:
            machine.product.write(state, fact.length, length)
        state.set(fact.key, ONE)
        return fact

    def _fact(self, target: Target) -> Terminated | None:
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
        facts.append(Terminated(self.machine, owner, position.lo, end))
        self.machine.product.add_pack(facts[-1])
        return facts[-1]
