"""Calls to functions."""

from typing import Final

from pycparser import c_ast

from analyzer.frontend.linking.symbols import Entity
from analyzer.frontend.lowering.context import Context, Node
from analyzer.frontend.lowering.conversions import convert, value
from analyzer.frontend.lowering.operands import Value
from analyzer.frontend.lowering.places import linked
from analyzer.frontend.lowering.scopes import Linked
from analyzer.frontend.lowering.sequencing import Unsequenced
from analyzer.frontend.lowering.signatures import LIBRARY_NORETURN, library_signature
from analyzer.frontend.typesys.compatibility import compatible
from analyzer.frontend.typesys.ctype import FUNCTION, OPAQUE, POINTER, VOID, CType
from analyzer.ir.expressions import Expression, FunctionAddress, Load, Member, Named
from analyzer.ir.instructions import Assign, Call, Halt
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Symbol
from analyzer.ir.types import VoidType

_RETURNS_TWICE: Final = frozenset(("setjmp", "sigsetjmp", "vfork", "getcontext", "savectx"))


def arguments_of(node: c_ast.FuncCall) -> list[Node]:
    arguments: list[Node] = [] if node.args is None else node.args.exprs
    return arguments


def callee_of(cx: Context, node: c_ast.FuncCall) -> Value:
    name = node.name
    if isinstance(name, c_ast.ID) and cx.lookup(name.name) is None:
        return _implicitly_declared(cx, name.name, cx.span(name))
    return value(cx, name)


def _implicitly_declared(cx: Context, name: str, span: Span) -> Value:
    """As in GCC, it returns int, unless it is a function of the C library."""
    types = cx.types
    type = library_signature(types, name) or types.function(types.int_, None, False)
    entity = cx.entities.get(name)
    if entity is None:
        entity = Entity(cx.linker.symbol(name, type, span, True), type, span, True)
        entity.implicit = True
        cx.entities[name] = entity
        cx.linker.add(entity)
    function = entity.symbol
    if not isinstance(function, Function):
        raise cx.error(f"`{name}` is not declared", span)
    if not entity.implicit:
        type = entity.type
    elif type.parameters is None and isinstance(function.signature.result, VoidType):
        type = types.function(types.void, None, False)
    result = linked(cx, Linked(type, entity), span)
    assert isinstance(result, Value)
    return Value(result.expression, types.pointer(type))


def written_call(cx: Context, node: c_ast.FuncCall, wanted: bool) -> Value:
    operands = Unsequenced(cx)
    operands.begin()
    callee = callee_of(cx, node)
    operands.end(callee)
    return call(cx, callee, arguments_of(node), cx.span(node), wanted, operands)


def call(
    cx: Context,
    callee: Value,
    nodes: list[Node],
    span: Span,
    wanted: bool,
    operands: Unsequenced | None = None,
) -> Value:
    """`operands` has the callee, if that is an expression."""
    type = callee.type.target
    if callee.type.kind != POINTER or type.kind != FUNCTION:
        raise cx.error(f"`{callee.type.name}` cannot be called", span)
    parameters = type.parameters or []
    too_many = len(nodes) > len(parameters) and not type.variadic and type.parameters is not None
    if too_many or len(nodes) < len(parameters):
        message = f"this call has {len(nodes)} arguments, but the function has {len(parameters)}"
        raise cx.error(message + " parameters", span)
    mark = len(cx.reloads)
    operands = operands or Unsequenced(cx)
    arguments: list[Expression] = []
    for index, node in enumerate(nodes):
        strand = operands.begin()
        parameter = parameters[index] if index < len(parameters) else None
        arguments.append(_argument(cx, value(cx, node), parameter))
        operands.end(None)
        strand.values = arguments[-1:]
    del cx.reloads[mark:]
    return emit_call(cx, callee.expression, type, arguments, span, wanted)


def _argument(cx: Context, given: Value, parameter: CType | None) -> Expression:
    span = given.expression.span
    if parameter is None:
        if given.type.kind == VOID:
            raise cx.error("this expression has no value", span)
        parameter = cx.types.promoted_argument(given.type)
        parameter = parameter.underlying if parameter.is_bit_field else parameter
    elif parameter.transparent and given.type is not parameter:
        return as_union(cx, given, parameter, span).expression
    return convert(cx, given, parameter).expression


def as_union(cx: Context, given: Value, union: CType, span: Span) -> Value:
    """A cast to a union, or an argument for a transparent one."""
    members = [each for each in union.members if compatible(cx.types, each.type.plain, given.type)]
    if not members and not (union.transparent and union.members):
        raise cx.error(f"cannot convert `{given.type.name}` to `{union.name}`", span)
    member = (members or union.members)[0]
    whole = Named(cx.temporary(union.ir, span), span, False)
    part = Member(whole, member.field, span, False)
    cx.emit(Assign(part, convert(cx, given, member.type).expression, span))
    return Value(Load(whole), union)


def emit_call(
    cx: Context,
    callee: Expression,
    type: CType,
    arguments: list[Expression],
    span: Span,
    wanted: bool,
) -> Value:
    result_type = type.target
    if result_type.kind == OPAQUE and not cx.unevaluated:
        raise cx.unsupported(f"the type `{result_type.name}`", span)
    if result_type.kind != VOID and not result_type.is_complete:
        raise cx.error(f"the type `{result_type.name}` is incomplete here", span)
    function = callee.function if isinstance(callee, FunctionAddress) else None
    if function is not None and _returns_twice(cx, function):
        raise cx.unsupported(f"`{function.name.strip('_')}`, which returns twice,", span)
    cx.freeze_reloads()
    instruction = Call(None, callee, type.signature, arguments, span)
    cx.emit(instruction)
    if isinstance(function, Function) and _never_returns(function):
        cx.emit(Halt(span))
    if not wanted or result_type.kind == VOID:
        return cx.nothing(span)
    instruction.result = cx.temporary(result_type.ir, span)
    result = Value(Load(Named(instruction.result, span, False)), result_type)
    result.writers = [instruction]
    return result


def _returns_twice(cx: Context, function: Symbol) -> bool:
    entity = cx.entities.get(function.name)
    if entity is not None and "returns_twice" in entity.attributes:
        return True
    return not function.defined and function.name.strip("_") in _RETURNS_TWICE


def _never_returns(function: Function) -> bool:
    return function.noreturn or (function.name in LIBRARY_NORETURN and not function.defined)
