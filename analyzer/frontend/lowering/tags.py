"""Structs, unions and enums."""

from pycparser import c_ast

from analyzer.frontend.lowering import attributes
from analyzer.frontend.lowering.constants import (
    integer_constant,
    number_of,
    static_assertion,
    try_integer,
)
from analyzer.frontend.lowering.context import Context
from analyzer.frontend.lowering.prototypes import bounds_of
from analyzer.frontend.lowering.scopes import Enumerator
from analyzer.frontend.typesys.ctype import ARRAY, ATOMIC, INTEGER, RECORD, CType
from analyzer.frontend.typesys.layout import DeclaredMember, lay_out
from analyzer.ir.types import UNKNOWN_SIZE, IntType, RecordType


def tagged_type(
    cx: Context, node: c_ast.Struct | c_ast.Union | c_ast.Enum, redeclare: bool = False
) -> CType:
    """`redeclare` is for `struct s;`, which hides the tag of an outer scope."""
    known = cx.specifiers.get(node)
    if known is not None and cx.scopes.is_open(known[1]):
        return known[0]
    is_enum = isinstance(node, c_ast.Enum)
    has_body = (node.values if isinstance(node, c_ast.Enum) else node.decls) is not None
    keyword = "enum" if is_enum else "union" if isinstance(node, c_ast.Union) else "struct"
    name = f"{keyword} {node.name or '<anonymous>'}"
    here = cx.scopes.tags_here()
    type = here.get(node.name) if has_body or redeclare else cx.scopes.find_tag(node.name)
    if type is None:
        if is_enum:
            type = CType(INTEGER, IntType(name, UNKNOWN_SIZE, 1, 1, False))
            type.is_enum = True
            type.underlying = cx.types.unsigned
        else:
            type = CType(RECORD, RecordType(name, keyword == "union"))
        if node.name:
            here[node.name] = type
    elif type.name != name:
        raise cx.error(f"`{name}` was declared as `{type.name}`", cx.span(node))
    if has_body:
        if type.has_body and not cx.types.target.c23:
            raise cx.error(f"`{name}` is defined twice", cx.span(node))
        cx.specifiers[node] = type, here
        if type.has_body:
            return type  # C23 allows an identical definition
        type.has_body = True
    if isinstance(node, c_ast.Enum):
        _define_enum(cx, type, node)
    elif has_body:
        _define_record(cx, type, node)
    return type


def _define_record(cx: Context, record: CType, node: c_ast.Struct | c_ast.Union) -> None:
    packed = attributes.find(node.attributes, "packed") is not None
    members: list[DeclaredMember] = []
    for declaration in node.decls:
        if isinstance(declaration, c_ast.StaticAssert):
            static_assertion(cx, declaration)
            continue
        member = _member(cx, record, declaration, packed)
        if member is None:
            continue
        if members and not members[-1].type.is_complete and isinstance(node, c_ast.Struct):
            raise cx.error("a flexible array must be the last member", cx.span(declaration))
        members.append(member)
    pack = attributes.find(node.attributes, "pragma pack")
    cap = 0 if pack is None else integer_constant(cx, pack.arguments[0], "the packing")
    lay_out(cx.types, record, members, attributes.alignment(cx, node.attributes, None), cap)
    named = sum(1 if member.name else len(member.type.plain.paths) for member in members)
    if named != len(record.paths):
        raise cx.error(f"`{record.name}` has two members of the same name", cx.span(node))
    record.transparent = attributes.find(node.attributes, "transparent_union") is not None
    note_storage_order(cx, record, node.attributes)
    if attributes.find(node.attributes, "ms_struct") and any(each.width >= 0 for each in members):
        raise cx.unsupported("the attribute `ms_struct` with bit-fields", cx.span(node))


def note_storage_order(cx: Context, record: CType, given: attributes.Attributes) -> None:
    order = attributes.text_of(cx, given, "scalar_storage_order")
    if order and (order == "big-endian") != cx.types.target.big_endian:
        record.unsupported = "the attribute `scalar_storage_order`"


