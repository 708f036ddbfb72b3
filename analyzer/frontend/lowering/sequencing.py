"""Lowering the operands that C does not put in order, so that `ordering` can find them again."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import final

from analyzer.frontend.lowering.context import Context, Node
from analyzer.frontend.lowering.conversions import rvalue
from analyzer.frontend.lowering.groups import OPERANDS, Group, Strand
from analyzer.frontend.lowering.operands import LValue, Operand, Value
from analyzer.ir.expressions import Expression
from analyzer.ir.walk import place_operands


def remainder(operand: Operand) -> list[Expression]:
    """What is computed only where the operand is used."""
    if isinstance(operand, LValue):
        return place_operands(operand.place)
    assert isinstance(operand, Value)
    return [operand.expression]


@final
class Unsequenced:
    """Lower each operand between `begin` and `end`, or with `value`."""

    def __init__(self, cx: Context, kind: int = OPERANDS) -> None:
        self.cx = cx
        self.group = Group(cx.strand, kind)
        self._calls = cx.calls
        self._follows_call = False
        self._reloads = 0

    def begin(self) -> Strand:
        self._follows_call = self.cx.calls != self._calls
        self._reloads = len(self.cx.reloads)
        strand = self.cx.strand = Strand(self.group)
        return strand

    def end(self, operand: Operand | None) -> None:
        if self._follows_call:  # which may as well run after this operand
            self.cx.freeze_reloads(self._reloads)
        if operand is not None:
            self.group.strands[-1].values = remainder(operand)
        self.cx.strand = self.group.parent

    def value(self, node: Node) -> Value:
        self.begin()
        result = rvalue(self.cx, self.cx.operand(node))
        self.end(result)
        return result


@contextmanager
def indivisible(cx: Context, kind: int, inputs: list[Expression]) -> Iterator[None]:
    """No other operand runs in the middle of this code, but for computing its `inputs`."""
    outer, body, start = cx.strand, cx.body, len(cx.body)
    if outer is None:
        yield
        return
    strand = cx.strand = Strand(Group(outer, kind))
    strand.values = inputs
    yield
    for instruction in body[start:]:
        cx.strands.setdefault(instruction, strand)
    cx.strand = outer
