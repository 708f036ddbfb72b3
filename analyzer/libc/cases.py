"""Takes the executions of a call apart by the value of an argument."""

from analyzer.libc.library_call import LibraryCall
from analyzer.memory.cells import value_bounds
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.node import Node, is_finite


def finite_form(node: Node) -> LinearForm:
    """Of an argument, in the executions where it is finite."""
    cell = node.source()
    return node.form(None) if cell is None else cell.form


def case_of(call: LibraryCall, node: Node, part: Value) -> LibraryCall | None:
    """The executions in which an argument lies in `part`; None if there are none."""
    case = call.fork()
    machine, state = call.machine, case.state
    if not node.refine(machine, state, part):
        return None
    form = node.form(None)
    if node.source() is None and form.terms and is_finite(form):
        lo, hi = value_bounds(part, 1)
        for excess in (form.shifted(-hi, -hi), form.negate().shifted(lo, lo)):
            if is_finite(excess) and not machine.product.guard(state, excess, False):
                return None
    return case
