"""The states in which threads start, made from those in which another thread set them going."""

from typing import final

from analyzer.concurrency.guards import Guards, add, members
from analyzer.concurrency.threads import Thread
from analyzer.domains.decision.pack import DECISION_TREE
from analyzer.domains.interface import Pack
from analyzer.domains.octagon import OCTAGON
from analyzer.ir.symbols import Variable
from analyzer.memory.joining import JOIN, Joiner
from analyzer.memory.objects import STATIC, MemoryObject
from analyzer.memory.state import State
from analyzer.memory.storage import join_stored, portable
from analyzer.semantics.machine import Machine


@final
class Starts:
    def __init__(self, machine: Machine, guards: Guards, initial: State) -> None:
        self._machine, self._guards, self._initial = machine, guards, initial
        self.states: dict[Thread, State] = {}
        self.growths: dict[Thread, int] = {}

    def add(self, thread: Thread, creator: State, joiner: Joiner) -> None:
        new, old = self._inherited(thread, creator), self.states.get(thread)
        if old is None:
            self.states[thread] = new
        else:
            self._complete(old, new)
            self._complete(new, old)
        if old is None or self._machine.product.join(old, new, joiner):
            self.growths[thread] = self.growths.get(thread, 0) + 1

    def _complete(self, state: State, other: State) -> None:
        """A local that only one of them shares is not uninitialized in the other: it is absent."""
        known = members(self._guards.shared, state)
        for owner in members(self._guards.shared, other):
            if owner not in known:
                self._machine.product.replace(state, owner, other.get(owner.key))

    def _inherited(self, thread: Thread, creator: State) -> State:
        """The memory that both can reach, with its octagons and decision trees."""
        space, product, initial = creator.space, self._machine.product, self._initial
        state, shared = creator.fork(), members(self._guards.shared, creator)
        state.clear_notes()
        kept = shared | dict.fromkeys(thread.arguments or [])
        for key in creator.differences(initial):
            slot, value = space.slots[key], state.get(key)
            if isinstance(slot, Pack) and slot.domain in (OCTAGON, DECISION_TREE):
                for cell in slot.cells:
                    if not _is_common(cell.owner) and cell.owner not in kept:
                        slot.forget(state, cell)
            elif not isinstance(slot, MemoryObject):
                state.set(key, initial.get(key))
            elif not _is_common(slot) and slot not in kept:
                if slot.kind == STATIC and slot.addressable and value and slot.default:
                    value = join_stored(slot.default, value, slot, JOIN, space.big_endian)
                    product.replace(state, slot, portable(value))
                else:
                    product.replace(state, slot, None)
            elif value is not None and slot.holds_pointers:
                product.replace(state, slot, portable(value), 0, 0)
        add(self._guards.shared, state, shared)
        return state


def _is_common(owner: MemoryObject) -> bool:
    symbol = owner.symbol
    if symbol is None:
        return owner.kind == STATIC and owner.addressable
    return owner.kind == STATIC and not (isinstance(symbol, Variable) and symbol.thread_local)
