"""One run: the script of inputs that it follows, and the journal of what it met."""

import math
import random
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Final

from analyzer.ir.program import DataModel, Function
from analyzer.ir.spans import Span
from analyzer.limits import LONG_RUN_PATIENCE, MAX_FORKS, MAX_TRACED_INPUTS, RUN_PATIENCE
from analyzer.witness.execution import terms
from analyzer.witness.execution.endings import Ended, Fault, Inexact, OutOfSteps
from analyzer.witness.execution.formats import Format
from analyzer.witness.execution.memory import Block, Memory
from analyzer.witness.execution.terms import Key, Number, Term

# What an input is
ARGUMENT: Final = "argument"
RESULT: Final = "result"  # of a function without a body
CONTENT: Final = "content"  # of memory from outside
READING: Final = "reading"  # of volatile memory
CALL: Final = "call"  # from outside
ASSIGNMENT: Final = "assignment"  # by a library's caller, to an external variable
ORDER: Final = "order"  # of evaluation
CHOICE: Final = "choice"  # between a few things that may happen; the first is the usual one
STRIKE: Final = "strike"  # of a handler


@dataclass(frozen=True)
class Script:
    """Calls with the same number have the same inputs. An input that is not in `values` has its
    source's `steady` value, or one picked by `seed`, or else the one nearest to zero."""

    calls: tuple[tuple[Function, int], ...]
    values: dict[Key, Number] = field(default_factory=dict)
    steady: dict[str, Number] = field(default_factory=dict)
    seed: int = 0
    patience: int = RUN_PATIENCE  # steps that it may go on for without a new branch
    skew: int = 0  # moves the results that C libraries differ in, as by units in the last place


@dataclass(slots=True, eq=False)
class Input:
    key: Key
    kind: str
    value: Number
    lo: Number
    hi: Number
    bits: int  # of a float's format; 0 for an integer

    def simplest(self) -> Number:
        return min(max(0.0 if self.bits else 0, self.lo), self.hi)


@dataclass(slots=True)
class Event:
    """Something that the outside did, for the story and the C file."""

    kind: str
    span: Span
    name: str
    value: Any = None
    block: Block | None = None  # where the value went
    offset: int = 0
    type: Any = None
    filler: str = ""  # the outside code or hardware that has put the value there


@dataclass(slots=True)
class Extra:
    """An argument for the `...` of a function that outside code calls."""

    value: Any
    format: Format


@dataclass(slots=True)
class Fork:
    """With inputs for which `wanted` holds, the run would have reached `edge`."""

    edge: Hashable
    wanted: Term
    binds: bool  # what follows rests on its not holding
    fails: bool  # `edge` is the span and kind of a check


