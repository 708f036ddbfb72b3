"""The ranges under `[inputs]` that would make a check pass."""

import json
import re
from typing import Final

from analyzer.explain.blame import SMALL_FLOAT
from analyzer.explain.bounds import finite_bounds, type_bounds
from analyzer.explain.guard_advice import LARGEST_QUANTITY, inward, is_unearthly
from analyzer.explain.needs import UNKNOWN, Need, within
from analyzer.explain.origins import (
    INPUTS,
    declared_range,
    input_key,
)
from analyzer.explain.search import Search
from analyzer.explain.slice_steps import Role, SliceStep
from analyzer.explain.wording import (
    listed,
)
from analyzer.ir.types import FloatType, IntType, PointerType
from analyzer.limits import ADVISED_INPUTS
from analyzer.numeric.rounding import INF
from analyzer.request import Request

_AMPLE: Final = 1e6  # is advised where far more would do
_BARE_KEY: Final = re.compile(r"[A-Za-z0-9_]+")
_OPEN_ENDS: Final = (Role.ASSIGNED, Role.PASSED, Role.RETURNED, Role.LIBRARY, Role.INITIAL)


def ranges_to_declare(search: Search, origin: SliceStep | None, request: Request) -> str:
    """Exact if ranges of inputs are all that the check lacks."""
    needs: dict[str, tuple[Need, SliceStep]] = {}
    enough = search.complete
    indexed = any(step.depth == 1 and step.need.is_range for step in search.steps)
    for step in search.steps:
        if indexed and step.depth and isinstance(step.chain()[-2].type, PointerType):
            continue  # an index's range allows for every value of its base
        key = input_key(step)
        if key and declared_range(step, request) is None:
            assert step.type is not None
            bounds = finite_bounds(step.value) or type_bounds(step.type)
            need = step.need.as_range(bounds, 1 if isinstance(step.type, IntType) else SMALL_FLOAT)
            known = needs.get(key, (within(*bounds), step))[0]
            if need.is_range and known.is_range:
                needs[key] = (within(max(need.lo, known.lo), min(need.hi, known.hi)), step)
            else:
                needs[key] = (UNKNOWN, step)
        elif (
            step.role in INPUTS
            or (step.grows and not step.bounded)
            or (step.is_leaf and step.role in _OPEN_ENDS)
        ):
            enough = False
    if not needs:
        return ""
    entries = []
    for key, (need, step) in needs.items():
        lo, hi = inward(need.lo, need.hi, step.type) if need.is_range else (INF, -INF)
        if isinstance(step.type, FloatType):
            lo, hi = (
                (-_AMPLE if lo < -LARGEST_QUANTITY else lo),
                (_AMPLE if hi > LARGEST_QUANTITY else hi),
            )
            enough = enough and not (is_unearthly(lo) or is_unearthly(hi))
        enough = enough and lo <= hi and len(needs) <= ADVISED_INPUTS
        entries.append((key if _BARE_KEY.fullmatch(key) else json.dumps(key), f"[{lo}, {hi}]"))
    several = len(entries) > 1
    if enough:
        settings = listed([f"`{key} = {text}`" for key, text in entries])
        return (
            f"If the {'inputs really keep' if several else 'input really keeps'} to it, write"
            f" {settings} under `[inputs]` in the settings. Anything narrower will do too."
        )
    if origin is None or input_key(origin) not in needs:
        return ""
    settings = listed([f"`{key} = [LOW, HIGH]`" for key, _ in entries[:ADVISED_INPUTS]])
    what = "ranges of the inputs" if several else "range of the input"
    return f"Write the real {what} under `[inputs]` in the settings: {settings}."
