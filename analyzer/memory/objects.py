"""Blocks of memory, and the scalars in them that relational domains can name."""

from typing import Final, final

from analyzer.contracts.model import Promise
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import (
    FloatType,
    IntType,
    PointerType,
    RecordType,
    Type,
)
from analyzer.memory.layout import (
    ENDLESS,
    innermost,
    is_raw,
    is_scalar,
    member_path,
    scalar_count,
    volatile_members,
)
from analyzer.memory.state import Slot, Space
from analyzer.memory.thresholds import Thresholds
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
    """What C says of it is given when it is made. What the analysis learns only ever grows."""

    def __init__(
        self,
        space: Space,
        name: str,
        kind: int,
        type: Type,
        size: int,
        default: Value | None = None,
        symbol: Symbol | None = None,
        function: str = "",
        align: int = 0,
        const: bool = False,
        volatile: bool = False,
        summary: bool = False,
        addressable: bool = True,
        public: bool = False,
        exclusive: bool = False,
        freeable: bool = False,
        linker_mark: bool = False,
        extent: "Cell | None" = None,
        unit: int = 1,
        lasting: bool = False,
        promise: Promise | None = None,
    ) -> None:
        super().__init__(space)
        self.name = name
        self.kind = kind
        self.type = type
        self.size = size  # in bytes; negative if unknown, or kept in `extent`
        self.bits = size * 8 if size >= 0 else ENDLESS
        self.align = align or type.align
        # Its address is `residue` modulo `modulus`: all that is known, or one case that is tried.
        self.modulus = max(self.align, 1)
        self.residue = 0
        # A scalar's value is stored as it is; any other object's is a `Content`.
        self.scalar = is_scalar(type) and size == type.size
        self.default = default  # its value in a state that has none for it
        self.symbol = symbol
        self.function = function
        self.const = const
        self.volatile = volatile
        self.summary = summary  # stands for several blocks, so no write replaces its value
        self.addressable = addressable
        self.public = public  # outside code can name it
        self.exclusive = exclusive  # an outside object behind a `restrict` pointer
        self.freeable = freeable
        self.linker_mark = linker_mark  # only an address, such as the start of a section
        self.extent = extent  # a size known only at run time, in units of `unit` bytes
        self.unit = unit
        # A summed-up call sees it under its own name, and other objects only as copies.
        self.lasting = lasting or kind in (STATIC, CODE)
        if self.lasting:
            space.lasting.append(self)
        if lasting:
            space.anchors[self] = None
        # The contract of an outside object, which gives it a size. Without one, its accesses are
        # assumed to be valid.
        self.promise = promise
        self.assumed = kind == OUTSIDE and promise is None
        declared = isinstance(symbol, Variable) and not volatile
        self.volatile_members = volatile_members(type) if declared else []  # sorted ranges of bits
        self.originals: dict[MemoryObject, None] = {}  # that a twin has stood for
        self._stands_for_several = False
        self.overlaps: list[MemoryObject] = []  # a mark and the variables in its section
        self.folds: list[Fold] = []
        # What the analysis has learnt
        self.holds_pointers = False
        self.given_to_hardware = False  # in part at least; `volatile_members` has those parts
        self.holders: dict[MemoryObject, None] = {}  # all that ever held a pointer to it
        self.assigned = False  # the code wrote to it, other than through an alias
        self.has_own_floats = False  # an outside object that held one that the code wrote
        self.measures: list[Cell] = []  # the cells that a contract has computed `extent` from
        self.steady: list[tuple[int, int]] = []  # sorted ranges of bits that others leave alone
        # For the domains
        self.cells: dict[int, Cell] = {}
        self.related: list[Cell] = []  # the cells that are in a pack
        self.prefix: Cell | None = None  # how many leading elements are surely initialized
        self.prefix_width = 0
        self.thresholds = Thresholds()
        self.bit = 1 << self.key % 60  # for quick tests of membership in a small set

    def __repr__(self) -> str:
        return self.name

    def has_volatile_member(self, start: int, end: int) -> bool:
        for first, last in self.volatile_members:  # noqa: SIM110
            if first < end and start < last:
                return True
        return False

    def twin(self, space: Space, summary: bool) -> "MemoryObject":
        """Another object of which the same facts hold. It is absent until it is given a value."""
        outside, extent = self.kind == OUTSIDE, self.extent
        # No relation crosses to a twin, so a contract that needs one cannot be checked there.
        promise = self.promise if extent is None else None
        if extent is not None:
            extent = None if outside else hidden_cell(space, extent.owner.name, HEAP, extent.type)
        twin = MemoryObject(
            space,
            self.name,
            OUTSIDE if outside else HEAP,
            self.type,
            self.size,
            self.default if outside else None,
            self.symbol,
            "" if outside else self.function,
            align=self.align,
            const=self.const,
            volatile=self.volatile,
            summary=summary,
            freeable=self.freeable,
            extent=extent,
            unit=self.unit,
            promise=promise,
        )
        twin.folds, twin.volatile_members = self.folds, self.volatile_members
        twin.given_to_hardware = self.given_to_hardware
        return twin

    def likeness(self) -> tuple[object, ...]:
        """Equal for objects that one twin can stand for."""
        name = "" if self.extent is None and self.name != "..." else self.name
        promised = -1 if self.promise is None else self.promise.size
        name = "" if self.kind == OUTSIDE else name
        kind = (self.kind == OUTSIDE, self.const, self.volatile, self.freeable, promised)
        changing = tuple(self.volatile_members) if self.given_to_hardware else None
        folds = tuple([(fold.start, fold.end, fold.period) for fold in self.folds])
        return name, self.type.name, self.size, self.align, self.unit, folds, kind, changing

    def stand_for(self, other: "MemoryObject") -> None:
        """A twin is used for one more object."""
        self.originals[other] = None
        if self.kind != OUTSIDE and (other.name != self.name or other._stands_for_several):
            self._stands_for_several = True

    def phrase(self) -> str:
        """For a message."""
        if self.promise is not None:
            return f"what `{self.name.removeprefix('*')}` points to"
        if self.extent is not None:
            return self.name
        if self._stands_for_several:
            return f"a caller's `{self.type.name}`"
        if self.name == "...":
            return "the argument list"
        if isinstance(self.symbol, Variable) and self.symbol.temporary:
            return "a temporary object"
        return f"`{self.name}`"

    def define(self, default: Value, size: int | None = None) -> None:
        """Before any pass, for a value or a size that could not be known when it was made."""
        self.default = default
        if size is not None:
            self.size, self.bits, self.scalar = size, size * 8 if size >= 0 else ENDLESS, False

    def fold_arrays(self, limit: int) -> None:
        self.folds = find_folds(self.type, 0, limit)

    def overlap(self, other: "MemoryObject") -> None:
        self.addressable = True
        self.overlaps.append(other)
        other.overlaps.append(self)

    def place(self, modulus: int, residue: int) -> None:
        self.modulus, self.residue = modulus, residue

    def make_volatile(self) -> None:
        self.volatile = True

    def give_to_hardware(self, start: int, end: int) -> None:
        self.given_to_hardware = True
        self.volatile_members = sorted([*self.volatile_members, (start, end)])

    def make_summary(self) -> None:
        self.summary = True

    def note_assigned(self) -> None:
        self.assigned = True

    def measure_by(self, cells: list["Cell"]) -> None:
        self.measures += [cell for cell in cells if cell not in self.measures]

    def keep_steady(self, space: Space, ranges: list[tuple[int, int]]) -> None:
        if any(each not in self.steady for each in ranges):
            self.steady = sorted({*self.steady, *ranges})
            space.invalidate(self)

    def note_own_floats(self) -> None:
        self.has_own_floats = True

    def hold(self, space: Space, target: "MemoryObject") -> None:
        """It is getting a pointer to `target`."""
        self.holds_pointers = True
        if target.kind != STATIC and self not in target.holders:
            target.holders[self] = None
            space.invalidate(target)
            if self.kind == STATIC and target.kind != CODE:
                space.anchors[self] = None

    def count_prefix(self, count: "Cell", width: int) -> None:
        self.prefix, self.prefix_width = count, width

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

    def pack(self) -> None:
        if not self.packed:
            self.packed = True
            self.owner.related.append(self)

    def select(self) -> None:
        self.selector = True

    def __repr__(self) -> str:
        return self.owner.name + member_path(self.owner.type, self.offset, self.width)


def hidden_cell(
    space: Space,
    name: str,
    kind: int,
    type: Type,
    default: Value | None = None,
    lasting: bool = False,
) -> Cell:
    """A number that the program does not name, such as a size, for relations to speak of."""
    owner = MemoryObject(
        space, name, kind, type, type.size, default, addressable=False, lasting=lasting
    )
    return owner.cell(space, 0, owner.bits, type)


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
