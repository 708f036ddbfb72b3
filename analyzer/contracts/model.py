"""A contract or an invariant, with what it is about and where it comes from."""

from typing import Final, final

from analyzer.ir.types import ArrayType, Field, PointerType, RecordType, Type
from pytest_absint.common.contracts import BYTES, SINGLE, STRING, Contract, Invariant

# The sources, by rank
SETTINGS: Final = 1
DECLARATION: Final = 2
RECORDED: Final = 3
CONVENTION: Final = 4
BODY: Final = 5
SOURCE_NAMES: Final = ("", "settings", "declaration", "recorded", "convention", "body")
_ORIGINS: Final = (
    "",
    "from the settings",
    "from its declaration",
    "from absint-contracts.toml",
    "a guess from names and types",
    "a guess from what the code does",
)


@final
class Promise:
    """The contract of the parameter, result or field `key`."""

    def __init__(
        self, key: str, contract: Contract, source: int, type: PointerType, not_null: bool = False
    ) -> None:
        element = type.target
        self.writable = not type.to_const
        self.key = key
        self.contract = contract
        self.source = source
        self.element = element
        self.shape = contract.shape
        # Whether a caller that passes null breaks it. A prototype alone does not tell.
        self.not_null = not_null
        self.unit = 1 if self.shape in (BYTES, STRING) else max(element.size, 1)  # in bytes
        amount = contract.amount
        count = 1 if self.shape == SINGLE else -1
        if amount is not None and not amount.name and not amount.operator:
            count = max(amount.number, 0)
        self.size = count * self.unit if count >= 0 else -1  # in bytes, if that is constant

    def is_guess(self) -> bool:
        """Recording one does not change what it means."""
        return self.source >= RECORDED

    def describe(self) -> str:
        return f"`{self.key}` is `{self.contract}` ({_ORIGINS[self.source]})"


@final
class Rule:
    """What holds in each struct of one type between calls: an `invariant`, or else that the
    pointer `fields[0]` keeps its `promise`."""

    def __init__(
        self,
        record: RecordType,
        fields: list[Field],
        source: int,
        invariant: Invariant | None = None,
        promise: Promise | None = None,
    ) -> None:
        self.record = record
        self.fields = fields
        self.source = source
        self.invariant = invariant
        self.promise = promise

    def is_guess(self) -> bool:
        return self.source >= CONVENTION

    def describe(self) -> str:
        if self.promise is not None:
            return self.promise.describe()
        return f"`{self.record.name}` has `{self.invariant}` ({_ORIGINS[self.source]})"


@final
class Handle:
    """A struct type, with the promises of its pointers and the rules that its fields obey."""

    def __init__(self, record: RecordType) -> None:
        self.record = record
        self.fields = {field.name: field for field in record.fields if field.name}
        self.promises: dict[str, Promise] = {}  # by field
        self.rules: list[Rule] = []
        self.steady: list[Field] = []  # a buffer and its size, which only initializers write

    def drop(self, rule: Rule) -> None:
        self.rules.remove(rule)
        if rule.promise is not None:
            del self.promises[rule.fields[0].name]
            self.steady = [field for field in self.steady if field is not rule.fields[0]]

    def keep_steady(self, fields: list[Field]) -> None:
        self.steady += [field for field in fields if field not in self.steady]


def field_key(field: Field) -> str:
    return f"{'' if field.record is None else field.record.name}.{field.name}"


def records_in(type: Type, offset: int = 0) -> list[tuple[RecordType, int]]:
    """The structs that it is or holds, other than in an array or a union, with bit offsets."""
    if not isinstance(type, RecordType) or type.is_union:
        return []
    inner = [each for f in type.fields for each in records_in(f.type, offset + f.bit_offset)]
    return [(type, offset), *inner]


def is_open_ended(record: RecordType) -> bool:
    """Whether its last member is, or may stand for, an array of any length."""
    last = record.fields[-1].type if record.fields else None
    if isinstance(last, RecordType):
        return is_open_ended(last)
    return isinstance(last, ArrayType) and (last.length or 0) <= 1
