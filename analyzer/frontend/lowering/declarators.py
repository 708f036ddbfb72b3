"""The type that specifiers and a declarator spell."""

from typing import Final

from pycparser import c_ast

from analyzer.frontend.lowering import attributes
from analyzer.frontend.lowering.attributes import Attributes
from analyzer.frontend.lowering.constants import integer_constant, number_of, try_integer
from analyzer.frontend.lowering.context import Context, Node, Unevaluated
from analyzer.frontend.lowering.conversions import promote, rvalue, value
from analyzer.frontend.lowering.prototypes import with_prototype
from analyzer.frontend.lowering.scopes import Binding, Local, Refused, TypeName
from analyzer.frontend.lowering.sequencing import Unsequenced
from analyzer.frontend.lowering.tags import tagged_type
from analyzer.frontend.typesys.ctype import (
    ARRAY,
    ATOMIC,
    CONST,
    FUNCTION,
    INTEGER,
    POINTER,
    RESTRICT,
    VOID,
    VOLATILE,
    CType,
)
from analyzer.ir.expressions import Compare, IntConstant, Load, Named
from analyzer.ir.instructions import Assign, Require
from analyzer.ir.symbols import Variable

_QUALIFIERS: Final = {"const": CONST, "volatile": VOLATILE, "restrict": RESTRICT, "_Atomic": ATOMIC}
_SIGNS: Final = ("signed", "unsigned")
# Each combination of keywords but for the sign, sorted.
_INTEGERS: Final = {
    "": "int",
    "int": "int",
    "char": "char",
    "short": "short",
    "int short": "short",
    "long": "long",
    "int long": "long",
    "long long": "long long",
    "int long long": "long long",
    "__int128": "__int128",
    "__int24": "__int24",
}
_OTHERS: Final = {"double long": "long double", "__uint24": "unsigned __int24"}


def type_name(cx: Context, node: c_ast.Typename) -> CType:
    type = declared_type(cx, node.type, node.attributes)
    return attributes.realigned(cx, type, node.attributes) if node.attributes else type


def innermost(declarator: Node) -> c_ast.TypeDecl:
    while not isinstance(declarator, c_ast.TypeDecl):
        declarator = _inner(declarator)
    return declarator


def _inner(declarator: Node) -> Node:
    assert isinstance(declarator, (c_ast.PtrDecl, c_ast.ArrayDecl, c_ast.FuncDecl))
    inner: Node = declarator.type
    return inner


def declared_type(cx: Context, declarator: Node, given: Attributes) -> CType:
    """The lengths of variable-length arrays are computed here."""
    chain: list[Node] = []
    while not isinstance(declarator, c_ast.TypeDecl):
        chain.append(declarator)
        declarator = _inner(declarator)
    if len(chain) > 200:
        raise cx.error("this declarator is nested deeper than 200 levels", cx.span(chain[0]))
    type = qualified(cx, _specified(cx, declarator.type), declarator.quals)
    if given:
        type = attributes.vectorized(cx, type, given)
    lengths = Unsequenced(cx)
    for derived in chain[::-1]:
        if isinstance(derived, c_ast.PtrDecl):
            type = qualified(cx, cx.types.pointer(type), derived.quals)
            if derived.attributes:
                _refuse_resized_pointer(cx, derived.attributes)
                type = attributes.realigned(cx, type, derived.attributes)
            if given and attributes.find(given, "memx"):
                type = cx.types.opaque(f"__memx {type.name}", 3, 1)
        elif isinstance(derived, c_ast.ArrayDecl):
            lengths.begin()
            type = _array(cx, type, derived)
            lengths.end(None)
        else:
            assert isinstance(derived, c_ast.FuncDecl)
            type = _function(cx, type, derived)
    if given and type.kind == POINTER:
        _refuse_resized_pointer(cx, given)
    return attributes.with_mode(cx, type, given) if given else type


