"""The parameter that measures a buffer, where no name says so but the body shows it."""

from collections.abc import Callable

from analyzer.contracts import names
from analyzer.contracts.model import Promise
from analyzer.contracts.usage import KEPT, MOVED, Use, is_zero
from analyzer.ir.expressions import Compare
from analyzer.ir.instructions import Branch, Call
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType, PointerType, RecordType
from analyzer.ir.walk import assigned_variable, loaded_variable
from analyzer.limits import MAX_CONSTANT_NEED, MAX_VARYING_NEED
from pytest_absint.common.contracts import BYTES, COUNT, Contract, Term

# The promises of a call's parameters, with the names of these.
Callee = Callable[[Call], tuple[dict[int, Promise], list[str]]]


def needed_by(function: Function, use: Use, element_size: int, callee: Callee) -> Contract | None:
    """If each use of a pointer is a plain `p[i]` below one parameter, or passes both on."""
    if use.copied:
        return None
    assigned = {assigned_variable(instruction) for instruction in function.body}
    sizes = [p for p in function.parameters if isinstance(p.type, IntType) and p not in assigned]
    found: set[Contract | None] = set()
    for index in use.indices:
        if not is_zero(index):
            found.add(_count(_bound_of(function, loaded_variable(index), sizes)))
    for call, position in use.calls:
        promises, labels = callee(call)
        promise = promises.get(position)
        amount = None if promise is None else promise.contract.amount
        if promise is None or amount is None or amount.name not in labels:
            return None
        size = loaded_variable(call.arguments[labels.index(amount.name)])
        if size is None or size not in sizes or promise.shape not in (COUNT, BYTES):
            return None
        if promise.unit not in (1, element_size):
            return None
        found.add(Contract(COUNT if promise.unit == element_size else BYTES, Term(name=size.name)))
    return found.pop() if len(found) == 1 else None


def is_fixed_need(function: Function, use: Use, elements: int, is_constant: bool) -> bool:
    """Whether the `elements` that a body was seen to reach are what every call needs, and not just
    the most that some argument allows."""
    if use.flags & KEPT or elements > (MAX_CONSTANT_NEED if is_constant else MAX_VARYING_NEED):
        return False
    if use.is_fixed() or not use.flags & MOVED:
        return True
    numbers = [p for p in function.parameters if isinstance(p.type, IntType) and not p.type.is_bool]
    has_struct = any(
        isinstance(p.type, PointerType) and isinstance(p.type.target, RecordType)
        for p in function.parameters
    )
    return not numbers and (is_constant or not has_struct)


def _count(size: Variable | None) -> Contract | None:
    return None if size is None else Contract(COUNT, Term(name=size.name))


def _bound_of(function: Function, index: Variable | None, sizes: list[Variable]) -> Variable | None:
    bounds: set[Variable] = set()
    for instruction in function.body:
        test = instruction.condition if isinstance(instruction, Branch) else None
        if index is None or not isinstance(test, Compare) or test.operator == "==":
            continue
        left, right = loaded_variable(test.left), loaded_variable(test.right)
        size = right if left is index else left if right is index else None
        if size is not None and size in sizes:
            # `i <= last` is right, and `i <= count` is not.
            is_strict = test.operator in (("<", ">=") if left is index else (">", "<="))
            if not (is_strict or names.is_size(size.name)):
                return None
            bounds.add(size)
    return bounds.pop() if len(bounds) == 1 else None
