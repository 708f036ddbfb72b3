"""The hooks of a run with `--absint`, in the order in which pytest calls them."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Generator
from pathlib import Path

import pytest

from pytest_absint import gate
from pytest_absint.collection.arguments import Arguments
from pytest_absint.collection.discovery import Discovery
from pytest_absint.collection.nodes import ROOT, CFile, OtherFile, VerdictItem, one_line
from pytest_absint.collection.scope import Scope
from pytest_absint.collection.selection import Selection, is_asked_for
from pytest_absint.collection.verdicts import (
    Style,
    names_of_confirmed,
    of_omissions,
    of_stale_entry,
    verdicts_by_unit,
)
from pytest_absint.distribution import Controller, Worker
from pytest_absint.errors import InputError
from pytest_absint.files import relative_path
from pytest_absint.findings import Run
from pytest_absint.gate.contracts_file import update_contracts
from pytest_absint.options import Options
from pytest_absint.outputs import write_outputs
from pytest_absint.reports import github, terminal
from pytest_absint.running import installation
from pytest_absint.running.analysis import Analysis, analyze
from pytest_absint.settings.model import C_SUFFIXES
from pytest_absint.settings.project import Project

_COMPLETED = (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED, pytest.ExitCode.NO_TESTS_COLLECTED)
_NO_C_FILE = (
    "--absint analyzed none of the project's C files; name their folder on the command line,"
    " or list them under `exclude`"
)


def start(config: pytest.Config) -> None:
    try:
        config.pluginmanager.register(AbsintSession(config), "absint-session")
    except InputError as error:
        raise pytest.UsageError(one_line(str(error))) from None


class AbsintSession:
    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._options = Options(config)
        self._arguments = Arguments(config.args, self._options.working_folder)
        self._project = Project(self._options, self._arguments.paths, config.rootpath)
        config.stash[ROOT] = self._project.root
        self._discovery = Discovery()
        self._controller = Controller(self._style)
        self._worker = Worker(config) if hasattr(config, "workerinput") else None
        config.pluginmanager.register(self._discovery)
        config.pluginmanager.register(self._controller)
        config.pluginmanager.register(Selection())
        self._analysis: Analysis | None = None
        self._selected: set[str] = set()
        self._refusal: str | None = None
        self._errors: list[str] = []

    def pytest_report_header(self) -> str:
        build = "compiled" if installation.is_compiled() else "pure Python"
        file = self._project.settings.file
        settings = relative_path(file, self._options.working_folder) if file else "defaults"
        shard = ", shard {}/{}".format(*self._options.shard) if self._options.shard else ""
        version = installation.version_of("pytest-absint")
        return f"absint: {version}, {build} build, settings: {settings}{shard}"

    @pytest.hookimpl(wrapper=True)
    def pytest_collection(self) -> Generator[None, object, object]:
        given, self._config.args = self._config.args, self._arguments.for_pytest
        try:
            return (yield)
        finally:
            self._config.args = given

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> CFile | None:
        is_unit = file_path.suffix in C_SUFFIXES or self._arguments.names_source(file_path)
        return CFile.at(file_path, parent) if is_unit else None

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        report = yield
        if isinstance(collector, pytest.Session) and report.passed:
            files = list(self._discovery.c_files(report.result))
            try:
                scope = Scope(collector, self._project, self._options, self._arguments.paths)
                found = {file.path for file in files}
                others = self._rest_of_programs(found)
                others += scope.complete({*found, *others})
                others += self._rest_of_programs({*found, *others})
                added = [CFile.at(path, collector) for path in others]
                files += added
                report.result += added
                analysis = self._analyze({file.path for file in files}, scope)
                run = analysis.run
                self._judge(run)
                report.result += self._give_verdicts(collector, files, run)
            except InputError as error:
                self._refusal = one_line(str(error))
                raise pytest.UsageError(self._refusal) from None
            self._analysis = analysis  # only now: a refused run writes no reports
            if run.stale and self._options.fail_stale and not self._options.rewrite_baseline:
                report.result.append(self._stale_entries(collector, run))
        return report

    def _rest_of_programs(self, found: set[Path]) -> list[Path]:
        """A run on a folder answers for its programs in full: a fault in one file may well
        surface in another, which lies elsewhere."""
        if self._options.link:
            return []
        project = self._project
        folders = {path for path in self._arguments.paths if path.is_dir()}
        inside = [path for path in sorted(found) if not folders.isdisjoint(path.parents)]
        programs = project.programs_with([path for path in inside if not project.excludes(path)])
        sources = {source for _, program in programs for source in program.sources}
        return sorted(source for source in sources - found if not project.excludes(source))

    def _analyze(self, paths: set[Path], scope: Scope) -> Analysis:
        sources = sorted(path for path in paths if not self._project.excludes(path))

        def analyze_here() -> Analysis:
            return analyze(self._project, self._options, scope, sources, self._cache_folder())

        if self._worker is not None:
            return self._worker.analyze_once(analyze_here, self._project.root)
        return analyze_here()

    def _judge(self, run: Run) -> None:
        run.excluded = self._project.excludes_name
        gate.judge(run, self._project.baseline)

    def _cache_folder(self) -> Path | None:
        if self._options.use_cache and hasattr(self._config, "cache"):
            with contextlib.suppress(OSError):
                return self._config.cache.mkdir("absint")
        return None

    def _give_verdicts(self, session: pytest.Session, files: list[CFile], run: Run) -> list[CFile]:
        """Returns nodes for the files that have items and are no units."""
        by_unit = verdicts_by_unit(run, self._style(), self._options.update_baseline)
        omissions = of_omissions(run)
        for file in files:
            unit = relative_path(file.path, run.root)
            verdicts = by_unit.get(unit, [])  # none if excluded, or in another shard
            verdicts += omissions.pop(unit, [])
            names = [verdict.full_name for verdict in verdicts]
            if verdicts and (missing := self._arguments.unmatched(file.path, names)):
                raise InputError(f"not found: {file.nodeid}::{missing[0]}")
            file.verdicts = [v for v in verdicts if self._arguments.selects(file.path, v.full_name)]
        others = []
        for name, verdicts in omissions.items():
            others.append(OtherFile.at(Path(os.path.abspath(run.root / name)), session))
            others[-1].verdicts = verdicts
        return others

    def _stale_entries(self, session: pytest.Session, run: Run) -> CFile:
        node = OtherFile.at(self._project.baseline, session)
        name = relative_path(self._project.baseline, run.root)
        node.verdicts = [of_stale_entry(entry, name) for entry in run.stale]
        return node

    def _style(self) -> Style:
        if self._worker is not None:
            return self._worker.style
        if not self._config.pluginmanager.has_plugin("terminalreporter"):
            return Style(width=80, color=False, verbose=self._options.verbose)
        writer = self._config.get_terminal_writer()
        # --junitxml copies the text of a failure, and colours would show in it as codes.
        color = writer.hasmarkup and not self._config.getoption("xmlpath", None)
        return Style(writer.fullwidth, color, self._options.verbose)

    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> None:
        if isinstance(item, VerdictItem) and call.when == "call" and item.verdict.key:
            self._selected.add(item.verdict.key)

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._worker is not None:
            self._worker.hand_back(self._analysis, self._selected, self._refusal)
            return
        if self._controller.refusal and session.exitstatus != pytest.ExitCode.USAGE_ERROR:
            self._errors.append(self._controller.refusal)
            session.exitstatus = pytest.ExitCode.USAGE_ERROR
        if self._controller.analysis is not None:
            self._analysis = Analysis.loads(self._controller.analysis, self._project.root)
            self._analysis.run.excluded = self._project.excludes_name
            self._selected = self._controller.selected
        if self._analysis is None:
            return
        self._put_confirmed_first(self._analysis.run)
        if self._options.rewrite_baseline and session.exitstatus in _COMPLETED:
            self._rewrite_baseline(self._analysis)
        if (baseline := self._options.baseline) and not os.path.exists(baseline):
            name = relative_path(baseline, self._options.working_folder)
            self._analysis.notes.append(f"the baseline {name} does not exist")
        self._errors += write_outputs(self._analysis, self._options)
        if self._errors:
            session.exitstatus = pytest.ExitCode.USAGE_ERROR
        elif session.exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED and self._idle_on_purpose():
            session.exitstatus = pytest.ExitCode.OK
        elif session.exitstatus == pytest.ExitCode.OK and self._found_none_of_the_files():
            self._errors.append(_NO_C_FILE)
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _put_confirmed_first(self, run: Run) -> None:
        """Among the failures that the terminal is about to show."""
        reporter = self._config.pluginmanager.get_plugin("terminalreporter")
        names = names_of_confirmed(run)
        if reporter is not None and names:
            reporter.stats.get("failed", []).sort(key=lambda each: not each.nodeid.endswith(names))

    def _rewrite_baseline(self, analysis: Analysis) -> None:
        if self._config.getoption("collectonly"):
            return
        run, baseline = analysis.run, self._project.baseline
        try:
            accept = self._options.update_baseline
            analysis.notes.append(gate.rewrite_baseline(run, baseline, self._selected, accept))
            for name, changes in analysis.contracts.items():
                if count := update_contracts(run.root / name, changes):
                    analysis.notes.append(f"{name}: {count} changed")
            run.stale, run.suppression_problems = [], []
            self._judge(run)
        except InputError as error:
            self._errors.append(str(error))

    def _found_none_of_the_files(self) -> bool:
        """Then a Python test that passes must not make the run green."""
        assert self._analysis is not None
        run = self._analysis.run
        missed = run.census.skipped.keys()
        return bool(missed) and missed >= set(run.all_units) and is_asked_for(self._config)

    def _idle_on_purpose(self) -> bool:
        """An empty shard, or a commit hook that named only excluded files."""
        assert self._analysis is not None
        run, paths = self._analysis.run, self._arguments.paths
        if run.all_units:
            return not run.units and run.shard is not None
        return bool(paths) and all(
            path.is_file() and self._project.excludes(path) for path in paths
        )

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self._analysis is None or self._config.getoption("collectonly"):
            return
        run, style = self._analysis.run, self._style()
        summary = terminal.render_summary(
            run, width=style.width, color=style.color, verbose=style.verbose
        )
        terminalreporter.write_sep("=", "absint")
        terminalreporter.write_line(summary.rstrip("\n"))
        for note in self._analysis.notes:
            terminalreporter.write_line(f"absint: {one_line(note)}")
        if os.environ.get("GITHUB_ACTIONS") == "true":
            try:
                github.publish(run, terminalreporter.write_line)
            except InputError as error:
                terminalreporter.write_line(f"absint: {one_line(str(error))}", yellow=True)

    def pytest_unconfigure(self) -> None:
        # Last of all and on stderr, as pytest shows usage errors, so that no option hides them.
        for error in self._errors:
            print(f"ERROR: {one_line(error)}", file=sys.stderr)
