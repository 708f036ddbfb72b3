"""Of the places where an alarm's weak values start, the one that is behind most other alarms."""

from collections import Counter
from typing import final

from analyzer.explain.origins import main_origin, open_causes, origin_of
from analyzer.explain.slice_steps import SliceStep
from analyzer.request import Request


@final
class Causes:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._alarms: Counter[str] = Counter()  # by the summary of an origin

    def count(self, steps: list[SliceStep]) -> None:
        """Call for every alarm, before any is asked about."""
        self._alarms.update({self._summary(step, steps) for step in self._candidates(steps)})

    def main(self, steps: list[SliceStep]) -> SliceStep | None:
        nearest = main_origin(steps, self._request) if steps else None
        candidates = self._candidates(steps)
        if nearest is None or nearest not in candidates:
            return nearest
        ordered = [nearest, *candidates]
        return max(ordered, key=lambda step: self._alarms[self._summary(step, steps)])

    def _candidates(self, steps: list[SliceStep]) -> list[SliceStep]:
        return open_causes(steps, self._request)

    def _summary(self, step: SliceStep, steps: list[SliceStep]) -> str:
        return origin_of(step, steps, self._request)["summary"]
