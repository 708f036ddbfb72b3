"""Completes a body: what dies on each jump, and no jump or label that does nothing."""

from analyzer.frontend.lowering.context import Context
from analyzer.frontend.lowering.frames import Frame, Region, exit_code
from analyzer.ir.expressions import IntConstant
from analyzer.ir.instructions import Branch, Halt, Instruction, Jump, Label, Require, Return, Switch
from analyzer.ir.spans import Span


def resolve_jumps(cx: Context, frame: Frame, body: list[Instruction]) -> list[Instruction]:
    resolved: list[Instruction] = []
    for instruction in body:
        start = len(resolved)
        if not isinstance(instruction, (Jump, Switch)) or instruction not in frame.origins:
            resolved.append(instruction)
        elif isinstance(instruction, Jump):
            origin = frame.origins[instruction]
            resolved += _leave(cx, frame, origin, instruction.target, instruction.span)
        else:
            resolved += _leave_indirectly(cx, frame, instruction)
        if instruction in cx.strands:
            cx.strands.update(dict.fromkeys(resolved[start:], cx.strands[instruction]))
    return tidied(resolved)


def tidied(body: list[Instruction]) -> list[Instruction]:
    return _without_unused_labels(_without_idle_jumps(body))


def _leave(
    cx: Context, frame: Frame, region: Region, target: Label, span: Span
) -> list[Instruction]:
    if target not in frame.regions:
        name = next(name for name, label in frame.labels.items() if label is target)
        raise cx.error(f"the label `{name}` is not defined", target.span)
    return [*exit_code(region, frame.regions[target], span), Jump(target, span)]


def _leave_indirectly(cx: Context, frame: Frame, switch: Switch) -> list[Instruction]:
    span, int_ = switch.span, cx.types.int_.ir
    message = "the address is not that of a label"
    code: list[Instruction] = [switch]
    for number, name in enumerate(frame.addressed, 1):
        label = Label(span)
        switch.cases.append((number, number, label))
        code += [label, Require(IntConstant(1, int_, span), "invalid-pointer", message, span)]
        code += _leave(cx, frame, frame.origins[switch], frame.labels[name], span)
    failure = Require(IntConstant(0, int_, span), "invalid-pointer", message, span)
    return [*code, switch.default, failure, Halt(span)]


def _without_idle_jumps(body: list[Instruction]) -> list[Instruction]:
    """Drop a jump that follows a jump, or that only skips labels."""
    kept: list[Instruction] = []
    jump_at = -1  # the index of a jump that only labels have followed
    for instruction in body:
        if isinstance(instruction, Label):
            if jump_at >= 0:
                jump = kept[jump_at]
                if isinstance(jump, Jump) and jump.target is instruction:
                    del kept[jump_at]
                    jump_at = -1
        elif not isinstance(instruction, Jump):
            jump_at = -1
        elif kept and isinstance(kept[-1], (Jump, Return, Halt, Branch)):
            continue
        else:
            jump_at = len(kept)
        kept.append(instruction)
    return kept


def _without_unused_labels(body: list[Instruction]) -> list[Instruction]:
    used: set[Label] = set()
    for instruction in body:
        if isinstance(instruction, Jump):
            used.add(instruction.target)
        elif isinstance(instruction, Branch):
            used.add(instruction.then)
            used.add(instruction.otherwise)
        elif isinstance(instruction, Switch):
            used.add(instruction.default)
            used.update(case[2] for case in instruction.cases)
    return [each for each in body if not isinstance(each, Label) or each in used]
