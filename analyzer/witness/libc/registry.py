"""Connects the models to the functions that they stand for."""

from typing import TYPE_CHECKING, Final

from analyzer.ir import instructions
from analyzer.ir.program import Function
from analyzer.ir.types import FloatType, IntType, PointerType, RecordType, VoidType
from analyzer.libc.installation import MODELLED, UNRESERVED
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.memory import Pointer, Value
from analyzer.witness.libc import heap, integers, printing, reals, scanning, streams, strings
from analyzer.witness.libc.call import Call

if TYPE_CHECKING:
    from analyzer.witness.interpreter import Interpreter

_MODELS: Final = {
    name: (signature, handler)
    for module in (heap, integers, printing, reals, scanning, streams, strings)
    for names, signature, handler in module.MODELS
    for name in names.split()
}
_UNRESERVED: Final = frozenset(UNRESERVED.split())
_LETTERS: Final = {IntType: "i", FloatType: "f", PointerType: "p", RecordType: "r"}


class Library:
    def __init__(self, interpreter: "Interpreter") -> None:
        self.interpreter = interpreter
        self.reset()

    def reset(self) -> None:
        self.token: Pointer | None = None  # where `strtok` goes on
        self.printed: list[str] = []  # by `printf`, to compare with a compiled run
        self.errno: Pointer | None = None

    def knows(self, function: Function) -> bool:
        if function.name in _UNRESERVED:
            return function.span.source.is_system(function.span.file)
        return function.name in MODELLED or function.name in _MODELS

    def is_namesake(self, call: instructions.Call, function: Function) -> bool:
        """The program's own function, which only shares a name with the library's."""
        if function.name in integers.BUILTINS:
            return call.callee.span is not call.span  # a builtin's name is no expression
        is_declared_here = not function.span.source.is_system(function.span.file)
        model = _MODELS.get(function.name)
        return is_declared_here and model is not None and not _fits(call, model[0])

    def call(self, call: instructions.Call, function: Function, arguments: list[Value]) -> Value:
        signature, handler = _MODELS.get(function.name, ("", None))
        if handler is None or not _fits(call, signature):
            raise Inexact(f"`{function.name}` has no exact model")
        self.interpreter.run.steps += 8
        return handler(Call(self, call, function), *arguments)


def _fits(call: instructions.Call, signature: str) -> bool:
    letters = signature.rstrip(".")
    types = [call.signature.result, *[argument.type for argument in call.arguments]]
    if len(types) < len(letters) or (len(types) > len(letters) and letters == signature):
        return False
    return all(
        letter in ("_", _LETTERS.get(type(given))) or isinstance(given, VoidType)
        for letter, given in zip(letters, types, strict=False)
    )
