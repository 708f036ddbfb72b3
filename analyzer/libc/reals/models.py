"""Calls to the functions of `math.h`, in whatever format their types have."""

from collections.abc import Callable
from typing import Final

from analyzer.checks.violations import Reason, Violation
from analyzer.ir.expressions import Cast
from analyzer.ir.library import AVR_LIBC, GLIBC, MUSL
from analyzer.ir.types import FloatType, IntType
from analyzer.libc.cases import case_of, finite_form
from analyzer.libc.library_call import Failed, LibraryCall, Table, Unchecked
from analyzer.libc.reals import binary, unary
from analyzer.libc.reals.results import Results, signed_parts
from analyzer.libc.regions import scalar_at
from analyzer.numeric.float_operations import add, multiply, truncate
from analyzer.numeric.floats import (
    FLOAT_ZERO,
    INFINITE,
    NAN,
    SPECIAL,
    FloatValue,
    any_finite,
    only,
)
from analyzer.numeric.integers import ZERO, interval
from analyzer.numeric.rounding import FORMATS, INF, Format
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.node import Node, is_finite
from pytest_absint.common.kinds import FLOAT_INVALID, FLOAT_OVERFLOW, FLOAT_TO_INT

# How far the result of rounding may be from the argument.
_ROUNDING: Final = {
    "floor": (-1.0, 0.0),
    "ceil": (0.0, 1.0),
    "trunc": (-1.0, 1.0),
    "round": (-0.5, 0.5),
    "rint": (-0.5, 0.5),
    "any": (-1.0, 1.0),
}
_PAIRS: Final[dict[str, Callable[[FloatValue, FloatValue, Format], Results]]] = {
    "atan2": binary.angle,
    "hypot": binary.hypotenuse,
    "copysign": binary.with_sign,
    "fdim": binary.excess,
    "nextafter": binary.neighbour,
    "nexttoward": binary.neighbour,
}
_EXPONENTIAL: Final = ("pow", "exp", "exp2", "exp10", "expm1", "sinh", "cosh", "erfc", "tgamma")
_SETS_ROUNDING: Final = ("fesetround", "fesetenv", "feupdateenv", "fesetmode")
_MAY_OVERFLOW: Final = "pow hypot fdim nextafter nexttoward ldexp scalbn scalbln fma logb tgamma"
_MAY_BE_INVALID: Final = "pow fmod remainder fma sin cos tan sincos tgamma"


def _stem(call: LibraryCall) -> str:
    """The name without the letter of its type."""
    return call.name if call.name in _STEMS else call.name[:-1]


def _format(call: LibraryCall) -> Format:
    type = call.types[0]
    assert isinstance(type, FloatType)
    return FORMATS[type.bits]


def _computed(call: LibraryCall, compute: Callable[[LibraryCall], Results]) -> FloatValue:
    """Report the errors, and return the results of the calls that make none."""
    machine, stem = call.machine, _stem(call)
    curve = unary.CURVES.get(stem)
    if stem in _MAY_OVERFLOW.split() or (curve is not None and (curve.grows or curve.poles)):
        call.declare(FLOAT_OVERFLOW)
    if stem in _MAY_BE_INVALID.split() or (curve is not None and curve.first > -INF):
        call.declare(FLOAT_INVALID)
    results = compute(call)
    if results.invalid or results.infinities or machine.run.plan.eager:
        for argument in call.arguments:
            argument.tighten(machine, call.state)
        results = compute(call)
    hopeless = results.value is None
    if results.infinities:
        violation = Violation(
            FLOAT_OVERFLOW, Reason.CALL_INFINITE, [*call.arguments], name=call.name
        )
        call.fail(violation, hopeless and not results.invalid)
        results.add_special(0 if FLOAT_OVERFLOW in machine.kinds else results.infinities)
    if results.invalid:
        violation = Violation(FLOAT_INVALID, Reason.CALL_NAN, [*call.arguments], name=call.name)
        call.fail(violation, hopeless and not results.infinities)
        results.add_special(0 if FLOAT_INVALID in machine.kinds else NAN)
    if results.value is None:
        raise Failed
    if results.invalid and curve is not None and FLOAT_INVALID in machine.kinds:
        valid = call.real(0).within(curve.first, curve.last, SPECIAL)
        if valid is None or not call.arguments[0].refine(machine, call.state, valid):
            raise Failed
    return results.value


