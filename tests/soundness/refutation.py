"""Looks for a concrete run that fails where the analysis saw no error."""

import os
import time
import tomllib
from collections import Counter
from pathlib import Path

from analyzer.api import prepare
from analyzer.errors import AnalysisError
from analyzer.pipeline import result_and_subject
from analyzer.witness.confirmation import search
from analyzer.witness.writing.story import story

from ..expectations import on_a_large_stack


class FalseProofs:
    def __init__(self, result):
        self.found = {}
        checks = result["checks"]
        doubted = [*result["alarms"], *[c for c in checks if c["verdict"] in ("alarm", "assumed")]]
        self._doubted = {(each["file"], each["line"], each["kind"]) for each in doubted}
        self._lines = {(check["file"], check["line"]) for check in checks}

    def watches(self, span):
        return True

    def is_open(self, span, kind):
        place = (span.file, span.line, kind)
        return place not in self._doubted and place not in self.found

    def open_lines(self):
        return self._lines

    def reach(self, fault, script, interpreter):
        self.found[fault.span.file, fault.span.line, fault.kind] = story(interpreter.run)


def refute(root, files, settings, steps):
    """The false proofs with their inputs, and the search."""
    settings = dict(settings)
    source = {"cflags": settings.pop("cflags", []), "compiler": settings.pop("compiler", None)}
    settings.pop("exclude", None)
    sources = [{"path": os.path.relpath(file, root), **source} for file in files]
    request = {"root": str(root), "sources": sources, "program": len(files) > 1}
    prepared = prepare(settings | request | {"details": ["checks"]})
    if prepared.error:
        raise ValueError("{file}:{line}: {message}".format(**prepared.error))
    result, subject = result_and_subject(prepared.units, prepared.request)
    goals = FalseProofs(result)
    return goals.found, search(subject, goals, [], steps)


def run(options):
    failed = False
    for files in [options.files] if options.link else [[file] for file in options.files]:
        path = options.settings or files[0].with_suffix(".toml")
        settings = tomllib.loads(path.read_text()) if options.settings or path.exists() else {}
        root = Path.cwd() if options.settings or options.link else files[0].absolute().parent
        start = time.process_time()
        try:
            found, search = on_a_large_stack(
                lambda: refute(root, files, settings, options.steps)  # noqa: B023
            )
        except (AnalysisError, ValueError) as error:
            print(f"{files[0]}: not analyzed: {error}", flush=True)
            continue
        seconds = time.process_time() - start
        effort = f"{search.runs} runs, {search.branches()} branches, {seconds:.0f} s"
        print(f"{files[0]}: {len(found)} false proofs ({effort})", flush=True)
        for (file, line, kind), steps in found.items():
            print(f"  {file}:{line}: {kind} with {'; '.join(step['note'] for step in steps)}")
        for reason, count in Counter(search.given_up).most_common(5) if options.verbose else ():
            print(f"  {count} given up: {reason}")
        failed |= bool(found)
    return failed
