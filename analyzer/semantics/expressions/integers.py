"""Integer arithmetic."""

from typing import Final, final

from analyzer.checks.violations import Operand, Reason, Violation
from analyzer.ir.expressions import Expression
from analyzer.ir.types import IntType
from analyzer.memory.cells import bounded
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.bitwise import bitwise, invert, operand_for, without_lowest_bit
from analyzer.numeric.integers import ONE, ZERO, IntValue, grid, interval
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import div_up, int_down, int_up
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.node import Node, Pin
from analyzer.semantics.machine import Machine
from pytest_absint.common.kinds import NEGATIVE_SHIFT, OVERFLOW, SHIFT, WRAP

_UNBOUNDED: Final = 1 << 200


def number(node: Node) -> IntValue:
    value = node.value
    assert isinstance(value, IntValue)
    return value


class Wrapping(Node):
    """Computes `exact` over the integers, and then fits it to its type."""

    def __init__(self, expression: Expression, leaves: int) -> None:
        super().__init__(expression, leaves)
        assert isinstance(expression.type, IntType)
        self.type = expression.type
        self.exact = ZERO
        self.linear = True  # `value` is `exact + turns`
        self.turns = 0

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        return None

    def refine_exact(self, machine: Machine, state: State, exact: IntValue) -> bool:
        return True

    def culprits(self) -> list[Operand]:
        return []

    def form(self, pin: Pin | None) -> LinearForm:
        form = self.exact_form(pin) if self.linear and not number(self).is_constant else None
        if form is None:
            return self.range_form()
        return form.shifted(int_down(self.turns), int_up(self.turns)) if self.turns else form

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        assert isinstance(value, IntValue)
        exact = self.exact
        wanted: IntValue | None = None
        if self.linear:
            wanted = exact.meet(value.shifted(-self.turns))
        else:
            modulus = 1 << self.type.bits
            if exact.hi - exact.lo > 2 * modulus or exact.lo > self.type.max + modulus:
                return True
            first = (exact.lo - self.type.min) // modulus
            for turn in range(first, first + 3):
                part = exact.meet(value.shifted(turn * modulus))
                if part is not None:
                    wanted = part if wanted is None else wanted.join(part)
        if wanted is None:
            return False
        return wanted is exact or self.refine_exact(machine, state, wanted)

    def turns_apart(self) -> list[IntValue]:
        """The exact results on either side of the one place where they wrap, if there is one."""
        exact, type = self.exact, self.type
        turn = (exact.lo - type.min) >> type.bits
        if self.linear or (exact.hi - type.min) >> type.bits != turn + 1:
            return []
        last = type.max + (turn << type.bits)
        parts = [exact.within(exact.lo, last), exact.within(last + 1, exact.hi)]
        return [part for part in parts if part is not None]

    def fit(self, machine: Machine, state: State, exact: IntValue, kind: str) -> Value:
        """`kind` is the alarm if it does not fit; "" if that is no error."""
        type = self.type
        self.exact, self.linear, self.turns = exact, True, 0
        if type.min <= exact.lo and exact.hi <= type.max:
            return self.give(exact)
        if not exact.is_constant:
            exact = self.exact = self._tightened(machine, state, exact)
        inside = exact.within(type.min, type.max)
        if inside is exact:
            return self.give(exact)
        if kind and machine.run.checking:
            violation = Violation(kind, Reason.RESULT_RANGE, self.culprits(), name=type.name)
            machine.run.fail(violation, self.expression.span, inside is None)
        if kind == OVERFLOW and kind in machine.kinds:
            if inside is None or not self.refine_exact(machine, state, inside):
                return self.recover(machine)
            return self.give(inside)
        value = exact.wrap(type.min, type.max)
        self.linear = (exact.lo - type.min) >> type.bits == (exact.hi - type.min) >> type.bits
        self.turns = value.lo - exact.lo if self.linear else 0
        return self.give(value)

    def recover(self, machine: Machine) -> Value:
        self.exact, self.linear = interval(-_UNBOUNDED, _UNBOUNDED), False
        return super().recover(machine)

    def _tightened(self, machine: Machine, state: State, exact: IntValue) -> IntValue:
        form = self.exact_form(None)
        if form is None or not form.terms:
            return exact
        lo, hi = machine.product.bounds(state, form)
        value = bounded(exact, lo, hi, 1)
        end = self.type.max + 1
        if self.type.bits > 53 and hi == int_up(end):
            # A double cannot tell the type's limit from the next number, but their distance.
            excess = machine.product.bounds(state, form.shifted(-hi, -hi))[1]
            value = exact.within(exact.lo, end - 1) if excess < 0.0 and value is not None else value
            value = None if value is None else bounded(value, lo, hi, 1)
        return value if isinstance(value, IntValue) else exact


def overflow_kind(type: IntType) -> str:
    """The alarm for a result that does not fit; "" if there is none."""
    return "" if type.wraps else OVERFLOW if type.signed else WRAP


