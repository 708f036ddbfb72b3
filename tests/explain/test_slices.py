"""Each slice holds the lines that cause its alarm, in the order in which they run.

In slices/, the lines of one slice end in the same letter: `// a`. Its alarm's line also names the
origin: `// a: KIND NAME`.
"""

import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from expectations import marked, result_of

from analyzer.explain import explainer

HERE = Path(__file__).parent
FILES = sorted((HERE / "slices").glob("*.c"))
LETTER = re.compile(r"// ([a-z])(?:: (\S+) (.+))?$")


@cache
def alarms_of(name):
    result = result_of(HERE / "slices" / name, details=["full-slices"])
    assert result["error"] is None, result["error"]
    return {alarm["line"]: alarm for alarm in result["alarms"]}


def expected(path):
    lines, origins = {}, {}
    for number, text in enumerate(path.read_text().splitlines(), 1):
        if mark := LETTER.search(text):
            lines.setdefault(mark[1], set()).add(number)
            if mark[2]:
                origins[mark[1]] = (number, mark[2], mark[3])
    return [(path.name, lines[letter], *origin) for letter, origin in origins.items()]


def lines_of(alarm, part="slice"):
    return [step["line"] for step in alarm[part]]


def only_alarm(tmp_path, text, **settings):
    (tmp_path / "unit.c").write_text(text)
    (alarm,) = result_of(tmp_path / "unit.c", **settings)["alarms"]
    return alarm


@pytest.mark.parametrize(
    ("name", "lines", "line", "kind", "origin"), [case for path in FILES for case in expected(path)]
)
def test_a_slice_is_exactly_its_marked_lines(name, lines, line, kind, origin):
    alarm = alarms_of(name)[line]
    assert sorted(lines_of(alarm)) == sorted(lines)
    assert lines_of(alarm)[-1] == lines_of(alarm, "full_slice")[-1] == line
    assert (alarm["origin"]["kind"], alarm["origin"]["name"]) == (kind, origin)
    assert alarm["advice"]
    words = [alarm["message"], *alarm["advice"], *(step["note"] for step in alarm["slice"])]
    assert all(words)
    assert not re.search(r"`tmp`|``|\{may\}|widen|invariant|None", " ".join(words))


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("calls.c", [13, 7, 14]),
        ("calls.c", [26, 27, 19]),
        ("calls.c", [38, 40, 50]),
        ("loops.c", [10, 12, 13]),
        ("loops.c", [25, 26, 28, 27]),
        ("lifetimes.c", [17, 18, 24, 25]),
    ],
)
def test_lines_come_in_the_order_of_execution(name, order):
    assert lines_of(alarms_of(name)[order[-1]]) == order


@pytest.mark.parametrize(
    ("name", "alarm", "line", "note"),
    [
        ("assignments.c", 38, 36, "this test still lets `i` be 8"),
        ("assignments.c", 47, 44, "tests `d`, but line 46 changes it afterwards"),
        ("assignments.c", 88, 87, "`count` is in [0, 63]"),
        ("calls.c", 50, 40, "`gain` is in [-32768, 32767], in an earlier call of `set_gain`"),
        ("interrupts.c", 14, 6, "whenever `timer_IRQHandler` interrupts"),
        ("interrupts.c", 14, 13, "an interrupt can change it"),
        ("lifetimes.c", 48, 41, "lives only until `escape` returns"),
    ],
)
def test_notes(name, alarm, line, note):
    notes = {step["line"]: step["note"] for step in alarms_of(name)[alarm]["slice"]}
    assert note in notes[line]


def test_the_classical_slice_also_has_the_harmless_values_but_not_the_overwritten():
    assert lines_of(alarms_of("assignments.c")[28], "full_slice") == [1, 2, 26, 27, 28]
    assert 7 not in lines_of(alarms_of("assignments.c")[9], "full_slice")


def test_a_call_of_the_library_blames_its_count(tmp_path):
    text = """#include <string.h>
        void f(const char from[256], unsigned char n) { char to[8];
            size_t size = n + 1u;
            memcpy(to, from, size); }"""
    alarm = only_alarm(tmp_path, text)
    assert lines_of(alarm) == [2, 3, 4]
    assert alarm["advice"][0] == "Run this only `if (size <= 8)`."


