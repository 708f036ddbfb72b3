"""The reduced product: keeps every domain in step with the memory, and combines what they know."""

from typing import TypeVar, final

from analyzer.domains.characters import Characters
from analyzer.domains.interface import (
    Assignment,
    Domain,
    Pack,
    Relations,
    dimension_bounds,
    interval_bounds,
    on_cells,
    overlaps,
)
from analyzer.domains.marks import Mark
from analyzer.domains.pieces import Pieces
from analyzer.domains.places import Places
from analyzer.domains.products import Products
from analyzer.domains.registry import REGISTRY
from analyzer.domains.strings import Lengths
from analyzer.domains.symbolic import Symbolic
from analyzer.domains.totals import Totals
from analyzer.domains.variants.domain import Variants
from analyzer.ir.types import ArrayType
from analyzer.limits import BLUR_OBJECT_AFTER, LEVEL_ARRAY_AFTER, MAX_REDUCTIONS, MAX_SUBSTITUTIONS
from analyzer.memory.cells import bounded, cell_value, meet_values, set_cell, value_bounds
from analyzer.memory.content import Content, filled
from analyzer.memory.joining import JOIN, Joiner
from analyzer.memory.layout import ENDLESS
from analyzer.memory.objects import HEAP, OUTSIDE, Cell, MemoryObject, ObjectSet
from analyzer.memory.state import Register, Space, State
from analyzer.memory.storage import join_stored
from analyzer.memory.widening import Widening
from analyzer.memory.writes import WriteLog
from analyzer.numeric.linear import LinearForm, of_range
from analyzer.numeric.rounding import INF, add_up, div_down, div_up
from analyzer.numeric.value import Value
from analyzer.request import Request

_D = TypeVar("_D", bound=Domain)


