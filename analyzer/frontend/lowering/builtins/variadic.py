"""`stdarg.h`: a `va_list` is a pointer into the area that a call fills with its extra arguments."""

from analyzer.frontend.lowering import arithmetic
from analyzer.frontend.lowering.assignments import store
from analyzer.frontend.lowering.context import Context, Node
from analyzer.frontend.lowering.conversions import convert, pin, rvalue, stash
from analyzer.frontend.lowering.declarators import type_name
from analyzer.frontend.lowering.groups import BLOCK
from analyzer.frontend.lowering.operands import LValue, Value
from analyzer.frontend.lowering.places import dereference
from analyzer.frontend.lowering.sequencing import indivisible
from analyzer.frontend.lowering.trees import BuiltinCall
from analyzer.frontend.syntax import VaArg
from analyzer.frontend.typesys.ctype import POINTER
from analyzer.frontend.typesys.layout import round_up
from analyzer.ir.expressions import AddressOf, Deref, Member, Named
from analyzer.ir.program import VARIADIC_SLOT


def _cursor(cx: Context, node: Node) -> LValue:
    """The pointer inside a `va_list`."""
    types, span = cx.types, cx.span(node)
    operand = cx.operand(node)
    holder = types.va_list
    if types.target.va_list_is_array:
        operand, holder = dereference(cx, operand, span), holder.target
    if not isinstance(operand, LValue) or operand.type.plain is not holder:
        raise cx.error("this is not a va_list", span)
    place = pin(cx, operand.place)
    if holder.kind != POINTER:
        place = Member(place, holder.members[0].field, span, place.volatile)
    return LValue(place, types.void_pointer)


def start(call: BuiltinCall) -> None:
    cx, span = call.cx, call.span
    area = cx.function_frame("va_start", span).function.variadic_area
    if area is None:
        raise cx.error("va_start is used in a function without `...`", span)
    pointer = cx.types.pointer(cx.types.named["unsigned char"])
    first = Value(AddressOf(Named(area, span, False), pointer.ir, span), pointer)
    store(cx, _cursor(cx, call.arguments(1, 2)[0]), first, span)


def copy(call: BuiltinCall) -> None:
    cx = call.cx
    target, source = call.arguments(2)
    store(cx, _cursor(cx, target), rvalue(cx, _cursor(cx, source)), call.span)


def end(call: BuiltinCall) -> None:
    _cursor(call.cx, call.arguments(1)[0])


def next_argument(cx: Context, node: VaArg) -> Value:
    span, types = cx.span(node), cx.types
    type = type_name(cx, node.type).plain
    if type.size < 0:
        raise cx.error(f"an argument cannot have the type `{type.name}`", span)
    cursor = _cursor(cx, node.expr)
    step = cx.integer(round_up(type.size, VARIADIC_SLOT), types.size_t, span)
    with indivisible(cx, BLOCK, []):
        here = stash(cx, rvalue(cx, cursor))
        store(cx, cursor, arithmetic.moved(cx, here, step, 1, span), span)
    pointer = convert(cx, here, types.pointer(type), span)
    return rvalue(cx, LValue(Deref(pointer.expression, 1, type.ir, span, False), type))
