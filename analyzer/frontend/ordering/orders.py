"""Replaces the code of operands that interfere with a choice among their orders.

The operands are threads, and the new code is their product: a point in it is a set of places, one
in each thread. Only a persistent set of events is tried at a point (Godefroid, 1996), so those that
commute stay in one order. Copies share their spans, and so their checks.

A read needs no order of its own. It happens as early as it can, and may be repeated after each
event that disturbs it, until its value is used. So n reads beside a call cost n and not 2^n.
"""

import heapq
from collections.abc import Collection
from itertools import combinations, groupby, permutations, product
from typing import Final, final

from analyzer import limits
from analyzer.frontend.lowering.groups import Group, Strand, Strands
from analyzer.frontend.lowering.jumps import tidied
from analyzer.frontend.ordering.effects import Summaries
from analyzer.frontend.ordering.events import Event, Fork, Splitter, interfere
from analyzer.frontend.ordering.probes import TooManyOrdersError, dead_end, with_probes
from analyzer.ir import instructions as ins
from analyzer.ir.copying import copied, jump_targets
from analyzer.ir.expressions import Choice, Named
from analyzer.ir.program import Function, Program
from analyzer.ir.spans import Span
from analyzer.ir.types import IntType

_TOO_MANY: Final = (
    "the operands of this expression affect each other, and C allows too many orders of them to"
    " check: compute some of them in statements of their own"
)


def expand_orders(program: Program, strands: Strands, modelled: Collection[str]) -> None:
    summaries = Summaries(program, modelled)
    for function in program.functions:
        body = _Expander(function, summaries, strands, program.model.int_).expand(
            function.body, None
        )
        if body != function.body:
            function.body = tidied(body)


@final
class _Expander:
    def __init__(
        self, function: Function, summaries: Summaries, strands: Strands, int_: IntType
    ) -> None:
        self._function = function
        self._summaries = summaries
        self._strands = strands
        self._int = int_

    def expand(self, code: list[ins.Instruction], within: Strand | None) -> list[ins.Instruction]:
        roots: dict[Strand | None, Group | None] = {within: None}

        def root_of(instruction: ins.Instruction) -> Group | None:
            strand = self._strands.get(instruction)
            path: list[Strand] = []
            while strand is not None and strand not in roots:
                path.append(strand)
                strand = strand.group.parent
            root = roots.get(strand) or (path[-1].group if path else None)
            roots.update(dict.fromkeys(path, root))
            return root

        result: list[ins.Instruction] = []
        for root, run in groupby(code, root_of):
            part = list(run)
            result += part if root is None or all(map(_is_inert, part)) else self._group(root, part)
        return result

    def _group(self, root: Group, code: list[ins.Instruction]) -> list[ins.Instruction]:
        splitter = Splitter(self._function, self._summaries, self._strands, self.expand)
        fork = splitter.split(root, code)
        if fork is None:
            return code
        statement = code[-1].statement
        try:
            if splitter.shares_memory:
                orders = _Product(_Threads(fork, self._summaries), statement, self._int).code()
            else:
                orders = with_probes(fork, statement, self._int)
        except TooManyOrdersError:
            orders = [ins.Unsupported(_TOO_MANY, statement)]
        return orders + [each for each in code if self._strands[each] is root.storing]


def _is_inert(instruction: ins.Instruction) -> bool:
    if isinstance(instruction, ins.Assign):
        return isinstance(instruction.place, Named) and instruction.place.variable.temporary
    return isinstance(instruction, (ins.Label, ins.Branch))


@final
class _Place:
    """In a thread: before an event, before a fork, or (with neither) at the thread's end."""

    def __init__(self, bit: int, event: Event | None, successors: list["_Place"]) -> None:
        self.bit = bit
        self.event = event
        self.successors = successors
        self.ahead = bit  # all places that control can get to from here
        for successor in successors:
            self.ahead |= successor.ahead
        self.siblings: list[_Place] = []  # for an end, those of all threads of its fork
        self.rivals = 0  # the events that have to be tried before this one too
        self.repeats: list[_Place] = []  # the reads that this event disturbs


