"""What declarations say of the memory behind pointers: array lengths and attributes."""

from typing import Final

from pycparser import c_ast

from analyzer.errors import AnalysisError
from analyzer.frontend.lowering.attributes import Attributes
from analyzer.frontend.lowering.constants import number_of, try_integer
from analyzer.frontend.lowering.context import Context, Node, Unevaluated
from analyzer.frontend.typesys.ctype import ARRAY, POINTER, VOID, CType
from analyzer.ir.types import FunctionType, Prototype

_BOUNDS: Final = {
    "counted_by": "count({})",
    "counted_by_or_null": "count({}), nullable",
    "sized_by": "bytes({})",
    "sized_by_or_null": "bytes({}), nullable",
    "ended_by": "end({})",
}


def with_prototype(cx: Context, type: CType, declared: list[c_ast.Decl]) -> CType:
    """Call in the scope of the parameters, with a type that nothing shares yet."""
    parameters = type.parameters or []
    if all(each.kind != POINTER for each in [type.target, *parameters]):
        return type
    declared = declared[: len(parameters)]
    prototype = Prototype([each.name or "" for each in declared])
    for index, node in enumerate(declared):
        contract = bounds_of(cx, node) or _array_length(cx, node, prototype.names)
        if contract and parameters[index].kind == POINTER:
            prototype.contracts[index] = contract
        is_static = isinstance(node.type, c_ast.ArrayDecl) and "static" in node.type.dim_quals
        if is_static or any(each.name == "nonnull" for each in node.attributes or ()):
            prototype.not_null.add(index)
    shared = type.signature
    own = type.ir = FunctionType(shared.name, shared.result, shared.parameters, shared.variadic)
    own.prototype = prototype
    return type


def bounds_of(cx: Context, node: c_ast.Decl) -> str:
    """From `counted_by` and its kin, on a parameter or a field."""
    inner = node.type.attributes if isinstance(node.type, c_ast.PtrDecl) else None
    for attribute in [*(node.attributes or ()), *(inner or ())]:
        if attribute.name in _BOUNDS and len(attribute.arguments or ()) == 1:
            argument = attribute.arguments[0]
            text = argument.name if isinstance(argument, c_ast.ID) else _spelled(cx, argument, None)
            return _BOUNDS[attribute.name].format(text) if text else ""
    return ""


def _array_length(cx: Context, node: c_ast.Decl, names: list[str]) -> str:
    if isinstance(node.type, c_ast.ArrayDecl):
        text = "" if node.type.dim is None else _spelled(cx, node.type.dim, names)
        return f"count({text})" if text not in ("", "0") else ""
    if isinstance(node.type, c_ast.TypeDecl) and isinstance(node.type.type, c_ast.IdentifierType):
        named = cx.declared_type(node.type, None)
        # An array of one, such as `va_list`, is a way to pass a struct by reference.
        if named.kind == ARRAY and (named.length or 0) > 1:
            return f"count({named.length})"
    return ""


def _spelled(cx: Context, node: Node, names: list[str] | None) -> str:
    """As a term over `names` (None for any), or "" if it is none."""
    if isinstance(node, c_ast.ID) and (names is None or node.name in names):
        return "" if node.name == "*" else str(node.name)
    if isinstance(node, c_ast.UnaryOp) and node.op == "*" and isinstance(node.expr, c_ast.ID):
        return f"*{node.expr.name}"
    if isinstance(node, c_ast.BinaryOp) and node.op in ("+", "-", "*", "/"):
        left, right = _spelled(cx, node.left, names), _spelled(cx, node.right, names)
        if not (left.isdigit() and right.isdigit()):
            return f"({left} {node.op} {right})" if left and right else ""
    number = _number(cx, node)
    return "" if number is None or number < 0 else str(number)


def _number(cx: Context, node: Node) -> int | None:
    try:
        with Unevaluated(cx):
            known = try_integer(cx, node)
    except AnalysisError:  # as for `[*]`, or a name that is declared later
        return None
    return None if known is None else number_of(known)


def note_attributes(cx: Context, prototype: Prototype, type: CType, given: Attributes) -> None:
    """`access`, `nonnull` and `alloc_size` count parameters from 1, and a contract as `$0`."""
    parameters = type.parameters or []
    for attribute in given or ():
        if attribute.name not in ("access", "nonnull", "alloc_size"):
            continue
        arguments = (attribute.arguments or [])[attribute.name == "access" :]
        positions = [(_number(cx, each) or 0) - 1 for each in arguments]
        if not all(0 <= position < len(parameters) for position in positions):
            continue
        if attribute.name == "nonnull":
            prototype.not_null.update(positions or range(len(parameters)))
        elif attribute.name == "alloc_size" and positions:
            prototype.contracts[-1] = f"bytes({' * '.join([f'${each}' for each in positions])})"
        elif len(positions) == 2 and parameters[positions[0]].kind == POINTER:
            shape = "bytes" if parameters[positions[0]].target.kind == VOID else "count"
            prototype.contracts[positions[0]] = f"{shape}(${positions[1]})"
