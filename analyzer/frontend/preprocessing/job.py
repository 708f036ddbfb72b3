"""What one run of a preprocessor is given, and how its failures are worded."""

import os
from typing import NamedTuple

from analyzer.errors import AnalysisError
from analyzer.frontend.preprocessing.files import Files
from analyzer.frontend.preprocessing.flags import Flags
from analyzer.frontend.preprocessing.markers import Piece


class Job(NamedTuple):
    source: str
    files: Files
    flags: Flags
    instead: str = ""  # a file to read in place of the source, to learn only of the toolchain


class Output(NamedTuple):
    pieces: list[Piece]  # as far as the preprocessor got
    error: AnalysisError | None = None
    missing_header: str | None = None
    stand_in: str = ""  # what took the place of the target's compiler or headers, as an assumption


def missing_header(job: Job, header: str, file: str, line: int, bundled: bool) -> AnalysisError:
    folders = [os.path.dirname(job.files.path(file)), *(path for _, path in job.flags.paths)]
    for folder in folders:
        if (spelling := _as_on_windows(folder, header)) not in (None, header):
            message = f"cannot find the header `{header}`. Outside Windows, write `{spelling}`"
            return AnalysisError(message, file, line)
    message = (
        f"cannot find the header `{header}`. Add its folder to the include path: "
        '`cflags = ["-Ifolder"]` in absint.toml, or `--absint-cflags=-Ifolder`, '
        "or set `compile_commands`"
    )
    if bundled:
        message += (
            ". With no compiler for this target, only the standard C headers are there;"
            " for a toolchain's own, install it and set `compiler`"
        )
    return AnalysisError(message, file, line)


def _as_on_windows(folder: str, header: str) -> str | None:
    """The name of the file that Windows would find: it ignores case, and takes backslashes."""
    parts: list[str] = []
    for part in header.replace("\\", "/").split("/"):
        try:
            names = [".", "..", *sorted(os.listdir(os.path.join(folder, *parts)))]
        except (OSError, ValueError):
            return None
        matches = [name for name in names if name.lower() == part.lower()]
        if not matches:
            return None
        parts.append(part if part in matches else matches[0])
    return "/".join(parts)


def fixed_macros() -> list[str]:
    """Flags that come last in every run."""
    return [
        "-D__ABSINT__=1",
        # A result must not depend on the time of the run.
        '-D__DATE__="Jan  1 1970"',
        '-D__TIME__="00:00:00"',
        '-D__TIMESTAMP__="Thu Jan  1 00:00:00 1970"',
        # Under -O, the C library would replace its functions with inline and checking variants.
        "-U_FORTIFY_SOURCE",
        "-D__NO_INLINE__=1",
    ]


def as_argument(path: str) -> str:
    """So that a compiler takes it for no option or response file, nor for part of a sysroot."""
    return os.path.join(".", path) if path.startswith(("-", "@", "=", "$", "<")) else path
