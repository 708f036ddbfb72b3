"""The array that bounds the accesses through an address."""

from analyzer.ir import expressions as ir
from analyzer.ir.types import ArrayType, PointerType, Type


def bounding_array(address: ir.AddressOf) -> ir.Place | None:
    """The innermost array member or row that an address points into.

    `&m[0][0]` is the usual way to flatten a matrix, so it points into all of `m`.
    """
    place, type = address.place, address.type
    decays = isinstance(type, PointerType) and _rank(type.target) < _rank(place.type)
    if not decays and not isinstance(place, ir.Member):
        if not isinstance(place, ir.Element):
            return None
        flattens = _is_zero(place.index)
        place = place.array
        while flattens and isinstance(place, ir.Element) and _is_zero(place.index):
            place = place.array
        if flattens and isinstance(place, ir.Deref):
            row = place.pointer
            if isinstance(row, ir.PointerAdd) and _is_zero(row.index):
                return None
    while not isinstance(place, ir.Named):
        if isinstance(place.type, ArrayType) and place.type.size > 0:
            return place
        if not isinstance(place, (ir.Member, ir.Element)):
            break
        place = place.record if isinstance(place, ir.Member) else place.array
    return None


def _rank(type: Type) -> int:
    return 1 + _rank(type.element) if isinstance(type, ArrayType) else 0


def _is_zero(index: ir.Expression) -> bool:
    return isinstance(index, ir.IntConstant) and index.value == 0
