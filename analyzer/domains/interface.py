"""What a domain implements. Each default is sound: it knows nothing and forgets what it had.

A domain keeps its knowledge in packs, which relate a few cells for as long as the state lives, or
in a note, which holds facts about the last few statements. An absent value means "whatever the
cells' own values allow", so a pack can be made at any time.
"""

from collections.abc import Callable
from typing import final

from analyzer.memory.cells import bounded, cell_bounds
from analyzer.memory.joining import Joiner
from analyzer.memory.objects import Cell, MemoryObject
from analyzer.memory.state import Slot, Space, State
from analyzer.numeric.linear import Dimension, LinearForm, Term
from analyzer.numeric.rounding import INF, add_down, add_up, product_down, product_up
from analyzer.numeric.value import Value
from analyzer.request import Request


class Fixed(Dimension):
    """A number that is in no cell, such as an array element at an unknown index."""

    def __init__(self, key: int, integer: bool, lo: float, hi: float) -> None:
        super().__init__(key, integer)
        self.lo = lo
        self.hi = hi

    def rebound(self, lo: float, hi: float) -> None:
        """For the next evaluation of what it stands for."""
        self.lo, self.hi = lo, hi


@final
class Assignment:
    """`cell` is about to get `value`, which a domain may narrow. The forms bound it in terms of
    cells as they still are; `expanded` has recent assignments substituted into it. `source` is
    set for a plain copy. The bits of `kept` stay as they are."""

    def __init__(
        self, cell: Cell, value: Value, form: LinearForm, source: Cell | None, kept: int = 0
    ) -> None:
        self.kept = kept
        self.cell = cell
        self.value = value
        self.form = form
        self.expanded = form
        self.source = source

    def narrow(self, lo: float, hi: float) -> bool:
        """The new value lies in these bounds. Whether that is news."""
        value = bounded(self.value, lo, hi, self.cell.scale)
        if value is None or value is self.value:
            return False
        self.value = value
        return True

    def expand(self, expanded: LinearForm) -> None:
        """A step of the cell through a copy, as in `t = n; n = t + 1`, becomes a plain step, which
        keeps what the copy equals."""
        self.expanded = expanded
        if len(self.form.terms) == 1 and len(expanded.terms) == 1 and expanded.lo == expanded.hi:
            own = expanded.terms[0]
            if own.variable is self.cell and own.lo == 1.0 and own.hi == 1.0:
                self.form = expanded

    def increment(self) -> LinearForm | None:
        """What is added, if the cell is assigned itself plus something."""
        for form in (self.form, self.expanded):
            own = form.term(self.cell)
            if own is not None and own.lo == 1.0 and own.hi == 1.0:
                return form.without(self.cell)
        return None


class Pack(Slot):
    """A relation holds of a cell only while it is a finite number or a tracked pointer.

    `assign` and `forget` must narrow no cell: other packs may have seen the change already.
    """

    def __init__(self, space: Space, domain: str, cells: list[Cell]) -> None:
        super().__init__(space)
        self.domain = domain
        self.cells = cells
        self.useful = False  # it has told something that the intervals did not

    def mark_useful(self) -> None:
        self.useful = True

    def assign(self, state: State, assignment: Assignment) -> None:
        self.forget(state, assignment.cell)

    def forget(self, state: State, cell: Cell) -> None:
        """`cell` is about to get an unknown value."""
        state.set(self.key, None)

    def guard(self, state: State, form: LinearForm) -> bool:
        """Assume `form <= 0`. False if that cannot be."""
        return True

    def narrowed(self, state: State, cell: Cell) -> bool:
        """The value of `cell` has shrunk. False if the state is now empty."""
        return True

    def exclude(self, state: State, cell: Cell, number: int) -> bool:
        """Assume that a selector differs from `number`. False if that cannot be."""
        return True

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        return -INF, INF

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        """Must return the value in `a` itself if that holds in `b` and none of the cells grows."""
        return None

    def describe(self, state: State) -> list[str]:
        """The relations in a state, for people."""
        return []


