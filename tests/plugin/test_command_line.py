"""Options reach the analysis, and wrong ones are refused before it."""

import pytest


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--absint-target=arm-cortex", "did you mean `arm-cortex-m`?"),
        ("--absint-target=arm", "did you mean `arm-cortex-m`?"),
        ("--absint-entry=a b", "the name of a C function"),
        ('--absint-cflags=-DA="b', "no closing quotation"),
        ("--absint-jobs=0", "1 or more"),
        ("--absint-shard=3/2", "K from 1 to N"),
        ("--absint-timeout=nan", "seconds above 0"),
        ("--absint-max-memory=2G", "whole number of megabytes"),
        ("--absint-config=absent.toml", "absent.toml: cannot be read"),
        ("--absint-compile-commands=absent.json", "absent.json: cannot be read"),
        ("--absint-html=", "must be a file name"),
        ("--absint-html=.", "is a folder"),
        ("--absint-sarif=a.c", "would overwrite"),
        ("--absint-sarif=report.json", "both name"),
    ],
)
def test_a_wrong_option_is_a_usage_error(project, option, message):
    project.write({"a.c": project.SAFE})
    run = project.run(option)
    assert run.code == 4
    assert message in run.text
    assert (project.root / "a.c").read_text() == project.SAFE


def test_cflags_replace_the_setting_and_start_at_the_working_folder(project, monkeypatch):
    project.write(
        {
            "absint.toml": 'cflags = ["-DFAULT"]',
            "src/a.c": '#include "a.h"\n' + project.SWITCHED,
            "my headers/a.h": "",
        }
    )
    monkeypatch.chdir(project.root / "src")
    run = project.run("--absint-cflags=-I'../my headers'")
    assert (run.code, list(run.units)) == (0, ["src/a.c"])


def test_entry_replaces_the_setting(project):
    project.write({"absint.toml": 'entry = "half"', "a.c": project.FAULTY + project.SAFE})
    assert project.run().alarms == []
    assert project.run("--absint-entry=share").alarms == [("a.c", 1)]


def test_target_replaces_the_setting(project):
    source = f"#if __SIZEOF_INT__ == 2\n{project.FAULTY}#endif\n"
    project.write({"absint.toml": 'target = "x86_64"', "a.c": source})
    assert project.run("--absint-target=avr").alarms == [("a.c", 2)]


def test_every_report_is_written(project):
    project.write({"a.c": project.FAULTY})
    names = ["junit", "sarif", "html", "codequality"]
    assert project.run(*(f"--absint-{name}=out/{name}" for name in names)).code == 1
    for name in names:
        assert "division-by-zero" in (project.root / "out" / name).read_text()


def test_invariants_and_packs_are_saved_and_a_stale_pack_list_is_safe(project):
    loop = "int count(int n) { int i, j = 0; for (i = 0; i < n; i++) j++; return j; }\n"
    project.write({"a.c": loop})
    project.run("--absint-invariants=invariants.txt", "--absint-save-packs=packs.json")
    assert "a.c:1" in (project.root / "invariants.txt").read_text()
    assert '"a.c"' in (project.root / "packs.json").read_text()

    project.write({"absint.toml": '[precision]\npacks = "packs.json"', "a.c": project.FAULTY})
    assert project.run().alarms == [("a.c", 1)]


def test_a_missing_baseline_is_mentioned(project):
    project.write({"a.c": project.FAULTY})
    run = project.run("--absint-baseline=typo.jsonl")
    assert run.code == 1
    assert "the baseline typo.jsonl does not exist" in run.text
