"""Literals, and the expressions that have to be constant."""

from pycparser import c_ast

from analyzer.frontend.folding import literals
from analyzer.frontend.folding.floats import may_round_twice, round_double
from analyzer.frontend.linking.symbols import Data, Initial
from analyzer.frontend.lowering.context import ConstantRequired, Context, Node, Unevaluated
from analyzer.frontend.lowering.conversions import truth, value
from analyzer.frontend.lowering.operands import LValue, Value
from analyzer.frontend.syntax import StringLiteral
from analyzer.frontend.typesys.ctype import INTEGER, CType
from analyzer.ir.expressions import Cast, FloatConstant, IntConstant, Named
from analyzer.ir.program import InitialTable
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable
from analyzer.ir.types import FloatType, Type


def constant(cx: Context, node: c_ast.Constant) -> Value:
    span, types = cx.span(node), cx.types
    kind: str = node.type
    text: str = node.value
    try:
        if kind == "int":
            number, type = literals.integer(types, text)
            if type is not None:
                return cx.integer(number, type, span)
        elif kind == "float":
            digits, type = literals.float_type(types, text)
            if type is not None:
                return Value(_floating(cx, digits, type.ir, span), type)
        elif kind == "char":
            number, type = literals.character(types, text)
            return cx.integer(number, type, span)
        elif kind == "bool":
            return cx.integer(int(text == "true"), types.bool_, span)
        else:
            zero = IntConstant(0, types.int_.ir, span)
            return Value(Cast(zero, types.nullptr_t.ir, span, False), types.nullptr_t)
    except literals.LiteralError as error:
        raise cx.error(str(error), span) from None
    raise cx.unsupported(f"the type of the constant {text}", span)


def _floating(cx: Context, digits: str, type: Type, span: Span) -> FloatConstant:
    assert isinstance(type, FloatType)
    if type.bits in (32, 64) and digits[1:2] not in ("x", "X"):
        nearest = float(digits)
        if type.bits == 64 or not may_round_twice(nearest):
            return FloatConstant(round_double(nearest, type.bits), type, span)
    return cx.fold.number(literals.exact_float(digits), type, span)


def string_units(cx: Context, node: StringLiteral) -> tuple[list[int], CType]:
    try:
        return literals.string(cx.types, node.pieces)
    except literals.LiteralError as error:
        raise cx.error(str(error), cx.span(node)) from None


def read_only_data(
    cx: Context, name: str, type: Type, values: list[Initial], span: Span
) -> Variable:
    variable = Variable(name, type, span, True)
    variable.const = True
    if cx.frame is not None:
        variable.function = cx.frame.function.name
    cx.linker.data[variable] = Data(values)
    cx.constants[variable] = values
    return variable


def string_literal(cx: Context, node: StringLiteral) -> LValue:
    span = cx.span(node)
    units, element = string_units(cx, node)
    type = cx.types.array(element, len(units))
    text = node.plain_text()
    name = f'"{text}"' if len(text) <= 24 else f'"{text[:21]}..."'
    variable = read_only_data(cx, name, type.ir, [InitialTable(0, element.ir, units)], span)
    return LValue(Named(variable, span, False), type)


def try_integer(cx: Context, node: Node) -> Value | None:
    """If it is an integer constant, a value whose expression is an IntConstant."""
    required = ConstantRequired(cx)
    with required:
        result = value(cx, node)
    is_constant = isinstance(result.expression, IntConstant) and not required.code
    return result if is_constant and result.type.kind == INTEGER else None


def number_of(result: Value) -> int:
    assert isinstance(result.expression, IntConstant)
    return result.expression.value


def integer_constant(cx: Context, node: Node, what: str) -> int:
    result = try_integer(cx, node)
    if result is None:
        raise cx.error(f"{what} is not an integer constant", cx.span(node))
    return number_of(result)


def static_assertion(cx: Context, node: c_ast.StaticAssert) -> None:
    with Unevaluated(cx), ConstantRequired(cx):
        holds = truth(cx, value(cx, node.cond))
    if not isinstance(holds, IntConstant):
        raise cx.error("the condition of a static assertion is not a constant", cx.span(node.cond))
    if not holds.value:
        message = node.message
        detail = f": {message.plain_text()}" if isinstance(message, StringLiteral) else ""
        raise cx.error(f"static assertion failed{detail}", cx.span(node))
