"""Matches the items of an initializer with the parts of an object (C11 6.7.9)."""

import re
from typing import Final, final

from pycparser import c_ast

from analyzer.frontend.lowering.constants import integer_constant, string_units
from analyzer.frontend.lowering.context import Context, Node
from analyzer.frontend.lowering.conversions import convert, stash, value
from analyzer.frontend.lowering.groups import LIST, Strand
from analyzer.frontend.lowering.operands import Value
from analyzer.frontend.lowering.places import member_path
from analyzer.frontend.lowering.sequencing import Unsequenced
from analyzer.frontend.syntax import Range, StringLiteral
from analyzer.frontend.typesys.ctype import ARRAY, INTEGER, OPAQUE, RECORD, CType
from analyzer.ir.expressions import FloatConstant, IntConstant
from analyzer.ir.instructions import Instruction
from analyzer.ir.spans import Span
from analyzer.ir.types import Field, RecordType

_PLAIN_INTEGER: Final = re.compile(r"0[xX][0-9a-fA-F]{1,16}|[1-9][0-9]{0,17}")


@final
class Slot:
    """The object, or the element `index` or member `field` of `parent`."""

    def __init__(
        self, parent: "Slot | None", type: CType, bit_offset: int, index: int, field: Field | None
    ) -> None:
        self.parent = parent
        self.type = type
        self.bit_offset = bit_offset
        self.index = index
        self.field = field

    def is_within(self, other: "Slot") -> bool:
        if self.bit_offset == other.bit_offset and self.type.ir is other.type.ir:
            return True
        return self.parent is not None and self.parent.is_within(other)


@final
class Item:
    """A slot gets `value` after `code` has run, or else its first elements get `table`."""

    def __init__(self, slot: Slot, span: Span) -> None:
        self.slot = slot
        self.span = span
        self.value: Value | None = None
        self.code: list[Instruction] = []
        self.strand: Strand | None = None
        self.table: list[int] | list[float] = []


@final
class _Cursor:
    def __init__(self, slot: Slot) -> None:
        self.slot = slot
        self.index = 0
        type = slot.type
        self.is_union = isinstance(type.ir, RecordType) and type.ir.is_union
        self.end = type.length if type.kind == ARRAY else len(type.plain.members)

    def exhausted(self) -> bool:
        return self.end is not None and self.index >= self.end

    def advance(self) -> None:
        self.index = self.end or 0 if self.is_union else self.index + 1


