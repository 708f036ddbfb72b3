"""`scanf` and `fscanf`, for formats of plain numbers and words."""

import re
from typing import Final

from analyzer.ir.types import IntType, PointerType
from analyzer.witness.execution import terms
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import format_of
from analyzer.witness.execution.memory import Pointer, Value
from analyzer.witness.execution.run import READING
from analyzer.witness.libc.call import Call, Model
from analyzer.witness.libc.streams import LONGEST_INPUT, check_stream

_CONVERSION: Final = re.compile(r"%(\d*)(l?[dux]|s|\[\^[^%x]+\])|%")


def _scan(call: Call, format: Pointer, *targets: Value) -> int:
    conversions = _CONVERSION.findall(bytes(call.text(format)).decode("latin-1"))
    if len(conversions) != len(targets) or not all(letters for _, letters in conversions):
        raise Inexact("this format has no exact model")
    call.run.portable = False
    count = call.any_result(-1, len(conversions))
    arguments = call.instruction.arguments[len(call.instruction.arguments) - len(targets) :]
    for index, (width, letters) in enumerate(conversions):
        if not call.run.decide((call.span, index), terms.within(count, index + 1, terms.INF)):
            break
        type, to, source = arguments[index].type, targets[index], f"item {index + 1} of {call.name}"
        if not isinstance(type, PointerType) or not isinstance(type.target, IntType):
            raise Inexact("an argument does not fit its conversion")
        if letters[-1] in "s]":
            length = call.run.draw(READING, source, 1, int(width or LONGEST_INPUT))
            call.check(to, terms.combine("+", length, 1), True)
            call.put(to, [*b"x" * length, 0])
            call.run.note(READING, source, b"x" * length + b"\0")
            continue
        model, number = call.run.model, format_of(type.target)
        if width or number.size != (
            max(model.pointer_size, 4) if "l" in letters else model.int_.size
        ):
            raise Inexact("this format has no exact model")
        value = call.run.draw(READING, source, number.lo, number.hi)
        call.check(to, number.size, True)
        call.memory.store(to.block, to.offset + 0, number, value)
        call.run.note(READING, source, value)
    return int(count + 0)


def _scan_stream(call: Call, stream: Pointer, format: Pointer, *targets: Value) -> int:
    check_stream(call, stream)
    return _scan(call, format, *targets)


MODELS: Final[list[Model]] = [
    ("scanf __isoc99_scanf __isoc23_scanf", "ip.", _scan),
    ("fscanf __isoc99_fscanf __isoc23_fscanf", "ipp.", _scan_stream),
]
