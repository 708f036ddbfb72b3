"""How badly a check fails in one calling context, from the values of its operands.

Each measure can only shrink when the values are known more precisely, so that a better analysis
never makes an accepted alarm look worse.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from math import prod
from typing import Final

from analyzer.checks.findings import Failure
from analyzer.explain.bounds import Bounds, finite_bounds, type_bounds
from analyzer.explain.criteria import criteria, indexed_array, operation_of
from analyzer.explain.history import History
from analyzer.explain.library_needs import of_library_call
from analyzer.ir.expressions import Binary, Cast, Expression, Unary
from analyzer.ir.instructions import Call
from analyzer.ir.types import PointerType
from analyzer.ir.walk import without_casts
from analyzer.memory.objects import CODE, OUTSIDE
from analyzer.memory.pointers import DANGLING, WHOLE, WILD, Pointer, Target
from analyzer.numeric.floats import INFINITE, NAN, FloatValue
from analyzer.numeric.integers import IntValue
from analyzer.numeric.rounding import INF
from analyzer.numeric.value import Value
from pytest_absint.common import kinds

# More bytes than this come from the limit of a type, and say nothing about the program.
_UNBOUNDED: Final = 1 << 30
_MAX_SHIFT: Final = 128
_ARITHMETIC: Final[dict[str, Callable[[float, float], float]]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "<<": lambda a, count: a * (1 << max(0, min(int(count), _MAX_SHIFT))),
}


@dataclass
class Severity:
    """In `measures`, larger is worse: those of `size` and `min` are negated."""

    measures: dict[str, float] = field(default_factory=dict)
    causes: set[str] = field(default_factory=set)

    def reach(self, name: str, measure: float) -> None:
        self.measures[name] = max(measure, self.measures.get(name, measure))

    def add(self, other: "Severity") -> None:
        self.causes |= other.causes
        for name, measure in other.measures.items():
            self.reach(name, measure)

    def limit_to(self, other: "Severity") -> None:
        """Both describe the same failures."""
        self.causes &= other.causes
        for name, measure in list(self.measures.items()):
            if name in other.measures:
                self.measures[name] = min(measure, other.measures[name])
            else:
                del self.measures[name]


def severity_of(failure: Failure, history: Callable[[], History]) -> Severity:
    """`failure` is that of one event."""
    severity, kind = Severity(), failure.check.kind
    if kind == kinds.BOUNDS:
        _of_access(severity, failure)
    elif kind == kinds.BAD_POINTER:
        for culprit, value in failure.culprits.items():
            if isinstance(value, Pointer):
                severity.causes |= _pointer_causes(culprit, value)
    elif kind == kinds.ASSERTION:
        for estimate, blamed in criteria(history(), failure, failure.events[0]):
            for part, need in blamed:
                if need.is_range:
                    _exceed(severity, estimate.of(part), (need.lo, need.hi))
                    severity.causes |= _float_causes(estimate.value(part))
    elif kind not in (kinds.DIVISION, kinds.NULL_POINTER, kinds.UNSET):
        _of_operation(severity, failure)
    return severity


def _exceed(severity: Severity, values: Bounds | None, valid: Bounds) -> None:
    if values is not None and values[1] > valid[1]:
        severity.reach("max", values[1])
    if values is not None and values[0] < valid[0]:
        severity.reach("min", -values[0])


def _float_causes(value: Value | None) -> set[str]:
    special = value.special if isinstance(value, FloatValue) else 0
    return {name for flag, name in ((NAN, "NaN"), (INFINITE, "infinity")) if special & flag}


def _of_operation(severity: Severity, failure: Failure) -> None:
    kind, instruction = failure.check.kind, failure.events[0].instruction
    bounds = {without_casts(each): finite_bounds(value) for each, value in failure.culprits.items()}
    for value in failure.culprits.values():
        if kind == kinds.FLOAT_TO_INT:
            severity.causes |= _float_causes(value)
        elif kind == kinds.FLOAT_INVALID:  # a NaN operand passes through quietly
            severity.causes |= _float_causes(value) - {"NaN"}
    if isinstance(instruction, Call) and instruction.span is failure.check.span:
        for part, need in of_library_call(failure, instruction):
            _exceed(severity, bounds.get(without_casts(part)), (need.lo, need.hi))
    operation = operation_of(instruction, failure, list(failure.culprits))
    if kind == kinds.SHIFT and isinstance(operation, Binary):
        count = bounds.get(without_casts(operation.right))
        _exceed(severity, count, (0, operation.type.size * 8 - 1))
        shifted = bounds.get(without_casts(operation.left))
        if shifted is not None and shifted[0] < 0:
            severity.causes.add("negative operand")
    elif operation is not None:
        _exceed(severity, _exact_result(operation, bounds), type_bounds(operation.type))


def _exact_result(operation: Expression, bounds: dict[Expression, Bounds | None]) -> Bounds | None:
    if isinstance(operation, (Cast, Unary)):
        value = bounds.get(without_casts(operation.operand))
        return value if value is None or isinstance(operation, Cast) else (-value[1], -value[0])
    if not isinstance(operation, Binary) or operation.operator not in _ARITHMETIC:
        return None
    left = bounds.get(without_casts(operation.left))
    right = bounds.get(without_casts(operation.right))
    if left is None or right is None:
        return None
    corners = [_ARITHMETIC[operation.operator](a, b) for a in left for b in right]
    return min(corners), max(corners)


def _of_access(severity: Severity, failure: Failure) -> None:
    """In bytes, so that an index and a pointer to the same element agree."""
    pointers = {e: value for e, value in failure.culprits.items() if isinstance(value, Pointer)}
    numbers = {e: value for e, value in failure.culprits.items() if isinstance(value, IntValue)}
    if not pointers:
        for index, value in numbers.items():
            array = indexed_array(failure.events[0].instruction, index)
            if array is not None:
                stride = array.element.size
                _leave(severity, array.size or -1, value.lo * stride, (value.hi + 1) * stride)
        return
    length = prod(value.hi for value in numbers.values()) if numbers else None
    for culprit, pointer in pointers.items():
        width = max(culprit.type.target.size, 1) if isinstance(culprit.type, PointerType) else 1
        for target in pointer.targets:
            size = _size(failure, target)
            end = target.offset.hi + (width if length is None else length)
            if target.owner.kind != OUTSIDE:
                _leave(severity, size, target.offset.lo, end)
    if "past_end" not in severity.measures and "before_start" not in severity.measures:
        # The values do not tell how far it goes, as with the copy of a string.
        for pointer in pointers.values():
            for target in pointer.targets:
                size = _size(failure, target)
                if size >= 0:
                    severity.reach("size", -size)
    if length is not None and severity.measures.get("past_end", INF) == INF:
        severity.reach("length", _capped(length))


def _size(failure: Failure, target: Target) -> int:
    if target.window != WHOLE:
        return target.window
    return failure.sizes.get(target.owner, target.owner.size)


def _leave(severity: Severity, size: int, first: int, end: int) -> None:
    """The bytes from `first` up to `end` are accessed. `size` is negative if it is not known."""
    if first < 0:
        severity.reach("before_start", _capped(-first))
    if 0 <= size < end:
        severity.reach("past_end", _capped(end - size))
        severity.reach("size", -size)


def _capped(count: int) -> float:
    return count if count < _UNBOUNDED else INF


def _pointer_causes(culprit: Expression, value: Pointer) -> set[str]:
    align = culprit.type.target.align if isinstance(culprit.type, PointerType) else 1
    data = [target for target in value.targets if target.owner.kind not in (CODE, OUTSIDE)]
    places = [(each.owner.align, each.position().lo, each.position().step) for each in data]
    found = {
        "dangling": bool(value.flags & DANGLING),
        "made from a number": bool(value.flags & WILD) or value.address is not None,
        "misaligned": align > 1 and any(number % align for place in places for number in place),
    }
    return {cause for cause, holds in found.items() if holds}
