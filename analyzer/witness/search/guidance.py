"""What the alarms tell about where to search."""

import re
from typing import Final

from analyzer.ir.expressions import FloatConstant, IntConstant
from analyzer.ir.program import Function
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import PointerType, RecordType
from analyzer.ir.walk import evaluated, subexpressions
from analyzer.witness.execution.terms import Number
from analyzer.witness.subject import Subject

Line = tuple[str, int]
_BOUND: Final = re.compile(r"(?<![\w.])-?\d{1,20}(?![\w.])")
_MOST_NUMBERS: Final = 200


class Guidance:
    """`goals` are the alarms' lines, `slices` those that lead to them, and `notes` hold ranges."""

    def __init__(
        self, subject: Subject, goals: set[Line], slices: set[Line], notes: list[str]
    ) -> None:
        self._subject = subject
        self._holders: dict[Line, dict[Function, None]] = {}
        self._closures: dict[Function, dict[Symbol, None]] = {}
        self._states: dict[Function, set[Symbol | str]] = {}
        self.sliced: dict[Function, None] = {}
        numbers: list[Number] = [int(bound) for note in notes for bound in _BOUND.findall(note)]
        for function, body in subject.bodies.items():
            for instruction in body:
                parts = subexpressions(evaluated(instruction))
                spans = [instruction.span, *[part.span for part in parts]]
                lines = {(span.file, span.line) for span in spans}
                for line in lines & goals:
                    self._holders.setdefault(line, {})[function] = None
                if not (lines.isdisjoint(slices) and lines.isdisjoint(goals)):
                    self.sliced[function] = None
                    numbers += [
                        e.value for e in parts if isinstance(e, (IntConstant, FloatConstant))
                    ]
        self.numbers = [n for n in dict.fromkeys(numbers) if abs(n) < 1e300][:_MOST_NUMBERS]

    def reach(self, function: Function) -> dict[Symbol, None]:
        if function not in self._closures:
            self._closures[function] = self._subject.references.closure([function])
        return self._closures[function]

    def holders(self, lines: set[Line]) -> set[Function]:
        return {function for line in lines for function in self._holders.get(line, ())}

    def leading_to(self, functions: list[Function], targets: set[Function]) -> list[Function]:
        """The most direct first."""
        found = [f for f in functions if not targets.isdisjoint(self.reach(f))]
        return sorted(found, key=lambda function: len(self.reach(function)))

    def useful(self, functions: list[Function]) -> list[Function]:
        """Those that lead to a slice, and those that share state with them."""
        near = self.leading_to(functions, set(self.sliced))
        for _ in range(2):
            state = {item for function in near for item in self._state(function)}
            near += [f for f in functions if f not in near and state & self._state(f)]
        return near

    def followers(self, function: Function, functions: list[Function]) -> list[Function]:
        """Those that may see what a call of `function` leaves behind."""
        return [f for f in functions if self._state(f) & self._state(function)]

    def _state(self, function: Function) -> set[Symbol | str]:
        """The variables that it may use, and the names of the handles that it takes or gives."""
        if function not in self._states:
            types = [function.signature.result, *[each.type for each in function.parameters]]
            targets = [type.target for type in types if isinstance(type, PointerType)]
            state: set[Symbol | str] = {t.name for t in targets if isinstance(t, RecordType)}
            state.update(s for s in self.reach(function) if isinstance(s, Variable) and not s.const)
            self._states[function] = state
        return self._states[function]
