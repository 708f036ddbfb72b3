"""What each kind of problem means, for formats that carry their own help."""

from typing import NamedTuple

ANALYSIS_FAILED = "analysis-failed"
UNCHECKED = "unchecked"
MALFORMED_SUPPRESSION = "malformed-suppression"


class Kind(NamedTuple):
    title: str
    description: str
    fix: str
    cwes: tuple[int, ...] = ()


KINDS = {
    "division-by-zero": Kind(
        "Division by zero",
        "The right operand of / or % may be zero, in integer or floating-point arithmetic.",
        "Test the divisor first, or declare the range of the input that it comes from.",
        (369,),
    ),
    "signed-overflow": Kind(
        "Signed integer overflow",
        "The result of a signed operation may not fit its type, which C leaves undefined.",
        "Compute in a wider type, limit the operands, or declare the range of the input.",
        (190, 191),
    ),
    "invalid-shift": Kind(
        "Invalid shift",
        "A shift count may be negative or too large, or a negative value may be shifted left.",
        "Mask or test the count, and shift unsigned values.",
        (1335,),
    ),
    "out-of-bounds": Kind(
        "Access out of bounds",
        "An index or an access may lie outside its array or object.",
        "Test the index against both ends of the array, or the length against the buffer's size.",
        (119, 125, 787),
    ),
    "null-dereference": Kind(
        "Null pointer dereference",
        "A pointer may be null where it is read, written or called through.",
        "Test the pointer before it is used.",
        (476,),
    ),
    "invalid-pointer": Kind(
        "Invalid pointer",
        "A pointer may be dangling, freed or misaligned, or be used against its object's type.",
        "Keep the object alive while it is in use, and copy misaligned data with memcpy.",
        (825, 416, 415, 469),
    ),
    "uninitialized": Kind(
        "Read of an uninitialized value",
        "A value may be read before anything was stored in it.",
        "Initialize it where it is declared, or on every path to the read.",
        (457, 908),
    ),
    "float-overflow": Kind(
        "Floating-point overflow",
        "An operation on finite values may give an infinity.",
        "Clamp the value, keep divisors away from zero, or declare the range of the input.",
        (682,),
    ),
    "float-invalid": Kind(
        "Invalid floating-point operation",
        "An operation may make a NaN, as the square root of a negative number does.",
        "Test or clamp the argument so that it stays in the operation's domain.",
        (682,),
    ),
    "float-to-int": Kind(
        "Float does not fit the integer type",
        "A floating-point value may be outside the integer type that it is converted to.",
        "Clamp the value before the conversion.",
        (681,),
    ),
    "assertion": Kind(
        "Assertion may fail",
        "The condition of an assert or __absint_assert may be false.",
        "Mend the caller, or declare the range of the input that the assertion is about.",
        (617,),
    ),
    "unsigned-overflow": Kind(
        "Unsigned integer wraps around",
        "The result of an unsigned operation may not fit its type, and wrap around.",
        "Test the operands first, or accept the alarm where wrapping is meant.",
        (190, 191),
    ),
    "narrowing": Kind(
        "Conversion changes the value",
        "An integer may be converted to a type that cannot hold its value.",
        "Clamp or mask the value before the conversion.",
        (197,),
    ),
    "data-race": Kind(
        "Data race",
        "Another task or handler may access this memory at the same time, and one of them writes.",
        "Guard both accesses with one lock or critical section, or make the variable atomic.",
        (362,),
    ),
    ANALYSIS_FAILED: Kind(
        "Analysis did not finish",
        "The file could not be analyzed, so nothing in it is proven.",
        "Mend the cause that the message gives. A failed analysis cannot be accepted.",
    ),
    UNCHECKED: Kind(
        "Left unchecked",
        "A file or function was not analyzed, or a setting matches nothing, under --absint-strict.",
        "Have it analyzed, remove it, list it under `exclude`, or correct the setting.",
    ),
    MALFORMED_SUPPRESSION: Kind(
        "Malformed suppression",
        "An `absint: ignore` comment is incomplete, so it suppresses nothing.",
        "Write it as `// absint: ignore[KIND] reason`.",
    ),
}


def describe(kind: str) -> Kind:
    """A merged report may come from a later version, with kinds that this one does not know."""
    return KINDS.get(kind) or Kind(kind, f"A check of kind {kind} may fail.", "See the message.")