class Relations:
    """The product, as a domain sees it."""

    def __init__(self, space: Space, request: Request) -> None:
        self.space = space
        self.request = request
        self.packs: list[Pack] = []
        self.related_public: dict[MemoryObject, None] = {}  # those with a cell in a pack
        self._packs_of: dict[Cell, list[Pack]] = {}

    def spend(self, work: int) -> None:
        """In units of about one step, which is what an instruction costs."""
        self.space.spend(work)

    def add_pack(self, pack: Pack) -> None:
        self.packs.append(pack)
        for cell in pack.cells:
            cell.pack()
            self._packs_of.setdefault(cell, []).append(pack)
            if cell.owner.public:
                self.related_public[cell.owner] = None
            self.space.invalidate(cell.owner)

    def remove_pack(self, pack: Pack) -> None:
        """Only between passes."""
        self.packs.remove(pack)
        for cell in pack.cells:
            self._packs_of[cell].remove(pack)

    def packs_of(self, cell: Cell) -> list[Pack]:
        return self._packs_of[cell] if cell.packed else []

    def assign(self, state: State, assignment: Assignment) -> None:
        """For a domain's own hidden cells."""
        raise NotImplementedError

    def write(self, state: State, cell: Cell, value: Value) -> None:
        """An assignment of which only the value is known."""
        raise NotImplementedError

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        """From everything known."""
        raise NotImplementedError

    def narrow(self, state: State, cell: Cell, value: Value) -> bool:
        """Meet a cell with `value`, and tell the domains. False if nothing is left."""
        raise NotImplementedError

    def restrict(self, state: State, cell: Cell, lo: float, hi: float) -> bool:
        """The same, from bounds of its dimension."""
        raise NotImplementedError

    def guard(self, state: State, form: LinearForm, propagated: bool) -> bool:
        """Assume `form <= 0`. False if that cannot be."""
        raise NotImplementedError


class Domain:
    """One for each analysis. `note` is its index in `State.notes`, or -1 if it keeps none."""

    def __init__(self, relations: Relations, note: int) -> None:
        self.relations = relations
        self.note = note

    def assign(self, state: State, assignment: Assignment) -> None:
        """Sees each assignment that has variables or a packed cell, before the packs do."""
        cell = assignment.cell
        self.forget(state, cell.owner, cell.offset, cell.offset + cell.width)

    def forget(self, state: State, owner: MemoryObject, start: int, end: int) -> None:
        """These bits are about to change. Called only while the domain has a note."""

    def narrowed(self, state: State, cell: Cell) -> bool:
        """Called only while the domain has a note."""
        return True

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        """Called only while the domain has a note."""
        return -INF, INF

    def join_notes(self, a: Value, b: Value) -> Value | None:
        """Must return `a` itself if it holds in `b`, and otherwise something smaller."""
        return None

    def tick(self, state: State) -> None:
        """The clock advances."""

    def enter_loop(self, loop: object) -> None:
        """The search for a loop's invariant begins. Searches nest."""

    def leave_loop(self) -> None:
        """The innermost search is over."""

    def focus_on(self, wanted: dict[MemoryObject, int]) -> None:
        """Between passes, the objects that the alarms depend on, each with its distance."""


@final
class DomainSpec:
    """How a domain takes part. `switch` is the name in `Precision.switches` that turns it on, or
    None if it is always on. `make` gives the `Domain`, if it needs one. `make_pack` gives a pack
    for each group of numbers that is found around an alarm; if `costly`, only in the last pass."""

    def __init__(
        self,
        name: str,
        switch: str | None,
        make: Callable[[Relations, int], Domain] | None = None,
        make_pack: Callable[[Relations, list[Cell]], Pack] | None = None,
        keeps_note: bool = False,
        costly: bool = False,
    ) -> None:
        self.name = name
        self.switch = switch
        self.make = make
        self.make_pack = make_pack
        self.keeps_note = keeps_note
        self.costly = costly

    def is_among(self, switches: tuple[str, ...]) -> bool:
        return self.switch is None or self.switch in switches


def dimension_bounds(state: State, dimension: Dimension) -> tuple[float, float]:
    if isinstance(dimension, Cell):
        return cell_bounds(state, dimension)
    assert isinstance(dimension, Fixed)
    return dimension.lo, dimension.hi


def term_bounds(state: State, term: Term) -> tuple[float, float]:
    lo, hi = dimension_bounds(state, term.variable)
    if term.lo == 1.0 and term.hi == 1.0:
        return lo, hi
    return product_down(term.lo, term.hi, lo, hi), product_up(term.lo, term.hi, lo, hi)


def interval_bounds(state: State, form: LinearForm) -> tuple[float, float]:
    lo, hi = form.lo, form.hi
    for term in form.terms:
        term_lo, term_hi = term_bounds(state, term)
        lo, hi = add_down(lo, term_lo), add_up(hi, term_hi)
    return lo, hi


def on_cells(state: State, form: LinearForm) -> LinearForm:
    """With every other dimension replaced by its bounds."""
    result = form
    for term in form.terms:
        if not isinstance(term.variable, Cell):
            lo, hi = term_bounds(state, term)
            result = result.without(term.variable).shifted(lo, hi)
    return result


def overlaps(cell: Cell, owner: MemoryObject, start: int, end: int) -> bool:
    return cell.owner is owner and cell.offset < end and start < cell.offset + cell.width


def objects_mask(form: LinearForm) -> int:
    mask = 0
    for term in form.terms:
        variable = term.variable
        if isinstance(variable, Cell):
            mask |= variable.owner.bit
    return mask
