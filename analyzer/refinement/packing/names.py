"""Names of cells that outlast edits to the program, such as `step:filter.state[1]`.

Variables of the same name and function are told apart as `x`, `x#2` and so on.
"""

import re
from typing import Final, final

from analyzer.calls.interpreter import Interpreter
from analyzer.domains.decision.pack import Selector
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import ArrayType, Field, IntType, PointerType, RecordType, Type
from analyzer.limits import MAX_SELECTOR_CONSTANTS
from analyzer.memory.layout import is_scalar, member_path
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.numeric.integers import constant

_NAME: Final = re.compile(r"([^.\[]+)((?:\.\w+|\[[0-9]{1,9}\])*)")
_PART: Final = re.compile(r"\w+")
_MASK: Final = re.compile(r"[0-9]{0,20}")
_NUMBERS: Final = re.compile(r"-?[0-9]{1,20}(,-?[0-9]{1,20})*")


@final
class Names:
    def __init__(self, interpreter: Interpreter) -> None:
        self.interpreter = interpreter
        self._variables: dict[str, Variable] = {}
        self._names: dict[Variable, str] = {}
        self._functions: dict[Variable, Function] = {}
        for function in interpreter.machine.program.functions:
            for variable in function.locals:
                self._functions[variable] = function

    def _index(self) -> None:
        if self._names:
            return
        counts: dict[str, int] = {}
        for variable in [*self.interpreter.machine.program.statics, *self._functions]:
            function = self._functions.get(variable)
            scope = variable.function if function is None else function.name
            own = "" if variable.temporary else re.sub(r"\W", "", variable.name)
            if function is not None and variable is function.result:
                own = "return"
            name = f"{scope}:{own}" if scope else own
            counts[name] = counts.get(name, 0) + 1
            name += f"#{counts[name]}" if counts[name] > 1 or not own else ""
            self._names[variable] = name
            self._variables[name] = variable

    def _object(self, variable: Variable) -> MemoryObject:
        if variable.static:
            return self.interpreter.runtime.statics.object_of(variable)
        return self.interpreter.routine(self._functions[variable], 0).object_of(variable)

    def whole(self, variable: Variable) -> Cell:
        owner = self._object(variable)
        return owner.cell(self.interpreter.machine.space, 0, owner.bits, variable.type)

    def of(self, cell: Cell) -> str:
        """Empty if no name leads back to it."""
        self._index()
        variable = cell.owner.symbol
        if not isinstance(variable, Variable) or variable not in self._names:
            return ""
        name = self._names[variable] + member_path(variable.type, cell.offset, cell.width)
        return name if self.find(name) is cell else ""

    def find(self, name: str) -> Cell | None:
        self._index()
        match = _NAME.fullmatch(name)
        variable = None if match is None else self._variables.get(match[1])
        if match is None or variable is None:
            return None
        type, offset, width = variable.type, 0, 0
        for part in _PART.findall(match[2]):
            if isinstance(type, ArrayType) and part.isdecimal() and int(part) < (type.length or 0):
                type = type.element
                offset += int(part) * type.size * 8
                continue
            fields = _members(type, part)
            if not fields:
                return None
            type, width = fields[-1].type, fields[-1].bit_width
            offset += sum([field.bit_offset for field in fields])
        if not is_scalar(type) or offset < 0:
            return None
        portions = [Portion(self._object(variable), constant(offset))]
        space = self.interpreter.machine.space
        return Location(space, portions, 0, width or type.size * 8, type, None).cell


def selector_of(cell: Cell, numbers: str, bits: str) -> Selector | None:
    """From constants such as `0,1,2`, and a mask in decimal or none."""
    if _NUMBERS.fullmatch(numbers) is None or _MASK.fullmatch(bits) is None:
        return None
    constants = sorted({int(number) for number in numbers.split(",")})
    if isinstance(cell.type, IntType) and len(constants) <= MAX_SELECTOR_CONSTANTS:
        return Selector(cell, constants, int(bits or "0"))
    return Selector(cell, [0]) if isinstance(cell.type, PointerType) else None


def _members(type: Type, name: str) -> list[Field]:
    """The field, after the anonymous ones that lead to it."""
    for field in type.fields if isinstance(type, RecordType) else []:
        if field.name == name:
            return [field]
        inner = [] if field.name else _members(field.type, name)
        if inner:
            return [field, *inner]
    return []
