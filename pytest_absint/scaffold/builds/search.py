"""Finds a project's build, or follows the one that `--build` names."""

import os
import shlex
import shutil
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Final

from pytest_absint.errors import InputError
from pytest_absint.files import relative_path
from pytest_absint.scaffold.builds.cmake import cmake_commands, read_cmake
from pytest_absint.scaffold.builds.database import read_database
from pytest_absint.scaffold.builds.make import MAKEFILES, read_make
from pytest_absint.scaffold.builds.model import Build, NoBuildError
from pytest_absint.scaffold.builds.platformio import read_platformio
from pytest_absint.scaffold.builds.tools import Tools
from pytest_absint.scaffold.vendors import has_vendors_name, is_for_trying

_DATABASE: Final = "compile_commands.json"
_PROJECT_FILES: Final = (*MAKEFILES, "CMakeLists.txt", "platformio.ini")
_DEPTH: Final = 3

_Attempt = tuple[str, Callable[[], Build]]


def named_build(text: str, root: Path, tools: Tools, image: str | None) -> Build:
    try:
        if os.path.exists(text) and (text.endswith(".json") or os.path.isdir(text)):
            return read_database(Path(os.path.abspath(text)), root)
        command = shlex.split(text)
        tool = os.path.basename(command[0]) if command else ""
        if tool == "cmake":
            return read_cmake(command, root, tools)
        if tool in ("make", "gmake"):
            return read_make(command, root, tools)
        if tool in ("pio", "platformio"):
            return read_platformio(command, root, tools, image)
    except (NoBuildError, ValueError) as error:
        raise InputError(f"--build: {text}: {error}") from None
    choices = f"a {_DATABASE} that exists, a command of make, cmake or pio, or `none`"
    raise InputError(f"--build must be {choices}, not `{text}`")


def found_build(root: Path, tools: Tools, image: str | None) -> Build | None:
    """The first that compiles some C. Below the root, an image may be named by its folder."""
    folders = [root]
    if not any(os.path.isfile(root / name) for name in _PROJECT_FILES):
        folders += _projects_below(root)
    names = {folder: relative_path(folder, root) for folder in folders[1:]}
    if image is not None and image in names.values():
        folders = [root / image]
    for folder in folders:
        for name, attempt in _attempts(
            folder, root, tools, None if image in names.values() else image
        ):
            try:
                build = attempt()
            except NoBuildError as error:
                tools.say(f"Found no build in {relative_path(folder / name, Path.cwd())}: {error}")
                continue
            if others := [name for other, name in names.items() if other != folder != root]:
                tools.say(f"There are more builds. `--image` chooses from: {', '.join(others)}.")
            if image is not None and image == names.get(folder):
                build.images = [replace(each, name=image) for each in build.images[:1]]
            return build
    return None


def _attempts(folder: Path, root: Path, tools: Tools, image: str | None) -> Iterator[_Attempt]:
    has_platformio = os.path.isfile(folder / "platformio.ini")
    pio = "pio" if shutil.which("pio") or not shutil.which("platformio") else "platformio"
    patterns = (_DATABASE, f"*build*/{_DATABASE}", f"build/*/{_DATABASE}")
    for path in [path for pattern in patterns for path in sorted(folder.glob(pattern))]:
        # PlatformIO's own needs PlatformIO in CI, for the framework that it names.
        if not (has_platformio and path.parent == folder and shutil.which(pio)):
            tools.say(f"Reading {relative_path(path, Path.cwd())}.")
            yield relative_path(path, folder), partial(read_database, path, root)
    makefile = next((name for name in MAKEFILES if name in os.listdir(folder)), None)
    if makefile and not os.path.exists(folder / "CMakeCache.txt"):
        yield makefile, partial(read_make, ["make"], folder, tools)
    if os.path.isfile(folder / "CMakeLists.txt"):
        for command in dict.fromkeys(map(tuple, cmake_commands(folder))):
            yield "CMakeLists.txt", partial(read_cmake, list(command), folder, tools)
    if has_platformio:
        yield "platformio.ini", partial(read_platformio, [pio], folder, tools, image)


def _projects_below(root: Path) -> list[Path]:
    found = []
    for name, folders, files in os.walk(root):
        folder = Path(name)
        if not set(files).isdisjoint(_PROJECT_FILES):
            found.append(folder)
        if folder in found or len(folder.relative_to(root).parts) == _DEPTH:
            folders.clear()
        folders[:] = sorted(
            each
            for each in folders
            if not (each.startswith(".") or has_vendors_name(each) or is_for_trying(each))
        )
    return found
