"""Recursion past the depth that is followed: one entry state and one exit state for all calls.

While a recursive call is under way its callers' locals are set aside, so that the callee can use
the same objects. Locals whose address is taken stay, and stand for those of all activations.
"""

from typing import final

from analyzer.checks.trace import Context
from analyzer.domains.product import Product
from analyzer.iteration.routine import Routine
from analyzer.memory.objects import OUTSIDE, MemoryObject
from analyzer.memory.pointers import DANGLING, FOREIGN, Pointer
from analyzer.memory.state import State
from analyzer.memory.storage import mapped_pointers
from analyzer.memory.widening import Widening
from analyzer.numeric.value import Value
from analyzer.semantics.machine import Machine


@final
class Summary:
    def __init__(
        self,
        entry: State,
        base: int,
        entering: Widening,
        leaving: Widening,
        context: Context | None,
    ) -> None:
        self.entry = entry
        self.exit: State | None = None
        self.base = base  # where its routine is on the stack
        self.entering = entering
        self.leaving = leaving
        self.grew = True
        self.context = context

    def note_growth(self) -> None:
        self.grew = True

    def begin_round(self) -> State:
        self.grew = False
        return self.entry.fork()

    def end_round(self) -> None:
        self.entering.next_round()
        self.leaving.next_round()

    def add_entry(self, product: Product, state: State) -> None:
        self.grew = product.join(self.entry, state, self.entering) or self.grew

    def add_exit(self, product: Product, state: State) -> None:
        if self.exit is None:
            self.exit, self.grew = state, True
        else:
            self.grew = product.join(self.exit, state, self.leaving) or self.grew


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
    def aged(value: Pointer) -> Pointer:
        """The call did not see these pointers, so it could not tell them what it freed."""
        result = value
        for target in value.targets:
            if target.owner.kind == OUTSIDE:
                result = result.without_object(target.owner, FOREIGN, True)
            elif (target.owner.freeable or target.owner.volatile) and machine.has_ended(
                target.owner
            ):
                # A block that is volatile is a stream, which `fclose` ends.
                result = result.without_object(target.owner, DANGLING, False)
        return result

    for owner, value in saved.items():
        machine.product.replace(state, owner, mapped_pointers(value, aged))