def _bounds(call: LibraryCall) -> Results:
    stem, x, format = _stem(call), call.real(0), _format(call)
    if stem in unary.CURVES:
        return unary.along(stem, x, format)
    if stem in ("sin", "cos", "tan"):
        return unary.wave(stem, x, format)
    if stem in ("tgamma", "lgamma"):
        return unary.gamma(stem == "lgamma", x, format)
    if stem == "logb":
        return unary.logb(x, format)
    if stem in ("ldexp", "scalbn", "scalbln"):
        return binary.scale(x, call.integer(1), format)
    y = call.real(1)
    if stem == "pow":
        return binary.power(x, y, format, _is_whole(call.arguments[1]))
    if stem in ("fmod", "remainder"):
        return binary.modulus(x, y, format, stem == "remainder")
    return _fused(x, y, call.real(2), format) if stem == "fma" else _PAIRS[stem](x, y, format)


def _library_bounds(call: LibraryCall) -> Results:
    library, stem, results = call.model.library.name, _stem(call), _bounds(call)
    if stem in _EXPONENTIAL and library not in (GLIBC, MUSL):
        return results.through_exponential()
    return results.overshooting() if stem in ("sin", "cos") and library == AVR_LIBC else results


def _is_whole(node: Node) -> bool:
    expression = node.expression
    while isinstance(expression, Cast) and isinstance(expression.type, FloatType):
        expression = expression.operand
    return isinstance(expression.type, IntType)


def _fused(x: FloatValue, y: FloatValue, z: FloatValue, format: Format) -> Results:
    results, product = Results(format), multiply(x, y, format)
    results.invalid = bool(product.faults & NAN)
    if product.faults & INFINITE:  # the sum may bring it back
        results.infinities = product.faults & INFINITE
        results.add(any_finite(format))
        results.add_special(z.special)
    if product.value is not None:
        results.add_outcome(add(product.value, z, format))
    return results


def _plain(call: LibraryCall) -> None:
    call.give(_computed(call, _library_bounds))


def _direction(call: LibraryCall) -> str:
    stem = _stem(call).removeprefix("l").removeprefix("l")
    if stem not in ("rint", "nearbyint"):
        return stem
    return "any" if any(name in call.library.functions for name in _SETS_ROUNDING) else "rint"


def _round(call: LibraryCall) -> None:
    node, direction = call.arguments[0], _direction(call)
    node.tighten(call.machine, call.state)
    x = call.real(0)
    value = unary.integral(direction, x, _format(call)).value or x
    if direction == "trunc" and (x.lo >= 0.0 or x.hi <= 0.0):
        direction = "floor" if x.lo >= 0.0 else "ceil"
    lo, hi = _ROUNDING[direction]
    call.give(value, None if x.special else node.form(None).shifted(lo, hi))


def _round_to_integer(call: LibraryCall) -> None:
    node, type = call.arguments[0], call.result_type
    node.tighten(call.machine, call.state)
    x, direction = call.real(0), _direction(call)
    every = interval(type.min, type.max) if isinstance(type, IntType) else ZERO
    whole = truncate(unary.integral(direction, x, _format(call)).value or x)
    valid = None if whole is None else whole.within(every.lo, every.hi)
    call.declare(FLOAT_TO_INT)
    if x.special or valid is None or valid is not whole:
        call.fail(
            Violation(FLOAT_TO_INT, Reason.CONVERTED_RANGE, [node], name=type.name), valid is None
        )
        if FLOAT_TO_INT not in call.machine.kinds:
            raise Unchecked
        if valid is None:
            raise Failed
    lo, hi = _ROUNDING[direction]
    call.give(valid, None if x.special else node.form(None).shifted(lo, hi))


def _fabs(call: LibraryCall) -> None:
    """Each sign is an outcome of its own, so that a test of the result narrows the argument."""
    node = call.arguments[0]
    node.tighten(call.machine, call.state)
    x, form = call.real(0), finite_form(node)
    below_zero = x.within(-INF, 0.0, 0)
    negative = None if below_zero is None else below_zero.without_zero(_format(call))
    rest = x.within(0.0, INF, 0)
    parts = [part for part in (negative, rest, only(x.special) if x.special else None) if part]
    if len(parts) > 1 and not (call.machine.partitioning and form.terms):
        call.give(x.absolute())
        return
    for part in parts:
        case = call if len(parts) == 1 else case_of(call, node, part)
        if case is not None and part.special:
            case.give(part.absolute())
        elif case is not None:
            case.give(part.absolute(), form.negate() if part is negative else form)


def _extreme(call: LibraryCall) -> None:
    """`fmax` or `fmin`. Each argument that may be the result is an outcome of its own."""
    machine, larger = call.machine, _stem(call) == "fmax"
    for node in call.arguments:
        node.tighten(machine, call.state)
    x, y = call.real(0), call.real(1)
    results = (binary.larger if larger else binary.smaller)(x, y, _format(call))
    forms = [node.form(None) for node in call.arguments]
    related = all(is_finite(form) for form in forms) and any(form.terms for form in forms)
    if x.special | y.special or not related or not machine.partitioning:
        call.give(results.value or x)
        return
    for index, (mine, other) in enumerate(((x, y), (y, x))):
        value = mine.within(other.lo, INF, 0) if larger else mine.within(-INF, other.hi, 0)
        lead = forms[index].subtract(forms[1 - index])
        case = None if value is None else case_of(call, call.arguments[index], value)
        if value is not None and case is not None:  # noqa: SIM102
            if machine.product.guard(case.state, lead.negate() if larger else lead, False):
                case.give(value, forms[index])


