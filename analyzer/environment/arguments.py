"""What outside code passes to a function, and what it gets back."""

from typing import final

from analyzer.calls.interpreter import Interpreter
from analyzer.checks.trace import Access, record_access
from analyzer.contracts.model import Handle, Promise
from analyzer.environment.entry_packs import EntryPacks
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable
from analyzer.ir.types import ArrayType, FunctionType, IntType, PointerType, RecordType, Type
from analyzer.ir.walk import assigned_variable
from analyzer.iteration.routine import Routine
from analyzer.memory.content import Content, filled
from analyzer.memory.layout import ENDLESS, holds_floats, is_scalar
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import State
from analyzer.memory.storage import content_of, stored
from analyzer.numeric.integers import interval
from analyzer.numeric.rounding import INF
from analyzer.numeric.value import Value
from analyzer.semantics.amounts import amount_in
from analyzer.semantics.inputs import FINITE
from analyzer.semantics.machine import Machine
from analyzer.semantics.pointees import (
    FieldPointees,
    area_cell,
    measure,
    outside_object,
    point_to_end,
    pointer_from_outside,
)
from pytest_absint.common.contracts import END, SINGLE


def input_value(
    machine: Machine, name: str, type: Type, span: Span, user: Function, states: bool
) -> Value:
    """A parameter or a result. With `states`, says what is assumed of it."""
    inputs = machine.inputs
    if isinstance(type, PointerType) and not name.endswith(")"):
        return machine.arbitrary(type)
    keys = inputs.keys_of(name)
    if states:
        for key in keys:
            machine.run.findings.state_assumption(user.name, inputs.assumption(key), span)
        if not keys and holds_floats(type):
            machine.run.findings.state_assumption(user.name, FINITE, span)
    if is_scalar(type):
        return inputs.value(name, type, span)
    value = machine.arbitrary(type)
    assert isinstance(value, Content)
    for part in inputs.parts(name, type, span):
        value = value.replaced([part])
    return value


