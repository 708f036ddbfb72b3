"""Walks over the bytes behind a pointer until one of them ends the walk."""

from collections.abc import Iterator
from typing import Final, final

from analyzer.checks.violations import Premise
from analyzer.contracts.conventions import is_character
from analyzer.libc.library_call import LibraryCall
from analyzer.libc.regions import FAR
from analyzer.limits import MAX_KNOWN_STRING, MAX_SCANNED_BYTES, MAX_STRING_STARTS
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import MemoryObject
from analyzer.memory.pointers import WHOLE, Target, join_optional
from analyzer.memory.raw import Indeterminate, any_bits, bits_of, pointer_in
from analyzer.memory.storage import content_of, read_scalar
from analyzer.numeric.integers import ZERO, IntValue, interval
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.dereference import Resolved, size_of
from analyzer.semantics.terminators import is_string
from pytest_absint.common.kinds import BOUNDS, UNSET

ANY_BYTE: Final = any_bits(8)
_HOLDS_STRING: Final = Premise("a `char` buffer from outside that is read as a string holds one")


@final
class Scan:
    """The walks from all that a pointer may be, each over at most `limit` bytes."""

    def __init__(self, call: LibraryCall, resolved: Resolved, stop: IntValue, limit: int) -> None:
        self.call = call
        self.stop = stop
        self.limit = limit
        self.found: IntValue | None = None  # how many bytes come before the one that stops it
        self.exhausted = False  # a walk may get to the limit
        self.passed: IntValue | None = None  # the values of those bytes
        self.literals: list[bytes] | None = []  # all that they can spell, if known
        self.unset: Indeterminate | None = None
        self.overrun: MemoryObject | None = None  # a walk may leave this, or an array in it
        self.furthest = 0  # the last position in an object at which a walk may end
        self.racing = False
        self._unbounded = limit >= call.model.size_t.max // 2 - 1
        if resolved.flags:
            self.found, self.passed, self.literals = interval(0, limit), ANY_BYTE, None
            self.exhausted = True
        self._past_unset = UNSET not in call.machine.kinds  # a walk goes on behind such a byte
        self._scan_all(resolved.targets)

    def _scan_all(self, targets: list[Target]) -> None:
        for target in targets:
            self._scan(target)
        if self.unset is not None and not self.unset.assumed and not self._past_unset:
            # The code behind gets any length. A walk that overruns only so has its alarm already.
            overrun, self._past_unset = self.overrun, True
            for target in targets:
                self._scan(target)
            self.overrun = overrun

    def _scan(self, target: Target) -> None:
        call, owner = self.call, target.owner
        size = size_of(call.state, owner)
        if owner.assumed and call.machine.run.checking:
            call.machine.run.findings.note_need(owner, FAR, False)
        # Counted from the window's start: bytes before `safe` exist, those from `end` on do not.
        safe = end = 2 * FAR
        if size is not None:
            safe, end = size.lo - target.start.hi, min(size.hi, FAR) - target.start.hi
        if target.window != WHOLE:
            safe, end = min(safe, target.window), min(end, target.window)
        offsets = target.offset.within(-FAR if owner.assumed else 0, min(end, FAR))
        if offsets is None:
            if size is None:
                self.found, self.passed, self.literals = interval(0, self.limit), ANY_BYTE, None
            self.overrun = self.overrun if size is None else owner
            return
        portion = Portion(owner, offsets.add(target.start).scaled(8))
        width = max(min(end - offsets.hi, self.limit), 1) * 8
        location = Location(call.machine.space, [portion], 0, width, None, None)
        self.racing = call.machine.races(call.state, location) or self.racing
        if call.machine.run.checking:
            call.machine.run.record(location, None, False)
        starts = [(offsets.lo, offsets.hi)]
        if offsets.count() <= MAX_STRING_STARTS:
            starts = [(offset, offset) for offset in offsets.members()]
        for first, last in starts:
            past = self._walk(target, first, last, min(end, last + self.limit))
            self.furthest = max(self.furthest, min(past, end) - 1 + target.start.hi)
            if past > safe and (size is not None or target.window != WHOLE):  # noqa: SIM102
                if target.window != WHOLE or not self._ends_inside(owner):
                    self.overrun = owner

    def _ends_inside(self, owner: MemoryObject) -> bool:
        """By its contract, from any byte of it."""
        call, promise = self.call, owner.promise
        if promise is None or self.stop is not ZERO:
            return False
        if is_string(owner):
            return call.machine.terminators.is_terminated(call.state, owner)
        # The size of a caller's `char` buffer does not tell whether it holds a string.
        if not (self._unbounded and is_character(owner.type) and promise.is_guess()):
            return False
        if not (promise.writable or promise.size >= 0):
            return False
        call.machine.run.assume(BOUNDS, call.span, _HOLDS_STRING)
        return True

    def _walk(self, target: Target, first: int, last: int, end: int) -> int:
        """From any offset in `[first, last]`. Returns the offset before which it surely ends."""
        stop = self.stop
        stops: IntValue | None = None
        spelled: bytearray | None = bytearray() if first == last else None
        past = last + self.limit
        ended = False
        for lo, hi, value in self._runs(target, first, end):
            self.call.machine.run.spend(lo % 4 == 0)  # four runs cost about one instruction
            byte = self._byte(value)
            surely = byte is None or (stop.is_constant and byte.same(stop))
            ended = surely and hi > last
            if ended:
                hi = past = max(lo, last) + 1
            if byte is not None and byte.meet(stop) is not None:
                stops = join_optional(stops, interval(lo, hi - 1))
            if byte is None or not byte.is_constant or hi - first > MAX_KNOWN_STRING:
                spelled = None
            if ended:
                break
            if byte is not None and not surely:
                other = byte.without(stop.lo) if stop.is_constant else byte
                self.passed = join_optional(self.passed, other)
                if spelled is not None:
                    spelled.extend(bytes([byte.lo]) * (hi - lo))
        if stops is not None:
            counts = interval(max(stops.lo - last, 0), min(stops.hi - first, self.limit))
            self.found = join_optional(self.found, counts)
        if not ended or past - first > self.limit:
            self.exhausted = self.exhausted or first + self.limit <= end or end >= FAR
        if spelled is None or self.literals is None or not (ended or past <= end):
            self.literals = None
        elif bytes(spelled) not in self.literals:
            self.literals.append(bytes(spelled))
        return past

    def _byte(self, value: Value) -> IntValue | None:
        """None if no execution gets past reading it."""
        machine = self.call.machine
        if pointer_in(value) is not None:
            machine.escapes.escape(self.call.state, value)
        if not isinstance(value, Indeterminate):
            return bits_of(value, 8)
        if self.unset is None or self.unset.assumed:
            self.unset = value
        if self._past_unset or (value.assumed and value.value is None):
            return ANY_BYTE
        return None if value.value is None else bits_of(value.value, 8)

    def _runs(self, target: Target, first: int, end: int) -> Iterator[tuple[int, int, Value]]:
        """Stretches of offsets, each with what its bytes may be."""
        state, owner, start = self.call.state, target.owner, target.start
        content = content_of(state, owner)
        offset, singles = first, 0
        while offset < end:
            past = offset + 1
            if owner.volatile or owner.has_volatile_member(
                (start.lo + offset) * 8, (start.hi + end) * 8
            ):
                yield offset, end, ANY_BYTE
                return
            if singles >= MAX_SCANNED_BYTES:
                past = end
            elif start.step or owner.folds:
                singles += 1
            else:
                segment = content.segments[content.find((start.lo + offset) * 8)]
                if segment.width <= 8:
                    past = max(min(segment.end // 8 - start.lo, end), past)
                else:
                    singles += 1
            places = start.add(interval(offset, past - 1)).scaled(8)
            yield offset, past, read_scalar(state, owner, places, 8)
            offset = past
