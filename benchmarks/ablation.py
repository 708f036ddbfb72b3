#!/usr/bin/env python3
"""Count the false alarms with each domain or strategy off in turn.

    ablation.py [--lines 2000]

The programs are tests/cases/, whose real errors are marked, and one from family.py, which has none.
"""

import argparse
import sys
import tempfile
import tomllib
from pathlib import Path

from family import MAX_CLOCK, generate

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from expectations import ABLATIONS, CASES, found, lone_files, marked, result_of


def false_alarms(path: Path, precision: dict, **settings) -> int:
    beside = path.with_suffix(".toml")
    own = tomllib.loads(beside.read_text()).get("precision", {}) if beside.exists() else {}
    return len(found(result_of(path, precision=own | precision, **settings)) - marked(path))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--lines", type=int, default=2000)
    parser.add_argument("-v", "--verbose", action="store_true", help="name the cases")
    args = parser.parse_args()
    print(f"| switched off | test cases | family, {args.lines:,} lines |\n| --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        family = Path(scratch, "control.c")
        family.write_text(generate(args.lines, 1, 0))
        clock = {"clock_function": "wait_for_clock", "max_clock": MAX_CLOCK}
        for name, precision in {"nothing": {}, **ABLATIONS}.items():
            counts = {path: false_alarms(path, precision) for path in lone_files()}
            print(
                f"| {name} | {sum(counts.values())} | {false_alarms(family, precision, **clock)} |"
            )
            if args.verbose:
                print(*(path.relative_to(CASES) for path, count in counts.items() if count))
            sys.stdout.flush()


if __name__ == "__main__":
    main()
