"""Expressions without side effects, and the places they read.

`&&`, `||` and `?:` are branches, not expressions. An operation that can fail is never folded
away unless it is known to succeed. Nodes that share one `Span` object are one check.
"""

from typing import final

from analyzer.ir.spans import Span
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import Field, Type


class Expression:
    def __init__(self, type: Type, span: Span) -> None:
        self.type = type
        self.span = span


class Place:
    """An lvalue. `volatile` is on the whole place, whichever part of its path brought it."""

    def __init__(self, type: Type, span: Span, volatile: bool) -> None:
        self.type = type
        self.span = span
        self.volatile = volatile
        self.atomic = False  # by its type, or as the operand of an atomic builtin
        self.followed = False  # though volatile, it is a cell, whose reads are dealt with apart

    def follow(self) -> None:
        self.followed = True


@final
class Named(Place):
    def __init__(self, variable: Variable, span: Span, volatile: bool) -> None:
        super().__init__(variable.type, span, volatile)
        self.variable = variable


@final
class Deref(Place):
    """`*pointer`, which must be aligned to `align`. `p[i]` is a `Deref` of a `PointerAdd`."""

    def __init__(
        self, pointer: Expression, align: int, type: Type, span: Span, volatile: bool
    ) -> None:
        super().__init__(type, span, volatile)
        self.pointer = pointer
        self.align = align
        self.in_program_memory = False  # an AVR's, which takes instructions of its own


@final
class Member(Place):
    def __init__(self, record: Place, field: Field, span: Span, volatile: bool) -> None:
        super().__init__(field.type, span, volatile)
        self.record = record
        self.field = field


@final
class Element(Place):
    """`array[index]` for a place of array type. The index has any integer type."""

    def __init__(
        self, array: Place, index: Expression, type: Type, span: Span, volatile: bool
    ) -> None:
        super().__init__(type, span, volatile)
        self.array = array
        self.index = index


@final
class IntConstant(Expression):
    def __init__(self, value: int, type: Type, span: Span) -> None:
        super().__init__(type, span)
        self.value = value


@final
class FloatConstant(Expression):
    """Rounded to its type. Where that is wider than a double and `value` only the nearest
    double, `exact` is False."""

    def __init__(self, value: float, type: Type, span: Span, exact: bool = True) -> None:
        super().__init__(type, span)
        self.value = value
        self.exact = exact


@final
class Choice(Expression):
    """Any number below `count`, anew each time. A `Switch` on it picks an order of evaluation."""

    def __init__(self, count: int, type: Type, span: Span, probes: bool = False) -> None:
        super().__init__(type, span)
        self.count = count
        self.probes = probes  # case 0 runs an operand early for its checks, and then halts


@final
class Load(Expression):
    """A struct, union or array is loaded only as a whole right side, argument or result."""

    def __init__(self, place: Place) -> None:
        super().__init__(place.type, place.span)
        self.place = place


@final
class AddressOf(Expression):
    """`&place`, and the decay of an array (whose `place` then has the array type)."""

    def __init__(self, place: Place, type: Type, span: Span) -> None:
        super().__init__(type, span)
        self.place = place


@final
class FunctionAddress(Expression):
    def __init__(self, function: Symbol, type: Type, span: Span) -> None:
        super().__init__(type, span)
        self.function = function


@final
class Unary(Expression):
    """`-` or `~` on a promoted operand. `!x` is `x == 0`."""

    def __init__(self, operator: str, operand: Expression, span: Span) -> None:
        super().__init__(operand.type, span)
        self.operator = operator
        self.operand = operand


@final
class Binary(Expression):
    """`+ - * / % & | ^` on numbers of one type, or `<< >>` with a count of any integer type."""

    def __init__(self, operator: str, left: Expression, right: Expression, span: Span) -> None:
        super().__init__(left.type, span)
        self.operator = operator
        self.left = left
        self.right = right


@final
class Compare(Expression):
    """`== != < <= > >=` on numbers of one type or on two pointers; gives the int 0 or 1."""

    def __init__(
        self, operator: str, left: Expression, right: Expression, type: Type, span: Span
    ) -> None:
        super().__init__(type, span)
        self.operator = operator
        self.left = left
        self.right = right


@final
class Cast(Expression):
    """A conversion between scalar types. Null is a cast of the integer 0. A conversion to
    `_Bool` is a cast of `x != 0`."""

    def __init__(self, operand: Expression, type: Type, span: Span, explicit: bool) -> None:
        super().__init__(type, span)
        self.operand = operand
        self.explicit = explicit


@final
class PointerAdd(Expression):
    """`pointer` moved by `index * scale` bytes, exactly. Subtraction has a negative scale."""

    def __init__(self, pointer: Expression, index: Expression, scale: int, span: Span) -> None:
        super().__init__(pointer.type, span)
        self.pointer = pointer
        self.index = index
        self.scale = scale


@final
class PointerDifference(Expression):
    """The distance in bytes, divided by `scale`."""

    def __init__(
        self, left: Expression, right: Expression, scale: int, type: Type, span: Span
    ) -> None:
        super().__init__(type, span)
        self.left = left
        self.right = right
        self.scale = scale
