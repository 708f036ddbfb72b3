"""Runs one thread among the others: applies what they write, and records what it writes.

Only checking mode records. Its states cover all executions, and it reuses only its own calls.
"""

from typing import final

from analyzer.concurrency.footprints import FINAL, FREED, LEFT, SENT, SHARED, WROTE, Footprint, Pair
from analyzer.concurrency.gifts import Gifts
from analyzer.concurrency.guards import Guards, add, members, remove
from analyzer.concurrency.patches import Patch, torn, torn_under, written_ranges
from analyzer.concurrency.relations import UNBOUNDED, Relations
from analyzer.concurrency.schedule import Schedule
from analyzer.concurrency.threads import BLOCKED, ENDED, Protection, handle_object
from analyzer.concurrency.views import Change, View
from analyzer.ir.instructions import Assembly, Assign
from analyzer.ir.symbols import Variable
from analyzer.ir.types import RecordType, Type
from analyzer.memory.content import Content, filled
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import ENDLESS, innermost, is_scalar
from analyzer.memory.locations import Portion
from analyzer.memory.objects import HEAP, LOCAL, OUTSIDE, STATIC, MemoryObject
from analyzer.memory.pointers import DANGLING, Pointer
from analyzer.memory.raw import Indeterminate
from analyzer.memory.state import State
from analyzer.memory.storage import (
    content_of,
    mapped,
    mapped_pointers,
    portable,
    simplified,
    stored,
)
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import ZERO
from analyzer.numeric.value import Value
from analyzer.semantics.machine import Machine


