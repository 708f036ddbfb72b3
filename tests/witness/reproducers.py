"""Builds a witness's C program as its users are told to, and finds where it fails."""

import re
import subprocess
from pathlib import Path

from pytest_absint.common.witnesses import INCLUDE_SOURCE

SANITIZERS = "address,undefined,float-cast-overflow,float-divide-by-zero"


def failure(program, kind, compiler="cc", cflags=(), cwd=None):
    """The sanitizer's report. Raises if the program does not build, or does not fail."""
    compiler, sanitizers = (
        ("clang", "memory") if kind == "uninitialized" else (compiler, SANITIZERS)
    )
    binary = Path(program).with_suffix("")
    flags = [flag.replace("-std=c23", "-std=c2x") for flag in cflags]  # its name in older compilers
    command = [compiler, "-g", "-w", f"-fsanitize={sanitizers}", *flags, program, "-o", binary]
    built = subprocess.run([*command, "-lm"], capture_output=True, text=True, cwd=cwd)
    assert built.returncode == 0, built.stderr
    ran = subprocess.run(
        [binary], capture_output=True, stdin=subprocess.DEVNULL, timeout=60, errors="replace"
    )
    binary.unlink()
    assert ran.returncode != 0, f"it does not fail:\n{Path(program).read_text()}"
    return ran.stderr


def failing_lines(report, file):
    """The innermost line of `file` in the first report."""
    return [int(line) for line in re.findall(rf"{re.escape(Path(file).name)}:(\d+)", report)[:1]]


def fails_on_its_line(alarm, root, folder, compiler="cc", cflags=()):
    program = Path(folder, "witness.c")
    program.write_text(alarm["witness"]["program"].replace(INCLUDE_SOURCE, f'#include "{root}/'))
    report = failure(program, alarm["kind"], compiler, cflags, root)
    assert failing_lines(report, alarm["file"]) == [alarm["line"]], report
