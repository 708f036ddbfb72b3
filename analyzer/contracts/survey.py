"""What the text of a program does with the fields of its structs. Fields go by their keys."""

from typing import final

from analyzer.contracts import names
from analyzer.contracts.model import field_key, records_in
from analyzer.contracts.usage import is_zero
from analyzer.ir import expressions as ir
from analyzer.ir.calls import direct_callee
from analyzer.ir.instructions import Assign, Branch, Call, Clear, Instruction, Switch
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import ArrayType, IntType, PointerType, RecordType, Type
from analyzer.ir.walk import evaluated, operands, subexpressions, without_casts


@final
class FieldFacts:
    def __init__(self) -> None:
        self.readers: set[Function] = set()
        self.writers: set[Function] = set()  # by its name
        self.clearers: set[Function] = set()  # with all of its struct
        self.grows = False  # something is added to it
        self.has_address_taken = False
        self.is_set_to_null = False  # other than at the end of its struct's life
        self.is_operand = False  # its value matters to an operation that can fail
        self.compared: set[str] = set()  # the fields that it is compared with or taken from
        self.is_bound = False  # something is compared with it, or divided by it
        self.indexes: set[str] = set()  # the pointer fields that it is added to
        self.limits: set[int] = set()  # upper bounds that the text suggests
        self.least = 0  # that is stored

    def initializers(self) -> set[Function]:
        return (self.writers - self.readers) | self.clearers


@final
class Survey:
    def __init__(self, functions: list[Function]) -> None:
        self._facts: dict[str, FieldFacts] = {}
        self.overwritten: set[str] = set()  # the structs that are filled with bytes from elsewhere
        self._held: dict[Variable, set[str]] = {}  # the fields that a local is computed from
        for function in functions:
            for instruction in function.body:
                self._note(function, instruction)

    def of(self, key: str) -> FieldFacts:
        facts = self._facts.get(key)
        if facts is None:
            facts = self._facts[key] = FieldFacts()
        return facts

    def _fields_in(self, value: ir.Expression) -> set[str]:
        """Those that it computes with, but not those that only locate one."""
        if not isinstance(value, ir.Load):
            return {key for part in operands(value) for key in self._fields_in(part)}
        if isinstance(value.place, ir.Member):
            return {field_key(value.place.field)}
        if isinstance(value.place, ir.Named):
            return self._held.get(value.place.variable, set())
        return set()

    def _each_in(self, value: ir.Expression) -> list[FieldFacts]:
        return [self.of(key) for key in self._fields_in(value)]

    def _note(self, function: Function, instruction: Instruction) -> None:
        for part in subexpressions(evaluated(instruction)):
            self._note_part(function, part)
        if isinstance(instruction, Assign):
            self._note_subscripts(instruction.place)
            self._note_assignment(function, instruction)
        elif isinstance(instruction, Clear):
            self._note_clearing(function, instruction.place.type)
        elif isinstance(instruction, Call):
            self._note_call(function, instruction)
        elif isinstance(instruction, Switch) and instruction.cases:
            for facts in self._each_in(instruction.value):
                facts.limits.add(max([case[1] for case in instruction.cases]))
        elif isinstance(instruction, Branch):
            self._note_test(instruction.condition)

    def _note_part(self, function: Function, part: ir.Expression) -> None:
        if isinstance(part, (ir.Load, ir.AddressOf)):
            self._note_subscripts(part.place)
            if isinstance(part.place, ir.Member):
                facts = self.of(field_key(part.place.field))
                facts.readers.add(function)
                facts.has_address_taken |= isinstance(part, ir.AddressOf)
        elif isinstance(part, ir.PointerAdd):
            for facts in self._each_in(part.index):
                facts.is_operand = True
                facts.indexes |= self._fields_in(part.pointer)
            array = part.pointer.place.type if isinstance(part.pointer, ir.AddressOf) else None
            self._note_index(part.index, array)
        elif isinstance(part, ir.Binary):
            can_fail = isinstance(part.type, IntType) and part.type.signed
            for facts in self._each_in(part) if can_fail and part.operator in "+-*" else []:
                facts.is_operand |= not isinstance(part.right, ir.IntConstant)
            for facts in self._each_in(part.right) if part.operator in "/%<<>>" else []:
                facts.is_operand = facts.is_bound = True
            if part.operator == "-":
                self._relate(part.left, part.right)

    def _note_subscripts(self, place: ir.Place) -> None:
        while isinstance(place, (ir.Member, ir.Element)):
            if isinstance(place, ir.Element):
                self._note_index(place.index, place.array.type)
            place = place.record if isinstance(place, ir.Member) else place.array

    def _note_index(self, index: ir.Expression, array: Type | None) -> None:
        for facts in self._each_in(index):
            facts.is_operand = True
            if isinstance(array, ArrayType) and array.length:
                facts.limits.update((array.length - 1, array.length))

    def _note_test(self, test: ir.Expression) -> None:
        assert isinstance(test, ir.Compare)
        self._relate(test.left, test.right)
        for side, other in ((test.left, test.right), (test.right, test.left)):
            number = without_casts(other)
            for facts in self._each_in(side):
                facts.is_bound |= not is_zero(other)
                if isinstance(number, ir.IntConstant) and number.value > 1:
                    facts.limits.add(number.value)

    def _relate(self, left: ir.Expression, right: ir.Expression) -> None:
        keys = self._fields_in(left) | self._fields_in(right)
        for key in keys:
            self.of(key).compared |= keys - {key}

    def _note_assignment(self, function: Function, assignment: Assign) -> None:
        place, value = assignment.place, without_casts(assignment.value)
        sources = self._fields_in(value)
        self._note_clearing(function, place.type)
        if isinstance(place, ir.Named):
            self._held[place.variable] = self._held.get(place.variable, set()) | sources
        if not isinstance(place, ir.Member):
            return
        key = field_key(place.field)
        facts = self.of(key)
        facts.writers.add(function)
        if isinstance(place.type, PointerType):
            facts.is_set_to_null |= is_zero(value) and not names.is_destructor(function.name)
        elif isinstance(value, ir.IntConstant):
            facts.least = min(facts.least, value.value)
            facts.limits.update([value.value] if value.value > 1 else [])
        elif isinstance(value, ir.Binary):
            facts.grows |= value.operator == "+" and key in sources
            right = without_casts(value.right)
            if value.operator in ("%", "&") and isinstance(right, ir.IntConstant):
                facts.limits.add(right.value - (value.operator == "%"))

    def _note_clearing(self, function: Function, type: Type) -> None:
        for record, _ in records_in(type):
            for field in record.fields:
                self.of(field_key(field)).clearers.add(function)

    def _note_call(self, function: Function, call: Call) -> None:
        callee = direct_callee(call)
        name = "" if callee is None else callee.name
        for index, argument in enumerate(call.arguments):
            for facts in self._each_in(argument):
                facts.is_operand = True
                facts.is_bound |= index > 0
            inner, passed = without_casts(argument).type, argument.type
            if not isinstance(inner, PointerType) or not isinstance(passed, PointerType):
                continue
            if not isinstance(inner.target, RecordType) or passed.target.size > 1:
                continue
            sizes = [without_casts(each) for each in call.arguments[index + 1 :]]
            whole = [each.value for each in sizes if isinstance(each, ir.IntConstant)]
            if name in ("memset", "bzero"):
                self._note_clearing(function, inner.target)
            elif not passed.to_const and (passed.target.size == 1 or inner.target.size in whole):
                self.overwritten.update([each.name for each, _ in records_in(inner.target)])
