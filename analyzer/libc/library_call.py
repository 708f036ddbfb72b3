"""One call to a modelled function, as its model sees it."""

from collections.abc import Callable
from typing import final

from analyzer.checks.violations import Operand, Violation
from analyzer.contracts.model import Promise
from analyzer.domains.interface import Assignment, on_cells
from analyzer.domains.strings import Terminated, is_private
from analyzer.environment.outside import Environment
from analyzer.ir.types import IntType, PointerType, Type
from analyzer.memory.cells import meet_values
from analyzer.memory.objects import OUTSIDE, STATIC, Cell, MemoryObject
from analyzer.memory.pointers import Pointer, Target
from analyzer.memory.state import State
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import IntValue, constant, interval
from analyzer.numeric.linear import LinearForm, of_range
from analyzer.numeric.rounding import int_down, int_up
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.node import Node, is_finite, is_single
from analyzer.semantics.instructions import CallStep


class Failed(Exception):
    """No execution gets past a check of the call."""


class Unchecked(Exception):
    """A check fails whose kind is disabled, so the call has any result."""


@final
class Library:
    """What all calls of one analysis share."""

    def __init__(self, environment: Environment) -> None:
        self.environment = environment
        self.machine = environment.machine
        self.heap = environment.interpreter.runtime.heap
        self.lengths = environment.machine.product.lengths
        self.objects: dict[str, MemoryObject] = {}
        self.functions = {
            function.name: function for function in environment.machine.program.functions
        }
        self.variables = {
            variable.name: environment.interpreter.runtime.statics.object_of(variable)
            for variable in environment.machine.program.statics
            if not variable.function
        }

    def own_object(
        self,
        key: str,
        type: Type,
        size: int,
        value: Value,
        name: str = "",
        align: int = 0,
        const: bool = False,
        volatile: bool = False,
        addressable: bool = True,
    ) -> MemoryObject:
        """Static data of the library."""
        owner = self.objects.get(key)
        if owner is None:
            owner = self.objects[key] = MemoryObject(
                self.machine.space,
                name or key,
                STATIC,
                type,
                size,
                value,
                align=align,
                const=const,
                volatile=volatile,
                addressable=addressable,
            )
            self.machine.note_holder(owner, value)
        return owner

    def learn_length(
        self, state: State, target: Target, length: IntValue, form: LinearForm
    ) -> Terminated | None:
        fact = self.lengths.learn(state, self.machine.program.model, target, length, form)
        if fact is not None and target.owner.kind == OUTSIDE:
            self.machine.escapes.describe(state, target.owner)
        return fact


@final
class Size:
    """A count of bytes, which `form` bounds. `node` is set if it is that very argument."""

    def __init__(self, value: IntValue, form: LinearForm | None = None) -> None:
        self.value = value
        if form is None or not is_finite(form):
            form = of_range(int_down(value.lo), int_up(value.hi))
        self.form = form
        self.node: Node | None = None
        self.culprits: list[Operand] = []

    def plus(self, other: "Size") -> "Size":
        total = Size(self.value.add(other.value), self.form.add(other.form))
        total.culprits = self.culprits + other.culprits
        return total

    def times(self, other: "Size") -> "Size":
        factor, rest = (self, other) if self.value.is_constant else (other, self)
        form = rest.form.scaled(int_down(factor.value.lo), int_up(factor.value.hi))
        product = Size(self.value.multiply(other.value), form)
        product.culprits = self.culprits + other.culprits
        return product

    def or_fewer(self) -> "Size":
        """For a function that may stop early."""
        form = self.form.shifted(int_down(-self.value.hi), 0.0)
        result = Size(interval(0, self.value.hi), form if form.terms else None)
        result.culprits = self.culprits
        return result

    def least(self, other: "Size") -> "Size":
        a, b = self.value, other.value
        if a.hi <= b.lo or b.hi <= a.lo:
            return self if a.hi <= b.lo else other
        value = interval(min(a.lo, b.lo), min(a.hi, b.hi))
        # The smaller of the two is at most either, so one form serves as an upper bound.
        upper = other if other.form.terms else self
        form = upper.form.shifted(int_down(value.lo - upper.value.hi), 0.0)
        result = Size(value, form if form.terms else None)
        result.culprits = self.culprits + other.culprits
        return result


def exact_size(count: int) -> Size:
    return Size(constant(count))


