"""Packs for buffers that are filled, or terminated, up to a place that is not a constant."""

from typing import Final, final

from analyzer.checks.findings import Check, Failure, Site
from analyzer.checks.trace import Access, Event
from analyzer.checks.violations import Reason, Violation
from analyzer.domains.marks import Mark
from analyzer.domains.octagon import OCTAGON, Octagon
from analyzer.domains.polyhedron import LinearPack
from analyzer.entries.analysis import Analysis
from analyzer.ir.expressions import Load
from analyzer.ir.instructions import Call
from analyzer.ir.symbols import Variable
from analyzer.ir.types import ArrayType, FloatType, PointerType
from analyzer.ir.walk import place_operands
from analyzer.limits import (
    MAX_FILLED_ARRAYS,
    MAX_PREFIX_ACCESSES,
    POLYHEDRON_CELLS,
    PREFIX_CELLS_PER_ACCESS,
    PREFIX_PACK_DISTANCE,
)
from analyzer.memory.layout import ENDLESS, parts_at
from analyzer.memory.objects import OUTSIDE, Cell, MemoryObject
from analyzer.memory.raw import pointer_in
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.refinement.focus import Focus
from analyzer.refinement.packing.links import Links
from analyzer.semantics.machine import Machine
from analyzer.semantics.prefixes import count_prefix
from pytest_absint.common.kinds import BOUNDS, UNSET

_IN_STRINGS: Final = (Reason.UNTERMINATED, Reason.CALL_UNSET)


def relate_filled_arrays(analysis: Analysis, focus: Focus, costly: bool = False) -> bool:
    """With octagons, or if `costly` with polyhedra. Whether that added any pack."""
    machine = analysis.machine
    precision, product = machine.request.precision, machine.product
    needs = _needs(focus)
    if not needs or OCTAGON not in precision.domains:
        return False
    if costly and "polyhedra" not in precision.switches():
        return False
    links = Links(analysis.interpreter, list(focus.events), PREFIX_PACK_DISTANCE)
    before, marking = len(product.packs), not costly and "terminators" in precision.switches()
    for owner, need in list(needs.items())[:MAX_FILLED_ARRAYS]:
        writers = [event for event in focus.events if _fills(event, owner, need.width)]
        copiers = [event for event in focus.events if _copies_into(event, owner)]
        hidden: list[Cell] = []
        if need.unset and (writers or copiers) and (costly or owner.prefix is None):
            hidden.append(count_prefix(machine, owner, need.width if writers else 8))
        if need.width == 8 and marking and owner not in product.marks:
            hidden += _marks(machine, owner, need.positions)
        if not hidden or (costly and not copiers):
            continue
        cells = dict.fromkeys(hidden + ([] if owner.extent is None else [owner.extent]))
        cells |= dict.fromkeys(_pointers_into(machine, focus, owner))
        for event in (copiers + writers)[:MAX_PREFIX_ACCESSES] + need.events[:MAX_PREFIX_ACCESSES]:
            for use in links.around(
                event, _indexing(event, owner), links.varying, PREFIX_CELLS_PER_ACCESS
            ):
                cells[use.cell] = None
        if costly:
            whole = [cell for cell in cells if not isinstance(cell.type, FloatType)]
            product.add_pack(LinearPack(product, whole[: max(POLYHEDRON_CELLS, 2)]))
        else:
            product.add_pack(Octagon(product, list(cells)[: max(precision.octagon_pack_size, 2)]))
    return len(product.packs) > before


@final
class _Need:
    """The failing reads of one object."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.unset = False
        self.events: list[Event] = []
        self.positions: list[int] = []  # in bytes, where they begin


def _needs(focus: Focus) -> dict[MemoryObject, _Need]:
    needs: dict[MemoryObject, _Need] = {}
    for failure in focus.failures:
        kind, in_call = failure.check.kind, failure.reason() in _IN_STRINGS
        for event in failure.events if kind in (UNSET, BOUNDS) else []:
            for access in event.reads.values():
                width = 8 if in_call else access.width
                if (access.place is None) != in_call or width % 8:
                    continue
                if kind == BOUNDS and width != 8:
                    continue
                for owner, offsets in access.portions.items():
                    if _may_be_filled(owner) and (in_call or _is_culprit(failure, access, offsets)):
                        need = needs.setdefault(owner, _Need(width))
                        need.unset = need.unset or kind == UNSET
                        need.events.append(event)
                        need.positions.append(offsets.lo // 8)
    return needs


def _may_be_filled(owner: MemoryObject) -> bool:
    if owner.summary or owner.const or owner.kind == OUTSIDE:
        return False
    return owner.addressable or not owner.scalar


def _is_culprit(failure: Failure, access: Access, offsets: IntValue) -> bool:
    if failure.check.kind == BOUNDS:
        return not offsets.is_constant
    return any([isinstance(e, Load) and e.place is access.place for e in failure.culprits])


def _marks(machine: Machine, owner: MemoryObject, positions: list[int]) -> list[Cell]:
    """For the arrays of characters at these positions, or all of a block."""
    spans = [] if owner.extent is None else [(0, ENDLESS // 8)]
    for position in positions:
        for type, inside in parts_at(owner.type, position)[::-1]:
            if isinstance(type, ArrayType) and type.element.size == 1 and type.size > 1:
                spans.append((position - inside, position - inside + type.size))
                break
    product, model = machine.product, machine.program.model
    marks = [Mark(product, model, owner, *span) for span in list(dict.fromkeys(spans))[:2]]
    for mark in marks:
        product.marks.setdefault(owner, []).append(mark)
        product.add_pack(mark)
    return [mark.place for mark in marks]


def _pointers_into(machine: Machine, focus: Focus, owner: MemoryObject) -> list[Cell]:
    """The nearest variables that point to varying places in it."""
    cells: dict[Cell, None] = {}
    for event in focus.events:
        for access in [*event.reads.values(), *event.writes.values()]:
            pointer, type = pointer_in(access.value), access.type
            if pointer is None or not isinstance(type, PointerType) or len(access.portions) != 1:
                continue
            if any([t.owner is owner and not t.offset.is_constant for t in pointer.targets]):
                for holder, at in access.portions.items():
                    temporary = isinstance(holder.symbol, Variable) and holder.symbol.temporary
                    if at.is_constant and not (holder.summary or temporary):
                        cells[holder.cell(machine.space, at.lo, access.width, type)] = None
    return list(cells)[: 2 * PREFIX_CELLS_PER_ACCESS]


def _indexing(event: Event, owner: MemoryObject) -> Failure:
    """Stands for a failure of the event's indices into `owner`, to find the cells near those."""
    site = Site(event.instruction, event.context.function)
    failure = Failure(
        Check(event.instruction.span, BOUNDS, site),
        Violation(BOUNDS, Reason.INDEX_RANGE, []),
        event,
    )
    for access in [*event.reads.values(), *event.writes.values()]:
        if access.place is not None and owner in access.portions:
            failure.culprits.update(dict.fromkeys(place_operands(access.place), ZERO))
    if isinstance(event.instruction, Call):
        failure.culprits.update(dict.fromkeys(event.instruction.arguments, ZERO))
    return failure


def _copies_into(event: Event, owner: MemoryObject) -> bool:
    """As `memcpy` does, a varying number of bytes."""
    return isinstance(event.instruction, Call) and any(
        access.place is None and not access.outside and owner in access.portions
        for access in event.writes.values()
    )


def _fills(event: Event, owner: MemoryObject, width: int) -> bool:
    return any(
        access.place is not None and access.width == width and owner in access.portions
        for access in event.writes.values()
    )
