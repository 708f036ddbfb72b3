"""Passing arguments and results."""

from analyzer.domains.interface import Assignment
from analyzer.ir.program import VARIADIC_SLOT, Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import FloatType, IntType, PointerType, Type
from analyzer.iteration.routine import Routine
from analyzer.memory.content import Content, Segment, filled, moved
from analyzer.memory.layout import ENDLESS, is_scalar
from analyzer.memory.locations import Location
from analyzer.memory.raw import UNINITIALIZED, Indeterminate, interpret
from analyzer.memory.state import State
from analyzer.numeric.value import Value
from analyzer.semantics.copies import copy_members
from analyzer.semantics.expressions.node import is_single
from analyzer.semantics.instructions import CallStep, assign_node
from analyzer.semantics.machine import Machine


def same_representation(a: Type, b: Type) -> bool:
    if isinstance(a, IntType):
        return isinstance(b, IntType) and a.min == b.min and a.max == b.max
    if isinstance(a, FloatType):
        return isinstance(b, FloatType) and a.bits == b.bits
    if isinstance(a, PointerType):
        return isinstance(b, PointerType)
    return not is_scalar(b) and a.size == b.size


def converted(machine: Machine, value: Value, before: Type, after: Type) -> Value:
    """What the other side of a call sees if the two disagree on a type."""
    if same_representation(before, after):
        return value
    both_integers = isinstance(before, IntType) and isinstance(after, IntType)
    if both_integers and after.size <= before.size and not isinstance(value, Indeterminate):
        return interpret(value, after, after.size * 8)
    return machine.arbitrary(after)


def bind(machine: Machine, state: State, step: CallStep, routine: Routine) -> None:
    """Give the parameters the evaluated arguments, with their linear forms."""
    function, given = routine.function, step.instruction.arguments
    for index, parameter in enumerate(function.parameters):
        if parameter.type.size > 0:
            location = machine.whole(routine.object_of(parameter))
            if index < len(given) and same_representation(given[index].type, parameter.type):
                assign_node(machine, state, location, step.arguments[index])
            else:
                machine.store(state, location, _passed(machine, step, index, parameter.type))
    if function.variadic_area is not None:
        area = machine.whole(routine.object_of(function.variadic_area))
        machine.store(state, area, _extra_arguments(machine, step, function))


def parameters_of(function: Function) -> list[Variable]:
    """With the area for extra arguments, and without those that have no size."""
    area = function.variadic_area
    return [p for p in function.parameters if p.type.size > 0] + ([] if area is None else [area])


def arguments_of(machine: Machine, state: State, step: CallStep, function: Function) -> list[Value]:
    """The values for those, as tight as the caller's relations make them."""
    for node in step.arguments:
        if is_scalar(node.expression.type):
            node.tighten(machine, state)
    values = [
        _passed(machine, step, index, parameter.type)
        for index, parameter in enumerate(function.parameters)
        if parameter.type.size > 0
    ]
    if function.variadic_area is not None:
        values.append(_extra_arguments(machine, step, function))
    return values


def _passed(machine: Machine, step: CallStep, index: int, type: Type) -> Value:
    if index >= len(step.arguments):
        return machine.arbitrary(type)
    given = step.instruction.arguments[index].type
    return converted(machine, step.arguments[index].value, given, type)


def _extra_arguments(machine: Machine, step: CallStep, function: Function) -> Content:
    """Reading past the last argument, or one as a larger type, finds uninitialized bits."""
    content = filled(0, ENDLESS, UNINITIALIZED, machine.space.big_endian)
    start = 0
    for index in range(len(function.parameters), len(step.arguments)):
        value, size = step.arguments[index].value, step.instruction.arguments[index].type.size
        if isinstance(value, Content):
            content = content.replaced(moved(value.segments, start))
        else:
            content = content.replaced([Segment(start, start + size * 8, size * 8, value)])
        start += -(-size // VARIADIC_SLOT) * VARIADIC_SLOT * 8
    return content


def copy_result(machine: Machine, state: State, source: Location, target: Location) -> None:
    value = machine.load(state, source)
    if (
        source.type is None
        and target.type is None
        and copy_members(machine, state, source, value, target)
    ):
        return
    cell, origin = target.cell, source.cell
    before, after = source.portions[0].owner.type, target.portions[0].owner.type
    if cell is None or origin is None or is_single(value) or not same_representation(before, after):
        machine.store(state, target, converted(machine, value, before, after))
    elif (held := machine.held_address(state, origin)) is not None:
        origin, cell = machine.address_cell(origin), machine.address_cell(cell)
        machine.assign_address(state, target, Assignment(cell, held, origin.form, None), value)
    elif cell.scale == origin.scale:
        machine.assign(state, target, Assignment(cell, value, origin.form, origin))
    else:
        machine.store(state, target, value)
