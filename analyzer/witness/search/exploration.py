"""The search: one for all the alarms of a unit, since most runs serve several.

A run that does something new is kept. Each condition on its path is then turned around, those of
the checks first. When none is left, the runs that were kept are mutated.
"""

import heapq
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Final, Protocol

from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.limits import LONG_RUN_PATIENCE, RUN_PATIENCE, SEARCH_PATIENCE, SHRINKING_STEPS
from analyzer.witness.execution.endings import Fault, Inexact, OutOfSteps, Unprepared
from analyzer.witness.execution.routines import Edge
from analyzer.witness.execution.run import Fork, Run, Script
from analyzer.witness.execution.terms import Key, Number, Term
from analyzer.witness.interpreter import Interpreter
from analyzer.witness.search.guessing import guess
from analyzer.witness.search.guidance import Guidance, Line
from analyzer.witness.search.mutation import (
    CHOICES,
    HIGHEST,
    LOWEST,
    ONES,
    Mutator,
    Trial,
    trial_of,
)
from analyzer.witness.search.shrinking import Shrinker
from analyzer.witness.search.solver import Solver

# What is done first
_CHECK: Final = 0
_START: Final = 1
_NEAR_BRANCH: Final = 2
_BOUNDARY: Final = 3
_FAR_BRANCH: Final = 4
_LONG_RUN: Final = 5
_OTHER_PATH: Final = 6
_NOTHING: Final = 7

_RUN_COST: Final = 25
_GUESSES: Final = 24  # for one check or branch
_QUERIES: Final = 3
_OTHER_PATHS: Final = 16  # of one run
_CALLS_ENUMERATED: Final = 4
_FOLLOWERS: Final = 8
_SKEW: Final = 16  # twice the error that the analysis allows `math.h`


class Goals(Protocol):
    def watches(self, span: Span) -> bool: ...

    def is_open(self, span: Span, kind: str) -> bool:
        """Whether a failure there is still sought."""

    def open_lines(self) -> set[Line]: ...

    def reach(self, fault: Fault, script: Script, interpreter: Interpreter) -> None:
        """The interpreter's journal is that of the script."""


def faults_of(run: Run) -> list[Fault]:
    return [*run.wraps.values(), *([run.ending] if isinstance(run.ending, Fault) else [])]


