"""Runs one thread among the others: applies what they write, and records what it writes.

Only checking mode records. Its states cover all executions, and it reuses only its own calls.
"""

from typing import final

from analyzer.concurrency.footprints import Footprint, add_patch
from analyzer.concurrency.patches import Patch, torn, torn_under, written_ranges
from analyzer.environment.masking_marks import is_avr
from analyzer.ir.instructions import Assembly, Assign
from analyzer.ir.spans import Span
from analyzer.ir.types import RecordType, Type
from analyzer.limits import MAX_CRITICAL_NESTING
from analyzer.memory.content import Content
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import innermost, is_scalar
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import (
    HEAP,
    LOCAL,
    NO_OBJECTS,
    OUTSIDE,
    STATIC,
    MemoryObject,
    ObjectSet,
)
from analyzer.memory.pointers import DANGLING, Pointer
from analyzer.memory.raw import Indeterminate
from analyzer.memory.state import Register, State
from analyzer.memory.storage import (
    content_of,
    mapped,
    mapped_pointers,
    portable,
    simplified,
    stored,
)
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import ZERO, IntValue, constant
from analyzer.numeric.value import Value
from analyzer.semantics import masking
from analyzer.semantics.escape import Observer
from analyzer.semantics.machine import Machine
from analyzer.semantics.threads import Threads


