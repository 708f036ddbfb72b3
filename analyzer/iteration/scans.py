"""Loops that go through the digits or the bits of a number, and so end after a few rounds."""

from analyzer.ir.expressions import Binary, Expression, IntConstant
from analyzer.ir.flow import Loop
from analyzer.ir.instructions import Assign, Branch
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType
from analyzer.ir.walk import (
    assigned_variable,
    loaded_variable,
    subexpressions,
    variables_read,
    without_casts,
)


def is_scan(loop: Loop) -> bool:
    """Whether a test that ends it reads what it scales, or shifts by what it steps."""
    values: dict[Variable, list[Expression]] = {}
    tests: list[Expression] = []
    for block in loop.blocks:
        for instruction in block.instructions if block.loop is loop else []:
            variable = assigned_variable(instruction)
            if variable is not None and isinstance(instruction, Assign):
                values.setdefault(variable, []).append(instruction.value)
        if isinstance(block.end, Branch) and any(s not in loop.inside for s in block.successors):
            tests.append(block.end.condition)
    for variable in variables_read(tests):
        if variable.temporary:
            tests.extend(values.get(variable, []))
    if any(_is_scaled(variable, values) for variable in variables_read(tests)):
        return True
    shifts = [
        e for e in subexpressions(tests) if isinstance(e, Binary) and e.operator in ("<<", ">>")
    ]
    return any(count in values for count in variables_read([shift.right for shift in shifts]))


def _is_scaled(variable: Variable, values: dict[Variable, list[Expression]]) -> bool:
    """As in `v /= 10` and `v &= v - 1`, or in `q = v / 10` and then `v = q`."""
    sources = values.get(variable, []).copy()
    for value in values.get(variable, []):
        copied = loaded_variable(value)
        sources.extend([] if copied is None else values.get(copied, []))
    for source in sources:
        step = without_casts(source)
        if isinstance(step, Binary) and isinstance(step.type, IntType):
            by_constant = isinstance(without_casts(step.right), IntConstant)
            scales = step.operator in ("/", ">>", "<<") or (step.operator == "*" and by_constant)
            scales = scales or (step.operator == "&" and variable in variables_read([step.right]))
            if scales and loaded_variable(step.left) is variable:
                return True
    return False
