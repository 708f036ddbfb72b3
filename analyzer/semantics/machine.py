"""Reads, writes and lifetimes, with every domain, alias and interrupt kept in step."""

from typing import final

from analyzer.checks.kinds import BAD_POINTER
from analyzer.checks.passes import Pass
from analyzer.checks.plan import Plan
from analyzer.domains.interface import Assignment
from analyzer.domains.product import Product
from analyzer.ir.program import Function, Program
from analyzer.ir.types import FloatType, PointerType, Type, VoidType
from analyzer.memory.cells import cell_value
from analyzer.memory.content import Content, Segment, filled
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import (
    gives_raw_bytes,
    holds_floats,
    is_raw,
    is_scalar,
    volatile_members,
)
from analyzer.memory.objects import HEAP, OUTSIDE, STATIC, Cell, MemoryObject
from analyzer.memory.pointers import DANGLING, FOREIGN, Pointer
from analyzer.memory.raw import RAW_BYTES, Foreign, Indeterminate, any_bits, interpret, pointer_in
from analyzer.memory.state import Space, State, empty_state
from analyzer.memory.storage import (
    content_of,
    mapped,
    pointers_in,
    read_block,
    read_scalar,
    simplified,
    stored,
    written,
)
from analyzer.numeric.integers import BOOLEAN, ZERO, constant
from analyzer.numeric.value import Value
from analyzer.request import Request
from analyzer.semantics.escape import Escapes
from analyzer.semantics.inputs import Inputs
from analyzer.semantics.loans import Loans
from analyzer.semantics.locations import ANYWHERE, DEVICE, ELSEWHERE, STRAY, Location, Portion
from analyzer.semantics.own_floats import with_floats_of
from analyzer.semantics.threads import Threads


