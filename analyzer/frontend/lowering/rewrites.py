"""The builtins that are C expressions in disguise, so that a condition sees through them."""

import re
from fractions import Fraction
from typing import Final

from pycparser import c_ast

from analyzer.frontend.folding.floats import largest_finite, smallest_normal
from analyzer.frontend.lowering import arithmetic
from analyzer.frontend.lowering.constants import integer_constant
from analyzer.frontend.lowering.context import Context, Node, Unevaluated
from analyzer.frontend.lowering.conversions import (
    convert,
    pin,
    repeatable_value,
    stash,
    value,
)
from analyzer.frontend.lowering.operands import LValue, Value
from analyzer.frontend.lowering.places import pointee
from analyzer.frontend.lowering.trees import BuiltinCall
from analyzer.frontend.typesys.ctype import FLOATING, INTEGER, CType
from analyzer.ir.types import FloatType

_ORDERINGS: Final = {"isgreater": ">", "isgreaterequal": ">=", "isless": "<", "islessequal": "<="}
_CLASSIFICATION: Final = re.compile(
    r"(isnan|isinf_sign|isinf|isfinite|finite|isnormal|signbit)[fl]?"
)
_OVERFLOW: Final = re.compile(r"([su]?)(add|sub|mul)(l{0,2})_overflow(_p)?")
_OPERATORS: Final = {"add": "+", "sub": "-", "mul": "*"}


def rewritten(cx: Context, node: c_ast.FuncCall, as_condition: bool) -> Node | None:
    """If there is such an expression, it must be lowered next: its operands may have been."""
    if not isinstance(node.name, c_ast.ID) or not node.name.name.startswith("__builtin_"):
        return None
    call = BuiltinCall(cx, node, node.name.name)
    name = call.name.removeprefix("__builtin_")
    if name in ("expect", "expect_with_probability", "unpredictable"):
        subject, *hints = call.arguments(1, 3)
        for hint in hints:
            cx.discard(hint)
        if as_condition and _is_truth_value(subject):
            return subject
        return call.leaf(convert(cx, value(cx, subject), cx.types.named["long"]))
    if name == "choose_expr":
        condition, first, second = call.arguments(3)
        return first if integer_constant(cx, condition, "the condition") else second
    if name in _ORDERINGS or name in ("islessgreater", "isunordered"):
        return _ordering(call, name)
    if name in ("arm_ldrex", "arm_ldaex"):
        return call.leaf(pointee(cx, call.arguments(1)[0]))
    if name in ("arm_strex", "arm_stlex") and call.given:
        return _exclusive_store(call)
    if name == "tgmath":
        return _type_generic(call)
    if name == "fpclassify":
        return _class_of(call)
    match = _CLASSIFICATION.fullmatch(name)
    if match is not None:
        return _classification(call, match[1])
    match = _OVERFLOW.fullmatch(name)
    return None if match is None else _overflow(call, match)


def _exclusive_store(call: BuiltinCall) -> Node:
    """Without arguments, the builtin only gives the status: 1 if nothing is stored."""
    call.lower_arguments()
    cx = call.cx
    source, pointer = [call.leaf(stash(cx, value(cx, node))) for node in call.arguments(2)]
    stored = call.after_storing(pointee(cx, pointer), source, call.number(0))
    return call.choice(call.call("__builtin_arm_strex", []), call.number(1), stored)


def _is_truth_value(node: Node) -> bool:
    if isinstance(node, c_ast.UnaryOp):
        return bool(node.op == "!")
    if not isinstance(node, c_ast.BinaryOp):
        return False
    return node.op in ("&&", "||") or node.op in arithmetic.OPPOSITE


def _ordering(call: BuiltinCall, name: str) -> Node:
    first, second = call.arguments(2)
    if name in _ORDERINGS:
        return call.binary(first, _ORDERINGS[name], second)
    reads = call.cx.volatile_reads
    call.lower_arguments()
    operands = [value(call.cx, node) for node in call.given]
    once = reads != call.cx.volatile_reads
    a, b = (call.leaf(stash(call.cx, each) if once else each) for each in operands)
    if name == "islessgreater":
        return call.binary(call.binary(a, "<", b), "||", call.binary(a, ">", b))
    return call.negation(call.binary(call.binary(a, "<=", b), "||", call.binary(a, ">", b)))


def _type_generic(call: BuiltinCall) -> Node:
    """`__builtin_tgmath(functions..., arguments...)`, for real arguments."""
    cx, types = call.cx, call.cx.types
    with Unevaluated(cx):
        given = [value(cx, node).type for node in call.arguments(3, 100)]
    count = len(given[0].target.parameters or [])
    signatures = [type.target.parameters or [] for type in given[: len(given) - count]]
    if len(signatures) < 2 or any(len(signature) != count for signature in signatures):
        raise cx.error("these functions do not fit the arguments", call.span)
    varying = [
        i for i in range(count) if any(each[i] is not signatures[0][i] for each in signatures)
    ]
    wanted = types.float_
    for index in varying:
        type = given[len(signatures) + index]
        if not type.is_arithmetic:
            raise cx.unsupported(f"a type-generic call on `{type.name}`", call.span)
        wanted = types.common(wanted, type if type.kind == FLOATING else types.double)
    for function, signature in zip(call.given, signatures, strict=False):
        if varying and all(signature[index] is wanted for index in varying):
            return call.call(function, call.given[len(signatures) :])
    raise cx.unsupported(f"this type-generic call on `{wanted.name}`", call.span)


