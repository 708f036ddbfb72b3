"""The code behind each cap is sound, and lowering a cap does reach that code."""

import ast
from pathlib import Path

import pytest
from expectations import CASES, found, lone_files, marked, result_of

from analyzer import limits

from .caps import CAN_BE_LOWERED, LOWERED, NOT_LOWERED, lowered
from .program import Program
from .sources import program_for

pytestmark = pytest.mark.skipif(not CAN_BE_LOWERED, reason="needs the pure Python build")

OF_ACCESSES = ("out-of-bounds", "null-dereference", "uninitialized")
CAPS = [name for name in vars(limits) if name.isupper()]


def test_every_cap_is_lowered_or_has_a_reason_not_to_be():
    assert sorted([*LOWERED, *" ".join(NOT_LOWERED.values()).split()]) == sorted(CAPS)
    assert [name for name, value in LOWERED.items() if value >= getattr(limits, name)] == []


def reads(node, at_import=True):
    """Each name that is read, and whether that happens while its module is imported."""
    if isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Load):
        yield node.id if isinstance(node, ast.Name) else node.attr, at_import
    for field, value in ast.iter_fields(node):
        later = field == "body" and isinstance(node, ast.FunctionDef | ast.Lambda)
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST):
                yield from reads(child, at_import and not later)


def test_every_lowered_cap_is_read_and_only_after_the_import():
    seen = set()
    for path in Path(limits.__file__).parent.rglob("*.py"):
        tree = ast.parse(path.read_text())
        seen.update(reads(tree))
        renamed = {n.name for n in ast.walk(tree) if isinstance(n, ast.alias) and n.asname}
        assert renamed.isdisjoint(LOWERED), path
    assert [name for name in LOWERED if (name, True) in seen or (name, False) not in seen] == []


def test_a_lowered_cap_changes_the_analysis_until_it_is_restored(tmp_path):
    path = tmp_path / "compare.c"
    path.write_text(
        "int memcmp(const void *, const void *, __SIZE_TYPE__);\n"
        'int main(void) { return 1 / (memcmp("abcd", "abcd", 4) == 0); }\n'
    )
    with lowered(["MAX_COMPARED_BYTES"]):
        assert found(result_of(path)) == {(2, "division-by-zero")}
    assert found(result_of(path)) == set()


def test_a_saved_program_keeps_its_caps_and_compiler(tmp_path):
    programs = [program_for("orders", seed) for seed in range(12)]
    assert any(program.caps and program.compiler == "gcc" for program in programs)
    for program in programs:
        program.save(tmp_path / "saved.c")
        loaded = Program.load(tmp_path / "saved.c")
        assert (loaded.caps, loaded.compiler) == (program.caps, program.compiler)
        assert "harness" not in loaded.settings


@pytest.mark.parametrize("path", lone_files(), ids=lambda path: path.relative_to(CASES).as_posix())
def test_no_marked_alarm_is_missed_with_all_caps_lowered(path):
    with lowered(LOWERED):
        result = result_of(path, details=["checks"])
    alarms, marks = found(result), marked(path)
    # Of a pointer that may point anywhere, only that is reported. What it may overwrite is assumed.
    wild = {line for line, kind in alarms if kind == "invalid-pointer"}
    wild |= {each["line"] for each in result["assumptions"] if wild and "valid" in each["message"]}
    alarms |= {(line, kind) for line, kind in marks if line in wild and kind in OF_ACCESSES}
    if path.parent.name == "contracts":  # in a summed-up call, a buffer's size may be assumed
        assumed = {each["line"] for each in result["checks"] if each["verdict"] == "assumed"}
        alarms |= {(line, kind) for line, kind in marks if line in assumed}
    # A line's second alarm may come from the made-up result of its first.
    assert {line for line, _ in marks & alarms} == {line for line, _ in marks}
