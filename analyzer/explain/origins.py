"""Where an alarm's weak value starts, and its name in the settings."""

from typing import Final

from analyzer.explain.needs import ALIVE, SET
from analyzer.explain.slice_steps import Role, SliceStep
from analyzer.explain.wording import code, object_name, place_of, place_source
from analyzer.ir.calls import direct_callee
from analyzer.ir.instructions import Assembly, Assign, Call
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import ArrayType, FloatType, IntType, RecordType, Type
from analyzer.memory.layout import innermost, member_path
from analyzer.memory.objects import HEAP, LOCAL, STATIC, MemoryObject
from analyzer.memory.pointers import Pointer
from analyzer.request import Request
from analyzer.results import Origin

INPUTS: Final = (Role.ARGUMENT, Role.VOLATILE, Role.EXTERNAL, Role.UNKNOWN_RESULT, Role.HAVOCKED)
_CONSTANT: Final = (Role.ASSIGNED, Role.PASSED, Role.LIBRARY, Role.INITIAL)


def subject(step: SliceStep) -> str:
    """What holds a step's value, as C text."""
    instruction, part = step.point.event.instruction, step.part
    symbol = None if part is None else part.owner.symbol
    named = isinstance(symbol, Variable) and not symbol.temporary
    if is_result(step):
        return f"{function_of(step).name}()"
    if step.role is Role.ASSIGNED and isinstance(instruction, Assign):
        if step.value is not None or part is None or not named:
            return place_source(instruction.place)
    elif step.place is not None and (step.role in (Role.VOLATILE, Role.EXTERNAL) or not named):
        return place_source(step.place)
    if part is None or symbol is None:
        return "" if part is None else part.owner.name
    path = member_path(part.owner.type, part.first, part.width) if step.type is not None else ""
    if "@" in path or part.step:
        path = _common_path(part.owner.type, part.first, part.last, part.width)
    return symbol.name + path


