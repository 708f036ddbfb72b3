"""What code may read and write, with all that it calls (a mod/ref analysis).

Sets of objects are bit masks with a bit for each variable. Pointers are not followed: one may lead
to any object whose address is taken or that other code can name.
"""

from collections.abc import Collection
from typing import Final, NamedTuple, final

from analyzer.frontend.folding.addresses import place_address, pointer_address
from analyzer.frontend.lowering.signatures import LIBRARY_NORETURN, is_known_to_compilers
from analyzer.frontend.ordering.termination import loops_end
from analyzer.ir import instructions as ins
from analyzer.ir.calls import direct_callee
from analyzer.ir.expressions import Expression, Load, Place
from analyzer.ir.program import Function, Program
from analyzer.ir.symbols import Variable
from analyzer.ir.types import ArrayType, FunctionType, PointerType, RecordType
from analyzer.ir.walk import base_variable, evaluated, subexpressions

_POINTEE: Final = 1  # whatever a pointer leads to
_ADDRESSABLE: Final = 2  # goes with the bit of each variable that a pointer may lead to
_EVERYTHING: Final = -1


class Effects(NamedTuple):
    reads: int = 0
    writes: int = 0
    # It calls code outside the analysis. That may do anything each time, so two such calls commute.
    outside: bool = False
    halts: bool = False  # it may not return

    def __or__(self, other: "Effects") -> "Effects":
        return Effects(
            self.reads | other.reads,
            self.writes | other.writes,
            self.outside or other.outside,
            self.halts or other.halts,
        )


NO_EFFECTS: Final = Effects()
ANY_EFFECTS: Final = Effects(_EVERYTHING, _EVERYTHING, True, True)


def _overlap(a: int, b: int) -> bool:
    if a & b & ~_ADDRESSABLE:
        return True
    return bool((a & _POINTEE and b & _ADDRESSABLE) or (b & _POINTEE and a & _ADDRESSABLE))


