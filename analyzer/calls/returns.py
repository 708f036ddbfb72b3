"""Brings what a summed-up call did back into its caller's state. See `frames.py`."""

from typing import final

from analyzer.calls.frames import Frame
from analyzer.memory.content import Content
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import ENDLESS
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import HEAP, OUTSIDE, STATIC, MemoryObject, ObjectSet
from analyzer.memory.pointers import DANGLING, FOREIGN, Pointer, Target, retargeted
from analyzer.memory.raw import Foreign
from analyzer.memory.state import Register, State
from analyzer.memory.storage import as_content, join_stored, mapped_pointers, simplified, stored
from analyzer.memory.writes import WriteLog
from analyzer.numeric.integers import constant
from analyzer.numeric.value import Value
from analyzer.semantics.heap import Heap
from analyzer.semantics.terminators import is_string


@final
class Exit:
    """One way in which a call ends. `state` has only the objects that matter to a caller:
    those that are `changed`, and the `fresh` blocks that these lead to."""

    def __init__(self, state: State, changed: list[MemoryObject]) -> None:
        self.state = state
        self.changed = changed
        self.fresh: dict[MemoryObject, None] = {}


@final
class Adoption:
    """The names that callers give to the blocks that calls allocate: the newest, and the rest."""

    def __init__(self, heap: Heap) -> None:
        self.heap = heap
        self._names: dict[object, tuple[MemoryObject, MemoryObject]] = {}

    def names(self, place: object, block: MemoryObject) -> tuple[MemoryObject, MemoryObject]:
        key = (place, block.likeness())
        if key not in self._names:
            space = self.heap.machine.space
            self._names[key] = (block.twin(space, False), block.twin(space, True))
        return self._names[key]


