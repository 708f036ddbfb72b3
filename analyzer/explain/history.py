"""A trace with its flow graphs: where each event stands, and which writes reach it."""

from collections import deque
from collections.abc import Callable, Iterable
from math import gcd
from typing import Final, NamedTuple, final

from analyzer.checks.trace import Access, Context, Event, Trace
from analyzer.explain.bounds import Estimate
from analyzer.explain.layout import Layout
from analyzer.ir.flow import Block
from analyzer.ir.instructions import Branch, Call, Switch
from analyzer.ir.program import Function
from analyzer.ir.symbols import Symbol
from analyzer.limits import SLICE_BLOCKS_IN_ALL, SLICE_BLOCKS_PER_LATE_WALK, SLICE_BLOCKS_PER_WALK
from analyzer.memory.objects import LOCAL, MemoryObject
from analyzer.numeric.integers import IntValue

END: Final = 1 << 60  # a position after all instructions


class Point(NamedTuple):
    """An event, and the calls that led to it: several chains can share its context."""

    calls: tuple[Event, ...]
    event: Event


class Part(NamedTuple):
    """`width` bits of an object, at `first`, `first + step`, ... or `last`."""

    owner: MemoryObject
    first: int
    last: int
    step: int
    width: int

    def overlaps(self, access: Access) -> bool:
        offsets = access.portions.get(self.owner)
        if offsets is None:
            return False
        if offsets.lo >= self.last + self.width or self.first >= offsets.hi + access.width:
            return False
        period = gcd(self.step, offsets.step)
        shift = (offsets.lo - self.first) % period if period else 0
        return shift < self.width or shift + access.width > period

    def is_replaced_by(self, access: Access) -> bool:
        offsets = access.portions[self.owner]
        if not access.certain or offsets.step or len(access.portions) > 1:
            return False
        return offsets.lo <= self.first and self.last + self.width <= offsets.lo + access.width


def part_of(owner: MemoryObject, offsets: IntValue, width: int) -> Part:
    return Part(owner, offsets.lo, offsets.hi, offsets.step, width)


def point_of(event: Event) -> Point:
    """By the calls with which its context was analyzed."""
    calls = []
    caller = event.context.caller
    while caller is not None:
        calls.append(caller)
        caller = caller.context.caller
    return Point(tuple(calls[::-1]), event)


@final
class Reaching:
    """Writes, nearest first, with the calls from the context of the walk down to each."""

    def __init__(self, from_entry: bool) -> None:
        self.writes: dict[tuple[Event, Access], tuple[Event, ...]] = {}
        self.from_entry = from_entry  # on some path nothing replaces the value at the entry


_UNTOUCHED: Final = Reaching(True)
_Marks = dict[Context, dict[Block, list[Event]]]