def _floating(call: BuiltinCall, node: Node) -> tuple[Value, int]:
    subject = repeatable_value(call.cx, node)
    if subject.type.kind != FLOATING:
        subject = convert(call.cx, subject, call.cx.types.double)
    assert isinstance(subject.type.ir, FloatType)
    return subject, subject.type.ir.bits


def _beyond(call: BuiltinCall, subject: Value, operator: str, bound: Fraction) -> Node:
    assert isinstance(subject.type.ir, FloatType)
    constant = Value(call.cx.fold.number(bound, subject.type.ir, call.span), subject.type)
    return call.binary(call.leaf(subject), operator, call.leaf(constant))


def _classification(call: BuiltinCall, name: str) -> Node:
    subject, bits = _floating(call, call.arguments(1)[0])
    return _property(call, name, subject, bits)


def _property(call: BuiltinCall, name: str, subject: Value, bits: int) -> Node:
    x, top, least = call.leaf(subject), largest_finite(bits), smallest_normal(bits)
    if name == "isnan":
        return call.binary(x, "!=", x)
    if name == "signbit":
        # Only a zero or a NaN hides its sign from a comparison.
        zero = call.number(0)
        hidden = call.binary(call.call("__builtin_copysign", [call.number(1), x]), "<", zero)
        otherwise = call.binary(call.negation(call.binary(x, ">", zero)), "&&", hidden)
        return call.binary(call.binary(x, "<", zero), "||", otherwise)
    above, below = _beyond(call, subject, ">", top), _beyond(call, subject, "<", -top)
    if name == "isinf":
        return call.binary(above, "||", below)
    if name == "isinf_sign":
        return call.choice(
            above, call.number(1), call.choice(below, call.number(-1), call.number(0))
        )
    finite = call.binary(
        _beyond(call, subject, ">=", -top), "&&", _beyond(call, subject, "<=", top)
    )
    if name != "isnormal":
        return finite
    large = call.binary(
        _beyond(call, subject, ">=", least), "||", _beyond(call, subject, "<=", -least)
    )
    return call.binary(finite, "&&", large)


def _class_of(call: BuiltinCall) -> Node:
    nan, infinite, normal, subnormal, zero, node = call.arguments(6)
    subject, bits = _floating(call, node)
    result = call.choice(call.leaf(subject), subnormal, zero)
    for name, answer in (("isnormal", normal), ("isinf", infinite), ("isnan", nan)):
        result = call.choice(_property(call, name, subject, bits), answer, result)
    return result


def _overflow(call: BuiltinCall, match: re.Match[str]) -> Node:
    cx, span = call.cx, call.span
    call.lower_arguments()
    first, second, third = call.arguments(3)
    left, right = value(cx, first), value(cx, second)
    if match[1]:
        base = cx.types.named[("int", "long", "long long")[len(match[3])]]
        type = cx.types.with_sign(base, match[1] == "s")
        left, right = convert(cx, left, type), convert(cx, right, type)
    target: LValue | None = None
    if match[4]:
        type = value(cx, third).type
    else:
        target = pointee(cx, third)
        type = target.type.plain
    if left.type.kind != INTEGER or right.type.kind != INTEGER or type.kind != INTEGER:
        raise cx.error(f"`{call.name}` takes integers", span)
    exact = stash(cx, arithmetic.exactly(cx, _OPERATORS[match[2]], left, right, span))
    overflows = _outside(call, exact, type)
    yes, no = (call.leaf(cx.integer(truth, cx.types.bool_, span)) for truth in (1, 0))
    if target is not None:
        # Stored on each side, so that where it fits it is known not to have wrapped.
        target = LValue(pin(cx, target.place), target.type)
        wrapped = call.leaf(convert(cx, exact, type, span))
        yes, no = call.after_storing(target, wrapped, yes), call.after_storing(target, wrapped, no)
    return call.choice(overflows, yes, no)


def _outside(call: BuiltinCall, exact: Value, type: CType) -> Node:
    wide, narrow = exact.type.integer, type.integer
    low = call.leaf(call.cx.integer(max(narrow.min, wide.min), exact.type, call.span))
    high = call.leaf(call.cx.integer(min(narrow.max, wide.max), exact.type, call.span))
    subject = call.leaf(exact)
    return call.binary(call.binary(subject, "<", low), "||", call.binary(subject, ">", high))
