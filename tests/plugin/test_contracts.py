"""Contracts in the settings, and absint-contracts.toml."""

import pytest

FILE = "absint-contracts.toml"
CIPHER = "unsigned mix(const unsigned char *key) {{ return key[0] + key[{last}]; }}\n"
USER = """\
unsigned mix(const unsigned char *key);
unsigned use(void) {{ static const unsigned char key[{size}]; return mix(key); }}
"""
SUM = "int sum(const char *buf, int len) { return len > 0 ? buf[len] : 0; }\n"
DIAL = "struct dial { int steps[4]; unsigned at; };\n"


def recorded(project):
    return (project.root / FILE).read_text()


def test_a_change_that_needs_more_turns_red_until_it_is_recorded(project):
    project.write({"cipher.c": CIPHER.format(last=15), "user.c": USER.format(size=16)})
    assert project.run("--absint-update-baseline").code == 0
    assert '"mix.key" = "count(16)"' in recorded(project)
    project.write({"cipher.c": CIPHER.format(last=31)})
    assert project.run().alarms == [("cipher.c", 1)]
    assert project.run("--absint-update-baseline").alarms == [("user.c", 2)]
    assert '"mix.key" = "count(32)"' in recorded(project)
    assert project.run().code == 0


def test_a_partial_run_keeps_the_entries_of_other_files(project):
    project.write({"cipher.c": CIPHER.format(last=15), "sum.c": SUM})
    project.run("--absint-update-baseline")
    before = recorded(project)
    project.run("--absint-update-baseline", "sum.c")
    assert recorded(project) == before
    (project.root / "cipher.c").unlink()
    assert "nothing is called `mix.key`" in project.run().text
    project.run("--absint-update-baseline")
    assert "mix" not in recorded(project)


def test_a_rename_does_not_drop_a_check_silently(project):
    project.write({"sum.c": SUM})
    project.run("--absint-update-baseline")
    project.write({"sum.c": SUM.replace("len", "k")})
    result = project.run()
    assert result.code == 1
    assert result.units["sum.c"]["error"].startswith(
        f"{FILE}:7: the contract `sum.buf` names `len`"
    )


def test_another_file_is_held_to_a_recorded_invariant(project):
    reset = "void reset(struct dial *d) { d->at = 0; }\n"
    step = "int step(struct dial *d) { return d->steps[d->at]; }\n"
    project.write({"dial.c": DIAL + reset + step})
    project.run("--absint-update-baseline")
    project.write({"user.c": DIAL + "void turn(struct dial *d) { d->at++; }\n"})
    assert project.run().alarms == [("user.c", 2)]


def test_a_field_that_another_file_writes_keeps_no_guessed_invariant(project):
    reset = "void reset(struct dial *d) { d->at = 0; }\n"
    step = "int step(struct dial *d) { return d->steps[d->at]; }\n"
    project.write({"dial.h": DIAL, "dial.c": f'#include "dial.h"\n{reset}{step}'})
    assert project.run().code == 0
    project.write({"user.c": '#include "dial.h"\nstruct dial d;\nvoid f(void) { d.at = 9; }\n'})
    assert project.run().alarms == [("dial.c", 3)]


def test_an_alarm_shows_its_guess_and_the_setting_that_corrects_it(project):
    project.write({"sum.c": SUM})
    result = project.run("--absint-html=report.html")
    advice = " ".join(result.report["alarms"][0]["advice"])
    assert "a guess" in advice and '"sum.buf" = "unchecked"' in advice
    assert "<h2>Contracts</h2>" in (project.root / "report.html").read_text()
    for settings in ('[contracts]\n"sum.buf" = "count(len + 1)"', 'outside_pointers = "assumed"'):
        project.write({"absint.toml": settings})
        assert project.run().code == 0


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('"sum.buf" = "count(len"', "expected `)`"),
        ('"sum.buf" = "string, single"', "exactly one"),
        ('"sum" = "string"', "a contract is named"),
        ('"sum.buf" = "count(size)"', "names `size`"),
        ('sum.data = "string"', "names no"),
        ('"sum.len" = "single"', "no pointer"),
        ('"total.buf" = "string"', "names nothing"),
    ],
)
def test_a_bad_contract_is_a_located_error(project, line, cause):
    project.write({"sum.c": SUM, "absint.toml": f"\n[contracts]\n{line}\n"})
    result = project.run()
    text = " ".join(result.text.split())
    assert result.code != 0 and "absint.toml:3" in text and cause in text


@pytest.mark.parametrize(
    ("text", "cause"),
    [("version = 2\n", "version 2"), ("[contracts]\n", "version"), ("<<<<<<< HEAD\n", "TOML")],
)
def test_a_damaged_file_is_refused_and_kept(project, text, cause):
    project.write({"sum.c": SUM, FILE: text})
    result = project.run("--absint-update-baseline")
    assert result.code == 4 and f"{FILE}:1" in result.text and cause in result.text
    assert recorded(project) == text
