"""Casts between scalar types."""

from typing import final

from analyzer.checks.violations import Operand, Reason, Violation
from analyzer.ir.expressions import Cast, Expression
from analyzer.ir.types import FloatType, IntType, PointerType, RecordType, VoidType
from analyzer.memory.addresses import is_address, number_of, with_number
from analyzer.memory.cells import bounded
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import State
from analyzer.memory.windows import as_container
from analyzer.numeric.float_operations import Outcome, convert, from_int, truncate
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import IntValue, interval
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import FORMATS, INF, int_down, int_up
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.floats import Rounding, real
from analyzer.semantics.expressions.integers import Wrapping, number
from analyzer.semantics.expressions.node import Node, Pin
from analyzer.semantics.expressions.pointers import pointer_value
from analyzer.semantics.machine import Machine
from pytest_absint.common.kinds import FLOAT_TO_INT, NARROWING


@final
class IntToInt(Wrapping):
    def __init__(self, expression: Cast, operand: Node) -> None:
        super().__init__(expression, operand.leaves)
        self.operand = operand
        self.kind = "" if expression.explicit else NARROWING

    def evaluate(self, machine: Machine, state: State) -> Value:
        return self.fit(machine, state, self.operand.integer(machine, state), self.kind)

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        return self.operand.form(pin)

    def refine_exact(self, machine: Machine, state: State, exact: IntValue) -> bool:
        return self.operand.refine(machine, state, exact)

    def source(self) -> Cell | None:
        return self.operand.source() if self.linear and not self.turns else None

    def relate_result(self, machine: Machine, state: State, cell: Cell) -> None:
        if self.linear and not self.turns:
            self.operand.relate_result(machine, state, cell)

    def bound_product(
        self, machine: Machine, state: State, cell: Cell, side: int, gap: int
    ) -> bool:
        exact = self.linear and not self.turns
        return not exact or self.operand.bound_product(machine, state, cell, side, gap)

    def kept_bits(self, cell: Cell) -> int:
        return 0 if self.type.is_bool else self.operand.kept_bits(cell) & self.type.max

    def unless_zero(self, machine: Machine, state: State) -> list[LinearForm]:
        return self.operand.unless_zero(machine, state)

    def factor(self) -> Node | None:
        return self.operand.factor()

    def add_threshold(self, bound: float, counter: bool) -> None:
        self.operand.add_threshold(bound, counter)

    def culprits(self) -> list[Operand]:
        return [self.operand]

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.operand.depends(into)


@final
class ToFloat(Rounding):
    def __init__(self, expression: Expression, operand: Node) -> None:
        super().__init__(expression, operand.leaves)
        self.operand = operand
        before = operand.expression.type
        self.widens = isinstance(before, FloatType) and before.bits <= self.format.bits
        self.exact = self.widens

    def evaluate(self, machine: Machine, state: State) -> Value:
        value = self.operand.evaluate(machine, state)
        if self.widens:
            return self.give(value)
        outcome = self._convert(value)
        if outcome.faults:
            outcome = self._convert(self.operand.tighten(machine, state))
        return self.settle(machine, outcome, True)

    def _convert(self, value: Value) -> Outcome:
        if isinstance(value, IntValue):
            self.exact = max(-value.lo, value.hi) >> min(self.format.precision, 53) == 0
            return from_int(value, self.format)
        assert isinstance(value, FloatValue)
        return convert(value, self.format)

    def form(self, pin: Pin | None) -> LinearForm:
        return self.operand.form(pin) if self.exact else super().form(pin)

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        return self.operand.form(pin)

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        assert isinstance(value, FloatValue)
        before = self.operand.value
        if isinstance(before, IntValue):
            rest = before if value.zero else before.without(0)
            narrowed: Value | None = rest
            if rest is not None and self.exact:
                narrowed = bounded(rest, value.lo, value.hi, 1)
            return narrowed is not None and self.operand.refine(machine, state, narrowed)
        if not self.widens:
            return True
        assert isinstance(self.operand.expression.type, FloatType)
        format = FORMATS[self.operand.expression.type.bits]
        inner = value.within(format.up(value.lo), format.down(value.hi), value.special)
        if inner is not None and not inner.zero:
            inner = inner.meet(FloatValue(-INF, INF, format.tiny, False, inner.special))
        return inner is not None and self.operand.refine(machine, state, inner)

    def source(self) -> Cell | None:
        return self.operand.source() if self.widens else None

    def factor(self) -> Node | None:
        return self.operand.factor()

    def add_threshold(self, bound: float, counter: bool) -> None:
        self.operand.add_threshold(bound, False)

    def culprits(self) -> list[Operand]:
        return [self.operand]

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.operand.depends(into)


