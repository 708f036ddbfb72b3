"""C types with the target's layout. Sizes and alignments are in bytes.

Types carry no qualifiers: what matters of them is on `Place.volatile` and `Variable.const`.
"""

from typing import Final, final

UNKNOWN_SIZE: Final = -1


class Type:
    def __init__(self, name: str, size: int, align: int) -> None:
        self.name = name  # as a message spells it
        self.size = size  # UNKNOWN_SIZE if incomplete or of variable length
        self.align = align

    def __repr__(self) -> str:
        return self.name


@final
class VoidType(Type):
    def __init__(self) -> None:
        super().__init__("void", UNKNOWN_SIZE, 1)


@final
class IntType(Type):
    """An integer, enum or `_Bool`. `bits` counts value bits: 1 for `_Bool`, a bit-field's width."""

    def __init__(
        self, name: str, size: int, align: int, bits: int, signed: bool, is_bool: bool = False
    ) -> None:
        super().__init__(name, size, align)
        self.bits = bits
        self.signed = signed
        self.is_bool = is_bool
        self.min = -(1 << (bits - 1)) if signed else 0
        self.max = (1 << (bits - 1 if signed else bits)) - 1
        self.wraps = False  # it is signed, and -fwrapv defines its overflow
        self.enumerators: tuple[int, ...] = ()


@final
class FloatType(Type):
    """`bits` names the format: 16, 32, 64, 80 (x87) or 128."""

    def __init__(self, name: str, size: int, align: int, bits: int) -> None:
        super().__init__(name, size, align)
        self.bits = bits


@final
class PointerType(Type):
    def __init__(self, name: str, size: int, align: int, target: Type, to_const: bool) -> None:
        super().__init__(name, size, align)
        self.target = target
        self.to_const = to_const


@final
class ArrayType(Type):
    """`length` is None for an incomplete, flexible or variable-length array."""

    def __init__(self, name: str, element: Type, length: int | None) -> None:
        known = length is not None and element.size != UNKNOWN_SIZE
        size = element.size * (length or 0) if known else UNKNOWN_SIZE
        super().__init__(name, size, element.align)
        self.element = element
        self.length = length


@final
class Field:
    """`bit_offset` counts from the record's start in allocation order, so on a big-endian target
    from the top bit of the first byte. `bit_width` is 0 unless this is a bit-field, whose type
    then has that many `bits`. An anonymous struct or union has the name "".
    """

    def __init__(self, name: str, type: Type, bit_offset: int, bit_width: int = 0) -> None:
        self.name = name
        self.type = type
        self.bit_offset = bit_offset
        self.bit_width = bit_width
        self.record: RecordType | None = None  # that it is a member of
        self.contract = ""  # what its attributes say that it points to
        self.volatile = False


@final
class RecordType(Type):
    """A struct or union, completed in place."""

    def __init__(self, name: str, is_union: bool) -> None:
        super().__init__(name, UNKNOWN_SIZE, 1)
        self.is_union = is_union
        self.fields: list[Field] = []


@final
class Prototype:
    """What one declaration says of a function's parameters, beyond their types. Contracts are in
    the language of docs/contracts.md, by position; -1 is the result."""

    def __init__(self, names: list[str]) -> None:
        self.names = names  # "" where there is none
        self.contracts: dict[int, str] = {}
        self.not_null: set[int] = set()


@final
class FunctionType(Type):
    """`parameters` is None where there is no prototype."""

    def __init__(
        self, name: str, result: Type, parameters: list[Type] | None, variadic: bool
    ) -> None:
        super().__init__(name, UNKNOWN_SIZE, 1)
        self.result = result
        self.parameters = parameters
        self.variadic = variadic
        self.prototype: Prototype | None = None  # only where a pointer is passed or returned
