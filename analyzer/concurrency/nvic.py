"""The interrupt controller of a Cortex-M: which handlers are enabled, and their priorities.

Addresses are those of the System Control Space, in CMSIS's `core_cm4.h`.
"""

from typing import Final, final

from analyzer.concurrency.guards import least
from analyzer.concurrency.schedule import Schedule
from analyzer.concurrency.threads import ANY_HANDLER_PRIORITY, Thread
from analyzer.ir.program import Program
from analyzer.memory.state import Register, Space, State
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.numeric.value import Value

SYSTEM_CONTROL: Final = (0xE000E000, 0xE000EFFF)
PEND_SWITCH: Final = 0xE000ED04  # ICSR
_SYSTICK_CONTROL: Final = 0xE000E010
_SET_ENABLE: Final = (0xE000E100, 0xE000E13F)
_PRIORITIES: Final = (0xE000E400, 0xE000E5EF)
_SYSTEM_PRIORITIES: Final = (0xE000ED18, 0xE000ED23)
_SYSTICK: Final = -1
_EXCEPTIONS: Final = {"SysTick_Handler": _SYSTICK, "PendSV_Handler": -2, "SVC_Handler": -5}
# Most chips implement four bits of a priority or fewer, so their numbers are at least this large.
_PRIORITY_SHIFT: Final = 4


@final
class Controller:
    def __init__(
        self, program: Program, space: Space, schedule: Schedule, handlers: list[Thread]
    ) -> None:
        self._schedule, self._space = schedule, space
        self._numbered: dict[int, list[Thread]] = {}
        self.unnumbered: list[Thread] = []  # of a peripheral, but of which is not known
        self.gated: set[Thread] = set()  # disabled at reset
        self._declared = set(program.interrupt_numbers.values())
        self._unclaimed: set[int] = set()  # enabled, and of no handler with a number
        self._ranked: dict[Thread, Register] = {}
        self.in_call = Register(space, ZERO)  # that has told the priority already
        for handler in handlers if program.model.target == "arm-cortex-m" else []:
            stem = handler.name.removesuffix("_IRQHandler").removesuffix("_Handler")
            number = _EXCEPTIONS.get(handler.name, program.interrupt_numbers.get(f"{stem}_IRQn"))
            if number is not None:
                self._numbered.setdefault(number, []).append(handler)
            elif handler.name.endswith("IRQHandler"):
                self.unnumbered.append(handler)
            if handler.name.endswith("IRQHandler") if number is None else number >= _SYSTICK:
                self.gated.add(handler)

    def are_all_told(self) -> bool:
        """Whether the program enables as many interrupts as the unnumbered handlers need."""
        return len(self._unclaimed) >= len(self.unnumbered)

    def enabled(self, numbers: list[int], checking: bool) -> list[Thread]:
        """The handlers that may run once these are."""
        found: list[Thread] = []
        for number in numbers:
            if number in self._numbered:
                found += self._numbered[number]
            elif number >= 0:
                found += self.unnumbered
                if checking:
                    self._unclaimed.add(number)
        return [handler for handler in dict.fromkeys(found) if handler in self.gated]

    def written(
        self, state: State, addresses: IntValue, size: int, value: Value, checking: bool
    ) -> list[Thread]:
        """Returns the handlers that the write may enable."""
        numbers: list[int] = []
        known = value if isinstance(value, IntValue) and value.lo >= 0 else None
        bits = -1 if known is None else known.lo
        if known is not None and not known.is_constant:
            bits = (1 << known.hi.bit_length()) - 1
        for address in addresses.members():
            if address == _SYSTICK_CONTROL and bits & 2:
                numbers.append(_SYSTICK)
            elif _SET_ENABLE[0] <= address <= _SET_ENABLE[1]:
                first = (address - _SET_ENABLE[0]) * 8
                numbers += [first + bit for bit in range(size * 8) if bits >> bit & 1]
            for byte in range(size):
                number = _prioritized(address + byte)
                if number is not None and not least(self.in_call, state):
                    level = known if size == 1 else None
                    if known is not None and known.is_constant:
                        level = constant(known.lo >> 8 * byte & 255)
                    self._rank(state, number, level, addresses.is_constant, checking)
        return self.enabled(numbers, checking)

    def prioritize(self, state: State, numbers: IntValue, level: IntValue, checking: bool) -> None:
        """As CMSIS does, whose levels are not shifted yet."""
        fits = level.lo >= 0 and level.hi < 256 >> _PRIORITY_SHIFT
        shifted = level.scaled(1 << _PRIORITY_SHIFT) if fits else None
        for number in self._numbered:
            if numbers.contains(number):
                self._rank(state, number, shifted, numbers.is_constant, checking)

    def _rank(
        self, state: State, number: int, level: IntValue | None, surely: bool, checking: bool
    ) -> None:
        priority = ANY_HANDLER_PRIORITY if level is None else interval(-level.hi, -level.lo)
        for handler in self._numbered.get(number, []):
            if checking:
                self._schedule.note_priority(handler, priority)
            if surely:
                if handler not in self._ranked:
                    self._ranked[handler] = Register(self._space, ZERO)
                state.set(self._ranked[handler].key, constant(1))

    def launch(self, state: State, handler: Thread) -> None:
        """Until it is given a priority, it has the most urgent one."""
        ranked = self._ranked.get(handler)
        if self._schedule.has_priority(handler) and (ranked is None or not least(ranked, state)):
            self._schedule.note_priority(handler, ZERO)


def _prioritized(address: int) -> int | None:
    if _PRIORITIES[0] <= address <= _PRIORITIES[1]:
        return address - _PRIORITIES[0]
    if _SYSTEM_PRIORITIES[0] <= address <= _SYSTEM_PRIORITIES[1]:
        return address - _SYSTEM_PRIORITIES[0] - 12
    return None
