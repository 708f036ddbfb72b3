"""Follows the statements that replace an element of a window and correct its sum."""

from typing import final

from analyzer.domains.interface import on_cells
from analyzer.domains.totals import Replacement, Slot, Total, Totals
from analyzer.ir.types import IntType
from analyzer.memory.locations import Location
from analyzer.memory.objects import LOCAL, MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.linear import LinearForm, of_range
from analyzer.numeric.rounding import int_down, int_up
from analyzer.semantics.expressions.conversions import IntToInt
from analyzer.semantics.expressions.integers import IntSum
from analyzer.semantics.expressions.node import Node, is_finite
from analyzer.semantics.expressions.paths import Path
from analyzer.semantics.expressions.reads import Read
from analyzer.semantics.machine import Machine


def before_store(machine: Machine, state: State, totals: Totals, path: Path, value: Node) -> bool:
    """Work out what will hold after it. Whether `after_store` must follow."""
    target = path.location
    if target is None or not isinstance(target.type, IntType) or machine.run.recovered:
        return False
    source = _plain_read(value)
    origin = None if source is None else source.path.location
    note = totals.pending(state)
    for total in (
        ([] if note is None else [note.total]) + _near(totals, target) + _near(totals, origin)
    ):
        step = _Step(machine, state, total, note)
        if not step.known:
            continue
        if target.cell is total.sum:
            totals.record(state, step.add(value))
        elif _is_element(total, target):
            totals.record(state, step.replace(path, value))
        elif source is not None and _is_private(target) and step.binds(source):
            totals.record(state, Replacement(total, step.excess, step.slot))
        else:
            continue
        return True
    return False


def after_store(machine: Machine, state: State, totals: Totals, target: Location) -> None:
    note, cell = totals.pending(state), target.cell
    if note is None or note.awaits is not None:
        totals.record(state, None)
        return
    total, slot = note.total, note.slot
    if (
        cell is not None
        and cell is not total.sum
        and cell.owner is not total.array
        and slot is not None
    ):
        if slot.alias is None or slot.alias.terms:  # forms have no term for a constant
            totals.record(state, Replacement(total, note.excess, slot.equal_to(cell.form)))
        return
    for excess in (note.excess, _without_element(total, note.excess, slot)):
        if not excess.terms and excess.lo == excess.hi and excess.lo.is_integer():
            total.settle(state, int(excess.lo))
            lo, hi = total.sums(state)
            machine.product.restrict(state, total.sum, lo, hi)
            totals.record(state, None)
            return


@final
class _Step:
    def __init__(
        self, machine: Machine, state: State, total: Total, note: Replacement | None
    ) -> None:
        self.machine, self.state, self.total = machine, state, total
        self.slot: Slot | None = None
        self.excess = of_range(0.0, 0.0)
        self.known = True
        if note is not None and note.total is total:
            self.excess, self.slot = note.excess, note.slot
        else:
            excess = total.excess(state)
            self.known = excess is not None
            if excess is not None:
                self.excess = of_range(int_down(excess.lo), int_up(excess.hi))
        self._is_bound = _has_element(total, self.excess)

    def add(self, value: Node) -> Replacement:
        change = self._modular_form(value).subtract(self.total.sum.form)
        return Replacement(self.total, self.excess.add(change), self.slot, self.total.sum)

    def replace(self, path: Path, value: Node) -> Replacement | None:
        total = self.total
        if not self._binds_place(path):
            return None
        assert self.slot is not None
        rest = _without_element(total, self.excess.add(total.element), self.slot)
        if _has_element(total, rest):
            return None
        slot = self.slot.equal_to(self._exact(value.form(None)))
        return Replacement(total, rest.subtract(total.element), slot, total.cells[1])

    def binds(self, read: Read) -> bool:
        """Whether it reads the element that is being replaced, which it makes so if none is."""
        is_element = read.steady and _is_element(self.total, read.path.location)
        return is_element and self._binds_place(read.path)

    def _binds_place(self, path: Path) -> bool:
        slot, position = self.slot, self._exact(path.position_form())
        depends: list[MemoryObject] = []
        spelling = path.value_number if path.address_depends(depends) else None
        same = slot is not None and spelling is not None and slot.spelling is spelling
        if not same and slot is not None and slot.position is not None and position is not None:
            same = self.machine.product.bounds(self.state, position.subtract(slot.position)) == (
                0.0,
                0.0,
            )
        if not same and self._is_bound:
            return False
        self.slot = Slot(
            position, spelling, depends, slot.alias if same and slot is not None else None
        )
        assert path.location is not None
        held = self.total.elements(self.state, path.location.portions[0].offsets)
        if held is not None and held.is_constant:
            self.slot = self.slot.equal_to(of_range(int_down(held.lo), int_up(held.lo)))
        self._is_bound = True
        return True

    def _exact(self, form: LinearForm) -> LinearForm | None:
        form = on_cells(self.state, form)
        return form if is_finite(form) and form.lo == form.hi else None

    def _modular_form(self, node: Node) -> LinearForm:
        """Wrapping in a type as wide as the sum's does not matter."""
        type = node.expression.type
        if isinstance(node, Read) and self.binds(node):
            return self.total.element
        if isinstance(node, Read) and node.cell is self.total.sum:
            return self.total.sum.form
        if isinstance(type, IntType) and type.bits >= self.total.sum.width:
            if isinstance(node, IntToInt):
                return self._modular_form(node.operand)
            if isinstance(node, IntSum):
                left, right = self._modular_form(node.left), self._modular_form(node.right)
                return left.subtract(right) if node.minus else left.add(right)
        return on_cells(self.state, node.form(None))


def _has_element(total: Total, form: LinearForm) -> bool:
    return form.term(total.element.terms[0].variable) is not None


def _without_element(total: Total, form: LinearForm, slot: Slot | None) -> LinearForm:
    if slot is None or slot.alias is None:
        return form
    return form.substitute(total.element.terms[0].variable, slot.alias)


def _plain_read(node: Node) -> Read | None:
    while isinstance(node, IntToInt) and node.linear and not node.turns:
        node = node.operand
    return node if isinstance(node, Read) else None


def _near(totals: Totals, location: Location | None) -> list[Total]:
    if location is None or len(location.portions) != 1:
        return []
    return totals.of(location.portions[0].owner)


def _is_private(location: Location) -> bool:
    cell = location.cell
    return cell is not None and cell.owner.kind == LOCAL and not cell.owner.addressable


def _is_element(total: Total, location: Location | None) -> bool:
    if location is None or len(location.portions) != 1 or location.flags or location.volatile:
        return False
    portion, type = location.portions[0], location.type
    alike = isinstance(type, IntType) and (type.min, type.max) == (total.type.min, total.type.max)
    fits = location.width == total.type.bits and total.offsets.includes(portion.offsets)
    return portion.owner is total.array and alike and fits and not total.array.summary
