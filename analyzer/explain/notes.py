"""What to say beside the line of each step."""

from typing import final

from analyzer.explain.bounds import finite_bounds
from analyzer.explain.needs import NONZERO, SET
from analyzer.explain.origins import (
    callee_name,
    declared_range,
    ended_local,
    function_of,
    is_result,
    subject,
)
from analyzer.explain.slice_steps import Role, SliceStep
from analyzer.explain.sources import Sources, entry_of
from analyzer.explain.wording import (
    code,
    float_text,
    holds,
    integer_text,
    object_name,
    place_of,
    place_source,
    value_text,
)
from analyzer.ir.instructions import Assembly, Call, Clear
from analyzer.ir.symbols import Variable
from analyzer.memory.objects import HEAP, STATIC
from analyzer.memory.pointers import Pointer
from analyzer.numeric.integers import IntValue


def is_temporary(step: SliceStep) -> bool:
    symbol = None if step.part is None else step.part.owner.symbol
    return isinstance(symbol, Variable) and symbol.temporary and not is_result(step)


@final
class Notes:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.request = sources.machine.request

    def of(self, step: SliceStep) -> str:
        note = self._of_value(step) if step.part is not None else ""
        return note or self._of_input(step) or _of_control(step)

    def timing(self, step: SliceStep) -> str:
        """What to add if a write belongs to another entry than the read."""
        entry, parent = entry_of(step.point), step.parent
        if step.access is not None and parent is not None and entry_of(parent.point) is not entry:
            name = code(entry.function.name)
            if self.sources.is_handler(entry.function):
                return f", whenever {name} interrupts"
            if step.concurrent:
                return f", whenever {name} runs"
            return f", in an earlier call of {name}"
        return ""

    def _of_value(self, step: SliceStep) -> str:
        role, value, name = step.role, step.value, code(subject(step))
        assert step.part is not None
        called = code(callee_name(step)) if callee_name(step) else "the function"
        if role is Role.UNSET:
            if isinstance(step.point.event.instruction, Call) and step.access is None:
                return f"{called} can end without returning a value"
            return f"{code(step.part.owner.name)} is declared without a value"
        if role is Role.SKIPPED:
            return f"{name} is set here, but not always"
        if role is Role.ENDED:
            if isinstance(step.point.event.instruction, Call):
                return f"frees what {name} points to"
            return f"what {name} points to goes out of scope"
        if role is Role.INITIAL:
            if step.part.owner.const:
                return _said(name, step, "is", "is a constant")
            return _said(name, step, "starts as", "has its initial value")
        if role is Role.PASSED:
            if step.part.owner.name == "...":
                return "passes it as a variable argument"
            passed = "it" if value is None else value_text(value, step.type)
            return f"passes {'a value in ' * passed.startswith('[')}{passed} as {name}"
        if role is Role.LIBRARY and step.part.owner.kind == HEAP and step.need is SET:
            return "the new block is uninitialized"
        if role is Role.LIBRARY and (step.access is None or step.access.value is None):
            return f"{called} writes to {object_name(step.part.owner)}"
        if role in (Role.RETURNED, Role.LIBRARY) and (is_temporary(step) or is_result(step)):
            return _said(called, step, "returns", "returns it")
        if role in (Role.ASSIGNED, Role.RETURNED, Role.LIBRARY):
            return _of_assignment(step, name)
        return ""

    def _of_input(self, step: SliceStep) -> str:
        role = step.role
        if role not in (Role.ARGUMENT, Role.VOLATILE, Role.EXTERNAL, Role.UNKNOWN_RESULT):
            return _of_disturbance(step) if role is Role.HAVOCKED else ""
        name, verb = code(subject(step)), "is"
        if role is Role.UNKNOWN_RESULT:
            name, verb = code(callee_name(step)) if callee_name(step) else "it", "returns"
        if declared_range(step, self.request) is not None:
            return f"{_said(name, step, verb, '')}, as declared"
        number = finite_bounds(step.value) is not None
        any_value = f"any value in {value_text(step.value, step.type)}" if step.value else ""
        any_value = any_value if number and "[" in any_value else "any value"
        if role is Role.ARGUMENT:
            return f"callers can pass {any_value if number else 'anything'} as {name}"
        if role is Role.UNKNOWN_RESULT:
            return f"{name} has no body, so it can return {any_value}"
        if role is Role.VOLATILE and step.part is not None and step.part.owner.given_to_hardware:
            return f"hardware has the address of {name}, and can set it to {any_value}"
        if role is Role.VOLATILE:
            return f"{name} is volatile: {any_value}"
        if step.part is not None and step.part.owner.kind == STATIC:
            return f"other files can set {name} to {any_value}"
        return f"{name} is in memory from outside, so it can hold {any_value}"


