"""The order of a function's instructions, and the tests that decide whether each one runs."""

from typing import final

from analyzer.ir.flow import Block, Flow, Loop
from analyzer.ir.instructions import Branch, Instruction, Switch
from analyzer.limits import SLICE_GUARDS

# A branch or a switch, and whether its condition holds on the way that is of interest.
Test = tuple[Instruction, bool]


@final
class Layout:
    def __init__(self, flow: Flow) -> None:
        self.exit = flow.exit
        self.block_of: dict[Instruction, Block] = {}
        self.position: dict[Instruction, int] = {}
        self._tests: list[Instruction] = []
        # For each block, as bits: the tests of which only one side leads to it without a repeat.
        self._one_sided: dict[Block, int] = {}
        self._held: dict[Block, int] = {}
        self._guards: dict[Block, list[Test]] = {}
        self._exits: dict[Loop, list[Test]] = {}
        failed: dict[Block, int] = {}
        for block in _in_order(flow.order):
            for instruction in (block.label, *block.instructions, block.end):
                if instruction is not None:
                    self.block_of[instruction] = block
                    self.position[instruction] = len(self.position)
            yes, no = self._held.get(block, 0), failed.get(block, 0)
            self._one_sided[block] = yes ^ no
            bit = 0
            if isinstance(block.end, (Branch, Switch)):
                bit = 1 << len(self._tests)
                self._tests.append(block.end)
            for index, successor in enumerate(block.successors):
                if successor not in self._one_sided:
                    last = index == len(block.successors) - 1
                    self._held[successor] = self._held.get(successor, 0) | yes | bit * (not last)
                    failed[successor] = failed.get(successor, 0) | no | bit * last

    def guards(self, instruction: Instruction) -> list[Test]:
        """The nearest ones, nearest first."""
        block = self.block_of[instruction]
        found = self._guards.get(block)
        if found is None:
            found = self._guards[block] = []
            waiting, held = self._one_sided[block], self._held.get(block, 0)
            while waiting and len(found) < SLICE_GUARDS:
                index = waiting.bit_length() - 1
                test = self._tests[index]
                found.append((test, bool(held >> index & 1)))
                # Both sides of `a` in `a || b` lead here, but only one leads to `b`.
                waiting = (waiting ^ 1 << index) | self._one_sided[self.block_of[test]]
        return found

    def loop_of(self, instruction: Instruction) -> Loop | None:
        return self.block_of[instruction].loop

    def exits(self, loop: Loop | None) -> list[Test]:
        """The tests that end a loop, each with the outcome that stays in it."""
        if loop is None:
            return []
        if loop not in self._exits:
            tests: list[Test] = [
                (block.end, block.successors[0] in loop.inside)
                for block in loop.blocks
                if isinstance(block.end, Branch) and not loop.inside.issuperset(block.successors)
            ]
            self._exits[loop] = tests[:SLICE_GUARDS]
        return self._exits[loop]


def _in_order(parts: list[Block | Loop]) -> list[Block]:
    blocks: list[Block] = []
    for part in parts:
        blocks += [part.head, *_in_order(part.body)] if isinstance(part, Loop) else [part]
    return blocks
