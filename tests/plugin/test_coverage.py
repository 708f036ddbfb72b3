"""Green means checked: what a run leaves out is analyzed after all, or named."""

import json

import pytest

from pytest_absint import cli

INLINE = "static inline unsigned share(unsigned n) { return 100u / n; }\n"
MAIN = "int main(void) { return 0; }\n"
PROGRAM = '[[programs]]\nname = "app"\nsources = ["src/*.c"]\n'
PYTHON = {"tests/test_it.py": "def test_it(): pass\n"}
HANDLED = """static int parts = 1;
void tick_isr(void) { parts = 0; }
int main(void) { return 100 / parts; }
"""


def gaps(run):
    return [(gap["file"], gap["function"]) for gap in run.report["not_analyzed"]]


def unmatched(report):
    return [each["value"] for each in report.get("unmatched_settings", [])]


def user(name):
    return f'#include "ring.h"\nint {name}(void) {{ return 0; }}\n'


def merged(project, *arguments):
    for index in (1, 2):
        run = project.run(f"--absint-shard={index}/2", *arguments)
        (project.root / f"{index}.json").write_text(json.dumps(run.report))
    code = cli.main(["merge", "1.json", "2.json", "--json", "all.json"])
    return code, json.loads((project.root / "all.json").read_text())


def test_an_inline_function_that_no_source_calls_is_an_entry_once(project):
    project.write({"ring.h": INLINE, "a.c": user("a"), "ring.c": user("b")})
    run = project.run()
    assert run.items["ring.c::share::division-by-zero"] == "failed"
    assert [sum(unit["checks"].values()) for unit in run.units.values()] == [0, 2]
    assert gaps(run) == []
    assert "Coverage: 3 of 3 functions analyzed" in run.text
    assert (
        project.run("a.c").report["alarms"][0]["fingerprint"]
        == run.report["alarms"][0]["fingerprint"]
    )
    assert merged(project)[1]["units"] == run.report["units"]


def test_an_inline_function_that_a_source_calls_is_checked_as_it_is_called(project):
    header = INLINE + "static inline unsigned tenth(void) { return share(10); }\n"
    caller = '#include "ring.h"\nunsigned z(void) { return tenth(); }\n'
    project.write({"ring.h": header, "ring.c": user("a"), "z.c": caller})
    for arguments in ([], ["ring.c"], ["z.c"]):
        run = project.run("--absint-strict", *arguments)
        assert (run.code, gaps(run)) == (0, [])
    assert merged(project, "--absint-strict")[0] == 0


def test_a_private_helper_is_no_entry(project):
    helper = INLINE.replace("share", "_share")
    project.write({"ring.h": helper + "static inline int f(void) { return _share(2); }\n"})
    assert project.run("--absint-strict").code == 0


@pytest.mark.parametrize("arguments", [[], ["include"], ["include/all.h"]])
def test_a_library_of_headers_alone(project, arguments):
    part = INLINE.replace("unsigned", "word")
    project.write(
        {"include/all.h": 'typedef unsigned word;\n#include "part.h"', "include/part.h": part}
    )
    run = project.run(*arguments)
    assert (run.code, list(run.units)) == (1, ["include/all.h"])
    assert run.alarms == [("include/part.h", 1)]


def test_a_header_that_cannot_stand_alone_is_named(project):
    project.write({"a.c": project.SAFE, "part.h": INLINE.replace("unsigned", "word")})
    run = project.run()
    assert (run.code, list(run.units), gaps(run)) == (0, ["a.c"], [("part.h", None)])
    assert project.run("--absint-strict").items["part.h::not-analyzed"] == "failed"
    assert merged(project)[1]["not_analyzed"] == run.report["not_analyzed"]


@pytest.mark.parametrize(
    "settings", ['cflags = ["-Isdk"]\nexclude = ["sdk"]', 'cflags = ["-isystem", "sdk"]']
)
def test_a_vendors_unused_functions_are_neither_named_nor_counted(project, settings):
    project.write({"absint.toml": settings, "sdk/ring.h": INLINE, "sdk/other.h": INLINE})
    project.write({"a.c": user("a")})
    run = project.run("--absint-strict")
    assert (run.code, gaps(run), sum(run.units["a.c"]["checks"].values())) == (0, [], 0)
    assert "1 of 1 function analyzed" in run.text