@final
class Interference(Threads):
    def __init__(self, machine: Machine, statics: list[MemoryObject]) -> None:
        self.machine = machine
        self.statics = statics
        model, space = machine.program.model, machine.space
        self._word = 8 if is_avr(model) else model.pointer_size * 8
        self._masked = Register(space, ZERO)
        self._depth = Register(space, ZERO)  # of the critical sections named in the settings
        self._starting = Register(space, ZERO)  # no handler has been able to run yet
        self._hidden = Register(space, NO_OBJECTS)  # written since interrupts were masked
        self._shared = Register(space, NO_OBJECTS)  # locals and blocks that others can reach
        self.others = Footprint()  # of the handlers that may interrupt this thread
        self.own = Footprint()
        self.written: dict[MemoryObject, Patch] = {}
        self._revealed: dict[MemoryObject, Patch] = {}  # at the ends of critical sections
        self._settled: dict[MemoryObject, Value] = {}  # values that `others` cannot add to
        self._adopted: dict[MemoryObject, None] = {}  # shared by another thread
        self._havocked: set[tuple[bool, bool]] = set()
        self.opened = False  # the main program began masked, and has unmasked
        self.observer = _Watcher(self)

    def begin(self, others: Footprint) -> None:
        self.others, self.own, self.written = others, Footprint(), {}
        self._revealed, self._settled, self._havocked = {}, {}, set()
        self.machine.space.invalidate_all()

    def begin_round(self) -> None:
        self.opened = False

    def adopt(self, state: State, before: Footprint, is_handler: bool) -> None:
        """A thread starts in `state`, with what the threads in `before` have shared."""
        shared: dict[MemoryObject, None] = {}
        for owner, patch in before.first.items():
            if owner.kind != LOCAL or is_handler:
                self.machine.product.replace(state, owner, simplified(patch.content, owner))
                if owner.kind != STATIC:
                    shared[owner] = None
                if owner.kind == HEAP and owner in before.left:  # a size is never read as such
                    self.apply(state, owner, before.left[owner], False)
        _add(self._shared, state, shared)
        self._adopted = shared
        escapes = self.machine.escapes
        escapes.admit(state, [o for o in before.escaped if o.kind != LOCAL or o in shared])

    def start_masked(self, state: State) -> None:
        state.set(self._masked.key, constant(1))
        state.set(self._starting.key, constant(1))

    def enter_handler(self, state: State, before: Footprint, masked: bool) -> None:
        for owner, patch in before.shown.items():
            if self._is_shared(state, owner):
                self.apply(state, owner, patch, owner in before.unguarded)
        for owner, patch in before.left.items():
            if self._is_shared(state, owner) and patch is not before.shown.get(owner):
                self.apply(state, owner, patch, False)
        for block in before.freed:
            for holder in block.holders:
                self._dangle(state, holder, block)
        self.machine.escapes.forget_outside(state)
        state.set(self._masked.key, constant(1) if masked else None)

    def is_masked(self, state: State) -> bool:
        return _least(self._masked, state) > 0 or self.is_nested(state)

    def has_status_masked(self, state: State) -> bool:
        if self._starting.read(state) is not ZERO and self._depth.read(state) is not ZERO:
            return False
        return _least(self._masked, state) > 0

    def before_read(self, state: State, owner: MemoryObject) -> bool:
        return self.before_access(state, Portion(owner, ZERO), owner.bits)

    def before_access(self, state: State, portion: Portion, width: int) -> bool:
        owner, others = portion.owner, self.others
        if others.freed and owner.holds_pointers:
            self._note_freed(state, owner)
        if owner.kind == OUTSIDE:
            if not others.writes_outside or self.is_masked(state):
                return False
            self.machine.escapes.forget(state, owner)
            return True
        patch = others.left.get(owner)
        if patch is None or not patch.overlaps(portion.offsets.lo, portion.offsets.hi + width):
            return False
        if self.is_masked(state) or not self._is_shared(state, owner):
            return False
        self._assume_untorn(owner, patch)
        if not owner.scalar and not _is_one_scalar(owner.type, portion.offsets.lo, width):
            self.apply(state, owner, patch, True)  # a copy, which `as_read` does not see
        elif stored(state, owner) is self._settled.get(owner):
            self._forget(state, owner, patch)
        else:
            self.apply(state, owner, patch, False)
            self._settled[owner] = stored(state, owner)
        return True

    def as_read(self, location: Location, value: Value) -> Value:
        return torn(value, location.width, self._word)

    def apply(self, state: State, owner: MemoryObject, patch: Patch, tears: bool) -> None:
        """Another thread may have written the patch."""
        if owner.kind == HEAP and state.get(owner.key) is None:
            return
        self._forget(state, owner, patch)
        tears = tears and owner.bits > self._word
        held = stored(state, owner)
        only = None if tears or isinstance(held, Content) else patch.only
        if only is not None and only.width == owner.bits:
            joined = JOIN.values(held, only.value, owner.bits)
            if joined is not held:
                self.machine.product.replace(state, owner, joined, 0, 0)
            return
        old = content_of(state, owner)
        new = patch.over(old)
        if tears:
            new = torn_under(new, patch, self._word)
            self._assume_untorn(owner, patch)
        if new is not old and not new.same(old):
            self.machine.product.replace(state, owner, simplified(new, owner), 0, 0)

    def _forget(self, state: State, owner: MemoryObject, patch: Patch) -> None:
        for start, end in patch.ranges:
            self.machine.product.forget(state, owner, start, end)

    def _assume_untorn(self, owner: MemoryObject, patch: Patch) -> None:
        if self.machine.run.checking and owner.symbol is not None:
            for piece in patch.pieces():
                if piece.width > self._word and isinstance(piece.value, (Pointer, FloatValue)):
                    message = f"no interrupt splits an access to `{owner.name}`"
                    self.machine.run.findings.state_assumption("", message, owner.symbol.span)

    def _note_freed(self, state: State, holder: MemoryObject) -> None:
        for block in self.others.freed:
            if holder in block.holders and self._is_shared(state, block):
                self._dangle(state, holder, block)

    def _dangle(self, state: State, holder: MemoryObject, gone: MemoryObject) -> None:
        if holder in self.others.left:
            self.apply(state, holder, self.others.left[holder], False)
        old = stored(state, holder)
        new = mapped_pointers(old, lambda pointer: pointer.without_object(gone, DANGLING, False))
        if not new.same(old):
            self.machine.product.replace(state, holder, new)

    def after_end(self, state: State, owner: MemoryObject) -> None:
        """A handler may have kept a pointer to an object whose life has ended."""
        shared = _members(self._shared, state)
        if owner in shared:
            for holder in list(owner.holders):
                self.before_read(state, holder)
            self.machine.redirect(state, owner, DANGLING, True)
            size = None if owner.extent is None else owner.extent.owner
            rest = {o: None for o in _members(self._shared, state) if o not in (owner, size)}
            state.set(self._shared.key, ObjectSet(rest) if rest else None)

    def _is_shared(self, state: State, owner: MemoryObject) -> bool:
        if owner.kind == STATIC:
            return True
        if owner.kind == LOCAL and not owner.addressable:
            return False
        return owner in _members(self._shared, state)

    def after_write(self, state: State, portion: Portion, width: int) -> None:
        owner, machine = portion.owner, self.machine
        if owner.kind == OUTSIDE:
            self.after_outside_write()
            return
        if not self._is_shared(state, owner):
            return
        masked = self.is_masked(state)
        if masked:
            _add(self._hidden, state, {owner: None})
        if owner.holds_pointers:
            self.share(state, machine.escapes.reachable(state, stored(state, owner)))
        if machine.run.checking:
            patch = self._patch(state, owner, written_ranges(owner, portion.offsets, width))
            if owner.kind != STATIC and self._initializes():
                patch = Patch(_as_content(mapped(patch.content, _initialized)), patch.ranges)
            add_patch(self.written, owner, patch)
            if not masked:
                add_patch(self.own.shown, owner, patch)
                self.own.unguarded[owner] = None
            if owner.addressable and machine.escapes.is_exposed(state, owner):
                self.after_outside_write()
        theirs = self.others.left.get(owner)
        if theirs is not None and width > self._word and not masked:
            self.apply(state, owner, theirs, True)  # one of their writes may split this one

    def after_outside_write(self) -> None:
        if self.machine.run.checking:
            self.own.note_outside_write()

    def after_havoc(self, state: State, sets_pointers: bool) -> None:
        """Outside code wrote to exposed objects, even where that changed no value here."""
        if self.machine.run.checking:
            self.own.note_outside_write()
            kind = (sets_pointers, self.is_masked(state))
            again = kind in self._havocked
            self._havocked.add(kind)
            for owner in self.machine.escapes.writable(state, not again):
                self.after_write(state, Portion(owner, ZERO), owner.bits)

    def _initializes(self) -> bool:
        """Whether what is uninitialized after this write was so before it."""
        site = self.machine.run.site
        if site is None:
            return True
        instruction = site.instruction
        if isinstance(instruction, Assign):
            return is_scalar(instruction.place.type)
        event = self.machine.run.event
        return isinstance(instruction, Assembly) or (event is not None and bool(event.unknown))

    def _patch(self, state: State, owner: MemoryObject, ranges: list[tuple[int, int]]) -> Patch:
        content = content_of(state, owner)
        if owner.holds_pointers:
            content = _as_content(portable(content))
        return Patch(content, ranges)

    def share(self, state: State, objects: dict[MemoryObject, None]) -> None:
        """Other threads can reach these from now on."""
        new = {o: None for o in objects if o.kind in (LOCAL, HEAP) and o not in self._adopted}
        new |= {owner.extent.owner: None for owner in new if owner.extent is not None}
        _add(self._shared, state, new | {o: None for o in objects if o in self._adopted})
        for owner in new:
            self._show_first(state, owner)

    def _show_first(self, state: State, owner: MemoryObject) -> None:
        if self.machine.run.checking and (owner.kind != HEAP or state.get(owner.key) is not None):
            add_patch(self.own.first, owner, self._patch(state, owner, [(0, max(owner.bits, 1))]))

    def after_escape(self, state: State, objects: dict[MemoryObject, None]) -> None:
        self.share(state, objects)
        if self.machine.run.checking:
            self.own.escaped.update(objects)

    def perform(self, state: State, operation: masking.Operation, operand: Value | None) -> None:
        was_masked, depth = self.is_masked(state), _least(self._depth, state)
        outcome = operation.outcome(operand)
        if operation.kind == masking.ENTER:
            depth = min(depth + 1, MAX_CRITICAL_NESTING)
        elif operation.kind == masking.LEAVE:
            depth = max(depth - 1, 0)
        elif operation.kind == masking.LEFT and depth == 0:
            outcome = False
        elif operation.kind == masking.LEFT and self.machine.run.site is not None:
            self.assume_nesting(
                self.machine.run.site.function.name, self.machine.run.site.function.span
            )
        if outcome is not None:
            state.set(self._masked.key, constant(1) if outcome else None)
        state.set(self._depth.key, constant(depth) if depth and outcome is not False else None)
        if not self.is_masked(state):
            self._reveal(state)
        elif not was_masked:
            self._catch_up(state)

    def assume_nesting(self, name: str, span: Span) -> None:
        message = f"`{name}` unmasks only at the end of the outermost critical section"
        self.machine.run.state_assumption(message, span)

    def leave_section(self, state: State, name: str, span: Span) -> None:
        if self.is_nested(state):
            self.assume_nesting(name, span)
        else:
            self.unmask(state)

    def is_nested(self, state: State) -> bool:
        return _least(self._depth, state) > 0

    def unmask(self, state: State) -> None:
        self.perform(state, masking.Operation(masking.UNMASK), None)

    def _catch_up(self, state: State) -> None:
        """Reads in a critical section see what handlers did before it."""
        for owner, patch in self.others.left.items():
            if self._is_shared(state, owner):
                self.apply(state, owner, patch, False)
        if self.others.writes_outside:
            self.machine.escapes.forget_outside(state)

    def _reveal(self, state: State) -> None:
        if self._starting.read(state) is not ZERO:
            state.set(self._starting.key, None)
            self.opened = True
            for owner in self.statics:
                self._show_first(state, owner)
        for owner in _members(self._hidden, state):
            if not self.machine.run.checking or not self._is_shared(state, owner):
                continue
            if owner.kind != HEAP or state.get(owner.key) is not None:
                add_patch(self._revealed, owner, self._patch(state, owner, [(0, owner.bits)]))
        state.set(self._hidden.key, None)

    def finish(self) -> Footprint:
        """Only now is it known which parts of an object the critical sections wrote."""
        for owner, whole in self._revealed.items():
            if owner in self.written:
                add_patch(self.own.shown, owner, Patch(whole.content, self.written[owner].ranges))
        return self.own

    def leave_handler(self, state: State) -> None:
        if self.machine.run.checking:
            for owner, patch in self.written.items():
                add_patch(self.own.left, owner, patch.left_in(content_of(state, owner)))
        for register in (self._masked, self._depth, self._hidden):
            state.set(register.key, None)