@final
class Product(Relations):
    def __init__(self, space: Space, request: Request) -> None:
        super().__init__(space, request)
        enabled = request.precision.switches()
        self.linear = "linearization" in enabled
        self.domains: list[Domain] = []
        for spec in REGISTRY:
            if spec.make is not None and spec.is_among(enabled):
                self.domains.append(spec.make(self, space.new_note() if spec.keeps_note else -1))
        # The semantics ask these directly. One that is switched off never fills its note.
        self.symbolic = self._find(Symbolic) or Symbolic(self, space.new_note())
        self.places = self._find(Places) or Places(self, space.new_note())
        self.characters = self._find(Characters) or Characters(self, space.new_note())
        self.lengths = self._find(Lengths) or Lengths(self, -1)
        self.variants = self._find(Variants) or Variants(self, space.new_note())
        self.products = self._find(Products)
        self.totals = self._find(Totals)
        self.pieces = self._find(Pieces) or Pieces(self, space.new_note())
        self.marks: dict[MemoryObject, list[Mark]] = {}
        self._noting = [domain for domain in self.domains if domain.note >= 0]
        self._depth = 0
        self.log: WriteLog | None = None

    def _find(self, kind: type[_D]) -> _D | None:
        for domain in self.domains:
            if isinstance(domain, kind):
                return domain
        return None

    def log_to(self, log: WriteLog | None) -> WriteLog | None:
        """Returns the log that was kept before."""
        before, self.log = self.log, log
        return before

    def begin_pass(self) -> None:
        self.log = None
        for slot in self.space.slots:
            if isinstance(slot, MemoryObject):
                slot.thresholds.expected.clear()

    def enter_loop(self, loop: object) -> None:
        for domain in self.domains:
            domain.enter_loop(loop)

    def leave_loop(self) -> None:
        for domain in self.domains:
            domain.leave_loop()

    def focus_on(self, wanted: dict[MemoryObject, int]) -> None:
        for domain in self.domains:
            domain.focus_on(wanted)

    def assign(self, state: State, assignment: Assignment) -> None:
        cell, form = assignment.cell, assignment.form
        if self.log is not None:
            self.log.add(cell.owner, cell.offset, cell.offset + cell.width)
        if form.terms:
            expanded = self.symbolic.expanded(state, form)
            if expanded is not form:
                assignment.expand(expanded)
            if expanded is not form and (len(form.terms) > 1 or assignment.source is None):
                lo, hi = interval_bounds(state, expanded)
                assignment.narrow(lo, hi)
        for domain in self.domains:
            domain.assign(state, assignment)
        if cell.owner.related:
            self._assign_packs(state, assignment)
        set_cell(state, cell, assignment.value)

    def _assign_packs(self, state: State, assignment: Assignment) -> None:
        cell = assignment.cell
        start, end = cell.offset, cell.offset + cell.width
        aliased: list[Pack] = []  # these could relate the new value to an old one that it replaces
        for other in cell.owner.related:
            if other is not cell and overlaps(other, cell.owner, start, end):
                for pack in self.packs_of(other):
                    pack.forget(state, other)
                    aliased.append(pack)
        for pack in self.packs_of(cell):
            if pack in aliased:
                pack.forget(state, cell)
            else:
                pack.assign(state, assignment)

    def write(self, state: State, cell: Cell, value: Value) -> None:
        if cell.packed:
            lo, hi = value_bounds(value, cell.scale)
            self.assign(state, Assignment(cell, value, of_range(lo, hi), None))
        else:
            self.forget(state, cell.owner, cell.offset, cell.offset + cell.width)
            set_cell(state, cell, value)

    def replace(
        self,
        state: State,
        owner: MemoryObject,
        value: Value | None,
        start: int = -ENDLESS,
        end: int = ENDLESS,
    ) -> None:
        """The one way to write an object other than by a cell. `value` is for all of it, and
        differs at most in the bits `[start, end)`. None is its default."""
        self.forget(state, owner, start, end)
        state.set(owner.key, value)

    def forget(self, state: State, owner: MemoryObject, start: int, end: int) -> None:
        """These bits may change, within the values that they have."""
        if self.log is not None:
            self.log.add(owner, start, end)
        for domain in self._noting:
            if state.notes[domain.note] is not None:
                domain.forget(state, owner, start, end)
        if owner.related:
            self._forget_packs(state, owner, start, end)

    def _forget_packs(self, state: State, owner: MemoryObject, start: int, end: int) -> None:
        for cell in owner.related:
            if overlaps(cell, owner, start, end):
                for pack in self.packs_of(cell):
                    pack.forget(state, cell)

    def narrow(self, state: State, cell: Cell, value: Value) -> bool:
        old = cell_value(state, cell)
        return self._shrink(state, cell, old, meet_values(old, value))

    def restrict(self, state: State, cell: Cell, lo: float, hi: float) -> bool:
        old = cell_value(state, cell)
        return self._shrink(state, cell, old, bounded(old, lo, hi, cell.scale))

    def exclude(self, state: State, cell: Cell, number: int) -> bool:
        """Assume that a selector differs from `number`, which its interval may not show."""
        return all(pack.exclude(state, cell, number) for pack in self.packs_of(cell))

    def _shrink(self, state: State, cell: Cell, old: Value, new: Value | None) -> bool:
        if new is None:
            return False
        if new is old or new.same(old):
            return True
        set_cell(state, cell, new)
        if self._depth >= MAX_REDUCTIONS:
            return True
        self._depth += 1
        alive = True
        for domain in self._noting:
            alive = alive and (state.notes[domain.note] is None or domain.narrowed(state, cell))
        if cell.packed:
            for pack in self.packs_of(cell):
                alive = alive and pack.narrowed(state, cell)
        self._depth -= 1
        return alive

    def _packs_in(self, form: LinearForm) -> list[Pack]:
        packs: list[Pack] = []
        for term in form.terms:
            cell = term.variable
            if isinstance(cell, Cell) and cell.packed:
                for pack in self.packs_of(cell):
                    if pack not in packs:
                        packs.append(pack)
        return packs

    def packed_bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        """From the intervals and the packs."""
        lo, hi = interval_bounds(state, form) if self.linear else (-INF, INF)
        for pack in self._packs_in(form):
            pack_lo, pack_hi = pack.bounds(state, form)
            if pack_lo > lo or pack_hi < hi:
                pack.mark_useful()
                lo, hi = max(lo, pack_lo), min(hi, pack_hi)
        return lo, hi

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        """From everything known. An empty range means that the state is empty."""
        lo, hi = -INF, INF
        for domain in self._noting:
            if state.notes[domain.note] is not None:
                other_lo, other_hi = domain.bounds(state, form)
                lo, hi = max(lo, other_lo), min(hi, other_hi)
        for _ in range(MAX_SUBSTITUTIONS):
            other_lo, other_hi = self.packed_bounds(state, form)
            lo, hi = max(lo, other_lo), min(hi, other_hi)
            deeper = self.symbolic.substituted(state, form)
            if deeper is form:
                break
            form = deeper
        return lo, hi

    def guard(self, state: State, form: LinearForm, propagated: bool) -> bool:
        """Assume `form <= 0`. If `propagated`, its own cells have been narrowed already."""
        for _ in range(MAX_SUBSTITUTIONS):
            if self.linear and not propagated and not self._propagate(state, form):
                return False
            for pack in self._packs_in(form):
                if not pack.guard(state, on_cells(state, form)):
                    pack.mark_useful()
                    return False
            deeper = self.symbolic.substituted(state, form)
            if deeper is form:
                break
            form, propagated = deeper, False
        return True

    def _propagate(self, state: State, form: LinearForm) -> bool:
        if not form.terms:
            return form.lo <= 0.0
        for term in form.terms:
            cell = term.variable
            if not isinstance(cell, Cell) or term.lo <= 0.0 <= term.hi:
                continue
            room = add_up(-interval_bounds(state, form.without(cell))[0], 0.0)
            if room == INF or dimension_bounds(state, cell)[0] == -INF:
                continue
            if term.lo > 0.0:
                lo, hi = -INF, max(div_up(room, term.lo), div_up(room, term.hi))
            else:
                lo, hi = min(div_down(room, term.lo), div_down(room, term.hi)), INF
            if not self.restrict(state, cell, lo, hi):
                return False
        return True

    def tick(self, state: State) -> None:
        for domain in self.domains:
            domain.tick(state)

    def join(self, a: State, b: State, joiner: Joiner = JOIN) -> bool:
        """Make `a` include `b`. Whether that changed it."""
        slots = self.space.slots
        keys: list[int] = []
        values: list[Value | None] = []
        packs: dict[Pack, bool] = {}  # with whether one of its cells has changed
        for key in a.differences(b):
            slot = slots[key]
            mine = a.get(key)
            if joiner.widening:
                joiner.visit(key, slot if isinstance(slot, MemoryObject) else None)
            if isinstance(slot, MemoryObject):
                value = self._join_object(slot, mine, b.get(key), joiner)
                for cell in slot.related:
                    for pack in self.packs_of(cell):
                        packs[pack] = value is not mine or packs.get(pack, False)
            elif isinstance(slot, Pack):
                packs.setdefault(slot, False)
                continue
            else:
                assert isinstance(slot, Register)
                value = _join_register(slot, a, b, joiner)
            if value is not mine:
                keys.append(key)
                values.append(value)
        for pack, grown in packs.items():
            mine = a.get(pack.key)
            if mine is not None or grown:
                joiner.visit(pack.key, None)
                value = pack.join(a, b, joiner)
                if value is not mine:
                    keys.append(pack.key)
                    values.append(value)
        for index, key in enumerate(keys):
            a.set(key, values[index])
        return self._join_notes(a, b) or bool(keys)

    def _join_notes(self, a: State, b: State) -> bool:
        changed = False
        for domain in self._noting:
            mine, theirs = a.notes[domain.note], b.notes[domain.note]
            if mine is not None and mine is not theirs:
                note = None if theirs is None else domain.join_notes(mine, theirs)
                a.notes[domain.note] = note
                changed = changed or note is not mine
        return changed

    def _join_object(
        self, owner: MemoryObject, a: Value | None, b: Value | None, joiner: Joiner
    ) -> Value | None:
        if a is None or b is None:
            if owner.kind == HEAP:
                return b if a is None else a
            if owner.kind == OUTSIDE and not owner.has_own_floats:
                return None
        mine = owner.default if a is None else a
        theirs = owner.default if b is None else b
        assert mine is not None and theirs is not None
        value = join_stored(mine, theirs, owner, joiner, self.space.big_endian)
        if isinstance(value, Content):
            self.spend(len(value.segments) >> 5)
        if value is mine:
            return a
        if isinstance(joiner, Widening) and isinstance(value, Content):
            growths = joiner.growths[owner.key] = joiner.growths.get(owner.key, 0) + 1
            if growths > BLUR_OBJECT_AFTER:
                start, end = value.segments[0].start, value.segments[-1].end
                blurred = filled(start, end, value.blurred(start, end), value.big_endian)
                # Any bits include -1, though as numbers they seem to grow by it.
                return a if blurred.same(mine) else blurred
            if growths > max(LEVEL_ARRAY_AFTER * joiner.strategy.patience, 2) and _is_long(
                value, owner
            ):
                return value.coarsened(1)
        return value


def _is_long(content: Content, owner: MemoryObject) -> bool:
    if isinstance(owner.type, ArrayType) and not owner.related:
        return len({segment.width for segment in content.segments} - {1}) == 1 and (
            content.segments[0].width >= owner.type.element.size * 8 or len(content.segments) > 256
        )
    return len(content.segments) > 256


def _join_register(register: Register, a: State, b: State, joiner: Joiner) -> Value | None:
    mine, theirs = register.read(a), register.read(b)
    if isinstance(mine, ObjectSet) and isinstance(theirs, ObjectSet):
        value: Value = mine.union(theirs)
    else:
        joiner.at(0)
        value = joiner.values(mine, theirs, 32)
    return a.get(register.key) if value is mine else value
