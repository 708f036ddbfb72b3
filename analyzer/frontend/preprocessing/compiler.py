"""Runs GCC or Clang as a preprocessor."""

import os
import re
import select
import subprocess
from typing import Final

from analyzer.errors import AnalysisError
from analyzer.frontend.preprocessing.files import LIBC, OVERRIDES, PROBE, TOO_LARGE
from analyzer.frontend.preprocessing.job import (
    Job,
    Output,
    as_argument,
    fixed_macros,
    missing_header,
)
from analyzer.frontend.preprocessing.markers import Piece, split
from analyzer.limits import MAX_SOURCE_BYTES

# The first two make the compiler write a file.
_UNSET: Final = ("DEPENDENCIES_OUTPUT", "SUNPRO_DEPENDENCIES", "GCC_COLORS", "LANGUAGE")
_DIAGNOSTIC: Final = r"(?m)^(.*?)(?::(\d+))?(?::\d+)?:? ?(?:fatal )?error: (.*)"
_MISSING: Final = r"(.*): No such file or directory|'(.*)' file not found.*"
_UNREADABLE: Final = r"byte order mark detected in '(.*)'"


def run_compiler(command: list[str], job: Job, options: list[str], bundled: bool) -> Output:
    """`options` describe the machine. With `bundled`, the compiler's own headers are left out."""
    files = job.files
    if os.path.basename(job.source).startswith("@"):
        message = "a compiler would read this file as a list of flags; rename it without the `@`"
        raise AnalysisError(message, job.source)
    output, seen = _run(command, job, options, bundled, "")
    repairs: dict[str, bytes] = {}
    mirrored: set[str] = set()
    while not seen <= mirrored:
        mirrored |= seen
        repairs |= {name: files.decoded(name).data for name in seen if files.decoded(name).repaired}
        if repairs:
            from analyzer.frontend.preprocessing.mirror import mirror

            with mirror(job, mirrored, repairs) as prefix:
                output, seen = _run(command, job, options, bundled, prefix)
    return output


def _run(
    command: list[str], job: Job, options: list[str], bundled: bool, prefix: str
) -> tuple[Output, set[str]]:
    """Also gives the user's files that were read. They are looked for under `prefix`."""
    files = job.files
    arguments = [*command, *_arguments(job, options, bundled, prefix)]
    status, text, messages = _execute(arguments, prefix + files.root, job.source)
    if prefix:
        text, messages = text.replace(prefix, ""), messages.replace(prefix, "")
    pieces = files.renamed(split(text))
    output = _failure(command, job, pieces, messages, bundled) if status else Output(pieces)
    names = {job.source, *(piece.file for piece in pieces)}
    if output.error is not None:
        names |= {output.error.file, *map(files.name, re.findall(_UNREADABLE, messages))}
    return output, set(filter(files.exists, names - files.system))


def _arguments(job: Job, options: list[str], bundled: bool, prefix: str) -> list[str]:
    def argument(path: str) -> str:
        if path.startswith("="):  # in the sysroot that the compiler was built with
            return path
        if not os.path.isabs(path):
            return as_argument(path)
        # Relative paths keep the checkout's place out of `__FILE__`.
        name = job.files.portable(path)
        return prefix + name if os.path.isabs(name) else as_argument(name)

    words = ["-E", *options, "-w", "-Wfatal-errors", *job.flags.language]
    words += [*job.flags.macros, *fixed_macros(), "-include", PROBE]
    for option, path in job.flags.paths:
        if option != "-isysroot":
            words += [option, argument(path)]
        elif not bundled:
            words += [option, path, "-idirafter", os.path.join(path, "include")]
    # After the user's own folders, and before any that specs add.
    words += ["-I", OVERRIDES]
    if bundled:
        words += ["-undef", "-nostdinc", "-isystem", LIBC]
    return [*words, "-x", "c", job.instead or as_argument(job.source)]


def ask(command: list[str], option: str, job: Job) -> str:
    """What a compiler prints for an option such as `--version`; empty if it does not know it."""
    status, text, _ = _execute([*command, option], job.files.root, job.source)
    return "" if status else text.strip()


def _execute(arguments: list[str], folder: str, source: str) -> tuple[int, str, str]:
    environment = {name: value for name, value in os.environ.items() if name not in _UNSET}
    environment["LC_ALL"] = "C"
    try:
        process = subprocess.Popen(
            arguments,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
    except OSError as error:
        raise AnalysisError(f"cannot run `{arguments[0]}`: {error.strerror}", source) from None
    with process:
        assert process.stdout is not None and process.stderr is not None
        streams = _read_both(process.stdout.fileno(), process.stderr.fileno())
        if streams is None:
            process.kill()
            raise AnalysisError(f"the preprocessed text {TOO_LARGE}", source)
    text, messages = (data.decode("utf-8", "surrogateescape") for data in streams)
    return process.returncode, text, messages


def _read_both(first: int, second: int) -> list[bytearray] | None:
    """As `communicate` does, but giving up on macros that expand without bound."""
    received = {first: bytearray(), second: bytearray()}
    waiting = [first, second]
    while waiting:
        for descriptor in select.select(waiting, [], [])[0]:
            data = os.read(descriptor, 1 << 16)
            received[descriptor] += data
            if len(received[descriptor]) > MAX_SOURCE_BYTES:
                return None
            if not data:
                waiting.remove(descriptor)
    return list(received.values())


def _failure(
    command: list[str], job: Job, pieces: list[Piece], messages: str, bundled: bool
) -> Output:
    program = os.path.basename(command[0])
    found = re.search(_DIAGNOSTIC, messages[:10_000])
    cause = (found[3] if found else messages.strip() or "it gave no reason")[:500]
    file, line = job.source, 0
    if found and found[2] and not found[1].startswith("<"):
        file, line = job.files.name(found[1]), int(found[2])
    if missing := re.fullmatch(_MISSING, cause):
        header = missing[1] or missing[2]
        return Output(pieces, missing_header(job, header, file, line, bundled), header)
    if not line:
        cause = f"`{program}` could not preprocess the file: {cause}"
        if not pieces:
            cause += ". If the flags are for another compiler, set `compiler` or `target`"
    return Output(pieces, AnalysisError(cause, file, line))
