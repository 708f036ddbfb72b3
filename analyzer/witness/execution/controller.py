"""Which handlers a Cortex-M's interrupt controller lets run. In doubt, it holds them back."""

from typing import Final

from analyzer.ir.expressions import IntConstant
from analyzer.ir.program import Function
from analyzer.ir.walk import evaluated, subexpressions
from analyzer.witness.execution.memory import Value
from analyzer.witness.subject import Subject

_SYSTEM_CONTROL: Final = range(0xE000E000, 0xE000F000)
_SYSTICK_CONTROL: Final = 0xE000E010
_SYSTICK_RUNS: Final = 0b11
_SET_ENABLE: Final = range(0xE000E100, 0xE000E140)
_CLEAR_ENABLE: Final = range(0xE000E180, 0xE000E1C0)
_SYSTICK: Final = -1


class Controller:
    """Where the program never touches it, other code is taken to have enabled them all."""

    def __init__(self, subject: Subject) -> None:
        numbers = subject.program.interrupt_numbers
        self._numbers: dict[Function, int | None] = {}
        for handler in subject.handlers:
            stem = handler.name.removesuffix("_IRQHandler").removesuffix("_Handler")
            self._numbers[handler] = _SYSTICK if stem == "SysTick" else numbers.get(f"{stem}_IRQn")
        self.is_used = bool(subject.handlers) and _uses_controller(subject)
        self.reset()

    def reset(self) -> None:
        self._enabled: set[int] = set()

    def allows(self, handler: Function) -> bool:
        number = self._numbers[handler]
        if not self.is_used or number is not None:
            return not self.is_used or number in self._enabled
        unnumbered = list(self._numbers.values()).count(None)
        return len(self._enabled.difference(self._numbers.values())) >= unnumbered

    def call(self, name: str, arguments: list[Value]) -> bool:
        """Whether a function without a body is one of its own."""
        if "NVIC_" not in name or not arguments or not isinstance(arguments[0], int):
            return False
        if name.endswith(("_EnableIRQ", "_DisableIRQ")):
            self._set({arguments[0] + 0}, name.endswith("_EnableIRQ"))
        return name.endswith(("_EnableIRQ", "_DisableIRQ", "_SetPriority"))

    def write(self, address: int, value: Value) -> None:
        if address == _SYSTICK_CONTROL:
            self._set({_SYSTICK}, value & _SYSTICK_RUNS == _SYSTICK_RUNS)
        for registers in (_SET_ENABLE, _CLEAR_ENABLE):
            if address in registers:
                first = (address - registers.start) * 8
                self._set(
                    {first + i for i in range(32) if value >> i & 1}, registers is _SET_ENABLE
                )

    def _set(self, numbers: set[int], enabled: bool) -> None:
        self._enabled = self._enabled | numbers if enabled else self._enabled - numbers


def _uses_controller(subject: Subject) -> bool:
    if any("NVIC_" in function.name for function in subject.program.functions):
        return True
    return any(
        isinstance(part, IntConstant) and part.value in _SYSTEM_CONTROL
        for body in subject.bodies.values()
        for instruction in body
        for part in subexpressions(evaluated(instruction))
    )
