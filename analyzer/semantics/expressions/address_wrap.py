"""Whether an address may have wrapped around.

Offsets are exact integers, and addresses are not: far from its object, `p + length` may lie below
`p`. Comparing such a pointer tells nothing about its offset.
"""

from analyzer.memory.pointers import Pointer, Target, join_optional, unsaturated, wrap_margins
from analyzer.memory.state import State
from analyzer.semantics.expressions.dereference import size_of
from analyzer.semantics.expressions.node import Node, is_finite
from analyzer.semantics.expressions.pointers import pointer_value
from analyzer.semantics.machine import Machine


def may_wrap_upward(machine: Machine, state: State, node: Node) -> bool:
    value, bits = pointer_value(node), machine.space.pointer_bits
    number = join_optional(value.null, value.address)
    if number is not None and unsaturated(number).hi >> bits > 0:
        return True
    margin = wrap_margins(bits)[1]
    for target in value.targets:
        if target.position().hi > margin and _may_pass(machine, state, node, target, margin):
            return True
    return False


def _may_pass(machine: Machine, state: State, node: Node, target: Target, margin: int) -> bool:
    owner = target.owner
    size = size_of(state, owner)
    least = 0 if size is None else size.lo
    if unsaturated(target.position()).hi <= least + margin:
        return False
    form = node.form(None)
    if not is_finite(form):
        return True
    if machine.product.bounds(state, form)[1] <= float(least + margin):
        return False
    if owner.extent is None or owner.summary:
        return True
    unit = float(owner.unit)
    excess = form.subtract(owner.extent.form.scaled(unit, unit))
    return machine.product.bounds(state, excess)[1] > float(margin)


def may_wrap_downward(machine: Machine, state: State, node: Node) -> bool:
    value = pointer_value(node)
    if value.null is not None and value.null.lo < 0:
        return True
    margin = wrap_margins(machine.space.pointer_bits)[0]
    for target in value.targets:
        if target.position().lo < -margin:
            form = node.form(None)
            return not is_finite(form) or machine.product.bounds(state, form)[0] < float(-margin)
    return False


def may_be_turns_apart(machine: Machine, x: Pointer, y: Pointer) -> bool:
    """Whether offsets that differ may give one address."""
    mine, theirs = x.positions(), y.positions()
    if mine is None or theirs is None:
        mine, theirs = join_optional(x.null, x.address), join_optional(y.null, y.address)
        if mine is None or theirs is None:
            return False
    distance = unsaturated(mine).subtract(unsaturated(theirs))
    return max(distance.hi, -distance.lo) >> machine.space.pointer_bits > 0
