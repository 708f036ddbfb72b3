"""Value numbering: two expressions get one number only if, with no write between them, they have
one value."""

from typing import final

from analyzer.ir import expressions as ir
from analyzer.ir.types import FloatType, IntType, Type
from analyzer.ir.walk import operands
from analyzer.limits import MAX_NUMBERED_PARTS


@final
class ValueNumber:
    """Compared by identity."""


@final
class Numbering:
    """Gives None for what is volatile, or too large."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[object, ...], ValueNumber] = {}

    def of_place(self, place: ir.Place) -> ValueNumber | None:
        return self._place(place, MAX_NUMBERED_PARTS)

    def are_alike(self, a: ir.Expression, b: ir.Expression) -> bool:
        number = self._expression(a, MAX_NUMBERED_PARTS)
        return number is not None and number is self._expression(b, MAX_NUMBERED_PARTS)

    def _number(self, *parts: object) -> ValueNumber | None:
        if None in parts:
            return None
        number = self._numbers.get(parts)
        if number is None:
            number = self._numbers[parts] = ValueNumber()
        return number

    def _expression(self, e: ir.Expression, room: int) -> ValueNumber | None:
        if isinstance(e, ir.Load):
            return self._place(e.place, room - 1)
        if isinstance(e, ir.IntConstant):
            return self._number("integer", e.value)
        if isinstance(e, ir.FloatConstant):
            return self._number("float", repr(e.value), e.type.size) if e.exact else None
        if isinstance(e, ir.AddressOf):
            return self._number("address", self._place(e.place, room - 1))
        if isinstance(e, (ir.Binary, ir.Unary)):
            head: object = e.operator
        elif isinstance(e, ir.PointerAdd):
            head = e.scale
        elif isinstance(e, ir.Cast):
            head = "cast"
        else:
            return None
        parts = [self._expression(each, room // 2) if room > 0 else None for each in operands(e)]
        return self._number(head, _representation(e.type), *parts)

    def _place(self, place: ir.Place, room: int) -> ValueNumber | None:
        if place.volatile or room < 0:
            return None
        if isinstance(place, ir.Named):
            return self._number(place.variable)
        if isinstance(place, ir.Member):
            return self._number(self._place(place.record, room), place.field)
        type = _representation(place.type)
        if isinstance(place, ir.Element):
            index = self._expression(place.index, room // 2)
            return self._number("element", type, self._place(place.array, room), index)
        assert isinstance(place, ir.Deref)
        return self._number("target", type, self._expression(place.pointer, room - 1))


def _representation(type: Type) -> tuple[str, int]:
    if isinstance(type, IntType):
        return "signed" if type.signed else "unsigned", type.bits
    return "float" if isinstance(type, FloatType) else "other", type.size
