"""Writing memory, with every domain, alias and interrupt kept in step."""

from analyzer.domains.interface import Assignment
from analyzer.ir.program import Program
from analyzer.ir.types import PointerType, RecordType
from analyzer.memory.content import Content, Segment
from analyzer.memory.layout import (
    holds_floats,
    innermost,
)
from analyzer.memory.locations import (
    AMONG_VARIABLES,
    ANYWHERE,
    DEVICE,
    ELSEWHERE,
    Location,
    Portion,
)
from analyzer.memory.objects import OUTSIDE, STATIC, MemoryObject
from analyzer.memory.pointers import Pointer
from analyzer.memory.raw import Indeterminate
from analyzer.memory.state import Recording, State
from analyzer.memory.storage import (
    content_of,
    pointers_in,
    simplified,
    stored,
    written,
)
from analyzer.numeric.integers import ZERO, grid
from analyzer.numeric.value import Value
from analyzer.request import Request
from analyzer.semantics.loads import Loads
from analyzer.semantics.loans import Loans
from analyzer.semantics.own_floats import spelled_floats, with_floats_of


class Stores(Loads):
    def __init__(self, program: Program, request: Request) -> None:
        super().__init__(program, request)
        self.loans = Loans(self.space)
        self._max_segments = 4 * max(request.precision.array_expansion, 16)

    def store(self, state: State, location: Location, value: Value, surely: bool = True) -> None:
        """`value` is a scalar, or a `Content` that starts at 0."""
        self._prepare_write(state, location, value, surely)
        variants = self.product.variants
        updates = variants.prepare(state, location, value, surely) if variants.shapes else None
        if location.cell is not None and surely and not isinstance(value, Content):
            self.product.write(state, location.cell, value)
        else:
            self._write(state, location, value, surely)
        if updates:
            variants.finish(state, location, updates)
        if self.run.checking or self.threads is not None:
            self._finish_write(state, location, value, surely)

    def assign(self, state: State, location: Location, assignment: Assignment) -> None:
        """A store to a cell, with what is known of the value's origin."""
        self._prepare_write(state, location, assignment.value, True)
        variants, value = self.product.variants, assignment.value
        updates = variants.prepare(state, location, value, True) if variants.shapes else None
        self.product.assign(state, assignment)
        if updates:
            variants.finish(state, location, updates)
        if self.run.checking or self.threads is not None:
            self._finish_write(state, location, assignment.value, True)

    def assign_address(
        self, state: State, location: Location, address: Assignment, number: Value
    ) -> None:
        """A store of an integer, which is kept as the pointer whose address it is."""
        self._prepare_write(state, location, number, True)
        holder = address.cell.owner
        self.note_holder(holder, address.value)
        if self.threads is not None or self.escapes.is_exposed(state, holder):
            self.escapes.escape(state, address.value)
        self.product.assign(state, address)
        if self.run.checking or self.threads is not None:
            self._finish_write(state, location, number, True)

    def _write(self, state: State, location: Location, value: Value, surely: bool) -> None:
        width = location.width
        block = _segments(value, width)
        surely = surely and len(location.portions) == 1 and not location.flags
        for portion in location.portions:
            owner, offsets = portion.owner, portion.offsets
            if owner.volatile and owner.kind == STATIC and not self._shows_writes(owner):
                continue
            old = content_of(state, owner)
            self.run.spend(len(old.segments) >> (3 if not offsets.is_constant else 8))
            if owner.kind == OUTSIDE and not location.exact:
                new = self._blurred_outside(state, old, portion, width, value)
            else:
                alone = not owner.summary or (width == owner.bits and state.get(owner.key) is None)
                new, rows = old, portion.rows()
                for row in rows:
                    new = written(new, owner, row, block, surely and alone and len(rows) == 1)
                self.run.spend(len(rows) - 1)
            if len(new.segments) > self._max_segments * self.run.plan.patience:
                new = new.coarsened(self._max_segments // 4)
            held = state.get(owner.key) if new is old else simplified(new, owner)
            self.product.replace(state, owner, held, offsets.lo, offsets.hi + width)

    def _shows_writes(self, volatile: MemoryObject) -> bool:
        """Whether the code can store more in it than an input can be."""
        declared = volatile in self.inputs.declared or volatile in self.volatiles.tracked
        return declared or volatile.holds_pointers or holds_floats(volatile.type)

    def _blurred_outside(
        self, state: State, old: Content, portion: Portion, width: int, value: Value
    ) -> Content:
        start, end = portion.offsets.lo, portion.offsets.hi + width
        bits = self.escapes.outside_bits(state, portion.owner)
        for part in self.inputs.declared.get(portion.owner, []):
            if part.start < end and start < part.end:
                bits = with_floats_of(bits, part.value)
        if bits is not self.inputs.foreign:
            portion.owner.note_own_floats()
        return old.replaced([Segment(start, end, 1, bits)])

    def _prepare_write(self, state: State, location: Location, value: Value, surely: bool) -> None:
        escapes = self.escapes
        if self.handles.in_use:
            self.handles.before_write(state, self.run, location, value)
        if self.loans.entries:
            self.note_loans(state, location, value, surely)
        if isinstance(value, (Pointer, Content, Indeterminate)):
            for portion in location.portions:
                if portion.owner.prefix is not None and _may_be_unset(value):
                    self.clear(state, portion.owner.prefix.owner)
            leaks = bool(location.flags) or location.volatile
            holds = False
            for portion in location.portions:
                if self.note_holder(portion.owner, value):
                    holds = True
                    leaks = leaks or escapes.is_exposed(state, portion.owner)
            if leaks and (holds or not location.portions):
                escapes.escape(state, value)
        if location.flags & (ELSEWHERE | ANYWHERE):
            escapes.write_aliases(state, None, value, location.width)
            self._write_exposed(state, location, value)
        for portion in location.portions:
            owner = portion.owner
            owner.note_assigned()
            for other in owner.overlaps:
                escapes.havoc(state, other, False)
                self._write_entries(state, other, portion, location.width, value)
                self.changed(state, other, True)
            if owner.kind == OUTSIDE:
                for floats in _spelled(portion, location.width, value):
                    escapes.write_aliases(state, owner, floats, location.width)
                escapes.write_aliases(state, owner, value, location.width)
                if not owner.exclusive:
                    self._write_exposed(state, location, value)
                escapes.describe(state, owner)
            elif owner.addressable and escapes.may_be_aliased(state, owner, value):
                escapes.write_aliases(state, owner, value, location.width)
        if location.flags & DEVICE:
            escapes.own_in_devices.add(state, with_floats_of(self.inputs.foreign, value))
            if not location.flags & (ELSEWHERE | ANYWHERE):
                escapes.write_aliases(state, None, value, location.width)
        if location.flags & AMONG_VARIABLES:
            if self.run.site is not None:
                message = "a write at a constant address in RAM misses the stack and the heap"
                self.run.state_assumption(message, self.run.site.instruction.span)
            for slot in self.space.slots:
                if isinstance(slot, MemoryObject) and slot.kind == STATIC and not slot.const:  # noqa: SIM102
                    if slot.symbol is not None:
                        escapes.havoc(state, slot, False)
                        self.changed(state, slot, True)

    def _write_entries(
        self, state: State, table: MemoryObject, portion: Portion, width: int, value: Value
    ) -> None:
        """A pointer that is written to an entry of a section may be found in any entry under the
        other name. Outside code is not assumed to have put it there."""
        entry, offsets = innermost(table.type), portion.offsets
        if not isinstance(entry, (RecordType, PointerType)) or entry.size <= 0:
            return
        if entry.size != innermost(portion.owner.type).size:
            return
        period = entry.size * 8
        total = table.bits if table.size >= 0 else sum([each.bits for each in table.overlaps])
        first = offsets.lo % period
        if offsets.step % period or first + width > period:
            first, period = 0, 8
        if first + width <= total:
            last = first + (total - width - first) // period * period
            places = grid(first, last, period, False)
            new = written(content_of(state, table), table, places, _segments(value, width), False)
            self.note_holder(table, value)
            self.product.replace(state, table, simplified(new, table))

    def note_loans(self, state: State, location: Location, value: Value, surely: bool) -> None:
        for loan in self.loans.note_write(state, location, value, surely):
            self.note_holder(loan.copy, stored(state, loan.copy))
            if self.run.checking:
                loan.made_at(self.run.site, self.run.event)

    def _write_exposed(self, state: State, location: Location, value: Value) -> None:
        self.havoc_exposed(state, False)
        for owner in self.escapes.overlay_exposed(state, value, location.width, location.volatile):
            self.changed(state, owner, True)

    def havoc_exposed(self, state: State, sets_pointers: bool) -> None:
        log = self.product.log_to(None)
        if log is None:
            self._havoc_exposed(state, sets_pointers)
            return
        # A summed-up call's caller does this again, so the call need not depend on these objects.
        with Recording(self.space, False):
            self._havoc_exposed(state, sets_pointers)
        self.product.log_to(log)
        log.add_havoc(sets_pointers)

    def _havoc_exposed(self, state: State, sets_pointers: bool) -> None:
        for owner in self.escapes.havoc_all(state, sets_pointers):
            self.changed(state, owner, True)

    def changed(self, state: State, owner: MemoryObject, outside: bool) -> None:
        """Call after changing an object other than by a store."""
        self.run.record_change(owner, outside)
        if self.run.checking:
            self.volatiles.note_change(state, owner)
        if self.threads is not None:
            self.threads.after_write(state, Portion(owner, ZERO), owner.bits)

    def _finish_write(self, state: State, location: Location, value: Value, surely: bool) -> None:
        if self.run.checking:
            self.run.record(location, value, True)
            if self.run.site is not None:
                self.dma.note_store(self.run.site, location, value)
            for portion in location.portions:
                if portion.owner in self.volatiles.tracked:
                    by = None if self.run.site is None else self.run.site.function
                    self.volatiles.note_store(portion, _segments(value, location.width), by)
            if not surely:
                for portion in location.portions:
                    self.run.record_change(portion.owner, False)
        if self.threads is not None:
            for portion in location.portions:
                self.threads.after_write(state, portion, location.width)
            if self.run.checking:
                self.threads.note_access(state, location, True)

    def note_holder(self, holder: MemoryObject, value: Value) -> bool:
        """Whether the value, which `holder` is getting, points to any object."""
        found = False
        for pointer in pointers_in(value):
            for target in pointer.targets:
                found = True
                holder.hold(self.space, target.owner)
        return found

    def clear(self, state: State, owner: MemoryObject) -> None:
        """Its value becomes the default: for a local, uninitialized."""
        if owner.prefix is not None:
            self.clear(state, owner.prefix.owner)
        if self.loans.entries and owner in self.loans.results:
            self.loans.settle(state, owner, 0, owner.bits)
        if state.get(owner.key) is not None or owner.related:
            self.product.replace(state, owner, None)


def _segments(value: Value, width: int) -> list[Segment]:
    return value.segments if isinstance(value, Content) else [Segment(0, width, width, value)]


def _spelled(portion: Portion, width: int, value: Value) -> list[Value]:
    """The floats that a write of mere bytes makes in outside memory. Unions are left out: one
    tagged integer would make every float from outside a NaN."""
    type, offsets = portion.owner.type, portion.offsets
    regular = type.size > 0 and offsets.step % (type.size * 8) == 0
    last = offsets.lo if regular else offsets.hi
    found: list[Value] = []
    for each in _segments(value, width):
        reach = Segment(offsets.lo + each.start, last + each.end, each.width, each.value)
        floats = spelled_floats(type, reach, False)
        if floats is not None:
            found.append(floats)
    return found


def _may_be_unset(value: Value) -> bool:
    if isinstance(value, Content):
        return any(isinstance(segment.value, Indeterminate) for segment in value.segments)
    return isinstance(value, Indeterminate)