@final
class Machine(Pass):
    def __init__(self, program: Program, request: Request, plan: Plan) -> None:
        super().__init__(request)
        self.program = program
        self.request = request
        self.plan = plan
        self.space = Space(program.model.big_endian, program.model.pointer_size * 8)
        self.product = Product(self.space, request)
        self.inputs = Inputs(request)
        self.escapes = Escapes(self.product, self.inputs)
        self.loans = Loans(self.space)
        self.threads: Threads | None = None
        self.partitioning = "partitioning" in request.precision.domains
        self.scratch = empty_state(self.space)  # for evaluating constants
        self.ended: set[MemoryObject] = set()  # heap blocks that were freed on any path
        # Those with a loop or recursion that could have been followed further.
        self.cut_short: set[Function] = set()
        self.passed_before = (
            False  # executions of this call have got through the instruction before
        )
        self.restarts = 0  # of the current instruction
        self._max_segments = 4 * max(request.precision.array_expansion, 16)

    def spent(self) -> int:
        """In this pass, in steps."""
        return self.steps + self.product.work

    def whole(self, owner: MemoryObject) -> Location:
        type = owner.type if owner.scalar else None
        return Location(self.space, [Portion(owner, ZERO)], 0, owner.bits, type, None)

    def races(self, state: State, location: Location) -> bool:
        """Call before reading."""
        racing = False
        if self.threads is not None:
            for portion in location.portions:
                racing = self.threads.before_access(state, portion, location.width) or racing
        return racing

    def read(self, state: State, location: Location) -> Value:
        """A scalar of the location's type, perhaps inside an `Indeterminate`. Not recorded."""
        cell, type, width = location.cell, location.type, location.width
        assert type is not None
        if cell is not None and cell.raw:
            self._expose_raw_bytes(state, cell)
        if cell is not None and (not cell.owner.holds_pointers or isinstance(type, PointerType)):
            return cell_value(state, cell)
        result: Value | None = None
        for portion in location.portions:
            raw = read_scalar(state, portion.owner, portion.offsets, width)
            if not portion.offsets.is_constant and not portion.owner.const:
                self.steps += (
                    min(len(content_of(state, portion.owner).segments), portion.offsets.count())
                    >> 5
                )
            if not isinstance(type, PointerType) and pointer_in(raw) is not None:
                self.escapes.escape(state, raw)
            if isinstance(type, FloatType) and is_raw(portion.owner.type, portion.offsets.lo // 8):
                raw = _as_raw_bytes(raw)
            value = _typed(raw, type, width)
            if location.volatile or portion.owner.volatile:
                value = self._volatile(portion, value, type, width)
            result = value if result is None else JOIN.values(result, value, width)
        if location.flags or result is None:
            bits = any_bits(width) if location.flags & ANYWHERE else self._beyond(state, location)
            value = interpret(bits, type, width)
            result = value if result is None else JOIN.values(result, value, width)
        return result

    def _expose_raw_bytes(self, state: State, cell: Cell) -> None:
        """Bytes from outside that are read as a float may be any float."""
        owner = cell.owner
        held = read_scalar(state, owner, constant(cell.offset), cell.width)
        raw = _as_raw_bytes(held)
        if raw is not held:
            self.product.write(state, cell, raw)

    def _beyond(self, state: State, location: Location) -> Foreign:
        """What a read finds where it leaves the objects that have a name."""
        if location.flags & STRAY:
            return RAW_BYTES
        escapes = self.escapes
        if location.flags & ELSEWHERE:
            return escapes.outside_bits(state, None)
        return escapes.own_in_devices.bits(state)

    def _volatile(self, portion: Portion, held: Value, type: Type, width: int) -> Value:
        """An input, or what the code itself stored."""
        declared = self.inputs.declared_value(portion.owner, portion.offsets, width)
        value = interpret(self.inputs.foreign if declared is None else declared, type, width)
        if isinstance(held, Indeterminate) and held.value is None:
            return held
        return JOIN.values(held, value, width)

    def load(self, state: State, location: Location) -> Value:
        """A scalar as `read` gives it, or a `Content` that starts at 0."""
        self.races(state, location)
        if location.type is None:
            value: Value = self._read_block(state, location)
        else:
            value = self.read(state, location)
        if self.checking:
            self.record(location, value, False)
        return value

    def _read_block(self, state: State, location: Location) -> Content:
        width = location.width
        result: Content | None = None
        for portion in location.portions:
            block = read_block(state, portion.owner, portion.offsets, width)
            if portion.owner.volatile_members:
                block = self._with_volatile_members(block, portion)
            block = _with_raw_bytes(block, portion, location)
            result = block if result is None else result.join(block, JOIN)
        if result is None or location.flags or location.volatile:
            bits: Value = RAW_BYTES if location.place is None else self._beyond(state, location)
            bits = BOOLEAN if location.flags & ANYWHERE else bits
            block = filled(0, width, bits, self.space.big_endian)
            result = block if result is None else result.join(block, JOIN)
        elif location.place is not None:
            for start, end in volatile_members(location.place.type):
                if start < width:
                    result = result.overlaid(
                        [Segment(start, min(end, width), 1, self.inputs.foreign)]
                    )
        return result

    def _with_volatile_members(self, block: Content, portion: Portion) -> Content:
        width = block.segments[-1].end
        for first, last in portion.owner.volatile_members:
            start, end = max(first - portion.offsets.hi, 0), min(last - portion.offsets.lo, width)
            if start < end:
                block = block.overlaid([Segment(start, end, 1, self.inputs.foreign)])
        return block

    def store(self, state: State, location: Location, value: Value, surely: bool = True) -> None:
        """`value` is a scalar, or a `Content` that starts at 0."""
        self._prepare_write(state, location, value, surely)
        if location.cell is not None and surely and not isinstance(value, Content):
            self.product.write(state, location.cell, value)
        else:
            self._write(state, location, value, surely)
        if self.checking or self.threads is not None:
            self._finish_write(state, location, value, surely)

    def assign(self, state: State, location: Location, assignment: Assignment) -> None:
        """A store to a cell, with what is known of the value's origin."""
        self._prepare_write(state, location, assignment.value, True)
        self.product.assign(state, assignment)
        if self.checking or self.threads is not None:
            self._finish_write(state, location, assignment.value, True)

    def _write(self, state: State, location: Location, value: Value, surely: bool) -> None:
        width = location.width
        block = value.segments if isinstance(value, Content) else [Segment(0, width, width, value)]
        surely = surely and len(location.portions) == 1 and not location.flags
        for portion in location.portions:
            owner, offsets = portion.owner, portion.offsets
            if owner.volatile and owner.kind == STATIC and not self._shows_writes(owner):
                continue
            self.product.forget(state, owner, offsets.lo, offsets.hi + width)
            old = content_of(state, owner)
            self.steps += len(old.segments) >> (3 if not offsets.is_constant else 8)
            if owner.kind == OUTSIDE and not location.exact:
                new = self._blurred_outside(state, old, portion, width, value)
            else:
                alone = not owner.summary or (width == owner.bits and state.get(owner.key) is None)
                new = written(old, owner, offsets, block, surely and alone)
            if len(new.segments) > self._max_segments * self.plan.patience:
                new = new.coarsened(self._max_segments // 4)
            if new is not old:
                state.set(owner.key, simplified(new, owner))

    def _shows_writes(self, volatile: MemoryObject) -> bool:
        """Whether the code can store more in it than an input can be."""
        declared = volatile in self.inputs.declared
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
            portion.owner.has_own_floats = True
        return old.replaced([Segment(start, end, 1, bits)])

    def _prepare_write(self, state: State, location: Location, value: Value, surely: bool) -> None:
        escapes = self.escapes
        if self.loans.entries:
            for loan in self.loans.note_write(state, location, value, surely):
                self.note_holder(loan.copy, stored(state, loan.copy))
                if self.checking:
                    loan.site, loan.event = self.site, self.event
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
            owner.assigned = True
            for other in owner.overlaps:
                escapes.havoc(state, other, False)
                self.changed(state, other, True)
            if owner.kind == OUTSIDE:
                escapes.write_aliases(state, owner, value, location.width)
                if not owner.exclusive:
                    self._write_exposed(state, location, value)
                escapes.describe(state, owner)
            elif owner.addressable and escapes.may_be_aliased(state, owner, value):
                escapes.write_aliases(state, owner, value, location.width)
        if location.flags & DEVICE:
            escapes.own_in_devices.add(state, with_floats_of(self.inputs.foreign, value))
            if location.flags == DEVICE:
                escapes.write_aliases(state, None, value, location.width)

    def _write_exposed(self, state: State, location: Location, value: Value) -> None:
        self.havoc_exposed(state, False)
        for owner in self.escapes.overlay_exposed(state, value, location.width, location.volatile):
            self.changed(state, owner, True)

    def havoc_exposed(self, state: State, sets_pointers: bool) -> None:
        for owner in self.escapes.havoc_all(state, sets_pointers):
            self.changed(state, owner, True)

    def changed(self, state: State, owner: MemoryObject, outside: bool) -> None:
        """Call after changing an object other than by a store."""
        self.record_change(owner, outside)
        if self.threads is not None:
            self.threads.after_write(state, Portion(owner, ZERO), owner.bits)

    def _finish_write(self, state: State, location: Location, value: Value, surely: bool) -> None:
        if self.checking:
            self.record(location, value, True)
            if not surely:
                for portion in location.portions:
                    self.record_change(portion.owner, False)
        if self.threads is not None:
            for portion in location.portions:
                self.threads.after_write(state, portion, location.width)

    def note_holder(self, holder: MemoryObject, value: Value) -> bool:
        """Whether the value, which `holder` is getting, points to any object."""
        found = False
        for pointer in pointers_in(value):
            for target in pointer.targets:
                found = holder.holds_pointers = True
                if target.owner.kind != STATIC and holder not in target.owner.holders:
                    target.owner.holders[holder] = None
                    self.space.changes.append(target.owner.key)
        return found

    def clear(self, state: State, owner: MemoryObject) -> None:
        """Its value becomes the default: for a local, uninitialized."""
        if owner.prefix is not None:
            self.clear(state, owner.prefix.owner)
        if self.loans.entries and owner in self.loans.results:
            self.loans.settle(state, owner, 0, owner.bits)
        if state.get(owner.key) is not None or owner.related:
            self.product.forget(state, owner, -owner.bits, owner.bits)
            state.set(owner.key, None)

    def end_lifetime(self, state: State, owner: MemoryObject, surely: bool = True) -> None:
        surely = surely and not owner.summary
        if owner.kind == HEAP:
            self.ended.add(owner)
        if owner.holders:
            state.get(owner.key)  # a reused call depends on who can point here
            self.redirect(state, owner, DANGLING, surely)
        if surely:
            self.clear(state, owner)
            if owner.holders or owner.addressable:
                self.escapes.conceal(state, owner)
            if owner.extent is not None:
                self.clear(state, owner.extent.owner)

    def check_loans(self, state: State) -> None:
        """A library returns to its caller, who must not be left with the address of a local."""
        site, event = self.site, self.event
        for loan in self.loans.all.values():
            holder = loan.holder
            if not loan.dangles(state):
                continue
            state.set(loan.copy.key, None)
            returned = holder in self.loans.results
            if holder is not None and not returned:
                gone = holder.kind == HEAP and state.get(holder.key) is None
                if gone or not self.escapes.is_exposed(state, holder):
                    continue
            if loan.site is not None and loan.event is not None:
                self.site, self.event = loan.site, loan.event
                how = "returned to" if returned else "left with"
                problem = f"the address of the local `{loan.local}` {{may}} be {how} the caller"
                self.fail(BAD_POINTER, loan.site.instruction.span, False, problem, [])
        self.site, self.event = site, event

    def retire(self, state: State, owner: MemoryObject) -> bool:
        """Free an outside object's name for other memory. Whether any pointer used it."""
        self.clear(state, owner)
        return self.redirect(state, owner, FOREIGN, True)

    def redirect(self, state: State, gone: MemoryObject, flag: int, surely: bool) -> bool:
        def without(value: Value) -> Value:
            if isinstance(value, Pointer):
                return value.without_object(gone, flag, surely)
            if isinstance(value, Indeterminate) and value.value is not None:
                inner = without(value.value)
                return value if inner is value.value else Indeterminate(inner, value.assumed)
            return value

        found = False
        for holder in gone.holders:
            if state.get(holder.key) is not None:
                old = stored(state, holder)
                new = mapped(old, without)
                if new is not old:
                    found = True
                    self.product.forget(state, holder, -holder.bits, holder.bits)
                    state.set(holder.key, new)
                    if flag == FOREIGN:  # only a name has changed
                        self.record_change(holder, False)
                    else:
                        self.changed(state, holder, False)
        return found

    def arbitrary(self, type: Type) -> Value:
        """Any value from outside, of any type."""
        if is_scalar(type):
            return self.inputs.arbitrary(type)
        return filled(0, type.size * 8, self.inputs.foreign, self.space.big_endian)


def _as_raw_bytes(value: Value) -> Value:
    if isinstance(value, Foreign):
        return value.with_floats(RAW_BYTES.lo, RAW_BYTES.hi, RAW_BYTES.special)
    if isinstance(value, Indeterminate) and value.value is not None:
        raw = _as_raw_bytes(value.value)
        return value if raw is value.value else Indeterminate(raw, value.assumed)
    return value


def _with_raw_bytes(block: Content, portion: Portion, location: Location) -> Content:
    """What outside code put where no float is declared stays raw wherever it is copied to."""
    type = portion.owner.type
    if isinstance(type, VoidType) and location.place is not None:
        return block
    if not gives_raw_bytes(type, portion.offsets.lo // 8, location.width // 8):
        return block
    raw = mapped(block, _as_raw_bytes)
    assert isinstance(raw, Content)
    return raw


def _may_be_unset(value: Value) -> bool:
    if isinstance(value, Content):
        return any(isinstance(segment.value, Indeterminate) for segment in value.segments)
    return isinstance(value, Indeterminate)


def _typed(raw: Value, type: Type, width: int) -> Value:
    if not isinstance(raw, Indeterminate):
        return interpret(raw, type, width)
    if raw.value is None:
        return raw
    return Indeterminate(interpret(raw.value, type, width), raw.assumed)
