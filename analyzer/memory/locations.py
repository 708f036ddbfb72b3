"""Where an access goes."""

from typing import Final, final

from analyzer.ir.expressions import Place
from analyzer.ir.types import Type
from analyzer.limits import MAX_ACCESS_ROWS
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import Space
from analyzer.memory.storage import is_folded
from analyzer.numeric.integers import IntValue
from analyzer.numeric.linear import LinearForm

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
        self._rows: list[IntValue] | None = None

    def divide(self, rows: IntValue, columns: IntValue, width: int) -> None:
        """Its offsets are sums of these, as in `frames[i].data[j]`. One set of offsets would
        include the members between the arrays."""
        if rows.step > columns.hi - columns.lo + width and rows.count() <= MAX_ACCESS_ROWS:
            parts = [columns.shifted(row).meet(self.offsets) for row in rows.members()]
            self._rows = [part for part in parts if part is not None] or None

    def rows(self) -> list[IntValue]:
        """Its offsets, or those of them that can be."""
        return self._rows or [self.offsets]


@final
class Identity:
    """Tells one element of an array: by the value `number` of a place while `cells` stay the same,
    and by its `position` in bytes."""

    def __init__(self, number: object, cells: list[Cell], position: LinearForm | None) -> None:
        self.number = number
        self.cells = cells
        self.position = position

    def without(self, owner: MemoryObject, start: int, end: int) -> "Identity | None":
        """What is left of it once these bits change."""
        terms = [] if self.position is None else self.position.terms
        return self._keeping(
            not any([_is_among(cell, owner, start, end) for cell in self.cells]),
            not any([_is_among(term.variable, owner, start, end) for term in terms]),
        )

    def shared_with(self, other: "Identity") -> "Identity | None":
        mine, theirs = self.position, other.position
        return self._keeping(
            self.number is None or (self.number is other.number and self.cells == other.cells),
            mine is None or (theirs is not None and mine.same(theirs)),
        )

    def _keeping(self, number: bool, position: bool) -> "Identity | None":
        if number and position:
            return self
        if number and self.number is not None:
            return Identity(self.number, self.cells, None)
        return Identity(None, [], self.position) if position and self.position is not None else None


def _is_among(cell: object, owner: MemoryObject, start: int, end: int) -> bool:
    if not isinstance(cell, Cell) or cell.owner is not owner:
        return False
    return cell.offset < end and start < cell.offset + cell.width


@final
class Enclosing:
    """An access lies `inside` bits into a value of a `shape`, which is at one of `places`."""

    def __init__(
        self, shape: tuple[str, int], places: IntValue, inside: IntValue, identity: Identity | None
    ) -> None:
        self.shape = shape
        self.places = places
        self.inside = inside
        self.identity = identity


_NONE: Final[list[Enclosing]] = []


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
        self.elements = _NONE
        self.exact = False  # one place in one object
        self.cell: Cell | None = None
        if len(portions) == 1 and not flags and surely:
            owner, offsets = portions[0].owner, portions[0].offsets
            if offsets.is_constant and not owner.summary:
                start = offsets.lo
                self.exact = not (owner.folds and is_folded(owner, start, start + width))
                is_plain = not (self.volatile or owner.volatile)
                is_plain = is_plain or (place is not None and place.followed)
                if self.exact and type is not None and is_plain:
                    self.cell = owner.cell(space, start, width, type)

    def note_volatile_members(self) -> None:
        """Its object has got more of them since it was made."""
        for portion in self.portions if self.type is not None else ():
            if portion.owner.has_volatile_member(
                portion.offsets.lo, portion.offsets.hi + self.width
            ):
                self.volatile, self.cell = True, None

    def lie_in(self, elements: list[Enclosing]) -> None:
        self.elements = elements
