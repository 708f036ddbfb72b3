"""Blocks whose size is known only at run time: from `malloc`, `alloca` and variable-length arrays.

A place that allocates keeps a few live blocks apart, and sums up the rest in one. The newest is
among the few, so that writes to it replace what it held.
"""

from functools import partial
from typing import Final, final

from analyzer.domains.interface import Assignment, on_cells
from analyzer.domains.products import is_product
from analyzer.ir.spans import Span
from analyzer.ir.types import VoidType
from analyzer.limits import MAX_ALLOCATION_UNIT
from analyzer.memory.content import Content, filled
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import ENDLESS
from analyzer.memory.objects import HEAP, Cell, MemoryObject, hidden_cell
from analyzer.memory.pointers import Pointer, Target, pointer_to
from analyzer.memory.state import State
from analyzer.memory.storage import content_of, mapped_pointers, pointers_in
from analyzer.numeric.integers import ZERO, IntValue, constant
from analyzer.numeric.linear import LinearForm, of_variable
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.node import is_finite
from analyzer.semantics.machine import Machine

# What a block is for
MALLOC: Final = 0
STACK: Final = 1
STREAM: Final = 2


@final
class AllocationSite:
    """`place` is any hashable name for it."""

    def __init__(self, place: object, span: Span, use: int, align: int = 0) -> None:
        self.place = place
        self.span = span
        self.use = use
        self.align = align


