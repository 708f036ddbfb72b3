"""Boolean packs of plain variables, from the program's text (paper, 7.2.3).

A flag that is computed from a variable makes a tentative pack. It is confirmed where a test of the
flag guards a use of the variable as a divisor, a shift count, an index or a pointer.
"""

from typing import final

from analyzer.domains.decision.pack import DECISION_TREE
from analyzer.ir.expressions import Binary, Compare, Expression, IntConstant, Load
from analyzer.ir.instructions import Assign, Branch, Halt, Instruction, Jump, Label, Return
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType
from analyzer.ir.walk import (
    assigned_variable,
    evaluated,
    loaded_variable,
    place_operands,
    subexpressions,
    variables_read,
    without_casts,
)
from analyzer.limits import MAX_GUARDED_CELLS, MAX_GUARDED_INSTRUCTIONS, TEST_BEFORE_FLAG
from analyzer.memory.layout import is_scalar
from analyzer.request import Precision


@final
class FlagGroup:
    def __init__(self, selectors: list[Variable], held: list[Variable]) -> None:
        self.selectors = selectors
        self.held = held


def confirmed_flags(functions: list[Function], precision: Precision) -> list[FlagGroup]:
    sources = _sources(functions)
    found: list[FlagGroup] = []
    for function in functions if sources else []:
        own = precision.of(function.name)
        if DECISION_TREE not in own.domains or own.boolean_pack_size < 1:
            continue
        body = function.body
        labels: dict[Instruction, int] = {
            each: index for index, each in enumerate(body) if isinstance(each, Label)
        }
        for index, instruction in enumerate(body):
            flag = _tested_flag(instruction)
            if flag is not None and flag in sources:
                flags = _related(flag, sources, own.boolean_pack_size)
                risky = _risky_variables(body[index + 1 : _guarded_end(body, index, labels)])
                flags.held = [each for each in flags.held if each in risky][:MAX_GUARDED_CELLS]
                if flags.held:
                    found.append(flags)
    return found


def _sources(functions: list[Function]) -> dict[Variable, dict[Variable, None]]:
    """For each variable that only ever gets truth values, what they are computed from."""
    sources: dict[Variable, dict[Variable, None]] = {}
    numbers: set[Variable] = set()
    for function in functions:
        for index, instruction in enumerate(function.body):
            flag = assigned_variable(instruction)
            if flag is None or flag in numbers or not isinstance(instruction, Assign):
                continue
            value = without_casts(instruction.value)
            tests: list[Expression] = [value]
            if isinstance(value, IntConstant) and 0 <= value.value <= 1:
                before = function.body[max(index - TEST_BEFORE_FLAG, 0) : index]
                tests = [each.condition for each in before if isinstance(each, Branch)]
            elif not isinstance(value, Compare) and loaded_variable(value) is None:
                numbers.add(flag)
                continue
            known = sources.setdefault(flag, {})
            for variable in variables_read(tests):
                if _is_plain(variable) and variable is not flag:
                    known[variable] = None
    return {
        flag: known
        for flag, known in sources.items()
        if known and flag not in numbers and isinstance(flag.type, IntType) and _is_plain(flag)
    }


def _is_plain(variable: Variable) -> bool:
    return is_scalar(variable.type) and not variable.volatile and not variable.const


def _tested_flag(instruction: Instruction) -> Variable | None:
    if isinstance(instruction, Branch) and isinstance(instruction.condition, Compare):
        test = instruction.condition
        for side, other in ((test.left, test.right), (test.right, test.left)):
            if test.operator in ("==", "!=") and isinstance(other, IntConstant):
                return loaded_variable(side)
    return None


def _related(flag: Variable, sources: dict[Variable, dict[Variable, None]], most: int) -> FlagGroup:
    """With the flags that it is computed from, and everything else that they are."""
    flags = FlagGroup([flag], [])
    index = 0
    while index < len(flags.selectors):
        for source in sources[flags.selectors[index]]:
            if source in flags.selectors or source in flags.held:
                continue
            if source in sources and len(flags.selectors) < most and _is_small(source):
                flags.selectors.append(source)
            else:
                flags.held.append(source)
        index += 1
    return flags


def _is_small(variable: Variable) -> bool:
    return variable.type.size == 1 or variable.temporary


def _guarded_end(body: list[Instruction], start: int, labels: dict[Instruction, int]) -> int:
    """Roughly, where the paths of a branch meet again."""
    limit = min(start + MAX_GUARDED_INSTRUCTIONS, len(body))
    end = index = start
    while index <= end < limit:
        instruction = body[index]
        if isinstance(instruction, Branch):
            end = max(end, labels[instruction.then], labels[instruction.otherwise])
        elif isinstance(instruction, Jump) and labels[instruction.target] > start:
            end = max(end, labels[instruction.target])
        elif isinstance(instruction, (Jump, Return, Halt)):
            end = limit
        index += 1
    return min(end, limit)


def _risky_variables(instructions: list[Instruction]) -> set[Variable]:
    risky: list[Expression] = []
    for instruction in instructions:
        if isinstance(instruction, Assign):
            risky.extend(place_operands(instruction.place))
        for part in subexpressions(evaluated(instruction)):
            if isinstance(part, Load):
                risky.extend(place_operands(part.place))
            elif isinstance(part, Binary) and part.operator in ("/", "%", "<<", ">>"):
                risky.append(part.right)
    return set(variables_read(risky))
