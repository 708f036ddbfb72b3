"""Sets of pointers. Offsets are in bytes; an empty set is None."""

from math import gcd
from typing import Final, final

from analyzer.limits import MAX_MEMORY_SPAN, MAX_REGISTER_ADDRESSES
from analyzer.memory.objects import CODE, OUTSIDE, MemoryObject
from analyzer.numeric.integers import ZERO, IntValue, grid
from analyzer.numeric.value import Value

FOREIGN: Final = 1  # from outside: assumed valid; may point to whatever has escaped
FOREIGN_NULL: Final = 2  # null when tested, but assumed not to be when used
DANGLING: Final = 4
WILD: Final = 8  # made from arbitrary bits; may point anywhere in its targets or what has escaped
UNTRACKED: Final = FOREIGN | DANGLING | WILD

WHOLE: Final = -1
# Offsets stop at the limits of a signed number of this width, far outside any object. One that is
# within a stride of a limit is saturated: it stands for every offset beyond, too.
OFFSET_BITS: Final = 59
_FARTHEST: Final = 1 << OFFSET_BITS - 1
_MAX_STRIDE: Final = 1 << 32
_SATURATED: Final = _FARTHEST - _MAX_STRIDE - 1
_BEYOND: Final = 1 << 160  # more than any number of additions can reach


@final
class Target:
    """`offset` bytes into a `window` of that many bytes (an array inside a record), which begins
    at `start` in `owner`. Without a window, `start` is 0. The address is a multiple of `align`,
    which the code has seen to where the object's own alignment does not."""

    def __init__(
        self, owner: MemoryObject, offset: IntValue, window: int, start: IntValue, align: int = 1
    ) -> None:
        self.owner = owner
        self.offset = offset
        self.window = window
        self.start = start
        self.align = align

    def position(self) -> IntValue:
        return self.offset if self.window == WHOLE else self.offset.add(self.start)

    def at(self, offset: IntValue) -> "Target":
        if offset is self.offset:
            return self
        return Target(self.owner, offset, self.window, self.start)

    def narrowed(self, offset: IntValue) -> "Target":
        """To some of its offsets."""
        if offset is self.offset:
            return self
        return Target(self.owner, offset, self.window, self.start, self.align)

    def moved(self, distance: IntValue) -> "Target":
        align = 1 if self.align == 1 else gcd(self.align, distance.lo, distance.step)
        return Target(self.owner, _add(self.offset, distance), self.window, self.start, align)

    def alignment(self) -> int:
        """The largest power of two that surely divides its address."""
        owner, position = self.owner, self.position()
        return max(gcd(owner.modulus, owner.residue + position.lo, position.step), self.align)

    def into(self, owner: MemoryObject) -> "Target":
        return self if owner is self.owner else Target(owner, self.offset, self.window, self.start)

    def unbounded(self) -> "Target":
        return self if self.window == WHOLE else Target(self.owner, self.position(), WHOLE, ZERO)

    def order(self, other: "Target") -> int:
        return self.owner.key - other.owner.key or self.window - other.window


