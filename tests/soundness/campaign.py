"""Tries many seeded programs, and sums the outcomes up by source."""

import os
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

from .sources import program_for
from .trial import try_program

_COLUMNS = ("programs", "finished", "runs", "errors", "values", "violations", "seconds")


def outcomes(seeds, sources, runtimes, jobs, caps=()):
    """Yields (source, seed, program, outcome), in the order of the seeds."""
    work = partial(_try_seed, sources, runtimes, caps)
    if jobs == 1:
        yield from map(work, seeds)
        return
    pool = ProcessPoolExecutor(jobs)
    try:
        yield from pool.map(work, seeds)
    finally:
        pool.shutdown(cancel_futures=True)


def _try_seed(sources, runtimes, caps, seed):
    start = _processor_time()
    source = sources[seed % len(sources)]
    program = program_for(source, seed)
    program = replace(program, caps=tuple(dict.fromkeys([*program.caps, *caps])))
    outcome = try_program(program, runtimes)
    outcome.counts.update(
        programs=1,
        finished=bool(outcome.counts["runs"]),
        violations=bool(outcome.violations),
        seconds=_processor_time() - start,
    )
    return source, seed, program, outcome


def _processor_time():
    return sum(os.times()[:4])


def describe(name, outcome):
    lines = [f"{name}:{each.line}: {each.rule}: {each.message}" for each in outcome.violations[:3]]
    return "\n".join(lines or [f"{name}: {outcome.skipped or 'no violation'}"])


def summary(counts_by_source):
    rows = {
        **dict(sorted(counts_by_source.items())),
        "all": sum(counts_by_source.values(), Counter()),
    }
    lines = [f"{'source':16}" + "".join(f"{column:>12}" for column in _COLUMNS)]
    for source, counts in rows.items():
        lines.append(f"{source:16}" + "".join(f"{counts[column]:12,.0f}" for column in _COLUMNS))
    return "\n".join(lines)