@final
class _Watcher(Observer):
    def __init__(self, threads: Interference) -> None:
        self.threads = threads

    def escaped(self, state: State, objects: dict[MemoryObject, None]) -> None:
        self.threads.after_escape(state, objects)

    def ended(self, state: State, owner: MemoryObject) -> None:
        self.threads.after_end(state, owner)

    def havocked(self, state: State, sets_pointers: bool) -> None:
        self.threads.after_havoc(state, sets_pointers)


def _is_one_scalar(type: Type, offset: int, width: int) -> bool:
    element = innermost(type)
    if not isinstance(element, RecordType) or element.size <= 0:
        return not is_scalar(element) or width <= element.size * 8
    offset %= element.size * 8
    fields = [field for field in element.fields if field.bit_offset <= offset]
    return not fields or _is_one_scalar(fields[-1].type, offset - fields[-1].bit_offset, width)


def _least(register: Register, state: State) -> int:
    value = register.read(state)
    assert isinstance(value, IntValue)
    return max(value.lo, 0)


def _members(register: Register, state: State) -> dict[MemoryObject, None]:
    objects = register.read(state)
    assert isinstance(objects, ObjectSet)
    return objects.members


def _add(register: Register, state: State, objects: dict[MemoryObject, None]) -> None:
    members = _members(register, state)
    if not objects.keys() <= members.keys():
        state.set(register.key, ObjectSet(members | objects))


def _as_content(value: Value) -> Content:
    assert isinstance(value, Content)
    return value


def _initialized(value: Value) -> Value:
    if isinstance(value, Indeterminate) and value.value is not None:
        return value.value
    return value
