"""Conditions, and the operators that branch: `&&`, `||` and `?:`."""

from typing import Final

from pycparser import c_ast

from analyzer.frontend.lowering import arithmetic
from analyzer.frontend.lowering.assignments import store
from analyzer.frontend.lowering.context import Context, Node, Unevaluated, UnsupportedError
from analyzer.frontend.lowering.conversions import (
    convert,
    drop,
    is_null_constant,
    stash,
    truth,
    value,
)
from analyzer.frontend.lowering.operands import Lowered, LValue, Value
from analyzer.frontend.lowering.rewrites import rewritten
from analyzer.frontend.lowering.scopes import Local
from analyzer.frontend.typesys.compatibility import compatible, composite
from analyzer.frontend.typesys.ctype import ATOMIC, INTEGER, POINTER, VOID, VOLATILE, CType
from analyzer.ir.expressions import IntConstant, Load, Named
from analyzer.ir.instructions import Assign, Branch, Instruction, Jump, Label
from analyzer.ir.spans import Span
from analyzer.limits import MAX_CONDITION_WRITERS

# What `test` returns if it has jumped. Otherwise it returns the truth of a constant condition.
_JUMPED: Final = -1


def branch(cx: Context, node: Node, then: Label, otherwise: Label) -> None:
    known = _test(cx, node, then, otherwise)
    if known != _JUMPED:
        cx.emit(Jump(then if known else otherwise, cx.span(node)))


def _test(cx: Context, node: Node, then: Label, otherwise: Label) -> int:
    if isinstance(node, c_ast.BinaryOp):
        if node.op == "&&" or node.op == "||":
            return _test_chain(cx, node, then, otherwise)
        if node.op in ("==", "!=") and _is_logical(node.left) and _is_zero(node.right):
            if node.op == "!=":
                return _test(cx, node.left, then, otherwise)
            return _opposite(_test(cx, node.left, otherwise, then))
        if node.op in arithmetic.OPPOSITE and _counts(cx, node.left, node.right):
            return _test_then_count(cx, node, node.left, then, otherwise)
    elif isinstance(node, c_ast.UnaryOp):
        if node.op == "!":
            return _opposite(_test(cx, node.expr, otherwise, then))
        if _counts(cx, node, None):
            return _test_then_count(cx, node, node, then, otherwise)
    elif isinstance(node, c_ast.TernaryOp) and node.iftrue is not None and not cx.fold.required:
        first, second = Label(then.span), Label(then.span)
        branch(cx, node.cond, first, second)
        for label, arm in ((first, node.iftrue), (second, node.iffalse)):
            cx.emit(label)
            branch(cx, arm, then, otherwise)
        return _JUMPED
    elif isinstance(node, c_ast.ExprList):
        for effect in node.exprs[:-1]:
            cx.discard(effect)
        return _test(cx, node.exprs[-1], then, otherwise)
    elif isinstance(node, c_ast.FuncCall):
        meaning = rewritten(cx, node, as_condition=True)
        if meaning is not None:
            return _test(cx, meaning, then, otherwise)
    mark = len(cx.reloads)
    condition = truth(cx, value(cx, node))
    del cx.reloads[mark:]
    if isinstance(condition, IntConstant):
        return condition.value
    cx.emit(Branch(condition, then, otherwise, condition.span))
    return _JUMPED


def _opposite(known: int) -> int:
    return known if known == _JUMPED else 1 - known


def _is_logical(node: Node) -> bool:
    if isinstance(node, c_ast.UnaryOp):
        return node.op == "!" and _is_logical(node.expr)
    return isinstance(node, c_ast.BinaryOp) and node.op in ("&&", "||")


def _is_zero(node: Node) -> bool:
    return isinstance(node, c_ast.Constant) and node.value in ("0", "0u", "0U")


def _counts(cx: Context, node: Node, bound: Node | None) -> bool:
    """Whether this is `local++` or `local--`, compared with nothing that has an effect."""
    if not isinstance(node, c_ast.UnaryOp) or node.op[0] != "p":
        return False
    if not isinstance(node.expr, c_ast.ID):
        return False
    binding = cx.lookup(node.expr.name)
    if not isinstance(binding, Local) or binding.type.qualifiers & (VOLATILE | ATOMIC):
        return False
    return bound is None or isinstance(bound, (c_ast.Constant, c_ast.ID))


def _test_then_count(
    cx: Context, node: Node, count: c_ast.UnaryOp, then: Label, otherwise: Label
) -> int:
    """`while (n--)` tests `n` itself and not a copy, so that the test says something about `n`."""
    span = cx.span(node)
    old = value(cx, count.expr)
    if isinstance(node, c_ast.BinaryOp):
        old = arithmetic.binary(cx, node.op, old, value(cx, node.right), span)
    outer = cx.divert()
    cx.discard(count)
    step = cx.resume(outer)[-1]
    assert isinstance(step, Assign)
    sides = Label(span), Label(span)
    cx.emit(Branch(truth(cx, old), sides[0], sides[1], span))
    for side, target in zip(sides, (then, otherwise), strict=True):
        cx.emit(side)
        cx.emit(Assign(step.place, step.value, step.span))
        cx.emit(Jump(target, span))
    return _JUMPED


