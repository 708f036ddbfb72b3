"""Functions that assembly or hardware may start, having been given their names or addresses."""

import re
from typing import Final, final

from analyzer.environment.outside import Environment
from analyzer.ir.expressions import Cast, Expression, FunctionAddress
from analyzer.ir.instructions import Assembly, Assign, Call, Instruction
from analyzer.ir.program import Function
from analyzer.ir.types import FunctionType, IntType, PointerType, VoidType
from analyzer.ir.walk import evaluated, subexpressions, without_casts
from analyzer.memory.state import State
from analyzer.semantics import masking
from analyzer.semantics.instructions import CallStep

# Calls, returns, traps and jumps through a register, of ARM, AVR, MSP430, RISC-V, Xtensa and x86.
_TRANSFER: Final = re.compile(
    r"(svc|swi|smc|hvc|bl|blx\w*|bx\w*|blr|br|e?i?call\w*|rcall|e?ijmp|jalr?|jr|tail|int|trap\w*"
    r"|[eimsu]?ret[iqfl]?|rf[ei]\w*|syscall|sysenter)\b.*"
    r"|(pop|ldm\w*)\b.*|(ldr|movs?|subs?)\S*\s+pc\b.*|jmp\w*\s+\*.*"
)
_WORD: Final = re.compile(r"[A-Za-z_]\w*")
_NAME: Final = "inline assembly"


@final
class Handovers:
    """Puts calls around assembly that may run other code. Make it before anything is compiled."""

    def __init__(self, environment: Environment) -> None:
        self._environment = environment
        program = environment.machine.program
        self._pointer_size = program.model.pointer_size
        self._by_name: dict[str, list[Function]] = {}
        for function in program.functions:
            if function.defined:
                self._by_name.setdefault(function.name, []).append(function)
        self._has_addresses = any(f.defined and f.address_taken for f in program.functions)
        self._runs: dict[Instruction, list[Function]] = {}
        # Whether a function's address may get to hardware, which needs no call to start it.
        self.to_hardware = False
        environment.overrides[_NAME] = self._run
        for function in program.functions:
            function.body = [new for old in function.body for new in self._with_calls(old)]

    def _with_calls(self, instruction: Instruction) -> list[Instruction]:
        if self._has_addresses and not self.to_hardware:
            self.to_hardware = _gives_code_away(instruction)
        if not isinstance(instruction, Assembly):
            return [instruction]
        statements = masking.statements(instruction.template)
        named = self._named_in(instruction)
        jumps = self._has_addresses and any(_TRANSFER.fullmatch(each) for each in statements)
        given = [
            value
            for value in instruction.inputs
            if _is_code(value) or (jumps and isinstance(value.type, PointerType))
        ]
        result: list[Instruction] = [self._call(instruction, given)] if given else []
        result.append(instruction)
        if jumps or named or given:
            result.append(self._call(instruction, []))
            self._runs[result[-1]] = named
        return result

    def _named_in(self, assembly: Assembly) -> list[Function]:
        words = _WORD.findall(re.sub(r"\\[nrt]", " ", assembly.template))
        mnemonics = {each.split()[0] for each in masking.statements(assembly.template)}
        return [
            function
            for word in dict.fromkeys(words)
            if word not in mnemonics
            for function in self._by_name.get(word) or self._by_name.get(word.removeprefix("_"), [])
            if function.external or function.span.source is assembly.span.source
        ]

    def _call(self, assembly: Assembly, arguments: list[Expression]) -> Call:
        span, size = assembly.span, self._pointer_size
        signature = FunctionType("void ()", VoidType(), None, False)
        pointer = PointerType("void (*)()", size, size, signature, False)
        callee = FunctionAddress(Function(_NAME, signature, span), pointer, span)
        return Call(None, callee, signature, arguments, span)

    def _run(self, step: CallStep, state: State, into: list[State]) -> None:
        environment = self._environment
        for argument in step.arguments:
            environment.machine.escapes.escape(state, argument.value)
        if step.instruction in self._runs:
            named = [
                f for f in self._runs[step.instruction] if f not in environment.never_called_back
            ]
            if named or environment.callbacks(state):
                state = environment.run_outside(state, named)
        into.append(state)


def _is_code(value: Expression) -> bool:
    type = without_casts(value).type
    return isinstance(type, PointerType) and isinstance(type.target, FunctionType)


def _gives_code_away(instruction: Instruction) -> bool:
    if isinstance(instruction, Assembly) and any(_is_code(each) for each in instruction.inputs):
        return True
    if isinstance(instruction, Assign) and instruction.place.volatile:  # noqa: SIM102
        if _is_code(instruction.value):
            return True
    return any(
        isinstance(part, Cast) and isinstance(part.type, IntType) and _is_code(part)
        for part in subexpressions(evaluated(instruction))
    )
