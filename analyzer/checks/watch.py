"""Lets whoever runs the analysis see where it is, and stop it.

The analysis polls, since compiled code lets neither a signal handler nor another thread run. The
clock only decides when to ask: no result of an analysis that finishes depends on it.
"""

from collections.abc import Callable
from time import monotonic
from typing import Final, final

# Is told the number of the pass and the function in progress, and answers whether to stop.
# The number is 0 once the passes are over.
Watcher = Callable[[int, str], bool]

_POLL_SECONDS: Final = 0.02


class Stopped(Exception):
    """The watcher has ended the analysis."""


@final
class Watch:
    def __init__(self) -> None:
        self._stopped = False
        self._watcher: Watcher | None = None
        self._pass = 0
        self._function = ""
        self._next_poll = 0.0

    def report_to(self, watcher: Watcher | None) -> None:
        self._watcher = watcher

    def begin_pass(self) -> None:
        self._pass += 1
        self._next_poll = 0.0
        self._function = ""

    def end(self) -> bool:
        """The passes are over. Whether they were stopped."""
        watcher, self._watcher = self._watcher, None
        if watcher is not None:
            watcher(0, "")
        return self._stopped

    def move_to(self, function: str) -> str:
        """Gives the function that was in progress."""
        before = self._function
        if before:
            self.poll()
        self._function = function
        return before

    def poll(self) -> None:
        watcher = self._watcher
        if watcher is not None and self._pass and monotonic() >= self._next_poll:
            if watcher(self._pass, self._function):
                self._stopped = True
                raise Stopped
            self._next_poll = monotonic() + _POLL_SECONDS
