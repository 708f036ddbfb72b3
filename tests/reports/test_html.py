"""The HTML report, as a reader uses it."""

import shutil

import pytest

from pytest_absint.findings import Run
from pytest_absint.reports import html

from .browser import Browser
from .samples import SOURCE, alarm, awkward_run, mixed_run, run_of


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("google-chrome")
    if program is None:
        pytest.skip("needs Chromium")
    browser = Browser(program, tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def show(browser, tmp_path):
    page = tmp_path / "report.html"

    def show(run, fragment=""):
        page.write_text(html.render(run))
        browser.open(page.as_uri() + fragment)

    yield show
    requests = [event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")]
    assert requests == [page.as_uri()]
    assert browser.seen("Runtime.exceptionThrown") == browser.seen("Log.entryAdded") == []


@pytest.fixture
def run(tmp_path):
    def at(line, start, end):
        return {"file": "src/pid.c", "line": line, "extent": [line, start, line, end]}

    accepted = alarm(**at(4, 11, 18), kind="narrowing", status="baselined", reason="by design")
    run = run_of(tmp_path, accepted, alarm())
    run.checks = [
        {**at(5, 2, 6), "kind": "null-dereference", "verdict": "assumed"},
        {**at(5, 9, 14), "kind": "signed-overflow", "verdict": "proven"},
        {**at(6, 9, 18), "kind": "signed-overflow", "verdict": "proven"},
        {**at(6, 9, 18), "kind": "division-by-zero", "verdict": "alarm"},
        {**at(7, 6, 12), "kind": "invalid-shift", "verdict": "unreachable"},
    ]
    run.ranges = [{**at(6, 16, 18), "expression": "dt", "access": "read", "text": "[0, 255]"}]
    return run


def test_each_check_has_the_colour_of_its_verdict(browser, show, run):
    show(run)
    assert browser.texts("[data-line]") == SOURCE.splitlines()
    expected = {
        "alarm": "1000 / dt",
        "accepted": "adc_raw",
        "assumed": "*out",
        "proven": "n + 1",
        "unreachable": "n << 2",
    }
    assert {name: "".join(browser.texts(f"main .{name}")) for name in expected} == expected
    style = "getComputedStyle(document.querySelector('main .{}')).backgroundColor"
    assert len({browser.evaluate(style.format(name)) for name in expected}) == len(expected)


def test_hovering_shows_the_range_and_the_checks(browser, show, run):
    show(run)
    browser.point("main .alarm + .alarm")
    assert browser.texts("#tip")[0].split("\n") == [
        "dt is [0, 255]",
        "possible division-by-zero: `dt` is in [0, 255], which includes 0",
        "signed-overflow: proven",
    ]
    browser.point("h1")
    assert browser.texts("#tip") == []


def test_a_slice_leads_through_the_files(browser, show, run):
    show(run)
    assert browser.texts("[data-note]") == ["\tint dt = adc_raw;", "\treturn 1000 / dt;"]
    browser.point("details[open] .slice a", click=True)
    assert browser.texts("main h2") == ["src/main.c"]
    assert browser.texts(".here") == ["int main() { step(&out, 1); }"]


def test_a_click_in_the_source_opens_the_alarm(browser, show, run):
    show(run)
    browser.point("main .accepted", click=True)
    [opened] = browser.texts("details[open]")
    assert "possible narrowing" in opened and "by design" in opened
    browser.point("details[open] summary", click=True)
    assert browser.texts("details[open], [data-note]") == []


def test_a_link_opens_its_alarm(browser, show, run):
    show(run, "#alarm-1")
    assert browser.texts(".here") == ["\tint dt = adc_raw;"]


def test_all_findings_are_listed(browser, show, tmp_path):
    show(mixed_run(tmp_path))
    [text] = browser.texts("nav")
    for part in ("expected ;", "out is valid", "a[i]", "needs a reason", "2 alarms come from"):
        assert part in text
    assert browser.texts("summary b")[0] == "definite signed-overflow"


def test_source_text_stays_text(browser, show, tmp_path):
    show(awkward_run(tmp_path))
    assert browser.evaluate("document.scripts.length + document.images.length") == 1
    assert "<script>alert(1)</script> & \" ' ``` ]]> {0} [a](1) ##[" in browser.texts(".here")[0]
    browser.point("main .alarm")
    assert "<script>alert(1)</script> & \" '" in browser.texts("#tip")[0]


def test_an_empty_run(browser, show, tmp_path):
    show(Run(tmp_path))
    assert browser.texts("h1") == ["absint: no C file was analyzed"]


def test_a_system_header_is_quoted_but_not_copied(tmp_path):
    header = tmp_path / "system.h"
    header.write_text("quoted line\nother line\n")
    step = {"file": str(header), "line": 1, "note": ""}
    page = html.render(run_of(tmp_path, alarm(slice=[step])))
    assert "quoted line" in page and "other line" not in page


def choose(browser, name, value):
    browser.evaluate(
        f"{{ const list = document.querySelector('[name={name}]'); list.value = '{value}';"
        "list.dispatchEvent(new Event('change', {bubbles: true})); }"
    )


def test_alarms_are_filtered_by_kind_status_and_file(browser, show, tmp_path):
    alarms = [
        alarm(
            kind=("division-by-zero", "narrowing")[number % 2],
            status=("new", "baselined", "suppressed")[number % 3],
            file="src/pid.c" if number % 5 else "src/main.c",
        )
        for number in range(60)
    ]
    show(run_of(tmp_path, *alarms))
    choices = [
        ("kind", "narrowing", 30),
        ("status", "baselined", 10),
        ("file", "src/main.c", 2),
    ]
    for name, value, left in choices:
        choose(browser, name, value)
        assert len(browser.texts("summary")) == left
    assert browser.texts("output") == ["2 of 60 alarms"]
    assert "New alarms" not in browser.texts("nav h2")

    browser.evaluate("follow('alarm-1')")  # a link to an alarm that the filters hide
    assert len(browser.texts("summary")) == 60
    assert len(browser.texts("details[open]")) == 1
