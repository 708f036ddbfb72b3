"""Places, and the expressions that read one or take its address."""

from typing import Final, final

from analyzer.checks.violations import Reason, Violation
from analyzer.contracts.model import Handle
from analyzer.domains.interface import Fixed, on_cells
from analyzer.domains.places import Position
from analyzer.ir.expressions import Deref, Expression, Member, Named, Place
from analyzer.ir.numbering import Numbering
from analyzer.ir.spans import Span
from analyzer.ir.types import Field, FloatType, FunctionType, PointerType, Type, VoidType
from analyzer.limits import MAX_RESTARTS
from analyzer.memory.addresses import is_outside, number_of, with_number
from analyzer.memory.cells import cell_value, meet_values, value_bounds
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import is_scalar
from analyzer.memory.locations import ELSEWHERE, STRAY, Enclosing, Location, Portion
from analyzer.memory.objects import OUTSIDE, Cell, MemoryObject
from analyzer.memory.pointers import FOREIGN, WHOLE, WILD, Pointer, pointer_to
from analyzer.memory.raw import Indeterminate, any_value, interpret
from analyzer.memory.state import State
from analyzer.memory.windows import into_array
from analyzer.numeric.integers import IntValue, constant, interval
from analyzer.numeric.linear import LinearForm, of_range, of_variable
from analyzer.numeric.rounding import int_down, int_up
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.dereference import (
    TRUSTED_INPUT,
    PointerAccess,
    base_of_member,
    dereference,
    excess_of,
)
from analyzer.semantics.expressions.elements import lead_to, places_with
from analyzer.semantics.expressions.integers import number
from analyzer.semantics.expressions.node import Node, Pin, Restart, is_finite, is_single
from analyzer.semantics.expressions.pointers import pointer_value
from analyzer.semantics.machine import Machine
from analyzer.semantics.marking import excess_over, mark_of
from analyzer.semantics.pointees import FieldPointees, is_unnamed, outside_object
from analyzer.semantics.prefixes import in_prefix, may_be_in_prefix
from pytest_absint.common.kinds import BAD_POINTER, BOUNDS, UNSET

# What a path is for
READ: Final = 0
WRITE: Final = 1
ADDRESS: Final = 2


@final
class Subscript:
    """`most` is the largest valid index; negative if the array has no declared length."""

    def __init__(self, index: Node, stride: int, most: int, span: Span) -> None:
        self.index = index
        self.stride = stride  # in bits
        self.most = most
        self.span = span

    def offsets(self, machine: Machine, state: State, path: "Path") -> IntValue | None:
        node, most = self.index, self.most
        index = node.integer(machine, state)
        if index.lo >= 0 and (index.hi <= most or most < 0):
            return index.scaled(self.stride)
        node.tighten(machine, state)
        index = number(node)
        valid = index.within(0, most if most >= 0 else index.hi)
        if valid is not index:
            if most >= 0:
                violation = Violation(BOUNDS, Reason.INDEX_RANGE, [node], interval(0, most))
            else:
                violation = Violation(BOUNDS, Reason.NEGATIVE_INDEX, [node])
            machine.run.fail(violation, self.span, valid is None)
            if BOUNDS not in machine.kinds:
                path.strays = True
                if path.is_address:
                    return index.scaled(self.stride)
                return None if valid is None else valid.scaled(self.stride)
            if valid is None or not node.refine(machine, state, valid):
                return None
        assert valid is not None
        node.narrow_to(valid)
        return valid.scaled(self.stride)


@final
class Prefix:
    """A record or a pointer that a path leads to or through, after so many subscripts and bits."""

    def __init__(self, place: Place, numbering: Numbering, subscripts: int, constant: int) -> None:
        self.place = place
        self.numbering = numbering
        self.subscripts = subscripts
        self.constant = constant


class Locator:
    def enclosing(self, machine: Machine, state: State, path: "Path") -> list[Enclosing]:
        """The elements that a path has led into."""
        raise NotImplementedError


