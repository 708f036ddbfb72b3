"""What a failing check needs of its operands: the start of a slice."""

from typing import Final

from analyzer.checks.findings import Failure
from analyzer.checks.trace import Event
from analyzer.explain.blame import Blamed, blame, is_literal
from analyzer.explain.bounds import MIRRORED, NEGATED, Estimate, is_number, type_bounds
from analyzer.explain.history import History
from analyzer.explain.library_needs import of_library_call
from analyzer.explain.needs import ALIVE, NONZERO, SET, UNKNOWN, Need, compared, within
from analyzer.ir import expressions as ex
from analyzer.ir.instructions import Assign, Branch, Call, Instruction, Require
from analyzer.ir.types import ArrayType, FloatType, IntType, PointerType
from analyzer.ir.walk import evaluated, operands, subexpressions, without_casts
from analyzer.memory.pointers import DANGLING, WHOLE, Pointer
from analyzer.numeric.rounding import INF
from pytest_absint.common import kinds

_FITTING: Final = (kinds.OVERFLOW, kinds.WRAP, kinds.FLOAT_OVERFLOW)
_CONVERTING: Final = (kinds.NARROWING, kinds.FLOAT_TO_INT, kinds.FLOAT_OVERFLOW)
_POINTER_KINDS: Final = (kinds.BOUNDS, kinds.NULL_POINTER, kinds.BAD_POINTER)
_FLOAT_HEADROOM: Final = 0.999


def criteria(history: History, failure: Failure, event: Event) -> list[tuple[Estimate, Blamed]]:
    """An assertion fails at an event of its own, after those that test its condition."""
    instruction = event.instruction
    if isinstance(instruction, Require) and instruction.span is failure.check.span:
        if isinstance(instruction.condition, ex.IntConstant):
            return _failed_tests(history, event)
        estimate = history.estimate(event)
        return [(estimate, _to_hold(estimate, instruction.condition, True))]
    estimate = Estimate(event, failure.culprits)
    culprits = list(failure.culprits) or _unnamed_culprits(failure, instruction)
    blamed = _blamed(estimate, failure, culprits) or [(each, UNKNOWN) for each in culprits]
    return [(estimate, [each for each in blamed if not is_literal(each[0])])]


def _failed_tests(history: History, event: Event) -> list[tuple[Estimate, Blamed]]:
    found = []
    blocks = [history.layout(event).block_of[event.instruction]]
    for block in blocks:
        for source in history.predecessors(event.context, block):
            if isinstance(source.end, Branch):
                estimate = history.estimate(event.context.events[source.end])
                passing = source.successors[0] is not block
                found.append((estimate, _to_hold(estimate, source.end.condition, passing)))
            elif not source.instructions and source not in blocks:
                blocks.append(source)
    return found


def _to_hold(estimate: Estimate, test: ex.Expression, outcome: bool) -> Blamed:
    if not isinstance(test, ex.Compare):
        return [(test, NONZERO)]
    operator = test.operator if outcome else NEGATED[test.operator]
    left, right = test.left, test.right
    if is_literal(left) or (estimate.is_single(left) and not is_literal(right)):
        left, operator, right = right, MIRRORED[operator], left
    if isinstance(left.type, PointerType) and is_literal(right) and operator == "!=":
        return [(left, NONZERO)]
    if is_number(left.type) and estimate.is_single(right) and not is_literal(left):
        need = compared(operator, estimate.of(right), isinstance(left.type, IntType))
        return [(left, need), *([] if is_literal(right) else [(right, UNKNOWN)])]
    return [(each, UNKNOWN) for each in (left, right) if not is_literal(each)]


def _unnamed_culprits(failure: Failure, instruction: Instruction) -> list[ex.Expression]:
    span = failure.check.span
    if failure.check.kind == kinds.UNSET:
        return [each for each in _expressions(instruction) if each.span is span][:1]
    places = [place for place in _places(instruction) if place.span is span]
    found = [
        each.pointer for place in places for each in _path(place) if isinstance(each, ex.Deref)
    ]
    for expression in _expressions(instruction):
        if isinstance(expression, ex.PointerDifference) and expression.span is span:
            found += operands(expression)
    if not found and isinstance(instruction, Call) and instruction.span is span:
        found = [each for each in evaluated(instruction) if isinstance(each.type, PointerType)]
    return list(dict.fromkeys(found))


