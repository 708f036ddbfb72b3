"""Damaged files, failed writes and runs at the same time."""

import errno
import os
import random
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from pytest_absint import gate
from pytest_absint.errors import InputError

from .model import function


@pytest.fixture(autouse=True)
def accepted(project):
    project.write("a.c", function("f", "c = a / b", "c = a / b", "return b / c"))
    project.update()


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ('"version": 2', '"version": 3', ":1: .*version 3.*upgrade"),
        ('"version": 2', '"version": true', ":1: .*expected the header"),
        ('{"absint": "baseline", "version": 2}\n', "", ":1: .*expected the header"),
        ('\n{"file"', '\n<<<<<<< HEAD\n{"file"', ":2: .*merge conflict"),
        ('""}', '"', ":2: .*not valid JSON"),
        ('"reason"', '"raeson"', ":2: .*did you mean 'reason'"),
        ('"function": "f", ', "", ":2: .*'function' is missing"),
        ('"possible"', '"maybe"', ":2: .*'certainty' must be"),
        ('"occurrence": 2', '"occurrence": 0', ":3: .*whole number"),
        ('"f"', "[" * 100_000, ":2: .*nested too deeply"),
        ('"facts": {}', '"facts": []', ":2: .*'facts' must be an object"),
        ('"facts": {}', '"facts": {"sise": 1}', ":2: .*unknown fact 'sise'"),
        ('"facts": {}', '"facts": {"max": NaN}', ":2: .*'max' must be a number"),
        ('"facts": {}', '"facts": {"causes": "NaN"}', ":2: .*must be a list"),
    ],
    ids=range(14),
)
def test_a_bad_file_gives_a_located_error_and_is_not_overwritten(project, old, new, error):
    run = project.run()
    project.replace("absint-baseline.jsonl", old, new)
    damaged = project.baseline.read_bytes()
    with pytest.raises(InputError, match="absint-baseline.jsonl" + error):
        project.run()
    with pytest.raises(InputError, match=error):
        gate.rewrite_baseline(run, project.baseline, {"a.c"}, accept=True)
    assert project.baseline.read_bytes() == damaged


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-8"])
def test_it_is_read_as_editors_save_it(project, encoding):
    text = project.baseline.read_text().replace("\n", " \r\n\r\n").rstrip()
    project.baseline.write_bytes(text.encode(encoding))
    assert project.new() == []


def test_both_sides_of_a_merge_accept_one_alarm_with_both_reasons(project):
    project.write("a.c", function("f", "c = a / b"))
    project.update()
    text = project.baseline.read_text()
    project.baseline.write_text(text.replace('""', '"ours"') + text.replace('""', '"theirs"'))
    project.write("a.c", function("f", "c = a / b", "c = a / b"))
    found = [(alarm.status, alarm.reason) for alarm in project.run().alarms]
    assert found == [("baselined", "ours; theirs"), ("new", "")]


def test_mutants_end_in_a_result_or_a_located_error(project):
    original = project.baseline.read_bytes()
    pieces = [
        *(bytes([b]) for b in b'"{}[],:\\\n\0\xff9-'),
        b"null",
        b"\\u0000",
        b"\\ud800",
        b"../",
    ]
    generator = random.Random(1)
    results = 0
    for _ in range(600):
        data = bytearray(original)
        for _ in range(generator.randint(1, 2)):
            at, other = generator.randrange(len(data)), generator.randrange(len(original))
            piece = generator.choice([b"", original[other : other + 30], generator.choice(pieces)])
            data[at : at + generator.choice([0, 1, 20])] = piece
        project.baseline.write_bytes(data)
        try:
            project.update()
        except InputError as error:
            assert re.search(r"absint-baseline\.jsonl(:\d+: |: is not valid UTF-16)", str(error))
            assert project.baseline.read_bytes() == data
        else:
            results += 1
            assert project.new() == []
    assert 30 < results < 570


@pytest.mark.parametrize("failing", ["fsync", "replace"])
def test_a_full_disk_leaves_the_old_file_and_no_litter(project, monkeypatch, failing):
    def no_space(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    project.write("b.c", function("g", "return a / b"))
    before = {path: path.read_bytes() for path in project.root.iterdir()}
    monkeypatch.setattr(os, failing, no_space)
    with pytest.raises(InputError, match=r"absint-baseline\.jsonl: cannot be written: No space"):
        project.update()
    assert {path: path.read_bytes() for path in project.root.iterdir()} == before


def test_runs_at_once_lose_nothing_and_a_reader_never_sees_half(project):
    names = [f"unit{number}.c" for number in range(8)]
    for name in names:
        project.write(name, function(name[:-2], "return a / b"))
    start = threading.Barrier(len(names))

    def update(name):
        run = project.run(name)
        start.wait()
        gate.rewrite_baseline(run, project.baseline, {name, run.alarms[0].fingerprint}, True)
        assert project.new("a.c", name) == []

    with ThreadPoolExecutor(len(names)) as pool:
        list(pool.map(update, names))
    assert project.new() == []


def test_a_linked_baseline_stays_linked_and_keeps_its_mode(project):
    real = project.baseline.rename(project.root / "real.jsonl")
    real.chmod(0o640)
    project.baseline.symlink_to(real.name)
    project.write("b.c", function("g", "return a / b"))
    project.update()
    assert project.baseline.is_symlink()
    assert '"b.c"' in real.read_text()
    assert real.stat().st_mode & 0o777 == 0o640
