"""Decision trees (paper, 6.2.4): the values of a few cells for each case of a few selectors.

A selector is a flag, a small state variable, some bits of a word, or a pointer that is tested
against null. Trees are built where paths join, so the engine assigns each value of a selector that
is a whole cell on a path of its own.
"""

from typing import Final, final

from analyzer.domains.decision.trees import (
    LEAF,
    Tree,
    joined,
    leaf,
    merged,
    relaxed,
    restricted,
    with_leaves,
)
from analyzer.domains.interface import Assignment, Pack, Relations, term_bounds
from analyzer.memory.cells import bounded, cell_value, meet_values, value_bounds
from analyzer.memory.joining import JOIN, Joiner
from analyzer.memory.objects import Cell
from analyzer.memory.pointers import NULL, Pointer
from analyzer.memory.raw import Indeterminate
from analyzer.memory.state import State
from analyzer.numeric.bitwise import bitwise, operand_for
from analyzer.numeric.integers import IntValue, constant
from analyzer.numeric.linear import Dimension, LinearForm
from analyzer.numeric.rounding import INF, add_down, add_up, product_down, product_up
from analyzer.numeric.value import Value

DECISION_TREE: Final = "decision-tree"


@final
class Selector:
    """It has a case for each of its sorted `constants`, and a last one for all other values. A
    pointer's only constant is 0. Sets of cases are bit masks. It looks only at the `bits` of an
    integer, if those are given."""

    def __init__(self, cell: Cell, constants: list[int], bits: int = 0) -> None:
        self.bits = bits
        self.cell = cell
        self.constants = constants
        self.count = len(constants) + 1

    def cases(self, value: Value) -> int:
        other = 1 << self.count - 1
        if isinstance(value, Pointer):
            return int(value.may_be_null()) | (0 if value.is_null() else other)
        if not isinstance(value, IntValue):
            return 2 * other - 1
        mask = 0
        if self.bits:
            value = bitwise("&", value, constant(self.bits))
        left = value.size()
        for case, number in enumerate(self.constants):
            if value.contains(number):
                mask |= 1 << case
                left -= 1
        return mask | other if left else mask

    def part(self, value: Value, mask: int) -> Value | None:
        """At least the values that are in these cases."""
        if isinstance(value, Pointer):
            return value if mask == 3 else value.meet(NULL) if mask == 1 else value.not_null()
        if not isinstance(value, IntValue):
            return value
        if not self.bits:
            return self._numbers(value, mask)
        bits = constant(self.bits)
        field = self._numbers(bitwise("&", value, bits), mask)
        return None if field is None else operand_for("&", value, bits, field)

    def _numbers(self, value: IntValue, mask: int) -> IntValue | None:
        result: IntValue | None = None
        if mask >> self.count - 1:
            result = value
            dropped = [n for case, n in enumerate(self.constants) if not mask >> case & 1]
            for number in dropped + dropped[::-1]:
                result = None if result is None else result.without(number)
            return result
        for case, number in enumerate(self.constants):
            if mask >> case & 1 and value.contains(number):
                result = constant(number) if result is None else result.join(constant(number))
        return result


