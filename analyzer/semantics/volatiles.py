"""Volatile variables as memory: a read gives any value that any code may ever store.

Those values are found as an invariant is. A run reads what is assumed so far, and notes what it
stores; it is repeated until that adds nothing. Only checking mode notes, since its states cover all
executions. A read also sees the state's own value, so a loop finds most of its values in one run.
"""

from typing import final

from analyzer.checks.plan import Plan
from analyzer.ir.expressions import Place
from analyzer.ir.program import Function, Program
from analyzer.ir.symbols import Variable
from analyzer.limits import MAX_VOLATILE_GROWTHS
from analyzer.memory.content import Content, Segment, filled
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import member_path
from analyzer.memory.locations import Portion
from analyzer.memory.objects import CODE, STATIC, MemoryObject
from analyzer.memory.pointers import FOREIGN, Pointer
from analyzer.memory.state import Space, State, empty_state
from analyzer.memory.storage import (
    content_of,
    mapped_pointers,
    read_block,
    read_scalar,
    simplified,
    written,
)
from analyzer.memory.widening import Strategy, Widening
from analyzer.numeric.integers import ZERO, IntValue, constant
from analyzer.numeric.value import Value
from analyzer.request import Request
from analyzer.semantics.inputs import Inputs
from analyzer.semantics.volatile_counters import Counter, Steppers
from analyzer.semantics.volatile_text import VolatileText, member_name


@final
class _Contents:
    """Of one variable."""

    def __init__(self, initial: Content) -> None:
        self.base = initial  # with what is known before any run
        self.stored = initial  # with what the runs have stored
        self.growths = 0
        self.written: set[tuple[int, int]] = set()  # ranges of bits
        self.inputs: set[tuple[int, int]] = set()  # those that turned out to be
        self.reads: dict[tuple[int, int, int], tuple[IntValue, bool]] = {}  # and if it is a test


