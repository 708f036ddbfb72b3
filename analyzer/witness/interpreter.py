"""Runs a script: start-up, the calls that outside code makes, and all calls that these lead to."""

from collections.abc import Callable
from typing import Final

from analyzer.ir.calls import compatible, direct_callee
from analyzer.ir.expressions import Expression
from analyzer.ir.instructions import Call
from analyzer.ir.program import VARIADIC_SLOT, Function
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable
from analyzer.ir.types import FloatType, IntType, PointerType, Type
from analyzer.limits import MAX_CALL_DEPTH
from analyzer.witness.callers import Caller
from analyzer.witness.execution import pointers, terms
from analyzer.witness.execution.bodiless import Bodiless
from analyzer.witness.execution.devices import Devices
from analyzer.witness.execution.endings import Ended, Inexact
from analyzer.witness.execution.expressions import Expressions
from analyzer.witness.execution.formats import format_of, is_scalar
from analyzer.witness.execution.interrupts import Interrupts
from analyzer.witness.execution.memory import CODE, DEVICE, LOCAL, Block, Pointer, Value
from analyzer.witness.execution.outside import Outside
from analyzer.witness.execution.places import is_plain, local_block
from analyzer.witness.execution.routines import Routine
from analyzer.witness.execution.run import Run, Script
from analyzer.witness.execution.statics import Statics
from analyzer.witness.libc.registry import Library
from analyzer.witness.subject import Subject

_TICK: Final = "__absint_wait_for_clock"
_CALL_COST: Final = 4


