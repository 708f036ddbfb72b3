"""What a check may cost depends on the code near it, and an alarm says when that was too little."""

import pytest
from expectations import found, result_of

NEEDS_UNROLLING = """\
int sum(void) {
  int total = 0, table[100];
  for (int i = 0; i < 100; i++) table[i] = i * i;
  for (int i = 0; i < 100; i++) total += table[i];
  return 1000 / (total - 7);
}
"""
COSTLY = """\
int mix(void) {
  unsigned x = 1;
  for (int i = 0; i < 300; i++)
    for (int j = 0; j < 300; j++) x = x * 33 + 7;
  return 1000 / (x >> 8);
}
"""
EFFORT = {"precision": {"effort": 400_000}}


def analyzed(tmp_path, text, **settings):
    (tmp_path / "unit.c").write_text(text)
    return result_of(tmp_path / "unit.c", **settings)


def out_of_effort(result):
    return [a["function"] for a in result["alarms"] if "`effort`" in " ".join(a["advice"])]


def test_an_unrelated_function_cannot_use_up_a_checks_budget(tmp_path):
    assert found(analyzed(tmp_path, NEEDS_UNROLLING, precision={"effort": 0})) != set()
    assert found(analyzed(tmp_path, NEEDS_UNROLLING, **EFFORT)) == set()
    result = analyzed(tmp_path, COSTLY + NEEDS_UNROLLING, **EFFORT)
    assert found(result) == {(5, "division-by-zero")}
    assert out_of_effort(result) == ["mix"]


@pytest.mark.parametrize("body", ["return 1000 / x;", "return 1000 / (x - x);"])
def test_an_alarm_that_had_all_the_effort_it_could_use_does_not_ask_for_more(tmp_path, body):
    result = analyzed(tmp_path, f"unsigned f(unsigned x) {{ {body} }}\n")
    assert len(result["alarms"]) == 1
    assert out_of_effort(result) == []
