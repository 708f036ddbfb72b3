"""The texts that `absint init` reads: a dry run's commands, and preprocessed C."""

from pathlib import Path

import pytest

from pytest_absint.running.symbols import symbols_of
from pytest_absint.scaffold.builds.model import linker_scripts
from pytest_absint.scaffold.builds.transcript import Transcript

ROOT = Path("/project")


@pytest.mark.parametrize(
    ("line", "source", "flags"),
    [
        ("echo CC a.c; ccache avr-gcc -c a.c -D X=1", "a.c", ("-c", "-D", "X=1")),
        ("if true; then cc -c 'my file.c'; fi", "my file.c", ("-c",)),
        ("(cd sub && cc -c a.c) >log 2>&1", "sub/a.c", ("-c",)),
        (r"cc -c a.c -DV=\"`git describe`\" '-DS=a;b' # -DNO", "a.c", ("-c", '-DV="0"', "-DS=a;b")),
        ("make[1]: Entering directory '/project/b'\ncc -c \\\n ../a.c", "a.c", ("-c",)),
        ("cc -MM a.c >a.d\ninstall -c b.c x\necho 'it\ncc -c a.c", "a.c", ("-c",)),
    ],
)
def test_a_compile_command_is_found_in_a_shell_line(line, source, flags):
    [found] = Transcript(line, ROOT).compilations
    assert (found.source, found.command.flags) == (ROOT / source, flags)


@pytest.mark.parametrize(
    "flags",
    ["-Ta.ld", "-T a.ld", "-Wl,-T,a.ld", "-Wl,--script=a.ld", "-Xlinker -T -Xlinker a.ld -Ttext=0"],
)
def test_a_linker_script_in_each_spelling(flags):
    assert linker_scripts(flags.split(), ROOT) == [ROOT / "a.ld"]


def test_what_a_unit_defines_and_uses():
    text = """\
# 1 "a.h"
int in_header(void) { return 0; }
# 1 "a.c"
typedef struct { int x; } T;
struct s { int y; } record = { 1 };
extern int elsewhere;
void tick(void) __attribute__((signal));
void tick(void) { helper("}"); }
__attribute__((weak)) void hook(int n) {}
void spare(void) __attribute__((weak, alias("tick")));
static void (*const table[])(void) __attribute__((section(".isr_vector"))) = { 0, tick };
"""
    symbols = symbols_of(text, [])
    assert (symbols.strong, symbols.weak) == (["record", "tick"], ["hook", "spare"])
    assert symbols.marked == symbols.vectors == symbols.without_parameters == ["tick"]
    assert symbols.uses() == {"helper", "tick"}
