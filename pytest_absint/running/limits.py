"""When an analysis must stop for time or memory, and what its unit is then told.

A worker at a limit is asked to stop, so that it can explain the alarms that it has. It is killed
only if it does not answer, or goes far beyond the limit.
"""

from dataclasses import dataclass
from typing import Final

from pytest_absint.findings import UnitStatus
from pytest_absint.running.memory import MEGABYTE, machine_bytes
from pytest_absint.running.sampler import Position

_ANSWER_SECONDS: Final = 3.0
_EXPLAIN_SECONDS: Final = 60.0
# Of the machine's memory, for all workers together.
_SHARE_TO_STOP: Final = 0.75
_SHARE_TO_KILL: Final = 0.9
_EXPLAIN_BYTES: Final = 128 * MEGABYTE
_LEAST_NAMED_SHARE: Final = 0.02


@dataclass(frozen=True)
class Overrun:
    status: UnitStatus
    cause: str
    since: float


@dataclass(eq=False)
class Usage:
    """Of one analysis that is under way."""

    began: float
    resident: int = 0
    position: Position | None = None  # None until the passes begin
    last_pass: int = 0
    overrun: Overrun | None = None

    def move_to(self, position: Position) -> None:
        self.position = position
        self.last_pass = position.pass_number or self.last_pass

    def account(self, alarms: int) -> str:
        """For the failing item."""
        assert self.overrun is not None
        parts = [self.overrun.cause]
        if self.position is None:
            parts.append("It was still reading the sources")
        elif shares := [
            f"`{function}` ({share:.0%})"
            for function, share in self.position.shares.items()
            if share >= _LEAST_NAMED_SHARE
        ]:
            parts.append(f"Up to pass {self.last_pass}, most time went into {', '.join(shares)}")
        if alarms:
            found = "alarm found so far is" if alarms == 1 else "alarms found so far are"
            caveat = "there may be more" if self.last_pass == 1 else "later passes may remove some"
            parts.append(f"The {found} reported; {caveat}")
        return ". ".join(parts)


class Limits:
    def __init__(self, seconds: float, megabytes: int | None) -> None:
        self._seconds = seconds
        self._megabytes = megabytes
        self._machine = machine_bytes()

    def overrun(self, usage: Usage, everyone: list[Usage], now: float) -> Overrun | None:
        if now - usage.began >= self._seconds:
            cause = f"the analysis timed out after {self._seconds:g} s; see --absint-timeout"
            return Overrun("timeout", cause, now)
        if self._megabytes is not None:
            if usage.resident <= self._megabytes * MEGABYTE:
                return None
            limit = f"{self._megabytes} MB"
        elif self._crowds_out(usage, everyone, _SHARE_TO_STOP):
            limit = f"its share of this machine, {usage.resident // MEGABYTE} MB"
        else:
            return None
        cause = f"the analysis ran out of memory at {limit}; see --absint-max-memory"
        return Overrun("error", cause, now)

    def must_kill(self, usage: Usage, everyone: list[Usage], now: float) -> bool:
        if usage.overrun is None:
            return False
        if usage.position is None:  # so there are no alarms to wait for
            return True
        patience = _ANSWER_SECONDS if usage.position.pass_number else _EXPLAIN_SECONDS
        if now - usage.overrun.since >= patience:
            return True
        if self._megabytes is None:
            return self._crowds_out(usage, everyone, _SHARE_TO_KILL)
        limit = self._megabytes * MEGABYTE
        return usage.resident > limit + max(limit // 4, _EXPLAIN_BYTES)

    def leaves_room(self, usage: Usage, workers: int) -> bool:
        """Whether its worker may take another job. Python seldom gives memory back."""
        share = self._machine * _SHARE_TO_STOP / workers
        return 2 * usage.resident < (self._megabytes * MEGABYTE if self._megabytes else share)

    def _crowds_out(self, usage: Usage, everyone: list[Usage], share: float) -> bool:
        """One large analysis may use what the small ones leave."""
        sizes = [each.resident for each in everyone]
        return sum(sizes) > self._machine * share and usage.resident == max(sizes)
