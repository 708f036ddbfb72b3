"""Models of the calls that mask interrupts, and of calls to weak functions."""

from collections.abc import Callable
from typing import final

from analyzer.calls.interpreter import Interpreter
from analyzer.ir.program import Function
from analyzer.memory.objects import OUTSIDE
from analyzer.memory.raw import interpret
from analyzer.memory.state import State
from analyzer.numeric.value import Value
from analyzer.semantics import masking
from analyzer.semantics.instructions import CallStep
from analyzer.semantics.machine import Machine


def change_given(machine: Machine, state: State, argument: Value) -> None:
    """A function that changes nothing else may change all that its argument leads to."""
    for owner in machine.escapes.reachable(state, argument):
        if owner.kind == OUTSIDE:
            machine.escapes.forget_outside(state)
        elif not owner.const:
            machine.escapes.havoc(state, owner, True)
            machine.escapes.initialize(state, owner)
            machine.changed(state, owner, True)


@final
class MaskingCall:
    """A call without a body that masks or unmasks interrupts, and does nothing else."""

    def __init__(
        self,
        machine: Machine,
        name: str,
        operation: masking.Operation,
        give_result: Callable[[CallStep, str, State], None],
    ) -> None:
        self.machine = machine
        self.give_result = give_result
        self.name = name
        self.operation = operation

    def run(self, step: CallStep, state: State, into: list[State]) -> None:
        machine, operation = self.machine, self.operation
        threads = machine.threads
        self.give_result(step, self.name, state)
        span, result = step.instruction.span, step.result
        if operation.kind in (masking.SAVE, masking.GET_BASE):
            saved = operation.saved(False) if threads is None else threads.saved(state, operation)
            if saved is not None and result is not None and result.type is not None:
                machine.store(state, result, interpret(saved, result.type, result.width))
        elif threads is not None:
            threads.perform(state, operation, step.arguments[0].value if step.arguments else None)
            if operation.kind == masking.LEAVE:
                threads.leave_section(state, self.name, span)
        if operation.kind in (masking.ENTER, masking.LEAVE):
            machine.run.state_assumption(
                f"`{self.name}` has no body: it changes only what it is given", span
            )
            for argument in step.arguments:
                change_given(machine, state, argument.value)
        into.append(state)


@final
class WeakFunction:
    """A weak function: outside a whole program, another definition may take its place."""

    def __init__(self, interpreter: Interpreter, function: Function) -> None:
        self.interpreter = interpreter
        self.function = function

    def run(self, step: CallStep, state: State, into: list[State]) -> None:
        interpreter, machine, name = self.interpreter, self.interpreter.machine, self.function.name
        if machine.request.program:
            message = f"the weak `{name}` is not replaced by a definition outside the program"
            machine.run.state_assumption(message, self.function.span)
            interpreter.call_body(step, self.function, state, into)
            return
        replaced = state.fork()
        interpreter.call_body(step, self.function, state, into)
        interpreter.outside.call_unknown(step, name, replaced, into)
