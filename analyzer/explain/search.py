"""The abstract slice (paper, 3.3): backward from a check, along the weak values only."""

from collections import deque
from typing import Final, final

from analyzer.checks.trace import Access, Event
from analyzer.explain.blame import Blamed, is_literal, weak_reads
from analyzer.explain.bounds import Estimate, finite_bounds
from analyzer.explain.guards import Guard, Guards, limit_of
from analyzer.explain.history import END, Part, Point, part_of
from analyzer.explain.needs import ALIVE, SET, UNKNOWN, Need
from analyzer.explain.roles import is_constant, is_weak, is_whole, may_dangle, role_of
from analyzer.explain.slice_steps import Role, SliceStep
from analyzer.explain.sources import Kind, Write, entry_of
from analyzer.ir import instructions as ir
from analyzer.ir.expressions import Expression, Load, Place
from analyzer.ir.program import VARIADIC_SLOT
from analyzer.ir.types import IntType, PointerType
from analyzer.ir.walk import evaluated, place_operands, without_casts
from analyzer.limits import (
    SLICE_LOOP_DISTANCE,
    SLICE_OBJECTS_PER_READ,
    SLICE_SOURCES_PER_READ,
    SLICE_VISITS,
)
from analyzer.memory.layout import is_scalar
from analyzer.memory.objects import OUTSIDE
from analyzer.memory.pointers import Pointer

_DECLARED: Final = (Role.ARGUMENT, Role.INITIAL, Role.UNSET)
_NO_VALUE: Final = (Role.ENDED, Role.UNSET)
_NO_CHANGE: Final = (Role.EXTERNAL, Role.PASSED)
_CARRYING: Final = (Role.ASSIGNED, Role.PASSED, Role.RETURNED, Role.LIBRARY)


