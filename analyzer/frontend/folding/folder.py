"""Builds operations, and computes those whose operands are constants.

In a body, an operation that may be undefined is left for the engine to check. Where C requires a
constant, it gives what compilers give: integers wrap, and floats become infinite. An operation
that C defines to wrap is left too, if its kind of alarm is enabled.
"""

import math
import operator as python
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Final, final

from analyzer.frontend.folding.addresses import Address, pointer_address
from analyzer.frontend.folding.floats import nearest_finite_double, round_double, round_exact
from analyzer.frontend.folding.wrapping import NARROWING, UNSIGNED_OVERFLOW, WrapChecks
from analyzer.ir.expressions import (
    Binary,
    Cast,
    Compare,
    Expression,
    FloatConstant,
    IntConstant,
    PointerDifference,
    Unary,
)
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable
from analyzer.ir.types import FloatType, IntType, PointerType, Type

_OPERATIONS: Final[dict[str, Callable[[Any, Any], Any]]] = {
    "+": python.add,
    "-": python.sub,
    "*": python.mul,
    "/": python.truediv,
    "&": python.and_,
    "|": python.or_,
    "^": python.xor,
    "==": python.eq,
    "!=": python.ne,
    "<": python.lt,
    "<=": python.le,
    ">": python.gt,
    ">=": python.ge,
}


def wrap(value: int, type: IntType) -> int:
    if type.min <= value <= type.max:
        return value
    return (value - type.min) % (1 << type.bits) + type.min