@final
class Decision(Pack):
    def __init__(self, relations: Relations, selectors: list[Selector], held: list[Cell]) -> None:
        super().__init__(relations.space, DECISION_TREE, [each.cell for each in selectors] + held)
        self.relations = relations
        self.selectors = selectors
        self.held = held  # in the leaves
        self._levels = {each.cell: level for level, each in enumerate(selectors)}
        self._slots: dict[Dimension, int] = {cell: slot for slot, cell in enumerate(held)}
        self._anything = leaf([None for _ in held])
        self._reducing = False
        for each in selectors:
            if not each.bits:
                each.cell.select()

    def _stored(self, state: State) -> Tree:
        tree = state.get(self.key)
        return tree if isinstance(tree, Tree) else self._anything

    def _store(self, state: State, tree: Tree | None) -> None:
        if tree is None or tree.says_nothing():
            state.set(self.key, None)
        elif not tree.same(self._stored(state)):
            state.set(self.key, tree)

    def _masks(self, state: State) -> list[int]:
        return [each.cases(cell_value(state, each.cell)) for each in self.selectors]

    def _values(self, state: State) -> list[Value]:
        return [cell_value(state, cell) for cell in self.held]

    def _within(self, tree: Tree | None, masks: list[int]) -> Tree | None:
        for level, each in enumerate(self.selectors):
            tree = restricted(tree, level, each.count, masks[level])
        return tree

    def _current(self, state: State, masks: list[int]) -> Tree | None:
        """With all that the state knows, and only the values that say more than it."""
        tree = self._within(self._stored(state), masks)
        if tree is None or state.get(self.key) is None:
            return tree
        values, leaves = self._values(state), tree.leaves()
        self.relations.spend(1 + len(leaves) // 2)
        return with_leaves(tree, {each: _met(each, values) for each in leaves})

    def forget(self, state: State, cell: Cell) -> None:
        if state.get(self.key) is None:
            return
        masks = self._masks(state)
        tree = self._current(state, masks)
        level = self._levels.get(cell, -1)
        if level >= 0:
            tree = merged(tree, level, self.held)
        elif tree is not None:
            slot = self._slots[cell]
            tree = with_leaves(tree, {each: _with(each, slot, None) for each in tree.leaves()})
        self._store(state, relaxed(tree, masks))

    def assign(self, state: State, assignment: Assignment) -> None:
        cell, source = assignment.cell, assignment.source
        bits = self.selectors[self._levels[cell]].bits if cell in self._levels else 0
        if bits and not bits & ~assignment.kept:
            return
        if cell in self._levels and source is not None and source in self._levels:
            self._copy_selector(state, self._levels[cell], self._levels[source])
        elif cell in self._levels or state.get(self.key) is None:
            self.forget(state, cell)
        else:
            masks = self._masks(state)
            tree = self._current(state, masks)
            if tree is not None:
                slot = self._slots[cell]
                new: dict[Tree, Tree | None] = {}
                for each in tree.leaves():
                    new[each] = _with(each, slot, self._assigned(state, each, assignment))
                tree = with_leaves(tree, new)
            self._store(state, relaxed(tree, masks))

    def _assigned(self, state: State, case: Tree, assignment: Assignment) -> Value | None:
        value, source = assignment.value, assignment.source
        result: Value | None = value
        if source is not None and source in self._slots:
            copied = case.values[self._slots[source]]
            if copied is not None:
                result = meet_values(value, copied)
        for form in (assignment.form, assignment.expanded):
            if result is not None and form.terms:
                lo, hi = self._leaf_bounds(state, case, form)
                result = bounded(result, lo, hi, assignment.cell.scale)
        return None if result is value or isinstance(result, Indeterminate) else result

    def _copy_selector(self, state: State, level: int, origin: int) -> None:
        if level == origin:
            return
        target, source = self.selectors[level], self.selectors[origin]
        masks, value = self._masks(state), cell_value(state, source.cell)
        tree = merged(self._current(state, masks), level, self.held)
        result: Tree | None = None
        for case in range(source.count):
            part = source.part(value, 1 << case) if masks[origin] >> case & 1 else None
            if part is not None:
                branch = restricted(tree, origin, source.count, 1 << case)
                branch = restricted(branch, level, target.count, target.cases(part))
                result = joined(result, branch, self.held, JOIN)
        masks[level] = target.cases(value)
        self._store(state, relaxed(result, masks))

    def _leaf_bounds(self, state: State, case: Tree, form: LinearForm) -> tuple[float, float]:
        lo, hi = form.lo, form.hi
        for term in form.terms:
            slot = self._slots.get(term.variable, -1)
            value = None if slot < 0 else case.values[slot]
            if value is None:
                least, most = term_bounds(state, term)
            else:
                first, last = value_bounds(value, self.held[slot].scale)
                least = product_down(term.lo, term.hi, first, last)
                most = product_up(term.lo, term.hi, first, last)
            lo, hi = add_down(lo, least), add_up(hi, most)
        return lo, hi

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        tree = None if state.get(self.key) is None else self._current(state, self._masks(state))
        if tree is None:
            return -INF, INF
        ranges = [self._leaf_bounds(state, each, form) for each in tree.leaves()]
        return min([each[0] for each in ranges]), max([each[1] for each in ranges])

    def guard(self, state: State, form: LinearForm) -> bool:
        if len(form.terms) < 2 or state.get(self.key) is None:
            return True
        tree = self._current(state, self._masks(state))
        if tree is not None:
            new: dict[Tree, Tree | None] = {}
            for each in tree.leaves():
                new[each] = None if self._leaf_bounds(state, each, form)[0] > 0.0 else each
            tree = with_leaves(tree, new)
        self._store(state, tree)
        return self._reduce(state, tree)

    def exclude(self, state: State, cell: Cell, number: int) -> bool:
        level = self._levels.get(cell, -1)
        if level < 0 or self.selectors[level].bits or number not in self.selectors[level].constants:
            return True
        masks = self._masks(state)
        case = 1 << self.selectors[level].constants.index(number)
        if not masks[level] & case:
            return True
        masks[level] &= ~case
        tree = self._current(state, masks)
        self._store(state, tree)
        return self._reduce(state, tree)

    def narrowed(self, state: State, cell: Cell) -> bool:
        if self._reducing or state.get(self.key) is None:
            return True
        return self._reduce(state, self._current(state, self._masks(state)))

    def _reduce(self, state: State, tree: Tree | None) -> bool:
        """Give the state what holds in all the cases that are left."""
        if tree is None:
            self.useful = True
            return False
        news: dict[Cell, Value | None] = {}
        hull: Tree | None = None
        for each in tree.leaves():
            hull = joined(hull, each, self.held, JOIN)
        for slot, cell in enumerate(self.held):
            if hull is not None and hull.values[slot] is not None:
                news[cell] = hull.values[slot]
        for level, selector in enumerate(self.selectors):
            value, mask = cell_value(state, selector.cell), tree.cases(level, selector.count)
            if selector.cases(value) & ~mask:
                news[selector.cell] = selector.part(value, mask)
        alive = True
        reducing, self._reducing = self._reducing, True
        for cell, new in news.items():
            before = state.get(cell.owner.key)
            alive = alive and new is not None and self.relations.narrow(state, cell, new)
            self.useful = self.useful or not alive or state.get(cell.owner.key) is not before
        self._reducing = reducing
        return alive

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        stored = self._stored(a)
        left, right = self._masks(a), self._masks(b)
        blank = stored is self._anything and self._stored(b) is stored
        if blank and left == right and (not joiner.widening or self._keeps_cases(a, b)):
            return None
        xs, ys = self._values(a), self._values(b)
        hulls = [JOIN.values(xs[slot], ys[slot], c.width) for slot, c in enumerate(self.held)]
        growing = [None if hulls[slot] is x else x for slot, x in enumerate(xs)]
        theirs = _filled(self._current(b, right), list(ys))
        steady = all(x is None for x in growing) and self._keeps_cases(a, b)
        if steady and joined(stored, theirs, self.held, JOIN) is stored:
            return a.get(self.key)
        # Narrowing a widened tree by the state could undo the widening.
        mine = self._within(stored, left) if joiner.widening else self._current(a, left)
        result = joined(_filled(mine, growing), theirs, self.held, joiner)
        if result is not None and not joiner.widening:
            result = with_leaves(result, {each: _beyond(each, hulls) for each in result.leaves()})
            masks = [each.cases(_hull(a, b, each.cell)) for each in self.selectors]
            result = relaxed(result, masks)
        if result is None or result.says_nothing():
            return None
        return stored if result.same(stored) else result

    def _keeps_cases(self, a: State, b: State) -> bool:
        """Whether no selector grows."""
        for each in self.selectors:
            mine = cell_value(a, each.cell)
            if JOIN.values(mine, cell_value(b, each.cell), each.cell.width) is not mine:
                return False
        return True

    def describe(self, state: State) -> list[str]:
        lines: list[str] = []
        masks = self._masks(state)
        self._describe(relaxed(self._current(state, masks), masks), [], lines)
        return lines

    def _describe(self, tree: Tree | None, tests: list[str], lines: list[str]) -> None:
        if tree is None:
            return
        if tree.level == LEAF:
            facts = [f"{self.held[i]!r} is {x!r}" for i, x in enumerate(tree.values) if x]
            if facts and tests:
                lines.append(f"if {' and '.join(tests)}: {'; '.join(facts)}")
            return
        selector = self.selectors[tree.level]
        name = f"({selector.cell!r} & {selector.bits:#x})" if selector.bits else repr(selector.cell)
        names = [f"{name} == {number}" for number in selector.constants]
        names.append(f"{name} != {', '.join([str(n) for n in selector.constants])}")
        for case, child in enumerate(tree.children):
            self._describe(child, [*tests, names[case]], lines)


def _hull(a: State, b: State, cell: Cell) -> Value:
    return JOIN.values(cell_value(a, cell), cell_value(b, cell), cell.width)


def _with(case: Tree, slot: int, value: Value | None) -> Tree:
    if case.values[slot] is value:
        return case
    values = case.values.copy()
    values[slot] = value
    return leaf(values)


def _met(case: Tree, known: list[Value]) -> Tree | None:
    for slot, current in enumerate(known):
        value = case.values[slot]
        if value is None:
            continue
        common = meet_values(current, value)
        if common is None:
            return None
        if common is current or not common.same(value):
            case = _with(case, slot, None if common is current else common)
    return case


def _filled(tree: Tree | None, known: list[Value | None]) -> Tree | None:
    """With these values where the leaves have none. No leaf holds one that may be uninitialized:
    a read gives such a cell a value, and tells no domain."""
    if tree is None:
        return None
    new: dict[Tree, Tree | None] = {}
    for each in tree.leaves():
        case = each
        for slot, value in enumerate(each.values):
            if value is None and not isinstance(known[slot], Indeterminate):
                case = _with(case, slot, known[slot])
        new[each] = case
    return with_leaves(tree, new)


def _beyond(case: Tree, known: list[Value]) -> Tree:
    """Without the values that the state has too."""
    for slot, current in enumerate(known):
        value = case.values[slot]
        if value is not None and value.same(current):
            case = _with(case, slot, None)
    return case
