"""Integers that are addresses, such as `(uintptr_t)pool + 7`.

Such an integer is evaluated as a number like any other. Beside that it has a *view*: the pointer
whose address it is. Converting it back, subtracting or comparing two, and storing one use the view.
An integer variable that is given one holds the pointer itself, as a union would.
"""

from typing import final

from analyzer.domains.interface import Assignment, on_cells
from analyzer.ir.expressions import Expression
from analyzer.ir.types import IntType, PointerType
from analyzer.limits import MAX_ALIGNMENT
from analyzer.memory.addresses import is_address, is_outside, rounded_down
from analyzer.memory.locations import Location
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.pointers import NULL, Pointer, from_integer, unsaturated
from analyzer.memory.raw import unsigned
from analyzer.memory.state import State
from analyzer.memory.windows import as_container
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.numeric.linear import LinearForm, of_range
from analyzer.numeric.rounding import INF, int_down
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.address_wrap import may_wrap_downward, may_wrap_upward
from analyzer.semantics.expressions.comparisons import EQUAL, IntComparison, PointerComparison
from analyzer.semantics.expressions.conversions import IntToInt, PointerToInt
from analyzer.semantics.expressions.integers import IntBinary, IntBitwise, IntShift, IntSum, number
from analyzer.semantics.expressions.leaks import hush, leak
from analyzer.semantics.expressions.multiplication import IntDivision, IntProduct
from analyzer.semantics.expressions.node import Constant, Node, Pin, is_finite, is_single
from analyzer.semantics.expressions.pointers import PointerSum, pointer_value
from analyzer.semantics.expressions.reads import Read
from analyzer.semantics.machine import Machine


@final
class _Held(Node):
    """The pointer in an integer variable."""

    def __init__(self, expression: Expression, value: Pointer, cell: Cell) -> None:
        super().__init__(expression, 1)
        self.value = value
        self.cell = cell

    def form(self, pin: Pin | None) -> LinearForm:
        form = self.range_form()
        return self.cell.form if is_finite(form) and form.lo < form.hi else form

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        return machine.product.narrow(state, self.cell, value)

    def source(self) -> Cell | None:
        """What comes from outside may yet be narrowed to a number, which its copy is not."""
        return None if is_outside(pointer_value(self)) else self.cell


@final
class _Near(Node):
    """A pointer that is one of `distances` away from another."""

    def __init__(self, base: Node, value: Pointer, distances: IntValue) -> None:
        super().__init__(base.expression, base.leaves)
        self.base = base
        self.value = value
        self.distances = distances

    def form(self, pin: Pin | None) -> LinearForm:
        if is_single(self.value):
            return self.range_form()
        return self.base.form(pin).shifted(int_down(self.distances.lo), float(self.distances.hi))


def view_of(machine: Machine, node: Node) -> Node | None:
    """For an evaluated integer, the evaluated pointer whose address it is."""
    type = node.expression.type
    if not isinstance(type, IntType) or type.bits != machine.space.pointer_bits:
        return None
    if isinstance(node, Read):
        held, cell = node.held, node.held_in
        return None if held is None or cell is None else _Held(node.expression, held, cell)
    if isinstance(node, PointerToInt):
        return node.operand if is_address(pointer_value(node.operand)) else None
    if isinstance(node, IntToInt):
        return view_of(machine, node.operand)
    if isinstance(node, IntSum):
        return _sum(machine, node)
    if isinstance(node, IntBitwise):
        return _masked(machine, node)
    return _divided_and_scaled(machine, node) if isinstance(node, (IntProduct, IntShift)) else None


def _sum(machine: Machine, node: IntSum) -> Node | None:
    left, right = view_of(machine, node.left), view_of(machine, node.right)
    base, index = (left, node.right) if right is None else (right, node.left)
    if base is None or (right is not None and (left is not None or node.minus)):
        return None
    distance, bits = number(index), node.type.bits
    if distance.lo >> bits - 1 > 0:  # a negative number, as an unsigned one
        distance = distance.shifted(-1 << bits)
        index = Constant(index.expression, distance)
    # What comes from outside may be a small number in a pointer's guise, and the other the address.
    if is_outside(pointer_value(base)) and distance.magnitude().lo > MAX_ALIGNMENT:
        return None
    view = PointerSum(node.expression, base, index, -1 if node.minus else 1)
    view.give(pointer_value(base).moved(distance.scaled(view.scale)))
    return view


def _masked(machine: Machine, node: IntBitwise) -> Node | None:
    for operand, other in ((node.left, node.right), (node.right, node.left)):
        mask, bits = unsigned(number(other), node.type.bits), node.type.bits
        changed = mask if node.operator != "&" else mask.negate().shifted((1 << bits) - 1)
        base = view_of(machine, operand) if changed.hi < MAX_ALIGNMENT else None
        if base is None:
            continue
        if node.operator == "&" and changed.is_constant and changed.lo & changed.lo + 1 == 0:
            return _rounded(machine, base, changed.lo + 1)
        distances = interval(-changed.hi * (node.operator != "|"), changed.hi)
        address = number(operand)
        if changed.hi < address.step & -address.step and changed.is_constant:
            low = address.lo & (address.step & -address.step) - 1
            both = {"&": low & ~changed.lo, "|": low | changed.lo, "^": low ^ changed.lo}
            distances = constant(both[node.operator] - low)
        elif node.operator == "&":
            distances = interval(-changed.hi, 0)
        return _Near(base, pointer_value(base).moved(distances), distances)
    return None


