"""What the analysis of one thread asks about the others."""

from analyzer.ir.spans import Span
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.value import Value
from analyzer.semantics.masking import Operation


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

    def is_masked(self, state: State) -> bool:
        raise NotImplementedError

    def has_status_masked(self, state: State) -> bool:
        """By the processor's own flag. A named critical section may use other means."""
        raise NotImplementedError

    def perform(self, state: State, operation: Operation, operand: Value | None) -> None:
        raise NotImplementedError

    def leave_section(self, state: State, name: str, span: Span) -> None:
        """A function without a body that ends a critical section has been performed."""
        raise NotImplementedError

    def unmask(self, state: State) -> None:
        raise NotImplementedError
