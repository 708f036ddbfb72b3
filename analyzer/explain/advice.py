"""The next step: a test to add to the code, or a setting to write."""

from typing import Final

from analyzer.checks.findings import Failure
from analyzer.checks.violations import Premise, Reason, Topic
from analyzer.explain.blame import Blamed
from analyzer.explain.bounds import Estimate, magnitude
from analyzer.explain.guard_advice import guard_to_add, inward
from analyzer.explain.needs import SET
from analyzer.explain.order_advice import of_open_order
from analyzer.explain.origins import (
    callee_name,
    ended_local,
    function_of,
    input_key,
    is_result,
    subject,
)
from analyzer.explain.range_advice import ranges_to_declare
from analyzer.explain.search import Search
from analyzer.explain.slice_steps import Role, SliceStep
from analyzer.explain.wording import (
    code,
    listed,
    object_name,
    place_of,
    place_source,
    quoted,
)
from analyzer.ir.expressions import AddressOf, Binary, Compare
from analyzer.ir.instructions import Assign
from analyzer.ir.program import Function
from analyzer.ir.types import IntType
from analyzer.ir.walk import evaluated, subexpressions, without_casts
from analyzer.limits import FEW_TICKS
from analyzer.memory.objects import HEAP, LOCAL
from analyzer.numeric.integers import IntValue
from analyzer.request import Request
from pytest_absint.common import kinds

_CLOCK_MARGIN: Final = 0.98  # the proof needs some room above the last value
_LINK: Final = "under `[[programs]]` in the settings, or use `--absint-link`."
_OF_MEMORIES: Final = {
    Reason.UNMAPPED: (
        "Keep the address inside its region. If the chip has memory there, name it under"
        " `[[memory]]` in the settings."
    ),
    Reason.WRITE_TO_FLASH: "If this programs the flash, write through a pointer to `volatile`.",
    Reason.IN_PROGRAM_MEMORY: "Read it with `pgm_read_byte`, `memcpy_P` or their kin.",
    Reason.NOT_IN_PROGRAM_MEMORY: "Declare it `PROGMEM`, or read it directly.",
}


def alarm_advice(
    failure: Failure,
    criteria: list[tuple[Estimate, Blamed]],
    search: Search,
    origin: SliceStep | None,
    request: Request,
) -> list[str]:
    reason = failure.reason()
    if reason is not None and reason in _OF_MEMORIES:
        return [_OF_MEMORIES[reason]]
    if failure.reported_at is not None:  # the failing line is not the user's to change
        inner = code(failure.events[0].context.function.name)
        advice = [_of_origin(origin), ranges_to_declare(search, origin, request)]
        return [f"Give this call only what {inner} can take.", *[each for each in advice if each]]
    advice = [_of_origin(origin), _of_stale_test(search.steps) or _of_weak_test(search.steps)]
    advice.append(of_open_order(failure, search.steps))
    if failure.check.kind != kinds.ASSERTION:
        advice.append(guard_to_add(failure, criteria, search.steps))
    advice += [
        ranges_to_declare(search, origin, request),
        _of_outside_code(origin),
        _of_clock(origin, search),
    ]
    return [each for each in advice if each] or [_fallback(failure, criteria)]


def of_effort(function: Function, request: Request) -> str:
    return (
        f"The analysis ran out of effort in {code(function.name)}. If this cannot happen, raising"
        f" `effort` under `[precision]` (now {request.precision.effort}) may prove so."
    )


