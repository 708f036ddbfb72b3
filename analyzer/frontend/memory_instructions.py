"""Inline assembly that is one load or one store becomes that access, so that it is checked.

These are ARM's exclusive, ordered and unprivileged accesses, as CMSIS writes them, and the loads
from an AVR's program memory behind `pgm_read_byte` and its kin.
"""

import re
from typing import Final

from analyzer.ir.expressions import (
    Cast,
    Compare,
    Deref,
    Expression,
    IntConstant,
    Load,
    Named,
    Place,
)
from analyzer.ir.instructions import Assembly, Assign, Branch, Declare, Instruction, Label
from analyzer.ir.program import Function, Program
from analyzer.ir.types import FloatType, IntType, PointerType
from analyzer.ir.walk import loaded_variable

_LOAD: Final = re.compile(r"(ldrex[bh]?|ldaex[bh]?|lda[bh]?|ldr[bh]?t) %0, %1")
_STORE: Final = re.compile(r"(stl[bh]?|str[bh]?t) %1, %0")
_EXCLUSIVE_STORE: Final = re.compile(r"(strex|stlex)[bh]? %0, %2, %1")
_FLASH_LOAD: Final = re.compile(r"(lpm %[a-d]?0, z\+? ?)+|(lpm mov %[a-d]?0, r0( adiw r30, 1 )?)+")


def expand_memory_instructions(program: Program) -> None:
    for function in program.functions:
        if any(isinstance(instruction, Assembly) for instruction in function.body):
            _expand(function, program.model.int_)


def _expand(function: Function, int_: IntType) -> None:
    body: list[Instruction] = []
    for instruction in function.body:
        new = _meaning(instruction, body, int_) if isinstance(instruction, Assembly) else []
        for each in new:
            each.statement = instruction.statement
        body += new or [instruction]
    function.body = body


def _meaning(assembly: Assembly, before: list[Instruction], int_: IntType) -> list[Instruction]:
    text = " ".join(re.sub(r"\\[nrt]", " ", assembly.template).lower().replace(",", ", ").split())
    outputs, span = assembly.outputs, assembly.span
    if not (text and outputs and assembly.inputs):
        return []
    operand = assembly.inputs[-1]
    if _FLASH_LOAD.fullmatch(text):
        return _flash_load(assembly, before, text.count("lpm"))
    if not all(isinstance(place.type, IntType) for place in outputs):
        return []
    if _LOAD.fullmatch(text) and isinstance(operand.type, PointerType):
        type = operand.type.target
        source = Deref(operand, type.align, type, span, True)
        if _has_width(text, source):
            return [Assign(outputs[0], _as(Load(source), outputs[0]), span)]
    elif isinstance(operand.type, IntType) and _has_width(text, outputs[-1]):
        store = Assign(outputs[-1], _as(operand, outputs[-1]), span)
        if _STORE.fullmatch(text):
            return [store]
        if _EXCLUSIVE_STORE.fullmatch(text) and isinstance(outputs[0], Named):
            status, stores, done = outputs[0], Label(span), Label(span)
            test = Compare("==", Load(status), IntConstant(0, status.type, span), int_, span)
            attempt = Assembly("strex %0", [status], [], False, span)
            return [attempt, Branch(test, stores, done, span), stores, store, done]
    return []


def _has_width(text: str, place: Place) -> bool:
    mnemonic = text.split()[0].removesuffix("t")
    size = {"b": 1, "h": 2}.get(mnemonic[-1], 4)
    return isinstance(place.type, IntType) and not place.type.signed and place.type.size == size


def _as(value: Expression, place: Place) -> Expression:
    return value if value.type is place.type else Cast(value, place.type, value.span, True)


def _flash_load(assembly: Assembly, before: list[Instruction], size: int) -> list[Instruction]:
    """The address has just been put in a variable, as a number. That step is taken out."""
    result, span = assembly.outputs[0], assembly.span
    index = len(before) - 1
    while index >= 0 and isinstance(before[index], Declare):
        index -= 1
    setting = before[index] if index >= 0 else None
    if not (isinstance(setting, Assign) and isinstance(setting.place, Named)):
        return []
    number = setting.place.variable
    if number is not loaded_variable(assembly.inputs[-1]) or not number.name.startswith("__"):
        return []
    pointer = setting.value
    while isinstance(pointer, Cast) and isinstance(pointer.type, IntType) and pointer.type.size > 1:
        pointer = pointer.operand
    is_number = isinstance(result.type, (IntType, FloatType))
    if not isinstance(pointer.type, PointerType) or not is_number or result.type.size != size:
        return []
    del before[index]
    place = Deref(pointer, 1, result.type, span, False)
    place.in_program_memory = True
    return [Assign(result, Load(place), span)]
