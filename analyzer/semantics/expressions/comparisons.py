"""Comparisons, as values and as guards. `a > b` is compiled as `b < a`."""

from math import gcd
from typing import Final, final

from analyzer.ir.expressions import Expression
from analyzer.ir.program import Function
from analyzer.ir.types import ArrayType, FloatType
from analyzer.memory.cells import value_bounds
from analyzer.memory.objects import CODE, OUTSIDE, MemoryObject
from analyzer.memory.pointers import (
    NULL,
    UNTRACKED,
    Pointer,
    Target,
    join_optional,
    pointer,
)
from analyzer.memory.state import State
from analyzer.numeric.float_operations import at_least, at_most, different
from analyzer.numeric.floats import INFINITE, NAN, FloatValue, only
from analyzer.numeric.integers import BOOLEAN, ONE, ZERO, IntValue
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import FORMATS, INF, int_down, int_up
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.address_wrap import (
    may_be_turns_apart,
    may_wrap_downward,
    may_wrap_upward,
)
from analyzer.semantics.expressions.floats import real
from analyzer.semantics.expressions.integers import number
from analyzer.semantics.expressions.node import Constant, Node, is_finite, is_single
from analyzer.semantics.expressions.pointers import pointer_value
from analyzer.semantics.machine import Machine

LESS: Final = 0
AT_MOST: Final = 1
EQUAL: Final = 2
DIFFERENT: Final = 3


class Comparison(Node):
    def __init__(self, expression: Expression, left: Node, right: Node, relation: int) -> None:
        super().__init__(expression, left.leaves + right.leaves)
        self.left = left
        self.right = right
        self.relation = relation
        self.leaves_loop_if: bool | None = None
        self._difference: LinearForm | None = None
        self._lower, self._upper = -INF, INF  # the last bounds that were given as thresholds

    def may_hold(self, machine: Machine, state: State, a: Node, b: Node, relation: int) -> bool:
        raise NotImplementedError

    def impose(self, machine: Machine, state: State, a: Node, b: Node, relation: int) -> bool:
        raise NotImplementedError

    def may_be_unordered(self) -> bool:
        return False

    def end_loop(self, outcome: bool) -> None:
        """This outcome leaves a loop."""
        self.leaves_loop_if = outcome

    def evaluate(self, machine: Machine, state: State) -> Value:
        self.left.evaluate(machine, state)
        self.right.evaluate(machine, state)
        return self.decide(machine, state)

    def decide(self, machine: Machine, state: State) -> Value:
        """Its operands have been evaluated."""
        left, right, relation = self.left, self.right, self.relation
        self._difference = None
        self._give_thresholds()
        if not self.may_hold(machine, state, left, right, relation):
            return self.give(ZERO)
        if self.may_be_unordered():
            return self.give(BOOLEAN)
        if relation >= EQUAL:
            fails = self.may_hold(machine, state, left, right, relation ^ 1)
        else:
            fails = self.may_hold(machine, state, right, left, relation ^ 1)
        return self.give(BOOLEAN if fails else ONE)

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        assert isinstance(value, IntValue)
        return not value.is_constant or self.assume(machine, state, value.lo != 0)

    def assume(self, machine: Machine, state: State, truth: bool) -> bool:
        if truth:
            return self.impose(machine, state, self.left, self.right, self.relation)
        if self.relation >= EQUAL:
            return self.impose(machine, state, self.left, self.right, self.relation ^ 1)
        return self.impose(machine, state, self.right, self.left, self.relation ^ 1)

    def relate(
        self, machine: Machine, state: State, a: Node, relation: int, gap: float, narrowed: bool
    ) -> bool:
        """Tell the domains. `gap` is the least distance of operands that differ; `narrowed`,
        whether a lone variable has its new bounds already."""
        form = self._difference
        if form is None:
            form = self._difference = self.left.form(None).subtract(self.right.form(None))
        if not is_finite(form):
            return True
        if a is not self.left:
            form = form.negate()
        product = machine.product
        narrowed = narrowed and len(form.terms) == 1 and self.leaves == 1
        if relation == DIFFERENT:
            if gap == 0.0:
                return True
            lo, hi = product.bounds(state, form)
            if lo <= -gap and hi >= gap:
                return True
            form = form if hi < gap else form.negate()
        if relation == EQUAL and not product.guard(state, form.negate(), narrowed):
            return False
        if relation in (LESS, DIFFERENT):
            form = form.shifted(gap, gap)
        return product.guard(state, form, narrowed and relation != DIFFERENT)

    def unit(self) -> float:
        """The distance between neighbouring values of an operand."""
        return 1.0

    def limits(self, node: Node) -> tuple[float, float]:
        return value_bounds(node.value, 1)

    def _give_thresholds(self) -> None:
        """The bounds at which the outcome changes are good ones for widening."""
        left, right = self.left, self.right
        if left.leaves and not is_single(left.value):
            upper = self.limits(right)[1]
            if upper != self._upper:
                self._upper = upper
                self._threshold_for(left, right, upper, self.unit())
        if right.leaves and not is_single(right.value):
            lower = self.limits(left)[0]
            if lower != self._lower:
                self._lower = lower
                self._threshold_for(right, left, lower, -self.unit())

    def _threshold_for(self, node: Node, other: Node, bound: float, outward: float) -> None:
        if abs(bound) == INF:
            return
        exits = self.leaves_loop_if
        if exits is None and not is_single(other.value):
            return
        # The last value for which the relation holds, and the first for which it does not.
        last = bound if self.relation == AT_MOST else bound - outward
        if self.relation >= EQUAL:
            node.add_threshold(bound, exits is not None)
            if exits is None:
                node.add_threshold(bound - outward, False)
                node.add_threshold(bound + outward, False)
        elif exits is None:
            node.add_threshold(last, False)
            node.add_threshold(last + outward, False)
        else:
            node.add_threshold(last if exits else last + outward, True)

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.left.depends(into) and self.right.depends(into)


