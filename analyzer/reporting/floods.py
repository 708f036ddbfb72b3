"""A flood of alarms from a few floats without a range, and what a range for them would remove."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Final

from analyzer.explain.wording import code, listed
from analyzer.limits import ADVISED_INPUTS, FLOOD_ALARMS, FLOOD_TRIAL_STEPS
from analyzer.request import Request
from analyzer.results import Alarm, Origin

_TRIED: Final = 1000  # the bound of the range that is tried
_Key = tuple[str, int, int, str]


def name_float_inputs(
    alarms: list[Alarm],
    inputs: list[list[str]],
    request: Request,
    trial: Callable[[Request], list[Alarm]] | None,
) -> None:
    """`inputs` has the keys of each alarm's floats. `trial` analyzes again, if that is cheap."""
    counts = Counter([key for keys in inputs for key in keys])
    few = [key for key, _ in counts.most_common(2 * ADVISED_INPUTS)]
    flood = [alarm for index, alarm in enumerate(alarms) if set(inputs[index]) & set(few)]
    if len(flood) < FLOOD_ALARMS:
        return
    if trial is None:
        count = len([keys for keys in inputs if keys and set(keys) <= set(few)])
        effect = f"can remove up to {count}"
    else:
        ranges: dict[str, list[int | float]] = {key: [-_TRIED, _TRIED] for key in few}
        precision = replace(
            request.precision, effort=min(request.precision.effort, FLOOD_TRIAL_STEPS)
        )
        tried = replace(request, inputs=request.inputs | ranges, precision=precision, details=())
        left = {_key(alarm) for alarm in trial(tried)}
        flood = [alarm for alarm in flood if _key(alarm) not in left]
        count = len(flood)
        effect = f"to [-{_TRIED}, {_TRIED}] removes {count}"
    if count < FLOOD_ALARMS:
        return
    names, them = listed([code(key) for key in few]), "them" if few[1:] else "it"
    what = "floats without a range" if few[1:] else "a float without a range"
    summary = f"{names}, {what}: bounding {them} under `[inputs]` {effect} alarms"
    for alarm in flood:
        origin = alarm["origin"]
        if origin is not None:
            alarm["origin"] = Origin(kind=origin["kind"], name=origin["name"], summary=summary)


def _key(alarm: Alarm) -> _Key:
    return alarm["file"], alarm["line"], alarm["column"], alarm["kind"]
