"""What outside code can reach, and what it does there.

An object is exposed if outside code can name it or has been given its address. Whatever an exposed
object points to is exposed too. A pointer from outside may point to any of them, and to the same
memory as any other such pointer.
"""

from typing import final

from analyzer.contracts.model import records_in
from analyzer.domains.interface import Assignment
from analyzer.domains.product import Product
from analyzer.ir.types import FloatType, IntType, PointerType, RecordType, Type
from analyzer.limits import FEW_PUBLIC_OBJECTS
from analyzer.memory.cells import cell_value
from analyzer.memory.content import Content, Segment, filled
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import ENDLESS, holds_floats
from analyzer.memory.objects import CODE, HEAP, NO_OBJECTS, OUTSIDE, STATIC, MemoryObject, ObjectSet
from analyzer.memory.pointers import FOREIGN, FOREIGN_NULL, WILD, Pointer, normalized, pointer_to
from analyzer.memory.raw import Foreign, Indeterminate, any_bits, is_any_bits
from analyzer.memory.state import Register, State
from analyzer.memory.storage import as_content, content_of, mapped, pointers_in, simplified, stored
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import ZERO, IntValue, interval
from analyzer.numeric.rounding import int_up
from analyzer.numeric.value import Value
from analyzer.semantics.inputs import Inputs
from analyzer.semantics.lending import Lending
from analyzer.semantics.own_floats import OwnFloats, spelled_floats, with_floats_of
from analyzer.semantics.terminators import Terminators, is_string, most_elements
from pytest_absint.common.contracts import SINGLE


class Observer:
    """Is told of what other threads need to know."""

    def escaped(self, state: State, objects: dict[MemoryObject, None]) -> None:
        """Outside code has learnt of them."""

    def havocked(self, state: State, sets_pointers: bool) -> None:
        """Outside code has written to all that it can."""


