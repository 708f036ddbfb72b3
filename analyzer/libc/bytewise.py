"""The functions of `string.h` that work on a given number of bytes."""

from typing import Final

from analyzer.libc.library_call import LibraryCall, Size, Table
from analyzer.libc.marked import note_filling
from analyzer.libc.regions import access, check_apart
from analyzer.libc.transfer import bytes_of, check_initialized, move_members, read, write
from analyzer.limits import MAX_COMPARED_BYTES
from analyzer.memory.content import Content
from analyzer.memory.raw import Indeterminate, bits_of, unsigned
from analyzer.numeric.integers import ZERO, IntValue, interval


def _copy(call: LibraryCall, to: int, origin: int, may_overlap: bool) -> Size:
    target, source, size = call.arguments[to], call.arguments[origin], call.size(2)
    written = access(call, target, size, True)
    given = access(call, source, size, False)
    if not may_overlap:
        check_apart(call, target, size, source, size)
    if given.size.hi:
        block, region = read(call, given), written.tail(ZERO, given.size)
        note_filling(call, target, size, written, block)
        if not move_members(call, given, block, region):
            write(call, region, block)
    return size


def _memcpy(call: LibraryCall) -> None:
    _copy(call, 0, 1, False)
    call.give(call.valid(0))


def _mempcpy(call: LibraryCall) -> None:
    size = _copy(call, 0, 1, False)
    call.give(call.valid(0).moved(size.value))


def _memmove(call: LibraryCall) -> None:
    _copy(call, 0, 1, True)
    call.give(call.valid(0))


def _bcopy(call: LibraryCall) -> None:
    _copy(call, 1, 0, True)
    call.give_any()


def _fill(call: LibraryCall, byte: IntValue, size: Size) -> None:
    region = access(call, call.arguments[0], size, True)
    note_filling(call, call.arguments[0], size, region, None)
    write(call, region, bytes_of(call, [(region.size.hi, byte)]))


def _memset(call: LibraryCall) -> None:
    _fill(call, unsigned(call.integer(1), 8), call.size(2))
    call.give(call.valid(0))


def _bzero(call: LibraryCall) -> None:
    _fill(call, ZERO, call.size(1))
    call.give_any()


def _memcmp(call: LibraryCall) -> None:
    size = call.size(2)
    regions = [access(call, pointer, size, False) for pointer in call.arguments[:2]]
    count = regions[1].size
    if count.hi == 0:
        call.give(ZERO)
        return
    blocks = [read(call, region.tail(ZERO, count)) for region in regions]
    for index, block in enumerate(blocks):
        check_initialized(call, call.arguments[index], block, count)
    call.give(_order(call, blocks[0], blocks[1], count))


def _order(call: LibraryCall, first: Content, second: Content, count: IntValue) -> IntValue:
    less = greater = False
    for index in range(min(count.hi, MAX_COMPARED_BYTES)):
        a, b = _byte(first, index), _byte(second, index)
        less, greater = less or a.lo < b.hi, greater or a.hi > b.lo
        if a.meet(b) is None:
            return ordering(call, less, index >= count.lo, greater)
    if count.hi > MAX_COMPARED_BYTES:
        less = greater = True
    return ordering(call, less, True, greater)


def _byte(block: Content, index: int) -> IntValue:
    value = block.read(index * 8, 8)
    return interval(0, 255) if isinstance(value, Indeterminate) else bits_of(value, 8)


def ordering(call: LibraryCall, less: bool, equal: bool, greater: bool) -> IntValue:
    """Only the sign of a comparison's result is specified."""
    type = call.model.int_
    result = interval(type.min if less else 0, type.max if greater else 0)
    return result if equal else result.without(0) or result


MODELS: Final[Table] = [
    ("memcpy memcpy_P", "pppi", _memcpy),
    ("mempcpy", "pppi", _mempcpy),
    ("memmove", "pppi", _memmove),
    ("bcopy", "_ppi", _bcopy),
    ("memset memset_explicit", "ppii", _memset),
    ("bzero explicit_bzero", "_pi", _bzero),
    ("memcmp bcmp memcmp_P", "ippi", _memcmp),
]
