"""Which element of an array an access goes to, for `domains/variants`."""

from typing import final

from analyzer.domains.interface import on_cells
from analyzer.domains.variants.shapes import shape_name
from analyzer.domains.variants.table import Table
from analyzer.memory.locations import Enclosing, Identity, Location
from analyzer.memory.objects import Cell
from analyzer.memory.pointers import Pointer
from analyzer.memory.state import State
from analyzer.numeric.integers import constant
from analyzer.numeric.rounding import int_down, int_up
from analyzer.semantics.expressions.conversions import IntToInt, PointerToPointer
from analyzer.semantics.expressions.integers import IntBinary, IntUnary, number
from analyzer.semantics.expressions.node import Constant, Node, is_finite
from analyzer.semantics.expressions.paths import Address, Locator, Path, Prefix
from analyzer.semantics.expressions.pointers import PointerSum, pointer_value
from analyzer.semantics.expressions.reads import Read
from analyzer.semantics.machine import Machine


@final
class ElementLocator(Locator):
    def enclosing(self, machine: Machine, state: State, path: Path) -> list[Enclosing]:
        shapes = machine.product.variants.shapes
        found = [
            _enclosing(state, path, prefix)
            for prefix in path.prefixes
            if shape_name(prefix.place.type) in shapes
        ]
        return [each for each in found if each is not None]


def _enclosing(state: State, path: Path, prefix: Prefix) -> Enclosing | None:
    base, location = pointer_value(path.pointer), path.location
    assert location is not None
    portion, width = location.portions[0], prefix.place.type.size * 8
    inside = constant(path.constant - prefix.constant)
    for subscript in path.subscripts[prefix.subscripts :]:
        inside = inside.add(number(subscript.index).scaled(subscript.stride))
    targets = [target for target in base.targets if target.owner is portion.owner]
    if len(targets) != 1 or inside.lo < 0 or inside.hi + location.width > width:
        return None
    places = targets[0].position().scaled(8).shifted(prefix.constant)
    form = path.pointer.form(None).shifted(
        int_down(prefix.constant // 8), int_up(prefix.constant // 8)
    )
    for subscript in path.subscripts[: prefix.subscripts]:
        places = places.add(number(subscript.index).scaled(subscript.stride))
        stride = subscript.stride // 8
        form = form.add(subscript.index.form(None).scaled(int_down(stride), int_up(stride)))
    valid = places.within(portion.offsets.lo - inside.hi, portion.offsets.hi - inside.lo)
    if valid is None:
        return None
    cells: list[Cell] = []
    named = _reads(path, prefix.subscripts, cells)
    value_number = prefix.numbering.of_place(prefix.place) if named else None
    form = on_cells(state, form)
    position = form if is_finite(form) and form.lo == form.hi else None
    identity = Identity(value_number, cells, position)
    known = value_number is not None or position is not None
    return Enclosing(shape_name(prefix.place.type), valid, inside, identity if known else None)


def _reads(path: Path, subscripts: int, into: list[Cell]) -> bool:
    nodes = [path.pointer, *[subscript.index for subscript in path.subscripts[:subscripts]]]
    return all([_cells(node, into) for node in nodes])


def _cells(node: Node, into: list[Cell]) -> bool:
    """Add those that it read. False if it may differ while they stay the same."""
    if isinstance(node, Read):
        if node.cell is not None:
            into.append(node.cell)
        return node.cell is not None and _reads(node.path, len(node.path.subscripts), into)
    if isinstance(node, IntBinary):
        return _cells(node.left, into) and _cells(node.right, into)
    if isinstance(node, (IntToInt, IntUnary, PointerToPointer)):
        return _cells(node.operand, into)
    if isinstance(node, PointerSum):
        return _cells(node.base, into) and _cells(node.index, into)
    if isinstance(node, Address):
        return _reads(node.path, len(node.path.subscripts), into)
    return isinstance(node, Constant)


def tables_left_by(machine: Machine, state: State, node: Node) -> list[Table]:
    """For an evaluated pointer: those in which only the element under work can point to its
    block."""
    variants = machine.product.variants
    while isinstance(node, PointerToPointer):
        node = node.operand
    if not (variants.shapes and isinstance(node, Read) and isinstance(node.value, Pointer)):
        return []
    location: Location | None = node.path.location
    if location is None or not node.steady:
        return []
    taken = [] if node.cell is None else variants.taken_by(state, node.cell)
    return taken or variants.take(state, location)
