"""What outside code can reach, and what it does there.

An object is exposed if outside code can name it or has been given its address. Whatever an exposed
object points to is exposed too. A pointer from outside may point to any of them, and to the same
memory as any other such pointer.
"""

from typing import final

from analyzer.domains.product import Product
from analyzer.engine.inputs import Inputs
from analyzer.ir.types import IntType
from analyzer.limits import FEW_PUBLIC_OBJECTS
from analyzer.memory.content import Content, filled
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import (
    CODE,
    ENDLESS,
    HEAP,
    NO_OBJECTS,
    OUTSIDE,
    MemoryObject,
    ObjectSet,
)
from analyzer.memory.pointers import FOREIGN, FOREIGN_NULL, WILD, Pointer, normalized
from analyzer.memory.raw import Foreign, Indeterminate, is_any_bits
from analyzer.memory.state import Register, State
from analyzer.memory.storage import as_content, mapped, pointers_in, simplified, stored
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.value import Value


class Observer:
    """Is told of what other threads need to know."""

    def escaped(self, state: State, objects: dict[MemoryObject, None]) -> None:
        """Outside code has learnt of them."""

    def ended(self, state: State, owner: MemoryObject) -> None:
        """Its life has ended."""

    def disturbed(self, state: State, sets_pointers: bool) -> None:
        """Outside code has written to all that it can."""


