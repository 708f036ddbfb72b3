import io
import re
import subprocess
import sys
import threading

import pytest
from rich.cells import cell_len

from analyzer.frontend.preprocessing.encodings import decode
from pytest_absint.reports import progress, terminal

from .samples import alarm, awkward_run, failed_unit, mixed_run, run_of

COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def shown(run, width=80, color=False, verbose=False, encoding="utf-8"):
    style = {"width": width, "color": color, "verbose": verbose, "encoding": encoding}
    return terminal.render_alarm(run, run.alarms[0], **style)


def summary(run, **changes):
    style = {"width": 100, "color": False, "verbose": False, "encoding": "utf-8"}
    return terminal.render_summary(run, **style | changes)


def underlined(text):
    """The source above the first marks."""
    lines = text.split("\n")
    number = next(n for n, line in enumerate(lines) if re.fullmatch(r" +\| +~*\^~*", line))
    marks = re.search(r"[~^]+", lines[number])
    code = lines[number - 1]
    return "".join(
        c for i, c in enumerate(code) if marks.start() <= cell_len(code[:i]) < marks.end()
    )


def test_an_alarm_says_what_why_and_what_to_do(tmp_path):
    assert shown(run_of(tmp_path, alarm()), width=100).split("\n") == [
        "src/pid.c:6:14: possible division-by-zero: `dt` is in [0, 255], which includes 0",
        "  6 |     return 1000 / dt;",
        "    |            ~~~~~^~~~",
        "  The analysis could not rule this out: some execution may fail here.",
        "",
        "How it comes about:",
        "  src/main.c",
        "  2 | int main() { step(&out, 1); }  <- calls step",
        "  src/pid.c",
        "  4 | int dt = adc_raw;              <- dt is in [0, 255]",
        "  6 | return 1000 / dt;              <- dt may be 0",
        "",
        "Call stack:",
        "  src/main.c:2: main calls step",
        "",
        "What to do:",
        "  - Test `dt != 0` first.",
        "  - To accept it, put `// absint: ignore[division-by-zero] REASON` on line 6, or add it to"
        " the",
        "    baseline with `--absint-update-baseline`.",
    ]


def test_verbose_adds_the_classical_slice(tmp_path):
    run = run_of(tmp_path, alarm(full_slice=[{"file": "src/pid.c", "line": 5, "note": ""}]))
    assert "*out = n + 1;" in shown(run, verbose=True)
    assert "*out = n + 1;" not in shown(run)


@pytest.mark.parametrize("width", [40, 60, 80])
def test_a_narrow_terminal_loses_no_note(tmp_path, width):
    run = mixed_run(tmp_path)
    text = shown(run, width) + "\n" + summary(run, width=width)
    assert max(map(cell_len, text.split("\n"))) <= width
    assert underlined(text) == "1000 / dt"
    assert all(step["note"] in text for step in run.alarms[0].slice)


@pytest.mark.parametrize(
    ("before", "encoding"),
    [
        ("\t \t", "utf-8"),
        ("/* 漢字 */", "utf-8"),
        ("/* größe */", "latin-1"),
        ("/* ひらがな */", "cp932"),
        ("/* 漢字 */", "cp932"),
        ("/* ß */", "utf-16"),
        ("a + " * 50_000, "utf-8"),
    ],
    ids=["tabs", "wide", "latin-1", "kana", "kanji", "utf-16", "long"],
)
def test_the_underline_is_below_the_expression(tmp_path, before, encoding):
    saved = f"{before}x / y + 1;\r\n".encode(encoding)
    start = 1 + decode(saved, None).text.index("x / y")
    run = run_of(tmp_path, alarm(line=1, column=start + 2, extent=[1, start, 1, start + 5]))
    (tmp_path / "src/pid.c").write_bytes(saved)
    assert underlined(shown(run)) == "x / y"
    assert before.strip()[-6:] in shown(run)


def test_a_long_line_loses_its_comment_before_its_code(tmp_path):
    run = run_of(tmp_path, alarm())
    (tmp_path / "src/pid.c").write_text("\n" * 5 + "\treturn 1000 / dt; //" + " why" * 30)
    assert "  6 | return 1000 / dt; // why why" in shown(run, width=40)


def test_an_alarm_is_shown_without_its_source(tmp_path):
    assert "| 1000 / dt" in shown(run_of(tmp_path, alarm(file="gone.c")))


