"""Copies of instructions. They share their expressions and spans, and so their checks."""

from analyzer.ir import instructions as ins


def jump_targets(instruction: ins.Instruction) -> list[ins.Label]:
    if isinstance(instruction, ins.Jump):
        return [instruction.target]
    if isinstance(instruction, ins.Branch):
        return [instruction.then, instruction.otherwise]
    if isinstance(instruction, ins.Switch):
        return [*[case[2] for case in instruction.cases], instruction.default]
    return []


def copied(
    code: list[ins.Instruction], targets: dict[ins.Label, ins.Label]
) -> list[ins.Instruction]:
    """With labels of its own. A jump to another label goes where `targets` says, if it does."""
    labels = dict(targets)
    for instruction in code:
        if isinstance(instruction, ins.Label):
            labels[instruction] = ins.Label(instruction.span)
    copies: list[ins.Instruction] = []
    for instruction in code:
        copies.append(_copy(instruction, labels))
        copies[-1].statement = instruction.statement
    return copies


def _copy(old: ins.Instruction, labels: dict[ins.Label, ins.Label]) -> ins.Instruction:
    span = old.span
    to = [labels.get(target, target) for target in jump_targets(old)]
    if isinstance(old, ins.Label):
        return labels[old]
    if isinstance(old, ins.Jump):
        return ins.Jump(to[0], span)
    if isinstance(old, ins.Branch):
        return ins.Branch(old.condition, to[0], to[1], span)
    if isinstance(old, ins.Switch):
        cases = [(case[0], case[1], to[index]) for index, case in enumerate(old.cases)]
        return ins.Switch(old.value, cases, to[-1], span)
    if isinstance(old, ins.Assign):
        return ins.Assign(old.place, old.value, span, old.initializing)
    if isinstance(old, ins.Call):
        return ins.Call(old.result, old.callee, old.signature, old.arguments, span)
    if isinstance(old, ins.Evaluate):
        return ins.Evaluate(old.value, span)
    if isinstance(old, ins.Require):
        return ins.Require(old.condition, old.kind, old.message, span)
    if isinstance(old, ins.Clear):
        return ins.Clear(old.place, span)
    if isinstance(old, ins.Declare):
        return ins.Declare(old.variable, span)
    if isinstance(old, ins.Allocate):
        return ins.Allocate(old.pointer, old.size, span)
    if isinstance(old, ins.EndLifetime):
        return ins.EndLifetime(old.variables, span)
    if isinstance(old, ins.Assembly):
        return ins.Assembly(old.template, old.outputs, old.inputs, old.clobbers_memory, span)
    if isinstance(old, ins.Unsupported):
        return ins.Unsupported(old.message, span)
    if isinstance(old, ins.Return):
        return ins.Return(span)
    assert isinstance(old, ins.Halt)
    return ins.Halt(span)
