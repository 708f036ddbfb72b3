"""Where the value that is read at a point can come from, across calls, entries and interrupts."""

from enum import Enum, auto
from fnmatch import fnmatchcase
from typing import NamedTuple, final

from analyzer.checks.trace import Access, Context, Event
from analyzer.explain.history import History, Part, Point, Reaching, is_parameter, point_of
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import Type
from analyzer.limits import SLICE_CONCURRENT_WRITES
from analyzer.memory.layout import is_scalar
from analyzer.memory.objects import OUTSIDE, STATIC
from analyzer.memory.raw import UNINITIALIZED, Indeterminate, interpret
from analyzer.memory.storage import read_scalar
from analyzer.numeric.integers import constant, grid
from analyzer.numeric.value import Value
from analyzer.semantics.machine import Machine


class Kind(Enum):
    WRITE = auto()
    PASSED = auto()  # to a parameter, by the call at the point
    ARGUMENT = auto()  # the same, by outside code
    INITIAL = auto()  # of a static variable
    UNSET = auto()  # a local that nothing was written to
    EXTERNAL = auto()  # outside code's variable, or memory that it can change
    VOLATILE = auto()


class Write(NamedTuple):
    """Only a write or a call has a point of its own; the others have the reader's."""

    kind: Kind
    point: Point
    part: Part | None
    access: Access | None
    value: Value | None
    earlier_run: bool = False  # of an entry or a handler


@final
class Sources:
    def __init__(self, history: History, machine: Machine) -> None:
        self.history = history
        self.machine = machine
        self._handlers = [entry for entry in history.entries if self.is_handler(entry.function)]
        self._left: dict[tuple[Part, bool], list[Write]] = {}
        self._recursive: dict[Context, list[Event]] = {}
        self._found: dict[tuple[Point, Part, Type | None], tuple[list[Write], list[Point]]] = {}

    def is_handler(self, function: Function) -> bool:
        if function.attributes & {"interrupt", "signal"}:
            return True
        return any(fnmatchcase(function.name, each) for each in self.machine.request.interrupts)

    def of(self, point: Point, part: Part, type: Type | None) -> tuple[list[Write], list[Point]]:
        """The sources, nearest first; and the point with the calls that the value came through."""
        key = (point, part, type)
        if key not in self._found:
            found: list[Write] = []
            way, seen = [point], {point.event}
            for here in way:
                reaching = self.history.before(here.event, part)
                found += _writes(reaching, here.calls, part, False)
                if reaching.from_entry:
                    for call in self._enter(point, here, part, type, found):
                        if call.event not in seen:
                            seen.add(call.event)
                            way.append(call)
            if self._handlers and (part.owner.kind == STATIC or part.owner.addressable):
                found += self._concurrent(point, part)
            self._found[key] = (found, way)
        return self._found[key]

    def ever_stored(self, reader: Point, part: Part, type: Type | None) -> list[Write]:
        """In a volatile variable, whose reads see the writes of all times."""
        found = [Write(Kind.INITIAL, reader, part, None, self._initial(part, type))]
        for event in self.history.writers.get(part.owner, [])[:SLICE_CONCURRENT_WRITES]:
            for access in event.writes.values():
                if part.overlaps(access):
                    found.append(
                        Write(Kind.WRITE, point_of(event), part, access, access.value, True)
                    )
        return found

    def returned(self, call: Point, part: Part) -> list[Write]:
        """Of a callee's result."""
        found: list[Write] = []
        for callee in call.event.callees:
            if callee.function.result is part.owner.symbol:
                reaching = self.history.at_exit(callee, part)
                found += _writes(reaching, (*call.calls, call.event), part, False)
                if reaching.from_entry:
                    found.append(Write(Kind.UNSET, call, part, None, UNINITIALIZED))
        return found

    def _enter(
        self, reader: Point, here: Point, part: Part, type: Type | None, found: list[Write]
    ) -> list[Point]:
        """The value was there when the function began. Returns the calls to look before."""
        context, owner = here.event.context, part.owner
        calls = [Point(here.calls[:-1], here.calls[-1])] if here.calls else []
        calls += [point_of(event) for event in self._recursive_calls(context)]
        symbol = owner.symbol
        if symbol is not None and is_parameter(symbol, context.function):
            access = context.arguments.get(symbol)
            if access is not None:
                found.append(Write(Kind.ARGUMENT, here, part, access, access.value))
            for call in calls:
                access = call.event.writes.get(owner)
                if access is not None:
                    found.append(Write(Kind.PASSED, call, part, access, access.value))
            return []
        local = isinstance(symbol, Variable) and not symbol.static
        if local and owner.function == context.function.name:
            found.append(Write(Kind.UNSET, here, part, None, UNINITIALIZED))
            return []
        if not here.calls:
            found += self._before_entry(reader, context, part, type)
        return calls

    def _recursive_calls(self, context: Context) -> list[Event]:
        if context not in self._recursive:
            self._recursive[context] = [
                call
                for call in self.history.callers.get(context, [])
                if call is not context.caller
                and any(each.context is context for each in (*point_of(call).calls, call))
            ]
        return self._recursive[context]

    def _before_entry(
        self, reader: Point, entry: Context, part: Part, type: Type | None
    ) -> list[Write]:
        owner, found = part.owner, []
        if owner.kind == OUTSIDE:
            return [Write(Kind.EXTERNAL, reader, part, None, None)]
        is_first = entry.function.name == (self.machine.request.entry or "main")
        symbol = owner.symbol
        if owner.kind == STATIC and symbol is not None:
            shared = owner.public and not (is_first or owner.const or self.machine.request.program)
            if shared or not symbol.defined:
                found.append(Write(Kind.EXTERNAL, reader, part, None, None))
            if symbol.defined:
                found.append(Write(Kind.INITIAL, reader, part, None, self._initial(part, type)))
        return found + self._left_by_entries(part, is_first)

    def _left_by_entries(self, part: Part, only_constructors: bool) -> list[Write]:
        key = (part, only_constructors)
        if key not in self._left:
            self._left[key] = [
                source
                for entry in self.history.entries
                if not only_constructors or "constructor" in entry.function.attributes
                for source in _writes(self.history.at_exit(entry, part), (), part, True)
            ]
        return self._left[key]

    def _initial(self, part: Part, type: Type | None) -> Value | None:
        if type is None or not is_scalar(type):
            return None
        first, last = part.first, part.last
        offsets = grid(first, last, part.step, False) if part.step else constant(first)
        raw = read_scalar(self.machine.scratch, part.owner, offsets, part.width)
        return raw if isinstance(raw, Indeterminate) else interpret(raw, type, part.width)

    def _concurrent(self, reader: Point, part: Part) -> list[Write]:
        """A handler can run after any write, and before any read."""
        entry, found = entry_of(reader), []
        for handler in self._handlers:
            if handler is not entry:
                found += _writes(self.history.at_exit(handler, part), (), part, True)
        if entry in self._handlers:
            for event in self.history.writers.get(part.owner, [])[:SLICE_CONCURRENT_WRITES]:
                point = point_of(event)
                for access in event.writes.values():
                    if entry_of(point) is not entry and part.overlaps(access):
                        found.append(Write(Kind.WRITE, point, part, access, access.value, True))
        return found


def entry_of(point: Point) -> Context:
    return (point.calls[0] if point.calls else point.event).context


def _writes(reaching: Reaching, calls: tuple[Event, ...], part: Part, ran: bool) -> list[Write]:
    return [
        Write(Kind.WRITE, Point(calls + inner, event), part, access, access.value, ran)
        for (event, access), inner in reaching.writes.items()
    ]