@final
class Path(PointerAccess):
    """A place: `base`'s target, then `constant` bits and the subscripts further."""

    def __init__(
        self,
        place: Place,
        base: Node,
        span: Span,
        align: int,
        use: int,
        owner: MemoryObject | None,
        indirect: bool,
    ) -> None:
        width = place.field.bit_width if isinstance(place, Member) else 0
        super().__init__(base, span, width or place.type.size * 8, align, use == WRITE)
        if not indirect:
            self.culprits = []
        self.place = place
        self.type: Type | None = place.type if is_scalar(place.type) else None
        self.volatile = place.volatile
        self.in_program_memory = isinstance(place, Deref) and place.in_program_memory
        self.owner = owner  # if it is part of a variable of known size
        self.constant = 0
        self.subscripts: list[Subscript] = []
        # For an address: how many subscripts and bits lead to the array member around it.
        self.window = WHOLE
        self.window_subscripts = 0
        self.window_constant = 0
        self.value_number: object = None  # shared by equal places of one function
        self.prefixes: list[Prefix] = []
        self.locator: Locator | None = None
        self.location: Location | None = None  # where it last led
        self.fixed = False
        self.is_address = use == ADDRESS
        self.strays = False  # an index may be out of bounds, and that kind is disabled

    def skip(self, bits: int) -> None:
        self.constant += bits

    def add_subscript(self, subscript: Subscript) -> None:
        self.subscripts.append(subscript)
        if subscript.most < 0:
            self.owner = None
            self.culprits.append(subscript.index)

    def open_window(self, size: int) -> None:
        """An address keeps the bounds of the array that the path has come to."""
        self.window = size
        self.window_constant = self.constant
        self.window_subscripts = len(self.subscripts)

    def pass_through(self, place: Place, numbering: Numbering, locator: Locator) -> None:
        self.prefixes.append(Prefix(place, numbering, len(self.subscripts), self.constant))
        self.locator = locator

    def identify(self, number: object) -> None:
        self.value_number = number

    def evaluate_offsets(self, machine: Machine, state: State) -> bool:
        offsets = constant(self.constant)
        alive, self.strays = True, False
        for subscript in self.subscripts:
            more = subscript.offsets(machine, state, self)
            if more is None:
                alive = False
            else:
                offsets = offsets.add(more)
        self.offsets = offsets
        return alive

    def locate(self, machine: Machine, state: State) -> Location | None:
        """None if no execution gets there."""
        if self.fixed:
            return self.location
        self.location = None
        owner = self.owner
        if owner is None:
            self.pointer.evaluate(machine, state)
        if not self.evaluate_offsets(machine, state):
            if self.strays:  # the access is made all the same, and finds any value
                self.location = Location(
                    machine.space, [], STRAY, self.width, self.type, self.place
                )
            return self.location
        if owner is None:
            resolved = dereference(machine, state, self)
            if resolved is None:
                return None
            portions, flags = resolved.portions, resolved.flags
        elif self.write and owner.const:
            violation = Violation(BAD_POINTER, Reason.WRITE_TO_CONSTANT, [], owner=owner)
            machine.run.fail(violation, self.span, True)
            return None
        else:
            portions, flags = [Portion(owner, self.offsets)], 0
            self.fixed = not self.subscripts
        if self.strays:
            flags |= STRAY
        elif len(self.subscripts) > 1 or owner is None:
            self._divide(portions)
        self.location = Location(machine.space, portions, flags, self.width, self.type, self.place)
        if self.fixed:
            machine.dma.note_kept(self.location)
        elif machine.product.variants.shapes and self.locator is not None:  # noqa: SIM102
            if len(portions) == 1 and not flags and not self.location.exact:
                self.location.lie_in(self.locator.enclosing(machine, state, self))
        return self.location

    def _divide(self, portions: list[Portion]) -> None:
        """Tell the portion of an access with two varying parts which is which."""
        targets = pointer_value(self.pointer).targets
        if len(portions) != 1 or len(targets) != 1 or portions[0].offsets.is_constant:
            return
        parts = [targets[0].start.scaled(8), targets[0].offset.scaled(8)]
        parts += [number(each.index).scaled(each.stride) for each in self.subscripts]
        varying = [index for index, part in enumerate(parts) if not part.is_constant]
        if len(varying) > 1:
            rows, columns = constant(self.constant), parts.pop(varying[-1])
            for part in parts:
                rows = rows.add(part)
            portions[0].divide(rows, columns, self.width)

    def offset_form(self, pin: Pin | None) -> LinearForm:
        """In bytes from the base."""
        form = of_range(int_down(self.constant // 8), int_up(self.constant // 8))
        for subscript in self.subscripts:
            stride = subscript.stride // 8
            form = form.add(subscript.index.form(pin).scaled(int_down(stride), int_up(stride)))
        return form

    def position_form(self) -> LinearForm:
        """In bytes from the start of the object."""
        return self.pointer.form(None).add(self.offset_form(None))

    def end_form(self) -> LinearForm:
        size = (self.constant % 8 + self.width + 7) // 8
        return self.offset_form(None).shifted(int_down(size), int_up(size))

    def address_depends(self, into: list[MemoryObject]) -> bool:
        if not self.pointer.depends(into):
            return False
        return all(subscript.index.depends(into) for subscript in self.subscripts)

    def depends(self, into: list[MemoryObject]) -> bool:
        location = self.location
        if location is None or location.flags or self.volatile:
            return False
        for portion in location.portions:
            if portion.owner.volatile:
                return False
            into.append(portion.owner)
        return self.address_depends(into)

    def select(self, machine: Machine, state: State, value: Value) -> bool:
        """Keep the executions in which it leads to an element that may be one of `value`."""
        places = None if self.location is None else places_with(state, self.location, value)
        if places is None:
            return True
        indices = [(subscript.index, subscript.stride) for subscript in self.subscripts]
        return lead_to(machine, state, self.pointer, indices, self.constant, places)

    def remember(self, machine: Machine, state: State, value: Value, written: bool) -> None:
        """Keep the value of a place that is no single cell."""
        location = self.location
        depends: list[MemoryObject] = []
        if location is None or self.value_number is None or not self.address_depends(depends):
            return
        if written and any(portion.owner in depends for portion in location.portions):
            return
        if isinstance(value, Pointer) and value.targets:
            depends.extend([target.owner for target in value.targets])
        if self.depends(depends):
            for owner in depends:
                if owner.kind == OUTSIDE:
                    machine.escapes.describe(state, owner)
            wanted = machine.run.plan.eager and not written and isinstance(value, IntValue)
            position = self._position() if wanted else None
            machine.product.places.learn(state, self.value_number, value, depends, position)

    def _position(self) -> Position | None:
        location = self.location
        if location is None or location.type is None or len(location.portions) != 1:
            return None
        owner, form = location.portions[0].owner, self.position_form()
        whole = self.width == location.type.size * 8 and self.constant % 8 == 0
        exact = whole and not owner.summary and is_finite(form) and form.lo == form.hi
        return Position(owner, location.type, form) if exact else None

    def recall_passed(self, machine: Machine, state: State) -> Value | None:
        """What was known of this place under another spelling, before its index moved on."""
        assert self.location is not None
        for portion in self.location.portions[:1]:
            for there, value in machine.product.places.passed(state, portion.owner):
                here = self._position()
                if here is not None and here.type == there.type:
                    lo, hi = machine.product.bounds(state, here.form.subtract(there.form))
                    if lo == 0.0 and hi == 0.0:
                        return value
        return None


@final
class Read(Node):
    def __init__(self, expression: Expression, path: Path, stand_in: Fixed | None) -> None:
        super().__init__(expression, 1)
        self.path = path
        self.cell: Cell | None = None
        self.stand_in = stand_in  # for a place that is no cell; shared within an instruction
        self.steady = False  # reading it again gives the same
        self._outside: MemoryObject | None = None
        # The pointer whose address an integer is, and the cell of the same bits as a pointer.
        self.held: Pointer | None = None
        self.held_in: Cell | None = None
        self.hushed = False
        self._over_mark: LinearForm | None = None  # is not positive, unless it has read a 0
        self._handle: Handle | None = None  # if it reads a field of one
        self._field: Field | None = None
        self._pointees: FieldPointees | None = None
        self._excess: LinearForm | None = None  # is not positive, unless it has read a 0

    def hush(self) -> None:
        self.hushed = True

    def read_from(self, machine: Machine, handle: Handle, field: Field) -> None:
        self._handle, self._field = handle, handle.fields.get(field.name)
        self._pointees = FieldPointees(machine)

    def evaluate(self, machine: Machine, state: State) -> Value:
        path = self.path
        location = path.location if path.fixed else path.locate(machine, state)
        self.cell = self.held = self._over_mark = None
        self.steady = False
        self._excess = None
        if location is None:
            return self.recover(machine)
        if location.type is None:
            return self.give(machine.load(state, location))
        racing = machine.threads is not None and machine.races(state, location)
        if location.cell is not None and location.cell.owner.holds_pointers and not racing:
            held = machine.held_address(state, location.cell)
            if held is not None:
                return self.give(self._address(machine, state, location, held))
        if self._handle is not None:
            value = self._read_field(machine, state, location)
        else:
            value = machine.read(state, location)
        if location.width == 8 and not path.fixed and not racing:
            self._note_character(machine, state, location)
        if racing and machine.threads is not None:
            value = machine.threads.as_read(location, value)
        else:
            cell = self.cell = location.cell
            self.steady = cell is not None or not (location.flags or location.volatile)
            if cell is None and self.steady and machine.threads is not None:
                self.steady = path.address_depends([])  # a handler may move the index
            if cell is None and self.steady:
                known = machine.product.places.recall(state, path.value_number)
                if known is None and machine.run.plan.eager:
                    known = path.recall_passed(machine, state)
                value = value if known is None else meet_values(value, known) or value
            elif cell is not None and cell.owner.kind == OUTSIDE:
                machine.escapes.describe(state, cell.owner)
            mark = mark_of(machine, location) if machine.product.marks and self.steady else None
            if mark is not None:
                self._over_mark = excess_over(state, mark, path.position_form())
            if machine.product.variants.shapes and self.steady:
                value = machine.product.variants.sharpened(state, location, value)
        if machine.run.checking:
            machine.run.record(location, value, False)
            if isinstance(location.type, FloatType) and _is_foreign(location):
                machine.run.state_assumption("a float from outside is finite", self.expression.span)
        if isinstance(value, Indeterminate):
            value = self._initialized(machine, state, value)
        if isinstance(value, Pointer) and value.flags & FOREIGN:
            value = self._named(machine, state, value)
        if not machine.value_sets and isinstance(value, IntValue):
            value = value.plain()
        return self.give(value)

    def _address(self, machine: Machine, state: State, location: Location, held: Pointer) -> Value:
        cell = location.cell
        assert cell is not None
        self.held, self.held_in = held, machine.address_cell(cell)
        if is_outside(held):  # which may be a mere number, as a callback's context often is
            self.cell, self.steady = cell, True
        if not self.hushed:
            machine.escapes.escape(state, held)
        machine.dma.note_number(self.path.place, held)
        number = interpret(number_of(held, cell.width), cell.type, cell.width)
        if machine.run.checking:
            machine.run.record(location, number, False)
        return number

    def _read_field(self, machine: Machine, state: State, location: Location) -> Value:
        handle, field, cell = self._handle, self._field, location.cell
        is_outside = all([portion.owner.kind == OUTSIDE for portion in location.portions])
        if handle is None or field is None or not is_outside or location.flags & ~ELSEWHERE:
            return machine.read(state, location)
        if cell is not None:
            machine.handles.rely(state, handle, cell.owner, cell.offset - field.bit_offset, field)
        value = machine.read(state, location)
        if cell is None and isinstance(value, IntValue):
            return machine.handles.ranged(state, handle, field, value)
        return value

    def _note_character(self, machine: Machine, state: State, location: Location) -> None:
        if len(location.portions) == 1 and not location.flags and not location.volatile:
            owner = location.portions[0].owner
            if owner.promise is not None and machine.terminators.is_terminated(state, owner):
                excess = excess_of(self.path, owner)
                self._excess = None if excess is None else on_cells(state, excess).shifted(1.0, 1.0)

    def unless_zero(self, machine: Machine, state: State) -> list[LinearForm]:
        excess = self._excess or self._over_mark
        if excess is None:
            return [] if self.cell is None else machine.product.characters.recall(state, self.cell)
        expanded = machine.product.symbolic.expanded(state, excess)
        return [excess] if expanded is excess else [excess, expanded]

    def _initialized(self, machine: Machine, state: State, value: Indeterminate) -> Value:
        span, location = self.expression.span, self.path.location
        mark = None if self._over_mark is None or location is None else mark_of(machine, location)
        if value.value is not None and mark is not None:
            if not mark.trusts:
                return value.value
            value = Indeterminate(value.value, True)
        if value.value is not None and location is not None and may_be_in_prefix(location):  # noqa: SIM102
            if in_prefix(machine, state, location, self.path.position_form()):
                return value.value
        if value.assumed:
            machine.run.assume(UNSET, span, TRUSTED_INPUT)
        else:
            self.value = value
            violation = Violation(UNSET, Reason.UNSET_READ, [self])
            machine.run.fail(violation, span, value.value is None)
        rest, type = value.value, self.expression.type
        if rest is None or not value.assumed:
            # The device goes on with whatever was there, also once the alarm is accepted.
            is_pointer = isinstance(type, PointerType)
            anything = machine.arbitrary(type) if is_pointer or value.assumed else any_value(type)
            rest = anything if rest is None else JOIN.values(rest, anything, self.path.width)
        if self.cell is not None:
            machine.product.write(state, self.cell, rest)
        return rest

    def _named(self, machine: Machine, state: State, value: Pointer) -> Pointer:
        """Give outside memory a name, so that what is learnt about it can be kept."""
        cell, type = self.cell, self.expression.type
        if isinstance(type, PointerType) and isinstance(type.target, FunctionType):
            return value
        if cell is None or value.flags & WILD or machine.run.restarts >= MAX_RESTARTS:
            return value
        if self._keep_promise(machine, state, cell):
            promised = cell_value(state, cell)
            assert isinstance(promised, Pointer)
            return promised
        owner = self._outside
        if owner is None:
            owner = self._outside = _outside_object(machine, self.path.place)
        elif machine.retire(state, owner):
            raise Restart
        machine.escapes.adopt(state, owner)
        rest = Pointer(value.targets, value.null, value.address, value.flags & ~FOREIGN)
        named = JOIN.pointers(rest, pointer_to(owner))
        machine.note_holder(cell.owner, named)
        machine.product.write(state, cell, named)
        return named

    def _keep_promise(self, machine: Machine, state: State, cell: Cell) -> bool:
        """Name what a field points to by its contract, if it has one that applies."""
        handle, field, pointees = self._handle, self._field, self._pointees
        if handle is None or field is None or pointees is None or cell.owner.kind != OUTSIDE:
            return False
        promise = pointees.promise_of(state, handle, field)
        if promise is None or not is_unnamed(state, cell):
            return False
        owner = pointees.object_of(self, promise, "")
        if machine.retire(state, owner):
            raise Restart
        return pointees.attach(state, handle, cell, field, owner)

    def form(self, pin: Pin | None) -> LinearForm:
        value, cell = self.value, self.cell
        lo, hi = value_bounds(value, 1)
        form = of_range(lo, hi)
        if lo == hi or not self.steady or not is_finite(form):
            return form
        if cell is None:
            stand_in = self.stand_in
            if stand_in is None:
                return form
            stand_in.rebound(lo, hi)
            return of_variable(stand_in)
        if pin is not None and pin.factor is cell:
            return pin.use()
        if cell.scale == 1:
            return cell.form
        return cell.form.scaled(float(cell.scale), float(cell.scale))

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        held, held_in = self.held, self.held_in
        if held is not None and held_in is not None and isinstance(value, IntValue):  # noqa: SIM102
            # A number in its place would lose the object.
            if self.cell is None or (value.hi - value.lo) >> held_in.width - 1:
                kept = held if value.is_constant else with_number(held, value)
                return kept is not None and machine.product.narrow(state, held_in, kept)
        over = self._over_mark
        if over is not None and isinstance(value, IntValue) and not value.contains(0):  # noqa: SIM102
            if not machine.product.guard(state, over, False):
                return False
        variants, location = machine.product.variants, self.path.location
        if variants.shapes and self.steady and location is not None:  # noqa: SIM102
            if not variants.narrow(state, location, value):
                return False
        excess = self._excess
        if excess is not None and isinstance(value, IntValue) and not value.contains(0):  # noqa: SIM102
            if not machine.product.guard(state, excess, False):
                return False
        if self.cell is not None:
            return machine.product.narrow(state, self.cell, value)
        narrowed = meet_values(self.value, value)
        if narrowed is None or not self.steady:
            return narrowed is not None
        if machine.threads is None:
            self.path.remember(machine, state, narrowed, False)
        return narrowed is self.value or self.path.select(machine, state, narrowed)

    def source(self) -> Cell | None:
        return self.cell

    def add_threshold(self, bound: float, counter: bool) -> None:
        location = self.path.location
        if location is not None and (location.cell is not None or not location.volatile):
            for portion in location.portions:
                portion.owner.thresholds.add(bound, counter and portion.owner.scalar)

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.steady and self.path.depends(into)


def _is_foreign(location: Location) -> bool:
    if location.flags or location.volatile:
        return True
    return any(portion.owner.kind == OUTSIDE for portion in location.portions)


def _outside_object(machine: Machine, place: Place) -> MemoryObject:
    name = place.variable.name if isinstance(place, Named) else "pointer"
    type = place.type.target if isinstance(place.type, PointerType) else VoidType()
    return outside_object(machine, f"*{name}", type)


@final
class Address(Node):
    def __init__(self, expression: Expression, path: Path, follows_pointer: bool) -> None:
        leaves = path.pointer.leaves + sum([each.index.leaves for each in path.subscripts])
        super().__init__(expression, leaves)
        self.path = path
        self.linear = True
        self.follows_pointer = follows_pointer  # as in `&p->member`

    def evaluate(self, machine: Machine, state: State) -> Value:
        path = self.path
        base = path.pointer.pointer(machine, state)
        if self.follows_pointer:
            valid = base_of_member(machine, state, path, base)
            if valid is None:
                self.linear = False
                return self.recover(machine)
            base = valid
        self.linear = path.evaluate_offsets(machine, state)
        if not self.linear:
            return self.recover(machine)
        offsets = _in_bytes(path.offsets)
        if path.window == WHOLE or not base.targets:
            return self.give(base.moved(offsets))
        start = constant(path.window_constant)
        inner = constant(path.constant - path.window_constant)
        for position, subscript in enumerate(path.subscripts):
            more = number(subscript.index).scaled(subscript.stride)
            if position < path.window_subscripts:
                start = start.add(more)
            else:
                inner = inner.add(more)
        return self.give(into_array(base, _in_bytes(start), path.window, _in_bytes(inner)))

    def form(self, pin: Pin | None) -> LinearForm:
        if not self.linear or is_single(self.value):
            return self.range_form()
        base = self.path.pointer.form(pin)
        return base.add(self.path.offset_form(pin)) if is_finite(base) else base

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        assert isinstance(value, Pointer)
        base = pointer_value(self.path.pointer)
        if base.null is None or value.null is not None or value.flags or not self.linear:
            return True
        rest = Pointer(base.targets, None, base.address, base.flags)
        return self.path.pointer.refine(machine, state, rest)

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.path.address_depends(into)


def _in_bytes(bits: IntValue) -> IntValue:
    return bits.shift_right(constant(3))