def _divided_and_scaled(machine: Machine, node: IntBinary) -> Node | None:
    """`a / 8 * 8` and `a >> 3 << 3`."""
    inner, amount = node.left, number(node.right)
    if isinstance(node, IntProduct) and number(inner).is_constant:
        inner, amount = node.right, number(inner)
    if node.type.signed or not amount.is_constant or not isinstance(inner, IntBinary):
        return None
    if isinstance(node, IntShift):
        undoes = node.leftward and isinstance(inner, IntShift) and not inner.leftward
        align = 1 << amount.lo if 0 <= amount.lo < node.type.bits else 0
    else:
        undoes, align = isinstance(inner, IntDivision) and not inner.remainder, amount.lo
    if not (undoes and number(inner.right).same(amount) and 0 < align <= MAX_ALIGNMENT):
        return None
    base = view_of(machine, inner.left) if align & align - 1 == 0 else None
    return None if base is None else _rounded(machine, base, align)


def _rounded(machine: Machine, base: Node, align: int) -> Node:
    before = pointer_value(base)
    after = rounded_down(before, align)
    return base if after.same(before) else _Near(base, after, interval(1 - align, 0))


def assign_address(machine: Machine, state: State, location: Location, node: Node) -> bool:
    """Whether an evaluated value was an address, and has been stored as such. It may be hushed."""
    view = None if location.cell is None else view_of(machine, node)
    if view is None or location.cell is None or location.width != machine.space.pointer_bits:
        leak(machine, state, node)
        return False
    cell, value, form = machine.address_cell(location.cell), view.value, view.form(None)
    form = on_cells(state, form) if is_finite(form) else of_range(-INF, INF)
    machine.assign_address(
        state, location, Assignment(cell, value, form, view.source()), node.value
    )
    return True


def _in_one_object(machine: Machine, state: State, a: Node, b: Node) -> tuple[Node, Node] | None:
    """Their views, if the two numbers differ by just what the offsets do."""
    x = view_of(machine, a)
    y = None if x is None else view_of(machine, b)
    if x is None or y is None:
        return None
    mine, theirs = pointer_value(x).only_target(), pointer_value(y).only_target()
    if mine is None or theirs is None or mine.owner is not theirs.owner or mine.owner.summary:
        return None
    for view in (x, y):
        if may_wrap_upward(machine, state, view) or may_wrap_downward(machine, state, view):
            return None
    return x, y


@final
class WordDifference(IntSum):
    """Of unsigned integers that are as wide as a pointer."""

    def __init__(self, expression: Expression, left: Node, right: Node) -> None:
        super().__init__(expression, left, right, True)
        self.views: tuple[Node, Node] | None = None

    def difference(self, machine: Machine, state: State, a: IntValue, b: IntValue) -> IntValue:
        views = self.views = _in_one_object(machine, state, self.left, self.right)
        if views is None:
            return a.subtract(b)
        x, y = pointer_value(views[0]).targets[0], pointer_value(views[1]).targets[0]
        return unsaturated(x.position()).subtract(unsaturated(y.position()))

    def is_distance(self) -> bool:
        return self.views is not None

    def exact_form(self, pin: Pin | None) -> LinearForm | None:
        if self.views is None:
            return super().exact_form(pin)
        return self.views[0].form(pin).subtract(self.views[1].form(pin))

    def refine_exact(self, machine: Machine, state: State, exact: IntValue) -> bool:
        return self.views is not None or super().refine_exact(machine, state, exact)


@final
class WordComparison(IntComparison):
    """Of the same."""

    def __init__(self, expression: Expression, left: Node, right: Node, relation: int) -> None:
        super().__init__(expression, left, right, relation)
        self.pointers: PointerComparison | None = None

    def evaluate(self, machine: Machine, state: State) -> Value:
        self.pointers = None
        truth = super().evaluate(machine, state)
        if is_single(truth):
            return truth
        views = _in_one_object(machine, state, self.left, self.right)
        if views is None and self.relation >= EQUAL and number(self.right) is ZERO:
            view = view_of(machine, self.left)
            views = None if view is None else (view, Constant(self.right.expression, NULL))
        if views is not None:
            self.pointers = PointerComparison(self.expression, views[0], views[1], self.relation)
            return self.give(self.pointers.decide(machine, state))
        return truth

    def assume(self, machine: Machine, state: State, truth: bool) -> bool:
        if self.pointers is not None:
            return self.pointers.assume(machine, state, truth)
        return super().assume(machine, state, truth)


@final
class IntToPointer(Node):
    def __init__(self, expression: Expression, operand: Node) -> None:
        super().__init__(expression, operand.leaves)
        self.operand = operand
        self.view: Node | None = None
        hush(operand)

    def evaluate(self, machine: Machine, state: State) -> Value:
        value, type = self.operand.integer(machine, state), self.expression.type
        view = self.view = view_of(machine, self.operand)
        if view is None:
            leak(machine, state, self.operand)
            return self.give(from_integer(unsigned(value, type.size * 8)))
        assert isinstance(type, PointerType)
        return self.give(as_container(pointer_value(view), type.target))

    def form(self, pin: Pin | None) -> LinearForm:
        return self.range_form() if self.view is None else self.view.form(pin)

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        return self.view is None or self.view.refine(machine, state, value)

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.operand.depends(into)
