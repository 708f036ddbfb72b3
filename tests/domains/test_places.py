"""Facts about places such as `a[i]`, against concrete memories."""

import random

import pytest
from expectations import found, result_of

HEADER = """volatile unsigned char input; volatile int probe;
int main(void) {
  int a[4] = {0, 1, 2, 3}, b[4] = {4, 0, 0, 4}, i = input & 3, j = input & 3;
  int *p = input & 1 ? a : b;
""".splitlines()
PLACES = ["a[i]", "a[i]", "a[j]", "b[i]", "p[i]", "p[j]", "a[b[i] & 3]", "a[a[i] & 3]", "a[1]"]


def statement(rng, place):
    """In C and in Python."""
    other, n = rng.choice(PLACES), rng.randrange(6)
    change = rng.choice(
        [
            *[f"{place} = {n}", f"{place} = {n}", f"{other} = {n}", f"{other} = {place} + 1"],
            *["i = j", "i = (i + 1) & 3", f"j = {other} & 3", "p = a", "p = b"],
        ]
    )
    test = f"{rng.choice([place, other, 'j'])} {rng.choice(['<', '>', '==', '!='])} {n}"
    return rng.choice(
        [
            *[(f"{change};", change)] * 2,
            (f"if ({test}) {change};", f"if {test}: {change}"),
            (f"if ({test}) return 0;", f"ended = {test}"),
            (f"for (int k = 0; k < j; k++) {change};", f"k = 0\nwhile k < j: {change}; k += 1"),
        ]
    )


def program(rng):
    """Its lines, and the assertions that its executions reach."""
    runs = []
    for number in range(32):
        a, b = [0, 1, 2, 3], [4, 0, 0, 4]
        runs.append(
            {"a": a, "b": b, "i": number & 3, "j": number >> 2 & 3, "p": (a, b)[number >> 4]}
        )
    lines, needed, place = [*HEADER], set(), rng.choice(PLACES)
    for _ in range(8):
        in_c, in_python = statement(rng, place)
        lines.append(in_c)
        for run in runs:
            exec(in_python, run)
        runs = [run for run in runs if not run.get("ended")]
        for value in sorted({eval(place, run) for run in runs}):
            # The probe's own test must not be joined into the facts that are under test.
            lines.append(f"if (probe) {{ __absint_assert({place} != {value}); return 0; }}")
            needed.add((len(lines), "assertion"))
    return [*lines, "}"], needed


@pytest.mark.parametrize("seed", range(40))
def test_every_execution_is_covered(tmp_path, seed):
    lines, needed = program(random.Random(seed))
    path = tmp_path / "places.c"
    path.write_text("\n".join(lines) + "\n")
    assert needed <= found(result_of(path, precision={"effort": 0})), path.read_text()


def test_a_place_keeps_its_value_until_what_it_depends_on_changes(tmp_path):
    steps = ["a[i] = 9;", "b[j] = 0;", "probe = 1 / a[i];", "i = j;", "probe = 1 / a[i];", "}"]
    path = tmp_path / "places.c"
    path.write_text("\n".join(HEADER + steps) + "\n")
    assert found(result_of(path)) == {(len(HEADER) + 5, "division-by-zero")}
