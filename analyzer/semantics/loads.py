"""Reading memory. `Stores` adds writing, and `Machine` the lives of objects."""

from analyzer.checks.findings import Checks
from analyzer.checks.passes import Pass
from analyzer.checks.plan import Plan
from analyzer.checks.watch import Watch
from analyzer.contracts.catalog import Catalog
from analyzer.domains.ceilings import Ceilings
from analyzer.domains.product import Product
from analyzer.ir.expressions import Named, Place
from analyzer.ir.program import Program
from analyzer.ir.types import FloatType, IntType, PointerType, Type, VoidType
from analyzer.memory.addresses import is_address
from analyzer.memory.cells import cell_value
from analyzer.memory.content import Content, Segment, filled
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import (
    gives_raw_bytes,
    is_raw,
    is_scalar,
    volatile_members,
)
from analyzer.memory.locations import ANYWHERE, ELSEWHERE, STRAY, Location, Portion
from analyzer.memory.objects import OUTSIDE, Cell, MemoryObject
from analyzer.memory.pointers import Pointer
from analyzer.memory.raw import (
    RAW_BYTES,
    Foreign,
    Indeterminate,
    any_bits,
    interpret,
    pointer_in,
    typed,
)
from analyzer.memory.state import Space, State
from analyzer.memory.storage import (
    content_of,
    mapped,
    read_block,
    read_scalar,
)
from analyzer.numeric.integers import BOOLEAN, ZERO, constant
from analyzer.numeric.value import Value
from analyzer.request import Request
from analyzer.semantics.areas import Areas
from analyzer.semantics.dma import Dma
from analyzer.semantics.escape import Escapes, Observer
from analyzer.semantics.handles import Handles
from analyzer.semantics.inputs import Inputs
from analyzer.semantics.memory_map import MemoryMap
from analyzer.semantics.placements import Placements
from analyzer.semantics.threads import Threads
from analyzer.semantics.volatiles import Volatiles
from pytest_absint.common.kinds import DEFAULT_KINDS


