"""The progress of a long run: a bar that leaves nothing behind, or in a log, a line at times."""

from __future__ import annotations

import os
import threading
import time
from typing import Self, TextIO

from pytest_absint.reports.text import visible

_QUIET_SECONDS = 1.0  # a shorter run neither flickers nor pays for importing rich
_REDRAW_SECONDS = 0.2
_LOG_SECONDS = 30.0


class Progress:
    def __init__(self, total: int, stream: TextIO) -> None:
        self._total = total
        self._stream = stream
        self._running: list[str] = []
        self._positions: dict[str, str] = {}
        self._done = 0
        self._began = time.monotonic()
        self._over = threading.Event()
        is_screen = stream.isatty() and os.environ.get("TERM") != "dumb"
        self._painter = threading.Thread(
            target=self._paint if is_screen else self._log, daemon=True
        )

    def __enter__(self) -> Self:
        if self._total:
            self._painter.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        if self._painter.is_alive():
            self._painter.join()

    def started(self, name: str) -> None:
        self._running.append(name)

    def reached(self, name: str, position: str) -> None:
        self._positions[name] = position

    def finished(self, name: str) -> None:
        if name in self._running:  # a cached result was never started
            self._running.remove(name)
        self._positions.pop(name, None)
        self._done += 1

    def _status(self, encoding: str) -> str:
        minutes, seconds = divmod(int(time.monotonic() - self._began), 60)
        names = [
            f"{name} ({position})" if (position := self._positions.get(name)) else name
            for name in self._running
        ]
        running = visible(", ".join(names), encoding)
        return f"analyzing {self._done}/{self._total} {minutes}:{seconds:02} {running}"

    def _log(self) -> None:
        start = "\n"  # pytest's "collecting ..." has not ended its line
        while not self._over.wait(_LOG_SECONDS):
            print(start + self._status("ascii"), file=self._stream, flush=True)
            start = ""

    def _paint(self) -> None:
        if self._over.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        console = Console(file=self._stream, force_terminal=True)

        def row() -> Table:
            bar_width = console.width // 5
            label = Text(self._status(console.encoding), no_wrap=True)
            label.truncate(console.width - bar_width - 2, overflow="crop")
            table = Table.grid(padding=(0, 1))
            table.add_row(ProgressBar(self._total, self._done, width=bar_width), label)
            return table

        self._stream.write("\r\x1b[2K")  # behind pytest's "collecting ...", the row would wrap
        with Live(
            row(),
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as live:
            while not self._over.wait(_REDRAW_SECONDS):
                live.update(row(), refresh=True)
