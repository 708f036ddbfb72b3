"""Relations between shared variables, which hold whenever the protection around them is free.

For two variables in one octagon, each thread records the bounds of their sum and difference where
it gives up protection. For two in a decision tree, it records the range of one in each case of the
other. If no other thread can look between its writes and that point, the next to gain the
protection finds the variables within the bounds of whoever wrote last.
"""

from typing import Final, final

from analyzer.concurrency.footprints import LEFT, WROTE, Bounds, Pair, loosest
from analyzer.concurrency.threads import ENDED, Protection
from analyzer.concurrency.views import View
from analyzer.domains.decision.pack import Decision
from analyzer.domains.octagon import OCTAGON
from analyzer.domains.product import Product
from analyzer.ir.types import FloatType, IntType
from analyzer.memory.cells import cell_value
from analyzer.memory.objects import HEAP, LOCAL, STATIC, Cell, MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import INF

UNBOUNDED: Final = [INF, INF, INF, INF]
_NO_PAIRS: Final[list[Pair]] = []


@final
class Relations:
    def __init__(self, product: Product) -> None:
        self._product = product
        self._pairs: dict[MemoryObject, list[Pair]] = {}

    def begin_pass(self) -> None:
        pairs: dict[Pair, None] = {}
        for pack in self._product.packs:
            if pack.domain == OCTAGON:
                cells = [cell for cell in pack.cells if _may_be_shared(cell)]
                pairs |= {(a, b, False): None for a in cells for b in cells if a.key < b.key}
            elif isinstance(pack, Decision):
                flags = [each.cell for each in pack.selectors if _may_be_shared(each.cell)]
                cells = [cell for cell in pack.held if _may_be_shared(cell)]
                pairs |= {(a, b, True): None for a in flags for b in cells if a is not b}
        self._pairs = {}
        for pair in pairs:
            for owner in dict.fromkeys([pair[0].owner, pair[1].owner]):
                self._pairs.setdefault(owner, []).append(pair)

    def pairs_of(self, owner: MemoryObject) -> list[Pair]:
        return self._pairs.get(owner, _NO_PAIRS)

    def bounds(self, state: State, pair: Pair) -> Bounds:
        if not (_is_number(state, pair[0]) and _is_number(state, pair[1])):
            return UNBOUNDED
        if not pair[2]:
            return [self._product.bounds(state, form)[1] for form in _forms(pair)]
        bounds: Bounds = []
        for is_set in (False, True):
            case = self._case(state, pair[0], is_set)
            lo, hi = (INF, -INF) if case is None else self._product.bounds(case, pair[1].form)
            bounds += [hi, -lo]
        return bounds

    def _case(self, state: State, flag: Cell, is_set: bool) -> State | None:
        value, case = cell_value(state, flag), state.fork()
        if not isinstance(value, IntValue):
            return case
        part = value.without(0) if is_set else ZERO
        if part is None or not self._product.narrow(case, flag, part):
            return None
        return None if is_set and not self._product.exclude(case, flag, 0) else case

    def _restore_cases(self, state: State, pair: Pair, bounds: Bounds) -> None:
        """Joining the cases tells the tree."""
        cases: list[State] = []
        for index in (0, 2):
            case, lo, hi = self._case(state, pair[0], index > 0), -bounds[index + 1], bounds[index]
            if case is not None and lo <= hi and self._product.restrict(case, pair[1], lo, hi):
                cases.append(case)
        if len(cases) == 2:
            self._product.join(cases[0], cases[1])
        for key in state.differences(cases[0]) if cases else []:
            state.set(key, cases[0].get(key))

    def expected(
        self, state: State, view: View, pair: Pair, before: Protection, after: Protection
    ) -> Bounds | None:
        """Of a thread that gains protection, before it has caught up with the others."""
        bounds = self.bounds(state, pair)
        for cell in (pair[0], pair[1]):
            start, end = cell.offset, cell.offset + cell.width
            for writer, effects in view.board.of(cell.owner).items():
                writes = [
                    t for (k, t), p in effects.items() if k == WROTE and p.overlaps(start, end)
                ]
                if not any([view.acts(writer, there, before) for there in writes]):
                    continue
                for there in writes:
                    if view.acts(writer, there, after) or view.sees(writer, there, after):
                        return None
                for kind, there in effects:
                    if kind == LEFT and (there.phase == ENDED or view.sees(writer, there, after)):
                        theirs = view.board.relations.get((pair, writer, there), UNBOUNDED)
                        bounds = loosest(bounds, theirs)
        return bounds

    def restore(self, state: State, pair: Pair, bounds: Bounds) -> None:
        if not (_is_number(state, pair[0]) and _is_number(state, pair[1])):
            return
        if pair[2]:
            self._restore_cases(state, pair, bounds)
            return
        for index, form in enumerate(_forms(pair)):
            excess = form.shifted(-bounds[index], -bounds[index])
            if abs(bounds[index]) < INF and self._product.guard(state.fork(), excess, False):
                self._product.guard(state, excess, False)


def _may_be_shared(cell: Cell) -> bool:
    owner = cell.owner
    if owner.const or not isinstance(cell.type, (IntType, FloatType)):
        return False
    return owner.kind == STATIC or (owner.kind in (LOCAL, HEAP) and owner.addressable)


def _is_number(state: State, cell: Cell) -> bool:
    if cell.owner.summary or (cell.owner.kind != STATIC and state.get(cell.owner.key) is None):
        return False
    value = cell_value(state, cell)
    return isinstance(value, IntValue) or (isinstance(value, FloatValue) and not value.special)


def _forms(pair: Pair) -> list[LinearForm]:
    a, b = pair[0].form, pair[1].form
    return [a.subtract(b), b.subtract(a), a.add(b), a.add(b).scaled(-1.0, -1.0)]
