"""Packs for reads of arrays that a loop has filled up to a variable bound."""

from analyzer.checks.findings import Check, Failure, Site
from analyzer.checks.trace import Event
from analyzer.checks.violations import Reason, Violation
from analyzer.domains.octagon import OCTAGON, Octagon
from analyzer.entries.analysis import Analysis
from analyzer.ir.expressions import Load
from analyzer.ir.walk import place_operands
from analyzer.limits import MAX_PREFIX_ACCESSES, PREFIX_CELLS_PER_ACCESS, PREFIX_PACK_DISTANCE
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.numeric.integers import ZERO
from analyzer.refinement.focus import Focus
from analyzer.refinement.packing.links import Links
from analyzer.semantics.prefixes import count_prefix
from pytest_absint.common.kinds import BOUNDS, UNSET


def relate_filled_arrays(analysis: Analysis, focus: Focus) -> None:
    machine = analysis.machine
    arrays = _unset_arrays(focus)
    if not arrays or OCTAGON not in machine.request.precision.domains:
        return
    links = Links(analysis.interpreter, list(focus.events), PREFIX_PACK_DISTANCE)
    for (owner, width), readers in arrays.items():
        writers = [event for event in focus.events if _fills(event, owner, width)]
        if not writers or owner.prefix is not None:
            continue
        cells: dict[Cell, None] = {count_prefix(machine, owner, width): None}
        for event in writers[:MAX_PREFIX_ACCESSES] + readers[:MAX_PREFIX_ACCESSES]:
            for use in links.around(
                event, _indexing(event, owner), links.varying, PREFIX_CELLS_PER_ACCESS
            ):
                cells[use.cell] = None
        limit = machine.request.precision.octagon_pack_size
        machine.product.add_pack(Octagon(machine.product, list(cells)[: max(limit, 2)]))


def _unset_arrays(focus: Focus) -> dict[tuple[MemoryObject, int], list[Event]]:
    arrays: dict[tuple[MemoryObject, int], list[Event]] = {}
    for failure in focus.failures:
        reads = [e for e in failure.culprits if isinstance(e, Load) and failure.check.kind == UNSET]
        for event in failure.events if reads else []:
            access = event.reads.get(reads[0].place)
            if access is not None and access.width % 8 == 0:
                for owner, offsets in access.portions.items():
                    if not offsets.is_constant and not owner.summary:
                        arrays.setdefault((owner, access.width), []).append(event)
    return arrays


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
    return failure


def _fills(event: Event, owner: MemoryObject, width: int) -> bool:
    return any(
        access.place is not None and access.width == width and owner in access.portions
        for access in event.writes.values()
    )
