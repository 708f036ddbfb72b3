"""What a preprocessed unit holds, whichever preprocessor made it."""

import os

import pytest
from c_units import PREPROCESSORS, divisions, refusal, require, unit, words, write

from analyzer.frontend.parser import parse
from analyzer.frontend.preprocessing import compiler as compiler_module

everywhere = pytest.mark.parametrize("compiler", PREPROCESSORS)

MACROS = r"""
#define f 9
#define L 8
#define b1 7
1.f 1ULL 0b1 1.5E3 0x1p-3 L"x" "??/" -NEGATIVE
#define NEGATIVE -1
-NEGATIVE
#define CAT(a, b) a ## b
#define CAT3(a, b, c) [a ## b ## c]
#define STR(x) #x
#define XSTR(x) STR(x)
#define JOINED ab ## cd
CAT(x, 1) CAT(, y) CAT(z, ) CAT(1, ULL) CAT3(a, , c) CAT3(, , ) CAT(<, <=) JOINED CAT(NEGA, TIVE)
STR( a  "b\n"   + c ) XSTR(__LINE__) STR() __FILE__ __COUNTER__ __COUNTER__
#define LOG(format, ...) log(format, ## __VA_ARGS__)
#define NAMED(first, rest...) log(#first, ##rest)
#define OPT(format, ...) log(format __VA_OPT__(, (0),) __VA_ARGS__)
LOG("a") LOG("a", 1, NEGATIVE) NAMED(a) NAMED(a, b) OPT("a") OPT("a", 2)
#define self self + 1
#define twice(x) x x
#define call twice
#define ping(x) pong(x)
#define pong(x) ping(x)
self twice(twice(self)) call(call(1)) twice (
  3) twice ping(1)
#define COUNT(...) THIRD(__VA_ARGS__, 2, 1, 0)
#define THIRD(a, b, c, ...) c
CAT(n, COUNT) COUNT(a) COUNT(a, (b, c))
spl\
it /* a
comment */ // another \
hidden
#pragma push_macro("f")
#undef f
f
#pragma pop_macro("f")
f
#if -7 / 2 == -3 && -7 % 2 == -1 && -1 > 0u && (1 ? -1 : 0u) > 0 && 0b11 == 3 && 'a' == 97
arithmetic
#endif
#if (0 && 1 / 0) || (2 | 1) == 3 && 010 == 8 && (-8 >> 1) == -4 && !defined NOTHING && ~0 < 0
logic
#endif
#if (1u < 2u) - 2 < 0 && !0u - 2 < 0 && (-1 << 1u) < 0 \
    && 0xFFFFFFFFFFFFFFFF > 0 && (1 ? 1 : 0 ? 0 : 0)
types
#endif
#if 0
don't
#bad directive
#elif defined(__has_include) && __has_include(<stdint.h>) && !__has_include("nothing.h")
found
#endif
#define HEADER "once.h"
#include HEADER
#include "once.h"
#include <next.h>
__FILE__
#line 500 "other.c"
__LINE__ __FILE__
"""


@pytest.mark.parametrize("compiler", ["clang", "pcpp"])
def test_macros_expand_as_under_gcc(tmp_path, compiler):
    files = {
        "a.c": MACROS,
        "once.h": "#pragma once\nonce",
        "one/next.h": "first\n#include_next <next.h>\n",
        "two/next.h": "second __FILE__\n",
    }
    expected = words(unit(tmp_path, files, ["-Ione", "-Itwo"], "gcc"))
    assert "arithmetic logic types found once first second" in expected
    assert words(unit(tmp_path, files, ["-Ione", "-Itwo"], compiler)) == expected


@everywhere
def test_a_missing_header_is_located_and_the_fix_is_named(tmp_path, compiler):
    files = {"src/a.c": '#include "b.h"\n', "src/b.h": '\n\n#include "board.h"\n'}
    error = refusal(unit, tmp_path, files, compiler=compiler)
    assert (error.file, error.line) == ("src/b.h", 3)
    assert "`board.h`" in error.message
    assert "--absint-cflags=-I" in error.message


