"""Projects in subfolders, and settings that differ between runs."""

import pytest

from .repository import CLAMP, RATE


def test_a_baseline_in_a_subfolder_is_honoured_and_updated_from_the_root(repository):
    repository.write("common/rate.h", RATE.replace("int rate", "static int rate"))
    for name in ("boot", "app"):
        repository.write(f"{name}/absint.toml", "")
        text = '#include "../common/rate.h"\nint main(void) { return rate(); }\n'
        repository.write(f"{name}/main.c", text)
        repository.sh(f"cd {name} && pytest --absint --absint-update-baseline")
    boot = (repository.root / "boot/absint-baseline.jsonl").read_text()
    assert "1 xfailed" in repository.sh("pytest --absint --absint-fail-stale")

    repository.write("app/more.c", RATE)
    repository.sh("pytest --absint", code=1)
    output = repository.sh("pytest --absint --absint-update-baseline")
    assert "app/absint-baseline.jsonl: 1 added, 0 removed, 2 in all" in output
    assert (repository.root / "boot/absint-baseline.jsonl").read_text() == boot
    assert not repository.baseline.exists()
    assert "2 xfailed" in repository.sh("cd app && pytest --absint --absint-fail-stale")

    repository.write("app/more.c", CLAMP)
    assert "1 removed, 1 in all" in repository.sh("pytest --absint --absint-prune-baseline")
    repository.sh("pytest --absint --absint-baseline=other.jsonl", code=1)


@pytest.mark.parametrize(
    ("options", "name"), [("--absint-target=avr", "target"), ("--absint-cflags=-DA", "cflags")]
)
def test_shards_merge_from_other_checkouts_but_not_from_other_settings(repository, options, name):
    repository.write("absint.toml", '[[programs]]\nname = "a"\nsources = ["a.c"]\n')
    repository.write("a.c", "int main(void) { return 0; }\n")
    repository.write("b.c", CLAMP)
    repository.commit()
    shard = "pytest --absint --absint-shard={0}/2 --absint-json=../{0}.json".format
    repository.sh(f"{shard(1)} && git clone -q . ../clone && cd ../clone && {shard(2)}")
    repository.sh("absint merge ../1.json ../2.json")
    repository.sh(f"{shard(2)} {options}")
    output = repository.sh("absint merge ../1.json ../2.json", code=4)
    assert f"2.json: was made with other settings than ../1.json: `{name}` differs" in output


@pytest.mark.parametrize("table", ["tool.pytest-absint", "tool.pytest_absint"])
def test_a_table_named_after_the_package_gets_a_hint(repository, table):
    repository.write("pyproject.toml", f'[project]\nname = "x"\n[{table}]\ntarget = "avr"\n')
    repository.write("a.c", CLAMP)
    output = repository.sh("pytest --absint", code=4)
    assert f"pyproject.toml:3: unknown table [{table}] (did you mean [tool.absint]?)" in output
