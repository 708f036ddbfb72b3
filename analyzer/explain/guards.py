"""The tests on the way to a read that look at the same value."""

from typing import NamedTuple, final

from analyzer.checks.trace import Access, Event
from analyzer.explain.blame import is_literal
from analyzer.explain.bounds import MIRRORED, NEGATED, Estimate
from analyzer.explain.history import Part, Point, part_of
from analyzer.explain.needs import UNKNOWN, Need, within
from analyzer.explain.sources import Kind, Sources
from analyzer.ir.expressions import Compare, Expression, Load, Named
from analyzer.ir.instructions import Assign, Branch
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType, PointerType
from analyzer.ir.walk import evaluated, operands, subexpressions, without_casts
from analyzer.limits import SLICE_FLAG_WRITES
from analyzer.memory.objects import MemoryObject
from analyzer.numeric.integers import IntValue
from analyzer.numeric.rounding import INF


class Guard(NamedTuple):
    branch: Point
    holds: bool
    test: Point  # where the value is read: the branch, or where a flag for it is computed
    read: Access


@final
class Guards:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.history = sources.history
        self._tested: dict[Point, dict[MemoryObject, list[tuple[Point, Access]]]] = {}

    def around(self, point: Point) -> list[tuple[Point, bool]]:
        """The branches of its function that decide whether it runs, nearest first."""
        tests = self.history.layout(point.event).guards(point.event.instruction)
        events = point.event.context.events
        return [
            (Point(point.calls, events[test]), holds) for test, holds in tests if test in events
        ]

    def loop_exits(self, point: Point) -> list[tuple[Point, bool]]:
        layout, events = self.history.layout(point.event), point.event.context.events
        tests = layout.exits(layout.loop_of(point.event.instruction))
        return [
            (Point(point.calls, events[test]), holds) for test, holds in tests if test in events
        ]

    def choice(self, point: Point) -> Point | None:
        """The nearest branch around it, unless that just ends an earlier loop."""
        layout = self.history.layout(point.event)
        block = layout.block_of[point.event.instruction]
        for branch, _ in self.around(point):
            loop = layout.loop_of(branch.event.instruction)
            if loop is None or block.index <= loop.blocks[-1].index:
                return branch
        return None

    def loop_limits(self, exit: Point) -> list[Expression]:
        """What the test that ends a loop reads, and the loop does not change."""
        layout, context = self.history.layout(exit.event), exit.event.context
        loop = layout.loop_of(exit.event.instruction)
        assert loop is not None
        limits: list[Expression] = []
        for load, access in _values_read(exit.event):
            if isinstance(load.place, Named) and not load.place.volatile:
                written = [self.history.writing_blocks(owner, context) for owner in access.portions]
                if all(loop.inside.isdisjoint(blocks) for blocks in written):
                    limits.append(load)
        return limits

    def is_beside_the_point(self, guard: Guard, need: Need) -> bool:
        """A loop that polls a register, or a test for one value that is not the trouble."""
        place = guard.read.place
        if place is not None and place.volatile:
            return (guard.branch, guard.holds) in self.loop_exits(guard.branch)
        test = evaluated(guard.branch.event.instruction)[0]
        if not isinstance(test, Compare) or not any(map(is_literal, operands(test))):
            return False
        if isinstance(guard.read.type, PointerType):
            return need is UNKNOWN
        return need.is_overflow and guard.test == guard.branch and test.operator in ("==", "!=")

    def testing(self, branches: list[tuple[Point, bool]], part: Part) -> list[Guard]:
        return [
            Guard(branch, holds, test, read)
            for branch, holds in branches
            for test, read in self._reads(branch).get(part.owner, [])
            if part.overlaps(read)
        ]

    def _reads(self, branch: Point) -> dict[MemoryObject, list[tuple[Point, Access]]]:
        found = self._tested.get(branch)
        if found is None:
            found = self._tested[branch] = {}
            for point in (branch, *self._flag_tests(branch)):
                for _, access in _values_read(point.event):
                    for owner in access.portions:
                        found.setdefault(owner, []).append((point, access))
        return found

    def _flag_tests(self, branch: Point) -> list[Point]:
        """Where the truth values and temporaries that a branch reads were computed."""
        points: list[Point] = []
        for read in branch.event.reads.values():
            for owner, offsets in read.portions.items():
                if not _is_flag(owner, read):
                    continue
                found = self.sources.of(branch, part_of(owner, offsets, read.width), read.type)[0]
                for source in found[:SLICE_FLAG_WRITES]:
                    event = source.point.event
                    if source.kind is Kind.WRITE and event.reads:
                        points.append(source.point)
                    elif source.kind is Kind.WRITE and isinstance(event.instruction, Assign):
                        points += [test for test, _ in self.around(source.point)[:2]]
        return list(dict.fromkeys(points))


def _values_read(event: Event) -> list[tuple[Load, Access]]:
    """Without the reads that only find a place."""
    found = []
    waiting = evaluated(event.instruction)
    for expression in waiting:
        if not isinstance(expression, Load):
            waiting += operands(expression)
        elif expression.place in event.reads:
            found.append((expression, event.reads[expression.place]))
    return found


def _is_flag(owner: MemoryObject, read: Access) -> bool:
    if isinstance(owner.symbol, Variable) and owner.symbol.temporary:
        return True
    return isinstance(read.value, IntValue) and read.value.lo >= 0 and read.value.hi <= 1


def limit_of(estimate: Estimate, guard: Guard, need: Need) -> tuple[Expression, Need] | None:
    """If the guard keeps the value below or above another: that one, and what it would need."""
    event = guard.branch.event
    branch = event.instruction
    if not isinstance(branch, Branch) or guard.test.event is not event:
        return None
    test = branch.condition
    assert isinstance(test, Compare)
    operator = test.operator if guard.holds else NEGATED[test.operator]
    mine, other = test.left, test.right
    if not any(_is_read(each, guard.read) for each in subexpressions([mine])):
        mine, operator, other = other, MIRRORED[operator], mine
    if operator == "==":
        return None
    if not need.is_range or not _is_read(without_casts(mine), guard.read) or operator == "!=":
        return (other, UNKNOWN) if need.is_range or need is UNKNOWN else None
    gap = int(operator in ("<", ">") and isinstance(other.type, IntType))
    limit = within(-INF, need.hi + gap) if operator in ("<", "<=") else within(need.lo - gap, INF)
    return (other, limit) if limit.excludes(estimate.of(other)) else None


def _is_read(expression: Expression, read: Access) -> bool:
    return isinstance(expression, Load) and expression.place is read.place
