"""`qsort` and `bsearch`, which run the program's comparison on the elements."""

from math import gcd
from typing import Final, final

from analyzer.ir.expressions import Expression
from analyzer.ir.instructions import Call
from analyzer.ir.types import FunctionType
from analyzer.libc.library_call import LibraryCall, Size, Table
from analyzer.libc.regions import Region, access
from analyzer.libc.transfer import shuffle
from analyzer.memory.objects import LOCAL, Cell
from analyzer.memory.pointers import NULL, Pointer
from analyzer.memory.state import State
from analyzer.numeric.integers import ZERO, grid
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import int_down
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.node import Constant, Node, Pin
from analyzer.semantics.instructions import CallStep
from analyzer.semantics.machine import Machine


@final
class _Element(Node):
    """The address of any element."""

    def __init__(self, expression: Expression, address: Pointer, bound: LinearForm | None) -> None:
        super().__init__(expression, 1)
        self.address = self.value = address
        self.bound = bound

    def evaluate(self, machine: Machine, state: State) -> Value:
        return self.give(self.address)

    def form(self, pin: Pin | None) -> LinearForm:
        return self.range_form() if self.bound is None else self.bound


@final
class _Array:
    """The arguments from `index` on: its start, its length and the size of an element."""

    def __init__(self, call: LibraryCall, index: int, write: bool) -> None:
        self.base = call.arguments[index]
        self.count = call.size(index + 1)
        size = call.size(index + 2)
        total = self.count.times(size)
        self.region: Region = access(call, self.base, total, write)
        self.period = gcd(size.value.lo, size.value.step) or 1
        last = max(self.region.size.hi - max(size.value.lo, 1), 0)
        offsets = grid(0, last - last % self.period, self.period, False)
        self.address = call.valid(index).moved(offsets)
        self.bound = _last_start(self.base, total, size)

    def element(self) -> Node:
        return _Element(self.base.expression, self.address, self.bound)


def _last_start(base: Node, total: Size, size: Size) -> LinearForm | None:
    """Bounds an element's address, in variables that the comparison cannot change."""
    form = base.form(None).add(total.form).subtract(size.form)
    for term in form.terms:
        cell = term.variable
        if not isinstance(cell, Cell) or cell.owner.kind != LOCAL or cell.owner.addressable:
            return None
    return form.shifted(int_down(-total.value.hi), 0.0)


def _compare_repeatedly(call: LibraryCall, first: Node, second: Node) -> None:
    interpreter, function = call.library.environment.interpreter, call.arguments[-1]
    signature = call.pointee(-1)
    assert isinstance(signature, FunctionType)
    given = [first.expression, second.expression]
    instruction = Call(None, function.expression, signature, given, call.span)
    callee = Constant(function.expression, function.value)
    # The result is used, so the comparison must give one.
    type = call.model.int_
    order = call.machine.whole(call.library.own_object("the order", type, type.size, ZERO))
    step = CallStep(call.step.site, interpreter, instruction, callee, [first, second], order, False)

    def compare(state: State) -> State | None:
        results: list[State] = []
        interpreter.call(step, state, results)
        return interpreter.iterator.merged(results) if results else None

    precision = interpreter.stack[-1].precision
    call.state = interpreter.iterator.fixpoint(call.state, compare, precision, set())


def _qsort(call: LibraryCall) -> None:
    if not isinstance(call.pointee(-1), FunctionType):
        call.unknown()
        return
    array = _Array(call, 0, True)
    if array.count.value.hi > 1 and array.region.size.hi:
        shuffle(call, array.region, array.period)
        _compare_repeatedly(call, array.element(), array.element())
    call.give_any()


def _bsearch(call: LibraryCall) -> None:
    if not isinstance(call.pointee(-1), FunctionType):
        call.unknown()
        return
    array, key = _Array(call, 1, False), call.arguments[0]
    if array.count.value.hi > 0:
        _compare_repeatedly(call, Constant(key.expression, key.value), array.element())
        call.fork().give(array.address)
    call.give(NULL)


MODELS: Final[Table] = [("qsort", "_piip", _qsort), ("bsearch", "pppiip", _bsearch)]
