"""The checks on a run of bytes behind a pointer, where the number of bytes may vary."""

from typing import Final, final

from analyzer.checks.violations import Premise, Reason, Violation
from analyzer.ir.types import Type
from analyzer.libc.library_call import Failed, LibraryCall, Size
from analyzer.limits import MAX_MEMORY_SPAN
from analyzer.memory.layout import ENDLESS
from analyzer.memory.locations import ANYWHERE, STRAY, Location
from analyzer.memory.objects import OUTSIDE, MemoryObject
from analyzer.memory.pointers import FOREIGN, WHOLE, Target
from analyzer.numeric.integers import IntValue, constant, interval
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import INF
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.dereference import (
    PointerAccess,
    Resolved,
    dereference,
    note_sizes,
    size_of,
)
from analyzer.semantics.expressions.node import Constant, Node, is_finite
from analyzer.semantics.expressions.pointers import pointer_value
from pytest_absint.common.kinds import BAD_POINTER, BOUNDS, NULL_POINTER

FAR: Final = ENDLESS // 128  # bytes; no object is larger


@final
class RegionPart:
    """Begins at one of `starts` in `owner`, and does not go past `end`. In bytes."""

    def __init__(self, owner: MemoryObject, starts: IntValue, end: int) -> None:
        self.owner = owner
        self.starts = starts
        self.end = end


@final
class Region:
    """`size` bytes in one of `parts`, or where the location `flags` say."""

    def __init__(self, parts: list[RegionPart], flags: int, size: IntValue) -> None:
        self.parts = parts
        self.flags = flags
        self.size = size

    def tail(self, skipped: IntValue, size: IntValue) -> "Region":
        """`size` bytes that begin `skipped` bytes in, where they fit."""
        parts = []
        for part in self.parts:
            starts = part.starts.add(skipped)
            fitting = starts.within(starts.lo, part.end - size.lo)
            if fitting is not None:
                parts.append(RegionPart(part.owner, fitting, part.end))
        return Region(parts, self.flags, _at_most(size, self.size.hi - skipped.lo))


@final
class _Run(PointerAccess):
    def __init__(self, call: LibraryCall, pointer: Node, size: Size, write: bool) -> None:
        super().__init__(pointer, call.span, 0, 1, write)
        self.size = size
        self.name = call.name

    def may_be_either_memory(self) -> bool:
        """avr-libc's functions of this name read one argument from program memory."""
        return self.name.endswith("_P") and not self.write

    def most_bytes(self) -> int:
        """A size that nothing limits is that of a string, or is checked at the other pointer."""
        most = self.size.value.hi
        return most if self.write or most <= MAX_MEMORY_SPAN else max(self.size.value.lo, 1)

    def end_form(self) -> LinearForm:
        return self.size.form


def _at_most(size: IntValue, most: int) -> IntValue:
    return size.within(0, most) or constant(max(most, 0))


def _resolve(call: LibraryCall, wanted: PointerAccess) -> Resolved:
    call.declare(NULL_POINTER, BAD_POINTER, BOUNDS)
    resolved = dereference(call.machine, call.state, wanted)
    if resolved is None:
        raise Failed
    return resolved


def follow(call: LibraryCall, pointer: Node, size: Size, write: bool) -> Resolved:
    """Check the pointer itself, but not yet that `size` bytes follow."""
    return _resolve(call, _Run(call, pointer, size, write))


def scalar_at(call: LibraryCall, pointer: Node, type: Type, write: bool) -> Location:
    wanted = PointerAccess(pointer, call.span, type.size * 8, max(type.align, 1), write)
    resolved = _resolve(call, wanted)
    return Location(call.machine.space, resolved.portions, resolved.flags, wanted.width, type, None)


def unless_null(call: LibraryCall, index: int) -> Node | None:
    """An argument that may be null, in the executions where it is not."""
    node, value = call.arguments[index], call.pointer(index)
    rest = None if value.is_null() else value.not_null()
    return None if rest is None else node if rest is value else Constant(node.expression, rest)


def store_optional(call: LibraryCall, index: int, value: Value) -> None:
    """Store a scalar through an argument, unless that is null."""
    pointer, type = unless_null(call, index), call.pointee(index)
    if pointer is not None:
        location = scalar_at(call, pointer, type, True)
        call.machine.store(call.state, location, value, pointer is call.arguments[index])


