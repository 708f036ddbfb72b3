"""When an address that became an integer lets outside code reach its object.

A conversion to an integer, and a read of one that holds a pointer, let the object escape at once.
But a comparison, an assignment or a conversion back can answer for its operands: these are then
*hushed*, and the object escapes only if the result is a number from which the address can be told.
"""

from typing import Final

from analyzer.memory.state import State
from analyzer.semantics.expressions.conversions import IntToInt, PointerToInt
from analyzer.semantics.expressions.integers import IntBinary, IntBitwise, IntUnary, number
from analyzer.semantics.expressions.multiplication import IntDivision
from analyzer.semantics.expressions.node import Node
from analyzer.semantics.expressions.reads import Read
from analyzer.semantics.machine import Machine

_LOW_BITS: Final = 64  # what tests of alignment look at; less than a byte of an address


def _operands(node: Node) -> list[Node]:
    if isinstance(node, IntBinary):
        return [node.left, node.right]
    return [node.operand] if isinstance(node, (IntToInt, IntUnary)) else []


def hush(node: Node) -> None:
    """The caller will use `leak` where it must."""
    if isinstance(node, (Read, PointerToInt)):
        node.hush()
    for operand in _operands(node):
        hush(operand)


def leak(machine: Machine, state: State, node: Node) -> None:
    """An evaluated, hushed integer goes on as a mere number."""
    if isinstance(node, PointerToInt):
        machine.escapes.escape(state, node.operand.value)
    elif isinstance(node, Read) and node.held is not None:
        machine.escapes.escape(state, node.held)
    elif not (isinstance(node, IntBinary) and (node.is_distance() or _is_misalignment(node))):
        for operand in _operands(node):
            leak(machine, state, operand)


def _is_misalignment(node: IntBinary) -> bool:
    """As `-address & 7` is, but not `(address >> 4) & 15`."""
    masks = isinstance(node, IntBitwise) and node.operator == "&"
    if not (masks or (isinstance(node, IntDivision) and node.remainder)):
        return False
    if not 0 <= number(node.right).lo <= number(node.right).hi <= _LOW_BITS:
        return False
    inner = node.left
    while isinstance(inner, (IntToInt, IntUnary)):
        inner = inner.operand
    return not isinstance(inner, IntBinary)
