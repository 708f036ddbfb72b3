"""The user's sources as their author saw them. One that is gone is empty: the report goes on."""

import re
from functools import lru_cache
from pathlib import Path

from pytest_absint.common.encodings import legacy_text
from pytest_absint.errors import InputError
from pytest_absint.files import read_text

_RAW_BYTE = re.compile("[\udc80-\udcff]")


class Source:
    def __init__(self, text: str) -> None:
        self.lines = text.removesuffix("\n").split("\n") if text else []

    def line(self, number: int) -> str | None:
        return self.lines[number - 1] if 1 <= number <= len(self.lines) else None


def is_system(file: str) -> bool:
    """Whether it is a header of the compiler's or a bundled one, and so not in the repository."""
    return file.startswith(("/", "<absint>/"))


def load(root: Path, file: str) -> Source:
    try:
        status = (root / file).stat()
    except (OSError, ValueError):
        return Source("")
    return _load(root / file, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=64)
def _load(path: Path, _modified: int, _size: int) -> Source:
    return Source(read(path))


def read(path: Path) -> str:
    """Guesses the encoding as the analyzer does, whose columns count the same characters."""
    try:
        # A `#line` can name anything, and reading a pipe would hang.
        text = read_text(path) if path.is_file() else ""
    except (InputError, OSError):
        return ""
    if not _RAW_BYTE.search(text):
        return text
    return legacy_text(text.encode("utf-8", "surrogateescape"))
