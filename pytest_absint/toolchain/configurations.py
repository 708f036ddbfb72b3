"""Joins the settings and the compilation database into the ways to preprocess each source."""

from dataclasses import dataclass, replace
from pathlib import Path

from pytest_absint.files import git_top_level, relative_path
from pytest_absint.settings.model import Settings
from pytest_absint.toolchain.compilers import target_of, trusted_compiler
from pytest_absint.toolchain.database import Command, Database
from pytest_absint.toolchain.flags import anchor_paths, expand_response_files


@dataclass(frozen=True)
class Configuration:
    compiler: str | None
    cflags: tuple[str, ...]
    directory: Path
    target: str | None = None  # that of a cross compiler which is not installed
    caveat: str | None = None  # how this may differ from the real build


class Toolchain:
    def __init__(self, settings: Settings, database: Path | None = None) -> None:
        self._settings = settings
        self._cflags = tuple(expand_response_files(settings.cflags, settings.folder))
        path = database or settings.compile_commands
        self._database = Database(path, settings.folder) if path else None
        self._checkout = git_top_level(settings.folder) or settings.folder

    def configurations(self, source: Path) -> list[Configuration]:
        """At least one."""
        settings, database = self._settings, self._database
        plain = Configuration(settings.compiler, self._cflags, settings.folder)
        if database is None:
            return [plain]
        name = relative_path(database.path, settings.folder)
        caveat = None
        if commands := database.commands(source):
            if database.former_place is not None:
                caveat = f"{name} comes from another checkout, whose paths are taken for this one's"
        else:
            origin = "only the settings' flags apply"
            if neighbour := database.neighbour(source):
                commands = database.commands(neighbour)
                origin = f"it takes the flags of {relative_path(neighbour, settings.folder)}"
            caveat = f"{name} has no entry for this file, so {origin}"
            if database.has_lost_namesake(source):
                caveat += "; it seems to come from another checkout, so generate it again"
        return [
            replace(way, caveat="; ".join(filter(None, (caveat, way.caveat))) or None)
            for way in [self._configuration(command) for command in commands] or [plain]
        ]

    def _configuration(self, command: Command) -> Configuration:
        settings = self._settings
        cflags = (*command.flags, *anchor_paths(self._cflags, settings.folder))
        compiler = settings.compiler or trusted_compiler(
            command.compiler, command.directory, self._checkout
        )
        if compiler is not None:
            return Configuration(compiler, cflags, command.directory)
        target = settings.analysis.get("target") or target_of(command.compiler, cflags)
        stand_in = f"the target {target}" if target else "the default compiler"
        caveat = (
            f"{stand_in} stands in for `{command.compiler}`, which is not a gcc or clang"
            " installed outside the project; set `compiler` or `target` to choose another"
        )
        return Configuration(None, cflags, command.directory, target, caveat)