@final
class Search:
    """For one alarm. `steps` are nearest first."""

    def __init__(self, guards: Guards, budget: int) -> None:
        self.guards = guards
        self.sources = guards.sources
        self.history = guards.history
        self.steps: list[SliceStep] = []
        self.complete = True  # every weak value was followed to where it starts
        self._budget = budget
        self._waiting: deque[SliceStep] = deque()
        self._visits: dict[object, list[SliceStep]] = {}
        self._tests: set[Event] = set()

    def start(self, point: Point, estimate: Estimate, blamed: Blamed, shown: bool) -> None:
        check = SliceStep(Role.CHECK, point, point.event.instruction.span, shown=shown)
        check.moment = self.history.moment(point)
        self.steps.append(check)
        self._tests.add(point.event)
        self._follow(check, blamed, estimate)
        while self._waiting and len(self.steps) < self._budget:
            self._expand(self._waiting.popleft())
        self.complete = self.complete and not self._waiting

    def _follow(self, step: SliceStep, blamed: Blamed, estimate: Estimate | None = None) -> None:
        event = step.point.event
        for load, need in weak_reads(estimate or self.history.estimate(event), blamed):
            access = event.reads.get(load.place)
            if access is not None:
                self._read(step, access, need)

    def _expand(self, step: SliceStep) -> None:
        event, part = step.point.event, step.part
        instruction = event.instruction
        assert part is not None
        if isinstance(instruction, ir.Assign):
            self._follow_value(step, instruction.value)
        elif isinstance(instruction, ir.Call) and step.role is Role.PASSED:
            for callee in event.callees:
                pairs = zip(callee.function.parameters, instruction.arguments, strict=False)
                for parameter, argument in pairs:
                    if parameter is part.owner.symbol:
                        self._follow_value(step, argument)
                if callee.function.variadic_area is part.owner.symbol:
                    extra = instruction.arguments[len(callee.function.parameters) :]
                    slot = VARIADIC_SLOT * 8
                    for argument in extra[part.first // slot : part.last // slot + 1]:
                        self._follow(step, [(argument, step.need)])
        elif step.role is Role.RETURNED:
            for access in event.reads.values():
                if access.place is None:
                    self._read(step, access, step.need)
        elif step.role is Role.LIBRARY and not isinstance(step.value, Pointer):
            self._follow_library(step)
        elif step.role is Role.LIBRARY and step.need is UNKNOWN:
            self._follow(step, [(each, UNKNOWN) for each in evaluated(instruction)])
        if step.is_leaf and step.role is Role.ASSIGNED:
            self._add_choice(step)

    def _follow_library(self, step: SliceStep) -> None:
        event = step.point.event
        numbers = [e for e in evaluated(event.instruction) if not isinstance(e.type, PointerType)]
        if step.need is not SET:
            self._follow(step, [(each, UNKNOWN) for each in numbers])
        copies = step.access is not None and step.access.value is None
        for access in event.reads.values() if copies else ():
            inside = not access.outside and all(each.kind != OUTSIDE for each in access.portions)
            if access.place is None and inside:
                self._read(step, access, SET if step.need is SET else UNKNOWN)

    def _follow_value(self, step: SliceStep, value: Expression) -> None:
        retyped = step.type is not None and is_scalar(value.type) and step.value is None
        self._follow(step, [(value, UNKNOWN if retyped else step.need)])

    def _read(self, step: SliceStep, access: Access, need: Need) -> None:
        if isinstance(access.type, IntType):
            need = need.whole()
        if not need.is_weak(access.value) and step.role is not Role.CHECK and need is not ALIVE:
            return
        need = need.beyond(finite_bounds(access.value))
        place = access.place
        volatile = place is not None and place.volatile
        in_part = any(owner.volatile_members for owner in access.portions)
        if not access.portions or (access.outside and not (volatile or in_part)):
            kind = Kind.VOLATILE if volatile else Kind.EXTERNAL
            self._add(step, Write(kind, step.point, None, None, None), access, need)
        self.complete = self.complete and len(access.portions) <= SLICE_OBJECTS_PER_READ
        for owner, offsets in list(access.portions.items())[:SLICE_OBJECTS_PER_READ]:
            part = _within_copy(step, access, part_of(owner, offsets, access.width))
            type = access.type or step.type
            way: list[Point] = []
            if place is None and step.role is Role.RETURNED:
                found = self.sources.returned(step.point, part)
            else:
                found, way = self.sources.of(step.point, part, type)
            changes = volatile or owner.volatile
            changes = changes or owner.has_volatile_member(part.first, part.last + part.width)
            stores: list[Write] = []
            if changes and self.sources.machine.volatiles.holds_stores(owner, part.first):
                stores = self.sources.ever_stored(step.point, part, type)
            if need is not SET and any(is_weak(each, access, need) for each in stores):
                found = stores
            elif changes and need is not SET:
                held = found if isinstance(type, PointerType) else []
                found = [*held, Write(Kind.VOLATILE, step.point, part, None, None)]
            self._add_sources(step, access, need, part, found, way)

    def _add_sources(
        self,
        step: SliceStep,
        read: Access,
        need: Need,
        part: Part,
        found: list[Write],
        way: list[Point],
    ) -> None:
        weak: list[Write] = []
        good: list[Write] = []
        for source in found:
            (weak if is_weak(source, read, need) else good).append(source)
            if len(weak) > 4 * SLICE_SOURCES_PER_READ:
                self.complete = False
                break
        if need is ALIVE and all(role_of(each) is Role.ENDED for each in weak):
            weak += [each for each in found if may_dangle(each)]  # it was good when written
        if not weak and need is not SET and part.owner.kind == OUTSIDE:
            weak = [Write(Kind.EXTERNAL, step.point, part, None, None)]
        elif not weak and need is not SET:
            weak, need = [each for each in found if role_of(each) not in _NO_VALUE], UNKNOWN
        if need is UNKNOWN:
            weak = [each for each in weak if not is_constant(each)] or weak
        disturbances = [each for each in weak if role_of(each) is Role.HAVOCKED]
        weak = [each for each in weak if role_of(each) is not Role.HAVOCKED]
        if not any(each.kind is Kind.EXTERNAL for each in weak):
            weak += disturbances[:1]
        self.complete = self.complete and len(weak) <= SLICE_SOURCES_PER_READ
        added = [self._add(step, source, read, need) for source in weak[:SLICE_SOURCES_PER_READ]]
        if any(each.role is Role.EXTERNAL for each in added):  # that alone explains any value
            for each in added:
                each.shown = each.shown and (each.role is Role.EXTERNAL or each.parent is not step)
        writes = [each for each in good[:SLICE_SOURCES_PER_READ] if role_of(each) is Role.ASSIGNED]
        if need is SET:
            for source in writes[:2]:
                self._add_choice(self._record(step, Role.SKIPPED, source, read, need))
            return
        if need is ALIVE or (need is UNKNOWN and step.depth > 1):
            return
        before = [branch for point in way for branch in self.guards.around(point)]
        beside = [each for source in added for each in self._exits_after(source)]
        for source in writes:  # the test of a clamp fails on the way of the weak value
            beside += [(test, not holds) for test, holds in self.guards.around(source.point)[:1]]
        for guard in self.guards.testing(before + beside, part):
            guards_read = (guard.branch, guard.holds) in before
            if not self.guards.is_beside_the_point(guard, need):
                self._add_guard(step, guard, read, need, added, guards_read)

    def _exits_after(self, source: SliceStep) -> list[tuple[Point, bool]]:
        shown = source.role is Role.ASSIGNED and source.shown
        return self.guards.loop_exits(source.point) if shown else []

    def _add(self, reader: SliceStep, source: Write, read: Access, need: Need) -> SliceStep:
        role = role_of(source)
        key = (role, source.point.event, source.access, source.part)
        visits = self._visits.setdefault(key, [])
        reader.is_leaf = False
        if visits:
            chain = reader.chain()
            for earlier in visits:
                if earlier in chain:
                    self._close_cycle(chain[: chain.index(earlier) + 1], need)
                    return earlier
            if any(earlier.need.implies(need) for earlier in visits):
                return visits[0]
            if len(visits) >= SLICE_VISITS:
                self.complete = False
                return visits[0]
        step = self._record(reader, role, source, read, need)
        visits.append(step)
        if role in _CARRYING:
            self._waiting.append(step)
        elif role is Role.EXTERNAL and need is UNKNOWN and isinstance(step.type, PointerType):
            self._follow(reader, [(each, UNKNOWN) for each in _pointers_to(read.place)])
        return step

    def _record(
        self, reader: SliceStep, role: Role, source: Write, read: Access, need: Need
    ) -> SliceStep:
        point, part = source.point, source.part
        span = point.event.instruction.span
        moment = self.history.moment(point)
        symbol = None if part is None else part.owner.symbol
        value = source.value if is_whole(source, read) else None
        if source.kind is not Kind.WRITE and role in _DECLARED and symbol is not None:
            span, moment = symbol.span, (*moment[:-1], -1) if role is not Role.INITIAL else (-2,)
        elif role in (Role.VOLATILE, Role.EXTERNAL):
            span, value = span if read.place is None else read.place.span, read.value
        elif role is Role.RETURNED:
            moment = (*moment, END)
        step = SliceStep(role, point, span, reader, need, part, source.access, moment=moment)
        step.place, step.type = read.place or reader.place, read.type or reader.type
        step.value = value
        step.concurrent = source.earlier_run and self.sources.is_handler(entry_of(point).function)
        if source.earlier_run and read.place is not None and read.place.volatile:
            step.concurrent = True
        own = role in (Role.VOLATILE, Role.EXTERNAL)
        step.rounds = reader.rounds + (source.earlier_run or (moment >= reader.moment and not own))
        if role is Role.INITIAL:
            step.rounds = END
        return self._keep(step)

    def _keep(self, step: SliceStep) -> SliceStep:
        assert step.parent is not None
        step.depth, step.shown = step.parent.depth + 1, step.parent.shown
        self.steps.append(step)
        return step

    def _close_cycle(self, cycle: list[SliceStep], need: Need) -> None:
        """The last step of `cycle` is found again as a source of the first."""
        computing = [step for step in cycle if _computes(step)]
        if not computing or (need is not UNKNOWN and cycle[-1].need.implies(need)):
            return
        grower = computing[-1]
        if grower.grows:
            return
        grower.grows = True
        grower.bounded = any(step.bounded for step in cycle)
        events = (*grower.point.calls, grower.point.event)
        for depth in reversed(range(len(events))):
            loop = self.history.layout(events[depth]).loop_of(events[depth].instruction)
            if loop is not None and loop.head.label is not None:
                point = Point(events[:depth], events[depth])
                start = self.history.layout(events[depth]).position[loop.head.label]
                step = SliceStep(Role.LOOP, point, loop.head.label.span, grower, cause=grower)
                step.moment = (*self.history.moment(point)[:-1], start)
                step.rounds = grower.rounds
                grower.endless = not loop.exits
                self._keep(step)
                break
        for branch, _ in self.guards.loop_exits(grower.point)[:2]:
            test = self._add_test(grower, Role.CHOICE, branch)
            if test is not None and grower.depth <= SLICE_LOOP_DISTANCE:
                self._follow(test, [(each, UNKNOWN) for each in self.guards.loop_limits(branch)])

    def _add_test(self, parent: SliceStep, role: Role, point: Point) -> SliceStep | None:
        if point.event in self._tests:
            return None
        self._tests.add(point.event)
        moment = self.history.moment(point)
        step = SliceStep(role, point, point.event.instruction.span, parent, moment=moment)
        step.rounds = parent.rounds + (moment > parent.moment and role is not Role.CHOICE)
        return self._keep(step)

    def _add_choice(self, step: SliceStep) -> None:
        branch = self.guards.choice(step.point)
        if branch is not None:
            self._add_test(step, Role.CHOICE, branch)

    def _add_guard(
        self,
        reader: SliceStep,
        guard: Guard,
        read: Access,
        need: Need,
        sources: list[SliceStep],
        first: bool,
    ) -> None:
        """`first`: it decides whether the read is made, so it may come before a source."""
        step = self._add_test(reader, Role.TEST, guard.test)
        if step is None:
            return
        step.need, step.place, step.type = need, guard.read.place, read.type
        step.value = read.value
        for source in sources if first else []:
            later = source.rounds == reader.rounds and source.moment > step.moment
            later = later and source.parent is reader and source.role not in _NO_CHANGE
            if source.concurrent or (later and step.cause is None):
                step.role, step.cause = Role.STALE_TEST, source
        if guard.branch != guard.test:
            flag = self._add_test(reader, Role.FLAG, guard.branch)
            if flag is not None:
                flag.cause = step
        limit = limit_of(self.history.estimate(guard.branch.event), guard, need)
        if limit is not None and step.role is Role.TEST and not is_literal(limit[0]):
            for source in (step, *sources):
                source.bounded = source.bounded or limit[1].is_range
            self._follow(step, [limit])


def _computes(step: SliceStep) -> bool:
    instruction = step.point.event.instruction
    if isinstance(instruction, ir.Assign):
        return not isinstance(without_casts(instruction.value), Load)
    return step.role is Role.PASSED and not all(
        isinstance(without_casts(each), Load) for each in evaluated(instruction)[1:]
    )


def _pointers_to(place: Place | None) -> list[Expression]:
    parts = [] if place is None else place_operands(place)
    return [each for each in parts if isinstance(each.type, PointerType)]


def _within_copy(step: SliceStep, read: Access, whole: Part) -> Part:
    """Of a struct that `step` copies, only the member that is read later matters."""
    wanted, write = step.part, step.access
    if read.type is not None or wanted is None or write is None or write.width != read.width:
        return whole
    offsets = write.portions[wanted.owner]
    inner = wanted.first - offsets.lo
    if offsets.step or wanted.step or not 0 <= inner <= read.width - wanted.width:
        return whole
    return whole._replace(first=whole.first + inner, last=whole.last + inner, width=wanted.width)
