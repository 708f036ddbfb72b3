"""Guesses at the contracts of parameters, from their types, order and names.

Where the body is at hand, the way in which it uses a pointer chooses among the readings. How far it
goes never does: that is what is to be checked.
"""

from typing import final

from analyzer.contracts import names
from analyzer.contracts.model import is_open_ended
from analyzer.contracts.usage import (
    AS_BYTES,
    ENDS_AT_ZERO,
    FILLED,
    KEPT,
    MOVED,
    SCANNED,
    SUBSCRIPTED,
    USED,
    WRITTEN,
    Use,
)
from analyzer.ir.types import FunctionType, IntType, PointerType, RecordType, Type, VoidType
from pytest_absint.common.contracts import BYTES, COUNT, END, SINGLE, STRING, Contract, Term


@final
class Parameter:
    def __init__(self, name: str, type: Type, use: Use | None) -> None:
        self.name = name
        self.type = type
        self.use = use  # None without a body
        self.target: Type = type.target if isinstance(type, PointerType) else VoidType()
        self.is_data = isinstance(type, PointerType) and not isinstance(self.target, FunctionType)
        self.is_const = isinstance(type, PointerType) and type.to_const

    def has(self, flags: int) -> bool:
        return self.use is not None and bool(self.use.flags & flags)

    def size_term(self) -> str:
        """How a contract names it as a size; "" if it is none."""
        number = self.target if self.is_data else self.type
        if not isinstance(number, IntType) or number.is_bool or number.enumerators:
            return ""
        if not names.is_size(self.name) or (self.is_data and self.has(MOVED)):
            return ""
        return f"*{self.name}" if self.is_data else self.name


def is_character(type: Type) -> bool:
    return isinstance(type, IntType) and type.name == "char"


def fits_one(target: Type, use: Use | None) -> bool:
    """Whether a pointer to this type is likely to point to just one."""
    if target.size <= 0 or (isinstance(target, RecordType) and is_open_ended(target)):
        return False
    return use is None or not (use.flags & MOVED or use.reach > target.size)


def guess_parameters(parameters: list[Parameter], taken: set[str]) -> dict[int, Contract]:
    """`taken` are the sizes that other contracts use."""
    found: dict[int, Contract] = {}
    claimed = set(taken)
    buffers = [i for i, each in enumerate(parameters) if _may_be_buffer(parameters, i)]
    ends: set[int] = set()
    for index in buffers:
        end = _end_of(parameters, index)
        if end is not None and index not in ends and end not in ends:
            ends.add(end)
            found[index] = Contract(END, Term(name=parameters[end].name))
    for choose in (_namesake, _following, _preceding, _only_size):
        for index in buffers:
            if index in found or index in ends:
                continue
            size = choose(parameters, index)
            if size is None or (choose is not _namesake and size.size_term() in claimed):
                continue
            if _measures(size, parameters, index):
                found[index] = _sized(parameters, index, size)
                claimed.update(found[index].names())
    for index, each in enumerate(parameters):
        if each.is_data and index not in found and index not in ends:
            if _is_string(each):
                found[index] = Contract(STRING)
            elif fits_one(each.target, each.use) and _is_alone(each, claimed):
                found[index] = Contract(SINGLE)
    return found


def _may_be_buffer(parameters: list[Parameter], index: int) -> bool:
    own = parameters[index]
    if not own.is_data or (own.size_term() and own.target.size > 1):
        return False
    if own.use is not None and not own.has(USED):
        return False
    if isinstance(own.target, VoidType):
        before = parameters[index - 1].target if index else None
        is_context = names.is_opaque(own.name) or isinstance(before, FunctionType)
        return not is_context or own.has(MOVED)
    if isinstance(own.target, IntType) and own.target.size == 1:
        return True
    if isinstance(own.target, (RecordType, PointerType)):
        # A struct that is indexed or stored is one of an array, unless it is walked as bytes.
        return own.target.size > 0 and own.has(MOVED) and not own.has(AS_BYTES)
    return own.target.size > 0 and (own.use is None or own.has(MOVED | SUBSCRIPTED | KEPT))


def _end_of(parameters: list[Parameter], index: int) -> int | None:
    own = parameters[index]
    for other in (index + 1, index - 1):
        if 0 <= other < len(parameters) and not names.is_end(own.name):
            end = parameters[other]
            is_bound = end.is_data and names.is_end(end.name) and end.target.name == own.target.name
            if is_bound and not isinstance(end.target, PointerType):
                # Without a body, two pointers to numbers may as well be two results.
                return other if end.use is not None or end.target.size <= 1 else None
    return None


