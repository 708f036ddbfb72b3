"""Environments that share structure, so that a join costs what differs (paper, 6.1.2).

A state is a three-level trie over dense keys. A node belongs to the state whose token it carries;
any other state copies the node before changing it.
"""

from typing import Final, final

from analyzer.numeric.value import Value

_WIDTH: Final = 32
# Slots for facts that last a few statements. They are dropped around a reused call.
NOTES: Final = 4


class Slot:
    """Anything that has a value in a state."""

    def __init__(self, space: "Space") -> None:
        self.key = len(space.slots)
        space.slots.append(self)
        space.stamps.append(0)


class Register(Slot):
    """A part of the state that is not memory: an integer or a set of objects."""

    def __init__(self, space: "Space", default: Value) -> None:
        super().__init__(space)
        self.default = default

    def read(self, state: "State") -> Value:
        value = state.get(self.key)
        return self.default if value is None else value


@final
class Space:
    """What all states of one analysis have in common."""

    def __init__(self, big_endian: bool, pointer_bits: int = 64) -> None:
        self.big_endian = big_endian
        self.pointer_bits = pointer_bits
        self.slots: list[Slot] = []
        self.tokens = 0
        self.dimensions = 0
        # While `epoch` is not 0, each key that is used joins `trail` once.
        self.epoch = 0
        self.stamps: list[int] = []
        self.trail: list[int] = []
        # Keys of objects that gained a relation or a holder, which earlier calls did not update.
        self.changes: list[int] = []

    def new_token(self) -> int:
        self.tokens += 1
        return self.tokens

    def new_dimension(self) -> int:
        self.dimensions += 1
        return self.dimensions


@final
class _Leaf:
    def __init__(self, values: list[Value | None], owner: int) -> None:
        self.values = values
        self.owner = owner


@final
class _Branch:
    def __init__(self, leaves: list[_Leaf], owner: int) -> None:
        self.leaves = leaves
        self.owner = owner


def _no_values(count: int) -> list[Value | None]:
    return [None for _ in range(count)]


_EMPTY_BRANCH: Final = _Branch([_Leaf(_no_values(_WIDTH), 0)] * _WIDTH, 0)


@final
class State:
    """Mutable: `fork` it to keep a version. What an absent value means is up to its slot."""

    def __init__(self, space: Space, root: list[_Branch], notes: list[Value | None]) -> None:
        self.space = space
        self.root = root
        self.notes = notes
        self.token = space.new_token()

    def fork(self) -> "State":
        self.token = self.space.new_token()
        return State(self.space, self.root.copy(), self.notes.copy())

    def clear_notes(self) -> None:
        for index in range(NOTES):
            self.notes[index] = None

    def get(self, key: int) -> Value | None:
        space = self.space
        if space.epoch and space.stamps[key] < space.epoch:
            space.stamps[key] = space.epoch
            space.trail.append(key)
        if key >> 10 >= len(self.root):
            return None
        return self.root[key >> 10].leaves[key >> 5 & 31].values[key & 31]

    def set(self, key: int, value: Value | None) -> None:
        if self.get(key) is value:
            return
        root, token = self.root, self.token
        while key >> 10 >= len(root):
            root.append(_EMPTY_BRANCH)
        branch = root[key >> 10]
        if branch.owner != token:
            branch = root[key >> 10] = _Branch(branch.leaves.copy(), token)
        leaf = branch.leaves[key >> 5 & 31]
        if leaf.owner != token:
            leaf = branch.leaves[key >> 5 & 31] = _Leaf(leaf.values.copy(), token)
        leaf.values[key & 31] = value

    def differences(self, other: "State") -> list[int]:
        """The keys whose values are not the same object, in order."""
        keys: list[int] = []
        mine, theirs = self.root, other.root
        for top in range(max(len(mine), len(theirs))):
            a = mine[top] if top < len(mine) else _EMPTY_BRANCH
            b = theirs[top] if top < len(theirs) else _EMPTY_BRANCH
            if a is b:
                continue
            for middle in range(_WIDTH):
                left, right = a.leaves[middle], b.leaves[middle]
                if left is not right:
                    xs, ys = left.values, right.values
                    for low in range(_WIDTH):
                        if xs[low] is not ys[low]:
                            keys.append(top << 10 | middle << 5 | low)
        return keys


def empty_state(space: Space) -> State:
    return State(space, [], _no_values(NOTES))
