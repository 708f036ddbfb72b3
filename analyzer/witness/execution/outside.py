"""Values and memory from outside the program, within the ranges of `[inputs]`.

Memory gets its contents when they are first read. A pointer without a contract leads to as much
memory as is used, and is null only if the code tests it before it uses it.
"""

import math
import re
from dataclasses import dataclass
from typing import Final

from analyzer.ir.calls import compatible
from analyzer.ir.types import (
    ArrayType,
    Field,
    FloatType,
    FunctionType,
    IntType,
    PointerType,
    RecordType,
    Type,
)
from analyzer.witness.execution.contracts import Contracts
from analyzer.witness.execution.endings import Inexact, Unprepared
from analyzer.witness.execution.formats import (
    BYTE,
    INTEGER,
    POINTER,
    REAL,
    Format,
    format_of,
    is_scalar,
    largest,
    neighbour,
    rounded,
)
from analyzer.witness.execution.memory import CODE, OUTSIDE, Block, Pointer, Value
from analyzer.witness.execution.ownership import Ownership
from analyzer.witness.execution.run import CONTENT, READING, Event, Run
from analyzer.witness.execution.terms import Number
from analyzer.witness.subject import Subject

ENDLESS: Final = 1 << 62
_LAST_INDEX: Final = re.compile(r"\[\d+\]$")
_OCCURRENCE: Final = re.compile(r"#\d+")


@dataclass
class Part:
    """The scalar of an object that covers some byte. `type` is None for padding and bit-fields."""

    start: int
    type: Type | None
    path: str
    fields: list[Field]


def part_at(type: Type | None, offset: int, format: Format) -> Part:
    """Past its end, an object is taken as an array of its type."""
    part = Part(offset, None, "", [])
    if type is not None and not isinstance(type, ArrayType) and 0 < type.size <= offset:
        type = ArrayType(type.name, type, None)
    while type is not None and not is_scalar(type):
        if isinstance(type, ArrayType) and type.element.size > 0:
            index, offset = divmod(offset, type.element.size)
            part.path, type = f"{part.path}[{index}]", type.element
        elif isinstance(type, RecordType) and (field := _field_at(type, offset, format)):
            part.path += f".{field.name}" if field.name else ""
            part.fields.append(field)
            offset, type = offset - field.bit_offset // 8, None if field.bit_width else field.type
        else:
            type = None
    if type is not None:
        part.start, part.type = part.start - offset, type
    return part


def _field_at(record: RecordType, offset: int, format: Format) -> Field | None:
    found = []
    for field in record.fields:
        width = field.bit_width or (field.type.size * 8 if field.type.size >= 0 else ENDLESS)
        if field.bit_offset < offset * 8 + 8 and offset * 8 < field.bit_offset + width:
            if is_scalar(field.type) and format_of(field.type) is format:
                return field
            found.append(field)
    return found[0] if found else None


