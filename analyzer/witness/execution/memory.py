"""Blocks of memory. Each holds whole scalars, which fall apart into bytes only when they must."""

from collections.abc import Callable
from typing import Any, Final

from analyzer.ir.program import Function
from analyzer.ir.types import Type
from analyzer.witness.execution import terms
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import (
    BYTE,
    INTEGER,
    POINTER,
    REAL,
    Format,
    from_bits,
    to_bits,
)

Value = Any  # a number, a `Pointer`, an aggregate's `Cells`, or None if it is indeterminate
Cells = dict[int, tuple[Value, Format]]  # by offset; no two overlap
# Gives the cell at an offset its value from outside, for a read in that format.
Supply = Callable[["Block", int, Format], None]

STATIC: Final = "static"
LOCAL: Final = "local"
HEAP: Final = "heap"
OUTSIDE: Final = "outside"
CODE: Final = "code"
STREAM: Final = "stream"
NOWHERE: Final = "nowhere"  # null, and what is computed from it
DEVICE: Final = "device"  # a plain address

_MOST_FOUND: Final = 16
_WIDEST: Final = 16
_UNSET: Final = (None, BYTE)


class Block:
    # Most blocks keep these defaults.
    const = False
    zeroed = False  # a byte without a cell is zero, and not indeterminate
    alive = True
    live = False  # each volatile read is an input
    assumed = False  # it is as large as its accesses need, and `size` is what they have needed
    undecided = False  # a pointer to it turns out null or not when it is first tested
    is_null = False
    is_underrun = False  # the run has failed before its start
    is_pointee = False  # it is named after the pointer from outside that leads to it
    character: Format | None = None  # of a string, which is `assumed` until its end is found
    last: Value = 1  # the latest character that such a string has turned out to have
    in_program_memory = False  # of an AVR, which has its own instructions to read that
    address = 0  # given when the program first asks
    function: Function | None = None
    supplies: tuple[tuple[int, int, Supply], ...] = ()  # for bytes without a cell, newest first

    def __init__(self, name: str, kind: str, size: int, type: Type | None = None) -> None:
        self.name = name
        self.kind = kind
        self.size = size
        self.type = type
        self.open = size  # an access that ends here or before needs no closer look
        self.cells: Cells = {}
        self.widest = 1

    def end(self) -> None:
        self.alive, self.open = False, -1


class Pointer:
    """`window` is the start and end of the array member that it points into, if any."""

    __slots__ = ("block", "offset", "window")

    def __init__(self, block: Block, offset: int, window: tuple[int, int] | None = None) -> None:
        self.block = block
        self.offset = offset
        self.window = window

    def moved(self, distance: int) -> "Pointer":
        return Pointer(self.block, terms.combine("+", self.offset, distance), self.window)


class Fragment:
    """A byte of a pointer or a float. `index` counts from the least significant."""

    def __init__(self, whole: Value, format: Format, index: int) -> None:
        self.whole = whole
        self.format = format
        self.index = index


class Partial:
    """A byte of which only the bits of `mask` have a value."""

    def __init__(self, value: int, mask: int) -> None:
        self.value = value
        self.mask = mask


NULL: Final = Pointer(Block("null", NOWHERE, -1), 0)
REGISTERS: Final = Block("a register", DEVICE, -1)


