"""What lies at a constant address."""

import re
from typing import Final, final

from analyzer.checks.violations import Premise, Reason, Topic
from analyzer.ir.program import DataModel
from analyzer.ir.symbols import Variable
from analyzer.limits import MAX_MEMORY_SPAN
from analyzer.memory.objects import MemoryObject
from analyzer.request import Region, Request

_REGISTER: Final = Premise(
    "a volatile access at a constant address is a hardware register", Topic.REGISTER
)
_MEMORY: Final = Premise(
    "an access at a constant address reaches memory that holds no variable", Topic.REGISTER
)
_ZERO_IS_MEMORY: Final = "-fno-delete-null-pointer-checks"
_ZERO_IS_NULL: Final = "-fdelete-null-pointer-checks"
# A chip leaves wide gaps between its memories, so an address in the same block of 2^23 bytes as a
# region is meant for that region.
_BLOCK_BITS: Final = 23
_AVR_DATA: Final = 0x800000  # where its linker scripts put the space that pointers lead to
_MAPS_FLASH: Final = re.compile(r"-mmcu=(avrtiny|attiny(4|5|9|10|20|40|102|104))")
# Of the Cortex-M: the area of flash and factory data, and that of the core's own registers.
_CODE_END: Final = 0x20000000
_SYSTEM_START: Final = 0xE0000000


@final
class Outcome:
    def __init__(self, fault: Reason | None, premise: Premise | None, shared: bool = False) -> None:
        self.fault = fault
        self.premise = premise
        self.shared = shared  # variables may lie there


@final
class MemoryMap:
    def __init__(self, request: Request, model: DataModel) -> None:
        self._bits = model.pointer_size * 8
        regions = list(request.memory)
        is_avr = model.max_align == 1 and self._bits == 16
        flags = [flag for source in request.sources for flag in source.cflags]
        self.is_harvard = is_avr and not any(_MAPS_FLASH.fullmatch(flag) for flag in flags)
        if is_avr:
            regions = [each for each in map(_in_data_space, regions) if each is not None]
        self._regions = regions
        self._has_script = any(region.name for region in regions)
        self._has_registers = any(r.kind == "registers" and not r.name for r in regions)
        self.has_zero = any(region.start == 0 for region in regions) or any(
            _keeps_zero(source.cflags) for source in request.sources
        )

    def access(self, first: int, end: int, write: bool, volatile: bool) -> Outcome:
        """Of some bytes in `[first, end)`."""
        assumed = Outcome(None, _REGISTER if volatile else _MEMORY)
        if first < 0 or end > 1 << self._bits or (write and end - first > MAX_MEMORY_SPAN):
            return Outcome(Reason.UNMAPPED, None)
        if not self._regions:
            return assumed
        position, shared, mapped = first, False, True
        while position < end:
            region = next((r for r in self._regions if 0 <= position - r.start < r.size), None)
            starts = [r.start for r in self._regions if r.start > position]
            stop = min([end, *starts] + ([] if region is None else [region.start + region.size]))
            if region is None:
                if not self._may_be_unnamed(position, stop, write, volatile):
                    return Outcome(Reason.UNMAPPED, None)
                mapped = False
            elif region.kind == "flash" and write and not volatile:
                return Outcome(Reason.WRITE_TO_FLASH, None)
            elif region.kind == "ram":
                shared = shared or region.used or not self._has_script
            position = stop
        return Outcome(None, None if mapped else assumed.premise, shared)

    def wrong_space(self, owner: MemoryObject, in_program_memory: bool) -> Reason | None:
        """A constant in a named section, or of another file, may lie in either."""
        symbol = owner.symbol
        if not isinstance(symbol, Variable) or symbol.in_program_memory == in_program_memory:
            return None
        if symbol.in_program_memory:
            return Reason.IN_PROGRAM_MEMORY
        return None if symbol.section or not symbol.defined else Reason.NOT_IN_PROGRAM_MEMORY

    def _may_be_unnamed(self, first: int, end: int, write: bool, volatile: bool) -> bool:
        """Linker scripts leave out the peripherals, and what the factory has put in flash."""
        if self._bits != 32:
            return volatile and not self._has_registers
        if volatile and first >= _SYSTEM_START:
            return True
        for region in self._regions:
            low, high = region.start >> _BLOCK_BITS, (region.start + region.size - 1) >> _BLOCK_BITS
            if first >> _BLOCK_BITS <= high and low <= (end - 1) >> _BLOCK_BITS:
                return False
        if not write and self._has_script and end <= _CODE_END:
            return True
        return volatile and not self._has_registers


def _in_data_space(region: Region) -> Region | None:
    if 0 <= region.start - _AVR_DATA < 1 << 16:
        return Region(region.start - _AVR_DATA, region.size, region.kind, region.name, region.used)
    return None if region.name or (region.kind == "flash" and region.start == 0) else region


def _keeps_zero(flags: tuple[str, ...]) -> bool:
    said = [flag for flag in flags if flag in (_ZERO_IS_MEMORY, _ZERO_IS_NULL)]
    return said[-1:] == [_ZERO_IS_MEMORY]
