"""The facts of an alarm: how two sets of them join, and when one is worse than the other."""

from __future__ import annotations

import math
from collections import Counter
from typing import TYPE_CHECKING, Any, Final, NamedTuple, cast

if TYPE_CHECKING:
    from analyzer.results import Facts


class _Measure(NamedTuple):
    direction: int  # in which it gets worse
    # Where the accepted facts have none of these, the analysis could not tell the measure.
    known_with: tuple[str, ...]
    sentence: str


_ACCESS: Final = ("past_end", "before_start")
_VALUE: Final = ("max", "min", "causes")
_MEASURES: Final = {
    "size": _Measure(-1, ("size",), "the object has only {} bytes"),
    "past_end": _Measure(1, _ACCESS, "the access reaches {} bytes past the end"),
    "before_start": _Measure(1, _ACCESS, "the access reaches {} bytes before the start"),
    "length": _Measure(1, ("length",), "the access is up to {} bytes long"),
    "max": _Measure(1, _VALUE, "the value reaches up to {}"),
    "min": _Measure(-1, _VALUE, "the value reaches down to {}"),
}
_LISTS: Final = ("causes", "always_from")
_UNBOUNDED: Final = "any"


def fault_in(facts: object) -> str | None:
    """What is wrong with facts that were read from a file."""
    if not isinstance(facts, dict):
        return "'facts' must be an object"
    for name, value in facts.items():
        if name in _LISTS:
            if not isinstance(value, list) or not all(isinstance(each, str) for each in value):
                return f"the fact {name!r} must be a list of strings"
        elif name not in _MEASURES:
            return f"unknown fact {name!r} (there are {', '.join([*_MEASURES, *_LISTS])})"
        elif value != _UNBOUNDED and not (type(value) in (int, float) and abs(value) < math.inf):
            return f'the fact {name!r} must be a number or "{_UNBOUNDED}"'
    return None


def join(first: Facts, second: Facts) -> Facts:
    """The worse of each fact."""
    sides = [cast("dict[str, Any]", side) for side in (first, second)]
    joined: dict[str, Any] = {}
    for name in _MEASURES:
        if values := [side[name] for side in sides if name in side]:
            joined[name] = max((_badness(name, value), value) for value in values)[1]
    for name in _LISTS:
        if items := Counter(sides[0].get(name, [])) | Counter(sides[1].get(name, [])):
            joined[name] = sorted(items.elements())
    return cast("Facts", joined)


def worse_values(accepted: Facts, found: Facts) -> list[str]:
    """A phrase for each measure or cause in `found` that goes beyond `accepted`."""
    old, new = cast("dict[str, Any]", accepted), cast("dict[str, Any]", found)
    phrases = []
    for name, measure in _MEASURES.items():
        if name not in new or old.keys().isdisjoint(measure.known_with):
            continue
        if name not in old or _badness(name, new[name]) > _badness(name, old[name]):
            now = measure.sentence.format(_text(new[name]))
            now = now.replace("number bytes", "number of bytes").replace(" 1 bytes", " 1 byte")
            phrases.append(f"{now} (accepted: {_text(old[name]) if name in old else 'none'})")
    causes = [cause for cause in new.get("causes", []) if cause not in old.get("causes", [])]
    return phrases + [f"it has a new cause ({cause})" for cause in causes]


def _badness(name: str, value: Any) -> float:
    return math.inf if value == _UNBOUNDED else cast(float, value * _MEASURES[name].direction)


def _text(value: Any) -> str:
    return "any number" if value == _UNBOUNDED else str(value).removesuffix(".0")