@final
class Pointer(Value):
    """`targets` are sorted. `null` holds offsets from the null pointer, `address` other
    constant addresses."""

    def __init__(
        self, targets: list[Target], null: IntValue | None, address: IntValue | None, flags: int
    ) -> None:
        self.targets = targets
        self.null = null
        self.address = address
        self.flags = flags

    def __repr__(self) -> str:
        parts = []
        for target in self.targets[:4]:
            position = target.position()
            name = "outside memory" if target.owner.kind == OUTSIDE else f"&{target.owner.name}"
            parts.append(name if position is ZERO else f"{name} + {position} bytes")
        if len(self.targets) > 4:
            parts.append(f"{len(self.targets) - 4} more")
        if self.address is not None:
            parts.append(f"address {self.address.lo:#x}")
        if self.null is not None:
            parts.append("NULL")
        for flag, name in ((FOREIGN, "outside memory"), (DANGLING, "dangling"), (WILD, "unknown")):
            if self.flags & flag:
                parts.append(name)
        return " or ".join(parts) or "NULL"

    def same(self, other: Value) -> bool:
        if not isinstance(other, Pointer) or self.flags != other.flags:
            return False
        if len(self.targets) != len(other.targets):
            return False
        for index, mine in enumerate(self.targets):
            theirs = other.targets[index]
            if mine.order(theirs) or not mine.offset.same(theirs.offset):
                return False
            if not mine.start.same(theirs.start) or mine.align != theirs.align:
                return False
        return _same(self.null, other.null) and _same(self.address, other.address)

    def only_target(self) -> Target | None:
        """The target, if the pointer has one and is nothing else."""
        if len(self.targets) == 1 and not self.flags and self.null is None and self.address is None:
            return self.targets[0]
        return None

    def is_null(self) -> bool:
        return (
            not self.targets
            and self.address is None
            and not self.flags & UNTRACKED
            and (self.null is None or self.null is ZERO)
        )

    def may_be_null(self) -> bool:
        return bool(self.flags & (FOREIGN_NULL | WILD)) or (
            self.null is not None and self.null.contains(0)
        )

    def not_null(self) -> "Pointer | None":
        if not self.may_be_null():
            return self
        null = None if self.null is None else self.null.without(0)
        return pointer(self.targets, null, self.address, self.flags & ~FOREIGN_NULL)

    def moved(self, distance: IntValue) -> "Pointer":
        if distance is ZERO:
            return self
        flags = self.flags
        if flags & FOREIGN_NULL and not distance.contains(0):
            # Arithmetic is a use, so the pointer is assumed not to be null.
            flags = flags & ~FOREIGN_NULL | (0 if self.targets else FOREIGN)
        address = None if self.address is None else self.address.add(distance)
        if address is not None and (_wraps(address) or not is_register_range(address)):
            address, flags = None, flags | WILD
        return Pointer(
            [target.moved(distance) for target in self.targets],
            None if self.null is None else _add(self.null, distance),
            address,
            flags,
        )

    def positions(self) -> IntValue | None:
        """All offsets from the starts of the targets, if the pointer is nothing else."""
        if self.flags & UNTRACKED or self.address is not None:
            return None
        result = self.null if self.targets or self.null is not None else ZERO
        for target in self.targets:
            position = target.position()
            result = position if result is None else result.join(position)
        return result

    def within(self, lo: int, hi: int) -> "Pointer | None":
        """Keep the positions in `[lo, hi]`."""
        lo, hi = min(lo, _SATURATED), max(hi, -_SATURATED)
        targets = []
        changed = False
        for target in self.targets:
            offset = target.offset.within(lo - target.start.hi, hi - target.start.lo)
            changed = changed or offset is not target.offset
            if offset is not None:
                targets.append(target.narrowed(offset))
        return pointer(targets, self.null, self.address, self.flags) if changed else self

    def compared_within(self, lo: int, hi: int) -> "Pointer | None":
        """The same for a pointer that may be a constant address, which is then its position."""
        if self.targets or self.address is None:
            return self.within(lo, hi)
        address = self.address.within(lo, hi)
        return self if address is self.address else pointer([], self.null, address, self.flags)

    def meet(self, other: "Pointer") -> "Pointer | None":
        """A superset of the common values, for two descriptions of the same pointer."""
        if other.flags & (FOREIGN | WILD):
            return self if other.may_be_null() else self.not_null()
        if self.flags & (FOREIGN | WILD):
            if other.is_null():
                return other if self.may_be_null() else None
            return self if other.may_be_null() else self.not_null()
        targets = []
        others, first = other.targets, 0
        for mine in self.targets:
            kept: IntValue | None = None
            align = 0
            while first < len(others) and others[first].owner.key < mine.owner.key:
                first += 1
            for index in range(first, len(others)):
                theirs = others[index]
                if theirs.owner is not mine.owner:
                    break
                offset = theirs.offset
                if theirs.window != mine.window or not theirs.start.same(mine.start):
                    offset = theirs.position().subtract(mine.start)
                kept = join_optional(kept, mine.offset.meet(offset))
                align = gcd(align, theirs.align)
            if kept is not None:
                align = max(align, mine.align)
                targets.append(Target(mine.owner, kept, mine.window, mine.start, align))
        flags = self.flags & other.flags & DANGLING
        null = None if self.null is None or other.null is None else self.null.meet(other.null)
        if self.may_be_null() and other.may_be_null():
            if not targets and self.null is None and self._is_kernel_handle():
                flags |= FOREIGN_NULL  # its creation failed, so its later uses are still assumed
            elif not targets and (self.flags | other.flags) & FOREIGN_NULL:
                null = join_optional(null, ZERO)
            elif (self.flags | other.flags) & FOREIGN_NULL:
                flags |= FOREIGN_NULL
        address = None
        if self.address is not None and other.address is not None:
            address = self.address.meet(other.address)
        result = pointer(targets, null, address, flags)
        return self if result is not None and result.same(self) else result

    def _is_kernel_handle(self) -> bool:
        owners = [target.owner for target in self.targets]
        return bool(owners) and all([o.kind == CODE and o.symbol is None for o in owners])

    def without_object(self, gone: MemoryObject, flag: int, surely: bool) -> "Pointer":
        """Where it points to `gone`, it becomes (or may become) what `flag` says."""
        for target in self.targets:
            if target.owner is gone:
                break
        else:
            return self
        targets = [t for t in self.targets if t.owner is not gone] if surely else self.targets
        return normalized(targets, self.null, self.address, self.flags | flag)


