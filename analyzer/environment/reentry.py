"""A library calls outside code, which may call the library again.

Such a call starts where outside code has control, just as a first call does. So one invariant can
serve both: the library adds its private variables to it, and goes on with any values from it. That
costs far less than following every entry at every outside call.
"""

from typing import final

from analyzer.memory.joining import JOIN
from analyzer.memory.objects import HEAP, OUTSIDE, STATIC, MemoryObject
from analyzer.memory.state import State
from analyzer.memory.storage import join_stored, pointers_in, portable, stored
from analyzer.semantics.machine import Machine


@final
class Reentry:
    def __init__(self, machine: Machine, statics: list[MemoryObject]) -> None:
        self.machine = machine
        self.private = [
            owner
            for owner in statics
            if owner.kind == STATIC and not (owner.const or owner.public or owner.volatile)
        ]
        self._promised: State | None = None  # covers every invariant so far
        self._offered: State | None = None  # covers every outside call so far

    def reset(self) -> None:
        self._promised = self._offered = None

    def promise(self, invariant: State) -> None:
        """Before a round of calls from the top."""
        promised = self._promised
        if promised is None:
            self._promised = invariant.fork()
            return
        before = promised.fork()
        self._absorb(promised, invariant)
        if self._offered is not None and self.machine.product.join(before, promised):
            self.machine.space.invalidate_all()

    def settle(self, invariant: State) -> None:
        """After one."""
        if self._offered is not None:
            self._absorb(invariant, self._offered)

    def enter(self, state: State) -> bool:
        """At an outside call. False if the variables lead to memory that has a name only here."""
        promised = self._promised
        if promised is None or self.machine.threads is not None:
            return False
        if not (self._is_portable(state) and self._is_portable(promised)):
            return False
        if self._offered is None:
            self._offered = promised.fork()
        log = self.machine.product.log_to(None)
        self._absorb(self._offered, state)
        self.machine.product.log_to(log)
        self._absorb(state, promised)
        for owner in self.private:
            self.machine.changed(state, owner, True)
        return True

    def _is_portable(self, state: State) -> bool:
        for owner in self.private:
            for pointer in pointers_in(stored(state, owner)) if owner.holds_pointers else []:
                for target in pointer.targets:
                    if target.owner.kind != OUTSIDE and not _is_global(target.owner):
                        return False
        return True

    def _absorb(self, state: State, other: State) -> None:
        """The variables may also be as in `other`. Their relations are lost."""
        machine, escapes = self.machine, self.machine.escapes
        escapes.admit(state, [owner for owner in escapes.escaped(other) if _is_global(owner)])
        escapes.write_aliases(state, None, escapes.outside_bits(other, None), 0)
        for owner in self.private:
            old, new = stored(state, owner), portable(stored(other, owner))
            value = join_stored(old, new, owner, JOIN, state.space.big_endian)
            machine.note_holder(owner, value)
            machine.product.replace(state, owner, old if value.same(old) else value)
            if owner.prefix is not None:
                machine.clear(state, owner.prefix.owner)


def _is_global(owner: MemoryObject) -> bool:
    return owner.lasting and owner.kind != HEAP
