"""The folder of `--absint-witnesses`: a C program for each witness that has one."""

import os
import re
from pathlib import Path
from typing import Final

from pytest_absint.common.witnesses import FIRST_LINE, INCLUDE_SOURCE
from pytest_absint.errors import InputError
from pytest_absint.files import write_atomically
from pytest_absint.findings import Run

_NAME: Final = re.compile(r"[0-9a-f]{16}\.c")


def is_witness(path: Path) -> bool:
    """Whether an earlier run wrote it. It is then none of the project's sources."""
    if not _NAME.fullmatch(path.name):
        return False
    try:
        with path.open("rb") as file:
            return file.read(len(FIRST_LINE)) == FIRST_LINE.encode()
    except OSError:
        return False


def save(run: Run, folder: Path) -> None:
    """Earlier programs stay: another shard, or a run on other files, may have written them."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made: {error.strerror}", folder) from None
    root = Path(os.path.relpath(os.path.realpath(run.root), os.path.realpath(folder))).as_posix()
    for alarm in run.alarms:
        if alarm.witness and (program := alarm.witness.get("program")):
            text = program.replace(INCLUDE_SOURCE, f'#include "{root}/')
            write_atomically(folder / f"{alarm.fingerprint}.c", text)
