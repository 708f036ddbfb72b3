"""The pytest entry point. Every pytest run loads it, so all else is imported only on `--absint`."""

import os

import pytest

_SWITCHES = {
    "--absint": "Analyze the *.c and *.i files that pytest collects.",
    "--absint-link": "Treat all collected files as one program.",
    "--absint-tracked-only": "Leave out the files that git does not track.",
    "--absint-strict": "Fail on assumed checks too.",
    "--absint-update-baseline": "Accept today's alarms.",
    "--absint-prune-baseline": "Drop the baseline entries whose alarms are gone.",
    "--absint-fail-stale": "Fail on baseline entries whose alarms are gone.",
    "--absint-no-cache": "Neither read nor write cached results.",
}
_OPTIONS = {
    "--absint-config=FILE": "Settings. Default: the nearest absint.toml or [tool.absint].",
    "--absint-entry=NAME": "Analyze from this function alone.",
    "--absint-target=NAME": "The processor, such as arm-cortex-m. Default: the compiler's.",
    "--absint-cflags=FLAGS": 'Preprocessor flags, as in --absint-cflags="-Iinclude -DNDEBUG".',
    "--absint-compile-commands=FILE": "Take each file's flags from this compilation database.",
    "--absint-baseline=FILE": "Accepted alarms. Default: absint-baseline.jsonl in the root.",
    "--absint-json=FILE": "Write a JSON report.",
    "--absint-junit=FILE": "Write a JUnit report.",
    "--absint-sarif=FILE": "Write a SARIF report.",
    "--absint-html=FILE": "Write an HTML report.",
    "--absint-codequality=FILE": "Write a GitLab Code Quality report.",
    "--absint-witnesses=DIR": "Write a C program that fails for each confirmed alarm.",
    "--absint-invariants=FILE": "Write the loop invariants as text.",
    "--absint-save-packs=FILE": "Write the useful packs, for the setting precision.packs.",
    "--absint-jobs=N": "How many analyses run at once. Default: one for each core.",
    "--absint-shard=K/N": "Analyze only the K-th of N parts, counting from 1.",
    "--absint-timeout=SECONDS": "The limit for each unit or program. Default: 1800.",
    "--absint-max-memory=MB": "The limit for each worker. Default: a share of the machine's.",
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("absint", "static analysis of C by abstract interpretation")
    for name, description in _SWITCHES.items():
        group.addoption(name, action="store_true", help=description)
    for usage, description in _OPTIONS.items():
        name, metavar = usage.split("=")
        group.addoption(name, metavar=metavar, help=description)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "absint: an analysis of a C file, or one of its alarms")
    if config.getoption("absint"):
        if os.name != "posix":
            raise pytest.UsageError("--absint needs Linux or macOS; on Windows, run it in WSL")
        from pytest_absint.session import start

        start(config)
