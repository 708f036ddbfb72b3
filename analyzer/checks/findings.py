"""Checks, and what one pass over the program found at them."""

from typing import final

from analyzer.checks.trace import Event, Trace
from analyzer.ir.expressions import Expression
from analyzer.ir.instructions import Instruction
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.memory.objects import MemoryObject
from analyzer.memory.state import State
from analyzer.numeric.value import Value


@final
class Site:
    """An instruction, with how often checking mode has run it in this pass."""

    def __init__(self, instruction: Instruction, function: Function) -> None:
        self.instruction = instruction
        self.function = function
        self.visits = 0
        self.activation = -1  # the call in which some execution last got through it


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

    def __init__(self) -> None:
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
class Failure:
    """A check that may fail, or that rests on an assumption.

    In `problem`, `{may}` stands for "may" or "will". `culprits` are the operands whose values are
    too weak, with all the values that they had when it failed. `by_event` tells the same of each
    calling context alone.
    """

    def __init__(self, check: Check, problem: str, event: Event) -> None:
        self.check = check
        self.problem = problem
        self.events = [event]
        self.culprits: dict[Expression, Value] = {}
        self.sizes: dict[MemoryObject, int] = {}  # the least, of those sized at run time
        self.certain_visits = 0
        self.last_certain = -1
        self.definite = False
        self.by_event: dict[Event, Failure] = {}


@final
class Findings:
    def __init__(self) -> None:
        self.alarms: dict[Check, Failure] = {}
        self.assumed: dict[Check, Failure] = {}
        # By function and text, the first place where it is used.
        self.assumptions: dict[tuple[str, str], Span] = {}
        self.reached: set[Site] = set()
        self.entered: set[Function] = set()
        # By function and label: a state on entering the loop, and all states at its head.
        self.invariants: dict[tuple[Function, Instruction], tuple[State, State]] = {}
        self.trace = Trace()

    def state_assumption(self, function: str, message: str, span: Span) -> None:
        first = self.assumptions.get((function, message))
        if first is None or span.line < first.line:
            self.assumptions[(function, message)] = span

    def close(self, checks: Checks) -> None:
        for failure in self.alarms.values():
            failure.definite = failure.certain_visits == failure.check.visits()
        for site in checks.sites.values():
            if site.visits:
                self.reached.add(site)
                site.visits = 0
