"""Units and alarms are pytest items like any other."""

import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

ALARM = "src/bad.c::share::division-by-zero"


@pytest.fixture(autouse=True)
def sources(project):
    project.write({"src/bad.c": project.FAULTY, "src/good.c": project.SAFE})


def test_each_unit_and_each_alarm_is_an_item(project):
    run = project.run("src")
    assert run.code == 1
    assert run.items == {
        "src/bad.c::analysis": "passed",
        ALARM: "failed",
        "src/good.c::analysis": "passed",
    }
    assert run.ids[1] == f"{ALARM}[{run.report['alarms'][0]['fingerprint'][:6]}]"
    assert "return 100u / n;" in run.calls[1].longreprtext
    assert ".py" not in run.calls[1].longreprtext
    assert re.search(r"^absint: [\d.]+, (compiled|pure Python) build", run.text, re.MULTILINE)


def test_verbose_lines_show_the_ids(project):
    assert "\nsrc/good.c::analysis PASSED" in project.run("src/good.c", "-v").text


def test_the_json_report(project):
    run = project.run("src")
    assert run.report["version"] == 1
    bad, good = run.report["units"]
    assert (bad["path"], bad["status"], bad["error"]) == ("src/bad.c", "analyzed", None)
    assert list(bad["checks"]) == ["proven", "alarm", "assumed", "unreachable"]
    assert (bad["checks"]["alarm"], good["checks"]["alarm"], good["assumptions"]) == (1, 0, [])
    (alarm,) = run.report["alarms"]
    expected = {
        "kind": "division-by-zero",
        "certainty": "possible",
        "status": "new",
        "file": "src/bad.c",
        "line": 1,
        "function": "share",
        "call_stack": [],
    }
    assert {name: alarm[name] for name in expected} == expected
    assert alarm["message"] and alarm["column"] > 1
    assert alarm["slice"][-1].keys() == {"file", "line", "note"}


def test_a_failed_unit_names_place_and_cause_and_its_neighbours_go_on(project):
    project.write({"src/a.c": "\nint x = ;\n", "src/b.c": '#include "absent.h"\n'})
    run = project.run()
    assert run.items["src/a.c::analysis"] == run.items["src/b.c::analysis"] == "failed"
    assert run.items["src/good.c::analysis"] == "passed"
    assert run.units["src/a.c"]["status"] == "error"
    assert run.units["src/a.c"]["error"].startswith("src/a.c:2:")
    assert "absent.h" in run.units["src/b.c"]["error"]


@pytest.mark.parametrize(
    ("arguments", "items"),
    [
        (["-k", "division-by-zero"], [ALARM]),
        (["-x"], ["src/bad.c::analysis", ALARM]),
        (["src/bad.c::share"], [ALARM]),
        (["src/bad.c::analysis", "src/good.c"], ["src/bad.c::analysis", "src/good.c::analysis"]),
        (["--ignore=src/bad.c"], ["src/good.c::analysis"]),
    ],
)
def test_selection(project, arguments, items):
    assert list(project.run(*arguments).items) == items


def test_a_listed_id_runs_that_item_alone(project):
    listing = project.run("--collect-only", "-q")
    assert (listing.code, listing.calls) == (0, [])
    (nodeid,) = re.findall(r"^src/bad.c::share::.*", listing.text, re.MULTILINE)
    assert project.run(nodeid).ids == [nodeid]


def test_an_unknown_id_is_a_usage_error(project):
    run = project.run("src/bad.c::absent")
    assert run.code == 4
    assert "not found: src/bad.c::absent" in run.text


def test_last_failed(project):
    project.cache = None
    project.run()
    assert project.run("--lf").items == {ALARM: "failed"}


def test_python_tests_run_beside_c_items_with_their_fixtures(project):
    project.write(
        {
            "tests/conftest.py": "import pytest\n@pytest.fixture\ndef two(): return 2",
            "tests/test_two.py": "def test_two(two): assert two == 2",
            "src/conftest.py": "collect_ignore = ['bad.c']",
        }
    )
    both = {"src/good.c::analysis": "passed", "tests/test_two.py::test_two": "passed"}
    assert project.run().items == both
    assert list(project.run("-m", "absint").items) == ["src/good.c::analysis"]


