"""Calls past their budget, and recursion: one analysis serves every call that it includes.

A summary has an entry state, and the ways in which the body ends from there. A call that the entry
does not include widens it, and the body runs again. Each function has few summaries, and each entry
can grow only so often, so the cost follows the size of the text. Only the keys that the body was
seen to use are compared.

A call of a function whose body is running gets the exits found so far. The outermost summary that
such calls depend on repeats until nothing grows, and runs each of the others once in each round.
"""

from collections.abc import Callable
from typing import Final, final

from analyzer.calls.frames import Copies, Frame, assume_unshared
from analyzer.calls.returns import Adoption, Exit, Return
from analyzer.calls.shares import tells_calls_apart
from analyzer.checks.plan import FEW_ALLOCATIONS
from analyzer.checks.trace import Context
from analyzer.iteration.iterator import Iterator
from analyzer.iteration.partitioning import outcome_of
from analyzer.limits import PATIENT_SUMMARY_RUNS, SUMMARIES_PER_FUNCTION
from analyzer.memory.objects import HEAP, OUTSIDE, MemoryObject
from analyzer.memory.state import Recording, Register, State, empty_state
from analyzer.memory.storage import pointers_in, stored
from analyzer.memory.widening import Strategy, Widening
from analyzer.memory.writes import WriteLog
from analyzer.numeric.integers import IntValue
from analyzer.numeric.value import Value
from analyzer.semantics.heap import Heap
from analyzer.semantics.machine import Machine

_PAUSED: Final = -1  # in place of an outcome: outside code runs, and the call goes on later
_SETTLED: Final = 1 << 30


@final
class Body:
    """What can be summed up: a function, or all that outside code does during one call."""

    def __init__(
        self,
        machine: Machine,
        run: Callable[[State], tuple[list[State], Context | None]],
        parameters: list[MemoryObject],
        result: MemoryObject | None,
        own: Callable[[], list[MemoryObject]],
        share: int,
    ) -> None:
        self.run = run
        self.parameters = parameters
        self.result = result
        self.own = own  # its locals
        self.copies = Copies(machine)
        self.copies.keys.update([parameter.key for parameter in parameters])
        self.summaries: dict[object, _Summary] = {}
        self.share = share  # steps after which fewer calls get a summary of their own
        self.spent = 0  # in its runs, without those of other bodies
        self.running: _Summary | None = None
        # It hands a copy to another thread, whose writes would miss the caller's own object.
        self.shares_copies = False


@final
class _Summary:
    def __init__(self, body: Body, entry: State, widenings: list[Widening]) -> None:
        self.body = body
        self.entry = entry
        self.entering, self.leaving = widenings
        self.keys: dict[int, None] = {}  # that the body uses
        self.registers: list[Register] = []  # among those
        self.log = WriteLog()
        self.exits: dict[int, Exit] = {}  # by outcome
        self.paused: State | None = None  # in the run that is under way
        self.context: Context | None = None
        self.checked = False  # its latest run was in checking mode
        self.solved = -1  # when its exits became final for its entry; -1 if they are not
        # While it is part of a recursion that is being solved:
        self.depth = _SETTLED  # its place among the running ones
        self.head = _SETTLED  # that of the outermost one that it depends on
        self.members: list[_Summary] = []  # that depend on it, and have run in this round
        self.recursive = False
        self.grew = False


