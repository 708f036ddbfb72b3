"""The files that git does not track, which `--absint-tracked-only` leaves out."""

import os
import subprocess
from dataclasses import replace
from pathlib import Path

from pytest_absint.errors import InputError
from pytest_absint.settings.model import Program


class Untracked:
    def __init__(self, folder: Path) -> None:
        self._all = _others(folder, "--directory")
        self._scratch = _others(folder, "--exclude-standard")

    def has(self, path: Path) -> bool:
        return not self._all.isdisjoint((path, *path.parents))

    def without_scratch(self, program: Program) -> Program:
        """Ignored files stay in it, since it needs the sources that its build generates."""
        sources = tuple(source for source in program.sources if source not in self._scratch)
        return replace(program, sources=sources)


def _others(folder: Path, option: str) -> set[Path]:
    command = ["git", "ls-files", "-z", "--others", option, "--", ":/"]
    try:
        listing = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        raise InputError(f"--absint-tracked-only needs git, and a repository at {folder}") from None
    names = filter(None, os.fsdecode(listing).split("\0"))
    return {Path(os.path.abspath(folder / name)) for name in names}
