"""Flags that lead a compiler's driver to other headers, against what the real compiler reads."""

import os
import subprocess

import pytest
from c_units import refusal, require, unit, words, write

from analyzer.ir.library import AVR_LIBC, NEWLIB, PICOLIBC

FILES = {
    "a.c": "#if __has_include(<mark.h>)\n#include <mark.h>\n#endif\nMARK",
    "root/usr/include/mark.h": "#define MARK 1",
    "root/opt/mark.h": "#define MARK 2",
    "pack/include/mark.h": "#define MARK 3",
    "own.specs": "%rename cpp old_cpp\n\n*cpp:\n-DMARK=4 %(old_cpp)\n\n*link:\n-DMARK=0\n",
    "pack/more.specs": "*cpp:\n+ -isystem root/opt\n",
    "board.cfg": "# the board\n-DMARK=5\n",
}


@pytest.mark.parametrize(
    ("compiler", "flags"),
    [
        *((name, "--sysroot=root") for name in ("gcc", "clang")),
        *((name, "--sysroot root -I=/opt") for name in ("gcc", "clang")),
        *((name, "-Bpack") for name in ("gcc", "clang")),
        ("gcc", "-isystem $SYSROOT/opt -isysroot root --sysroot=pack"),
        ("gcc", "-isystem root/opt -B pack/"),
        ("gcc", "-specs=own.specs"),
        ("gcc", "-Bpack --specs more.specs"),
        ("clang", "-isysroot root -iwithsysroot /opt"),
        ("clang", "--config ./board.cfg"),
    ],
)
def test_the_headers_are_those_of_the_real_build(tmp_path, compiler, flags):
    ours = unit(tmp_path, FILES, flags.split(), compiler)
    command = [compiler, *flags.split(), "-E", "-P", "a.c"]
    real = subprocess.run(command, cwd=tmp_path, text=True, capture_output=True, check=True)
    assert (words(ours), ours.stand_in) == (real.stdout.strip(), "")


@pytest.mark.parametrize("flags", ["-Btools", "--specs=tools/run.specs", "--specs=run.specs"])
def test_neither_specs_nor_a_prefix_can_run_a_program(tmp_path, flags):
    specs = "*cpp:\n-DA=1 -MD -MF ran\n\n*self_spec:\n-wrapper tools/cc1\n"
    script = f"#!/bin/sh\ntouch {tmp_path}/ran\n"
    write(tmp_path, {"tools/cc1": script, "tools/specs": specs, "tools/run.specs": specs})
    (tmp_path / "tools/cc1").chmod(0o755)
    assert words(unit(tmp_path, {"a.c": "A", "run.specs": specs}, [flags], "gcc")) == "1"
    assert sorted(os.listdir(tmp_path)) == ["a.c", "run.specs", "tools"]


def test_what_is_left_out_of_specs_is_an_assumption(tmp_path):
    files = {"a.c": "", "own.specs": "*cpp:\n%{mthumb:-DA}\n"}
    result = unit(tmp_path, files, ["--specs=own.specs", "--specs=gone.specs"], "gcc")
    assert "own.specs adds under a condition" in result.stand_in
    assert "`gone.specs` is absent" in result.stand_in


def test_a_device_pack_names_its_chip(tmp_path):
    specs = "*self_spec:\n\t%{!mmcu=avr*: %<mmcu=* -mmcu=avr5}\n\n*cpp:\n\t-D__AVR_New__=7\n"
    files = {"a.c": "__AVR_New__ __AVR_ARCH__", "pack/device-specs/specs-new": specs}
    assert words(unit(tmp_path, files, ["-mmcu=new", "-B", "pack"], "avr-gcc")) == "7 5"
    files["device-specs/specs-new"] = specs
    assert "can run programs" in refusal(unit, tmp_path, files, ["-mmcu=new"], "avr-gcc").message
    assert words(unit(tmp_path, files, ["-mmcu=new", "-B."], "avr-gcc")) == "7 5"


@pytest.mark.parametrize("flags", ["-include-pch out/all.h.pch", "-include-pch out/all.pch"])
def test_a_precompiled_header_is_read_from_its_source(tmp_path, flags):
    files = {"a.c": "A", "inc/all.h": "#define A 1"}
    assert words(unit(tmp_path, files, ["-Iinc", *flags.split()], "clang")) == "1"
    assert "precompiled from" in refusal(unit, tmp_path, files, flags.split(), "clang").message


@pytest.mark.parametrize(
    ("compiler", "flags", "wraps"),
    [
        ("gcc", "-fwrapv", True),
        ("gcc", "-fwrapv -fno-wrapv", False),
        ("gcc", "-fwrapv -ftrapv", False),
        ("clang", "-fno-strict-overflow", True),
    ],
)
def test_flags_that_define_overflow(tmp_path, compiler, flags, wraps):
    assert unit(tmp_path, "", flags.split(), compiler).target.signed_wraps == wraps


def test_flags_that_clang_ignores_change_nothing(tmp_path):
    flags = ["-funsigned-bitfields", "-fsingle-precision-constant"]
    assert unit(tmp_path, "", flags, "clang").target == unit(tmp_path, "", [], "clang").target


@pytest.mark.parametrize(("target", "flag"), [("msp430", "-mlarge"), ("x86_64", "-m32")])
def test_a_flag_that_the_bundled_headers_cannot_follow_is_refused(tmp_path, target, flag):
    assert flag in refusal(unit, tmp_path, "", [flag], "pcpp", target).message


def test_the_library_is_told_from_its_headers(tmp_path):
    require("arm-none-eabi-gcc")
    full = unit(tmp_path, "", [], "arm-none-eabi-gcc").library
    nano = unit(tmp_path, "", ["--specs=nano.specs"], "arm-none-eabi-gcc").library
    assert (full.name, full.nano_formats, nano.nano_formats) == (NEWLIB, False, True)
    assert unit(tmp_path, "", ["--specs=nano.specs"], "pcpp", "arm-cortex-m").library.nano_formats
    assert unit(tmp_path, "", [], "pcpp", "avr").library.name == AVR_LIBC
    files = {"a.c": "", "pico/picolibc.h": "#define TINY_STDIO"}
    assert unit(tmp_path, files, ["-isystem", "pico"], "gcc").library.name == PICOLIBC
