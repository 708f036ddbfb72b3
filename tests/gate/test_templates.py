"""The CI templates: linted, and with their shell steps run in a scratch repository."""

import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from .repository import CLAMP, RATE

TEMPLATES = Path(__file__).parents[2] / "ci-templates"
WORKFLOWS = sorted(TEMPLATES.glob("github*.yml"))


def load(name):
    return yaml.safe_load((TEMPLATES / name).read_text())


class Runner:
    """Runs the shell steps of a workflow. `python` and `gh` only note how they were called."""

    def __init__(self, repository, temp):
        self.repository, self.temp = repository, temp
        self.summary, self.calls = temp / "summary.md", temp / "calls"
        (temp / "bin").mkdir(parents=True)
        for name in ("python", "gh"):
            (temp / "bin" / name).write_text(f'#!/bin/sh\necho {name} "$@" >>"{self.calls}"\n')
            (temp / "bin" / name).chmod(0o755)
        repository.environment |= {
            "PATH": f"{temp / 'bin'}:{repository.environment['PATH']}",
            "GITHUB_ACTIONS": "true",
            "GITHUB_REF_NAME": "main",
            "GITHUB_STEP_SUMMARY": str(self.summary),
            "RUNNER_TEMP": str(temp),
        }

    def job(self, template, name, code=0, **variables):
        """`code` is that of the last step."""
        self.summary.write_text("")
        workflow = load(template)
        *scripts, last = [step["run"] for step in workflow["jobs"][name]["steps"] if "run" in step]
        variables = workflow["env"] | variables
        log = "".join(self.repository.sh(script, **variables) for script in scripts)
        return log + self.repository.sh(last, code, **variables)

    def reports(self):
        return sorted(path.name for path in (self.temp / "reports").iterdir())


@pytest.fixture(autouse=True)
def project(repository):
    repository.write("src/clamp.c", CLAMP)
    repository.write("test_bench.py", "import not_installed\n")
    repository.write("conftest.py", "import not_installed\n")
    # Each of these alone would hide the alarm, or stop the run.
    settings = "norecursedirs = src\naddopts = --ignore=src -k nothing --cov\nminversion = 99\n"
    repository.write("pytest.ini", f"[pytest]\n{settings}")
    repository.environment["PYTEST_ADDOPTS"] = "--deselect=src"
    repository.commit()
    repository.write("src/rate.c", RATE)
    repository.commit()


@pytest.fixture
def runner(repository, tmp_path):
    return Runner(repository, tmp_path / "temp")


@pytest.mark.skipif(
    not (shutil.which("actionlint") and shutil.which("shellcheck")),
    reason="needs actionlint and shellcheck",
)
def test_actionlint_and_shellcheck_accept_the_workflows():
    linted = subprocess.run(["actionlint", *WORKFLOWS], capture_output=True, text=True)
    assert (linted.returncode, linted.stdout + linted.stderr) == (0, "")


@pytest.mark.parametrize("path", WORKFLOWS, ids=lambda path: path.name)
def test_the_job_that_runs_the_analysis_can_only_read(path):
    workflow = load(path.name)
    assert workflow["permissions"] == {"contents": "read"}
    assert not re.search(r"pull_request_target|secrets\.", path.read_text())
    for job in workflow["jobs"].values():
        scripts = "".join(step.get("run", "") for step in job["steps"])
        assert "${{" not in scripts
        assert not ("pip install" in scripts and "permissions" in job)


def test_the_gate_is_red_then_shows_the_reviewer_what_was_accepted(repository, runner):
    log = runner.job("github.yml", "gate", code=1)
    assert "\n::error file=src/rate.c,line=6,col=17,title=confirmed division-by-zero::" in log
    assert "::warning" not in log and "1 new alarm" in runner.summary.read_text()
    assert runner.reports() == ["absint.html", "absint.json", "absint.sarif", "absint.xml"]
    assert runner.calls.read_text().startswith("python -m pip install git+https://")

    update = "pytest --absint src -c /dev/null --rootdir=. --noconftest --absint-update-baseline"
    repository.sh(update, PYTEST_ADDOPTS="")
    comment = "ticks; // absint: ignore[division-by-zero] trust me"
    repository.write("src/more.c", RATE.replace("ticks;", comment))
    repository.commit()
    log = runner.job("github.yml", "gate")
    assert "adds or changes: 2." in log and "::error" not in log
    assert "results from the cache: 2 of 3" in log
    summary = runner.summary.read_text()
    assert '\n+{"file": "src/rate.c"' in summary and "trust me" in summary
    assert (
        json.loads((runner.temp / "reports/absint.sarif").read_text())["runs"][0]["results"] == []
    )


