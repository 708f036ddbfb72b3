"""What can be said of calls before the analysis."""

from typing import Final, final

from analyzer.ir.expressions import FunctionAddress
from analyzer.ir.instructions import Branch, Call, Instruction, Jump, Label
from analyzer.ir.program import Function
from analyzer.ir.types import (
    ArrayType,
    FloatType,
    FunctionType,
    IntType,
    PointerType,
    RecordType,
    Type,
)
from analyzer.ir.walk import without_casts
from analyzer.limits import LOOP_WEIGHT

_HUGE: Final = 1_000_000


def direct_callee(call: Call) -> Function | None:
    callee = without_casts(call.callee)
    if isinstance(callee, FunctionAddress) and isinstance(callee.function, Function):
        return callee.function
    return None


def handed_to_outside(functions: list[Function]) -> list[Function]:
    """Those that these name as arguments of a function without a body."""
    found = []
    for call in [each for f in functions for each in f.body if isinstance(each, Call)]:
        callee = direct_callee(call)
        for argument in call.arguments if callee is not None and not callee.defined else []:
            named = without_casts(argument)
            if isinstance(named, FunctionAddress) and isinstance(named.function, Function):
                found.append(named.function)
    return found


@final
class CallGraph:
    """Of the direct calls. It only guides the effort: the analysis finds the other calls itself."""

    def __init__(self) -> None:
        self._weights: dict[Function, int] = {}
        self._callees: dict[Function, list[Function]] = {}
        self._recursive: dict[Function, bool] = {}

    def callees(self, function: Function) -> list[Function]:
        known = self._callees.get(function)
        if known is None:
            found = [direct_callee(each) for each in function.body if isinstance(each, Call)]
            known = list(dict.fromkeys([callee for callee in found if callee is not None]))
            self._callees[function] = known
        return known

    def is_recursive(self, function: Function) -> bool:
        if function not in self._recursive:
            seen: set[Function] = set()
            waiting = [function]
            while waiting and function not in seen:
                for callee in self.callees(waiting.pop()):
                    if callee not in seen:
                        seen.add(callee)
                        waiting.append(callee)
            self._recursive[function] = function in seen
        return self._recursive[function]

    def weight(self, function: Function) -> int:
        """Roughly how many instructions a call runs through."""
        weight = self._weights.get(function)
        if weight is None:
            self._weights[function] = _HUGE
            weight = loops = 0
            passed: set[Instruction] = set()
            for instruction in function.body:
                if isinstance(instruction, Label):
                    passed.add(instruction)
                elif isinstance(instruction, Jump):
                    loops += instruction.target in passed
                else:
                    weight += 1
                    if isinstance(instruction, Branch):
                        loops += instruction.then in passed or instruction.otherwise in passed
                    elif isinstance(instruction, Call):
                        callee = direct_callee(instruction)
                        weight += self.weight(callee) if callee is not None else 1
            weight = self._weights[function] = min(weight * (1 + LOOP_WEIGHT * loops), _HUGE)
        return weight


def compatible(a: Type, b: Type) -> bool:
    """As C has it, but blind to qualifiers and to integer types that differ only in name."""
    if a is b:
        return True
    if isinstance(a, IntType) and isinstance(b, IntType):
        return a.bits == b.bits and (a.signed == b.signed or bool(a.enumerators + b.enumerators))
    if isinstance(a, FloatType) and isinstance(b, FloatType):
        return a.bits == b.bits
    if isinstance(a, PointerType) and isinstance(b, PointerType):
        return compatible(a.target, b.target)
    if isinstance(a, ArrayType) and isinstance(b, ArrayType):
        return compatible(a.element, b.element) and (a.size == b.size or min(a.size, b.size) < 0)
    if isinstance(a, RecordType) and isinstance(b, RecordType):
        # Each unit has its own copy of a type.
        if min(a.size, b.size) < 0:
            return a.name == b.name
        return a.size == b.size and [f.name for f in a.fields] == [f.name for f in b.fields]
    if isinstance(a, FunctionType) and isinstance(b, FunctionType):
        if not compatible(a.result, b.result):
            return False
        if a.parameters is None or b.parameters is None:
            return True
        if a.variadic != b.variadic or len(a.parameters) != len(b.parameters):
            return False
        return all(compatible(x, y) for x, y in zip(a.parameters, b.parameters, strict=True))
    return type(a) is type(b)
