"""The interpreter computes what a compiled program does."""

import os
import platform
import shutil
import subprocess
from pathlib import Path

import pytest
from expectations import on_a_large_stack
from searches import subject_of

from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.run import Script
from analyzer.witness.interpreter import Interpreter

PROGRAMS = Path(__file__).parent / "programs"
CSMITH_HEADERS = Path("/usr/include/csmith")
# For a longer campaign: CSMITH_PROGRAMS=300 pytest tests/witness/test_interpreter.py
CSMITH_PROGRAMS = int(os.environ.get("CSMITH_PROGRAMS", "4"))
STEPS = 2_000_000

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="the flags assume x86")


def interpreted(path, **settings):
    """What it prints, and how it ends."""
    subject = subject_of(path, **settings)
    interpreter = Interpreter(subject, lambda span: False)
    script = Script(((subject.entry, 0),), patience=STEPS)
    run = on_a_large_stack(lambda: interpreter.execute(script, STEPS))
    return "".join(interpreter.library.printed), run.ending


def compiled(path, flags, folder):
    subprocess.run(["gcc", "-w", *flags, path, "-o", folder / "run", "-lm"], check=True)
    return subprocess.run([folder / "run"], capture_output=True, timeout=2).stdout.decode("latin-1")


@pytest.mark.parametrize("flags", [[], ["-funsigned-char", "-fshort-enums"]], ids=" ".join)
@pytest.mark.parametrize("name", sorted(path.name for path in PROGRAMS.glob("*.c")))
def test_same_output_as_gcc(name, flags, tmp_path):
    expected = compiled(PROGRAMS / name, [*flags, "-fno-builtin"], tmp_path)
    printed, ending = interpreted(PROGRAMS / name, cflags=flags, compiler="gcc")
    assert str(ending) == "the program stops"
    assert printed.splitlines() == expected.splitlines() != []


@pytest.mark.skipif(not (shutil.which("csmith") and CSMITH_HEADERS.is_dir()), reason="needs Csmith")
@pytest.mark.parametrize("seed", range(1, CSMITH_PROGRAMS + 1))
def test_same_checksum_as_gcc_on_csmith(seed, tmp_path):
    options = "--max-funcs 4 --no-argc --no-volatiles --no-volatile-pointers --no-packed-struct"
    command = ["csmith", "--seed", str(seed), *options.split(), "-o", "a.c"]
    subprocess.run(command, cwd=tmp_path, check=True)
    flags = [f"-I{CSMITH_HEADERS}"]
    try:
        expected = compiled(tmp_path / "a.c", flags, tmp_path)
    except subprocess.TimeoutExpired:
        pytest.skip("the program does not end")
    printed, ending = interpreted(tmp_path / "a.c", cflags=flags, compiler="gcc")
    if isinstance(ending, Inexact) or type(ending).__name__ == "OutOfSteps":
        pytest.skip(f"given up: {ending}")
    assert (printed, str(ending)) == (expected, "the program stops")


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"target": "avr"}, "2 4 4 44 1 11 0"),
        ({"target": "arm-cortex-m"}, "4 4 8 44 1 11 1"),
        ({"target": "arm-cortex-m", "cflags": ["-mbig-endian"]}, "4 4 8 11 2 88 1"),
    ],
)
def test_data_models(settings, expected, tmp_path):
    (tmp_path / "a.c").write_text("""
        #include <stdint.h>
        #include <stdio.h>
        int main(void) {
            union { uint32_t word; uint8_t bytes[4]; } u = {0x11223344};
            union { struct { uint8_t low : 4, high : 4; } bits; uint8_t byte; } v = {.byte = 0x21};
            union { struct { uint8_t a : 1, b : 3, c : 1, d : 3; } bits; uint8_t byte; } w = {0};
            w.bits.a = w.bits.c = 1;
            printf("%d %d %d %x %d %x %d", (int)sizeof(int), (int)sizeof(long), (int)sizeof(double),
                   u.bytes[0], v.bits.low, w.byte, 16777217.0 != 16777216.0);
        }""")
    assert interpreted(tmp_path / "a.c", **settings)[0] == expected