def _store(call: LibraryCall, values: list[Value]) -> None:
    """Through the last arguments."""
    indices = range(-len(values), 0)
    locations = [scalar_at(call, call.arguments[i], call.pointee(i), True) for i in indices]
    for location, value in zip(locations, values, strict=True):
        call.machine.store(call.state, location, value)


def _points_to(call: LibraryCall, floating: bool) -> bool:
    """Whether the last argument has the type that it should; if not, the call is done with."""
    fits = isinstance(call.pointee(-1), FloatType if floating else IntType)
    if not fits:
        call.unknown()
    return fits


def _frexp(call: LibraryCall) -> None:
    if not _points_to(call, False):
        return
    x, format = call.real(0), _format(call)
    results = Results(format)
    results.add_special(x.special)
    results.add(FLOAT_ZERO if x.zero else None)
    exponents = ZERO
    for lo, _ in signed_parts(x, format):
        fraction = (-format.below(1.0), -0.5) if lo < 0.0 else (0.5, format.below(1.0))
        results.add_range(fraction[0], fraction[1])
        least, most = unary.exponent(x, format)
        exponents = interval(least + 1, most + 1)
    exponents = exponents.join(ZERO) if x.zero else exponents
    _store(call, [call.machine.arbitrary(call.pointee(1)) if x.special else exponents])
    call.give(results.value or x)


def _modf(call: LibraryCall) -> None:
    if not _points_to(call, True):
        return
    x, format = call.real(0), _format(call)
    results, most = Results(format), format.below(1.0)
    results.add_special(x.special & NAN)
    results.add_range(max(min(x.lo, 0.0), -most), min(max(x.hi, 0.0), most))
    _store(call, [unary.integral("trunc", x, format).value or x])
    call.give(results.value or x)


def _sine(call: LibraryCall) -> Results:
    return unary.wave("sin", call.real(0), _format(call))


def _sincos(call: LibraryCall) -> None:
    if _points_to(call, True):
        sine, cosine = _computed(call, _sine), unary.wave("cos", call.real(0), _format(call))
        cosine.add_special(sine.special)
        _store(call, [sine, cosine.value or sine])
        call.give_any()


def _ilogb(call: LibraryCall) -> None:
    x = call.real(0)
    if x.special or x.zero:
        call.give_any()
    else:
        least, most = unary.exponent(x, _format(call))
        call.give(interval(least, most))


def _nan(call: LibraryCall) -> None:
    call.give(only(NAN))


def _classify(call: LibraryCall) -> None:
    """For libraries whose `isnan`, `isinf` and `isfinite` are functions."""
    x, nonzero = call.real(0), interval(-1, 1).without(0) or ZERO
    wanted = NAN if "nan" in call.name else INFINITE if "isinf" in call.name else SPECIAL
    finite = wanted == SPECIAL
    for part in (x.within(INF, -INF, wanted), x.within(-INF, INF, SPECIAL & ~wanted)):
        case = None if part is None else case_of(call, call.arguments[0], part)
        if part is not None and case is not None:
            truth = bool(part.special & wanted) != finite
            case.give(nonzero.join(call.results_from(1)) if truth else ZERO)


_BY_STEM: Final[Table] = [
    (" ".join(unary.CURVES) + " sin cos tan logb tgamma lgamma", "ff", _plain),
    (" ".join(_PAIRS) + " pow fmod remainder", "fff", _plain),
    ("ldexp scalbn scalbln", "ffi", _plain),
    ("fma", "ffff", _plain),
    ("floor ceil trunc round rint nearbyint", "ff", _round),
    ("lround llround lrint llrint", "if", _round_to_integer),
    ("fabs", "ff", _fabs),
    ("fmax fmin", "fff", _extreme),
    ("frexp", "ffp", _frexp),
    ("modf", "ffp", _modf),
    ("sincos", "_fpp", _sincos),
    ("ilogb", "if", _ilogb),
    ("nan", "fp", _nan),
    ("isnan isinf isfinite finite __isnan __isinf __finite", "if", _classify),
]
_STEMS: Final = frozenset(name for names, _, _ in _BY_STEM for name in names.split())
MODELS: Final[Table] = [
    (" ".join(name + suffix for name in names.split()), signature, handler)
    for names, signature, handler in _BY_STEM
    for suffix in ("", "f", "l")
]
