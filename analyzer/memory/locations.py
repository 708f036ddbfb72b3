"""Where an access goes."""

from typing import Final, final

from analyzer.ir.expressions import Place
from analyzer.ir.types import Type
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import Space
from analyzer.memory.storage import is_folded
from analyzer.numeric.integers import IntValue

# Besides its portions, an access may go to:
ELSEWHERE: Final = 1  # outside memory, which may be anything that has escaped
ANYWHERE: Final = 2  # the same, but through a pointer that is not known to be valid
DEVICE: Final = 4  # a constant address
STRAY: Final = 8  # where it must not, in a way whose kind of alarm is disabled
AMONG_VARIABLES: Final = 16  # a constant address in the RAM that holds them


@final
class Portion:
    def __init__(self, owner: MemoryObject, offsets: IntValue) -> None:
        self.owner = owner
        self.offsets = offsets  # in bits


@final
class Location:
    """`width` bits at one of `portions`. `type` is None unless they are a scalar. Unless
    `surely`, the access may not take place."""

    def __init__(
        self,
        space: Space,
        portions: list[Portion],
        flags: int,
        width: int,
        type: Type | None,
        place: Place | None,
        surely: bool = True,
        volatile: bool = False,
    ) -> None:
        self.portions = portions
        self.flags = flags
        self.width = width
        self.type = type
        self.place = place
        self.volatile = place is not None and place.volatile
        self.volatile = self.volatile or volatile
        for portion in portions if type is not None else ():
            if portion.owner.has_volatile_member(portion.offsets.lo, portion.offsets.hi + width):
                self.volatile = True
        self.exact = False  # one place in one object
        self.cell: Cell | None = None
        if len(portions) == 1 and not flags and surely:
            owner, offsets = portions[0].owner, portions[0].offsets
            if offsets.is_constant and not owner.summary:
                start = offsets.lo
                self.exact = not (owner.folds and is_folded(owner, start, start + width))
                if self.exact and type is not None and not self.volatile and not owner.volatile:
                    self.cell = owner.cell(space, start, width, type)

    def note_volatile_members(self) -> None:
        """Its object has got more of them since it was made."""
        for portion in self.portions if self.type is not None else ():
            if portion.owner.has_volatile_member(
                portion.offsets.lo, portion.offsets.hi + self.width
            ):
                self.volatile, self.cell = True, None
