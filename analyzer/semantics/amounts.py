"""The value of a contract's term in a state."""

from typing import final

from analyzer.domains.product import Product
from analyzer.memory.cells import cell_value
from analyzer.memory.objects import Cell
from analyzer.memory.raw import any_value
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue, constant
from analyzer.numeric.linear import LinearForm, of_range
from analyzer.numeric.rounding import int_down, int_up
from pytest_absint.common.contracts import Term


@final
class Amount:
    """An exact integer, which `form` bounds."""

    def __init__(self, value: IntValue, form: LinearForm | None = None) -> None:
        self.value = value
        self.form = of_range(int_down(value.lo), int_up(value.hi)) if form is None else form

    def scaled(self, factor: int) -> "Amount":
        return Amount(self.value.scaled(factor), self.form.scaled(int_down(factor), int_up(factor)))

    def minus(self, other: "Amount") -> "Amount":
        return Amount(self.value.subtract(other.value), self.form.subtract(other.form))

    def shifted(self, n: int) -> "Amount":
        return Amount(self.value.shifted(n), self.form.shifted(int_down(n), int_up(n)))

    def is_at_most_zero(self, product: Product, state: State) -> bool:
        return self.value.hi <= 0 or product.bounds(state, self.form)[1] < 1.0


def amount_in(state: State, cell: Cell) -> Amount:
    value = cell_value(state, cell)
    if isinstance(value, IntValue):
        return Amount(value, cell.form)
    anything = any_value(cell.type)
    assert isinstance(anything, IntValue)
    return Amount(anything)


def amount_of(term: Term, named: dict[str, Amount]) -> Amount:
    if not term.operator:
        return named[term.name] if term.name else Amount(constant(term.number))
    left, right = amount_of(term.operands[0], named), amount_of(term.operands[1], named)
    if term.operator in "+-":
        return left.minus(right if term.operator == "-" else right.scaled(-1))
    if term.operator == "/":
        divisor = right.value.lo
        slack = int_up(divisor - 1)
        form = left.form.shifted(-slack, slack if left.value.lo < 0 else 0.0)
        usable = divisor < 1 << 53
        return Amount(
            left.value.divide(right.value), form.divided(float(divisor)) if usable else None
        )
    if left.value.is_constant:
        return right.scaled(left.value.lo)
    if right.value.is_constant:
        return left.scaled(right.value.lo)
    return Amount(left.value.multiply(right.value))
