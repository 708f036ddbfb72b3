"""What is kept of a string whose terminator is at no known place, against concrete buffers."""

import itertools
import random

import pytest
from expectations import found, result_of
from test_byte_functions import SIZE, Overrun, execute, statement

HEADER = f"""#include <stdio.h>
#include <string.h>
volatile unsigned char input; volatile int probe;
int main(void) {{
  char a[{SIZE}] = "xxxxxxxxxxx", b[{SIZE}] = "yyyyyyyyyyy", *p; long r = 0;
  int i = input & 3, j = input & 3;
  snprintf(a, i + 1, "%s", "zzzz"); snprintf(b, 2 * j + 1, "%s", "zzzzzzzz");
""".splitlines()
CALLS = ["strlen", "strcpy", "strcat", "strncpy", "strncat", "snprintf", "poke", "poke", "memset"]
PLACES = ["0", "0", "0", "0", "1", "i", "2 * j", "r"]
NUMBERS = ["1", "2", "6", "i", "j + 1", "r"]


def start(i, j):
    a, b = bytearray(b"x" * (SIZE - 1) + b"\0"), bytearray(b"y" * (SIZE - 1) + b"\0")
    a[: i + 1], b[: 2 * j + 1] = b"z" * i + b"\0", b"z" * 2 * j + b"\0"
    return {"a": a, "b": b, "i": i, "j": j, "r": 0}


def program(rng):
    """Its lines, and the alarms that its executions call for."""
    runs = [start(i, j) for i, j in itertools.product(range(4), repeat=2)]
    lines, needed = [*HEADER], set()
    for _ in range(4):
        name, (to, source) = rng.choice(CALLS), rng.sample("ab", 2)
        at, n, byte = rng.choice(PLACES), rng.choice(NUMBERS), rng.choice([0, 120, 120])
        test = rng.choice(["1", "1", "1", "i < 2", "i != j"])
        lines.append(f"if ({test}) {{ {statement(name, f'{to} + {at}', source, n, byte)} }}")
        for run in [run for run in runs if eval(test, {}, run)]:
            try:
                offset, count = eval(at, {}, run), eval(n, {}, run)
                result = execute(name, run[to], offset, run[source], 0, count, byte)
                run["r"] = run["r"] if result is None else result
            except Overrun:
                needed.add((len(lines), "out-of-bounds"))
                runs.remove(run)
        for run in rng.sample(runs, min(len(runs), 4)):
            same = " && ".join(f"{each} == {run[each]}" for each in "ijr")
            check = f"__absint_assert(strlen({to}) != {run[to].find(0)})"
            lines.append(f"if (probe) {{ if ({same}) {check}; return 0; }}")
            needed.add((len(lines), "assertion" if 0 in run[to] else "out-of-bounds"))
    return [*lines, "}"], needed


@pytest.mark.parametrize("seed", range(30))
def test_every_execution_is_covered(tmp_path, seed):
    lines, needed = program(random.Random(seed))
    path = tmp_path / "lengths.c"
    path.write_text("\n".join(lines) + "\n")
    result = result_of(path, target="x86_64", precision={"effort": 3000})
    assert needed <= found(result), path.read_text()


def test_a_length_is_kept_until_the_buffer_is_written(tmp_path):
    claim = "__absint_assert(strlen(a) < 4);"
    path = tmp_path / "lengths.c"
    path.write_text("\n".join([*HEADER, claim, "a[j] = 'x';", claim, "}\n"]))
    assert found(result_of(path)) == {(len(HEADER) + 3, "assertion")}
