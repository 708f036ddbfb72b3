"""Pointer arithmetic. Going outside an object is checked where the pointer is used."""

from typing import final

from analyzer.checks.violations import Premise, Reason, Topic, Violation
from analyzer.ir.expressions import Expression
from analyzer.ir.types import IntType
from analyzer.memory.objects import OUTSIDE, MemoryObject
from analyzer.memory.pointers import (
    DANGLING,
    FOREIGN,
    FOREIGN_NULL,
    WILD,
    Pointer,
    join_optional,
    unsaturated,
)
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue, constant, interval
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import int_down, int_up
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.integers import number
from analyzer.semantics.expressions.node import Node, Pin, is_finite
from analyzer.semantics.machine import Machine
from pytest_absint.common.kinds import BAD_POINTER


def pointer_value(node: Node) -> Pointer:
    value = node.value
    assert isinstance(value, Pointer)
    return value


@final
class PointerSum(Node):
    def __init__(self, expression: Expression, base: Node, index: Node, scale: int) -> None:
        super().__init__(expression, base.leaves + index.leaves)
        self.base = base
        self.index = index
        self.scale = scale

    def evaluate(self, machine: Machine, state: State) -> Value:
        base = self.base.pointer(machine, state)
        return self.give(base.moved(self.index.integer(machine, state).scaled(self.scale)))

    def form(self, pin: Pin | None) -> LinearForm:
        base = self.base.form(pin)
        if not is_finite(base):
            return base
        return base.add(self.index.form(pin).scaled(int_down(self.scale), int_up(self.scale)))

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        assert isinstance(value, Pointer)
        base, index = pointer_value(self.base), number(self.index)
        before = base.meet(value.moved(index.scaled(-self.scale)))
        is_vague = value.flags & ~FOREIGN_NULL if value.targets else value.flags
        if is_vague or base.flags & (FOREIGN | WILD):
            before = base
        if before is None or not (before is base or self.base.refine(machine, state, before)):
            return False
        start, end = before.positions(), value.positions()
        if start is None or end is None or index.is_constant or is_vague or self.scale == 0:
            return True
        distance = unsaturated(end).subtract(unsaturated(start))
        if self.scale < 0:
            distance = distance.negate()
        size = abs(self.scale)
        steps = index.within(-(-distance.lo // size), distance.hi // size)
        return steps is not None and (steps is index or self.index.refine(machine, state, steps))

    def add_threshold(self, bound: float, counter: bool) -> None:
        index = number(self.index)
        if index.is_constant:
            self.base.add_threshold(bound - int_up(index.lo * self.scale), counter)

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.base.depends(into) and self.index.depends(into)


@final
class PointerDistance(Node):
    def __init__(self, expression: Expression, left: Node, right: Node, scale: int) -> None:
        super().__init__(expression, left.leaves + right.leaves)
        self.left = left
        self.right = right
        self.scale = max(scale, 1)
        self.linear = False

    def evaluate(self, machine: Machine, state: State) -> Value:
        a, b = self.left.pointer(machine, state), self.right.pointer(machine, state)
        type, span = self.expression.type, self.expression.span
        assert isinstance(type, IntType)
        flags = a.flags | b.flags
        unknown = bool(flags & (FOREIGN | WILD))
        wrong = bool(flags & (DANGLING | WILD))
        distance: IntValue | None = None
        for x in a.targets:
            for y in b.targets:
                if x.owner is y.owner:
                    between = unsaturated(x.position()).subtract(unsaturated(y.position()))
                    distance = join_optional(distance, between)
                    wrong = wrong or x.owner.summary
                elif OUTSIDE in (x.owner.kind, y.owner.kind) or (
                    x.owner.linker_mark and y.owner.linker_mark
                ):
                    unknown = True
                else:
                    wrong = True
        mine, theirs = join_optional(a.null, a.address), join_optional(b.null, b.address)
        if mine is not None and theirs is not None:
            distance = join_optional(distance, unsaturated(mine).subtract(unsaturated(theirs)))
        if mine is not None and (b.targets or b.flags & FOREIGN):
            wrong = True
        if theirs is not None and (a.targets or a.flags & FOREIGN):
            wrong = True
        if wrong:
            violation = Violation(BAD_POINTER, Reason.DIFFERENT_OBJECTS, [self.left, self.right])
            certain = distance is None and not unknown
            machine.run.fail(violation, span, certain)
        self.linear = not unknown and a.address is None and b.address is None
        if unknown:
            assumption = "pointers from outside that are subtracted point into the same object"
            machine.run.assume(BAD_POINTER, span, Premise(assumption, Topic.POINTER))
            return self.give(interval(type.min + 1, type.max))
        if wrong and BAD_POINTER not in machine.kinds:
            distance = None
        if distance is None:
            self.linear = False
            return self.recover(machine)
        self.give(distance.divide(constant(self.scale)))
        self.linear = self.linear and distance.lo % self.scale == 0 == distance.step % self.scale
        self.tighten(machine, state)
        value = number(self)
        if value.lo * self.scale < type.min or value.hi * self.scale > type.max:
            # The distance in bytes wraps: a pointer is far outside its object.
            self.linear = False
            return self.give(interval(type.min // self.scale, type.max // self.scale))
        return value

    def form(self, pin: Pin | None) -> LinearForm:
        if not self.linear or number(self).is_constant:
            return self.range_form()
        scale = float(self.scale)
        difference = self.left.form(pin).subtract(self.right.form(pin))
        return difference.divided(scale)

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.left.depends(into) and self.right.depends(into)
