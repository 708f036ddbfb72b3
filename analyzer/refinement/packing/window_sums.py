"""Packs for sums that are stepped next to the replacement of an array's element."""

from analyzer.checks.trace import Access, Context
from analyzer.domains.totals import Total
from analyzer.entries.analysis import Analysis
from analyzer.ir.instructions import Assign
from analyzer.ir.types import IntType
from analyzer.limits import WINDOW_DISTANCE
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import OUTSIDE, Cell, MemoryObject
from analyzer.numeric.integers import IntValue, grid
from analyzer.refinement.focus import Focus


def relate_window_sums(analysis: Analysis, focus: Focus) -> None:
    product = analysis.machine.product
    totals = product.totals
    windows: dict[Context, list[tuple[MemoryObject, IntValue, IntType]]] = {}
    for event, distance in focus.events.items() if totals is not None else []:
        if distance > WINDOW_DISTANCE or not isinstance(event.instruction, Assign):
            continue
        place = event.instruction.place
        sum = _cell(analysis, event.writes.get(place))
        reads = [_cell(analysis, access) for access in event.reads.values()]
        # It adds more than a constant to itself.
        if sum is None or sum not in reads or len(reads) < 2:
            continue
        if event.context not in windows:
            windows[event.context] = _windows(event.context)
        for array, offsets, type in windows[event.context]:
            assert totals is not None
            inside = (
                array is sum.owner and offsets.lo - sum.width < sum.offset < offsets.hi + type.bits
            )
            if not inside and not any(t.sum is sum and t.array is array for t in totals.of(array)):
                totals.add(Total(product, sum, array, offsets, type))


def _cell(analysis: Analysis, access: Access | None) -> Cell | None:
    if access is None or not isinstance(access.type, IntType) or access.type.is_bool:
        return None
    portions = [Portion(owner, offsets) for owner, offsets in access.portions.items()]
    return Location(
        analysis.machine.space, portions, 0, access.width, access.type, access.place
    ).cell


def _windows(context: Context) -> list[tuple[MemoryObject, IntValue, IntType]]:
    """The arrays of integers that it both reads and writes at a variable index."""
    events = context.events.values()
    read = {owner for e in events for access in e.reads.values() for owner in access.portions}
    found = []
    for access in [access for event in events for access in event.writes.values()]:
        type = access.type
        if isinstance(type, IntType) and access.width == type.bits and access.place is not None:
            for owner, offsets in access.portions.items():
                plain = not (
                    owner.folds or owner.summary or owner.volatile or owner.volatile_members
                )
                if plain and owner.kind != OUTSIDE and owner in read and offsets.step >= type.bits:
                    found.append((owner, grid(offsets.lo, offsets.hi, offsets.step, False), type))
    return found