@final
class Escapes:
    def __init__(self, product: Product, inputs: Inputs) -> None:
        self.product = product
        self.inputs = inputs
        self.public: list[MemoryObject] = []
        self._escaped = Register(product.space, NO_OBJECTS)
        self._described = Register(product.space, NO_OBJECTS)  # outside objects with a value
        self._overlaid: dict[MemoryObject, None] = {}
        self.outside: list[MemoryObject] = []
        self._own = OwnFloats(product.space, inputs.foreign)
        # A caller's promise about what a parameter points to holds anew at each call.
        self._own_in_call = OwnFloats(product.space, inputs.foreign)
        self.own_in_devices = OwnFloats(product.space, inputs.foreign)
        self.lending = Lending()
        self.terminators = Terminators(product.space)
        self.observer = Observer()
        self.has_havocked = False
        self._all_havocked: State | None = None  # outside code cannot add to its public objects
        self._settled: dict[MemoryObject, Value] = {}  # values that outside code cannot add to
        self._loose: dict[MemoryObject, Value] = {}  # nor can a write through its pointers
        self._epoch = 0  # the last one in which all public objects were used

    def report_to(self, observer: Observer) -> None:
        self.observer = observer

    def is_havocked(self, owner: MemoryObject) -> bool:
        """Whether outside code ever wrote to it."""
        return owner in self._settled

    def escaped(self, state: State) -> dict[MemoryObject, None]:
        return _members(self._escaped, state)

    def is_exposed(self, state: State, owner: MemoryObject) -> bool:
        if owner.public or owner.volatile or owner.kind == OUTSIDE or _is_mere_table(owner):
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
        for owner in found:
            self.lending.expose(owner)
        self._add_escaped(state, found)

    def lend(self, state: State, pointer: Pointer, pointee: Type) -> None:
        """A pointer to `const` gives away only the part of an object that it is for."""
        for target in pointer.targets:
            parts = [] if pointer.flags & WILD else self.lending.lend(target, pointee)
            if not parts:
                self.escape(state, pointer_to(target.owner))
                continue
            self._add_escaped(state, {target.owner: None})
            for start, end in parts if target.owner.holds_pointers else []:
                self.escape(state, content_of(state, target.owner).slice(start, end))

    def _add_escaped(self, state: State, found: dict[MemoryObject, None]) -> None:
        found = {owner: None for owner in found if not _is_mere_table(owner)}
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
        escaped = self.escaped(state)
        if owner in escaped:
            rest = {other: None for other in escaped if other is not owner}
            state.set(self._escaped.key, ObjectSet(rest) if rest else None)

    def describe(self, state: State, owner: MemoryObject) -> None:
        """Something may become known of an outside object."""
        described = _members(self._described, state)
        if owner not in described:
            state.set(self._described.key, ObjectSet(described | {owner: None}))

    def may_be_aliased(self, state: State, variable: MemoryObject, value: Value) -> bool:
        """Whether writing `value` to it may change what is known of outside memory."""
        foreign = self.inputs.foreign
        if state.get(self._described.key) is None and with_floats_of(foreign, value) is foreign:
            return False
        return self.is_exposed(state, variable)

    def outside_bits(self, state: State, owner: MemoryObject | None) -> Foreign:
        """What outside memory holds where nothing more is known."""
        return (self._own_in_call if owner is not None and owner.function else self._own).bits(
            state
        )

    def adopt(self, state: State, owner: MemoryObject) -> None:
        """An outside object becomes the name of memory that the code may have written."""
        if self.outside_bits(state, owner) is not self.inputs.foreign:
            self.forget(state, owner, False)

    def begin_call(self, state: State) -> None:
        """Of a library, from outside. What the caller had it write through a pointer is the
        caller's doing, and so is covered by the promises about inputs again."""
        for owner in self._overlaid:
            if not (owner.assigned or owner.holds_pointers):
                self.product.replace(state, owner, None)
        if state.get(self._own_in_call.key) is not None:
            state.set(self._own_in_call.key, None)
            for owner in self.outside:
                if owner.function:
                    self.product.replace(state, owner, None)

    def write_aliases(
        self, state: State, written: MemoryObject | None, value: Value, width: int
    ) -> None:
        """The code writes to `written`, or to unnamed outside memory. Other outside objects may
        be the same memory."""
        if self.product.log is not None:
            self.product.log.add_outside_write(True)
        floats = with_floats_of(self.inputs.foreign, value)
        described = _members(self._described, state)
        owners = list(described)
        if floats is not self.inputs.foreign:
            grew = self._own.add(state, floats)
            if self._own_in_call.add(state, floats) or grew:
                owners = self.outside
            if written is not None and written.kind == OUTSIDE:
                written.note_own_floats()
        kept: dict[MemoryObject, None] = {}
        for owner in owners:
            if owner is written or (written is not None and _are_apart(written, owner)):
                kept[owner] = None
            elif width > 8 and is_string(owner) and not isinstance(value, Content):
                self._forget(state, owner, [])  # nobody lengthens a string by storing a number
                kept[owner] = None
            elif self.forget(state, owner):
                self.overlay_declared(state, owner, value, width)
                kept[owner] = None
        if len(kept) != len(described) or owners is self.outside:
            state.set(self._described.key, ObjectSet(kept) if kept else None)

    def forget_outside(self, state: State) -> None:
        """Outside code may have written to its memory."""
        if self.product.log is not None:
            self.product.log.add_outside_write(False)
        described = _members(self._described, state)
        kept = {owner: None for owner in described if self.forget(state, owner)}
        if len(kept) < len(described):
            state.set(self._described.key, ObjectSet(kept) if kept else None)

    def forget_steady(self, state: State, written: MemoryObject | None) -> None:
        """The code writes a field that others leave alone, in what may be any such struct."""
        for owner in _members(self._described, state):
            if owner.steady and owner is not written:
                self.forget(state, owner, False)

    def forget(self, state: State, owner: MemoryObject, keeps_steady: bool = True) -> bool:
        """Others write to an outside object. Whether it has declared ranges or steady fields,
        which they keep."""
        old = state.get(owner.key)
        if is_string(owner) and owner.promise is not None and owner.promise.writable:
            self._forget(state, owner, [])
            return self._stretch(state, owner)
        if not owner.steady or not keeps_steady or not isinstance(old, Content):
            return self._forget(state, owner, [])
        self._forget(state, owner, owner.steady)
        return True

    def _stretch(self, state: State, string: MemoryObject) -> bool:
        """It is still a string, but of any length. Whether it has a name in this state."""
        extent = string.extent
        assert extent is not None
        size = cell_value(state, extent)
        if state.get(extent.owner.key) is None or not isinstance(size, IntValue):
            return False
        most = max(most_elements(state.space, string), size.hi)
        form = extent.form.shifted(0.0, int_up(most))
        self.product.assign(state, Assignment(extent, interval(size.lo, most), form, None))
        self.terminators.note_write(state, string, True)
        return True

    def _forget(self, state: State, owner: MemoryObject, steady: list[tuple[int, int]]) -> bool:
        parts, old = self.inputs.declared.get(owner), state.get(owner.key)
        bits = self.outside_bits(state, owner)
        if old is None or not parts:
            parts = []
        if bits is self.inputs.foreign and not parts and not steady:
            self.product.replace(state, owner, None)
            return False
        if bits is not self.inputs.foreign:
            owner.note_own_floats()
        new = filled(-ENDLESS, ENDLESS, bits, state.space.big_endian)
        for part in parts:
            assert isinstance(old, Content)
            new = new.replaced(old.overlaid([part]).pieces(part.start, part.end))
        changed = -ENDLESS
        for start, end in steady:
            assert isinstance(old, Content)
            new = new.replaced(old.pieces(start, end))
            if changed < start:
                self.product.forget(state, owner, changed, start)
            changed = end
        held = old if old is not None and new.same(old) else new
        self.product.replace(state, owner, held, changed, ENDLESS)
        return bool(parts)

    def overlay_declared(self, state: State, owner: MemoryObject, value: Value, width: int) -> None:
        """A write of the code may have gone to any part that has a declared range."""
        old = content = content_of(state, owner)
        for part in self.inputs.declared.get(owner, []):
            seen = value
            if width != part.width or type(value) is not type(part.value):
                is_integer = isinstance(part.value, IntValue)
                seen = (
                    any_bits(part.width)
                    if is_integer
                    else with_floats_of(self.inputs.foreign, value)
                )
            content = content.overlaid([Segment(part.start, part.end, part.width, seen)])
        if content is not old:
            self.product.replace(state, owner, simplified(content, owner))

    def overlay_exposed(
        self, state: State, value: Value, width: int, volatile: bool
    ) -> list[MemoryObject]:
        """A write through a pointer from outside may have gone to a variable, which then holds
        more than outside code would put there. Returns those that may."""
        floats = with_floats_of(self.inputs.foreign, value)
        if floats is self.inputs.foreign and not self.inputs.declared:
            return []
        owners = []
        for owner in self.writable(state):
            if owner.volatile and not volatile:
                continue
            if floats is not self.inputs.foreign and not isinstance(owner.type, IntType):
                content = self._with_outside_values(content_of(state, owner), owner, floats)
                self.product.replace(state, owner, simplified(content, owner))
            elif owner not in self.inputs.declared:
                continue
            self.overlay_declared(state, owner, value, width)
            owners.append(owner)
            if owner.public:
                self._overlaid[owner] = None
        return owners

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

    def havoc_all(self, state: State, sets_pointers: bool) -> list[MemoryObject]:
        """Outside code may write to all that it can. Returns the objects that it may have changed,
        but for public ones of which nothing was known."""
        self.has_havocked = True
        many = len(self.public) > FEW_PUBLIC_OBJECTS
        owners = self._unsettled(state) if many else [o for o in self.public if not o.const]
        owners += self.writable(state, False)
        for owner in owners:
            parts = self.lending.parts(owner)
            if parts:
                self._havoc_parts(state, owner, parts)
            else:
                self.havoc(state, owner, sets_pointers)
        if many and sets_pointers:
            self._all_havocked = state.fork()
        self.observer.havocked(state, sets_pointers)
        return owners

    def _havoc_parts(self, state: State, owner: MemoryObject, parts: list[tuple[int, int]]) -> None:
        old = new = content_of(state, owner)
        zero = self.inputs.foreign.or_zero()
        kept = as_content(mapped(old, lambda v: zero if v is ZERO else v), owner, old.big_endian)
        changed = self._with_outside_values(kept, owner, self.inputs.foreign)
        for start, end in parts:
            self.product.forget(state, owner, start, end)
            new = new.replaced(changed.pieces(start, end))
        if not new.same(old):
            self.product.replace(state, owner, simplified(new, owner), 0, 0)

    def _unsettled(self, state: State) -> list[MemoryObject]:
        """The public objects of which something may be known. This costs what differs."""
        space, havocked = state.space, self._all_havocked
        state.clear_notes()
        if havocked is None:
            return [owner for owner in self.public if not owner.const]
        if space.epoch not in (0, self._epoch):
            # A call that is being recorded for reuse depends on them all.
            self._epoch = space.epoch
            for owner in self.public:
                space.depend_on(owner)
        for owner in self.product.related_public:
            self.product.forget(state, owner, 0, ENDLESS)
        slots = [space.slots[key] for key in state.differences(havocked)]
        return [s for s in slots if isinstance(s, MemoryObject) and s.public and not s.const]

    def havoc(self, state: State, owner: MemoryObject, sets_pointers: bool) -> None:
        """Outside code may write anything to `owner`. With `sets_pointers`, a pointer that was
        null is from now on one from outside."""
        self.product.forget(state, owner, 0, ENDLESS)
        old = stored(state, owner)
        if old is self._settled.get(owner) or (not sets_pointers and old is self._loose.get(owner)):
            return
        plain = isinstance(old, (IntValue, Foreign)) and owner not in self.inputs.declared
        # Only outside code is assumed to set a null pointer.
        plain = plain and (sets_pointers or not isinstance(owner.type, PointerType))
        if plain and not isinstance(owner.type, FloatType):
            # A number that is anything already is left alone, so that joins need not visit it.
            settled = isinstance(owner.type, IntType) and is_any_bits(old, owner.bits)
            if not settled:
                self.product.replace(state, owner, self.inputs.foreign)
            if sets_pointers:
                self._settled[owner] = old if settled else self.inputs.foreign
            return
        big_endian = state.space.big_endian
        zero = self.inputs.foreign.or_zero()
        kept = mapped(old, _adopted if sets_pointers else lambda v: zero if v is ZERO else v)
        content = as_content(kept, owner, big_endian)
        new = simplified(self._with_outside_values(content, owner, self.inputs.foreign), owner)
        if new.same(old):
            new = old
        else:
            self.product.replace(state, owner, new)
        (self._settled if sets_pointers else self._loose)[owner] = new

    def _with_outside_values(
        self, content: Content, owner: MemoryObject, foreign: Foreign
    ) -> Content:
        def loosened(value: Value) -> Value:
            if isinstance(value, Indeterminate):
                inner = foreign if value.value is None else loosened(value.value)
                return value if inner is value.value else Indeterminate(inner, value.assumed)
            if isinstance(value, (Pointer, FloatValue, Foreign)):
                return value
            return with_floats_of(foreign, value)

        loose = mapped(content, loosened)
        assert isinstance(loose, Content)
        for each in content.segments if holds_floats(owner.type) else []:
            floats = spelled_floats(owner.type, each, True)
            if floats is not None and not isinstance(each.value, Foreign):
                bits = with_floats_of(foreign, floats)
                loose = loose.overlaid([Segment(each.start, each.end, each.width, bits)])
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
            self.product.replace(state, owner, new)


