#!/usr/bin/env python3
"""How many alarms get a witness, whether their C programs fail, and what the search costs.

    witnesses.py cases [--build COMPILER]
    witnesses.py cost [--limit SECONDS] [--cflags=FLAGS] FOLDER_OR_FILE...

A folder is one linked program. Times are processor time in this process, from preprocessing on.
"""

import argparse
import shlex
import signal
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent / "tests"
sys.path += [str(TESTS), str(TESTS / "witness")]

from expectations import CASES, lone_files, marked, request_for, result_of  # noqa: E402
from reproducers import fails_on_its_line  # noqa: E402

from analyzer.api import analyze, prepare  # noqa: E402
from analyzer.witness import confirmation  # noqa: E402

confirmation.TOLERATED = ()


def cases(options: argparse.Namespace) -> None:
    marks, confirmed, totals = Counter[str](), Counter[str](), Counter[str]()
    for path in lone_files():
        wanted = marked(path)
        alarms = result_of(path, details=["witnesses"])["alarms"] if wanted else []
        alarms = [alarm for alarm in alarms if alarm["witness"]]
        found = {(alarm["line"], alarm["kind"]) for alarm in alarms}
        marks[path.parent.name] += len(wanted)
        confirmed[path.parent.name] += len(found & wanted)
        totals["unmarked lines confirmed"] += len(found - wanted)
        for alarm in [alarm for alarm in alarms if alarm["witness"]["program"]]:
            totals["programs"] += 1
            cflags = request_for(path)["sources"][0]["cflags"]
            try:
                with tempfile.TemporaryDirectory() as folder:
                    if options.build:
                        fails_on_its_line(alarm, path.parent, folder, options.build, cflags)
                        totals["programs that fail on their line"] += 1
            except AssertionError as error:
                print(
                    f"{path.relative_to(CASES)}:{alarm['line']}: {str(error)[:200]!r}", flush=True
                )
    for folder, count in marks.items():
        print(f"| {folder} | {count} | {confirmed[folder]} |")
    print(f"| all | {marks.total()} | {confirmed.total()} |\n{dict(totals)}")


def cost(options: argparse.Namespace) -> None:
    confirm, searches, runs = confirmation.confirm, [], []

    def timed(*arguments: object) -> None:
        start = time.process_time()
        confirm(*arguments)
        searches[-1] = time.process_time() - start

    def give_up(*_: object) -> None:
        raise KeyboardInterrupt

    confirmation.confirm = timed
    signal.signal(signal.SIGPROF, give_up)
    sys.setrecursionlimit(20_000)
    for path in options.paths:
        files = sorted(path.rglob("*.c")) if path.is_dir() else [path]
        sources = [{"path": str(file), "cflags": shlex.split(options.cflags)} for file in files]
        request = {"root": str(Path.cwd()), "sources": sources, "program": path.is_dir()}
        searches.append(0.0)
        start = time.process_time()
        try:
            signal.setitimer(signal.ITIMER_PROF, options.limit)
            result = analyze(prepare(request | {"details": ["witnesses"]}))
        except KeyboardInterrupt:
            print(f"| {path.name} | over {options.limit} s |", flush=True)
            searches.pop()
            continue
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        runs.append(time.process_time() - start - searches[-1])
        alarms = result["alarms"]
        counts = f"{len(alarms)} | {sum(bool(alarm['witness']) for alarm in alarms)}"
        print(f"| {path.name} | {runs[-1]:.1f} s | {searches[-1]:.1f} s | {counts} |", flush=True)
    print(f"{len(runs)} finished: {sum(runs):.1f} s of analysis, {sum(searches):.1f} s of search")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    commands = parser.add_subparsers(required=True)
    of_cases = commands.add_parser("cases", help="the marked lines of tests/cases")
    of_cases.set_defaults(run=cases)
    of_cases.add_argument("--build", metavar="COMPILER", help="also build and run the programs")
    of_cost = commands.add_parser("cost", help="the time of the analysis and of the search")
    of_cost.set_defaults(run=cost)
    of_cost.add_argument("paths", type=Path, nargs="+")
    of_cost.add_argument("--cflags", default="")
    of_cost.add_argument("--limit", type=float, default=60, help="seconds for each")
    options = parser.parse_args()
    options.run(options)


if __name__ == "__main__":
    main()
