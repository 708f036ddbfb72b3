"""Allocation, sorting and the ends of a program."""

from functools import cmp_to_key
from typing import Final

from analyzer.ir.calls import compatible
from analyzer.ir.types import PointerType
from analyzer.limits import MAX_OUTSIDE_BYTES
from analyzer.witness.execution import terms
from analyzer.witness.execution.endings import Ended, Inexact
from analyzer.witness.execution.memory import HEAP, NULL, OUTSIDE, Block, Pointer
from analyzer.witness.execution.pointers import decide_null, is_null
from analyzer.witness.execution.routines import on_stack
from analyzer.witness.execution.terms import Number
from analyzer.witness.libc.call import Call, Model


def _allocate(call: Call, size: Number) -> Pointer:
    if call.fails():
        call.report(NULL)
        return NULL
    modest = terms.within(size, 0, min(MAX_OUTSIDE_BYTES << 4, call.memory.top >> 2))
    if not call.run.decide((call.span, "modest"), modest):
        raise Inexact("there may not be so much memory")
    if not size:
        call.run.portable = False  # AddressSanitizer gives one byte
    call.report(None)
    return Pointer(Block(f"the block from line {call.span.line}", HEAP, size), 0)


def _allocate_zeroed(call: Call, count: Number, size: Number) -> Pointer:
    pointer = _allocate(call, terms.combine("*", count, size))
    if pointer is not NULL:
        pointer.block.zeroed = True
    return pointer


def _duplicate(call: Call, source: Pointer, most: Number = terms.INF) -> Pointer:
    text = call.text(source, most)
    pointer = _allocate(call, len(text) + 1)
    if pointer is not NULL:
        call.put(pointer, [*text, 0])
    return pointer


def _check_allocated(call: Call, pointer: Pointer) -> None:
    block = pointer.block
    if block.kind == OUTSIDE and block.alive and pointer.offset:
        raise Inexact("where a block from outside starts is not known")
    if block.kind not in (HEAP, OUTSIDE) or pointer.offset or not block.alive:
        raise call.run.fault("invalid-pointer", call.span)
    block.undecided = False


def _free(call: Call, pointer: Pointer) -> None:
    if not is_null(pointer):
        _check_allocated(call, pointer)
        pointer.block.end()


def _reallocate(call: Call, old: Pointer, size: Number) -> Pointer:
    if old.block.undecided:
        decide_null(call.run, old.block)
    if is_null(old):
        return _allocate(call, size)
    _check_allocated(call, old)
    if not size or old.block.assumed:
        raise Inexact("what `realloc` does here is not known")
    new = _allocate(call, size)
    if new is not NULL:
        kept = min(size + 0, old.block.size + 0)
        call.run.spend(kept >> 2)
        call.memory.write(new.block, 0, kept, call.memory.read(old.block, 0, kept))
        old.block.end()
    return new


def _ordering(call: Call, order: Pointer, a: Pointer, b: Pointer) -> int:
    function, type = order.block.function, call.instruction.arguments[-1].type
    assert isinstance(type, PointerType)
    if function is None or not function.defined or not compatible(type.target, function.signature):
        raise Inexact("the comparison function is not known")
    call.run.stack.append(call.span)
    result = call.interpreter.invoke(function, [a, b], [])
    call.run.stack.pop()
    if result is None:
        raise Inexact("the comparison function gives no result")
    return int(result)


def _sort(call: Call, base: Pointer, count: Number, size: Number, order: Pointer) -> None:
    """Libraries differ in which elements they compare, and in the order of equal ones."""
    call.run.portable = False
    call.check(base, terms.combine("*", count, size), True)
    elements = [base.moved(index * size) for index in range(count)]
    elements.sort(key=cmp_to_key(lambda a, b: _ordering(call, order, a, b)))
    contents = [call.memory.read(base.block, each.offset + 0, size + 0) for each in elements]
    for index, cells in enumerate(contents):
        call.memory.write(base.block, base.offset + index * size, size + 0, cells)


def _search(
    call: Call, key: Pointer, base: Pointer, count: Number, size: Number, order: Pointer
) -> Pointer:
    call.check(base, terms.combine("*", count, size))
    first, end = 0, count + 0
    while first < end:
        middle = (first + end) // 2
        side = _ordering(call, order, key, base.moved(middle * size))
        if not side:
            return base.moved(middle * size)
        first, end = (middle + 1, end) if side > 0 else (first, middle)
    return NULL


def _at_exit(call: Call, handler: Pointer) -> int:
    function = handler.block.function
    if function is None or not function.defined:
        raise Inexact("the function to run at the exit is not known")
    call.interpreter.caller.at_exit.append(function)
    return 0


def _abort(call: Call, *_: Number) -> None:
    raise Ended("the program stops")


MODELS: Final[list[Model]] = [
    ("malloc", "pi", _allocate),
    ("calloc", "pii", _allocate_zeroed),
    ("realloc", "ppi", _reallocate),
    ("strdup", "pp", _duplicate),
    ("strndup", "ppi", _duplicate),
    ("alloca", "pi", lambda call, size: on_stack(call.run.frame, "the block of `alloca`", size)),
    ("free", "_p", _free),
    ("qsort", "_piip", _sort),
    ("bsearch", "pppiip", _search),
    ("atexit", "ip", _at_exit),
    ("exit", "_i", lambda call, status: call.interpreter.caller.exit()),
    ("abort _Exit _exit", "_.", _abort),
]