def test_the_classical_slice_follows_one_argument_and_not_the_result(tmp_path):
    text = """static int ratio(int top, int bottom) {
            int q = 100 / bottom;
            return q ^ top; }
        int f(unsigned char a) {
            int top = a & 1;
            int bottom = a & 2;
            return ratio(top, bottom); }"""
    alarm = only_alarm(tmp_path, text, details=["full-slices"])
    assert lines_of(alarm, "full_slice") == [4, 6, 7, 2]


def test_a_recursive_call_does_not_outdate_a_test(tmp_path):
    text = "int f(int n) { if (n == 0) return 0;\n return f(n - 1); }"
    alarm = only_alarm(tmp_path, text)
    assert alarm["origin"]["name"] == "f.n"
    assert not any("afterwards" in step["note"] for step in alarm["slice"])


def test_there_is_no_classical_slice_unless_asked_for(tmp_path):
    assert only_alarm(tmp_path, "int f(int d) { return 1 / d; }")["full_slice"] == []


def test_a_long_way_keeps_both_its_ends(tmp_path):
    copies = "".join(f"int x{n + 1} = x{n};\n" for n in range(60))
    alarm = only_alarm(tmp_path, f"int f(int x0) {{\n{copies}return 1 / x60; }}")
    lines = lines_of(alarm)
    assert len(lines) < 15
    assert lines == sorted(lines)
    assert lines[:2] + lines[-3:] == [1, 2, 60, 61, 62]


def test_a_slice_crosses_files(tmp_path):
    (tmp_path / "a.c").write_text("int get(void);\nint main(void)\n{ return 9 / get(); }\n")
    (tmp_path / "b.c").write_text("volatile char in;\nint get(void)\n{ return in; }\n")
    (alarm,) = result_of(tmp_path / "a.c", tmp_path / "b.c")["alarms"]
    assert [(step["file"], step["line"]) for step in alarm["slice"]] == [("b.c", 3), ("a.c", 3)]
    assert alarm["origin"]["summary"] == "`in`, which has no range"


def test_a_reused_call_leads_back_to_its_own_arguments(tmp_path):
    heavy = "k = 1; " * 120
    text = f"""volatile unsigned char a, b;
        static int pass(int x) {{ int k; {heavy} return x; }}
        int main(void) {{
            int first = pass(a);
            int second = pass(b);
            return first ^ 100 / second;
        }}"""
    alarm = only_alarm(tmp_path, text)
    assert lines_of(alarm) == [5, 2, 6]
    assert alarm["origin"]["name"] == "b"


def test_an_alarm_outlives_a_fault_of_the_slicer(tmp_path, monkeypatch):
    monkeypatch.setattr(explainer, "Search", None)
    alarm = only_alarm(tmp_path, "int f(int d) { return 1 / d; }")
    assert alarm["message"] == "the divisor may be zero"
    assert alarm["slice"] == [{"file": "unit.c", "line": 1, "note": explainer.UNTRACED}]


# By the kind of a planted fault: the lines that cause it, counted from the alarm's.
CAUSES = {
    "float-overflow": {0, 1, 2},
    "division-by-zero": {-3, -2, -1, 0},
    "out-of-bounds": {0, 2, 3},
    "signed-overflow": {0},
}


def test_the_planted_faults_of_a_generated_program(tmp_path):
    family = HERE.parents[1] / "benchmarks" / "family.py"
    subprocess.run([sys.executable, family, tmp_path, "--lines=1", "--bugs=4"], check=True)
    path = tmp_path / "control.c"
    result = result_of(
        path, clock_function="wait_for_clock", max_clock=3_600_000, precision={"effort": 0}
    )
    loop = path.read_text().splitlines().index("  for (;;) {") + 1
    assert {kind for _, kind in marked(path)} == set(CAUSES)
    for line, kind in marked(path):
        alarm = next(a for a in result["alarms"] if (a["line"], a["kind"]) == (line, kind))
        assert set(lines_of(alarm)) - {loop} == {line + offset for offset in CAUSES[kind]}
