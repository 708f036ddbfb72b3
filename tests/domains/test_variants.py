"""Cases of an array's elements, against concrete arrays."""

import random

import pytest
from expectations import found, result_of

HEADER = """volatile unsigned char input; volatile int probe;
struct item { int tag, value; };
int main(void) {
  struct item a[3] = {{0, 0}, {1, 1}, {0, 2}}, e = {2, 3};
  int i = input % 3, j = input % 3;
""".splitlines()
ELEMENTS = ["a[i]", "a[i]", "a[i]", "a[j]", "a[1]", "e"]


class Item:
    def __init__(self, tag, value):
        self.tag, self.value = tag, value

    def take(self, other):
        self.tag, self.value = other.tag, other.value


def statement(rng):
    """In C and in Python."""
    one, other, n = rng.choice(ELEMENTS), rng.choice(ELEMENTS), rng.randrange(4)
    plain = [f"{one}.tag = {n % 3}", f"{one}.value = {n}", f"{one}.value = {other}.tag"] * 2
    plain += ["i = j", "i = (i + 1) % 3", f"j = {one}.tag % 3"]
    copy = (f"{one} = {other}", f"{one}.take({other})")
    in_c, in_python = rng.choice([*[(each, each) for each in plain], copy, copy])
    test = f"{rng.choice(ELEMENTS)}.tag {rng.choice(['==', '!=', '<'])} {rng.randrange(3)}"
    return rng.choice(
        [
            *[(f"{in_c};", in_python)] * 3,
            (f"if ({test}) {in_c};", f"if {test}: {in_python}"),
            (f"for (int k = 0; k < j; k++) {in_c};", f"k = 0\nwhile k < j: {in_python}; k += 1"),
        ]
    )


def program(rng):
    """Its lines, and the assertions that its executions reach."""
    runs = [
        {"a": [Item(0, 0), Item(1, 1), Item(0, 2)], "e": Item(2, 3), "i": n % 3, "j": n // 3}
        for n in range(9)
    ]
    lines, needed = [*HEADER], set()
    for _ in range(7):
        in_c, in_python = statement(rng)
        lines.append(in_c)
        for run in runs:
            exec(in_python, run)
        one = rng.choice(ELEMENTS)
        for tag, value in sorted({eval(f"{one}.tag, {one}.value", run) for run in runs}):
            check = f"if ({one}.tag == {tag}) __absint_assert({one}.value != {value});"
            lines.append(f"if (probe) {{ {check} return 0; }}")
            needed.add((len(lines), "assertion"))
    return [*lines, "}"], needed


@pytest.mark.parametrize("seed", range(20))
def test_every_execution_is_covered(tmp_path, seed):
    lines, needed = program(random.Random(seed))
    path = tmp_path / "variants.c"
    path.write_text("\n".join(lines) + "\n")
    precision = {"domains": ["linearization", "decision-tree"]}
    assert needed <= found(result_of(path, precision=precision)), path.read_text()


def test_a_member_goes_with_its_tag_until_the_index_moves(tmp_path):
    steps = ["a[i].tag = 1; a[i].value = 5;", "if (a[j].tag == 1) probe = 1 / a[j].value;"]
    steps += ["a[j].tag = 1; j = input % 3; a[j].value = 5;"]
    steps += ["if (a[0].tag == 1) probe = 1 / a[0].value;", "}"]
    path = tmp_path / "variants.c"
    path.write_text("\n".join(HEADER + steps) + "\n")
    assert found(result_of(path)) == {(len(HEADER) + 4, "division-by-zero")}