@everywhere
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("#error no board chosen", "no board chosen"),
        ("#if 1", "nterminated"),
        ("/* open", "unterminated"),
        ("#frobnicate", "directive"),
        ('#include "a.c"', "nested"),
        ("#if 1 +\n#endif", ""),
        ("#define", ""),
        ("#include", ""),
    ],
)
def test_a_bad_directive_is_located(tmp_path, compiler, text, cause):
    error = refusal(unit, tmp_path, f"int x;\n{text}\n", compiler=compiler)
    assert (error.file, error.line) == ("a.c", 2)
    assert cause in error.message


@pytest.mark.parametrize("compiler", [*PREPROCESSORS, "arm-none-eabi-gcc", "avr-gcc"])
def test_assert_has_one_form(tmp_path, compiler):
    text = "#include <assert.h>\nassert(a)\n#define NDEBUG\n#include <assert.h>\nassert(b)"
    result = words(unit(tmp_path, text, compiler=compiler))
    assert result == "__absint_assert_or_abort ( ( a ) ) ( ( void ) 0 )"


def test_annotations_reach_the_parser_and_vanish_elsewhere(tmp_path):
    text = '#include "absint.h"\n__absint_assume(a) __absint_assert(b) __absint_wait_for_clock()'
    assert words(unit(tmp_path, text)).count("__absint_") == 3
    assert words(unit(tmp_path, "#undef __ABSINT__\n" + text)) == " ".join(["( ( void ) 0 )"] * 3)


@everywhere
def test_the_digest_survives_a_move(tmp_path, compiler):
    def digest(folder, comment=""):
        root = tmp_path / folder / "project"
        files = {
            "src/a.c": f'#include <b.h>\n{comment}char *a = __FILE__ __TIME__;\n#include "c.h"',
            "include/b.h": "#include <assert.h>\nchar *b = __FILE__;",
            "../library/c.h": "char *c = __FILE__;",
        }
        flags = [f"-I{root}/include", "-I../../library"]
        result = unit(root, files, flags, compiler, directory=str(root / "deleted"))
        assert sorted(result.originals) == ["../library/c.h", "include/b.h", "src/a.c"]
        assert str(tmp_path) not in result.text
        return result.digest()

    assert digest("one") == digest("two/deeper") != digest("three", "/* moves a column */")


def test_the_digest_covers_the_target(tmp_path):
    assert unit(tmp_path, "", ["-fshort-enums"]).digest() != unit(tmp_path, "").digest()


def test_only_the_toolchains_headers_are_system_headers(tmp_path):
    files = {"a.c": "#include <stdio.h>\n#include <hal.h>\n", "vendor/hal.h": "int hal;"}
    result = unit(tmp_path, files, ["-isystem", "vendor"], "gcc")
    assert any(name.endswith("/stdio.h") for name in result.system_files)
    assert "vendor/hal.h" not in result.system_files


@everywhere
def test_flags_are_understood_in_all_their_forms(tmp_path, compiler):
    files = {
        "a.c": "#include <b.h>\nA B C(1) D E F G",
        "i/b.h": "b",
        "i/c.h": "c",
        "m.h": "m\n#define G 7",
    }
    flags = ["-D", "A=1", "-Wp,-DB=2,-MD,out", "-DC(x)=x+2", "--define-macro=D", "-DE", "-UE"]
    flags += [
        "-Xlinker",
        "-DF",
        "-I",
        "i",
        "-Xclang",
        "-include",
        "-Xclang",
        "c.h",
        "-imacros",
        "m.h",
    ]
    assert words(unit(tmp_path, files, flags, compiler)) == "c b 1 2 1 + 2 1 E F 7"


def spy(folder):
    """A compiler that logs its arguments, one run to a line."""
    require("gcc")
    write(folder, {"spy": f'#!/bin/sh\necho "$@" >> "{folder}/log"\nexec gcc "$@"\n'})
    (folder / "spy").chmod(0o755)
    return "./spy"


