"""The command line's options, checked."""

import math
import os
import re
import shlex
from pathlib import Path
from typing import Final

import pytest

from pytest_absint.errors import InputError
from pytest_absint.settings.schema import ANALYSIS
from pytest_absint.settings.values import BadSettingError
from pytest_absint.toolchain.written_flags import as_meant

DEFAULT_BASELINE: Final = "absint-baseline.jsonl"

_DEFAULT_TIMEOUT: Final = 1800.0
_INPUT_SUFFIXES: Final = (".c", ".h", ".i", ".py", ".toml")
_REPORTS: Final = ("json", "junit", "sarif", "html", "codequality")


class Options:
    """Paths are absolute: on the command line they start at the working folder."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self.working_folder = config.invocation_params.dir

        self.config = self._path("config")
        self.entry = self._setting("entry")
        self.target = self._setting("target")
        self.cflags = self._cflags()
        self.compile_commands = self._path("compile-commands")
        self.link = self._switch("link")
        self.tracked_only = self._switch("tracked-only")
        self.strict = self._switch("strict")

        self.baseline = self._path("baseline")
        self.update_baseline = self._switch("update-baseline")
        self.rewrite_baseline = self.update_baseline or self._switch("prune-baseline")
        self.fail_stale = self._switch("fail-stale")

        self.reports = {name: path for name in _REPORTS if (path := self._path(name))}
        self.invariants = self._path("invariants")
        self.save_packs = self._path("save-packs")
        self.witnesses = self._path("witnesses")
        self._check_outputs()

        self.jobs = self._jobs()
        self.shard = self._shard()
        self.timeout = self._timeout()
        self.max_memory = self._max_memory()
        self.use_cache = not self._switch("no-cache")
        self.verbose = config.getoption("verbose", 0) > 0
        self.tracebacks = bool(config.getoption("fulltrace", False))

    def details(self) -> list[str]:
        """The optional parts of the analyzer's result that this run needs."""
        html = "html" in self.reports
        wanted = {
            "assumed": self.strict or html,
            "checks": html,
            "ranges": html,
            "invariants": self.invariants is not None,
            "packs": self.save_packs is not None,
            "full-slices": self.verbose,
            "witnesses": True,
        }
        return [name for name, is_wanted in wanted.items() if is_wanted]

    def _check_outputs(self) -> None:
        """Before the analysis, which may be long, and before a slip can overwrite anything."""
        outputs = {**self.reports, "invariants": self.invariants, "save-packs": self.save_packs}
        taken = {
            self.config: "config",
            self.compile_commands: "compile-commands",
            self.baseline: "baseline",
        }
        if self.witnesses and os.path.lexists(self.witnesses) and not self.witnesses.is_dir():
            raise InputError(f"--absint-witnesses needs a folder, and {self.witnesses} is a file")
        for name, path in outputs.items():
            if path is None:
                continue
            if os.path.isdir(path):
                raise InputError(f"--absint-{name} needs a file, and {path} is a folder")
            if path.suffix in _INPUT_SUFFIXES or path.name == DEFAULT_BASELINE:
                raise InputError(f"--absint-{name} would overwrite {path}; choose another name")
            if path in taken and not path.is_char_device():
                raise InputError(f"--absint-{name} and --absint-{taken[path]} both name {path}")
            taken[path] = name

    def _switch(self, name: str) -> bool:
        return bool(self._config.getoption(f"--absint-{name}"))

    def _text(self, name: str) -> str | None:
        value: str | None = self._config.getoption(f"--absint-{name}")
        return value

    def _path(self, name: str) -> Path | None:
        if (value := self._text(name)) is None:
            return None
        if not value:
            raise _refusal(name, "a file name", value)
        return Path(os.path.abspath(self.working_folder / os.path.expanduser(value)))

    def _setting(self, name: str) -> str | None:
        value = self._text(name)
        try:
            return None if value is None else str(ANALYSIS[name](value, (name,)))
        except BadSettingError as error:
            raise InputError(f"--absint-{name}: {error}") from None

    def _cflags(self) -> list[str] | None:
        value = self._text("cflags")
        try:
            words = None if value is None else shlex.split(value)
        except ValueError as error:
            raise InputError(f"--absint-cflags: {str(error).lower()} in {value}") from None
        try:
            return None if words is None else as_meant(words)
        except ValueError as error:
            raise InputError(f"--absint-cflags: {error}") from None

    def _jobs(self) -> int:
        value = self._text("jobs")
        if value is None or value == "auto":
            return usable_cores()
        if not re.fullmatch(r"[1-9][0-9]{0,5}", value):
            raise _refusal("jobs", "a whole number, 1 or more", value)
        return int(value)

    def _shard(self) -> tuple[int, int] | None:
        if (value := self._text("shard")) is None:
            return None
        parts = re.fullmatch(r"([0-9]{1,5})/([0-9]{1,5})", value)
        if not parts or not 1 <= int(parts[1]) <= int(parts[2]):
            raise _refusal("shard", "K/N with K from 1 to N, such as 2/4", value)
        return int(parts[1]), int(parts[2])

    def _timeout(self) -> float:
        if (value := self._text("timeout")) is None:
            return _DEFAULT_TIMEOUT
        try:
            if (seconds := float(value)) > 0:
                return seconds
        except ValueError:
            pass
        raise _refusal("timeout", "a number of seconds above 0", value)

    def _max_memory(self) -> int | None:
        if (value := self._text("max-memory")) is None:
            return None
        if not re.fullmatch(r"[1-9][0-9]{0,11}", value):
            raise _refusal("max-memory", "a whole number of megabytes, 1 or more", value)
        return int(value)


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        # A container sees all the cores of its host, but may use only its quota of them.
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
    except (OSError, ValueError):
        return cores or 1
    return min(cores or 1, math.ceil(quota / period))


def _refusal(name: str, what: str, value: str) -> InputError:
    return InputError(f"--absint-{name} must be {what}, not `{value}`")
