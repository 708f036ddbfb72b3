"""Which flags and state variables decide whether an instruction runs."""

from typing import final

from analyzer.checks.trace import Event
from analyzer.domains.decision.pack import Selector
from analyzer.ir.expressions import Binary, Compare, Expression, IntConstant, Load
from analyzer.ir.flow import Block
from analyzer.ir.instructions import Assign, Branch, Instruction, Switch
from analyzer.ir.types import IntType, PointerType
from analyzer.ir.walk import without_casts
from analyzer.limits import (
    GUARD_SEARCH_BLOCKS,
    MAX_FLAG_CHAINS,
    MAX_FLAG_WRITERS,
    MAX_SELECTOR_CONSTANTS,
    STATE_COUNTER_VALUES,
)
from analyzer.memory.objects import Cell
from analyzer.numeric.integers import IntValue
from analyzer.refinement.packing.links import Links, Use


@final
class Selectors:
    def __init__(self, links: Links) -> None:
        self.links = links
        self._tested: dict[Event, Use] = {}
        self._tests: dict[Cell, set[Instruction]] = {}
        self._numbers: dict[Cell, set[int]] = {}  # that it is compared with
        self._branches: dict[Block, list[Instruction]] = {}
        self._selectors: dict[Use, Selector | None] = {}
        for event in links.events:
            self._add(event)

    def _add(self, event: Event) -> None:
        instruction = event.instruction
        test: Expression | None = None
        if isinstance(instruction, Switch):
            self._add_test(event, instruction.value, [case[0] for case in instruction.cases])
        elif isinstance(instruction, Branch):
            test = instruction.condition
        elif isinstance(instruction, Assign):
            test = without_casts(instruction.value)
        if isinstance(test, Compare):
            for side, other in ((test.left, test.right), (test.right, test.left)):
                number = without_casts(other)
                if isinstance(number, IntConstant):
                    equality = test.operator in ("==", "!=")
                    self._add_test(event, side, [number.value] if equality else [])

    def _add_test(self, event: Event, value: Expression, numbers: list[int]) -> None:
        if isinstance(without_casts(value), Load) or _is_masking(value):
            uses = self.links.loaded([value], event)
            if len(uses) == 1:
                cell = uses[0].cell
                self._tested[event] = uses[0]
                self._tests.setdefault(cell, set()).add(event.instruction)
                self._numbers.setdefault(cell, set()).update(numbers)

    def of(self, event: Event, near: list[Use]) -> list[list[Selector]]:
        """Those that decide whether it runs, or what the cells `near` it get. The best come first,
        each with those that it is a copy of."""
        waiting: list[Use] = []
        caller: Event | None = event
        while caller is not None:
            waiting.extend(self._controlling(caller))
            caller = caller.context.caller
        waiting.extend([each for use in near for each in self._deciding(use)])
        waiting.reverse()
        seen: set[Use] = set()
        chains: list[list[Selector]] = []
        while waiting and len(chains) < MAX_FLAG_CHAINS:
            use = waiting.pop()
            chain = [] if use in seen else self._chain(use)
            seen.add(use)
            if chain:
                chains.append([selector for _, selector in chain])
                waiting.extend([each for link, _ in chain for each in self._deciding(link)][::-1])
        return chains

    def _deciding(self, use: Use) -> list[Use]:
        found: list[Use] = []
        for writer in use.writers[:MAX_FLAG_WRITERS]:
            if writer in self._tested:
                found.append(self._tested[writer])
            found.extend(self._controlling(writer)[:2])
        return found

    def _chain(self, use: Use) -> list[tuple[Use, Selector]]:
        first = self._selector(use)
        if first is None:
            return []
        chain = [(use, first)]
        index = 0
        while index < len(chain):
            for source in chain[index][0].copied:
                alike = type(source.cell.type) is type(use.cell.type)
                fresh = all(source.cell is not each.cell for each, _ in chain)
                if alike and fresh and source in self.links.unsettled and not source.stepped:
                    chain.append((source, Selector(source.cell, first.constants)))
            index += 1
        if len(self._tests[use.cell]) > 1 or any(_records(member) for member, _ in chain):
            return chain
        return []  # its one test can tell of nothing else

    def _controlling(self, event: Event) -> list[Use]:
        """What is tested by the branches of its function that can lead past an instruction."""
        context = event.context
        block = self.links.outline(context.function).blocks.get(event.instruction)
        if block is None:
            return []
        if block not in self._branches:
            self._branches[block] = _controlling_branches(block)
        tests = [context.events.get(branch) for branch in self._branches[block]]
        return [self._tested[test] for test in tests if test is not None and test in self._tested]

    def _selector(self, use: Use) -> Selector | None:
        if use not in self._selectors:
            constants = self._constants(use) if use in self.links.unsettled else []
            self._selectors[use] = Selector(use.cell, constants) if constants else None
        return self._selectors[use]

    def _constants(self, use: Use) -> list[int]:
        numbers = self._numbers[use.cell]
        if isinstance(use.cell.type, PointerType):
            return [0] if 0 in numbers and not use.stepped else []
        if not isinstance(use.cell.type, IntType):
            return []
        seen: set[int] = set()
        for access in use.accesses:
            value = access.value
            if isinstance(value, IntValue) and value.count() <= MAX_SELECTOR_CONSTANTS:
                seen.update(value.members())
            elif isinstance(value, IntValue):
                return (
                    sorted(numbers)
                    if len(numbers) <= MAX_SELECTOR_CONSTANTS and not use.stepped
                    else []
                )
        if use.stepped and len(seen) > max(STATE_COUNTER_VALUES, len(numbers) + 1):
            return []
        if len(seen) > MAX_SELECTOR_CONSTANTS + 1:
            return sorted(numbers)[:MAX_SELECTOR_CONSTANTS]
        # The last value is the case of all others.
        return (
            [0]
            if seen <= {0, 1}
            else sorted(seen)[: -1 if len(seen) == 2 else MAX_SELECTOR_CONSTANTS]
        )


def _is_masking(value: Expression) -> bool:
    """As in `flags & READY` and `flags | READY`."""
    inner = without_casts(value)
    if not isinstance(inner, Binary) or inner.operator not in ("&", "|"):
        return False
    return isinstance(inner.left, IntConstant) or isinstance(inner.right, IntConstant)


def _records(use: Use) -> bool:
    """Whether it is ever set to say which path was taken."""
    for writer in use.writers:
        if isinstance(writer.instruction, Assign):
            value = without_casts(writer.instruction.value)
            if isinstance(value, (IntConstant, Compare)) or _is_masking(value):
                return True
    return False


def _controlling_branches(target: Block) -> list[Instruction]:
    """Nearest first. All parts of a condition count if one does."""
    blocks = [target]
    leading = {target}  # to the target, in the same round of each loop around it
    index = 0
    while index < min(len(blocks), GUARD_SEARCH_BLOCKS):
        block = blocks[index]
        loop = block.loop
        around = loop.inside if loop and loop.head is block and target in loop.inside else set()
        for before in block.predecessors:
            if before not in leading and before not in around:
                leading.add(before)
                blocks.append(before)
        index += 1
    ends = [(each, each.end) for each in blocks[1:] if isinstance(each.end, (Branch, Switch))]
    conditions = {end.statement for each, end in ends if not leading.issuperset(each.successors)}
    return [end for _, end in ends if end.statement in conditions]
