"""A build by CMake, which is configured in a scratch folder and asked through its file API."""

import json
import re
import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, Final

from pytest_absint.reports import sources
from pytest_absint.scaffold.builds.database import cmake_target, compilations_in
from pytest_absint.scaffold.builds.model import Build, Image, NoBuildError, linker_scripts
from pytest_absint.scaffold.builds.tools import Tools
from pytest_absint.toolchain.words import split_words

_API: Final = ".cmake/api/v1"
_CROSS_COMPILES: Final = re.compile(r"(?im)^\s*set\s*\(\s*CMAKE_SYSTEM_NAME\s+\"?Generic")
_MAX_ATTEMPTS: Final = 3


def cmake_commands(folder: Path) -> Iterator[list[str]]:
    """The ways to configure a project, the likeliest first."""
    for preset in _presets(folder)[:_MAX_ATTEMPTS]:
        yield ["cmake", f"--preset={preset}"]
    lists = sources.read(folder / "CMakeLists.txt")
    if "CMAKE_TOOLCHAIN_FILE" in lists or _CROSS_COMPILES.search(lists):
        yield ["cmake"]
    files = [
        path for depth in ("", "*/", "*/*/") for path in sorted(folder.glob(f"{depth}*.cmake"))
    ]
    toolchains = [path for path in files if _CROSS_COMPILES.search(sources.read(path))]
    for path in sorted(toolchains, key=lambda path: "gcc" not in path.name)[:_MAX_ATTEMPTS]:
        yield ["cmake", f"-DCMAKE_TOOLCHAIN_FILE={path}"]
    if not toolchains:  # or else the host's compiler would pass for the firmware's
        yield ["cmake"]


def _presets(folder: Path) -> list[str]:
    try:
        presets = json.loads(sources.read(folder / "CMakePresets.json"))["configurePresets"]
        names = [str(preset["name"]) for preset in presets if not preset.get("hidden")]
    except (ValueError, KeyError, TypeError, AttributeError):
        return []
    return names


def read_cmake(command: list[str], folder: Path, tools: Tools) -> Build:
    tree = tools.scratch / "build"
    shutil.rmtree(tree, ignore_errors=True)
    (tree / _API / "query").mkdir(parents=True)
    (tree / _API / "query/codemodel-v2").touch()
    source = [] if any(word.startswith("-S") for word in command) else ["-S", "."]
    options = [*source, "-B", str(tree), "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"]
    finished = tools.run([*command, *options], folder)
    if not finished.succeeded:
        raise NoBuildError(finished.complaint)
    compilations = compilations_in(tree / "compile_commands.json", folder)
    targets = _targets(tree / _API / "reply")
    images, generators = [], {}
    for target in targets.values():
        if target["type"] != "EXECUTABLE":
            continue
        needed = _with_dependencies(target, targets)
        linked = [
            replace(each, linkage="member") if part["type"] == "STATIC_LIBRARY" else each
            for part in needed
            if part is target or part["type"] in ("STATIC_LIBRARY", "OBJECT_LIBRARY")
            for each in compilations
            if cmake_target(each) == part["name"]
        ]
        fragments = target.get("link", {}).get("commandFragments", [])
        words = split_words(" ".join(fragment["fragment"] for fragment in fragments))
        name = target["name"].removesuffix(".elf")
        images.append(Image(name, linked, linker_scripts(words, tree / target["paths"]["build"])))
        generators[name] = [part["name"] for part in needed if part["type"] == "UTILITY"]
    order = [cmake_target(each) for each in compilations]
    images.sort(key=lambda image: [order.index(cmake_target(c)) for c in image.compilations[:1]])

    def generate(image: Image, names: list[str]) -> None:
        if steps := generators.get(image.name):
            tools.run([command[0], "--build", str(tree), "--target", *steps], folder)

    return Build(images, compilations, generate=generate)


def _targets(reply: Path) -> dict[str, dict[str, Any]]:
    """By their ids. CMake before 3.14 gives none."""
    found = {}
    for model in reply.glob("codemodel-v2-*.json"):
        for target in json.loads(model.read_bytes())["configurations"][0]["targets"]:
            found[target["id"]] = json.loads((reply / target["jsonFile"]).read_bytes())
    return found


def _with_dependencies(
    target: dict[str, Any], targets: dict[str, dict[str, Any]]
) -> list[dict[str, Any]]:
    found = [target]
    for each in found:
        needed = [targets.get(dependency["id"]) for dependency in each.get("dependencies", [])]
        found += [n for n in needed if n and n not in found and n["type"] != "EXECUTABLE"]
    return found