@final
class FloatToInt(Node):
    def __init__(self, expression: Expression, operand: Node) -> None:
        super().__init__(expression, operand.leaves)
        assert isinstance(expression.type, IntType)
        self.type = expression.type
        self.operand = operand
        self.linear = True

    def evaluate(self, machine: Machine, state: State) -> Value:
        type = self.type
        value = self.operand.real(machine, state)
        whole = truncate(value)
        if whole is not None and (whole.lo < type.min or whole.hi > type.max):
            self.operand.tighten(machine, state)
            value = real(self.operand)
            whole = truncate(value)
        valid = None if whole is None else whole.within(type.min, type.max)
        self.linear = not value.special
        if valid is not None and valid is whole and not value.special:
            return self.give(valid)
        violation = Violation(FLOAT_TO_INT, Reason.CONVERTED_RANGE, [self.operand], name=type.name)
        machine.run.fail(violation, self.expression.span, valid is None)
        if FLOAT_TO_INT not in machine.kinds:
            self.linear = False
            return self.give(interval(type.min, type.max))
        if valid is None or not self._refine_operand(machine, state, valid):
            self.linear = False
            return self.recover(machine)
        return self.give(valid)

    def _refine_operand(self, machine: Machine, state: State, whole: IntValue) -> bool:
        lo = int_down(whole.lo - 1 if whole.lo <= 0 else whole.lo)
        hi = int_up(whole.hi + 1 if whole.hi >= 0 else whole.hi)
        assert isinstance(self.operand.expression.type, FloatType)
        format = FORMATS[self.operand.expression.type.bits]
        lo = format.above(lo) if whole.lo <= 0 else lo
        hi = format.below(hi) if whole.hi >= 0 else hi
        value = real(self.operand).within(lo, hi, 0)
        return value is not None and self.operand.refine(machine, state, value)

    def form(self, pin: Pin | None) -> LinearForm:
        if not self.linear or number(self).is_constant:
            return self.range_form()
        value = real(self.operand)
        return self.operand.form(pin).shifted(-float(value.hi > 0.0), float(value.lo < 0.0))

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        assert isinstance(value, IntValue)
        return not self.linear or self._refine_operand(machine, state, value)

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.operand.depends(into)


@final
class PointerToPointer(Node):
    def __init__(self, expression: Expression, operand: Node) -> None:
        super().__init__(expression, operand.leaves)
        self.operand = operand
        assert isinstance(expression.type, PointerType)
        self.pointee = expression.type.target
        self.may_widen = isinstance(self.pointee, (RecordType, VoidType))

    def evaluate(self, machine: Machine, state: State) -> Value:
        value = self.operand.pointer(machine, state)
        return self.give(as_container(value, self.pointee) if self.may_widen else value)

    def form(self, pin: Pin | None) -> LinearForm:
        return self.operand.form(pin)

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        return self.operand.refine(machine, state, value)

    def source(self) -> Cell | None:
        return self.operand.source()

    def add_threshold(self, bound: float, counter: bool) -> None:
        self.operand.add_threshold(bound, counter)

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.operand.depends(into)


@final
class PointerToInt(Node):
    """An address is any number with the right alignment. Whoever has it can reach the object."""

    def __init__(self, expression: Expression, operand: Node) -> None:
        super().__init__(expression, operand.leaves)
        self.operand = operand
        self.hushed = False

    def hush(self) -> None:
        self.hushed = True

    def evaluate(self, machine: Machine, state: State) -> Value:
        value = self.operand.pointer(machine, state)
        type = self.expression.type
        assert isinstance(type, IntType)
        width = self.operand.expression.type.size * 8
        if not self.hushed:
            machine.escapes.escape(state, value)
        machine.dma.note_number(self.expression, value)
        machine.placements.note(value)
        address = number_of(value, width)
        if type.bits > width:
            # Compilers differ in whether they extend the sign.
            address = address.join(address.wrap(-(1 << width - 1), (1 << width - 1) - 1))
        return self.give(address.wrap(type.min, type.max))

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        """A test of its low bits tells the pointer's alignment."""
        assert isinstance(value, IntValue)
        before = pointer_value(self.operand)
        if not is_address(before) or value.is_constant:
            return True
        after = with_number(before, value)
        return after is not None and (after is before or self.operand.refine(machine, state, after))

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.operand.depends(into)
