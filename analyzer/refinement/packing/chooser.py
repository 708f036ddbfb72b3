"""Chooses the cells that octagons and decision trees relate (paper, 7.2).

The first pass has only the few boolean packs that the program's text confirms. Later passes get
packs around each remaining alarm, made of the cells that the pass before was seen to use.
"""

from itertools import combinations
from typing import Final, final

from analyzer.checks.findings import Failure, Findings
from analyzer.checks.trace import Event
from analyzer.domains.decision.pack import DECISION_TREE, Decision, Selector
from analyzer.domains.interface import DomainSpec, Pack
from analyzer.domains.octagon import is_extent
from analyzer.domains.polyhedron import POLYHEDRON
from analyzer.domains.registry import REGISTRY
from analyzer.entries.analysis import Analysis
from analyzer.ir.types import FloatType, PointerType
from analyzer.limits import (
    MAX_PACK_SEARCHES,
    MAX_POLYHEDRON_SEARCHES,
    MAX_TREE_LEAVES,
    OCTAGON_CELLS,
    PACK_DISTANCE,
    PACKS_PER_CELL,
    POLYHEDRON_CELLS,
    POLYHEDRON_PRODUCTS,
    TREE_LEAF_CELLS,
    TREES_PER_ALARM,
    TREES_PER_WORD,
)
from analyzer.memory.objects import Cell
from analyzer.refinement.focus import Focus
from analyzer.refinement.packing.flags import confirmed_flags
from analyzer.refinement.packing.links import Links, Use
from analyzer.refinement.packing.names import Names, selector_of
from analyzer.refinement.packing.selectors import Selectors
from analyzer.request import Precision
from pytest_absint.common.kinds import BAD_POINTER, NULL_POINTER, UNSET

_NUMERIC: Final = {spec.name: spec for spec in REGISTRY if spec.make_pack is not None}
_NOT_NUMERIC: Final = (NULL_POINTER, BAD_POINTER, UNSET)


@final
class _Candidate:
    """A pack that is yet to be made. Only a tree has selectors."""

    def __init__(
        self, domain: str, selectors: list[Selector], cells: list[Cell], room: int
    ) -> None:
        self.domain = domain
        self.selectors = selectors
        self.cells = cells
        self.room = room

    def absorb(self, other: "_Candidate") -> bool:
        if self.domain != other.domain or _signature(self.selectors) != _signature(other.selectors):
            return False
        if _extents(self.domain, self.cells) != _extents(other.domain, other.cells):
            return False
        new = [cell for cell in other.cells if cell not in self.cells]
        if len(self.cells) + len(new) > min(self.room, other.room) and new:
            return False
        self.cells.extend(new)
        return True


