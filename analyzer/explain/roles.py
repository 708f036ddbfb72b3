"""What a source does to the value that is read, and whether it can be to blame."""

from typing import Final

from analyzer.checks.trace import Access
from analyzer.explain.bounds import finite_bounds
from analyzer.explain.needs import ALIVE, SET, UNKNOWN, Need
from analyzer.explain.slice_steps import Role
from analyzer.explain.sources import Kind, Write
from analyzer.ir import instructions as ir
from analyzer.ir.calls import direct_callee
from analyzer.ir.symbols import Variable
from analyzer.ir.types import PointerType
from analyzer.memory.pointers import Pointer

_ROLES: Final = {
    Kind.PASSED: Role.PASSED,
    Kind.ARGUMENT: Role.ARGUMENT,
    Kind.INITIAL: Role.INITIAL,
    Kind.UNSET: Role.UNSET,
    Kind.EXTERNAL: Role.EXTERNAL,
    Kind.VOLATILE: Role.VOLATILE,
}
_FREEING: Final = ("free", "realloc", "reallocarray")


def role_of(source: Write) -> Role:
    access, event = source.access, source.point.event
    if source.kind is not Kind.WRITE or access is None:
        return _ROLES[source.kind]
    instruction = event.instruction
    if isinstance(instruction, ir.Declare):
        return Role.UNSET
    if isinstance(instruction, ir.Assembly):
        return Role.HAVOCKED
    if access.place is not None:
        return Role.ASSIGNED
    assert source.part is not None
    owner = source.part.owner
    if isinstance(instruction, ir.Call) and owner.symbol is instruction.result and access.certain:
        if event.unknown or access.outside:
            return Role.UNKNOWN_RESULT
        return Role.RETURNED if event.callees else Role.LIBRARY
    if access.outside:
        return Role.HAVOCKED
    if isinstance(instruction, ir.Allocate):
        return Role.LIBRARY
    if not isinstance(instruction, ir.Call):
        return Role.ENDED
    callee = direct_callee(instruction)
    frees = callee is not None and callee.name in _FREEING and owner.holds_pointers
    return Role.ENDED if frees and access.value is None else Role.LIBRARY


def is_whole(source: Write, read: Access) -> bool:
    """Whether what was written is the very scalar that is read."""
    access = source.access
    if (
        access is None
        or source.part is None
        or isinstance(source.point.event.instruction, ir.Declare)
    ):
        return True
    return access.width == source.part.width and (
        read.type is None or type(access.type) is type(read.type)
    )


def is_weak(source: Write, read: Access, need: Need) -> bool:
    role, instruction = role_of(source), source.point.event.instruction
    if role is Role.UNSET:
        return need is SET
    if role is Role.ENDED:
        return need is ALIVE and isinstance(instruction, (ir.Call, ir.EndLifetime))
    if source.kind is Kind.WRITE and isinstance(instruction, ir.Clear):
        return (
            need is not SET and need is not ALIVE and (not need.is_range or need.excludes((0, 0)))
        )
    if role in (Role.HAVOCKED, Role.EXTERNAL) and isinstance(read.type, PointerType):
        return need is UNKNOWN or need is SET  # outside code is assumed to store valid pointers
    return need.is_weak(source.value if is_whole(source, read) else None)


def may_dangle(source: Write) -> bool:
    return isinstance(source.value, Pointer) and any(
        not (isinstance(target.owner.symbol, Variable) and target.owner.symbol.static)
        for target in source.value.targets
    )


def is_constant(source: Write) -> bool:
    bounds = finite_bounds(source.value)
    return bounds is not None and bounds[0] == bounds[1]
