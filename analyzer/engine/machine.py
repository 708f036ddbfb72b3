"""Reads, writes and lifetimes, with every domain, alias and interrupt kept in step."""

from typing import final

from analyzer.domains.interface import Assignment
from analyzer.domains.product import Product
from analyzer.engine.exposure import Exposure
from analyzer.engine.inputs import Inputs
from analyzer.engine.locations import ANYWHERE, DEVICE, ELSEWHERE, Location, Spot
from analyzer.engine.plan import Plan
from analyzer.engine.recorder import Recorder
from analyzer.ir.program import Function, Program
from analyzer.ir.types import PointerType, Type
from analyzer.memory.cells import cell_value
from analyzer.memory.content import Content, Segment, filled
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import HEAP, OUTSIDE, STATIC, MemoryObject, is_scalar
from analyzer.memory.pointers import DANGLING, FOREIGN, Pointer
from analyzer.memory.raw import Indeterminate, any_bits, interpret, pointer_in
from analyzer.memory.state import Space, State, empty_state
from analyzer.memory.storage import (
    content_of,
    mapped,
    pointers_in,
    read_block,
    read_scalar,
    simplified,
    stored,
    written,
)
from analyzer.numeric.integers import BOOLEAN, ZERO
from analyzer.numeric.value import Value
from analyzer.request import Request


class Threads:
    """Code that may run between any two accesses."""

    def before_read(self, state: State, owner: MemoryObject) -> bool:
        """Apply what it may have written. Whether the next read may see something else again."""
        raise NotImplementedError

    def before_access(self, state: State, spot: Spot, width: int) -> bool:
        """The same for a part of an object."""
        raise NotImplementedError

    def as_read(self, location: Location, value: Value) -> Value:
        """What a racing read sees, if it takes several instructions."""
        raise NotImplementedError

    def after_write(self, state: State, spot: Spot, width: int) -> None:
        raise NotImplementedError


