"""What an alarm says of the contracts that it rests on."""

from analyzer.checks.findings import Failure
from analyzer.checks.violations import Violation
from analyzer.contracts.model import RECORDED, Promise
from analyzer.ir.types import PointerType
from analyzer.memory.pointers import Pointer
from pytest_absint.common.kinds import BOUNDS, NULL_POINTER


def contract_advice(failure: Failure) -> list[str]:
    cause, kind = failure.cause, failure.check.kind
    if not isinstance(cause, Violation):
        return []
    promises = [cause.promise]
    if kind == BOUNDS and cause.owner is not None:
        promises.append(cause.owner.promise)
    for expression, value in failure.culprits.items() if kind == NULL_POINTER else ():
        if isinstance(value, Pointer) and isinstance(expression.type, PointerType):
            held = [target.owner.promise for target in value.targets]
            promises += [each for each in held if each is not None and each.contract.nullable]
    return [text for each in dict.fromkeys(promises) if each and (text := _advice(each, kind))]


def _advice(promise: Promise, kind: str) -> str:
    if promise.source == RECORDED:
        return (
            f"{promise.describe()}. If the change is meant to need more, check its callers and run"
            " with --absint-update-baseline."
        )
    if not promise.is_guess():
        return ""
    plain = str(promise.contract).removesuffix(", nullable")
    choices = (
        "if it is never null" if kind == NULL_POINTER else "or another contract, if that is wrong"
    )
    line = f'"{promise.key}" = "{plain if kind == NULL_POINTER else "unchecked"}"'
    return f"{promise.describe()}. Under [contracts], write `{line}` {choices}."
