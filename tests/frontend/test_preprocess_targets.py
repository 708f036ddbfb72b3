"""Targets and headers, against the real compilers."""

import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from c_units import refusal, require, unit, words

from analyzer.frontend.parser import parse
from analyzer.frontend.preprocessing.files import LIBC
from analyzer.frontend.targets import TARGETS

STANDARD = ["assert.h", *sorted(path.name for path in Path(LIBC).glob("*.h"))]
REAL = {
    "x86_64": ["clang", "--target=x86_64-linux-gnu"],
    "i386": ["clang", "--target=i386-linux-gnu"],
    "aarch64": ["clang", "--target=aarch64-linux-gnu"],
    "riscv32": ["clang", "--target=riscv32"],
    # GCC and the MSP430 EABI have an unsigned `char`, which Clang 14 gets wrong.
    "msp430": ["clang", "--target=msp430", "-funsigned-char"],
    "arm-cortex-m": ["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mthumb"],
    "avr": ["avr-gcc", "-std=gnu11"],
}


def including(headers):
    return "".join(f"#if __has_include(<{name}>)\n#include <{name}>\n#endif\n" for name in headers)


@pytest.mark.parametrize("name", TARGETS)
def test_a_named_target_is_what_its_compiler_says(tmp_path, name):
    program, *flags = REAL[name]
    probed = unit(tmp_path, "", flags, program).target
    named = TARGETS[name]
    # Clang and GCC choose different types of the same size for these.
    spelt = {key: getattr(named, key) for key in ("wchar_type", "char16_type", "char32_type")}
    assert (replace(probed, **spelt) if program == "clang" else probed) == named


@pytest.mark.parametrize("name", TARGETS)
def test_the_bundled_headers_suit_the_real_compiler(tmp_path, name):
    checks = """
        #define SAME(a, b) _Static_assert(_Generic(a, __typeof__(b): 1, default: 0), #a);
        #define EXACT(n) _Static_assert(sizeof(int##n##_t) * 8 == n, ""); \\
            _Static_assert(UINT##n##_MAX == (uint##n##_t)-1, ""); \\
            SAME(UINT##n##_C(1), +(uint##n##_t)1) SAME(INT##n##_MIN, +(int##n##_t)1)
        EXACT(8) EXACT(16) EXACT(32) EXACT(64)
        SAME(USHRT_MAX, +(unsigned short)1) SAME((size_t)1, sizeof 1) SAME(sqrt(1.f), 1.f)
        _Static_assert(sizeof(uintptr_t) == sizeof(void *) && CHAR_MAX == (char)CHAR_MAX, "");
        _Static_assert(INT_MAX == -1u / 2 && LONG_MAX == -1ul / 2 && SIZE_MAX == (size_t)-1, "");
        char limits[FLT_MAX == real_FLT_MAX__ && DBL_MIN == real_DBL_MIN__
            && LDBL_MAX == real_LDBL_MAX__ && LDBL_EPSILON == real_LDBL_EPSILON__
            && DBL_TRUE_MIN == real_DBL_DENORM_MIN__ ? 1 : -1];
        const char *formats = PRIu8 PRIxFAST16 SCNd32 PRIdPTR PRIuMAX;
    """
    result = unit(tmp_path, including(STANDARD) + checks, compiler="pcpp", target=name)
    assert result.target == TARGETS[name]
    assert len(parse(result).ast.ext) > 500
    require(REAL[name][0])
    command = [*REAL[name], "-fsyntax-only", "-w", "-xc", "-"]
    text = result.text.replace("real_", "__")
    done = subprocess.run(command, input=text, text=True, capture_output=True)
    assert done.returncode == 0, done.stderr


def test_each_bundled_header_stands_alone(tmp_path):
    require("gcc")
    paths = [str(path) for path in Path(LIBC).rglob("*.h")]
    command = ["gcc", "-fsyntax-only", "-nostdinc", f"-I{LIBC}", "-Wall", "-Werror", "-xc", *paths]
    done = subprocess.run(command, text=True, capture_output=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("compiler", "flags", "extra"),
    [
        ("gcc", "-O2 -D_GNU_SOURCE", "pthread.h unistd.h sys/socket.h regex.h"),
        ("gcc", "-std=c23", ""),
        ("gcc", "-std=c89", ""),
        ("clang", "-O2 -D_GNU_SOURCE", "pthread.h unistd.h sys/socket.h regex.h"),
        ("arm-none-eabi-gcc", "-mcpu=cortex-m4 -mthumb", "unistd.h sys/stat.h"),
        ("avr-gcc", "-mmcu=atmega328p -Os", "avr/interrupt.h avr/pgmspace.h util/delay.h"),
        ("clang", "--target=thumbv7em-none-eabi", ""),
    ],
)
def test_real_headers_parse(tmp_path, compiler, flags, extra):
    # newlib's threads.h includes a header that it does not ship.
    headers = [name for name in STANDARD if name != "threads.h"] + extra.split()
    text = "#include <stdio.h>\n" + including(headers)
    parsed = parse(unit(tmp_path, text, flags.split(), compiler))
    assert {"printf", "memcpy", "uint32_t"} <= {getattr(one, "name", "") for one in parsed.ast.ext}


@pytest.mark.parametrize("compiler", ["arm-none-eabi-gcc", "gcc", "pcpp"])
def test_flags_change_the_model_with_or_without_the_cross_compiler(tmp_path, compiler):
    flags = "-mcpu=cortex-m0 -mthumb -mbig-endian -fsigned-char -fno-short-enums -fshort-wchar"
    flags += " -fpack-struct=2 -funsigned-bitfields -fsingle-precision-constant -std=c23"
    result = unit(tmp_path, "__ARM_ARCH __x86_64__", flags.split(), compiler, "arm-cortex-m")
    assert words(result) == "6 __x86_64__"
    assert result.target == replace(
        TARGETS["arm-cortex-m"],
        big_endian=True,
        char_signed=True,
        short_enums=False,
        wchar_type="unsigned short",
        pack=2,
        bitfields_signed=False,
        single_precision_constants=True,
        c23=True,
        gnu_keywords=False,
    )


def test_a_named_target_uses_its_installed_compiler(tmp_path):
    require("avr-gcc")
    result = unit(tmp_path, "#include <avr/io.h>\nRAMEND", ["-mmcu=atmega328p"], target="avr")
    assert words(result) == "0x8FF"


def test_a_target_without_a_name_is_read_from_the_compiler(tmp_path):
    target = unit(tmp_path, "", ["--target=powerpc-none-eabi"], "clang").target
    assert (target.big_endian, target.char_signed, target.long_long.align) == (True, False, 8)
    assert unit(tmp_path, "", ["--target=riscv64"], "clang").target.va_list.size == 8


def test_a_layout_that_is_not_modelled_is_refused(tmp_path):
    error = refusal(unit, tmp_path, "", ["--target=x86_64-w64-mingw32"], "clang")
    assert "Windows" in error.message