class Memory:
    """Loads and stores, whose bounds have been checked."""

    def __init__(self, big_endian: bool, pointer_size: int) -> None:
        self.big_endian = big_endian
        self.top = (1 << pointer_size * 8) - 1
        # By whether they last for all runs, since initializers may hold their addresses.
        self._placed: dict[bool, list[Block]] = {True: [], False: []}

    def reset(self) -> None:
        self._placed[False] = []

    def load(self, block: Block, offset: int, format: Format) -> Value:
        cell = block.cells.get(offset)
        if cell is None and block.supplies:
            self._supply(block, offset, format)
            cell = block.cells.get(offset)
        if cell is not None:
            value, stored = cell
            if stored is format and (format is not BYTE or isinstance(value, int)):
                return value
            if stored.kind == format.kind == INTEGER and stored.bits == format.bits > 8:
                return terms.wrap(value, format.lo, format.hi)
        pieces = [self.byte(block, offset + i) for i in range(format.size)]
        return self._assembled(pieces[::-1] if self.big_endian else pieces, format)

    def store(self, block: Block, offset: int, format: Format, value: Value) -> None:
        cell = block.cells.get(offset)
        if cell is None or cell[1].size != format.size:
            self.vacate(block, offset, format.size)
            block.widest = max(block.widest, format.size)
        block.cells[offset] = (value, format)

    def byte(self, block: Block, offset: int) -> Value:
        """A number, a `Fragment`, a `Partial` or None."""
        start = self.start_of(block, offset)
        if start is None and block.supplies:
            self._supply(block, offset, BYTE)
            start = self.start_of(block, offset)
        if start is None:
            return 0 if block.zeroed else None
        return self._piece(*block.cells[start], offset - start)

    def start_of(self, block: Block, offset: int) -> int | None:
        """Of the cell that covers a byte."""
        cells = block.cells
        for start in range(offset, offset - block.widest, -1):
            if start in cells:
                return start if start + cells[start][1].size > offset else None
        return None

    def vacate(self, block: Block, offset: int, size: int) -> None:
        """Drop these bytes, and keep the rest of any cell that they cut through."""
        cells, end = block.cells, offset + size
        if not cells or size <= 0:
            return
        for edge in (offset, end) if block.widest > 1 else ():
            start = self.start_of(block, edge)
            if start is not None and start < edge:
                value, format = cells[start]
                for i in range(format.size):
                    cells[start + i] = (self._piece(value, format, i), BYTE)
        for at in range(offset, end) if size <= len(cells) else list(cells):
            if offset <= at < end:
                cells.pop(at, None)

    def fill(self, block: Block, offset: int, size: int, byte: Value) -> None:
        if offset == 0 and size == block.size and not block.assumed and byte in (0, None):
            block.cells, block.supplies, block.zeroed = {}, (), byte is not None
            return
        self.vacate(block, offset, size)
        block.cells.update(dict.fromkeys(range(offset, offset + size), (byte, BYTE)))

    def read(self, block: Block, offset: int, size: int) -> Cells:
        found: Cells = {}
        cells, at = block.cells, 0
        while at < size:
            cell = cells.get(offset + at)
            if cell is None or at + cell[1].size > size:
                byte = self.byte(block, offset + at)
                cell = cells.get(offset + at)
                if cell is None or at + cell[1].size > size:
                    cell = _UNSET if byte is None else (byte, BYTE)
            found[at] = cell
            at += cell[1].size
        return found

    def write(self, block: Block, offset: int, size: int, cells: Cells) -> None:
        self.vacate(block, offset, size)
        for at, cell in cells.items():
            block.cells[offset + at] = cell
            block.widest = max(block.widest, cell[1].size)

    def load_bits(self, block: Block, start: int, width: int, format: Format) -> Value:
        value = 0
        for offset, shift, mask, position in self._bit_ranges(start, width):
            byte = self.byte(block, offset)
            if type(byte) is Partial and byte.mask >> shift & mask == mask:
                byte = byte.value
            if byte is None or type(byte) is Partial:
                return None
            bits = terms.combine("&", terms.combine(">>", self._number(byte), shift), mask)
            value = terms.combine("|", terms.combine("<<", bits, position), value)
        return terms.wrap(value, format.lo, format.hi)

    def store_bits(self, block: Block, start: int, width: int, value: int) -> None:
        for offset, shift, mask, position in self._bit_ranges(start, width):
            old, known = (self.byte(block, offset) if mask < 255 else 0), 255
            if old is None or type(old) is Partial:
                old, known = (0, 0) if old is None else (old.value, old.mask)
            byte = self._number(old) & ~(mask << shift) | (value >> position & mask) << shift
            known |= mask << shift
            self.store(block, offset, BYTE, byte if known == 255 else Partial(byte, known))

    def _bit_ranges(self, start: int, width: int) -> list[tuple[int, int, int, int]]:
        """For each byte: its offset, and the bits' shift in it, mask and shift in the value."""
        ranges, done = [], 0
        while done < width:
            offset, first = divmod(start + done, 8)
            count = min(8 - first, width - done)
            if self.big_endian:
                ranges.append((offset, 8 - first - count, (1 << count) - 1, width - done - count))
            else:
                ranges.append((offset, first, (1 << count) - 1, done))
            done += count
        return ranges

    def address(self, pointer: Pointer) -> int:
        """One of the addresses that the object may have."""
        block = pointer.block
        if block.kind in (NOWHERE, DEVICE) or block.is_null:
            return int(pointer.offset & self.top)
        block.undecided = False
        if not block.address:
            is_lasting = block.kind in (STATIC, CODE)
            placed, align = self._placed[is_lasting], 256 if self.top >> 16 else _WIDEST
            free = (self.top + 1) // 8 * (1 if is_lasting else 3)
            if placed:
                free = placed[-1].address + (self._room(placed[-1]) // align + 2) * align
            if free + self._room(block) > (self.top + 1) // 8 * (3 if is_lasting else 7):
                raise Inexact("the objects do not fit in the address space")
            block.address = free
            placed.append(block)
        number: int = terms.from_input(
            terms.PLACEMENT, (block.address + pointer.offset) & self.top, 0, self.top
        )
        return number

    def objects_behind(self, value: Value) -> list[Pointer]:
        """What hardware can find from a pointer or an address, also through descriptors."""
        found: dict[Block, Pointer] = {}
        waiting = [value]
        while waiting and len(found) < _MOST_FOUND:
            value = waiting.pop()
            if terms.is_traced(value) and terms.PLACEMENT in value.term.inputs:
                value = self.pointer_at(value + 0)
            if isinstance(value, Pointer) and value.block not in found and value.block.size > 0:
                found[value.block] = value
                if len(value.block.cells) <= _MOST_FOUND:
                    waiting += [cell[0] for cell in value.block.cells.values()]
        return list(found.values())

    def _room(self, block: Block) -> int:
        return self.top >> 10 if block.assumed else max(block.size, 0)

    def pointer_at(self, address: int) -> Pointer:
        """Of a number that is no constant of the program."""
        for block in (*self._placed[False], *self._placed[True]):
            if block.address <= address <= block.address + self._room(block):
                return Pointer(block, address - block.address)
        lo, hi = terms.bounds(address)
        if lo != hi and not (lo > 0 and hi - lo <= self.top >> 4):
            raise Inexact("a pointer is made from an input, or strays from its object")
        return Pointer(REGISTERS, address + 0) if address else NULL

    def _supply(self, block: Block, offset: int, format: Format) -> None:
        if self.start_of(block, offset) is None:
            for start, end, supply in block.supplies:
                if start <= offset < end:
                    supply(block, offset, format)
                    return

    def _piece(self, value: Value, format: Format, at: int) -> Value:
        if format is BYTE:
            return value
        index = format.size - 1 - at if self.big_endian else at
        if format.kind != INTEGER:
            return Fragment(value, format, index)
        return terms.combine("&", terms.combine(">>", value, 8 * index) if index else value, 255)

    def _number(self, byte: Value) -> int:
        if type(byte) is not Fragment:
            number: int = byte
            return number
        whole, format = byte.whole, byte.format
        bits = to_bits(whole, format.bits) if format.kind == REAL else self.address(whole)
        return bits >> 8 * byte.index & 255

    def _assembled(self, pieces: list[Value], format: Format) -> Value:
        first = pieces[0]
        if any(piece is None or type(piece) is Partial for piece in pieces):
            if any(piece is not None for piece in pieces) and format.size == 1:
                raise Inexact("a byte is read of which only some bits have a value")
            return None
        if type(first) is Fragment and first.format is format:  # noqa: SIM102
            if all(
                type(piece) is Fragment and piece.whole is first.whole and piece.index == index
                for index, piece in enumerate(pieces)
            ):
                return first.whole
        bits = self._number(first)
        for index in range(1, len(pieces)):
            more = terms.combine("<<", self._number(pieces[index]), 8 * index)
            bits = terms.combine("|", bits, more)
        if format.kind == REAL:
            return from_bits(bits, format.bits)
        if format.kind == POINTER:
            return self.pointer_at(bits)
        if format.bits == 1 and bits > 1:
            raise Inexact("a `_Bool` holds neither 0 nor 1")
        return terms.wrap(bits, format.lo, format.hi)
