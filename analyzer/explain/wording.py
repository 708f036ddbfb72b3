"""Expressions, objects and values in a C programmer's words."""

import re
from typing import Final

from analyzer.ir.expressions import Cast, Expression, Load, Named, Place, PointerAdd
from analyzer.ir.printing import expression_text, place_text
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable
from analyzer.ir.types import FloatType, IntType, Type
from analyzer.ir.walk import base_variable
from analyzer.limits import NAMED_LIMIT_DISTANCE, NAMED_MEMBERS, NAMED_TARGETS, QUOTED_CHARACTERS
from analyzer.memory.objects import CODE, OUTSIDE, MemoryObject
from analyzer.memory.pointers import DANGLING, FOREIGN, WILD, Pointer, Target
from analyzer.memory.raw import Indeterminate
from analyzer.numeric.floats import MINUS_INF, NAN, PLUS_INF, FloatValue
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.rounding import FORMATS
from analyzer.numeric.value import Value

_ELEMENT: Final = re.compile(r"[^ []+\[.*\]|\(.*\)\[.*\]")
_BRACKETED_NAME: Final = re.compile(r"(?<![\w)\]])\((\w+)\)(?=->|\.|\[)")
_FLOAT_LIMITS: Final = ((FORMATS[32].max, "FLT_MAX"), (FORMATS[64].max, "DBL_MAX"))
_SPECIALS: Final = ((MINUS_INF, "-inf"), (PLUS_INF, "+inf"), (NAN, "NaN"))


def code(text: str) -> str:
    return f"`{text if len(text) <= QUOTED_CHARACTERS else text[: QUOTED_CHARACTERS - 3] + '...'}`"


def as_written(expression: Expression) -> Expression:
    while isinstance(expression, Cast) and not expression.explicit:
        expression = expression.operand
    return expression


def source_text(expression: Expression) -> str:
    """As written; inside a macro's body, as expanded."""
    expression = as_written(expression)
    if isinstance(expression, Load):
        return place_source(expression.place)
    text = _written(expression.span) or expression_text(expression)
    # The sum in `p[i]` has the span of the element.
    return f"&{text}" if isinstance(expression, PointerAdd) and _ELEMENT.fullmatch(text) else text


def place_source(place: Place) -> str:
    variable = base_variable(place)
    if variable is None or variable.temporary:
        return _written(place.span) or place_text(place)
    if isinstance(place, Named):
        return variable.name
    # The parts of an initializer have the spans of their values.
    text = _written(place.span)
    return text if text.startswith(variable.name) and "=" not in text else place_text(place)


def _written(span: Span) -> str:
    """Without the brackets that macros put around their arguments."""
    return _BRACKETED_NAME.sub(r"\1", span.source.locate(span).label)


def quoted(expression: Expression) -> str:
    return code(source_text(expression))


def object_name(owner: MemoryObject) -> str:
    symbol = owner.symbol
    if owner.kind == OUTSIDE:
        return "memory from outside"
    if symbol is None:
        return owner.name
    if symbol.name == "...":
        return "the variable arguments"
    if isinstance(symbol, Variable) and (symbol.temporary or not symbol.name.isidentifier()):
        return code(symbol.span.source.locate(symbol.span).text or symbol.name)
    return code(symbol.name)


def listed(parts: list[str], word: str = "and") -> str:
    return f"{', '.join(parts[:-1])} {word} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def place_of(span: Span) -> str:
    return f"{span.file}:{span.line}"


def integer_text(number: int, type: Type | None) -> str:
    """Limits too long to know by sight go by their names."""
    if abs(number) < 1 << 30:
        return str(number)
    for bits in (32, 64):
        plain = isinstance(type, IntType) and type.bits == bits and type.name.endswith("int")
        stem = "INT" if plain else f"INT{bits}"
        half = 1 << (bits - 1)
        limits = ((half - 1, f"{stem}_MAX", -1), (2 * half - 1, f"U{stem}_MAX", -1))
        for limit, name, inward in (*limits, (-half, f"{stem}_MIN", 1)):
            distance = (number - limit) * inward
            if 0 <= distance <= NAMED_LIMIT_DISTANCE:
                return f"{name} {'+' if inward > 0 else '-'} {distance}" if distance else name
    return str(number)


