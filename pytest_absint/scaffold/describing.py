"""From a build to the first settings, and to the files that they need."""

import os
import re
import shutil
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Final

from pytest_absint.errors import InputError
from pytest_absint.files import git_top_level, relative_path
from pytest_absint.gate.project import Project
from pytest_absint.scaffold.builds.model import ASSEMBLY_SUFFIXES, CXX_SUFFIXES, Build, Image
from pytest_absint.scaffold.builds.tools import Tools
from pytest_absint.scaffold.choice import is_firmware
from pytest_absint.scaffold.includes import include_folders
from pytest_absint.scaffold.linking import Assembly, handlers, linked
from pytest_absint.scaffold.patterns import covering, pattern_of, source_patterns
from pytest_absint.scaffold.portable import GENERATED, Places, is_tracked
from pytest_absint.scaffold.reading import Unit, read_units
from pytest_absint.scaffold.settings import Draft
from pytest_absint.scaffold.vendors import vendor_folders
from pytest_absint.scaffold.workflow import Needs
from pytest_absint.toolchain.compilers import is_driver, target_of
from pytest_absint.toolchain.linker_script import memory_regions

DATABASE: Final = "absint-commands.json"

_HOST_COMPILER: Final = re.compile(r"(cc|gcc)(-[\d.]+)?")
_MISSING_HEADER: Final = re.compile(r"[`'\"<]([^`'\"<>\s]+\.(?:h|inc|def))[`'\">]")
_MAX_GENERATING_ROUNDS: Final = 4  # a compiler names only the first header that is missing


@dataclass
class Setup:
    draft: Draft = field(default_factory=Draft)
    files: dict[Path, bytes] = field(default_factory=dict)  # to write beside the settings
    needs: Needs = field(default_factory=Needs)


def without_build(root: Path) -> Setup:
    return Setup(Draft(cflags=[f"-I{folder}" for folder in include_folders(Project(root))]))


