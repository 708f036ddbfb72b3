"""Blocks of memory, and the scalars in them that relational domains can name."""

from bisect import bisect_left
from typing import Final, final

from analyzer.ir.symbols import Symbol
from analyzer.ir.types import (
    FloatType,
    IntType,
    PointerType,
    RecordType,
    Type,
)
from analyzer.limits import MAX_OBJECT_THRESHOLDS
from analyzer.memory.layout import ENDLESS, innermost, is_raw, is_scalar, member_path, scalar_count
from analyzer.memory.state import Slot, Space
from analyzer.numeric.linear import Dimension, LinearForm, of_variable
from analyzer.numeric.value import Value

# Kinds of object
STATIC: Final = 0
LOCAL: Final = 1
HEAP: Final = 2  # absent from a state until it is allocated
OUTSIDE: Final = 3  # what one pointer from outside points to; it may overlap others
CODE: Final = 4


@final
class Fold:
    """The bits `[start, end)` of a large array. Its first element stands for all."""

    def __init__(self, start: int, end: int, period: int) -> None:
        self.start = start
        self.end = end
        self.period = period


@final
class MemoryObject(Slot):
    def __init__(self, space: Space, name: str, kind: int, type: Type, size: int) -> None:
        super().__init__(space)
        self.name = name
        self.kind = kind
        self.type = type
        self.size = size  # in bytes; negative if unknown, or kept in `extent`
        self.bits = size * 8 if size >= 0 else ENDLESS
        self.align = type.align
        # A scalar's value is stored as it is; any other object's is a `Content`.
        self.scalar = is_scalar(type) and size == type.size
        self.default: Value | None = None  # its value in a state that has none for it
        self.symbol: Symbol | None = None
        self.function = ""
        self.const = False
        self.summary = False  # stands for several blocks, so no write replaces its value
        self.addressable = True
        self.public = False  # outside code can name it
        self.exclusive = False  # an outside object behind a `restrict` pointer
        self.has_own_floats = False  # an outside object that ever held one that the code wrote
        self.freeable = False
        self.linker_mark = False  # only an address, such as the start of a section
        self.overlaps: list[MemoryObject] = []  # a mark and the variables in its section
        self.volatile = False
        self.volatile_members: list[tuple[int, int]] = []  # sorted ranges of bits
        self.holds_pointers = False  # ever did
        self.assigned = False  # the code ever wrote to it, other than through an alias
        self.havocked: Value | None = None  # a value that outside code cannot add to
        self.extent: Cell | None = None  # a size known only at run time, in units of `unit` bytes
        self.unit = 1
        self.prefix: Cell | None = None  # how many leading elements are surely initialized
        self.prefix_width = 0
        self.folds: list[Fold] = []
        self.holders: dict[MemoryObject, None] = {}  # all that ever held a pointer to it
        self.cells: dict[int, Cell] = {}
        self.related: list[Cell] = []  # the cells that are in a pack
        self.bit = 1 << self.key % 60  # for quick tests of membership in a small set
        # Bounds for widening to try: sorted constants, and by bit offset what a domain expects.
        self.thresholds: list[float] = []
        self.expected: dict[int, tuple[float, float]] = {}
        self.counter = False  # a loop ends by testing it

    def __repr__(self) -> str:
        return self.name

    def has_volatile_member(self, start: int, end: int) -> bool:
        for first, last in self.volatile_members:  # noqa: SIM110
            if first < end and start < last:
                return True
        return False

    def add_threshold(self, bound: float) -> None:
        thresholds = self.thresholds
        if len(thresholds) < MAX_OBJECT_THRESHOLDS:
            index = bisect_left(thresholds, bound)
            if index == len(thresholds) or thresholds[index] != bound:
                thresholds.insert(index, bound)

    def cell(self, space: Space, offset: int, width: int, type: Type) -> "Cell":
        """The scalar of `type` at a bit offset."""
        code = offset << 12 | width << 3 | _representation(type)
        cell = self.cells.get(code)
        if cell is None:
            cell = self.cells[code] = Cell(space.new_dimension(), self, offset, width, type)
        return cell


@final
class Cell(Dimension):
    """As a dimension, a pointer is its offset in whatever it points to, in units of `scale`."""

    def __init__(self, key: int, owner: MemoryObject, offset: int, width: int, type: Type) -> None:
        scale = max(type.target.size, 1) if isinstance(type, PointerType) else 1
        super().__init__(key, scale == 1 and not isinstance(type, FloatType))
        self.owner = owner
        self.offset = offset
        self.width = width
        self.type = type
        self.scale = scale
        self.whole = owner.scalar and width == owner.bits
        self.raw = isinstance(type, FloatType) and is_raw(owner.type, offset // 8)
        self.packed = False
        self.selector = False  # a domain wants each of its values assigned on its own
        self.form: LinearForm = of_variable(self)

    def __repr__(self) -> str:
        return self.owner.name + member_path(self.owner.type, self.offset, self.width)


def _representation(type: Type) -> int:
    if isinstance(type, IntType):
        return 2 if type.is_bool else int(type.signed)
    return 3 if isinstance(type, FloatType) else 4


def find_folds(type: Type, start: int, limit: int) -> list[Fold]:
    """The arrays of records with more than `limit` scalars. Arrays of scalars need no folding:
    a run of equal elements is one segment."""
    if type.size <= limit or scalar_count(type) <= limit:
        return []
    element = innermost(type)
    if not isinstance(element, RecordType) or element.size <= 0:
        return []
    if element.size < type.size:
        return [Fold(start, start + type.size * 8, element.size * 8)]
    if element.is_union:
        return []
    return [
        fold
        for field in element.fields
        for fold in find_folds(field.type, start + field.bit_offset, limit)
    ]


@final
class ObjectSet(Value):
    def __init__(self, members: dict[MemoryObject, None]) -> None:
        self.members = members

    def same(self, other: Value) -> bool:
        return isinstance(other, ObjectSet) and self.members.keys() == other.members.keys()

    def union(self, other: "ObjectSet") -> "ObjectSet":
        if other.members.keys() <= self.members.keys():
            return self
        return ObjectSet(self.members | other.members)


NO_OBJECTS: Final = ObjectSet({})
