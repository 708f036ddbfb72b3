"""The analyzer's one entry: a request in, plain results out.

`prepare` only preprocesses and imports little, so that a cached result costs no more than that.
"""

import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from analyzer.errors import AnalysisError
from analyzer.frontend.preprocess import Preprocessed, preprocess
from analyzer.request import Request
from analyzer.results import Refusal, Result, empty_result


@dataclass(frozen=True)
class Prepared:
    request: Request
    units: list[Preprocessed]
    error: Refusal | None

    def digest(self) -> str:
        """A hash of all input that can change the result, and not of where the checkout lies."""
        settings = asdict(self.request)
        del settings["root"], settings["sources"]
        parts = [settings, [unit.digest() for unit in self.units], self.error]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def prepare(data: dict[str, Any]) -> Prepared:
    request = Request.from_json(data)
    try:
        return Prepared(request, [preprocess(source, request) for source in request.sources], None)
    except AnalysisError as error:
        return Prepared(request, [], _failure(error))


def analyze(prepared: Prepared, watcher: Callable[[int, str], bool] | None = None) -> Result:
    """Bad input gives a result with `error` set, and so does a stop by the `watcher` (see
    checks/watch.py). Any exception is a fault of the analyzer.
    """
    from analyzer.pipeline import run

    if prepared.error is not None:
        return empty_result(prepared.error)
    try:
        return run(prepared.units, prepared.request, watcher)
    except AnalysisError as error:
        return empty_result(_failure(error))


def _failure(error: AnalysisError) -> Refusal:
    return Refusal(file=error.file, line=error.line, column=error.column, message=error.message)
