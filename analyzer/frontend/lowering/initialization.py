"""Turns an initializer into static data, or into the instructions that fill a local."""

from pycparser import c_ast

from analyzer.frontend.folding.addresses import is_link_time_constant, is_number
from analyzer.frontend.linking.symbols import Data, Initial, qualify
from analyzer.frontend.lowering.assignments import store
from analyzer.frontend.lowering.constants import read_only_data
from analyzer.frontend.lowering.context import (
    ConstantRequired,
    Context,
    Node,
    Unevaluated,
    UnsupportedError,
)
from analyzer.frontend.lowering.conversions import convert
from analyzer.frontend.lowering.declarators import type_name
from analyzer.frontend.lowering.initializers import Initializer, Item, Slot
from analyzer.frontend.lowering.operands import LValue, Value
from analyzer.frontend.lowering.places import is_volatile, variable_place
from analyzer.frontend.typesys.ctype import ARRAY, CONST, RECORD, VOLATILE, CType
from analyzer.ir.expressions import (
    Element,
    Expression,
    FloatConstant,
    IntConstant,
    Load,
    Member,
    Named,
    Place,
)
from analyzer.ir.instructions import Assign, Clear
from analyzer.ir.program import InitialTable, InitialValue
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable
from analyzer.ir.types import Field, RecordType, Type
from analyzer.limits import MAX_INITIALIZER_ASSIGNMENTS


def _completed(cx: Context, initializer: Initializer) -> CType:
    type = initializer.root.type
    if type.kind == ARRAY and type.length is None:
        type = initializer.root.type = cx.types.array(type.target, initializer.length)
    return type


