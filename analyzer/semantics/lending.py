"""Objects of which outside code has been lent only a part, through a pointer to `const`.

What is lent is known for the whole program, not for each state. If it grows after it has been
relied on, the run is repeated.
"""

from typing import final

from analyzer.ir.types import ArrayType, RecordType, Type
from analyzer.limits import MAX_VOLATILE_MEMBERS
from analyzer.memory.objects import LOCAL, STATIC, MemoryObject
from analyzer.memory.pointers import WHOLE, Target


@final
class Lending:
    def __init__(self) -> None:
        self._parts: dict[MemoryObject, list[tuple[int, int]]] = {}  # ranges of bits
        self._whole: set[MemoryObject] = set()
        self._relied_on: set[MemoryObject] = set()
        self._outdated = False

    def lend(self, target: Target, pointee: Type) -> list[tuple[int, int]]:
        """The bits that this lends; none if it is the whole object."""
        owner, parts = target.owner, _parts_of(target, pointee)
        known = self._parts.setdefault(owner, []) if parts else []
        for start, end in parts:
            if not any(first <= start and end <= last for first, last in known):
                known.append((start, end))
                self._outdated = self._outdated or owner in self._relied_on
        return parts

    def expose(self, owner: MemoryObject) -> None:
        if owner not in self._whole:
            self._whole.add(owner)
            self._outdated = self._outdated or owner in self._relied_on
            self._relied_on.discard(owner)

    def inherit(self, owner: MemoryObject, twin: MemoryObject) -> None:
        if twin in self._whole:
            self.expose(owner)

    def parts(self, owner: MemoryObject) -> list[tuple[int, int]]:
        """All that outside code can reach of it; none if that is everything."""
        if owner not in self._parts or owner in self._whole:
            return []
        self._relied_on.add(owner)
        return self._parts[owner]

    def grow(self) -> bool:
        outdated, self._outdated = self._outdated, False
        return outdated


def _parts_of(target: Target, pointee: Type) -> list[tuple[int, int]]:
    """A struct or a number is lent alone, but a number in an array with all that array."""
    owner = target.owner
    if owner.kind not in (STATIC, LOCAL) or owner.public or owner.size <= 0 or owner.scalar:
        return []
    starts, size = target.position(), pointee.size
    if not isinstance(pointee, RecordType):
        if target.window != WHOLE:
            starts, size = target.start, target.window
        elif size <= 1 or isinstance(owner.type, ArrayType):
            return []  # bytes may be those of the whole struct
    inside = starts.within(0, owner.size - size)
    if size <= 0 or inside is None:
        return []
    if inside.step <= size or inside.count() > MAX_VOLATILE_MEMBERS:
        parts = [(inside.lo * 8, (inside.hi + size) * 8)]
    else:
        parts = [(start * 8, (start + size) * 8) for start in inside.members()]
    # One element stands for all those of a folded array.
    first, last = parts[0][0], parts[-1][1]
    return parts + [(f.start, f.end) for f in owner.folds if first < f.end and f.start < last]
