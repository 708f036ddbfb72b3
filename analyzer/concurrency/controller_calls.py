"""The functions of CMSIS and of ST's HAL that enable interrupts and set their priorities.

Where they have bodies, their writes to the controller tell the same.
"""

from typing import Final, final

from analyzer.concurrency.running import Running
from analyzer.environment.outside import Environment
from analyzer.ir.program import Function
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue, constant, interval
from analyzer.semantics.instructions import CallStep

_ENABLING: Final = ("NVIC_EnableIRQ", "__NVIC_EnableIRQ", "HAL_NVIC_EnableIRQ")
_RANKING: Final = ("NVIC_SetPriority", "__NVIC_SetPriority", "HAL_NVIC_SetPriority")


@final
class _ControllerCall:
    def __init__(self, environment: Environment, threads: Running, function: Function) -> None:
        self.environment, self.threads, self.function = environment, threads, function

    def run(self, step: CallStep, state: State, into: list[State]) -> None:
        numbers = [node.value for node in step.arguments if isinstance(node.value, IntValue)]
        numbers += [interval(-16, 495)] * 2
        level = numbers[1] if self.function.name in _RANKING else None
        self.threads.call_controller(state, numbers[0], level)
        if level is not None:
            message = (
                "a priority fits the bits that the chip has for it, of which there are at most 4"
            )
            self.environment.machine.run.state_assumption(message, step.instruction.span)
        if not self.function.defined:
            self.environment.give_any_result(step, self.function.name, state)
            into.append(state)
            return
        # Its body encodes the priority by a grouping that it reads from the chip.
        told = self.threads.controller.in_call
        results: list[State] = []
        state.set(told.key, constant(1))
        self.environment.interpreter.call_body(step, self.function, state, results)
        for result in results:
            result.set(told.key, None)
        into.extend(results)


def install_controller_calls(environment: Environment, threads: Running) -> None:
    if environment.machine.program.model.target != "arm-cortex-m":
        return
    for function in environment.machine.program.functions:
        listed = function.name in _ENABLING or function.name in _RANKING
        if listed and not function.defined:
            environment.models[function.name] = _ControllerCall(environment, threads, function).run
        elif function.name == "HAL_NVIC_SetPriority":
            environment.wrappers[function] = _ControllerCall(environment, threads, function).run
