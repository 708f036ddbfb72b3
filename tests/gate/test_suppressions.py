import pytest

from pytest_absint.gate.project import Project
from pytest_absint.gate.suppressions import read_suppressions

from .model import function


def run_with(project, comment):
    project.write("a.c", function("f", "return a / b").replace(";", f"; {comment}"))
    return project.run()


@pytest.mark.parametrize(
    "comment",
    [
        "// absint: ignore[division-by-zero] b is a prime",
        "/* absint: ignore[division-by-zero] - b is a prime */",
        "/* absint: ignore[division-by-zero] b is\n   * a prime\n */",
        "// NOLINT absint:ignore[ division-by-zero ]: b is a prime",
    ],
)
def test_a_comment_with_a_reason_suppresses(project, comment):
    run = run_with(project, comment)
    assert [(alarm.status, alarm.reason) for alarm in run.alarms] == [
        ("suppressed", "b is a prime")
    ]
    assert run.suppression_problems == []


@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ("// absint: ignore[division-by-zero]", "needs a reason"),
        ("/* absint: ignore[division-by-zero] -- */", "needs a reason"),
        ("// absint: ignore b is a prime", "malformed"),
        ("// absint: ignore[] b is a prime", "malformed"),
        ("// absnit: ignore[division-by-zero] b is a prime", "malformed"),
        ("// absint: ignore[divide-by-zero] b is a prime", "did you mean 'division-by-zero'"),
    ],
)
def test_a_malformed_comment_suppresses_nothing(project, comment, message):
    run = run_with(project, comment)
    [problem] = run.suppression_problems
    assert (problem.problem, problem.file, problem.line) == ("malformed", "a.c", 3)
    assert message in problem.message
    assert run.alarms[0].status == "new"


@pytest.mark.parametrize(
    "text",
    [
        'puts("// absint: ignore[division-by-zero] no comment");',
        "// absint cannot ignore this",
        "// type: ignore[misc]",
    ],
)
def test_other_text_is_no_suppression(project, text):
    run = run_with(project, text)
    assert (run.alarms[0].status, run.suppression_problems) == ("new", [])


def test_each_kind_that_is_not_used_is_reported(project):
    run = run_with(project, "// absint: ignore[division-by-zero, assertion] why not")
    [problem] = run.suppression_problems
    assert (run.alarms[0].status, problem.problem) == ("suppressed", "unused")
    assert "no assertion alarm" in problem.message


def test_a_comment_above_the_alarm_is_told_where_to_go(project):
    project.write("a.c", function("f", "// absint: ignore[division-by-zero] why", "return a / b"))
    run = project.run()
    assert run.alarms[0].status == "new"
    assert run.suppression_problems[0].message.endswith("the alarm's own line, 4")


def test_a_comment_is_not_unused_while_a_unit_that_may_need_it_is_missing(project):
    project.write("h.h", "// absint: ignore[assertion] why\n")
    project.write("a.c", '#include "h.h"\n')
    project.write("b.c", '#include "h.h"\n')
    assert project.run("a.c").suppression_problems == []
    assert [problem.file for problem in project.run().suppression_problems] == ["h.h"]


def test_a_suppressed_alarm_stays_out_of_the_baseline(project):
    run_with(project, "// absint: ignore[division-by-zero] why")
    assert project.update().endswith("0 in all")


def test_a_reason_in_shift_jis_may_end_in_the_byte_of_a_backslash(tmp_path):
    text = "// absint: ignore[assertion] 変換表\n// absint: ignore[narrowing] why\n"
    (tmp_path / "a.c").write_bytes(text.encode("cp932"))
    found = read_suppressions("a.c", Project(tmp_path).source("a.c"))
    assert [(each.line, each.reason) for each in found] == [(1, "変換表"), (2, "why")]


SCOPES = """\
//1
int f(int a, int b, int c) //2
{ //3
    c = a / b; //4
    //5
    for (a = 0; a < c / b; a++) { //6
        c = b / a; //7
    } //8
    return a / c;
}
//11
int g(int a, int b, int c) { return a / b; } //12
//13
"""


@pytest.mark.parametrize(
    ("extent", "places", "lines"),
    [
        ("function", [1, 2, 3, 4, 5, 7], [4, 6, 7, 9]),
        ("function", [11, 12], [12]),
        ("block", [5, 6, 7], [6, 7]),
        ("block", [1, 3, 4], [4, 6, 7, 9]),
    ],
)
def test_a_comment_covers_a_block_or_a_function(project, extent, places, lines):
    for place in places:
        comment = f"// absint: ignore-{extent}[division-by-zero] reviewed\n"
        project.write("a.c", SCOPES.replace(f"//{place}\n", comment))
        run = project.run()
        assert [alarm.line for alarm in run.alarms if alarm.reason == "reviewed"] == lines, place
        assert run.suppression_problems == []


@pytest.mark.parametrize(
    ("place", "comment", "problem", "message"),
    [
        (13, "ignore-function[division-by-zero] why", "malformed", "must stand in a function"),
        (13, "ignore-block[division-by-zero] why", "malformed", "must stand in a block"),
        (1, "ignore-function[division-by-zero]", "malformed", "needs a reason"),
        (1, "ignore-file[division-by-zero] why", "malformed", "`ignore-block` or"),
        (1, "ignore-function[assertion] why", "unused", "no assertion alarm in this function"),
    ],
)
def test_a_wide_comment_that_does_nothing_is_reported(project, place, comment, problem, message):
    project.write("a.c", SCOPES.replace(f"//{place}\n", f"// absint: {comment}\n"))
    run = project.run()
    assert {alarm.status for alarm in run.alarms} == {"new"}
    [found] = run.suppression_problems
    assert (found.line, found.problem) == (place, problem) and message in found.message


def test_a_comment_on_a_macro_covers_its_uses_and_not_their_arguments(repository):
    comment = "/* absint: ignore[division-by-zero] the timer never reports 0 */"
    repository.write("rate.h", f"#define RATE(t) \\\n    (1000u / (t)) {comment}\n")
    body = "unsigned f(unsigned a, unsigned b) {\n a = RATE(a);\n return RATE(7u / b); }\n"
    repository.write("a.c", f'#include "rate.h"\n{body}')
    repository.write(
        "b.c", "#define RATE(t) (9u / (t))\nunsigned g(unsigned a) { return RATE(a); }\n"
    )
    found = [(a["file"], a["expression"], a["status"]) for a in repository.alarms()]
    assert sorted(found) == [
        ("a.c", "7u / b", "new"),
        ("a.c", "RATE(7u / b)", "suppressed"),
        ("a.c", "RATE(a)", "suppressed"),
        ("b.c", "RATE(a)", "new"),
    ]
