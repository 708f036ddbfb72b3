"""Environments that share structure, so that a join costs what differs (paper, 6.1.2).

A state is a three-level trie over dense keys. A node belongs to the state whose token it carries;
any other state copies the node before changing it.
"""

from typing import Final, final

from analyzer.numeric.value import Value

_WIDTH: Final = 32


class Slot:
    """Anything that has a value in a state."""

    def __init__(self, space: "Space") -> None:
        self.key = space.add(self)


class Register(Slot):
    """A part of the state that is not memory: an integer or a set of objects."""

    def __init__(self, space: "Space", default: Value) -> None:
        super().__init__(space)
        self.default = default
        space.registers.append(self)

    def read(self, state: "State") -> Value:
        value = state.get(self.key)
        return self.default if value is None else value


@final
class Space:
    """What all states of one analysis have in common.

    A call's result is reused while all that it depends on is unchanged. It depends on each slot
    that it reads or writes. A fact that is kept beside the states must belong to a slot: whoever
    uses it calls `depend_on`, and whoever changes it calls `invalidate`.
    """

    def __init__(self, big_endian: bool, pointer_bits: int = 64) -> None:
        self.big_endian = big_endian
        self.pointer_bits = pointer_bits
        self.slots: list[Slot] = []
        self.registers: list[Register] = []
        self.lasting: list[Slot] = []  # the objects that have the same name in every call
        self.anchors: dict[Slot, None] = {}  # those of them that may point to others
        self.tokens = 0
        self.dimensions = 0
        self.notes = 0  # how many domains keep one
        self.work = 0  # done by joins and packs, in units of about one step
        # While `epoch` is not 0, each key that is used joins `trail` once.
        self.epoch = 0
        self.stamps: list[int] = []
        self.trail: list[int] = []
        self._invalidated: list[int] = []  # by key, when that last happened
        self._last_invalidation = 0
        self._all_invalidated = 0

    def add(self, slot: Slot) -> int:
        self.slots.append(slot)
        self.stamps.append(0)
        self._invalidated.append(0)
        return len(self.slots) - 1

    def new_note(self) -> int:
        """An index in `State.notes`. Call before there are states."""
        self.notes += 1
        return self.notes - 1

    def spend(self, work: int) -> None:
        self.work += work

    def depend_on(self, slot: Slot) -> None:
        if self.epoch and self.stamps[slot.key] < self.epoch:
            self.stamps[slot.key] = self.epoch
            self.trail.append(slot.key)

    def invalidate(self, slot: Slot) -> None:
        self._invalidated[slot.key] = self._last_invalidation = self.new_token()

    def invalidate_all(self) -> None:
        """For what every call depends on, such as the thread that makes it."""
        self._all_invalidated = self.new_token()

    def is_current(self, keys: list[int], since: int) -> bool:
        """Whether none of these has been invalidated since a token was taken."""
        if self._all_invalidated > since:
            return False
        if self._last_invalidation > since:
            for key in keys:
                if self._invalidated[key] > since:
                    return False
        return True

    def new_token(self) -> int:
        self.tokens += 1
        return self.tokens

    def new_dimension(self) -> int:
        self.dimensions += 1
        return self.dimensions


@final
class Recording:
    """The keys that are used in a `with` statement. Unless `counts`, no recording sees them."""

    def __init__(self, space: Space, counts: bool = True) -> None:
        self._counts = counts
        self.space = space
        self.keys: list[int] = []
        self.began = space.new_token()
        self._outer = space.epoch
        self._start = len(space.trail)

    def __enter__(self) -> "Recording":
        self.space.epoch = self.began if self._counts else 0
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        space = self.space
        self.keys = list(dict.fromkeys(space.trail[self._start :]))
        del space.trail[self._start :]
        if self._outer:
            space.trail.extend(self.keys)
        space.epoch = self._outer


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
    """Mutable: `fork` it to keep a version. What an absent value means is up to its slot.

    `notes` are facts that last a few statements. They are dropped around a reused call.
    """

    def __init__(self, space: Space, root: list[_Branch], notes: list[Value | None]) -> None:
        self.space = space
        self.root = root
        self.notes = notes
        self.token = space.new_token()

    def fork(self) -> "State":
        self.token = self.space.new_token()
        return State(self.space, self.root.copy(), self.notes.copy())

    def clear_notes(self) -> None:
        for index in range(len(self.notes)):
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
    return State(space, [], _no_values(space.notes))
