"""Operations on pointers, and the checks of an access."""

from typing import Final

from analyzer.ir.spans import Span
from analyzer.ir.types import ArrayType, RecordType, Type, VoidType
from analyzer.limits import MAX_OUTSIDE_BYTES
from analyzer.witness.execution import terms
from analyzer.witness.execution.arithmetic import compare
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import Format
from analyzer.witness.execution.memory import (
    CODE,
    DEVICE,
    HEAP,
    NOWHERE,
    NULL,
    OUTSIDE,
    STATIC,
    STREAM,
    Block,
    Pointer,
)
from analyzer.witness.execution.run import Run
from analyzer.witness.execution.terms import Number

_RED_ZONE: Final = 12  # bytes beside an object that AddressSanitizer surely guards
_LONGEST_LIST: Final = 4
_NEAR: Final = 1 << 12  # bytes that an address may leave its object by, and surely not wrap


def is_null(pointer: Pointer) -> bool:
    return pointer.block.kind == NOWHERE or pointer.block.is_null


def check_access(
    run: Run, span: Span, base: Pointer, start: Number, size: Number, write: bool, align: int = 1
) -> None:
    """Of `size` bytes at offset `start` of the block that `base` points to."""
    block, window = base.block, base.window
    if is_null(base) and run.zero_is_memory:
        raise Inexact("what lies at the address is not known")
    if is_null(base):
        raise run.fault("null-dereference", span, size > 0 and 0 <= start < _NEAR)
    if block.kind in (DEVICE, STREAM):
        raise Inexact("what lies at the address is not known")
    if not block.alive or block.kind == CODE:
        is_guarded = block.kind == HEAP or block.type is not None  # not that of `alloca`
        raise run.fault("invalid-pointer", span, is_guarded and size > 0)
    if write and block.const:
        raise run.fault("invalid-pointer", span, block.kind == STATIC)
    block.undecided = False
    if block.character is not None and block.assumed:
        _extend_string(run, span, block, block.character, start, size)
    first, end = window or (0, block.size)
    if (window or not block.assumed) and run.watches(span):
        run.watch("out-of-bounds", span, start, first, terms.INF)
        past = terms.combine("+", start, size)
        run.watch("out-of-bounds", span, terms.combine("-", past, end), -terms.INF, 0)
    leaves = not block.assumed and (start < 0 or start + size > block.size)
    if leaves or (window and (start < first or start + size > end)):
        guarded = (block.kind != STATIC or (start >= 0 and block.zeroed)) and size > 0
        block.is_underrun = start < 0
        near = -_RED_ZONE <= start < block.size + _RED_ZONE
        raise run.fault("out-of-bounds", span, leaves and guarded and near)
    if block.assumed:
        if start < 0 or start + size > min(MAX_OUTSIDE_BYTES, run.memory.top >> 2):
            raise Inexact("an access lies too far from a pointer from outside")
        block.size = block.open = max(block.size, start + size)
    if base.offset % align:
        if block.kind == OUTSIDE:
            raise Inexact("a pointer from outside is assumed to be aligned as its accesses need")
        raise run.fault("invalid-pointer", span)


def _extend_string(
    run: Run, span: Span, block: Block, format: Format, start: int, size: int
) -> None:
    """As far as an access reaches, unless a terminator comes first."""
    run.span = span
    while block.size < start + max(size, 0) or not block.size:
        if block.size and run.watches(span):
            run.watch("out-of-bounds", span, block.last, 0, 0, False)
        if not block.last:
            block.assumed = False
            return
        run.spend(2)
        block.last = run.memory.load(block, block.size, format)
        block.size = block.open = block.size + format.size
    block.assumed = start >= 0


def moved(run: Run, pointer: Pointer, distance: Number) -> Pointer:
    half = run.memory.top >> 1
    offset = terms.combine("+", pointer.offset, distance)
    if not -half <= offset <= half or (pointer.block.kind == NOWHERE and distance):
        run.portable = False  # UBSan stops here
        offset = terms.wrap(offset, -half - 1, half)
    return Pointer(pointer.block, offset, pointer.window)


