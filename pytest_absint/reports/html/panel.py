"""The findings beside the sources. Each place in them links to its line."""

from collections import Counter

from pytest_absint.findings import Finding, Run
from pytest_absint.reports import digest, sources
from pytest_absint.reports.html.listing import Listings, alarm_id
from pytest_absint.reports.text import as_html, counted, place, prose_as_html, shortened

_QUOTED_CHARACTERS = 200
_FILTERS = {"kind": "All kinds", "status": "Any status", "file": "All files"}


def render(run: Run, listings: Listings) -> str:
    def entry(file: str, line: int, text: str) -> str:
        return f"{_link(listings, file, line)} {prose_as_html(text)}"

    failures = []
    for unit in digest.failed_units(run):
        file, line, _, cause = digest.failure_site(unit)
        failures.append(entry(file, line, f"{cause}\nNothing in {unit.path} is proven."))
    alarms = sorted(enumerate(run.alarms), key=lambda pair: digest.urgency(pair[1]))
    new = [_alarm(run, listings, *pair) for pair in alarms if pair[1].status == "new"]
    accepted = [_alarm(run, listings, *pair) for pair in alarms if pair[1].status != "new"]
    assumptions = [
        prose_as_html(message) + "<br>" + " ".join(_link(listings, *use) for use in uses)
        for message, uses in digest.assumptions(run).items()
        if not digest.is_contract(message)
    ]
    contracts = [
        entry(file, line, message)
        for (file, line), message in sorted(
            (use, message)
            for message, uses in digest.assumptions(run).items()
            if digest.is_contract(message)
            for use in uses
        )
    ]
    sections = {
        "Not analyzed": failures,
        "New alarms": new,
        "Origins": [prose_as_html(sentence) for sentence in digest.origins(run)],
        "Suppressions to mend": [
            entry(p.file, p.line, p.message) for p in run.suppression_problems
        ],
        digest.EDITED_TITLE: [
            entry(a.file, a.line, digest.edited_text(a)) for a in digest.edited_alarms(run)
        ],
        "Accepted alarms": accepted,
        "Stale baseline entries": [entry(e.file, 0, digest.stale_text(e)) for e in run.stale],
        "Contracts": contracts,
        "Assumptions": assumptions,
        "Files": _files(run, listings),
    }
    return _filters(run) + "\n".join(
        f"<h2>{title}</h2><ul>{''.join(f'<li>{each}</li>' for each in entries)}</ul>"
        for title, entries in sections.items()
        if entries
    )


def _filters(run: Run) -> str:
    """A list of choices for each `data-` attribute of the alarms."""
    if not run.alarms:
        return ""
    lists = []
    for name, everything in _FILTERS.items():
        counts = Counter(getattr(alarm, name) for alarm in run.alarms)
        options = "".join(
            f'<option value="{as_html(value)}">{as_html(value)} ({number:,})</option>'
            for value, number in sorted(counts.items())
        )
        lists.append(
            f'<select name="{name}" aria-label="Filter by {name}" autocomplete="off">'
            f'<option value="">{everything}</option>{options}</select>'
        )
    return f'<form id="filters">{"".join(lists)}<output></output></form>'


def _link(listings: Listings, file: str, line: int = 0) -> str:
    label, anchor = as_html(place(file, line)), listings.anchor(file, line)
    return f'<a href="#{anchor}">{label}</a>' if anchor else label


def _alarm(run: Run, listings: Listings, index: int, alarm: Finding) -> str:
    parts = [f"<p>{prose_as_html(alarm.full_message)}</p>"]
    parts.append(f'<p class="aside">{prose_as_html(digest.meaning(alarm))}</p>')
    if alarm.witness:
        steps = "".join(
            f"<li>{_link(listings, step['file'], step['line'])} "
            f"<code>{as_html(step['note'])}</code></li>"
            for step in alarm.witness["steps"]
        )
        parts.append(f"<h3>It fails with</h3><ol>{steps}</ol>")
    if alarm.slice:
        steps = "".join(_step(run, listings, s["file"], s["line"], s["note"]) for s in alarm.slice)
        parts.append(f'<h3>How it comes about</h3><ol class="slice">{steps}</ol>')
    if alarm.call_stack:
        calls = "".join(
            f"<li>{_link(listings, frame['file'], frame['line'])} {as_html(call)}</li>"
            for frame, call in digest.calls(alarm)
        )
        parts.append(f"<h3>Call stack</h3><ol>{calls}</ol>")
    if alarm.status == "new":
        steps = "".join(f"<li>{prose_as_html(step)}</li>" for step in digest.next_steps(alarm))
        parts.append(f'<h3>What to do</h3><ul class="advice">{steps}</ul>')
    else:
        parts.append(f"<h3>{alarm.status.capitalize()}</h3><p>{as_html(alarm.reason)}</p>")
    anchor = listings.anchor(alarm.file, alarm.line) or ""
    data = "".join(f' data-{name}="{as_html(getattr(alarm, name))}"' for name in _FILTERS)
    return (
        f'<details id="{alarm_id(index)}" class="{alarm.status}" data-place="{anchor}"{data}>'
        f"<summary><b>{as_html(digest.title(alarm))}</b> "
        f"<span>{as_html(place(alarm.file, alarm.line))}</span></summary>{''.join(parts)}</details>"
    )


def _step(run: Run, listings: Listings, file: str, line: int, note: str) -> str:
    code = shortened((sources.load(run.root, file).line(line) or "").strip(), _QUOTED_CHARACTERS)
    body = (
        f"<small>{as_html(place(file, line))}</small><code>{as_html(code)}</code>"
        f"<em>{prose_as_html(note)}</em>"
    )
    anchor = listings.anchor(file, line)
    return f'<li><a href="#{anchor}">{body}</a></li>' if anchor else f"<li><a>{body}</a></li>"


def _files(run: Run, listings: Listings) -> list[str]:
    remarks = {
        unit.path: counted(sum(unit.checks.values()), "check")
        + f", {unit.checks['alarm']:,} alarmed" * bool(unit.checks["alarm"])
        for unit in run.units
    } | {unit.path: digest.failure_title(unit) for unit in digest.failed_units(run)}
    return [
        f'{_link(listings, file)} <span class="aside">{remarks.get(file, "")}</span>'
        for file in listings.files
    ]