def float_text(number: float) -> str:
    for limit, name in _FLOAT_LIMITS:
        if abs(number) == limit:
            return name if number > 0 else f"-{name}"
    return f"{number + 0.0:.7g}"


def limits_text(type: Type) -> str:
    if isinstance(type, IntType):
        return f"[{integer_text(type.min, type)}, {integer_text(type.max, type)}]"
    assert isinstance(type, FloatType)
    return f"[{float_text(-FORMATS[type.bits].max)}, {float_text(FORMATS[type.bits].max)}]"


def value_text(value: Value, type: Type | None) -> str:
    if isinstance(value, IntValue):
        lo, hi = integer_text(value.lo, type), integer_text(value.hi, type)
        if value.is_constant:
            return lo
        if value.step > 1 and value.count() == 2:
            return f"{lo} or {hi}"
        if value.is_sparse() and value.size() <= NAMED_MEMBERS:
            names = [integer_text(n, type) for n in value.members()]
            return f"{', '.join(names[:-1])} or {names[-1]}"
        step = f" in steps of {value.step}" if value.step > 1 else ""
        return f"[{lo}, {hi}]{step}{' except 0' if value.hole else ''}"
    if isinstance(value, FloatValue):
        return _floats_text(value)
    if isinstance(value, Pointer):
        return _pointer_text(value)
    if isinstance(value, Indeterminate):
        rest = "" if value.value is None else f"{value_text(value.value, type)} or "
        return f"{rest}uninitialized"
    return "any value"


def holds(name: str, value: Value, type: Type | None, verb: str = "is") -> str:
    text = value_text(value, type)
    if text.startswith("["):
        return f"{name} is in {text}" if verb == "is" else f"{name} {verb} a value in {text}"
    return f"{name} {verb} {text}"


def _floats_text(value: FloatValue) -> str:
    parts = []
    if value.lo == value.hi:
        parts.append(float_text(value.lo))
    elif value.lo < value.hi:
        hole = " except 0" if value.lo < 0.0 < value.hi and not value.zero else ""
        parts.append(f"[{float_text(value.lo)}, {float_text(value.hi)}]{hole}")
    return " or ".join(parts + [name for flag, name in _SPECIALS if value.special & flag])


def _pointer_text(value: Pointer) -> str:
    parts = [_target_text(target) for target in value.targets[:NAMED_TARGETS]]
    if len(value.targets) > NAMED_TARGETS:
        parts.append(f"one of {len(value.targets) - NAMED_TARGETS} more")
    address = value.address
    if address is not None:
        last = f" to {address.hi:#x}" if address.step else ""
        parts.append(f"the address {address.lo:#x}{last}")
    if value.null is not None:
        parts.insert(0, "NULL" if value.null is ZERO else "an offset from NULL")
    flags = ((FOREIGN, "a pointer from outside"), (DANGLING, "dangling"), (WILD, "any address"))
    parts += [name for flag, name in flags if value.flags & flag]
    return " or ".join(dict.fromkeys(parts)) or "NULL"


def _target_text(target: Target) -> str:
    owner, position = target.owner, target.position()
    if owner.kind == OUTSIDE:
        return "a pointer from outside"
    name = object_name(owner)
    if owner.kind == CODE or (owner.symbol is None and position is ZERO):
        return name
    if position is ZERO:
        return f"the address of {name}"
    lo, hi = integer_text(position.lo, None), integer_text(position.hi, None)
    return f"at byte {f'{lo} to {hi}' if position.step else lo} of {name}"
