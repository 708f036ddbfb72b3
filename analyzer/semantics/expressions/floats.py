"""Floating-point arithmetic. Each operation adds its rounding error to the linear form."""

from typing import final

from analyzer.checks.violations import Operand, Reason, Violation
from analyzer.ir.expressions import Expression
from analyzer.ir.types import FloatType
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.float_operations import Outcome, add, divide, multiply
from analyzer.numeric.floats import (
    FLOAT_ZERO,
    INFINITE,
    MINUS_INF,
    NAN,
    PLUS_INF,
    FloatValue,
    any_float,
    only,
)
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import FORMATS, INF, add_down, add_up, div_down, div_up, mul_up
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.node import Node, Pin, is_single, product_form, varying_factor
from analyzer.semantics.expressions.nonlinear import is_at_most, is_changed, ratio_bounds
from analyzer.semantics.machine import Machine
from pytest_absint.common.kinds import DIVISION, FLOAT_INVALID, FLOAT_OVERFLOW


def real(node: Node) -> FloatValue:
    value = node.value
    assert isinstance(value, FloatValue)
    return value


class Rounding(Node):
    """An operation whose exact result is rounded to a float."""

    def __init__(self, expression: Expression, leaves: int) -> None:
        super().__init__(expression, leaves)
        assert isinstance(expression.type, FloatType)
        self.format = FORMATS[expression.type.bits]
        self.linear = True  # the value is the rounded result of finite operands

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        return None

    def culprits(self) -> list[Operand]:
        return []

    def form(self, pin: Pin | None) -> LinearForm:
        value = real(self)
        if not self.linear or value.special or value.lo == value.hi:
            return self.range_form()
        form = self.exact_form(pin)
        if form is None or not (form.terms or pin is not None):
            return self.range_form()
        # Twice the largest error of rounding to nearest, which leaves room for its own.
        error = add_up(value.magnitude() * self.format.epsilon, self.format.tiny)
        return form.shifted(-error, error)

    def tighten(self, machine: Machine, state: State) -> Value:
        """Rounding keeps the order, so the bounds of the exact result need no error term."""
        form = self.exact_form(None) if self.linear and self.leaves > 1 else None
        value = super().tighten(machine, state)
        if (
            form is not None
            and len(form.terms) > 1
            and isinstance(value, FloatValue)
            and value.lo < 0.0 < value.hi
        ):
            lo, hi = machine.product.bounds(state, form)
            self.value = (
                value.within(self.format.down(lo), self.format.up(hi), value.special) or value
            )
        return self.value

    def settle(self, machine: Machine, outcome: Outcome, finite: bool) -> Value:
        value, faults = outcome.value, outcome.faults
        self.linear = finite
        if faults:
            span, name = self.expression.span, self.expression.type.name
            kept = 0
            if faults & INFINITE:
                violation = Violation(
                    FLOAT_OVERFLOW, Reason.FLOAT_RANGE, self.culprits(), name=name
                )
                certain = value is None and not faults & NAN
                machine.run.fail(violation, span, certain)
                kept |= 0 if FLOAT_OVERFLOW in machine.kinds else faults & INFINITE
            if faults & NAN:
                certain = value is None and faults == NAN
                machine.run.fail(
                    Violation(FLOAT_INVALID, Reason.NAN, self.culprits()), span, certain
                )
                kept |= 0 if FLOAT_INVALID in machine.kinds else NAN
            if kept:
                value = only(kept) if value is None else value.join(only(kept))
        if value is None:
            self.linear = False
            return self.recover(machine)
        return self.give(value)


