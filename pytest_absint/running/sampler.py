"""A worker's account of where its analysis is, and of where the time has gone."""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any, Final

from pytest_absint.running.memory import own_peak_bytes

_REPORT_SECONDS: Final = 0.25
_NAMED_FUNCTIONS: Final = 5


@dataclass(frozen=True)
class Position:
    pass_number: int  # 0 once the passes are over
    function: str
    peak_bytes: int = 0
    shares: dict[str, float] = field(default_factory=dict)  # of the time, the largest first

    def __str__(self) -> str:
        if not self.pass_number:
            return "explaining"
        return f"pass {self.pass_number}" + f", in {self.function}" * bool(self.function)


class Sampler:
    """The analyzer's watcher. The time since a poll counts for the function then in progress."""

    def __init__(
        self, send: Callable[[dict[str, Any]], None], is_dismissed: Callable[[], bool]
    ) -> None:
        self._send = send
        self._is_dismissed = is_dismissed
        self._seconds: defaultdict[str, float] = defaultdict(float)
        self._last_poll: float | None = None
        self._next_report = 0.0
        self.has_stopped = False

    def __call__(self, pass_number: int, function: str) -> bool:
        now = time.monotonic()
        if self._last_poll is not None:
            self._seconds[function] += now - self._last_poll
        self._last_poll = now
        stop = pass_number > 0 and self._is_dismissed()
        self.has_stopped |= stop
        if stop or not pass_number or now >= self._next_report:
            self._next_report = now + _REPORT_SECONDS
            position = Position(pass_number, function, own_peak_bytes(), self._shares())
            self._send({"position": asdict(position)})
        return stop

    def _shares(self) -> dict[str, float]:
        seconds, total = self._seconds, sum(self._seconds.values())
        names = sorted(filter(None, seconds), key=seconds.__getitem__, reverse=True)
        return {name: seconds[name] / total for name in names[:_NAMED_FUNCTIONS] if total}
