"""Declarations of functions, and of variables outside functions or `extern`."""

from typing import Final

from pycparser import c_ast

from analyzer.frontend.linking.startup import role_of_section
from analyzer.frontend.linking.symbols import DECLARED, INLINE, STRONG, TENTATIVE, WEAK, Entity
from analyzer.frontend.lowering import attributes
from analyzer.frontend.lowering.context import Context
from analyzer.frontend.lowering.initialization import static_data
from analyzer.frontend.lowering.prototypes import note_attributes
from analyzer.frontend.lowering.scopes import Linked
from analyzer.frontend.typesys.compatibility import compatible, composite
from analyzer.frontend.typesys.ctype import ARRAY, FUNCTION, VOLATILE, CType
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable

_SYNONYMS: Final = {
    "_Noreturn": "noreturn",
    "weakref": "weak",
    "retain": "used",
    "isr": "interrupt",
}


def declare_linked(cx: Context, node: c_ast.Decl, type: CType) -> Linked:
    name: str = node.name
    span = cx.span(node)
    if name in cx.scopes.deferred:
        cx.declare_deferred(name)
    previous = cx.scopes.find_here(name)
    if previous is not None and not isinstance(previous, Linked):
        raise cx.error(f"`{name}` is declared twice", span)
    if "register" in node.storage:  # a machine register
        type = cx.types.qualified(type, VOLATILE)
    prototype = type.signature.prototype if type.kind == FUNCTION else None
    entity = cx.entities.get(name)
    if entity is None or entity.implicit:
        entity = cx.entities[name] = _new_entity(cx, node, type, span)
        cx.unpublished.append(entity)
    else:
        type = _merged(cx, entity, type, span)
        if entity.external and "static" in node.storage and cx.scopes.at_file_scope:
            _make_internal(cx, entity, span)
        _relabel(cx, entity, node, span)
    if cx.scopes.at_file_scope:
        entity.type = type
        _note_specifiers(cx, entity, node)
    for word in [*node.funcspec, *[attribute.name for attribute in node.attributes or ()]]:
        entity.attributes.add(_SYNONYMS.get(word, word))
    if node.attributes:
        _note_placement(cx, entity, node)
    if "_Thread_local" in node.storage and isinstance(entity.symbol, Variable):
        entity.symbol.thread_local = True
    if prototype is not None and isinstance(entity.symbol, Function):
        note_attributes(cx, prototype, type, node.attributes)
        entity.symbol.prototypes.append(prototype)
    if type.kind != FUNCTION:
        aligned = attributes.alignment(cx, node.attributes, node.align)
        entity.align = max(entity.align, aligned or cx.types.preferred_align(type))
    binding = Linked(type, entity)
    cx.scopes.bind(name, binding)
    return binding


def _new_entity(cx: Context, node: c_ast.Decl, type: CType, span: Span) -> Entity:
    external = "static" not in node.storage and "constexpr" not in node.storage
    name: str = node.name
    if external and "register" not in node.storage and not span.source.is_system(span.file):
        name = attributes.text_of(cx, node.attributes, "asm") or name
    if attributes.find(node.attributes, "weakref") is not None:
        given = node.attributes
        name = attributes.text_of(cx, given, "weakref") or attributes.text_of(cx, given, "alias")
        target = cx.entities.get(name)
        external = target is None or target.external
        if target is not None:
            return Entity(target.symbol, type, span, external)
    return Entity(cx.linker.symbol(name, type, span, external), type, span, external)


def _relabel(cx: Context, entity: Entity, node: c_ast.Decl, span: Span) -> None:
    """An assembler name may come with a later declaration."""
    label = attributes.text_of(cx, node.attributes, "asm")
    if label in ("", entity.symbol.name) or not entity.external or "register" in node.storage:
        return
    if not span.source.is_system(span.file):
        if entity.used or entity not in cx.unpublished:
            raise cx.unsupported("an assembler name for something already in use", span)
        entity.symbol = cx.linker.symbol(label, entity.type, span, True)


def _make_internal(cx: Context, entity: Entity, span: Span) -> None:
    if "inline" not in entity.attributes or entity.used:
        raise cx.error(f"`{entity.symbol.name}` is static here, but was not before", span)
    entity.external = False
    entity.symbol = cx.linker.symbol(entity.symbol.name, entity.type, span, False)


def _merged(cx: Context, entity: Entity, type: CType, span: Span) -> CType:
    if compatible(cx.types, entity.type, type):
        return composite(cx.types, entity.type, type)
    raise cx.error(
        f"conflicting types for `{entity.symbol.name}`: `{type.name}` here, but "
        f"`{entity.type.name}` at {entity.span.file}:{entity.span.line}"
        + (", with other qualifiers or members" if type.name == entity.type.name else ""),
        span,
    )


