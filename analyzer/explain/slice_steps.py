"""What an abstract slice is made of."""

from dataclasses import dataclass
from enum import Enum, auto

from analyzer.checks.trace import Access
from analyzer.explain.history import Part, Point
from analyzer.explain.needs import UNKNOWN, Need
from analyzer.ir.expressions import Place
from analyzer.ir.spans import Span
from analyzer.ir.types import Type
from analyzer.numeric.value import Value


class Role(Enum):
    CHECK = auto()
    # A weak value on its way
    ASSIGNED = auto()
    PASSED = auto()
    RETURNED = auto()  # at the call
    LIBRARY = auto()  # written by a model of a library function
    # Where one starts
    ARGUMENT = auto()
    VOLATILE = auto()
    EXTERNAL = auto()
    UNKNOWN_RESULT = auto()
    HAVOCKED = auto()  # by outside code or assembly, or through a pointer from outside
    INITIAL = auto()
    UNSET = auto()
    ENDED = auto()  # what a pointer points to is freed, or goes out of scope
    # Around it
    TEST = auto()  # of the value, which it does not keep from failing
    STALE_TEST = auto()  # of an earlier value
    FLAG = auto()  # a branch on the stored outcome of a test
    CHOICE = auto()  # a branch that decides whether an assignment is made
    SKIPPED = auto()  # an assignment that is not always made
    LOOP = auto()


@dataclass(eq=False)
class SliceStep:
    role: Role
    point: Point
    span: Span
    parent: "SliceStep | None" = None  # the step that it leads to
    need: Need = UNKNOWN
    part: Part | None = None
    access: Access | None = None  # the write, if it is one
    place: Place | None = None  # by which the value is read later
    type: Type | None = None
    value: Value | None = None
    cause: "SliceStep | None" = None  # of a stale test, the change; of a loop, what grows in it
    moment: tuple[int, ...] = ()
    rounds: int = 0  # how many loop rounds or runs of entries before the check it is
    depth: int = 0
    shown: bool = True  # False: it belongs to another call stack than the one reported
    grows: bool = False  # its value feeds back into itself, and gets worse
    bounded: bool = False  # by a test against another value, which was followed too
    endless: bool = False  # the loop in which it grows has no exit
    concurrent: bool = False  # it can come between any two accesses of its parent
    is_leaf: bool = True

    @property
    def is_misplaced_test(self) -> bool:
        """It comes just before the assignment that it was meant for."""
        cause = self.cause
        if self.role is not Role.STALE_TEST or cause is None or self.depth > 2:
            return False
        return cause.rounds == self.rounds and cause.access is not None and not cause.concurrent

    def chain(self) -> "list[SliceStep]":
        """From here to the check."""
        steps = [self]
        while steps[-1].parent is not None:
            steps.append(steps[-1].parent)
        return steps