def _narrow(machine: Machine, state: State, node: Node, value: Value | None) -> bool:
    return value is not None and (value is node.value or node.refine(machine, state, value))


def integers_may(x: IntValue, y: IntValue, relation: int) -> bool:
    if relation == LESS:
        return x.lo < y.hi
    if relation == AT_MOST:
        return x.lo <= y.hi
    if relation == DIFFERENT:
        return not x.is_constant or not y.is_constant or x.lo != y.lo
    return x.contains(y.lo) if y.is_constant else x.meet(y) is not None


def integers_where(
    x: IntValue, y: IntValue, relation: int
) -> tuple[IntValue | None, IntValue | None]:
    if relation == EQUAL:
        return x.meet(y), y.meet(x)
    if relation == DIFFERENT:
        return x if not y.is_constant else x.without(y.lo), y if not x.is_constant else y.without(
            x.lo
        )
    gap = int(relation == LESS)
    return x.within(x.lo, y.hi - gap), y.within(x.lo + gap, y.hi)


def _gap(x: IntValue, y: IntValue) -> float:
    if x.step == 1 or y.step == 1:
        return 1.0
    return int_down(gcd(x.step, y.step, x.lo - y.lo) or 1)


class IntComparison(Comparison):
    def may_hold(self, machine: Machine, state: State, a: Node, b: Node, relation: int) -> bool:
        return integers_may(number(a), number(b), relation)

    def impose(self, machine: Machine, state: State, a: Node, b: Node, relation: int) -> bool:
        x, y = integers_where(number(a), number(b), relation)
        if not (_narrow(machine, state, a, x) and _narrow(machine, state, b, y)):
            return False
        if relation == DIFFERENT:
            for node, other in ((a, number(b)), (b, number(a))):
                cell = node.source()
                is_case = cell is not None and cell.selector and other.is_constant
                if (
                    cell is not None
                    and is_case
                    and not machine.product.exclude(state, cell, other.lo)
                ):
                    return False
        elif self.leaves > 1:
            for node, limit, side in ((a, b, 1), (b, a, -1)):
                cell = node.source()
                if cell is not None and not limit.bound_product(
                    machine, state, cell, side, int(relation == LESS)
                ):
                    return False
        return self.relate(machine, state, a, relation, _gap(number(a), number(b)), True)


