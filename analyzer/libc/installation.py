"""Connects the models to the functions that they stand for."""

from typing import Final, final

from analyzer.environment.outside import Environment
from analyzer.ir.program import Function
from analyzer.ir.types import FloatType, IntType, PointerType, RecordType, Type, VoidType
from analyzer.libc import (
    allocation,
    bits,
    bytewise,
    characters,
    cortex,
    numbers,
    printing,
    reading,
    sorting,
    streams,
    strings,
    system,
    tokens,
)
from analyzer.libc.contract_calls import ContractCalls
from analyzer.libc.library_call import Failed, Handler, Library, LibraryCall, Unchecked
from analyzer.libc.reals import models as reals
from analyzer.memory.state import State
from analyzer.semantics.instructions import CallStep

_TABLES: Final = (
    allocation.MODELS,
    bits.BUILTINS,
    bits.MODELS,
    characters.MODELS,
    cortex.BUILTINS,
    cortex.MODELS,
    bytewise.MODELS,
    numbers.MODELS,
    printing.MODELS,
    reading.MODELS,
    reals.MODELS,
    sorting.MODELS,
    streams.MODELS,
    strings.MODELS,
    system.MODELS,
    tokens.MODELS,
)
MODELLED: Final = frozenset(name for table in _TABLES for row in table for name in row[0].split())
# Programs use these names for their own functions, so a header of the library must declare them.
UNRESERVED: Final = (
    "read write open close send recv sleep usleep index rindex random itoa utoa ltoa ultoa"
    " remove rename rewind time clock"
)
_BUILTINS: Final = frozenset(
    name for names, _, _ in bits.BUILTINS + cortex.BUILTINS for name in names.split()
)
# These may wait for a device or a lock, while less urgent tasks run.
_WAITING: Final = frozenset(
    name
    for table in (allocation.MODELS, printing.MODELS, reading.MODELS, streams.MODELS, system.MODELS)
    for row in table
    for name in row[0].split()
    if not name.removeprefix("v").startswith(("sprintf", "snprintf", "sscanf"))
)


@final
class _Model:
    def __init__(self, library: Library, name: str, signature: str, handler: Handler) -> None:
        self.library = library
        self.name = name
        self.signature = signature
        self.handler = handler

    def run(self, step: CallStep, state: State, into: list[State]) -> None:
        call = LibraryCall(self.library, self.name, step, state, into)
        if not _fits(call, self.signature) or (self.name in _BUILTINS and not _is_builtin(step)):
            call.unknown()
            return
        if call.machine.threads is not None and self.name in _WAITING:
            call.machine.threads.may_block(state, False)
        try:
            self.handler(call)
        except Unchecked:
            call.give_any()
        except Failed:
            call.give_any()
            call.machine.run.recover()


def install(environment: Environment) -> Library:
    """LibraryCall once, before the first pass."""
    library = Library(environment)
    if library.machine.contracts.enabled:
        environment.hold_calls_to(ContractCalls(library))
    characters.describe_newlib_table(library)
    system.describe_library_variables(library)
    for table in _TABLES:
        for names, signature, handler in table:
            for name in names.split():
                if _is_standard(library.functions.get(name)):
                    environment.models[name] = _Model(library, name, signature, handler).run
    return library


def _is_standard(function: Function | None) -> bool:
    if function is None or function.name not in UNRESERVED.split():
        return True
    return function.span.source.is_system(function.span.file)


def _is_builtin(step: CallStep) -> bool:
    """A builtin's name is no expression, so its callee has the span of the whole call."""
    return step.instruction.callee.span is step.instruction.span


def _fits(call: LibraryCall, signature: str) -> bool:
    """If not, the function is the program's own, and only shares a name with the library's."""
    letters = signature.rstrip(".")
    given = [call.result_type, *call.types]
    if len(given) < len(letters) or (len(given) > len(letters) and letters == signature):
        return False
    if letters.startswith("ff") and not _same_format(given[0], given[1]):
        return False
    return all(
        letter in ("_", _letter(given[index])) or isinstance(given[index], VoidType)
        for index, letter in enumerate(letters)
    )


def _same_format(a: Type, b: Type) -> bool:
    return isinstance(a, FloatType) and isinstance(b, FloatType) and a.bits == b.bits


def _letter(type: Type) -> str:
    if isinstance(type, IntType):
        return "i"
    if isinstance(type, FloatType):
        return "f"
    return "p" if isinstance(type, PointerType) else "r" if isinstance(type, RecordType) else ""
