"""The instructions and calls that mask and unmask interrupts."""

import re
from typing import Final, final

from analyzer.numeric.integers import IntValue, constant, interval
from analyzer.numeric.value import Value

# What an operation does
MASK: Final = 0
UNMASK: Final = 1
SAVE: Final = 2  # gives the status register
RESTORE: Final = 3  # sets it to the operand
CLEAR_BITS: Final = 4  # of the status register, those set in the operand
SET_BITS: Final = 5
ENTER: Final = 6  # a critical section that nests
LEAVE: Final = 7
LEFT: Final = 8  # the function that leaves one returns
GET_BASE: Final = 9  # gives BASEPRI, which masks the interrupts of its priority and below
SET_BASE: Final = 10
RAISE_BASE: Final = 11  # sets it, if that masks more


@final
class Operation:
    """`bit` of the status register enables interrupts, or disables them if `inverted`."""

    def __init__(self, kind: int, bit: int = 0, inverted: bool = False) -> None:
        self.kind = kind
        self.bit = bit
        self.inverted = inverted
        self.operand: IntValue | None = None  # if it is written in the instruction
        self.substituted = False  # its operand, or for SAVE its result, is one of the C code

    def saved(self, masked: bool) -> IntValue | None:
        """The status register, where a range can tell that interrupts are masked."""
        if self.inverted:
            return constant(1) if masked else interval(0, 1)
        return interval(0, 127 if masked else 255) if self.bit == 7 else None

    def outcome(self, operand: Value | None) -> bool | None:
        """Whether interrupts are surely masked after it. None: as they were."""
        if self.kind in (MASK, UNMASK):
            return self.kind == MASK
        bit = -1
        if isinstance(operand, IntValue) and operand.lo >> self.bit == operand.hi >> self.bit:
            bit = operand.lo >> self.bit & 1
        if self.kind == RESTORE:
            return bit == int(self.inverted)
        if self.kind == CLEAR_BITS:
            return True if bit == 1 else None
        return False if self.kind == SET_BITS and bit != 0 else None


def _calls() -> dict[str, Operation]:
    calls = {
        "__get_PRIMASK": Operation(SAVE, 0, True),
        "__set_PRIMASK": Operation(RESTORE, 0, True),
        "__get_BASEPRI": Operation(GET_BASE),
        "__set_BASEPRI": Operation(SET_BASE),
        "__set_BASEPRI_MAX": Operation(RAISE_BASE),
    }
    for mask, unmask in (
        ("__disable_irq", "__enable_irq"),
        ("__disable_interrupt", "__enable_interrupt"),
        ("_disable_interrupts", "_enable_interrupts"),
        ("__dint", "__eint"),
        ("cli", "sei"),
        ("__builtin_avr_cli", "__builtin_avr_sei"),
    ):
        calls[mask], calls[unmask] = Operation(MASK), Operation(UNMASK)
    # FAULTMASK is not the status register, so it counts as a critical section.
    calls["__disable_fault_irq"] = Operation(ENTER)
    calls["__enable_fault_irq"] = calls["__set_FAULTMASK"] = Operation(UNMASK)
    calls["__get_interrupt_state"] = calls["__get_SR_register"] = Operation(SAVE, 3)
    calls["__set_interrupt_state"] = Operation(RESTORE, 3)
    calls["__bic_SR_register"] = Operation(CLEAR_BITS, 3)
    calls["__bis_SR_register"] = Operation(SET_BITS, 3)
    return calls


# Functions that do this when they have no body.
CALLS: Final = _calls()

# Templates of assembly that stands for a configured function's effect. No assembler takes them.
ENTER_MARK: Final = "<enter>"
LEAVE_MARK: Final = "<leave>"
LEFT_MARK: Final = "<left>"

