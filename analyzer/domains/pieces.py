"""Scalars that are on their way from one place to another, a byte at a time.

The bytes of a pointer, or of a number that is not exactly known, say little on their own. So each
copy of one remembers which scalar it was cut from. Once all the pieces of a scalar lie in order,
they are that scalar again.
"""

from typing import final

from analyzer.domains.interface import Assignment, Domain
from analyzer.limits import MAX_PIECES
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.pointers import Pointer
from analyzer.memory.state import State
from analyzer.memory.storage import content_of
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import IntValue
from analyzer.numeric.value import Value


@final
class Whole:
    """One value that a scalar had, which is among `value`. Compared by identity."""

    def __init__(self, value: Value, width: int) -> None:
        self.value = value
        self.width = width


@final
class Piece:
    """The bits `[start, end)` of an object are those of `whole`, if that were at `origin`."""

    def __init__(
        self, owner: MemoryObject, start: int, end: int, whole: Whole, origin: int
    ) -> None:
        self.owner = owner
        self.start = start
        self.end = end
        self.whole = whole
        self.origin = origin

    def part(self, start: int, end: int) -> "Piece":
        return Piece(self.owner, start, end, self.whole, self.origin)


@final
class _Pieces(Value):
    def __init__(self, items: list[Piece]) -> None:
        self.items = items


@final
class Pieces(Domain):
    def _items(self, state: State) -> list[Piece]:
        known = state.notes[self.note]
        return known.items if isinstance(known, _Pieces) else []

    def _keep(self, state: State, items: list[Piece]) -> None:
        state.notes[self.note] = _Pieces(items[-MAX_PIECES:]) if items else None

    def clear(self, state: State) -> None:
        state.notes[self.note] = None

    def cut(self, state: State, cell: Cell) -> Piece | None:
        """For a cell that is about to be copied: the piece that it lies in."""
        owner, start, end = cell.owner, cell.offset, cell.offset + cell.width
        items = self._items(state)
        for piece in items:
            if piece.owner is owner and piece.start <= start and end <= piece.end:
                return piece
        if cell.whole:
            return None
        content = content_of(state, owner)
        run = content.segments[content.find(start)]
        origin = start - (start - run.start) % run.width
        if run.width <= cell.width or end > origin + run.width or not _loses_by_cutting(run.value):
            return None
        piece = Piece(owner, origin, origin + run.width, Whole(run.value, run.width), origin)
        self._keep(state, [*items, piece])
        return piece

    def paste(self, state: State, piece: Piece, source: Cell, cell: Cell) -> Piece | None:
        """`cell` has got the bits of `source`. Returns a scalar that this completes."""
        owner, start, end = cell.owner, cell.offset, cell.offset + cell.width
        origin = piece.origin + start - source.offset
        others: list[Piece] = []
        for each in self._items(state):
            fits = each.owner is owner and each.whole is piece.whole and each.origin == origin
            if fits and each.start <= end and start <= each.end:
                start, end = min(start, each.start), max(end, each.end)
            else:
                others.append(each)
        pasted = Piece(owner, start, end, piece.whole, origin)
        complete = end - start == piece.whole.width
        self._keep(state, others if complete else [*others, pasted])
        return pasted if complete else None

    def forget(self, state: State, owner: MemoryObject, start: int, end: int) -> None:
        known = self._items(state)
        if not any([each.owner is owner for each in known]):
            return
        items: list[Piece] = []
        for each in known:
            if each.owner is not owner or each.end <= start or end <= each.start:
                items.append(each)
                continue
            items += [each.part(each.start, start)] if each.start < start else []
            items += [each.part(end, each.end)] if end < each.end else []
        self._keep(state, items)

    def assign(self, state: State, assignment: Assignment) -> None:
        if state.notes[self.note] is not None:
            super().assign(state, assignment)

    def join_notes(self, a: Value, b: Value) -> Value | None:
        assert isinstance(a, _Pieces) and isinstance(b, _Pieces)
        common = [piece for piece in a.items if piece in b.items]
        return a if len(common) == len(a.items) else _Pieces(common) if common else None


def _loses_by_cutting(value: Value) -> bool:
    if isinstance(value, IntValue):
        return not value.is_constant
    return isinstance(value, (Pointer, FloatValue))