def test_the_shards_are_merged_and_none_may_be_missing(runner):
    assert "::error" not in runner.job("github-shards.yml", "shard", SHARD="1", SHARDS="2")
    assert "shard 2/2 is missing" in runner.job("github-shards.yml", "gate", code=4)
    assert "::error" not in runner.job("github-shards.yml", "shard", SHARD="2", SHARDS="2")
    log = runner.job("github-shards.yml", "gate", code=1)
    assert log.count("::error file=src/rate.c,line=6") == 1
    assert runner.reports() == ["absint.html", "absint.json", "absint.sarif", "absint.xml"]
    assert 'data-tip="ticks is ' in (runner.temp / "reports/absint.html").read_text()


def test_the_nightly_job_proposes_a_changed_list_only(repository, runner):
    repository.write("absint.toml", '[precision]\npacks = "absint-packs.json"\n')
    repository.sh(
        "git rm src/rate.c && git init --bare ../origin && git remote add origin ../origin"
    )
    repository.commit()
    runner.job("github-nightly.yml", "packs")
    repository.sh("git clean -fd")
    for _ in range(2):
        runner.job("github-nightly.yml", "propose")
    assert "src/clamp.c" in repository.sh("git -C ../origin show absint-packs:absint-packs.json")
    assert runner.calls.read_text().count("gh pr create --head absint-packs --base main") == 1


def test_the_gitlab_job_writes_the_artifacts_that_it_declares(repository, runner):
    job = load("gitlab.yml")["absint"]
    variables = job["variables"] | {"CI_PROJECT_DIR": str(repository.root), "GITHUB_ACTIONS": ""}
    repository.sh("\n".join(job["before_script"] + job["script"]), code=1, **variables)
    artifacts = job["artifacts"]
    for name in [*artifacts["paths"], *artifacts["reports"].values()]:
        assert "division-by-zero" in (repository.root / name).read_text()
    assert (repository.root / job["cache"]["paths"][0]).is_dir()


def test_the_commit_hook_fails_on_an_alarm(repository):
    [hook] = load("pre-commit.yaml")["repos"][0]["hooks"]
    assert "1 failed, 2 passed" in repository.sh(shlex.join(shlex.split(hook["entry"])), code=1)
    names = ["a.c", "inc/a.h", "fw/absint.toml", "absint-baseline.jsonl", "a.py", "README.md"]
    assert [name for name in names if re.search(hook["files"], name)] == names[:4]


def test_the_commit_hook_leaves_out_scratch_files(repository):
    [hook] = load("pre-commit.yaml")["repos"][0]["hooks"]
    command = shlex.join(shlex.split(hook["entry"]))
    repository.sh("git rm src/rate.c")
    repository.write("absint.toml", '[[programs]]\nname = "fw"\nsources = ["src/*.c"]\n')
    repository.write(".gitignore", "tmp/\ngenerated.c\n")
    repository.write("src/main.c", "int step(void);\nint main(void) { return 9 / step(); }\n")
    repository.commit()
    repository.write("src/generated.c", "int step(void) { return 3; }\n")
    for name in ("src/try.c", "notes/try.c", "tmp/try.c"):
        repository.write(name, "int main(void) { return 1 / 0; }\n")
    assert "2 passed" in repository.sh(command)
    repository.sh("git add notes")
    assert "FAILED notes/try.c::main::division-by-zero" in repository.sh(command, code=1)


@pytest.mark.parametrize("name", ["github.yml", "github-shards.yml"])
def test_the_gate_answers_a_merge_queue(name):
    triggers = load(name)[True]  # YAML reads `on` so
    assert {"pull_request", "merge_group"} <= set(triggers)


def test_the_gitlab_job_starts_no_pipeline_of_its_own():
    template = load("gitlab.yml")
    assert list(template) == ["absint"]
    assert {"rules", "only"}.isdisjoint(template["absint"])
