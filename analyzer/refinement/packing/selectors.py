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

_Flag = tuple[Use, int]  # with the bits of it that are tested, or 0 for all


@final
class Selectors:
    def __init__(self, links: Links) -> None:
        self.links = links
        self._tested: dict[Event, list[_Flag]] = {}
        self._tests: dict[Cell, set[Instruction]] = {}
        self._numbers: dict[tuple[Cell, int], set[int]] = {}  # that it is compared with
        self._branches: dict[Block, list[Instruction]] = {}
        self._selectors: dict[_Flag, Selector | None] = {}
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
                mask = _tested_bits(value) if _has_many_values(uses[0]) else 0
                fields = _fields(mask, numbers)
                self._tested[event] = [(uses[0], bits) for bits in fields]
                self._tests.setdefault(cell, set()).add(event.instruction)
                for bits, constants in fields.items():
                    self._numbers.setdefault((cell, bits), set()).update(constants)

    def of(self, event: Event, near: list[Use]) -> list[list[Selector]]:
        """Those that decide whether it runs, or what the cells `near` it get. The best come first,
        each with those that it is a copy of."""
        waiting: list[_Flag] = []
        caller: Event | None = event
        while caller is not None:
            waiting.extend(self._controlling(caller))
            caller = caller.context.caller
        waiting.extend([each for use in near for each in self._deciding(use)])
        waiting.reverse()
        seen: set[_Flag] = set()
        chains: list[list[Selector]] = []
        while waiting and len(chains) < MAX_FLAG_CHAINS:
            flag = waiting.pop()
            chain = [] if flag in seen else self._chain(flag)
            seen.add(flag)
            if chain:
                chains.append([selector for _, selector in chain])
                waiting.extend([each for link, _ in chain for each in self._deciding(link)][::-1])
        return chains

    def _deciding(self, use: Use) -> list[_Flag]:
        found: list[_Flag] = []
        for writer in use.writers[:MAX_FLAG_WRITERS]:
            if writer in self._tested:
                found.extend(self._tested[writer])
            found.extend(self._controlling(writer)[:2])
        return found

    def _chain(self, flag: _Flag) -> list[tuple[Use, Selector]]:
        use, first = flag[0], self._selector(flag)
        if first is None:
            return []
        chain = [(use, first)]
        index = 0
        while index < len(chain):
            for source in chain[index][0].copied:
                alike = type(source.cell.type) is type(use.cell.type)
                fresh = all(source.cell is not each.cell for each, _ in chain)
                if (
                    alike
                    and fresh
                    and source in self.links.unsettled
                    and (first.bits or not source.stepped)
                ):
                    chain.append((source, Selector(source.cell, first.constants, first.bits)))
            index += 1
        if len(self._tests[use.cell]) > 1 or any(_records(member) for member, _ in chain):
            return chain
        return []  # its one test can tell of nothing else

    def _controlling(self, event: Event) -> list[_Flag]:
        """What is tested by the branches of its function that can lead past an instruction."""
        context = event.context
        block = self.links.outline(context.function).blocks.get(event.instruction)
        if block is None:
            return []
        if block not in self._branches:
            self._branches[block] = _controlling_branches(block)
        tests = [context.events.get(branch) for branch in self._branches[block]]
        return [flag for test in tests if test is not None for flag in self._tested.get(test, [])]

    def _selector(self, flag: _Flag) -> Selector | None:
        if flag not in self._selectors:
            use, bits = flag
            constants = self._constants(use, bits) if use in self.links.unsettled else []
            self._selectors[flag] = Selector(use.cell, constants, bits) if constants else None
        return self._selectors[flag]

    def _constants(self, use: Use, bits: int) -> list[int]:
        numbers = self._numbers[use.cell, bits]
        if bits:
            return sorted(numbers)[:MAX_SELECTOR_CONSTANTS]
        if isinstance(use.cell.type, PointerType):
            return [0] if 0 in numbers and not use.stepped else []
        if not isinstance(use.cell.type, IntType):
            return []
        seen: set[int] = set()
        for access in use.accesses:
            value = access.value
            if isinstance(value, IntValue) and value.size() <= MAX_SELECTOR_CONSTANTS:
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


def _tested_bits(value: Expression) -> int:
    """The mask in `flags & READY` or `flags >> 3 & 1`; 0 for anything else."""
    inner = without_casts(value)
    if not isinstance(inner, Binary) or inner.operator != "&":
        return 0
    for word, mask in ((inner.left, inner.right), (inner.right, inner.left)):
        word = without_casts(word)
        if isinstance(mask, IntConstant) and mask.value > 0:
            if not isinstance(word, Binary) or word.operator != ">>":
                return mask.value
            count = without_casts(word.right)
            if isinstance(count, IntConstant) and 0 <= count.value < 64 and mask.value == 1:
                return 1 << count.value
    return 0


def _has_many_values(use: Use) -> bool:
    """A word with few is best told apart by its whole value."""
    values = [each.value for each in use.accesses if isinstance(each.value, IntValue)]
    return any(value.size() > STATE_COUNTER_VALUES for value in values)


def _fields(mask: int, numbers: list[int]) -> dict[int, list[int]]:
    """The masks that a test tells of, each with its constants."""
    bits = [1 << place for place in range(mask.bit_length()) if mask >> place & 1]
    if len(bits) == 1 or (1 < len(bits) <= STATE_COUNTER_VALUES and set(numbers) <= {0, mask}):
        return {bit: [0] for bit in bits}
    return {mask: numbers}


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