_OPERAND: Final = r"(?P<operand>[^,]+?)"
_SREG: Final = r"(?:__sreg__|0x3f|63)"
_STATUS: Final = r"(?:[ms]status|0x[13]00)"
_INSTRUCTIONS: Final = [
    (re.compile(pattern.replace(", ", r"\s*,\s*").replace(" ", r"\s+")), kind, bit, inverted)
    for pattern, kind, bit, inverted in (
        (ENTER_MARK, ENTER, 0, False),
        (LEAVE_MARK, LEAVE, 0, False),
        (LEFT_MARK, LEFT, 0, False),
        (r"cpsid a?if?|cli|dint|msr daifset, #?(?:2|3|7|15|0xf)", MASK, 0, False),
        (r"cpsie \w+|sei|sti|eint|reti|popf\w?|msr (?:daif|cpsr)(?!set).*", UNMASK, 0, False),
        (r"cpsid f", ENTER, 0, False),
        (r"msr faultmask, .*", UNMASK, 0, False),
        (r"bset 7|pop(?:\.w)? (?:r2|sr)", UNMASK, 0, False),
        (rf"mrs {_OPERAND}, primask", SAVE, 0, True),
        (rf"msr primask, {_OPERAND}", RESTORE, 0, True),
        (rf"mrs {_OPERAND}, basepri", GET_BASE, 0, False),
        (rf"msr basepri, {_OPERAND}", SET_BASE, 0, False),
        (rf"msr basepri_max, {_OPERAND}", RAISE_BASE, 0, False),
        (rf"in {_OPERAND}, {_SREG}", SAVE, 7, False),
        (rf"out {_SREG}, {_OPERAND}", RESTORE, 7, False),
        (r"out %\S+, .*", UNMASK, 0, False),  # the port may be the status register
        (rf"bic(?:\.w)? {_OPERAND}, (?:r2|sr)", CLEAR_BITS, 3, False),
        (rf"bis(?:\.w)? {_OPERAND}, (?:r2|sr)", SET_BITS, 3, False),
        (rf"mov(?:\.w)? {_OPERAND}, sr", RESTORE, 3, False),
        (rf"csr(?:ci? |rci? [^,]+, ){_STATUS}, {_OPERAND}", CLEAR_BITS, 3, False),
        (rf"csr(?:si? |rsi? [^,]+, ){_STATUS}, {_OPERAND}", SET_BITS, 3, False),
        (rf"csr(?:wi? |rwi? [^,]+, ){_STATUS}, {_OPERAND}", RESTORE, 3, False),
    )
]
_MSP430_RESTORE: Final = re.compile(r"mov(?:\.w)?\s+%\S+\s*,\s*r2")
_NUMBER: Final = re.compile(r"#?(0x[0-9a-f]+|[1-9]\d*|0)")
_COMMENT: Final = re.compile(r"/\*.*?\*/|//[^\n]*|@ [^\n]*", re.DOTALL)
_DIRECTIVE: Final = re.compile(r"\.(syntax|thumb|arm|arch\w*|cpu|fpu|option|(p2|b)?align)\b")
_LABEL: Final = re.compile(r"^[\w.%=]+:\s*")


def statements(template: str) -> list[str]:
    template = re.sub(r"\\[nr]", "\n", template).replace("\\t", " ")
    parts = re.split(r"[\n;{$]", _COMMENT.sub("", template).lower())
    parts = [_LABEL.sub("", each.strip()) for each in parts]
    return [part for part in parts if part and not _DIRECTIVE.match(part)]


def operation_of(statement: str) -> Operation | None:
    if _MSP430_RESTORE.fullmatch(statement):
        return Operation(UNMASK)
    for pattern, kind, bit, inverted in _INSTRUCTIONS:
        match = pattern.fullmatch(statement)
        if match is not None:
            # In supervisor mode, RISC-V has the enabling bit elsewhere.
            supervisor = "sstatus" in statement or "0x100" in statement
            operation = Operation(kind, 1 if supervisor else bit, inverted)
            operand = match.groupdict().get("operand") or ""
            number = _NUMBER.fullmatch(operand)
            if number is not None:
                operation.operand = constant(int(number[1], 0))
            operation.substituted = operand.startswith("%")
            return operation
    return None