@final
class Arguments:
    def __init__(self, interpreter: Interpreter) -> None:
        self.interpreter = interpreter
        self.machine = interpreter.machine
        self._pointees: dict[tuple[Variable, Promise | None], MemoryObject] = {}
        self._fields = FieldPointees(self.machine)
        self._packs = EntryPacks(interpreter)
        self._areas: dict[Routine, dict[MemoryObject, Cell]] = {}
        self._named: dict[Function, dict[MemoryObject, None]] = {}  # all that its calls began with
        self.unsized: dict[MemoryObject, tuple[Function, int]] = {}  # of parameters, by position

    def entered(self) -> set[Function]:
        """The functions that outside code has given a pointer."""
        return set(self._named)

    def give(self, routine: Routine, state: State) -> None:
        """Any arguments that the contracts allow."""
        machine, function = self.machine, routine.function
        checking = machine.run.checking
        promises = machine.contracts.of(function).promises
        pointees: dict[Variable, MemoryObject] = {}
        arguments: dict[object, Access] = {}
        ends = [p.contract.names()[0] for p in promises.values() if p.shape == END]
        for owner in self._named.get(function, {}):
            machine.retire(state, owner)
        with machine.run.iterating():
            for position, parameter in enumerate(function.parameters):
                if parameter.type.size <= 0:
                    continue
                if _is_data_pointer(parameter.type) and parameter.name not in ends:
                    owner = self._pointee(function, position, promises.get(position))
                    self._begin(function, parameter, owner, state, checking)
                    pointees[parameter] = owner
                    value: Value = pointer_from_outside(owner)
                else:
                    value = self._value(function, parameter, checking)
                machine.store(state, machine.whole(routine.object_of(parameter)), value)
            self._keep_contracts(routine, pointees, state)
            if function.variadic_area is not None:
                area = filled(0, ENDLESS, machine.inputs.foreign, machine.space.big_endian)
                machine.store(state, machine.whole(routine.object_of(function.variadic_area)), area)
        if checking:
            for parameter in [each for each in function.parameters if each.type.size > 0]:
                local = routine.object_of(parameter)
                location, held = machine.whole(local), stored(state, local)
                record_access(arguments, parameter, location, held).mark_outside()
            machine.run.findings.trace.callee(machine.run.event, function).receive(arguments)

    def _value(self, function: Function, parameter: Variable, states: bool) -> Value:
        machine, type = self.machine, parameter.type
        name = f"{function.name}.{parameter.name}"
        counts = function.name == "main" and parameter is function.parameters[0]
        if counts and isinstance(type, IntType) and not machine.inputs.has_range(name):
            return interval(0, type.max)
        return input_value(machine, name, type, parameter.span, function, states)

    def _pointee(self, function: Function, position: int, promise: Promise | None) -> MemoryObject:
        machine, parameter = self.machine, function.parameters[position]
        owner = self._pointees.get((parameter, promise))
        if owner is not None:
            return owner
        type = parameter.type
        assert isinstance(type, PointerType)
        owner = self._pointees[(parameter, promise)] = outside_object(
            machine, f"*{parameter.name}", type.target, function.name, parameter.restrict, promise
        )
        self._named.setdefault(function, {})[owner] = None
        if promise is None:
            self.unsized[owner] = (function, position)
        # A range for a pointer to numbers is one for all the numbers.
        seen = ArrayType(type.name, type.target, None) if is_scalar(type.target) else type.target
        parts = machine.inputs.parts(f"{function.name}.{parameter.name}", seen, parameter.span)
        if parts:
            machine.inputs.declared[owner] = parts
        return owner

    def _begin(
        self,
        function: Function,
        parameter: Variable,
        owner: MemoryObject,
        state: State,
        states: bool,
    ) -> None:
        machine = self.machine
        machine.escapes.adopt(state, owner)
        if owner in machine.inputs.declared:
            content = content_of(state, owner)
            for part in machine.inputs.declared[owner]:
                content = content.replaced([part])
            machine.product.replace(state, owner, content)
            machine.escapes.describe(state, owner)
            keys = machine.inputs.keys_of(f"{function.name}.{parameter.name}")
            for key in keys if states else []:
                message = machine.inputs.assumption(key)
                machine.run.findings.state_assumption(function.name, message, parameter.span)

    def _keep_contracts(
        self, routine: Routine, pointees: dict[Variable, MemoryObject], state: State
    ) -> None:
        machine, function = self.machine, routine.function
        sizes = {p: self._sizes(routine, pointees, owner) for p, owner in pointees.items()}
        handles = [
            (handle, owner, start)
            for owner in pointees.values()
            if owner.promise is not None and owner.promise.shape == SINGLE
            for handle, start in machine.handles.inside(owner.type)
        ]
        buffers = [self._buffers(function, *each) for each in handles]
        related = [owner.extent for owner in pointees.values() if owner.extent is not None]
        related += [cell for named in sizes.values() for cell in named.values()]
        areas = {p: self._area(routine, owner, sizes[p]) for p, owner in pointees.items()}
        related += [area for area in areas.values() if area is not None]
        for (handle, owner, start), named in zip(handles, buffers, strict=True):
            related += [each.extent for each in named.values() if each.extent is not None]
            rules = [rule for rule in handle.rules if len(rule.fields) > 1]
            related += [machine.handles.cell(owner, start, f) for r in rules for f in r.fields]
        self._packs.relate(routine, related, pointees)
        for parameter, owner in pointees.items():
            cells = sizes[parameter]
            if owner.promise is not None and owner.promise.shape == END:
                measure(machine, state, owner, {})
                for cell in cells.values():
                    point_to_end(machine, state, owner, cell)
                continue
            for cell in cells.values():
                if cell.owner.promise is not None or cell.owner.assumed:
                    machine.escapes.describe(state, cell.owner)
                if cell.owner is owner:  # a struct has at least its fixed part
                    machine.product.restrict(state, cell, 0.0, INF)
            amounts = {name: amount_in(state, cell) for name, cell in cells.items()}
            measure(machine, state, owner, amounts, True, areas[parameter])
        for (handle, owner, start), named in zip(handles, buffers, strict=True):
            for name, buffer in named.items():
                field = handle.fields[name]
                if self._fields.promise_of(state, handle, field) is not None:
                    cell = machine.handles.cell(owner, start, field)
                    self._fields.attach(state, handle, cell, field, buffer)
            machine.handles.rely(state, handle, owner, start, None)

    def _sizes(
        self, routine: Routine, pointees: dict[Variable, MemoryObject], owner: MemoryObject
    ) -> dict[str, Cell]:
        """The cells that its contract names."""
        machine, function = self.machine, routine.function
        labels = machine.contracts.of(function).labels
        cells: dict[str, Cell] = {}
        for name in [] if owner.promise is None else owner.promise.contract.names():
            if "->" in name:
                assert isinstance(owner.type, RecordType)
                fields = [f for f in owner.type.fields if f.name == name.partition("->")[2]]
                cells[name] = machine.handles.cell(owner, 0, fields[0])
                continue
            parameter = function.parameters[labels.index(name.lstrip("*"))]
            holder = pointees[parameter] if name.startswith("*") else routine.object_of(parameter)
            cells[name] = holder.cell(machine.space, 0, holder.type.size * 8, holder.type)
        return cells

    def _area(self, routine: Routine, owner: MemoryObject, cells: dict[str, Cell]) -> Cell | None:
        """If its contract is the product of two parameters that keep their values."""
        term = None if owner.promise is None else owner.promise.contract.amount
        if term is None or term.operator != "*" or len(cells) != 2:
            return None
        assigned = [assigned_variable(each) for each in routine.function.body]
        a, b = cells.values()
        if (
            any(not each.name for each in term.operands)
            or a.owner.addressable
            or b.owner.addressable
        ):
            return None
        if a.owner.symbol in assigned or b.owner.symbol in assigned:
            return None
        areas = self._areas.setdefault(routine, {})
        if owner not in areas:
            areas[owner] = area_cell(self.machine, str(term))
            self.machine.areas.factors[areas[owner]] = (a, b)
        return areas[owner]

    def _buffers(
        self, function: Function, handle: Handle, owner: MemoryObject, start: int
    ) -> dict[str, MemoryObject]:
        """By field. They are named at once, so that every path has the same name for each."""
        found: dict[str, MemoryObject] = {}
        for name, promise in handle.promises.items():
            if promise.contract.names():
                found[name] = self._fields.object_of((owner, start), promise, function.name)
                self._named[function][found[name]] = None
        return found

    def take_back(self, routine: Routine, state: State) -> None:
        machine, function = self.machine, routine.function
        if function.result is not None:
            owner = routine.object_of(function.result)
            machine.escapes.escape(state, stored(state, owner))
        machine.handles.release(state, machine.run, None)
        if machine.loans.entries and not self.interpreter.stack:
            machine.check_loans(state)
        if function.result is not None:
            machine.clear(state, routine.object_of(function.result))
        for owner in self._named.get(function, {}):
            machine.retire(state, owner)
        for area in self._areas.get(routine, {}).values():
            machine.clear(state, area.owner)
        state.clear_notes()


def _is_data_pointer(type: Type) -> bool:
    return isinstance(type, PointerType) and not isinstance(type.target, FunctionType)
