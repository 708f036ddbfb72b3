"""Recursion past the depth that is followed: one entry state and one exit state for all calls.

While a recursive call is under way its callers' locals are set aside, so that the callee can use
the same objects. Locals whose address is taken stay, and stand for those of all activations.
"""

from typing import final

from analyzer.checks.trace import Context
from analyzer.iteration.routine import Routine
from analyzer.memory.objects import OUTSIDE, MemoryObject
from analyzer.memory.pointers import DANGLING, FOREIGN, Pointer
from analyzer.memory.raw import Indeterminate
from analyzer.memory.state import State
from analyzer.memory.storage import mapped
from analyzer.memory.widening import Widening
from analyzer.numeric.value import Value
from analyzer.semantics.machine import Machine


@final
class Summary:
    def __init__(self, entry: State, base: int, entering: Widening, leaving: Widening) -> None:
        self.entry = entry
        self.exit: State | None = None
        self.base = base  # where its routine is on the stack
        self.entering = entering
        self.leaving = leaving
        self.grew = False
        self.context: Context | None = None


def set_aside(machine: Machine, state: State, routines: list[Routine]) -> dict[MemoryObject, Value]:
    saved: dict[MemoryObject, Value] = {}
    for routine in routines:
        for owner in routine.objects.values():
            value = state.get(owner.key)
            if value is not None and not owner.summary:
                saved[owner] = value
                machine.clear(state, owner)
    return saved


def restore(machine: Machine, state: State, saved: dict[MemoryObject, Value]) -> None:
    def aged(value: Value) -> Value:
        """The call did not see these pointers, so it could not tell them what it freed."""
        if isinstance(value, Indeterminate) and value.value is not None:
            return Indeterminate(aged(value.value), value.assumed)
        if not isinstance(value, Pointer):
            return value
        result = value
        for target in value.targets:
            if target.owner.kind == OUTSIDE:
                result = result.without_object(target.owner, FOREIGN, True)
            elif (target.owner.freeable or target.owner.volatile) and target.owner in machine.ended:
                # A block that is volatile is a stream, which `fclose` ends.
                result = result.without_object(target.owner, DANGLING, False)
        return result

    for owner, value in saved.items():
        machine.product.forget(state, owner, 0, owner.bits)
        state.set(owner.key, mapped(value, aged))