@final
class Folder:
    def __init__(self, checks: WrapChecks) -> None:
        self.checks = checks
        self.unevaluated = False  # only the type and the value matter, and no check
        self.required = False  # the expression has to be a constant
        self._precise: dict[FloatConstant, Fraction] = {}  # those that no double holds

    def number(self, exact: Fraction, type: FloatType, span: Span) -> FloatConstant:
        rounded = round_exact(exact, type.bits)
        if rounded is None:
            return FloatConstant(math.inf if exact > 0 else -math.inf, type, span)
        nearest = nearest_finite_double(rounded) if rounded or exact >= 0 else -0.0
        constant = FloatConstant(nearest, type, span, Fraction(nearest) == rounded)
        if not constant.exact:
            self._precise[constant] = rounded
        return constant

    def _exact(self, constant: FloatConstant) -> Fraction:
        return Fraction(constant.value) if constant.exact else self._precise[constant]

    def _comparable(self, constant: FloatConstant) -> object:
        return constant.value if constant.exact else self._precise[constant]

    def _allows(self, result: FloatConstant) -> bool:
        return self.required or math.isfinite(result.value)

    def _keeps(self, kind: str, operation: Expression) -> bool:
        """Whether an operation on constants that wraps stays in the code, for its check."""
        if kind not in self.checks.enabled or self.unevaluated:
            return False
        if self.required:
            self.checks.folded.append(operation)
        return not self.required

    def refolded(self, value: Expression) -> Expression:
        """The constant that it would be, had no operation been kept for a check that wraps."""
        if not self.checks.enabled:
            return value
        outer, self.unevaluated = self.unevaluated, True
        if isinstance(value, Cast):
            value = self.cast(self.refolded(value.operand), value.type, value.span, value.explicit)
        elif isinstance(value, Unary):
            value = self.unary(value.operator, self.refolded(value.operand), value.span)
        elif isinstance(value, Binary):
            left, right = self.refolded(value.left), self.refolded(value.right)
            value = self.binary(value.operator, left, right, value.span)
        self.unevaluated = outer
        return value

    def cast(self, operand: Expression, type: Type, span: Span, explicit: bool) -> Expression:
        if operand.type is type:
            return operand
        if isinstance(operand, IntConstant):
            if isinstance(type, IntType):
                value = wrap(operand.value, type)
                if value != operand.value and not explicit:
                    operation = Cast(operand, type, span, explicit)
                    if self._keeps(NARROWING, operation):
                        return operation
                return IntConstant(value, type, span)
            if isinstance(type, FloatType):
                if abs(operand.value) <= 2048:
                    return FloatConstant(float(operand.value), type, span)
                result = self.number(Fraction(operand.value), type, span)
                if self._allows(result):
                    return result
        elif isinstance(operand, FloatConstant):
            folded = self._cast_float(operand, type, span)
            if folded is not None:
                return folded
        elif isinstance(operand.type, PointerType):
            if isinstance(type, IntType):
                address = pointer_address(operand)
                if address is not None and address[0] is None:
                    return IntConstant(wrap(_extended(address[1], operand.type), type), type, span)
            elif isinstance(operand, Cast) and isinstance(operand.operand, IntConstant):
                return Cast(operand.operand, type, span, explicit)
        return Cast(operand, type, span, explicit)

    def _cast_float(self, operand: FloatConstant, type: Type, span: Span) -> Expression | None:
        finite = math.isfinite(operand.value)
        if isinstance(type, FloatType):
            if operand.exact:
                result = FloatConstant(round_double(operand.value, type.bits), type, span)
            else:
                result = self.number(self._exact(operand), type, span)
            return result if not finite or self._allows(result) else None
        if not isinstance(type, IntType) or not finite:
            return None
        whole = math.trunc(self._exact(operand))
        if type.min <= whole <= type.max or self.required:
            return IntConstant(max(type.min, min(whole, type.max)), type, span)
        return None

    def unary(self, operator: str, operand: Expression, span: Span) -> Expression:
        type = operand.type
        if isinstance(operand, FloatConstant):
            negated = FloatConstant(-operand.value, type, span, operand.exact)
            if not operand.exact:
                self._precise[negated] = -self._exact(operand)
            return negated
        if isinstance(operand, IntConstant) and isinstance(type, IntType):
            value = -operand.value if operator == "-" else ~operand.value
            if operator == "-" and value and not type.signed:
                operation = Unary(operator, operand, span)
                if self._keeps(UNSIGNED_OVERFLOW, operation):
                    return operation
            if value <= type.max or self.required:
                return IntConstant(wrap(value, type), type, span)
        return Unary(operator, operand, span)

    def binary(self, operator: str, left: Expression, right: Expression, span: Span) -> Expression:
        type = left.type
        if isinstance(left, IntConstant) and isinstance(right, IntConstant):
            assert isinstance(type, IntType)
            value = self._integer_result(operator, left.value, right.value, type)
            if value is not None and not type.signed and value != wrap(value, type):
                operation = Binary(operator, left, right, span)
                if self._keeps(UNSIGNED_OVERFLOW, operation):
                    return operation
            if value is not None:
                return IntConstant(wrap(value, type), type, span)
        elif isinstance(left, FloatConstant) and isinstance(right, FloatConstant):
            assert isinstance(type, FloatType)
            result = self._float_result(operator, left, right, type, span)
            finite = math.isfinite(left.value) and math.isfinite(right.value)
            if self.required or (finite and math.isfinite(result.value)):
                return result
        return Binary(operator, left, right, span)

    def _integer_result(self, operator: str, left: int, right: int, type: IntType) -> int | None:
        if operator in ("/", "%"):
            if right == 0:
                return None
            quotient = abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)
            if quotient > type.max and not self.required:
                return None
            return quotient if operator == "/" else left - quotient * right
        if operator in ("<<", ">>"):
            undefined = right >= type.bits or (operator == "<<" and left < 0)
            if right < 0 or (undefined and not self.required):
                return None
            count = min(right, type.bits)
            value = left << count if operator == "<<" else left >> count
        else:
            value = _OPERATIONS[operator](left, right)
        defined = not type.signed or type.min <= value <= type.max
        return value if defined or self.required else None

    def _float_result(
        self, operator: str, left: FloatConstant, right: FloatConstant, type: FloatType, span: Span
    ) -> FloatConstant:
        a, b = left.value, right.value
        if operator == "/" and b == 0 and right.exact:
            return FloatConstant(a * math.copysign(math.inf, b), type, span)
        if type.bits > 64 and math.isfinite(a) and math.isfinite(b):
            exact = _OPERATIONS[operator](self._exact(left), self._exact(right))
            if exact or not right.exact:  # doubles give a zero its sign
                return self.number(exact, type, span)
        # Rounding twice is harmless here: a double has over twice the bits of a narrower format.
        return FloatConstant(round_double(_OPERATIONS[operator](a, b), type.bits), type, span)

    def compare(
        self, operator: str, left: Expression, right: Expression, type: Type, span: Span
    ) -> Expression:
        if isinstance(left, IntConstant) and isinstance(right, IntConstant):
            return IntConstant(int(_OPERATIONS[operator](left.value, right.value)), type, span)
        if isinstance(left, FloatConstant) and isinstance(right, FloatConstant):
            holds = _OPERATIONS[operator](self._comparable(left), self._comparable(right))
            return IntConstant(int(holds), type, span)
        if isinstance(left.type, PointerType):
            distance = self._distance(left, right)
            if distance is not None:
                return IntConstant(int(_OPERATIONS[operator](distance, 0)), type, span)
            if self.required and operator in ("==", "!="):
                ours, theirs = pointer_address(left), pointer_address(right)
                if _is_certain(ours) and _is_certain(theirs):
                    return IntConstant(int(operator == "!="), type, span)
        return Compare(operator, left, right, type, span)

    def difference(
        self, left: Expression, right: Expression, scale: int, type: IntType, span: Span
    ) -> Expression:
        distance = self._distance(left, right)
        if distance is not None and distance % scale == 0:
            return IntConstant(wrap(distance, type) // scale, type, span)
        return PointerDifference(left, right, scale, type, span)

    def _distance(self, left: Expression, right: Expression) -> int | None:
        ours = pointer_address(left)
        if ours is None or not (ours[0] is None or self.required):
            return None
        theirs = pointer_address(right)
        return ours[1] - theirs[1] if theirs is not None and ours[0] is theirs[0] else None


def _is_certain(address: Address | None) -> bool:
    """That of a weak symbol may be null."""
    symbol = None if address is None else address[0]
    may_be_null = isinstance(symbol, (Function, Variable)) and symbol.weak and not symbol.defined
    return address is not None and not may_be_null


def _extended(address: int, pointer: Type) -> int:
    """GCC extends the sign of a pointer that is cast to a wider integer."""
    half = 1 << (8 * pointer.size - 1)
    return (address + half) % (2 * half) - half
