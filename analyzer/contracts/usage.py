"""How the text of a program uses each pointer variable and field, regardless of order.

It serves only to choose among guesses. The analysis then holds the code to what was chosen.
"""

import re
from typing import Final, final

from analyzer.contracts import names
from analyzer.contracts.model import field_key
from analyzer.ir import expressions as ir
from analyzer.ir.calls import direct_callee
from analyzer.ir.instructions import Assign, Call, Clear, Instruction, Switch
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType, PointerType, RecordType, VoidType
from analyzer.ir.walk import evaluated, subexpressions, without_casts

MOVED: Final = 1  # it is used beyond its first element
SUBSCRIPTED: Final = 2  # if only as `p[0]`
WRITTEN: Final = 4
SCANNED: Final = 8  # the library reads it up to a terminator
ENDS_AT_ZERO: Final = 16  # the code tests its bytes for one
TESTED: Final = 32  # for null
AS_BYTES: Final = 64  # it is converted to a pointer to bytes
KEPT: Final = 128  # in a field or a static variable
FILLED: Final = 256  # a function without a body may write to it
USED: Final = 512  # something is read or written through it, or it is passed on

# By function, the positions of the arguments that are read up to a terminator.
_SCANNERS: Final = (
    (re.compile(r"str(len|r?chr|dup|to\w+)|ato(i|l|ll|f)|f?puts|printf|fopen|getenv"), (0,)),
    (re.compile(r"str(cmp|casecmp|coll|c?spn|str|pbrk)|sscanf"), (0, 1)),
    (re.compile(r"st[rp]cpy|strl?cat|strlcpy|[fs]printf"), (1,)),
)


@final
class Use:
    def __init__(self) -> None:
        self.flags = 0  # with those of all that it is copied to
        self.own_flags = 0
        self.reach = 0  # the size of the largest type that it is converted to point to
        self.accessed = False  # by this name
        self.is_read = False
        self.sources: list[Use] = []
        self.indices: list[ir.Expression] = []
        self.calls: list[tuple[Call, int]] = []  # that it is given to as it is, and as which
        self.copied = False  # to a variable, or with an offset to a function

    def add(self, flags: int) -> None:
        self.flags |= flags
        self.own_flags |= flags

    def is_fixed(self) -> bool:
        """Whether it is only ever subscripted with constants."""
        if self.copied or self.calls or not self.indices:
            return False
        return all(isinstance(without_casts(index), ir.IntConstant) for index in self.indices)


