"""The plugin's handle on one worker process."""

import contextlib
import json
import os
import signal
import subprocess
import sys
from typing import Any, Final

from pytest_absint.running.installation import HOME

# Nothing of the user's may shadow our packages: -P keeps the working folder off the path,
# PYTHONPATH moves to its end, and the two packages come from where this file is.
_BOOTSTRAP: Final = """\
import os, sys
users = {os.path.abspath(entry) for entry in os.environ.get("PYTHONPATH", ".").split(os.pathsep)}
sys.path.sort(key=users.__contains__)
sys.path.insert(0, sys.argv[1])
import analyzer, pytest_absint
del sys.path[0]
from pytest_absint.running.worker import main
main(int(sys.argv[2]))
"""
_CHUNK_BYTES: Final = 2**16
_MESSAGE_STARTS: Final = (b'{"position":', b'{"result":', b'{"crash":')
_GRACE_SECONDS: Final = 1.0


class WorkerGoneError(Exception):
    """The process ended without an answer. The message says what is known of the cause."""


class WorkerProcess:
    """It leads a process group of its own, so that its compilers can be ended with it."""

    def __init__(self) -> None:
        workers_end, self._lifeline = os.pipe()
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOTSTRAP, str(HOME), str(workers_end)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env={"PYTHONHASHSEED": "0", **os.environ},
                pass_fds=[workers_end],
                start_new_session=True,
            )
        except OSError:
            os.close(self._lifeline)
            raise
        finally:
            os.close(workers_end)
        assert self._process.stdin and self._process.stdout and self._process.stderr
        self.pid = self._process.pid
        self._orders = self._process.stdin
        self.answers = self._process.stdout
        self.complaints = self._process.stderr
        os.set_blocking(self.complaints.fileno(), False)
        self._unread = bytearray()
        self._last_complaints = b""

    def send(self, order: dict[str, Any]) -> None:
        # If the process is gone, `read_messages` finds out and says why.
        with contextlib.suppress(BrokenPipeError):
            self._orders.write(json.dumps(order).encode() + b"\n")
            self._orders.flush()

    def read_messages(self) -> list[dict[str, Any]]:
        """Reads what has arrived, and returns the messages that are whole."""
        chunk = os.read(self.answers.fileno(), _CHUNK_BYTES)
        if not chunk:
            raise WorkerGoneError(self._cause_of_death())
        self._unread += chunk
        if b"\n" not in chunk:
            return []
        *lines, self._unread = self._unread.split(b"\n")
        # Start-up hooks of the interpreter may have printed lines before the first message.
        return [json.loads(line) for line in lines if line.startswith(_MESSAGE_STARTS)]

    def read_complaints(self) -> None:
        with contextlib.suppress(BlockingIOError):
            chunk = os.read(self.complaints.fileno(), _CHUNK_BYTES)
            self._last_complaints = (self._last_complaints + chunk)[-_CHUNK_BYTES:]

    def _cause_of_death(self) -> str:
        self._wait_briefly()
        code = self._process.returncode
        if code == -signal.SIGKILL:
            return "the analysis was killed, perhaps for lack of memory; try a lower --absint-jobs"
        if code is not None and code < 0:
            return f"the analysis was ended by signal {-code} ({signal.strsignal(-code)})"
        self.read_complaints()
        lines = self._last_complaints.decode(errors="replace").strip().splitlines()
        return "the analysis stopped without a result" + (f": {lines[-1]}" if lines else "")

    def dismiss(self) -> None:
        """Lets a worker leave by itself. A busy one stops its analysis, and still answers."""
        with contextlib.suppress(BrokenPipeError):
            self._orders.close()

    def _wait_briefly(self) -> None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE_SECONDS)

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)

    def stop(self) -> None:
        if self._orders.closed:
            self._wait_briefly()
        if self._process.returncode != 0:
            self.kill()
        os.close(self._lifeline)
        self._process.wait()
        self.dismiss()
        self.answers.close()
        self.complaints.close()
