"""`=`, the compound assignments, `++` and `--`."""

from pycparser import c_ast

from analyzer.frontend.folding.addresses import is_number
from analyzer.frontend.lowering import arithmetic
from analyzer.frontend.lowering.context import Context, Node
from analyzer.frontend.lowering.conversions import convert, pin, root_variable, rvalue, stash
from analyzer.frontend.lowering.groups import UPDATE
from analyzer.frontend.lowering.operands import LValue, Operand, Value
from analyzer.frontend.lowering.sequencing import Unsequenced, indivisible, remainder
from analyzer.frontend.typesys.ctype import ARRAY, ATOMIC, CONST, INTEGER, OPAQUE
from analyzer.ir.expressions import Load, Member, Named, Place
from analyzer.ir.instructions import Assign, Call
from analyzer.ir.spans import Span


def store(
    cx: Context, target: LValue, source: Value, span: Span, initializing: bool = False
) -> None:
    if source.writers is None or not _redirect(cx, target, source, span, initializing):
        converted = convert(cx, source, target.type)
        cx.emit(Assign(target.place, converted.expression, span, initializing))


def _redirect(cx: Context, target: LValue, source: Value, span: Span, initializing: bool) -> bool:
    """Have the instructions that set a temporary write to `target` instead."""
    place, writers = target.place, source.writers or []
    if not _is_plain(place):
        return False
    if any(isinstance(writer, Call) for writer in writers):
        if not isinstance(place, Named) or target.type.plain is not source.type:
            return False
        if place.variable.static or place.variable.const:
            return False
    for writer in writers:
        if isinstance(writer, Assign):
            writer.value = convert(cx, Value(writer.value, source.type), target.type).expression
            writer.place, writer.span, writer.initializing = place, span, initializing
        elif isinstance(writer, Call) and isinstance(place, Named):
            writer.result = place.variable
    return True


def _is_plain(place: Place) -> bool:
    """Whether it is always the same object, and holds what was last written to it."""
    if isinstance(place, Member):
        return not place.volatile and _is_plain(place.record)
    return isinstance(place, Named) and not place.volatile


def assign(cx: Context, target: LValue, source: Value, span: Span, wanted: bool) -> Value:
    if not wanted:
        store(cx, target, source, span)
        return cx.nothing(span)
    type = target.type.plain
    reloadable = type.is_scalar and not type.is_bit_field and _is_plain(target.place)
    if reloadable and not is_number(source.expression):
        variable = root_variable(target.place)
        if variable is not None and variable.static:
            source.writers = None  # so that no call comes between the store and the reload
        store(cx, target, source, span)
        reload = Load(target.place)
        cx.reloads.append((reload, cx.body, len(cx.body)))
        return Value(reload, type)
    kept = stash(cx, convert(cx, source, type))
    store(cx, target, kept, span)
    return kept


def writable(cx: Context, target: Operand, span: Span) -> LValue:
    if not isinstance(target, LValue) or target.type.kind == ARRAY:
        raise cx.error("this cannot be assigned to", span)
    if target.type.kind == OPAQUE:
        raise cx.unsupported(f"the type `{target.type.name}`", span)
    if target.type.qualifiers & CONST:
        raise cx.error("this is const, and cannot be assigned to", span)
    if not target.type.is_complete:
        raise cx.error(f"the type `{target.type.name}` is incomplete here", span)
    return target


def updated_place(cx: Context, node: Node, span: Span) -> LValue:
    """A place that is both read and written, though its path is followed only once."""
    reads = cx.volatile_reads
    target = writable(cx, cx.operand(node), span)
    return target if reads == cx.volatile_reads else LValue(pin(cx, target.place), target.type)


def assignment(cx: Context, node: c_ast.Assignment, wanted: bool) -> Value:
    span = cx.span(node)
    operator: str = node.op
    operands = Unsequenced(cx)
    operands.begin()
    if operator == "=":
        target = writable(cx, cx.operand(node.lvalue), span)
    else:
        target = updated_place(cx, node.lvalue, span)
    operands.end(target)
    source = operands.value(node.rvalue)
    # To a call, the read and the write of a compound assignment are one step (C11 6.5.16.2).
    with indivisible(cx, UPDATE, [*remainder(target), source.expression]):
        if operator != "=":
            atomic = bool(target.type.qualifiers & ATOMIC)
            source = combined(cx, operator[:-1], rvalue(cx, target), source, atomic, span)
        return assign(cx, target, source, span, wanted)


def combined(
    cx: Context, operator: str, old: Value, right: Value, wraps: bool, span: Span
) -> Value:
    """Atomic addition and subtraction wrap."""
    if wraps and operator in "+-" and old.type.kind == INTEGER and right.type.kind == INTEGER:
        return convert(cx, arithmetic.exactly(cx, operator, old, right, span), old.type, span)
    return arithmetic.binary(cx, operator, old, right, span)


def increment(cx: Context, node: c_ast.UnaryOp, wanted: bool) -> Value:
    span = cx.span(node)
    operator: str = node.op
    target = updated_place(cx, node.expr, span)
    gives_old = wanted and operator[0] == "p"
    with indivisible(cx, UPDATE, remainder(target)):
        old = rvalue(cx, target)
        if gives_old:
            old = stash(cx, old)
        one = cx.integer(1, cx.types.int_, span)
        new = combined(cx, operator[-1], old, one, bool(target.type.qualifiers & ATOMIC), span)
        result = assign(cx, target, new, span, wanted and not gives_old)
    return old if gives_old else result