class IntBinary(Wrapping):
    def __init__(self, expression: Expression, left: Node, right: Node) -> None:
        super().__init__(expression, left.leaves + right.leaves)
        self.left = left
        self.right = right
        self.kind = overflow_kind(self.type)

    def culprits(self) -> list[Operand]:
        return [self.left, self.right]

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.left.depends(into) and self.right.depends(into)

    def is_distance(self) -> bool:
        """Whether it was that of two addresses in one object."""
        return False

    def narrow(self, machine: Machine, state: State, operand: Node, value: IntValue | None) -> bool:
        old = number(operand)
        new = None if value is None else old.meet(value)
        return new is not None and (new is old or operand.refine(machine, state, new))


class IntSum(IntBinary):
    def __init__(self, expression: Expression, left: Node, right: Node, minus: bool) -> None:
        super().__init__(expression, left, right)
        self.minus = minus

    def evaluate(self, machine: Machine, state: State) -> Value:
        a, b = self.left.integer(machine, state), self.right.integer(machine, state)
        exact = self.difference(machine, state, a, b) if self.minus else a.add(b)
        value = self.fit(machine, state, exact, self.kind)
        if machine.run.plan.eager and not a.is_constant and not b.is_constant:
            return self.tighten(machine, state)
        return value

    def difference(self, machine: Machine, state: State, a: IntValue, b: IntValue) -> IntValue:
        return a.subtract(b)

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        a, b = self.left.form(pin), self.right.form(pin)
        return a.subtract(b) if self.minus else a.add(b)

    def refine_exact(self, machine: Machine, state: State, exact: IntValue) -> bool:
        a, b = number(self.left), number(self.right)
        left = exact.add(b) if self.minus else exact.subtract(b)
        right = a.subtract(exact) if self.minus else exact.subtract(a)
        return self.narrow(machine, state, self.left, left) and self.narrow(
            machine, state, self.right, right
        )

    def factor(self) -> Node | None:
        return self.left.factor() or self.right.factor()

    def add_threshold(self, bound: float, counter: bool) -> None:
        b = number(self.right)
        if b.is_constant:
            self.left.add_threshold(bound + int_up(b.lo if self.minus else -b.lo), counter)