def _note_specifiers(cx: Context, entity: Entity, node: c_ast.Decl) -> None:
    if "inline" not in node.funcspec or "extern" in node.storage:
        entity.inline_only = False
    if attributes.find(node.attributes, "weakref") is None:
        entity.alias_name = attributes.text_of(cx, node.attributes, "alias") or entity.alias_name


def _note_placement(cx: Context, entity: Entity, node: c_ast.Decl) -> None:
    entity.section = attributes.text_of(cx, node.attributes, "section") or entity.section
    constructor = attributes.find(node.attributes, "constructor")
    if constructor is not None and constructor.arguments:
        entity.priority = attributes.integer_of(cx, constructor)
    if entity.type.kind != FUNCTION:
        if keeps_contents(cx, node):
            entity.attributes.add("noinit")
        if attributes.find(node.attributes, "progmem"):
            entity.attributes.add("progmem")
    elif role := role_of_section(entity.section):
        entity.attributes.add(role)


def place_static_local(cx: Context, variable: Variable, node: c_ast.Decl) -> None:
    variable.defined = not keeps_contents(cx, node)
    variable.in_program_memory = attributes.find(node.attributes, "progmem") is not None
    variable.section = attributes.text_of(cx, node.attributes, "section")
    variable.used = any(attributes.find(node.attributes, word) for word in ("used", "retain"))


def keeps_contents(cx: Context, node: c_ast.Decl) -> bool:
    """Whether start-up code leaves the variable as it finds it."""
    section = attributes.text_of(cx, node.attributes, "section").lower().replace("_", "")
    words = ("noinit", "persistent", "loader_uninitialized", "clang::loader_uninitialized")
    return "noinit" in section or any(attributes.find(node.attributes, word) for word in words)


def define(cx: Context, entity: Entity, strength: int, span: Span) -> None:
    if entity.strength == STRONG:
        if strength == STRONG:
            where = f"{entity.span.file}:{entity.span.line}"
            raise cx.error(f"`{entity.symbol.name}` is defined twice: here and at {where}", span)
    elif strength > entity.strength:
        entity.strength = strength
        entity.span = span


def declare_global(cx: Context, node: c_ast.Decl, type: CType) -> None:
    binding = declare_linked(cx, node, type)
    entity, span = binding.entity, cx.span(node)
    variable = entity.symbol
    if node.init is not None:
        if not isinstance(variable, Variable) or not cx.scopes.at_file_scope:
            raise cx.error(f"`{node.name}` cannot have an initializer", span)
        if not type.is_complete and type.kind != ARRAY:
            raise cx.error(f"`{node.name}` has the incomplete type `{type.name}`", span)
        define(cx, entity, STRONG, span)
        binding.type, entity.stored, entity.data = static_data(
            cx, variable, binding.type, node.init
        )
        entity.type = binding.type
        if "weak" in entity.attributes or node.name in cx.unit.weak:
            cx.constants.pop(variable, None)
    elif isinstance(variable, Variable) and not {"extern", "register"} & set(node.storage):
        is_reference = attributes.find(node.attributes, "weakref") is not None
        define(cx, entity, DECLARED if is_reference else TENTATIVE, span)


def publish(cx: Context) -> None:
    """Hand the linker what has been declared since the last time."""
    while cx.unpublished:  # an alias can name a deferred declaration
        entities, cx.unpublished = cx.unpublished, []
        for entity in entities:
            _settle(cx, entity)
            cx.linker.add(entity)


def _settle(cx: Context, entity: Entity) -> None:
    name, type = entity.symbol.name, entity.type
    if name in cx.unit.weak:
        entity.attributes.add("weak")
        entity.alias_name = cx.unit.weak[name] or entity.alias_name
    if "weak" in entity.attributes and isinstance(entity.symbol, Variable):
        cx.constants.pop(entity.symbol, None)
    if entity.alias_name:
        cx.lookup(entity.alias_name)
        entity.alias = cx.entities.get(entity.alias_name)
        if entity.alias is None or (entity.alias.type.kind == FUNCTION) != (type.kind == FUNCTION):
            raise cx.error(f"`{name}` is an alias of something that is not defined", entity.span)
        entity.strength = STRONG
    if entity.strength == TENTATIVE and not type.is_complete:
        if type.kind != ARRAY:
            raise cx.error(f"`{name}` has the incomplete type `{type.name}`", entity.span)
        entity.type = cx.types.array(type.target, 1)
    if type.kind != FUNCTION and "aligned" not in entity.attributes:
        entity.align = max(entity.align, type.align)
    if entity.strength == DECLARED or not entity.external:
        return
    if entity.lower_body is not None and entity.inline_only and not uses_gnu_inline(cx, entity):
        entity.strength = INLINE
    elif "weak" in entity.attributes and entity.strength != INLINE:
        entity.strength = WEAK


def uses_gnu_inline(cx: Context, entity: Entity) -> bool:
    """Under these rules it is `extern inline`, and not `inline`, that defines no symbol."""
    return cx.types.target.gnu89_inline or "gnu_inline" in entity.attributes