class Loads:
    def __init__(self, program: Program, request: Request) -> None:
        self.program = program
        self.request = request
        self.space = Space(program.model.big_endian, program.model.pointer_size * 8)
        self.product = Product(self.space, request)
        self.inputs = Inputs(request)
        self.escapes = Escapes(self.product, self.inputs)
        self.volatiles = Volatiles(program, request, self.space, self.inputs)
        self.memory_map = MemoryMap(request, program.model)
        self.dma = Dma(program, request.program)
        self.contracts = Catalog(program, request)
        self.handles = Handles(self.product, self.escapes, self.contracts.structs)
        self.terminators = self.escapes.terminators
        self.areas = Areas(self.product)
        self.ceilings = Ceilings(self.product)
        self.threads: Threads | None = None
        self.placements = Placements(self.space)
        size = program.model.pointer_size
        self._address_type = PointerType("void *", size, size, VoidType(), False)
        self.kinds = {*DEFAULT_KINDS, *request.enable} - set(request.disable)
        self.value_sets = "value-sets" in request.precision.switches()
        self.checks = Checks(self.kinds)
        self.watch = Watch()
        # The one before the first pass only evaluates initializers.
        self.run = Pass(Plan(0), self.checks, self.space, self.watch, False)

    def begin_pass(self, plan: Plan) -> Pass:
        self.run = Pass(plan, self.checks, self.space, self.watch, True)
        self.watch.begin_pass()
        self.product.begin_pass()
        self.volatiles.begin_pass(plan)
        self.placements.begin_pass()
        self.handles.begin_pass()
        self.space.invalidate_all()
        return self.run

    def learn_from_run(self) -> bool:
        """Whether others may write more to variables than the run has allowed for."""
        grew = self.dma.grow()
        grew = self.volatiles.grow() or grew
        grew = self.escapes.lending.grow() or grew
        if grew:
            self.space.invalidate_all()
        return grew

    def share_with(self, threads: Threads, observer: Observer) -> None:
        self.threads = threads
        self.escapes.report_to(observer)

    def whole(self, owner: MemoryObject) -> Location:
        type = owner.type if owner.scalar else None
        return Location(self.space, [Portion(owner, ZERO)], 0, owner.bits, type, None)

    def races(self, state: State, location: Location) -> bool:
        """Call before reading."""
        racing = False
        if self.threads is not None:
            for portion in location.portions:
                racing = self.threads.before_access(state, portion, location.width) or racing
            if self.run.checking:
                self.threads.note_access(state, location, False)
        return racing

    def read(self, state: State, location: Location) -> Value:
        """A scalar of the location's type, perhaps inside an `Indeterminate`. Not recorded."""
        cell, type, width = location.cell, location.type, location.width
        assert type is not None
        if cell is not None and location.volatile:
            self._catch_up(state, cell, location.place)
        if cell is not None and cell.raw:
            self._expose_raw_bytes(state, cell)
        if cell is not None and (not cell.owner.holds_pointers or isinstance(type, PointerType)):
            return cell_value(state, cell)
        result: Value | None = None
        for portion in location.portions:
            rows = portion.rows()
            raw = read_scalar(state, portion.owner, rows[0], width)
            for row in rows[1:]:
                raw = JOIN.values(raw, read_scalar(state, portion.owner, row, width), width)
            if not portion.offsets.is_constant and not portion.owner.const:
                self.run.spend(
                    min(len(content_of(state, portion.owner).segments), portion.offsets.count())
                    >> 5
                )
            if not isinstance(type, PointerType) and pointer_in(raw) is not None:
                self.escapes.escape(state, raw)
                if location.place is not None:
                    self.dma.note_number(location.place, raw)
            if isinstance(type, FloatType) and is_raw(portion.owner.type, portion.offsets.lo // 8):
                raw = _as_raw_bytes(raw)
            value = typed(raw, type, width)
            if location.volatile or portion.owner.volatile:
                value = self._volatile(location, portion, value, type)
            result = value if result is None else JOIN.values(result, value, width)
        if location.flags or result is None:
            bits = any_bits(width) if location.flags & ANYWHERE else self._beyond(state, location)
            value = interpret(bits, type, width)
            result = value if result is None else JOIN.values(result, value, width)
        return result

    def held_address(self, state: State, cell: Cell) -> Pointer | None:
        """The pointer whose address an integer is."""
        if cell.width != self.space.pointer_bits or not isinstance(cell.type, IntType):
            return None
        if not self.placements.any_converted or cell.owner.kind == OUTSIDE:
            return None
        raw = read_scalar(state, cell.owner, constant(cell.offset), cell.width)
        return raw if isinstance(raw, Pointer) and is_address(raw) else None

    def address_cell(self, cell: Cell) -> Cell:
        """The same bits, as a pointer."""
        return cell.owner.cell(self.space, cell.offset, cell.width, self._address_type)

    def _catch_up(self, state: State, cell: Cell, place: Place | None) -> None:
        """Other code may just have stored to a counter that this function steps."""
        counter = self.volatiles.counters[cell.owner]
        assert isinstance(place, Named)
        stepper, value = counter.steppers[place], cell_value(state, cell)
        stores = counter.by_others(stepper)
        for stored in stores:
            value = JOIN.values(value, interpret(stored, cell.type, cell.width), cell.width)
        if stores:
            self.product.write(state, cell, value)
        if self.run.checking:
            self.run.state_assumption(f"`{stepper.name}` does not interrupt itself", place.span)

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

    def _volatile(self, location: Location, portion: Portion, held: Value, type: Type) -> Value:
        """What any code may store, or else an input or what this code has stored."""
        width, owner = location.width, portion.owner
        stored = self.volatiles.read(portion, width, location.place)
        if stored is not None:
            if isinstance(type, FloatType) and is_raw(owner.type, portion.offsets.lo // 8):
                stored = _as_raw_bytes(stored)
            return JOIN.values(held, typed(stored, type, width), width)
        declared = self.inputs.declared_value(portion.owner, portion.offsets, width)
        value = interpret(self.inputs.foreign if declared is None else declared, type, width)
        if owner.given_to_hardware:
            if isinstance(type, FloatType) and is_raw(owner.type, portion.offsets.lo // 8):
                value = interpret(RAW_BYTES, type, width)
            if isinstance(held, Indeterminate):  # it is there to be filled in
                return Indeterminate(JOIN.values(held.value or value, value, width), True)
        if isinstance(held, Indeterminate) and held.value is None:
            return held
        return JOIN.values(held, value, width)

    def load(self, state: State, location: Location) -> Value:
        """A scalar as `read` gives it, or a `Content` that starts at 0."""
        racing = self.races(state, location)
        if location.type is None:
            block = self._read_block(state, location)
            plain = len(location.portions) == 1 and not (racing or location.flags)
            if self.product.variants.shapes and plain and not location.volatile:
                block = self.product.variants.with_cases(state, location, block)
            value: Value = block
        else:
            value = self.read(state, location)
        if self.run.checking:
            self.run.record(location, value, False)
        return value

    def _read_block(self, state: State, location: Location) -> Content:
        width = location.width
        result: Content | None = None
        known = bool(location.portions) and not location.flags  # no part of it is an input
        for portion in location.portions:
            block = read_block(state, portion.owner, portion.offsets, width)
            stored = self.volatiles.read_whole(portion, width) if self.volatiles.tracked else None
            known = known and stored is not None
            if stored is not None and portion.owner.volatile:
                block = block.join(stored, JOIN)
            elif portion.owner.volatile_members:
                block = self._with_volatile_members(block, portion, stored)
                known = known and not location.volatile
            block = _with_raw_bytes(block, portion, location)
            result = block if result is None else result.join(block, JOIN)
        if known and result is not None:
            return result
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

    def _with_volatile_members(
        self, block: Content, portion: Portion, stored: Content | None
    ) -> Content:
        width = block.segments[-1].end
        for first, last in portion.owner.volatile_members:
            start, end = max(first - portion.offsets.hi, 0), min(last - portion.offsets.lo, width)
            if start < end:
                anything = [Segment(start, end, 1, self.inputs.foreign)]
                block = block.overlaid(anything if stored is None else stored.pieces(start, end))
        if portion.owner.given_to_hardware:
            filled_in = mapped(block, _assumed_set)
            assert isinstance(filled_in, Content)
            return filled_in
        return block

    def arbitrary(self, type: Type) -> Value:
        """Any value from outside, of any type."""
        if is_scalar(type):
            return self.inputs.arbitrary(type)
        return filled(0, type.size * 8, self.inputs.foreign, self.space.big_endian)


def _assumed_set(value: Value) -> Value:
    if isinstance(value, Indeterminate) and isinstance(value.value, Foreign):
        return Indeterminate(value.value, True)
    return value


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
