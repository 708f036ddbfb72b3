"""What start-up code, and the callers of a library, do in a run."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

from analyzer.ir.instructions import Assign
from analyzer.ir.program import VARIADIC_SLOT, Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import ArrayType, FloatType, IntType, PointerType, VoidType
from analyzer.witness.execution.endings import Ended, Inexact
from analyzer.witness.execution.formats import POINTER, REAL, Format, format_of, is_scalar
from analyzer.witness.execution.memory import (
    HEAP,
    LOCAL,
    NULL,
    OUTSIDE,
    STATIC,
    Block,
    Pointer,
    Value,
)
from analyzer.witness.execution.outside import part_at
from analyzer.witness.execution.run import ARGUMENT, ASSIGNMENT, CALL, CONTENT, Event, Extra, Script

if TYPE_CHECKING:
    from analyzer.witness.interpreter import Interpreter

_MOST_WORDS = 8  # on a command line


class Caller:
    def __init__(self, interpreter: "Interpreter") -> None:
        self._interpreter = interpreter
        self._run = interpreter.run
        self._subject = interpreter.subject
        self._outside = interpreter.outside
        self._settings: dict[Function, list[Variable]] = {}
        self._aliases: dict[tuple[Function, PointerType], list[Pointer]] = {}
        self.at_exit: list[Function] = []

    def play(self, script: Script) -> None:
        run, entry = self._run, self._subject.entry
        self._outside.known, self.at_exit = [], []
        self.current = script.calls[0][0]
        self._construct()
        for function, scope in script.calls:
            run.scope, run.counts, run.span = scope, {}, function.span
            self.current = function
            run.hits[function] = 1
            if function is not entry:
                self._interpreter.interrupts.offer("between calls", function.span)
                self.assign_settings(function)
            self.enter(function)
            if function is entry:
                self._interpreter.interrupts.offer("at the end", function.span)
                if function.name == "main" and len(script.calls) == 1:
                    self.exit()

    def _construct(self) -> None:
        groups = sorted(self._subject.program.constructors, key=lambda group: group.priority)
        for group in groups:
            if group.undone:
                raise Inexact("start-up code may undo what a constructor does")
            rivals = [other for other in groups if other.priority == group.priority]
            self._run.portable = self._run.portable and len(rivals) == 1
            for function in group.functions:
                self.interrupt(function)

    def exit(self) -> None:
        while self.at_exit:
            self.interrupt(self.at_exit.pop())
        destructors = [f for f in self._subject.defined if "destructor" in f.attributes]
        if len(destructors) == 1:  # the order of several is not kept
            self.interrupt(destructors[0])
        raise Ended("the program stops")

    def interrupt(self, function: Function) -> None:
        """Runs a function that the hardware or the C library calls."""
        if function.parameters:
            raise Inexact(f"the arguments of `{function.name}` are not known")
        self._interpreter.invoke(function, [], [])

    def enter(self, function: Function) -> None:
        """Outside code calls it."""
        run, outside = self._run, self._outside
        run.span = function.span
        given: list[Value] = []
        for parameter in function.parameters:
            given.append(self._argument(function, parameter, given))
        outside.contracts.keep_parameters(function, given)
        types = [parameter.type for parameter in function.parameters]
        event = Event(CALL, function.span, function.name, given, None, 0, function)
        passed = [run.memory.read(v, 0, v.size) if isinstance(v, Block) else v for v in given]
        run.events.append(event)
        area = None if function.variadic_area is None else self._more_arguments(function, given)
        result = self._interpreter.invoke(function, passed, types, area)
        if function is not self._subject.entry:
            self._check_result(function, result)
        type = function.signature.result
        if isinstance(result, Pointer) and isinstance(type, PointerType):  # noqa: SIM102
            if result.block.kind in (HEAP, STATIC, OUTSIDE):
                outside.known.append((result, type.target))
                event.block, event.offset = result.block, result.offset

    def _more_arguments(self, function: Function, given: list[Value]) -> Block:
        """Each has the type that it is read as, and joins `given` then."""
        run, types = self._run, self._subject.program.model

        def give(block: Block, offset: int, format: Format) -> None:
            position = len(given) - len(function.parameters)
            if offset != position * VARIADIC_SLOT or format.size < types.int_.size:
                raise Inexact(f"the arguments of `{function.name}` are not read one by one")
            name = f"{function.name}.argument{len(given) + 1}"
            value: Value
            if format.kind == POINTER:
                value = self._outside.pointer(
                    name, PointerType("", format.size, 1, VoidType(), True)
                )
            elif format.kind == REAL and (special := run.choose(f"{name} is not finite", 3)):
                value = (math.nan, math.inf)[
                    special - 1
                ]  # its type says nothing of where it is from
            else:
                value = self._outside.number(ARGUMENT, name, format)
            given.append(Extra(value, format))
            run.memory.store(block, offset, format, value)

        area = Block("the arguments", LOCAL, run.memory.top >> 2)
        area.supplies = ((0, area.size, give),)
        return area

    def _check_result(self, function: Function, result: Value) -> None:
        left_by = self._interpreter.routine(function).left_by
        assert left_by is not None
        if left_by.lacks_value and function.name != "main":
            raise self._run.fault("uninitialized", left_by.span, False)
        values = [cell[0] for cell in result.values()] if isinstance(result, dict) else [result]
        if any(map(_is_local, values)):
            body = self._subject.bodies[function]
            setter = next(i for i in body[body.index(left_by) :: -1] if isinstance(i, Assign))
            raise self._run.fault("invalid-pointer", setter.span, False)
        loans, self._run.loans = self._run.loans, []
        for block, offset, span in reversed(loans):
            variable = self._interpreter.statics.variables.get(block)
            is_public = block.kind == OUTSIDE or (variable is not None and variable.external)
            if is_public and block.alive and _is_local(block.cells.get(offset, (None,))[0]):
                raise self._run.fault("invalid-pointer", span, False)

    def _argument(self, function: Function, parameter: Variable, others: list[Value]) -> Value:
        name, type = f"{function.name}.{parameter.name}", parameter.type
        if function.name == "main":
            return self._command_line(name, parameter, others)
        if isinstance(type, PointerType):
            variables = self._variables_for(function, type)
            alone = any(each.restrict for each in function.parameters)
            return self._outside.argument(name, type, others, alone, variables)
        return self._outside.value(ARGUMENT, name, type) if type.size > 0 else {}

    def _command_line(self, name: str, parameter: Variable, others: list[Value]) -> Value:
        type, run = parameter.type, self._run
        if isinstance(type, IntType) and not others:
            lo, hi = self._outside.bounds(name, format_of(type))
            if max(lo, 1) > min(hi, _MOST_WORDS):
                raise Inexact("the command line is too long")
            return run.draw(ARGUMENT, name, max(lo, 1), min(hi, _MOST_WORDS))
        if not isinstance(type, PointerType) or not isinstance(type.target, PointerType):
            raise Inexact("`main` has unusual parameters")
        count = others[0] + 0 if len(others) == 1 else 0
        block = Block(name, OUTSIDE, (count + 1) * type.size, ArrayType("", type.target, None))
        for index in range(count + 1):
            word = self._outside.pointer(f"{name}[{index}]", type.target) if index < count else NULL
            word.block.undecided = False
            offset, format = index * type.size, format_of(type)
            run.memory.store(block, offset, format, word)
            run.events.append(Event(CONTENT, run.span, f"[{index}]", word, block, offset, format))
        return Pointer(block, 0)

    def _variables_for(self, function: Function, type: PointerType) -> list[Pointer]:
        """A caller may pass the address of an external variable that the function also names."""
        found = self._aliases.get((function, type))
        if found is None:
            found = self._aliases[function, type] = []
            format = format_of(type.target) if is_scalar(type.target) else None
            for symbol in self._subject.references.named_by(function) if format else ():
                if not isinstance(symbol, Variable) or symbol.const or symbol.volatile:
                    continue
                if (
                    format
                    and symbol.external
                    and not symbol.span.source.is_system(symbol.span.file)
                ):
                    for offset in range(0, min(symbol.type.size, 2 * format.size), format.size):
                        part = part_at(symbol.type, offset, format)
                        if part.type and part.start == offset and part.type.size == format.size:  # noqa: SIM102
                            if format_of(part.type).kind == format.kind:
                                found.append(
                                    Pointer(self._interpreter.statics.block(symbol), offset)
                                )
        return found

    @cached_property
    def _numbers(self) -> list[Variable]:
        """The external variables that a caller may assign."""
        return [
            variable
            for variable in self._subject.program.statics
            if variable.external and variable.defined and not variable.const
            if isinstance(variable.type, (IntType, FloatType)) and not variable.volatile
        ]

    def assign_settings(self, function: Function, between_calls: bool = True) -> None:
        """An external variable that the library never writes is there for its caller to set."""
        run, settings = self._run, self._settings.get(function)
        if settings is None:
            written, named = self._outside.ownership.written, {}
            free = [v for v in self._numbers if v not in written and not v.address_taken]
            if free:
                named = self._subject.references.closure([function])
            settings = self._settings[function] = [v for v in free if v in named]
        for variable in settings[: None if between_calls else 4]:
            if run.choose(f"{variable.name} is assigned", 2):
                block, format = self._interpreter.statics.block(variable), format_of(variable.type)
                value = self._outside.number(ARGUMENT, variable.name, format)
                run.memory.store(block, 0, format, value)
                run.portable = run.portable and between_calls
                run.events.append(Event(ASSIGNMENT, variable.span, "", value, block, 0, format))


def _is_local(value: Value) -> bool:
    return isinstance(value, Pointer) and value.block.kind == LOCAL and not value.block.alive