@final
class Machine(Recorder):
    def __init__(self, program: Program, request: Request, plan: Plan) -> None:
        super().__init__(request)
        self.program = program
        self.request = request
        self.plan = plan
        self.space = Space(program.model.big_endian)
        self.product = Product(self.space, request)
        self.inputs = Inputs(request)
        self.exposure = Exposure(self.product, self.inputs)
        self.threads: Threads | None = None
        self.partitioning = "partitioning" in request.precision.domains
        self.scratch = empty_state(self.space)  # for evaluating constants
        self.ended: set[MemoryObject] = set()  # heap blocks that were freed on any path
        # Those with a loop or recursion that could have been followed further.
        self.cut_short: set[Function] = set()
        self.familiar = False  # executions of this call have got through the instruction before
        self.restarts = 0  # of the current instruction
        self._max_segments = 4 * max(request.precision.array_expansion, 16)

    def spent(self) -> int:
        """In this pass, in steps."""
        return self.steps + self.product.work

    def whole(self, owner: MemoryObject) -> Location:
        type = owner.type if owner.scalar else None
        return Location(self.space, [Spot(owner, ZERO)], 0, owner.bits, type, None)

    def races(self, state: State, location: Location) -> bool:
        """Call before reading."""
        racing = False
        if self.threads is not None:
            for spot in location.spots:
                racing = self.threads.before_access(state, spot, location.width) or racing
        return racing

    def read(self, state: State, location: Location) -> Value:
        """A scalar of the location's type, perhaps inside an `Indeterminate`. Not recorded."""
        cell, type, width = location.cell, location.type, location.width
        assert type is not None
        if cell is not None and (not cell.owner.holds_pointers or isinstance(type, PointerType)):
            return cell_value(state, cell)
        result: Value | None = None
        for spot in location.spots:
            raw = read_scalar(state, spot.owner, spot.offsets, width)
            if spot.offsets.step and not spot.owner.const:
                self.steps += (
                    min(len(content_of(state, spot.owner).segments), spot.offsets.count()) >> 5
                )
            if not isinstance(type, PointerType) and pointer_in(raw) is not None:
                self.exposure.escape(state, raw)
            value = _typed(raw, type, width)
            if location.volatile or spot.owner.volatile:
                value = self._volatile(spot, value, type, width)
            result = value if result is None else JOIN.values(result, value, width)
        if location.flags or result is None:
            bits = any_bits(width) if location.flags & ANYWHERE else self.inputs.foreign
            value = interpret(bits, type, width)
            result = value if result is None else JOIN.values(result, value, width)
        return result

    def _volatile(self, spot: Spot, held: Value, type: Type, width: int) -> Value:
        declared = self.inputs.declared_value(spot.owner, spot.offsets, width)
        value = interpret(self.inputs.foreign if declared is None else declared, type, width)
        if isinstance(type, PointerType):
            return JOIN.values(held, value, width)
        if isinstance(held, Indeterminate):
            return Indeterminate(None if held.value is None else value, held.assumed)
        return value

    def load(self, state: State, location: Location) -> Value:
        """A scalar as `read` gives it, or a `Content` that starts at 0."""
        self.races(state, location)
        if location.type is None:
            value: Value = self._read_block(state, location)
        else:
            value = self.read(state, location)
        if self.checking:
            self.record(location, value, False)
        return value

    def _read_block(self, state: State, location: Location) -> Content:
        width = location.width
        result: Content | None = None
        for spot in location.spots:
            block = read_block(state, spot.owner, spot.offsets, width)
            result = block if result is None else result.join(block, JOIN)
        if result is None or location.flags or location.volatile:
            bits = BOOLEAN if location.flags & ANYWHERE else self.inputs.foreign
            block = filled(0, width, bits, self.space.big_endian)
            result = block if result is None else result.join(block, JOIN)
        return result

    def store(self, state: State, location: Location, value: Value, surely: bool = True) -> None:
        """`value` is a scalar, or a `Content` that starts at 0."""
        self._prepare_write(state, location, value)
        if location.cell is not None and surely and not isinstance(value, Content):
            self.product.write(state, location.cell, value)
        else:
            self._write(state, location, value, surely)
        if self.checking or self.threads is not None:
            self._finish_write(state, location, value, surely)

    def assign(self, state: State, location: Location, assignment: Assignment) -> None:
        """A store to a cell, with what is known of the value's origin."""
        self._prepare_write(state, location, assignment.value)
        self.product.assign(state, assignment)
        if self.checking or self.threads is not None:
            self._finish_write(state, location, assignment.value, True)

    def _write(self, state: State, location: Location, value: Value, surely: bool) -> None:
        width = location.width
        block = value.segments if isinstance(value, Content) else [Segment(0, width, width, value)]
        surely = surely and len(location.spots) == 1 and not location.flags
        for spot in location.spots:
            owner, offsets = spot.owner, spot.offsets
            if owner.volatile and owner.kind == STATIC and not owner.holds_pointers:
                continue
            self.product.forget(state, owner, offsets.lo, offsets.hi + width)
            old = content_of(state, owner)
            self.steps += len(old.segments) >> (3 if offsets.step else 8)
            if owner.kind == OUTSIDE and not location.exact:
                unknown = Segment(offsets.lo, offsets.hi + width, 1, self.inputs.foreign)
                new = old.replaced([unknown])
            else:
                alone = not owner.summary or (width == owner.bits and state.get(owner.key) is None)
                new = written(old, owner, offsets, block, surely and alone)
            if len(new.segments) > self._max_segments * self.plan.patience:
                new = new.coarsened(self._max_segments // 4)
            if new is not old:
                state.set(owner.key, simplified(new, owner))

    def _prepare_write(self, state: State, location: Location, value: Value) -> None:
        exposure = self.exposure
        if isinstance(value, (Pointer, Content, Indeterminate)):
            for spot in location.spots:
                if spot.owner.prefix is not None and _may_be_unset(value):
                    self.clear(state, spot.owner.prefix.owner)
            escapes = bool(location.flags) or location.volatile
            holds = False
            for spot in location.spots:
                if self.note_holder(spot.owner, value):
                    holds = True
                    escapes = escapes or exposure.is_exposed(state, spot.owner)
            if escapes and (holds or not location.spots):
                exposure.escape(state, value)
        if location.flags & (ELSEWHERE | ANYWHERE):
            self._write_aliases(state, None)
        for spot in location.spots:
            owner = spot.owner
            for other in owner.overlaps:
                exposure.disturb(state, other, False)
                self.changed(state, other, True)
            if owner.kind == OUTSIDE:
                if not owner.exclusive:
                    self._write_aliases(state, owner if len(location.spots) == 1 else None)
                exposure.describe(state, owner)
            elif owner.addressable and exposure.any_described(state):  # noqa: SIM102
                if exposure.is_exposed(state, owner):
                    exposure.forget_outside(state, None, True)
        if location.flags == DEVICE:
            exposure.forget_outside(state, None, True)

    def _write_aliases(self, state: State, spared: MemoryObject | None) -> None:
        self.exposure.forget_outside(state, spared, spared is not None)
        self.disturb_exposed(state, False)

    def disturb_exposed(self, state: State, sets_pointers: bool) -> None:
        for owner in self.exposure.disturb_all(state, sets_pointers):
            self.changed(state, owner, True)

    def changed(self, state: State, owner: MemoryObject, outside: bool) -> None:
        """Call after changing an object other than by a store."""
        self.record_change(owner, outside)
        if self.threads is not None:
            self.threads.after_write(state, Spot(owner, ZERO), owner.bits)

    def _finish_write(self, state: State, location: Location, value: Value, surely: bool) -> None:
        if self.checking:
            self.record(location, value, True)
            if not surely:
                for spot in location.spots:
                    self.record_change(spot.owner, False)
        if self.threads is not None:
            for spot in location.spots:
                self.threads.after_write(state, spot, location.width)

    def note_holder(self, holder: MemoryObject, value: Value) -> bool:
        """Whether the value, which `holder` is getting, points to any object."""
        found = False
        for pointer in pointers_in(value):
            for target in pointer.targets:
                found = holder.holds_pointers = True
                if target.owner.kind != STATIC and holder not in target.owner.holders:
                    target.owner.holders[holder] = None
                    self.space.changes.append(target.owner.key)
        return found

    def clear(self, state: State, owner: MemoryObject) -> None:
        """Its value becomes the default: for a local, uninitialized."""
        if owner.prefix is not None:
            self.clear(state, owner.prefix.owner)
        if state.get(owner.key) is not None or owner.related:
            self.product.forget(state, owner, -owner.bits, owner.bits)
            state.set(owner.key, None)

    def end_lifetime(self, state: State, owner: MemoryObject, surely: bool = True) -> None:
        surely = surely and not owner.summary
        if owner.kind == HEAP:
            self.ended.add(owner)
        if owner.holders:
            state.get(owner.key)  # a reused call depends on who can point here
            self.redirect(state, owner, DANGLING, surely)
        if surely:
            self.clear(state, owner)
            if owner.holders or owner.addressable:
                self.exposure.conceal(state, owner)
            if owner.extent is not None:
                self.clear(state, owner.extent.owner)

    def retire(self, state: State, owner: MemoryObject) -> bool:
        """Free an outside object's name for other memory. Whether any pointer used it."""
        self.clear(state, owner)
        return self.redirect(state, owner, FOREIGN, True)

    def redirect(self, state: State, gone: MemoryObject, flag: int, surely: bool) -> bool:
        def without(value: Value) -> Value:
            if isinstance(value, Pointer):
                return value.without_object(gone, flag, surely)
            if isinstance(value, Indeterminate) and value.value is not None:
                inner = without(value.value)
                return value if inner is value.value else Indeterminate(inner, value.assumed)
            return value

        found = False
        for holder in gone.holders:
            if state.get(holder.key) is not None:
                old = stored(state, holder)
                new = mapped(old, without)
                if new is not old:
                    found = True
                    self.product.forget(state, holder, -holder.bits, holder.bits)
                    state.set(holder.key, new)
                    if flag == FOREIGN:  # only a name has changed
                        self.record_change(holder, False)
                    else:
                        self.changed(state, holder, False)
        return found

    def arbitrary(self, type: Type) -> Value:
        """Any value from outside, of any type."""
        if is_scalar(type):
            return self.inputs.arbitrary(type)
        return filled(0, type.size * 8, self.inputs.foreign, self.space.big_endian)


def _may_be_unset(value: Value) -> bool:
    if isinstance(value, Content):
        return any(isinstance(segment.value, Indeterminate) for segment in value.segments)
    return isinstance(value, Indeterminate)


def _typed(raw: Value, type: Type, width: int) -> Value:
    if not isinstance(raw, Indeterminate):
        return interpret(raw, type, width)
    if raw.value is None:
        return raw
    return Indeterminate(interpret(raw.value, type, width), raw.assumed)