def _is_mere_table(owner: MemoryObject) -> bool:
    """Outside code can do nothing with it, so it counts as exposed from the start."""
    return owner.const and owner.kind == STATIC and not owner.holds_pointers


def _are_apart(written: MemoryObject, other: MemoryObject) -> bool:
    """By contracts, or by `restrict`. A pointer that is found later may be based on the restricted
    one."""
    if _lies_beside(written, other) or _lies_beside(other, written):
        return True
    if written.kind != OUTSIDE:
        return other.exclusive
    return (written.exclusive or other.exclusive) and written.function == other.function


def _lies_beside(buffer: MemoryObject, single: MemoryObject) -> bool:
    """A buffer holds neither its own size nor a struct of another type."""
    if buffer.promise is None or single.promise is None:
        return False
    if buffer.promise.shape == SINGLE or single.promise.shape != SINGLE:
        return False
    if isinstance(buffer.type, RecordType):
        return all(each.name != single.type.name for each, _ in records_in(buffer.type)) and all(
            each.name != buffer.type.name for each, _ in records_in(single.type)
        )
    return isinstance(single.type, RecordType) or any(c.owner is single for c in buffer.measures)


def _members(register: Register, state: State) -> dict[MemoryObject, None]:
    objects = register.read(state)
    assert isinstance(objects, ObjectSet)
    return objects.members


def _adopted(value: Value) -> Value:
    if isinstance(value, Foreign) and value.zero and value.lo <= 0.0 <= value.hi:
        return Foreign(value.lo, value.hi, False, value.special)
    if isinstance(value, Pointer) and value.null is ZERO and not value.flags & WILD:
        return normalized(value.targets, None, value.address, value.flags | FOREIGN | FOREIGN_NULL)
    return value


def _trusted(value: Value) -> Value:
    if isinstance(value, Indeterminate) and not value.assumed:
        return Indeterminate(value.value, True)
    return value
