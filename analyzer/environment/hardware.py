"""Buffers whose address is written to a register, as for DMA: hardware may fill them."""

from analyzer.ir.expressions import (
    AddressOf,
    Cast,
    Deref,
    Element,
    Expression,
    IntConstant,
    Member,
    Named,
    Place,
    PointerAdd,
)
from analyzer.ir.instructions import Assign
from analyzer.ir.program import Program
from analyzer.ir.symbols import Variable
from analyzer.ir.types import FunctionType, IntType, PointerType
from analyzer.ir.walk import without_casts


def expose_to_hardware(program: Program) -> None:
    """Makes such a buffer volatile, if it is a static variable that the write names."""
    for function in program.functions:
        for instruction in function.body:
            address = _address_given(instruction) if isinstance(instruction, Assign) else None
            buffer = None if address is None else _buffer(address)
            if buffer is not None and not buffer.const:
                buffer.volatile = True


def gives_unknown_address(instruction: Assign) -> bool:
    address = _address_given(instruction)
    return address is not None and _buffer(address) is None and not _is_register(address)


def _address_given(instruction: Assign) -> Expression | None:
    target, value = _root(instruction.place), instruction.value
    if not instruction.place.volatile or not isinstance(target, Deref):
        return None
    # A pointer that is stored as one may just be part of a volatile data structure.
    if not isinstance(value.type, IntType) and not _is_register(target.pointer):
        return None
    while isinstance(value, Cast) and not isinstance(value.type, PointerType):
        value = value.operand
    type = value.type
    is_data = isinstance(type, PointerType) and not isinstance(type.target, FunctionType)
    return value if is_data else None


def _buffer(address: Expression) -> Variable | None:
    base = _base(address)
    root = _root(base.place) if isinstance(base, AddressOf) else None
    return root.variable if isinstance(root, Named) and root.variable.static else None


def _is_register(address: Expression) -> bool:
    return isinstance(_base(address), IntConstant)


def _base(address: Expression) -> Expression:
    address = without_casts(address)
    if isinstance(address, PointerAdd):
        return _base(address.pointer)
    root = _root(address.place) if isinstance(address, AddressOf) else None
    return _base(root.pointer) if isinstance(root, Deref) else address


def _root(place: Place) -> Place:
    while isinstance(place, (Member, Element)):
        place = place.record if isinstance(place, Member) else place.array
    return place