@final
class FloatComparison(Comparison):
    def __init__(
        self, expression: Expression, left: Node, right: Node, relation: int, alike: bool
    ) -> None:
        super().__init__(expression, left, right, relation)
        assert isinstance(left.expression.type, FloatType)
        self.format = FORMATS[left.expression.type.bits]
        self.alike = alike  # both sides are the same expression, as in the test for NaN `x != x`

    def _is_reflexive(self) -> bool:
        return self.alike and self.left.depends([]) and self.right.depends([])

    def unit(self) -> float:
        return 0.0

    def may_be_unordered(self) -> bool:
        return (
            self.relation < EQUAL and (real(self.left).special | real(self.right).special) & NAN > 0
        )

    def _where(self, x: FloatValue, y: FloatValue, relation: int, first: bool) -> FloatValue | None:
        if relation == DIFFERENT:
            return different(x, y, self.format)
        if relation == EQUAL:
            ordered = x.within(-INF, INF, INFINITE)
            return None if ordered is None else ordered.meet(y)
        if first:
            return at_most(x, y, relation == LESS, self.format)
        return at_least(x, y, relation == LESS, self.format)

    def may_hold(self, machine: Machine, state: State, a: Node, b: Node, relation: int) -> bool:
        x, y = real(a), real(b)
        if self._is_reflexive():
            return _where_reflexive(x, relation) is not None
        if relation < EQUAL and not x.special | y.special and not self.format.wide:
            return x.lo < y.hi if relation == LESS else x.lo <= y.hi
        return self._where(x, y, relation, True) is not None

    def assume(self, machine: Machine, state: State, truth: bool) -> bool:
        if truth or not self.may_be_unordered():
            return super().assume(machine, state, truth)
        # The test also fails if either side is NaN, and then says nothing of the other.
        for node, other in ((self.left, self.right), (self.right, self.left)):
            if not real(other).special & NAN:
                value = self._where(real(node), real(other), self.relation ^ 1, node is self.right)
                value = only(NAN) if value is None else value.join(only(NAN))
                return _narrow(machine, state, node, value)
        return True

    def impose(self, machine: Machine, state: State, a: Node, b: Node, relation: int) -> bool:
        x, y = real(a), real(b)
        if self._is_reflexive():
            return _narrow(machine, state, a, _where_reflexive(x, relation))
        if not _narrow(machine, state, a, self._where(x, y, relation, True)):
            return False
        if not _narrow(machine, state, b, self._where(y, x, relation, False)):
            return False
        if x.special | y.special:
            return True
        direct = all(isinstance(node, Constant) or node.source() is not None for node in (a, b))
        return self.relate(machine, state, a, relation, 0.0, direct)


def _where_reflexive(x: FloatValue, relation: int) -> FloatValue | None:
    if relation == DIFFERENT:
        return only(NAN) if x.special & NAN else None
    return None if relation == LESS else x.within(-INF, INF, INFINITE)


@final
class PointerComparison(Comparison):
    def unit(self) -> float:
        for node in (self.left, self.right):
            positions = pointer_value(node).positions()
            if positions is not None and not positions.is_constant:
                return int_up(positions.step)
        return 1.0

    def limits(self, node: Node) -> tuple[float, float]:
        value = node.value  # of any type, if no execution has got as far as this test
        target = value.only_target() if isinstance(value, Pointer) else None
        if target is None:
            return -INF, INF
        return int_down(target.offset.lo), int_up(target.offset.hi)

    def may_hold(self, machine: Machine, state: State, a: Node, b: Node, relation: int) -> bool:
        x, y = pointer_value(a), pointer_value(b)
        if _may_hold_by_wrapping(machine, state, a, b, relation):
            return True
        if relation >= EQUAL and (x.is_null() or y.is_null()):
            other = y if x.is_null() else x
            return other.may_be_null() if relation == EQUAL else not other.is_null()
        if relation == EQUAL:
            return _may_be_equal(machine, state, x, y)
        same = _in_one_object(x, y)
        return same is None or integers_may(same[0], same[1], relation)

    def impose(self, machine: Machine, state: State, a: Node, b: Node, relation: int) -> bool:
        x, y = pointer_value(a), pointer_value(b)
        if _may_hold_by_wrapping(machine, state, a, b, relation):
            return True
        if relation >= EQUAL and (x.is_null() or y.is_null()):
            node, other = (b, y) if x.is_null() else (a, x)
            return _narrow(machine, state, node, NULL if relation == EQUAL else other.not_null())
        same = _in_one_object(x, y)
        if same is None:
            if relation < EQUAL:
                return True
            return _narrow(machine, state, a, _select(machine, state, x, y, relation)) and _narrow(
                machine, state, b, _select(machine, state, y, x, relation)
            )
        first, second = integers_where(same[0], same[1], relation)
        if first is None or second is None:
            return False
        if not _narrow(machine, state, a, x.compared_within(first.lo, first.hi)):
            return False
        if not _narrow(machine, state, b, y.compared_within(second.lo, second.hi)):
            return False
        if x.targets:
            return self.relate(machine, state, a, relation, _gap(same[0], same[1]), False)
        return True