@final
class History:
    def __init__(self, trace: Trace, layout_of: Callable[[Function], Layout]) -> None:
        self.entries = trace.entries
        self.layout_of = layout_of
        self.writers: dict[MemoryObject, list[Event]] = {}
        self.callers: dict[Context, list[Event]] = {}
        for event in trace.events:
            for callee in event.callees:
                self.callers.setdefault(callee, []).append(event)
            for access in event.writes.values():
                for owner in access.portions:
                    self.writers.setdefault(owner, []).append(event)
        self._estimates: dict[Event, Estimate] = {}
        self._marks: dict[MemoryObject, _Marks] = {}
        self._reaching: dict[tuple[Event | Context, Part], Reaching] = {}
        self._predecessors: dict[tuple[Context, Block], list[Block]] = {}
        self._blocks = 0

    def layout(self, event: Event) -> Layout:
        return self.layout_of(event.context.function)

    def position(self, event: Event) -> int:
        return self.layout(event).position[event.instruction]

    def moment(self, point: Point) -> tuple[int, ...]:
        """Sorts the points under one entry as one round of their loops would run them."""
        return tuple([self.position(event) for event in (*point.calls, point.event)])

    def estimate(self, event: Event) -> Estimate:
        estimate = self._estimates.get(event)
        if estimate is None:
            estimate = self._estimates[event] = Estimate(event)
        return estimate

    def before(self, event: Event, part: Part) -> Reaching:
        found = self._reaching.get((event, part))
        if found is None:
            block = self.layout(event).block_of[event.instruction]
            found = self._walk(event.context, part, block, self.position(event))
            self._reaching[(event, part)] = found
        return found

    def at_exit(self, context: Context, part: Part) -> Reaching:
        found = self._reaching.get((context, part))
        if found is None:
            self._reaching[(context, part)] = Reaching(False)  # what a recursive call finds
            found = self._walk(context, part, self.layout_of(context.function).exit, END)
            self._reaching[(context, part)] = found
        return found

    def predecessors(self, context: Context, block: Block) -> list[Block]:
        """Without those that were seen not to lead to it."""
        found = self._predecessors.get((context, block))
        if found is None:
            found = [each for each in block.predecessors if self._leads(context, each, block)]
            self._predecessors[(context, block)] = found
        return found

    def writing_blocks(self, owner: MemoryObject, context: Context) -> Iterable[Block]:
        return self._marked(owner).get(context, {})

    def _leads(self, context: Context, source: Block, target: Block) -> bool:
        end = source.end
        if not isinstance(end, (Branch, Switch)):
            return not source.instructions or source.instructions[-1] in context.events
        event = context.events.get(end)
        if event is None or isinstance(end, Switch):
            return event is not None
        outcome = self.estimate(event).outcome(end.condition)
        return outcome is None or source.successors[not outcome] is target

    def _walk(self, context: Context, part: Part, start: Block, position: int) -> Reaching:
        marked = self._marked(part.owner).get(context)
        if marked is None:
            return _UNTOUCHED
        found = Reaching(False)
        limit = (
            SLICE_BLOCKS_PER_WALK
            if self._blocks < SLICE_BLOCKS_IN_ALL
            else SLICE_BLOCKS_PER_LATE_WALK
        )
        seen: set[Block] = set()
        waiting = deque([start])
        while waiting and len(seen) < limit:
            block = waiting.popleft()
            if block not in marked or self._passes(marked[block], position, part, found):
                found.from_entry = found.from_entry or block.index == 0
                for predecessor in self.predecessors(context, block):
                    if predecessor not in seen:
                        seen.add(predecessor)
                        waiting.append(predecessor)
            position = END
        if waiting:
            found.from_entry = True
            for events in list(marked.values())[:limit]:
                self._passes(events, END, part, found)
        self._blocks += len(seen)
        return found

    def _passes(self, events: list[Event], position: int, part: Part, found: Reaching) -> bool:
        """Whether an earlier value can last through those of a block's events before a position."""
        for event in events:
            if position != END and self.position(event) >= position:
                continue
            self._blocks += 1
            replaced = False
            for access in event.writes.values():
                if part.overlaps(access) and not binds(event, access):
                    found.writes.setdefault((event, access), ())
                    replaced = replaced or part.is_replaced_by(access)
            if replaced:
                return False
            if event.callees and not _is_private(part.owner):
                passes = bool(event.unknown)
                for callee in event.callees:
                    inner = self.at_exit(callee, part)
                    passes = passes or inner.from_entry
                    for write, calls in inner.writes.items():
                        found.writes.setdefault(write, (event, *calls))
                if not passes:
                    return False
        return True

    def _marked(self, owner: MemoryObject) -> _Marks:
        """The events that may write an object, calls included; in each block, the last first."""
        marks = self._marks.get(owner)
        if marks is None:
            marks = self._marks[owner] = {}
            waiting, seen = list(self.writers.get(owner, [])), set()
            for event in waiting:
                if event not in seen:
                    seen.add(event)
                    if event.context not in marks and not _is_private(owner):
                        waiting += self.callers.get(event.context, [])
                    block = self.layout(event).block_of[event.instruction]
                    marks.setdefault(event.context, {}).setdefault(block, []).append(event)
            for blocks in marks.values():
                for events in blocks.values():
                    events.sort(key=self.position, reverse=True)
        return marks


def binds(event: Event, access: Access) -> bool:
    """Whether a write gives a parameter its argument."""
    call = event.instruction
    if not event.callees or not access.certain or not isinstance(call, Call):
        return False
    symbol = next(iter(access.portions)).symbol
    if symbol is call.result:
        return False
    return symbol is not None and any(is_parameter(symbol, each.function) for each in event.callees)


def is_parameter(symbol: Symbol, function: Function) -> bool:
    return symbol in function.parameters or symbol is function.variadic_area


def _is_private(owner: MemoryObject) -> bool:
    return owner.kind == LOCAL and not owner.addressable
