"""When to follow a loop one iteration at a time (paper, 7.1.1).

A loop is unrolled while a test that ends it is seen to close in soon enough, or while no execution
has been able to leave it yet, or while it walks a known text or the digits of a number, as long
as that stays within the pass's allowance.
"""

from typing import Final, final

from analyzer.ir.flow import Loop
from analyzer.ir.instructions import Branch
from analyzer.iteration.routine import CompiledBlock, Routine
from analyzer.iteration.scans import is_scan
from analyzer.limits import (
    MAX_COUNTER_STRIDE,
    MAX_REPEATED_CHARACTERS,
    MAX_SCAN_TRIPS,
    MAX_UNROLLED_TRIPS,
    MAX_UNSURE_TRIPS,
)
from analyzer.numeric.rounding import INF
from analyzer.semantics.expressions.comparisons import EQUAL

_CHARACTERS: Final = 256.0


@final
class _Gauge:
    """Measures how fast the two sides of an exit test approach each other."""

    def __init__(self, stage: CompiledBlock, exit_if: bool) -> None:
        self.stage = stage
        self.exit_if = exit_if
        self.arrivals = 0
        self.distance = INF
        self.stride = 0.0
        self.steady = False
        self.exact = False  # both sides had a single value
        self.repeats = 0  # how often in a row the distance stayed the same

    def measure(self) -> None:
        test = self.stage.test
        before, self.distance = self.distance, INF
        if test is None or self.stage.arrivals == self.arrivals:
            return
        self.arrivals = self.stage.arrivals
        left_lo, left_hi = test.limits(test.left)
        right_lo, right_hi = test.limits(test.right)
        self.exact = left_lo == left_hi and right_lo == right_hi
        if test.relation >= EQUAL:
            self.distance = max(right_hi - left_lo, left_hi - right_lo)
        else:
            self.distance = left_hi - right_lo if self.exit_if else right_hi - left_lo
        self.repeats = self.repeats + 1 if self.distance == before else 0
        if before < INF and self.distance < INF:
            stride = before - self.distance
            self.steady = stride == self.stride
            self.stride = stride

    def walks(self) -> bool:
        """Whether it waits for a sentinel among known values, as in a format string."""
        test = self.stage.test
        if test is None or test.relation < EQUAL or not self.exact:
            return False
        return 0.0 < self.distance < _CHARACTERS and self.repeats < MAX_REPEATED_CHARACTERS


@final
class Unrolling:
    """What has been learnt about one loop of one routine, during a pass."""

    def __init__(self, routine: Routine, loop: Loop) -> None:
        self.head = routine.stages[loop.head.index]
        self.exits = [routine.stages[block.index] for block in loop.exits]
        self.side_entries = [routine.stages[block.index] for block in loop.side_entries]
        self.runaways: set[int] = set()
        self._gauges = [
            _Gauge(routine.stages[block.index], block.successors[1] in loop.inside)
            for block in loop.blocks
            if isinstance(block.end, Branch) and any(s not in loop.inside for s in block.successors)
        ]
        self.finite = False  # it looked as if it would end if it were unrolled further
        self._scans = is_scan(loop)
        self.in_vain = False  # it was unrolled in a summed-up call, and did not end
        self._departures = 0
        self._hopeless = not self.exits
        precision, label = routine.precision, loop.head.label
        self.forced = precision.unroll
        self._usual = precision.auto_unroll
        if label is not None:
            self.forced = precision.loops.get(f"{label.span.file}:{label.span.line}", self.forced)
        self.chosen = self.forced > 1  # by a setting

    def begin(self) -> None:
        self._departures = self._arrivals()
        for gauge in self._gauges:
            gauge.distance = INF
            gauge.arrivals = gauge.stage.arrivals

    def _arrivals(self) -> int:
        total = 0
        for stage in self.exits:
            total += stage.arrivals
        return total

    def note_in_vain(self) -> None:
        self.in_vain = True

    def only_waits(self) -> None:
        self.finite = False

    def was_left(self) -> bool:
        return self._arrivals() != self._departures

    def goes_on(self, count: int, limit: int, spent: int, allowance: int) -> bool:
        """After `count` iterations, which took `spent` steps."""
        cost = spent / count
        unknown = too_far = False
        walking = scanning = self._scans and count <= MAX_SCAN_TRIPS
        for gauge in self._gauges:
            gauge.measure()
            walking = walking or gauge.walks()
            if not -abs(gauge.stride) <= gauge.distance < INF:
                continue
            if gauge.stride > 0.0:
                left = max(gauge.distance, 0.0) / gauge.stride
                most = limit if gauge.exact else min(limit, max(MAX_UNSURE_TRIPS, self._usual))
                if count + left <= most + 1 and spent + (left - 1.0) * cost <= allowance:
                    return count <= limit + 1
                too_far = too_far or gauge.steady
                self.finite = self.finite or left < (
                    MAX_UNROLLED_TRIPS if gauge.exact else MAX_UNSURE_TRIPS
                )
            elif count == 1 and not gauge.steady and gauge.distance <= limit * MAX_COUNTER_STRIDE:
                unknown = True
        stayed = not self.was_left()
        if count >= limit + scanning or spent + cost > allowance:
            self.finite = self.finite or scanning or (stayed and bool(self.exits))
            self._hopeless = self._hopeless or count > 2
            return False
        return unknown or ((walking or (stayed and not too_far)) and not self._hopeless)