@final
class Return:
    """Changes `state`, which the frame was made from or is a fork of that."""

    def __init__(self, frame: Frame, state: State, exit: Exit, log: WriteLog) -> None:
        self.machine = frame.machine
        self.frame = frame
        self.state = state
        self.exit = exit
        self.log = log
        self.actuals = dict(frame.actuals)

    def apply(self, adoption: Adoption, place: object, registers: list[Register]) -> None:
        self._name_fresh_blocks(adoption, place)
        self._update_registers(registers, True)
        self._replay()
        for block in self.exit.fresh:
            self._copy_whole(block, self.actuals[block][0])
        for owner in self.exit.changed:
            for actual in [owner] if owner.lasting else self.actuals.get(owner, []):
                self._copy_back(owner, actual)
        self._update_registers(registers, False)
        self._end_lifetimes()

    def outward(self, value: Value) -> Value:
        return mapped_pointers(value, self._pointer_outward)

    def _pointer_outward(self, pointer: Pointer) -> Pointer:
        """A copy that stands for nothing of this caller's came from another's entry state."""
        targets: list[Target] = []
        flags, changed = 0, False
        for target in pointer.targets:
            owner = target.owner
            if owner.lasting:
                targets.append(target)
                continue
            changed = True
            actuals = self.actuals.get(owner)
            if actuals is not None:
                targets += [target.into(actual) for actual in actuals]
            elif owner.kind == OUTSIDE:
                flags = FOREIGN
        return retargeted(pointer, targets, flags) if changed else pointer

    def _name_fresh_blocks(self, adoption: Adoption, place: object) -> None:
        taken: set[MemoryObject] = set()
        fresh: dict[MemoryObject, list[MemoryObject]] = {}
        for block in self.exit.fresh:
            newest, rest = adoption.names(place, block)
            if block.summary or newest in taken:
                fresh[block] = [rest]
                continue
            if self.state.get(newest.key) is not None:
                adoption.heap.make_room(self.state, newest, rest)
                for copy, actuals in self.actuals.items():
                    self.actuals[copy] = [rest if each is newest else each for each in actuals]
            taken.add(newest)
            fresh[block] = [newest]
        for block, names in fresh.items():
            names[0].stand_for(block)
        self.actuals |= fresh

    def _replay(self) -> None:
        """What the call did to all that outside code can reach, it did to the hidden part too."""
        machine, state, log = self.machine, self.state, self.log
        escapes = machine.escapes
        aliased = log.writes_aliases
        for owner in [] if aliased else self.exit.changed:
            for actual in [owner] if owner.lasting else self.actuals.get(owner, []):
                if actual.kind != OUTSIDE and actual.addressable and owner in log.ranges:
                    aliased = aliased or escapes.is_exposed(state, actual)
        if aliased:
            escapes.write_aliases(state, None, escapes.outside_bits(self.exit.state, None), 0)
        elif log.forgets_outside:
            escapes.forget_outside(state)
        if log.havocs:
            machine.havoc_exposed(state, log.sets_pointers)

    def _copy_whole(self, owner: MemoryObject, actual: MemoryObject) -> None:
        self._write(actual, self.exit.state.get(owner.key), -ENDLESS, ENDLESS)
        if owner.extent is not None and actual.extent is not None:
            size = self.exit.state.get(owner.extent.owner.key)
            known = self.state.get(actual.extent.owner.key)
            if size is not None and known is not None and actual.summary:
                size = JOIN.values(known, size, actual.extent.width)
            self._write(actual.extent.owner, size, -ENDLESS, ENDLESS)

    def _copy_back(self, owner: MemoryObject, actual: MemoryObject) -> None:
        value, ranges = self.exit.state.get(owner.key), self.log.ranges.get(owner)
        if owner.kind == HEAP and value is None:
            return  # its life has ended
        if owner.kind == OUTSIDE:
            self._write(actual, value, -ENDLESS, ENDLESS)
            return
        assert ranges is not None
        start, end = ranges[0][0], ranges[-1][1]
        value = stored(self.exit.state, owner)
        whole = len(ranges) == 1 and start <= 0 and end >= owner.bits
        if actual.kind == HEAP and actual.lasting and (whole or self.state.get(actual.key) is None):
            self._copy_whole(owner, actual)
        elif whole or owner.folds or not isinstance(value, Content):
            self._write(actual, value, -ENDLESS, ENDLESS)
        else:
            for start, end in ranges:
                self._write_part(actual, value, max(start, 0), min(end, owner.bits))

    def _write_part(self, actual: MemoryObject, source: Content, start: int, end: int) -> None:
        if start >= end:
            return
        part = self.outward(Content(source.pieces(start, end), source.big_endian))
        assert isinstance(part, Content)
        old = as_content(stored(self.state, actual), actual, source.big_endian)
        new = old.overlaid(part.segments) if actual.summary else old.replaced(part.segments)
        self._put(actual, simplified(new, actual), part, start, end)

    def _write(self, actual: MemoryObject, value: Value | None, start: int, end: int) -> None:
        old = self.state.get(actual.key)
        if value is not None:
            value = self.outward(value)
            if actual.summary and old is not None:
                value = join_stored(old, value, actual, JOIN, self.state.space.big_endian)
        self._put(actual, value, value, start, end)

    def _put(
        self, actual: MemoryObject, value: Value | None, new: Value | None, start: int, end: int
    ) -> None:
        machine, state = self.machine, self.state
        machine.run.spend(1)
        machine.product.replace(state, actual, value, start, end)
        holds = new is not None and machine.note_holder(actual, new)
        start, end = max(start, 0), min(end, actual.bits)
        portion = Portion(actual, constant(start))
        if new is not None and machine.loans.entries:
            machine.note_loans(
                state, Location(state.space, [portion], 0, end - start, None, None), new, True
            )
        if actual.prefix is not None:
            machine.clear(state, actual.prefix.owner)
        if actual.kind == OUTSIDE:
            if is_string(actual):
                machine.terminators.note_write(state, actual, True)
            if value is not None:
                machine.escapes.describe(state, actual)
                if any(copy.has_own_floats for copy in self.exit.changed):
                    actual.note_own_floats()
        elif actual.kind != STATIC:
            machine.run.record_change(actual, False)
        # Other threads have seen the writes to statics, but not under the caller's names.
        if machine.threads is not None and (holds or not actual.lasting):
            machine.threads.after_write(state, portion, end - start)

    def _update_registers(self, registers: list[Register], before_writes: bool) -> None:
        """Sets first only grow, so that the effects on what has escaped reach all of it."""
        state, escapes = self.state, self.machine.escapes
        for register in registers:
            value, old = self.exit.state.get(register.key), state.get(register.key)
            if isinstance(register.default, ObjectSet):
                escaped = escapes.escaped(state)
                self._update_set(register, before_writes)
                news = {
                    o: None for o in escapes.escaped(state) if o not in escaped and not o.lasting
                }
                if news:
                    escapes.observer.escaped(state, news)
            elif before_writes:
                continue
            elif isinstance(value, Foreign) and old is not None:
                state.set(register.key, JOIN.values(old, value, 1))
            elif value is not None or not isinstance(old, Foreign):
                state.set(register.key, value)

    def _update_set(self, register: Register, grows: bool) -> None:
        old, after = register.read(self.state), register.read(self.exit.state)
        assert isinstance(old, ObjectSet) and isinstance(after, ObjectSet)
        if grows:
            members = dict(old.members)
            for member in after.members:
                for actual in [member] if member.lasting else self.actuals.get(member, []):
                    members[actual] = None
                    self.machine.escapes.lending.inherit(actual, member)
        else:
            # Only what the callee saw under its own name can it have taken out.
            members = {o: None for o in old.members if not o.lasting or o in after.members}
        if len(members) != len(old.members):
            self.state.set(register.key, ObjectSet(members) if members else None)

    def _end_lifetimes(self) -> None:
        machine, state = self.machine, self.state
        for copy in self.frame.actuals:
            sentinel = self.frame.copies.sentinels.get(copy)
            seen = None if sentinel is None else self.exit.state.get(sentinel.key)
            if isinstance(seen, Pointer) and seen.flags & DANGLING:
                actuals = self.actuals[copy]
                surely = not seen.targets and len(actuals) == 1
                for actual in actuals:
                    if actual.kind == OUTSIDE:
                        machine.redirect(state, actual, DANGLING, surely)
                    else:
                        machine.end_lifetime(state, actual, surely)