def assumption_advice(failure: Failure, origin: SliceStep | None) -> list[str]:
    topic = failure.cause.topic if isinstance(failure.cause, Premise) else Topic.OTHER
    if topic is Topic.ARGUMENT_LIST:
        return ["Check that each call passes all the arguments that are read here."]
    if topic is Topic.REGISTER:
        return ["Check the address against the data sheet, and name its region under `[[memory]]`."]
    if origin is not None and origin.role in (Role.UNKNOWN_RESULT, Role.HAVOCKED):
        called = code(callee_name(origin)) if callee_name(origin) else "the function"
        advice = [f"List the source of {called} with this file {_LINK}"]
    elif topic is Topic.POINTER:
        advice = [f"List this file with the code that provides the pointer {_LINK}"]
    else:
        advice = [f"List this file with the code that the assumption is about {_LINK}"]
    return [each for each in (_of_origin(origin), *advice) if each]


def within_program(advice: list[str], origin: SliceStep | None) -> list[str]:
    """Its files are linked already, so the most that can help is one more source."""
    kept = [each for each in advice if not each.endswith(_LINK)]
    if len(kept) == len(advice):
        return advice
    if origin is not None and origin.role in (Role.UNKNOWN_RESULT, Role.HAVOCKED):
        name = callee_name(origin)
        if name and origin.point.event.unknown:
            return [
                *kept,
                f"If {code(name)} is written in C, add its file to the program's `sources`.",
            ]
    if origin is not None and origin.role is Role.ARGUMENT:
        name = code(function_of(origin).name)
        return [*kept, f"Only outside code calls {name}. If none does, remove it."]
    return kept or ["Check by hand what the code outside the program provides here."]


def _of_origin(origin: SliceStep | None) -> str:
    if origin is None or origin.part is None:
        return ""
    if origin.grows and origin.need.is_overflow:
        return (
            f"Nothing limits {code(subject(origin))}: clamp or reset it at {place_of(origin.span)}."
        )
    owner, where, local = origin.part.owner, place_of(origin.span), ended_local(origin)
    if origin.role is Role.UNSET:
        if is_result(origin) or (origin.parent and origin.parent.role is Role.RETURNED):
            return f"Return a value on every path of {code(callee_name(origin))}."
        if origin.access is None:
            return f"Do not jump past the declaration of {code(owner.name)} at {where}."
        zero = "0" if owner.scalar else "{0}"
        return (
            f"Give {code(owner.name)} a value where it is declared, such as `= {zero}` at {where}."
        )
    if origin.role is Role.LIBRARY and owner.kind == HEAP and origin.need is SET:
        return f"Fill the block from {where} before it is read, or allocate it with `calloc`."
    if origin.role is Role.ENDED and callee_name(origin):
        if callee_name(origin.chain()[-1]) == "free":
            return f"Free the block only once: set {code(subject(origin))} to NULL after {where}."
        return f"Free the block after its last use, not at {where}."
    if origin.role is Role.ENDED:
        return f"Declare what {code(subject(origin))} points to in an outer block, or `static`."
    if local is not None:
        return f"Make {object_name(local)} `static`, or let the caller provide the memory."
    return ""


def _of_stale_test(steps: list[SliceStep]) -> str:
    for step in steps:
        cause = step.cause
        if step.role is Role.STALE_TEST and cause is not None and step.shown and step.depth <= 2:
            if step.place is not None and (cause.role is Role.VOLATILE or cause.concurrent):
                name, where = code(place_source(step.place)), place_of(step.span)
                return f"Read {name} only once: the test at {where} says nothing of the next read."
            if step.is_misplaced_test:
                return f"Make the test at {place_of(step.span)} after {place_of(cause.span)}."
    return ""


def _is_ordering(test: SliceStep) -> bool:
    parts = subexpressions(evaluated(test.point.event.instruction))
    return any(isinstance(each, Compare) and each.operator[0] in "<>" for each in parts)


def _of_weak_test(steps: list[SliceStep]) -> str:
    """One that is off by one."""
    for step in steps:
        need, value = step.need, step.value
        if step.role is Role.TEST and step.shown and step.depth == 1 and step.place is not None:
            off_by_one = isinstance(value, IntValue) and value.hi == need.hi + 1
            if off_by_one and not step.bounded and _is_ordering(step):
                name, where = code(place_source(step.place)), place_of(step.span)
                return f"The test at {where} is off by one: {name} must stay below {need.hi + 1}."
    return ""


