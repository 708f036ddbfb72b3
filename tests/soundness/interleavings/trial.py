"""Compares the analyzer's alarms on one program with what its interleavings show."""

import random
from collections import Counter

from analyzer.api import analyze, prepare

from ..caps import CAN_BE_LOWERED, lowered, random_caps
from .programs import Writer
from .scheduler import Scheduler


def try_seed(seed, folder):
    """Returns the counts, and what was missed. The program is left in `folder`."""
    rng = random.Random(seed)
    writer = Writer(rng)
    truth = Scheduler(writer)
    path = folder / f"interleaved-{seed}.c"
    path.write_text(writer.source())
    request = {
        "root": str(folder),
        "sources": [{"path": path.name}],
        "target": "arm-cortex-m",
        "interrupts": ["*_IRQHandler"],
        "enable": ["data-race"],
    }
    with lowered(random_caps(rng) if CAN_BE_LOWERED and seed % 4 == 3 else ()):
        result = analyze(prepare(request))
    if result["error"] is not None:
        return Counter(), [str(result["error"])]
    alarms = result["alarms"]
    lines = {alarm["line"] for alarm in alarms if alarm["kind"] == "division-by-zero"}
    raced = {alarm["message"].split("`")[-2] for alarm in alarms if alarm["kind"] == "data-race"}
    missed = [f"the error on line {line}" for line in sorted(truth.errors - lines)]
    missed += [f"the race on {name}" for name in sorted(truth.races - raced)]
    counts = Counter(programs=1, complete=truth.complete, states=len(truth.seen))
    counts.update(errors=len(truth.errors), races=len(truth.races), missed=len(missed))
    counts["proven"] = writer.source().count("100 /") - len(lines)
    if truth.complete and not truth.errors:  # an error ends an execution, but not the analysis
        counts.update(safe=1, false_errors=len(lines), false_races=len(raced - truth.races))
    return counts, missed