def quotients(products: IntValue, n: int) -> IntValue | None:
    """The numbers whose `n`-fold may be among `products`."""
    if n < 0:
        products, n = products.negate(), -n
    lo, hi = -(-products.lo // n), products.hi // n
    return grid(lo, hi, 1, products.hole) if lo <= hi and (lo or hi or not products.hole) else None


def congruent_part(a: IntValue, residue: int, modulus: int) -> IntValue | None:
    lo, hi = a.lo + (residue - a.lo) % modulus, a.hi - (a.hi - residue) % modulus
    return grid(lo, hi, modulus, False) if lo <= hi else None


@final
class IntShift(IntBinary):
    def __init__(self, expression: Expression, left: Node, right: Node, leftward: bool) -> None:
        super().__init__(expression, left, right)
        self.leftward = leftward

    def evaluate(self, machine: Machine, state: State) -> Value:
        a = self.left.integer(machine, state)
        self.right.integer(machine, state)
        bits = self.type.bits
        count = self._checked(machine, state, self.right, bits - 1, Reason.SHIFT_COUNT)
        negative = self.leftward and a.lo < 0 and not self.type.wraps
        if count is not None and negative and NEGATIVE_SHIFT not in machine.request.disable:
            valid = self._checked(machine, state, self.left, a.hi, Reason.NEGATIVE_SHIFTED)
            if valid is None:
                # Compilers give the product, so the code behind goes on with that.
                machine.run.recover()
                return self.fit(machine, state, a.shift_left(count), "")
            a = valid
        if count is None:
            return self.recover(machine)
        if self.leftward:
            return self.fit(machine, state, a.shift_left(count), self.kind)
        return self.fit(machine, state, a.shift_right(count), "")

    def _checked(
        self, machine: Machine, state: State, operand: Node, most: int, reason: Reason
    ) -> IntValue | None:
        value = number(operand)
        if value.lo < 0 or value.hi > most:
            operand.tighten(machine, state)
            value = number(operand)
        valid = value.within(0, most)
        if valid is value:
            return value
        required = interval(0, most if operand is self.right else self.type.max)
        violation = Violation(SHIFT, reason, [operand], required)
        machine.run.fail(violation, self.expression.span, valid is None)
        if SHIFT not in machine.kinds:
            return value if operand is self.left else None
        if valid is None or not operand.refine(machine, state, valid):
            return None
        operand.narrow_to(valid)
        return valid

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        count = number(self.right)
        if count.lo < 0 or count.hi >= self.type.bits:
            return None
        least, most = int_down(1 << count.lo), int_up(1 << count.hi)
        form = self.left.form(pin)
        if self.leftward:
            return form.scaled(least, most)
        error = div_up(most - 1.0, most) if most < 1e9 else 1.0
        return form.scaled(1.0 / most, 1.0 / least).shifted(-error, 0.0)

    def refine_exact(self, machine: Machine, state: State, exact: IntValue) -> bool:
        a, count = number(self.left), number(self.right)
        if count.lo < 0 or count.hi >= self.type.bits:
            return True
        if a.is_constant:
            counts = count.where(
                lambda n: exact.contains(a.lo << n if self.leftward else a.lo >> n)
            )
            return self.narrow(machine, state, self.right, counts)
        if not count.is_constant:
            return True
        if self.leftward:
            return self.narrow(machine, state, self.left, quotients(exact, 1 << count.lo))
        ones, possible = exact.bits()
        before = a.within(exact.lo << count.lo, (exact.hi + 1 << count.lo) - 1)
        if before is not None:
            before = before.with_bits(ones << count.lo, (possible + 1 << count.lo) - 1)
        return self.narrow(machine, state, self.left, before)

    def factor(self) -> Node | None:
        return self.left.factor()


@final
class IntBitwise(IntBinary):
    def __init__(self, expression: Expression, left: Node, right: Node, operator: str) -> None:
        super().__init__(expression, left, right)
        self.operator = operator

    def evaluate(self, machine: Machine, state: State) -> Value:
        a, b = self.left.integer(machine, state), self.right.integer(machine, state)
        exact = bitwise(self.operator, a, b)
        if self.operator == "&" and not a.is_constant and not b.is_constant:
            for word, less in ((self.left, self.right), (self.right, self.left)):
                if _is_one_less(less, word):
                    exact = exact.meet(without_lowest_bit(number(word))) or exact
        return self.fit(machine, state, exact, "")

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        a, b = number(self.left), number(self.right)
        if self.operator != "&":
            return None
        if b.is_constant:
            cleared = ~b.lo & ((1 << self.type.bits) - 1)
            if self.exact is a:
                return self.left.form(pin)
            if cleared & (cleared + 1) == 0 and cleared < 4096:
                return self.left.form(pin).shifted(int_down(-cleared), 0.0)
        elif b.lo >= 0 and not a.is_constant:
            # At most the mask, which is what an index masked with `size - 1` needs.
            return self.right.form(None).shifted(int_down(-b.hi), 0.0)
        return None

    def refine_exact(self, machine: Machine, state: State, exact: IntValue) -> bool:
        a, b = number(self.left), number(self.right)
        if self.operator == "&" and b.is_constant and self.exact is a:
            return self.narrow(machine, state, self.left, exact)
        left, right = self._operand_for(a, b, exact), self._operand_for(b, a, exact)
        return self.narrow(machine, state, self.left, left) and self.narrow(
            machine, state, self.right, right
        )

    def _operand_for(self, own: IntValue, other: IntValue, exact: IntValue) -> IntValue | None:
        rest = own if own.is_constant else operand_for(self.operator, own, other, exact)
        if rest is None or rest.is_constant or self.operator == "^":
            return rest
        if self.operator == "|":
            return rest if exact.lo < 0 else rest.within(0, exact.hi)
        mask = other.lo
        if other.is_constant and exact.is_constant and mask > 0 and mask & (mask + 1) == 0:
            congruent = congruent_part(rest, exact.lo, mask + 1)
            return None if congruent is None else rest.meet(congruent)
        return rest if exact.contains(0) else rest.without(0)

    def kept_bits(self, cell: Cell) -> int:
        kept = 0
        for own, other in ((self.left, self.right), (self.right, self.left)):
            ones, possible = number(other).bits()
            kept |= own.kept_bits(cell) & (ones if self.operator == "&" else ~possible)
        return kept


def _is_one_less(node: Node, other: Node) -> bool:
    if not isinstance(node, IntSum) or not node.minus or node.right.value is not ONE:
        return False
    return (
        other.source() is not None
        and node.left.source() is other.source()
        and number(other).lo >= 0
    )


@final
class IntUnary(Wrapping):
    def __init__(self, expression: Expression, operand: Node, complement: bool) -> None:
        super().__init__(expression, operand.leaves)
        self.operand = operand
        self.complement = complement

    def evaluate(self, machine: Machine, state: State) -> Value:
        a = self.operand.integer(machine, state)
        if self.complement:
            return self.fit(machine, state, invert(a), "")
        return self.fit(machine, state, a.negate(), overflow_kind(self.type))

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        form = self.operand.form(pin).negate()
        return form.shifted(-1.0, -1.0) if self.complement else form

    def refine_exact(self, machine: Machine, state: State, exact: IntValue) -> bool:
        value = number(self.operand).meet(invert(exact) if self.complement else exact.negate())
        return value is not None and self.operand.refine(machine, state, value)

    def culprits(self) -> list[Operand]:
        return [self.operand]

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.operand.depends(into)
