"""The results of lowering an expression."""

from typing import final

from analyzer.frontend.syntax import Coord
from analyzer.frontend.typesys.ctype import ATOMIC, CType
from analyzer.ir.expressions import Expression, Place
from analyzer.ir.instructions import Instruction


class Operand:
    def __init__(self, type: CType) -> None:
        self.type = type


@final
class Value(Operand):
    """`expression` is computed where it is used, after the instructions emitted so far.

    For a function it is the address, and for void a dummy.
    """

    def __init__(self, expression: Expression, type: CType) -> None:
        super().__init__(type)
        self.expression = expression
        # For a temporary that has only just been set: the instructions that do so. They can be
        # made to write to the value's destination instead.
        self.writers: list[Instruction] | None = None


@final
class LValue(Operand):
    def __init__(self, place: Place, type: CType) -> None:
        super().__init__(type)
        self.place = place
        place.atomic = place.atomic or bool(type.qualifiers & ATOMIC)
        self.align = 0  # as declared for the variable or member; 0 for that of the type


@final
class Lowered:
    """An operand as a leaf of a syntax tree, for builtins that are defined by a C expression."""

    def __init__(self, operand: Operand, coord: Coord) -> None:
        self.operand = operand
        self.coord = coord
