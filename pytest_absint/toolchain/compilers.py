"""Which compiler a database entry names, and whether we may run it.

A database can arrive with a pull request, so it must not be able to start a program of its choice.
"""

import os
import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Final

_WRAPPERS: Final = ("ccache", "sccache", "distcc", "icecc", "buildcache", "env")
_ASSIGNMENT: Final = re.compile(r"\w+=.*", re.DOTALL)
_INCLUDE_VARIABLES: Final = {"CPATH": "-I", "C_INCLUDE_PATH": "-isystem"}
_DRIVER: Final = re.compile(r"([\w.]+-)*(gcc|cc|clang)(-[0-9.]+)?")
_TARGET_PREFIXES: Final = {
    "arm-none-eabi-": "arm-cortex-m",
    "arm-eabi-": "arm-cortex-m",
    "arm-zephyr-eabi-": "arm-cortex-m",
    "avr-": "avr",
    "msp430-": "msp430",
    "riscv32-": "riscv32",
    "riscv-none-": "riscv32",
    "xtensa-": "riscv32",  # which has the same integers and pointers
    "riscv64-": "aarch64",  # likewise
    "x86_64-zephyr-": "x86_64",
    "aarch64-": "aarch64",
    "i686-": "i386",
}


def split_command(words: Sequence[str]) -> tuple[str, list[str]]:
    """The compiler, behind any wrappers, and its arguments, with those its environment adds."""
    folders: list[str] = []
    for index, word in enumerate(words):
        if word.startswith(("-", "@")):  # as in `distcc -c a.c`
            return "cc", [*words[index:], *folders]
        if _ASSIGNMENT.fullmatch(word):
            name, _, value = word.partition("=")
            if name in _INCLUDE_VARIABLES:
                folders += [_INCLUDE_VARIABLES[name] + (one or ".") for one in value.split(":")]
        elif _program_name(word) not in _WRAPPERS:
            return word, [*words[index + 1 :], *folders]
    return "cc", []


def is_driver(command: str) -> bool:
    """Whether it is named like gcc or clang."""
    return bool(_DRIVER.fullmatch(_program_name(command)))


def trusted_compiler(command: str, directory: Path, project: Path) -> str | None:
    """A gcc or clang driver outside `project`, or else the one of that name on PATH."""
    name = _program_name(command)
    if not is_driver(name):
        return None
    if "/" in command:
        given = directory / command
        path = Path(os.path.realpath(given.parent), given.name)
        inside = Path(os.path.realpath(project))
        is_outside = not any(
            Path(one).is_relative_to(inside) for one in (path, os.path.realpath(path))
        )
        if is_outside and shutil.which(path):
            return str(path)
    found = shutil.which(name)
    # A relative entry of PATH, such as ".", leads into the project.
    return found if found and os.path.isabs(found) else None


def target_of(command: str, flags: Sequence[str]) -> str | None:
    """What a cross compiler's name says about its target."""
    if any(flag.startswith("-march=rv32") for flag in flags):  # whatever width the name has
        return "riscv32"
    name = _program_name(command)
    if name.startswith("x86_64-zephyr-") and "-m32" in flags:
        return "i386"
    return next((to for prefix, to in _TARGET_PREFIXES.items() if name.startswith(prefix)), None)


def _program_name(command: str) -> str:
    name = re.split(r"[/\\]", command)[-1]
    return name.lower().removesuffix(".exe") if name.lower().endswith(".exe") else name
