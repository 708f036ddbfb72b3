"""Accesses at plain addresses, and the buffers that hardware is given."""

from typing import Final

from analyzer.ir.expressions import Member, Place
from analyzer.ir.spans import Span
from analyzer.ir.types import RecordType
from analyzer.semantics.memory_map import MemoryMap
from analyzer.witness.execution import terms
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import BYTE, INTEGER, POINTER, Format, is_scalar
from analyzer.witness.execution.interrupts import Interrupts
from analyzer.witness.execution.memory import Pointer, Value
from analyzer.witness.execution.outside import Outside, part_at
from analyzer.witness.execution.run import READING, Run
from analyzer.witness.subject import Subject

_LONGEST_NAME: Final = 32


class Devices:
    def __init__(
        self, run: Run, subject: Subject, outside: Outside, interrupts: Interrupts
    ) -> None:
        self._run = run
        self._outside = outside
        self._interrupts = interrupts
        self._map = MemoryMap(subject.request, run.model)
        self._names: dict[tuple[Place, int], str] = {}
        run.zero_is_memory = self._map.has_zero
        self.reset()

    def reset(self) -> None:
        self._buffers: dict[tuple[object, int], Pointer] = {}
        self._held: dict[int, tuple[Value, int]] = {}  # what is no register, with its size

    def check(
        self, span: Span, start: int, size: int, aligned: bool, place: Place, write: bool
    ) -> None:
        self._run.portable = False
        outcome = self._map.access(start, start + size, write, place.volatile)
        if outcome.fault is not None or not aligned:
            raise self._run.fault("invalid-pointer", span)
        if outcome.shared:
            raise Inexact("a variable may lie at the address")

    def read(self, place: Place, address: int, format: Format) -> Value:
        if not is_scalar(place.type) or format.kind == POINTER:
            raise Inexact("a register is read as something other than a number")
        status = self._interrupts.read_register(address)
        if status is not None:
            return status
        bit = f".{place.field.name}" if isinstance(place, Member) and place.field.bit_width else ""
        if not place.volatile:
            near = [
                (at, size)
                for at, (_, size) in self._held.items()
                if -size < at - address < format.size
            ]
            if bit or near not in ([], [(address, format.size)]):
                raise Inexact("memory at a plain address is read in parts")
            if near:
                return terms.wrap(self._held[address][0], format.lo, format.hi)
        value = self._outside.number(READING, f"{address:#x}{bit}", format)
        self._run.note(READING, self._name(place, address), value)
        if not place.volatile:
            self._held[address] = (
                value,
                format.size if format.kind == INTEGER else format.size + 1,
            )
        self._transfer()
        return value

    def write(self, place: Place, address: int, value: Value) -> None:
        if not place.volatile:
            is_whole = isinstance(value, int) and not isinstance(place, Member)
            # With a wrong size, no read matches it.
            self._held[address] = (value, place.type.size + (not is_whole))
            return
        self._interrupts.write_register(address, value)
        if type(value) is not int:
            for pointer in self._run.memory.objects_behind(value):
                self._buffers[pointer.block, pointer.offset] = pointer
            self._transfer()

    def _transfer(self) -> None:
        """A buffer whose address is in a register may be filled whenever a register is touched."""
        for pointer in self._buffers.values():
            block = pointer.block
            if block.alive and not block.const and _holds_numbers(pointer):
                self._outside.fill(pointer, (pointer.window or (0, block.size))[1], "the hardware")

    def _name(self, place: Place, address: int) -> str:
        name = self._names.get((place, address))
        if name is None:
            text = place.span.source.locate(place.span).text
            is_plain = len(text) < _LONGEST_NAME and "(" not in text
            is_own = not place.span.source.is_system(place.span.file)
            name = text if is_plain and is_own else f"the memory at {address:#x}"
            self._names[place, address] = name
        return name


def _holds_numbers(pointer: Pointer) -> bool:
    """And so is no descriptor."""
    type = pointer.block.type
    return not isinstance(type, RecordType) or part_at(type, pointer.offset, BYTE).path.endswith(
        "]"
    )
