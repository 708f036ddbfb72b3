"""Linear facts about products and quotients of two variables, for the domains to work with."""

import math

from analyzer.domains.interface import on_cells
from analyzer.domains.symbolic import mentions
from analyzer.limits import MAX_RATIO_GUESSES
from analyzer.memory.cells import value_bounds
from analyzer.memory.objects import Cell
from analyzer.memory.state import State
from analyzer.numeric.integers import ZERO, IntValue, interval
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import INF, add_up, div_up, int_down, int_up
from analyzer.semantics.expressions.node import Node, is_finite, is_single
from analyzer.semantics.machine import Machine


def related_product(
    machine: Machine, state: State, left: Node, right: Node, exact: IntValue
) -> tuple[IntValue, LinearForm | None]:
    """Its values and its form, from a known product that shares a factor: `i * w` is `h * w` plus
    `(i - h) * w`."""
    products, form = machine.product.products, None
    x, y = left.source(), right.source()
    if products is None:
        return exact, None
    for cell, shared, rest in ((x, left, right), (y, right, left)):
        for monomial in [] if cell is None or not cell.packed else products.with_factor(cell):
            assert cell is not None and isinstance(shared.value, IntValue)
            other = monomial.other(cell)
            known = None if state.get(monomial.key) is None else monomial.values(state)
            if known is None:
                continue
            if other is rest.source():
                exact = exact.meet(known) or exact
                continue
            lo, hi = machine.product.bounds(state, rest.form(None).subtract(other.form))
            if -INF < lo <= hi < INF:
                distance = interval(math.floor(lo), math.ceil(hi))
                exact = exact.meet(known.add(distance.multiply(shared.value))) or exact
                name = monomial.name(state)
                if name is not None and hi <= 0.0:
                    form = name.form.add(cell.form.scaled(lo, hi))
    if form is not None and exact.is_constant:
        # Forms have no term for the first row, so the domains must know that there is one.
        machine.product.guard(
            state, form.negate().shifted(int_down(exact.lo), int_up(exact.lo)), False
        )
    varies = not is_single(left.value) and not is_single(right.value)
    if form is None and x is not None and y is not None and varies:
        form = product_name(machine, state, x, y, exact)
    return exact, form


def product_name(
    machine: Machine, state: State, x: Cell, y: Cell, exact: IntValue
) -> LinearForm | None:
    """The cell that stands for `x * y`, if this pass has one."""
    products = machine.product.products
    if products is None or x is y:
        return None
    products.observe(x, y, False)
    monomial = products.find(x, y) if x.packed else None
    if monomial is None or monomial.hidden is None:
        return None
    if monomial.name(state) is None:
        monomial.learn(state, exact)
    name = monomial.name(state)
    return None if name is None else name.form


def bound_product(
    machine: Machine, state: State, cell: Cell, dividend: Node, divisor: Node, side: int, gap: int
) -> bool:
    """`cell` is at least `gap` below their quotient (`side` 1), or above it (-1). The quotient
    times the divisor lies between 0 and the dividend. False if that cannot be."""
    products, factor = machine.product.products, divisor.source()
    top, bottom = dividend.value, divisor.value
    assert isinstance(top, IntValue) and isinstance(bottom, IntValue)
    if products is None or factor is None or bottom.lo <= 0 <= bottom.hi:
        return True
    reach, symbolic = top.join(ZERO), machine.product.symbolic
    upper = (side > 0) == (bottom.lo > 0)
    # A helper that makes the test has copies, and its caller multiplies the originals.
    pairs = {
        (cell, factor): None,
        (symbolic.origin(state, cell), symbolic.origin(state, factor)): None,
    }
    for x, y in pairs:
        monomial = products.of(x, y)
        values = None if monomial is None else monomial.values(state)
        if monomial is None or values is None:
            continue
        products.observe(x, y, True)
        kept = values.within(values.lo, reach.hi) if upper else values.within(reach.lo, values.hi)
        if kept is None:
            return False
        monomial.learn(state, kept)
        name = monomial.name(state)
        # A dividend that has this product in it may mean the one before an assignment.
        usable = name is not None and dividend.form(None).term(name) is None
        if name is not None and usable and bottom.lo > 0 and top.lo >= 0:
            rest = dividend.form(None).subtract(name.form)  # the remainder, if it is the quotient
            excess = y.form.scaled(float(gap), float(gap)).subtract(rest)
            if side < 0:
                excess = rest.add(y.form.scaled(gap - 1.0, gap - 1.0)).shifted(1.0, 1.0)
            if not machine.product.guard(state, excess, False):
                return False
    return True


def is_changed(form: LinearForm, written: Cell) -> bool:
    return mentions(form, written.owner, written.offset, written.offset + written.width)


def is_at_most(machine: Machine, state: State, a: Node, b: Node, gap: float = 0.0) -> bool:
    return machine.product.bounds(state, a.form(None).subtract(b.form(None)))[1] <= -gap


def ratio_bounds(machine: Machine, state: State, top: Node, bottom: Node) -> tuple[float, float]:
    """Of the real quotient by a positive divisor. If `top - k * bottom` is at most `e`, then the
    quotient is at most `k + e / bottom`."""
    least, most = value_bounds(bottom.value, 1)
    x, y = top.form(None), bottom.form(None)
    if not 0.0 < least < most < INF or not x.terms or not y.terms or not is_finite(x):
        return -INF, INF
    lo, hi = value_bounds(top.value, 1)
    bounds = [INF, INF]
    for side, form in enumerate((x, x.negate())):
        extent = -lo if side else hi
        for k in _guesses(machine, state, form, y, extent / most) if extent > 0.0 else []:
            excess = machine.product.bounds(state, form.subtract(y.scaled(k, k)))[1]
            bounds[side] = min(
                bounds[side], add_up(k, div_up(excess, least if excess > 0.0 else most))
            )
    return (
        (-bounds[1], bounds[0]) if -bounds[1] <= bounds[0] and -INF not in bounds else (-INF, INF)
    )


def _guesses(
    machine: Machine, state: State, x: LinearForm, y: LinearForm, corner: float
) -> list[float]:
    """The ratios of the coefficients, and that of the largest values, as of a sum and its count."""
    symbolic = machine.product.symbolic
    found: dict[float, None] = {corner: None}
    for above, below in ((x, y), (symbolic.expanded(state, x), symbolic.expanded(state, y))):
        for term in on_cells(state, above).terms:
            for unit in below.terms:
                if unit.lo > 0.0:
                    k = max(abs(term.lo), abs(term.hi)) / unit.lo
                    # The second leaves room for half a divisor, added to round.
                    found[k] = found[k + 1.0] = None
    return [k for k in found if k < INF][:MAX_RATIO_GUESSES]
