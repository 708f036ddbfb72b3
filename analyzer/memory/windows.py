"""The bounds of an array inside a larger object, which a pointer into it keeps as its window."""

from analyzer.ir.types import ArrayType, RecordType, Type
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import parts_at
from analyzer.memory.pointers import WHOLE, Pointer, Target
from analyzer.numeric.integers import ZERO, IntValue, constant


def into_array(base: Pointer, start: IntValue, size: int, offset: IntValue) -> Pointer:
    """`offset` bytes into an array of `size` bytes that begins `start` bytes past `base`.

    Where that array would lie outside the one that `base` is in, the old bounds stay, so that an
    access fails against them.
    """
    moved = base.moved(start.add(offset))
    targets: list[Target] = []
    for target in base.targets:
        begin: IntValue | None = target.offset.add(start)
        assert begin is not None
        if target.window != WHOLE:
            last = target.window - size
            for stray in (begin.within(begin.lo, -1), begin.within(max(last + 1, 0), begin.hi)):
                if stray is not None:
                    targets.append(target.at(stray.add(offset)))
            begin = begin.within(0, last)
        if begin is not None:
            align = 1 if target.align == 1 else target.moved(start.add(offset)).align
            targets.append(Target(target.owner, offset, size, begin.add(target.start), align))
    return _pointer(moved, targets)


def as_container(value: Pointer, pointee: Type) -> Pointer:
    """A pointer into a member that is converted back to the record around it, as by
    `container_of`, may reach all of that record."""
    targets: list[Target] = []
    changed = False
    for target in value.targets:
        if target.window != WHOLE and target.offset.lo <= 0 and _is_container(target, pointee):
            target, changed = _around(target), True
        targets.append(target)
    return _pointer(value, targets) if changed else value


def _is_container(target: Target, pointee: Type) -> bool:
    offset, owner = target.offset, target.owner
    if isinstance(pointee, RecordType):
        if not offset.is_constant and offset.hi >= 0:
            return False
        return _has_array(pointee, offset.negate(), target.window)
    if not offset.is_constant or offset.lo == 0:
        return False
    # To `void *`: only the place tells that it is a record's start.
    position = target.position()
    if not isinstance(owner.type, (RecordType, ArrayType)):
        return position is ZERO
    return any(
        isinstance(type, RecordType)
        and inside == 0
        and _has_array(type, offset.negate(), target.window)
        for type, inside in parts_at(owner.type, position.lo)
    )


def _has_array(record: Type, offsets: IntValue, size: int) -> bool:
    """Whether an array of `size` bytes begins at one of `offsets` in a record."""
    return any(
        isinstance(type, ArrayType) and inside == 0 and type.size == size
        for offset in (offsets.lo, offsets.hi)
        for type, inside in parts_at(record, offset)
    )


def _around(target: Target) -> Target:
    """With the bounds of the next array member further out, if the object's type shows one."""
    position = target.position()
    if position.is_constant:
        for type, inside in reversed(parts_at(target.owner.type, position.lo)[1:]):
            if isinstance(type, ArrayType) and type.size > target.window:
                return Target(target.owner, constant(inside), type.size, position.shifted(-inside))
    return target.unbounded()


def _pointer(rest: Pointer, targets: list[Target]) -> Pointer:
    result = Pointer(targets[:1], rest.null, rest.address, rest.flags)
    for target in targets[1:]:
        result = JOIN.pointers(result, Pointer([target], None, None, 0))
    return result
