"""Lowers a call, to a builtin or to anything else."""

import math
import re
from typing import Final

from pycparser import c_ast

from analyzer.frontend.folding.addresses import is_number
from analyzer.frontend.folding.folder import wrap
from analyzer.frontend.lowering import assertions, calls
from analyzer.frontend.lowering.builtins import variadic
from analyzer.frontend.lowering.builtins.atomics import atomic
from analyzer.frontend.lowering.constants import number_of, string_units, try_integer
from analyzer.frontend.lowering.context import Context, Unevaluated
from analyzer.frontend.lowering.conversions import convert, value
from analyzer.frontend.lowering.operands import Operand, Value
from analyzer.frontend.lowering.rewrites import rewritten
from analyzer.frontend.lowering.signatures import builtin_signature
from analyzer.frontend.lowering.trees import BuiltinCall
from analyzer.frontend.syntax import StringLiteral
from analyzer.frontend.typesys.ctype import CType
from analyzer.ir.expressions import FloatConstant, FunctionAddress
from analyzer.ir.instructions import Halt

_SPECIAL_FLOAT: Final = re.compile(r"(inf|huge_val|nans?)(|f|l|q|f16|f32x?|f64x?|f128)")
_SPECIAL_FLOAT_TYPES: Final = {"": "double", "f": "float", "l": "long double", "q": "_Float128"}
_BIT_COUNT: Final = re.compile(r"(clz|ctz|popcount|parity|ffs|bswap)(?:l{0,2}|[0-9]+)")


def lower_call(cx: Context, node: c_ast.FuncCall, wanted: bool) -> Operand:
    if isinstance(node.name, c_ast.ID) and node.name.name.startswith("__"):
        meaning = rewritten(cx, node, as_condition=False)
        if meaning is not None:
            return cx.operand(meaning)
        result = _builtin(BuiltinCall(cx, node, node.name.name), wanted)
        if result is not None:
            return result
    return calls.written_call(cx, node, wanted)


def _builtin(call: BuiltinCall, wanted: bool) -> Value | None:
    cx = call.cx
    if _statement(call):
        return cx.nothing(call.span)
    if not call.name.startswith("__builtin_"):
        return atomic(call)
    name = call.name.removeprefix("__builtin_")
    result = _value(call, name)
    if result is not None:
        return result
    type = builtin_signature(cx.types, name)
    if type is not None:
        return _folded(call, name, type) or _call_bodiless(call, name, type, wanted)
    if cx.lookup(call.name) is not None:
        return None
    raise cx.unsupported(f"`{call.name}`", call.span)


def _call_bodiless(call: BuiltinCall, name: str, type: CType, wanted: bool) -> Value:
    cx, span = call.cx, call.span
    function = cx.linker.builtin(name, type.signature, span)
    pointer = cx.types.pointer(type)
    callee = Value(FunctionAddress(function, pointer.ir, span), pointer)
    return calls.call(cx, callee, call.given, span, wanted)


def _statement(call: BuiltinCall) -> bool:
    """Lower it, if it is one of the builtins without a value."""
    cx, span, name = call.cx, call.span, call.name
    if name in ("__absint_assert", "__absint_assert_or_abort"):
        assertions.assertion(cx, call.arguments(1)[0], span, aborts=name != "__absint_assert")
    elif name == "__absint_assume":
        assertions.assumption(cx, call.arguments(1)[0], span)
    elif name == "__absint_wait_for_clock":
        _call_bodiless(call, name, cx.types.function(cx.types.void, [], False), False)
    elif name in assertions.FAILURE_FUNCTIONS:
        assertions.fail(cx, span)
    elif name == "__builtin_unreachable":
        assertions.fail(cx, span, "code that is marked unreachable is reached")
    elif name in ("__builtin_trap", "__builtin_verbose_trap"):
        cx.emit(Halt(span))
    elif name in ("__builtin_va_start", "__builtin_c23_va_start"):
        variadic.start(call)
    elif name == "__builtin_va_copy":
        variadic.copy(call)
    elif name == "__builtin_va_end":
        variadic.end(call)
    elif name == "__builtin_prefetch":
        for argument in call.given:
            cx.discard(argument)
    else:
        # A hint and a check by the compiler, whose arguments are not evaluated
        return name in ("__builtin_assume", "__builtin_sat_imm_check")
    return True


def _value(call: BuiltinCall, name: str) -> Value | None:
    cx, span, types = call.cx, call.span, call.cx.types
    if name == "constant_p":
        argument = call.arguments(1)[0]
        unevaluated = Unevaluated(cx)
        with unevaluated:
            known = is_number(value(cx, argument).expression) and not unevaluated.code
        return cx.integer(int(known or isinstance(argument, StringLiteral)), types.int_, span)
    if name == "assume_aligned":
        call.lower_arguments()
        pointer, *hints = call.arguments(2, 3)
        for hint in hints:
            cx.discard(hint)
        return convert(cx, value(cx, pointer), types.void_pointer)
    if name in ("object_size", "dynamic_object_size"):
        _skip_side_effects(call)
        return None
    if name == "LINE":
        return cx.integer(span.line, types.int_, span)
    match = _SPECIAL_FLOAT.fullmatch(name)
    if match is None:
        return None
    type = types.named[_SPECIAL_FLOAT_TYPES.get(match[2], f"_Float{match[2][1:]}")]
    return Value(FloatConstant(math.nan if name[0] == "n" else math.inf, type.ir, span), type)


def _skip_side_effects(call: BuiltinCall) -> None:
    """Compilers do not evaluate the pointer whose object they are asked about."""
    cx = call.cx
    unevaluated = Unevaluated(cx)
    with unevaluated:
        value(cx, call.arguments(2)[0])
    if unevaluated.code:
        call.given = [call.number(0), call.given[1]]


def _folded(call: BuiltinCall, name: str, type: CType) -> Value | None:
    """Compilers take these as constants, and headers rely on it."""
    cx = call.cx
    if not cx.fold.required or len(call.given) != 1 or not type.parameters:
        return None
    argument = call.given[0]
    if name == "strlen" and isinstance(argument, StringLiteral):
        return cx.integer(string_units(cx, argument)[0].index(0), type.target, call.span)
    match = _BIT_COUNT.fullmatch(name)
    given = None if match is None else try_integer(cx, argument)
    if match is None or given is None:
        return None
    size = type.parameters[0].size
    bits = number_of(given) % (1 << 8 * size)
    lowest = (bits & -bits).bit_length()
    answers = {
        "clz": 8 * size - bits.bit_length(),
        "ctz": lowest - 1 if bits else 8 * size,
        "popcount": bits.bit_count(),
        "parity": bits.bit_count() & 1,
        "ffs": lowest,
        "bswap": int.from_bytes(bits.to_bytes(size, "big"), "little"),
    }
    return cx.integer(wrap(answers[match[1]], type.target.integer), type.target, call.span)
