"""Addresses of locals that a library has stored, to find those that its caller is left with.

What outside memory holds is often forgotten, so each such store is also kept in an object of its
own, which learns like any other holder when the local's life ends.
"""

from typing import final

from analyzer.checks.findings import Site
from analyzer.checks.trace import Event
from analyzer.ir.program import Function
from analyzer.ir.types import VoidType
from analyzer.memory.joining import JOIN
from analyzer.memory.locations import Location
from analyzer.memory.objects import HEAP, LOCAL, MemoryObject
from analyzer.memory.pointers import DANGLING, Pointer, pointer_to
from analyzer.memory.state import Space, State
from analyzer.memory.storage import pointers_in
from analyzer.numeric.value import Value


@final
class Loan:
    def __init__(self, space: Space, holder: MemoryObject | None, start: int, end: int) -> None:
        self.holder = holder  # None for outside memory without a name
        self.start = start
        self.end = end
        self.copy = MemoryObject(space, "a stored address", HEAP, VoidType(), 8, addressable=False)
        # Where checking mode last made the store, and of which local.
        self.site: Site | None = None
        self.event: Event | None = None
        self.local: MemoryObject | None = None

    def made_at(self, site: Site | None, event: Event | None) -> None:
        self.site, self.event = site, event

    def dangles(self, state: State) -> bool:
        value = state.get(self.copy.key)
        return isinstance(value, Pointer) and bool(value.flags & DANGLING)


@final
class Loans:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.entries: set[Function] = set()  # of the library that is being served
        self.results: set[MemoryObject] = set()  # of the functions that outside code calls
        self.all: dict[tuple[object, MemoryObject | None, int, int], Loan] = {}
        self._by_holder: dict[MemoryObject | None, list[Loan]] = {}

    def watch(self, entries: list[Function]) -> None:
        self.entries = set(entries)

    def note_write(
        self, state: State, location: Location, value: Value, surely: bool
    ) -> list[Loan]:
        """Returns the loans that it makes."""
        if location.exact and surely:
            portion = location.portions[0]
            self.settle(
                state, portion.owner, portion.offsets.lo, portion.offsets.lo + location.width
            )
        lent = _locals_in(value)
        if lent is None:
            return []
        made = [self._loan(location, None, 0, 0)] if location.flags else []
        for portion in location.portions:
            if portion.owner.kind != LOCAL or portion.owner in self.results:
                end = portion.offsets.hi + location.width
                made.append(self._loan(location, portion.owner, portion.offsets.lo, end))
        for loan in made:
            old = state.get(loan.copy.key)
            state.set(loan.copy.key, JOIN.pointers(old, lent) if isinstance(old, Pointer) else lent)
            loan.local = lent.targets[0].owner
        return made

    def settle(self, state: State, holder: MemoryObject, start: int, end: int) -> None:
        """These bits no longer hold what was stored there."""
        for loan in self._by_holder.get(holder, []):
            if start <= loan.start and loan.end <= end:
                state.set(loan.copy.key, None)

    def _loan(self, location: Location, holder: MemoryObject | None, start: int, end: int) -> Loan:
        key = (location.place, holder, start, end)
        loan = self.all.get(key)
        if loan is None:
            loan = self.all[key] = Loan(self.space, holder, start, end)
            self._by_holder.setdefault(holder, []).append(loan)
            if holder is not None:
                self.space.invalidate(holder)
        return loan


def _locals_in(value: Value) -> Pointer | None:
    result: Pointer | None = None
    for pointer in pointers_in(value):
        for target in pointer.targets:
            owner = target.owner
            on_stack = owner.kind == HEAP and not (
                owner.freeable or owner.summary or owner.volatile
            )
            if owner.kind == LOCAL or on_stack:
                result = (
                    pointer_to(owner)
                    if result is None
                    else JOIN.pointers(result, pointer_to(owner))
                )
    return result
