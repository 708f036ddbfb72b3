"""`assert`, however a C library spells it, and the intrinsics of `absint.h`."""

from typing import Final

from pycparser import c_ast

from analyzer.frontend.lowering.conditions import branch
from analyzer.frontend.lowering.context import Context, Node
from analyzer.ir.expressions import IntConstant
from analyzer.ir.instructions import Halt, Jump, Label, Require
from analyzer.ir.spans import Span

FAILURE_FUNCTIONS: Final = frozenset(
    ("__assert_fail", "__assert_func", "__assert", "__assert_rtn", "__assert2", "__aeabi_assert")
)
_MESSAGE: Final = "the assertion is false"


def fail(cx: Context, span: Span, message: str = _MESSAGE) -> None:
    cx.emit(Require(IntConstant(0, cx.types.int_.ir, span), "assertion", message, span))
    cx.emit(Halt(span))


def assertion(
    cx: Context, condition: Node, span: Span, expected: bool = True, aborts: bool = True
) -> None:
    """One that vanishes from the real build stops no execution where its kind is disabled."""
    holds, fails = Label(span), Label(span)
    branch(cx, condition, holds if expected else fails, fails if expected else holds)
    cx.emit(fails)
    cx.emit(Require(IntConstant(0, cx.types.int_.ir, span), "assertion", _MESSAGE, span))
    cx.emit(Halt(span) if aborts else Jump(holds, span))
    cx.emit(holds)
    cx.emit(Require(IntConstant(1, cx.types.int_.ir, span), "assertion", _MESSAGE, span))


def assumption(cx: Context, condition: Node, span: Span) -> None:
    holds, fails = Label(span), Label(span)
    branch(cx, condition, holds, fails)
    cx.emit(fails)
    cx.emit(Halt(span))
    cx.emit(holds)


def lower_if_assertion(
    cx: Context, node: Node, condition: Node, then: Node | None, otherwise: Node | None
) -> bool:
    """Lower a choice between doing nothing and reporting a failed assertion, if this is one."""
    for expected, quiet, failing in ((True, then, otherwise), (False, otherwise, then)):
        if failing is not None and _does_nothing(quiet) and _reports_failure(cx, failing):
            assertion(cx, condition, cx.span(node), expected)
            return True
    return False


def _does_nothing(node: Node | None) -> bool:
    if isinstance(node, c_ast.Cast):
        return isinstance(node.expr, c_ast.Constant)
    return node is None or isinstance(node, (c_ast.EmptyStatement, c_ast.Constant))


def _reports_failure(cx: Context, node: Node) -> bool:
    if isinstance(node, c_ast.ExprList):
        return _reports_failure(cx, node.exprs[0])
    if isinstance(node, c_ast.Compound):
        return len(node.block_items) == 1 and _reports_failure(cx, node.block_items[0])
    if not isinstance(node, c_ast.FuncCall) or not isinstance(node.name, c_ast.ID):
        return False
    if node.name.name == "abort":  # as in avr-libc
        span = cx.span(node)
        return span.source.locate(span).text.replace(" ", "").startswith("assert(")
    return node.name.name in FAILURE_FUNCTIONS
