"""The baseline, pack list and shard reports in released/ were written by commit 94035c5."""

import json
import shutil
from pathlib import Path

import pytest

RELEASED = Path(__file__).parent / "released"


@pytest.fixture(autouse=True)
def files(repository):
    shutil.copytree(RELEASED, repository.root, dirs_exist_ok=True)


def entries(repository):
    return [json.loads(line) for line in repository.baseline.read_text().splitlines()[1:]]


def test_the_baseline_and_the_pack_list_work_unchanged(repository):
    alarms = repository.alarms("--absint-fail-stale --absint-prune-baseline")
    assert [alarm["status"] for alarm in alarms] == ["baselined"] * 4
    assert {a["fingerprint"] for a in alarms} == {e["fingerprint"] for e in entries(repository)}
    assert not any(alarm["slice_edited"] for alarm in alarms)
    for name in ("absint-baseline.jsonl", "absint-packs.json"):
        assert (repository.root / name).read_bytes() == (RELEASED / name).read_bytes()


def test_an_entry_accepts_any_values_until_an_update_adds_the_facts(repository):
    before = entries(repository)
    repository.replace("fan.c", "duty[4] = {0, 30, 60, 100}", "duty[3] = {0, 30, 60}")
    repository.sh("pytest --absint")
    assert "0 added, 0 removed, 4 in all" in repository.sh(
        "pytest --absint --absint-update-baseline"
    )
    after = {entry["fingerprint"]: entry for entry in entries(repository)}
    for entry in before:
        assert entry.items() < after[entry["fingerprint"]].items()
    repository.replace("fan.c", "duty[3] = {0, 30, 60}", "duty[2] = {0, 30}")
    assert "1 failed" in repository.sh("pytest --absint", code=1)


def test_an_entry_without_facts_follows_a_rename(repository):
    repository.sh("sed -i.old 's/duty/level/; s/fan_step/step/' fan.c")
    output = repository.sh("pytest --absint --absint-fail-stale -rx")
    assert "baselined: the timer counts to 3" in output


def test_the_shard_reports_merge_into_every_format(repository):
    formats = " ".join(f"--{name}=all.{name}" for name in ("json", "junit", "sarif", "html"))
    assert "4 baselined" in repository.sh(f"absint merge shard-1.json shard-2.json {formats}")
    merged = json.loads((repository.root / "all.json").read_text())
    first = json.loads((RELEASED / "shard-1.json").read_text())["alarms"][0]
    assert any(first.items() <= alarm.items() for alarm in merged["alarms"])
