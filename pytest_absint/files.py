"""Reading text as people save it, and writing it so that a reader never sees half of it."""

import codecs
import contextlib
import os
import shutil
import sys
from pathlib import Path
from typing import Any

from pytest_absint.errors import InputError

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path) -> str:
    """The text, with LF line ends. Bytes that are not UTF-8 are kept as lone surrogates."""
    try:
        data = path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {_cause(error)}", path) from None
    encoding = _encoding(data)
    try:
        text = data.decode(encoding, "surrogateescape" if "8" in encoding else "strict")
    except UnicodeDecodeError:
        raise InputError(f"is not valid {encoding.upper()}; save it as UTF-8", path) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Our formats start with an ASCII character, so a zero beside it gives UTF-16 away.
    if len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"


def in_system_spelling(data: Any) -> Any:
    """Under an ASCII locale, Python wants the other characters of a path or a flag as bytes."""
    if sys.getfilesystemencoding() != "ascii":
        return data
    if isinstance(data, dict):
        return {key: in_system_spelling(value) for key, value in data.items()}
    if isinstance(data, list):
        return [in_system_spelling(value) for value in data]
    if isinstance(data, str):
        with contextlib.suppress(UnicodeEncodeError):
            return os.fsdecode(data.encode("utf-8", "surrogateescape"))
    return data


def write_atomically(path: Path, text: str | bytes) -> None:
    """Makes missing folders. If the write fails, what was at `path` is still there."""
    data = text if isinstance(text, bytes) else text.encode("utf-8", "backslashreplace")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"cannot be written: {_cause(error)}", path) from None


def _replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".absint-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _cause(error: OSError | ValueError) -> str:
    return getattr(error, "strerror", None) or str(error)


def relative_path(path: Path, root: Path) -> str:
    """The name that settings, baselines and reports use for `path`."""
    return Path(os.path.relpath(path, root)).as_posix()


def git_top_level(start: Path) -> Path | None:
    return next((one for one in (start, *start.parents) if os.path.exists(one / ".git")), None)