class Run:
    """The compiled code refers to this one object, so it is reset and not made anew."""

    def __init__(
        self, model: DataModel, kinds: frozenset[str], watches: Callable[[Span], bool]
    ) -> None:
        self.model = model
        self.kinds = kinds
        self.watches = watches  # the places at which a failure is sought
        self.zero_is_memory = False
        self.excluded: frozenset[str] = frozenset()  # sources that get no alarms of their own
        self.memory = Memory(model.big_endian, model.pointer_size)
        self.pick: Callable[[random.Random, Input], Number] = lambda _, input: input.value
        self.reset(Script(()), 0, False)

    def reset(self, script: Script, limit: int, tracing: bool) -> None:
        self.script = script
        self.limit = limit
        self.tracing = tracing
        self.steps = 0
        self.checkpoint = min(limit, RUN_PATIENCE // 2)
        self.stall = 0  # the most steps that a new branch has taken to come
        self.scope = 0
        self.counts: dict[str, int] = {}
        self.stack: list[Span] = []  # the calls under way
        self.frame: list[Any] = []  # of the latest caller
        self.span: Span  # of the latest access or call that may need an input
        self.inputs: list[Input] = []
        self.events: list[Event] = []
        self.forks: list[Fork] = []
        self.hits: dict[Hashable, int] = {}  # by branch taken
        self.margins: dict[tuple[Span, str], Number] = {}  # how near each check came to failing
        self.wraps: dict[tuple[Span, str], Fault] = {}  # the failures that C defines
        self.loans: list[tuple[Block, int, Span]] = []  # where addresses of locals were stored
        self.overwritten: set[tuple[Block, int]] = set()  # inputs that the program has written
        self.ending: Ended | None = None
        self.approximate = False  # it used a result that C libraries differ in
        self.portable = True  # a build for the host would do the same
        self.memory.reset()
        self._branches = self._last_news = self._inputs_read = 0
        self._scales: dict[tuple[Span, str], int] = {}
        self._random = random.Random(script.seed) if script.seed else None
        self._picked: dict[Key, Number] = {}

    def spend(self, steps: int) -> None:
        if steps > self.limit:
            raise Inexact("too much memory is touched at once")
        self.steps += steps
        if self.steps > self.checkpoint:
            self.review()

    def review(self) -> None:
        """A run goes on while it finds new branches. So it does for longer while it reads no
        input, and to the end if it has read none, since there is then no other run to try."""
        if len(self.hits) != self._branches:
            self.stall = max(self.stall, self.steps - self._last_news)
            self._branches, self._last_news = len(self.hits), self.steps
        patience = self.script.patience
        if len(self.inputs) == self._inputs_read:
            patience = min(patience * 8, LONG_RUN_PATIENCE * 2) if self.inputs else self.limit
        self._inputs_read = len(self.inputs)
        if self.steps >= min(self.limit, self._last_news + patience):
            raise OutOfSteps
        self.checkpoint = min(self.limit, self.steps + RUN_PATIENCE // 2)

    def draw(
        self, kind: str, source: str, lo: Number, hi: Number, bits: int = 0, index: int = -1
    ) -> Number:
        """The source's next value, or the one with this index."""
        if index < 0:
            index = self.counts.get(source, 0)
            self.counts[source] = index + 1
        key, script = (self.scope, source, index), self.script
        input = Input(key, kind, script.values.get(key, script.steady.get(source)), lo, hi, bits)
        value = input.value
        if value is None and self._random is not None:
            if key not in self._picked:
                self._picked[key] = self.pick(self._random, input)
            value = self._picked[key]
        if value is None or isinstance(value, float) != bool(bits):
            value = input.simplest()
        input.value = value = min(max(value, lo), hi)
        self.inputs.append(input)
        self.steps += 2
        if self.tracing and lo < hi and kind not in (ORDER, CHOICE, STRIKE):  # noqa: SIM102
            if len(self.inputs) <= MAX_TRACED_INPUTS:
                return terms.from_input(key, value, lo, hi)
        return value

    def choose(self, source: str, count: int, kind: str = CHOICE) -> int:
        choice: int = self.draw(kind, source, 0, count - 1)
        if choice:
            self.hits[source, choice] = 1
        return choice

    def settle(self, source: str) -> int:
        """A choice that the linker makes, once for the whole run."""
        scope, self.scope = self.scope, 0
        choice: int = self.draw(CHOICE, source, 0, 1, index=0)
        self.scope = scope
        self.portable = self.portable and not choice
        return choice

    def note(self, kind: str, name: str, value: Any = None) -> None:
        self.events.append(Event(kind, self.user_span(self.span), name, value))

    def fork(self, edge: Hashable, test: Number, binds: bool = True, fails: bool = False) -> None:
        """`test` is a traced truth value, and `edge` is where its other value leads."""
        self.steps += 3
        if terms.PLACEMENT in test.term.inputs:
            self.portable = self.portable and not binds
        elif len(self.forks) < MAX_FORKS:
            wanted = terms.negation(test.term) if test else test.term
            self.forks.append(Fork(edge, wanted, binds, fails))

    def decide(self, place: Hashable, test: Number) -> bool:
        """A branch inside a model."""
        edge = (place, bool(test))
        self.hits[edge] = self.hits.get(edge, 0) + 1
        if type(test) is terms.TracedInt:
            self.fork((place, not test), test)
        return bool(test)

    def watch(
        self, kind: str, span: Span, value: Number, lo: Number, hi: Number, inside: bool = True
    ) -> None:
        """A check needs `value` to be inside these bounds, or outside them."""
        check = (self.user_span(span), kind)
        passes = terms.within(value, lo, hi, inside)
        if type(passes) is terms.TracedInt:
            self.fork(check if passes else (check, "passes"), passes, True, bool(passes))
        if passes:
            self.hits[check, "passes"] = 1
            if inside and kind != "out-of-bounds":  # a value that keeps growing will get there
                scale = math.frexp(value)[1]
                if scale > self._scales.get(check, 8):
                    self._scales[check] = scale
                    self._last_news = self.steps
            margin = min(value - lo or hi - value, hi - value) if inside else abs(value - lo)
            if margin < self.margins.get(check, terms.INF) * 0.995:
                self.margins[check], self._last_news = margin, self.steps

    def fault(self, kind: str, span: Span, visible: bool = True) -> Ended:
        if kind not in self.kinds:
            return Inexact(f"an operation fails whose kind, {kind}, is disabled")
        return Fault(kind, self.user_span(span), visible)

    def fail_or_go_on(self, kind: str, span: Span, visible: bool = True) -> None:
        """For a failure after which processors agree on the result."""
        if kind in self.kinds:
            raise self.fault(kind, span, visible)
        self.portable = self.portable and kind.startswith("float-")

    def note_wrap(self, kind: str, span: Span) -> None:
        span = self.user_span(span)
        if (span, kind) not in self.wraps:
            self.wraps[span, kind] = Fault(kind, span, False)

    def user_span(self, span: Span) -> Span:
        """A failure in a system header or an excluded file belongs to the call that led there."""
        depth = len(self.stack)
        while depth and (span.source.is_system(span.file) or span.file in self.excluded):
            depth -= 1
            span = self.stack[depth]
        return span
