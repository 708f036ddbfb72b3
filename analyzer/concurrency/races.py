"""Data races: pairs of accesses of which one can come in the middle of the other's thread."""

from math import gcd
from typing import final

from analyzer.checks.findings import Race, Site
from analyzer.checks.passes import Pass
from analyzer.checks.trace import Event
from analyzer.concurrency.schedule import Schedule
from analyzer.concurrency.threads import Protection, Thread
from analyzer.ir.spans import Span
from analyzer.ir.types import ArrayType, RecordType, Type
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import MemoryObject
from pytest_absint.common.kinds import RACE


@final
class _Accesses:
    """Those of one thread that differ only in where they are in the text."""

    def __init__(
        self, thread: Thread, where: Protection, portion: Portion, location: Location, write: bool
    ) -> None:
        self.thread, self.where, self.write = thread, where, write
        self.offsets, self.width = portion.offsets, location.width
        self.atomic = location.place is not None and location.place.atomic
        self.volatile = location.type is not None and (location.volatile or portion.owner.volatile)
        self.places: dict[Span, tuple[Site, Event]] = {}

    def overlaps(self, other: "_Accesses") -> bool:
        a, b = self.offsets, other.offsets
        if b.lo >= a.hi + self.width or a.lo >= b.hi + other.width:
            return False
        period = gcd(a.step, b.step)
        shift = (b.lo - a.lo) % period if period else 0
        return shift < self.width or shift + other.width > period


@final
class Races:
    def __init__(self, schedule: Schedule, word: int) -> None:
        self._schedule, self._word = schedule, word
        self._accesses: dict[MemoryObject, dict[object, _Accesses]] = {}

    def begin_round(self) -> None:
        self._accesses = {}

    def note(
        self,
        run: Pass,
        thread: Thread,
        where: Protection,
        portion: Portion,
        location: Location,
        write: bool,
    ) -> None:
        site, event = run.site, run.event
        if site is None or event is None:
            return
        new = _Accesses(thread, where, _whole_unit(portion, location), location, write)
        if new.offsets is not portion.offsets or location.width % 8:
            new.width = (portion.offsets.lo % 8 + location.width + 7) // 8 * 8
        at = new.offsets
        key = (thread, where, write, at.lo, at.hi, at.step, new.width, new.atomic, new.volatile)
        known = self._accesses.setdefault(portion.owner, {}).setdefault(key, new)
        span = site.instruction.span if location.place is None else location.place.span
        known.places.setdefault(span, (site, event))

    def report(self, run: Pass) -> None:
        for owner, table in self._accesses.items():
            every = list(table.values())
            writes = [each for each in every if each.write]
            first = every[0].thread
            alone = all([each.thread is first for each in every])
            if not writes or (alone and not self._schedule.is_many(first)):
                continue
            for mine in every:
                other = self._rival(mine, writes + every if mine.write else writes, writes, every)
                race = None if other is None else self._race(owner, mine, other)
                for span, (site, event) in mine.places.items():
                    run.checks.declare(span, RACE, site)
                    if race is not None:
                        run.fail_by_race(race, span, site, event)

    def _rival(
        self,
        mine: _Accesses,
        candidates: list[_Accesses],
        writes: list[_Accesses],
        every: list[_Accesses],
    ) -> _Accesses | None:
        single: bool | None = None
        for other in candidates:
            if (mine.atomic and other.atomic) or not mine.overlaps(other):
                continue
            if not self._schedule.can_run(other.thread, other.where, mine.thread, mine.where):
                continue
            if self._is_word(mine) and self._is_word(other):
                single = self._has_one_writer(mine, writes, every) if single is None else single
                if single:
                    continue
            return other
        return None

    def _is_word(self, access: _Accesses) -> bool:
        return access.volatile and access.width <= self._word

    def _has_one_writer(
        self, mine: _Accesses, writes: list[_Accesses], every: list[_Accesses]
    ) -> bool:
        """Whoever writes only while the other users do not exist is not counted."""
        schedule = self._schedule
        users = [each for each in every if mine.overlaps(each)]
        writer: Thread | None = None
        for write in writes:
            if write.thread is writer or not mine.overlaps(write):
                continue
            for user in users:
                if schedule.overlap(write.thread, write.where, user.thread, user.where):
                    if writer is not None or schedule.is_many(write.thread):
                        return False
                    writer = write.thread
                    break
        return True

    def _race(self, owner: MemoryObject, mine: _Accesses, other: _Accesses) -> Race:
        narrower = mine if mine.width <= other.width else other
        field = _field(owner.type, narrower.offsets.lo, narrower.width)
        who = other.thread.phrase()
        if other.thread is mine.thread:
            who = f"another instance of {who}"
        span, (_, event) = next(iter(other.places.items()))
        torn = min(mine.width, other.width) > self._word
        guarded = mine.where.guarded
        return Race(owner, field, mine.write, guarded, who, other.write, span, event, torn)


def _whole_unit(portion: Portion, location: Location) -> Portion:
    """A bit-field is written together with its neighbours."""
    shift = portion.offsets.lo % 8
    return Portion(portion.owner, portion.offsets.shifted(-shift)) if shift else portion


def _field(type: Type, offset: int, width: int) -> str:
    """How C names it, with no indices: all elements of an array count as one variable."""
    if isinstance(type, ArrayType) and type.element.size > 0:
        inner = _field(type.element, offset % (type.element.size * 8), width)
        return f"[]{inner}" if inner else ""
    if isinstance(type, RecordType):
        for field in type.fields:
            end = field.bit_offset + field.type.size * 8
            if not field.bit_width and field.bit_offset <= offset and offset + width <= end:
                name = f".{field.name}" if field.name else ""
                return name + _field(field.type, offset - field.bit_offset, width)
    if isinstance(type, (ArrayType, RecordType)) or type.size > 0 or not offset:
        return ""
    return f" at byte {offset // 8}"
