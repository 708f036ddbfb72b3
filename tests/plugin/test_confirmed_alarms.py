"""Where users see a witness."""

import json
import subprocess

# No square is 50, which the analysis cannot tell.
DOUBTFUL = "int doubtful(unsigned char n) { return 100 / (n * n - 50); }\n"
REAL = "int real(unsigned char n) { return 100 / (n * n - 49); }\n"


def test_it_leads_every_report(project, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    project.write({"a.c": DOUBTFUL, "b.c": REAL})
    run = project.run(*[f"--absint-{name}=out.{name}" for name in ("sarif", "html", "junit")])
    step = {"file": "b.c", "line": 1, "note": "real(n = 7)"}
    assert [(a["certainty"], a["witness"]) for a in run.report["alarms"]] == [
        ("possible", None),
        ("possible", {"steps": [step]}),
    ]
    assert run.code == 1
    assert run.text.index("b.c:1:40: confirmed division") < run.text.index("a.c:1:44: possible")
    assert "It fails with: real(n = 7)" in run.text and "2 new alarms (1 confirmed)" in run.text
    assert run.text.index("::error file=b.c") < run.text.index("::error file=a.c")
    first, second = json.loads((project.root / "out.sarif").read_text())["runs"][0]["results"]
    assert (first["level"], second["level"]) == ("error", "warning")
    assert "real(n = 7)" in json.dumps(first["codeFlows"][-1])
    page = (project.root / "out.html").read_text()
    assert page.index("<b>confirmed division") < page.index("<b>possible division")
    assert "It fails with: real(n = 7)" in (project.root / "out.junit").read_text()


def test_an_accepted_alarm_that_gets_a_witness_is_worse(project):
    project.write({"a.c": "#define N 50\nint f(unsigned char n) { return 100 / (n * n - N); }\n"})
    assert project.run("--absint-update-baseline").code == project.run().code == 0
    project.write({"a.c": "#define N 49\nint f(unsigned char n) { return 100 / (n * n - N); }\n"})
    run = project.run()
    assert run.code == 1
    assert run.report["alarms"][0]["worse"] == ["an input is known that makes it fail"]

    project.run("--absint-update-baseline")
    assert '"confirmed": true' in (project.root / "absint-baseline.jsonl").read_text()
    run = project.run()
    assert run.code == 0
    assert "that are confirmed:\n  a.c:2: division-by-zero, with f(n = 7)" in run.text


def test_programs_are_written_and_not_analyzed(project):
    project.write({"src/a.c": DOUBTFUL + REAL})
    for _ in range(2):
        run = project.run("--absint-witnesses=out/witnesses")
        assert list(run.units) == ["src/a.c"] and not run.report["not_analyzed"]
    [program] = (project.root / "out/witnesses").iterdir()
    assert program.stem == run.report["alarms"][1]["fingerprint"]
    subprocess.run(["cc", "-fsanitize=undefined", program, "-o", "fails"], check=True)
    ran = subprocess.run(["./fails"], capture_output=True, text=True)
    assert ran.returncode and "src/a.c:2:" in ran.stderr


def test_the_folder_must_be_one(project):
    project.write({"a.c": REAL, "taken": ""})
    run = project.run("--absint-witnesses=taken")
    assert run.code == 4 and "--absint-witnesses needs a folder" in run.text
