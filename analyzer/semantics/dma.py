"""Buffers whose address reaches hardware, as for DMA. They may change at any time.

A run notes which objects each conversion makes a number of, and which instructions store to
hardware. What may flow from the one to the other is then made an input, and the run is repeated. A
buffer counts as hardware too, so the addresses in a descriptor are found in the next run.
"""

import re
from typing import Final, final

from analyzer.checks.findings import Findings, Site
from analyzer.ir.expressions import Expression, Place
from analyzer.ir.instructions import Assign, Call
from analyzer.ir.program import Program
from analyzer.ir.references import initial_expressions
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType, PointerType, Type, VoidType
from analyzer.limits import MAX_VOLATILE_MEMBERS
from analyzer.memory.content import Content
from analyzer.memory.locations import DEVICE, Location
from analyzer.memory.objects import CODE, OUTSIDE, MemoryObject
from analyzer.memory.pointers import FOREIGN, WHOLE
from analyzer.memory.storage import pointers_in
from analyzer.numeric.value import Value
from analyzer.semantics.number_flow import NumberFlow

_Parts = dict[tuple[MemoryObject | None, int, int], None]  # ranges of bits; None is outside memory
_STARTS_TRANSFER: Final = re.compile(r"dma|DMA|Dma")
_LEFT_ALONE: Final = "hardware does not write to the memory whose address it is given here"


@final
class Dma:
    def __init__(self, program: Program, is_program: bool) -> None:
        self._program = program
        self._is_program = is_program
        self._numbered: dict[Expression | Place, _Parts] = {}
        # The instructions that give hardware a value: the numbers, and what the pointers lead to.
        self._numbers: dict[Site, list[Expression]] = {}
        self._pointed: dict[Site, _Parts] = {}
        self._traced: set[Site] = set()
        self._sources: dict[Expression | Place, Site] = {}  # that may feed one of them
        self._flow: NumberFlow | None = None
        self._kept: dict[MemoryObject, list[Location]] = {}
        self._given: dict[tuple[MemoryObject | None, int, int], Site] = {}

    def note_number(self, conversion: Expression | Place, value: Value) -> None:
        """A cast or a read makes a number of a pointer."""
        parts = _parts_of(value)
        if parts:
            self._numbered.setdefault(conversion, {}).update(parts)

    def note_kept(self, location: Location) -> None:
        """An instruction will use this location in every run."""
        if location.portions[0].owner.addressable:
            self._kept.setdefault(location.portions[0].owner, []).append(location)

    def note_store(self, site: Site, location: Location, value: Value) -> None:
        takes_numbers = takes_pointers = bool(location.flags & DEVICE)
        unknown = bool(location.flags)
        for portion in location.portions:
            owner, symbol = portion.owner, portion.owner.symbol
            if owner.given_to_hardware and (
                owner.volatile
                or owner.has_volatile_member(
                    portion.offsets.lo, portion.offsets.hi + location.width
                )
            ):
                takes_numbers = takes_pointers = True
            elif (
                location.volatile and symbol is not None and (symbol.section or not symbol.defined)
            ):
                takes_numbers = True  # the linker may have put it on a register
                takes_pointers = takes_pointers or self._is_program or _is_buffer(location.type)
            unknown = unknown or owner.kind == OUTSIDE
        if takes_numbers or (unknown and location.volatile):
            instruction = site.instruction
            if isinstance(instruction, Assign):
                is_pointer = isinstance(instruction.value.type, PointerType)
                if takes_pointers or not is_pointer:
                    self._numbers[site] = [instruction.value]
            elif isinstance(instruction, Call) and takes_pointers:
                self._numbers[site] = instruction.arguments[1:]
        if takes_pointers and pointers_in(value):
            self._pointed.setdefault(site, {}).update(_parts_of(value))

    def note_call(self, site: Site, name: str, values: list[Value]) -> None:
        """Of a function without a body, which is taken to start a transfer if its name says so."""
        call = site.instruction
        if isinstance(call, Call) and _STARTS_TRANSFER.search(name):
            self._numbers[site] = [a for a in call.arguments if isinstance(a.type, IntType)]
            for index, argument in enumerate(call.arguments):
                if _is_buffer(argument.type):
                    self._pointed.setdefault(site, {}).update(_parts_of(values[index]))

    def grow(self) -> bool:
        """Whether hardware has more buffers than the runs have allowed for."""
        grew = False
        for site, parts in self._pointed.items():
            grew = self._give(site, parts) or grew
        for site, values in self._numbers.items() if self._numbered else []:
            if site not in self._traced:
                self._traced.add(site)
                self._trace(site, values)
        count = -1
        while count < len(self._sources):
            count = len(self._sources)
            for source, parts in self._numbered.items():
                if source in self._sources:
                    grew = self._give(self._sources[source], parts) or grew
        for (owner, start, end), site in list(self._given.items()):
            for original in [] if owner is None else owner.originals:
                grew = self._give(site, {(original, start, end): None}) or grew
        return grew

    def _trace(self, site: Site, values: list[Expression]) -> None:
        flow = self._flow = self._flow or NumberFlow(self._program)
        for source in flow.new_sources(values):
            self._sources.setdefault(source, site)

    def _give(self, site: Site, parts: _Parts) -> bool:
        grew = False
        for part in [each for each in parts if each not in self._given]:
            owner, start, end = part
            self._given[part] = site
            if owner is None or not 0 <= start < end <= owner.bits:
                continue
            if not owner.const:
                grew = True
                owner.give_to_hardware(start, end)
                for location in self._kept.get(owner, []):
                    location.note_volatile_members()
            if isinstance(owner.symbol, Variable) and owner.default is not None:
                # A descriptor that is filled in by its initializer
                initial = owner.default
                if isinstance(initial, Content) and not owner.folds:
                    initial = initial.slice(start, end)
                entries = self._program.statics.get(owner.symbol, [])
                self._trace(
                    site, initial_expressions([e for e in entries if start <= e.bit_offset < end])
                )
                grew = self._give(site, _parts_of(initial)) or grew
        return grew

    def state_assumptions(self, findings: Findings) -> None:
        for (owner, _, _), site in self._given.items():
            if owner is None:
                message = _LEFT_ALONE
            elif owner.const:
                continue
            else:
                message = f"hardware is given {owner.phrase()}, and writes only within it"
            findings.state_assumption(site.function.name, message, site.instruction.span)


def _is_buffer(type: Type | None) -> bool:
    if not isinstance(type, PointerType) or type.to_const:
        return False
    return isinstance(type.target, (IntType, VoidType))


def _parts_of(value: Value) -> _Parts:
    """An array in a struct is a buffer of its own."""
    parts: _Parts = {}
    for pointer in pointers_in(value):
        if pointer.flags & FOREIGN:
            parts[(None, 0, 0)] = None
        for target in pointer.targets:
            owner = target.owner
            if owner.kind == OUTSIDE:
                parts[(None, 0, 0)] = None
            elif target.window != WHOLE and target.start.count() <= MAX_VOLATILE_MEMBERS:
                for start in target.start.members():
                    parts[(owner, start * 8, min((start + target.window) * 8, owner.bits))] = None
            elif owner.kind != CODE:
                parts[(owner, 0, owner.bits)] = None
    return parts