class Outside:
    def __init__(self, run: Run, subject: Subject) -> None:
        self.run = run
        self.contracts = Contracts(run, subject.catalog)
        self.ownership = Ownership(subject)
        self._ranges = {key.replace("->", "."): v for key, v in subject.request.inputs.items()}
        self._floats = subject.request.default_float_range or (-math.inf, math.inf)
        self._bounds_floats = subject.request.default_float_range is not None
        self._bounds: dict[tuple[str, Format], tuple[Number, Number]] = {}
        self._parts: dict[tuple[Type | None, int, Format], Part] = {}
        self.known: list[tuple[Pointer, Type]] = []  # what the caller has, and may pass again

    def has_range(self, name: str) -> bool:
        """For it, or for a part of it."""
        name = _OCCURRENCE.sub("", name).replace("->", ".")
        return any(key == name or key.startswith((f"{name}.", f"{name}[")) for key in self._ranges)

    def bounds(self, name: str, format: Format) -> tuple[Number, Number]:
        known = self._bounds.get((name, format))
        if known is None:
            known = self._bounds[name, format] = self._narrowed(name, format)
        if known[0] > known[1]:
            raise Inexact(f"no value of `{name}` lies in its range")
        return known

    def _narrowed(self, name: str, format: Format) -> tuple[Number, Number]:
        key = _OCCURRENCE.sub("", name).replace("->", ".")
        while key not in self._ranges and _LAST_INDEX.search(key):
            key = _LAST_INDEX.sub("", key)
        declared = self._ranges.get(key) or self._ranges.get(re.sub(r"\[\d+\]", "", key))
        if format.kind == INTEGER:
            lo, hi = declared or (format.lo, format.hi)
            return math.ceil(max(lo, format.lo)), math.floor(min(hi, format.hi))
        most, (lo, hi) = largest(format.bits), declared or self._floats
        first, last = (rounded(float(min(max(x, -most), most)), format.bits) for x in (lo, hi))
        return (
            first if first >= lo else neighbour(first, format.bits, 1),
            last if last <= hi else neighbour(last, format.bits, -1),
        )

    def number(
        self, kind: str, name: str, format: Format, source: str = "", index: int = -1
    ) -> Number:
        bits = format.bits if format.kind == REAL else 0
        return self.run.draw(kind, source or name, *self.bounds(name, format), bits, index)

    def value(self, kind: str, name: str, type: Type) -> Value:
        """Of a parameter, `f.p`, or of a result, `f()`."""
        if isinstance(type, (IntType, FloatType)):
            return self.number(kind, name, format_of(type))
        occurrence = self.run.counts.get(name, 0)
        self.run.counts[name] = occurrence + 1
        name += f"#{occurrence}" if occurrence else ""
        if isinstance(type, PointerType):
            return self.pointer(name, type)
        block = Block(name, OUTSIDE, type.size, type)
        self.supply(block, 0, type.size, name, by_value=True)
        return block

    def pointer(self, name: str, type: PointerType) -> Pointer:
        kind = CODE if isinstance(type.target, FunctionType) else OUTSIDE
        block = Block(name, kind, 0, type.target)
        block.assumed, block.undecided, block.open = kind == OUTSIDE, True, -1
        block.is_pointee = True
        self.supply(block, 0, ENDLESS, name)
        return Pointer(block, 0)

    def argument(
        self, name: str, type: PointerType, others: list[Value], alone: bool, more: list[Pointer]
    ) -> Pointer:
        """A handle is the latest that the caller has, unless the script says otherwise."""
        given = [value.block for value in others if isinstance(value, Pointer)]
        is_bytes = isinstance(type.target, IntType) and type.target.size == 1
        fitting = [
            pointer
            for pointer, target in self.known[:-16:-1]
            if pointer.block.alive and not pointer.block.is_null
            if type.to_const or not pointer.block.const
            if pointer.block in given or not (isinstance(target, FloatType) and self._bounds_floats)
            if compatible(target, type.target)
            or (is_bytes and pointer.block in given and isinstance(target, IntType))
        ]
        handles = [p for p in fitting if isinstance(type.target, RecordType)]
        handles = [p for p in handles if p.block not in given][:1]
        options = [*handles, None, *[p for p in fitting if p not in handles][:3], *more[:4]]
        if alone or self.has_range(name):
            options = [None]
        chosen = options[self.run.choose(f"{name} is", len(options)) if len(options) > 1 else 0]
        if chosen is not None:
            chosen.block.undecided = False  # the other parameter may not be tested
        else:
            chosen = self.value(CONTENT, name, type)
            if not alone and chosen.block.kind == OUTSIDE:
                self.known.append((chosen, type.target))
        return chosen

    def supply(
        self,
        block: Block,
        start: int,
        end: int,
        name: str,
        by_value: bool = False,
        filler: str = "",
    ) -> None:
        """These bytes come from outside, where they have no value yet."""
        is_handle = block.kind == OUTSIDE and not by_value and not block.supplies

        def give(block: Block, offset: int, format: Format) -> None:
            self._give(block, offset, format, CONTENT, name, is_handle)
            self.run.events[-1].filler = filler

        block.supplies = ((start, end, give), *block.supplies[:8])

    def fill(self, start: Pointer, end: int, filler: str) -> bool:
        """Whether the script has outside code or hardware overwrite a buffer now."""
        run, block = self.run, start.block
        source = f"{filler} fills {block.name}"
        if not run.choose(source, 2):
            return False
        run.memory.vacate(block, start.offset + 0, end - start.offset)
        self.supply(block, start.offset + 0, end, f"{source}#{run.counts[source]}", filler=filler)
        return True

    def refresh(self, block: Block, offset: int, size: int, format: Format) -> None:
        """Before a volatile read of an input."""
        run = self.run
        if (block, offset) in run.overwritten and run.choose(f"{block.name} keeps its value", 2):
            return
        run.overwritten.discard((block, offset))
        run.memory.vacate(block, offset, size)
        at = offset
        while at < offset + size:
            at = self._give(block, at, format, READING, block.name, False)

    def _give(
        self, block: Block, offset: int, format: Format, kind: str, name: str, is_handle: bool
    ) -> int:
        """Fills the scalar around `offset`, and returns where it ends."""
        run = self.run
        part = self._parts.get((block.type, offset, format))
        if part is None:
            part = self._parts[block.type, offset, format] = part_at(block.type, offset, format)
        start, type, path = part.start, part.type, part.path
        if type is not None:
            format = format_of(type)
        elif part.fields and self.has_range(name):
            raise Inexact("a bit-field from outside may have a range")
        elif part.fields or format.kind == POINTER:
            format = BYTE
        if type is None and not part.fields:
            path = f"{path}[byte {offset}]"
        if any(run.memory.start_of(block, start + i) is not None for i in range(format.size)):
            if self.has_range(name) or format.kind != INTEGER:
                raise Inexact("a part of an input has been overwritten")
            start, type, format = offset, None, BYTE
        label = f"{name}->{path[1:]}" if block.is_pointee and path[:1] == "." else name + path
        value: Value
        if is_handle and self._is_state(part.fields) and not self.has_range(label):
            type, format, value, start = None, BYTE, 0, offset
        elif isinstance(type, PointerType):
            value = self.pointer(label, type)
        elif kind == READING:
            value = self.number(kind, label, format)
        else:
            value = self.number(kind, label, format, name, start)
        run.memory.store(block, start, format, value)
        if is_handle and part.fields and part.fields[-1].type is type:
            field = part.fields[-1]
            self.contracts.keep_field(block, start - field.bit_offset // 8, field, value)
        run.events.append(Event(kind, run.user_span(run.span), path, value, block, start, format))
        return start + format.size

    def _is_state(self, fields: list[Field]) -> bool:
        """What the library only ever updates, such as a count, starts at zero."""
        for field in fields:
            if self.ownership.setters(field):
                raise Unprepared(field)
        return any(
            self.ownership.is_updated(field)
            and not (isinstance(field.type, PointerType) or self.contracts.is_a_size(field))
            for field in fields
        )
