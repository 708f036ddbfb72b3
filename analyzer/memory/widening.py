"""Widening with thresholds, delay and perturbation (paper, 7.1.2 to 7.1.4).

Each bound keeps its own count, so one that starts to move late gets the same care as the rest. It
tries what a domain expects, then the constants it is compared with, then a geometric ramp whose
steps grow.
"""

import math
from bisect import bisect_left, bisect_right
from typing import Final, final

from analyzer.limits import DELAYED_ROUNDS, DETAIL_ROUNDS, HASTY_THRESHOLD_STOPS, THRESHOLD_STOPS
from analyzer.memory.joining import OFFSET_WIDTH, Joiner
from analyzer.memory.objects import MemoryObject
from analyzer.memory.pointers import OFFSET_BITS, wrap_margins
from analyzer.memory.raw import format_of_width
from analyzer.numeric.floats import FloatValue
from analyzer.numeric.integers import IntValue, grid
from analyzer.numeric.rounding import INF, int_up

_GAP: Final = 2  # the side of a float's distance from zero, beside 0 (upper) and 1 (lower)
_DETAIL: Final = 3  # that of an integer's members or bits


@final
class Strategy:
    def __init__(
        self, delay: int, ratio: float, thresholds: list[float], perturbation: float, patience: int
    ) -> None:
        self.stops = THRESHOLD_STOPS * patience if patience else HASTY_THRESHOLD_STOPS
        self.delay = delay
        self.ratio = ratio
        self.thresholds = thresholds  # sorted
        self.perturbation = perturbation
        self.patience = patience  # how many steps of the ramp have the same size; 0 for no ramp


@final
class _Progress:
    def __init__(self) -> None:
        self.round = -1
        self.moves = 0
        self.guesses = 0
        self.climbs = 0
        self.nudged = False


