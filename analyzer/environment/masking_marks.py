"""Puts assembly into the program where it masks interrupts by other means."""

from fnmatch import fnmatchcase
from typing import Final

from analyzer.ir.calls import direct_callee
from analyzer.ir.expressions import Binary, Deref, IntConstant, Load, Named, Place
from analyzer.ir.instructions import Assembly, Assign, Call, Declare, Instruction, Label, Return
from analyzer.ir.program import DataModel, Function, Program
from analyzer.ir.types import IntType
from analyzer.ir.walk import without_casts
from analyzer.request import Request
from analyzer.semantics import masking

_SREG: Final = 0x5F
_XMEGA_SREG: Final = 0x3F  # another register on the other AVRs


def is_avr(model: DataModel) -> bool:
    return model.pointer_size == 2 and model.max_align == 1


def is_listed(function: Function, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(function.name, pattern) for pattern in patterns)


def is_handler(function: Function, patterns: tuple[str, ...]) -> bool:
    """A pattern with a wildcard matches only what can be a vector."""
    if function.name in patterns:
        return True
    marked = function.address_taken or bool(function.attributes & {"interrupt", "signal", "used"})
    helper = bool(function.parameters) or function.name.startswith("HAL_")
    return is_listed(function, patterns) and (marked or not helper)


def begins_masked(handler: Function, model: DataModel) -> bool:
    """An AVR masks interrupts on entering a handler, unless the handler says otherwise."""
    blocks = "signal" in handler.attributes and "interrupt" not in handler.attributes
    return blocks and is_avr(model) and not model.xmega


def waits_for_sei(program: Program) -> bool:
    """Whether it is for an AVR, which has interrupts masked at reset, and enables them itself."""
    for function in program.functions if is_avr(program.model) else ():
        if not function.defined and function.name in ("sei", "__builtin_avr_sei"):
            return True
        own = not function.span.source.is_system(function.span.file)
        for each in function.body if own else ():
            if isinstance(each, Assembly) and "sei" in masking.statements(each.template):
                return True
    return False


def call_operation(
    function: Function, request: Request, model: DataModel
) -> masking.Operation | None:
    """Of a function without a body."""
    reserved = function.name.startswith("_") or is_avr(model)  # elsewhere `cli` is anyone's name
    if function.name in masking.CALLS and reserved:
        return masking.CALLS[function.name]
    if is_listed(function, request.unmask_interrupts):
        return masking.Operation(masking.LEAVE)
    if is_listed(function, request.mask_interrupts):
        return masking.Operation(masking.ENTER)
    return None


def insert_marks(program: Program, request: Request) -> None:
    for function in program.functions:
        # A function that both settings match protects nothing.
        if function.defined and is_listed(function, request.unmask_interrupts):
            function.body.insert(0, Assembly(masking.LEAVE_MARK, [], [], False, function.span))
            _mark_returns(function, masking.LEFT_MARK)
        elif function.defined and is_listed(function, request.mask_interrupts):
            _mark_returns(function, masking.ENTER_MARK)
        if is_avr(program.model):
            xmega = program.model.xmega
            function.body = [new for old in function.body for new in _with_sreg_access(old, xmega)]


def _mark_returns(function: Function, mark: str) -> None:
    body: list[Instruction] = []
    for instruction in function.body:
        if isinstance(instruction, Return):
            body.append(Assembly(mark, [], [], False, instruction.span))
        body.append(instruction)
    function.body = body


def _with_sreg_access(instruction: Instruction, xmega: bool) -> list[Instruction]:
    """Without the chip's own compiler, an XMEGA may pass for another AVR."""
    if not isinstance(instruction, Assign):
        return [instruction]
    place, value, span = instruction.place, without_casts(instruction.value), instruction.span
    sreg = _XMEGA_SREG if xmega else _SREG
    if _address(place) == sreg:
        return [Assembly("out __SREG__, %0", [], [instruction.value], False, span), instruction]
    if _address(place) == _XMEGA_SREG and not isinstance(value, (Binary, IntConstant)):
        return [Assembly("sei", [], [], False, span), instruction]
    if isinstance(value, Load) and _address(value.place) == sreg and _holds_a_byte(place):
        return [instruction, Assembly("in %0, __SREG__", [place], [], False, span)]
    return [instruction]


def _holds_a_byte(place: Place) -> bool:
    if not isinstance(place, Named) or place.variable.const:
        return False
    return isinstance(place.type, IntType) and place.type.max >= 255


def _address(place: Place) -> int:
    if isinstance(place, Deref) and place.volatile and place.type.size == 1:
        pointer = without_casts(place.pointer)
        if isinstance(pointer, IntConstant):
            return pointer.value
    return -1


def masks_first(function: Function, request: Request, model: DataModel, depth: int = 0) -> bool:
    """Whether masking interrupts is the first thing that it does."""
    for instruction in function.body:
        operation: masking.Operation | None = None
        if isinstance(instruction, Assembly):
            parts = masking.statements(instruction.template)
            operation = masking.operation_of(parts[0]) if parts else None
        elif isinstance(instruction, Call):
            callee = direct_callee(instruction)
            if callee is None or depth > 4:
                return False
            if callee.defined and not is_listed(callee, request.mask_interrupts):
                return masks_first(callee, request, model, depth + 1)
            operation = call_operation(callee, request, model)
        elif isinstance(instruction, (Declare, Label)) or _sets_local(instruction):
            continue
        return operation is not None and operation.kind in (masking.MASK, masking.ENTER)
    return False


def _sets_local(instruction: Instruction) -> bool:
    if not isinstance(instruction, Assign) or not isinstance(instruction.place, Named):
        return False
    return not instruction.place.variable.static
