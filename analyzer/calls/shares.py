"""How long the calls from one place are each analyzed in their own context.

A place pays for the steps in the callee's own body, and not for its calls, which have places of
their own. Its share depends on the callee's size alone. So all shares together follow the size of
the text, and no other call can use one up.
"""

from typing import final

from analyzer.checks.passes import Pass
from analyzer.ir.program import Function
from analyzer.limits import CALL_STEPS, CALL_STEPS_PER_INSTRUCTION
from analyzer.memory.objects import CODE, MemoryObject


def share_of(callee: Function) -> int:
    return CALL_STEPS + CALL_STEPS_PER_INSTRUCTION * len(callee.body)


def tells_calls_apart(owner: MemoryObject) -> bool:
    """Whether calls that are handed it have little to do with those that are not."""
    return owner.kind == CODE or (owner.lasting and not owner.const)


@final
class Shares:
    """For one pass. Each mode has its own, so that seeking invariants cannot starve the checks."""

    def __init__(self, run: Pass) -> None:
        self._run = run
        self._spent: list[dict[object, int]] = [{}, {}]
        self._in_callees = 0  # steps in the calls that the current one has made

    def is_spent(self, place: object, callee: Function, hasty: bool) -> bool:
        share = share_of(callee) * (1 if hasty else self._run.inlining(callee))
        return self._spent[self._run.checking].get(place, 0) > share

    def open(self) -> tuple[int, int]:
        """A call begins."""
        mark = (self._run.spent(), self._in_callees)
        self._in_callees = 0
        return mark

    def close(self, mark: tuple[int, int], place: object) -> None:
        """It has ended, and `place` pays for it."""
        steps, spent = self._run.spent() - mark[0], self._spent[self._run.checking]
        spent[place] = spent.get(place, 0) + steps - self._in_callees
        self._in_callees = mark[1] + steps
