"""Outside objects: the names that the memory behind pointers from outside gets.

Any of them may be the same memory as another. One with a contract has a size, to which its accesses
are held; those of the others are assumed to be valid.
"""

from typing import Final, final

from analyzer.contracts.model import Handle, Promise
from analyzer.domains.interface import Assignment, on_cells
from analyzer.ir.types import Field, IntType, PointerType, Type
from analyzer.memory.cells import cell_value
from analyzer.memory.content import filled
from analyzer.memory.layout import ENDLESS
from analyzer.memory.objects import HEAP, LOCAL, OUTSIDE, Cell, MemoryObject, hidden_cell
from analyzer.memory.pointers import FOREIGN, FOREIGN_NULL, Pointer, pointer_to
from analyzer.memory.state import State
from analyzer.numeric.integers import ZERO, IntValue, grid, interval
from analyzer.semantics.amounts import Amount, amount_in, amount_of
from analyzer.semantics.machine import Machine
from analyzer.semantics.terminators import is_string, most_elements
from pytest_absint.common.contracts import END

# Wide enough for any product of two sizes, and negative if the size that it is given is.
_COUNT: Final = IntType("count", 32, 8, 256, True)


def outside_object(
    machine: Machine,
    name: str,
    type: Type,
    function: str = "",
    exclusive: bool = False,
    promise: Promise | None = None,
) -> MemoryObject:
    """`function` is set for what a call from outside begins with."""
    space = machine.space
    extent: Cell | None = None
    if promise is not None and promise.size < 0:
        # One that is named on some paths only has a size on those alone, as a block has.
        kind, default = (LOCAL, interval(_COUNT.min, _COUNT.max)) if function else (HEAP, None)
        extent = hidden_cell(space, f"size of {name}", kind, _COUNT, default)
    owner = MemoryObject(
        space,
        name,
        OUTSIDE,
        type,
        -1,
        filled(-ENDLESS, ENDLESS, machine.inputs.foreign, space.big_endian),
        function=function,
        exclusive=exclusive,
        extent=extent,
        unit=1 if promise is None else promise.unit,
        promise=promise,
    )
    machine.escapes.outside.append(owner)
    return owner


def pointer_from_outside(owner: MemoryObject, offset: IntValue = ZERO) -> Pointer:
    nullable = owner.promise is not None and owner.promise.contract.nullable
    targets = pointer_to(owner, offset).targets
    return (
        Pointer(targets, ZERO, None, 0) if nullable else Pointer(targets, None, None, FOREIGN_NULL)
    )


def measure(
    machine: Machine,
    state: State,
    owner: MemoryObject,
    named: dict[str, Amount],
    exists: bool = True,
    area: Cell | None = None,
) -> None:
    """Give it the size that its contract says. If it surely `exists`, and is no allocation that may
    have failed, then that is no more than an object can have."""
    extent, promise, product = owner.extent, owner.promise, machine.product
    if extent is None or promise is None:
        return
    most, term = most_elements(machine.space, owner), promise.contract.amount
    if term is None or promise.shape == END:
        machine.terminators.renew(state, owner)
        if is_string(owner) and promise.writable:
            machine.escapes.describe(state, owner)
        product.write(state, extent, interval(int(is_string(owner)), most))
        return
    amount = amount_of(term, named)
    if area is not None:
        product.write(state, area, amount.value)
        amount = Amount(amount.value, area.form)
        owner.measure_by([area])
    most = most if exists else _COUNT.max
    if amount.value.hi > most and exists:
        product.guard(state, amount.shifted(-most).form, False)
    value = amount.value.within(_COUNT.min, most) or ZERO
    form = on_cells(state, amount.form)
    cells = [each.variable for name in term.names() for each in named[name].form.terms]
    owner.measure_by([cell for cell in cells if isinstance(cell, Cell)])
    if form.terms and amount.value.lo >= _COUNT.min:
        product.assign(state, Assignment(extent, value, form, None))
    else:
        product.write(state, extent, value)


