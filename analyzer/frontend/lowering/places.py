"""The expressions that designate an object or a function: names, `*`, `[]`, `.`, `->` and `&`."""

from typing import Final

from pycparser import c_ast

from analyzer.frontend.linking.symbols import Initial
from analyzer.frontend.lowering import arithmetic
from analyzer.frontend.lowering.constants import read_only_data
from analyzer.frontend.lowering.context import Context
from analyzer.frontend.lowering.conversions import address, rvalue, stash, value
from analyzer.frontend.lowering.operands import LValue, Operand, Value
from analyzer.frontend.lowering.scopes import Enumerator, Linked, Local, Refused
from analyzer.frontend.lowering.sequencing import Unsequenced
from analyzer.frontend.typesys.compatibility import same_representation
from analyzer.frontend.typesys.ctype import (
    ARRAY,
    CONST,
    FUNCTION,
    INTEGER,
    OPAQUE,
    POINTER,
    RECORD,
    VOLATILE,
    CMember,
    CType,
)
from analyzer.ir.expressions import (
    AddressOf,
    Cast,
    Deref,
    Element,
    FunctionAddress,
    Load,
    Member,
    Named,
    Place,
)
from analyzer.ir.instructions import Require
from analyzer.ir.program import InitialTable
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable

_FUNCTION_NAMES: Final = ("__func__", "__FUNCTION__", "__PRETTY_FUNCTION__")


def identifier(cx: Context, name: str, span: Span) -> Operand:
    binding = cx.lookup(name)
    if isinstance(binding, Local):
        type = binding.type
        if type.has_variable_size:
            pointer = Load(Named(binding.variable, span, False))
            return LValue(Deref(pointer, 1, type.ir, span, is_volatile(type)), type)
        return variable_place(binding.variable, type, span)
    if isinstance(binding, Linked):
        return linked(cx, binding, span)
    if isinstance(binding, Enumerator):
        return cx.integer(binding.value, binding.type, span)
    if isinstance(binding, Refused):
        raise cx.unsupported(binding.reason, span)
    if name in _FUNCTION_NAMES:
        return _function_name(cx, span)
    raise cx.error(f"`{name}` is not declared" if binding is None else f"`{name}` is a type", span)


def is_volatile(type: CType) -> bool:
    return bool(type.qualifiers & VOLATILE)


def variable_place(variable: Variable, type: CType, span: Span) -> LValue:
    result = LValue(Named(variable, span, is_volatile(type)), type)
    result.align = variable.align
    return result


def linked(cx: Context, binding: Linked, span: Span) -> Operand:
    entity, type = binding.entity, binding.type
    entity.used = entity.used or not cx.unevaluated
    symbol = entity.symbol
    if not isinstance(symbol, Variable):
        return Value(FunctionAddress(symbol, cx.types.pointer(type).ir, span), type)
    result = variable_place(symbol, type, span)
    result.align = entity.align
    if not binding.matches_definition and cx.frame is not None:
        definition = cx.linker.chosen[symbol].type
        if not same_representation(type.ir, definition.ir, True):
            whole = AddressOf(result.place, cx.types.pointer(definition).ir, span)
            pointer = Cast(whole, cx.types.pointer(type).ir, span, True)
            return LValue(Deref(pointer, 1, type.ir, span, is_volatile(type)), type)
        binding.matches_definition = True
    result.place.type = type.ir
    return result


def _function_name(cx: Context, span: Span) -> LValue:
    frame = cx.function_frame("`__func__`", span)
    char = cx.types.char
    spelling = frame.function.name.encode("utf-8", "surrogateescape")
    units = [unit - 256 if unit > char.integer.max else unit for unit in spelling] + [0]
    type = cx.types.array(cx.types.qualified(char, CONST), len(units))
    if frame.name is None:
        table: list[Initial] = [InitialTable(0, char.ir, units)]
        frame.name = read_only_data(cx, "__func__", type.ir, table, span)
    return variable_place(frame.name, type, span)


def dereference(cx: Context, operand: Operand, span: Span) -> Operand:
    if isinstance(operand, LValue) and _is_fixed_array(operand.type):
        return _element(operand, cx.integer(0, cx.types.int_, span), span)
    pointer = rvalue(cx, operand)
    if pointer.type.kind != POINTER:
        raise cx.error(f"`{pointer.type.name}` is not a pointer", span)
    type, expression = pointer.type.target, pointer.expression
    if type.kind == FUNCTION:
        return Value(expression, type)
    place = expression.place if isinstance(expression, AddressOf) else None
    if isinstance(place, Named) and place.type is type.ir and place.volatile == is_volatile(type):
        return LValue(place, type)
    return LValue(Deref(expression, type.align, type.ir, span, is_volatile(type)), type)


