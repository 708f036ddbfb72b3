"""Following the advice removes the alarm."""

import re
import tomllib

import pytest
from expectations import result_of

# Each has one risky statement, marked with @.
GUARDED = [
    "int f(int d) { @return 100 / d; return 0; }",
    "int f(int x) { @return x + 7; return 0; }",
    "int f(int x, int y) { @return x - y; return 0; }",
    "int f(int x, int y) { @return x * y; return 0; }",
    "int f(int x) { @return -x; return 0; }",
    "int f(short x, int y) { @return x * y; return 0; }",
    "long long f(long long x) { @return x * -1000; return 0; }",
    "unsigned f(int n) { @return 1u << n; return 0; }",
    "int f(unsigned char n) { n &= 31; @return 5 << n; return 0; }",
    "int f(float x) { @return (int)x; return 0; }",
    "unsigned char f(double x) { @return (unsigned char)x; return 0; }",
    "#include <string.h>\nstatic char b[8]; void f(size_t n) { @memset(b + 2, 0, n); }",
    "#include <math.h>\ndouble f(double x) { @return sqrt(x); return 0; }",
    "#include <math.h>\nfloat f(float x) { @return acosf(x); return 0; }",
    "static int t[10]; int f(int i) { @return t[i]; return 0; }",
    "static int t[10]; int f(unsigned char x) { int i = x / 4 + 1; @return t[i]; return 0; }",
    "static int t[10]; int f(unsigned char i) { @return t[i - 1]; return 0; }",
    "static int t[10]; int f(int i) { int *p = t + 2; @return p[i]; return 0; }",
    "static int t[4]; volatile unsigned short adc;"
    " int f(void) { int i = adc >> 8; @return t[i]; return 0; }",
    "volatile struct { int a, b; } regs; int f(void) { int v = regs.b; @return 9 / v; return 0; }",
    "volatile int adc[4]; int f(void) { int v = adc[2]; @return v + 1; return 0; }",
    "int get(void); int f(void) { int v = get(); @return v * 4; return 0; }",
    "extern int g; int f(void) { @return 9 % g; return 0; }",
    "static int s; void set(int v) { s = v; } int f(void) { @return s + 1; return 0; }",
    "static int t[8]; void f(int n) { for (int i = 0; i < n; i++) @t[i] = 1; }",
    "static int t[8]; static int at(int i) { @return t[i]; return 0; }"
    " int f(short a) { return at(a) ^ at(a + 2); }",
]


def alarms(tmp_path, text, **settings):
    (tmp_path / "unit.c").write_text("#include <stddef.h>\n" + text)
    result = result_of(tmp_path / "unit.c", **settings)
    assert result["error"] is None, result["error"]
    return result["alarms"]


def advice(tmp_path, text, **settings):
    (alarm,) = alarms(tmp_path, text.replace("@", ""), **settings)
    return " ".join(alarm["advice"])


HUGE = [
    "float f(float x) { return x * 3.5f; }",
    "float f(float x, float y) { return x * y; }",
    "float f(double x) { return (float)x; }",
]
WALKING = "static int t[8]; void f(unsigned char n) { int *p = t + n; @*p = 1; }"
NULL_AT_TIMES = "static int x; int f(int c) { int *p = c ? &x : NULL; @return *p; return 0; }"


@pytest.mark.parametrize(
    "text", [*GUARDED, NULL_AT_TIMES, WALKING, "static int n; void f(void) { @n++; }"]
)
def test_the_guard_works(tmp_path, text):
    guard = re.search(r"Run this only `(.+?)`", advice(tmp_path, text))[1]
    assert alarms(tmp_path, text.replace("@", guard)) == []


@pytest.mark.parametrize(
    "text", [*GUARDED, *HUGE, "#include <assert.h>\nvoid f(int x) { assert(x > 2 && x <= 9); }"]
)
def test_the_range_works(tmp_path, text):
    lines = re.findall(r"`([^`]+ = \[[^`]+\])`", advice(tmp_path, text))
    inputs = tomllib.loads("\n".join(lines))
    assert inputs
    assert alarms(tmp_path, text.replace("@", ""), inputs=inputs) == []


@pytest.mark.parametrize("text", HUGE)
def test_no_limit_of_the_float_format_is_advised(tmp_path, text):
    assert not re.search(r"e\+\d\d|Run this only", advice(tmp_path, text))


def test_a_volatile_is_copied_before_it_is_tested(tmp_path):
    text = advice(tmp_path, "volatile int in; int f(void) { return 9 / in; }")
    assert "Put `in` in a local variable `v`, and use it only `if (v != 0)`." in text


def test_no_exact_range_is_promised_where_none_would_do(tmp_path):
    text = advice(tmp_path, "static int sum; void add(int x) { sum += x; }")
    assert '`"add.x" = [LOW, HIGH]`' in text


def test_a_declared_range_is_not_second_guessed(tmp_path):
    (alarm,) = alarms(tmp_path, "int f(int d) { return 9 / d; }", inputs={"f.d": [0, 5]})
    assert alarm["advice"] == ["Run this only `if (d != 0)`."]
    assert alarm["origin"]["summary"] == "the parameter `d` of `f`, whose declared range is [0, 5]"


def test_a_counter_of_cycles_is_pointed_to_the_clock(tmp_path):
    text = "void tick(void); static int n; int main(void) { for (;;) { n += 50; tick(); } }"
    ticks = int(re.search(r"`max_clock` to at most (\d+)", advice(tmp_path, text))[1])
    assert alarms(tmp_path, text, clock_function="tick", max_clock=ticks) == []
    too_long = advice(tmp_path, text, clock_function="tick", max_clock=2 * ticks)
    assert f"lasts about {ticks} ticks" in too_long


def test_an_assumed_check_is_proven_with_its_caller(tmp_path):
    (tmp_path / "get.c").write_text("int get(const int *p)\n{ return *p; }\n")
    (tmp_path / "main.c").write_text(
        "int get(const int *); int main(void) { return get(&(int){0}); }"
    )
    assumed = result_of(tmp_path / "get.c", details=["assumed"], outside_pointers="assumed")
    assumed = assumed["assumed"]
    assert assumed
    for check in assumed:
        assert "a pointer from outside is valid" in check["message"]
        assert [step["line"] for step in check["slice"]] == [1, 2]
        assert check["origin"]["name"] == "get.p"
        assert "[[programs]]" in check["advice"][0]
    assert result_of(tmp_path / "get.c", tmp_path / "main.c", details=["assumed"])["assumed"] == []