@final
class Volatiles:
    def __init__(self, program: Program, request: Request, space: Space, inputs: Inputs) -> None:
        self.text = VolatileText(program)
        self.tracked: dict[MemoryObject, _Contents] = {}
        self.counters: dict[MemoryObject, Counter] = {}
        names = [function.name for function in program.functions if function.defined]
        self._steppers = Steppers(program, "main" not in names)
        self._enabled = request.volatile == "memory"
        self._space = space
        self._inputs = inputs
        self._assumed = empty_state(space)
        self._widening = Widening(Strategy(0, 0.0, [], 0.0, 1), set())

    def is_memory(self, owner: MemoryObject, variable: Variable) -> bool:
        """Whether all that may write to it is in the program, and something there does."""
        if not (self._enabled and (owner.volatile or owner.volatile_members)) or owner.size <= 0:
            return False
        if owner.public or owner.const or variable.section or variable.weak:
            return False
        if owner.volatile and owner.scalar and owner in self._inputs.declared:
            return False
        return variable in self.text.variables or variable.address_taken

    def track(self, owner: MemoryObject, variable: Variable) -> None:
        """Call once it has its initial value."""
        self.tracked[owner] = _Contents(content_of(self._assumed, owner))
        counter = self._steppers.counter(owner, variable)
        if counter is not None:
            self.counters[owner] = counter
        for key, limits in self.text.limits.items():
            if key is variable or (isinstance(key, str) and not owner.scalar):
                for limit in limits if key is variable or _has_member(owner, key) else []:
                    owner.thresholds.add(float(limit))
                    owner.thresholds.add(float(limit - 1))

    def begin_pass(self, plan: Plan) -> None:
        """From nothing, since what a weaker pass has found may sustain itself."""
        strategy = Strategy(1, 16.0, sorted(plan.thresholds), 0.0, 1)
        self._widening = Widening(strategy, set(), self._space.pointer_bits)
        self._assumed = empty_state(self._space)
        for counter in self.counters.values():
            counter.reset()
        for owner, contents in self.tracked.items():
            contents.stored, contents.growths = contents.base, 0
            self._assumed.set(owner.key, simplified(contents.base, owner))

    def read(self, portion: Portion, width: int, place: Place | None) -> Value | None:
        """What code may ever store there. None for an input."""
        owner, offsets = portion.owner, portion.offsets
        contents = self.tracked.get(owner)
        if contents is None or owner.given_to_hardware:
            return None
        if not owner.volatile:
            ends = (offsets.lo, offsets.lo + width - 1, offsets.hi, offsets.hi + width - 1)
            if not all([owner.has_volatile_member(bit, bit + 1) for bit in ends]):
                return None
        name = "" if place is None or not place.volatile else member_name(place)
        if (name and name not in self.text.members) or self._is_declared(portion, width):
            return None
        key = (offsets.lo, offsets.hi, width)
        if place in self.text.tested or key not in contents.reads:
            contents.reads[key] = (offsets, place in self.text.tested)
        return read_scalar(self._assumed, owner, offsets, width)

    def read_whole(self, portion: Portion, width: int) -> Content | None:
        """The same for a copy of a struct or an array."""
        owner, offsets = portion.owner, portion.offsets
        contents = self.tracked.get(owner)
        if contents is None or owner.given_to_hardware or self._is_declared(portion, width):
            return None
        for start, end in _volatile_ranges(owner):
            first, last = max(start, offsets.lo), min(end, offsets.hi + width)
            if first < last and not _covers(contents.written, first, last):
                return None
        return read_block(self._assumed, owner, offsets, width)

    def holds_stores(self, owner: MemoryObject, bit: int) -> bool:
        """Whether the code's stores explain what is read there, and not an input."""
        contents = self.tracked.get(owner)
        if contents is None or owner.given_to_hardware:
            return False
        if self._is_declared(Portion(owner, constant(bit)), 1):
            return False
        is_written = any(start <= bit < end for start, end in contents.written)
        return is_written and not any(start <= bit < end for start, end in contents.inputs)

    def _is_declared(self, portion: Portion, width: int) -> bool:
        start, end = portion.offsets.lo, portion.offsets.hi + width
        parts = self._inputs.declared.get(portion.owner, [])
        return any(part.start < end and start < part.end for part in parts)

    def note_store(self, portion: Portion, block: list[Segment], by: Function | None) -> None:
        owner, offsets = portion.owner, portion.offsets
        if owner in self.counters:
            is_whole = len(block) == 1 and block[0].width == owner.bits
            self.counters[owner].note(by, block[0].value if is_whole else None)
        contents = self.tracked.get(owner)
        start, end = offsets.lo, offsets.hi + block[-1].end
        if contents is not None and (owner.volatile or owner.has_volatile_member(start, end)):
            lasting = _lasting(Content(block, self._space.big_endian)).segments
            contents.stored = written(contents.stored, owner, offsets, lasting, False)
            contents.written.add((start, end))

    def note_change(self, state: State, owner: MemoryObject) -> None:
        """Any part may have been written."""
        if owner in self.counters:
            self.counters[owner].note(None, None)
        contents = self.tracked.get(owner)
        if contents is not None:
            contents.stored = contents.stored.join(_lasting(content_of(state, owner)), JOIN)

    def admit(self, owner: MemoryObject, start: int, end: int, value: Value | None) -> None:
        """Code that no run sees may store `value` there, or anything if that is None."""
        contents = self.tracked[owner]
        if owner in self.counters:
            self.counters[owner].note(None, value)
        width = 1 if value is None else end - start
        block = [Segment(0, end - start, width, value or self._inputs.foreign)]
        at = ZERO.shifted(start)
        contents.base = written(contents.base, owner, at, block, False)
        contents.stored = written(contents.stored, owner, at, block, False)
        contents.written.add((start, end))

    def grow(self) -> bool:
        """Whether the runs have stored more than they read."""
        grew = False
        for owner, contents in self.tracked.items():
            old = content_of(self._assumed, owner)
            stored = old
            for start, end in _volatile_ranges(owner):
                stored = stored.replaced(contents.stored.pieces(start, end))
            self._widening.visit(owner.key, owner)
            new = old.join(stored, self._widening)
            if new is old or new.same(old) or owner.given_to_hardware:
                continue
            contents.growths += 1
            if contents.growths > MAX_VOLATILE_GROWTHS:
                new = new.join(filled(0, owner.bits, self._inputs.foreign, new.big_endian), JOIN)
            self._assumed.set(owner.key, simplified(new, owner))
            grew = grew or bool(contents.reads) or not owner.scalar
        for counter in self.counters.values():
            grew = counter.grow(self._widening) or grew
        self._widening.next_round()
        return grew

    def find_inputs(self) -> None:
        """Call when nothing grows. Something else must be writing to what the code reads and never
        writes, and to a flag that it tests and only ever clears."""
        for owner, contents in self.tracked.items():
            for (first, last, width), (offsets, tested) in contents.reads.items():
                end = last + width
                is_written = any(a < end and first < b for a, b in contents.written)
                is_clear = read_scalar(self._assumed, owner, offsets, width) is ZERO
                if not is_written or (tested and is_clear):
                    contents.inputs.add((first, end))
                    block = [Segment(0, width, 1, self._inputs.foreign)]
                    contents.base = written(contents.base, owner, offsets, block, False)
                    contents.stored = written(contents.stored, owner, offsets, block, False)


def _volatile_ranges(owner: MemoryObject) -> list[tuple[int, int]]:
    if owner.volatile:
        return [(0, owner.bits)]
    return [(a, min(b, owner.bits)) for a, b in owner.volatile_members if a < min(b, owner.bits)]


def _has_member(owner: MemoryObject, name: Variable | str) -> bool:
    paths = [member_path(owner.type, a, b - a) for a, b in owner.volatile_members[:16]]
    return owner.volatile or any(path.endswith(f".{name}") for path in paths)


def _covers(ranges: set[tuple[int, int]], start: int, end: int) -> bool:
    for first, last in sorted(ranges):
        if first <= start:
            start = max(start, last)
    return start >= end


def _lasting(content: Content) -> Content:
    """Locals and blocks mean nothing in another state. They escape when they are stored here."""
    result = mapped_pointers(content, _without_passing_targets)
    assert isinstance(result, Content)
    return result


def _without_passing_targets(pointer: Pointer) -> Pointer:
    kept = [target for target in pointer.targets if target.owner.kind in (STATIC, CODE)]
    if len(kept) == len(pointer.targets):
        return pointer
    return Pointer(kept, pointer.null, pointer.address, pointer.flags | FOREIGN)