@final
class FloatBinary(Rounding):
    def __init__(
        self, expression: Expression, left: Node, right: Node, operator: str, related: bool
    ) -> None:
        super().__init__(expression, left.leaves + right.leaves)
        self.left = left
        self.right = right
        self.sum = operator in "+-"
        self.inverse = operator in "-/"
        self.related = related  # a sum that reads one place twice, or a square

    def evaluate(self, machine: Machine, state: State) -> Value:
        a, b = self.left.real(machine, state), self.right.real(machine, state)
        if b.zero and self.inverse and not self.sum and not self._check_divisor(machine, state):
            self.linear = False
            if DIVISION in machine.kinds:
                return self.recover(machine)
            return self.give(any_float(self.format))
        outcome = self._compute(machine)
        is_share = self.inverse and not self.sum and not is_single(b) and not a.special | b.special
        if outcome.faults:
            self.left.tighten(machine, state)
            self.right.tighten(machine, state)
            outcome = self._compute(machine)
            if outcome.faults == outcome.faults & INFINITE and not a.special | b.special:
                outcome.keep_faults(self._possible_overflows(machine, state))
        if is_share and machine.product.products and outcome.value is not None:
            lo, hi = self._share(machine, state)
            share = outcome.value.within(self.format.down(lo), self.format.up(hi), 0)
            outcome = Outcome(share or outcome.value, outcome.faults)
            if hi <= self.format.max < INF:
                outcome.keep_faults(~PLUS_INF)
            if -lo <= self.format.max < INF:
                outcome.keep_faults(~MINUS_INF)
        value = self.settle(machine, outcome, not a.special | b.special)
        if self.sum and (self.related or machine.run.plan.eager) and self.leaves > 1:
            self.tighten(machine, state)
            return self._keep_between()
        return value

    def _share(self, machine: Machine, state: State) -> tuple[float, float]:
        """Bounds of the quotient. Rounding keeps the order, so `p / (p + r)` is at most 1 if
        neither is negative, and so is `(x - a) / (b - a)` if `x` is at most `b`."""
        top, bottom, eager = self.left, self.right, machine.run.plan.eager
        if real(bottom).lo < 0.0:
            return -INF, INF
        if isinstance(bottom, FloatBinary) and top.source() in bottom._smaller_operands():
            return -INF, 1.0
        if not eager:
            return -INF, INF
        lo, hi = ratio_bounds(machine, state, top, bottom)
        if is_at_most(machine, state, top, bottom):
            return lo, min(hi, 1.0)
        if isinstance(top, FloatBinary) and isinstance(bottom, FloatBinary):
            origin = top._subtracted()
            alike = (
                origin is not None
                and origin is bottom._subtracted()
                and top.format is bottom.format
            )
            if alike and is_at_most(machine, state, top.left, bottom.left):
                return lo, min(hi, 1.0)
        return lo, hi

    def _subtracted(self) -> Cell | None:
        return self.right.source() if self.sum and self.inverse and self.linear else None

    def _smaller_operands(self) -> list[Cell]:
        """Of a sum, those that it is surely no less than."""
        if not self.sum or self.inverse or not self.linear:
            return []
        pairs = ((self.left.source(), self.right), (self.right.source(), self.left))
        return [cell for cell, rest in pairs if cell is not None and real(rest).lo >= 0.0]

    def relate_result(self, machine: Machine, state: State, cell: Cell) -> None:
        for smaller in self._smaller_operands() if cell.packed and not real(self).special else []:
            if not is_changed(smaller.form, cell):
                machine.product.guard(state, smaller.form.subtract(cell.form), False)

    def _keep_between(self) -> Value:
        """`a + k * (b - a)`, with `k` in [0, 1], moves towards `b`, and has the sign that `a` and
        `b` share, however it is rounded. Its linear form has an error term on both sides."""
        value = real(self)
        if self.linear:
            start, goal = self.left, _goal(self.left, self.right, self.inverse)
            if goal is None and not self.inverse:
                start, goal = self.right, _goal(self.right, self.left, False)
            if goal is not None:
                a, format = real(start), self.format
                size = add_up(a.magnitude(), goal.magnitude())
                overshoot = add_up(mul_up(size, 4.0 * format.epsilon), format.tiny)
                lo = format.down(min(a.lo, add_down(goal.lo, -overshoot)))
                hi = format.up(max(a.hi, add_up(goal.hi, overshoot)))
                lo = max(lo, 0.0) if min(a.lo, goal.lo) >= 0.0 else lo
                hi = min(hi, 0.0) if max(a.hi, goal.hi) <= 0.0 else hi
                self.value = value.within(lo, hi, value.special) or value
        return self.value

    def _compute(self, machine: Machine) -> Outcome:
        a, b = real(self.left), real(self.right)
        if self.sum:
            return add(a, b.negate() if self.inverse else b, self.format)
        if self.inverse:
            return divide(a, b, self.format)
        if self.related and machine.threads is None:
            a = b = a.absolute()
        return multiply(a, b, self.format)

    def _possible_overflows(self, machine: Machine, state: State) -> int:
        form = self.exact_form(None)
        if form is None or not form.terms:
            return INFINITE
        lo, hi = machine.product.bounds(state, form)
        return 0 if max(-lo, hi) <= self.format.max < INF else INFINITE

    def _check_divisor(self, machine: Machine, state: State) -> bool:
        self.right.tighten(machine, state)
        divisor = real(self.right)
        valid = divisor.without_zero(self.format)
        if valid is divisor:
            return True
        violation = Violation(DIVISION, Reason.ZERO_DIVISOR, [self.right])
        machine.run.fail(violation, self.expression.span, valid is None)
        if valid is None or DIVISION not in machine.kinds:
            return False
        self.right.narrow_to(valid)
        return self.right.refine(machine, state, valid)

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        if self.sum:
            a, b = self.left.form(pin), self.right.form(pin)
            return a.subtract(b) if self.inverse else a.add(b)
        if not self.inverse:
            return product_form(self.left, self.right, pin)
        divisor = real(self.right)
        if divisor.lo <= 0.0 <= divisor.hi:
            return None
        return self.left.form(pin).scaled(div_down(1.0, divisor.hi), div_up(1.0, divisor.lo))

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        """Bounds reach the operands through the linear form; only "not zero" goes this way."""
        assert isinstance(value, FloatValue)
        if self.sum or value.zero or value.special or not self.linear:
            return True
        for operand in [self.left] if self.inverse else [self.left, self.right]:
            rest = real(operand).without_zero(self.format)
            if rest is None or not (rest is operand.value or operand.refine(machine, state, rest)):
                return False
        return True

    def factor(self) -> Node | None:
        if self.sum:
            return self.left.factor() or self.right.factor()
        return self.left.factor() if self.inverse else varying_factor(self.left, self.right)

    def add_threshold(self, bound: float, counter: bool) -> None:
        if self.sum and is_single(self.right.value):
            distance = real(self.right).lo
            self.left.add_threshold(bound + distance if self.inverse else bound - distance, False)

    def culprits(self) -> list[Operand]:
        return [self.left, self.right]

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.left.depends(into) and self.right.depends(into)


