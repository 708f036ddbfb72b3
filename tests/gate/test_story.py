"""The gate with the real analyzer, as a team lives with it."""

import json
import re

from .repository import CLAMP, RATE

REFACTORED = """\
#include <stdint.h>

/* Set by the timer. */
extern volatile uint8_t period;

int clamp(int value) { return value > 99 ? 99 : value; }

int
rate (void) {
\tint ticks = period;

\treturn 1000/ /* per second */
\t\tticks;
}
"""
HELPER = "static int per_second(int time) { return 1000 / time; }\n"
PICK = """
int pick(void)
{
    static const int table[4] = {1, 2, 3, 4};
    return table[period];
}
"""


def failures(output):
    return re.findall(r"(?m)^FAILED (\S+?)(?:\[\w+\])?(?: |$)", output)


def test_the_whole_story(repository):
    sh = repository.sh
    repository.write("src/fan.c", RATE + CLAMP)
    sh("absint init")
    repository.commit()

    red = sh("pytest --absint", code=1)
    assert failures(red) == ["src/fan.c::rate::division-by-zero"]
    assert "return 1000 / ticks;\n    |            ~~~~~^~~~~~~\n" in red
    assert "5 | int ticks = period;" in red and "1 alarm comes from `period`" in red
    assert "Traceback" not in red and "\x1b" not in red

    assert "1 added" in sh("pytest --absint --absint-update-baseline")
    repository.replace("absint-baseline.jsonl", '"reason": ""', '"reason": "the timer starts at 1"')
    repository.commit()
    assert "1 passed, 1 xfailed" in sh("pytest --absint --absint-fail-stale")

    sh("mkdir lib && git mv src/fan.c lib/speed.c")
    repository.write("lib/speed.c", REFACTORED)
    repository.commit()
    green = sh(
        "git clone -q . ../clone && cd ../clone/lib && pytest --absint --absint-fail-stale -rx"
    )
    assert "baselined: the timer starts at 1" in green

    renamed = REFACTORED.replace("ticks", "count").replace("rate", "speed")
    extracted = HELPER + REFACTORED.replace(
        "1000/ /* per second */\n\t\tticks", "per_second(ticks)"
    )
    for text in (renamed, extracted):
        repository.write("lib/speed.c", text)
        green = sh("pytest --absint --absint-fail-stale -rx")
        assert "baselined: the timer starts at 1" in green
        assert ("to look at again" in green) == (text is extracted)

    repository.write("lib/speed.c", REFACTORED + PICK)
    assert failures(sh("pytest --absint", code=1)) == ["lib/speed.c::pick::out-of-bounds"]
    assert "1 added" in sh("pytest --absint --absint-update-baseline")
    assert '"facts": {"size": 16, "past_end": 1008}' in repository.baseline.read_text()

    repository.replace("lib/speed.c", "table[4] = {1, 2, 3, 4}", "table[2] = {1, 2}")
    red = sh("pytest --absint", code=1)
    assert failures(red) == ["lib/speed.c::pick::out-of-bounds"]
    assert "the object has only 8 bytes (accepted: 16)" in " ".join(red.split())

    repository.replace("lib/speed.c", "table[period]", "table[period % 2]")
    repository.replace("lib/speed.c", "= period;", "= period + 1;")
    assert "Stale baseline entries" in sh("pytest --absint")
    assert "2 removed, 0 in all" in sh("pytest --absint --absint-prune-baseline")

    repository.replace("lib/speed.c", "= period + 1;", "= period;")
    assert failures(sh("pytest --absint", code=1)) == ["lib/speed.c::rate::division-by-zero"]


def test_alarms_in_macros_headers_and_twin_statements_are_told_apart(repository):
    header = (
        "#define RATE(t) (1000u / (t))\n"
        "extern volatile unsigned period, out;\n"
        "static inline unsigned half(void) { return 500u / period; }\n"
    )
    body = "    out = RATE(period);\n    out = 7u / period;\n    out = 7u / period;\n"
    unit = '#include "rate.h"\nvoid {}(void)\n{{\n{}    out = half();\n}}\n'.format
    repository.write("rate.h", header)
    repository.write("a.c", unit("a", body))
    repository.write("b.c", unit("b", ""))
    assert "4 added" in repository.sh("pytest --absint --absint-update-baseline")

    repository.write("rate.h", "\n" + header.replace(" / ", "/"))
    repository.write("a.c", unit("a", "\n" + body.replace("\n", "").replace(" ", "") + "\n" + body))
    repository.sh("pytest --absint --absint-json=report.json", code=1)
    report = json.loads((repository.root / "report.json").read_text())
    found = [(alarm["line"], alarm["status"]) for alarm in report["alarms"]]
    assert found == [(5, "baselined")] * 3 + [(6, "new"), (7, "new"), (8, "new"), (4, "baselined")]


def test_wrapping_the_arguments_of_a_macro_keeps_their_alarms(repository):
    code = "#define KEEP(x) (x)\nunsigned f(unsigned a) { return KEEP(7u / a); }\n"
    repository.write("a.c", code)
    assert "1 added" in repository.sh("pytest --absint --absint-update-baseline")
    repository.write("a.c", code.replace("KEEP(7u / a)", "KEEP(\n7u\n/ a\n)"))
    assert "1 passed, 1 xfailed" in repository.sh("pytest --absint --absint-fail-stale")


def test_a_partial_update_and_a_failed_unit_lose_nothing(repository):
    for name in "abc":
        repository.write(f"{name}.c", RATE.replace("rate", name))
    repository.sh("pytest --absint --absint-update-baseline")
    before = repository.baseline.read_text()
    repository.write("a.c", "int broken(")
    repository.write("b.c", CLAMP)
    repository.sh("pytest --absint --absint-update-baseline -k 'not b.c'", code=1)
    assert repository.baseline.read_text() == before

    repository.baseline.write_text(before + "=======\n")
    output = repository.sh("pytest --absint --absint-update-baseline", code=4)
    assert "absint-baseline.jsonl:5: the baseline has an unresolved merge conflict" in output
    assert repository.baseline.read_text() == before + "=======\n"


def test_suppressions_and_no_color_in_a_narrow_terminal(repository):
    comment = "ticks; // absint: ignore[division-by-zero]"
    repository.write("a.c", RATE.replace("ticks;", f"{comment} it is 1 or more"))
    repository.write("b.c", RATE.replace("ticks;", comment))
    on_terminal = 'python -c \'import pty; pty.spawn(["pytest", "--absint"])\' </dev/null'
    output = repository.sh(on_terminal, COLUMNS="44", TERM="xterm", NO_COLOR="1")
    assert failures(output) == ["b.c::rate::division-by-zero", "b.c::suppression"]
    assert "1 xfailed" in output and not re.search(r"\x1b\[[\d;]*m", output)
    alarms = output[output.index("= FAILURES =") : output.index("short test summary")]
    assert max(map(len, alarms.split("\n"))) <= 44
