"""Assumptions that are found after a pass, from the program and from what the pass saw."""

import re
from collections.abc import Container
from typing import Final

from analyzer.ir.calls import direct_callee
from analyzer.ir.instructions import Call
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import FloatType
from analyzer.memory.objects import MemoryObject
from analyzer.semantics.inputs import FINITE
from analyzer.semantics.machine import Machine

_HANDLER: Final = re.compile(
    r"\w*IRQHandler|[A-Z]\w*_Handler|__vector_\d+|\w+_vect"
    r"|(\w+_)?(isr|ISR)(_\w+)?|\w+[a-z0-9](ISR|Isr)|(\w+_)?(irq|interrupt)_handler"
)
_THREADS: Final = re.compile(
    r"pthread_\w+_(\w*lock|wait)|mtx_\w*lock|xTaskCreate\w*|vTaskStartScheduler|osThread(New|Create)"
    r"|osKernelStart|k_thread_create|_?txe?_thread_create|OSTaskCreate\w*|chThdCreate\w*"
    r"|rt_thread_(create|init)|CreateThread|_beginthread(ex)?|clone"
)
_OTHER_HANDLERS: Final = (
    "no handler in another file changes an external variable (`[[programs]]` links them)"
)
_SIGNALS: Final = ("signal", "sigaction")


def state_late_assumptions(
    machine: Machine, handlers: list[Function], modelled: Container[str]
) -> None:
    listed = set(handlers)
    for function in machine.program.functions:
        if function.defined and not function.span.source.is_system(function.span.file):
            if function not in listed and _looks_like_handler(function):
                message = (
                    f"`{function.name}` looks like an interrupt handler but is not in"
                    " `interrupts`, so it interrupts nothing"
                )
                machine.run.findings.state_assumption(function.name, message, function.span)
            _state_concurrency(machine, function, modelled)
    _state_inputs(machine)
    machine.dma.state_assumptions(machine.run.findings)
    bounds = machine.request.default_float_range
    if bounds:
        stated = machine.run.findings.assumptions
        for name, message in [key for key in stated if key[1] == FINITE]:
            ranged = f"{FINITE}, and in [{bounds[0]:g}, {bounds[1]:g}] unless it has its own range"
            stated[(name, ranged)] = stated.pop((name, message))


def _looks_like_handler(function: Function) -> bool:
    if function.attributes & {"interrupt", "signal"}:
        return True
    name = function.name
    if (function.parameters and function.external) or name.startswith("HAL_"):
        return False
    return name != "Reset_Handler" and "FromISR" not in name and bool(_HANDLER.fullmatch(name))


def _state_concurrency(machine: Machine, function: Function, modelled: Container[str]) -> None:
    for instruction in function.body:
        callee = direct_callee(instruction) if isinstance(instruction, Call) else None
        if callee is None:
            continue
        if _THREADS.fullmatch(callee.name) and callee.name not in modelled:
            message = "threads that `[[tasks]]` does not name never run between two statements"
        elif callee.name in _SIGNALS and not callee.defined:
            message = "a signal handler that is not in `interrupts` interrupts nothing"
        else:
            continue
        machine.run.findings.state_assumption(function.name, message, instruction.span)


def _state_inputs(machine: Machine) -> None:
    """At the first read in each function of a declared input, or of a float that came from outside
    by way of a variable."""
    findings, inputs = machine.run.findings, machine.inputs
    unlinked = bool(machine.request.interrupts) and not machine.request.program
    for event in findings.trace.events:
        for access in event.reads.values():
            span = event.instruction.span if access.place is None else access.place.span
            name = event.context.function.name
            for owner in access.portions:
                symbol = owner.symbol
                if isinstance(symbol, Variable) and symbol.weak:
                    findings.state_assumption(name, _weak_assumption(machine, symbol), span)
                if unlinked and owner.public and not (owner.const or owner.volatile):
                    findings.state_assumption(name, _OTHER_HANDLERS, span)
                if not _is_input(machine, owner):
                    continue
                for key in inputs.names.get(owner, []):
                    findings.state_assumption(name, inputs.assumption(key), span)
                if isinstance(access.type, FloatType) and owner not in inputs.names:
                    findings.state_assumption(name, FINITE, span)


def _weak_assumption(machine: Machine, variable: Variable) -> str:
    if not variable.defined:
        return f"the weak `{variable.name}` is defined somewhere, if it is read"
    how = "" if machine.request.program else " by a smaller one"
    return f"the weak `{variable.name}` is not replaced{how}"


def _is_input(machine: Machine, owner: MemoryObject) -> bool:
    if (
        owner.volatile
        or owner.volatile_members
        or (owner.symbol is not None and not owner.symbol.defined)
    ):
        return True
    escapes = machine.escapes
    return escapes.has_havocked and (escapes.is_havocked(owner) or owner.public) and not owner.const
