"""Guesses at the contracts of fields, and candidates for the invariants of structs.

Names suggest which field measures a buffer, and the code's own use of the two must confirm it. A
candidate is only that: the analysis keeps those that every function establishes or preserves.
"""

from typing import final

from analyzer.contracts import names
from analyzer.contracts.conventions import fits_one, is_character
from analyzer.contracts.model import field_key
from analyzer.contracts.survey import FieldFacts, Survey
from analyzer.contracts.usage import AS_BYTES, ENDS_AT_ZERO, MOVED, SCANNED, TESTED, WRITTEN, Usage
from analyzer.ir.types import Field, IntType, PointerType, RecordType, Type, VoidType
from analyzer.limits import MAX_RANGE_CANDIDATES
from pytest_absint.common.contracts import (
    BYTES,
    COUNT,
    END,
    SINGLE,
    STRING,
    Contract,
    Invariant,
    Term,
)


@final
class FieldGuesses:
    def __init__(
        self, record: RecordType, usage: Usage, survey: Survey, shared: tuple[str, ...]
    ) -> None:
        """Other files write the `shared` fields."""
        self._shared = shared
        self._record = record
        self._usage = usage
        self._survey = survey
        plain = [f for f in record.fields if f.name and not f.bit_width and not f.volatile]
        plain = [field for field in plain if not self._facts(field).has_address_taken]
        self._numbers = [f for f in plain if isinstance(f.type, IntType) and not f.type.is_bool]
        self._pointers = [field for field in plain if isinstance(field.type, PointerType)]

    def _facts(self, field: Field) -> FieldFacts:
        return self._survey.of(field_key(field))

    def _has(self, field: Field, flags: int) -> bool:
        return bool(self._usage.of(field_key(field)).flags & flags)

    def contract(self, field: Field) -> Contract | None:
        if field not in self._pointers or not self._facts(field).readers:
            return None
        target, is_null = _target(field), self._facts(field).is_set_to_null
        if self._has(field, MOVED):
            found = self._ended(field) or self._counted(field)
            if found is not None:
                return found
        if is_character(target) and self._has(field, SCANNED | ENDS_AT_ZERO):
            return None if self._has(field, WRITTEN) else Contract(STRING, nullable=is_null)
        is_number = not isinstance(target, RecordType) and target.size <= 1
        if is_number or not fits_one(target, self._usage.of(field_key(field))):
            return None
        # Whether a link is null depends on the shape of its list, which no contract tells.
        is_link = isinstance(target, RecordType) and any(
            _target(each).name == target.name for each in target.fields
        )
        return Contract(SINGLE, nullable=is_null and self._has(field, TESTED) and not is_link)

    def _ended(self, field: Field) -> Contract | None:
        alike = [each for each in self._pointers if _target(each).name == _target(field).name]
        ends = [each for each in alike if names.is_end(each.name)]
        if len(ends) != 1 or field is ends[0] or len(alike) > 3:
            return None
        if field_key(ends[0]) not in self._facts(field).compared:
            return None
        return Contract(END, Term(name=ends[0].name))

    def _counted(self, field: Field) -> Contract | None:
        users = self._facts(field).readers
        rivals = [each for each in self._pointers if each is not field and self._has(each, MOVED)]
        best: tuple[bool, bool, int] | None = None
        size: Field | None = None
        for each in self._numbers:
            facts = self._facts(each)
            if not names.is_size(each.name) or facts.grows or not facts.readers:
                continue
            if not facts.is_bound and not facts.compared:
                continue
            is_namesake = names.share_subject(each.name, field.name)
            distance = abs(self._record.fields.index(each) - self._record.fields.index(field))
            if not is_namesake:
                is_claimed = any(names.share_subject(each.name, other.name) for other in rivals)
                if is_claimed or (distance > 1 and (rivals or names.subject(each.name))):
                    continue
                if not (users & facts.readers or self._facts(field).writers & facts.writers):
                    continue
            rank = (is_namesake, names.is_capacity(each.name), -distance)
            if best is None or rank > best:
                best, size = rank, each
        if size is None:
            return None
        for each in self._record.fields:
            # No invariant can hold such a position inside the buffer.
            is_loose = isinstance(each.type, IntType) and each not in self._numbers
            # An atomic one is read through its address, which hides what it is used for.
            if (
                is_loose
                and self._facts(each).has_address_taken
                and each.type.size == size.type.size
            ):
                return None
            is_loose = is_loose or (each.name in self._shared and bool(self._facts(each).writers))
            is_loose = is_loose and each is not size
            facts = self._facts(each)
            if is_loose and (
                field_key(field) in facts.indexes or field_key(size) in facts.compared
            ):
                return None
        target = _target(field)
        in_bytes = target.size > 1 and (names.counts_bytes(size.name) or self._has(field, AS_BYTES))
        shape = BYTES if in_bytes or isinstance(target, VoidType) else COUNT
        return Contract(shape, Term(name=size.name))

    def is_steady(self, field: Field) -> bool:
        facts = self._facts(field)
        return not facts.has_address_taken and not facts.writers & facts.readers

    def candidates(self, sizes: dict[str, list[str]]) -> list[Invariant]:
        """`sizes` has the fields that measure a buffer, each with the keys of its buffers."""
        if self._record.name in self._survey.overwritten:
            return []
        found: list[Invariant] = []
        for field in self._numbers:
            if field.name in self._shared and self._facts(field).writers:
                continue
            facts, own = self._facts(field), Term(name=field.name)
            measured = [
                size
                for size in self._numbers
                if size.name in sizes
                and field.name not in sizes
                and self._is_in(field, size, sizes)
            ]
            for size in measured:
                found.append(Invariant(own, "<=", Term(name=size.name)))
                if facts.writers and facts.indexes:
                    found.append(Invariant(own, "<", Term(name=size.name), size.name))
            is_own = bool(facts.initializers()) and (bool(facts.writers) or bool(measured))
            is_own = is_own and field.name not in self._shared
            is_signed = isinstance(field.type, IntType) and field.type.signed
            if is_signed and (measured or (is_own and facts.is_operand)):
                found.append(Invariant(Term(facts.least), "<=", own))
            if is_own and facts.is_operand:
                found += [Invariant(own, "<=", Term(limit)) for limit in self._limits(field)]
                if facts.is_bound and facts.writers and not facts.clearers - facts.writers:
                    found += [] if facts.grows else [Invariant(Term(1), "<=", own)]
        return list(dict.fromkeys(found))

    def _is_in(self, field: Field, size: Field, sizes: dict[str, list[str]]) -> bool:
        """Whether it may be a position in the buffer that `size` measures, or a length of it."""
        facts = self._facts(field)
        is_length = names.is_size(field.name) and names.is_capacity(size.name)
        is_length = is_length and names.subject(field.name) <= names.subject(size.name) | {"used"}
        if not facts.writers:
            return is_length and not names.is_capacity(field.name) and bool(facts.readers)
        is_index = bool(facts.indexes.intersection(sizes[size.name]))
        return is_length or is_index or field_key(size) in facts.compared

    def _limits(self, field: Field) -> list[int]:
        assert isinstance(field.type, IntType)
        limits = self._facts(field).limits | set(field.type.enumerators[-1:])
        return sorted([each for each in limits if 0 < each < field.type.max])[
            -MAX_RANGE_CANDIDATES:
        ]


def _target(field: Field) -> Type:
    return field.type.target if isinstance(field.type, PointerType) else VoidType()