def _is_fixed_array(type: CType) -> bool:
    return type.kind == ARRAY and not type.has_variable_size


def _element(array: LValue, index: Value, span: Span) -> LValue:
    type = array.type.target
    volatile = array.place.volatile or is_volatile(type)
    return LValue(Element(array.place, index.expression, type.ir, span, volatile), type)


def subscript(cx: Context, node: c_ast.ArrayRef, address_only: bool = False) -> Operand:
    span = cx.span(node)
    operands = Unsequenced(cx)
    base = _array_or_value(cx, operands, node.name)
    reads = cx.volatile_reads
    other = _array_or_value(cx, operands, node.subscript)
    if base.type.kind == INTEGER:
        base, other = other, base
    index = rvalue(cx, other)
    if base.type.kind == OPAQUE:
        raise cx.unsupported(f"the type `{base.type.name}`", span)
    if index.type.kind != INTEGER or base.type.kind not in (ARRAY, POINTER):
        raise cx.error(f"`{base.type.name}` cannot be indexed by `{index.type.name}`", span)
    if isinstance(base, LValue) and _is_fixed_array(base.type):
        return _element(base, index, span)
    if base.type.has_variable_size and not isinstance(node.name, c_ast.ID):
        # The index must stay in its row, and not only in the object.
        index = index if reads == cx.volatile_reads else stash(cx, index)
        _require_index(cx, index, base.type, address_only, span)
    return dereference(cx, arithmetic.moved(cx, rvalue(cx, base), index, 1, span), span)


def _array_or_value(cx: Context, operands: Unsequenced, node: c_ast.Node) -> Operand:
    operands.begin()
    operand = cx.operand(node)
    if operand.type.kind not in (ARRAY, OPAQUE):
        operand = rvalue(cx, operand)
    operands.end(operand)
    return operand


def _require_index(cx: Context, index: Value, row: CType, may_be_end: bool, span: Span) -> None:
    lower = arithmetic.binary(cx, ">=", index, cx.integer(0, cx.types.int_, span), span)
    length = arithmetic.array_length(cx, row, span)
    upper = arithmetic.binary(cx, "<=" if may_be_end else "<", index, length, span)
    for bound in (lower, upper):
        cx.emit(Require(bound.expression, "out-of-bounds", "the index is outside its row", span))


def member_path(cx: Context, record: CType, name: str, span: Span) -> list[CMember]:
    if record.kind != RECORD:
        raise cx.error(f"`{record.name}` is not a struct or union", span)
    path = record.plain.paths.get(name)
    if record.plain.unsupported:
        raise cx.unsupported(record.plain.unsupported, span)
    if path is None:
        problem = f"has no member `{name}`" if record.is_complete else "is incomplete here"
        raise cx.error(f"`{record.name}` {problem}", span)
    return path


def member(cx: Context, node: c_ast.StructRef) -> LValue:
    span = cx.span(node)
    record = cx.operand(node.name)
    if node.type == "->":
        record = dereference(cx, record, span)
    type = record.type
    path = member_path(cx, type, node.field.name, span)
    place = _place_of(record)
    for step in path:
        type = cx.types.qualified(step.type, type.qualifiers & (CONST | VOLATILE))
        place = Member(place, step.field, span, place.volatile or is_volatile(type))
    result = LValue(place, type)
    result.align = path[-1].align
    return result


def _place_of(record: Operand) -> Place:
    if isinstance(record, LValue):
        return record.place
    assert isinstance(record, Value) and isinstance(record.expression, Load)
    return record.expression.place


def address_of(cx: Context, node: c_ast.UnaryOp) -> Value:
    span, inner = cx.span(node), node.expr
    if isinstance(inner, c_ast.ArrayRef):
        operand = subscript(cx, inner, address_only=True)
    else:
        operand = cx.operand(inner)
    if operand.type.kind == FUNCTION:
        return rvalue(cx, operand)
    if not isinstance(operand, LValue) or operand.type.plain.is_bit_field:
        raise cx.error("this has no address", span)
    return address(cx, operand.place, cx.types.pointer(operand.type), span)


def pointee(cx: Context, node: c_ast.Node) -> LValue:
    """`*node`, for the builtins that take an object by its address."""
    span = cx.span(node)
    if isinstance(node, c_ast.UnaryOp) and node.op == "&":
        target = cx.operand(node.expr)
    else:
        target = dereference(cx, value(cx, node), span)
    if not isinstance(target, LValue):
        raise cx.error("this is not a pointer to an object", span)
    return target