def _said(name: str, step: SliceStep, verb: str, otherwise: str) -> str:
    if step.value is None:
        return f"{name} {otherwise}"
    return holds(name, step.value, step.type, verb)


def _of_assignment(step: SliceStep, name: str) -> str:
    if isinstance(step.point.event.instruction, Clear):
        return f"{name} starts as zero"
    note = _said(name, step, "is", "is copied")
    if is_result(step):
        note = _said(code(function_of(step).name), step, "returns", "returns it")
    local = ended_local(step)
    if local is not None:
        return f"{note}, which lives only until {code(local.function)} returns"
    return note


def _of_disturbance(step: SliceStep) -> str:
    instruction, name = step.point.event.instruction, code(subject(step))
    if isinstance(instruction, Assembly):
        return f"the assembly can set {name} to any value"
    if step.point.event.unknown:
        called = code(callee_name(step)) if callee_name(step) else "the function"
        return f"{called} has no body, so it can set {name} to any value"
    return f"this writes through a pointer that is not known, and may point to {name}"


def _of_control(step: SliceStep) -> str:
    role, cause = step.role, step.cause
    name = "" if step.place is None else code(place_source(step.place))
    if role is Role.TEST:
        return f"this test {_lets(step, name)}"
    if cause is not None and role is Role.STALE_TEST:
        if cause.role is Role.VOLATILE:
            return f"tests {name}, but the next read can give another value"
        if cause.concurrent and cause.place is not None and cause.place.volatile:
            return f"tests {name}, but the next read can give another value"
        if cause.concurrent:
            return f"tests {name}, but an interrupt can change it right afterwards"
        return f"tests {name}, but {_line(cause, step)} changes it afterwards"
    if cause is not None and role is Role.FLAG:
        age = "outdated test" if cause.role is Role.STALE_TEST else "test"
        return f"relies on the {age} at {_line(cause, step)}"
    if cause is not None and role is Role.LOOP:
        return f"{code(subject(cause))} carries over from round to round"
    if role is Role.CHOICE and step.parent is not None:
        if step.parent.grows:
            return "decides how long the loop goes on"
        return f"decides whether {_line(step.parent, step)} runs"
    return ""


def _line(step: SliceStep, seen_from: SliceStep) -> str:
    if step.span.file != seen_from.span.file:
        return place_of(step.span)
    return "this line" if step.span.line == seen_from.span.line else f"line {step.span.line}"


def _lets(test: SliceStep, name: str) -> str:
    need, value = test.need, test.value
    bounds = finite_bounds(value)
    if need is NONZERO:
        return f"still lets {name} be {'NULL' if isinstance(value, Pointer) else 0}"
    if bounds is None or not need.is_range or not need.excludes(bounds):
        if value is None or bounds is None:
            return f"of {name} is not enough"
        return f"leaves {name} in {value_text(value, test.type)}"
    above = bounds[1] > need.hi
    worst = bounds[1] if above else bounds[0]
    text = integer_text(int(worst), test.type) if isinstance(value, IntValue) else float_text(worst)
    if abs(worst - (need.hi if above else need.lo)) <= 1:
        return f"still lets {name} be {text}"
    return f"still lets {name} go {'up' if above else 'down'} to {text}"
