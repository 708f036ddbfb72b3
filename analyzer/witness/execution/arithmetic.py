"""Operators and conversions on numbers, each compiled to a function of the frame."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, Final

from analyzer.ir import expressions as ir
from analyzer.ir.spans import Span
from analyzer.ir.types import FloatType, IntType
from analyzer.witness.execution import terms
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import from_integer, largest, rounded
from analyzer.witness.execution.memory import Value
from analyzer.witness.execution.run import Run
from analyzer.witness.execution.terms import INF, Number, TracedInt

Frame = list[Any]  # a call's locals: the value of a plain scalar, or else a block
Code = Callable[[Frame], Value]

RELATIONS: Final[dict[str, Callable[[Any, Any], bool]]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_REAL: Final = {"+": "+", "-": "-", "*": "*", "/": "over"}


def compare(relation: str, a: Number, b: Number) -> Number:
    """1 or 0, traced if an operand is."""
    if isinstance(a, float):
        if not (math.isfinite(a) and math.isfinite(b)):
            return int(RELATIONS[relation](a, b))
        gap, least = terms.real("-", a - b, a, b), math.ulp(0.0)
    else:
        gap, least = (terms.combine("-", a, b) if b or terms.is_traced(b) else a), 1
    if relation in ("==", "!="):
        return terms.within(gap, 0, 0, relation == "==")
    edge = 0 if "=" in relation else least
    return terms.within(gap, -INF, -edge) if "<" in relation else terms.within(gap, edge, INF)


def comparison(relation: str, left: Code, right: Code) -> Code:
    holds = RELATIONS[relation]

    def code(frame: Frame) -> Value:
        a, b = left(frame), right(frame)
        if type(a) is type(b) and (type(a) is int or type(a) is float):
            return 1 if holds(a, b) else 0
        return compare(relation, a, b)

    return code


def fitter(run: Run, type: IntType, kind: str, span: Span) -> Callable[[Number], Number]:
    """Brings an exact result into its type. `kind` is the alarm if it does not fit, if any."""
    lo, hi = type.min, type.max
    if kind not in run.kinds and kind != "signed-overflow":
        return lambda value: terms.wrap(value, lo, hi)
    watched = run.watches(span)

    def fit(value: Number) -> Number:
        if watched:
            run.watch(kind, span, value, lo, hi)
        if lo <= value <= hi:
            return terms.clamp(value, lo, hi) if terms.is_traced(value) else value
        if kind == "signed-overflow":
            run.fail_or_go_on(kind, span)
        else:
            run.note_wrap(kind, span)
        return terms.wrap(value, lo, hi)

    return fit


def overflow_kind(type: IntType) -> str:
    return "" if type.wraps else "signed-overflow" if type.signed else "unsigned-overflow"


def integer_operation(run: Run, e: ir.Binary, left: Code, right: Code) -> Code:
    assert isinstance(e.type, IntType)
    op, lo, hi = e.operator, e.type.min, e.type.max
    if op in ("/", "%"):
        return _division(run, e, e.type, left, right)
    if op in ("<<", ">>"):
        return _shift(run, e, e.type, left, right)
    fit = fitter(run, e.type, "" if op in "&|^" else overflow_kind(e.type), e.span)
    compute = terms.OPERATIONS[op]
    unwatched = op in "&|^" or not run.watches(e.span)

    def code(frame: Frame) -> Value:
        a, b = left(frame), right(frame)
        if type(a) is int and type(b) is int:
            value = compute(a, b)
            return value if unwatched and lo <= value <= hi else fit(value)
        run.steps += 2
        return fit(terms.combine(op, a, b))

    return code


def check_divisor(run: Run, span: Span, divisor: Number, watched: bool) -> None:
    if watched:
        run.watch("division-by-zero", span, divisor, 0, 0, False)
    if not divisor:
        raise run.fault("division-by-zero", span)


def _division(run: Run, e: ir.Binary, type: IntType, left: Code, right: Code) -> Code:
    op, span, watched = e.operator, e.span, run.watches(e.span)

    def code(frame: Frame) -> Value:
        a, b = left(frame), right(frame)
        check_divisor(run, span, b, watched)
        if watched and type.signed and (terms.is_traced(a) or terms.is_traced(b)):
            gap = terms.combine("|", terms.combine("-", a, type.min), terms.combine("+", b, 1))
            run.watch("signed-overflow", span, gap, 0, 0, False)
        if b == -1 and a == type.min:
            raise run.fault("signed-overflow", span)
        return terms.wrap(terms.combine(op, a, b), type.min, type.max)

    return code


def _shift(run: Run, e: ir.Binary, type: IntType, left: Code, right: Code) -> Code:
    op, span, watched = e.operator, e.span, run.watches(e.span)
    fit = fitter(run, type, overflow_kind(type) if op == "<<" else "", span)
    needs_positive = op == "<<" and type.signed and not type.wraps

    def code(frame: Frame) -> Value:
        a, count = left(frame), right(frame)
        if watched:
            run.watch("invalid-shift", span, count, 0, type.bits - 1)
        if not 0 <= count < type.bits:
            raise run.fault("invalid-shift", span)
        if needs_positive:
            if watched:
                run.watch("invalid-shift", span, a, 0, INF)
            if a < 0 and "negative-shift" not in run.kinds:
                run.portable = False
            elif a < 0:
                run.fail_or_go_on("invalid-shift", span)
        return fit(terms.combine(op, a, count))

    return code


def integer_unary(run: Run, e: ir.Unary, type: IntType, operand: Code) -> Code:
    start = 0 if e.operator == "-" else -1
    fit = fitter(run, type, "" if start else overflow_kind(type), e.span)
    return lambda frame: fit(terms.combine("-", start, operand(frame)))


def real_operation(run: Run, e: ir.Binary, bits: int, left: Code, right: Code) -> Code:
    op, span, watched = _REAL[e.operator], e.span, run.watches(e.span)
    compute, most, round_off = terms.OPERATIONS[op], largest(bits), partial(rounded, bits=bits)

    def code(frame: Frame) -> Value:
        a, b = left(frame), right(frame)
        if op == "over" and (watched or not b):
            if not b and "division-by-zero" not in run.kinds:
                run.portable = False
                return a * math.copysign(INF, b)
            check_divisor(run, span, b, watched)
        exact = compute(a, b)
        value = rounded(exact, bits)
        finite = bits > 64 and math.isfinite(a) and math.isfinite(b)
        if finite and compute(Fraction(a), Fraction(b)) != value:
            raise Inexact("a long double needs more digits than a double has")
        if type(a) is not float or type(b) is not float:
            run.steps += 2
            exact = terms.real(op, exact, a, b)
            value = exact if bits >= 64 else terms.applied(round_off, value, exact)
        if watched:
            run.watch("float-overflow", span, value, -most, most)
        if not -most <= value <= most:
            check_result(run, span, value, (a, b))
        return value

    return code


def check_result(run: Run, span: Span, value: float, operands: tuple[float, ...]) -> None:
    """Of an operation that gives an infinity or a NaN."""
    if value != value and not any(math.isnan(x) for x in operands):
        run.fail_or_go_on("float-invalid", span)
    elif math.isinf(value) and all(math.isfinite(x) for x in operands):
        run.fail_or_go_on("float-overflow", span)


def to_real(run: Run, e: ir.Cast, bits: int, operand: Code) -> Code:
    before, span, most = e.operand.type, e.span, largest(bits)
    if isinstance(before, FloatType) and before.bits <= bits:
        return operand
    watched = run.watches(span)
    convert = partial(from_integer if isinstance(before, IntType) else rounded, bits=bits)

    def code(frame: Frame) -> Value:
        x = operand(frame)
        value = terms.applied(convert, convert(terms.plain(x)), x)
        if watched and isinstance(x, float):
            run.watch("float-overflow", span, value, -most, most)
        if math.isinf(value) and math.isfinite(x):
            run.fail_or_go_on("float-overflow", span)
        return value

    return code


def to_integer(run: Run, span: Span, x: Number, type: IntType, visible: bool = True) -> Number:
    if run.watches(span):
        run.watch("float-to-int", span, x, type.min - 0.999, type.max + 0.999)
    if not math.isfinite(x) or not type.min <= int(x) <= type.max:
        raise run.fault("float-to-int", span, visible)
    return terms.applied(int, int(x), x)


def integer_conversion(
    run: Run, e: ir.Cast, before: IntType, after: IntType, operand: Code
) -> Code:
    lo, hi = after.min, after.max
    if lo <= before.min and before.max <= hi:
        return operand
    fit = fitter(run, after, "" if e.explicit else "narrowing", e.span)

    def code(frame: Frame) -> Value:
        value = operand(frame)
        return value if type(value) is not TracedInt and lo <= value <= hi else fit(value)

    return code
