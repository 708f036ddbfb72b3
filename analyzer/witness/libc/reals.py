"""`math.h`.

Libraries differ in the last digits of most results. A run that uses one is marked, and counts
only if it fails in the same way with those results moved up, and moved down.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, Final

from analyzer.ir.types import FloatType
from analyzer.witness.execution import arithmetic, terms
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import format_of, largest, neighbour, rounded
from analyzer.witness.execution.memory import Pointer
from analyzer.witness.execution.terms import INF, Number
from analyzer.witness.libc.call import Call, Model


def _integral(function: Callable[[float], int]) -> Callable[[float], float]:
    return lambda x: math.copysign(float(function(x)), x) if math.isfinite(x) else x


def _away_from_zero(x: float) -> int:
    return math.trunc(x) + (int(math.copysign(1, x)) if abs(x - math.trunc(x)) >= 0.5 else 0)


_ROUNDINGS: Final[dict[str, Callable[[float], int]]] = {
    "floor": math.floor,
    "ceil": math.ceil,
    "trunc": math.trunc,
    "round": _away_from_zero,
    "rint": round,
    "nearbyint": round,
}
_EXACT: Final[dict[str, Callable[..., float]]] = {
    **{name: _integral(function) for name, function in _ROUNDINGS.items()},
    "fabs": math.fabs,
    "sqrt": math.sqrt,
    "fmod": math.fmod,
    "copysign": math.copysign,
    "ldexp": math.ldexp,
    "fmin": lambda x, y: y if x != x else x if y != y else min(x, y),
    "fmax": lambda x, y: y if x != x else x if y != y else max(x, y),
}
_INEXACT: Final[dict[str, Callable[..., float]]] = {
    name: getattr(math, name)
    for name in [
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "atan2",
        "sinh",
        "cosh",
        "tanh",
        "asinh",
        "acosh",
        "atanh",
        "exp",
        "exp2",
        "expm1",
        "log",
        "log2",
        "log10",
        "log1p",
        "cbrt",
        "pow",
        "hypot",
        "erf",
    ]
}
_BINARY: Final = ("fmod", "copysign", "fmin", "fmax", "atan2", "pow", "hypot")
_BELOW_ONE: Final = ("sin", "cos", "tanh", "erf")
_POLES: Final = {"log": 0, "log2": 0, "log10": 0, "log1p": -1, "atanh": 1, "pow": 0}


def _computed(name: str, bits: int, *arguments: Number) -> float:
    try:
        return rounded((_EXACT.get(name) or _INEXACT[name])(*arguments), bits)
    except OverflowError:
        odd = name in ("sinh", "ldexp") or (name == "pow" and arguments[1] % 2 == 1)
        return math.copysign(INF, arguments[0]) if odd else INF
    except ValueError:
        x = arguments[0]
        if (abs(x) if name == "atanh" else x) != _POLES.get(name):
            return math.nan
        return -INF if name.startswith("log") else math.copysign(INF, x if name == "atanh" else 1)


def _function(name: str, call: Call, *arguments: Number) -> Number:
    run, span, type = call.run, call.span, call.result_type
    types = [argument.type for argument in call.instruction.arguments]
    if not isinstance(type, FloatType) or types[0].size != type.size:
        raise Inexact(f"`{call.name}` is declared with other types")
    compute, most = partial(_computed, name, type.bits), largest(type.bits)
    value = compute(*map(terms.plain, arguments))
    if type.bits > 64 and (name not in _EXACT or name in ("sqrt", "ldexp")) and value == value:
        raise Inexact("a long double needs more digits than a double has")
    is_whole = value.is_integer() and all(float(x).is_integer() for x in arguments)
    if name in _INEXACT and not (is_whole and (abs(value) <= 1 or name == "pow")):
        run.approximate = True
        if math.isfinite(value):
            value = neighbour(value, type.bits, run.script.skew)
            value = min(max(value, -1.0), 1.0) if name in _BELOW_ONE else value
    result = terms.applied(compute, value, *arguments)
    if run.watches(span):
        run.watch("float-overflow", span, result, -most, most)
        run.watch(
            "float-invalid", span, terms.applied(math.isnan, int(value != value), result), 0, 0
        )
    if not math.isfinite(value):
        run.portable = False
        arithmetic.check_result(run, span, value, arguments)
    return result


def _to_integer(name: str, call: Call, x: Number) -> Number:
    whole = terms.applied(_EXACT[name], _EXACT[name](x), x)
    return arithmetic.to_integer(call.run, call.span, whole, call.integer, False)


def _split(function: Callable[[float], Any], call: Call, x: Number, to: Pointer) -> Number:
    result, other = function(x)
    format = format_of(call.result_type if isinstance(other, float) else call.run.model.int_)
    call.check(to, format.size, True)
    call.memory.store(to.block, to.offset + 0, format, other)
    return result


def _names(name: str) -> str:
    return f"{name} {name}f {name}l"


MODELS: Final[list[Model]] = [
    *[
        (
            _names(n),
            "fff" if n in _BINARY else "ffi" if n == "ldexp" else "ff",
            partial(_function, n),
        )
        for n in (*_EXACT, *_INEXACT)
    ],
    (f"{_names('lround')} {_names('llround')}", "if", partial(_to_integer, "round")),
    (f"{_names('lrint')} {_names('llrint')}", "if", partial(_to_integer, "rint")),
    (_names("modf"), "ffp", partial(_split, math.modf)),
    (_names("frexp"), "ffp", partial(_split, math.frexp)),
    (f"{_names('isnan')} {_names('__isnan')}", "if", lambda call, x: int(math.isnan(x))),
    (f"{_names('isfinite')} {_names('__finite')}", "if", lambda call, x: int(math.isfinite(x))),
]