@final
class Packing:
    def __init__(self, analysis: Analysis) -> None:
        self.interpreter = analysis.interpreter
        self.product = analysis.machine.product
        self.request = analysis.machine.request
        self.functions = analysis.entries.defined
        self.names = Names(analysis.interpreter)
        self._round = 0
        self._candidates: dict[_Candidate, None] = {}
        self._candidates_of: dict[Cell, list[_Candidate]] = {}

    def initial(self) -> None:
        """Before the first pass."""
        if self.request.packs is not None:
            for names in self.request.packs:
                self._restore(names)
        else:
            for flags in confirmed_flags(self.functions, self.request.precision):
                selectors = [Selector(self.names.whole(flag), [0]) for flag in flags.selectors]
                cells = [self.names.whole(variable) for variable in flags.held]
                self._propose(_Candidate(DECISION_TREE, selectors, cells, TREE_LEAF_CELLS))
        self._grant()

    def refine(self, findings: Findings, focus: Focus) -> bool:
        """Add packs for what the remaining alarms depend on. Whether there were any."""
        self._round += 1
        links = Links(self.interpreter, list(focus.events), PACK_DISTANCE * self._round)
        selectors = Selectors(links)
        searches: list[tuple[Event, Failure | None]] = []
        for failure in focus.failures:
            searches.extend([(event, failure) for event in failure.events])
        if self._round > 1:
            searches.extend([(event, None) for event in links.hidden_sources()])
        for event, cause in searches[:MAX_PACK_SEARCHES]:
            precision = self.request.precision.of(event.context.function.name)
            numeric = cause is None or cause.check.kind not in _NOT_NUMERIC or self._round > 1
            specs = _numeric_specs(precision, costly=False)
            if specs and numeric:
                size = min(precision.octagon_pack_size, OCTAGON_CELLS * self._round)
                cells = [use.cell for use in links.around(event, cause, links.varying, size)]
                for spec in specs if len(cells) > 1 else []:
                    self._propose(_Candidate(spec.name, [], cells.copy(), size))
            if DECISION_TREE in precision.domains:
                uses = links.around(event, cause, links.unsettled, TREE_LEAF_CELLS * self._round)
                self._propose_trees(
                    selectors.of(event, uses), [use.cell for use in uses], precision
                )
        return self._grant()

    def add_costly(self, focus: Focus) -> list[Pack]:
        """Add the packs that are kept for last, around the alarms that are about integers."""
        links = Links(self.interpreter, list(focus.events), 2 * PACK_DISTANCE)
        whole = {use for use in links.varying if not isinstance(use.cell.type, FloatType)}
        searches = [(event, failure) for failure in focus.failures for event in failure.events]
        for event, cause in searches[:MAX_POLYHEDRON_SEARCHES]:
            precision = self.request.precision.of(event.context.function.name)
            size = min(precision.octagon_pack_size, POLYHEDRON_CELLS)
            uses = links.around(event, cause, whole, size)
            cells = [use.cell for use in uses]
            numbers = [cell for cell in cells if not is_extent(cell)]
            numbers += self._products([use for use in uses if use.cell in numbers])
            # What is said of a block's size holds only where it is allocated.
            groups = [numbers] + [[cell, *numbers] for cell in cells if is_extent(cell)]
            for spec in _numeric_specs(precision, costly=True):
                for group in [group for group in groups if len(group) > 1]:
                    self._propose(_Candidate(spec.name, [], group.copy(), size))
        before = set(self.product.packs)
        self._grant()
        return [pack for pack in self.product.packs if pack not in before]

    def _products(self, uses: list[Use]) -> list[Cell]:
        """Cells for those products of them that may be sizes. An index is related to one of
        those."""
        products, found = self.product.products, []
        for x, y in combinations(uses, 2) if products is not None else []:
            assert products is not None
            divided = products.seen.get((x.cell, y.cell), products.seen.get((y.cell, x.cell)))
            if divided is not None and (divided or not (x.stepped or y.stepped)):
                monomial = products.of(x.cell, y.cell)
                found += [] if monomial is None else [monomial.give_cell()]
        return found[:POLYHEDRON_PRODUCTS]

    def useful(self) -> list[list[str]]:
        """Those with allocated or outside memory are left out: only a pass can find it."""
        found = []
        for pack in self.product.packs:
            if pack.useful and (pack.domain in _NUMERIC or isinstance(pack, Decision)):
                names = [self.names.of(cell) for cell in pack.cells]
                if all(names):
                    for level, each in enumerate(_selectors(pack)):
                        names[level] += f"&{each.bits}" if each.bits else ""
                        names[level] += "=" + ",".join([str(n) for n in each.constants])
                    found.append([pack.domain, *names])
        return sorted(found)

    def _restore(self, names: list[str]) -> None:
        selectors: list[Selector] = []
        cells: list[Cell] = []
        precision = self.request.precision
        for text in names[1:]:
            name, _, numbers = text.partition("=")
            name, _, bits = name.partition("&")
            cell = self.names.find(name)
            if cell is None or cell in cells or any(each.cell is cell for each in selectors):
                return
            if cell.owner.function in precision.functions:
                precision = self.request.precision.of(cell.owner.function)
            if numbers:
                selector = selector_of(cell, numbers, bits)
                if selector is None:
                    return
                selectors.append(selector)
            else:
                cells.append(cell)
        if len(cells) + len(selectors) < 2:
            return
        spec = _NUMERIC.get(names[0])
        if spec is not None and spec.is_among(precision.switches()):
            if not selectors and len(cells) <= precision.octagon_pack_size:
                self._propose(_Candidate(spec.name, [], cells, 0), False)
        elif names[0] == DECISION_TREE and DECISION_TREE in precision.domains:  # noqa: SIM102
            if selectors and _fits(selectors, precision):
                self._propose(_Candidate(DECISION_TREE, selectors, cells, 0), False)

    def _propose_trees(
        self, chains: list[list[Selector]], cells: list[Cell], precision: Precision
    ) -> None:
        groups: list[list[Selector]] = []
        for chain in chains:
            first = chain[0].cell
            if self._round == 1 and isinstance(first.type, PointerType) and first in cells:
                continue  # most likely it is tested only so that it can be used
            last = groups[-1] if groups else []
            new = [each for each in chain if all(each.cell is not old.cell for old in last)]
            clash = any(a.cell is b.cell and a.bits != b.bits for a in chain for b in last)
            if groups and not clash and _fits(last + new, precision):
                last.extend(new)
                continue
            while chain and not _fits(chain, precision):
                chain = chain[:-1]
            if chain:
                groups.append(chain.copy())
        for group in groups[: TREES_PER_ALARM * self._round]:
            held = [c for c in cells if not is_extent(c) and all(c is not s.cell for s in group)]
            # A state variable may itself be the index, and another the reason why it is safe.
            if held or (len(group) > 1 and cells):
                group.sort(key=_order)
                self._propose(_Candidate(DECISION_TREE, group, held, TREE_LEAF_CELLS * self._round))

    def _propose(self, candidate: _Candidate, bounded: bool = True) -> None:
        domain = candidate.domain
        keys = [each.cell for each in candidate.selectors] or candidate.cells
        if any(_covers(pack, domain, candidate) for pack in self.product.packs_of(keys[0])):
            return
        for cell in keys[:2]:
            for other in self._candidates_of.get(cell, []):
                if other.absorb(candidate):
                    self._list(other)
                    return
        if bounded:
            words = [each.cell for each in candidate.selectors if each.bits]
            essential = keys if candidate.selectors else keys[:1]
            if any(self._is_crowded(cell, domain, cell in words) for cell in essential):
                return
            wanted = len(candidate.cells)
            candidate.cells = [
                cell for cell in candidate.cells if not self._is_crowded(cell, domain)
            ]
            if len(candidate.cells) < min(wanted, 1 if candidate.selectors else 2):
                return
        self._list(candidate)

    def _list(self, candidate: _Candidate) -> None:
        self._candidates[candidate] = None
        for cell in candidate.cells + [each.cell for each in candidate.selectors]:
            known = self._candidates_of.setdefault(cell, [])
            if candidate not in known:
                known.append(candidate)

    def _is_crowded(self, cell: Cell, domain: str, has_flags: bool = False) -> bool:
        made = [pack for pack in self.product.packs_of(cell) if pack.domain == domain]
        candidates = self._candidates_of.get(cell, [])
        proposed = [candidate for candidate in candidates if candidate.domain == domain]
        return len(made) + len(proposed) >= (
            TREES_PER_WORD if has_flags else PACKS_PER_CELL * (self._round + 1)
        )

    def _grant(self) -> bool:
        product, candidates = self.product, self._candidates
        self._candidates, self._candidates_of = {}, {}
        for candidate in candidates:
            spec = _NUMERIC.get(candidate.domain)
            if spec is None or spec.make_pack is None:
                pack: Pack = Decision(product, candidate.selectors, candidate.cells)
            else:
                pack = spec.make_pack(product, candidate.cells)
            for older in product.packs_of(pack.cells[0]).copy():
                if _covers(
                    pack, older.domain, _Candidate(older.domain, _selectors(older), _held(older), 0)
                ):
                    if older.useful:
                        pack.mark_useful()
                    product.remove_pack(older)
            product.add_pack(pack)
        return bool(candidates)


