"""An entry accepts one risk: the alarm is new when that grows, and not when it shrinks."""

import json

import pytest

PRELUDE = """\
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
volatile unsigned char in;
volatile int any, out;
"""
TABLE = "int t[8];\nint main(void) { int i = in % 10; out = t[i]; }"
DIVIDE = """\
static int divide(int x) { return 100 / x; }
static void stop(void) { out = divide(0); }
static void idle(void) { out = divide(2); }
int main(void) {
    out = divide(in);
    if (in) idle();
    /* more */
}"""
STOPPING = DIVIDE.replace("/* more */", "if (in) stop();")

WORSE = [
    (TABLE, "t[8]", "t[4]", "the object has only 16 bytes (accepted: 32)"),
    (TABLE, "% 10", "% 11", "the access reaches 12 bytes past the end (accepted: 8)"),
    (TABLE, "% 10", "% 11 - 1", "the access reaches 4 bytes before the start (accepted: none)"),
    (
        "int main(void) { char *p = calloc(9, 1); if (p) p[any] = 1; }",
        *("(9,", "(8,", "the object has only 8 bytes (accepted: 9)"),
    ),
    (
        "char a[9], b[999];\nint main(void) { int n = in & 7; memcpy(a + any, b, n); }",
        *("in & 7", "in", "the access is up to 255 bytes long (accepted: 7)"),
    ),
    (
        "int main(void) { int n = in & 1; out = any + n; }",
        *("in & 1", "in", "the value reaches up to 2147483902 (accepted: 2147483648)"),
    ),
    (
        "int main(void) { float x = in ? 1e10f : 0; out = (int)x; }",
        *(": 0", ": in ? 0 : NAN", "it has a new cause (NaN)"),
    ),
    (
        "int main(void) { int n = in % 12; assert(n < 10); }",
        *("% 12", "% 13", "the value reaches up to 12 (accepted: 11)"),
    ),
    (DIVIDE, "/* more */", "if (in) stop();", "it always fails for a call in `stop`"),
    ("int main(void) { int n = in; out = 9 / n; }", "= in;", "= 0;", "it always fails"),
]


@pytest.mark.parametrize(("text", "old", "new", "phrase"), WORSE, ids=[case[3] for case in WORSE])
def test_a_worse_alarm_is_new_until_accepted_and_the_way_back_is_green(
    analyzed, text, old, new, phrase
):
    analyzed.accept(PRELUDE + text)
    [alarm] = analyzed.edit(old, new).alarms
    assert alarm.status == "new" and phrase in alarm.worse
    assert "1 added, 0 removed, 1 in all" in analyzed.update()
    assert analyzed.run().alarms[0].reason == alarm.expression
    analyzed.write("a.c", PRELUDE + text)
    assert analyzed.new() == []


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        (TABLE, ("t[8]", "t[9]")),
        (TABLE, ("t[8]", "t[18]", "% 10", "% 20")),
        (TABLE, ("in % 10", "in % 8 + 2")),
        (TABLE.replace("in % 10", "any / 2"), ("any / 2", "any")),
        ("int main(void) { int n = in % 4; out = 9 / n; }", ("in % 4", "any")),
        (DIVIDE, ("/* more */", "out = divide(in & 3);")),
        (STOPPING, ("stop", "halt")),
        (STOPPING, ("if (in) stop();", "if (in) stop(); if (in) stop();")),
        (
            STOPPING,
            (
                "static void stop(void) {",
                "static void z(void);\nvoid stop(void) { z(); }\nvoid z() {",
            ),
        ),
    ],
    ids=range(9),
)
def test_a_change_that_goes_no_further_on_the_failing_side_is_accepted(analyzed, text, changes):
    analyzed.accept(PRELUDE + text)
    assert {alarm.status for alarm in analyzed.edit(*changes).alarms} == {"baselined"}


def test_a_failing_caller_does_not_inherit_from_one_that_was_mended(analyzed):
    analyzed.accept(PRELUDE + STOPPING)
    [alarm] = analyzed.edit("divide(0)", "divide(1)", "divide(2)", "divide(0)").alarms
    assert alarm.worse == ["it always fails for a call in `idle`"]


def test_the_slice_is_that_of_the_new_cause(analyzed):
    analyzed.accept(PRELUDE + DIVIDE)
    [alarm] = analyzed.edit("/* more */", "if (in) stop();").alarms
    assert [frame["function"] for frame in alarm.call_stack] == ["main", "stop"]
    assert [step["line"] for step in alarm.slice] == [8, 7]


@pytest.mark.parametrize("index", ["in", "9"])
def test_a_header_alarm_shows_the_unit_that_made_it_worse(analyzed, index):
    analyzed.write("get.h", "static int t[8];\nstatic inline int get(int i) { return t[i]; }\n")
    unit = '#include "get.h"\nvolatile unsigned char in;\nint main(void) {{ return get({}); }}'
    analyzed.accept(unit.format("in % 10"))
    analyzed.write("b.c", unit.format(index))
    [alarm] = analyzed.run().alarms
    assert alarm.status == "new"
    assert {step["file"] for step in alarm.slice} == {"b.c", "get.h"}

    analyzed.update()
    analyzed.update("a.c")  # what only b.c shows stays accepted
    assert analyzed.new() == []


@pytest.mark.parametrize(
    ("changes", "listed"),
    [
        (("in % 10;", "in % 9;"), True),
        (("out = t[i];", "if (i != 3) out = t[i];"), True),
        (("int i", "int k", "[i]", "[k]"), False),
        (("; ", ";\n\n/* next */ ", " % ", "\n%"), False),
        (("int i", "out = 5; int i"), False),
    ],
)
def test_an_accepted_alarm_is_listed_when_its_slice_is_edited(analyzed, changes, listed):
    analyzed.accept(PRELUDE + TABLE)
    [alarm] = analyzed.edit(*changes).alarms
    assert (alarm.status, alarm.slice_edited) == ("baselined", listed)
    analyzed.update()
    assert not analyzed.run().alarms[0].slice_edited


def test_both_sides_of_a_merge_accept_the_worse_of_each_fact(analyzed):
    analyzed.accept(PRELUDE + TABLE)
    ours = analyzed.baseline.read_text()
    analyzed.edit("% 10", "% 8 - 1")
    analyzed.update()
    analyzed.baseline.write_text(f"{ours}\n{analyzed.baseline.read_text()}")
    assert analyzed.edit("% 8 - 1", "% 11 - 1").alarms[0].status == "baselined"
    assert analyzed.edit("% 11 - 1", "% 12 - 1").alarms[0].status == "new"


def test_the_new_cause_survives_parallel_workers_and_shards(repository):
    repository.write("get.h", "static int t[8];\nstatic inline int get(int i) { return t[i]; }\n")
    unit = '#include "get.h"\nvolatile unsigned char in;\nint main(void) {{ return get({}); }}'
    repository.write("a.c", unit.format("in % 10"))
    repository.sh("pytest --absint --absint-update-baseline")
    repository.write("b.c", unit.format("in"))
    [alarm] = repository.alarms("-n 1")
    assert alarm["worse"] and alarm["slice"][0]["file"] == "b.c"
    for k in (1, 2):
        repository.sh(f"pytest --absint --absint-shard={k}/2 --absint-json={k}.json || true")
    repository.sh("absint merge 1.json 2.json --json=all.json", code=1)
    assert json.loads((repository.root / "all.json").read_text())["alarms"] == [alarm]
