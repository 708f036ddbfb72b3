"""Calls of functions and hooks that have neither a body nor a model, held to their contracts."""

from contextlib import suppress
from typing import Final, final

from analyzer.checks.violations import Premise, Reason, Violation
from analyzer.contracts import names
from analyzer.contracts.catalog import RESULT, Interface
from analyzer.contracts.model import Promise
from analyzer.domains.strings import is_private
from analyzer.environment.outside import Callees
from analyzer.ir.types import IntType, PointerType, RecordType
from analyzer.libc.library_call import Failed, Library, LibraryCall, Size, exact_size
from analyzer.libc.regions import access, follow, scalar_at
from analyzer.libc.scanning import Scan
from analyzer.libc.texts import longest, measure
from analyzer.memory.objects import CODE, MemoryObject
from analyzer.memory.pointers import DANGLING, WILD, Pointer
from analyzer.memory.raw import Foreign, Indeterminate
from analyzer.memory.state import State
from analyzer.memory.storage import content_of
from analyzer.numeric.integers import ZERO, IntValue, interval
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.value import Value
from analyzer.semantics import pointees
from analyzer.semantics.amounts import Amount, amount_of
from analyzer.semantics.expressions.node import Node, Pin, is_finite
from analyzer.semantics.instructions import CallStep
from pytest_absint.common.contracts import END, SINGLE, STRING
from pytest_absint.common.kinds import BOUNDS, NULL_POINTER

_TERMINATED: Final = Premise("what outside code has written, and is given as a string, is one")


@final
class _Known(Node):
    """The part of a pointer argument that leads to memory whose size is known."""

    def __init__(self, argument: Node, value: Pointer) -> None:
        super().__init__(argument.expression, argument.leaves)
        self.argument = argument
        self.value = value

    def form(self, pin: Pin | None) -> LinearForm:
        form = self.argument.form(pin)
        return form if is_finite(form) else self.range_form()


@final
class ContractCalls(Callees):
    def __init__(self, library: Library) -> None:
        self.library = library
        self.machine = library.machine
        self._results: dict[CallStep, MemoryObject] = {}

    def check_arguments(self, step: CallStep, name: str, state: State) -> None:
        interface = self.machine.contracts.of_call(step.instruction)
        if len(step.arguments) < len(interface.labels):
            return
        for position, promise in interface.promises.items():
            if position != RESULT and isinstance(step.arguments[position].value, Pointer):
                # A contract may be a wrong guess, so the executions that break it go on.
                call = LibraryCall(self.library, interface.name, step, state.fork(), [])
                call.promise = promise
                with suppress(Failed):
                    _check(call, interface, position, promise)

    def describe_result(self, step: CallStep, state: State) -> None:
        machine = self.machine
        interface = machine.contracts.of_call(step.instruction)
        promise = interface.promises.get(RESULT)
        if promise is None or step.result is None or len(step.arguments) < len(interface.labels):
            return
        named: dict[str, Amount] = {}
        for name in promise.contract.names():
            if name not in interface.labels or promise.shape == END:
                return
            node = step.arguments[interface.labels.index(name)]
            if not isinstance(node.value, IntValue):
                return
            form = node.form(None)
            named[name] = Amount(node.value, form if is_private(form) else None)
        owner = self._results.get(step)
        if owner is None:
            owner = pointees.outside_object(machine, promise.key, promise.element, promise=promise)
            self._results[step] = owner
        machine.retire(state, owner)
        machine.escapes.adopt(state, owner)
        pointees.measure(machine, state, owner, named, False)
        machine.store(state, step.result, pointees.pointer_from_outside(owner))


def _check(call: LibraryCall, interface: Interface, position: int, promise: Promise) -> None:
    value, node = call.pointer(position), call.arguments[position]
    if promise.not_null:
        call.declare(NULL_POINTER)
        if value.null is not None or value.is_null():
            violation = Violation(NULL_POINTER, Reason.NULL, [node], promise=promise)
            call.fail(violation, value.is_null())
    # A pointer to a number may as well mark the end of a range.
    may_end = not isinstance(promise.element, RecordType) or names.is_end(
        interface.labels[position]
    )
    if promise.shape == SINGLE and promise.is_guess() and may_end:
        return
    targets = [t for t in value.targets if t.owner.kind != CODE]
    if promise.shape == SINGLE:
        targets = [target for target in targets if not target.owner.assumed]
    if value.flags & WILD or not (targets or value.flags & DANGLING):
        return
    known = _Known(node, Pointer(targets, None, None, value.flags & DANGLING))
    call.state_assumption(promise.describe())
    if promise.shape == STRING:
        _check_string(call, known, promise)
    else:
        size = _size(call, interface, position, promise)
        if size is not None:
            access(call, known, size, False)


def _check_string(call: LibraryCall, pointer: Node, promise: Promise) -> None:
    resolved = follow(call, pointer, exact_size(0), False)
    contents = [content_of(call.state, target.owner) for target in resolved.targets]
    is_foreign = any(_is_foreign(each.value) for content in contents for each in content.segments)
    is_foreign = is_foreign and all(target.owner.promise is None for target in resolved.targets)
    if promise.is_guess() and is_foreign:  # noqa: SIM102
        if Scan(call, resolved, ZERO, longest(call)).overrun is not None:
            call.machine.run.assume(BOUNDS, call.span, _TERMINATED)
            return
    measure(call, pointer)


def _is_foreign(value: Value) -> bool:
    return isinstance(value.value if isinstance(value, Indeterminate) else value, Foreign)


def _size(call: LibraryCall, interface: Interface, position: int, promise: Promise) -> Size | None:
    """In bytes."""
    term = promise.contract.amount
    if term is None or promise.size >= 0:
        return exact_size(promise.size)
    if any("->" in name for name in term.names()):
        return None  # of a weak function, whose body is held to it
    nodes = {name: interface.labels.index(name.lstrip("*")) for name in term.names()}
    if promise.shape == END:
        amount = _distance(call, position, nodes[term.name])
    else:
        named = {name: _amount(call, name, index) for name, index in nodes.items()}
        known = {name: each for name, each in named.items() if each is not None}
        amount = amount_of(term, known).scaled(promise.unit) if len(known) == len(named) else None
    if amount is None:
        return None
    size = Size(amount.value.within(0, amount.value.hi) or ZERO, amount.form)
    size.culprits = [call.arguments[index] for index in nodes.values()]
    return size


def _amount(call: LibraryCall, name: str, index: int) -> Amount | None:
    node, type = call.arguments[index], call.types[index]
    if not name.startswith("*"):
        return Amount(call.integer(index), node.form(None)) if isinstance(type, IntType) else None
    if not isinstance(type, PointerType) or not isinstance(type.target, IntType):
        return None
    location = scalar_at(call, node, type.target, False)
    value = call.machine.load(call.state, location)
    if not isinstance(value, IntValue):
        return Amount(interval(type.target.min, type.target.max))
    return Amount(value, None if location.cell is None else location.cell.form)


def _distance(call: LibraryCall, first: int, last: int) -> Amount | None:
    start, end = call.arguments[first], call.arguments[last]
    if not isinstance(end.value, Pointer):
        return None
    a, b = call.pointer(first).positions(), end.value.positions()
    if a is None or b is None:
        return None
    return Amount(b.subtract(a), end.form(None).subtract(start.form(None)))