class Exploration:
    def __init__(
        self, interpreter: Interpreter, guidance: Guidance, goals: Goals, budget: int
    ) -> None:
        self.spent = 0
        self.runs = 0
        self.given_up: Counter[str] = Counter()  # runs, by the reason
        self._interpreter = interpreter
        self._guidance = guidance
        self._goals = goals
        self._budget = budget
        self._library = interpreter.subject.library()
        self._solver = Solver()
        self._agenda: list[tuple[int, int, int, Callable[[], None]]] = []
        self._planned = 0
        self._kept: list[Trial] = []
        self._covered: set[Hashable] = set()
        self._counts: set[tuple[Hashable, int]] = set()
        self._paths: set[frozenset[Hashable]] = set()
        self._margins: dict[Hashable, Number] = {}
        self._nearest: dict[tuple[Span, str], Trial] = {}  # to failing, for each check
        # For each function, the call of it that has taken the most branches and returned.
        self._setups: dict[Function, Script] = {}
        self._tries: Counter[Hashable] = Counter()
        self._progress = 0  # when something new was last found
        self._long_runs = self._solving = self._mutating = 0  # the steps that have gone into them
        self._was_cut_short = False  # the latest run
        self._aim()
        self._useful = guidance.useful(self._library)
        self._mutator = Mutator(interpreter.run, guidance.numbers, self._useful)

    def _aim(self) -> None:
        self._lines = self._goals.open_lines()
        self._nearest = {c: t for c, t in self._nearest.items() if self._goals.is_open(*c)}
        self._targets = self._guidance.holders(self._lines)

    def explore(self) -> None:
        entry = self._interpreter.subject.entry
        starts = self._guidance.leading_to(self._library, self._targets) or self._library
        for function in [*([entry] if entry else []), *starts]:
            script = Script((self._mutator.call(function),))
            self._plan(_START, partial(self._start, script))
        for function in self._useful:
            if function not in starts:
                script = Script((self._mutator.call(function),))
                self._plan(_FAR_BRANCH, partial(self._try, script, True, True))
        patience = self._budget * SEARCH_PATIENCE
        while self._lines and self.spent < min(self._budget, self._progress + patience):
            priority = self._agenda[0][0] if self._agenda else _NOTHING
            share = 0 if priority <= _START else 0.25 if priority < _OTHER_PATH else 0.6
            if self._agenda and self._mutating >= share * self.spent:
                heapq.heappop(self._agenda)[-1]()
                continue
            before = self.spent
            if not self._mutate():
                if not self._agenda:
                    return
                heapq.heappop(self._agenda)[-1]()
            self._mutating += self.spent - before

    def branches(self) -> int:
        """How many the runs have taken."""
        return sum(isinstance(edge, Edge) for edge in self._covered)

    def _plan(self, priority: int, work: Callable[[], None], steps: int = 0) -> None:
        """Of equally urgent work, that on shorter runs comes first."""
        self._planned += 1
        heapq.heappush(self._agenda, (priority, (steps >> 7).bit_length(), self._planned, work))

    def _start(self, script: Script) -> None:
        self._try(script, keep=True)
        for seed in (HIGHEST, LOWEST, ONES) if self._kept[-1].inputs else ():
            self._plan(_BOUNDARY, partial(self._try, replace(script, seed=seed), False))
        for seed in (HIGHEST, 0) if self._was_cut_short else ():
            self._plan(_LONG_RUN, partial(self._persist, replace(script, seed=seed)))

    def _mutate(self) -> bool:
        """False if there is nothing to vary."""
        chance, kept = self._mutator.random, self._kept
        if not kept or (not self._library and not any(trial.inputs for trial in kept[:2])):
            return False
        trials = [chance.choice(kept), chance.choice(kept[-8:]), chance.choice(kept)]
        trial = min(trials, key=lambda each: (not self._is_aimed(each), each.steps.bit_length()))
        if self._nearest and chance.random() < 0.4:
            trial = chance.choice(list(self._nearest.values()))
        script = self._mutator.mutated(trial, chance.choice(kept))
        self._try(script, False)
        if self._was_cut_short and self._long_runs * 4 < self.spent and chance.random() < 0.3:
            self._persist(script)
        return True

    def _persist(self, script: Script) -> None:
        """Gives a run that was cut short more time."""
        before = self.spent
        self._try(replace(script, patience=LONG_RUN_PATIENCE), False)
        self._long_runs += self.spent - before

    def _is_aimed(self, trial: Trial) -> bool:
        return not self._targets.isdisjoint(self._guidance.reach(trial.script.calls[-1][0]))

    def _execute(self, script: Script, limit: int, tracing: bool) -> Run:
        run = self._interpreter.execute(script, limit, tracing)
        self.spent += run.steps + _RUN_COST + len(script.values) // 32
        self.runs += 1
        if isinstance(run.ending, Inexact):
            self.given_up[str(run.ending)] += 1
        return run

    def _try(self, script: Script, tracing: bool = True, keep: bool = False) -> None:
        run = self._execute(script, max(self._budget - self.spent, RUN_PATIENCE), tracing)
        trial, faults, ending = trial_of(run), faults_of(run), run.ending
        stall, self._was_cut_short = run.stall, isinstance(ending, OutOfSteps)
        is_new, is_other_path = (
            self._is_new(run, trial) or keep,
            frozenset(run.hits) not in self._paths,
        )
        self._paths.add(frozenset(run.hits))
        branches = len(run.hits)
        self.spent += branches // 3
        for fault in faults:
            if self._goals.is_open(fault.span, fault.kind):
                self._confirm(fault, trial)
        if isinstance(ending, Unprepared):
            self._prepare(trial, ending)
        if is_new:
            self._progress = self.spent
            trial.script = replace(trial.script, patience=RUN_PATIENCE + stall)
            if not tracing and trial.inputs:
                trial.forks = self._execute(trial.script, min(trial.steps + 9, 4000), True).forks
            self._kept += [trial] * (keep or not isinstance(ending, Unprepared))
            if ending is None and len(trial.script.calls) < _CALLS_ENUMERATED:
                self._plan_next_calls(trial.script)
            if ending is None and len(script.calls) == 1:
                function = script.calls[0][0]
                if branches > self._tries["branches", function]:
                    self._tries["branches", function] = branches
                    self._setups[function] = trial.script
        is_promising = any(not self._tries[f.edge] and self._is_wanted(f) for f in trial.forks)
        if is_new or is_promising or (is_other_path and tracing):
            self._plan_turns(trial, is_new or is_promising)

    def _is_new(self, run: Run, trial: Trial) -> bool:
        counts = {(edge, min(count, 16).bit_length()) for edge, count in run.hits.items()}
        is_new = not counts <= self._counts
        self._counts |= counts
        self._covered.update(run.hits)
        for check, margin in run.margins.items():
            if margin < self._margins.get(check, margin * 2 + 1) * 0.75:
                self._margins[check] = margin
                if self._goals.is_open(*check):
                    is_new, self._nearest[check] = True, trial
        return is_new

    def _plan_next_calls(self, script: Script) -> None:
        """What a call leaves behind shows only in the next."""
        for function in self._guidance.followers(script.calls[-1][0], self._useful)[:_FOLLOWERS]:
            key = (function, *[each for each, _ in script.calls])
            self._tries[key] += 1
            longer = replace(script, calls=(*script.calls, self._mutator.call(function)))
            is_aimed = not self._targets.isdisjoint(self._guidance.reach(function))
            priority = _FAR_BRANCH if is_aimed and self._tries[key] <= 2 else _OTHER_PATH
            self._plan(priority, partial(self._try, longer))

    def _plan_turns(self, trial: Trial, is_new: bool) -> None:
        places: dict[Hashable, list[int]] = {}
        for index, fork in enumerate(trial.forks):
            places.setdefault(fork.edge, []).append(index)
        others = _OTHER_PATHS
        for edge, indices in reversed(places.items()):
            if trial.forks[indices[0]].fails:
                priority = _CHECK
            elif edge not in self._covered and is_new:
                is_far = isinstance(edge, Edge) and not self._leads_on(edge.function)
                priority = _FAR_BRANCH if is_far else _NEAR_BRANCH
            elif others:
                priority, others, indices = _OTHER_PATH, others - 1, indices[-1:]
            else:
                continue
            for index in dict.fromkeys((indices[0], indices[-1])):
                self._plan(priority, partial(self._turn, trial, index, priority), trial.steps)
        choices = {input.key[1]: input for input in trial.inputs[::-1] if input.kind in CHOICES}
        for source, input in reversed(choices.items()):
            for value in range(input.lo, input.hi + 1) if input.hi <= 64 else ():
                is_untried = value and not self._tries[source, value]
                if value != input.value and (is_untried or others > 0):
                    others -= not is_untried
                    self._tries[source, value] += 1
                    change = partial(self._change, trial, {input.key: value})
                    self._plan(_BOUNDARY if is_untried else _OTHER_PATH, change, trial.steps)

    def _leads_on(self, function: Function) -> bool:
        reach = self._guidance.reach(function)
        return function in self._guidance.sliced or not self._targets.isdisjoint(reach)

    def _turn(self, trial: Trial, index: int, priority: int) -> None:
        """Tries the path that leaves this one at a fork."""
        fork = trial.forks[index]
        edge = fork.edge
        self.spent += 1
        if priority != _OTHER_PATH:
            self._tries[edge] += 1
            if not self._is_wanted(fork) or self._tries[edge] > _GUESSES:
                return
        kept = [each.wanted for each in trial.forks[:index] if each.binds]
        found = guess(fork.wanted, kept, {input.key: input for input in trial.inputs[:999]})
        self.spent += found.steps + len(trial.inputs[:999]) // 16 + index // 8
        if found.changes:  # another path may do as well
            self._change(trial, found.changes)
        if not found.keeps_path and priority != _OTHER_PATH and fork.binds and not fork.wanted.real:
            self._plan(
                max(priority, _BOUNDARY), partial(self._solve, trial, fork, kept), trial.steps
            )

    def _is_wanted(self, fork: Fork) -> bool:
        if fork.fails and isinstance(fork.edge, tuple):
            return self._goals.is_open(*fork.edge)
        return fork.edge not in self._covered

    def _solve(self, trial: Trial, fork: Fork, kept: list[Term]) -> None:
        if not self._is_wanted(fork) or self._tries["solver", fork.edge] >= _QUERIES:
            return
        if self._solving * 3 > self.spent + self._budget // 8:
            return
        self._tries["solver", fork.edge] += 1
        changes, steps = self._solver.solve(fork.wanted, kept)
        self.spent += steps
        self._solving += steps
        if changes:
            self._change(trial, changes)

    def _change(self, trial: Trial, changes: dict[Key, Number]) -> None:
        self._try(replace(trial.script, values=trial.script.values | changes))

    def _prepare(self, trial: Trial, ending: Unprepared) -> None:
        """Calls first what sets the field that was missing."""
        calls, scope = trial.script.calls, self._interpreter.run.scope
        at = next((i for i, call in enumerate(calls) if call[1] == scope), len(calls) - 1)
        earlier = [function for function, _ in calls[: at + 1]]
        key = (ending.field.name, *earlier[-3:])
        self._tries[key] += 1
        if self._tries[key] > 1 or len(calls) > 12 or calls[at][0] not in self._library:
            return
        ownership = self._interpreter.outside.ownership
        setters = set(ownership.setters(ending.field))
        found = [f for f in self._guidance.leading_to(self._library, setters) if f not in earlier]
        # An initializer sets many fields and does little else.
        found = sorted(
            found[:12], key=lambda f: -ownership.breadth(self._guidance.reach(f), setters)
        )
        options = [Script((self._mutator.call(function),)) for function in found[:3]]
        known = [self._setups[function] for function in found if function in self._setups]
        priority = _START if self._is_aimed(trial) else _FAR_BRANCH
        for rank, setup in enumerate([*known[:2], *options]):
            longer = (*calls[:at], *setup.calls, *calls[at:])
            script = replace(trial.script, calls=longer, values=setup.values | trial.script.values)
            self._plan(
                max(priority, _FAR_BRANCH * bool(rank)), partial(self._try, script, True, not rank)
            )

    def _confirm(self, fault: Fault, trial: Trial) -> None:
        limit, start = trial.steps + RUN_PATIENCE, self.spent
        is_shown = False

        def attempt(script: Script) -> Trial | None:
            nonlocal is_shown
            run = self._execute(replace(script, patience=limit), limit, False)
            same = [f for f in faults_of(run) if f.span is fault.span and f.kind == fault.kind]
            shows = bool(same) and same[0].visible and run.portable
            if not same or (is_shown and not shows):
                return None
            found = trial_of(run)
            if run.approximate and not script.skew:
                skewed = (replace(script, skew=skew) for skew in (_SKEW, -_SKEW))
                if not all(attempt(each) for each in skewed):
                    return None
            is_shown = shows
            return found

        first = attempt(trial.script)
        if first is not None:
            most = start + max(SHRINKING_STEPS, min(trial.steps * 4, self._budget // 8))
            script = Shrinker(first, attempt, lambda: self.spent < most).shrink().script
            run = self._execute(script, limit, len(first.inputs) < 50 and limit < 20 * RUN_PATIENCE)
            for found in faults_of(run):
                if found.span is fault.span and found.kind == fault.kind:
                    self._goals.reach(found, script, self._interpreter)
                    break
            self._aim()
            self._progress = self.spent
