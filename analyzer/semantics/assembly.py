"""Inline assembly: its outputs become unknown, and so does memory if it says that it writes any."""

import re
from typing import Final, final

from analyzer.checks.findings import Site
from analyzer.ir.instructions import Assembly
from analyzer.ir.types import IntType
from analyzer.memory.objects import STATIC
from analyzer.memory.raw import any_bits, interpret
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue
from analyzer.numeric.value import Value
from analyzer.semantics import masking
from analyzer.semantics.expressions.node import Node
from analyzer.semantics.expressions.paths import Path
from analyzer.semantics.instructions import Step
from analyzer.semantics.intrinsics import result_of
from analyzer.semantics.machine import Machine
from analyzer.semantics.statics import Statics
from analyzer.semantics.threads import Threads

# These name "memory" only to keep the compiler from reordering around them.
_WRITES_NO_MEMORY: Final = re.compile(
    r"(nop|dsb|dmb|isb|wfi|wfe|sev|yield|cpsi[de]|mrs|msr|[lms]fence|pause|fence"
    r"|sleep|wdr|clrex|csr[rwsc]+i?)\b[^\[(]*"
    r"|bkpt(?!\s+#?(0xab|171)\b)[^\[(]*"  # with that number it is a semihosting call
    r"|(movs?|clz|rbit|rev)\s+(%\d|r\d+)\s*,\s*(%\d|r\d+|#\w+)"
)
_COMPUTATION: Final = re.compile(r"(\w+)\s+%0((?:\s*,\s*%\d)*)")

_NEVER_UNMASK: Final = (
    masking.MASK,
    masking.CLEAR_BITS,
    masking.SAVE,
    masking.GET_BASE,
    masking.RAISE_BASE,
)


def writes_memory(instruction: Assembly) -> bool:
    if instruction.has_memory_input:
        return True
    return instruction.clobbers_memory and not all(
        masking.operation_of(statement) is not None or _WRITES_NO_MEMORY.fullmatch(statement)
        for statement in masking.statements(instruction.template)
    )


@final
class AssemblyStep(Step):
    def __init__(
        self,
        site: Site,
        instruction: Assembly,
        statics: Statics,
        outputs: list[Path],
        inputs: list[Node],
    ) -> None:
        super().__init__(site)
        self.instruction = instruction
        self.statics = statics
        self.outputs = outputs
        self.inputs = inputs
        self.operations: list[masking.Operation] = []
        self.writes_memory = writes_memory(instruction)
        self.mnemonic = ""  # if it is one instruction that computes its only output
        only = _COMPUTATION.fullmatch(";".join(masking.statements(instruction.template)))
        order = [] if only is None else [int(digit) - 1 for digit in re.findall(r"\d", only[2])]
        if only is not None and len(outputs) == 1 and sorted(order) == list(range(len(inputs))):
            self.mnemonic = only[1]
        # In assembly, the width to saturate to comes before the value.
        self.order = order[::-1] if self.mnemonic in ("ssat", "usat") else order
        self.only_masks = bool(instruction.template)
        may_be_skipped = False  # an unknown instruction may branch, or make the next conditional
        for statement in masking.statements(instruction.template):
            operation = masking.operation_of(statement)
            if operation is None:
                known = _WRITES_NO_MEMORY.fullmatch(statement) is not None
                self.only_masks = self.only_masks and known and "%" not in statement
                may_be_skipped = may_be_skipped or not known
            elif not may_be_skipped:
                self.operations.append(operation)
            elif operation.kind == masking.SET_BASE:
                self.operations.append(masking.Operation(masking.SET_BASE))
            elif operation.kind not in _NEVER_UNMASK:
                self.operations.append(masking.Operation(masking.UNMASK))

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        values = [node.evaluate(machine, state) for node in self.inputs]
        locations = [path.locate(machine, state) for path in self.outputs]
        results = [machine.arbitrary(path.place.type) for path in self.outputs]
        computed = self._computed(machine, values) if self.mnemonic else None
        if computed is not None:
            results[0] = computed
        for value in values:
            if self.writes_memory or locations:
                machine.escapes.escape(state, value)
        threads = machine.threads
        if threads is not None:
            self._mask(threads, state, values, results)
        if self.writes_memory:
            self._clobber(machine, state, values)
        for index, location in enumerate(locations):
            if location is not None and location.width > 0:
                machine.store(state, location, results[index])
        if not (self.only_masks and self.operations) and computed is None:
            assumption = "inline assembly changes only what it declares, and does not fail or jump"
            machine.run.state_assumption(assumption, self.instruction.span)
        into.append(state)

    def _computed(self, machine: Machine, values: list[Value]) -> IntValue | None:
        type, operands = self.outputs[0].place.type, [values[index] for index in self.order]
        numbers = [value for value in operands if isinstance(value, IntValue)]
        if not isinstance(type, IntType) or machine.space.pointer_bits != 32:
            return None
        # Of a narrower operand, the rest of the register may hold anything.
        is_narrow = any(each.type.size != 4 for each in self.instruction.inputs)
        if len(numbers) < len(operands) or (is_narrow and self.mnemonic not in ("ssat", "usat")):
            return None
        if is_narrow and self.instruction.inputs[self.order[0]].type.size != 4:
            numbers[0] = any_bits(32)
        result = result_of(self.mnemonic, numbers)
        return None if result is None else result.wrap(type.min, type.max)

    def _mask(
        self, threads: Threads, state: State, values: list[Value], results: list[Value]
    ) -> None:
        """An operand is followed only where it cannot be mistaken for another."""
        plain = self.only_masks and len(values) + len(results) == 1
        for operation in self.operations:
            if operation.kind in (masking.SAVE, masking.GET_BASE):
                saved = threads.saved(state, operation)
                if plain and operation.substituted and results and saved is not None:
                    results[0] = interpret(saved, self.outputs[0].place.type, self.outputs[0].width)
                continue
            operand: Value | None = operation.operand
            if operation.substituted and self.only_masks and len(values) == 1:
                operand = values[0] if len(self.operations) == 1 or plain else None
            threads.perform(state, operation, operand)

    def _clobber(self, machine: Machine, state: State, values: list[Value]) -> None:
        escapes = machine.escapes
        escapes.forget_outside(state)
        machine.havoc_exposed(state, True)
        for value in values:
            for owner in escapes.reachable(state, value):
                escapes.initialize(state, owner)
        for owner in self.statics.objects.values():
            if owner.kind == STATIC and not owner.const and not owner.public:
                escapes.havoc(state, owner, True)
                machine.changed(state, owner, True)