@final
class LibraryCall:
    """The arguments' forms speak of the state before the call: a model checks, then writes."""

    def __init__(
        self, library: Library, name: str, step: CallStep, state: State, into: list[State]
    ) -> None:
        self.library = library
        self.machine = library.machine
        self.model = library.machine.program.model
        self.name = name
        self.step = step
        self.span = step.instruction.span
        self.result_type = step.instruction.signature.result
        self.arguments = step.arguments
        # A node leaves out the casts that change no value, so its own type may be narrower.
        self.types = [argument.type for argument in step.instruction.arguments]
        self.state = state
        self.into = into
        self.promise: Promise | None = None  # that is being checked, if the function has no model

    def fork(self) -> "LibraryCall":
        """For another outcome."""
        other = LibraryCall(self.library, self.name, self.step, self.state.fork(), self.into)
        other.arguments, other.types = self.arguments, self.types
        return other

    def integer_type(self, index: int) -> IntType:
        type = self.types[index]
        assert isinstance(type, IntType)
        return type

    def pointee(self, index: int) -> Type:
        type = self.types[index]
        assert isinstance(type, PointerType)
        return type.target

    def integer(self, index: int) -> IntValue:
        value = self.arguments[index].tighten(self.machine, self.state)
        assert isinstance(value, IntValue)
        return value

    def real(self, index: int) -> FloatValue:
        value = self.arguments[index].value
        assert isinstance(value, FloatValue)
        return value

    def pointer(self, index: int) -> Pointer:
        value = self.arguments[index].value
        assert isinstance(value, Pointer)
        return value

    def size(self, index: int) -> Size:
        node, given = self.arguments[index], self.integer(index)
        value = given.wrap(0, self.model.size_t.max)
        size = Size(value, node.form(None) if value is given else None)
        size.node = node if value is given else None
        size.culprits = [node]
        return size

    def valid(self, index: int) -> Pointer:
        """A pointer argument that has been checked."""
        return self.pointer(index).not_null() or self.pointer(index)

    def keeps_outcomes(self) -> bool:
        """Whether states that differ in the result stay apart until it is used."""
        return self.step.holds and self.step.result is not None and self.machine.partitioning

    def state_assumption(self, assumption: str) -> None:
        self.machine.run.state_assumption(assumption, self.span)

    def declare(self, *kinds: str) -> None:
        for kind in kinds:
            self.machine.run.declare(kind, self.span)

    def fail(self, violation: Violation, certain: bool) -> None:
        self.machine.run.fail(violation, self.span, certain)

    def give(
        self, value: Value, form: LinearForm | None = None, source: Cell | None = None
    ) -> None:
        """Return `value`, which `form` bounds and which is a copy of `source`."""
        machine, state, result = self.machine, self.state, self.step.result
        if result is not None:
            type = self.result_type
            if isinstance(value, IntValue) and isinstance(type, IntType):  # noqa: SIM102
                if value.lo < type.min or value.hi > type.max:
                    value, form, source = value.wrap(type.min, type.max), None, None
            if machine.inputs.has_range(f"{self.name}()"):
                declared = machine.inputs.value(f"{self.name}()", type, self.span)
                allowed = meet_values(value, declared)
                if allowed is None and self.into:
                    return
                value = allowed or value
                self.state_assumption(machine.inputs.assumption(f"{self.name}()"))
            cell = result.cell
            if form is None or cell is None or cell.scale != 1 or is_single(value):
                machine.store(state, result, value)
            elif form.terms and is_finite(form):
                assignment = Assignment(cell, value, on_cells(state, form), source)
                machine.assign(state, result, assignment)
            else:
                machine.store(state, result, value)
        self.into.append(state)

    def give_input(self, value: Value) -> None:
        """Return a value that comes from outside the program."""
        self.give(value)
        event, result = self.machine.run.event, self.step.result
        if self.machine.run.checking and event is not None and result is not None:
            access = event.writes.get(result.portions[0].owner)
            if access is not None:
                access.mark_outside()

    def give_up_to(self, least: int, most: Size) -> None:
        """Return a count of bytes or items that were transferred."""
        value = interval(least, min(most.value.hi, self.results_from(least).hi))
        form = most.form.shifted(int_down(least - most.value.hi), 0.0)
        self.give(value, form if is_private(form) else None)

    def give_any(self) -> None:
        if self.step.result is None:
            self.into.append(self.state)
        else:
            self.give(self.machine.arbitrary(self.result_type))

    def results_from(self, least: int) -> IntValue:
        """From `least` to the largest value of the result's type."""
        type = self.result_type
        return interval(least, type.max if isinstance(type, IntType) else self.model.int_.max)

    def unknown(self) -> None:
        """Treat it as any function without a body."""
        self.library.environment.call_unknown(self.step, self.name, self.state, self.into)


Handler = Callable[[LibraryCall], None]
# Names, a signature and a model. A signature has a letter for the result and one for each
# argument: i integer, f floating, p pointer, r record, _ anything. A dot allows more arguments.
Table = list[tuple[str, str, Handler]]