def _of_outside_code(origin: SliceStep | None) -> str:
    if origin is None or origin.part is None:
        return ""
    owner = origin.part.owner
    if origin.role in (Role.UNKNOWN_RESULT, Role.HAVOCKED) and origin.point.event.unknown:
        if callee_name(origin) and (origin.role is Role.HAVOCKED or not input_key(origin)):
            return f"List the source of {code(callee_name(origin))} with this file {_LINK}"
    elif origin.role is Role.VOLATILE and owner.given_to_hardware:
        return ""
    elif origin.role is Role.VOLATILE and owner.kind == LOCAL:
        return f"If only this code changes {object_name(owner)}, drop its `volatile`."
    elif origin.role is Role.EXTERNAL and owner.symbol is None:
        return f"To have {code(subject(origin))} known, list this file with its callers {_LINK}"
    elif origin.role is Role.EXTERNAL and owner.symbol is not None and owner.symbol.defined:
        return f"If no other file uses {object_name(owner)}, make it `static`."
    return ""


def _of_clock(origin: SliceStep | None, search: Search) -> str:
    """For a counter in an endless loop."""
    if origin is None or not origin.grows or not origin.endless or not origin.need.is_overflow:
        return ""
    event, type = origin.point.event, origin.type
    change = event.instruction.value if isinstance(event.instruction, Assign) else None
    if not isinstance(change, Binary) or change.operator not in ("+", "-"):
        return ""
    estimate = search.history.estimate(event)
    stride = min(magnitude(estimate.of(change.left)), magnitude(estimate.of(change.right)))
    ticks = type.max // max(int(stride), 1) if isinstance(type, IntType) else 0
    ticks = int(inward(0, ticks * _CLOCK_MARGIN, None)[1])
    name, declared = code(subject(origin)), search.sources.machine.request.max_clock
    if declared is not None:
        if not 0 < ticks < declared:
            return ""
        return f"At {stride} a tick, {name} lasts about {ticks} ticks; `max_clock` is {declared}."
    if ticks < FEW_TICKS:
        return ""
    return (
        f"If {name} starts near 0, changes once in a cycle and the program runs for a limited time,"
        f" set `clock_function`, and `max_clock` to at most {ticks}, in the settings."
    )


def _fallback(failure: Failure, criteria: list[tuple[Estimate, Blamed]]) -> str:
    parts = [part for _, blamed in criteria for part, _ in blamed]
    parts = [part for part in parts if not isinstance(without_casts(part), AddressOf)]
    names = listed(list(dict.fromkeys(map(quoted, parts))))
    kind = failure.check.kind
    if kind == kinds.ASSERTION:
        return "Mend the code that leads here, or handle the case in place of the assertion."
    if kind == kinds.UNSET:
        return f"Give {names or 'it'} a value on every path to this line."
    if kind == kinds.BAD_POINTER:
        if failure.reason() is Reason.MISALIGNED:
            return "Copy the bytes with `memcpy` in place of this access, or align the object."
        if failure.reason() is Reason.WRITE_TO_CONSTANT:
            return "Write to a copy, or make the object writable."
        return f"Make sure that {names or 'the pointer'} points to a live object of the right type."
    if kind == kinds.FLOAT_OVERFLOW:
        return (
            f"Limit {names or 'the operands'} to the real range, where the value enters the code."
        )
    if kind in (kinds.OVERFLOW, kinds.WRAP):
        return f"Compute this in a wider type, or limit {names or 'the operands'} first."
    if failure.definite:
        return f"No test can help, since this always fails: correct {names or 'this line'}."
    if kind == kinds.BOUNDS:
        return f"Test {names or 'the position'} against the size of the object first."
    return f"Test {names or 'the operands'} before this line."
