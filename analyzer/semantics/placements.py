"""Cases of where objects lie, for code that aligns addresses by arithmetic.

An array of bytes may begin at any address, so an aligned pointer into it has one of several
offsets, and all that is written through it is mixed. A pass can run the whole program once for each
residue of the array's address. Together these runs cover every execution.
"""

from itertools import product
from typing import final

from analyzer.limits import MAX_PLACEMENTS, PLACEMENT_MODULUS
from analyzer.memory.addresses import is_placed
from analyzer.memory.objects import STATIC, MemoryObject
from analyzer.memory.pointers import Pointer
from analyzer.memory.state import Space

Placement = list[tuple[MemoryObject, int]]  # each with its residue


@final
class Placements:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.any_converted = False  # a pointer to an object has become an integer
        self._loose: dict[MemoryObject, None] = {}  # those of them with a small alignment

    def note(self, converted: Pointer) -> None:
        for target in converted.targets:
            self.any_converted = True
            owner = target.owner
            # A local may lie elsewhere in each call.
            if 0 < owner.align < PLACEMENT_MODULUS and owner.kind == STATIC and is_placed(owner):
                self._loose[owner] = None

    def worth_trying(self, wanted: dict[MemoryObject, None]) -> list[MemoryObject]:
        chosen: list[MemoryObject] = []
        count = 1
        for owner in self._loose:
            more = count * (PLACEMENT_MODULUS // owner.align)
            if owner in wanted and more <= MAX_PLACEMENTS:
                chosen.append(owner)
                count = more
        return chosen

    def cases(self, owners: list[MemoryObject]) -> list[Placement]:
        """One that says nothing, if there are no objects."""
        residues = [[(o, at) for at in range(0, PLACEMENT_MODULUS, o.align)] for o in owners]
        return [list(case) for case in product(*residues)]

    def enter(self, case: Placement) -> None:
        for owner, residue in case:
            owner.place(PLACEMENT_MODULUS, residue)
            self.space.invalidate_all()

    def begin_pass(self) -> None:
        for owner in self._loose:
            owner.place(owner.align, 0)
