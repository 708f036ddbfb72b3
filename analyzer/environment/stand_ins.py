"""Models of the calls that mask interrupts, and of calls to weak functions."""

from collections.abc import Callable
from typing import final

from analyzer.calls.interpreter import Interpreter
from analyzer.concurrency.interference import Interference
from analyzer.ir.program import Function
from analyzer.memory.objects import OUTSIDE
from analyzer.memory.raw import interpret
from analyzer.memory.state import State
from analyzer.semantics import masking
from analyzer.semantics.instructions import CallStep
from analyzer.semantics.machine import Machine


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
        threads = machine.threads if isinstance(machine.threads, Interference) else None
        self.give_result(step, self.name, state)
        span, result = step.instruction.span, step.result
        if operation.kind == masking.SAVE:
            saved = operation.saved(threads is not None and threads.has_status_masked(state))
            if saved is not None and result is not None and result.type is not None:
                machine.store(state, result, interpret(saved, result.type, result.width))
        elif threads is not None:
            threads.perform(state, operation, step.arguments[0].value if step.arguments else None)
            if operation.kind == masking.LEAVE and threads.is_nested(state):
                threads.assume_nesting(self.name, span)
            elif operation.kind == masking.LEAVE:
                threads.unmask(state)
        if operation.kind in (masking.ENTER, masking.LEAVE):
            machine.state_assumption(
                f"`{self.name}` has no body: it changes only what it is given", span
            )
            for argument in step.arguments:
                for owner in machine.escapes.reachable(state, argument.value):
                    if not owner.const and owner.kind != OUTSIDE:
                        machine.escapes.havoc(state, owner, True)
                        machine.escapes.initialize(state, owner)
                        machine.changed(state, owner, True)
        into.append(state)


@final
class WeakFunction:
    """A weak function: outside a whole program, another definition may take its place."""

    def __init__(self, interpreter: Interpreter, function: Function) -> None:
        self.interpreter = interpreter
        self.function = function
        self.body = body = Function(function.name, function.signature, function.span)
        body.defined, body.noreturn = True, function.noreturn
        body.parameters, body.result = function.parameters, function.result
        body.variadic_area, body.locals = function.variadic_area, function.locals
        body.body = function.body

    def run(self, step: CallStep, state: State, into: list[State]) -> None:
        interpreter, machine, name = self.interpreter, self.interpreter.machine, self.function.name
        if machine.checking:
            machine.findings.entered.add(self.function)
        if machine.request.program:
            message = f"the weak `{name}` is not replaced by a definition outside the program"
            machine.state_assumption(message, self.function.span)
            interpreter.invoke(step, self.body, state, into)
            return
        replaced = state.fork()
        interpreter.invoke(step, self.body, state, into)
        interpreter.outside.call_unknown(step, name, replaced, into)
