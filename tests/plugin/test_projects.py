"""Which settings apply to a file, and which files are analyzed together."""

import json
import os

import pytest

MAIN = "int parts(void);\nint main(void) { return 100 / parts(); }\n"
PROGRAM = '[[programs]]\nname = "app"\nsources = ["src/*.c"]\n'


@pytest.fixture
def two_sources(project):
    project.write({"src/main.c": MAIN, "src/parts.c": "int parts(void) { return 4; }\n"})


def test_a_unit_is_analyzed_alone_unless_linked(project, two_sources):
    assert project.run().alarms == [("src/main.c", 2)]
    assert project.run("--absint-link").code == 0


def test_a_program_is_linked_even_when_one_source_is_named(project, two_sources):
    project.write({"absint.toml": PROGRAM})
    assert project.run("src/main.c").items == {"src/main.c::analysis": "passed"}


def test_an_alarm_belongs_to_its_file_and_is_mentioned_if_that_is_not_selected(project):
    parts = "int parts(void) { return 0; }\n"
    project.write({"absint.toml": PROGRAM, "src/main.c": MAIN, "src/parts.c": parts})
    assert project.run().items["src/main.c::main::division-by-zero"] == "failed"
    run = project.run("src/parts.c")
    assert run.alarms == []
    assert "src/main.c: has alarms in program `app`, but was not selected" in run.text


@pytest.mark.parametrize("folder", ["lib", "build"])
def test_a_run_on_a_folder_answers_for_all_of_its_programs(project, folder):
    project.write(
        {
            "absint.toml": PROGRAM.replace('"src/*.c"', f'"src/*.c", "{folder}/*.c"'),
            "src/main.c": "unsigned share(unsigned);\nint main(void) { return share(0); }\n",
            f"{folder}/share.c": project.FAULTY,
        }
    )
    for arguments in (["src"], []):
        run = project.run(*arguments)
        assert (run.code, len(run.calls)) == (1, 3)
        assert run.items[f"{folder}/share.c::share::division-by-zero"] == "failed"


def test_a_file_name_cannot_start_a_workflow_command(project):
    project.write({"::warning x.c": project.FAULTY, " :::error y.c": project.SAFE})
    for option in ("-v", "-q", "--collect-only"):
        run = project.run("-v", option, *["-qq"] * (option == "--collect-only"))
        assert "warning x.c" in run.text
        assert not [line for line in run.text.splitlines() if line.lstrip().startswith("::")]


def test_a_program_also_checks_what_nothing_in_it_calls(project, two_sources):
    project.write({"src/unused.c": project.FAULTY})
    assert project.run("--absint-link").alarms == [("src/unused.c", 1)]


def test_a_broken_source_fails_its_whole_program(project, two_sources):
    project.write({"absint.toml": PROGRAM, "src/parts.c": "int x = ;\n"})
    run = project.run("src/main.c")
    assert run.items == {"src/main.c::analysis": "failed"}
    assert run.units["src/main.c"]["error"].startswith("src/parts.c:1:")


def test_an_alarm_in_a_header_appears_once(project):
    user = '#include "../share.h"\nunsigned {}(unsigned n) {{ return share(n); }}\n'
    header = "static inline " + project.FAULTY
    project.write({"share.h": header, "a/a.c": user.format("a"), "b/b.c": user.format("b")})
    run = project.run()
    assert run.alarms == [("share.h", 1)]
    assert [call.nodeid[:12] for call in run.calls if call.failed] == ["a/a.c::share"]


@pytest.mark.parametrize(
    ("elsewhere", "certainty"),
    [
        ("share(0)", "definite"),
        ("half(4)", "definite"),
        ("share(4)", "possible"),
        ("share(n)", "possible"),
    ],
)
def test_an_alarm_in_a_header_is_definite_only_if_it_fails_in_every_unit(
    project, elsewhere, certainty
):
    user = '#include "a.h"\nunsigned f(unsigned n) {{ return {}; }}\n'
    header = f"static {project.FAULTY}static {project.SAFE}"
    project.write({"a.h": header, "a.c": user.format("share(0)"), "b.c": user.format(elsewhere)})
    [alarm] = project.run("--absint-update-baseline").report["alarms"]
    assert alarm["certainty"] == certainty
    assert project.run("a.c").code == 0


def test_an_included_source_keeps_its_own_alarm(project):
    project.write({"all.c": '#include "part.c"\n', "part.c": project.FAULTY})
    assert [call.nodeid[:13] for call in project.run().calls if call.failed] == ["part.c::share"]


def test_excluded_files_get_no_items_even_when_named(project):
    project.write({"absint.toml": 'exclude = ["vendor/*"]', "vendor/deep/a.c": "not C"})
    run = project.run("vendor/deep/a.c")
    assert (run.code, run.items) == (0, {})
    assert project.run().code == pytest.ExitCode.NO_TESTS_COLLECTED