class Interpreter:
    def __init__(self, subject: Subject, watches: Callable[[Span], bool]) -> None:
        self.subject = subject
        self.run = run = Run(
            subject.program.model,
            subject.kinds,
            lambda span: watches(span) or span.file in run.excluded,
        )
        run.excluded = frozenset(subject.request.excluded if subject.request.program else ())
        self.outside = Outside(run, subject)
        self.statics = Statics(run, subject, self.outside, self._constant)
        self.caller = Caller(self)
        self.interrupts = Interrupts(run, subject, self.caller.interrupt)
        self.devices = Devices(run, subject, self.outside, self.interrupts)
        self.library = Library(self)
        self._bodiless = Bodiless(run, self.outside, self.caller.enter)
        self._routines: dict[Function, Routine] = {}
        self._accepted: set[tuple[Call, Function]] = set()
        self._sections: dict[Function, int] = {}
        self._ticks = 0

    def execute(self, script: Script, limit: int, tracing: bool = False) -> Run:
        """The journal is good until the next call. Its `ending` is None if all calls returned."""
        run = self.run
        run.reset(script, limit, tracing)
        for part in (self.statics, self.interrupts, self.devices, self.library, self._bodiless):
            part.reset()
        self._ticks = 0
        try:
            self.caller.play(script)
        except Ended as ending:
            run.ending = ending
        return run

    def _constant(self, e: Expression) -> Value:
        return Expressions(self, {}).value(e)([])

    def routine(self, function: Function) -> Routine:
        routine = self._routines.get(function)
        if routine is None:
            body = self.subject.bodies.get(function, function.body)
            routine = self._routines[function] = Routine(self, function, body)
        return routine

    def call(self, call: Call, callee: Pointer, arguments: list[Value]) -> Value:
        run, block = self.run, callee.block
        function = block.function
        run.span = call.span
        if function is None or callee.offset:
            self._check_unknown(call, callee)
            return self._bodiless.call(call, block, arguments)
        if (call, function) not in self._accepted:
            self._check_types(call, function)
        if function.name in (self.subject.request.clock_function, _TICK):
            return self._tick(call, function)
        change = self._sections.get(function)
        if change is None:
            change = self._sections[function] = self.interrupts.effect_of(function)
        # Handlers are held back for all of a call that opens or closes a critical section.
        if change > 0:
            self.interrupts.nest(change)
        if function.defined and not (function.weak and self._is_replaced(call, function)):
            run.stack.append(call.span)
            value = self.invoke(function, arguments, [a.type for a in call.arguments])
            run.stack.pop()
            if call.result is not None and value is not None:
                value = _passed(value, call.result.type)
        else:
            value = self._call_bodiless(call, block, function, arguments)
        if change < 0:
            self.interrupts.nest(change)
        return value

    def _is_replaced(self, call: Call, function: Function) -> bool:
        """Outside a whole program, another file may define what is weak here."""
        if self.subject.request.program or call.result is None:
            return False
        return bool(self.run.settle(f"{function.name} is replaced"))

    def invoke(
        self,
        function: Function,
        arguments: list[Value],
        types: list[Type],
        area: Block | None = None,
    ) -> Value:
        run, routine = self.run, self.routine(function)
        if len(run.stack) > MAX_CALL_DEPTH:
            raise Inexact("the stack may overflow")
        run.steps += _CALL_COST
        frame, slots, memory = routine.frame(), routine.slots, run.memory
        for parameter, value in zip(function.parameters, arguments, strict=False):
            if is_plain(parameter):
                frame[slots[parameter]] = _passed(value, parameter.type)
            elif parameter.type.size > 0:
                block = local_block(frame, slots[parameter], parameter)
                self._put(block, 0, parameter.type, _passed(value, parameter.type))
        if function.variadic_area is not None:
            named = len(function.parameters)
            frame[slots[function.variadic_area]] = area or self._area(
                arguments[named:], types[named:]
            )
        routine.execute(frame)
        result: Variable | None = function.result
        held = None if result is None else frame[slots[result]]
        if result is None or type(held) is not Block:
            return held
        if is_scalar(result.type):
            return memory.load(held, 0, format_of(result.type))
        return memory.read(held, 0, held.size)

    def _put(self, block: Block, offset: int, type: Type, value: Value) -> None:
        if is_scalar(type):
            self.run.memory.store(block, offset, format_of(type), value)
        else:
            self.run.memory.write(block, offset, type.size, value)

    def _area(self, arguments: list[Value], types: list[Type]) -> Block:
        """Reading past the last argument finds bytes without a value."""
        block, offset = Block("the arguments", LOCAL, self.run.memory.top >> 2), 0
        for value, type in zip(arguments, types, strict=True):
            self._put(block, offset, type, value)
            offset += -(-type.size // VARIADIC_SLOT) * VARIADIC_SLOT
        return block

    def _check_unknown(self, call: Call, callee: Pointer) -> None:
        if pointers.is_null(callee):
            raise self.run.fault("null-dereference", call.span, False)
        if callee.block.kind == DEVICE or callee.block.assumed:
            raise Inexact("what lies at the address is not known")
        if callee.block.kind != CODE or callee.offset:
            raise self.run.fault("invalid-pointer", call.span, False)
        callee.block.undecided = False

    def _check_types(self, call: Call, function: Function) -> None:
        fits = direct_callee(call) is function or compatible(call.signature, function.signature)
        if fits and function.defined:
            pairs = list(zip([a.type for a in call.arguments], function.parameters, strict=False))
            fits = len(pairs) == len(function.parameters)
            fits = fits and all(_passes_as(given, wanted.type) for given, wanted in pairs)
            if call.result is not None:
                fits = fits and _passes_as(function.signature.result, call.result.type)
        if not fits:
            raise self.run.fault("invalid-pointer", call.span, False)
        self._accepted.add((call, function))

    def _tick(self, call: Call, function: Function) -> Value:
        self._ticks += 1
        most = self.subject.request.max_clock
        if most is not None and self._ticks > most:
            raise Ended("the clock has run out")
        if call.result is not None:
            raise Inexact("the result of the clock function is used")
        self.run.portable = self.run.portable and not function.defined
        self.interrupts.offer(function.name, call.span)

    def _call_bodiless(
        self, call: Call, block: Block, function: Function, arguments: list[Value]
    ) -> Value:
        operation = self.interrupts.operation_of(function)
        if operation is not None:
            value = self.interrupts.perform(operation, arguments[0] if arguments else None)
        elif call.result is None and self.interrupts.controller.call(function.name, arguments):
            self.run.portable, value = False, None
        elif self.library.knows(function) and not self.library.is_namesake(call, function):
            return self.library.call(call, function, arguments)
        elif not function.defined and self.subject.bodies.get(function):
            raise Inexact(f"a model has taken the place of `{function.name}`")
        else:
            value = self._bodiless.call(call, block, arguments)
            if not self.subject.request.program:
                self.caller.assign_settings(self.caller.current, False)
        if self.interrupts.handlers:
            self.interrupts.offer(f"{call.span.file}:{call.span.line}:{function.name}", call.span)
        return value


def _passes_as(given: Type, wanted: Type) -> bool:
    if isinstance(given, FloatType) and isinstance(wanted, FloatType):
        return given.bits == wanted.bits
    same_kind = type(given) is type(wanted) or not (is_scalar(given) or is_scalar(wanted))
    return same_kind and (given.size == wanted.size or isinstance(given, PointerType))


def _passed(value: Value, type: Type) -> Value:
    """The two sides of a call may disagree on an integer's sign."""
    if isinstance(type, IntType) and not type.min <= value <= type.max:
        return terms.wrap(value, type.min, type.max)
    return value