def _goal(start: Node, step: Node, backward: bool) -> FloatValue | None:
    """`b`, if `step` is a share of `b - start`, or of `start - b` when it goes `backward`. That is
    0 for a share of `start` itself."""
    cell = start.source()
    if cell is None or not isinstance(step, FloatBinary) or step.sum or not step.linear:
        return None
    distance, share = step.left, step.right
    is_distance = distance.source() is cell or (isinstance(distance, FloatBinary) and distance.sum)
    if not step.inverse and not is_distance:
        distance, share = share, distance
    k = real(share)
    if not (k.lo >= 1.0 if step.inverse else k.lo >= 0.0 and k.hi <= 1.0):
        return None
    if backward and distance.source() is cell:
        return FLOAT_ZERO
    if not (isinstance(distance, FloatBinary) and distance.sum and distance.inverse):
        return None
    goal, origin = (distance.right, distance.left) if backward else (distance.left, distance.right)
    return real(goal) if distance.linear and origin.source() is cell else None


@final
class FloatNegation(Node):
    def __init__(self, expression: Expression, operand: Node) -> None:
        super().__init__(expression, operand.leaves)
        self.operand = operand

    def evaluate(self, machine: Machine, state: State) -> Value:
        return self.give(self.operand.real(machine, state).negate())

    def form(self, pin: Pin | None) -> LinearForm:
        return self.operand.form(pin).negate()

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        assert isinstance(value, FloatValue)
        return self.operand.refine(machine, state, value.negate())

    def factor(self) -> Node | None:
        return self.operand.factor()

    def add_threshold(self, bound: float, counter: bool) -> None:
        self.operand.add_threshold(-bound, False)

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.operand.depends(into)
