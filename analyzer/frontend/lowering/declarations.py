"""Declarations, at file scope and in blocks."""

from pycparser import c_ast

from analyzer.frontend.linking.symbols import Data, qualify
from analyzer.frontend.lowering import arithmetic, attributes, linkage
from analyzer.frontend.lowering.calls import call
from analyzer.frontend.lowering.context import Context, Node
from analyzer.frontend.lowering.conversions import address, value
from analyzer.frontend.lowering.declarators import declared_type, inferred_type, qualified
from analyzer.frontend.lowering.frames import Frame
from analyzer.frontend.lowering.initialization import initialize_local, static_data
from analyzer.frontend.lowering.operands import Lowered, LValue
from analyzer.frontend.lowering.places import identifier
from analyzer.frontend.lowering.scopes import Local, Refused, TypeName
from analyzer.frontend.lowering.tags import note_storage_order, tagged_type
from analyzer.frontend.typesys.ctype import ARRAY, FUNCTION, RECORD, CType
from analyzer.ir.expressions import Named
from analyzer.ir.instructions import Allocate, Assembly, Call, Declare
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable


def declare_type(cx: Context, node: c_ast.Typedef) -> None:
    if node.name is None:
        declared_type(cx, node.type, None)
        return
    if node.name in cx.scopes.deferred and cx.scopes.at_file_scope:
        cx.declare_deferred(node.name)
    type = declared_type(cx, node.type, node.attributes)
    if node.attributes:
        type = attributes.realigned(cx, type, node.attributes)
        if type.kind == RECORD and attributes.find(node.attributes, "transparent_union"):
            type.plain.transparent = True
        if type.kind == RECORD:
            note_storage_order(cx, type.plain, node.attributes)
    previous = cx.scopes.find_here(node.name)
    if previous is not None and not isinstance(previous, TypeName):
        raise cx.error(f"`{node.name}` is declared twice", cx.span(node))
    if type.name.endswith("<anonymous>") and isinstance(node.type, c_ast.TypeDecl):
        type.ir.name = node.name
    cx.scopes.bind(node.name, TypeName(type))


def declare(cx: Context, node: c_ast.Decl) -> None:
    specifier = node.type.type
    if node.name is None:
        if isinstance(specifier, (c_ast.Struct, c_ast.Union, c_ast.Enum)):
            tagged_type(cx, specifier, redeclare=True)
        return
    if refuse_overloaded(cx, node):
        return
    if attributes.find(node.attributes, "ifunc") is not None:
        raise cx.unsupported("the attribute `ifunc`", cx.span(node))
    if isinstance(specifier, c_ast.InferredType) and node.init is not None:
        type = inferred_type(cx, node)
    else:
        type = declared_type(cx, node.type, node.attributes)
    if "constexpr" in node.storage:
        type = qualified(cx, type, ["const"])
    if cx.frame is None:
        linkage.declare_global(cx, node, type)
    elif type.kind == FUNCTION or "extern" in node.storage:
        linkage.declare_global(cx, node, type)
        linkage.publish(cx)
    else:
        _declare_local(cx, cx.frame, node, type)


def refuse_overloaded(cx: Context, node: c_ast.Decl) -> bool:
    if attributes.find(node.attributes, "overloadable") is None:
        return False
    cx.scopes.bind(node.name, Refused(cx.types.void, "an overloaded function"))
    return True


def bind_variable(cx: Context, name: str, type: CType, span: Span) -> Local:
    if name and cx.scopes.find_here(name) is not None:
        raise cx.error(f"`{name}` is declared twice", span)
    variable = cx.local(name, type.ir, span)
    qualify(variable, type)
    variable.align = cx.types.preferred_align(type)
    binding = Local(type, variable)
    cx.scopes.bind(name, binding)
    return binding


def _declare_local(cx: Context, frame: Frame, node: c_ast.Decl, type: CType) -> None:
    span = cx.span(node)
    if not type.is_complete and (type.kind != ARRAY or node.init is None):
        raise cx.error(f"`{node.name}` has the incomplete type `{type.name}`", span)
    binding = bind_variable(cx, node.name, type, span)
    variable = binding.variable
    variable.align = attributes.alignment(cx, node.attributes, node.align) or variable.align
    if "static" in node.storage or "_Thread_local" in node.storage:
        _define_static(cx, binding, node)
        return
    if type.has_variable_size:
        _allocate(cx, frame, binding, node.init)
    else:
        frame.block.variables.append(variable)
        if node.init is not None:
            binding.type = initialize_local(cx, variable, type, node.init)
        elif attributes.find(node.attributes, "asm") is not None:  # what the register holds
            cx.emit(Assembly("", [Named(variable, span, False)], [], False, span))
        else:
            cx.emit(Declare(variable, span))
    cleanups = [each for each in node.attributes or () if each.name == "cleanup"]
    if len(cleanups) > 1:  # GCC runs the last, and Clang the first
        raise cx.unsupported("a variable with two cleanup functions", span)
    if cleanups:
        _add_cleanup(cx, frame, node, attributes.only_argument(cx, cleanups[0]))


def _define_static(cx: Context, binding: Local, node: c_ast.Decl) -> None:
    variable = binding.variable
    if binding.type.has_variable_size:
        raise cx.error("a static array cannot have a variable length", variable.span)
    variable.static = True
    variable.thread_local = "_Thread_local" in node.storage
    linkage.place_static_local(cx, variable, node)
    data = Data([])
    if node.init is not None:
        outer, cx.in_static_initializer = cx.in_static_initializer, True
        binding.type, variable.type, data = static_data(cx, variable, binding.type, node.init)
        cx.in_static_initializer = outer
    cx.linker.data[variable] = data


def _allocate(cx: Context, frame: Frame, binding: Local, initializer: Node | None) -> None:
    pointer: Variable = binding.variable
    span = pointer.span
    pointer.type = cx.types.pointer(binding.type).ir
    pointer.align = pointer.type.align
    pointer.const = pointer.volatile = False
    frame.narrow().variables.append(pointer)
    size = arithmetic.exact_size(cx, binding.type, span)
    cx.emit(Allocate(pointer, size.expression, span))
    if initializer is None:
        return
    if not isinstance(initializer, c_ast.InitList) or initializer.exprs:
        raise cx.error("a variable-length array can be initialized only with `{}`", span)
    coord = initializer.coord
    arguments = [Lowered(identifier(cx, pointer.name, span), coord)]
    arguments += [Lowered(cx.integer(0, cx.types.int_, span), coord), Lowered(size, coord)]
    memset = c_ast.ID("__builtin_memset", coord)
    cx.discard(c_ast.FuncCall(memset, c_ast.ExprList(arguments, coord), coord))


def _add_cleanup(cx: Context, frame: Frame, node: c_ast.Decl, function: Node) -> None:
    span = cx.span(function)
    variable = identifier(cx, node.name, span)
    assert isinstance(variable, LValue)
    argument = address(cx, variable.place, cx.types.pointer(variable.type), span)
    outer = cx.divert()
    call(cx, value(cx, function), [Lowered(argument, node.coord)], span, False)
    code = cx.resume(outer)
    if not isinstance(code[0], Call):
        raise cx.unsupported("this cleanup function", span)
    frame.narrow().cleanup = code[0]