@final
class Summaries:
    """Worked out on demand. `modelled` names the library functions that have a model."""

    def __init__(self, program: Program, modelled: Collection[str]) -> None:
        self._program = program
        self._modelled = modelled
        self._defined = [function for function in program.functions if function.defined]
        self._bits: dict[Variable, int] = {}
        self._scalars = 0
        self._all_statics = 0
        self._own: dict[Function, tuple[Effects, list[Function]]] = {}
        self._whole: dict[Function, Effects] = {}
        self._outside: Effects | None = None

    def conflict(self, a: Effects, b: Effects) -> bool:
        """Whether the order of the two may matter to a value."""
        return self._disturbs(a, b) or self._disturbs(b, a)

    def share_scalar(self, a: Effects, b: Effects) -> bool:
        """Whether one writes a scalar variable that the other names too."""
        return bool((a.writes & (b.reads | b.writes) | b.writes & a.reads) & self._scalars)

    def _disturbs(self, a: Effects, b: Effects) -> bool:
        if _overlap(a.writes, b.reads | b.writes):
            return True
        if not a.outside or not (b.reads or b.writes):
            return False
        outside = self._of_outside_code()
        return _overlap(outside.writes, b.reads | b.writes) or _overlap(outside.reads, b.writes)

    def _of_outside_code(self) -> Effects:
        """It may call back, or let a handler in."""
        if self._outside is None:
            self._outside = Effects(_POINTEE, _POINTEE)
            for function in self._defined:
                if function.address_taken or function.attributes & {"interrupt", "signal"}:
                    self._outside |= self._of_function(function)
        return self._outside

    def of_values(self, values: list[Expression], locals_count: bool = True) -> Effects:
        reads = 0
        for part in subexpressions(values):
            if isinstance(part, Load):
                reads |= self.objects(part.place, locals_count)
        return Effects(reads)

    def of_instruction(self, instruction: ins.Instruction) -> Effects:
        effects, callees = self._direct(instruction, True)
        for callee in callees:
            effects |= self._of_function(callee)
        return effects

    def objects(self, place: Place, locals_count: bool = True) -> int:
        variable = base_variable(place)
        if variable is None:
            address = place_address(place)
            is_register = place.volatile and address is not None and address[0] is None
            return 0 if is_register else _POINTEE
        return self._bit(variable) if locals_count or variable.static else 0

    def _bit(self, variable: Variable) -> int:
        if variable.temporary or (variable.const and not variable.volatile):
            return 0
        bit = self._bits.get(variable)
        if bit is None:
            bit = self._bits[variable] = 4 << len(self._bits)
            if not isinstance(variable.type, (ArrayType, RecordType)):
                self._scalars |= bit
        exposed = variable.external or not variable.defined
        return bit | _ADDRESSABLE if variable.address_taken or exposed else bit

    def _direct(
        self, instruction: ins.Instruction, locals_count: bool
    ) -> tuple[Effects, list[Function]]:
        """Without the effects of the functions that it may call, which come second."""
        effects = self.of_values(evaluated(instruction), locals_count)
        if isinstance(instruction, ins.Assign) and not instruction.initializing:
            effects |= Effects(writes=self.objects(instruction.place, locals_count))
        elif isinstance(instruction, ins.Halt):
            effects |= Effects(halts=True)
        elif isinstance(instruction, ins.Assembly):
            for place in instruction.outputs:
                effects |= Effects(writes=self.objects(place, locals_count))
            if instruction.clobbers_memory or not instruction.outputs:  # it may mask interrupts
                effects |= Effects(self._statics(), self._statics())
        elif isinstance(instruction, ins.Call):
            if instruction.result is not None and locals_count:
                effects |= Effects(writes=self._bit(instruction.result))
            callee = direct_callee(instruction)
            if callee is None:
                return effects | _handed(instruction, True), self._pointer_targets()
            effects |= Effects(halts=callee.noreturn or callee.name in LIBRARY_NORETURN)
            if callee.weak or not callee.defined:
                effects |= _handed(instruction, not self._is_library(callee))
            return effects, [callee] if callee.defined else []
        return effects, []

    def _statics(self) -> int:
        if not self._all_statics:
            self._all_statics = _POINTEE
            for variable in self._program.statics:
                self._all_statics |= self._bit(variable)
        return self._all_statics

    def _is_library(self, function: Function) -> bool:
        span, name = function.span, function.name
        standard = span.source.is_system(span.file) or is_known_to_compilers(name)
        return standard and name in self._modelled and not function.defined

    def _pointer_targets(self) -> list[Function]:
        """A pointer from outside may lead back into a library."""
        is_library = all(function.name != "main" for function in self._defined)
        return [f for f in self._defined if f.address_taken or (is_library and f.external)]

    def _of_function(self, function: Function) -> Effects:
        if function not in self._whole:
            total, seen, waiting = NO_EFFECTS, {function}, [function]
            while waiting:
                current = waiting.pop()
                if current in self._whole:
                    total |= self._whole[current]
                    continue
                effects, callees = self._of_body(current)
                total |= effects
                waiting += [callee for callee in callees if callee not in seen]
                seen.update(callees)
            self._whole[function] = total
        return self._whole[function]

    def _of_body(self, function: Function) -> tuple[Effects, list[Function]]:
        if function not in self._own:
            total = Effects(halts=not loops_end(function))
            called: dict[Function, None] = {}
            for instruction in function.body:
                effects, callees = self._direct(instruction, False)
                total |= effects
                called |= dict.fromkeys(callees)
            self._own[function] = total, list(called)
        return self._own[function]


def _handed(call: ins.Call, outside: bool) -> Effects:
    """What a function without a body may do through its arguments."""
    effects = Effects(outside=outside)
    for argument in call.arguments:
        type = argument.type
        if isinstance(type, RecordType):
            effects |= Effects(_POINTEE, _POINTEE)
        elif isinstance(type, PointerType) and not _points_to_constant_text(argument):
            calls_back = isinstance(type.target, FunctionType)
            writes = 0 if type.to_const and not calls_back else _POINTEE
            effects |= Effects(_POINTEE, writes, calls_back)
    return effects


def _points_to_constant_text(pointer: Expression) -> bool:
    address = pointer_address(pointer)
    variable = None if address is None else address[0]
    if not isinstance(variable, Variable) or not isinstance(variable.type, ArrayType):
        return False
    return variable.const and variable.type.element.size == 1
