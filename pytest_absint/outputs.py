"""The files that a run writes when it is over."""

import importlib
import json
from collections.abc import Callable
from functools import partial

from pytest_absint.errors import InputError
from pytest_absint.files import write_atomically
from pytest_absint.findings import Run
from pytest_absint.options import Options
from pytest_absint.reports import witnesses
from pytest_absint.running.analysis import Analysis


def render_report(name: str, run: Run) -> str:
    if name == "json":
        return json.dumps(run.to_json(), indent=2) + "\n"
    # Imported on demand: some writers need libraries that are slow to load.
    text: str = importlib.import_module(f"pytest_absint.reports.{name}").render(run)
    return text


def write_outputs(analysis: Analysis, options: Options) -> list[str]:
    """Writes all that can be written, and returns what went wrong with the rest."""
    writers: list[Callable[[], None]] = [
        partial(write_atomically, path, render_report(name, analysis.run))
        for name, path in options.reports.items()
    ]
    if options.invariants:
        writers.append(partial(write_atomically, options.invariants, analysis.invariants))
    if options.save_packs:
        writers.append(partial(analysis.packs.save, options.save_packs))
    if options.witnesses:
        writers.append(partial(witnesses.save, analysis.run, options.witnesses))
    errors = []
    for write in writers:
        try:
            write()
        except InputError as error:
            errors.append(str(error))
    return errors
