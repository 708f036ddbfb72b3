"""The sentence for each reason why a check may fail."""

from typing import Final

from analyzer.checks.violations import Reason, Violation
from analyzer.explain.wording import quoted
from analyzer.numeric.integers import IntValue

_ARRAY: Final = "go outside an array of {size} bytes in {owner}"
_OBJECT: Final = "go outside {owner}, which has {size} bytes"
_SENTENCES: Final = {
    Reason.ZERO_DIVISOR: "the divisor {may} be zero",
    Reason.RESULT_RANGE: "the result {may} {misfit}",
    Reason.QUOTIENT_RANGE: "the quotient {may} {misfit}",
    Reason.CONVERTED_RANGE: "the value {may} not fit in `{name}`",
    Reason.SHIFT_COUNT: "the shift count {may} be outside {required}",
    Reason.NEGATIVE_SHIFTED: "a negative value {may} be shifted left",
    Reason.FLOAT_RANGE: "the result {may} be too large for `{name}`",
    Reason.NAN: "the result {may} be NaN",
    Reason.INDEX_RANGE: "the index {may} be outside {required}",
    Reason.NEGATIVE_INDEX: "the index {may} be negative",
    Reason.OUTSIDE_ARRAY: "the access {may} " + _ARRAY,
    Reason.OUTSIDE_OBJECT: "the access {may} " + _OBJECT,
    Reason.OUTSIDE_UNSIZED: "the access {may} go outside {owner}",
    Reason.NULL: "the pointer {may} be null",
    Reason.MISALIGNED: "the pointer {may} not be aligned to {size} bytes",
    Reason.FROM_NUMBER: "the pointer is made from a number, and {may} point anywhere",
    Reason.DANGLING: "the pointer {may} point to memory that was freed or has gone out of scope",
    Reason.UNMAPPED: "the access {may} go outside the memory map",
    Reason.WRITE_TO_FLASH: "the write {may} go to flash, and is not volatile",
    Reason.IN_PROGRAM_MEMORY: "{owner} is in program memory, and {may} be read as if it were RAM",
    Reason.NOT_IN_PROGRAM_MEMORY: "{owner} is in RAM, and {may} be read as program memory",
    Reason.CODE_AS_DATA: "the pointer {may} point to the function {owner}",
    Reason.WRITE_TO_CONSTANT: "{owner} is constant, and {may} be written",
    Reason.DIFFERENT_OBJECTS: "the pointers {may} not point into the same object",
    Reason.LOCAL_RETURNED: "the address of the local {owner} {may} be returned to the caller",
    Reason.LOCAL_LEFT: "the address of the local {owner} {may} be left with the caller",
    Reason.UNSET_READ: "{operand} {may} be read before it is given a value",
    Reason.NO_RESULT: "`{name}` {may} end without returning a value",
    Reason.FALSE_ASSERTION: "the assertion {may} fail",
    Reason.REQUIREMENT: "{detail}",
    Reason.BROKEN_RULE: "this write may leave it untrue that {detail}",
    Reason.DATA_AS_CODE: "the pointer {may} point to {owner}, which is data",
    Reason.WRONG_SIGNATURE: "`{name}` {may} be called with the wrong type",
    Reason.NO_FUNCTION: "the pointer {may} not point to a function",
    Reason.NULL_FUNCTION: "the function pointer {may} be null",
    Reason.RACE: "{detail} {may} access {owner} at the same time",
    Reason.CALL_INFINITE: "the result of `{name}` {may} be infinite",
    Reason.CALL_NAN: "the result of `{name}` {may} be NaN",
    Reason.CALL_ZERO: "`__builtin_{name}` {may} be given zero, for which it is undefined",
    Reason.CALL_NO_CHARACTER: "`{name}` {may} be given neither EOF nor a value of `unsigned char`",
    Reason.CALL_UNSET: "`{name}` {may} read bytes that were never given a value",
    Reason.READS_PAST_ARRAY: "`{name}` {may} read {count} bytes and " + _ARRAY,
    Reason.WRITES_PAST_ARRAY: "`{name}` {may} write {count} bytes and " + _ARRAY,
    Reason.READS_PAST_OBJECT: "`{name}` {may} read {count} bytes and " + _OBJECT,
    Reason.WRITES_PAST_OBJECT: "`{name}` {may} write {count} bytes and " + _OBJECT,
    Reason.OVERLAP: "the source and the destination of `{name}` {may} overlap",
    Reason.UNTERMINATED: "`{name}` {may} find no terminator before the end of the array in {owner}",
    Reason.MISSING_ARGUMENT: "`{name}` {may} read an argument that is not there",
    Reason.ARGUMENT_TYPE: "`{name}` {may} be given an argument of type {detail}",
    Reason.FREE_OF_VARIABLE: "the pointer {may} point to {owner}, which did not come from `malloc`",
    Reason.FREE_OF_INTERIOR: "the pointer {may} not point to the start of its block",
    Reason.FREE_OF_UNKNOWN: "the pointer {may} not come from `malloc`",
    Reason.FREE_OF_DANGLING: "the memory {may} have been freed already, or have gone out of scope",
    Reason.STREAM_MEMORY_GONE: (
        "the memory that the stream was given {may} be freed, or be out of scope"
    ),
}


def sentence_of(violation: Violation, definite: bool, passed_limit: str = "") -> str:
    """`passed_limit` says on which side a result does not fit, if that is known."""
    owner, required, operands = violation.owner, violation.required, violation.operands
    sentence = _SENTENCES[violation.reason]
    if owner is not None and owner.promise is not None and _OBJECT in sentence:
        sentence = sentence.replace(
            "which has {size} bytes", f"which is `{owner.promise.contract}`"
        )
    promise = violation.promise
    if promise is not None:
        sentence = sentence.replace("{may} read {count}", "{may} access {count}")
        sentence += f" (`{promise.key}` is `{promise.contract}`)"
    return sentence.format(
        may="will" if definite else "may",
        misfit=passed_limit or f"not fit in `{violation.name}`",
        name=violation.name,
        detail=violation.detail,
        owner="" if owner is None else owner.phrase(),
        size=violation.size,
        count=_count_text(violation.count),
        required="" if required is None else f"[{required.lo}, {required.hi}]",
        operand=quoted(operands[0].expression) if violation.reason is Reason.UNSET_READ else "",
    )


def _count_text(count: IntValue | None) -> str:
    if count is None:
        return "any number of"
    return f"{count.lo}" if count.is_constant else f"up to {count.hi}"