def _namesake(parameters: list[Parameter], index: int) -> Parameter | None:
    own = parameters[index]
    rivals = [p for p in parameters if p.is_data and p is not own and not p.size_term()]
    sizes = [
        each
        for each in parameters
        if each is not own
        and each.size_term()
        and names.share_subject(each.name, own.name)
        and not any(names.share_subject(each.name, rival.name) for rival in rivals)
    ]
    # `*out_len` beside `out_size` is a result.
    sizes.sort(key=_plain_capacity_first)
    return sizes[0] if sizes and not (sizes[0].is_data and _following(parameters, index)) else None


def _plain_capacity_first(size: Parameter) -> tuple[bool, bool]:
    return size.is_data, not names.is_capacity(size.name)


def _following(parameters: list[Parameter], index: int) -> Parameter | None:
    sizes: list[Parameter] = []
    for each in parameters[index + 1 :]:
        if not each.size_term():
            break
        sizes.append(each)
    own = parameters[index]
    if sizes and not own.is_const and not isinstance(own.target, VoidType):
        sizes.sort(key=_plain_capacity_first)  # `append(buffer, length, capacity)`
    if not sizes and not own.is_const and index + 2 < len(parameters):
        # As for `strlcpy`.
        source, size = parameters[index + 1 : index + 3]
        if _is_string(source) and source.has(SCANNED | ENDS_AT_ZERO) and size.size_term():
            return size
    return sizes[0] if sizes else None


def _preceding(parameters: list[Parameter], index: int) -> Parameter | None:
    before = parameters[index - 1] if index else None
    if before is None or before.is_data or not before.size_term() or names.subject(before.name):
        return None
    return None if _is_string(parameters[index]) else before


def _only_size(parameters: list[Parameter], index: int) -> Parameter | None:
    """For characters that the body walks without seeking a terminator."""
    own = parameters[index]
    sizes = [each for each in parameters if each.size_term() and not each.is_data]
    is_walked = _is_string(own) and own.has(MOVED) and not own.has(SCANNED | ENDS_AT_ZERO)
    return sizes[0] if is_walked and len(sizes) == 1 and not names.subject(sizes[0].name) else None


def _measures(size: Parameter, parameters: list[Parameter], index: int) -> bool:
    own = parameters[index]
    is_namesake = names.share_subject(size.name, own.name)
    for other in parameters:
        is_rival = other is not own and other.is_data and not other.size_term()
        if is_rival and not is_namesake and names.share_subject(size.name, other.name):
            return False
    if size.is_data and (size.use is None or not size.use.is_read):
        return False  # it may only tell how much was written
    if not _is_string(own) or is_namesake or own.has(WRITTEN):
        return True
    if names.is_text(own.name) or names.subject(size.name):
        return own.use is not None and own.has(MOVED) and not own.has(SCANNED | ENDS_AT_ZERO)
    if own.use is None:
        return not (index and parameters[index - 1].target.size == 1)
    return not (own.has(SCANNED | ENDS_AT_ZERO) and names.is_capacity(size.name))


def _sized(parameters: list[Parameter], index: int, size: Parameter) -> Contract:
    own, term = parameters[index], Term(name=size.size_term())
    if not isinstance(own.target, VoidType):
        in_bytes = own.target.size > 1 and (names.counts_bytes(size.name) or own.has(AS_BYTES))
        # Without a body, the `size` of wider elements may count either; bytes ask for less.
        unclear = own.target.size > 1 and own.use is None and "size" in names.words(size.name)
        return Contract(BYTES if in_bytes or unclear else COUNT, term)
    pair = parameters[index + 1 : index + 3]
    if len(pair) == 2 and pair[0] is size and _are_factors(size, pair[1]):
        term = Term(operator="*", operands=(term, Term(name=pair[1].name)))
    return Contract(BYTES, term)


def _are_factors(a: Parameter, b: Parameter) -> bool:
    """The size of an item and a number of them, as for `fread`."""
    if b.is_data or not b.size_term() or names.is_capacity(a.name) == names.is_capacity(b.name):
        return False
    return not {"len", "length"}.intersection(names.words(a.name) + names.words(b.name))


def _is_string(own: Parameter) -> bool:
    if not own.is_data or not is_character(own.target):
        return False
    if own.is_const:
        return True
    is_edited = names.is_string(own.name) and not own.has(FILLED)
    return own.has(SCANNED | ENDS_AT_ZERO) and (is_edited or not own.has(WRITTEN))


def _is_alone(own: Parameter, claimed: set[str]) -> bool:
    if own.target.size > 1 or isinstance(own.target, RecordType) or f"*{own.name}" in claimed:
        return True
    return isinstance(own.target, IntType) and own.target.is_bool