def test_what_a_program_does_not_use_is_named(project):
    unused = "static int unused(int n) { return 1 / n; }\n"
    project.write({"absint.toml": PROGRAM, "src/ring.h": INLINE})
    project.write({"src/main.c": '#include "ring.h"\n' + unused + MAIN})
    run = project.run()
    assert (run.code, gaps(run)) == (0, [("src/main.c", "unused"), ("src/ring.h", "share")])
    assert run.units["src/main.c"]["checks"]["unreachable"] == 0
    summary = run.text.partition("= absint =")[2].splitlines()
    assert summary[1] == "Coverage: 1 of 3 functions analyzed"
    assert "src/main.c: `unused`: nothing calls it" in summary[3]
    strict = project.run("--absint-strict")
    assert strict.items["src/main.c::unused::not-analyzed"] == "failed"
    assert strict.items["src/ring.h::share::not-analyzed"] == "failed"
    code, report = merged(project, "--absint-strict")
    assert (code, report["not_analyzed"]) == (1, run.report["not_analyzed"])


def test_a_function_in_dead_code_is_unreachable_and_one_beside_the_entry_is_named(project):
    dead = "static int dead(int n) { return 1 / n; }\n"
    dead += "int start(void) { int n = 0; return n ? dead(n) : 0; }\n"
    project.write({"a.c": dead + project.FAULTY})
    run = project.run("--absint-entry=start")
    assert (run.code, gaps(run)) == (0, [("a.c", "share")])
    assert run.units["a.c"]["checks"]["unreachable"] > 0


def test_a_failed_unit_is_not_analyzed(project):
    project.write({"a.c": "int x = ;"})
    assert gaps(project.run()) == [("a.c", None)]


@pytest.mark.parametrize("name", ["src/dist/d.c", "build/d.c", "src/MOTOR.C"])
def test_a_file_that_pytest_passes_over_is_named_or_built(project, name):
    project.write({"src/a.c": project.SAFE, name: project.FAULTY})
    run = project.run()
    assert (run.code, gaps(run)) == (0, [(name, None)])
    assert name in run.text
    assert project.run("--absint-strict").code == 1
    assert gaps(project.run("src/a.c")) == []
    assert project.run(name).alarms == [(name, 1)]

    entries = [{"directory": ".", "file": f, "command": f"cc -c {f}"} for f in ("src/a.c", name)]
    project.write({"db.json": json.dumps(entries), "absint.toml": 'compile_commands = "db.json"'})
    run = project.run()
    assert (run.alarms, gaps(run)) == ([(name, 1)], [])

    project.write({"absint.toml": f'[[programs]]\nname = "p"\nsources = ["{name}"]'})
    assert project.run().alarms == [(name, 1)]

    project.write({"absint.toml": f'exclude = ["{name}"]'})
    assert project.run("--absint-strict").code == 0


def test_the_reason_tells_why_a_file_was_passed_over(project):
    project.write({"a.c": project.SAFE, "dist/d.c": project.SAFE, "old/o.c": project.SAFE})
    project.write({"old/absint.toml": "damaged"})
    reasons = [gap["reason"] for gap in project.run("--ignore=old").report["not_analyzed"]]
    assert reasons == ["pytest does not look into dist/", "pytest is told to ignore old/"]


def test_what_tools_leave_behind_is_no_source(project):
    probe = "CMakeFiles/3.28.1/CompilerIdC/CMakeCCompilerId.c"
    debris = ["._a.c", f"out/{probe}", f"build/{probe}", "env/pyvenv.cfg", "env/lib/x.c"]
    project.write({"a.c": project.SAFE, **dict.fromkeys(debris, b"\0\5\26\7")})
    run = project.run("--absint-strict")
    assert (run.code, list(run.units), gaps(run)) == (0, ["a.c"], [])


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ('interrupts = ["timer_*"]', "timer_*"),
        ('mask_interrupts = ["lock"]', "lock"),
        ('exclude = ["vendor/*"]', "vendor/*"),
        ('entry = "start"', "start"),
        ('clock_function = "wait"', "wait"),
        ("inputs = { adc = [0, 1] }", "adc"),
        ('inputs = { "half.m" = [0, 1] }', "half.m"),
        ('inputs = { "read()" = [0, 1] }', "read()"),
    ],
)
def test_a_setting_that_matches_nothing_is_named(project, setting, value):
    project.write({"absint.toml": f"# settings\n{setting}", "a.c": HANDLED, "b.c": project.SAFE})
    run = project.run()
    assert (run.code, unmatched(run.report)) == (0, [value])
    assert f"absint.toml:2: `{value}` in" in run.text
    assert project.run("--absint-strict").code == 1


