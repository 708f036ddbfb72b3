"""What every compiled expression can do."""

from typing import final

from analyzer.checks.violations import Operand
from analyzer.ir.expressions import Expression
from analyzer.ir.types import FloatType
from analyzer.memory.cells import bounded, value_bounds
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.pointers import Pointer
from analyzer.memory.raw import any_value
from analyzer.memory.state import State
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import IntValue
from analyzer.numeric.linear import Dimension, LinearForm, of_range
from analyzer.numeric.rounding import INF
from analyzer.numeric.value import Value
from analyzer.semantics.machine import Machine


@final
class Pin:
    """Holds one factor of a product at a bound. What is linear in the factor is extreme there."""

    def __init__(self, factor: Dimension, at: float) -> None:
        self.factor = factor
        self.at = at
        self.uses = 0
        self.linear = True

    def use(self) -> LinearForm:
        self.uses += 1
        return of_range(self.at, self.at)


class Restart(Exception):
    """Operands that were evaluated already are out of date: begin the instruction again."""


class Node(Operand):
    """`evaluate` comes first, and keeps its result in `value`. The other methods describe that
    evaluation, and hold in the same state or any fork of it."""

    def __init__(self, expression: Expression, leaves: int) -> None:
        super().__init__(expression)
        self.leaves = leaves  # how many reads it has
        self.survived = False

    def evaluate(self, machine: Machine, state: State) -> Value:
        """Makes the checks, and narrows `state` to the executions that pass them."""
        raise NotImplementedError

    def form(self, pin: Pin | None) -> LinearForm:
        """A pointer's form is its offset in bytes."""
        return self.range_form()

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        """Keep the executions in which it lies in `value`. False if there are none."""
        return True

    def source(self) -> Cell | None:
        """The cell whose very value this is."""
        return None

    def relate_result(self, machine: Machine, state: State, cell: Cell) -> None:
        """It has been stored in `cell`. Tell the domains what its form could not say."""

    def bound_product(
        self, machine: Machine, state: State, cell: Cell, side: int, gap: int
    ) -> bool:
        """`cell` is at least `gap` below it (`side` 1) or above (-1). False if it cannot be."""
        return True

    def kept_bits(self, cell: Cell) -> int:
        """The bits of an integer that are surely the same as those of `cell`."""
        return -1 if self.source() is cell else 0

    def unless_zero(self, machine: Machine, state: State) -> list[LinearForm]:
        """Forms that are not positive unless it is 0, as it is a character of a string."""
        return []

    def factor(self) -> "Node | None":
        """A variable factor that `form` had to replace by its bounds."""
        return None

    def add_threshold(self, bound: float, counter: bool) -> None:
        """It is compared with `bound`."""

    def depends(self, into: list[MemoryObject]) -> bool:
        """Add the objects that it read. False if it may differ while they stay the same."""
        return True

    def range_form(self) -> LinearForm:
        lo, hi = value_bounds(self.value, 1)
        return of_range(lo, hi)

    def integer(self, machine: Machine, state: State) -> IntValue:
        value = self.evaluate(machine, state)
        assert isinstance(value, IntValue)
        return value

    def real(self, machine: Machine, state: State) -> FloatValue:
        value = self.evaluate(machine, state)
        assert isinstance(value, FloatValue)
        return value

    def pointer(self, machine: Machine, state: State) -> Pointer:
        value = self.evaluate(machine, state)
        assert isinstance(value, Pointer)
        return value

    def tighten(self, machine: Machine, state: State) -> Value:
        """Narrow `value` with what the relational domains know."""
        if not is_single(self.value):
            lo, hi = self.linear_bounds(machine, state, self.form(None))
            self.value = bounded(self.value, lo, hi, 1) or self.value
        return self.value

    def linear_bounds(
        self, machine: Machine, state: State, form: LinearForm
    ) -> tuple[float, float]:
        if not form.terms:
            return form.lo, form.hi
        product = machine.product
        lo, hi = product.bounds(state, form)
        factor = self.factor() if self.leaves > 2 else None
        if factor is not None:
            cell = factor.source()
            first, last = value_bounds(factor.value, 1)
            if cell is not None and first > -INF and last < INF:
                low, high = Pin(cell, first), Pin(cell, last)
                a_lo, a_hi = product.bounds(state, self.form(low))
                b_lo, b_hi = product.bounds(state, self.form(high))
                if low.linear and high.linear:
                    lo, hi = max(lo, min(a_lo, b_lo)), min(hi, max(a_hi, b_hi))
        return lo, hi

    def give(self, value: Value) -> Value:
        self.value = value
        self.survived = True
        return value

    def recover(self, machine: Machine) -> Value:
        """No execution is left. Go on with what earlier ones of this call gave, or anything."""
        machine.run.recover()
        if machine.run.excused and isinstance(self.expression.type, FloatType):
            self.value = any_value(self.expression.type)
        elif (
            machine.run.excused
            or not (self.survived and machine.run.passed_before)
            or isinstance(self.value, Pointer)
        ):
            self.value = machine.arbitrary(self.expression.type)
        return self.value


@final
class Constant(Node):
    def __init__(self, expression: Expression, value: Value) -> None:
        super().__init__(expression, 0)
        self.constant = self.value = value
        self._form: LinearForm | None = None

    def evaluate(self, machine: Machine, state: State) -> Value:
        return self.constant

    def form(self, pin: Pin | None) -> LinearForm:
        if self._form is None:
            self._form = self.range_form()
        return self._form

    def tighten(self, machine: Machine, state: State) -> Value:
        return self.constant


def is_single(value: Value) -> bool:
    if isinstance(value, IntValue):
        return value.is_constant
    if isinstance(value, FloatValue):
        return value.lo == value.hi and not value.special
    if isinstance(value, Pointer):
        target = value.only_target()
        return value.is_null() or (target is not None and target.position().is_constant)
    return True


def is_finite(form: LinearForm) -> bool:
    return form.lo > -INF and form.hi < INF


def product_form(left: Node, right: Node, pin: Pin | None) -> LinearForm:
    """One factor stays linear; the other is replaced by its bounds."""
    before = 0 if pin is None else pin.uses
    a = left.form(pin)
    between = 0 if pin is None else pin.uses
    b = right.form(pin)
    if pin is not None and before < between < pin.uses:
        pin.linear = False
    if not a.terms and (b.terms or pin is not None):
        return b.scaled(a.lo, a.hi)
    if not b.terms:
        return a.scaled(b.lo, b.hi)
    scale = narrower(left, right)
    lo, hi = value_bounds(scale.value, 1)
    return (b if scale is left else a).scaled(lo, hi)


def narrower(left: Node, right: Node) -> Node:
    a_lo, a_hi = value_bounds(left.value, 1)
    b_lo, b_hi = value_bounds(right.value, 1)
    return left if a_hi - a_lo <= b_hi - b_lo else right


def varying_factor(left: Node, right: Node) -> Node | None:
    if is_single(left.value):
        return right.factor()
    if is_single(right.value):
        return left.factor()
    scale = narrower(left, right)
    return scale if scale.source() is not None else None
