"""At a limit of time or memory, a unit fails and loses none of the alarms that it has."""

import os

import pytest

from analyzer import api
from pytest_absint.running import limits, memory
from pytest_absint.running.limits import Limits, Usage
from pytest_absint.running.memory import MEGABYTE
from pytest_absint.running.sampler import Position

# With these settings, each of the 10^8 iterations is followed on its own.
ENDLESS = """\
volatile unsigned in, out;
static void spin(void) {
  for (unsigned i = 0; i < 100000000u; i++) out = i;
}
int main(void) {
  out = 100u / in;
#ifndef QUICK
  spin();
#endif
  out = 200u / in;
}
"""


@pytest.fixture
def endless(project, pytester):
    """The worker's budgets are lifted, so that only a limit can end the first pass."""
    project.cache = None
    hook = """\
import sys
if "-P" in sys.orig_argv:
    import analyzer.limits
    for name in dir(analyzer.limits):
        if "_STEPS" in name:
            setattr(analyzer.limits, name, 1 << 50)
"""
    project.write({"a.c": ENDLESS, "absint.toml": "[precision]\nunroll = 100000000\n"})
    project.write({"hook/sitecustomize.py": hook})
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(pytester.path / "hook"), prepend=os.pathsep)
        yield project


@pytest.fixture
def out_of_time(monkeypatch):
    """The time is up once it has gone somewhere, however slow the machine is."""
    overrun = Limits.overrun

    def hurried(self, usage, everyone, now):
        shares = usage.position.shares if usage.position else {}
        return overrun(self, usage, everyone, now + 1e6 * (shares.get("spin", 0) > 0.5))

    monkeypatch.setattr(Limits, "overrun", hurried)


def test_a_time_out_reports_the_alarms_so_far_and_where_the_time_went(endless, out_of_time):
    run = endless.run("--absint-timeout=60")
    assert (run.code, run.units["a.c"]["status"], run.alarms) == (1, "timeout", [("a.c", 6)])
    assert "Up to pass 1, most time went into `spin` (" in run.units["a.c"]["error"]
    assert run.report["alarms"][0]["slice"]
    assert run.units["a.c"]["checks"] == {"alarm": 1, "proven": 0, "assumed": 0, "unreachable": 0}
    assert not list((endless.root / ".pytest_cache/d/absint").iterdir())


def test_a_partial_result_leaves_the_baseline_as_it_is(endless, out_of_time):
    baseline = endless.root / "absint-baseline.jsonl"
    run = endless.run("--absint-update-baseline")
    assert set(run.items.values()) == {"failed"}
    assert "division" not in baseline.read_text()
    assert endless.run("--absint-update-baseline", "--absint-cflags=-DQUICK").code == 0
    before = baseline.read_text()
    run = endless.run("--absint-fail-stale")
    assert run.items == {"a.c::analysis": "failed", "a.c::main::division-by-zero": "xfailed"}
    assert endless.run("--absint-update-baseline").code == 1
    assert baseline.read_text() == before


def test_a_worker_is_stopped_at_its_memory_limit(endless, monkeypatch):
    def growing(self, position):
        move_to(self, position)
        if "spin" in position.shares:
            monkeypatch.setattr("pytest_absint.running.pool.resident_bytes", lambda _: 501 << 20)

    move_to = Usage.move_to
    monkeypatch.setattr(Usage, "move_to", growing)
    run = endless.run("--absint-max-memory=500")
    assert (run.code, run.units["a.c"]["status"], run.alarms) == (1, "error", [("a.c", 6)])
    assert "out of memory at 500 MB; see --absint-max-memory" in run.units["a.c"]["error"]


def test_memory_is_limited_before_the_passes_too(project):
    project.unit_with_compiler("a", "sleep 600")
    run = project.run("--absint-max-memory=1")
    assert "out of memory at 1 MB" in run.units["a/unit.c"]["error"]


@pytest.mark.parametrize(("stop_in", "lines"), [(1, []), (2, [3, 4]), (99, [4])])
def test_a_stop_keeps_what_the_finished_passes_left(tmp_path, stop_in, lines):
    (tmp_path / "a.c").write_text("""\
int t[256]; volatile unsigned char in;
int main(void) { int x = in, y = x; while (in) { x = in; y = x; }
  t[x - y] = 1;
  return 1 / in; }
""")
    request = {"root": str(tmp_path), "sources": [{"path": "a.c"}]}
    prepared = api.prepare({**request, "precision": {"domains": ["octagon"]}})
    result = api.analyze(prepared, lambda number, function: number == stop_in)
    assert [alarm["line"] for alarm in result["alarms"]] == lines
    assert (result["error"] is None) == (stop_in == 99)


def test_by_default_the_largest_worker_stops_when_all_fill_the_machine(monkeypatch):
    monkeypatch.setattr(limits, "machine_bytes", lambda: 1000 * MEGABYTE)
    large, small = Usage(0, 600 * MEGABYTE), Usage(0, 100 * MEGABYTE)
    rule = Limits(60, None)
    assert rule.overrun(large, [large, small], 1) is None
    small.resident *= 2
    assert "600 MB" in rule.overrun(large, [large, small], 1).cause
    assert rule.overrun(small, [large, small], 1) is None


@pytest.mark.parametrize(
    ("pass_number", "seconds", "megabytes", "killed"),
    [(1, 1, 0, False), (1, 5, 0, True), (0, 5, 0, False), (0, 70, 0, True), (0, 1, 1300, True)],
)
def test_a_worker_is_killed_as_a_last_resort(pass_number, seconds, megabytes, killed):
    rule, usage = Limits(60, 1000), Usage(0, megabytes * MEGABYTE, Position(pass_number, "f"))
    usage.overrun = rule.overrun(usage, [usage], 60)
    assert rule.must_kill(usage, [usage], 60 + seconds) == killed


@pytest.mark.parametrize("file", ["memory.max", "job/memory.max", "memory/memory.limit_in_bytes"])
def test_a_container_has_the_memory_of_its_cgroup(project, file):
    files = {"job/step/memory.max": "max\n", file: "4096\n"}
    project.write({f"sys/fs/cgroup/{name}": text for name, text in files.items()})
    project.write({"proc/self/cgroup": "0::/job/step\n"})
    assert memory.machine_bytes(project.root) == 4096