@final
class Widening(Joiner):
    """For one search for a fixpoint. `runaways` outlives it: bounds that never settled there."""

    def __init__(self, strategy: Strategy, runaways: set[int], pointer_bits: int = 64) -> None:
        super().__init__()
        self._below, self._above = wrap_margins(pointer_bits)
        self.widening = True
        self.strategy = strategy
        self.runaways = runaways
        self.round = 0
        self.key = 0
        self.owner: MemoryObject | None = None
        self.growths: dict[int, int] = {}  # by key, the rounds in which an object grew
        self._progress: dict[int, _Progress] = {}

    def visit(self, key: int, owner: MemoryObject | None) -> None:
        self.key, self.owner = key, owner

    def visit_cell(self, owner: MemoryObject, identity: int) -> None:
        self.owner, self.offset = owner, identity

    def next_round(self) -> None:
        self.round += 1

    def hasten(self, strategy: Strategy) -> None:
        self.strategy = strategy

    def _identity(self, side: int) -> int:
        return (self.offset << 24 | self.key) << 2 | side

    def _progress_of(self, identity: int) -> _Progress:
        """Of what moves in this round."""
        progress = self._progress.get(identity)
        if progress is None:
            progress = self._progress[identity] = _Progress()
        if progress.round != self.round:
            progress.round = self.round
            progress.moves += 1
        return progress

    def _next(
        self, bound: float, side: int, guess: float = -INF, short: float = 0.0, nudge: float = INF
    ) -> float:
        """A bound of at least `bound`. A lower one (side 1) comes and goes negated. The ramp's
        steps lie `short` below its powers. `nudge` is tried once, before the ramp."""
        identity = self._identity(side)
        progress = self._progress_of(identity)
        strategy, owner = self.strategy, self.owner
        runaway = identity in self.runaways
        if strategy.ratio > 0.0 and progress.guesses < strategy.stops:
            expected = None if owner is None else owner.thresholds.expected.get(self.offset)
            if expected is not None and side != _GAP:
                guess = -expected[0] if side == 1 else expected[1]
            if bound <= guess < INF:
                progress.guesses += 1
                return guess if bound > 0.0 else min(guess, 0.0)
        hasty = (
            runaway
            or (owner is not None and owner.thresholds.counter)
            or self.round > DELAYED_ROUNDS
        )
        if progress.moves <= strategy.delay and not hasty:
            return bound
        # A static outlives a hasty search, so what is lost of it is lost to all the program.
        spared = not strategy.patience and owner is not None and owner.lasting
        if spared and progress.moves == 1 and owner is not None and not owner.thresholds.counter:
            return bound
        if (strategy.ratio <= 0.0 and not spared) or bound == INF:
            return INF
        guess = _least_above(strategy.thresholds, bound, side)
        if owner is not None:
            guess = min(guess, _least_above(owner.thresholds.constants, bound, side))
        if nudge < guess and not progress.nudged and not runaway:
            progress.nudged = True
            return nudge
        if guess < INF and progress.guesses < strategy.stops:
            progress.guesses += 1
            return guess
        if bound <= 0.0:
            return 0.0
        if not strategy.patience:
            return INF
        progress.climbs += 1
        exponent = 1 << min((progress.climbs - 1) // strategy.patience, 12)
        digits = math.log2(max(strategy.ratio, 1.01))
        power = (math.floor(math.log2(max(bound, 1e-6)) / digits) + exponent) * digits
        if runaway or power > 1000.0 or exponent > 32:
            self.runaways.add(identity)
            return INF
        return max(2.0**power - short, bound)

    def _limit(self, bound: int, width: int, side: int) -> int:
        """The next limit of a type of this width. An offset first stops where comparing it still
        tells something, with room for a loop's step."""
        if width == OFFSET_WIDTH:
            near = (self._below if side == 1 else self._above) // 2
            if bound <= near:
                return near
            width = OFFSET_BITS
        half = 1 << (width - 1)
        return half if side == 1 else half - 1 if bound < half else 2 * half - 1

    def _integer_bound(self, bound: int, width: int, side: int) -> int:
        limit = self._limit(bound, width, side)
        guess = self._next(int_up(bound), side, -INF, 0.0 if side else 1.0)
        if guess >= float(limit):
            if not 0 < width <= 8:
                self.runaways.add(self._identity(side))
            return max(limit, bound)
        return max(math.floor(guess), bound)

    def integers(self, a: IntValue, b: IntValue, width: int) -> IntValue:
        joined = a.join(b)
        if joined is a:
            return a
        if joined.detail is not None and self._may_keep_detail():
            return joined
        lo, hi, step = joined.lo, joined.hi, joined.step
        if hi > a.hi:
            hi += (self._integer_bound(hi, width, 0) - hi) // step * step
        if lo < a.lo:
            lo -= (lo + self._integer_bound(-lo, width, 1)) // step * step
        return grid(lo, hi, step, not joined.contains(0))

    def _may_keep_detail(self) -> bool:
        """A few codes or flags are soon all seen. A set that goes on growing becomes a range."""
        progress = self._progress_of(self._identity(_DETAIL))
        counts = self.owner is not None and self.owner.thresholds.counter
        patient = self.strategy.delay > 0 and self.round <= DELAYED_ROUNDS and not counts
        return patient and progress.moves <= DETAIL_ROUNDS * self.strategy.patience

    def _float_bound(self, old: float, new: float, side: int) -> float:
        """One that only creeps, as rounding errors make it, may settle a little further on."""
        margin = self.strategy.perturbation * abs(new)
        return self._next(new, side, nudge=new + margin if new - old <= margin else INF)

    def floats(self, a: FloatValue, b: FloatValue, width: int) -> FloatValue:
        joined = a.join(b)
        if joined is a or not a.has_finite():
            return joined
        format = format_of_width(width)
        lo, hi, gap = joined.lo, joined.hi, joined.gap
        if hi > a.hi:
            hi = min(format.up(self._float_bound(a.hi, hi, 0)), format.max)
        if lo < a.lo:
            lo = max(format.down(-self._float_bound(-a.lo, -lo, 1)), -format.max)
        if gap < a.gap and self._next(-gap, _GAP) != -gap:
            gap = 0.0
        if lo > 0.0 or hi < 0.0:
            return FloatValue(lo, hi, max(lo, -hi), False, joined.special)
        if joined.lo > 0.0 or joined.hi < 0.0:
            gap = 0.0
        return FloatValue(lo, hi, gap, joined.zero, joined.special)

    def upper(self, old: float, new: float, identity: int, guess: float) -> float:
        if new <= old:
            return old
        self.offset = identity
        return self._next(new, 0, guess)


def _least_above(bounds: list[float], bound: float, side: int) -> float:
    if side == 1:
        index = bisect_right(bounds, -bound)
        return -bounds[index - 1] if index else INF
    index = bisect_left(bounds, bound)
    return bounds[index] if index < len(bounds) and side == 0 else INF
