"""A volatile integer, as the function sees it that steps it: `if (++head == SIZE) head = 0;`.

Were each read there to give all that is ever stored, the counter would grow without end. But a
function that cannot interrupt itself meets its own stores in their order. So its reads give the
state's value, which tests narrow, or whatever any other code may ever store.
"""

from typing import final

from analyzer.ir.calls import direct_callee
from analyzer.ir.expressions import Load, Named
from analyzer.ir.instructions import Assign, Call
from analyzer.ir.program import Function, Program
from analyzer.ir.references import written_places
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType
from analyzer.ir.walk import assigned_variable, evaluated, subexpressions, variables_read
from analyzer.memory.objects import MemoryObject
from analyzer.memory.raw import interpret
from analyzer.memory.widening import Widening
from analyzer.numeric.integers import IntValue, interval
from analyzer.numeric.value import Value


@final
class Counter:
    def __init__(self, owner: MemoryObject, type: IntType) -> None:
        self._owner = owner
        self._type = type
        # By the function that stores them; None for code that no run sees, and for outside code.
        self._stored: dict[Function | None, IntValue] = {}
        self._assumed: dict[Function | None, IntValue] = {}
        self.steppers: dict[Named, Function] = {}  # by each of their reads

    def reset(self) -> None:
        self._stored = {None: self._stored[None]} if None in self._stored else {}
        self._assumed = dict(self._stored)

    def note(self, function: Function | None, value: Value | None) -> None:
        type = self._type
        number: Value = interval(type.min, type.max)
        if isinstance(value, IntValue):
            number = interpret(value, type, self._owner.bits)
        assert isinstance(number, IntValue)
        self._stored[function] = number.join(self._stored.get(function, number))

    def by_others(self, reader: Function) -> list[IntValue]:
        return [value for function, value in self._assumed.items() if function is not reader]

    def grow(self, widening: Widening) -> bool:
        """Whether a stepper may read more than it has."""
        grew = False
        widening.visit(self._owner.key, self._owner)
        for index, (function, value) in enumerate(self._stored.items()):
            old = self._assumed.get(function)
            widening.at(-1 - index)
            new = value if old is None else widening.integers(old, value, self._owner.bits)
            if new is not old:
                self._assumed[function] = new
                grew = grew or any(each is not function for each in self.steppers.values())
        return grew


@final
class Steppers:
    """The functions that step a volatile variable, and that only one entry leads to."""

    def __init__(self, program: Program, is_library: bool) -> None:
        self._is_library = is_library
        self._callers: dict[Function, dict[Function, None]] = {}
        self._by_variable: dict[Variable, list[Function]] = {}
        for function in program.functions:
            for instruction in function.body:
                callee = direct_callee(instruction) if isinstance(instruction, Call) else None
                if callee is not None:
                    self._callers.setdefault(callee, {})[function] = None
            for variable in _stepped(function):
                self._by_variable.setdefault(variable, []).append(function)

    def counter(self, owner: MemoryObject, variable: Variable) -> Counter | None:
        """Marks the steppers' accesses, so that they are followed as a plain variable's are."""
        if not isinstance(variable.type, IntType) or variable.address_taken:
            return None
        counter = Counter(owner, variable.type)
        for function in self._by_variable.get(variable, []):
            reads = [
                [part.place for part in subexpressions(evaluated(each)) if isinstance(part, Load)]
                for each in function.body
            ]
            own = [
                [p for p in each if isinstance(p, Named) and p.variable is variable]
                for each in reads
            ]
            # Two reads in one expression would be taken for the same number.
            if self._has_one_entry(function) and all(len(each) < 2 for each in own):
                writes = [place for each in function.body for place in written_places(each)]
                for place in [*[p for each in own for p in each], *writes]:
                    if isinstance(place, Named) and place.variable is variable:
                        place.follow()
                        counter.steppers[place] = function
        return counter if counter.steppers else None

    def _has_one_entry(self, function: Function) -> bool:
        found, entries = [function], 0
        for each in found:
            callers = self._callers.get(each, {})
            is_open = each.address_taken or each.attributes or (each.external and self._is_library)
            entries += int(bool(is_open) or not callers)
            found += [caller for caller in callers if caller not in found]
        return entries == 1


def _stepped(function: Function) -> list[Variable]:
    """The volatile statics whose new value is computed from the old one in one expression."""
    carried: dict[Variable, list[Variable]] = {}
    found: dict[Variable, None] = {}
    for instruction in function.body:
        target = assigned_variable(instruction)
        if isinstance(instruction, Assign) and target is not None:
            if not (target.temporary or (target.volatile and target.static)):
                continue
            read = variables_read([instruction.value])
            read += [source for each in read for source in carried.get(each, [])]
            if target.temporary:
                carried[target] = [each for each in dict.fromkeys(read) if each.volatile]
            elif target in read:
                found[target] = None
    return list(found)
