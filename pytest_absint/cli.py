"""The `absint` command, for what is not a pytest run. Its exit codes are pytest's."""

import argparse
import os
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Final, NoReturn

from pytest_absint import scaffold
from pytest_absint.errors import InputError
from pytest_absint.files import write_atomically
from pytest_absint.findings import Run
from pytest_absint.outputs import render_report
from pytest_absint.reports import digest, github, terminal
from pytest_absint.reports.merge import merge
from pytest_absint.reports.reading import read_report
from pytest_absint.reports.text import visible
from pytest_absint.scaffold.workflow import WORKFLOWS

_FAILED: Final = 1
_USAGE_ERROR: Final = 4
_REPORTS: Final = {
    "json": "JSON",
    "junit": "JUnit",
    "sarif": "SARIF",
    "html": "HTML",
    "codequality": "GitLab Code Quality",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(_USAGE_ERROR, f"{self.format_usage()}ERROR: {visible(message)}\n")


def _parser() -> _Parser:
    parser = _Parser(prog="absint", description="To analyze C, run: pytest --absint PATH")
    commands = parser.add_subparsers(dest="command", required=True)

    about = "Write settings and a CI workflow from a dry run of the build. No file is replaced."
    init = commands.add_parser("init", help=about, description=about)
    init.add_argument("folder", nargs="?", default=".", type=Path, help="default: this folder")
    init.add_argument("--ci", choices=[*WORKFLOWS, "none"], default="github")
    init.add_argument(
        "--source",
        metavar="URL",
        help="what CI installs, as git+https://HOST/PATH@COMMIT; default: what is installed here",
    )
    init.add_argument(
        "--build",
        metavar="HOW",
        help='a compile_commands.json, a command such as "make BOARD=rev2",'
        ' "cmake --preset=debug" or "pio run", or "none"; default: what the folder has',
    )
    init.add_argument("--image", metavar="NAME", help="which of the build's executables to analyze")

    about = "Join the JSON reports of all shards, and give the verdict. Run it in the project root."
    join = commands.add_parser("merge", help=about, description=about)
    join.add_argument("reports", nargs="+", type=Path, metavar="REPORT")
    for name, title in _REPORTS.items():
        join.add_argument(f"--{name}", type=Path, metavar="FILE", help=f"write a {title} report")
    join.add_argument("--fail-stale", action="store_true", help="fail on stale baseline entries")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        if options.command == "merge":
            return _merge(options)
        scaffold.initialize(
            options.folder, options.ci, options.source, options.build, options.image, _say
        )
        return 0
    except InputError as error:
        print(f"ERROR: {visible(str(error))}", file=sys.stderr)
        return _USAGE_ERROR


def _say(line: str) -> None:
    print(visible(line, sys.stdout.encoding), flush=True)


def _merge(options: argparse.Namespace) -> int:
    run = merge([(path, read_report(path, Path.cwd())) for path in options.reports])
    _show(run)
    if os.environ.get("GITHUB_ACTIONS") == "true":
        github.publish(run, print)
    for name in _REPORTS:
        if path := getattr(options, name):
            write_atomically(path, render_report(name, run))
    passed, _ = digest.outcome(run)
    return 0 if passed and not (options.fail_stale and run.stale) else _FAILED


def _show(run: Run) -> None:
    width = shutil.get_terminal_size().columns
    is_terminal = sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
    color = (is_terminal or bool(os.environ.get("FORCE_COLOR"))) and not os.environ.get("NO_COLOR")
    for unit in digest.failed_units(run):
        print(terminal.render_failure(run, unit, width=width, color=color), end="\n\n")
    for alarm in digest.new_alarms(run):
        text = terminal.render_alarm(run, alarm, width=width, color=color, verbose=False)
        print(text, end="\n\n")
    print(terminal.render_summary(run, width=width, color=color, verbose=False))
