"""The facts of an alarm, and the calling context that each is due to."""

import pytest
from expectations import result_of

PRELUDE = """#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
volatile unsigned char in;
volatile int any;
volatile float real;
int out, eight[8], four[4];
char text[16];
struct { int x; short t[3]; } record;
"""


def alarm_of(tmp_path, text, kind=None):
    (tmp_path / "unit.c").write_text(PRELUDE + text)
    result = result_of(tmp_path / "unit.c")
    assert result["error"] is None, result["error"]
    [alarm] = [alarm for alarm in result["alarms"] if kind in (None, alarm["kind"])]
    return alarm


@pytest.mark.parametrize(
    ("body", "facts"),
    [
        ("out = eight[in & 15];", {"size": 32, "past_end": 32}),
        ("int *p = eight; out = p[in & 15];", {"size": 32, "past_end": 32}),
        ("out = eight[(in & 7) - 1];", {"before_start": 4}),
        ("record.t[in & 3] = 1;", {"size": 6, "past_end": 2}),
        ("char *p = malloc(10); if (p) p[in & 15] = 1;", {"size": 10, "past_end": 6}),
        ("char *p = malloc(10); if (p) memset(p, 0, in & 15);", {"size": 10, "past_end": 5}),
        ("memcpy(text, eight, in & 31);", {"size": 16, "past_end": 15}),
        (
            "memcpy(text + any, eight, in & 7);",
            {"size": 16, "past_end": "any", "before_start": "any", "length": 7},
        ),
        ('strcpy(text, "more than sixteen bytes");', {"size": 16}),
        ("out = any + (in & 3);", {"max": 2**31 + 2}),
        ("out = any - 1;", {"min": -(2**31) - 1}),
        ("out = 1u << (in & 63);", {"max": 63}),
        ("out = (in - 1) << 2;", {"causes": ["negative operand"]}),
        ("out = (unsigned char)(in * 2.0f);", {"max": 510.0}),
        ("out = (int)(in ? 1.0f : NAN);", {"causes": ["NaN"]}),
        ("real = sqrtf(in - 3.0f);", {"min": -3.0}),
        ("int n = in; assert(n < 10);", {"max": 255}),
        ("int *p = eight; { int x = 0; if (in) p = &x; } out = *p;", {"causes": ["dangling"]}),
        ("out = 100 / in;", {}),
    ],
)
def test_facts_tell_how_far_a_value_goes_on_the_failing_side(tmp_path, body, facts):
    assert alarm_of(tmp_path, f"int main(void) {{ {body} }}")["facts"] == facts


def test_each_extreme_has_the_slice_of_its_own_context(tmp_path):
    alarm = alarm_of(
        tmp_path,
        """static int get(int *p, int i) { return p[i]; }
        int main(void) {
            out = get(eight, in & 15);
            out = get(four, in & 7);
            out = get(&out, 0);
        }""",
    )
    assert alarm["facts"] == {"size": 16, "past_end": 32}
    lines = {case["call_stack"][0]["line"]: case for case in alarm["cases"]}
    assert {line: case["facts"] for line, case in lines.items()} == {
        13: {"past_end": 32},
        14: {"size": 16},
    }
    assert "`four`" in lines[14]["message"]
    assert {step["line"] for step in lines[14]["slice"]} == {11, 14}


def test_the_call_that_always_fails_is_the_one_that_passes_the_bad_value(tmp_path):
    alarm = alarm_of(
        tmp_path,
        """static int divide(int x) { return 100 / x; }
        static int hand_on(int x) { return divide(x); }
        static void stop(void) { out = hand_on(0); }
        int main(void) {
            out = hand_on(in);
            if (in) stop();
            if (in) stop();
        }""",
    )
    assert (alarm["certainty"], alarm["facts"]) == ("possible", {"always_from": ["stop"]})
    [case] = alarm["cases"]
    assert case["message"] == "the divisor will be zero: `x` is 0"


def test_an_assertion_always_fails_only_for_a_caller_that_never_passes_it(tmp_path):
    check = "static void check(int x) { assert(x < 10); }\n"
    sometimes = alarm_of(tmp_path, check + "int main(void) { check(in); }")
    always = alarm_of(tmp_path, check + "int main(void) { check(in); check(10); }")
    assert sometimes["facts"] == {"max": 255}
    assert always["facts"] == {"max": 255, "always_from": ["main"]}
