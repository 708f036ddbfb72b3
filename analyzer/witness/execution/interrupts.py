"""The points at which a handler may strike, and the masks that keep it from doing so."""

import re
from collections.abc import Callable
from typing import Final

from analyzer.environment.masking_marks import begins_masked, is_avr, is_listed
from analyzer.ir import expressions as ir
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.ir.walk import base_variable
from analyzer.limits import MAX_STRIKES
from analyzer.semantics import masking
from analyzer.witness.execution.controller import Controller
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.memory import Value
from analyzer.witness.execution.run import CHOICE, STRIKE, Event, Run
from analyzer.witness.subject import Subject

_AVR_STATUS: Final = 0x5F
_XMEGA_STATUS: Final = 0x3F
_AVR_ENABLE: Final = 0x80
_NO_EFFECT: Final = re.compile(r"(nop|dsb|dmb|isb|wfi|wfe|sev|yield|pause|sleep|wdr|fence)\b[^%]*")


class Interrupts:
    def __init__(self, run: Run, subject: Subject, enter: Callable[[Function], object]) -> None:
        self._run = run
        self._subject = subject
        self._enter = enter
        self.handlers = subject.handlers
        self._shared = subject.references.closure(self.handlers)
        self._is_avr = is_avr(run.model)
        self._status = _XMEGA_STATUS if run.model.xmega else _AVR_STATUS
        self.controller = Controller(subject)
        self.reset()

    def reset(self) -> None:
        self._masked = self._is_avr and self._subject.entry is not None
        self._sections = 0
        self._base = 0  # BASEPRI. Any level is taken to mask all handlers.
        self.controller.reset()
        self._active: list[Function] = []

    def before(self, place: ir.Place) -> Callable[[], None] | None:
        """The point before an access, if a handler can tell it from the one after."""
        variable = base_variable(place)
        if not self.handlers or (variable is not None and variable.const):
            return None
        if variable is not None and not (variable.address_taken or variable in self._shared):
            return None
        return self.point(place.span)

    def point(self, span: Span) -> Callable[[], None]:
        source = f"{span.file}:{span.line}:{span.anchor}"
        return lambda: self.offer(source, span)

    def offer(self, source: str, span: Span) -> None:
        run = self._run
        if self._masked or self._sections or self._base or len(self._active) >= len(self.handlers):
            return
        # Priorities are not followed, so where there may be any, handlers do not nest.
        if self._active and (self.controller.is_used or run.model.xmega):
            return
        if self.controller.is_used and not any(map(self.controller.allows, self.handlers)):
            return
        for turn in (source, f"{source}, then"):
            choice = run.choose(turn, len(self.handlers) + 1, STRIKE)
            handler = self.handlers[choice - 1]
            if not choice or handler in self._active or not self.controller.allows(handler):
                return
            for _ in range(run.draw(CHOICE, f"{turn}, times", 1, MAX_STRIKES) + 0):
                if self.controller.allows(handler):
                    self._strike(handler, span)

    def _strike(self, handler: Function, span: Span) -> None:
        run = self._run
        run.events.append(Event(STRIKE, run.user_span(span), handler.name))
        run.portable = False
        stack, run.stack = run.stack, []
        self._active.append(handler)
        self._masked = begins_masked(handler, run.model)
        self._enter(handler)
        if (self._masked and not self._is_avr) or self._sections:
            raise Inexact("a handler returns with interrupts masked")
        self._masked = False
        self._active.pop()
        run.stack = stack

    def effect_of(self, function: Function) -> int:
        """By how much a call changes the depth of critical sections."""
        request = self._subject.request
        opens = is_listed(function, request.mask_interrupts)
        return opens - is_listed(function, request.unmask_interrupts)

    def nest(self, change: int) -> None:
        self._sections = max(self._sections + change, 0)

    def operation_of(self, function: Function) -> masking.Operation | None:
        """Of a function without a body."""
        is_reserved = function.name.startswith("_") or self._is_avr
        return masking.CALLS.get(function.name) if is_reserved else None

    def perform(self, operation: masking.Operation, operand: Value) -> int:
        """Returns the status register as it was."""
        self._run.portable = False
        kind, bit = operation.kind, 1 << operation.bit
        status = bit if self._masked == operation.inverted else 0
        if kind in (masking.MASK, masking.UNMASK):
            self._masked = kind == masking.MASK
        elif kind == masking.ENTER:
            self.nest(1)
        elif kind == masking.GET_BASE:
            return self._base
        elif kind in (masking.SET_BASE, masking.RAISE_BASE) and isinstance(operand, int):
            levels = [level for level in (operand & 0xFF, self._base) if level]
            self._base = operand & 0xFF if kind == masking.SET_BASE else min(levels, default=0)
        elif kind not in (masking.SAVE, masking.RESTORE, masking.CLEAR_BITS, masking.SET_BITS):
            raise Inexact("which interrupts are masked is not known")
        elif kind != masking.SAVE and not isinstance(operand, int):
            raise Inexact("what the status register is set to is not known")
        elif kind == masking.RESTORE:
            self._masked = bool(operand & bit) == operation.inverted
        elif kind in (masking.CLEAR_BITS, masking.SET_BITS) and operand & bit:
            self._masked = kind == masking.CLEAR_BITS
        return status

    def assembly(self, template: str) -> list[masking.Operation]:
        operations = []
        for statement in masking.statements(template):
            operation = masking.operation_of(statement)
            # The analysis takes whatever may unmask as unmasking.
            if operation is not None and operation.kind == masking.UNMASK:  # noqa: SIM102
                if not re.fullmatch(r"cpsie a?if?|sei|sti|eint", statement):
                    operation = None
            if operation is not None:
                operations.append(operation)
            elif not _NO_EFFECT.fullmatch(statement):
                raise Inexact(f"the effect of `{statement}` is not known")
        return operations

    def read_register(self, address: int) -> int | None:
        if self._is_avr and address == self._status:
            return 0 if self._masked else _AVR_ENABLE
        return None

    def write_register(self, address: int, value: Value) -> None:
        if isinstance(value, int):
            self.controller.write(address, value)
        if self._is_avr and address == self._status:
            self._masked = not value & _AVR_ENABLE
