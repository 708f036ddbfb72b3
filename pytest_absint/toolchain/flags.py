"""Compiler flags. Which of them may reach a compiler is for the analyzer's front end to decide."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Final

from pytest_absint.errors import InputError
from pytest_absint.files import in_system_spelling, read_text
from pytest_absint.toolchain.words import split_words

_PATH_FLAGS: Final = (
    "-I",
    "-isystem",
    "-iquote",
    "-idirafter",
    "-include-pch",
    "-include",
    "-imacros",
    "-isysroot",
    "--sysroot=",
    "--sysroot",
    "--specs=",
    "-specs=",
    "--config=",
    "-B",
    "@",
)
# These take the next word as their value.
VALUE_OPTIONS: Final = frozenset(
    """
    -D -U -I -B -F -L -T -A -l -u -e -z -x -o -MF -MT -MQ -MJ -G -include -include-pch -imacros
    -isystem -iquote -idirafter -isysroot -iprefix -iwithprefix -iwithprefixbefore -iwithsysroot
    -isystem-after -imultilib -iframework -framework -arch -target -specs -mllvm -meabi -wrapper
    -mthread-model -Xlinker -Xassembler -Xanalyzer -Xclang -Xpreprocessor -aux-info -dumpbase
    -dumpdir -resource-dir --sysroot --specs --config --param --target --std --include --imacros
    --define-macro --undefine-macro --include-directory --include-directory-after
    """.split()  # noqa: SIM905
)
_DIAGNOSTIC: Final = re.compile(r"-W(?!p,).*|-g(gdb|dwarf-)?\d?")
_OUTPUT_SWITCHES: Final = ("-c", "-MD", "-MMD", "-MP")
_OUTPUT_OPTIONS: Final = ("-o", "-MF", "-MT", "-MQ")
_MAX_RESPONSE_FILES: Final = 200


def anchor_paths(flags: Iterable[str], *folders: Path) -> list[str]:
    """Makes each relative path absolute, from the first of `folders` in which it exists."""

    def anchored(name: str) -> str:
        paths = (folder / name for folder in folders)
        return str(next((path for path in paths if os.path.exists(path)), name))

    result = []
    words = iter(flags)
    for flag in words:
        prefix = next((prefix for prefix in _PATH_FLAGS if flag.startswith(prefix)), None)
        if prefix is None:
            result.append(flag)
        elif flag != prefix:
            result.append(prefix + anchored(flag.removeprefix(prefix)))
        else:
            value = next(words, None)
            result += [flag] if value is None else [flag, anchored(value)]
    return result


def expand_response_files(flags: Iterable[str], folder: Path) -> list[str]:
    """Replaces each `@FILE` with the flags in it, as compilers do."""
    result = []
    pending = list(flags)[::-1]
    files_read = 0
    while pending:
        flag = pending.pop()
        if not flag.startswith("@"):
            result.append(flag)
            continue
        path = folder / flag[1:]
        if not os.path.exists(path):
            path = folder / flag[1:].replace("\\", "/")
        files_read += 1
        if files_read > _MAX_RESPONSE_FILES:
            raise InputError(f"response files include each other without end, at {path}")
        if not os.path.isfile(path):
            raise InputError(f"the response file {path} does not exist")
        try:
            pending += split_words(in_system_spelling(read_text(path)))[::-1]
        except ValueError as error:
            raise InputError(f"{str(error).lower()} in the response file {path}") from None
    return result


def without_outputs(flags: Iterable[str]) -> list[str]:
    """Drops the names of what a command writes, which tell no two configurations apart."""
    result = []
    words = iter(flags)
    for flag in words:
        if flag in _OUTPUT_OPTIONS:
            next(words, None)
        elif flag not in _OUTPUT_SWITCHES and not flag.startswith(_OUTPUT_OPTIONS):
            result.append(flag)
    return result


def with_values(flags: Iterable[str]) -> Iterator[str]:
    """Each flag that can change what is compiled, joined to its value, for comparing."""
    words = iter(flags)
    for flag in words:
        if flag in VALUE_OPTIONS:
            yield flag + next(words, "")
        elif flag.startswith("-") and not _DIAGNOSTIC.fullmatch(flag):
            yield flag
