"""Alarms, failed analyses and the closing summary, as a compiler would print them."""

from collections.abc import Sequence

from pytest_absint.findings import Finding, Run, SuppressionProblem, Unit
from pytest_absint.reports import digest, excerpt, sources
from pytest_absint.reports.page import Page
from pytest_absint.reports.text import counted, place

_ERROR = "bold red"
_WARNING = "bold yellow"
_MOST_LISTED = 8  # entries of a list in the summary, and calls of a stack, without -v


def render_alarm(
    run: Run, alarm: Finding, *, width: int, color: bool, verbose: bool, encoding: str | None = None
) -> str:
    page = Page(width, color, encoding)
    where = place(alarm.file, alarm.line, alarm.column)
    _headline(page, where, digest.title(alarm), alarm.full_message)
    if alarm.witness:
        inputs = (
            digest.inputs(alarm, len(alarm.witness["steps"])) if verbose else digest.inputs(alarm)
        )
        page.paragraph(("It fails with:", "bold"), (inputs, ""), first="  ", rest="    ")
    source = sources.load(run.root, alarm.file)
    if not excerpt.underline(page, source, alarm.line, alarm.column, alarm.extent, _ERROR):
        page.paragraph((alarm.expression, ""), first="  | ", rest="  | ")
    page.paragraph((digest.meaning(alarm), ""), first="  ")

    if verbose and alarm.full_slice:
        page.heading("Everything that it depends on:")
        excerpt.steps(page, run.root, alarm.full_slice)
    if alarm.slice:
        page.heading("How it comes about:")
        excerpt.steps(page, run.root, alarm.slice)
    if alarm.call_stack:
        page.heading("Call stack:")
        _call_stack(page, alarm, verbose)

    if alarm.status == "new":
        page.heading("What to do:")
        for step in digest.next_steps(alarm):
            page.paragraph((step, ""), first="  - ", rest="    ")
    else:
        page.heading(f"Accepted ({alarm.status})" + f": {alarm.reason}" * bool(alarm.reason))
    return page.render()


def render_failure(
    run: Run, unit: Unit, *, width: int, color: bool, encoding: str | None = None
) -> str:
    page = Page(width, color, encoding)
    file, line, column, cause = digest.failure_site(unit)
    _headline(page, place(file, line, column), digest.failure_title(unit), cause)
    excerpt.underline(page, sources.load(run.root, file), line, column, [], _ERROR)
    page.line()
    page.paragraph(
        (f"Nothing in {page.visible(unit.path)} is proven until its analysis finishes.", ""),
        ("To leave the file out on purpose, list it under `exclude` in the settings.", ""),
        rest="",
    )
    return page.render()


def render_suppression(
    run: Run, problem: SuppressionProblem, *, width: int, color: bool, encoding: str | None = None
) -> str:
    page = Page(width, color, encoding)
    where = place(problem.file, problem.line)
    _headline(page, where, f"{problem.problem} suppression", problem.message)
    excerpt.underline(page, sources.load(run.root, problem.file), problem.line, 0, [], _ERROR)
    return page.render()


def render_summary(
    run: Run, *, width: int, color: bool, verbose: bool, encoding: str | None = None
) -> str:
    page = Page(width, color, encoding)

    def section(title: str, entries: Sequence[tuple[str, str]], style: str = "bold") -> None:
        if entries:
            page.paragraph((title, style))
        shown = entries if verbose or len(entries) <= _MOST_LISTED + 1 else entries[:_MOST_LISTED]
        for where, text in shown:
            location = page.visible(f"{where}:" if where else "")
            page.paragraph((location, "cyan"), (text, ""), first="  ", rest="    ")
        if len(shown) < len(entries):
            more = f"and {len(entries) - len(shown):,} more (-v lists all)"
            page.paragraph((more, "dim"), first="  ", rest="    ")

    failed = [(unit.path, _failure_line(unit)) for unit in digest.failed_units(run)]
    if coverage := digest.coverage(run):
        page.paragraph(("Coverage:", "bold"), (coverage, ""))
    doubt = _ERROR if run.strict else _WARNING
    gaps = sorted(run.gaps(), key=lambda gap: gap.function is not None)
    omitted = failed + [(gap.file, gap.text) for gap in gaps]
    section("Not analyzed:", omitted, _ERROR if failed else doubt)
    idle = [(place(name.file, name.line), name.text) for name in run.idle_settings()]
    section("Settings without effect:", idle, doubt)
    passed, headline = digest.outcome(run)
    page.paragraph((headline[0].upper() + headline[1:], "bold green" if passed else _ERROR))
    page.paragraph(("Checks:", "bold"), (digest.check_counts(run), ""))
    if accepted := digest.accepted_counts(run):
        page.paragraph(("Accepted alarms:", "bold"), (accepted, ""))
    for title, is_accepted in (("Confirmed", False), (digest.ACCEPTED_CONFIRMED_TITLE, True)):
        alarms = digest.confirmed(run, is_accepted)
        failing = [(place(a.file, a.line), digest.confirmed_text(a)) for a in alarms]
        section(f"{title}:", failing, _WARNING if is_accepted else _ERROR)
    section("Origins:", [("", sentence) for sentence in digest.origins(run)])
    section("Assumptions:", _assumptions(run, verbose))
    edited = [(place(a.file, a.line), digest.edited_text(a)) for a in digest.edited_alarms(run)]
    section(f"{digest.EDITED_TITLE}:", edited, _WARNING)
    stale = [(entry.file, digest.stale_text(entry)) for entry in run.stale]
    section("Stale baseline entries (`--absint-prune-baseline` drops them):", stale, _WARNING)
    for kind, style in (("malformed", _ERROR), ("unused", _WARNING)):
        problems = [each for each in run.suppression_problems if each.problem == kind]
        entries = [(place(each.file, each.line), each.message) for each in problems]
        section(f"{kind.capitalize()} suppressions:", entries, style)
    return page.render()


def _headline(page: Page, where: str, title: str, message: str) -> None:
    page.paragraph((page.visible(where) + ":", "bold"), (title + ":", _ERROR), (message, ""))


def _call_stack(page: Page, alarm: Finding, verbose: bool) -> None:
    calls = digest.calls(alarm)
    half = _MOST_LISTED // 2
    hidden = (
        range(0) if verbose or len(calls) <= _MOST_LISTED + 1 else range(half, len(calls) - half)
    )
    for index, (frame, call) in enumerate(calls):
        if index not in hidden:
            where = page.visible(place(frame["file"], frame["line"]))
            page.paragraph((where + ":", "cyan"), (call, ""), first="  ", rest="    ")
        elif index == hidden.start:
            page.paragraph((f"... {len(hidden)} more calls (-v lists all)", "dim"), first="  ")


def _failure_line(unit: Unit) -> str:
    file, line, _, cause = digest.failure_site(unit)
    cause = cause.partition("\n")[0]
    return f"{cause} (at {place(file, line)})" if line else cause


def _assumptions(run: Run, verbose: bool) -> list[tuple[str, str]]:
    entries = []
    contracts = []
    for message, uses in digest.assumptions(run).items():
        if digest.is_contract(message) and not verbose:
            contracts.append(uses[0])
            continue
        first, *others = (place(file, line) for file, line in uses)
        also = ", ".join(others) if verbose else counted(len(others), "other place")
        entries.append((first, f"{message} (also at {also})" if others else message))
    if contracts:
        text = f"{counted(len(contracts), 'contract')} of pointers from outside; -v lists them"
        entries.append((place(*contracts[0]), text))
    return entries
