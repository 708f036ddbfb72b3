"""Reuses a call's result when everything that it touched is as it was.

Every key that the call read or wrote counts as input: a weak write reads, and a pack is a key like
any other. Checking mode reuses only what checking mode computed, so no alarm is lost.
"""

from typing import final

from analyzer.checks.trace import Context
from analyzer.limits import CACHED_CALLS, MAX_CACHE_MISSES
from analyzer.memory.state import Recording, State
from analyzer.numeric.value import Value


@final
class _Effect:
    def __init__(self, keys: list[int], values: list[Value | None]) -> None:
        self.keys = keys
        self.values = values


@final
class Memo:
    def __init__(
        self, inputs: _Effect, outcomes: list[_Effect], context: Context | None, began: int
    ) -> None:
        self.inputs = inputs
        self.outcomes = outcomes
        self.context = context  # None if from iteration mode
        self.began = began

    def matches(self, state: State) -> bool:
        values = self.inputs.values
        for index, key in enumerate(self.inputs.keys):
            old, new = values[index], state.get(key)
            if old is not new and (old is None or new is None or not old.same(new)):
                return False
        return state.space.is_current(self.inputs.keys, self.began)

    def apply(self, state: State) -> list[State]:
        results = []
        for outcome in self.outcomes:
            result = state if outcome is self.outcomes[-1] else state.fork()
            for index, key in enumerate(outcome.keys):
                result.set(key, outcome.values[index])
            results.append(result)
        return results


def memo_of(
    before: State, recording: Recording, results: list[State], context: Context | None
) -> Memo:
    inputs = _Effect(recording.keys, [before.get(key) for key in recording.keys])
    outcomes = []
    for result in results:
        changed = before.differences(result)
        outcomes.append(_Effect(changed, [result.get(key) for key in changed]))
    return Memo(inputs, outcomes, context, recording.began)


@final
class Memos:
    """Of one routine, newest last."""

    def __init__(self) -> None:
        self.items: list[Memo] = []
        self.misses = 0

    def find(self, state: State, checking: bool) -> Memo | None:
        if self.items and not state.space.is_current([], self.items[-1].began):
            self.items, self.misses = [], 0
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
