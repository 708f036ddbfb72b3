"""What a stream does to the program when it is used.

It writes to the memory that it was lent: by `setvbuf`, `fmemopen` or `open_memstream`. One that
outside code made may have been lent anything that outside code can reach, or may call back.
"""

from typing import Final

from analyzer.checks.violations import Reason, Violation
from analyzer.ir.types import PointerType, VoidType
from analyzer.ir.walk import variables_read
from analyzer.libc.library_call import LibraryCall
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import HEAP, OUTSIDE, MemoryObject
from analyzer.memory.pointers import DANGLING, FOREIGN, NULL, WILD, Pointer
from analyzer.memory.storage import stored
from analyzer.semantics.expressions.node import Node
from analyzer.semantics.expressions.pointers import pointer_value
from pytest_absint.common.kinds import BAD_POINTER

STANDARD: Final = -1  # in place of an argument's index: a standard stream that is not named
_STANDARD_NAMES: Final = ("stdin", "stdout", "stderr", "__iob", "_impure_ptr")
_SYSTEM_CALLS: Final = ("_write", "_read", "_write_r", "_read_r")
# Their streams call the program, and may have become standard ones.
_WITH_CALLBACKS: Final = ("fdevopen", "fopencookie", "funopen", "fropen", "fwopen")

# Buffers are kept for each stream that the program opened, and under these names for the others.
_ANY_STANDARD: Final = "a standard stream"
_ANY_OUTSIDE: Final = "a stream from outside"  # which may be a standard one
_ANY: Final = "any stream"


def is_standard(stream: Node) -> bool:
    pointer = pointer_value(stream)
    named = any(v.name in _STANDARD_NAMES for v in variables_read([stream.expression]))
    return named and pointer.null is None and all(t.owner.kind == OUTSIDE for t in pointer.targets)


def is_opened(owner: MemoryObject) -> bool:
    """Whether it is a stream that a modelled function made."""
    return owner.kind == HEAP and owner.volatile


def begin_buffers(call: LibraryCall, stream: MemoryObject) -> None:
    """An earlier stream may have had its name."""
    for writable in (False, True):
        holder = _buffers(call, stream, writable)
        old = _lent(call, holder) if stream.summary else NULL
        if old.flags & DANGLING:
            call.state_assumption(
                "streams opened here earlier are not used once their memory is gone"
            )
            old = Pointer(old.targets, old.null, old.address, old.flags & ~DANGLING)
        call.machine.store(call.state, call.machine.whole(holder), old)


def lend(call: LibraryCall, stream: Pointer | None, memory: Pointer, writable: bool) -> None:
    """`stream` is None for a standard one."""
    machine, state = call.machine, call.state
    borrowers: list[MemoryObject | str] = [_ANY, _ANY_STANDARD]
    if stream is not None:
        borrowers = [_ANY, *[t.owner for t in stream.targets if is_opened(t.owner)]]
        borrowers += [_ANY_OUTSIDE] if _is_unknown(stream) else []
    for borrower in borrowers:
        holder = _buffers(call, borrower, writable)
        machine.store(state, machine.whole(holder), JOIN.pointers(_lent(call, holder), memory))
    if writable:
        machine.escapes.escape(state, memory)  # for outside code that is given the stream
        _overwrite(call, memory)
        for target in memory.targets:
            if target.owner.kind != OUTSIDE:
                machine.escapes.initialize(call.state, target.owner)


def use_stream(call: LibraryCall, index: int) -> None:
    """LibraryCall last, with the index of the argument."""
    library, escapes = call.library, call.machine.escapes
    if any(name in library.functions and library.functions[name].defined for name in _SYSTEM_CALLS):
        call.state_assumption("the program's `_write` and `_read` change nothing else that it uses")
    if index == STANDARD or is_standard(call.arguments[index]):
        _use_standard_streams(call)
        return
    stream = call.pointer(index)
    for target in stream.targets:
        if is_opened(target.owner):
            _use_buffers(call, target.owner)
    if _is_unknown(stream):
        escapes.escape(call.state, stream)
        call.state = library.environment.run_outside(call.state, [])


def use_every_stream(call: LibraryCall) -> None:
    _use_buffers(call, _ANY)
    _use_standard_streams(call)


def _is_unknown(stream: Pointer) -> bool:
    """Whether it may come from outside, or be the program's own work, as on AVR."""
    is_untracked = bool(stream.flags & (FOREIGN | WILD)) or stream.address is not None
    return is_untracked or not all(is_opened(target.owner) for target in stream.targets)


def _use_standard_streams(call: LibraryCall) -> None:
    library, escapes = call.library, call.machine.escapes
    runs_code = any(name in library.functions for name in _WITH_CALLBACKS)
    for name in _STANDARD_NAMES:
        if name in library.variables:
            value = stored(call.state, library.variables[name])
            owners = escapes.reachable(call.state, value)
            if any(owner.kind != OUTSIDE and not is_opened(owner) for owner in owners):
                runs_code = True
            escapes.escape(call.state, value)
    _use_buffers(call, _ANY_STANDARD)
    _use_buffers(call, _ANY_OUTSIDE)
    # After `stdout = stream`, that is among these.
    for owner in escapes.escaped(call.state):
        if is_opened(owner):
            _overwrite(call, _lent(call, _buffers(call, owner, True)))
    if runs_code:
        call.state = library.environment.run_outside(call.state, [])


def _use_buffers(call: LibraryCall, borrower: MemoryObject | str) -> None:
    written, read = [_lent(call, _buffers(call, borrower, writable)) for writable in (True, False)]
    # The other two names also stand for streams that have been closed.
    if borrower not in (_ANY, _ANY_OUTSIDE) and (written.flags | read.flags) & DANGLING:
        call.declare(BAD_POINTER)
        call.fail(Violation(BAD_POINTER, Reason.STREAM_MEMORY_GONE, []), False)
    _overwrite(call, written)


def _overwrite(call: LibraryCall, memory: Pointer) -> None:
    machine, state = call.machine, call.state
    if memory.flags & (FOREIGN | WILD) or any(t.owner.kind == OUTSIDE for t in memory.targets):
        call.library.environment.havoc(state)
        return
    for target in memory.targets:
        owner = target.owner
        if not owner.const and (owner.kind != HEAP or state.get(owner.key) is not None):
            machine.escapes.forget_outside(state)  # a pointer from outside may lead there
            machine.escapes.havoc(state, owner, True)
            machine.changed(state, owner, True)


def _buffers(call: LibraryCall, borrower: MemoryObject | str, writable: bool) -> MemoryObject:
    """A pointer to all that it was lent, which dangles once any of that has ended."""
    key = borrower if isinstance(borrower, str) else f"stream {borrower.key}"
    size = call.model.pointer_size
    type = PointerType("void *", size, size, VoidType(), False)
    name = "the memory that a stream was given"
    return call.library.own_object(f"{key} {writable}", type, size, NULL, name, addressable=False)


def _lent(call: LibraryCall, holder: MemoryObject) -> Pointer:
    value = call.machine.load(call.state, call.machine.whole(holder))
    assert isinstance(value, Pointer)
    return value
