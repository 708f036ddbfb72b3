"""In `confirmed/`, each alarm has just the witness that its comment gives."""

import re
import shutil
from pathlib import Path

import pytest
from reproducers import fails_on_its_line
from searches import alarms_of, inputs_of

FOLDER = Path(__file__).parent / "confirmed"
FILES = sorted(path.name for path in FOLDER.glob("*.c"))
MARK = re.compile(r"// (?:fails( in C too)? with: (.*)|unconfirmed)$")


@pytest.mark.parametrize("name", FILES)
def test_witnesses(name, tmp_path):
    lines = enumerate((FOLDER / name).read_text().splitlines(), 1)
    marks = {number: mark for number, line in lines if (mark := MARK.search(line))}
    alarms = alarms_of(FOLDER / name)
    found = {alarm["line"]: alarm for alarm in sorted(alarms, key=lambda a: bool(a["witness"]))}
    assert {n: inputs_of(alarm) for n, alarm in found.items()} == {
        n: m[2] for n, m in marks.items()
    }
    for number, mark in marks.items():
        alarm = found[number]
        assert bool(alarm["witness"] and alarm["witness"]["program"]) == bool(mark[1]), number
        if mark[1] and shutil.which("clang" if alarm["kind"] == "uninitialized" else "cc"):
            fails_on_its_line(alarm, FOLDER, tmp_path)


def test_the_search_is_repeatable():
    assert alarms_of(FOLDER / "solver.c") == alarms_of(FOLDER / "solver.c")
