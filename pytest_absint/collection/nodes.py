"""The nodes: a file, a function in it, and an item for each verdict."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

import pytest

from pytest_absint.collection.verdicts import Verdict
from pytest_absint.files import relative_path
from pytest_absint.reports.text import visible

if TYPE_CHECKING:
    from _pytest._code.code import TerminalRepr

ROOT: Final = pytest.StashKey[Path]()


class CFile(pytest.File):
    """A unit. It learns its verdicts once all units are found and analyzed."""

    verdicts: list[Verdict] | None = None

    @classmethod
    def at(cls, path: Path, parent: pytest.Collector) -> CFile:
        name = relative_path(path, parent.config.rootpath)
        if not name.startswith("../") and _as_id(name) == name:
            return cls.from_parent(parent, path=path)
        # pytest's own id is empty outside its rootdir, and it prints odd characters as they are.
        return cls.from_parent(parent, path=path, name=_as_id(path.name), nodeid=_as_id(name))

    def collect(self) -> Iterator[pytest.Item | pytest.Collector]:
        if self.verdicts is None:
            raise self.CollectError("another plugin collected this file too late for its analysis")
        functions: dict[str, CFunction] = {}
        for verdict in self.verdicts:
            if verdict.function is None:
                yield VerdictItem.of(verdict, self)
                continue
            if verdict.function not in functions:
                functions[verdict.function] = CFunction.from_parent(self, name=verdict.function)
            functions[verdict.function].verdicts.append(verdict)
        yield from functions.values()


class OtherFile(CFile):
    """No unit, but it has items: the baseline's stale entries, or what was left unchecked."""


class CFunction(pytest.Collector):
    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.verdicts: list[Verdict] = []

    def collect(self) -> Iterator[pytest.Item]:
        for verdict in self.verdicts:
            yield VerdictItem.of(verdict, self)


class VerdictItem(pytest.Item):
    def __init__(self, *, verdict: Verdict, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.verdict = verdict
        self.add_marker("absint")

    @classmethod
    def of(cls, verdict: Verdict, parent: pytest.Collector) -> VerdictItem:
        # Only an id that pytest has parsed, brackets and all, equals the one that --lf reads back.
        nodeid = f"{parent.nodeid}::{verdict.name}"
        return cls.from_parent(parent, name=verdict.name, nodeid=nodeid, verdict=verdict)

    def runtest(self) -> None:
        verdict = self.verdict
        if verdict.excuse is not None:
            pytest.xfail(one_line(verdict.excuse))  # returns under --runxfail
        if verdict.problem is not None:
            text = verdict.explain() if verdict.explain else one_line(verdict.problem)
            pytest.fail(text.rstrip("\n"), pytrace=False)

    def repr_failure(
        self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None
    ) -> str | TerminalRepr:
        if isinstance(excinfo.value, pytest.xfail.Exception):
            return str(excinfo.value.msg)
        representation = super().repr_failure(excinfo, style)
        # The short summary, --tb=line and --junitxml show this place and message.
        crash = getattr(representation, "reprcrash", None)
        if crash is not None and isinstance(excinfo.value, pytest.fail.Exception):
            crash.path = self._place()
            crash.lineno = self.verdict.line
            crash.message = one_line(self.verdict.problem or "")
        return representation

    def reportinfo(self) -> tuple[str, int, str]:
        # Not the end of the id: there, `-v` would show the dot of `pid.c` as `::`.
        title = f"{self.path.name}: {self.verdict.full_name}"
        return self._place(), max(self.verdict.line - 1, 0), one_line(title)

    def _place(self) -> str:
        return visible(os.path.abspath(self.config.stash[ROOT] / self.verdict.file))


def _as_id(path: str) -> str:
    """`::` would end the file's part of an id, and at the start of a line GitHub obeys it."""
    return re.sub(":(?=:)", ": ", visible(path))


def one_line(text: str) -> str:
    """Source text must not move the cursor, nor be read as a command by a CI runner."""
    return visible(text.replace("\n", " "))
