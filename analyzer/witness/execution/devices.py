"""Accesses at plain addresses."""

from analyzer.ir.expressions import Member, Place
from analyzer.ir.spans import Span
from analyzer.witness.execution import terms
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import POINTER, Format, is_scalar
from analyzer.witness.execution.interrupts import Interrupts
from analyzer.witness.execution.memory import STATIC, Pointer, Value
from analyzer.witness.execution.outside import Outside
from analyzer.witness.execution.run import READING, Run


class Devices:
    def __init__(self, run: Run, outside: Outside, interrupts: Interrupts) -> None:
        self._run = run
        self._outside = outside
        self._interrupts = interrupts
        self._names: dict[tuple[Place, int], str] = {}

    def check(self, span: Span, address: int, align: int, volatile: bool) -> None:
        self._run.portable = False
        if not volatile:
            raise Inexact("what lies at the address is not known")
        if address % align:
            raise self._run.fault("invalid-pointer", span)

    def read(self, place: Place, address: int, format: Format) -> Value:
        if not is_scalar(place.type) or format.kind == POINTER:
            raise Inexact("a register is read as something other than a number")
        status = self._interrupts.read_register(address)
        if status is not None:
            return status
        bit = f".{place.field.name}" if isinstance(place, Member) and place.field.bit_width else ""
        value = self._outside.number(READING, f"{address:#x}{bit}", format)
        self._run.note(READING, self._name(place, address), value)
        return value

    def write(self, address: int, value: Value) -> None:
        self._interrupts.write_register(address, value)
        if terms.is_traced(value) and terms.PLACEMENT in value.term.inputs:
            value = self._run.memory.pointer_at(value + 0)
        if isinstance(value, Pointer) and value.block.kind == STATIC and not value.block.const:
            value.block.live = True  # hardware has been given a buffer

    def _name(self, place: Place, address: int) -> str:
        name = self._names.get((place, address))
        if name is None:
            text = place.span.source.locate(place.span).text
            is_short = len(text) < 32 and not place.span.source.is_system(place.span.file)
            name = text if is_short and "(" not in text else f"the register at {address:#x}"
            self._names[place, address] = name
        return name
