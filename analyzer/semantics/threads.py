"""What the analysis of one thread asks about the others."""

from analyzer.ir.spans import Span
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue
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

    def shared_objects(self, state: State) -> list[MemoryObject]:
        """The locals and blocks that it can reach."""
        raise NotImplementedError

    def note_access(self, state: State, location: Location, write: bool) -> None:
        """In checking mode, for data races."""
        raise NotImplementedError

    def before_end(self, state: State, owner: MemoryObject, surely: bool) -> None:
        """Of an object's life."""
        raise NotImplementedError

    def write_register(self, state: State, addresses: IntValue, size: int, value: Value) -> None:
        raise NotImplementedError

    def may_block(self, state: State, unknown: bool) -> None:
        """A function is called that may wait for something, or of which nothing is known."""
        raise NotImplementedError

    def is_masked(self, state: State) -> bool:
        raise NotImplementedError

    def saved(self, state: State, operation: Operation) -> IntValue | None:
        """The register that the operation reads, where a range can tell what is masked."""
        raise NotImplementedError

    def perform(self, state: State, operation: Operation, operand: Value | None) -> None:
        raise NotImplementedError

    def leave_section(self, state: State, name: str, span: Span) -> None:
        """A function without a body that ends a critical section has been performed."""
        raise NotImplementedError

    def between_calls(self, state: State) -> None:
        """Of a library, whose caller keeps no protection."""
        raise NotImplementedError