def _refuse_resized_pointer(cx: Context, given: Attributes) -> None:
    attribute = attributes.find(given, "mode")
    if attribute is not None:
        mode = attributes.text_of(cx, given, "mode").strip("_")
        if attributes.mode_size(cx, mode) != cx.types.target.pointer.size:
            raise cx.unsupported(f"`mode({mode})` on a pointer", cx.span(attribute))


def qualified(cx: Context, type: CType, words: list[str] | None) -> CType:
    if not words:
        return type
    qualifiers = 0
    for word in words:
        qualifiers |= _QUALIFIERS.get(word, 0)
    type = cx.types.qualified(type, qualifiers)
    if qualifiers & ATOMIC and type.size in (2, 4, 8, 16):
        align = min(type.size, cx.types.target.max_align)
        return type.variant(type.qualifiers, align) if align > type.align else type
    return type


def _specified(cx: Context, node: Node) -> CType:
    if isinstance(node, c_ast.IdentifierType):
        return _named(cx, node.names, node)
    if isinstance(node, (c_ast.Struct, c_ast.Union, c_ast.Enum)):
        return tagged_type(cx, node)
    if isinstance(node, c_ast.TypeOf):
        # It runs once, however many declarators share it.
        type = cx.evaluated_types.get(node) or _type_of(cx, node.expr)
        runs = not (cx.unevaluated or cx.fold.required or cx.scopes.prototypes)
        if runs and type.is_variably_modified:
            cx.evaluated_types[node] = type
        return type if node.op == "typeof" else cx.types.unqualified(type)
    if isinstance(node, c_ast.BitIntType):
        bits = integer_constant(cx, node.width, "the width of a _BitInt")
        signed = node.signedness != "unsigned"
        if not 1 + signed <= bits <= 65535:
            raise cx.error(f"a _BitInt cannot have {bits} bits", cx.span(node))
        return cx.types.bit_precise(bits, signed)
    raise cx.error("a type can be inferred only for a plain variable with a value", cx.span(node))


def _named(cx: Context, words: list[str], node: Node) -> CType:
    types = cx.types
    if len(words) == 1:
        binding = cx.lookup(words[0])
        if isinstance(binding, TypeName):
            return binding.type
        if isinstance(binding, Refused):
            raise cx.unsupported(binding.reason, cx.span(node))
        if words[0] in types.named:
            return types.named[words[0]]
    if "_Complex" in words:
        part = _named(cx, [word for word in words if word != "_Complex"] or ["double"], node)
        return types.opaque(f"_Complex {part.name}", 2 * part.size, part.align)
    signs = [word for word in words if word in _SIGNS]
    rest = " ".join(sorted(word for word in words if word not in _SIGNS))
    if "_Fract" in words or "_Accum" in words:
        size = 1 if "short" in words else 2 << words.count("long")
        size = min(2 * size if "_Accum" in words else size, 8)
        return types.opaque(" ".join(words), size, min(size, types.target.max_align))
    if rest in _INTEGERS and len(signs) < 2 and _INTEGERS[rest] in types.named:
        base = types.named[_INTEGERS[rest]]
        return types.with_sign(base, signs[0] == "signed") if signs else base
    if not signs and _OTHERS.get(rest, "") in types.named:
        return types.named[_OTHERS[rest]]
    raise cx.error(f"`{' '.join(words)}` is not a type on {types.target.name}", cx.span(node))


def _type_of(cx: Context, node: Node) -> CType:
    if isinstance(node, c_ast.Typename):
        return type_name(cx, node)
    unevaluated = Unevaluated(cx)
    with unevaluated:
        type = cx.operand(node).type
    if type.is_variably_modified:
        cx.body += unevaluated.code
    return type.plain.underlying if type.plain.is_bit_field else type


def inferred_type(cx: Context, node: c_ast.Decl) -> CType:
    initializer = node.init
    if isinstance(initializer, c_ast.InitList) and len(initializer.exprs) == 1:
        initializer = initializer.exprs[0]
    with Unevaluated(cx):
        type = rvalue(cx, cx.operand(initializer)).type
    if type.is_variably_modified:
        raise cx.unsupported("inferring a variably modified type", cx.span(node))
    return qualified(cx, type.underlying if type.is_bit_field else type, node.type.quals)


