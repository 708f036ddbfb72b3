"""From what a test says of an element, to the indices and the pointer that led to it.

So a walk over a table or a text stops at its sentinel: where `table[i].name` is not null, `i` is
not the last index.
"""

from analyzer.memory.locations import Location
from analyzer.memory.objects import OUTSIDE, MemoryObject
from analyzer.memory.pointers import Pointer, Target, join_optional
from analyzer.memory.sifting import sifted
from analyzer.memory.state import State
from analyzer.memory.storage import content_of
from analyzer.numeric.integers import IntValue, constant
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.integers import number
from analyzer.semantics.expressions.node import Node
from analyzer.semantics.expressions.pointers import pointer_value
from analyzer.semantics.machine import Machine

Index = tuple[Node, int]  # with its stride in bits


def places_with(
    state: State, location: Location, wanted: Value
) -> dict[MemoryObject, IntValue] | None:
    """The bit offsets of a location that may hold one of `wanted`. None if all may."""
    assert location.type is not None
    found: dict[MemoryObject, IntValue] = {}
    fewer = False
    for portion in location.portions:
        owner = portion.owner
        kept: IntValue | None = portion.offsets
        if not (owner.volatile or owner.folds or owner.kind == OUTSIDE):
            content = content_of(state, owner)
            kept = sifted(
                content, portion.offsets, location.width, location.type, wanted, owner.const
            )
        fewer = fewer or kept is not portion.offsets
        if kept is not None:
            found[owner] = kept.join(found.get(owner, kept))
    return found if fewer else None


def lead_to(
    machine: Machine,
    state: State,
    base: Node,
    indices: list[Index],
    fixed: int,
    places: dict[MemoryObject, IntValue],
) -> bool:
    """Keep the executions in which `fixed` bits and the indices past `base` is one of `places`."""
    before = pointer_value(base)
    lo, hi = _span(indices, fixed, None)
    targets: list[Target] = []
    distances: IntValue | None = None
    for target in before.targets:
        place, start = places.get(target.owner), target.start
        if place is None:
            continue
        first, last = -((hi - place.lo) // 8), (place.hi - lo) // 8
        offset = target.offset.within(first - start.hi, last - start.lo)
        if offset is not None:
            targets.append(target.narrowed(offset))
            distances = join_optional(distances, place.subtract(targets[-1].position().scaled(8)))
    if distances is None:
        return False
    if targets != before.targets:
        after = Pointer(targets, before.null, before.address, before.flags)
        if not base.refine(machine, state, after):
            return False
    for node, stride in indices:
        index = number(node)
        if index.is_constant or stride <= 0:
            continue
        lo, hi = _span(indices, fixed, node)
        kept = index.within(-((hi - distances.lo) // stride), (distances.hi - lo) // stride)
        if kept is not None and lo == hi:
            kept = _exactly(kept, distances.shifted(-lo), stride)
        if kept is None or not (kept is index or node.refine(machine, state, kept)):
            return False
    return True


def _span(indices: list[Index], fixed: int, left_out: Node | None) -> tuple[int, int]:
    lo = hi = fixed
    for node, stride in indices:
        if node is not left_out:
            lo, hi = lo + number(node).lo * stride, hi + number(node).hi * stride
    return lo, hi


def _exactly(index: IntValue, products: IntValue, stride: int) -> IntValue | None:
    """With the gaps between the places too."""
    if products.lo % stride or products.step % stride:
        return index
    return index.meet(products.divide(constant(stride)))
