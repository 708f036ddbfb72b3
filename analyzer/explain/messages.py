"""An alarm's sentence: what can go wrong, with the values that make it so."""

from typing import Final

from analyzer.checks.findings import Failure
from analyzer.checks.violations import Premise, Reason
from analyzer.explain.blame import Blamed, is_literal
from analyzer.explain.bounds import Estimate, finite_bounds
from analyzer.explain.criteria import operation_of
from analyzer.explain.violations import sentence_of
from analyzer.explain.wording import as_written, holds, integer_text, listed, quoted
from analyzer.ir.expressions import AddressOf, Expression, PointerAdd
from analyzer.ir.types import IntType
from analyzer.ir.walk import operands, without_casts
from analyzer.numeric.integers import interval
from analyzer.numeric.value import Value
from pytest_absint.common import kinds

_CLAIMS: Final = {
    kinds.NULL_POINTER: "{} is not null",
    kinds.BAD_POINTER: "{} is valid",
    kinds.BOUNDS: "the access is in bounds",
    kinds.UNSET: "{} has a value",
}


def problem_of(failure: Failure, passed_limit: str = "") -> str:
    cause = failure.cause
    if isinstance(cause, Premise):
        return cause.text
    return sentence_of(cause, failure.definite, passed_limit)


def values_of(failure: Failure, criteria: list[tuple[Estimate, Blamed]]) -> str:
    if failure.check.kind == kinds.UNSET:
        return ""
    values: dict[Expression, Value] = dict(failure.culprits)
    for expression, value in failure.culprits.items():
        bounds = finite_bounds(value)
        if criteria and bounds is not None and bounds[0] < bounds[1]:  # with the cases that pass
            values[expression] = criteria[0][0].value(expression) or value
    for estimate, blamed in criteria if failure.check.kind == kinds.ASSERTION else []:
        for part, _ in blamed:
            known = _value(estimate, part)
            if known is not None:
                values[part] = known
    if len(values) == 1 and isinstance(next(iter(values)), PointerAdd) and criteria:
        estimate, blamed = criteria[0]
        for part, _ in blamed[:1]:  # an index or a base says more than the address that they give
            known = _value(estimate, part)
            values = values if known is None else {part: known}
    texts = [
        holds(quoted(expression), value, expression.type, _verb(failure, value))
        for expression, value in values.items()
        if not is_literal(expression) and not _is_plain_address(expression)
    ]
    return listed(list(dict.fromkeys(texts)))


def _is_plain_address(expression: Expression) -> bool:
    inner = without_casts(expression)
    return isinstance(inner, AddressOf) and not operands(inner)


def _value(estimate: Estimate, part: Expression) -> Value | None:
    value = estimate.value(as_written(part))
    if value is None and isinstance(part.type, IntType):
        return interval(*[int(bound) for bound in estimate.of(part)])
    return value


def _verb(failure: Failure, value: Value) -> str:
    """The values are those that fail, and there may be others."""
    bounds = finite_bounds(value)
    single = bounds is None or bounds[0] == bounds[1]
    return "can be" if single and not failure.definite else "is"


def _passed_limit(failure: Failure, estimate: Estimate) -> str:
    """Of an integer result that is too large, or else too small."""
    operation = operation_of(estimate.event.instruction, failure, list(failure.culprits))
    type = None if operation is None else operation.type
    if operation is None or not isinstance(type, IntType):
        return ""
    lo, hi = estimate.unwrapped(operation)
    above, below = hi > type.max, lo < type.min
    if above == below:
        return ""
    limit = integer_text(type.max if above else type.min, type)
    if not limit.startswith(("INT_", "UINT_")):
        limit += f", the limit of `{type.name}`"
    return f"exceed {limit}" if above else f"fall below {limit}"


def message_of(failure: Failure, criteria: list[tuple[Estimate, Blamed]]) -> str:
    values = values_of(failure, criteria)
    misfits = criteria and failure.reason() in (Reason.RESULT_RANGE, Reason.QUOTIENT_RANGE)
    problem = problem_of(failure, _passed_limit(failure, criteria[0][0]) if misfits else "")
    return f"{problem}: {values}" if values else problem


def assumption_of(failure: Failure, criteria: list[tuple[Estimate, Blamed]]) -> str:
    names = [quoted(part) for _, blamed in criteria for part, _ in blamed]
    claim = _CLAIMS.get(failure.check.kind, "this is safe")
    claim = claim.format(names[0] if len(names) == 1 else "the operand")
    return f"nothing proves that {claim}; it is assumed that {problem_of(failure)}"


def last_note(failure: Failure, criteria: list[tuple[Estimate, Blamed]]) -> str:
    return values_of(failure, criteria) or problem_of(failure)
