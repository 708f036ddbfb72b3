"""The two modes (paper, 5.3). Iteration mode only computes states; checking mode runs on final
ones, and records here what it finds."""

from analyzer.checks.findings import Check, Checks, Failure, Findings, Site
from analyzer.checks.kinds import BOUNDS, DEFAULT_KINDS
from analyzer.checks.trace import Access, Context, Event
from analyzer.ir.expressions import Expression
from analyzer.ir.spans import Span
from analyzer.memory.content import Content
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import MemoryObject
from analyzer.numeric.integers import ZERO
from analyzer.numeric.value import Value
from analyzer.request import Request
from analyzer.semantics.locations import Location


class Operand:
    """An expression with the value that it last had."""

    def __init__(self, expression: Expression) -> None:
        self.expression = expression
        self.value: Value = ZERO


class Pass:
    def __init__(self, request: Request) -> None:
        self.kinds = {*DEFAULT_KINDS, *request.enable} - set(request.disable)
        self.checks = Checks()
        self.findings = Findings()
        self.checking = False
        self.steps = 0
        self.recovered = False  # no execution survived a check, so a result was made up
        self.excused = False  # a check of a disabled kind may have failed, which stops nothing
        self.one_of_several = False  # this visit is one of several cases, so no failure is certain
        # In checking mode, where the analysis is.
        self.context: Context | None = None
        self.event: Event | None = None
        self.site: Site | None = None
        self.visit = 0
        # All events share these, since each call of outside code changes many objects.
        self._changes: dict[MemoryObject, Access] = {}
        self._outside_changes: dict[MemoryObject, Access] = {}

    def begin(self, site: Site) -> None:
        """One state reaches an instruction."""
        self.steps += 1
        self.recovered = self.excused = False
        if self.checking:
            assert self.context is not None
            site.visits += 1
            self.site = site
            self.visit = self.steps
            self.event = self.findings.trace.event(self.context, site.instruction)
            self.event.visits += 1

    def declare(self, kind: str, span: Span) -> None:
        """A check that could not be known before the analysis reached it."""
        if self.checking and kind in self.kinds and self.site is not None:
            self.checks.declare(span, kind, self.site)

    def fail(
        self, kind: str, span: Span, certain: bool, problem: str, culprits: list[Operand]
    ) -> None:
        """`certain`: every execution in this state fails."""
        if kind not in self.kinds:
            self.excused = True
        failure = self._note(self.findings.alarms, kind, span, problem)
        if failure is None:
            return
        event = self.event
        assert event is not None
        here = failure.by_event.get(event)
        if here is None:
            here = failure.by_event[event] = Failure(failure.check, problem, event)
        self._add_visit(failure, certain, culprits)
        self._add_visit(here, certain, culprits)

    def _add_visit(self, failure: Failure, certain: bool, culprits: list[Operand]) -> None:
        if certain and not self.one_of_several and failure.last_certain != self.visit:
            failure.last_certain = self.visit
            failure.certain_visits += 1
        for culprit in culprits:
            value, known = culprit.value, failure.culprits.get(culprit.expression)
            if not isinstance(value, Content):
                width = culprit.expression.type.size * 8
                joined = value if known is None else JOIN.values(known, value, width)
                failure.culprits[culprit.expression] = joined

    def note_size(self, span: Span, owner: MemoryObject, size: int) -> None:
        """The access at `span`, which has just failed, may find only `size` bytes in `owner`."""
        check = self.checks.all.get((span, BOUNDS)) if self.checking else None
        failure = None if check is None else self.findings.alarms.get(check)
        here = None if failure is None or self.event is None else failure.by_event.get(self.event)
        if here is not None:
            here.sizes[owner] = min(size, here.sizes.get(owner, size))

    def assume(self, kind: str, span: Span, assumption: str) -> None:
        """The check holds if the assumption does."""
        if self._note(self.findings.assumed, kind, span, assumption) is not None:
            self.state_assumption(assumption, span)

    def state_assumption(self, assumption: str, span: Span) -> None:
        if self.checking and self.site is not None:
            self.findings.state_assumption(self.site.function.name, assumption, span)

    def _note(
        self, found: dict[Check, Failure], kind: str, span: Span, text: str
    ) -> Failure | None:
        site, event = self.site, self.event
        if not self.checking or kind not in self.kinds or site is None or event is None:
            return None
        check = self.checks.declare(span, kind, site)
        failure = found.get(check)
        if failure is None:
            failure = found[check] = Failure(check, text, event)
        elif len(failure.events) < 8 and event not in failure.events:
            failure.events.append(event)
        return failure

    def record(self, location: Location, value: Value | None, write: bool) -> None:
        event = self.event
        if event is None or not (location.portions or location.place):
            return
        accesses = event.writes if write else event.reads
        key: object = location.portions[0].owner if location.place is None else location.place
        record_access(accesses, key, location, value)

    def record_change(self, owner: MemoryObject, outside: bool) -> None:
        """Any part of an object may have been written."""
        if self.checking and self.event is not None:
            changes = self._outside_changes if outside else self._changes
            access = changes.get(owner)
            if access is None:
                access = changes[owner] = Access(None, None, owner.bits)
                access.portions[owner] = ZERO
                access.certain = False
                access.outside = outside
            self.event.writes[access] = access


def record_access(
    accesses: dict[object, Access], key: object, location: Location, value: Value | None
) -> Access:
    access = accesses.get(key)
    if access is None:
        access = accesses[key] = Access(location.place, location.type, location.width)
    elif access.width != location.width:
        access.width, access.type, access.value = max(access.width, location.width), None, None
        access.certain = False
    for portion in location.portions:
        known = access.portions.get(portion.owner)
        if known is not portion.offsets:
            access.portions[portion.owner] = (
                portion.offsets if known is None else known.join(portion.offsets)
            )
    if not location.exact:
        access.certain = False
    if location.flags or location.volatile:
        access.outside = True
    if value is not None and access.type is not None:
        old = access.value
        if old is not value:
            access.value = value if old is None else JOIN.values(old, value, access.width)
    return access