class FromBuild:
    """Without a `program`, it takes only the flags, and each file is analyzed alone."""

    def __init__(self, root: Path, build: Build, program: Image | None, tools: Tools) -> None:
        self._root = root
        self._checkout = git_top_level(root) or root
        self._build = build
        self._program = program
        self._image = program or Image("", build.compilations)
        self._say: Callable[[str], None] = tools.say
        self._scratch = tools.scratch
        self._vendors: dict[Path, str] = {}
        self._setup = Setup()
        self._draft = self._setup.draft

    def setup(self) -> Setup:
        units = self._read()
        mains = [unit.source for unit in units if "main" in unit.symbols.functions]
        self._vendors = vendor_folders(self._root, _files(units), mains)
        assembly = Assembly(self._image.sources(*ASSEMBLY_SUFFIXES))
        if self._program is not None:
            units = linked(units, assembly, self._is_own)
        script = self._linker_script()
        used = _files(units) | ({script} if script else set())
        places = Places(self._root, self._checkout, self._scratch, used)
        self._setup.files = {copy: file.read_bytes() for file, copy in places.copies.items()}
        if places.copies:  # the rules that ignore the originals may well match the copies
            self._setup.files[self._root / GENERATED / ".gitignore"] = b"!*\n"
        compiler = self._set_toolchain(units)
        self._set_flags(units, places)
        self._draft.exclude = {
            pattern_of(folder, self._root): f"a vendor's: {why}"
            for folder, why in self._vendors.items()
        }
        if self._program is not None:
            self._set_program(units, places)
        if self._program is not None and is_firmware(self._program):
            self._set_interrupts(units, assembly)
        if script is not None:
            self._draft.linker_script = places.spelling(places.of(script), False)
        has_submodules = os.path.isfile(self._checkout / ".gitmodules")
        self._setup.needs = Needs(compiler, has_submodules, self._build.install)
        self._tell_of_gaps(units, places)
        return self._setup

    def _is_own(self, file: Path) -> bool:
        is_installed = not file.is_relative_to(self._checkout) or ".pio" in file.parts
        return not is_installed and self._vendors.keys().isdisjoint(file.parents)

    def _read(self) -> list[Unit]:
        compilations = [each for each in self._image.compilations if each.source.suffix == ".c"]
        if self._program is None:  # a library's build may compile it once for each of its tests
            compilations = list({each.source: each for each in compilations[::-1]}.values())[::-1]
        self._say(f"Preprocessing {_count(compilations, 'C file')}.")
        units = read_units(compilations, self._root, self._checkout)
        tried: set[str] = set()
        for _ in range(_MAX_GENERATING_ROUNDS):
            failed = [unit for unit in units if unit.error]
            missing = {
                name for unit in failed for name in _MISSING_HEADER.findall(unit.error or "")
            }
            missing |= {unit.source.name for unit in failed if not unit.source.exists()}
            if self._build.generate is None or missing <= tried:
                break
            tried |= missing
            self._build.generate(self._image, sorted(missing))
            again = iter(read_units([u.compilation for u in failed], self._root, self._checkout))
            units = [next(again) if unit.error else unit for unit in units]
        if absent := [unit.source for unit in units if not unit.source.is_file()]:
            self._say(
                f"Left out what is not there: {self._some(absent)}."
                " If the build writes it, build first."
            )
        return [unit for unit in units if unit.source not in absent]

    def _linker_script(self) -> Path | None:
        """One whose regions can be read."""
        if self._program is None or not is_firmware(self._program):
            return None
        scripts = self._program.linker_scripts
        if not scripts and (
            self._build.database or self._build.install
        ):  # no link command is known
            found = [path for depth in ("", "*/") for path in self._root.glob(f"{depth}*.ld")]
            scripts = found if len(found) == 1 else []
        cause = "the build names none"
        for script in scripts:
            if self._build.generate is not None and not script.exists():
                self._build.generate(self._program, [script.name])
            try:
                memory_regions(script, self._root)
            except InputError as error:
                cause = str(error)
            else:
                if script.is_relative_to(self._checkout) or self._scratch in script.parents:
                    return script
                cause = f"{script} is outside the checkout"
        self._say(
            f"No linker script: {cause}."
            " To check constant addresses, set `linker_script` or [[memory]]."
        )
        return None

    def _set_toolchain(self, units: list[Unit]) -> str | None:
        """Gives the compiler that CI needs."""
        commands = [unit.compilation.command for unit in units]
        [(path, _)] = Counter(command.compiler for command in commands).most_common(1) or [
            ("cc", 0)
        ]
        name = re.split(r"[/\\]", path)[-1].removesuffix(".exe")
        if _HOST_COMPILER.fullmatch(name):
            return None
        command = next(command for command in commands if command.compiler == path)
        self._draft.target = target_of(path, command.flags)
        if is_driver(name) and (self._draft.target or shutil.which(name)):
            self._draft.compiler = name
        if not (is_driver(name) and (shutil.which(name) or shutil.which(path))):
            stand_in = self._draft.target or "this machine"
            advice = "Install it" if self._draft.target else "Set `target` to the nearest processor"
            self._say(
                f"`{name}` is no gcc or clang that is installed here, so the types and bundled"
                f" headers of {stand_in} stand in. {advice} before you write a baseline."
            )
        return name

    def _set_flags(self, units: list[Unit], places: Places) -> None:
        draft, database = self._draft, self._build.database
        ways = [places.flags(unit.compilation, False) for unit in units] or [[]]
        compilers = {unit.compilation.command.compiler for unit in units}
        is_alike = len(compilers) <= 1 and all(sorted(way) == sorted(ways[0]) for way in ways)
        is_whole = len(units) == sum(c.source.suffix == ".c" for c in self._build.compilations)
        if (
            database
            and is_whole
            and not places.copies
            and database.is_file()
            and is_tracked(database)
        ):
            draft.compile_commands, draft.compiler = relative_path(database, self._root), None
        elif is_alike and not places.outside and len({_folders(way) for way in ways}) == 1:
            draft.cflags = ways[0]
        else:
            text = places.database([unit.compilation for unit in units])
            self._setup.files[self._root / DATABASE] = os.fsencode(text)
            draft.compile_commands, draft.compiler = DATABASE, None
        if self._program is None:  # files that the build leaves out are analyzed too
            draft.cflags += [
                f for f in without_build(self._root).draft.cflags if f not in draft.cflags
            ]

    def _set_program(self, units: list[Unit], places: Places) -> None:
        draft, root = self._draft, self._root
        used = _files(units)
        sources = {places.of(unit.source) for unit in units}
        beside = {path for source in sources for path in source.parent.glob("*.c")}
        unbuilt = [
            file
            for file in sorted({*(root / name for name in Project(root).units), *beside})
            if file.is_relative_to(root)
            and self._is_own(file)
            and file not in used - set(places.copies)
        ]
        draft.exclude |= dict.fromkeys(covering(unbuilt, used, root), "not built")
        if any(unit.source in places.copies for unit in units):
            draft.exclude[f"{GENERATED}/*"] = "copies of what the build writes"
        if any(".pio" in source.parts for source in sources):
            draft.exclude[".pio/*"] = "installed by PlatformIO"
        draft.program = self._image.name
        if all(source.is_relative_to(self._checkout) for source in sources):
            draft.sources = source_patterns(sources, root, unbuilt)
        own = sum(map(self._is_own, sources))
        self._say(
            f"The program `{draft.program}` links {_count(sources, 'C file')}, {own} of them yours."
        )

    def _set_interrupts(self, units: list[Unit], assembly: Assembly) -> None:
        self._draft.interrupts, origin = handlers(units, assembly, self._is_own)
        if self._draft.interrupts:
            self._say(f"Handlers, from {origin}: {', '.join(self._draft.interrupts)}.")
        else:
            self._say("Found no interrupt handler. If there are any, name them in `interrupts`.")

    def _tell_of_gaps(self, units: list[Unit], places: Places) -> None:
        if self._draft.exclude:
            self._say(f"Excluded, so without alarms: {', '.join(self._draft.exclude)}.")
        if errors := [unit.error for unit in units if unit.error]:
            self._say(
                f"Cannot preprocess {_count(errors, 'file')}: {errors[0].rstrip('.')}."
                " If a submodule or an option of the build is missing, delete absint.toml,"
                " and run this again with it: see --build."
            )
        if others := self._image.sources(*CXX_SUFFIXES):
            self._say(f"C++ is not analyzed, and counts as outside code: {self._some(others)}.")
        if places.outside and not self._build.install:
            self._say(f"CI must have these at the same place: {self._some(places.outside)}.")

    def _some(self, files: list[Path]) -> str:
        first = relative_path(files[0], self._root) if self._root in files[0].parents else files[0]
        return f"{first}" + f" and {len(files) - 1} more" * (len(files) > 1)


def _files(units: list[Unit]) -> set[Path]:
    return {file for unit in units for file in unit.files}


def _folders(flags: list[str]) -> tuple[str, ...]:
    return tuple(flag for flag in flags if flag.startswith(("-I", "-i")))


def _count(things: Collection[object], noun: str) -> str:
    return f"{len(things)} {noun}" + "s" * (len(things) != 1)
