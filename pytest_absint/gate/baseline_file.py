"""The baseline on disk: a header line, then one JSON object a line, sorted."""

import contextlib
import difflib
import fcntl
import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, Final, get_args

from pytest_absint import facts
from pytest_absint.errors import InputError
from pytest_absint.files import read_text
from pytest_absint.gate.entries import Certainty, Entry

VERSION: Final = 2  # version 1 has no `facts`, `slice` or `confirmed`
_HEADER: Final = json.dumps({"absint": "baseline", "version": VERSION})
_MERGE_MARKERS: Final = ("<<<<<<<", "|||||||", "=======", ">>>>>>>")
_REQUIRED: Final = ("file", "function", "kind", "certainty", "expression", "statement")
_FIELDS: Final = (*_REQUIRED, "occurrence", "facts", "slice", "confirmed", "fingerprint", "reason")


def read_baseline(path: Path) -> list[Entry]:
    """No file, or an empty one, accepts nothing."""
    return parse_baseline(read_text(path), path) if os.path.lexists(path) else []


def parse_baseline(text: str, path: Path) -> list[Entry]:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    for number, line in lines:
        if line.startswith(_MERGE_MARKERS):
            advice = "delete the marker lines and keep the entries of both sides"
            raise InputError(
                f"the baseline has an unresolved merge conflict: {advice}", path, number
            )
    entries: list[Entry] = []
    for number, line in lines:
        try:
            fields = _parse_line(line)
            # Keeping both sides of a merge can repeat the header.
            if number == lines[0][0] or "version" in fields:
                _check_header(fields)
            else:
                entries.append(_parse_entry(fields))
        except ValueError as error:
            raise InputError(str(error), path, number) from None
    return joined(entries)


def joined(entries: Iterable[Entry]) -> list[Entry]:
    """One entry for each alarm."""
    found: dict[str, Entry] = {}
    for entry in entries:
        known = found.get(entry.fingerprint)
        found[entry.fingerprint] = entry if known is None else _join(known, entry)
    return list(found.values())


def _damaged(cause: str) -> ValueError:
    return ValueError(f"the baseline is damaged: {cause}; mend this line or restore the file")


def _parse_line(line: str) -> dict[str, Any]:
    try:
        line.encode()
        fields = json.loads(line)
    except UnicodeEncodeError:
        raise _damaged("not valid UTF-8") from None
    except json.JSONDecodeError as error:
        raise _damaged(f"not valid JSON (column {error.colno}: {error.msg})") from None
    except (ValueError, RecursionError):
        raise _damaged("a value is too long or nested too deeply") from None
    if not isinstance(fields, dict):
        raise _damaged("expected a JSON object")
    return fields


def _check_header(fields: dict[str, Any]) -> None:
    version = fields.get("version")
    if type(version) is int and version > VERSION:
        raise ValueError(
            f"the baseline has version {version}, newer than version {VERSION}, "
            "which this pytest-absint reads: upgrade pytest-absint"
        )
    is_known = type(version) is int and version >= 1
    if not is_known or fields != {"absint": "baseline", "version": version}:
        raise _damaged(f"expected the header {_HEADER}")


def _parse_entry(fields: dict[str, Any]) -> Entry:
    for name, value in fields.items():
        if name not in _FIELDS:
            close = difflib.get_close_matches(name, _FIELDS, 1)
            hint = f" (did you mean {close[0]!r}?)" if close else ""
            raise _damaged(f"unknown field {name!r}{hint}")
        if name == "occurrence":
            if type(value) is not int or value < 1:
                raise _damaged("'occurrence' must be a whole number from 1")
        elif name == "confirmed":
            if type(value) is not bool:
                raise _damaged("'confirmed' must be true or false")
        elif name == "facts":
            if fault := facts.fault_in(value):
                raise _damaged(fault)
        elif not isinstance(value, str):
            raise _damaged(f"{name!r} must be a string")
    for name in _REQUIRED:
        if name not in fields:
            raise _damaged(f"the field {name!r} is missing")
    if fields["certainty"] not in get_args(Certainty):
        raise _damaged(f"'certainty' must be one of {', '.join(get_args(Certainty))}")
    if "facts" in fields:
        fields["facts"] = facts.join(fields["facts"], {})  # puts them in their order
    # The fingerprint follows from the rest. It is written so that an item's id can be looked up.
    return Entry(**{name: value for name, value in fields.items() if name != "fingerprint"})


def _join(first: Entry, second: Entry) -> Entry:
    """Two branches accepted the same alarm. That accepts one alarm, with both their reasons."""
    reasons = [first.reason] if second.reason in first.reason else [first.reason, second.reason]
    stronger = first if first.accepts(second.certainty) else second
    known = [each.facts for each in (first, second) if each.facts is not None]
    return replace(
        stronger,
        facts=facts.join(known[0], known[-1]) if known else None,
        slice=first.slice or second.slice,
        confirmed=first.confirmed or second.confirmed,
        reason="; ".join(filter(None, reasons)),
    )


def render_baseline(entries: Iterable[Entry]) -> str:
    return "".join(f"{line}\n" for line in [_HEADER, *sorted(map(_render_entry, entries))])


def _render_entry(entry: Entry) -> str:
    fields = {name: getattr(entry, name) for name in _FIELDS}
    for name, default in (("occurrence", 1), ("facts", None), ("slice", ""), ("confirmed", False)):
        if fields[name] == default:
            del fields[name]
    return json.dumps(fields, ensure_ascii=False)


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    """Makes runs that rewrite `path` take turns. The system frees the lock of one that dies."""
    with contextlib.ExitStack() as stack:
        try:
            folder = Path(os.path.realpath(path)).parent
            folder.mkdir(parents=True, exist_ok=True)
            # The folder, since the file is replaced and a lock file would litter the project.
            descriptor = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", path) from None
        yield
