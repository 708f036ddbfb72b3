"""When executions stay apart in states of their own, and for how long (paper, 7.1.5).

A join forgets which values go together. So paths stay apart, up to a limit:

- while a temporary is live, since its expression is not finished;
- from an instruction whose outcome the block's test is about to tell apart, up to that test;
- throughout a function in which the place where a loop stopped decides a divisor;
- throughout the functions that the settings or a later pass name.

Any choice is sound.
"""

from fnmatch import fnmatchcase
from typing import final

from analyzer.checks.plan import Plan
from analyzer.ir.expressions import Binary
from analyzer.ir.flow import Block, Flow
from analyzer.ir.instructions import Branch, Call, Instruction, Return, Switch
from analyzer.ir.liveness import Liveness
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.walk import assigned_variable, evaluated, subexpressions, variables_read
from analyzer.limits import SMALL_FUNCTION, TEST_DISTANCE
from analyzer.memory.pointers import Pointer
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.value import Value
from analyzer.request import Precision


@final
class Partitioning:
    """The policy for one function, with what it takes from the function's text."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self.flow = Flow(function)
        self.liveness = Liveness(self.flow)
        self._searches = len(function.body) <= SMALL_FUNCTION and self._divides_by_loop_result()

    def paths(self, precision: Precision, plan: Plan) -> int:
        """How many stay apart everywhere."""
        if "partitioning" not in precision.domains:
            return 1
        if self.function in plan.partitioned:
            return precision.max_partitions * plan.partition_factor
        chosen = any(fnmatchcase(self.function.name, pattern) for pattern in precision.partition)
        return precision.max_partitions if chosen or self._searches else 1

    def deciding(self, block: Block) -> list[set[Variable]]:
        """After each instruction, the variables that decide where the block goes, or what it
        returns. Paths are not carried through a call, which would run once for each."""
        end, result = block.end, self.function.result
        wanted: set[Variable] = set()
        if isinstance(end, (Branch, Switch)):
            wanted.update(variables_read(evaluated(end)))
        elif isinstance(end, Return) and result is not None:
            wanted.add(result)
        found: list[set[Variable]] = []
        for instruction in reversed(block.instructions):
            found.append(wanted)
            if isinstance(instruction, Call) or len(found) >= TEST_DISTANCE:
                wanted = set()
            elif assigned_variable(instruction) in wanted:
                wanted = wanted.union(variables_read(evaluated(instruction)))
        return found[::-1]

    def _divides_by_loop_result(self) -> bool:
        """As an interpolation does, after searching its table."""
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


def outcome_of(result: Value | None) -> int:
    """The class of a call's result: zero or null, negative, positive, or not known."""
    if isinstance(result, IntValue):
        return 0 if result is ZERO else 1 if result.hi < 0 else 2 if result.lo > 0 else 3
    if isinstance(result, Pointer):
        return 0 if result.is_null() else 3 if result.may_be_null() else 2
    return 3