@final
class CallSummaries:
    def __init__(self, machine: Machine, heap: Heap, on_pause: Callable[[State], None]) -> None:
        self.machine = machine
        self._adoption = Adoption(heap)
        self._on_pause = on_pause
        self._bodies: list[Body] = []
        self._running: list[_Summary] = []
        self._floor = 0
        self._in_others = 0  # steps of the runs inside the current one
        self._iterator = Iterator(machine)

    def begin_pass(self, iterator: Iterator) -> None:
        self._iterator, self._running, self._floor = iterator, [], 0
        for body in self._bodies:
            body.summaries, body.spent, body.running = {}, 0, None
        self._bodies = []

    def is_running(self) -> bool:
        return bool(self._running)

    def catch_pauses(self, floor: int = -1) -> int:
        """Outside code makes calls from here. Returns the `floor` to go back to."""
        before, self._floor = self._floor, len(self._running) if floor < 0 else floor
        return before

    def pause(self, state: State) -> None:
        """Outside code sees this state, in the form that it has where that code made its call."""
        if len(self._running) == self._floor:
            self._on_pause(state)
            return
        summary = self._running[-1]
        if summary.paused is None:
            summary.paused = state.fork()
        else:
            self.machine.product.join(summary.paused, state)

    def call(
        self, body: Body, state: State, arguments: list[Value], place: object, optional: bool
    ) -> list[tuple[State, Value | None]] | None:
        """The states after it, each with the result; None if it needs a context of its own, and is
        `optional`. `place` names the blocks that it allocates."""
        run = self.machine.run
        frame = Frame(body.copies, state, arguments, body.own())
        for index, parameter in enumerate(body.parameters):
            frame.values[parameter.key] = frame.arguments[index]
            self.machine.note_holder(parameter, frame.arguments[index])
        if run.checking:
            self._record(body, frame)
        summary = body.running or self._summary_for(body, frame)
        grew = self._admit(summary, frame)
        unchecked = run.checking and not summary.checked
        if summary.depth != _SETTLED or summary.head != _SETTLED:
            self._depend_on(summary, grew)
            if unchecked and summary.depth == _SETTLED:
                self._solve(summary, frame)
        elif (
            grew
            or unchecked
            or summary.solved < 0
            or not state.space.is_current([], summary.solved)
        ):
            self._solve(summary, frame)
        if body.shares_copies and optional:
            return None
        for copy in frame.actuals if body.shares_copies else ():
            assume_unshared(self.machine, copy)
        run.link(summary.context)
        return self._outcomes(summary, frame, place)

    def _record(self, body: Body, frame: Frame) -> None:
        machine = self.machine
        for parameter in body.parameters:
            value = frame.values[parameter.key] if parameter.scalar else None
            machine.run.record(machine.whole(parameter), value, True)
        for actual, copy in frame.copy_of.items():
            if copy is not None and copy is not actual:
                machine.run.record(machine.whole(actual), None, False)
                machine.run.record_change(copy, actual.kind == OUTSIDE)

    def _summary_for(self, body: Body, frame: Frame) -> _Summary:
        """Calls that differ in what their arguments point to stay apart, as long as they are few.
        Small facts such as the interrupt mask always do."""
        state = frame.state
        values = [state.get(register.key) for register in state.space.registers]
        modes = tuple([(v.lo, v.hi) if isinstance(v, IntValue) else None for v in values])
        pointees = tuple([_pointees(argument) for argument in frame.arguments])
        key: object = (modes, pointees)
        if key not in body.summaries and body.spent > body.share * self.machine.run.inlining():
            key = (modes, tuple([o for each in pointees for o in each if tells_calls_apart(o)]))
        if key not in body.summaries and len(body.summaries) >= SUMMARIES_PER_FUNCTION:
            key = modes
        summary = body.summaries.get(key)
        if summary is None:
            if not body.summaries:
                self._bodies.append(body)
            widenings = [self._widening(), self._widening()]
            summary = body.summaries[key] = _Summary(body, empty_state(state.space), widenings)
        return summary

    def _widening(self) -> Widening:
        return self._iterator.widening(self.machine.request.precision, set())

    def _admit(self, summary: _Summary, frame: Frame) -> bool:
        """Make its entry include the call. Whether that changed it."""
        entry, probe = summary.entry, summary.entry.fork()
        self.machine.run.spend(len(summary.keys) >> 3)
        for key in summary.keys:
            probe.set(key, frame.value(key))
        before = entry.fork()
        grew = self.machine.product.join(entry, probe, summary.entering)
        # The join has made relations of the two states, which need not hold for the next call.
        for key in entry.differences(before):
            if not isinstance(entry.space.slots[key], (MemoryObject, Register)):
                entry.set(key, None)
        if grew:
            _next_round(summary.entering)
        return grew

    def _depend_on(self, summary: _Summary, grew: bool) -> None:
        """It is running, or rests on one that is, so its exits are not final."""
        depth = min(summary.depth, summary.head)
        head = self._running[depth]
        head.recursive = True
        head.grew = head.grew or grew
        for inner in self._running[depth + 1 :]:
            inner.head = min(inner.head, depth)

    def _solve(self, summary: _Summary, frame: Frame) -> None:
        space = frame.state.space
        self._complete_entry(summary, frame)
        if summary.solved >= 0 and not summary.recursive:
            summary.exits = {}
        summary.solved, summary.depth, summary.body.running = -1, len(self._running), summary
        self._running.append(summary)
        while True:
            summary.grew = False
            changed = self._run(summary)
            if summary.head != _SETTLED or not (summary.recursive and (changed or summary.grew)):
                break
            for member in summary.members:
                member.head = _SETTLED
            summary.members = []
        self._running.pop()
        summary.depth, summary.body.running = _SETTLED, None
        members, summary.members = [summary, *summary.members], []
        if summary.head == _SETTLED:
            for member in members:
                member.head, member.solved = _SETTLED, space.new_token()
        else:
            head = self._running[summary.head]
            head.grew = head.grew or changed or summary.grew
            for member in members:
                member.head, member.recursive = summary.head, True
            head.members += members
        for key in summary.keys:
            frame.value(key)  # so does the caller use it

    def _complete_entry(self, summary: _Summary, frame: Frame) -> None:
        """With this caller's values for the keys that the body has not used yet."""
        space = frame.state.space
        entry = empty_state(space)
        with Recording(space, False):
            for slot in [*space.lasting, *space.registers]:
                entry.set(slot.key, frame.state.get(slot.key))
            for key, value in frame.values.items():
                entry.set(key, value)
            for key in summary.keys:
                entry.set(key, summary.entry.get(key))
        self.machine.run.spend(len(space.lasting) >> 4)
        summary.entry = entry

    def _run(self, summary: _Summary) -> bool:
        """Whether it has shown more than was known of the summary."""
        machine, body, log = self.machine, summary.body, summary.log
        known, objects = (len(summary.keys), log.growth), len(log.ranges)
        outer = machine.product.log_to(log)
        start, in_others, self._in_others = machine.run.spent(), self._in_others, 0
        summary.checked = machine.run.checking
        allocations = machine.run.limit_allocations(FEW_ALLOCATIONS)
        with machine.run.calling(), self._iterator.afresh(), Recording(machine.space) as recording:
            results, summary.context = body.run(summary.entry.fork())
        machine.product.log_to(outer)
        machine.run.limit_allocations(allocations)
        body.spent += machine.run.spent() - start - self._in_others
        self._in_others = in_others + machine.run.spent() - start
        for key in recording.keys:
            self._use(summary, key)
        if len(log.ranges) > objects:
            summary.exits = {}  # these lack the objects that were not known to be written
        ends: dict[int, State] = {}
        for result in results:
            outcome = 0 if body.result is None else outcome_of(result.get(body.result.key))
            result.clear_notes()
            if ends.setdefault(outcome, result) is not result:
                machine.product.join(ends[outcome], result)
        if summary.paused is not None:
            ends[_PAUSED], summary.paused = summary.paused, None
        changed = False
        for outcome, end in sorted(ends.items(), key=_first):
            shared = [] if machine.threads is None else machine.threads.shared_objects(end)
            body.shares_copies = body.shares_copies or not body.copies.members.isdisjoint(shared)
            changed = self._add_exit(summary, outcome, end) or changed
        _next_round(summary.leaving)
        return changed or known != (len(summary.keys), log.growth)

    def _use(self, summary: _Summary, key: int) -> None:
        slot = self.machine.space.slots[key]
        if key in summary.keys:
            return
        if isinstance(slot, Register):
            summary.registers.append(slot)
        elif not (
            isinstance(slot, MemoryObject) and (slot.lasting or key in summary.body.copies.keys)
        ):
            return
        summary.keys[key] = None

    def _add_exit(self, summary: _Summary, outcome: int, end: State) -> bool:
        body, space = summary.body, end.space
        inputs = body.copies.keys
        changed = [
            owner
            for owner in summary.log.ranges
            if (owner.lasting and owner.kind != HEAP)
            or (owner.addressable and (owner.lasting or owner.key in inputs))
        ]
        changed += [
            copy
            for copy in body.copies.sentinels
            if copy.kind == OUTSIDE
            and copy.key in summary.keys
            and copy not in summary.log.ranges
            and summary.log.forgets_outside
        ]
        exit = Exit(empty_state(space), changed)
        for register in summary.registers:
            exit.state.set(register.key, end.get(register.key))
        for sentinel in body.copies.sentinels.values():
            if sentinel in summary.log.ranges:
                exit.state.set(sentinel.key, end.get(sentinel.key))
        waiting = changed + ([] if body.result is None else [body.result])
        while waiting:
            owner = waiting.pop()
            value = end.get(owner.key)
            exit.state.set(owner.key, value)
            if owner.extent is not None:
                exit.state.set(owner.extent.owner.key, end.get(owner.extent.owner.key))
            for pointer in pointers_in(value) if value is not None and owner.holds_pointers else []:
                for target in pointer.targets:
                    block = target.owner
                    is_new = block.kind == HEAP and not block.lasting and block.key not in inputs
                    if is_new and block not in exit.fresh and end.get(block.key) is not None:
                        exit.fresh[block] = None
                        waiting.append(block)
        known = summary.exits.get(outcome)
        summary.exits[outcome] = exit
        if known is None:
            return True
        grew = self.machine.product.join(known.state, exit.state, summary.leaving)
        merged = summary.exits[outcome] = Exit(known.state, changed)
        merged.fresh.update(known.fresh | exit.fresh)
        return grew

    def _outcomes(
        self, summary: _Summary, frame: Frame, place: object
    ) -> list[tuple[State, Value | None]]:
        results: list[tuple[State, Value | None]] = []
        exits, variable = list(summary.exits.items()), summary.body.result
        states = [frame.state.fork() for _ in exits[1:]] + [frame.state]
        for index, (outcome, exit) in enumerate(exits):
            back = Return(frame, states[index], exit, summary.log)
            back.apply(self._adoption, place, summary.registers)
            if outcome == _PAUSED:
                self.pause(states[index])
            else:
                value = None if variable is None else back.outward(stored(exit.state, variable))
                results.append((states[index], value))
        return results


def _pointees(argument: Value) -> tuple[MemoryObject, ...]:
    """Without blocks: those of a linked structure come in too many combinations."""
    owners = [target.owner for pointer in pointers_in(argument) for target in pointer.targets]
    return tuple([owner for owner in owners if not owner.freeable])


def _first(item: tuple[int, State]) -> int:
    return item[0]


def _next_round(widening: Widening) -> None:
    """Each round costs a run of the body, so after a few every bound that moves gives up."""
    widening.next_round()
    if widening.round == PATIENT_SUMMARY_RUNS:
        widening.hasten(Strategy(0, widening.strategy.ratio, [], 0.0, 0))
    elif widening.round == 3 * PATIENT_SUMMARY_RUNS:
        widening.hasten(Strategy(0, 0.0, [], 0.0, 0))