@final
class Exposure:
    def __init__(self, product: Product, inputs: Inputs) -> None:
        self.product = product
        self.inputs = inputs
        self.public: list[MemoryObject] = []
        self._escaped = Register(product.space, NO_OBJECTS)
        self._described = Register(product.space, NO_OBJECTS)  # outside objects with a value
        self.observer = Observer()
        self.has_disturbed = False
        self._calm: State | None = None  # outside code cannot add to its public objects
        self._related: dict[MemoryObject, None] = {}  # public objects with a cell in a pack
        self._changes = 0  # how many of `Space.changes` that takes into account
        self._epoch = 0  # the last one in which all public objects were used

    def escaped(self, state: State) -> dict[MemoryObject, None]:
        return _members(self._escaped, state)

    def is_exposed(self, state: State, owner: MemoryObject) -> bool:
        if owner.public or owner.volatile or owner.kind == OUTSIDE:
            return True
        return owner.addressable and owner in self.escaped(state)

    def reachable(self, state: State, value: Value) -> dict[MemoryObject, None]:
        found: dict[MemoryObject, None] = {}
        waiting = [value]
        while waiting:
            for pointer in pointers_in(waiting.pop()):
                for target in pointer.targets:
                    if target.owner not in found:
                        found[target.owner] = None
                        if target.owner.holds_pointers:
                            waiting.append(stored(state, target.owner))
        return found

    def escape(self, state: State, value: Value) -> None:
        found = {owner: None for owner in self.reachable(state, value) if owner.kind != OUTSIDE}
        if found:
            escaped = self.escaped(state)
            if not found.keys() <= escaped.keys():
                state.set(self._escaped.key, ObjectSet(escaped | found))
            self.observer.escaped(state, found)

    def admit(self, state: State, objects: list[MemoryObject]) -> None:
        """They have escaped in another state."""
        escaped = self.escaped(state)
        if any(owner not in escaped for owner in objects):
            state.set(self._escaped.key, ObjectSet(escaped | dict.fromkeys(objects)))

    def conceal(self, state: State, owner: MemoryObject) -> None:
        """Its life has ended."""
        self.observer.ended(state, owner)
        escaped = self.escaped(state)
        if owner in escaped:
            rest = {other: None for other in escaped if other is not owner}
            state.set(self._escaped.key, ObjectSet(rest) if rest else None)

    def describe(self, state: State, owner: MemoryObject) -> None:
        """Something may become known of an outside object."""
        described = _members(self._described, state)
        if owner not in described:
            state.set(self._described.key, ObjectSet(described | {owner: None}))

    def any_described(self, state: State) -> bool:
        return state.get(self._described.key) is not None

    def forget_outside(self, state: State, spared: MemoryObject | None, aliases_only: bool) -> None:
        kept: dict[MemoryObject, None] = {}
        described = _members(self._described, state)
        for owner in described:
            if owner is spared or (aliases_only and owner.exclusive):
                kept[owner] = None
            else:
                self.product.forget(state, owner, -ENDLESS, ENDLESS)
                rest = self._declared_parts(state, owner)
                state.set(owner.key, rest)
                if rest is not None:
                    kept[owner] = None
        if len(kept) < len(described):
            state.set(self._described.key, ObjectSet(kept) if kept else None)

    def _declared_parts(self, state: State, owner: MemoryObject) -> Content | None:
        """What is left of an outside object when others write to it, within its declared ranges."""
        parts, old, result = self.inputs.declared.get(owner), state.get(owner.key), owner.default
        if not parts or not isinstance(old, Content) or not isinstance(result, Content):
            return None
        for part in parts:
            result = result.replaced(old.overlaid([part]).pieces(part.start, part.end))
        return old if result.same(old) else result

    def writable(self, state: State, with_public: bool = True) -> list[MemoryObject]:
        """The exposed objects that outside code may change."""
        escaped = [owner for owner in self.escaped(state) if not owner.public]
        return [
            owner
            for owner in (self.public + escaped if with_public else escaped)
            if not owner.const
            and owner.kind != CODE
            and (owner.kind != HEAP or state.get(owner.key) is not None)
        ]

    def disturb_all(self, state: State, sets_pointers: bool) -> list[MemoryObject]:
        """Outside code may write to all that it can. Returns the objects that it may have changed,
        but for public ones of which nothing was known."""
        self.has_disturbed = True
        many = len(self.public) > FEW_PUBLIC_OBJECTS
        owners = self._unsettled(state) if many else [o for o in self.public if not o.const]
        owners += self.writable(state, False)
        for owner in owners:
            self.disturb(state, owner, sets_pointers)
        if many and sets_pointers:
            self._calm = state.fork()
        self.observer.disturbed(state, sets_pointers)
        return owners

    def _unsettled(self, state: State) -> list[MemoryObject]:
        """The public objects of which something may be known. This costs what differs."""
        space, calm = state.space, self._calm
        state.clear_notes()
        if calm is None:
            return [owner for owner in self.public if not owner.const]
        if space.epoch not in (0, self._epoch):
            # A call that is being recorded for reuse depends on them all.
            self._epoch = space.epoch
            for owner in self.public:
                state.get(owner.key)
        for key in space.changes[self._changes :]:
            slot = space.slots[key]
            if isinstance(slot, MemoryObject) and slot.public and slot.related:
                self._related[slot] = None
        self._changes = len(space.changes)
        for owner in self._related:
            self.product.forget(state, owner, 0, ENDLESS)
        slots = [space.slots[key] for key in state.differences(calm)]
        return [s for s in slots if isinstance(s, MemoryObject) and s.public and not s.const]

    def disturb(self, state: State, owner: MemoryObject, sets_pointers: bool) -> None:
        """Outside code may write anything to `owner`. With `sets_pointers`, a pointer that was
        null is from now on one from outside."""
        self.product.forget(state, owner, 0, ENDLESS)
        old = stored(state, owner)
        if old is owner.disturbed:
            return
        if isinstance(old, (IntValue, Foreign)) and owner not in self.inputs.declared:
            # A number that is anything already is left alone, so that joins need not visit it.
            settled = isinstance(owner.type, IntType) and is_any_bits(old, owner.bits)
            if not settled:
                state.set(owner.key, self.inputs.foreign)
            if sets_pointers:
                owner.disturbed = old if settled else self.inputs.foreign
            return
        big_endian = state.space.big_endian
        content = as_content(mapped(old, _adopted) if sets_pointers else old, owner, big_endian)
        new = simplified(self._with_outside_values(content, owner), owner)
        if new.same(old):
            new = old
        else:
            state.set(owner.key, new)
        if sets_pointers:
            owner.disturbed = new

    def _with_outside_values(self, content: Content, owner: MemoryObject) -> Content:
        foreign = self.inputs.foreign

        def loosened(value: Value) -> Value:
            if isinstance(value, Indeterminate):
                inner = foreign if value.value is None else loosened(value.value)
                return value if inner is value.value else Indeterminate(inner, value.assumed)
            return value if isinstance(value, (Pointer, FloatValue, Foreign)) else foreign

        loose = mapped(content, loosened)
        assert isinstance(loose, Content)
        result = loose.join(filled(0, owner.bits, foreign, content.big_endian), JOIN)
        for part in self.inputs.declared.get(owner, []):
            before = content.overlaid([part])
            result = result.replaced(before.pieces(part.start, part.end))
        return result

    def initialize(self, state: State, owner: MemoryObject) -> None:
        """Outside code was handed `owner`, and is assumed to fill in what will be read."""
        old = stored(state, owner)
        new = mapped(old, _trusted)
        if new is not old:
            state.set(owner.key, new)


def _members(register: Register, state: State) -> dict[MemoryObject, None]:
    objects = register.read(state)
    assert isinstance(objects, ObjectSet)
    return objects.members


def _adopted(value: Value) -> Value:
    if isinstance(value, Foreign) and value.zero and value.lo <= 0.0 <= value.hi:
        return Foreign(value.lo, value.hi)
    if isinstance(value, Pointer) and value.null is ZERO and not value.flags & WILD:
        return normalized(value.targets, None, value.address, value.flags | FOREIGN | FOREIGN_NULL)
    return value


def _trusted(value: Value) -> Value:
    if isinstance(value, Indeterminate) and not value.assumed:
        return Indeterminate(value.value, True)
    return value
