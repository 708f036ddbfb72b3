"""The kinds of alarm."""

from typing import Final

DIVISION: Final = "division-by-zero"
OVERFLOW: Final = "signed-overflow"
SHIFT: Final = "invalid-shift"
BOUNDS: Final = "out-of-bounds"
NULL_POINTER: Final = "null-dereference"
BAD_POINTER: Final = "invalid-pointer"
UNSET: Final = "uninitialized"
FLOAT_OVERFLOW: Final = "float-overflow"
FLOAT_INVALID: Final = "float-invalid"
FLOAT_TO_INT: Final = "float-to-int"
ASSERTION: Final = "assertion"
WRAP: Final = "unsigned-overflow"
NARROWING: Final = "narrowing"
RACE: Final = "data-race"

DEFAULT_KINDS: Final = (
    DIVISION,
    OVERFLOW,
    SHIFT,
    BOUNDS,
    NULL_POINTER,
    BAD_POINTER,
    UNSET,
    FLOAT_OVERFLOW,
    FLOAT_INVALID,
    FLOAT_TO_INT,
    ASSERTION,
)
KINDS: Final = (*DEFAULT_KINDS, WRAP, NARROWING, RACE)
# No kind of its own: `disable` takes it for the part of `invalid-shift` that compilers define.
NEGATIVE_SHIFT: Final = "negative-shift"
# Off by default, so that an upgrade turns no gate red. `absint init` enables them.
RECOMMENDED_KINDS: Final = (RACE,)
