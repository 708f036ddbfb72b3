"""Arrays of records in which a tag tells what the other members hold.

The content of an array joins each member over all its writes, and so forgets that the elements
whose `kind` is `TEXT` have a pointer in their union, or that those `in_use` have a callback. A
`Table` keeps the elements in cases by their tags. An element is written one member at a time, so
the one under work is materialized, as in shape analysis (Sagiv, Reps and Wilhelm), until its
index changes.

A table also knows whether its elements point to distinct blocks. Freeing the block of one then
leaves the others alone.
"""

from collections.abc import Callable
from typing import final

from analyzer.domains.interface import Assignment, Domain, Relations
from analyzer.domains.variants.cases import Cases, blocks_in, sorted_out
from analyzer.domains.variants.focus import Foci, Focused
from analyzer.domains.variants.shapes import Shape, places_of
from analyzer.domains.variants.table import Elements, Table, unnamed
from analyzer.ir.types import FloatType
from analyzer.limits import MAX_FOCUSED_ELEMENTS
from analyzer.memory.cells import meet_values
from analyzer.memory.content import Content, Segment
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import is_raw
from analyzer.memory.locations import Identity, Location, Portion
from analyzer.memory.objects import LOCAL, STATIC, Cell, MemoryObject
from analyzer.memory.pointers import WILD, Pointer
from analyzer.memory.raw import Indeterminate, typed
from analyzer.memory.state import State
from analyzer.memory.storage import written_plainly
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.linear import of_range
from analyzer.numeric.value import Value


@final
class Update:
    """What a table holds once a write is done."""

    def __init__(self, table: Table, elements: Elements, focus: Focused | None) -> None:
        self.table = table
        self.elements = elements
        self.focus = focus


@final
class _Access:
    def __init__(
        self, table: Table, places: IntValue, inside: IntValue, identity: Identity | None
    ) -> None:
        self.table = table
        self.places = places  # of its element
        self.inside = inside
        self.identity = identity


