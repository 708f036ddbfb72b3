"""What the program's text alone says of its volatile variables."""

from typing import final

from analyzer.ir.expressions import (
    AddressOf,
    Binary,
    Cast,
    Compare,
    Element,
    Expression,
    IntConstant,
    Load,
    Member,
    Place,
)
from analyzer.ir.instructions import Assign, Branch
from analyzer.ir.program import Function, Program
from analyzer.ir.references import written_places
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType
from analyzer.ir.walk import base_variable, evaluated, subexpressions, without_casts
from analyzer.limits import VOLATILE_THRESHOLDS
from analyzer.numeric.integers import IntValue, constant, interval


@final
class VolatileText:
    """Members go by their names, since each unit has its own types."""

    def __init__(self, program: Program) -> None:
        self.variables: set[Variable] = set()  # that are assigned, other than by an initializer
        self.members: set[str] = set()  # that are assigned, or whose address is taken
        self.tested: set[Place] = set()  # the reads that a branch makes
        # By variable or member, the constants that are compared just before it is assigned.
        self.limits: dict[Variable | str, list[int]] = {}
        for function in program.functions:
            self._scan(function)

    def _scan(self, function: Function) -> None:
        compared: list[int] = []
        for instruction in function.body:
            for part in subexpressions(evaluated(instruction)):
                if isinstance(part, AddressOf):
                    self.members.add(member_name(part.place))
                elif isinstance(part, Load) and part.place.volatile:
                    if isinstance(instruction, Branch):
                        self.tested.add(part.place)
                elif isinstance(part, Compare):
                    sides = [without_casts(part.left), without_casts(part.right)]
                    compared += [s.value for s in sides if isinstance(s, IntConstant) and s.value]
            for place in written_places(instruction):
                if not place.volatile:
                    continue
                variable, name = base_variable(place), member_name(place)
                self.members.add(name)
                is_set_up = isinstance(instruction, Assign) and _sets_up(instruction)
                if variable is not None and not is_set_up:
                    self.variables.add(variable)
                key = name or variable
                if key is not None:
                    self.limits.setdefault(key, []).extend(compared[-VOLATILE_THRESHOLDS:])


def _sets_up(assign: Assign) -> bool:
    return assign.initializing and not any(
        isinstance(part, Load) for part in subexpressions([assign.value])
    )


def member_name(place: Place) -> str:
    """Of the innermost member that a place is, or is an element of; else empty."""
    while isinstance(place, Element):
        place = place.array
    return place.field.name if isinstance(place, Member) else ""


def evident_range(expression: Expression) -> IntValue | None:
    """What an integer expression gives in any state."""
    type = expression.type
    if not isinstance(type, IntType):
        return None
    if isinstance(expression, IntConstant):
        return constant(expression.value)
    if isinstance(expression, Cast):
        inner = evident_range(expression.operand)
        if inner is not None:
            return inner.wrap(type.min, type.max)
    elif isinstance(expression, Binary) and expression.operator in ("&", "%"):
        left, right = evident_range(expression.left), evident_range(expression.right)
        if left is not None and right is not None and right.lo > 0:
            if expression.operator == "&":
                return interval(0, right.hi)
            return interval(0 if left.lo >= 0 else 1 - right.hi, right.hi - 1)
    return interval(type.min, type.max)
