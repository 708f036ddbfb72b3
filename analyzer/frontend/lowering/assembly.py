"""Inline assembly."""

from typing import Final

from analyzer.frontend.lowering.context import Context, Node
from analyzer.frontend.lowering.conversions import address, pin, rvalue
from analyzer.frontend.lowering.frames import Frame
from analyzer.frontend.lowering.operands import LValue, Operand
from analyzer.frontend.lowering.sequencing import Unsequenced
from analyzer.frontend.syntax import Asm
from analyzer.ir.expressions import Expression, Load, Named, Place
from analyzer.ir.instructions import Assembly, Label, Switch
from analyzer.ir.spans import Span

_MEMORY_CONSTRAINTS: Final = frozenset("moVgX<>QU")


def assembly(cx: Context, frame: Frame, node: Asm) -> None:
    span = cx.span(node)
    outputs: list[Place] = []
    inputs: list[Expression] = []
    operands = Unsequenced(cx)
    for output in node.outputs:
        operands.begin()
        target = _lvalue(cx, output.expr)
        if "+" in output.constraint:
            target = LValue(pin(cx, target.place), target.type)
            inputs.append(_input(cx, target, output.constraint))
        operands.end(target)
        outputs.append(target.place)
    clobbers_memory = "memory" in node.clobbers
    has_memory_input = False
    for each in node.inputs:
        strand, first = operands.begin(), len(inputs)
        operand = cx.operand(each.expr)
        inputs.append(_input(cx, operand, each.constraint))
        if clobbers_memory and not _MEMORY_CONSTRAINTS.isdisjoint(each.constraint):
            has_memory_input = True
            if isinstance(operand, LValue) and not operand.type.plain.is_bit_field:
                inputs.append(_address(cx, operand))
        operands.end(None)
        strand.values = inputs[first:]
    exit_number = Named(cx.temporary(cx.types.int_.ir, span), span, False)
    if node.labels:
        outputs.append(exit_number)
    instruction = Assembly(node.template, outputs, inputs, clobbers_memory, span)
    instruction.has_memory_input = has_memory_input
    cx.emit(instruction)
    if node.labels:
        _jump_anywhere(cx, frame, Load(exit_number), node.labels, span)


def _lvalue(cx: Context, node: Node) -> LValue:
    target = cx.operand(node)
    if not isinstance(target, LValue):
        raise cx.error("an output of assembly must be assignable", cx.span(node))
    return target


def _input(cx: Context, operand: Operand, constraint: str) -> Expression:
    """An aggregate is passed by its address. So is memory behind a pointer: it may not be read."""
    if not isinstance(operand, LValue) or operand.type.plain.is_bit_field:
        return rvalue(cx, operand).expression
    place = operand.place
    in_memory = constraint.strip("=+&") in ("m", "o", "Q") and not isinstance(place, Named)
    if operand.type.is_scalar and not in_memory:
        return rvalue(cx, operand).expression
    return _address(cx, operand)


def _address(cx: Context, operand: LValue) -> Expression:
    return address(cx, operand.place, cx.types.pointer(operand.type), operand.place.span).expression


def _jump_anywhere(
    cx: Context, frame: Frame, choice: Expression, names: list[str], span: Span
) -> None:
    after = Label(span)
    exits = [Label(span) for _ in names]
    cx.emit(
        Switch(choice, [(index, index, label) for index, label in enumerate(exits)], after, span)
    )
    for label, name in zip(exits, names, strict=True):
        cx.emit(label)
        cx.emit(frame.leave(frame.label(name, span), span))
    cx.emit(after)
