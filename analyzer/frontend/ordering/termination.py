"""Whether a function's loops plainly end. One that may not can hide what would run after it."""

from analyzer.ir.expressions import Binary, Compare, IntConstant, Load
from analyzer.ir.flow import Flow, Loop
from analyzer.ir.instructions import Assembly, Assign, Branch, Instruction
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType
from analyzer.ir.walk import assigned_variable, base_variable, loaded_variable, without_casts


def loops_end(function: Function) -> bool:
    return all(_is_counted(loop) for loop in Flow(function).loops)


def _is_counted(loop: Loop) -> bool:
    """Each round moves a counter one way, and it cannot wrap around unnoticed."""
    latches = [block for block in loop.head.predecessors if block in loop.inside]
    if len(latches) != 1:
        return False
    for step in latches[0].instructions:
        counter = assigned_variable(step)
        if counter is None or counter.static or counter.address_taken or counter.volatile:
            continue
        writes = sum(_writes(each, counter) for block in loop.blocks for each in block.instructions)
        if writes == 1 and isinstance(step, Assign) and _runs_out(loop, counter, step):
            return True
    return False


def _writes(instruction: Instruction, variable: Variable) -> bool:
    if isinstance(instruction, Assembly):
        return any(base_variable(place) is variable for place in instruction.outputs)
    return assigned_variable(instruction) is variable


def _runs_out(loop: Loop, counter: Variable, step: Assign) -> bool:
    type, value = counter.type, without_casts(step.value)
    if not isinstance(type, IntType) or not isinstance(value, Binary) or value.operator not in "+-":
        return False
    if loaded_variable(value.left) is not counter or not isinstance(value.right, IntConstant):
        return False
    if type.signed and value is step.value and isinstance(value.left, Load):
        return value.right.value != 0  # at the latest it overflows, which is an alarm
    end = loop.head.end
    if not isinstance(end, Branch) or loop.head.successors[1] in loop.inside:
        return False
    test = end.condition
    if not isinstance(test, Compare) or loaded_variable(test.left) is not counter:
        return False
    bound = test.right
    fits = isinstance(bound, IntConstant) and 0 <= bound.value <= type.max and not type.signed
    towards = value.right.value == 1 and test.operator == ("<" if value.operator == "+" else ">")
    return towards and (fits or isinstance(test.left, Load))
