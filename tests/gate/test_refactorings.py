"""Renames and extracted helpers keep an entry and its reason. Other operands and copies do not."""

import pytest

from pytest_absint.gate.source import Source

from .model import function

CODE = """\
#include <math.h>
#include <string.h>
struct motor { unsigned ticks, limit; };
struct timer { unsigned ticks; };
static volatile struct motor left;
volatile unsigned period, timeout, out;
void say(const char *, unsigned);
/* helper */
void rate(unsigned divisor, unsigned spare)
{
    unsigned elapsed = period;
    STATEMENT;
}
void other(void) { unsigned elapsed = 1; out = elapsed; }
"""


def helper(text):
    return "/* helper */", f"static unsigned {text}"


PER = helper("per(unsigned n) { return 9u / n; }")
HARMLESS = {
    "local": ("out = 9u / elapsed", "elapsed = period", "t = period", "/ elapsed", "/ t"),
    "parameter": ("out = 9u / divisor", "divisor", "by"),
    "global": ("out = 9u / timeout", "timeout", "deadline"),
    "target": ("out = 9u / timeout", " out", " result"),
    "field": ("out = 9u / left.ticks", "ticks,", "count,", ".ticks", ".count"),
    "function": ("out = 9u / divisor", "rate", "speed"),
    "all": ("out = 9u / divisor", "rate", "speed", "divisor", "by"),
    "function, global": ("out = 9u / timeout", "rate", "speed", "timeout", "deadline"),
    "string": ('say("rate %u", 9u / divisor)', '"rate %u"', '"the rate is " "%u Hz"'),
    "helper": ("out = 9u / elapsed", "9u / elapsed", "per(elapsed)", *PER),
    "helper, sum": ("out = 9u / (spare + 1)", "9u / (spare + 1)", "per(spare + 1)", *PER),
    "helper, pointer": (
        *("out = 9u / left.ticks", "9u / left.ticks", "per(&left)"),
        *helper("per(volatile struct motor *m) { return 9u / m->ticks; }"),
    ),
    "helper, block": (
        *("out = 9u / elapsed", "unsigned elapsed = period;\n    out = 9u / elapsed", "run()"),
        *helper("run(void) { unsigned t = period; return out = 9u / t; }"),
    ),
    "two helpers": (
        *("out = 9u / elapsed", "9u / elapsed", "outer(elapsed)"),
        *helper(
            "per(unsigned n) { return 9u / n; }\nstatic int outer(unsigned k) { return per(k); }"
        ),
    ),
}
NEW = {
    "local": ("out = 9u / elapsed", "/ elapsed", "/ spare"),
    "global": ("out = 9u / timeout", "/ timeout", "/ period"),
    "field": ("out = 9u / left.ticks", ".ticks", ".limit"),
    "swap": ("out = spare / divisor", "spare / divisor", "divisor / spare"),
    "constant": ("out = 9u / divisor", "9u", "8u"),
    "operator": ("out = 9u / divisor", "9u /", "9u %"),
    "library": ("out = (int)floor(spare)", "floor", "ceil"),
    "longer string": ('char b[4]; strcpy(b, "four")', "four", "eleven"),
    "helper": ("out = 9u / elapsed", "9u / elapsed", "per(spare)", *PER),
    "unrelated function": (
        *("out = 9u / elapsed", "9u / elapsed", "0"),
        *("elapsed = 1; out = elapsed", "elapsed = period; out = 9u / elapsed"),
    ),
}
COPIES = {
    "string": ('say("a", 9u / period)', "period);", 'period); say("b", 9u / period);'),
    "helper": ("out = 9u / period", "9u / period;", "9u / period; out = per(period);", *PER),
    "renamed": (
        *("out = 9u / timeout", "timeout", "deadline", "rate", "speed"),
        *("out = elapsed;", "out = 9u / deadline;"),
    ),
}


def edited(analyzed, statement, *changes):
    analyzed.accept(CODE.replace("STATEMENT", statement))
    return analyzed.edit(*changes)


@pytest.mark.parametrize("name", HARMLESS)
def test_a_harmless_change_keeps_the_entry_and_its_reason(analyzed, name):
    run = edited(analyzed, *HARMLESS[name])
    [alarm] = run.alarms
    assert (alarm.status, run.stale) == ("baselined", [])
    assert analyzed.prune().endswith("0 removed, 1 in all")
    assert analyzed.update().endswith("0 added, 0 removed, 1 in all")
    assert alarm.fingerprint in analyzed.baseline.read_text()
    assert analyzed.run().alarms[0].reason == alarm.reason != ""


@pytest.mark.parametrize("name", NEW)
def test_another_operation_is_new(analyzed, name):
    run = edited(analyzed, *NEW[name])
    assert ([alarm.status for alarm in run.alarms], len(run.stale)) == (["new"], 1)


@pytest.mark.parametrize("name", COPIES)
def test_a_second_copy_is_new(analyzed, name):
    run = edited(analyzed, *COPIES[name])
    assert sorted(alarm.status for alarm in run.alarms) == ["baselined", "new"]


def test_statements_that_look_alike_keep_their_own_reasons(analyzed):
    run = edited(analyzed, "out = 9u / spare; out = 9u / divisor", "spare", "a", "divisor", "z")
    assert [alarm.reason for alarm in run.alarms] == ["9u / spare", "9u / divisor"]


def test_an_array_moved_into_a_helper_is_held_to_its_facts(analyzed):
    get = helper("get(const unsigned *p, unsigned i) { return p[i]; }")
    statement = "static const unsigned t[4]; out = t[elapsed & 7]"
    [alarm] = edited(analyzed, statement, "t[elapsed & 7]", "get(t, elapsed & 7)", *get).alarms
    assert alarm.status == "baselined"
    assert analyzed.edit("t[4]", "t[3]").alarms[0].worse


@pytest.mark.parametrize("file", ["a.c", "b.c"])
def test_an_unrelated_function_does_not_inherit_from_a_deleted_one(analyzed, file):
    analyzed.accept("unsigned mean(unsigned sum, unsigned n) { return sum / n; }")
    (analyzed.root / "a.c").unlink()
    analyzed.write(file, "unsigned step(unsigned x) { unsigned gap = x - 1; return x / gap; }")
    assert analyzed.new() == [(file, 1)]
    analyzed.write(file, "unsigned average(unsigned total, unsigned k) { return total / k; }")
    assert analyzed.new() == []


def test_a_name_that_a_header_still_declares_was_not_renamed(analyzed):
    analyzed.write("io.h", "extern volatile unsigned period, timeout;\n")
    analyzed.accept('#include "io.h"\nunsigned f(void) { return 9u / period; }')
    assert analyzed.edit("period", "timeout").alarms[0].status == "new"
    analyzed.replace("io.h", "period", "interval")
    assert analyzed.edit("timeout", "interval").alarms[0].status == "baselined"


def test_identical_statements_are_looked_up_once_each(project, monkeypatch):
    count, looked_up, place = 200, [], Source._place
    project.write("a.c", function("f", *["c = a / b"] * count))
    project.update()
    project.replace("a.c", "int f", "int g")
    monkeypatch.setattr(Source, "_place", lambda *args: looked_up.append(1) or place(*args))
    assert project.new() == []
    assert len(looked_up) <= 2 * count