def _blamed(estimate: Estimate, failure: Failure, culprits: list[ex.Expression]) -> Blamed:
    kind = failure.check.kind
    if kind == kinds.UNSET:
        return [(each, SET) for each in culprits]
    if not failure.culprits:
        return []
    instruction = estimate.event.instruction
    if isinstance(instruction, Call) and instruction.span is failure.check.span:
        blamed = of_library_call(failure, instruction)
        if blamed:
            return blamed
    if kind in _POINTER_KINDS:
        return _of_access(estimate, failure, culprits)
    if kind == kinds.DIVISION:
        return [(each, NONZERO) for each in culprits]
    operation = operation_of(instruction, failure, culprits)
    if operation is None:
        return []
    if kind == kinds.SHIFT and isinstance(operation, ex.Binary):
        return _of_shift(estimate, operation, culprits)
    lo, hi = type_bounds(operation.type)
    if isinstance(operation.type, FloatType) or kind == kinds.FLOAT_TO_INT:
        # The limits of a large integer type round outward as floats.
        lo, hi = (x * _FLOAT_HEADROOM if abs(x) > 1 << 23 else x for x in (lo, hi))
    if isinstance(operation, ex.Binary) and operation.operator in ("/", "%"):  # noqa: SIM102
        if isinstance(operation.type, IntType):
            return [(operation.left, within(lo + 1, INF))]
    return blame(estimate, operation, within(lo, hi))


def operation_of(
    instruction: Instruction, failure: Failure, culprits: list[ex.Expression]
) -> ex.Expression | None:
    kind, wanted = failure.check.kind, {without_casts(each) for each in culprits}
    for expression in _expressions(instruction):
        if expression.span is failure.check.span and is_number(expression.type):
            if isinstance(expression, ex.Cast):
                inner = expression.operand.type
                narrows = within(*type_bounds(expression.type)).excludes(type_bounds(inner))
                fits = kind in _CONVERTING and narrows
            else:
                fits = kind in _FITTING or kind == kinds.SHIFT
            if fits and wanted <= {without_casts(each) for each in operands(expression)}:
                return expression
    return None


def _of_shift(estimate: Estimate, shift: ex.Binary, culprits: list[ex.Expression]) -> Blamed:
    blamed = [(shift.right, within(0, shift.type.size * 8 - 1))]
    if shift.operator == "<<":
        blamed.append((shift.left, within(0, INF)))
    return [(part, need) for part, need in blamed if need.excludes(estimate.of(part))]


def _of_access(estimate: Estimate, failure: Failure, culprits: list[ex.Expression]) -> Blamed:
    kind, blamed = failure.check.kind, []
    for culprit in culprits:
        value = failure.culprits[culprit]
        if not isinstance(value, Pointer):
            if kind == kinds.BOUNDS:
                blamed.append((culprit, _required(failure, culprit)))
        elif kind == kinds.NULL_POINTER:
            if value.null is not None:
                blamed.append((_base(culprit), NONZERO))
        elif kind == kinds.BAD_POINTER and value.flags & DANGLING:
            blamed.append((_base(culprit), ALIVE))
        elif kind == kinds.BOUNDS and isinstance(culprit, ex.PointerAdd):
            blamed += [(culprit.index, _of_offset(estimate, culprit)), (culprit.pointer, UNKNOWN)]
        else:
            blamed.append((culprit, UNKNOWN))
    return [(part, need.beyond(estimate.of(part))) for part, need in blamed]


def _base(pointer: ex.Expression) -> ex.Expression:
    while isinstance(pointer, ex.PointerAdd):
        pointer = pointer.pointer
    return pointer


def indexed_array(instruction: Instruction, index: ex.Expression) -> ArrayType | None:
    for place in _places(instruction):
        for each in _path(place):
            if isinstance(each, ex.Element) and without_casts(each.index) is without_casts(index):
                array = each.array.type
                return array if isinstance(array, ArrayType) else None
    return None


def _required(failure: Failure, operand: ex.Expression) -> Need:
    valid = failure.required.get(operand)
    return UNKNOWN if valid is None else within(valid.lo, valid.hi)


def _of_offset(estimate: Estimate, sum: ex.PointerAdd) -> Need:
    """The indices that stay inside whatever the pointer points to."""
    base = estimate.value(without_casts(sum.pointer))
    if not isinstance(base, Pointer) or not base.targets or sum.scale <= 0:
        return UNKNOWN
    lo, hi = -INF, INF
    for target in base.targets:
        size = target.owner.size if target.window == WHOLE else target.window
        if size < 0:
            return UNKNOWN
        lo = max(lo, -(target.offset.lo // sum.scale))
        hi = min(hi, (size - target.offset.hi) // sum.scale - 1)
    return within(lo, hi) if lo <= hi else UNKNOWN


def _expressions(instruction: Instruction) -> list[ex.Expression]:
    return subexpressions(evaluated(instruction))


def _places(instruction: Instruction) -> list[ex.Place]:
    found = [e.place for e in _expressions(instruction) if isinstance(e, (ex.Load, ex.AddressOf))]
    return [*found, instruction.place] if isinstance(instruction, Assign) else found


def _path(place: ex.Place) -> list[ex.Place]:
    """A place, and those that it is a part of."""
    path = [place]
    while isinstance(place, (ex.Member, ex.Element)):
        place = place.record if isinstance(place, ex.Member) else place.array
        path.append(place)
    return path