def compare_pointers(run: Run, relation: str, a: Pointer, b: Pointer) -> Number:
    if a.block is b.block and a.block.kind not in (NOWHERE, DEVICE):
        if "<" in relation or ">" in relation:
            room = _NEAR + (MAX_OUTSIDE_BYTES if a.block.assumed else a.block.size)
            if not (-_NEAR <= a.offset <= room and -_NEAR <= b.offset <= room):
                raise Inexact("the order of two addresses depends on where their object lies")
        return compare(relation, a.offset, b.offset)
    for one, other in ((a, b), (b, a)):
        if one.block.undecided and other.block is NULL.block:
            decide_null(run, one.block)
    numbers = [is_null(p) or p.block.kind == DEVICE for p in (a, b)]
    if all(numbers):
        return compare(relation, run.memory.address(a), run.memory.address(b))
    if relation in ("==", "!=") and all(_is_distinct(p, any(numbers)) for p in (a, b)):
        a.block.undecided = b.block.undecided = False
        return int(relation == "!=")
    raise Inexact("pointers into different objects are compared")


def _is_distinct(pointer: Pointer, from_number: bool) -> bool:
    """A pointer past the end of an object, or to one that has ended, may equal another."""
    block = pointer.block
    if block.function is not None and block.function.alias_of is not None:
        return from_number
    if from_number or block.assumed or block.kind in (CODE, STREAM):
        return block.kind == DEVICE or abs(pointer.offset) <= max(block.size, 0) + _NEAR
    return block.alive and 0 <= pointer.offset < block.size


def decide_null(run: Run, block: Block) -> None:
    """The analysis takes a pointer from outside for valid, unless the code tests it first."""
    block.undecided = False
    depth = block.name.count("->")  # a list soon ends
    if depth > _LONGEST_LIST or run.choose(f"{block.name} is null", 2) != (depth > 1):
        block.is_null, block.open = True, -1


def distance(run: Run, span: Span, a: Pointer, b: Pointer, scale: int) -> Number:
    kinds = (a.block.kind, b.block.kind)
    if a.block is not b.block and not {*kinds} <= {NOWHERE, DEVICE}:
        if any(p.block.assumed or p.block.kind in (OUTSIDE, DEVICE) for p in (a, b)):
            raise Inexact("pointers from outside are assumed to point into one object")
        raise run.fault("invalid-pointer", span, False)
    if not a.block.alive:
        raise run.fault("invalid-pointer", span, False)
    gap = terms.combine("-", a.offset, b.offset)
    if gap % scale or abs(gap) > run.memory.top >> 1:
        raise Inexact("two pointers are no whole number of elements apart")
    return gap if scale == 1 else terms.combine("/", gap, scale)


def converted(pointer: Pointer, target: Type) -> Pointer:
    """To a pointer to a record or to `void`."""
    block, window = pointer.block, pointer.window
    if isinstance(target, RecordType) and pointer.offset == 0 and block.kind in (OUTSIDE, HEAP):  # noqa: SIM102
        if block.type is None or isinstance(block.type, VoidType):
            block.type = target
    if window is None or pointer.offset > window[0]:
        return pointer
    # As by `container_of`: the pointer may reach all of the record around its array.
    size, inside = window[1] - window[0], window[0] - pointer.offset
    if _has_array(target, inside, size) if isinstance(target, RecordType) else inside:
        return Pointer(block, pointer.offset)
    return pointer


def _has_array(type: Type, offset: int, size: int) -> bool:
    if isinstance(type, ArrayType):
        step = max(type.element.size, 1)
        return (offset == 0 and type.size == size) or _has_array(type.element, offset % step, size)
    return isinstance(type, RecordType) and any(
        _has_array(field.type, offset - field.bit_offset // 8, size)
        for field in type.fields
        if 0 <= offset - field.bit_offset // 8 < field.type.size
    )