def area_cell(machine: Machine, name: str) -> Cell:
    return hidden_cell(machine.space, name, LOCAL, _COUNT, interval(_COUNT.min, _COUNT.max))


def point_to_end(machine: Machine, state: State, owner: MemoryObject, cell: Cell) -> None:
    """`cell` becomes the pointer that an `end` contract names."""
    extent = owner.extent
    assert extent is not None
    count, unit = amount_in(state, extent).value, float(owner.unit)
    end = Pointer(pointer_to(owner, count.scaled(owner.unit)).targets, None, None, FOREIGN_NULL)
    form = extent.form.scaled(unit, unit).divided(float(cell.scale))
    owner.measure_by([cell])
    machine.note_holder(cell.owner, end)
    machine.product.assign(state, Assignment(cell, end, form, None))


@final
class FieldPointees:
    """What the pointer fields of structs in outside memory point to, under their contracts."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._objects: dict[tuple[object, Promise], MemoryObject] = {}

    def object_of(self, place: object, promise: Promise, function: str) -> MemoryObject:
        """Each `place` that names memory has its own name for it."""
        owner = self._objects.get((place, promise))
        if owner is None:
            name = "*" + promise.key.rpartition(".")[2]
            owner = outside_object(self._machine, name, promise.element, function, promise=promise)
            self._objects[(place, promise)] = owner
        return owner

    def promise_of(self, state: State, handle: Handle, field: Field) -> Promise | None:
        """If the pointer can be relied on to keep it."""
        promise = handle.promises.get(field.name)
        for rule in handle.rules:
            if rule.promise is promise and not self._machine.handles.is_trusted(state, rule):
                return None
        return promise

    def attach(
        self, state: State, handle: Handle, cell: Cell, field: Field, owner: MemoryObject
    ) -> bool:
        """`owner`, whose name is free, becomes what `cell` points to. False if that cannot be."""
        machine, promise = self._machine, owner.promise
        assert promise is not None
        holder, start = cell.owner, cell.offset - field.bit_offset
        cells = {
            name: machine.handles.cell(holder, start, handle.fields[name])
            for name in promise.contract.names()
        }
        is_range = promise.shape == END
        if not all(
            is_unnamed(state, each) for each in [cell, *(cells.values() if is_range else [])]
        ):
            return False
        machine.escapes.adopt(state, owner)
        machine.escapes.describe(state, holder)
        if field in handle.steady and holder.promise is not None:
            bits = [(start + f.bit_offset, f.type.size * 8) for f in handle.steady]
            holder.keep_steady(state.space, [(first, first + width) for first, width in bits])
        named = {name: amount_in(state, each) for name, each in cells.items() if not is_range}
        measure(machine, state, owner, named)
        value = pointer_from_outside(owner)
        if is_range:
            end = cells[promise.contract.names()[0]]
            point_to_end(machine, state, owner, end)
            value = self._cursor(state, handle, cell, field, owner)
        machine.note_holder(holder, value)
        machine.product.write(state, cell, value)
        if is_range and owner.extent is not None:
            unit, scale = float(owner.unit), float(cell.scale)
            excess = cell.form.scaled(scale, scale).subtract(owner.extent.form.scaled(unit, unit))
            machine.product.guard(state, excess, False)
        return True

    def _cursor(
        self, state: State, handle: Handle, cell: Cell, field: Field, owner: MemoryObject
    ) -> Pointer:
        """Beside a third pointer, which may be the start, the memory before it may be in use."""
        alike = [each for each in handle.fields.values() if each.type.name == field.type.name]
        if len(alike) < 3 or not isinstance(field.type, PointerType):
            return pointer_from_outside(owner)
        most = most_elements(self._machine.space, owner)
        return pointer_from_outside(owner, grid(0, most * owner.unit, owner.unit, False))


def is_unnamed(state: State, cell: Cell) -> bool:
    """Whether it holds a pointer from outside, and nothing that the code has put there."""
    value = cell_value(state, cell)
    if not isinstance(value, Pointer) or value.targets or value.address is not None:
        return False
    return value.flags & ~FOREIGN_NULL == FOREIGN and value.null is None
