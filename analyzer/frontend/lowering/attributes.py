"""The attributes that change a type or an alignment."""

from typing import Final

from pycparser import c_ast

from analyzer.frontend.lowering.constants import integer_constant
from analyzer.frontend.lowering.context import Context, Node
from analyzer.frontend.syntax import StringLiteral
from analyzer.frontend.typesys.ctype import ARRAY, FLOATING, INTEGER, POINTER, CType

Attributes = list[c_ast.Attribute] | None

_INTEGER_MODES: Final = {"QI": 1, "byte": 1, "HI": 2, "PSI": 3, "SI": 4, "DI": 8, "TI": 16}
_FLOAT_MODES: Final = {
    "HF": "_Float16",
    "SF": "float",
    "DF": "double",
    "XF": "long double",
    "TF": "_Float128",
}
_COMPLEX_MODES: Final = {"HC": 2, "SC": 4, "DC": 8, "XC": 16, "TC": 16}


def find(attributes: Attributes, name: str) -> c_ast.Attribute | None:
    for attribute in attributes or ():
        if attribute.name == name:
            return attribute
    return None


def only_argument(cx: Context, attribute: c_ast.Attribute) -> Node:
    if not attribute.arguments or len(attribute.arguments) != 1:
        raise cx.error(f"the attribute `{attribute.name}` takes one argument", cx.span(attribute))
    argument: Node = attribute.arguments[0]
    return argument


def integer_of(cx: Context, attribute: c_ast.Attribute) -> int:
    return integer_constant(cx, only_argument(cx, attribute), f"the argument of `{attribute.name}`")


def text_of(cx: Context, attributes: Attributes, name: str) -> str:
    """The string or identifier that is the argument of this attribute; "" if there is none."""
    attribute = find(attributes, name)
    if attribute is None or not attribute.arguments:
        return ""
    argument = attribute.arguments[0]
    if isinstance(argument, StringLiteral):
        return argument.plain_text()
    if isinstance(argument, c_ast.ID):
        return str(argument.name)
    raise cx.error(f"the attribute `{name}` takes a name", cx.span(argument))


def alignment(cx: Context, attributes: Attributes, specifiers: list[c_ast.Alignas] | None) -> int:
    """The largest that `aligned` or `_Alignas` asks for, or 0."""
    largest = 0
    for attribute in attributes or ():
        if attribute.name == "aligned":
            given = _power_of_two(cx, only_argument(cx, attribute)) if attribute.arguments else -1
            largest = max(largest, cx.types.target.max_align if given < 0 else given)
    for specifier in specifiers or ():
        argument = specifier.alignment
        if isinstance(argument, c_ast.Typename):
            largest = max(largest, cx.declared_type(argument.type, argument.attributes).align)
        else:
            largest = max(largest, _power_of_two(cx, argument))
    return largest


def _power_of_two(cx: Context, node: Node) -> int:
    number = integer_constant(cx, node, "the alignment")
    if number < 0 or number & (number - 1):
        raise cx.error(f"the alignment {number} is not a power of two", cx.span(node))
    return number


def realigned(cx: Context, type: CType, attributes: Attributes) -> CType:
    aligned = alignment(cx, attributes, None)
    return type.variant(type.qualifiers, aligned) if aligned else type


def vectorized(cx: Context, type: CType, attributes: Attributes) -> CType:
    """These apply to the innermost type of a declarator."""
    for attribute in attributes or ():
        if attribute.name in ("vector_size", "ext_vector_type", "neon_vector_type"):
            size = integer_constant(cx, only_argument(cx, attribute), "the size of a vector")
            size = max(size * (1 if attribute.name == "vector_size" else type.size), 1)
            align = (
                size if cx.types.target.max_align == 16 else min(size, cx.types.target.max_align)
            )
            vector = cx.types.opaque(f"vector of {size} bytes of {type.name}", size, align)
            return cx.types.qualified(vector, type.qualifiers)
    return type


def with_mode(cx: Context, type: CType, attributes: Attributes) -> CType:
    attribute = find(attributes, "mode")
    if attribute is None or type.kind == POINTER or type.kind == ARRAY:
        return type
    types = cx.types
    mode = text_of(cx, attributes, "mode").strip("_")
    size = mode_size(cx, mode)
    found: CType | None = None
    if type.kind == INTEGER and size:
        found = types.integer_of_size(size, type.integer.signed)
    elif type.kind == FLOATING and mode in _FLOAT_MODES:
        found = types.named[_FLOAT_MODES[mode]]
    elif mode in _COMPLEX_MODES:
        found = types.opaque(f"_Complex {mode}", 2 * _COMPLEX_MODES[mode], _COMPLEX_MODES[mode])
    if found is None:
        raise cx.unsupported(f"`mode({mode})` on `{type.name}`", cx.span(attribute))
    return types.qualified(found, type.qualifiers)


def mode_size(cx: Context, mode: str) -> int:
    """Of an integer mode; otherwise 0."""
    if mode in ("word", "unwind_word"):
        return cx.types.target.word_size
    return cx.types.target.pointer.size if mode == "pointer" else _INTEGER_MODES.get(mode, 0)