@final
class _Threads:
    """The places of an expression, and which of its events do not commute."""

    def __init__(self, fork: Fork, summaries: Summaries) -> None:
        self._summaries = summaries
        self._count = 0
        self._labels: dict[ins.Instruction, _Place] = {}
        self._pairs: list[tuple[_Place, _Place, bool]] = []
        self.places: list[_Place] = []  # of the events, last first
        self.exit = self._place(None, [])
        self.entry = self._fork(fork, self.exit)
        self._halting = [p for p in self.places if p.event is not None and p.event.effects.halts]
        for a, b, is_list in self._pairs:
            self._relate(a, b, is_list)
            self._relate(b, a, is_list)
        self._relate_writers()

    def _place(self, event: Event | None, successors: list[_Place]) -> _Place:
        place = _Place(1 << self._count, event, successors)
        self._count += 1
        if event is not None:
            self.places.append(place)
        return place

    def _fork(self, fork: Fork, after: _Place) -> _Place:
        strands = [items for items in fork.strands if items]
        ends = [self._place(None, [after]) for _ in strands]
        starts: list[_Place] = []
        members: list[list[_Place]] = []
        for items, end in zip(reversed(strands), ends, strict=True):
            end.siblings = ends
            first = len(self.places)
            starts.append(self._thread(items, end))
            members.append(self.places[first:])
        for ours, theirs in combinations(members, 2):
            self._pairs += [(a, b, fork.is_list) for a, b in product(ours, theirs)]
        return self._place(None, starts) if starts else after

    def _thread(self, items: list[Event | Fork], after: _Place) -> _Place:
        for item in reversed(items):
            if isinstance(item, Fork):
                after = self._fork(item, after)
            elif item.is_block or not isinstance(item.code[0], _CONTROL):
                after = self._place(item, [after])
            elif isinstance(item.code[0], ins.Label):
                self._labels[item.code[0]] = after
            elif isinstance(item.code[0], ins.Jump):
                after = self._labels[item.code[0].target]
            else:
                after = self._place(item, [self._labels[to] for to in jump_targets(item.code[0])])
        return after

    def _relate(self, ours: _Place, theirs: _Place, is_list: bool) -> None:
        a, b = ours.event, theirs.event
        assert a is not None and b is not None
        if a.is_read:
            return
        if a.effects.halts and b.fails:
            ours.rivals |= theirs.bit
        if not interfere(self._summaries, a.effects, b.effects, is_list or a.is_call or b.is_call):
            return
        if a.is_probe or b.is_probe:
            # After the writer, the value is computed anyway, unless something else halts first.
            writer = theirs if a.is_probe else ours
            if all(place is writer for place in self._halting):
                return
        ours.rivals |= theirs.bit
        if b.is_read:
            ours.repeats.append(theirs)

    def _relate_writers(self) -> None:
        """The order of two writers shows in `a[i]`, and in a struct that is read as a whole."""
        writers: dict[Event | None, list[_Place]] = {}
        for place in self.places:
            place.repeats.sort(key=lambda read: -read.bit)
            for read in place.repeats:
                writers.setdefault(read.event, []).append(place)
        for event, own in writers.items():
            assert event is not None
            inner = [place for used in event.uses for place in writers.get(used, [])]
            for a, b in permutations(own + inner, 2):
                a.rivals |= b.bit


_CONTROL: Final = (ins.Label, ins.Jump, ins.Branch, ins.Switch, ins.Halt)

# Where each thread is, and the reads whose values are yet to be used.
_Point = tuple[frozenset[_Place], frozenset[Event]]


