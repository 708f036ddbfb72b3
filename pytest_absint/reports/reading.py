"""Reads a JSON report back. One that is damaged must never pass for a green one."""

import json
import re
from pathlib import Path
from typing import Any, Final

from pytest_absint.errors import InputError
from pytest_absint.facts import fault_in
from pytest_absint.files import read_text
from pytest_absint.findings import REPORT_VERSION, VERDICTS, Run

# The surrogates that stand for no byte of a file or its name.
_NO_TEXT: Final = re.compile("[\ud800-\udc7f\udd00-\udfff]")

# A shape is a type, a set of values, a list of one shape, a dict of shapes by field, or a tuple of
# shapes to choose from. A field whose name ends in `?` may be absent.
_EXTENT: Final = object()
_FACTS: Final = object()
_PLACE: Final = {"file": str, "line": int}
_SLICE: Final = [{**_PLACE, "note": str}]
_FINDING: Final = {
    **_PLACE,
    **dict.fromkeys(("kind", "function", "message", "expression", "statement"), str),
    **dict.fromkeys(("fingerprint", "reason"), str),
    "certainty": {"possible", "definite"},
    "status": {"new", "baselined", "suppressed"},
    "column": int,
    "extent": _EXTENT,
    "call_stack": [{**_PLACE, "function": str}],
    "slice": _SLICE,
    "full_slice": _SLICE,
    "origin": (None, {"kind": str, "name": str, "summary": str}),
    "advice": [str],
    "units": [str],
    "assumed": bool,
    "facts?": _FACTS,
    "slice_digest?": str,
    "witness?": (None, {"steps": _SLICE}),
    "worse?": [str],
    "slice_edited?": bool,
}
_UNIT: Final = {
    "path": str,
    "status": {"analyzed", "error", "timeout"},
    "failure": (None, {**_PLACE, "column": int, "message": str}),
    "checks": dict.fromkeys(VERDICTS, int),
    "assumptions": [{**_PLACE, "message": str}],
    "programs": [str],
}
_REPORT: Final = {
    "units": [_UNIT],
    "alarms": [_FINDING],
    "assumed?": [_FINDING],
    "checks?": [{**_PLACE, "column": int, "extent": _EXTENT, "kind": str, "verdict": {*VERDICTS}}],
    "ranges?": [{**_PLACE, "extent": _EXTENT, "expression": str, "access": str, "text": str}],
    "stale?": [dict.fromkeys(("file", "function", "kind", "expression", "fingerprint"), str)],
    "suppression_problems?": [{**_PLACE, "problem": {"unused", "malformed"}, "message": str}],
    "strict?": bool,
    "census?": {
        "functions": [dict.fromkeys(("file", "function", "reason"), str)],
        "skipped": [{"file": str, "reason": str}],
        "names": [{**_PLACE, "setting": str, "value": str, "met": bool}],
    },
    "shard?": {"index": int, "count": int, "all_units": [str], "reached": dict, "settings?": dict},
}


def read_report(path: Path, root: Path) -> Run:
    try:
        data = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise InputError("is not valid JSON", path, getattr(error, "lineno", 0)) from None
    if not isinstance(data, dict) or type(data.get("version")) is not int:
        raise InputError("is not a report from --absint-json", path)
    if data["version"] != REPORT_VERSION:
        found = data["version"]
        raise InputError(f"has version {found}; this release reads version {REPORT_VERSION}", path)
    if fault := _fault(data, _REPORT):
        raise InputError(f"the report is damaged: `{fault.strip('.')}` is missing or wrong", path)
    try:
        return Run.from_json(data, root)
    except TypeError:
        raise InputError("the report is damaged: it has an unknown field", path) from None


def _fault(value: Any, shape: Any) -> str | None:
    """The path of the first part of `value` that does not have its shape."""
    if isinstance(shape, tuple):
        faults = [_fault(value, choice) for choice in shape]
        return faults[-1] if all(faults) else None
    if isinstance(shape, dict) and isinstance(value, dict):
        parts = [
            (f".{name}", value.get(name, ...), inner)
            for key, inner in shape.items()
            if (name := key.rstrip("?")) in value or name == key
        ]
    elif isinstance(shape, list) and isinstance(value, list):
        parts = [(f"[{index}]", each, shape[0]) for index, each in enumerate(value)]
    else:
        return None if _fits(value, shape) else "."
    for step, part, inner in parts:
        if fault := _fault(part, inner):
            return step + fault
    return None


def _fits(value: Any, shape: Any) -> bool:
    if shape is _FACTS:
        return fault_in(value) is None
    if shape is _EXTENT:
        return isinstance(value, list) and [type(number) for number in value] == [int] * 4
    if isinstance(shape, set):
        return isinstance(value, str) and value in shape
    if shape is str:
        return isinstance(value, str) and not _NO_TEXT.search(value)
    return value is None if shape is None else type(value) is shape