def access(call: LibraryCall, pointer: Node, size: Size, write: bool) -> Region:
    """Check that `size` bytes can be read or written, and go on with the executions that can."""
    machine = call.machine
    resolved = follow(call, pointer, size, write)
    parts: list[RegionPart] = []
    violation: Violation | None = None
    unlimited = bool(resolved.flags)
    if resolved.flags & ANYWHERE and not resolved.targets:
        for portion in resolved.portions:
            end = min(portion.owner.bits // 8, FAR)
            parts.append(RegionPart(portion.owner, interval(0, end), end))
    for target in resolved.targets:
        total = size_of(call.state, target.owner)
        unlimited = unlimited or (total is None and target.window == WHOLE)
        violation = violation or _overrun(call, pointer, target, total, size, write)
        if target.owner.assumed and machine.run.checking:
            need = target.position().add(size.value)
            machine.run.findings.note_need(target.owner, need.hi, need.is_constant)
        part = _part(target, total, size.value)
        if part is not None:
            parts.append(part)
    room = FAR if unlimited else max([part.end - part.starts.lo for part in parts], default=-1)
    if violation is not None:
        call.fail(violation, room < 0)
        note_sizes(machine, call.state, call.span, resolved.targets)
        if BOUNDS not in machine.kinds:
            return Region(parts, resolved.flags | STRAY, _at_most(size.value, FAR))
    if room < 0:
        raise Failed
    value = _at_most(size.value, room)
    if not unlimited and value is not size.value:
        size.value = value
        node = size.node
        if node is not None and not node.refine(machine, call.state, value):
            raise Failed
    return Region(parts, resolved.flags, value)


def _part(target: Target, total: IntValue | None, size: IntValue) -> RegionPart | None:
    end = 2 * FAR if total is None else min(total.hi, FAR)
    least, offset = min(size.lo, FAR), target.offset
    if target.window != WHOLE:
        inside = offset.within(0, target.window - least)
        if inside is None:
            return None
        offset, end = inside, min(end, target.start.hi + target.window)
    first = -FAR if target.owner.assumed else 0
    starts = offset.add(target.start).within(first, end - least)
    return None if starts is None else RegionPart(target.owner, starts, end)


def _overrun(
    call: LibraryCall,
    pointer: Node,
    target: Target,
    total: IntValue | None,
    size: Size,
    write: bool,
) -> Violation | None:
    owner, most = target.owner, size.value.hi
    in_window = target.window == WHOLE or target.offset.hi + most <= target.window
    in_object = total is None or target.position().hi + most <= total.lo
    # No bytes fit anywhere, even where a negative size has left no room.
    if (in_window and in_object) or (most == 0 and owner.promise is not None):
        return None
    end = pointer.form(None).add(size.form)
    last = _upper(call, end)
    if not in_window and last >= target.start.lo + target.window + 1:
        reason = Reason.WRITES_PAST_ARRAY if write else Reason.READS_PAST_ARRAY
        total = constant(target.window)
    elif total is None or in_object or last < total.lo + 1 or _within_extent(call, owner, end):
        return None
    else:
        reason = Reason.WRITES_PAST_OBJECT if write else Reason.READS_PAST_OBJECT
    count = None if most >= call.model.size_t.max // 2 - 1 else size.value
    operands = [pointer, *size.culprits]
    return Violation(
        BOUNDS, reason, operands, None, call.name, owner, total, count, "", call.promise
    )


def _within_extent(call: LibraryCall, owner: MemoryObject, end: LinearForm) -> bool:
    extent, unit = owner.extent, float(owner.unit)
    if extent is None or owner.summary:
        return False
    return _upper(call, end.subtract(extent.form.scaled(unit, unit))) < 1.0


def _upper(call: LibraryCall, form: LinearForm) -> float:
    return call.machine.product.bounds(call.state, form)[1] if is_finite(form) else INF


def check_apart(call: LibraryCall, target: Node, written: Size, source: Node, read: Size) -> None:
    """The bytes that are written must not be among those that are read."""
    a, b = pointer_value(target), pointer_value(source)
    if written.value.hi == 0 or read.value.hi == 0:
        return
    possible = certain = False
    for x in a.targets:
        for y in b.targets:
            if x.owner is y.owner:
                distance = x.position().subtract(y.position())
                if distance.within(1 - written.value.hi, read.value.hi - 1) is not None:
                    possible = True
                    certain = -written.value.lo < distance.lo and distance.hi < read.value.lo
                    certain = certain and not x.owner.summary
    if possible:
        ahead = target.form(None).subtract(source.form(None))
        gaps = (read.form.subtract(ahead), written.form.add(ahead))
        if min([_upper(call, gap) for gap in gaps]) >= 1.0:
            certain = certain and a.only_target() is not None and b.only_target() is not None
            certain = certain and min(written.value.lo, read.value.lo) > 0
            operands = [target, source, *read.culprits]
            call.fail(Violation(BAD_POINTER, Reason.OVERLAP, operands, name=call.name), certain)
    if _may_alias(call, target, source) or _may_alias(call, source, target):
        assumption = "memory from outside does not overlap what is copied to or from it"
        call.machine.run.assume(BAD_POINTER, call.span, Premise(assumption))


def _may_alias(call: LibraryCall, outside: Node, other: Node) -> bool:
    a, b = pointer_value(outside), pointer_value(other)
    if not a.flags & FOREIGN and all(target.owner.kind != OUTSIDE for target in a.targets):
        return False
    escapes = call.machine.escapes
    return bool(b.flags & FOREIGN) or any(
        escapes.is_exposed(call.state, target.owner) and not target.owner.const
        for target in b.targets
    )
