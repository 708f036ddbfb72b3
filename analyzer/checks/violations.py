"""Why a check may fail, or what it is assumed on. Only `explain` puts a violation into words."""

from enum import Enum, auto
from typing import final

from analyzer.contracts.model import Promise
from analyzer.ir.expressions import Expression
from analyzer.memory.objects import MemoryObject
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.value import Value


class Operand:
    """An expression with the value that it last had."""

    def __init__(self, expression: Expression) -> None:
        self.expression = expression
        self.value: Value = ZERO

    def narrow_to(self, value: Value) -> None:
        """The executions in which it had another value have been left behind."""
        self.value = value


class Reason(Enum):
    """Each has its sentence in `explain/violations.py`, which shows the details that it needs."""

    ZERO_DIVISOR = auto()
    RESULT_RANGE = auto()
    QUOTIENT_RANGE = auto()
    CONVERTED_RANGE = auto()
    SHIFT_COUNT = auto()
    NEGATIVE_SHIFTED = auto()
    FLOAT_RANGE = auto()
    NAN = auto()
    INDEX_RANGE = auto()
    NEGATIVE_INDEX = auto()
    OUTSIDE_ARRAY = auto()
    OUTSIDE_OBJECT = auto()
    OUTSIDE_UNSIZED = auto()
    NULL = auto()
    MISALIGNED = auto()
    FROM_NUMBER = auto()
    DANGLING = auto()
    UNMAPPED = auto()
    WRITE_TO_FLASH = auto()
    IN_PROGRAM_MEMORY = auto()
    NOT_IN_PROGRAM_MEMORY = auto()
    CODE_AS_DATA = auto()
    WRITE_TO_CONSTANT = auto()
    DIFFERENT_OBJECTS = auto()
    LOCAL_RETURNED = auto()
    LOCAL_LEFT = auto()
    UNSET_READ = auto()
    NO_RESULT = auto()
    FALSE_ASSERTION = auto()
    REQUIREMENT = auto()
    BROKEN_RULE = auto()
    DATA_AS_CODE = auto()
    WRONG_SIGNATURE = auto()
    NO_FUNCTION = auto()
    NULL_FUNCTION = auto()
    RACE = auto()
    # Of library calls
    CALL_INFINITE = auto()
    CALL_NAN = auto()
    CALL_ZERO = auto()
    CALL_NO_CHARACTER = auto()
    CALL_UNSET = auto()
    READS_PAST_ARRAY = auto()
    WRITES_PAST_ARRAY = auto()
    READS_PAST_OBJECT = auto()
    WRITES_PAST_OBJECT = auto()
    OVERLAP = auto()
    UNTERMINATED = auto()
    MISSING_ARGUMENT = auto()
    ARGUMENT_TYPE = auto()
    FREE_OF_VARIABLE = auto()
    FREE_OF_INTERIOR = auto()
    FREE_OF_UNKNOWN = auto()
    FREE_OF_DANGLING = auto()
    STREAM_MEMORY_GONE = auto()


@final
class Violation:
    """`operands` have values that are too weak. `required` is the range that the first of them
    must lie in, where there is one. The rest is what the message names: a function or a type, an
    object with its size, and how many bytes are accessed (None for any number)."""

    def __init__(
        self,
        kind: str,
        reason: Reason,
        operands: list[Operand],
        required: IntValue | None = None,
        name: str = "",
        owner: MemoryObject | None = None,
        size: IntValue | None = None,
        count: IntValue | None = None,
        detail: str = "",
        promise: Promise | None = None,
    ) -> None:
        self.kind = kind
        self.reason = reason
        self.operands = operands
        self.required = required
        self.name = name
        self.owner = owner
        self.size = size
        self.count = count
        self.detail = detail
        self.promise = promise  # the contract of the function that is called


class Topic(Enum):
    """What an assumption is about, which decides the advice."""

    POINTER = auto()
    REGISTER = auto()
    ARGUMENT_LIST = auto()
    OTHER = auto()


@final
class Premise:
    """An assumption that a check rests on."""

    def __init__(self, text: str, topic: Topic = Topic.OTHER) -> None:
        self.text = text
        self.topic = topic
