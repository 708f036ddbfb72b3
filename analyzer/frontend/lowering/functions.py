"""Function definitions."""

from functools import partial

from pycparser import c_ast

from analyzer.frontend.linking.symbols import INLINE, STRONG, Entity
from analyzer.frontend.lowering import linkage
from analyzer.frontend.lowering.assignments import store
from analyzer.frontend.lowering.context import TOO_DEEP, Context, FullExpression, UnsupportedError
from analyzer.frontend.lowering.declarations import bind_variable, refuse_overloaded
from analyzer.frontend.lowering.declarators import declared_type, parameter_type
from analyzer.frontend.lowering.frames import Frame, exit_code
from analyzer.frontend.lowering.jumps import resolve_jumps
from analyzer.frontend.lowering.operands import LValue, Value
from analyzer.frontend.lowering.statements import Statements
from analyzer.frontend.typesys.ctype import FUNCTION, VOID, CType
from analyzer.ir.expressions import Load, Named
from analyzer.ir.instructions import Return, Unsupported
from analyzer.ir.program import VARIADIC_SLOT, Function
from analyzer.ir.spans import Span


def define_function(cx: Context, node: c_ast.FuncDef) -> None:
    """Declare it now; the body is lowered if the linker asks for it."""
    declaration = node.decl
    span = cx.span(declaration)
    if refuse_overloaded(cx, declaration):
        return
    type = declared_type(cx, declaration.type, declaration.attributes)
    if type.kind != FUNCTION or not isinstance(declaration.type, c_ast.FuncDecl):
        raise cx.error(f"`{declaration.name}` has a body, but is not a function", span)
    if type.parameters is None:
        type = _with_earlier_prototype(cx, node, type)
    entity = linkage.declare_linked(cx, declaration, type).entity
    is_inline = "inline" in declaration.funcspec and "extern" in declaration.storage
    is_inline = is_inline and linkage.uses_gnu_inline(cx, entity)
    if is_inline and span.source.is_system(span.file) and not declaration.name.startswith("_"):
        return  # a faster spelling of a library function, which the engine knows better
    linkage.define(cx, entity, INLINE if is_inline else STRONG, span)
    type = entity.type
    if type.parameters is None:
        promoted = [cx.types.promoted_argument(each.plain) for each in _old_style_types(cx, node)]
        type = cx.types.function(type.target, promoted, False)
    entity.stored = type.ir
    entity.lower_body = partial(_lower_body, cx, node, type, cx.scopes.position)


def _with_earlier_prototype(cx: Context, node: c_ast.FuncDef, type: CType) -> CType:
    """As in GCC, a prototype overrides the promotions of an old-style definition."""
    cx.lookup(node.decl.name)
    earlier: Entity | None = cx.entities.get(node.decl.name)
    if earlier is None or earlier.type.parameters is None:
        return type
    if len(earlier.type.parameters) != len(_declared_parameters(node)):
        return cx.types.function(type.target, _old_style_types(cx, node), False)  # a conflict
    return cx.types.function(type.target, earlier.type.parameters, earlier.type.variadic)


def _declared_parameters(node: c_ast.FuncDef) -> list[c_ast.Decl | c_ast.ID]:
    """In order. An ID is an old-style parameter that is an int by default."""
    listed = node.decl.type.args
    by_name = {declaration.name: declaration for declaration in node.param_decls or ()}
    return [
        by_name.get(each.name, each) if isinstance(each, c_ast.ID) else each
        for each in ([] if listed is None else listed.params)
        if not isinstance(each, c_ast.EllipsisParam)
    ]


def _type_of(cx: Context, parameter: c_ast.Decl | c_ast.ID) -> CType:
    return cx.types.int_ if isinstance(parameter, c_ast.ID) else parameter_type(cx, parameter)


def _old_style_types(cx: Context, node: c_ast.FuncDef) -> list[CType]:
    return [_type_of(cx, parameter) for parameter in _declared_parameters(node)]


def _lower_body(
    cx: Context, node: c_ast.FuncDef, type: CType, position: int, function: Function
) -> None:
    span, end = cx.span(node.decl), cx.span(node.body).last
    closing = cx.unit.source.span(end, end, end)
    frame = cx.frame = Frame(function, type.target)
    cx.body, cx.scopes.position = [], position
    cx.scopes.open()
    if type.target.kind != VOID:
        if not type.target.is_complete:
            raise cx.error(f"`{function.name}` returns the incomplete `{type.target.name}`", span)
        function.result = cx.temporary(type.target.ir, span)
        function.result.name = f"{function.name}()"
    if type.variadic:
        area = cx.types.array(cx.types.named["unsigned char"], None)
        function.variadic_area = cx.local("...", area.ir, span)
        function.variadic_area.align = VARIADIC_SLOT
    for parameter, passed in zip(_declared_parameters(node), type.parameters or [], strict=False):
        with FullExpression(cx, cx.span(parameter)):
            _receive(cx, function, parameter, passed)
    statements = Statements(cx, frame)
    try:
        for item in node.body.block_items:
            statements.lower(item)
    except UnsupportedError as error:  # in a case label or a static assertion
        cx.body = [Unsupported(error.message, span)]
    except RecursionError:
        raise cx.error(TOO_DEEP, span) from None
    if not cx.body or not isinstance(cx.body[-1], Return):
        _fall_off_the_end(cx, frame, closing)
    function.body = resolve_jumps(cx, frame, cx.body)
    cx.scopes.close()
    cx.frame, cx.body = None, []


def _fall_off_the_end(cx: Context, frame: Frame, span: Span) -> None:
    function, type = frame.function, frame.result_type
    cx.body += exit_code(frame.region, None, span)
    if function.name == "main" and function.result is not None and type is cx.types.int_:
        store(
            cx, LValue(Named(function.result, span, False), type), cx.integer(0, type, span), span
        )
    cx.emit(Return(span, function.result is not None and function.name != "main"))


def _evaluate_length(cx: Context, node: c_ast.Decl | c_ast.ID) -> None:
    """The length of an array parameter is no part of its type, but its side effects happen."""
    declarator = node.type if isinstance(node, c_ast.Decl) else None
    length = declarator.dim if isinstance(declarator, c_ast.ArrayDecl) else None
    if length is not None and not isinstance(length, (c_ast.ID, c_ast.Constant)):
        cx.operand(length)


def _receive(cx: Context, function: Function, node: c_ast.Decl | c_ast.ID, passed: CType) -> None:
    span = cx.span(node)
    type = _type_of(cx, node)
    if not type.is_complete:
        raise cx.error(f"the parameter has the incomplete type `{type.name}`", span)
    _evaluate_length(cx, node)
    variable = bind_variable(cx, node.name or "", type, span).variable
    if type.ir is passed.ir or not type.is_arithmetic:
        function.parameters.append(variable)
        return
    incoming = cx.local(variable.name, passed.ir, span)
    function.parameters.append(incoming)
    argument = Value(Load(Named(incoming, span, False)), passed)
    store(cx, LValue(Named(variable, span, False), type), argument, span, initializing=True)
