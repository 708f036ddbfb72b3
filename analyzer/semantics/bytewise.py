"""Copies of a scalar in smaller pieces, for `domains/pieces.py`."""

from analyzer.domains.pieces import Piece
from analyzer.ir.types import IntType
from analyzer.memory.cells import narrow_object
from analyzer.memory.content import Segment
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import OUTSIDE, Cell
from analyzer.memory.state import State
from analyzer.memory.storage import content_of, simplified
from analyzer.numeric.integers import constant
from analyzer.semantics.expressions.conversions import IntToInt
from analyzer.semantics.expressions.node import Node
from analyzer.semantics.expressions.reads import Read
from analyzer.semantics.machine import Machine


def cut_piece(machine: Machine, state: State, cell: Cell, node: Node) -> tuple[Piece, Cell] | None:
    """If `cell` is about to get the very bits of a part of a scalar: that, and where they are."""
    while isinstance(node, IntToInt) and node.type.bits >= cell.width:
        node = node.operand
    source = node.cell if isinstance(node, Read) else None
    if source is None or source.width != cell.width or not (_is_bits(source) and _is_bits(cell)):
        return None
    piece = machine.product.pieces.cut(state, source)
    return None if piece is None else (piece, source)


def _is_bits(cell: Cell) -> bool:
    type = cell.type
    return isinstance(type, IntType) and type.bits == cell.width and cell.owner.kind != OUTSIDE


def paste_piece(machine: Machine, state: State, piece: Piece, source: Cell, cell: Cell) -> None:
    """After that write."""
    owner, width = cell.owner, piece.whole.width
    if machine.threads is not None:  # a handler may have written to the other pieces
        around = Portion(owner, constant(max(piece.origin + cell.offset - source.offset, 0)))
        if machine.races(state, Location(machine.space, [around], 0, width, None, None)):
            return
    done = machine.product.pieces.paste(state, piece, source, cell)
    if done is not None:
        value = done.whole.value
        content = content_of(state, owner).replaced([Segment(done.start, done.end, width, value)])
        machine.note_holder(owner, value)
        narrow_object(state, owner, simplified(content, owner))