@final
class Initializer:
    """`items` apply in order to a zeroed object."""

    def __init__(self, cx: Context, type: CType, node: Node) -> None:
        self.cx = cx
        self.root = Slot(None, type, 0, 0, None)
        self.items: list[Item] = []
        self.operands = Unsequenced(cx, LIST)
        self.length = 0  # given to the array that has none: the object, or its flexible member
        self._entered: dict[tuple[int, object], int] = {}  # for a union, the member in use
        self._repeated: dict[Node, Value] | None = None  # inside a range: evaluated once
        if not self._fill_array_or_list(self.root, node):
            if type.kind == ARRAY:
                raise cx.error("an array needs a list or a string to initialize it", cx.span(node))
            self.items.append(self._lowered(self.root, node))

    def _fill_array_or_list(self, slot: Slot, node: Node) -> bool:
        if isinstance(node, StringLiteral):
            return self._string(slot, node)
        if not isinstance(node, c_ast.InitList):
            return False
        cx, type = self.cx, slot.type
        nodes: list[Node] = node.exprs or []
        if type.kind == OPAQUE or type.plain.unsupported:
            what = type.plain.unsupported or f"the type `{type.name}`"
            raise cx.unsupported(what, cx.span(node))
        if not type.is_aggregate:
            if not nodes:
                self.items.append(Item(slot, cx.span(node)))
                self.items[-1].value = cx.integer(0, cx.types.int_, cx.span(node))
            elif not self._fill_array_or_list(slot, nodes[0]):
                self.items.append(self._lowered(slot, nodes[0]))
            return True
        if nodes and isinstance(nodes[0], StringLiteral) and self._string(slot, nodes[0]):
            return True
        self._start_afresh(slot)
        if not self._table(slot, nodes):
            stack = [_Cursor(slot)]
            for each in nodes:
                if isinstance(each, c_ast.NamedInitializer):
                    del stack[1:]
                    self._designate(stack, each.name, each.expr)
                else:
                    self._place(stack, each)
        return True

    def _start_afresh(self, slot: Slot) -> None:
        key = (slot.bit_offset, slot.type.ir)
        if key in self._entered:
            self._forget(slot)
        self._entered[key] = -1

    def _forget(self, slot: Slot) -> None:
        self.items = [item for item in self.items if not item.slot.is_within(slot)]

    def _add_table(self, slot: Slot, table: list[int] | list[float], span: Span) -> None:
        length = slot.type.length
        if length is None or (length == 0 and slot.parent is not None):
            self.length = max(self.length, len(table))
        else:
            table = table[:length]
        self.items.append(Item(slot, span))
        self.items[-1].table = table

    def _string(self, slot: Slot, node: StringLiteral) -> bool:
        element = slot.type.target
        if slot.type.kind != ARRAY or element.kind != INTEGER:
            return False
        units, unit_type = string_units(self.cx, node)
        if element.size != unit_type.size or element.is_bool:
            return False
        low, modulus = element.integer.min, 1 << element.integer.bits
        self._start_afresh(slot)
        self._add_table(slot, [(unit - low) % modulus + low for unit in units], self.cx.span(node))
        return True

    def _table(self, slot: Slot, nodes: list[Node]) -> bool:
        """The quick way through a long list of literals."""
        cx, element = self.cx, slot.type.target
        if len(nodes) < 32 or slot.type.kind != ARRAY or not element.is_arithmetic:
            return False
        known: dict[str, int | float] = {}
        integers: list[int] = []
        floats: list[float] = []
        for node in nodes:
            literal = node.expr if isinstance(node, c_ast.UnaryOp) and node.op == "-" else node
            if not isinstance(literal, c_ast.Constant):
                return False
            spelling: str = literal.value if literal is node else "-" + literal.value
            number = known.get(spelling)
            if number is None and element.kind == INTEGER and _PLAIN_INTEGER.fullmatch(spelling):
                plain = int(spelling, 0)
                number = plain if plain <= element.integer.max else None
            if number is None:
                constant = convert(cx, value(cx, node), element).expression
                if isinstance(constant, IntConstant) or (
                    isinstance(constant, FloatConstant) and constant.exact
                ):
                    number = constant.value
                    if not cx.fold.checks.enabled:  # else each one that wraps has a check
                        known[spelling] = number
                else:
                    return False
            if isinstance(number, int):
                integers.append(number)
            else:
                floats.append(number)
        self._add_table(slot, integers or floats, cx.span(nodes[0]))
        return True

    def _lowered(self, slot: Slot, node: Node) -> Item:
        cx = self.cx
        item = Item(slot, cx.span(node))
        if self._repeated is not None and node in self._repeated:
            item.value = self._repeated[node]
            return item
        outer, mark = cx.divert(), len(cx.reloads)
        item.strand = self.operands.begin()
        item.value = value(cx, node)
        if self._repeated is not None:
            item.value = item.value if cx.fold.required else stash(cx, item.value)
            self._repeated[node] = item.value
        self.operands.end(None)
        del cx.reloads[mark:]
        item.code = cx.resume(outer)
        return item

    def _child(self, cursor: _Cursor) -> Slot:
        parent, index = cursor.slot, cursor.index
        key = (parent.bit_offset, parent.type.ir)
        if cursor.is_union and self._entered.get(key, -1) not in (-1, index):
            self._forget(parent)
        self._entered[key] = index
        if parent.type.kind == RECORD:
            member = parent.type.plain.members[index]
            offset = parent.bit_offset + member.field.bit_offset
            return Slot(parent, member.type, offset, index, member.field)
        if cursor.end is None:
            self.length = max(self.length, index + 1)
        element = parent.type.target
        return Slot(parent, element, parent.bit_offset + 8 * element.size * index, index, None)

    def _place(self, stack: list[_Cursor], node: Node) -> None:
        """Give `node` to the next slot, entering aggregates whose braces are left out."""
        item: Item | None = None
        while True:
            while stack[-1].exhausted():
                if len(stack) == 1:
                    return  # compilers ignore the excess
                stack.pop()
                stack[-1].advance()
            slot = self._child(stack[-1])
            if self._fill_array_or_list(slot, node):
                break
            for_a_member = slot.type.kind == RECORD and isinstance(node, StringLiteral)
            if slot.type.kind != ARRAY and not for_a_member:
                item = item or self._lowered(slot, node)
                assert item.value is not None
                if slot.type.kind != RECORD or item.value.type is slot.type.plain:
                    if slot.type.kind == RECORD:
                        self._start_afresh(slot)
                    item.slot = slot
                    self.items.append(item)
                    break
            if slot.type.size == 0 and stack[-1].end is None:
                return  # no number of empty elements would take it
            stack.append(_Cursor(slot))
        stack[-1].advance()

    def _designate(self, stack: list[_Cursor], designators: list[Node], node: Node) -> None:
        cx, designator, cursor = self.cx, designators[0], stack[-1]
        span = cx.span(designator)
        if isinstance(designator, c_ast.ID):
            for step, member in enumerate(member_path(cx, cursor.slot.type, designator.name, span)):
                if step:
                    stack.append(_Cursor(self._child(stack[-1])))
                stack[-1].index = stack[-1].slot.type.plain.members.index(member)
            self._descend(stack, designators[1:], node)
            return
        assert isinstance(designator, c_ast.ArrayDesignator)
        bounds = designator.expr
        is_range = isinstance(bounds, Range)
        low = integer_constant(cx, bounds.low if is_range else bounds, "the index")
        high = integer_constant(cx, bounds.high, "the index") if is_range else low
        if cursor.slot.type.kind != ARRAY:
            raise cx.error(f"`{cursor.slot.type.name}` is not an array", span)
        if not 0 <= low <= high or (cursor.end is not None and high >= cursor.end):
            raise cx.error("this index is outside the array", span)
        if high - low > 1 << 22:
            raise cx.unsupported("a range of over four million elements", span)
        outer, depth = self._repeated, len(stack)
        if high > low and outer is None:
            self._repeated = {}
        for index in range(low, high + 1):
            del stack[depth:]
            cursor.index = index
            self._descend(stack, designators[1:], node)
        self._repeated = outer

    def _descend(self, stack: list[_Cursor], designators: list[Node], node: Node) -> None:
        if designators:
            stack.append(_Cursor(self._child(stack[-1])))
            self._designate(stack, designators, node)
        else:
            self._place(stack, node)
