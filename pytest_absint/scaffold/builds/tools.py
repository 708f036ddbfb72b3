"""Runs a build tool, and says so first. Nothing but `absint init` comes here."""

import contextlib
import os
import shlex
import shutil
import signal
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Final

from pytest_absint.files import relative_path
from pytest_absint.scaffold.builds.model import NoBuildError

_SECONDS: Final = 600  # PlatformIO may have a toolchain to download
_INHERITED_FROM_MAKE: Final = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL")


@dataclass(frozen=True)
class Finished:
    succeeded: bool
    output: str
    complaint: str  # in one line


@dataclass(frozen=True)
class Tools:
    say: Callable[[str], None]
    scratch: Path  # an empty folder outside the project, which is deleted afterwards

    def run(self, command: list[str], folder: Path) -> Finished:
        """Raises NoBuildError if it cannot start, or does not end."""
        if shutil.which(folder / command[0] if "/" in command[0] else command[0]) is None:
            raise NoBuildError(f"`{command[0]}` is not installed")
        place = relative_path(folder, Path.cwd())
        self.say(f"Running `{shlex.join(command)}`" + f" in {place}" * (place != ".") + ".")
        environment = {k: v for k, v in os.environ.items() if k not in _INHERITED_FROM_MAKE}
        try:
            process = subprocess.Popen(
                command,
                cwd=folder,
                env={**environment, "LANGUAGE": "C", "PWD": str(folder)},  # we read its messages
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            raise NoBuildError(f"`{command[0]}` cannot be run: {error.strerror}") from None
        with process:
            try:
                output, errors = map(os.fsdecode, process.communicate(timeout=_SECONDS))
            except subprocess.TimeoutExpired:
                raise NoBuildError(f"`{command[0]}` did not end in {_SECONDS} s") from None
            finally:
                if process.returncode is None:
                    with contextlib.suppress(ProcessLookupError):
                        os.killpg(process.pid, signal.SIGKILL)
        return Finished(process.returncode == 0, output, _complaint(errors))


def _complaint(errors: str) -> str:
    lines = errors.splitlines()
    start = next((at for at, line in enumerate(lines) if "***" in line or "Error" in line), 0)
    return " ".join(" ".join(lines[start : start + 4]).split())[:300]
