"""Products, quotients and remainders of integers."""

import math
from typing import final

from analyzer.checks.violations import Reason, Violation
from analyzer.ir.expressions import Expression
from analyzer.memory.objects import Cell
from analyzer.memory.state import State
from analyzer.numeric.integers import ZERO, IntValue, interval
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import INF, div_down, div_up, int_down, int_up
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.integers import IntBinary, congruent_part, number, quotients
from analyzer.semantics.expressions.node import Node, Pin, product_form, varying_factor
from analyzer.semantics.expressions.nonlinear import (
    bound_product,
    is_at_most,
    is_changed,
    ratio_bounds,
    related_product,
)
from analyzer.semantics.machine import Machine
from pytest_absint.common.kinds import DIVISION, OVERFLOW


@final
class IntProduct(IntBinary):
    def __init__(self, expression: Expression, left: Node, right: Node, square: bool) -> None:
        super().__init__(expression, left, right)
        self.square = square
        self._form: LinearForm | None = None  # in terms of a product that has a cell

    def evaluate(self, machine: Machine, state: State) -> Value:
        a, b = self.left.integer(machine, state), self.right.integer(machine, state)
        exact = self._multiply(machine, a, b)
        if not exact.is_constant and (exact.lo < self.type.min or exact.hi > self.type.max):
            self.left.tighten(machine, state)
            self.right.tighten(machine, state)
            exact = self._multiply(machine, number(self.left), number(self.right))
        self._form = None
        if self.left.leaves and self.right.leaves:
            exact, self._form = related_product(machine, state, self.left, self.right, exact)
            if machine.areas.factors:
                self._form = self._in_area(machine, state) or self._form
        return self.fit(machine, state, exact, self.kind)

    def _in_area(self, machine: Machine, state: State) -> LinearForm | None:
        for x, y in ((self.left, self.right), (self.right, self.left)):
            form = machine.areas.form_of(state, x.form(None), y.form(None), number(y))
            if form is not None and number(x) is ZERO:  # the first row, which is thus in the area
                machine.product.guard(state, form.negate(), False)
            elif form is not None:
                return form
        return None

    def _multiply(self, machine: Machine, a: IntValue, b: IntValue) -> IntValue:
        return a.square() if self.square and machine.threads is None else a.multiply(b)

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        return self._form or product_form(self.left, self.right, pin)

    def refine_exact(self, machine: Machine, state: State, exact: IntValue) -> bool:
        for operand, other in ((self.left, self.right), (self.right, self.left)):
            n = number(other)
            if n.is_constant and n.lo:
                return self.narrow(machine, state, operand, quotients(exact, n.lo))
        a, b = number(self.left), number(self.right)
        if self.square and machine.threads is None and exact.hi >= 0:
            root = math.isqrt(exact.hi)
            if not self.narrow(machine, state, self.left, a.within(-root, root)):
                return False
        elif a.lo > 0 and b.lo > 0:
            left, right = a.within(1, exact.hi // b.lo), b.within(1, exact.hi // a.lo)
            return self.narrow(machine, state, self.left, left) and self.narrow(
                machine, state, self.right, right
            )
        if exact.contains(0):
            return True
        return self.narrow(machine, state, self.left, number(self.left).without(0)) and self.narrow(
            machine, state, self.right, number(self.right).without(0)
        )

    def factor(self) -> Node | None:
        return varying_factor(self.left, self.right)


@final
class IntDivision(IntBinary):
    def __init__(self, expression: Expression, left: Node, right: Node, remainder: bool) -> None:
        super().__init__(expression, left, right)
        self.remainder = remainder
        self._share: LinearForm | None = None  # its form, if it is a share of some number

    def evaluate(self, machine: Machine, state: State) -> Value:
        a, b = self.left.integer(machine, state), self.right.integer(machine, state)
        span = self.expression.span
        self._share = None
        if b.contains(0):
            self.right.tighten(machine, state)
            b = number(self.right)
        divisor = b.without(0)
        if divisor is not b:
            machine.run.fail(
                Violation(DIVISION, Reason.ZERO_DIVISOR, [self.right]), span, divisor is None
            )
            disabled = DIVISION not in machine.kinds
            if divisor is None or disabled or not self.right.refine(machine, state, divisor):
                return self.recover(machine)
            self.right.narrow_to(divisor)
        assert divisor is not None
        if not self.remainder:
            exact = a.divide(divisor)
            if machine.run.plan.eager and not divisor.is_constant and machine.product.products:
                exact = self._related_quotient(machine, state, exact)
            return self.fit(machine, state, exact, self.kind or OVERFLOW)
        if a.lo == self.type.min and self.type.signed and divisor.contains(-1):
            self.left.tighten(machine, state)
            a = number(self.left)
            if a.lo == self.type.min:
                certain = a.is_constant and divisor.is_constant
                violation = Violation(
                    OVERFLOW, Reason.QUOTIENT_RANGE, self.culprits(), name=self.type.name
                )
                machine.run.fail(violation, span, certain)
        return self.fit(machine, state, a.remainder(divisor), "")

    def _related_quotient(self, machine: Machine, state: State, exact: IntValue) -> IntValue:
        """`x * k / y` is at most `k` where `x` is at most `y`."""
        self.left.tighten(machine, state)
        self.right.tighten(machine, state)
        lo, hi = ratio_bounds(machine, state, self.left, self.right)
        least = exact.lo if lo == -INF else math.trunc(lo)
        exact = exact.within(least, exact.hi if hi == INF else math.trunc(hi)) or exact
        top = self.left
        if (
            not isinstance(top, IntProduct)
            or not top.linear
            or top.turns
            or number(self.right).lo <= 0
        ):
            return exact
        for part, whole in ((top.left, top.right), (top.right, top.left)):
            part.tighten(machine, state)
            if (
                number(part).lo >= 0
                and whole.leaves
                and is_at_most(machine, state, part, self.right)
            ):
                k = number(whole)
                exact = exact.within(min(k.lo, 0), max(k.hi, 0)) or exact
                if k.lo >= 0:
                    proper = k.lo > 0 and is_at_most(machine, state, part, self.right, 1.0)
                    self._share = whole.form(None).shifted(int_down(-k.hi), -float(proper))
                elif k.hi <= 0:
                    self._share = whole.form(None).shifted(0.0, int_up(-k.lo))
        return exact

    def bound_product(
        self, machine: Machine, state: State, cell: Cell, side: int, gap: int
    ) -> bool:
        if self.remainder or not self.linear or self.turns or not self.right.leaves:
            return True
        return bound_product(machine, state, cell, self.left, self.right, side, gap)

    def relate_result(self, machine: Machine, state: State, cell: Cell) -> None:
        divisor = self.right.source()
        if (
            divisor is None
            or is_changed(divisor.form, cell)
            or is_changed(self.left.form(None), cell)
        ):
            return
        self.bound_product(machine, state, cell, 1, 0)
        self.bound_product(machine, state, cell, -1, 0)

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        a, b = number(self.left), number(self.right)
        if self._share is not None:
            return self._share
        if self.remainder:
            if self.exact is a:
                return self.left.form(pin)
            if b.is_constant or b.lo < 0 or a.lo < 0:
                return None
            # Below the divisor, which is what an index modulo a length needs.
            return self.right.form(None).shifted(int_down(-b.hi), -1.0)
        if b.lo <= 0 <= b.hi:
            return None
        scaled = self.left.form(pin).scaled(
            div_down(1.0, int_up(b.hi)), div_up(1.0, int_down(b.lo))
        )
        size = int_up(max(b.hi, -b.lo))
        error = div_up(size - 1.0, size) if size < 1e9 else 1.0
        negative = (a.lo < 0 < b.lo) or (b.lo < 0 < a.hi)
        positive = (a.hi > 0 < b.lo) or (a.lo < 0 > b.lo)
        return scaled.shifted(-error if positive else 0.0, error if negative else 0.0)

    def refine_exact(self, machine: Machine, state: State, exact: IntValue) -> bool:
        a, b = number(self.left), number(self.right)
        if not b.is_constant or b.lo <= 0:
            return True
        n = b.lo
        if not self.remainder:
            lo = exact.lo * n - (n - 1 if exact.lo <= 0 else 0)
            hi = exact.hi * n + (n - 1 if exact.hi >= 0 else 0)
            return self.narrow(machine, state, self.left, interval(lo, hi))
        if exact.is_constant:
            return self.narrow(machine, state, self.left, congruent_part(a, exact.lo, n))
        return exact.contains(0) or self.narrow(machine, state, self.left, a.without(0))

    def factor(self) -> Node | None:
        return None if self.remainder else self.left.factor()