def _numeric_specs(precision: Precision, costly: bool) -> list[DomainSpec]:
    switches = precision.switches()
    return [s for s in _NUMERIC.values() if s.costly == costly and s.is_among(switches)]


def _extents(domain: str, cells: list[Cell]) -> list[Cell]:
    """Those that a pack's facts are conditional on."""
    return [cell for cell in cells if is_extent(cell)] if domain == POLYHEDRON else []


def _order(selector: Selector) -> int:
    return selector.cell.key


def _signature(selectors: list[Selector]) -> list[tuple[int, int, list[int]]]:
    return [(each.cell.key, each.bits, each.constants) for each in selectors]


def _selectors(pack: Pack) -> list[Selector]:
    return pack.selectors if isinstance(pack, Decision) else []


def _held(pack: Pack) -> list[Cell]:
    return pack.held if isinstance(pack, Decision) else pack.cells


def _covers(pack: Pack, domain: str, candidate: _Candidate) -> bool:
    if pack.domain != domain or not all(cell in _held(pack) for cell in candidate.cells):
        return False
    if _extents(domain, pack.cells) != _extents(domain, candidate.cells):
        return False
    cases = {(each.cell, each.bits): set(each.constants) for each in _selectors(pack)}
    return all(
        cases.get((each.cell, each.bits), set()).issuperset(each.constants)
        for each in candidate.selectors
    )


def _fits(selectors: list[Selector], precision: Precision) -> bool:
    """The limit on leaves yields to a setting that asks for many booleans."""
    if len(selectors) > precision.boolean_pack_size:
        return False
    leaves = 1
    for each in selectors:
        leaves *= each.count
    return leaves <= max(MAX_TREE_LEAVES, 1 << len(selectors))