def test_flags_that_write_or_load_never_reach_the_compiler(tmp_path, monkeypatch):
    flags = """
        -o MARK -oMARK -MD -MF MARK -MJ MARK -Wp,-MD,MARK -Wp,-o,MARK -Xpreprocessor -MD
        -Xpreprocessor MARK -Xclang -load -Xclang MARK -fplugin=MARK -fpass-plugin=MARK -specs=MARK
        --specs MARK -BMARK -B MARK -wrapper MARK @MARK -Wp,@MARK -mllvm -mMARK -save-temps=MARK
        -dumpbase MARK -fdump-go-spec=MARK -aux-info MARK --config MARK -mmcu=../MARK
        -include-pch MARK --gcc-toolchain=MARK -time=MARK -module-dependency-dir MARK -P -dM
    """
    monkeypatch.setenv("DEPENDENCIES_OUTPUT", "MARK")
    result = unit(tmp_path, "X", [*flags.split(), "-I", "@dir", "-DX=1"], spy(tmp_path))
    [run] = (tmp_path / "log").read_text().splitlines()
    assert words(result) == "1"
    assert "MARK" not in run
    assert " @" not in run
    assert sorted(os.listdir(tmp_path)) == ["a.c", "log", "spy"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["-D", "@file"], "does not name a macro"),
        (["-I"], "needs a value"),
        (["-mint8"], "unsupported"),
        (["-finput-charset=klingon"], "unknown character set"),
        (["-mno-such-thing"], "set `compiler` or `target`"),
        (["-include", "nothing.h"], "cannot find the header `nothing.h`"),
    ],
)
def test_a_bad_flag_is_named(tmp_path, flags, cause):
    error = refusal(unit, tmp_path, "", flags, "gcc")
    assert error.file == "a.c"
    assert cause in error.message


@pytest.mark.parametrize("compiler", ["gcc", "pcpp"])
@pytest.mark.parametrize("name", ["HAL/gpio.h", "hal\\Gpio.h"])
def test_a_header_named_the_windows_way_gets_its_right_name(tmp_path, compiler, name):
    files = {"a.c": f'#include "{name}"\n', "inc/hal/Gpio.h": ""}
    error = refusal(unit, tmp_path, files, ["-Iinc"], compiler)
    assert error.message.endswith("Outside Windows, write `hal/Gpio.h`")


def test_the_compiler_setting_may_be_a_command(tmp_path):
    require("gcc")
    assert not unit(tmp_path, "", compiler="ccache gcc -funsigned-char").target.char_signed


def test_an_absent_compiler_is_an_error_unless_the_target_is_known(tmp_path):
    assert "not installed" in refusal(unit, tmp_path, "", compiler="absent-cc").message
    assert unit(tmp_path, "", compiler="absent-cc", target="avr").target.name == "avr"
    assert unit(tmp_path, "", compiler="/absent/msp430-elf-gcc").target.name == "msp430"


def test_runaway_expansion_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(compiler_module, "MAX_SOURCE_BYTES", 100_000)
    text = "".join(f"#define A{n} A{n + 1} A{n + 1}\n" for n in range(60)) + "A0"
    assert "larger than the limit" in refusal(unit, tmp_path, text, compiler="gcc").message


def test_a_preprocessed_file_is_not_expanded_again(tmp_path):
    text = '#define x y\n/* a\nb */ int linux, x = 1 / 2; // it\'s\n_Pragma("once") char *s = "//";'
    result = unit(tmp_path, {"a.i": text})
    assert words(result) == 'int linux , x = 1 / 2 ; char * s = "//" ;'
    [span] = divisions(parse(result))
    assert (span.file, span.line, span.source.locate(span).column) == ("a.i", 3, 23)


def test_a_preprocessed_file_leads_to_the_sources_that_are_here(tmp_path):
    text = '# 1 "gone.c"\nint a = 1 / 2;\n# 2 "here.c"\nint b = 1 / 2;\n'
    result = unit(tmp_path, {"out/a.i": text, "here.c": "\nint b = 1 / 2;"}, target="avr")
    spans = divisions(parse(result))
    assert [(span.file, span.line) for span in spans] == [("out/a.i", 2), ("here.c", 2)]
    assert result.target.int.size == 2