@final
class Variants(Domain):
    def __init__(self, relations: Relations, note: int) -> None:
        super().__init__(relations, note)
        self.shapes: dict[tuple[str, int], Shape] = {}
        self._tables: dict[MemoryObject, list[Table]] = {}

    def declare(self, shapes: list[Shape]) -> None:
        """Between passes."""
        for tables in self._tables.values():
            for table in tables:
                self.relations.remove_pack(table)
        self._tables = {}
        self.shapes |= {shape.name: shape for shape in shapes}

    def tables_of(self, owner: MemoryObject) -> list[Table]:
        if owner.scalar or owner.volatile or owner.volatile_members:
            return []
        tables = self._tables.get(owner)
        if tables is None:
            tables = self._tables[owner] = []
            for shape in self.shapes.values() if _is_plain(owner) else []:
                for places in places_of(shape, owner.type):
                    tables.append(Table(self.relations.space, owner, shape, places))
                    self.relations.add_pack(tables[-1])
        return tables

    def _accesses(self, location: Location, portion: Portion) -> list[_Access]:
        found: list[_Access] = []
        offsets, alone = portion.offsets, len(location.portions) == 1 and not location.flags
        for table in self.tables_of(portion.owner):
            identity: Identity | None = None
            inside = table.inside(offsets, location.width)
            places = table.places
            if inside is not None and (inside.is_constant or offsets.hi - offsets.lo < places.step):
                places = places.within(offsets.lo - inside.lo, offsets.hi - inside.hi) or places
            for element in location.elements if alone else []:
                if element.shape == table.shape.name and table.places.includes(element.places):
                    places, inside, identity = element.places, element.inside, element.identity
            if alone and places.is_constant:
                identity = Identity(
                    None, [], of_range(float(places.lo // 8), float(places.lo // 8))
                )
            if inside is not None:
                found.append(_Access(table, places, inside, identity))
        return found

    # The element under work

    def _focus(self, state: State, table: Table) -> Focused | None:
        foci = state.notes[self.note]
        for focus in foci.items if isinstance(foci, Foci) else []:
            if focus.table is table:
                return focus
        return None

    def _set_focus(self, state: State, table: Table, focus: Focused | None) -> None:
        foci = state.notes[self.note]
        items = [f for f in foci.items if f.table is not table] if isinstance(foci, Foci) else []
        items = items if focus is None else [*items, focus][-MAX_FOCUSED_ELEMENTS:]
        state.notes[self.note] = Foci(items) if items else None

    def _is_same(self, state: State, a: Identity | None, b: Identity | None) -> bool:
        if a is None or b is None:
            return False
        if a.number is not None and a.number is b.number:
            return True
        if a.position is None or b.position is None:
            return False
        distance = a.position.subtract(b.position)
        lo, hi = distance.lo, distance.hi
        if distance.terms:
            lo, hi = self.relations.bounds(state, distance)
        return -1.0 < lo <= hi < 1.0

    def _materialized(self, state: State, access: _Access) -> Focused:
        table, focus = access.table, self._focus(state, access.table)
        if focus is None or not self._is_same(state, focus.identity, access.identity):
            every = table.elements(state).cases
            rest = Cases(table.shape, {}) if table.places.is_constant else every
            focus = Focused(table, access.identity, every, rest, [])
        own = table.candidates(state, focus.own, access.places)
        self.relations.spend(len(own.contents))
        return Focused(table, access.identity, own, focus.rest, focus.takers, focus.growths)

    # Reads

    def sharpened(self, state: State, location: Location, value: Value) -> Value:
        """A scalar that has been read, with what the cases tell of it."""
        type, width = location.type, location.width
        if len(location.portions) != 1 or type is None:
            return value
        portion = location.portions[0]
        if isinstance(type, FloatType) and is_raw(portion.owner.type, portion.offsets.lo // 8):
            return value
        for access in self._accesses(location, portion):
            known: Value | None = None
            for case in self._materialized(state, access).own.contents.values():
                held = typed(case.read_any(access.inside, width), type, width)
                known = held if known is None else JOIN.values(known, held, width)
            value = value if known is None else _better(value, known)
        return value

    def with_cases(self, state: State, location: Location, block: Content) -> Content:
        """A record that has been read whole, with its cases."""
        for access in self._accesses(location, location.portions[0]):
            if access.inside is ZERO and location.width == access.table.shape.width:
                cases = list(self._materialized(state, access).own.contents.values())
                return block.in_cases(cases) if cases else block
        return block

    def narrow(self, state: State, location: Location, wanted: Value) -> bool:
        """A scalar that has been read is one of `wanted`. False if it cannot be."""
        type = location.type
        if len(location.portions) != 1 or type is None or isinstance(type, FloatType):
            return True
        for access in self._accesses(location, location.portions[0]):
            if access.identity is not None and access.inside.is_constant:
                focus = self._materialized(state, access)
                own = focus.own.where(access.inside.lo, location.width, type, wanted)
                if not own.contents:
                    return False
                self._set_focus(state, access.table, focus.holding(own, focus.rest))
        return True

    # Writes

    def prepare(self, state: State, location: Location, value: Value, surely: bool) -> list[Update]:
        """Before a write, which `finish` follows."""
        updates: list[Update] = []
        owners = [portion.owner for portion in location.portions]
        for portion in location.portions:
            for access in self._accesses(location, portion):
                if owners.count(portion.owner) == 1:
                    blocks = _alternatives(value, location.width)
                    updates.append(self._written(state, access, blocks, surely))
        return updates

    def _written(
        self, state: State, access: _Access, blocks: list[Content], surely: bool
    ) -> Update:
        table = access.table
        before = table.elements(state)

        def write(cases: Cases, certain: bool) -> Cases:
            old = list(cases.contents.values())
            type, inside = table.shape.type, access.inside
            new = [
                written_plainly(a, type, inside, b.segments, surely) for a in old for b in blocks
            ]
            self.relations.spend(len(new))
            return sorted_out(table.shape, new if certain else old + new)

        if access.identity is None:
            after = write(before.cases, False)
            focus = self._focus(state, table)
            if focus is not None:
                focus = focus.holding(write(focus.own, False), write(focus.rest, False)).taken_by(
                    []
                )
            others = before.cases
        else:
            focus = self._materialized(state, access)
            focus = focus.holding(write(focus.own, surely), focus.rest)
            after, others = focus.rest.join(focus.own), focus.rest
        given = blocks_in([pointer for block in blocks for pointer in block.pointers()])
        distinct = before.distinct and (
            not given or (surely and given.keys().isdisjoint(others.blocks()))
        )
        return Update(table, Elements(after, distinct), focus)

    def finish(self, state: State, location: Location, updates: list[Update]) -> None:
        for update in updates:
            focus = update.focus
            for portion in location.portions:
                start, end = portion.offsets.lo, portion.offsets.hi + location.width
                focus = None if focus is None else focus.after_write(portion.owner, start, end)
            if update.elements.cases.contents:
                state.set(update.table.key, update.elements)
                self._set_focus(state, update.table, focus)

    def assign(self, state: State, assignment: Assignment) -> None:
        foci, cell = state.notes[self.note], assignment.cell
        if isinstance(foci, Foci):
            sharing = [focus.table for focus in foci.items if assignment.source in focus.takers]
            self.forget(state, cell.owner, cell.offset, cell.offset + cell.width)
            self.give(state, sharing, cell)

    def forget(self, state: State, owner: MemoryObject, start: int, end: int) -> None:
        foci = state.notes[self.note]
        assert isinstance(foci, Foci)
        for focus in foci.items:
            table = focus.table
            written = table.owner is owner and table.start < end and start < table.end
            rest = None if written else focus.after_write(owner, start, end)
            if rest is not focus:
                self._set_focus(state, table, rest)

    def join_notes(self, a: Value, b: Value) -> Value | None:
        assert isinstance(a, Foci) and isinstance(b, Foci)
        joined = [x.join(y) for x in a.items for y in b.items if x.table is y.table]
        items = [focus for focus in joined if focus is not None]
        return a if items == a.items else Foci(items) if items else None

    # Blocks of the heap

    def take(self, state: State, location: Location) -> list[Table]:
        """A pointer has been read. Returns the tables in which only the element that it came from,
        which is now the one under work, can point to its block."""
        tables: list[Table] = []
        alone = len(location.portions) == 1 and not location.flags
        for access in self._accesses(location, location.portions[0]) if alone else []:
            if access.identity is not None and access.table.elements(state).distinct:
                self._set_focus(state, access.table, self._materialized(state, access))
                tables.append(access.table)
        return tables

    def give(self, state: State, tables: list[Table], cell: Cell) -> None:
        """The cell gets what was taken from the tables."""
        for table in tables:
            focus = self._focus(state, table)
            if focus is not None and cell.owner is not table.owner:
                self._set_focus(state, table, focus.taken_by([*focus.takers, cell]))

    def taken_by(self, state: State, cell: Cell) -> list[Table]:
        foci = state.notes[self.note]
        return [f.table for f in foci.items if cell in f.takers] if isinstance(foci, Foci) else []

    def repointed(
        self,
        state: State,
        holder: MemoryObject,
        change: Callable[[Pointer], Pointer],
        spared: list[Table],
        replace: Callable[[], None],
    ) -> None:
        """`replace` changes what is said of all its pointers, while they stay the same. In the
        `spared` tables, the change is only one for the element under work."""
        updates: list[Update] = []
        for table in self.tables_of(holder):
            before, focus = table.elements(state), self._focus(state, table)
            cases = before.cases.repointed(change)
            if focus is not None:
                rest = focus.rest if table in spared else focus.rest.repointed(change)
                focus = focus.holding(focus.own.repointed(change), rest)
                cases = rest.join(focus.own) if table in spared else cases
            elements = before if cases is before.cases else Elements(cases, before.distinct)
            updates.append(Update(table, elements, focus))
        foci = state.notes[self.note]
        replace()
        state.notes[self.note] = foci
        for update in updates:
            state.set(update.table.key, update.elements)
            self._set_focus(state, update.table, update.focus)


def _is_plain(owner: MemoryObject) -> bool:
    whole = owner.size == owner.type.size and not owner.overlaps
    return whole and owner.kind in (STATIC, LOCAL) and not owner.summary


def _alternatives(value: Value, width: int) -> list[Content]:
    if isinstance(value, Content):
        return value.cases or [unnamed(value)]
    return [unnamed(Content([Segment(0, width, width, value)], False))]


def _better(value: Value, known: Value) -> Value:
    """Of two descriptions of one scalar."""
    inner = value.value if isinstance(value, Indeterminate) else value
    if isinstance(inner, Pointer) and isinstance(known, Pointer) and inner.flags & WILD:
        # The array's content is what learns of every end of an object.
        owners = [target.owner for target in inner.targets]
        if all([target.owner in owners for target in known.targets]):
            return known
    return meet_values(value, known) or value