def _test_chain(cx: Context, node: c_ast.BinaryOp, then: Label, otherwise: Label) -> int:
    operator: str = node.op
    operands: list[Node] = []
    rest: Node = node
    while isinstance(rest, c_ast.BinaryOp) and rest.op == operator:
        operands.append(rest.right)
        rest = rest.left
    operands.append(rest)
    deciding = int(operator == "||")
    decided = then if deciding else otherwise
    jumped = False
    known = _JUMPED
    while operands and known != deciding:
        operand = operands.pop()
        go_on = Label(then.span) if operands else otherwise if deciding else then
        known = _test(cx, operand, decided if deciding else go_on, go_on if deciding else decided)
        if known == _JUMPED:
            jumped = True
            if operands:
                cx.emit(go_on)
    while operands:
        _keep_dead(cx, operands.pop())
    if jumped and known != _JUMPED:
        cx.emit(Jump(then if known else otherwise, cx.span(node)))
    return _JUMPED if jumped else known


def _keep_dead(cx: Context, node: Node) -> Value:
    """An operand that a constant condition skips. Its checks are still counted, as unreachable."""
    if cx.fold.required:
        with Unevaluated(cx):
            return value(cx, node)
    outer, mark, strand = cx.divert(), len(cx.reloads), cx.strand
    try:
        result = value(cx, node)
        drop(cx, result)
    except UnsupportedError:
        cx.body, cx.strand = [], strand
        with Unevaluated(cx):
            result = value(cx, node)
    del cx.reloads[mark:]
    code = cx.resume(outer)
    if code:
        after = Label(result.expression.span)
        cx.emit(Jump(after, after.span))
        cx.body += code
        cx.emit(after)
    return result


def logical(cx: Context, node: Node) -> Value:
    span, int_ = cx.span(node), cx.types.int_
    then, otherwise = Label(span), Label(span)
    known = _test(cx, node, then, otherwise)
    if known != _JUMPED:
        return cx.integer(known, int_, span)
    arms: list[tuple[list[Instruction], Value]] = []
    for label, number in ((then, 1), (otherwise, 0)):
        outer = cx.divert()
        cx.emit(label)
        arms.append((cx.resume(outer), cx.integer(number, int_, span)))
    return _merge(cx, arms, int_, span)


def logical_not(cx: Context, node: c_ast.UnaryOp) -> Value:
    if _is_logical(node):
        return logical(cx, node)
    return arithmetic.negation(cx, value(cx, node.expr), cx.span(node))


def conditional(cx: Context, node: c_ast.TernaryOp) -> Value:
    span = cx.span(node)
    condition, first = node.cond, node.iftrue
    if first is None:
        condition = first = Lowered(stash(cx, value(cx, condition)), node.coord)
    then, otherwise = Label(span), Label(span)
    known = _test(cx, condition, then, otherwise)
    if known != _JUMPED:
        dead = _keep_dead(cx, node.iffalse if known else first)
        live = value(cx, first if known else node.iffalse)
        type = _result_type(cx, live, dead, span) if known else _result_type(cx, dead, live, span)
        if type.kind != VOID:
            return convert(cx, live, type)
        drop(cx, live)
        return cx.nothing(span)
    arms: list[tuple[list[Instruction], Value]] = []
    for label, arm in ((then, first), (otherwise, node.iffalse)):
        outer, mark = cx.divert(), len(cx.reloads)
        cx.emit(label)
        result = value(cx, arm)
        del cx.reloads[mark:]
        arms.append((cx.resume(outer), result))
    return _merge(cx, arms, _result_type(cx, arms[0][1], arms[1][1], span), span)


def _merge(
    cx: Context, arms: list[tuple[list[Instruction], Value]], type: CType, span: Span
) -> Value:
    after = Label(span)
    target = LValue(Named(cx.temporary(type.ir, span), span, False), type)
    writers: list[Instruction] = []
    for code, result in arms:
        cx.body += code
        before = len(cx.body)
        if type.kind == VOID:
            drop(cx, result)
        else:
            store(cx, target, result, result.expression.span)
            writers += cx.body[before:] or result.writers or []
        cx.emit(Jump(after, span))
    cx.emit(after)
    if type.kind == VOID:
        return cx.nothing(span)
    merged = Value(Load(target.place), type)
    merged.writers = writers if len(writers) <= MAX_CONDITION_WRITERS else None
    return merged


def _result_type(cx: Context, first: Value, second: Value, span: Span) -> CType:
    types, ours, theirs = cx.types, first.type, second.type
    if ours.is_arithmetic and theirs.is_arithmetic:
        return types.common(ours, theirs)
    if ours is theirs:
        return ours
    if ours.kind == VOID or theirs.kind == VOID:
        return types.void
    if ours.kind == POINTER and (theirs.kind == INTEGER or is_null_constant(cx, second)):
        return ours
    if theirs.kind == POINTER and (ours.kind == INTEGER or is_null_constant(cx, first)):
        return theirs
    if ours.kind != POINTER or theirs.kind != POINTER:
        raise cx.error(f"`?:` cannot choose between `{ours.name}` and `{theirs.name}`", span)
    a, b = types.unqualified(ours.target), types.unqualified(theirs.target)
    target = composite(types, a, b) if compatible(types, a, b) else types.void
    return types.pointer(types.qualified(target, ours.target.qualifiers | theirs.target.qualifiers))


def choose_effects(cx: Context, condition: Node, first: Node | None, second: Node | None) -> None:
    """A `?:`, `&&` or `||` whose value is unused."""
    span = cx.span(condition)
    then, otherwise, after = Label(span), Label(span), Label(span)
    branch(cx, condition, then, otherwise)
    for label, arm in ((then, first), (otherwise, second)):
        cx.emit(label)
        if arm is not None:
            cx.discard(arm)
        cx.emit(Jump(after, span))
    cx.emit(after)
