"""What the analysis of one thread asks about the others."""

from analyzer.memory.objects import MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.value import Value
from analyzer.semantics.locations import Location, Portion


class Threads:
    """Code that may run between any two accesses."""

    def before_read(self, state: State, owner: MemoryObject) -> bool:
        """Apply what it may have written. Whether the next read may see something else again."""
        raise NotImplementedError

    def before_access(self, state: State, portion: Portion, width: int) -> bool:
        """The same for a part of an object."""
        raise NotImplementedError

    def as_read(self, location: Location, value: Value) -> Value:
        """What a racing read sees, if it takes several instructions."""
        raise NotImplementedError

    def after_write(self, state: State, portion: Portion, width: int) -> None:
        raise NotImplementedError
