"""Reuses a call's result when everything that it touched is as it was.

Every key that the call read or wrote counts as input: a weak write reads, and a pack is a key like
any other. Checking mode reuses only what checking mode computed, so no alarm is lost.
"""

from typing import final

from analyzer.checks.trace import Context
from analyzer.limits import CACHED_CALLS, MAX_CACHE_MISSES
from analyzer.memory.state import Space, State
from analyzer.numeric.value import Value


@final
class _Effect:
    def __init__(self, keys: list[int], values: list[Value | None]) -> None:
        self.keys = keys
        self.values = values


@final
class Memo:
    def __init__(
        self, inputs: _Effect, outcomes: list[_Effect], context: Context | None, changes: int
    ) -> None:
        self.inputs = inputs
        self.outcomes = outcomes
        self.context = context  # None if from iteration mode
        self.changes = changes  # how many of `Space.changes` it is known to be compatible with

    def matches(self, state: State) -> bool:
        values = self.inputs.values
        for index, key in enumerate(self.inputs.keys):
            old, new = values[index], state.get(key)
            if old is not new and (old is None or new is None or not old.same(new)):
                return False
        changes = state.space.changes
        if self.changes < len(changes):
            if not set(self.inputs.keys).isdisjoint(changes[self.changes :]):
                return False
            self.changes = len(changes)
        return True

    def apply(self, state: State) -> list[State]:
        results = []
        for outcome in self.outcomes:
            result = state if outcome is self.outcomes[-1] else state.fork()
            for index, key in enumerate(outcome.keys):
                result.set(key, outcome.values[index])
            results.append(result)
        return results


@final
class Recording:
    def __init__(self, space: Space, state: State) -> None:
        self.space = space
        self.before = state.fork()
        self.changes = len(space.changes)
        self.outer = space.epoch
        self.start = len(space.trail)
        space.epoch = space.new_token()

    def finish(self, results: list[State], context: Context | None) -> Memo:
        space, before = self.space, self.before
        keys = list(dict.fromkeys(space.trail[self.start :]))
        del space.trail[self.start :]
        if self.outer:
            space.trail.extend(keys)
        space.epoch = 0
        inputs = _Effect(keys, [before.get(key) for key in keys])
        outcomes = []
        for result in results:
            changed = before.differences(result)
            outcomes.append(_Effect(changed, [result.get(key) for key in changed]))
        space.epoch = self.outer
        return Memo(inputs, outcomes, context, self.changes)


@final
class Memos:
    """Of one routine, newest last."""

    def __init__(self) -> None:
        self.items: list[Memo] = []
        self.misses = 0

    def find(self, state: State, checking: bool) -> Memo | None:
        for memo in reversed(self.items):
            if (memo.context is not None or not checking) and memo.matches(state):
                self.misses = 0
                return memo
        self.misses += 1
        return None

    def worth_recording(self) -> bool:
        return self.misses < MAX_CACHE_MISSES or self.misses % MAX_CACHE_MISSES == 0

    def add(self, memo: Memo) -> None:
        self.items = [*self.items[1 - CACHED_CALLS :], memo]