@final
class Usage:
    def __init__(self, functions: list[Function]) -> None:
        self._uses: dict[object, Use] = {}
        self._bytes: dict[Variable, Use] = {}  # variables that hold a byte from behind a pointer
        for function in functions:
            for instruction in function.body:
                self._note(instruction)
        self._spread()

    def of(self, subject: Variable | str) -> Use:
        """Of a variable, or of the field with this key."""
        use = self._uses.get(subject)
        if use is None:
            use = self._uses[subject] = Use()
        return use

    def _spread(self) -> None:
        waiting = list(self._uses.values())
        while waiting:
            use = waiting.pop()
            for source in use.sources:
                if use.flags & ~source.flags or use.reach > source.reach:
                    source.flags |= use.flags
                    source.reach = max(source.reach, use.reach)
                    waiting.append(source)

    def _at(self, place: ir.Place) -> Use | None:
        if isinstance(place, ir.Named):
            return self.of(place.variable)
        return self.of(field_key(place.field)) if isinstance(place, ir.Member) else None

    def _origin(self, pointer: ir.Expression) -> Use | None:
        while isinstance(pointer.type, PointerType):
            if isinstance(pointer, ir.Cast):
                pointer = pointer.operand
            elif isinstance(pointer, ir.PointerAdd):
                pointer = pointer.pointer
            elif isinstance(pointer, ir.AddressOf) and isinstance(pointer.place, ir.Deref):
                pointer = pointer.place.pointer
            else:
                return self._at(pointer.place) if isinstance(pointer, ir.Load) else None
        return None

    def _mark(self, pointer: ir.Expression, flags: int) -> None:
        use = self._origin(pointer)
        if use is not None:
            use.add(flags)

    def _note(self, instruction: Instruction) -> None:
        for part in subexpressions(evaluated(instruction)):
            self._note_part(part)
        if isinstance(instruction, (Assign, Clear)):
            self._note_access(instruction.place, WRITTEN)
        if isinstance(instruction, Assign):
            self._note_assignment(instruction)
        elif isinstance(instruction, Call):
            self._note_call(instruction)
        elif isinstance(instruction, Switch) and any(c[0] == 0 for c in instruction.cases):
            self._note_zero_test(instruction.value)

    def _note_access(self, place: ir.Place, flags: int) -> None:
        while isinstance(place, (ir.Member, ir.Element)):
            place = place.record if isinstance(place, ir.Member) else place.array
        use = self._origin(place.pointer) if isinstance(place, ir.Deref) else None
        if use is not None:
            use.accessed = True
            use.is_read = use.is_read or not flags
            use.add(flags | USED)

    def _note_part(self, part: ir.Expression) -> None:
        if isinstance(part, ir.Load):
            self._note_access(part.place, 0)
        elif isinstance(part, ir.AddressOf) and not isinstance(part.place, ir.Deref):
            self._note_access(part.place, WRITTEN)
            use = self._at(part.place)
            if use is not None and isinstance(part.place.type, PointerType):
                use.copied = True  # as a cursor that is advanced by another function is
                use.add(USED | MOVED if isinstance(part.place, ir.Named) else USED)
        elif isinstance(part, ir.PointerAdd):
            use = self._origin(part.pointer)
            if use is not None:
                use.add(SUBSCRIPTED if is_zero(part.index) else SUBSCRIPTED | MOVED)
                use.indices.append(part.index)
        elif isinstance(part, ir.Cast) and isinstance(part.type, PointerType):
            use = self._origin(part.operand)
            if use is not None:
                use.reach = max(use.reach, part.type.target.size)
                use.add(AS_BYTES if part.type.target.size == 1 else 0)
        elif isinstance(part, ir.Compare) and part.operator in ("==", "!="):
            for side, other in ((part.left, part.right), (part.right, part.left)):
                if is_zero(other):
                    self._mark(side, TESTED)
                    self._note_zero_test(side)

    def _byte_source(self, value: ir.Expression) -> Use | None:
        value = without_casts(value)
        if not isinstance(value, ir.Load) or not isinstance(value.type, IntType):
            return None
        if isinstance(value.place, ir.Deref):
            return self._origin(value.place.pointer)
        return self._bytes.get(value.place.variable) if isinstance(value.place, ir.Named) else None

    def _note_zero_test(self, value: ir.Expression) -> None:
        use = self._byte_source(value)
        if use is not None:
            use.add(ENDS_AT_ZERO)

    def _note_assignment(self, assignment: Assign) -> None:
        place, source = assignment.place, self._origin(assignment.value)
        target, byte = self._at(place), self._byte_source(assignment.value)
        if byte is not None and isinstance(place, ir.Named):
            self._bytes[place.variable] = byte
        if source is not None:
            source.copied = True
            if target is not None:
                target.sources.append(source)
            if not isinstance(place, ir.Named) or place.variable.static:
                source.add(KEPT | USED)

    def _note_call(self, call: Call) -> None:
        callee = direct_callee(call)
        has_body = callee is not None and callee.defined
        if callee is not None and callee.result is not None and call.result is not None:
            self.of(call.result).sources.append(self.of(callee.result))
        for index, argument in enumerate(call.arguments):
            use = self._origin(argument)
            if use is None:
                continue
            if isinstance(without_casts(argument), ir.Load):
                use.calls.append((call, index))
            else:
                use.copied = True
            if has_body and callee is not None and index < len(callee.parameters):
                self.of(callee.parameters[index]).sources.append(use)
            elif not has_body:
                _note_outside_use(use, call, index, "" if callee is None else callee.name)


def _note_outside_use(use: Use, call: Call, index: int, name: str) -> None:
    type, prototype = call.arguments[index].type, call.signature.prototype
    assert isinstance(type, PointerType)
    use.add(USED)
    is_extra = index >= len(call.signature.parameters or [])
    if any(index in positions and pattern.fullmatch(name) for pattern, positions in _SCANNERS):
        use.add(SCANNED)
    elif is_extra and "printf" in name and type.target.size == 1:
        use.add(ENDS_AT_ZERO)
    elif not type.to_const and name != "free":
        use.add(WRITTEN | FILLED)
    if prototype is None or is_extra:
        return
    if index in prototype.contracts:
        use.add(MOVED)
    if isinstance(type.target, RecordType):
        return
    for position, label in enumerate(prototype.names[: len(call.arguments)]):
        size = without_casts(call.arguments[position])
        if isinstance(size.type, IntType) and (not label or names.is_size(label)):
            if isinstance(size, ir.IntConstant):
                use.reach = max(use.reach, size.value * max(type.target.size, 1))
            else:
                use.add(MOVED)
                if isinstance(type.target, VoidType) and isinstance(size, ir.Load):
                    use.add(AS_BYTES)


def is_zero(value: ir.Expression) -> bool:
    value = without_casts(value)
    return isinstance(value, ir.IntConstant) and value.value == 0
