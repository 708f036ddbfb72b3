"""Data races: which access stands for each variable, and what to say of both sides."""

from analyzer.checks.findings import Failure, Race
from analyzer.checks.trace import Event
from analyzer.ir.spans import Span
from analyzer.results import SliceLine


def one_race_each(failures: list[Failure]) -> list[Failure]:
    """Of the races on a variable or field, keep the one that is most likely the mistake: in the
    user's own code, without any protection, and a write. It comes first in its `races`."""

    def rank(pair: tuple[Failure, Race]) -> tuple[bool, bool, bool, str, int, int]:
        span, race = pair[0].check.span, pair[1]
        foreign = pair[0].reported_at is not None or span.source.is_system(span.file)
        return foreign, race.guarded, not race.writes, span.file, span.line, span.first

    kept: set[Failure] = set()
    seen: set[tuple[object, str]] = set()
    for failure, race in sorted([(f, race) for f in failures for race in f.races], key=rank):
        if (race.owner, race.field) not in seen:
            seen.add((race.owner, race.field))
            if failure not in kept:
                kept.add(failure)
                failure.races.remove(race)
                failure.races.insert(0, race)
    return [failure for failure in failures if not failure.races or failure in kept]


def race_message(race: Race) -> str:
    theirs, mine = "write" if race.other_writes else "read", "written" if race.writes else "read"
    harm = ""
    if race.tears:
        harm = ", so a value may be torn"
    elif race.writes and race.other_writes:
        harm = ", so an update may be lost"
    return f"{race.other} may {theirs} {_name(race)} while it is {mine} here{harm}"


def race_slice(race: Race, span: Span) -> list[SliceLine]:
    """The other side, by the calls that lead to it, and then the alarm's own."""
    lines: list[SliceLine] = []
    event: Event | None = race.other_event
    place, note = race.other_span, f"{race.other} {'writes' if race.other_writes else 'reads'}"
    note += f" {_name(race)}"
    while event is not None:
        if not place.source.is_system(place.file):
            lines.insert(0, SliceLine(file=place.file, line=place.line, note=note))
            note = f"{race.other} calls `{event.context.function.name}`"
        event = event.context.caller
        place = place if event is None else event.instruction.span
    note = (
        f"{_name(race)} is {'written' if race.writes else 'read'} with no protection against that"
    )
    if lines and (lines[-1]["file"], lines[-1]["line"]) == (span.file, span.line):
        note = f"{lines.pop()['note']}; {note}"
    return [*lines, SliceLine(file=span.file, line=span.line, note=note)]


def race_advice(race: Race) -> list[str]:
    means = "a critical section" if "handler" in race.other.split() else "one mutex"
    advice = [f"Guard every access to {_name(race)} with {means}, or make it `_Atomic`."]
    if not (race.tears or (race.writes and race.other_writes)):
        advice.append(
            "If it is one word and has a single writer, declaring it `volatile` is enough."
        )
    return advice


def _name(race: Race) -> str:
    if race.owner.symbol is None:
        return race.owner.phrase() + race.field
    return f"`{race.owner.name}{race.field}`"
