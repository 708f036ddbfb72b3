"""What checking mode saw at each instruction in each calling context.

Slices, packs and the ranges in reports are all computed from this.
"""

from typing import final

from analyzer.ir.expressions import Place
from analyzer.ir.instructions import Instruction
from analyzer.ir.program import Function
from analyzer.ir.types import Type
from analyzer.memory.joining import JOIN
from analyzer.memory.locations import Location
from analyzer.memory.objects import MemoryObject
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.value import Value


@final
class Access:
    """All that one read or write did, over all visits.

    It has no `place` if a call made it: for a parameter, a result, a model or outside code.
    """

    def __init__(self, place: Place | None, type: Type | None, width: int) -> None:
        self.place = place
        self.type = type  # None unless a scalar
        self.width = width
        self.portions: dict[MemoryObject, IntValue] = {}  # bit offsets
        self.value: Value | None = None  # of a scalar
        self.certain = True  # every visit replaced exactly one place
        self.outside = False  # the value is, or may be, from outside the analysis

    def mark_outside(self) -> None:
        self.outside = True


@final
class Event:
    def __init__(self, instruction: Instruction, context: "Context", order: int) -> None:
        self.instruction = instruction
        self.context = context
        self.order = order  # of its first visit
        self.visits = 0
        self.reads: dict[object, Access] = {}
        self.writes: dict[object, Access] = {}
        # Of a call. A reused call shares the context of the call that was analyzed.
        self.callees: list[Context] = []
        self.unknown: list[str] = []  # names of the functions without a body that it called


@final
class Context:
    """One function, reached by one chain of calls. An entry has no `caller`."""

    def __init__(self, function: Function, caller: Event | None) -> None:
        self.function = function
        self.caller = caller
        self.events: dict[Instruction, Event] = {}
        self.arguments: dict[object, Access] = {}  # what outside code passed to an entry
        self.widened: set[Instruction] = set()  # the labels of loops that needed a fixpoint

    def receive(self, arguments: dict[object, Access]) -> None:
        self.arguments = arguments


@final
class Trace:
    def __init__(self) -> None:
        self.entries: list[Context] = []
        self.events: list[Event] = []
        # All events share these, since each call of outside code changes many objects.
        self._changes: dict[MemoryObject, Access] = {}
        self._outside_changes: dict[MemoryObject, Access] = {}

    def change(self, owner: MemoryObject, outside: bool) -> Access:
        """A write that may have gone to any part of an object."""
        changes = self._outside_changes if outside else self._changes
        access = changes.get(owner)
        if access is None:
            access = changes[owner] = Access(None, None, owner.bits)
            access.portions[owner] = ZERO
            access.certain = False
            access.outside = outside
        return access

    def visit(self, context: Context, instruction: Instruction) -> Event:
        event = context.events.get(instruction)
        if event is None:
            event = context.events[instruction] = Event(instruction, context, len(self.events))
            self.events.append(event)
        event.visits += 1
        return event

    def callee(self, caller: Event | None, function: Function) -> Context:
        known = self.entries if caller is None else caller.callees
        for context in known:
            if context.function is function and context.caller is caller:
                return context
        known.append(Context(function, caller))
        return known[-1]


def record_access(
    accesses: dict[object, Access], key: object, location: Location, value: Value | None
) -> Access:
    access = accesses.get(key)
    if access is None:
        access = accesses[key] = Access(location.place, location.type, location.width)
    elif access.width != location.width:
        access.width, access.type, access.value = max(access.width, location.width), None, None
        access.certain = False
    for portion in location.portions:
        known = access.portions.get(portion.owner)
        if known is not portion.offsets:
            access.portions[portion.owner] = (
                portion.offsets if known is None else known.join(portion.offsets)
            )
    if not location.exact:
        access.certain = False
    if location.flags or location.volatile:
        access.outside = True
    if value is not None and access.type is not None:
        old = access.value
        if old is not value:
            access.value = value if old is None else JOIN.values(old, value, access.width)
    return access