@final
class _Product:
    def __init__(self, threads: _Threads, statement: Span, int_: IntType) -> None:
        self._threads = threads
        self._statement = statement
        self._int = int_
        self._code: list[ins.Instruction] = []
        self._labels: dict[_Point, ins.Label] = {}
        self._waiting: list[tuple[int, int, _Point]] = []
        self._exit = ins.Label(statement)
        self._seen: set[_Place] = set()

    def code(self) -> list[ins.Instruction]:
        span, copies = self._statement, 0
        self._code.append(ins.Jump(self._label({self._threads.entry}, frozenset()), span))
        while self._waiting:
            point = heapq.heappop(self._waiting)[2]
            self._code.append(self._labels[point])
            candidates = _persistent(point[0])
            copies += len(candidates) if len(candidates) > 1 else 0
            if copies > limits.MAX_ORDER_CHOICES:
                raise TooManyOrdersError
            for place, label in zip(candidates, self._choose(len(candidates)), strict=True):
                self._code.append(label)
                self._run(place, point)
        for place in self._threads.places:  # so that their checks count, as unreachable
            if place.event is not None and place not in self._seen and place.event.fails:
                targets = {to: self._exit for each in place.event.code for to in jump_targets(each)}
                self._code += [*copied(place.event.code, targets), ins.Jump(self._exit, span)]
        return [*self._code, self._exit]

    def _label(self, places: set[_Place], unused: frozenset[Event]) -> ins.Label:
        _settle(places)
        if self._threads.exit in places:
            return self._exit
        point = frozenset(places), unused
        if point not in self._labels:
            self._labels[point] = ins.Label(self._statement)
            ahead = 0
            for place in places:
                ahead |= place.ahead
            # Each step leaves less ahead, so all jumps go forward.
            heapq.heappush(self._waiting, (-ahead.bit_count(), len(self._labels), point))
        return self._labels[point]

    def _choose(self, count: int) -> list[ins.Label]:
        span = self._statement
        labels = [ins.Label(span) for _ in range(count)]
        if count > 1:
            cases = [(index, index, label) for index, label in enumerate(labels[:-1])]
            self._code.append(ins.Switch(Choice(count, self._int, span), cases, labels[-1], span))
        return labels

    def _run(self, place: _Place, point: _Point) -> None:
        event, span = place.event, self._statement
        assert event is not None
        self._seen.add(place)
        others, unused = point[0] - {place}, point[1]
        if event.is_read:
            unused |= {event}
        elif not event.is_probe:
            unused -= set(event.uses)
        labels = [self._label({*others, successor}, unused) for successor in place.successors]
        if not event.is_block and isinstance(event.code[0], _CONTROL):
            targets = dict(zip(jump_targets(event.code[0]), labels, strict=True))
            self._code += copied(event.code, targets)
            return
        if event.is_probe:
            self._code += dead_end(event.code, span, self._int)
        else:
            self._code += copied(event.code, {})
        for read in place.repeats:
            if read.event is not None and read.event in unused:
                self._maybe_repeat(read.event, unused)
        self._code.append(ins.Jump(labels[0], span))

    def _maybe_repeat(self, read: Event, unused: frozenset[Event]) -> None:
        again, after = self._choose(2)
        self._code.append(again)
        for place in reversed(self._threads.places):
            event = place.event
            if event is not None and event in unused and (event is read or read in event.uses):
                self._code += copied(event.code, {})
        self._code.append(after)


def _settle(places: set[_Place]) -> None:
    """Pass the forks, and the ends of those whose threads have all ended."""
    waiting = list(places)
    while waiting:
        place = waiting.pop()
        if place.event is None and place.successors and place in places:  # noqa: SIM102
            if places.issuperset(place.siblings):
                places.difference_update([place, *place.siblings])
                places.update(place.successors)
                waiting += place.successors


def _persistent(places: frozenset[_Place]) -> list[_Place]:
    """The fewest events such that no rival of one can run before one of them has."""
    ready = sorted((p for p in places if p.event is not None), key=lambda place: -place.bit)
    best = ready
    for first in ready:
        chosen = [first]
        for member in chosen:
            chosen += [p for p in ready if p.ahead & member.rivals and p not in chosen]
        if len(chosen) < len(best):
            best = chosen
        if len(best) == 1:
            break
    return best