def test_each_file_has_its_nearest_settings(project):
    project.write(
        {
            "pyproject.toml": '[tool.absint]\ncflags = ["-DFAULT"]',
            "a.c": project.SWITCHED,
            "board/absint.toml": '[inputs]\n"share.n" = [1, 9]',
            "board/a.c": project.FAULTY,
        }
    )
    assert project.run().alarms == [("a.c", 2)]


def test_the_root_is_the_settings_folder_or_else_the_git_top_level(project, monkeypatch):
    project.write({".git/HEAD": "", "src/bad.c": project.FAULTY, "src/other.toml": ""})
    monkeypatch.chdir(project.root / "src")
    assert project.run().alarms == [("src/bad.c", 1)]
    assert project.run("--absint-config=other.toml").alarms == [("bad.c", 1)]


def test_disabled_checks_are_mentioned(project):
    project.write({"absint.toml": 'disable = ["division-by-zero"]', "a.c": project.FAULTY})
    run = project.run()
    assert run.code == 0
    assert "the settings disable them: division-by-zero" in run.text


def test_a_misspelt_setting_is_a_usage_error(project):
    project.write({"absint.toml": "\ninterupts = []", "a.c": project.SAFE})
    run = project.run()
    assert run.code == 4
    assert "absint.toml:2: unknown setting `interupts`; did you mean `interrupts`?" in run.text


def test_paths_beyond_ascii_work_under_an_ascii_locale(project):
    entry = {"directory": ".", "file": "é.c", "arguments": ["cc", "-Iü", "é.c"]}
    project.write(
        {
            "absint.toml": 'compile_commands = "."\ncflags = ["-Iö"]',
            "compile_commands.json": json.dumps([entry]),
            "ü/a.h": "#include <b.h>",
            "ö/b.h": project.SAFE,
            "é.c": "#include <a.h>",
        }
    )
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    output, _ = project.start(env=os.environ | locale).communicate()
    assert "1 passed" in output


def test_every_entry_of_a_database_is_analyzed_and_a_missing_one_is_an_assumption(project):
    entries = [
        {"directory": ".", "file": "../a.c", "command": f"ccache cc -I../inc {flags} -c ../a.c"}
        for flags in ("-o plain.o", "@fault.rsp -o a.o", "-DFAULT -DOTHER -MD -MF a.d")
    ]
    project.write(
        {
            "absint.toml": 'compile_commands = "build"'.encode("utf-16"),
            "build/compile_commands.json": json.dumps(entries).encode("utf-8-sig"),
            "build/fault.rsp": "-DFAULT\r\n",
            "inc/a.h": "",
            "a.c": "#include <a.h>\n" + project.SWITCHED,
            "b.c": project.SWITCHED,
        }
    )
    run = project.run()
    assert run.alarms == [("a.c", 3), ("b.c", 2)]
    assert "takes the flags of a.c" in run.units["b.c"]["assumptions"][0]["message"]
    assert len(list((project.root / "build").iterdir())) == 2


def database_of(*files):
    entries = [{"directory": ".", "file": f, "arguments": ["cc", "-DN=0", f]} for f in files]
    return json.dumps(entries)


@pytest.mark.parametrize(
    ("settings", "options"),
    [
        ('compile_commands = "db.json"\n[[programs]]\nname = "fw"', []),
        ('[[programs]]\nname = "fw"\ncompile_commands = "db.json"', []),
        ('[[programs]]\nname = "fw"', ["--absint-compile-commands=db.json"]),
    ],
)
def test_a_program_without_sources_takes_those_of_the_database(project, settings, options):
    project.write(
        {
            "absint.toml": settings,
            "db.json": database_of("main.c", "lib.c", "start.s"),
            "main.c": "int get(void);\nint main(void) { return 1 / get(); }",
            "lib.c": "int get(void) { return N; }",
            "tool.c": project.SAFE,
        }
    )
    run = project.run(*options)
    programs = {name: unit["programs"] for name, unit in run.units.items()}
    assert programs == {"main.c": ["fw"], "lib.c": ["fw"], "tool.c": []}
    assert [alarm["certainty"] for alarm in run.report["alarms"]] == ["definite"]


@pytest.mark.parametrize(
    ("files", "error"),
    [(["gone.c"], "db.json lists gone.c, which does not exist"), (["a.s"], "lists no C file")],
)
def test_a_database_that_gives_no_program_is_refused(project, files, error):
    settings = 'compile_commands = "db.json"\n[[programs]]\nname = "fw"'
    project.write({"absint.toml": settings, "db.json": database_of(*files), "a.c": ""})
    run = project.run()
    assert (run.code, "absint.toml:2: " in run.text, error in run.text) == (4, True, True)
