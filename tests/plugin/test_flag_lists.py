"""Flags as people write them, and the combinations of a program's configurations."""

from pathlib import Path

import pytest

from pytest_absint.toolchain.combinations import MAX_COMBINATIONS, combine
from pytest_absint.toolchain.configurations import Configuration
from pytest_absint.toolchain.written_flags import as_meant


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["-DA -DB=2"], ["-DA", "-DB=2"]),
        (["-DA\xa0-DB"], ["-DA", "-DB"]),
        ([" -O2  -fshort-enums "], ["-O2", "-fshort-enums"]),
        (["-I my inc", "-include a.h"], ["-I", "my inc", "-include", "a.h"]),
        (['-I"my inc" -D A'], ["-Imy inc", "-D", "A"]),
        (["-Imy inc", "-DX=a -b", '-DS="a -DB"', "-D", "Y=1 -DZ"], None),
        (["-u", "_printf_float", "--cpu", "Cortex-M4", "@more", "-DRANGE=1\u20132"], None),
    ],
)
def test_flags_are_taken_as_meant(written, meant):
    assert as_meant(written) == (meant or written)


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("DA", "did you mean `-DA`?"),
        ("$(CFLAGS)", "is not a flag"),
        ("\u2013DA", "as in `-DA`"),
        ("-DB \u2013DA", "as in `-DA`"),
        ("-fshort\u2011enums", "as in `-fshort-enums`"),
    ],
)
def test_a_slip_stops_the_run_at_its_line(project, flag, cause):
    project.write({"absint.toml": f'\ncflags = ["{flag}"]', "a.c": project.SAFE})
    run = project.run()
    assert run.code == pytest.ExitCode.USAGE_ERROR
    assert "absint.toml:2" in run.text
    assert cause in run.text


def test_the_command_line_is_checked_too(project):
    project.write({"a.c": project.SAFE})
    assert "did you mean `-DA`?" in project.run("--absint-cflags=DA").text


def combined(*sources):
    ways = {
        str(index): [Configuration("cc", tuple(flags.split()), Path()) for flags in source]
        for index, source in enumerate(sources)
    }
    result = combine(ways)
    rows = [tuple(" ".join(way.cflags) for way in one.values()) for one in result.chosen]
    return sorted(rows), result.caveat


def test_independent_flags_are_combined_in_every_way():
    rows, caveat = combined(["-DA -O0", "-DB -O2"], ["-DK"], ["-DX -O0", "-DY -O2"])
    assert (len(set(rows)), caveat) == (4, None)


def test_sources_agree_on_a_macro_that_both_vary_in():
    rows, caveat = combined(["-DN=1", "-DN=2"], ["-D N=2", "-D N=1"])
    assert rows == [("-DN=1", "-D N=1"), ("-DN=2", "-D N=2")]
    assert "agree" in caveat


def test_a_configuration_that_nothing_agrees_with_is_still_analyzed():
    rows, _ = combined(["-DN=1", "-DN=2"], ["-DN=1", "-DN=2", "-DN=3"])
    assert ("-DN=1", "-DN=3") in rows
    assert ("-DN=1", "-DN=2") not in rows


def test_past_the_limit_every_configuration_is_used_and_the_limit_is_named():
    sources = [[f"-DA{index} -O0", f"-DB{index} -O2"] for index in range(40)]
    rows, caveat = combined(*sources)
    assert rows == [tuple(source[index] for source in sources) for index in (0, 1)]
    assert f"more than {MAX_COMBINATIONS}" in caveat
