"""The element that the code is working on. It is kept apart from the rest of its array, so that
writes to its members replace what they held, and a test of one tells about the others."""

from typing import final

from analyzer.domains.interface import overlaps
from analyzer.domains.variants.cases import Cases
from analyzer.domains.variants.table import Table
from analyzer.limits import MAX_FOCUS_GROWTHS
from analyzer.memory.locations import Identity
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.numeric.value import Value


@final
class Focused:
    """One element is in `own`, and all others in `rest`. No other points to the blocks that
    `takers` do, which were read from it."""

    def __init__(
        self,
        table: Table,
        identity: Identity | None,
        own: Cases,
        rest: Cases,
        takers: list[Cell],
        growths: int = 0,
    ) -> None:
        self.table = table
        self.identity = identity
        self.own = own
        self.rest = rest
        self.takers = takers
        self.growths = growths

    def holding(self, own: Cases, rest: Cases) -> "Focused":
        return Focused(self.table, self.identity, own, rest, self.takers, self.growths)

    def taken_by(self, takers: list[Cell]) -> "Focused":
        return Focused(self.table, self.identity, self.own, self.rest, takers, self.growths)

    def after_write(self, owner: MemoryObject, start: int, end: int) -> "Focused | None":
        """Without what the bits had a part in, other than the elements' own values."""
        identity = None if self.identity is None else self.identity.without(owner, start, end)
        takers = [cell for cell in self.takers if not overlaps(cell, owner, start, end)]
        if identity is self.identity and len(takers) == len(self.takers):
            return self
        if identity is None and not takers:
            return None
        return Focused(self.table, identity, self.own, self.rest, takers, self.growths)

    def join(self, other: "Focused") -> "Focused | None":
        mine, theirs = self.identity, other.identity
        identity = None if mine is None or theirs is None else mine.shared_with(theirs)
        takers = [cell for cell in self.takers if cell in other.takers]
        own, rest = self.own.join(other.own), self.rest.join(other.rest)
        same = identity is mine and len(takers) == len(self.takers)
        if same and own is self.own and rest is self.rest:
            return self
        if (identity is None and not takers) or self.growths >= MAX_FOCUS_GROWTHS:
            return None
        return Focused(self.table, identity, own, rest, takers, self.growths + 1)


@final
class Foci(Value):
    """At most one for each table."""

    def __init__(self, items: list[Focused]) -> None:
        self.items = items