def test_colour_changes_nothing_else(tmp_path):
    run = mixed_run(tmp_path)
    for plain, coloured in [
        (shown(run), shown(run, color=True)),
        (summary(run), summary(run, color=True)),
    ]:
        assert "\x1b" not in plain
        assert coloured != COLOUR.sub("", coloured) == plain


@pytest.mark.parametrize("color", [False, True])
@pytest.mark.parametrize("width", [24, 300])
def test_source_text_stays_text(tmp_path, width, color):
    run = awkward_run(tmp_path)
    style = {"width": width, "color": color, "encoding": "ascii"}
    parts = [
        shown(run, **style),
        summary(run, **style),
        terminal.render_failure(run, run.units[-1], **style),
        terminal.render_suppression(run, run.suppression_problems[0], **style),
    ]
    for text in (COLOUR.sub("", part) for part in parts):
        assert all(word in text for word in ("[bold]x[/]", "[/oops]", ":smile:", "\\x1b[31m"))
        assert text.isascii() and text.replace("\n", "").isprintable()
        assert not re.search(r"(?m)^\s*::|##\[", text)


def test_the_summary_counts_checks_and_groups_by_origin(tmp_path):
    loop = {"kind": "loop", "name": "i", "summary": "a loop"}
    run = run_of(tmp_path, alarm(origin=loop), *[alarm()] * 31, alarm(status="baselined"))
    assert summary(run).split("\n") == [
        "32 new alarms",
        "Checks: 41 proven, 33 alarmed, 6 assumed, 2 unreachable",
        "Accepted alarms: 1 baselined",
        "Origins:",
        "  31 alarms come from `adc_raw`, which has no range",
        "  1 alarm comes from a loop",
        "Assumptions:",
        "  src/pid.c:5: `out` is valid",
    ]


def test_the_summary_lists_all_that_needs_attention(tmp_path):
    text = summary(mixed_run(tmp_path))
    assert text.startswith("Coverage: 1 file not analyzed\nNot analyzed:\n")
    assert "\n1 file could not be analyzed, 2 new alarms (1 definite), 1 malformed" in text
    for part in (
        "src/bad.c: expected `;`",
        "src/old.c: out-of-bounds at `a[i]`",
        "pid.c:2: unused",
    ):
        assert part in text


def test_long_lists_are_cut_unless_verbose(tmp_path):
    run = run_of(tmp_path)
    run.units += [failed_unit(f"{number}.c") for number in range(20)]
    assert "and 12 more" in summary(run) and "19.c" not in summary(run)
    assert "19.c" in summary(run, verbose=True)


def test_a_plain_run_imports_nothing_heavy():
    code = (
        "import sys, pytest_absint.gate, pytest_absint.reports.github as github\n"
        "import pytest_absint.reports.progress\n"
        "github.job_summary(github.Run('.'))\n"
        "print({'rich', 'junit_xml', 'analyzer'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


class Screen(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal
        self.drawn = threading.Event()

    def write(self, text):
        if "1/3" in text and "[red]b.c" in text:
            self.drawn.set()
        return super().write(text)


def test_a_log_gets_a_line_with_the_pass_and_function_in_progress(monkeypatch):
    monkeypatch.setattr(progress, "_LOG_SECONDS", 0.01)
    log = Screen(False)
    with progress.Progress(3, log) as bar:
        bar.reached("[red]b.c", "pass 2, in step")
        bar.finished("a.c")
        bar.started("[red]b.c")
        assert log.drawn.wait(60)
    assert "b.c (pass 2, in step)\n" in log.getvalue()


@pytest.mark.parametrize("is_terminal", [True, False])
def test_the_bar_shows_on_a_terminal_only_and_is_wiped(monkeypatch, is_terminal):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("NO_COLOR", "1")
    screen = Screen(is_terminal)
    with progress.Progress(3, screen) as bar:
        bar.finished("a.c")
        bar.started("[red]b.c")
        assert screen.drawn.wait(60 if is_terminal else 0.3) == is_terminal
    assert not COLOUR.search(screen.getvalue())
    assert screen.getvalue().startswith("\r") == is_terminal
    assert screen.getvalue().endswith("\x1b[2K") if is_terminal else not screen.getvalue()
