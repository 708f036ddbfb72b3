"""Facts about one object that a state either knows or does not."""

from analyzer.memory.objects import HEAP, MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.value import Value


def join_fact(key: int, owner: MemoryObject, a: State, b: State) -> Value | None:
    """It holds if it does in both. Anything holds of a block that does not exist."""
    mine, theirs = a.get(key), b.get(key)
    if owner.kind == HEAP:
        if a.get(owner.key) is None:
            return theirs
        if b.get(owner.key) is None:
            return mine
    return None if theirs is None else mine