def test_pytests_own_junit_report(project):
    project.run("--junitxml=junit.xml", "--color=yes")
    cases = ElementTree.parse(project.root / "junit.xml").findall(".//testcase")
    assert len({(case.get("classname"), case.get("name")) for case in cases}) == 3
    (failure,) = (failure for case in cases for failure in case.iter("failure"))
    assert "100u / n" in failure.text
    assert "#x1B" not in failure.text


def test_accepted_alarms_are_expected_failures(project):
    assert project.run("--absint-update-baseline").code == 0
    run = project.run()
    assert (run.code, run.items[ALARM]) == (0, "xfailed")
    assert run.report["alarms"][0]["status"] == "baselined"

    project.write({"src/bad.c": project.SAFE})
    run = project.run("--absint-fail-stale")
    (failed,) = (call.nodeid for call in run.calls if call.failed)
    assert failed.startswith("absint-baseline.jsonl::stale[")


def test_a_suppression_needs_a_reason(project):
    comment = project.FAULTY.rstrip() + " // absint: ignore[division-by-zero]"
    project.write({"src/bad.c": comment + " never 0\n"})
    run = project.run("src/bad.c")
    assert run.code == 0
    assert run.calls[1].wasxfail.endswith("suppressed: never 0")
    project.write({"src/bad.c": comment + "\n"})
    assert project.run("src/bad.c").items["src/bad.c::suppression[1]"] == "failed"


def test_a_damaged_baseline_stops_the_run_and_writes_nothing(project):
    project.write({"absint-baseline.jsonl": "<<<<<<< HEAD\n"})
    run = project.run("--absint-update-baseline")
    assert (run.code, run.report) == (4, None)
    assert (project.root / "absint-baseline.jsonl").read_text() == "<<<<<<< HEAD\n"


def test_strict_fails_on_an_assumed_check(project):
    project.write({"get.c": "int *find(void); int get(int i) { return find()[i]; }\n"})
    run = project.run("get.c")
    assert run.code == 0
    assert run.units["get.c"]["assumptions"]
    assert project.run("get.c", "--absint-strict").code == 1


def test_odd_file_names(project):
    names = ["odd/caf\udce9.c", "odd/größe [1] #2.c"]
    project.write(dict.fromkeys(names, project.FAULTY))
    run = project.run("odd", "-p", "xdist", "-n", "1")
    assert run.alarms == [(name, 1) for name in names]
    assert all(nodeid.isprintable() for nodeid in run.ids)


def test_files_outside_the_rootdir_have_ids_of_their_own(project):
    project.write({"elsewhere/pytest.ini": ""})
    run = project.run("--rootdir=elsewhere", "src/bad.c::analysis", "src/good.c")
    assert run.ids == ["../src/bad.c::analysis", "../src/good.c::analysis"]


def test_the_users_own_modules_do_not_shadow_the_analyzer(project, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(project.root), prepend=":")
    project.write(
        {
            "analyzer.py": "OURS = True",
            "pycparser.py": "raise SystemExit",
            "test_it.py": "import analyzer\ndef test_it(): assert analyzer.OURS",
        }
    )
    process = project.start("--absint-no-cache", "src/good.c", "test_it.py")
    assert "2 passed" in process.communicate()[0]


def test_without_the_option_only_the_entry_point_is_loaded(project, monkeypatch):
    monkeypatch.delenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD")
    project.write(
        {
            "absint.toml": "not even TOML",
            "test_it.py": "import sys\ndef test_it():\n"
            "    ours = [m for m in sys.modules if m.startswith(('pytest_absint.', 'analyzer'))]\n"
            "    assert ours == ['pytest_absint.plugin']",
        }
    )
    result = subprocess.run([sys.executable, "-m", "pytest"], capture_output=True, text=True)
    assert "= 1 passed in" in result.stdout
