"""The expression that reads a place."""

from typing import final

from analyzer.checks.violations import Reason, Violation
from analyzer.contracts.model import Handle
from analyzer.domains.interface import Fixed, on_cells
from analyzer.ir.expressions import Expression, Named, Place
from analyzer.ir.types import Field, FloatType, FunctionType, PointerType, VoidType
from analyzer.limits import MAX_RESTARTS
from analyzer.memory.addresses import is_outside, number_of, with_number
from analyzer.memory.cells import cell_value, meet_values, value_bounds
from analyzer.memory.joining import JOIN
from analyzer.memory.locations import ELSEWHERE, Location
from analyzer.memory.objects import OUTSIDE, Cell, MemoryObject
from analyzer.memory.pointers import FOREIGN, WILD, Pointer, pointer_to
from analyzer.memory.raw import Indeterminate, any_value, interpret
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue
from analyzer.numeric.linear import LinearForm, of_range, of_variable
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.dereference import (
    TRUSTED_INPUT,
    excess_of,
)
from analyzer.semantics.expressions.node import Node, Pin, Restart, is_finite
from analyzer.semantics.expressions.paths import Path
from analyzer.semantics.machine import Machine
from analyzer.semantics.marking import excess_over, mark_of
from analyzer.semantics.pointees import FieldPointees, is_unnamed, outside_object
from analyzer.semantics.prefixes import in_prefix, may_be_in_prefix
from pytest_absint.common.kinds import UNSET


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
