"""What the analyzed code sets itself, and so is no input.

The analysis allows for a caller that fills a handle with anything. A witness that did so would
show nothing but misuse, so a field that the library sets must have been set by the library.
"""

from collections import Counter
from collections.abc import Container
from functools import cached_property

from analyzer.ir import expressions as ir
from analyzer.ir.calls import direct_callee
from analyzer.ir.instructions import Assign, Call, Instruction
from analyzer.ir.program import Function
from analyzer.ir.references import written_places
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import Field, PointerType, RecordType, Type
from analyzer.ir.walk import base_variable, evaluated, subexpressions, without_casts
from analyzer.witness.subject import Subject

# Each unit has its own copy of a type, so fields go by name and place.
FieldName = tuple[str, int, int]


def field_name(field: Field) -> FieldName:
    return field.name, field.bit_offset, field.type.size


class Ownership:
    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._setters: dict[FieldName, dict[Function, None]] = {}
        self._updated: set[FieldName] = set()

    @cached_property
    def written(self) -> set[Variable | None]:
        """The variables that some instruction names as its target."""
        bodies = self._subject.bodies.values()
        return {base_variable(p) for body in bodies for i in body for p in written_places(i)}

    def setters(self, field: Field) -> list[Function]:
        """Those that give it a value, through a pointer, that does not come from its old one."""
        return list(self._fields[0].get(field_name(field), ()))

    def breadth(self, reached: Container[Symbol], setters: set[Function]) -> int:
        """The most fields that one of the setters sets, of those that are reached."""
        return max(
            (self._counts[function] for function in setters if function in reached), default=0
        )

    @cached_property
    def _counts(self) -> Counter[Function]:
        return Counter(function for setters in self._fields[0].values() for function in setters)

    def is_updated(self, field: Field) -> bool:
        return field_name(field) in self._fields[1]

    @cached_property
    def _fields(self) -> tuple[dict[FieldName, dict[Function, None]], set[FieldName]]:
        for function, body in self._subject.bodies.items():
            read: set[FieldName] = set()
            statement = None
            for instruction in body:
                if instruction.statement is not statement:
                    read, statement = set(), instruction.statement
                for part in subexpressions(evaluated(instruction)):
                    if isinstance(part, ir.Load) and isinstance(part.place, ir.Member):
                        read.add(field_name(part.place.field))
                for field in _fields_written(instruction):
                    if field_name(field) in read:
                        self._updated.add(field_name(field))
                    else:
                        self._setters.setdefault(field_name(field), {})[function] = None
        return self._setters, self._updated


def _fields_written(instruction: Instruction) -> list[Field]:
    if isinstance(instruction, Assign) and base_variable(instruction.place) is None:
        place = instruction.place
        return [place.field] if isinstance(place, ir.Member) else _fields_of(place.type)
    if isinstance(instruction, Call) and instruction.arguments:
        callee, type = direct_callee(instruction), without_casts(instruction.arguments[0]).type
        if callee is not None and callee.name == "memset" and isinstance(type, PointerType):
            target = without_casts(instruction.arguments[0])
            if not (isinstance(target, ir.AddressOf) and base_variable(target.place)):
                return _fields_of(type.target)
    return []


def _fields_of(type: Type) -> list[Field]:
    return type.fields if isinstance(type, RecordType) else []
