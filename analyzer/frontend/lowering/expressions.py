"""Lowers any expression: the instructions for its effects are emitted, and the rest is returned.

Effects happen from left to right, and reads that nothing orders before them come last. Where
another order would differ, `ordering` adds it.
"""

from typing import Final

from pycparser import c_ast

from analyzer.frontend import syntax
from analyzer.frontend.lowering import arithmetic, assignments, conditions, places, type_queries
from analyzer.frontend.lowering.assertions import lower_if_assertion
from analyzer.frontend.lowering.builtins.dispatch import lower_call
from analyzer.frontend.lowering.builtins.variadic import next_argument
from analyzer.frontend.lowering.calls import as_union
from analyzer.frontend.lowering.constants import constant, string_literal
from analyzer.frontend.lowering.context import Context, Node
from analyzer.frontend.lowering.conversions import convert, drop, stash, value
from analyzer.frontend.lowering.declarators import type_name
from analyzer.frontend.lowering.initialization import compound_literal
from analyzer.frontend.lowering.operands import Lowered, Operand, Value
from analyzer.frontend.lowering.sequencing import Unsequenced
from analyzer.frontend.typesys.ctype import VOID
from analyzer.ir.types import RecordType
from analyzer.limits import MAX_OPERATOR_CHAIN

_INCREMENTS: Final = ("++", "--", "p++", "p--")


def operand(cx: Context, node: Node) -> Operand:
    if isinstance(node, c_ast.ID):
        return places.identifier(cx, node.name, cx.span(node))
    if isinstance(node, c_ast.Constant):
        return constant(cx, node)
    if isinstance(node, c_ast.BinaryOp):
        return _binary(cx, node)
    if isinstance(node, c_ast.StructRef):
        return places.member(cx, node)
    if isinstance(node, c_ast.ArrayRef):
        return places.subscript(cx, node)
    if isinstance(node, c_ast.UnaryOp):
        return _unary(cx, node)
    if isinstance(node, c_ast.Cast):
        return _cast(cx, node)
    if isinstance(node, c_ast.FuncCall):
        return lower_call(cx, node, True)
    if isinstance(node, c_ast.Assignment):
        return assignments.assignment(cx, node, True)
    if isinstance(node, c_ast.TernaryOp):
        if lower_if_assertion(cx, node, node.cond, node.iftrue, node.iffalse):
            return cx.nothing(cx.span(node))
        return conditions.conditional(cx, node)
    return _rare(cx, node)


def _rare(cx: Context, node: Node) -> Operand:
    if isinstance(node, syntax.StringLiteral):
        return string_literal(cx, node)
    if isinstance(node, c_ast.ExprList):
        for effect in node.exprs[:-1]:
            cx.discard(effect)
        return value(cx, node.exprs[-1])
    if isinstance(node, Lowered):
        return node.operand
    if isinstance(node, c_ast.CompoundLiteral):
        return compound_literal(cx, node)
    if isinstance(node, c_ast.Compound):
        return cx.statement_value(node, True)
    if isinstance(node, c_ast.GenericSelection):
        return cx.operand(type_queries.selected(cx, node))
    if isinstance(node, syntax.VaArg):
        return next_argument(cx, node)
    if isinstance(node, syntax.OffsetOf):
        return type_queries.offset_of(cx, node)
    if isinstance(node, syntax.TypesCompatible):
        return type_queries.types_compatible(cx, node)
    span = cx.span(node)
    if isinstance(node, syntax.LabelAddress):
        frame = cx.function_frame("the address of a label", span)
        frame.label(node.name, span)
        if node.name not in frame.addressed:
            frame.addressed.append(node.name)
        number = cx.integer(frame.addressed.index(node.name) + 1, cx.types.uintptr_t, span)
        return convert(cx, number, cx.types.void_pointer, span)
    raise cx.error("an expression is expected here", span)


def _binary(cx: Context, node: c_ast.BinaryOp) -> Value:
    chain: list[c_ast.BinaryOp] = []
    first: Node = node
    while isinstance(first, c_ast.BinaryOp) and first.op != "&&" and first.op != "||":
        chain.append(first)
        first = first.left
    if not chain:
        return conditions.logical(cx, node)
    groups = []
    for _ in chain:
        groups.append(Unsequenced(cx))
        groups[-1].begin()
    result = value(cx, first)
    for count, link in enumerate(chain[::-1], 1):
        if count % MAX_OPERATOR_CHAIN == 0:
            result = stash(cx, result)
        operands = groups.pop()
        operands.end(result)
        result = arithmetic.binary(cx, link.op, result, operands.value(link.right), cx.span(link))
    return result


def _unary(cx: Context, node: c_ast.UnaryOp) -> Operand:
    operator: str = node.op
    if operator == "*":
        return places.dereference(cx, cx.operand(node.expr), cx.span(node))
    if operator == "&":
        return places.address_of(cx, node)
    if operator == "!":
        return conditions.logical_not(cx, node)
    if operator in ("-", "+", "~"):
        return arithmetic.unary(cx, operator, value(cx, node.expr), cx.span(node))
    if operator in _INCREMENTS:
        return assignments.increment(cx, node, True)
    if operator == "sizeof":
        return type_queries.size_of(cx, node)
    if operator in ("_Alignof", "__alignof__"):
        return type_queries.align_of(cx, node)
    raise cx.unsupported(f"`{operator}`", cx.span(node))


def _cast(cx: Context, node: c_ast.Cast) -> Value:
    span = cx.span(node)
    type = type_name(cx, node.to_type).plain
    if type.kind == VOID:
        cx.discard(node.expr)
        return cx.nothing(span)
    source = value(cx, node.expr)
    if isinstance(type.ir, RecordType) and type.ir.is_union and source.type is not type:
        return as_union(cx, source, type, span)
    return convert(cx, source, type, span)


def discard(cx: Context, node: Node) -> None:
    mark = len(cx.reloads)
    if isinstance(node, c_ast.Assignment):
        assignments.assignment(cx, node, False)
    elif isinstance(node, c_ast.FuncCall):
        drop(cx, lower_call(cx, node, False))
    elif isinstance(node, c_ast.UnaryOp) and node.op in _INCREMENTS:
        assignments.increment(cx, node, False)
    elif isinstance(node, c_ast.ExprList):
        for effect in node.exprs:
            cx.discard(effect)
    elif isinstance(node, c_ast.Compound):
        cx.statement_value(node, False)
    elif isinstance(node, c_ast.TernaryOp):
        _choose(cx, node, node.cond, node.iftrue, node.iffalse)
    elif isinstance(node, c_ast.BinaryOp) and node.op == "&&":
        _choose(cx, node, node.left, node.right, None)
    elif isinstance(node, c_ast.BinaryOp) and node.op == "||":
        _choose(cx, node, node.left, None, node.right)
    else:
        drop(cx, cx.operand(node))
    del cx.reloads[mark:]


def _choose(
    cx: Context, node: Node, condition: Node, first: Node | None, second: Node | None
) -> None:
    if not lower_if_assertion(cx, node, condition, first, second):
        conditions.choose_effects(cx, condition, first, second)
