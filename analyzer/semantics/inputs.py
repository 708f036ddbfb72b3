"""Values that come from outside, and the ranges that `[inputs]` declares for them."""

import math
import re
from typing import Final, final

from analyzer.errors import AnalysisError
from analyzer.ir.spans import Span
from analyzer.ir.types import ArrayType, Field, FloatType, IntType, RecordType, Type
from analyzer.memory.content import Segment
from analyzer.memory.layout import ENDLESS, innermost
from analyzer.memory.objects import MemoryObject
from analyzer.memory.raw import Foreign, interpret
from analyzer.numeric.integers import IntValue, interval
from analyzer.numeric.rounding import DOUBLE_MAX, FORMATS, INF
from analyzer.numeric.value import Value
from analyzer.request import Request

FINITE: Final = "a float from outside is finite"

_PART: Final = re.compile(r"(?:\.|->)(\w+)|\[(\d+)\]")
_HEAD: Final = re.compile(r"[^.\[]*")


@final
class Inputs:
    def __init__(self, request: Request) -> None:
        bounds = request.default_float_range or (-INF, INF)
        self.foreign = Foreign(float(bounds[0]), float(bounds[1]))
        self._ranges = request.inputs
        self._by_head: dict[str, list[str]] = {}
        for name in sorted(request.inputs, key=len):
            head = _HEAD.match(name)
            self._by_head.setdefault(head.group() if head else name, []).append(name)
        # The declared parts of objects, the more specific ones last.
        self.declared: dict[MemoryObject, list[Segment]] = {}
        self.names: dict[MemoryObject, list[str]] = {}  # the keys that declare them

    def arbitrary(self, type: Type) -> Value:
        """Any scalar that outside code may give."""
        return interpret(self.foreign, type, type.size * 8)

    def has_range(self, name: str) -> bool:
        return name in self._ranges

    def value(self, name: str, type: Type, span: Span) -> Value:
        """A scalar that is named `function.parameter` or `function()`."""
        return self._range(name, type, span) if name in self._ranges else self.arbitrary(type)

    def declare(self, owner: MemoryObject, name: str, span: Span) -> None:
        """Look up the ranges of an object, and of its parts such as `name.field[2]`."""
        parts = self.parts(name, owner.type, span)
        if parts:
            self.declared.setdefault(owner, []).extend(parts)
            self.names.setdefault(owner, []).extend(self.keys_of(name))

    def keys_of(self, name: str) -> list[str]:
        """Those that give a range to `name` or a part of it, the more specific ones last."""
        head = _HEAD.match(name)
        return [
            key
            for key in self._by_head.get(head.group() if head else name, [])
            if key == name or key.startswith((f"{name}.", f"{name}[", f"{name}->"))
        ]

    def parts(self, name: str, type: Type, span: Span) -> list[Segment]:
        found = [self._part(key, key[len(name) :], type, span) for key in self.keys_of(name)]
        return [part for part in found if part is not None]

    def assumption(self, key: str) -> str:
        lo, hi = self._ranges[key]
        return f"`{key}` is in [{lo}, {hi}]"

    def declared_value(self, owner: MemoryObject, offsets: IntValue, width: int) -> Value | None:
        result: Value | None = None
        for part in self.declared.get(owner, []):
            if part.start < offsets.hi + width and offsets.lo < part.end:
                inside = part.start <= offsets.lo and offsets.hi + width <= part.end
                aligned = (offsets.lo - part.start) % width == 0 == offsets.step % width
                result = part.value if inside and aligned and part.width == width else None
        return result

    def _part(self, key: str, path: str, type: Type, span: Span) -> Segment | None:
        start = width = 0
        for field_name, index in _PART.findall(path):
            found = _field(type, field_name) if field_name else None
            if found is not None:
                offset, field = found
                start, width, type = start + offset, field.bit_width, field.type
            elif index and isinstance(type, ArrayType) and int(index) < (type.length or ENDLESS):
                start, type = start + int(index) * type.element.size * 8, type.element
            elif field_name and not isinstance(innermost(type), RecordType):
                return None  # a parameter of a function of this name
            else:
                raise _refusal(key, f"`{type.name}` has no part `{field_name or index}`", span)
        element = innermost(type)
        end = start + (width or (type.size * 8 if type.size >= 0 else ENDLESS))
        width = width or element.size * 8
        value = self._range(key, element, span)
        return Segment(start, end - (end - start) % width, width, value)

    def _range(self, name: str, type: Type, span: Span) -> Value:
        lo, hi = self._ranges[name]
        if isinstance(type, FloatType):
            return Foreign(float(lo), float(hi)).as_float(FORMATS[type.bits])
        if not isinstance(type, IntType):
            raise _refusal(name, f"`{type.name}` is not a number; name one of its fields", span)
        first, last = max(_whole(lo, True), type.min), min(_whole(hi, False), type.max)
        if first > last:
            raise _refusal(name, f"no value of `{type.name}` lies in [{lo}, {hi}]", span)
        return interval(first, last)


def _whole(bound: int | float, up: bool) -> int:
    """An integer never passes through a float, which would round it."""
    if isinstance(bound, int):
        return bound
    finite = min(max(bound, -DOUBLE_MAX), DOUBLE_MAX)
    return math.ceil(finite) if up else math.floor(finite)


def _field(type: Type, name: str) -> tuple[int, Field] | None:
    """With its offset in bits. It may lie in a member without a name."""
    for field in type.fields if isinstance(type, RecordType) else []:
        if field.name == name:
            return field.bit_offset, field
        inner = None if field.name else _field(field.type, name)
        if inner is not None:
            return field.bit_offset + inner[0], inner[1]
    return None


def _refusal(name: str, cause: str, span: Span) -> AnalysisError:
    return AnalysisError(f'[inputs] "{name}": {cause}', span.file, span.line)