@final
class Interference:
    def __init__(self, machine: Machine, guards: Guards, view: View, word: int) -> None:
        self.machine, self.guards, self.view, self.word = machine, guards, view, word
        self.schedule: Schedule = view.schedule
        self.relations = Relations(machine.product)
        self.gifts = Gifts(view.schedule)
        self.outside = handle_object(machine.space, "outside memory")  # stands for all of it
        self.mark = Patch(filled(0, 1, ZERO, machine.space.big_endian), [(0, 1)])
        self.own = Footprint()
        self.used: dict[MemoryObject, None] = {}  # all that the thread was ever seen to access
        self.adopted: dict[MemoryObject, None] = {}  # shared by another thread
        self._watched: list[MemoryObject] = []  # those that it catches up on
        self._written: dict[MemoryObject, Patch] = {}
        self._left: Footprint = Footprint()  # whole objects, until it is known what was written
        self._ends: list[State] = []
        self._missed: dict[tuple[Protection, Protection], list[Change]] = {}
        self._settled: dict[Patch, Value] = {}  # values that it cannot add to
        self._havocked: set[tuple[bool, Protection]] = set()
        self._published: dict[tuple[MemoryObject, int, Protection], Value] = {}

    def begin(self, view: View, used: dict[MemoryObject, None], watches_all: bool) -> None:
        self.view, self.used, self.own, self._left = view, used, Footprint(), Footprint()
        self._written, self._ends, self._missed, self._settled = {}, [], {}, {}
        self.adopted, self._havocked, self._published = {}, set(), {}
        written = view.board.effects
        used[self.outside] = None
        used.update(view.board.shared)
        self._watched = list(written) if watches_all else [o for o in used if o in written]
        self.machine.space.invalidate_all()

    def adopt(self, state: State) -> None:
        """A thread starts with the locals and blocks that others may share while it runs."""
        view, product = self.view, self.machine.product
        known = members(self.guards.shared, state)
        for owner in view.board.shared:
            for sharer, effects in view.board.of(owner).items():
                if owner.kind == LOCAL and (sharer is view.thread or not view.may_hold(sharer)):
                    continue
                for (kind, there), patch in effects.items():
                    if kind == SHARED and view.meets(sharer, there):
                        content = patch.content
                        if owner in known or owner in self.adopted:
                            content = content_of(state, owner).join(content, JOIN)
                        product.replace(state, owner, simplified(content, owner))
                        self.adopted[owner] = None
        self.adopted |= known
        add(self.guards.shared, state, self.adopted)
        escaped = [
            owner
            for owner, authors in view.board.escaped.items()
            if (authors != [view.thread] or self.schedule.is_many(view.thread))
            and (owner.kind != LOCAL or owner in self.adopted)
        ]
        self.machine.escapes.admit(state, escaped)

    def is_shared(self, state: State, owner: MemoryObject) -> bool:
        if owner.kind == STATIC:
            symbol = owner.symbol
            return owner.addressable or not (isinstance(symbol, Variable) and symbol.thread_local)
        if owner.kind == LOCAL and not owner.addressable:
            return False
        return owner in members(self.guards.shared, state)

    def before_access(self, state: State, portion: Portion, width: int) -> bool:
        owner, view = portion.owner, self.view
        if owner in self.gifts.holders and self.machine.run.checking:
            self.gifts.before_read(state, owner, portion.offsets.lo, portion.offsets.hi + width)
        if view.board.freed and owner.holds_pointers:
            for block, by_handler in view.freed(self.guards.protection(state)):
                if owner in block.holders:
                    self._dangle(state, owner, block, by_handler)
        if owner.kind == OUTSIDE:
            if view.racing(self.outside, self.guards.protection(state)) is None:
                return False
            self.machine.escapes.forget(state, owner)
            return True
        if owner.const or not self.is_shared(state, owner):
            return False
        self.used[owner] = None
        if owner not in view.board.effects:
            return False
        change = view.racing(owner, self.guards.protection(state))
        start = portion.offsets.lo
        end = portion.offsets.hi + width
        if change is None or not change.patch.overlaps(start, end):
            return False
        # The other members may be read next under a lock that keeps these values from them.
        patch = change.patch
        patch = patch if owner.scalar or owner.folds else patch.within([(start, end)]) or patch
        self._assume_untorn(owner, patch)
        if not owner.scalar and not _is_one_scalar(owner.type, start, width):
            self.apply(state, owner, patch, True)  # a copy, which `as_read` does not see
        elif stored(state, owner) is self._settled.get(patch):
            self._forget(state, owner, patch)
        else:
            self.apply(state, owner, patch, False)
            if patch is change.patch:
                self._settled[patch] = stored(state, owner)
        return True

    def as_read(self, value: Value, width: int) -> Value:
        return torn(value, width, self.word)

    def apply(self, state: State, owner: MemoryObject, patch: Patch, tears: bool) -> None:
        """Another thread may have written the patch."""
        if owner.kind == HEAP and state.get(owner.key) is None:
            return
        self._forget(state, owner, patch)
        tears = tears and owner.bits > self.word
        held = stored(state, owner)
        only = None if tears or isinstance(held, Content) else patch.only
        if only is not None and only.width == owner.bits:
            joined = JOIN.values(held, only.value, owner.bits)
            if joined is not held:
                self.machine.product.replace(state, owner, joined, 0, 0)
            return
        old = content_of(state, owner)
        new = patch.over(old)
        if tears:
            new = torn_under(new, patch, self.word)
            self._assume_untorn(owner, patch)
        if new is not old and not new.same(old):
            self.machine.product.replace(state, owner, simplified(new, owner), 0, 0)

    def _forget(self, state: State, owner: MemoryObject, patch: Patch) -> None:
        for start, end in patch.ranges:
            self.machine.product.forget(state, owner, start, end)

    def _assume_untorn(self, owner: MemoryObject, patch: Patch) -> None:
        if self.machine.run.checking and owner.symbol is not None:
            for piece in patch.pieces():
                if piece.width > self.word and isinstance(piece.value, (Pointer, FloatValue)):
                    message = f"no interrupt splits an access to `{owner.name}`"
                    self.machine.run.findings.state_assumption("", message, owner.symbol.span)

    def _dangle(
        self, state: State, holder: MemoryObject, gone: MemoryObject, everywhere: bool
    ) -> None:
        """Whoever ends a life sees the shared pointers to it, and says what becomes of them."""
        if not self.is_shared(state, gone) or (state.get(holder.key) is None and not everywhere):
            return
        if self.is_shared(state, holder):
            if not everywhere:
                return
            patch = self.view.ever(holder, self.guards.protection(state, ENDED))
            if patch is not None:
                self.apply(state, holder, patch, False)
        old = stored(state, holder)
        new = mapped_pointers(old, lambda pointer: pointer.without_object(gone, DANGLING, False))
        # The cases of its elements may not know what their join does.
        if not new.same(old) or (new is not old and self.machine.product.variants.shapes):
            self.machine.product.replace(state, holder, new)

    def before_end(self, state: State, owner: MemoryObject, surely: bool) -> None:
        """Another thread may have kept a pointer to an object whose life ends."""
        if not self.is_shared(state, owner):
            return
        for holder in list(owner.holders):
            self.before_access(state, Portion(holder, ZERO), holder.bits)
        if self.machine.run.checking:
            self.own.add(owner, FREED, self.guards.protection(state), self.mark)
        if surely:
            size = [] if owner.extent is None else [owner.extent.owner]
            remove(self.guards.shared, state, [owner, *size])

    def after_write(self, state: State, portion: Portion, width: int) -> None:
        owner, machine = portion.owner, self.machine
        if owner.kind == OUTSIDE:
            self._after_outside_write(state)
            return
        if not self.is_shared(state, owner):
            return
        here = self.guards.protection(state)
        self.used[owner] = None
        if not self.schedule.is_open(self.view.thread, here):
            add(self.guards.hidden, state, {owner: None})
        if owner.holds_pointers:
            self.share(state, machine.escapes.reachable(state, stored(state, owner)))
        if machine.run.checking and (
            width < owner.bits or self._is_news(state, owner, WROTE, here)
        ):
            patch = self.patch(state, owner, written_ranges(owner, portion.offsets, width))
            if owner.kind != STATIC and self._initializes():
                patch = Patch(_as_content(mapped(patch.content, _initialized)), patch.ranges)
            self.own.add(owner, WROTE, here, patch)
            known = self._written.get(owner)
            self._written[owner] = patch if known is None else known.join(patch)
        if owner.addressable and machine.run.checking and machine.escapes.is_exposed(state, owner):
            self._after_outside_write(state)
        for pair in self.relations.pairs_of(owner):  # what it leaves of a pair must be up to date
            for cell in (pair[0], pair[1]):
                self._add_racing(state, cell.owner, here, False, cell.offset, cell.width)
        if width > self.word:  # one of their writes may split this one
            first, last = portion.offsets.lo, portion.offsets.hi
            self._add_racing(state, owner, here, True, first, last - first + width)

    def _is_news(self, state: State, owner: MemoryObject, kind: int, where: Protection) -> bool:
        """False if all of a static was last published with this very value."""
        value = stored(state, owner)
        if owner.kind == STATIC and self._published.get((owner, kind, where)) is value:
            return False
        self._published[(owner, kind, where)] = value
        return True

    def _add_racing(
        self, state: State, owner: MemoryObject, at: Protection, tears: bool, start: int, width: int
    ) -> None:
        if self.is_shared(state, owner):
            self.used[owner] = None
            change = self.view.racing(owner, at)
            if change is not None and change.patch.overlaps(start, start + width):
                part = None if owner.folds else change.patch.within([(start, start + width)])
                self.apply(state, owner, part or change.patch, tears)

    def _after_outside_write(self, state: State) -> None:
        if self.machine.run.checking:
            self.own.add(self.outside, WROTE, self.guards.protection(state), self.mark)
            self.own.add(self.outside, LEFT, self.guards.protection(state, ENDED), self.mark)

    def after_havoc(self, state: State, sets_pointers: bool) -> None:
        """Outside code wrote to exposed objects, even where that changed no value here."""
        if not self.machine.run.checking:
            return
        self._after_outside_write(state)
        kind = (sets_pointers, self.guards.protection(state))
        again = kind in self._havocked
        self._havocked.add(kind)
        anywhere = self.guards.protection(state, ENDED)
        for owner in self.machine.escapes.writable(state, not again):
            self.after_write(state, Portion(owner, ZERO), owner.bits)
            if self.is_shared(state, owner):
                if self._is_news(state, owner, LEFT, anywhere):
                    self._left.add(owner, LEFT, anywhere, self.whole(state, owner))
                for pair in self.relations.pairs_of(owner):
                    self.own.relate(pair, anywhere, UNBOUNDED)

    def _initializes(self) -> bool:
        """Whether what is uninitialized after this write was so before it."""
        site = self.machine.run.site
        if site is None:
            return True
        instruction = site.instruction
        if isinstance(instruction, Assign):
            return is_scalar(instruction.place.type)
        event = self.machine.run.event
        return isinstance(instruction, Assembly) or (event is not None and bool(event.unknown))

    def patch(self, state: State, owner: MemoryObject, ranges: list[tuple[int, int]]) -> Patch:
        content = content_of(state, owner)
        if owner.holds_pointers:
            content = _as_content(portable(content))
        return Patch(content, ranges)

    def whole(self, state: State, owner: MemoryObject) -> Patch:
        return self.patch(state, owner, [(0, max(owner.bits, 1))])

    def share(self, state: State, objects: dict[MemoryObject, None]) -> None:
        """Other threads can reach these from now on."""
        new = {o: None for o in objects if o.kind in (LOCAL, HEAP) and o not in self.adopted}
        new |= {owner.extent.owner: None for owner in new if owner.extent is not None}
        known = members(self.guards.shared, state)
        add(self.guards.shared, state, new | {o: None for o in objects if o in self.adopted})
        for owner in new:
            fresh = owner not in known or owner.summary or not owner.addressable
            if self.machine.run.checking and fresh and _exists(state, owner):
                self.own.add(owner, SHARED, self.guards.protection(state), self.whole(state, owner))

    def move(self, state: State, before: Protection, after: Protection) -> None:
        """The thread's protection has changed."""
        hidden = members(self.guards.hidden, state)
        if hidden:
            for owner in hidden if self.machine.run.checking else ():
                self._leave(state, owner, after)
            if self.schedule.is_open(self.view.thread, after):
                state.set(self.guards.hidden.key, None)
        if after is not before and after.phase != BLOCKED:
            self._catch_up(state, before, after)

    def post(
        self, state: State, channel: MemoryObject, block: Content, shares: bool = True
    ) -> None:
        """Send an item, which any thread may receive at any time."""
        if shares:
            self.share(state, self.machine.escapes.reachable(state, block))
        if self.machine.run.checking:
            content = filled(0, ENDLESS, ZERO, block.big_endian)
            content = content.replaced(_as_content(portable(block)).segments)
            patch = Patch(content, [(0, block.segments[-1].end)])
            self.own.add(channel, SENT, self.guards.protection(state, ENDED), patch)

    def _leave(self, state: State, owner: MemoryObject, where: Protection) -> None:
        if self.is_shared(state, owner) and _exists(state, owner):
            self._left.add(owner, LEFT, where, self.whole(state, owner))
            for pair in self.relations.pairs_of(owner):
                self.own.relate(pair, where, self.relations.bounds(state, pair))

    def _catch_up(self, state: State, before: Protection, after: Protection) -> None:
        view = self.view
        changes = self._missed.get((before, after))
        if changes is None:
            gains = not after.is_within(before)
            found = [view.missed(owner, before, after) for owner in self._watched] if gains else []
            changes = self._missed[(before, after)] = [each for each in found if each is not None]
        pairs: dict[Pair, None] = {}
        for change in changes:
            pairs |= dict.fromkeys(self.relations.pairs_of(change.owner))
        kept = [(p, self.relations.expected(state, view, p, before, after)) for p in pairs]
        for change in changes:
            if change.owner is self.outside:
                self.machine.escapes.forget_outside(state)
            elif self.is_shared(state, change.owner):
                self.apply(state, change.owner, change.patch, change.tears)
        for pair, bounds in kept:
            if bounds is not None and self._watches(state, pair):
                self.relations.restore(state, pair, bounds)
        for block, by_handler in view.freed(before):
            for holder in list(block.holders):
                self._dangle(state, holder, block, by_handler)

    def _watches(self, state: State, pair: Pair) -> bool:
        """A variable that the thread does not catch up on may hold an old value."""
        for cell in (pair[0], pair[1]):
            if not self.is_shared(state, cell.owner):
                return False
            if cell.owner not in self._watched and cell.owner in self.view.board.effects:
                self.used[cell.owner] = None
                return False
        return True

    def end(self, state: State) -> None:
        """The thread, or one run of it, ends in this state."""
        if self.machine.run.checking:
            self._ends.append(state.fork())

    def finish(self) -> Footprint:
        """Only now is it known which parts of an object the thread writes."""
        joined = self.view.thread in self.schedule.joined
        for state in self._ends:
            where = self.guards.protection(state, ENDED)
            self.own.add(self.view.thread.handle, FINAL, where, self.mark)
            for owner in self._written:
                self._leave(state, owner, where)
                if joined and self.is_shared(state, owner) and _exists(state, owner):
                    self._leave_final(state, owner, where)
        for owner, effects in self._left.effects.items():
            for (_, where), whole in effects.items() if owner in self._written else ():
                self.own.add(owner, LEFT, where, self._written[owner].left_in(whole.content))
        return self.own

    def _leave_final(self, state: State, owner: MemoryObject, where: Protection) -> None:
        final, others = self.whole(state, owner).content, self.view.ever(owner, where)
        final = final if others is None else torn_under(others.over(final), others, self.word)
        self.own.add(owner, FINAL, where, Patch(final, self._written[owner].ranges))


def _exists(state: State, owner: MemoryObject) -> bool:
    return owner.kind != HEAP or state.get(owner.key) is not None


def _is_one_scalar(type: Type, offset: int, width: int) -> bool:
    element = innermost(type)
    if not isinstance(element, RecordType) or element.size <= 0:
        return not is_scalar(element) or width <= element.size * 8
    offset %= element.size * 8
    fields = [field for field in element.fields if field.bit_offset <= offset]
    return not fields or _is_one_scalar(fields[-1].type, offset - fields[-1].bit_offset, width)


def _as_content(value: Value) -> Content:
    assert isinstance(value, Content)
    return value


def _initialized(value: Value) -> Value:
    if isinstance(value, Indeterminate) and value.value is not None:
        return value.value
    return value
