"""Ordered decision trees with shared subtrees. An empty tree is None."""

from typing import Final, final

from analyzer.memory.joining import JOIN, Joiner
from analyzer.memory.objects import Cell
from analyzer.memory.widening import Widening
from analyzer.numeric.value import Value

LEAF: Final = 1 << 20  # the level below all selectors
_IDENTITIES: Final = 1 << 40  # widening tells bounds apart by offsets; no object has these


@final
class Tree(Value):
    """A node has a child for each case of the selector at its `level`. A leaf has `values`, where
    None means whatever the state allows."""

    def __init__(
        self, level: int, children: list["Tree | None"], values: list[Value | None]
    ) -> None:
        self.level = level
        self.children = children
        self.values = values

    def same(self, other: Value) -> bool:
        if other is self:
            return True
        if not isinstance(other, Tree) or other.level != self.level:
            return False
        if self.level == LEAF:
            return all(_same(value, other.values[i]) for i, value in enumerate(self.values))
        return all(_same(child, other.children[i]) for i, child in enumerate(self.children))

    def child(self, level: int, case: int) -> "Tree | None":
        """`level` is its own or above."""
        return self.children[case] if self.level == level else self

    def says_nothing(self) -> bool:
        return self.level == LEAF and all(value is None for value in self.values)

    def leaves(self) -> list["Tree"]:
        if self.level == LEAF:
            return [self]
        return [leaf for child in self.distinct_children() for leaf in child.leaves()]

    def distinct_children(self) -> list["Tree"]:
        return list({child: None for child in self.children if child is not None})

    def cases(self, level: int, count: int) -> int:
        """The mask of the cases of a selector that lead to a leaf."""
        if self.level > level:
            return (1 << count) - 1
        mask = 0
        for case, child in enumerate(self.children):
            if child is not None:
                mask |= 1 << case if self.level == level else child.cases(level, count)
        return mask


def _same(a: Value | None, b: Value | None) -> bool:
    return a is b or (a is not None and b is not None and a.same(b))


def leaf(values: list[Value | None]) -> Tree:
    return Tree(LEAF, [], values)


def node(level: int, children: list[Tree | None]) -> Tree | None:
    """Equal children become one object, and a node with only one is left out."""
    shared = True
    for case in range(1, len(children)):
        for earlier in range(case):
            if _same(children[earlier], children[case]):
                children[case] = children[earlier]
                break
        shared = shared and children[case] is children[0]
    return children[0] if shared else Tree(level, children, [])


def with_leaves(tree: Tree | None, new: dict[Tree, Tree | None]) -> Tree | None:
    if tree is None or tree.level == LEAF:
        return None if tree is None else new[tree]
    children = [with_leaves(child, new) for child in tree.children]
    return tree if children == tree.children else node(tree.level, children)


def restricted(tree: Tree | None, level: int, count: int, mask: int) -> Tree | None:
    """With only those of a selector's `count` cases that are in `mask`."""
    if tree is None or mask == (1 << count) - 1:
        return tree
    if tree.level < level:
        children = [restricted(child, level, count, mask) for child in tree.children]
    else:
        children = [tree.child(level, case) if mask >> case & 1 else None for case in range(count)]
    if tree.level <= level and children == tree.children:
        return tree
    return node(min(tree.level, level), children)


def relaxed(tree: Tree | None, masks: list[int]) -> Tree | None:
    """Without the nodes that only repeat which cases the masks, one for each level, allow."""
    if tree is None or tree.level == LEAF:
        return tree
    children = [relaxed(child, masks) for child in tree.children]
    allowed = [child for case, child in enumerate(children) if masks[tree.level] >> case & 1]
    if allowed and all(_same(child, allowed[0]) for child in allowed):
        return allowed[0]
    return tree if children == tree.children else node(tree.level, children)


def merged(tree: Tree | None, level: int, cells: list[Cell]) -> Tree | None:
    """Whatever the case of one selector."""
    if tree is None or tree.level > level:
        return tree
    if tree.level < level:
        return node(tree.level, [merged(child, level, cells) for child in tree.children])
    result: Tree | None = None
    for child in tree.distinct_children():
        result = joined(result, child, cells, JOIN)
    return result


def joined(
    a: Tree | None, b: Tree | None, cells: list[Cell], joiner: Joiner, path: int = 0
) -> Tree | None:
    """`a` itself if it includes `b`. The leaves hold the values of `cells`."""
    if a is None or b is None or a is b:
        return b if a is None else a
    level = min(a.level, b.level)
    if level == LEAF:
        return _joined_leaves(a, b, cells, joiner, path)
    children: list[Tree | None] = []
    changed = False
    for case in range(len(a.children if a.level == level else b.children)):
        mine, below = a.child(level, case), path + ((case + 1) << 6 * level)
        children.append(joined(mine, b.child(level, case), cells, joiner, below))
        changed = changed or children[case] is not mine
    return node(level, children) if changed else a


def _joined_leaves(a: Tree, b: Tree, cells: list[Cell], joiner: Joiner, path: int) -> Tree:
    values: list[Value | None] = []
    changed = False
    for index, cell in enumerate(cells):
        mine, theirs = a.values[index], b.values[index]
        value: Value | None = None
        if mine is not None and theirs is not None:
            if isinstance(joiner, Widening):
                joiner.visit_cell(cell.owner, _IDENTITIES + path * len(cells) + index)
            value = joiner.values(mine, theirs, cell.width)
        values.append(value)
        changed = changed or value is not mine
    return leaf(values) if changed else a
