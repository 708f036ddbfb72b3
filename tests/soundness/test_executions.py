"""A small campaign, and proof that each of the harness's rules can be broken."""

import pytest

from . import execution, trial
from .campaign import describe
from .program import FILE, Program
from .sources import SOURCES, program_for, schedule

pytestmark = pytest.mark.skipif(not execution.is_available(), reason="needs Clang on x86-64 Linux")

# The mutant that a seed gives changes whenever a case is added.
STABLE_SOURCES = [source for source in SOURCES if source != "case-mutants"]

FAULTY = """\
#include <assert.h>
#include <stdlib.h>
volatile unsigned char choice;
volatile int number, out;
volatile float real;
static int table[4], *pointer;
int main(void) {
  int unset, *block = malloc(sizeof *block);
  if (!block) return 0;
  %s;
  return 0;
}
"""
ERRORS = {
    "division-by-zero": "out = 1 / choice",
    "signed-overflow": "out = number + 1",
    "invalid-shift": "out = 1u << choice",
    "out-of-bounds": "pointer = table; out = pointer[choice % 5]",
    "null-dereference": "if (choice) pointer = table; out = *pointer",
    "invalid-pointer": "*block = 1; if (choice) free(block); out = *block",
    "uninitialized": "if (choice) unset = 1; out = unset",
    "float-overflow": "real = real * 2",
    "float-invalid": "real = __builtin_inff() * choice",
    "float-to-int": "out = real",
    "assertion": "assert(choice)",
}


@pytest.fixture(scope="module")
def runtimes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runtimes")
    execution.build_runtimes(folder)
    return folder


@pytest.fixture
def broken_rules(runtimes, monkeypatch):
    """Those that a statement's runs break once `falsify` has changed the analyzer's result."""
    analyze = trial.analyze

    def broken(statement, falsify):
        def falsified(prepared):
            result = analyze(prepared)
            falsify(result)
            return result

        monkeypatch.setattr(trial, "analyze", falsified)
        return trial.try_program(Program(FAULTY % statement), runtimes).violations

    return broken


@pytest.mark.parametrize("source", STABLE_SOURCES)
def test_generated_programs_do_as_the_analyzer_says(source, runtimes):
    if source not in schedule():
        pytest.skip("needs Csmith")
    outcome = trial.try_program(program_for(source, 0), runtimes)
    assert outcome.counts["values"] and not outcome.violations, describe(source, outcome)


@pytest.mark.parametrize("kind", ERRORS)
def test_a_missing_alarm_is_noticed(kind, broken_rules):
    def drop(result):
        result["alarms"] = [alarm for alarm in result["alarms"] if alarm["kind"] != kind]

    assert broken_rules(ERRORS[kind], drop) == [
        trial.Violation("missed", 10, f"{kind} has no alarm")
    ]


def test_ghost_code_can_fail_a_run(broken_rules):
    statement = '/*@ absint_require("out-of-bounds", absint_choice(2)); @*/ out = 1'
    assert broken_rules(statement, lambda result: None) == [
        trial.Violation("missed", 10, "out-of-bounds has no alarm")
    ]


def test_a_narrow_range_is_noticed(broken_rules):
    def narrow(result):
        (written,) = [each for each in result["ranges"] if each["expression"] == "out"]
        written["bounds"][1] -= 1

    (violation,) = broken_rules("out = choice + 1", narrow)
    assert violation.rule == "range" and violation.message.endswith("it was 256")


@pytest.mark.parametrize(
    ("claimed", "actual"),
    [
        ("out = choice * 4", "out = choice | 4"),
        ("out = choice ? 9 : 0", "out = choice ? 3 : 0"),
        ("out = (choice - 9) | 1", "out = (choice - 9) | 0"),
        ("pointer = table + 1", "pointer = 0        "),
    ],
)
def test_steps_holes_and_null_are_read_from_a_range_s_text(claimed, actual, runtimes, monkeypatch):
    analyze = trial._analyze

    def of_the_other(program, folder):
        (folder / FILE).write_text(FAULTY % claimed)
        return analyze(program, folder)

    monkeypatch.setattr(trial, "_analyze", of_the_other)
    violations = trial.try_program(Program(FAULTY % actual), runtimes).violations
    assert [each.rule for each in violations] == ["range"]


def test_a_false_unreachable_is_noticed(broken_rules):
    def bury(result):
        for check in result["checks"]:
            if check["kind"] == "signed-overflow":
                check["verdict"] = "unreachable"

    assert [each.rule for each in broken_rules("out = choice + 1", bury)] == ["unreachable"]


@pytest.mark.parametrize("kind", ["division-by-zero", "out-of-bounds", "uninitialized"])
def test_a_false_definite_is_noticed(kind, broken_rules):
    def insist(result):
        for alarm in result["alarms"]:
            alarm["certainty"] = "definite"

    assert [each.rule for each in broken_rules(ERRORS[kind], insist)] == ["definite"]


def test_a_traceback_is_noticed(broken_rules):
    assert [each.rule for each in broken_rules("out = 1", lambda result: result[0])] == ["crash"]
