"""The exact test that would make a check pass."""

import math
from typing import Final

from analyzer.checks.findings import Failure
from analyzer.explain.blame import Blamed, weak_reads
from analyzer.explain.bounds import Bounds, Estimate, is_number
from analyzer.explain.needs import NONZERO, Need
from analyzer.explain.slice_steps import SliceStep
from analyzer.explain.wording import (
    as_written,
    listed,
    quoted,
    source_text,
)
from analyzer.ir.calls import compatible
from analyzer.ir.expressions import Expression, Load
from analyzer.ir.symbols import Variable
from analyzer.ir.types import ArrayType, FloatType, IntType, PointerType, Type
from analyzer.ir.walk import base_variable, subexpressions
from analyzer.memory.pointers import WHOLE, Pointer
from pytest_absint.common import kinds

LARGEST_QUANTITY: Final = 1e12


def guard_to_add(
    failure: Failure, criteria: list[tuple[Estimate, Blamed]], steps: list[SliceStep]
) -> str:
    blamed = [(estimate, *each) for estimate, parts in criteria for each in parts]
    if failure.check.kind == kinds.BOUNDS and len(failure.culprits) == len(blamed) == 1:
        end = _end_test(failure, *blamed[0][:2])
        if end:
            return f"Run this only `if ({end})`."
    if len(failure.events) == 1:
        blamed = [_on_variable(*each) for each in blamed]
    if failure.check.kind == kinds.BOUNDS:  # with a good index, the pointer is good as it is
        blamed = [each for each in blamed if not isinstance(each[1].type, PointerType)]
    if not blamed or failure.definite:
        return ""
    racing = any(step.depth == 1 and step.concurrent for step in steps)
    tests: list[str] = []
    copies: list[str] = []
    for estimate, part, need in blamed:
        name = source_text(part)
        if racing or not _is_plain(part):
            name = f"v{len(copies) + 1}" if len(blamed) > 1 else "v"
            copies.append(f"{quoted(part)} in a local variable `{name}`")
        conditions = _conditions(name, part.type, need, estimate.of(part))
        if not conditions:
            return ""
        tests += conditions
    guard = f"`if ({' && '.join(dict.fromkeys(tests))})`"
    if len(copies) > 1 and isinstance(blamed[0][1].type, FloatType):
        return ""
    if copies:
        return f"Put {listed(copies)}, and use {'them' if copies[1:] else 'it'} only {guard}."
    return f"Run this only {guard}."


def _on_variable(
    estimate: Estimate, part: Expression, need: Need
) -> tuple[Estimate, Expression, Need]:
    """`i >= 1` in place of `i - 1 >= 0`."""
    reads = weak_reads(estimate, [(part, need)])
    if need.is_range and len(reads) == 1 and reads[0][1].is_range and _is_plain(reads[0][0]):
        return estimate, *reads[0]
    return estimate, part, need


def _end_test(failure: Failure, estimate: Estimate, pointer: Expression) -> str:
    """For a pointer that runs past the end of one array, which has a name here."""
    value, type = failure.culprits.get(pointer), pointer.type
    target = value.only_target() if isinstance(value, Pointer) else None
    if target is None or failure.definite or not _is_plain(pointer) or target.position().lo < 0:
        return ""
    owner, array = target.owner, target.owner.type
    named = isinstance(owner.symbol, Variable) and not owner.symbol.temporary
    if not named or owner.function not in ("", estimate.event.context.function.name):
        return ""
    if isinstance(array, ArrayType) and isinstance(type, PointerType) and target.window == WHOLE:
        fits = compatible(array.element, type.target) and owner.name.isidentifier()
        return f"{source_text(pointer)} < {owner.name} + {array.length}" if fits else ""
    return ""


def _is_plain(expression: Expression) -> bool:
    """Whether a test of it also tells about its next evaluation."""
    inner = as_written(expression)
    for each in subexpressions([inner]):
        if isinstance(each, Load):
            variable = base_variable(each.place)
            if each.place.volatile or (variable is not None and variable.temporary):
                return False
    return isinstance(inner, Load)


def _conditions(name: str, type: Type, need: Need, bounds: Bounds) -> list[str]:
    if need is NONZERO:
        return [f"{name} != {'NULL' if isinstance(type, PointerType) else 0}"]
    if not need.is_range or not is_number(type):
        return []
    need = need.whole() if isinstance(type, IntType) else need
    if need.lo > min(need.hi, bounds[1]) or need.hi < bounds[0]:
        return []
    lo, hi = inward(max(need.lo, bounds[0]), min(need.hi, bounds[1]), type)
    limits = [lo] * (need.lo > bounds[0]) + [hi] * (need.hi < bounds[1])
    if isinstance(type, FloatType) and any(is_unearthly(limit) for limit in limits):
        return []
    suffix = "f" if isinstance(type, FloatType) and type.bits == 32 else ""
    conditions = [f"{name} >= {lo}{suffix}"] if need.lo > bounds[0] else []
    if need.hi < bounds[1] and isinstance(type, IntType) and hi % 2 and 0 < hi < 1 << 16:
        conditions.append(f"{name} < {hi + 1}")
    elif need.hi < bounds[1]:
        conditions.append(f"{name} <= {hi}{suffix}")
    return conditions


def is_unearthly(limit: float) -> bool:
    """Whether it comes from the format of floats, and no quantity would be tested against it."""
    return abs(limit) > LARGEST_QUANTITY or 0.0 < abs(limit) < 1.0 / LARGEST_QUANTITY


def inward(lo: float, hi: float, type: Type | None) -> Bounds:
    if isinstance(type, IntType):
        return math.ceil(lo), math.floor(hi)
    return 0.0 - _rounded_down(-lo), _rounded_down(hi)


def _rounded_down(number: float) -> float:
    """To three digits."""
    if number == 0 or float(f"{number:.3g}") == number:
        return float(number)
    unit = 10.0 ** max(math.floor(math.log10(abs(number))) - 2, -300)
    return float(f"{math.floor(number / unit) * unit:.3g}")