def _common_path(type: Type, first: int, last: int, width: int) -> str:
    """Of scalars at several offsets, with `[...]` for an index that differs."""
    if isinstance(type, ArrayType) and type.element.size > 0:
        bits = type.element.size * 8
        index = str(first // bits) if first // bits == last // bits else "..."
        return f"[{index}]{_common_path(type.element, first % bits, last % bits, width)}"
    for field in type.fields if isinstance(type, RecordType) else []:
        start = field.bit_offset
        if start <= first <= last <= start + field.type.size * 8 - width:
            name = f".{field.name}" if field.name else ""
            return name + _common_path(field.type, first - start, last - start, width)
    return ""


def callee_name(step: SliceStep) -> str:
    """Empty for a call through a pointer from outside."""
    event = step.point.event
    callee = direct_callee(event.instruction) if isinstance(event.instruction, Call) else None
    if callee is not None:
        return callee.name
    names = event.unknown + [context.function.name for context in event.callees]
    return names[0] if names else ""


def function_of(step: SliceStep) -> Function:
    return step.point.event.context.function


def input_key(step: SliceStep) -> str:
    """Under `[inputs]`; empty if no range can be declared for it."""
    part = step.part
    if step.role not in INPUTS or part is None or not isinstance(step.type, (IntType, FloatType)):
        return ""
    owner = part.owner
    if step.role is Role.UNKNOWN_RESULT:
        return f"{callee_name(step)}()" if callee_name(step) and owner.scalar else ""
    if step.role is Role.ARGUMENT:
        return f"{function_of(step).name}.{owner.name}" if owner.scalar else ""
    if owner.kind != STATIC or not (owner.public or owner.volatile or step.role is Role.VOLATILE):
        return ""
    path = _common_path(owner.type, part.first, part.last, part.width)
    if isinstance(innermost(owner.type), RecordType):
        path = member_path(owner.type, part.first, part.width) if not part.step else path
        path = path.removesuffix("[...]")
        if "..." in path or "@" in path or not path:
            return ""
    elif part.width != innermost(owner.type).size * 8:
        return ""
    elif "..." in path:
        path = ""
    return (f"{owner.function}." if owner.function else "") + owner.name + path


def declared_range(step: SliceStep, request: Request) -> list[int | float] | None:
    key = input_key(step)
    for name in sorted(request.inputs, key=len, reverse=True) if key else []:
        if key == name or key.startswith((f"{name}.", f"{name}[")):
            return request.inputs[name]
    return None


def ended_local(step: SliceStep) -> MemoryObject | None:
    """The local whose address a step stores in a pointer that outlives its function."""
    if step.need is ALIVE and isinstance(step.value, Pointer) and step.is_leaf:
        check = step.chain()[-1].point
        running = [event.context.function.name for event in (*check.calls, check.event)]
        for target in step.value.targets:
            if target.owner.kind == LOCAL and target.owner.function not in running:
                return target.owner
    return None


def main_origin(steps: list[SliceStep], request: Request) -> SliceStep | None:
    """The nearest of those that are most likely to need mending."""
    ranked = [(_rank(step, request), index) for index, step in enumerate(steps) if step.shown]
    rank, index = max(ranked, key=lambda each: (each[0], -each[1]))
    return steps[index] if rank else None


def open_causes(steps: list[SliceStep], request: Request) -> list[SliceStep]:
    """The inputs without a range, and the writes that may go anywhere."""
    return [step for step in steps if step.shown and _rank(step, request) in (4, 5)]


def unbounded_floats(steps: list[SliceStep], request: Request) -> list[str]:
    floats = [s for s in steps if isinstance(s.type, FloatType) and s.role in INPUTS]
    keys = [input_key(step) for step in floats if declared_range(step, request) is None]
    return [key for key in dict.fromkeys(keys) if key and not request.default_float_range]


def _rank(step: SliceStep, request: Request) -> int:
    role = step.role
    if role is Role.ENDED or (step.need is SET and role is Role.UNSET):
        return 6
    if step.is_misplaced_test:
        return 6
    if role in INPUTS and declared_range(step, request) is None:
        return 4 if role is Role.HAVOCKED else 5
    if step.grows:
        return 3
    if role in INPUTS:
        return 2
    return int(step.is_leaf and role in _CONSTANT)


def origin_of(step: SliceStep, steps: list[SliceStep], request: Request) -> Origin:
    role, name, where = step.role, subject(step), place_of(step.span)
    if step.grows:
        return _growth(step, steps)
    if role in INPUTS:
        return _input(step, request)
    if role is Role.STALE_TEST:
        return Origin(
            kind="code", name=name, summary=f"the outdated test of {code(name)} at {where}"
        )
    if role is Role.ENDED:
        called = callee_name(step)
        what = f"the call of {code(called)}" if called else "the end of the block"
        return Origin(kind="lifetime", name=name, summary=f"{what} at {where}")
    local = ended_local(step)
    if local is not None:
        summary = f"the address of the local {object_name(local)}, taken at {where}"
        return Origin(kind="lifetime", name=local.name, summary=summary)
    if role is Role.UNSET:
        name = name if step.part is None else step.part.owner.name
        summary = f"{code(name)}, which is declared without a value at {where}"
        if step.part is not None and step.part.owner.symbol is function_of(step).result:
            name = function_of(step).name
            summary = f"{code(name)}, which can end without returning a value"
        elif step.parent is not None and step.parent.role is Role.RETURNED and not step.access:
            name = callee_name(step)
            summary = f"{code(name)}, which can end without returning a value"
        return Origin(kind="declaration", name=name, summary=summary)
    if role is Role.INITIAL:
        summary = f"the initial value of {code(name)} at {where}"
    elif role is Role.LIBRARY and callee_name(step):
        name = callee_name(step)
        fresh = step.need is SET and step.part is not None and step.part.owner.kind == HEAP
        what = "the uninitialized block from" if fresh else "the call of"
        summary = f"{what} {code(name)} at {where}"
    elif role is Role.PASSED:
        summary = f"the argument {code(name)} of {code(callee_name(step))} at {where}"
    elif is_result(step):
        name = function_of(step).name
        summary = f"the result of {code(name)} at {where}"
    else:
        summary = f"the value that {code(name)} gets at {where}"
    return Origin(kind="code", name=name, summary=summary)


def is_result(step: SliceStep) -> bool:
    result = function_of(step).result
    return result is not None and step.part is not None and step.part.owner.symbol is result


def loop_of(step: SliceStep, steps: list[SliceStep]) -> SliceStep | None:
    return next((each for each in steps if each.role is Role.LOOP and each.cause is step), None)


def _growth(step: SliceStep, steps: list[SliceStep]) -> Origin:
    loop, name = loop_of(step, steps), subject(step)
    when = f"with each call of {code(function_of(step).name)}"
    if loop is not None:
        when = f"with each round of the loop at {place_of(loop.span)}"
    return Origin(kind="loop", name=name, summary=f"{code(name)}, which changes {when}")


def _input(step: SliceStep, request: Request) -> Origin:
    role, key, declared = step.role, input_key(step), declared_range(step, request)
    name = key or subject(step)
    lacks = "which has no range" if key else "which can have any value"
    if declared is not None:
        lacks = f"whose declared range is [{declared[0]}, {declared[1]}]"
    if role is Role.ARGUMENT:
        what = f"the parameter {code(subject(step))} of {code(function_of(step).name)}"
        lacks = lacks if key else "which outside code passes"
        name = key or f"{function_of(step).name}.{name}"
        return Origin(kind="input", name=name, summary=f"{what}, {lacks}")
    called = callee_name(step) if role in (Role.UNKNOWN_RESULT, Role.HAVOCKED) else ""
    if called:
        if role is Role.HAVOCKED:
            lacks = "which has no body and may change what it can reach"
        elif declared is None:
            lacks = "which has no body and no range" if key else "which has no body"
        return Origin(kind="unknown-function", name=called, summary=f"`{called}()`, {lacks}")
    if role is Role.UNKNOWN_RESULT:
        summary = f"the function from outside that is called at {place_of(step.span)}"
        return Origin(kind="unknown-function", name=name, summary=summary)
    if role is Role.HAVOCKED:
        instruction, what = step.point.event.instruction, "the call"
        if isinstance(instruction, Assign):
            what = f"the write to {code(place_source(instruction.place))}"
        what = "the assembly" if isinstance(instruction, Assembly) else what
        summary = f"{what} at {place_of(step.span)}, which may change other variables"
        return Origin(kind="input", name=name, summary=summary)
    if role is Role.VOLATILE and step.part is not None and step.part.owner.given_to_hardware:
        return Origin(
            kind="input", name=name, summary=f"{code(step.part.owner.name)}, which hardware fills"
        )
    if role is Role.VOLATILE and not key:
        lacks = "which is volatile"
    elif role is Role.EXTERNAL and not key:
        lacks = "which is in memory from outside"
    return Origin(kind="input", name=name, summary=f"{code(name)}, {lacks}")