def _array(cx: Context, element: CType, node: c_ast.ArrayDecl) -> CType:
    types = cx.types
    if not element.is_complete:
        raise cx.error(f"an array cannot have elements of type `{element.name}`", cx.span(node))
    size = node.dim
    if size is None:
        return types.array(element, None)
    is_star = isinstance(size, c_ast.ID) and size.name == "*"
    reads = cx.constant_reads
    known = None if is_star else try_integer(cx, size)
    if known is not None and cx.frame is not None and reads != cx.constant_reads:
        # To C this length is variable, so one that is not positive is an error at run time.
        known = known if number_of(known) > 0 else None
        if known is not None and not (
            isinstance(size, c_ast.ID) or cx.fold.required or cx.scopes.prototypes
        ):
            cx.discard(size)  # and so is an overflow in it
    if known is not None:
        length = number_of(known)
        if length < 0:
            raise cx.error("the length of an array is negative", cx.span(size))
        if length * element.size > types.size_t.integer.max:
            raise cx.error(f"this array is too large for {types.target.name}", cx.span(size))
        return types.array(element, length)
    array = types.array(element, None)
    array.variable_length = True
    if not cx.scopes.prototypes:
        if cx.frame is None or is_star:
            raise cx.error("the length of this array is not an integer constant", cx.span(size))
        array.length_variable = _length_variable(cx, size)
    return array


def _length_variable(cx: Context, node: Node) -> Variable:
    span = cx.span(node)
    length = value(cx, node)
    if length.type.kind != INTEGER:
        raise cx.error("the length of an array must be an integer", span)
    length = promote(cx, length)
    place = Named(cx.temporary(length.type.ir, span), span, False)
    cx.emit(Assign(place, length.expression, span))
    positive = Compare(">", Load(place), IntConstant(0, place.type, span), cx.types.int_.ir, span)
    cx.emit(Require(positive, "out-of-bounds", "the length of the array is not positive", span))
    return place.variable


def parameter_type(cx: Context, node: c_ast.Decl) -> CType:
    """Adjusted from an array or function to a pointer."""
    declarator = node.type
    if isinstance(declarator, c_ast.ArrayDecl):
        element = declared_type(cx, declarator.type, node.attributes)
        return qualified(cx, cx.types.pointer(element), declarator.dim_quals)
    type = declared_type(cx, declarator, node.attributes)
    if type.kind == ARRAY:
        return cx.types.pointer(type.target)
    return cx.types.pointer(type) if type.kind == FUNCTION else type


def _function(cx: Context, result: CType, node: c_ast.FuncDecl) -> CType:
    if result.kind == ARRAY or result.kind == FUNCTION:
        raise cx.error(f"a function cannot return `{result.name}`", cx.span(node))
    if node.args is None:
        return cx.types.function(result, [] if cx.types.target.c23 else None, False)
    declared = node.args.params
    if isinstance(declared[0], c_ast.ID):
        return cx.types.function(result, None, False)
    parameters: list[CType] = []
    scope: dict[str, Binding] = {}
    cx.scopes.prototypes.append(scope)
    try:
        for parameter in declared:
            if isinstance(parameter, c_ast.EllipsisParam):
                return with_prototype(cx, cx.types.function(result, parameters, True), declared)
            type = parameter_type(cx, parameter)
            if type.kind == VOID:
                if len(declared) > 1 or parameter.name:
                    raise cx.error("a parameter cannot be void", cx.span(parameter))
                break
            parameters.append(type.plain)
            if parameter.name and parameter is not declared[-1]:
                variable = Variable(parameter.name, type.ir, cx.span(parameter), False)
                scope[parameter.name] = Local(type, variable)
        return with_prototype(cx, cx.types.function(result, parameters, False), declared)
    finally:
        cx.scopes.prototypes.pop()
