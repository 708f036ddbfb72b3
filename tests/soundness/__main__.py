"""python -m tests.soundness --help"""

import argparse
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from . import campaign, execution, refutation, sabotage
from .caps import SUMMED_UP
from .program import Program
from .reduction import reduce
from .sources import SOURCES, schedule
from .trial import try_program


def run_campaign(options, runtimes):
    counts = defaultdict(Counter)
    sources = options.source or schedule()
    for source, seed, program, outcome in campaign.outcomes(
        options.seeds, sources, runtimes, options.jobs, SUMMED_UP if options.summed_up else ()
    ):
        counts[source].update(outcome.counts)
        if outcome.violations or (outcome.skipped and options.verbose):
            options.keep.mkdir(parents=True, exist_ok=True)
            path = options.keep / f"{source}-{seed}.c"
            program.save(path)
            print(campaign.describe(path, outcome), flush=True)
        if outcome.violations and options.exitfirst:
            break
    print(campaign.summary(counts))
    return any(each["violations"] for each in counts.values())


def try_files(options, runtimes):
    failed = False
    for path in options.files:
        program = Program.load(path)
        if options.reduce:
            program, path = reduce(program, runtimes), path.with_stem(f"{path.stem}-reduced")
            program.save(path)
        outcome = try_program(program, runtimes)
        print(campaign.describe(path, outcome), flush=True)
        failed |= bool(outcome.violations)
    return failed


def seed_range(text):
    first, end = text.split(":")
    return range(int(first), int(end))


def parse_options():
    parser = argparse.ArgumentParser(
        "python -m tests.soundness", description="Test the analyzer against real executions."
    )
    commands = parser.add_subparsers(required=True)
    many = commands.add_parser("campaign", help="try generated programs")
    many.set_defaults(run=run_campaign)
    many.add_argument("--seeds", type=seed_range, default=range(2100), metavar="FIRST:END")
    many.add_argument("--jobs", type=int, default=1)
    many.add_argument("--source", action="append", choices=SOURCES, help="default: all")
    many.add_argument(
        "--keep", type=Path, default=Path("build/soundness"), help="where violations are saved"
    )
    many.add_argument("--summed-up", action="store_true", help="sum up every call")
    many.add_argument("-x", "--exitfirst", action="store_true", help="stop at a violation")
    many.add_argument("-v", "--verbose", action="store_true", help="show skipped programs too")
    some = commands.add_parser("try", help="try C files, with the settings in NAME.toml")
    some.set_defaults(run=try_files)
    some.add_argument("files", type=Path, nargs="+")
    some.add_argument("--reduce", action="store_true", help="shrink each to NAME-reduced.c")
    broken = commands.add_parser("sabotage", help="show that a broken analyzer is caught")
    broken.set_defaults(run=lambda options, _: sabotage.run(options.fault, options.jobs))
    broken.add_argument("--fault", action="append", choices=sabotage.FAULTS, help="default: all")
    broken.add_argument("--jobs", type=int, default=1)
    real = commands.add_parser("refute", help="interpret any C, and look for false proofs")
    real.set_defaults(run=refutation.run, needs_sanitizers=False)
    real.add_argument("files", type=Path, nargs="+")
    real.add_argument("--link", action="store_true", help="they are one program")
    real.add_argument("--settings", type=Path, help="default: NAME.toml beside each file")
    real.add_argument("--steps", type=int, default=2_000_000, help="for each search")
    real.add_argument("-v", "--verbose", action="store_true", help="tell why runs were given up")
    parser.set_defaults(needs_sanitizers=True)
    return parser.parse_args()


def main():
    options = parse_options()
    if not options.needs_sanitizers:
        sys.exit(options.run(options))
    if not execution.is_available():
        sys.exit("This needs Clang with its sanitizers, and addr2line, on x86-64 Linux.")
    with tempfile.TemporaryDirectory() as runtimes:
        execution.build_runtimes(Path(runtimes))
        sys.exit(options.run(options, Path(runtimes)))


if __name__ == "__main__":
    main()
