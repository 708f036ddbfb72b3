"""Gives memory from outside just the size that its contract says, and holds calls to theirs."""

from collections.abc import Callable
from typing import Final

from analyzer.contracts.catalog import RESULT, Catalog, Interface
from analyzer.contracts.model import Handle, Promise
from analyzer.ir.instructions import Call
from analyzer.ir.program import Function
from analyzer.ir.types import Field, IntType, PointerType, RecordType, Type
from analyzer.limits import MAX_OUTSIDE_BYTES
from analyzer.witness.execution import pointers, terms
from analyzer.witness.execution.arithmetic import compare
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import BYTE, format_of
from analyzer.witness.execution.memory import CODE, DEVICE, Block, Pointer, Value
from analyzer.witness.execution.run import ARGUMENT, Run
from analyzer.witness.execution.terms import Number
from pytest_absint.common.contracts import END, SINGLE, STRING, Term

_LONGEST: Final = 4096  # elements before an end pointer


def _amount(term: Term, named: Callable[[str], Number]) -> Number:
    if not term.operator:
        return named(term.name) if term.name else term.number
    left, right = (_amount(each, named) for each in term.operands)
    return terms.combine(term.operator, left, right)


class Contracts:
    def __init__(self, run: Run, catalog: Catalog) -> None:
        self._run = run
        self._catalog = catalog

    def keep_parameters(self, function: Function, given: list[Value]) -> None:
        """Of a call from outside."""
        blocks = [value.block for value in given if isinstance(value, Pointer)]
        fresh = {b for b in blocks if b.assumed and not b.size and b.character is None}
        interface, run = self._catalog.of(function), self._run
        # A size may be what another parameter points to, and that has a constant size.
        for position, promise in sorted(interface.promises.items(), key=lambda p: p[1].size < 0):
            pointer = given[position] if position != RESULT else None
            if pointer is None or pointer.block.kind == CODE:
                continue
            if promise.shape == END:
                if pointer.block not in fresh:
                    raise Inexact("where a buffer ends is not known")
                count = run.draw(ARGUMENT, f"the length of {promise.key}", 0, _LONGEST)
                size = terms.combine("*", count, promise.unit)
                given[interface.labels.index(promise.contract.names()[0])] = pointer.moved(size)
                self._limit(pointer.block, size)
            elif pointer.block in fresh:
                self.measure(pointer.block, promise, self._named(interface, given))
            elif promise.shape != STRING:
                size = self._size(promise, self._named(interface, given))
                end = (pointer.window or (0, pointer.block.size))[1]
                if not pointer.block.assumed and size > end - pointer.offset:
                    raise Inexact("a buffer is too small for its contract")
            elif not self._is_string(pointer):
                raise Inexact("a buffer holds no string")
            fresh.discard(pointer.block)

    def measure(self, block: Block, promise: Promise, named: Callable[[str], Number]) -> None:
        if promise.contract.nullable:
            pointers.decide_null(self._run, block)
        if block.is_null:
            return
        if promise.shape == STRING:
            is_number = isinstance(promise.element, IntType)
            block.character = format_of(promise.element) if is_number else BYTE
        else:
            self._limit(block, self._size(promise, named))

    def _limit(self, block: Block, size: Number) -> None:
        modest = terms.within(size, 0, min(MAX_OUTSIDE_BYTES, self._run.memory.top >> 2))
        if not self._run.decide((block.name, "modest"), modest):
            raise Inexact("no buffer has the size that its contract says")
        block.assumed, block.size, block.open = False, size, size + 0
        block.open = -1 if block.undecided else block.open

    def _size(self, promise: Promise, named: Callable[[str], Number]) -> Number:
        term = promise.contract.amount
        if term is None or promise.size >= 0:
            return promise.size
        return terms.combine("*", _amount(term, named), promise.unit)

    def _named(self, interface: Interface, arguments: list[Value]) -> Callable[[str], Number]:
        def value_of(name: str) -> Number:
            position = interface.labels.index(name.lstrip("*"))
            value, type = arguments[position], interface.types[position]
            if isinstance(type, PointerType) and name.startswith("*"):
                if pointers.is_null(value) or value.block.kind == DEVICE:
                    raise Inexact("the size of a buffer is not known")
                value = self._number(value.block, value.offset + 0, type.target)
            if not isinstance(value, int):
                raise Inexact("the size of a buffer is not known")
            return value

        return value_of

    def _number(self, block: Block, offset: int, type: Type) -> Value:
        if block.assumed:
            block.size = max(block.size, offset + type.size)
        return self._run.memory.load(block, offset, format_of(type))

    def _is_string(self, pointer: Pointer) -> bool:
        block, memory = pointer.block, self._run.memory
        if block.assumed:
            return block.character is not None
        self._run.spend(block.size >> 2)
        return any(memory.byte(block, at) == 0 for at in range(pointer.offset, block.size))

    def is_a_size(self, field: Field) -> bool:
        handle = self._catalog.structs.of(field.record)
        promises = handle.promises.values() if handle else ()
        return any(field.name in promise.contract.names() for promise in promises)

    def keep_field(self, block: Block, start: int, field: Field, value: Value) -> None:
        """A field of a struct from outside, which begins at `start`, has just got its value."""
        handle = self._catalog.structs.of(field.record)
        if handle is None:
            return
        named = self._fields(handle, block, start)
        promise = handle.promises.get(field.name)
        if promise is not None and isinstance(value, Pointer) and value.block.kind != CODE:
            if promise.shape == END:
                raise Inexact("where a buffer ends is not known")
            self.measure(value.block, promise, named)
        for name, other in handle.promises.items():  # before the code can change their size
            if field.name in other.contract.names():
                sibling = handle.fields[name]
                self._number(block, start + sibling.bit_offset // 8, sibling.type)
        for rule in handle.rules:
            invariant = rule.invariant
            if invariant is None or field.name not in invariant.names():
                continue
            if not invariant.unless or named(invariant.unless):
                sides = (_amount(invariant.left, named), _amount(invariant.right, named))
                if not self._run.decide(invariant, compare(invariant.relation, *sides)):
                    raise Inexact(f"`{invariant}` does not hold")

    def _fields(self, handle: Handle, block: Block, start: int) -> Callable[[str], Number]:
        def value_of(name: str) -> Number:
            field = handle.fields[name]
            if field.bit_width or not isinstance(field.type, IntType):
                raise Inexact(f"what `{name}` must be is not known")
            return self._number(block, start + field.bit_offset // 8, field.type)

        return value_of

    def check_call(self, call: Call, arguments: list[Value]) -> dict[int, int]:
        """Of a function without a body. Returns how many bytes it may touch, by position."""
        interface, run, sizes = self._catalog.of_call(call), self._run, {}
        for position, promise in interface.promises.items():
            is_given = position != RESULT and len(arguments) >= len(interface.labels)
            pointer = arguments[position] if is_given else None
            if not isinstance(pointer, Pointer) or pointer.block.kind in (CODE, DEVICE):
                continue
            if pointers.is_null(pointer):
                if promise.not_null:
                    raise run.fault("null-dereference", call.span, False)
                continue
            is_record = isinstance(promise.element, RecordType)
            if promise.shape == END or (
                promise.shape == SINGLE and promise.is_guess() and not is_record
            ):
                continue
            portable, run.portable = run.portable, False  # a stand-in touches nothing
            if promise.shape == STRING:
                self._check_string(call, pointer)
            else:
                size = self._size(promise, self._named(interface, arguments))
                size = size if size > 0 else 0
                pointers.check_access(run, call.span, pointer, pointer.offset, size, False)
                sizes[position] = size + 0
            run.portable = portable
        return sizes

    def _check_string(self, call: Call, pointer: Pointer) -> None:
        at, byte = pointer.offset + 0, 1
        while byte and not pointer.block.assumed:
            pointers.check_access(self._run, call.span, pointer, at, 1, False)
            self._run.spend(1)
            at, byte = at + 1, self._run.memory.load(pointer.block, at, BYTE)
            if byte is None:
                raise self._run.fault("uninitialized", call.span, False)

    def keep_result(self, call: Call, arguments: list[Value], result: Pointer) -> None:
        interface = self._catalog.of_call(call)
        promise = interface.promises.get(RESULT)
        if promise is not None and promise.shape != END and len(arguments) >= len(interface.labels):
            self.measure(result.block, promise, self._named(interface, arguments))