@final
class Heap:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self._blocks: dict[tuple[object, int, int], MemoryObject] = {}
        self._summaries: dict[MemoryObject, MemoryObject] = {}

    def allocate(
        self,
        state: State,
        site: AllocationSite,
        size: IntValue,
        form: LinearForm | None,
        bits: Value,
    ) -> MemoryObject:
        """A block of `size` bytes, which `form` bounds, with each bit in `bits`, or with that
        `Content`."""
        machine = self.machine
        form = None if form is None or not is_finite(form) else on_cells(state, form)
        unit = _unit(size, form)
        owner = summary = self._block(site, unit, -1)
        for number in range(machine.run.allocations):
            block = self._block(site, unit, number)
            if state.get(block.key) is not None and self._is_lost(state, block, bits):
                machine.end_lifetime(state, block)
            if state.get(block.key) is None:
                owner = block
                break
            if number == machine.run.allocations - 1 and block.freeable and not block.lasting:
                self._sum_up(state, block, summary)
                owner, bits = block, _renamed(bits, block, summary)
                form = None if form is None or _reads(form, block) else form
        self._summaries[owner] = summary
        big_endian = machine.space.big_endian
        content = bits if isinstance(bits, Content) else filled(0, ENDLESS, bits, big_endian)
        self._add(state, owner, content, size.divide(constant(unit)), form)
        return owner

    def make_room(self, state: State, block: MemoryObject, summary: MemoryObject) -> None:
        """Free the name of a live block for a new one."""
        if self._is_lost(state, block, ZERO):
            self.machine.end_lifetime(state, block)
        else:
            self._sum_up(state, block, summary)

    def collect(self, state: State, before: State) -> None:
        """Outside code has control, so only statics can lead the program to a block. A new one
        that they do not lead to is from now on like any memory from outside."""
        machine, space = self.machine, self.machine.space
        slots = [space.slots[key] for key in state.differences(before) if before.get(key) is None]
        blocks = [s for s in slots if isinstance(s, MemoryObject) and s.freeable and not s.lasting]
        if not blocks:
            return
        kept: dict[MemoryObject, None] = {}
        for anchor in space.anchors:
            value = state.get(anchor.key)
            if value is not None:
                kept |= machine.escapes.reachable(state, value)
        for block in blocks:
            if block not in kept and block.extent is not None:
                machine.clear(state, block)
                machine.clear(state, block.extent.owner)
                machine.escapes.conceal(state, block)

    def is_crowded(self, state: State, block: MemoryObject) -> bool:
        """Whether some blocks from its place are summed up."""
        return state.get(self._summaries[block].key) is not None

    def _add(
        self,
        state: State,
        owner: MemoryObject,
        content: Content,
        count: IntValue,
        form: LinearForm | None,
    ) -> None:
        machine, extent, unit = self.machine, owner.extent, owner.unit
        assert extent is not None
        if machine.note_holder(owner, content) and machine.escapes.is_exposed(state, owner):
            machine.escapes.escape(state, content)
        old, old_count = state.get(owner.key), state.get(extent.owner.key)
        if isinstance(old, Content) and isinstance(old_count, IntValue):
            content, count = old.join(content, JOIN), old_count.join(count)
        machine.product.replace(state, owner, content)
        machine.changed(state, owner, False)
        location = machine.whole(extent.owner)
        if form is None or owner.summary or count.is_constant:
            machine.store(state, location, count)
        else:
            if unit > 1:
                form = of_variable(form.terms[0].variable).shifted(form.lo / unit, form.hi / unit)
            machine.assign(state, location, Assignment(extent, count, form, None))

    def _sum_up(self, state: State, block: MemoryObject, summary: MemoryObject) -> None:
        """It becomes one of those that `summary` stands for, and its name is free."""
        machine = self.machine
        machine.run.spend(len(block.holders))
        if machine.handles.in_use:
            machine.handles.lose(state, machine.run, block)
        for holder in block.holders:
            held = state.get(holder.key) is not None
            if held and machine.repoint(state, holder, partial(_moved, block, summary)):
                machine.note_holder(holder, pointer_to(summary))
        assert block.extent is not None
        count = state.get(block.extent.owner.key)
        assert isinstance(count, IntValue)
        if machine.run.checking:
            machine.run.record(machine.whole(block), None, False)
        self._add(state, summary, content_of(state, block), count, None)
        if machine.escapes.is_exposed(state, block):
            machine.escapes.escape(state, pointer_to(summary))
        machine.end_lifetime(state, block)

    def _is_lost(self, state: State, block: MemoryObject, new: Value) -> bool:
        """Whether nothing points to it any more, so that its name is free."""
        machine = self.machine
        if block.lasting or machine.escapes.is_exposed(state, block):
            return False
        machine.run.spend(1 + len(block.holders) // 2)
        values = [new, *[state.get(holder.key) for holder in block.holders if holder is not block]]
        for value in values:
            for pointer in [] if value is None else pointers_in(value):
                if any(target.owner is block for target in pointer.targets):
                    return False
        return True

    def _block(self, site: AllocationSite, unit: int, number: int) -> MemoryObject:
        key = ((site.place, site.align), unit, number)
        owner = self._blocks.get(key)
        if owner is None:
            space, model = self.machine.space, self.machine.program.model
            what = "file opened" if site.use == STREAM else "block allocated"
            name = f"the {what} on line {site.span.line}"
            # Handlers and the library keep pointers outside the state, where none can be renamed.
            lasting = site.use == STREAM or (
                site.use == MALLOC and self.machine.threads is not None
            )
            owner = self._blocks[key] = MemoryObject(
                space,
                name,
                HEAP,
                VoidType(),
                -1,
                align=max(model.max_align, site.align, 1),
                volatile=site.use == STREAM,  # macros read its fields, which any call may change
                summary=number < 0,
                freeable=site.use == MALLOC,
                extent=hidden_cell(space, f"size of {name}", HEAP, model.size_t, None, lasting),
                unit=unit,
                lasting=lasting,
            )
        return owner


def _renamed(value: Value, old: MemoryObject, new: MemoryObject) -> Value:
    return mapped_pointers(value, partial(_moved, old, new))


def _moved(old: MemoryObject, new: MemoryObject, pointer: Pointer) -> Pointer:
    if all(target.owner is not old for target in pointer.targets):
        return pointer
    others = [target for target in pointer.targets if target.owner is not old]
    result = Pointer(others, pointer.null, pointer.address, pointer.flags)
    for target in pointer.targets:
        if target.owner is old:
            moved = Target(new, target.offset, target.window, target.start, target.align)
            result = JOIN.pointers(result, Pointer([moved], None, None, 0))
    return result


def _reads(form: LinearForm, owner: MemoryObject) -> bool:
    return any(isinstance(t.variable, Cell) and t.variable.owner is owner for t in form.terms)


def _unit(size: IntValue, form: LinearForm | None) -> int:
    """For `n * sizeof (T)`, count in elements: an octagon can then relate an index to it."""
    if (
        form is None
        or len(form.terms) != 1
        or form.lo != form.hi
        or abs(form.lo) > MAX_ALLOCATION_UNIT
    ):
        return 1
    term = form.terms[0]
    if (
        term.lo != term.hi
        or not 1.0 < term.lo <= MAX_ALLOCATION_UNIT
        or not isinstance(term.variable, Cell)
        or is_product(term.variable)  # the passes in which it has no cell must name the same block
    ):
        return 1
    unit = int(term.lo)
    exact = float(unit) == term.lo and form.lo % term.lo == 0.0
    return unit if exact and size.lo % unit == 0 == size.step % unit else 1
