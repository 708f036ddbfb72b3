"""Checks, and what one pass over the program found at them."""

from typing import final

from analyzer.checks.trace import Event, Trace
from analyzer.checks.violations import Operand, Premise, Reason, Violation
from analyzer.ir.expressions import Expression
from analyzer.ir.instructions import Instruction
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.limits import MAX_FAILING_EVENTS
from analyzer.memory.content import Content
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue
from analyzer.numeric.value import Value


@final
class Site:
    """An instruction, with how often checking mode has run it in this pass."""

    def __init__(self, instruction: Instruction, function: Function) -> None:
        self.instruction = instruction
        self.function = function
        self.visits = 0
        self.activation = -1  # the call in which some execution last got through it

    def visit(self) -> None:
        self.visits += 1

    def pass_in(self, activation: int) -> None:
        self.activation = activation


@final
class Check:
    def __init__(self, span: Span, kind: str, site: Site) -> None:
        self.span = span
        self.kind = kind
        self.sites = [site]

    def visits(self) -> int:
        return sum([site.visits for site in self.sites])


@final
class Checks:
    """All that are known so far. Those of a library model appear when a call reaches it."""

    def __init__(self, kinds: set[str]) -> None:
        self.kinds = kinds  # those that are enabled
        self.all: dict[tuple[Span, str], Check] = {}
        self.sites: dict[Instruction, Site] = {}

    def site(self, instruction: Instruction, function: Function) -> Site:
        site = self.sites.get(instruction)
        if site is None:
            site = self.sites[instruction] = Site(instruction, function)
        return site

    def declare(self, span: Span, kind: str, site: Site) -> Check:
        key = (span, kind)
        check = self.all.get(key)
        if check is None:
            check = self.all[key] = Check(span, kind, site)
        elif site not in check.sites:
            check.sites.append(site)
        return check


@final
class Race:
    """An access to a `field` of `owner`, and the access of another thread that may interrupt it."""

    def __init__(
        self,
        owner: MemoryObject,
        field: str,
        writes: bool,
        guarded: bool,
        other: str,
        other_writes: bool,
        other_span: Span,
        other_event: Event,
        tears: bool,
    ) -> None:
        self.owner, self.field, self.writes, self.guarded = owner, field, writes, guarded
        self.other, self.other_writes = other, other_writes
        self.other_span, self.other_event = other_span, other_event
        self.tears = tears  # both are wider than a word


@final
class Failure:
    """A check that may fail, or that rests on an assumption.

    `cause` is the first that was seen. `culprits` are the operands whose values are too weak, with
    all the values that they had when it failed. `by_event` tells the same of each calling context
    alone.
    """

    def __init__(self, check: Check, cause: Violation | Premise, event: Event) -> None:
        self.check = check
        self.cause = cause
        self.events = [event]
        self.culprits: dict[Expression, Value] = {}
        self.required: dict[Expression, IntValue] = {}  # of the culprits that have such a range
        self.sizes: dict[MemoryObject, int] = {}  # the least, of those sized at run time
        self.certain_visits = 0
        self._last_certain = -1
        self.definite = False
        self.by_event: dict[Event, Failure] = {}
        self.reported_at: Event | None = None  # if that is not where the check is
        self.races: list[Race] = []

    def seen_from(self, place: Event, definite: bool) -> "Failure":
        """Of one calling context's failure."""
        other = Failure(self.check, self.cause, self.events[0])
        other.culprits, other.required, other.sizes = self.culprits, self.required, self.sizes
        other.by_event, other.reported_at = {self.events[0]: self}, place
        other.races = list(self.races)
        other.definite = definite or self.certain_visits >= self.events[0].visits
        return other

    def reason(self) -> Reason | None:
        return self.cause.reason if isinstance(self.cause, Violation) else None

    def add_event(self, event: Event) -> None:
        if len(self.events) < MAX_FAILING_EVENTS and event not in self.events:
            self.events.append(event)

    def add_visit(self, violation: Violation, event: Event, certain_in: int) -> None:
        """`certain_in` numbers the visit if every execution in it fails, and is -1 otherwise."""
        here = self.by_event.get(event)
        if here is None:
            here = self.by_event[event] = Failure(self.check, violation, event)
        for failure in (self, here):
            if certain_in >= 0 and failure._last_certain != certain_in:
                failure._last_certain = certain_in
                failure.certain_visits += 1
            failure._add_operands(violation.operands)
            if violation.required is not None and violation.operands:
                failure.required[violation.operands[0].expression] = violation.required

    def _add_operands(self, operands: list[Operand]) -> None:
        for operand in operands:
            value, known = operand.value, self.culprits.get(operand.expression)
            if not isinstance(value, Content):
                width = operand.expression.type.size * 8
                joined = value if known is None else JOIN.values(known, value, width)
                self.culprits[operand.expression] = joined

    def revise(self, definite: bool) -> None:
        """From what other passes, units or contexts have shown."""
        self.definite = definite


@final
class Findings:
    def __init__(self) -> None:
        self.alarms: dict[Check, Failure] = {}
        self.assumed: dict[Check, Failure] = {}
        # By function and text, the first place where it is used.
        self.assumptions: dict[tuple[str, str], Span] = {}
        self.reached: set[Site] = set()
        self.entered: set[Function] = set()
        # How many bytes of an outside object without a contract are accessed, and whether at
        # constant offsets alone.
        self.needs: dict[MemoryObject, tuple[int, bool]] = {}
        # By function and label: a state on entering the loop, and all states at its head.
        self.invariants: dict[tuple[Function, Instruction], tuple[State, State]] = {}
        self.trace = Trace()

    def state_assumption(self, function: str, message: str, span: Span) -> None:
        first = self.assumptions.get((function, message))
        if first is None or span.line < first.line:
            self.assumptions[(function, message)] = span

    def note_need(self, owner: MemoryObject, end: int, is_constant: bool) -> None:
        most, were_constant = self.needs.get(owner, (0, True))
        self.needs[owner] = (max(most, end), is_constant and were_constant)

    def close(self, checks: Checks) -> None:
        for failure in self.alarms.values():
            failure.definite = failure.certain_visits == failure.check.visits()
        for site in checks.sites.values():
            if site.visits:
                self.reached.add(site)
                site.visits = 0
