"""`absint init`."""

import json
import re
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
import yaml

from pytest_absint.cli import main
from pytest_absint.settings.document import Document
from pytest_absint.settings.model import load
from pytest_absint.settings.schema import TARGETS

TEMPLATES = Path(__file__).parents[2] / "ci-templates"
WORKFLOW = ".github/workflows/absint.yml"


@pytest.fixture(autouse=True)
def in_project(project, monkeypatch):
    project.write("src/main.c", "")
    monkeypatch.chdir(project.root)


def installed_from(monkeypatch, **origin):
    distribution = type("Distribution", (), {"read_text": lambda name: json.dumps(origin)})
    monkeypatch.setattr(metadata, "distribution", lambda name: distribution)


@pytest.mark.parametrize(("ci", "path"), [("github", WORKFLOW), ("gitlab", ".gitlab-ci.yml")])
def test_it_writes_the_template_and_says_what_is_left_to_do(monkeypatch, capsys, ci, path):
    installed_from(monkeypatch, url="file:///src", vcs_info={"commit_id": "abc"})
    assert main(["init", f"--ci={ci}"]) == 0
    assert Path(path).read_text() == (TEMPLATES / f"{ci}.yml").read_text()
    assert "Set ABSINT_SOURCE" in capsys.readouterr().out


def test_ci_installs_the_commit_that_is_installed_here(monkeypatch):
    installed_from(monkeypatch, url="https://example.org/a.git", vcs_info={"commit_id": "abc"})
    main(["init"])
    source = yaml.safe_load(Path(WORKFLOW).read_text())["env"]["ABSINT_SOURCE"]
    assert source == "git+https://example.org/a.git@abc"


def test_a_project_in_a_subfolder_gets_its_workflow_at_the_top(project):
    project.write(".git/HEAD", "")
    project.write("my fw/a.c", "")
    assert main(["init", "my fw", "--source=git+https://example.org/a@v1"]) == 0
    variables = yaml.safe_load(Path(WORKFLOW).read_text())["env"]
    assert variables["ABSINT_SOURCE"] == "git+https://example.org/a@v1"
    assert variables["ABSINT_PATH"] == "my fw"
    assert Path("my fw/absint.toml").is_file()


def test_the_settings_are_valid_with_and_without_their_examples(project):
    main(["init", "--ci=none"])
    path = project.root / "absint.toml"
    assert load(Document(path)).cflags == []
    assert all(target in path.read_text() for target in TARGETS)
    path.write_text(re.sub(r"(?m)^# (\S+ = .*|\[\[.*)$", r"\1", path.read_text()))
    assert load(Document(path)).programs[0].name == "firmware"
    assert not Path(".github").exists()


def test_it_finds_the_include_folders_that_are_needed(project):
    names = ['"near.h"', '"hal/gpio.h"', "<api.h>", "<time.h>", '"board.h"', '"top.h"']
    project.write("src/main.c", "".join(f"#include {name}\n" for name in names))
    for name in [
        "src/near",
        "drivers/hal/gpio",
        "lib/include/api",
        "stubs/time",
        "a/board",
        "b/board",
        "top",
    ]:
        project.write(f"{name}.h", "")
    main(["init"])
    flags = tomllib.loads(Path("absint.toml").read_text())["cflags"]
    assert flags == ["-I.", "-Idrivers", "-Ilib/include"]


@pytest.mark.parametrize("settings", ["absint.toml", "pyproject.toml"])
def test_it_replaces_nothing(project, capsys, settings):
    project.write(settings, "[tool.absint]\n")
    project.write(WORKFLOW, "mine")
    before = {path: path.read_text() for path in project.root.rglob("*.*") if path.is_file()}
    assert main(["init"]) == 0
    assert {
        path: path.read_text() for path in project.root.rglob("*.*") if path.is_file()
    } == before
    assert capsys.readouterr().out.count("Kept") == 2


@pytest.mark.parametrize(
    ("argument", "error"), [("gone", "gone: no such folder"), ("--source=absint", "must be like")]
)
def test_a_bad_argument_writes_nothing(capsys, argument, error):
    assert main(["init", argument]) == 4
    assert error in capsys.readouterr().err
    assert not Path("absint.toml").exists()
