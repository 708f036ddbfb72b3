"""Operands that share no memory give one result in every order, unless one does not return.

Then the others may have run before it, and failed. So the code keeps its order, and each operand
that comes after such a one is also run at the start, on a branch that leads nowhere.
"""

from typing import NamedTuple

from analyzer import limits
from analyzer.frontend.ordering.events import Event, Fork
from analyzer.ir import instructions as ins
from analyzer.ir.copying import copied
from analyzer.ir.expressions import Choice
from analyzer.ir.spans import Span
from analyzer.ir.types import IntType


class TooManyOrdersError(Exception):
    pass


class _Code(NamedTuple):
    instructions: list[ins.Instruction]
    halts: bool
    fails: bool
    probes: int


def dead_end(code: list[ins.Instruction], span: Span, int_: IntType) -> list[ins.Instruction]:
    """A copy that runs for its checks, and takes nothing from the executions that go on."""
    probe, after = ins.Label(span), ins.Label(span)
    switch = ins.Switch(Choice(2, int_, span, probes=True), [(0, 0, probe)], after, span)
    return [switch, probe, *copied(code, {}), ins.Halt(span), after]


def with_probes(fork: Fork, span: Span, int_: IntType) -> list[ins.Instruction]:
    return _of_item(fork, span, int_).instructions


def _of_item(item: Event | Fork, span: Span, int_: IntType) -> _Code:
    if isinstance(item, Event):
        code = dead_end(item.code, span, int_) if item.is_probe else item.code
        return _Code(code, item.effects.halts, item.fails, item.is_probe)
    early: list[_Code] = []
    strands: list[_Code] = []
    halts = False
    for items in item.strands:
        strand = _joined([_of_item(each, span, int_) for each in items])
        if all(isinstance(each, Event) and each.is_probe for each in items):
            early.append(strand)
            continue
        if halts and strand.fails:
            copy = dead_end(strand.instructions, span, int_)
            early.append(_Code(copy, False, True, strand.probes + 1))
        strands.append(strand)
        halts = halts or strand.halts
    return _joined(early + strands)


def _joined(parts: list[_Code]) -> _Code:
    probes = sum(part.probes for part in parts)
    if probes > limits.MAX_ORDER_CHOICES:
        raise TooManyOrdersError
    return _Code(
        [instruction for part in parts for instruction in part.instructions],
        any(part.halts for part in parts),
        any(part.fails for part in parts),
        probes,
    )