MATCHING = """interrupts = ["*_isr"]
exclude = ["old/*"]
clock_function = "wait"
inputs = { adc = [0, 1], "half.n" = [0, 1], "read()" = [0, 1], "poll.status" = [0, 1] }
"""
POLL = """extern volatile int adc; int read(void); void wait(void);
void tick_isr(void) {}
int poll(void) { static volatile int status; wait(); return read() + status; }
"""


@pytest.mark.parametrize("arguments", [[], ["a.c"], ["lib"], ["--absint-shard=1/2"]])
def test_a_setting_may_match_in_a_part_that_is_not_run(project, arguments):
    project.write({"absint.toml": MATCHING, "a.c": project.SAFE, "lib/b.c": POLL, "old/x.c": ""})
    for _ in ("fresh", "cached"):
        assert unmatched(project.run(*arguments).report) == []


def test_a_renamed_handler_is_noticed_in_any_part_and_by_the_merge(project):
    project.write({"absint.toml": 'interrupts = ["tick_isr"]', "a.c": project.SAFE})
    project.write({"b.c": HANDLED})
    assert unmatched(merged(project)[1]) == []
    project.write({"b.c": "/* was tick_isr */" + HANDLED.replace("tick_isr", "on_tick")})
    assert unmatched(project.run("a.c").report) == ["tick_isr"]
    assert project.run("--absint-strict", "--absint-shard=1/2").code == 0
    code, report = merged(project, "--absint-strict")
    assert (code, unmatched(report)) == (1, ["tick_isr"])


def test_xdist_reports_the_same_omissions(project):
    project.write({"absint.toml": 'interrupts = ["isr"]', "a.c": project.SAFE, "dist/d.c": ""})
    project.write({"pytest.ini": "[pytest]\naddopts = -m 'not absint'", **PYTHON})
    process = project.start("-p", "xdist", "-n", "2", "--absint-strict", cwd=project.root)
    text = process.communicate()[0]
    assert (process.returncode, "2 failed, 1 passed" in text) == (1, True), text
    assert "dist/d.c: pytest does not look into dist/" in text


@pytest.mark.parametrize(
    "option",
    [
        "testpaths = tests",
        "norecursedirs = src",
        "addopts = --ignore=src",
        "addopts = --ignore-glob=*.c",
        "addopts = tests",
        "addopts = -m 'not absint'",
        "addopts = -k test_it",
        "addopts = --deselect src/a.c",
    ],
)
def test_the_projects_pytest_settings_cannot_make_a_run_green(project, option):
    project.write({"pytest.ini": f"[pytest]\n{option}", "src/a.c": project.FAULTY, **PYTHON})
    run = project.run()
    assert (run.code, run.items["tests/test_it.py::test_it"]) == (1, "passed")
    assert "src/a.c" in run.text


def test_the_user_can_still_select(project):
    project.write({"pytest.ini": "[pytest]\naddopts = -k test_it", "a.c": project.FAULTY, **PYTHON})
    assert project.run("-m", "absint").code == 1
    assert project.run("-k", "analysis").code == 0
    assert project.run("tests").code == 0


def test_the_reports_for_services_show_what_fails_a_strict_run(project):
    project.write({"absint.toml": 'interrupts = ["isr"]', "a.c": project.SAFE, "dist/d.c": ""})
    project.run("--absint-strict", "--absint-junit=j.xml", "--absint-sarif=s.json")
    assert (project.root / "j.xml").read_text().count("<failure") == 2
    results = json.loads((project.root / "s.json").read_text())["runs"][0]["results"]
    assert [result["ruleId"] for result in results] == ["unchecked"] * 2