def _may_hold_by_wrapping(machine: Machine, state: State, a: Node, b: Node, relation: int) -> bool:
    """Whether the relation may hold of the addresses where it does not hold of the offsets."""
    if relation == DIFFERENT:
        return False
    if relation != EQUAL:
        return may_wrap_upward(machine, state, a) or may_wrap_downward(machine, state, b)
    x, y = pointer_value(a), pointer_value(b)
    if not (x.is_null() or y.is_null()):
        return may_be_turns_apart(machine, x, y)
    other = b if x.is_null() else a
    return may_wrap_upward(machine, state, other) or may_wrap_downward(machine, state, other)


def _in_one_object(x: Pointer, y: Pointer) -> tuple[IntValue, IntValue] | None:
    """The two positions, if comparing them is comparing the pointers."""
    if (x.flags | y.flags) & UNTRACKED:
        return None
    mine, theirs = join_optional(x.null, x.address), join_optional(y.null, y.address)
    if not x.targets and not y.targets:
        return None if mine is None or theirs is None else (mine, theirs)
    if mine is not None or theirs is not None or not x.targets or not y.targets:
        return None
    owner = x.targets[0].owner
    if owner.summary or x.targets[-1].owner is not owner:
        return None
    if y.targets[0].owner is not owner or y.targets[-1].owner is not owner:
        return None
    mine, theirs = x.positions(), y.positions()
    return None if mine is None or theirs is None else (mine, theirs)


def _may_coincide(machine: Machine, state: State, a: Target, b: Target) -> bool:
    """Whether pointers into different objects can be equal."""
    x, y = a.owner, b.owner
    if x.kind == OUTSIDE or y.kind == OUTSIDE:
        return machine.escapes.is_exposed(state, x) and machine.escapes.is_exposed(state, y)
    if x.linker_mark or y.linker_mark:
        return True
    if x.kind == CODE or y.kind == CODE:
        return x.kind == y.kind and (_is_alias(x) or _is_alias(y))
    if x.const and y.const and isinstance(x.type, ArrayType) and isinstance(y.type, ArrayType):
        return True  # literals may share storage
    return not _is_inside(a) or not _is_inside(b)


def _is_alias(code: MemoryObject) -> bool:
    return isinstance(code.symbol, Function) and code.symbol.alias_of is not None


def _is_inside(target: Target) -> bool:
    """One past the end of an object can be the start of another."""
    position = target.position()
    return position is ZERO or (position.lo >= 0 and position.hi < target.owner.size)


def _may_match(machine: Machine, state: State, target: Target, other: Pointer) -> bool:
    if other.flags & UNTRACKED:
        return True
    for theirs in other.targets:
        if theirs.owner is target.owner:
            if target.owner.summary or target.position().meet(theirs.position()) is not None:
                return True
        elif _may_coincide(machine, state, target, theirs):
            return True
    return other.address is not None


def _may_be_equal(machine: Machine, state: State, x: Pointer, y: Pointer) -> bool:
    if (x.flags | y.flags) & UNTRACKED or (x.may_be_null() and y.may_be_null()):
        return True
    mine, theirs = join_optional(x.null, x.address), join_optional(y.null, y.address)
    if mine is not None and theirs is not None and mine.meet(theirs) is not None:
        return True
    if x.address is not None and y.targets:
        return True
    return any(_may_match(machine, state, target, y) for target in x.targets)


def _select(
    machine: Machine, state: State, x: Pointer, y: Pointer, relation: int
) -> Pointer | None:
    """The part of `x` that can be equal to, or different from, `y`."""
    if relation == EQUAL:
        targets = [target for target in x.targets if _may_match(machine, state, target, y)]
        kept = pointer(targets, x.null, x.address, x.flags)
        if kept is None or y.may_be_null() or y.flags & UNTRACKED:
            return kept
        return kept.not_null()
    other = y.only_target()
    if other is None or other.owner.summary or not other.position().is_constant:
        return x
    targets = []
    for target in x.targets:
        offset: IntValue | None = target.offset
        if target.owner is other.owner and target.start.is_constant:
            offset = target.offset.without(other.position().lo - target.start.lo)
        if offset is not None:
            targets.append(target.at(offset))
    return pointer(targets, x.null, x.address, x.flags)
