"""Where the project is, and which settings apply to each of its files."""

import hashlib
import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Final

from pytest_absint.errors import InputError
from pytest_absint.files import git_top_level, read_text
from pytest_absint.options import DEFAULT_BASELINE, Options
from pytest_absint.reports.witnesses import is_witness
from pytest_absint.settings.document import Document
from pytest_absint.settings.model import Program, Settings, load
from pytest_absint.settings.untracked import Untracked
from pytest_absint.toolchain.flags import anchor_paths

_SHAPING: Final = ("precision", "compiler", "cflags", "compile_commands", "exclude", "packs")


class Project:
    def __init__(self, options: Options, targets: list[Path], rootdir: Path) -> None:
        """`targets` are the files and folders that pytest was asked to collect."""
        self._options = options
        self._nearest_to: dict[Path, Settings | None] = {}
        self._untracked = Untracked(options.working_folder) if options.tracked_only else None
        folders = [target if target.is_dir() else target.parent for target in targets]
        start = Path(os.path.commonpath(folders or [options.working_folder]))
        if options.config is not None:
            self.settings = self._overridden(
                load(Document(options.config), options.compile_commands)
            )
        else:
            self.settings = (
                self._nearest(start)
                or self._nearest(options.working_folder)
                or self._overridden(Settings(git_top_level(start) or rootdir))
            )
        self.root = self.settings.folder
        self.baseline = options.baseline or self.root / DEFAULT_BASELINE

    def settings_for(self, source: Path) -> Settings:
        """Its nearest settings, so that its result is the same whatever else is analyzed."""
        if self._options.config is not None:
            return self.settings
        return self._nearest(source.parent) or self.settings

    def programs_with(self, sources: list[Path]) -> list[tuple[Settings, Program]]:
        """The programs that have one of `sources`."""
        wanted = set(sources)
        return [
            (settings, program)
            for settings in dict.fromkeys([self.settings, *map(self.settings_for, sources)])
            for program in settings.programs
            if not wanted.isdisjoint(program.sources)
        ]

    def digests(self, sources: list[Path]) -> dict[str, str]:
        """Of each setting that applies to one of `sources`, wherever the project is checked out."""
        values: dict[str, list[object]] = {"--absint-link": [self._options.link]}
        for settings in dict.fromkeys([self.settings, *map(self.settings_for, sources)]):
            programs = [vars(program) for program in settings.programs]
            named = {name: getattr(settings, name) for name in _SHAPING} | {"programs": programs}
            for name, value in (settings.analysis | named).items():
                values.setdefault(name, []).append(value)
        root = json.dumps(str(self.root))[1:-1]
        texts = {name: json.dumps(v, default=str, sort_keys=True) for name, v in values.items()}
        return {
            name: hashlib.sha256(text.replace(root, "").encode()).hexdigest()[:8]
            for name, text in sorted(texts.items())
        }

    def excludes(self, source: Path) -> bool:
        if self._untracked is not None and self._untracked.has(source):
            return True
        if is_witness(source):
            return True
        return self.settings.excludes(source) or self.settings_for(source).excludes(source)

    def excludes_name(self, name: str) -> bool:
        """For any path from the root. Faulty settings matter only where files are analyzed."""
        try:
            return self.excludes(Path(os.path.abspath(self.root / name)))
        except InputError:
            return False

    def _nearest(self, folder: Path) -> Settings | None:
        if folder not in self._nearest_to:
            if document := _document_in(folder):
                self._nearest_to[folder] = self._overridden(
                    load(document, self._options.compile_commands)
                )
            else:
                is_top = folder.parent == folder
                self._nearest_to[folder] = None if is_top else self._nearest(folder.parent)
        return self._nearest_to[folder]

    def _overridden(self, settings: Settings) -> Settings:
        options = self._options
        if options.entry is not None:
            settings.analysis["entry"] = options.entry
            settings.programs = [replace(one, entry=options.entry) for one in settings.programs]
        if self._untracked is not None:
            settings.programs = [self._untracked.without_scratch(one) for one in settings.programs]
        if options.target is not None:
            settings.analysis["target"] = options.target
        if options.cflags is not None:
            settings.cflags = anchor_paths(options.cflags, options.working_folder, settings.folder)
        if options.compile_commands is not None:
            settings.compile_commands = options.compile_commands
        return settings


def _document_in(folder: Path) -> Document | None:
    if os.path.lexists(own := folder / "absint.toml"):
        return Document(own)
    shared = folder / "pyproject.toml"
    # Faults in a file that does not concern us are not ours to report.
    if os.path.isfile(shared) and "absint" in read_text(shared):
        document = Document(shared)
        return None if document.table is None else document
    return None
