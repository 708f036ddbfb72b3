"""What a summed-up call sees of its caller's memory, and how its effects get back there.

The callee gets the statics, and a copy of each local, block or piece of outside memory that it can
reach (Rinetzky et al., *A Semantics for Procedure Local Heaps*, POPL 2005). So calls from different
places look alike, a write to a caller's local stays strong, and recursion needs no more than this.
Relations do not cross the call. Of its exit, only what it may have written is copied back.
"""

from typing import final

from analyzer.ir.types import VoidType
from analyzer.limits import COPIES_OF_A_KIND
from analyzer.memory.content import Content
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import HEAP, OUTSIDE, MemoryObject, ObjectSet
from analyzer.memory.pointers import FOREIGN, Pointer, Target, pointer_to, retargeted
from analyzer.memory.raw import Indeterminate
from analyzer.memory.state import State
from analyzer.memory.storage import join_stored, mapped_pointers, stored
from analyzer.numeric.value import Value
from analyzer.semantics.machine import Machine


@final
class Copies:
    """The objects that stand for callers' memory in one function."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.members: set[MemoryObject] = set()
        # A pointer to each that can be freed, which shows the caller whether it was.
        self.sentinels: dict[MemoryObject, MemoryObject] = {}
        self.keys: set[int] = set()  # of all these
        self._pool: dict[tuple[object, int], MemoryObject] = {}

    def copy(self, actual: MemoryObject, kind: object, number: int) -> MemoryObject:
        copy = self._pool.get((kind, number))
        if copy is None:
            machine = self.machine
            copy = actual.twin(machine.space, actual.summary or number == COPIES_OF_A_KIND)
            self._pool[(kind, number)] = copy
            self.members.add(copy)
            self.include(copy)
            if copy.kind == OUTSIDE:
                machine.escapes.outside.append(copy)
                if actual in machine.inputs.declared:
                    machine.inputs.declared[copy] = machine.inputs.declared[actual]
        copy.stand_for(actual)
        return copy

    def include(self, owner: MemoryObject) -> None:
        if owner.key in self.keys:
            return
        self.keys.add(owner.key)
        if owner.extent is not None:
            self.keys.add(owner.extent.owner.key)
        if owner.freeable or owner.lasting or owner.kind == OUTSIDE:
            space = self.machine.space
            sentinel = MemoryObject(space, owner.name, HEAP, VoidType(), 8, addressable=False)
            sentinel.hold(space, owner)
            self.sentinels[owner] = sentinel
            self.keys.add(sentinel.key)


@final
class Frame:
    """For one call. `own` are the callee's locals, which it cannot see under their own names."""

    def __init__(
        self, copies: Copies, state: State, arguments: list[Value], own: list[MemoryObject]
    ) -> None:
        self.machine = machine = copies.machine
        self.copies = copies
        self.state = state
        self.values: dict[int, Value | None] = {}  # by key, where the callee sees something else
        self.actuals: dict[MemoryObject, list[MemoryObject]] = {}  # by copy
        self.copy_of: dict[MemoryObject, MemoryObject | None] = {}
        self._counts: dict[object, int] = {}
        self._waiting: list[MemoryObject] = []
        self._following = False  # the pointers in a block
        self._escaped = machine.escapes.escaped(state)
        # Other threads know these by name.
        for shared in [] if machine.threads is None else machine.threads.shared_objects(state):
            if shared in own:
                assume_unshared(machine, shared)
            elif shared.addressable:
                self._map(shared, shared)
        self.arguments = [self._inward(argument) for argument in arguments]
        self._close()
        for anchor in list(state.space.anchors):
            value = state.get(anchor.key)
            if value is not None:
                assert isinstance(anchor, MemoryObject)
                if anchor.kind != HEAP:
                    self.values[anchor.key] = self._inward(value)
                elif anchor.addressable:
                    self._copy(anchor, False)
        self._close()
        for register in state.space.registers:
            members = state.get(register.key)
            if isinstance(members, ObjectSet):
                self.values[register.key] = self._inward_set(members)

    def value(self, key: int) -> Value | None:
        """In the callee's entry state."""
        if key in self.values:
            return self.values[key]
        slot = self.state.space.slots[key]
        hidden = isinstance(slot, MemoryObject) and not slot.lasting
        return None if hidden else self.state.get(key)

    def _inward(self, value: Value) -> Value:
        return mapped_pointers(value, self._pointer_inward)

    def _pointer_inward(self, pointer: Pointer) -> Pointer:
        targets: list[Target] = []
        flags, changed = 0, False
        crowd = sum([target.owner.freeable for target in pointer.targets]) > 1
        for target in pointer.targets:
            owner = target.owner
            copy = owner if owner.lasting and owner.kind != HEAP else self._copy(owner, crowd)
            changed = changed or copy is not owner
            if copy is None:
                flags = FOREIGN
            else:
                targets.append(target.into(copy))
        return retargeted(pointer, targets, flags) if changed else pointer

    def _inward_set(self, members: ObjectSet) -> ObjectSet | None:
        seen: dict[MemoryObject, None] = {}
        for member in members.members:
            copy = member if member.lasting else self.copy_of.get(member)
            if copy is not None:
                seen[copy] = None
        return (
            members if seen.keys() == members.members.keys() else ObjectSet(seen) if seen else None
        )

    def _copy(self, actual: MemoryObject, crowd: bool) -> MemoryObject | None:
        """None for outside memory that loses its name. In a `crowd`, one pointer leads to several
        blocks, so that nothing is gained by telling them apart."""
        if actual in self.copy_of:
            return self.copy_of[actual]
        if actual.lasting:
            return self._map(actual, actual)
        if actual.kind == OUTSIDE:
            if actual.promise is not None and actual.extent is not None:
                self.machine.run.note_lost_contract()
            kind: object = (
                actual.likeness(),
                actual if actual in self.machine.inputs.declared else 0,
            )
        elif actual.freeable:
            kind = actual.likeness()
            linked = self._following and kind in self._counts
            if crowd or linked or actual.summary:
                return self._map(actual, self.copies.copy(actual, kind, COPIES_OF_A_KIND))
        else:
            unset = _may_be_unset(stored(self.state, actual))
            kind = (actual.likeness(), actual.summary, actual in self._escaped, unset)
        number = COPIES_OF_A_KIND if actual.summary else self._counts.get(kind, 0)
        self._counts[kind] = min(number + 1, COPIES_OF_A_KIND)
        if actual.kind == OUTSIDE and number == COPIES_OF_A_KIND:
            self.copy_of[actual] = None
            return None
        return self._map(actual, self.copies.copy(actual, kind, number))

    def _map(self, actual: MemoryObject, copy: MemoryObject) -> MemoryObject:
        self.copy_of[actual] = copy
        self.actuals.setdefault(copy, []).append(actual)
        self._waiting.append(actual)
        self.copies.include(copy)
        return copy

    def _close(self) -> None:
        machine, state = self.machine, self.state
        while self._waiting:
            batch, self._waiting = self._waiting, []
            for actual in batch:
                copy = self.copy_of[actual]
                assert copy is not None
                machine.run.spend(1)
                value = state.get(actual.key) if actual.kind == OUTSIDE else stored(state, actual)
                if actual.lasting and state.get(actual.key) is None:
                    continue
                if value is not None:
                    self._following = actual.freeable
                    value = self._inward(value) if actual.holds_pointers else value
                    self._following = False
                    machine.note_holder(copy, value)
                if actual.has_own_floats:
                    copy.note_own_floats()
                self._add(copy, value)
                if actual.extent is not None and copy.extent is not None:
                    self._add(copy.extent.owner, state.get(actual.extent.owner.key))
                sentinel = self.copies.sentinels.get(copy)
                if sentinel is not None:
                    self.values[sentinel.key] = pointer_to(copy)

    def _add(self, copy: MemoryObject, value: Value | None) -> None:
        known = self.values.get(copy.key)
        if known is not None and value is not None:
            value = join_stored(known, value, copy, JOIN, self.state.space.big_endian)
        self.values[copy.key] = known if value is None else value


def _may_be_unset(value: Value) -> bool:
    if isinstance(value, Content):
        return any([isinstance(segment.value, Indeterminate) for segment in value.segments])
    return isinstance(value, Indeterminate)


def assume_unshared(machine: Machine, local: MemoryObject) -> None:
    if local.symbol is not None and not local.lasting:
        message = f"no other thread uses `{local.name}` during a recursion or a callback"
        machine.run.state_assumption(message, local.symbol.span)
