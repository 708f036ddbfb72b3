"""Which expressions get more than one order of evaluation, and what that costs."""

import pytest
from c_programs import build, function, listing
from expectations import CASES, result_of

from analyzer.ir import instructions as ins

PRELUDE = """
static int counter, other; int shared, unknown(void);
static int next(void) { return counter++; }
static int square(int n) { return n * n; }
static int sum(const int *p, int n) { int s = 0; for (int i = 0; i < n; i++) s += p[i]; return s; }
static int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
static int nonzero(int n) { while (!n) {} return n; }
static int store(int *p) { return *p = 1; }
"""


def source(code):
    return f"{PRELUDE} int f(int x, int *p, int *q) {{ return {code}; }}"


def count(program, kind):
    return sum(isinstance(each, kind) for each in function(program, "f").body)


@pytest.mark.parametrize(
    "code",
    [
        "square(x) + square(*p) / x",
        "other + next()",
        "counter += next()",
        "x / *q + sum(p, x) + sum(q, x)",
        "fib(x) + fib(*p)",
        "unknown() << 8 | unknown()",
        "counter + unknown()",
        "x + store(p)",
        "p[(*q)++] = *p",
        "next() && next()",
    ],
)
def test_operands_that_commute_keep_one_order(code):
    program = build(source(code))
    assert count(program, ins.Switch) == count(program, ins.Evaluate) == 0


def test_a_disturbed_read_comes_before_the_call_and_maybe_after():
    assert listing(source("shared + unknown()")) == (
        "t1 = shared; t2 = unknown(); switch choice(2) {0: L1, default: L2}; "
        "L1: t1 = shared; L2: f() = t1 + t2"
    )


def test_many_reads_do_not_multiply_a_call():
    reads = " + ".join(f"p[{index}]" for index in range(40))
    assert count(build(source(f"{reads} + store(q)")), ins.Call) == 1


def test_calls_that_may_not_return_are_at_most_doubled():
    calls = " + ".join(f"nonzero(p[{index}])" for index in range(20))
    assert count(build(source(calls)), ins.Call) == 39


def test_a_function_of_another_file_interferes():
    caller = "extern int level; int up(void); int f(void) { return up() + level; }"
    assert count(build(caller, "int level; int up(void) { return level = 1; }"), ins.Switch) == 1
    assert count(build(caller, "int level; int up(void) { return level; }"), ins.Switch) == 0


def test_a_failure_in_some_orders_is_one_possible_alarm():
    result = result_of(CASES / "false_proofs" / "order_of_arguments.c")
    assert [alarm["certainty"] for alarm in result["alarms"]] == ["possible"]


def test_too_many_orders_are_refused_with_their_line(tmp_path):
    path = tmp_path / "a.c"
    path.write_text(source(" ^ ".join(["next()"] * 30)))
    error = result_of(path)["error"]
    assert "too many orders" in error["message"] and error["line"] == PRELUDE.count("\n") + 1


def test_the_advice_names_the_line_whose_order_is_open():
    (alarm,) = result_of(CASES / "false_proofs" / "order_of_arguments.c")["alarms"]
    assert "order_of_arguments.c:6 may affect each other" in alarm["advice"][0]