def _stored_type(cx: Context, type: CType, length: int) -> Type:
    """A static struct is as long as the initializer of its flexible member makes it."""
    record = type.ir
    if not length or not isinstance(record, RecordType):
        return record
    last = type.plain.members[-1]
    array = cx.types.array(last.type.target, length).ir
    longer = RecordType(record.name, record.is_union)
    longer.fields = [*record.fields[:-1], Field(last.field.name, array, last.field.bit_offset)]
    longer.size = max(record.size, last.field.bit_offset // 8 + array.size)
    longer.align = record.align
    return longer


def static_data(
    cx: Context, variable: Variable, type: CType, node: Node
) -> tuple[CType, Type, Data]:
    """The type with its length, the type of the storage, and the contents."""
    required = ConstantRequired(cx)
    try:
        with required:
            initializer = Initializer(cx, type, node)
            values = _initials(cx, initializer.items)
    except UnsupportedError as problem:
        if type.kind == ARRAY and type.length is None:
            count = len(node.exprs) if isinstance(node, c_ast.InitList) else 1
            type = cx.types.array(type.target, count)
        return type, type.ir, Data([], problem)
    type = _completed(cx, initializer)
    if type.qualifiers & (CONST | VOLATILE) == CONST:
        cx.constants[variable] = values
    return type, _stored_type(cx, type, initializer.length), Data(values)


def _initials(cx: Context, items: list[Item]) -> list[Initial]:
    values: list[Initial] = []
    for item in items:
        slot = item.slot
        if item.value is None:
            values.append(InitialTable(slot.bit_offset, slot.type.target.ir, item.table.copy()))
            continue
        constant = convert(cx, item.value, slot.type).expression
        source = constant.place if isinstance(constant, Load) else None
        if isinstance(source, Named) and source.variable in cx.constants and not item.code:
            values += [_moved(each, slot.bit_offset) for each in cx.constants[source.variable]]
        elif item.code or not is_link_time_constant(constant):
            raise cx.error("the initializer of a static variable must be a constant", item.span)
        elif slot.field is not None:
            values.append(InitialValue(slot.bit_offset, slot.field.bit_width, constant))
        elif slot.parent is None or not _extend_table(values, slot.bit_offset, constant):
            values.append(InitialValue(slot.bit_offset, 0, constant))
    return values


def _moved(initial: Initial, distance: int) -> Initial:
    if isinstance(initial, InitialValue):
        return InitialValue(initial.bit_offset + distance, initial.bit_width, initial.value)
    return InitialTable(initial.bit_offset + distance, initial.type, initial.values.copy())


def _extend_table(values: list[Initial], bit_offset: int, element: Expression) -> bool:
    if isinstance(element, IntConstant) or (isinstance(element, FloatConstant) and element.exact):
        table = InitialTable(bit_offset, element.type, [element.value])
    else:
        return False
    last = values[-1] if values else None
    if isinstance(last, InitialTable) and last.type is table.type:
        end = last.bit_offset + 8 * last.type.size * len(last.values)
        if end == bit_offset:
            last.values += table.values
            return True
    values.append(table)
    return True


def initialize_local(cx: Context, variable: Variable, type: CType, node: Node) -> CType:
    """Returns the type with its length."""
    span = variable.span
    initializer = Initializer(cx, type, node)
    if type.kind == RECORD and initializer.length:
        raise cx.error("only a static struct can have its flexible member initialized", span)
    type = _completed(cx, initializer)
    variable.type = type.ir
    whole = Named(variable, span, is_volatile(type))
    items = initializer.items
    if len(items) > MAX_INITIALIZER_ASSIGNMENTS and all(_is_literal(cx, item) for item in items):
        _copy_from_data(cx, whole, _initials(cx, items), span)
        return type
    if not _covers(items, type):
        cx.emit(Clear(whole, span))
    operands = initializer.operands
    if len(items) > 1 and any(item.code for item in items):
        operands.group.storing = operands.begin()
    for item in items:
        slot = item.slot
        if item.strand is not None and item.value is not None and len(items) > 1:
            item.strand.values = [item.value.expression]
        if item.value is not None and operands.group.storing is not None:
            item.value.writers = None  # the stores must stay in their order
        cx.body += item.code
        place = _place(cx, whole, slot, item.span)
        if item.value is None:
            _copy_from_data(
                cx, place, [InitialTable(0, slot.type.target.ir, item.table)], item.span
            )
        else:
            at = span if slot.parent is None else item.span
            store(cx, LValue(place, slot.type), item.value, at, initializing=True)
    cx.strand = operands.group.parent
    if type.qualifiers & (CONST | VOLATILE) == CONST:
        _note_contents(cx, variable, items)
    return type


def _note_contents(cx: Context, variable: Variable, items: list[Item]) -> None:
    for item in items:
        if item.value is not None:
            item.value = Value(cx.fold.refolded(item.value.expression), item.value.type)
    with Unevaluated(cx):
        if all(_is_literal(cx, item) for item in items):
            cx.constants[variable] = _initials(cx, items)


def _is_literal(cx: Context, item: Item) -> bool:
    if item.value is None:
        return True
    return not item.code and is_number(convert(cx, item.value, item.slot.type).expression)


def _covers(items: list[Item], type: CType) -> bool:
    if len(items) == 1 and items[0].slot.parent is None:
        return True
    end = 0
    for item in items:
        field = item.slot.field
        if item.slot.bit_offset != end or (field is not None and field.bit_width):
            return False
        end += 8 * item.slot.type.size
    return end == 8 * type.size


def _copy_from_data(cx: Context, place: Place, values: list[Initial], span: Span) -> None:
    source = Named(read_only_data(cx, "initializer", place.type, values, span), span, False)
    cx.emit(Assign(place, Load(source), span, True))


def _place(cx: Context, whole: Place, slot: Slot, span: Span) -> Place:
    if slot.parent is None:
        return whole
    parent = _place(cx, whole, slot.parent, span)
    volatile = parent.volatile or is_volatile(slot.type)
    if slot.field is not None:
        return Member(parent, slot.field, span, volatile)
    index = IntConstant(slot.index, cx.types.size_t.ir, span)
    return Element(parent, index, slot.type.ir, span, volatile)


def compound_literal(cx: Context, node: c_ast.CompoundLiteral) -> LValue:
    span = cx.span(node)
    type = type_name(cx, node.type)
    if type.has_variable_size or (not type.is_complete and type.kind != ARRAY):
        raise cx.error(f"a compound literal cannot have the type `{type.name}`", span)
    variable = cx.local(f"({type.name}){{...}}", type.ir, span)
    qualify(variable, type)
    variable.align = type.align
    lasts = cx.frame is None or cx.in_static_initializer or "static" in (node.storage or ())
    variable.static = lasts and not cx.unevaluated
    if variable.static:
        type, variable.type, data = static_data(cx, variable, type, node.init)
        cx.linker.data[variable] = data
        if cx.fold.required and data.problem is None:
            cx.constants[variable] = data.values
    else:
        if cx.frame is not None and not cx.unevaluated and not cx.fold.required:
            cx.frame.block.variables.append(variable)
        type = initialize_local(cx, variable, type, node.init)
    return variable_place(variable, type, span)
