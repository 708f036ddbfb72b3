"""What the engine works out once about a function's text."""

from typing import final

from analyzer.ir.expressions import Binary, Compare, IntConstant, Named
from analyzer.ir.flow import Block, Flow
from analyzer.ir.instructions import Assign, Branch, Call, Instruction, Return, Switch
from analyzer.ir.liveness import Liveness
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType
from analyzer.ir.walk import (
    assigned_variable,
    evaluated,
    loaded_variable,
    subexpressions,
    variables_read,
    without_casts,
)
from analyzer.limits import SMALL_FUNCTION, TEST_AFTER_CALL


@final
class Shape:
    def __init__(self, function: Function) -> None:
        self.flow = Flow(function)
        self.liveness = Liveness(self.flow)
        self.searches = len(function.body) <= SMALL_FUNCTION and self._uses_final_counter()
        operators = {
            part.operator
            for instruction in function.body
            if isinstance(instruction, Assign)
            for part in subexpressions([instruction.value])
            if isinstance(part, Binary) and isinstance(part.type, IntType)
        }
        self.scales_integers = ">>" in operators or "/" in operators

    def _uses_final_counter(self) -> bool:
        """Whether a loop finds an index that a division then depends on, as in an interpolation.
        Such a function keeps its paths apart (paper, 7.1.5)."""
        liveness = self.liveness
        for loop in self.flow.loops:
            written = found = 0
            for block in loop.blocks:
                written |= liveness.written[block.index]
            for block in loop.exits:
                found |= liveness.entering[block.index] & written
            for block in self.flow.blocks if found else []:
                for instruction in [] if block in loop.inside else block.instructions:
                    if liveness.reads(instruction) & found and _divides(instruction):
                        return True
        return False


def _divides(instruction: Instruction) -> bool:
    return any(
        isinstance(part, Binary) and part.operator == "/" and bool(variables_read([part.right]))
        for part in subexpressions(evaluated(instruction))
    )


def tested_call(block: Block, function: Function) -> int:
    """The index of the call whose result the block's end tests or returns; -1 if there is none."""
    end = block.end
    wanted: set[Variable] = set()
    if isinstance(end, (Branch, Switch)):
        wanted.update(variables_read(evaluated(end)))
    elif isinstance(end, Return) and function.result is not None:
        wanted.add(function.result)
    count = len(block.instructions)
    for index in range(count - 1, max(count - 1 - TEST_AFTER_CALL, -1), -1):
        instruction = block.instructions[index]
        if isinstance(instruction, Call):
            return index if instruction.result in wanted else -1
        if assigned_variable(instruction) in wanted:
            wanted.update(variables_read(evaluated(instruction)))
    return -1


def early_test(block: Block) -> int:
    """For `t = n; n = n - 1; if (t != 0)`, the index of the copy; otherwise -1."""
    end = block.end
    if not isinstance(end, Branch) or len(block.instructions) < 2:
        return -1
    condition = end.condition
    if not isinstance(condition, Compare) or not isinstance(condition.right, IntConstant):
        return -1
    copy, update = block.instructions[-2], block.instructions[-1]
    tested = loaded_variable(condition.left)
    if tested is None or not tested.temporary or assigned_variable(copy) is not tested:
        return -1
    if not isinstance(update, Assign) or not isinstance(without_casts(update.value), Binary):
        return -1
    overwritten = isinstance(update.place, Named) and update.place.variable is tested
    return -1 if overwritten else len(block.instructions) - 2
