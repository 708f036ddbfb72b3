"""What an update or a pruning may drop, and what is reported as stale."""

import json
import subprocess

import pytest

from .model import function

RATIO = function("ratio", "return a / b")
SCALE = function("scale", "return a / c")


@pytest.fixture(autouse=True)
def accepted(project):
    project.write("a.c", RATIO)
    project.write("b.c", SCALE)
    assert project.update() == "absint-baseline.jsonl: 2 added, 0 removed, 2 in all"


def entries(project):
    return [json.loads(line) for line in project.baseline.read_text().splitlines()[1:]]


def files(project):
    return [entry["file"] for entry in entries(project)]


def fix(project, name):
    project.replace(name, "return", "return /*safe*/")


def test_the_file_is_versioned_sorted_and_has_no_positions(project):
    header, *lines = project.baseline.read_text().splitlines()
    assert json.loads(header) == {"absint": "baseline", "version": 2}
    assert lines == sorted(lines)
    assert entries(project)[0] == {
        "file": "a.c",
        "function": "ratio",
        "kind": "division-by-zero",
        "certainty": "possible",
        "expression": "a / b",
        "statement": "a / b",
        "facts": {},
        "fingerprint": project.run().alarms[0].fingerprint,
        "reason": "",
    }


def test_reasons_are_shown_and_outlive_updates_and_renames(project):
    project.replace("absint-baseline.jsonl", '"reason": ""', '"reason": "größer als 0"')
    project.move("a.c", "c.c")
    project.update()
    assert [alarm.reason for alarm in project.run().alarms] == ["", "größer als 0"]
    assert "größer als 0" in project.baseline.read_text()


@pytest.mark.parametrize("accept", [True, False])
def test_a_run_of_some_files_drops_only_their_entries(project, accept):
    fix(project, "a.c")
    fix(project, "b.c")
    assert project.stale("a.c") == [("a.c", "a / b")]
    project.update("a.c", accept=accept)
    assert files(project) == ["b.c"]


def test_a_selection_neither_drops_nor_accepts_the_rest(project):
    fix(project, "a.c")
    project.write("c.c", function("f", "c = b / a", "return b / c"))
    project.update(selected={project.run().alarms[-1].fingerprint})
    assert [entry["expression"] for entry in entries(project)] == ["a / b", "a / c", "b / c"]


def test_a_failed_unit_keeps_its_entries_and_stays_red(project):
    project.write("a.c", "#error\n")
    assert "a failed analysis cannot be baselined (a.c)" in project.update()
    assert files(project) == ["a.c", "b.c"]
    assert project.stale() == []


def test_a_deleted_file_is_stale_in_any_run(project):
    (project.root / "a.c").unlink()
    project.write("c.c", "")
    assert project.stale("c.c") == [("a.c", "a / b")]
    project.prune()
    assert files(project) == ["b.c"]


def test_pruning_accepts_nothing(project):
    project.write("a.c", function("other", "return b / a"))
    assert project.prune().endswith("0 added, 1 removed, 1 in all")
    assert project.new() == [("a.c", 3)]


def test_pruning_makes_no_file(project):
    project.baseline.unlink()
    project.prune()
    assert not project.baseline.exists()


def test_a_header_is_stale_only_once_all_its_units_are_analyzed(project):
    project.write("h.h", function("shared", "return b / a"))
    for name in ("a.c", "b.c"):
        project.replace(name, "int", '#include "h.h"\nint')
    project.write("c.c", "")
    project.update()
    assert files(project) == ["a.c", "b.c", "h.h"]
    fix(project, "h.h")
    assert project.stale("a.c") == project.stale("c.c") == []
    assert project.stale("a.c", "b.c") == project.stale() == [("h.h", "b / a")]


def test_branches_that_accept_alarms_merge_cleanly(project):
    def git(*arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"]
        subprocess.run(["git", *identity, *arguments], cwd=project.root, check=True)

    def commit():
        project.update()
        git("add", ".")
        git("commit", "-m", "Accept")

    git("init", "-b", "main")
    commit()
    git("switch", "-c", "side")
    project.write("a.c", "\n" + function("f", "return c / a") + RATIO)
    commit()
    git("switch", "main")
    project.write("b.c", "\n\n" + SCALE + function("tail", "return c / b"))
    commit()
    git("merge", "--no-edit", "side")
    assert [alarm.status for alarm in project.run().alarms] == ["baselined"] * 4
