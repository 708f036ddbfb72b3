"""Where a number may come from, by the program's text alone.

Values do not remember which address a number was made from, so this finds the conversions that may
feed a store. It ignores the order of statements, and tells members apart only by their names.
"""

from typing import Final, final

from analyzer.ir.calls import direct_callee
from analyzer.ir.expressions import (
    AddressOf,
    Binary,
    Cast,
    Expression,
    IntConstant,
    Load,
    Named,
    Place,
    Unary,
)
from analyzer.ir.instructions import Assign, Call
from analyzer.ir.program import Function, InitialValue, Program
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType, PointerType, RecordType, Type
from analyzer.ir.walk import base_variable, evaluated, subexpressions, without_casts
from analyzer.memory.layout import innermost, member_path
from analyzer.semantics.volatile_text import member_name

_Holder = Variable | str  # a variable, or the name of a member
_INDIRECT: Final = "*"  # what is stored through a pointer
_LENT: Final = "&"  # what is stored where a pointer may lead
_ALIGNMENT_MASK: Final = 63  # no mask this small keeps an address


@final
class NumberFlow:
    def __init__(self, program: Program) -> None:
        self._values: dict[_Holder, list[Expression]] = {}
        self._feeders: dict[_Holder, list[_Holder]] = {_LENT: [_INDIRECT]}
        self._seen: set[_Holder] = set()
        self._callbacks = [f for f in program.functions if f.defined and f.address_taken]
        for function in program.functions:
            self._scan(function)
        for variable, entries in program.statics.items():
            for entry in entries:
                if isinstance(entry, InitialValue) and not isinstance(entry.value, IntConstant):
                    path = member_path(variable.type, entry.bit_offset, entry.value.type.size * 8)
                    name = path.rpartition(".")[2].partition("[")[0] if "." in path else ""
                    self._values.setdefault(name or variable, []).append(entry.value)

    def _scan(self, function: Function) -> None:
        for instruction in function.body:
            for part in subexpressions(evaluated(instruction)):
                if isinstance(part, AddressOf) and isinstance(innermost(part.place.type), IntType):
                    holder = _holder(part.place, _INDIRECT)
                    self._feeders[_LENT].append(holder)
                    self._feeders.setdefault(holder, []).append(_INDIRECT)
            if isinstance(instruction, Assign):
                holder = _holder(instruction.place, _INDIRECT)
                self._values.setdefault(holder, []).append(instruction.value)
            elif isinstance(instruction, Call):
                direct = direct_callee(instruction)
                for callee in self._callbacks if direct is None else [direct]:
                    self._connect(instruction, callee)

    def _connect(self, call: Call, callee: Function) -> None:
        for index, argument in enumerate(call.arguments):
            holder = callee.parameters[index] if index < len(callee.parameters) else None
            if holder is not None or callee.variadic_area is not None:
                self._values.setdefault(holder or _INDIRECT, []).append(argument)
        if call.result is not None and callee.result is not None:
            self._feeders.setdefault(call.result, []).append(callee.result)

    def new_sources(self, values: list[Expression]) -> list[Expression | Place]:
        """The casts and the reads that may feed these values, less most of what earlier calls
        gave. A pointer stands for what it points to, as `memcpy` takes it."""
        found: list[Expression | Place] = []
        holders: list[_Holder] = []
        expressions = list(values)
        for value in values:
            bare = without_casts(value)
            if isinstance(value.type, PointerType) and isinstance(bare, AddressOf):
                holders += [_holder(bare.place, _LENT), *_members(bare.place.type)]
            elif isinstance(value.type, PointerType) and isinstance(bare.type, PointerType):
                holders += _members(bare.type.target)
        while expressions or holders:
            if holders:
                holder = holders.pop()
                if holder not in self._seen:
                    self._seen.add(holder)
                    expressions += self._values.get(holder, [])
                    holders += self._feeders.get(holder, [])
                continue
            part = expressions.pop()
            if isinstance(part, Load):
                found.append(part.place)
                holders += [_holder(part.place, _LENT), *_members(part.type)]
            elif isinstance(part, (Cast, Unary)):
                found.append(part)
                if isinstance(part.operand.type, IntType) or isinstance(part.operand, Cast):
                    expressions.append(part.operand)
            elif isinstance(part, Binary) and _keeps_address(part):
                expressions += [part.left, part.right]
        return found


def _holder(place: Place, through_pointer: str) -> _Holder:
    if isinstance(place, Named):
        return place.variable
    return member_name(place) or base_variable(place) or through_pointer


def _members(type: Type) -> list[_Holder]:
    record = innermost(type)
    found: list[_Holder] = []
    for field in record.fields if isinstance(record, RecordType) else []:
        found += [field.name, *_members(field.type)]
    return found


def _keeps_address(operation: Binary) -> bool:
    right = without_casts(operation.right)
    if operation.operator == "&" and isinstance(right, IntConstant):
        return not 0 <= right.value <= _ALIGNMENT_MASK
    return operation.operator != "%"
