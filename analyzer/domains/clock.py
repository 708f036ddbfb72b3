"""The clocked domain (paper, 6.2.1): counters that only the operating time bounds.

The paper keeps `x - clock` and `x + clock`. This keeps `x` in `base + rate * clock + drift`, where
`drift` is the change since the last tick, so that a counter may move by any amount in a tick.
"""

from typing import Final, final

from analyzer.domains.interface import Assignment, Domain, Pack, Relations, interval_bounds
from analyzer.memory.cells import cell_bounds
from analyzer.memory.joining import Joiner
from analyzer.memory.objects import Cell
from analyzer.memory.state import State
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import INF, add_up, int_up, mul_up
from analyzer.numeric.value import Value

# Indices of upper bounds; the next one bounds the negation.
_BASE: Final = 0
_RATE: Final = 2
_DRIFT: Final = 4


@final
class _Course(Value):
    def __init__(self, limits: list[float]) -> None:
        self.limits = limits

    def same(self, other: Value) -> bool:
        return isinstance(other, _Course) and self.limits == other.limits

    def reach(self, side: int, ticks: float) -> float:
        limits = self.limits
        travel = mul_up(limits[_RATE + side], ticks)
        return add_up(add_up(limits[_BASE + side], travel), limits[_DRIFT + side])


@final
class _Counter(Pack):
    def __init__(self, relations: Relations, cell: Cell, ticks: float) -> None:
        super().__init__(relations.space, "clock", [cell])
        self.cell = cell
        self.ticks = ticks

    def course(self, state: State) -> _Course:
        course = state.get(self.key)
        if isinstance(course, _Course):
            return course
        lo, hi = cell_bounds(state, self.cell)
        return _Course([hi, -lo, 0.0, 0.0, 0.0, 0.0])

    def assign(self, state: State, assignment: Assignment) -> None:
        increment = assignment.increment()
        if increment is None:
            state.set(self.key, None)
            return
        lo, hi = interval_bounds(state, increment)
        limits = self.course(state).limits.copy()
        limits[_DRIFT] = add_up(limits[_DRIFT], hi)
        limits[_DRIFT + 1] = add_up(limits[_DRIFT + 1], -lo)
        course = _Course(limits)
        state.set(self.key, course)
        lo, hi = -course.reach(1, self.ticks), course.reach(0, self.ticks)
        if assignment.narrow(lo, hi):
            self.useful = True
        owner = self.cell.owner
        # A counter that is compared with constants has a bound of its own to try first.
        if not owner.thresholds.constants and (limits[_RATE] or limits[_RATE + 1]):
            owner.thresholds.expected[self.cell.offset] = (lo, hi)

    def bounds(self, state: State, form: LinearForm) -> tuple[float, float]:
        course = state.get(self.key)
        if not isinstance(course, _Course):
            return -INF, INF
        reach = LinearForm([], -course.reach(1, self.ticks), course.reach(0, self.ticks))
        return interval_bounds(state, form.substitute(self.cell, reach))

    def join(self, a: State, b: State, joiner: Joiner) -> Value | None:
        if a.get(self.key) is None and b.get(self.key) is None:
            return None
        mine, theirs = self.course(a), self.course(b)
        slack = 1.0 if self.cell.integer else 2.0  # rounding errors grow with the value
        limits = [
            joiner.upper(old, theirs.limits[index], index, theirs.limits[index] * slack)
            for index, old in enumerate(mine.limits)
        ]
        return mine if limits == mine.limits else _Course(limits)

    def tick(self, state: State) -> None:
        course = state.get(self.key)
        if isinstance(course, _Course):
            old = course.limits
            if old[_DRIFT] or old[_DRIFT + 1]:
                up, down = max(old[_RATE], old[_DRIFT]), max(old[_RATE + 1], old[_DRIFT + 1])
                state.set(self.key, _Course([old[_BASE], old[_BASE + 1], up, down, 0.0, 0.0]))

    def describe(self, state: State) -> list[str]:
        course = state.get(self.key)
        if not isinstance(course, _Course):
            return []
        up, down = course.limits[_RATE], 0.0 - course.limits[_RATE + 1]
        return [f"{self.cell!r} changes by [{down:g}, {up:g}] per tick"]


@final
class Clock(Domain):
    def __init__(self, relations: Relations, note: int) -> None:
        super().__init__(relations, note)
        self._ticks = int_up(relations.request.max_clock or 0)
        self._counters: dict[Cell, _Counter] = {}

    def assign(self, state: State, assignment: Assignment) -> None:
        cell = assignment.cell
        if self._ticks and cell.scale == 1 and not cell.owner.thresholds.counter:  # noqa: SIM102
            if assignment.increment() is not None and cell not in self._counters:
                counter = self._counters[cell] = _Counter(self.relations, cell, self._ticks)
                self.relations.add_pack(counter)

    def tick(self, state: State) -> None:
        for counter in self._counters.values():
            counter.tick(state)