def unsaturated(offset: IntValue) -> IntValue:
    """All the numbers that an offset stands for."""
    if offset.lo > -_SATURATED and offset.hi < _SATURATED:
        return offset
    step = offset.step or 1
    lo = offset.lo - _BEYOND * step if offset.lo <= -_SATURATED else offset.lo
    return grid(
        lo, offset.hi + _BEYOND * step if offset.hi >= _SATURATED else offset.hi, step, False
    )


def wrap_margins(pointer_bits: int) -> tuple[int, int]:
    """How far below and above its object a pointer may go before its address may wrap around.

    No object is taken to lie closer than this to an end of the address space, so that a guard such
    as `p + length <= end` counts where the length is a sane one. Memory often starts low.
    """
    return 1 << min(pointer_bits // 2, 16), 1 << min(pointer_bits - 6, 48)


def _add(offset: IntValue, distance: IntValue) -> IntValue:
    total = unsaturated(offset).add(distance)
    if total.lo >= -_FARTHEST and total.hi < _FARTHEST:
        return total
    # What lies beyond a limit must stay outside every object, so it stops there.
    step = gcd(total.step, _MAX_STRIDE) if total.step > _MAX_STRIDE else total.step or 1
    least = -_FARTHEST + (total.lo + _FARTHEST) % step
    most = _FARTHEST - 1 - (_FARTHEST - 1 - total.lo) % step
    return grid(min(max(total.lo, least), most), max(min(total.hi, most), least), step, False)


def _wraps(address: IntValue) -> bool:
    return address.lo <= 0 or address.hi >> 64 != 0


def _same(a: IntValue | None, b: IntValue | None) -> bool:
    return a is b or (a is not None and b is not None and a.same(b))


def join_optional(a: IntValue | None, b: IntValue | None) -> IntValue | None:
    return b if a is None else a if b is None else a.join(b)


def pointer(
    targets: list[Target], null: IntValue | None, address: IntValue | None, flags: int
) -> Pointer | None:
    if not targets and null is None and address is None and not flags:
        return None
    return Pointer(targets, null, address, flags)


def normalized(
    targets: list[Target], null: IntValue | None, address: IntValue | None, flags: int
) -> Pointer:
    """A foreign pointer already covers every named piece of outside memory."""
    if flags & FOREIGN and targets:
        targets = [target for target in targets if target.owner.kind != OUTSIDE]
    return Pointer(targets, null, address, flags)


def retargeted(rest: Pointer, targets: list[Target], flags: int) -> Pointer:
    """With other targets, in any order, and more flags."""
    merged: list[Target] = []
    for target in sorted(targets, key=_rank) if len(targets) > 1 else targets:
        if merged and merged[-1].order(target) == 0:
            last = merged.pop()
            offset, start = last.offset.join(target.offset), last.start.join(target.start)
            target = Target(target.owner, offset, target.window, start)
        merged.append(target)
    return normalized(merged, rest.null, rest.address, rest.flags | flags)


def _rank(target: Target) -> tuple[int, int]:
    return target.owner.key, target.window


def pointer_to(owner: MemoryObject, offset: IntValue = ZERO) -> Pointer:
    return Pointer([Target(owner, offset, WHOLE, ZERO)], None, None, 0)


def from_integer(value: IntValue) -> Pointer:
    if value is ZERO:
        return NULL
    # With 16-bit pointers, a range of half the memory is no set of registers either.
    most_of_memory = value.hi < 1 << 16 and value.hi - value.lo >= 1 << 15 and value.count() > 256
    if not is_register_range(value) or most_of_memory:
        return WILD_POINTER
    return Pointer([], ZERO if value.contains(0) else None, value.without(0), 0)


def is_register_range(address: IntValue) -> bool:
    span = address.hi - address.lo
    return address.count() <= MAX_REGISTER_ADDRESSES or span <= min(MAX_MEMORY_SPAN, address.lo)


NULL: Final = Pointer([], ZERO, None, 0)
FOREIGN_POINTER: Final = Pointer([], None, None, FOREIGN | FOREIGN_NULL)
WILD_POINTER: Final = Pointer([], None, None, WILD)
