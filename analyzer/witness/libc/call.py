"""What a model needs of its call."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from analyzer.ir import instructions
from analyzer.ir.program import Function
from analyzer.ir.types import IntType
from analyzer.witness.execution import pointers, terms
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import BYTE, format_of
from analyzer.witness.execution.memory import Pointer, Value
from analyzer.witness.execution.run import CHOICE, RESULT, Event
from analyzer.witness.execution.terms import Number

if TYPE_CHECKING:
    from analyzer.witness.libc.registry import Library

# The names, and a letter for the result and each parameter: integer, float, pointer, record or
# anything (`_`). A last `.` allows more arguments.
Model = tuple[str, str, Callable[..., Value]]


class Call:
    def __init__(self, library: "Library", call: instructions.Call, function: Function) -> None:
        self.library = library
        self.interpreter = library.interpreter
        self.run = library.interpreter.run
        self.memory = self.run.memory
        self.instruction = call
        self.function = function
        self.name = function.name
        self.span = call.span
        self.result_type = call.signature.result

    @property
    def integer(self) -> IntType:
        """The type of the result."""
        if not isinstance(self.result_type, IntType):
            raise Inexact(f"`{self.name}` is declared without its result")
        return self.result_type

    def _check_space(self, pointer: Pointer) -> None:
        if pointer.block.in_program_memory and not self.name.endswith("_P"):
            raise Inexact("AVR's two kinds of memory are mixed up")

    def check(self, pointer: Pointer, size: Number, write: bool = False) -> None:
        self._check_space(pointer)
        pointers.check_access(self.run, self.span, pointer, pointer.offset, size, write)
        self.run.spend(size >> 2)

    def byte(self, pointer: Pointer, index: int = 0) -> Number:
        self._check_space(pointer)
        start = pointer.offset + index
        pointers.check_access(self.run, self.span, pointer, start, 1, False)
        self.run.spend(2)
        if self.is_volatile(pointer):
            raise Inexact("volatile memory is read as if it were not")
        value = self.memory.load(pointer.block, start, BYTE)
        if value is None:
            raise self.run.fault("uninitialized", self.span, False)
        return value

    def is_volatile(self, pointer: Pointer) -> bool:
        return pointer.block.live and self.interpreter.statics.variables[pointer.block].volatile

    def characters(self, pointer: Pointer, most: Number = terms.INF) -> Iterator[Number]:
        """Up to the terminator, which is left out."""
        index = 0
        if not most:
            self.check(pointer, 0)
        while index < most and not self.equal(byte := self.byte(pointer, index), 0, "end"):
            yield byte
            index += 1

    def text(self, pointer: Pointer, most: Number = terms.INF) -> list[Number]:
        return list(self.characters(pointer, most))

    def put(self, pointer: Pointer, data: list[Number]) -> None:
        self.check(pointer, len(data), True)
        cells = {index: (byte, BYTE) for index, byte in enumerate(data)}
        self.memory.write(pointer.block, pointer.offset + 0, len(data), cells)

    def equal(self, a: Number, b: Number, what: str = "same") -> bool:
        return self.run.decide((self.span, what), terms.within(terms.combine("-", a, b), 0, 0))

    def require_apart(self, a: Pointer, size: int, b: Pointer, other: int) -> None:
        if a.block is b.block and a.offset < b.offset + other and b.offset < a.offset + size:  # noqa: SIM102
            if size and other:
                raise self.run.fault("invalid-pointer", self.span, False)

    def nonzero(self, sign: int) -> int:
        """A result of which the standard fixes only the sign."""
        self.run.approximate = self.run.approximate or bool(sign)
        return sign * (1 + 100 * abs(self.run.script.skew))

    def fails(self) -> bool:
        """Whether the call finds no memory, no file or no input."""
        failed = self.run.choose(f"{self.name} fails at {self.span.line}", 2, CHOICE)
        return bool(failed)

    def any_result(self, lo: int, hi: int) -> Number:
        outside = self.interpreter.outside
        first, last = outside.bounds(f"{self.name}()", format_of(self.integer))
        if max(first, lo) > min(last, hi):
            raise Inexact(f"no result of `{self.name}` lies in its range")
        return self.report(self.run.draw(RESULT, f"{self.name}()", max(first, lo), min(last, hi)))

    def report(self, value: Value) -> Value:
        """The result is an input. None stands for whatever the real function returns."""
        block = self.interpreter.statics.block(self.function)
        span = self.run.user_span(self.span)
        self.run.events.append(Event(RESULT, span, self.name, value, block, 0, self.result_type))
        return value