def _member(cx: Context, record: CType, node: c_ast.Decl, packed: bool) -> DeclaredMember | None:
    type = cx.declared_type(node.type, node.attributes)
    name: str = node.name or ""
    width = -1
    if node.bitsize is not None:
        width = integer_constant(cx, node.bitsize, "the width of a bit-field")
        if type.kind != INTEGER or type.qualifiers & ATOMIC:
            raise cx.error(f"a bit-field cannot have the type `{type.name}`", cx.span(node))
        if not (1 if name else 0) <= width <= type.integer.bits:
            raise cx.error(f"a bit-field of `{type.name}` cannot have {width} bits", cx.span(node))
    elif not name:
        specifier = node.type.type
        if not isinstance(specifier, (c_ast.Struct, c_ast.Union)) or specifier.name:
            if type.kind == RECORD:
                record.unsupported = "an unnamed member that is a typedef or has a tag"
            return None
    if type.has_variable_size:
        raise cx.unsupported("a member of variable length", cx.span(node))
    if not type.is_complete and type.kind != ARRAY:
        raise cx.error(f"the member `{name}` has the incomplete type `{type.name}`", cx.span(node))
    aligned = attributes.alignment(cx, node.attributes, node.align)
    packed = packed or attributes.find(node.attributes, "packed") is not None
    member = DeclaredMember(name, type, width, aligned, packed)
    member.contract = bounds_of(cx, node)
    if width > 0 and not cx.types.target.bitfields_signed:
        specifier = node.type.type
        plain = isinstance(specifier, c_ast.IdentifierType) and "signed" not in specifier.names
        member.force_unsigned = plain and cx.lookup(specifier.names[0]) is None
    return member


def _define_enum(cx: Context, type: CType, node: c_ast.Enum) -> None:
    types = cx.types
    fixed = node.underlying_type is not None
    if fixed:
        base = cx.declared_type(node.underlying_type.type, None).plain
        if base.kind != INTEGER:
            raise cx.error("the type of an enum must be an integer type", cx.span(node))
        _complete_enum(type, base)
    if node.values is None:
        return
    constants: list[Enumerator] = []
    number, number_type = -1, types.int_
    for enumerator in node.values.enumerators:
        number += 1
        if enumerator.value is not None:
            given = try_integer(cx, enumerator.value)
            if given is None:
                message = f"the value of `{enumerator.name}` is not an integer constant"
                raise cx.error(message, cx.span(enumerator))
            number, number_type = number_of(given), types.promoted(given.type)
        if _holds(types.int_, number, number):
            number_type = types.int_
        elif not _holds(number_type, number, number):
            number_type = types.named["long long" if number < 1 << 63 else "unsigned long long"]
        if not _holds(type if fixed else number_type, number, number):
            raise cx.error(f"the value of `{enumerator.name}` is too large", cx.span(enumerator))
        if cx.scopes.find_here(enumerator.name) is not None:
            raise cx.error(f"`{enumerator.name}` is declared twice", cx.span(enumerator))
        constants.append(Enumerator(type if fixed else number_type, number))
        cx.scopes.bind(enumerator.name, constants[-1])
        if enumerator.name.endswith("_IRQn"):
            cx.linker.interrupt_numbers[enumerator.name] = number
    numbers = sorted({constant.value for constant in constants}) or [0]
    if not fixed:
        _complete_enum(type, _underlying(cx, node, numbers[0], numbers[-1]))
    type.integer.enumerators = tuple(numbers)
    all_change = types.target.c23 and not _holds(types.int_, numbers[0], numbers[-1])
    for constant in constants:
        if all_change or constant.type is not types.int_:
            constant.type = type


def _holds(type: CType, low: int, high: int) -> bool:
    return type.integer.min <= low and high <= type.integer.max


def _underlying(cx: Context, node: c_ast.Enum, low: int, high: int) -> CType:
    types = cx.types
    short = types.target.short_enums or attributes.find(node.attributes, "packed") is not None
    mode = attributes.text_of(cx, node.attributes, "mode").strip("_")
    smallest = attributes.mode_size(cx, mode) or (1 if short else types.int_.size)
    for size in (1, 2, 4, 8, 16):
        candidate = types.integer_of_size(size, low < 0)
        if size >= smallest and candidate is not None and _holds(candidate, low, high):
            return candidate
    raise cx.error("no integer type holds all values of this enum", cx.span(node))


def _complete_enum(type: CType, underlying: CType) -> None:
    ir, source = type.integer, underlying.integer
    ir.size, ir.align, ir.bits, ir.signed = source.size, source.align, source.bits, source.signed
    ir.min, ir.max, ir.is_bool = source.min, source.max, source.is_bool
    type.underlying = underlying
    type.rank = underlying.rank
    type.preferred_align = underlying.preferred_align
