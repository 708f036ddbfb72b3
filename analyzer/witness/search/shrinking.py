"""Makes a failing script simpler: fewer calls, fewer inputs, smaller numbers."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from analyzer.witness.execution.formats import rounded
from analyzer.witness.execution.run import CONTENT, Input, Script
from analyzer.witness.execution.terms import Key, Number
from analyzer.witness.search.mutation import Trial


class Shrinker:
    """`attempt` runs a script, and gives its trial if it fails in the same way."""

    def __init__(
        self, trial: Trial, attempt: Callable[[Script], Trial | None], goes_on: Callable[[], bool]
    ) -> None:
        self.best = trial
        self._attempt = attempt
        self._goes_on = goes_on

    def shrink(self) -> Trial:
        self._drop_calls()
        for source in dict.fromkeys(input.key[1] for input in self.best.inputs):
            self._simplify_source(source)
        self._drop_values()
        for key in list(self.best.script.values):
            self._lower(key)
        return self.best

    def _accepts(self, script: Script) -> bool:
        trial = self._attempt(script) if self._goes_on() else None
        self.best = trial or self.best
        return trial is not None

    def _drop_calls(self) -> None:
        size = max(len(self.best.script.calls) // 2, 1)
        while size and self._goes_on():
            at = 0
            while at < len(calls := self.best.script.calls) and self._goes_on():
                fewer = calls[:at] + calls[at + size :]
                if not fewer or not self._accepts(replace(self.best.script, calls=fewer)):
                    at += size
            size //= 2

    def _simplify_source(self, source: str) -> None:
        """To its simplest value throughout, or else to any one value."""
        script = self.best.script
        inputs = [input for input in self.best.inputs if input.key[1] == source]
        if all(input.value == input.simplest() for input in inputs):
            return
        values = {key: value for key, value in script.values.items() if key[1] != source}
        steady = {name: value for name, value in script.steady.items() if name != source}
        if self._accepts(replace(script, values=values, steady=steady)):
            return
        for kept in (0, 1, 4) if len(inputs) > 8 and _is_character(inputs[0]) else ():
            letters = {input.key: ord("a") for input in inputs[kept:] if input.value}
            if self._accepts(replace(script, values=script.values | letters)):
                return
        seen = Counter(input.value for input in inputs)
        if len(inputs) <= 16 and (len(seen) == 1 or inputs[0].kind == CONTENT):
            values |= {input.key: input.value for input in inputs}
            self._accepts(replace(script, values=values, steady=steady))
        elif len(seen) > 1 and inputs[0].kind != CONTENT:
            for value in dict.fromkeys((inputs[-1].value, *[v for v, _ in seen.most_common(3)])):
                if self._accepts(replace(script, values=values, steady={**steady, source: value})):
                    return

    def _drop_values(self) -> None:
        size = len(self.best.script.values) // 2
        while size and self._goes_on():
            keys = list(self.best.script.values)
            for at in range(0, len(keys), size):
                script, dropped = self.best.script, set(keys[at : at + size])
                if self._goes_on() and not dropped.isdisjoint(script.values):
                    values = {k: v for k, v in script.values.items() if k not in dropped}
                    self._accepts(replace(script, values=values))
            size //= 2

    def _lower(self, key: Key) -> None:
        input = (
            next((i for i in self.best.inputs if i.key == key), None) if self._goes_on() else None
        )
        if input is None:
            return

        def accepts(value: Number) -> bool:
            script = self.best.script
            return self._accepts(replace(script, values={**script.values, key: value}))

        if _is_character(input) and (32 < input.value < 127 or accepts(ord("a"))):
            return
        if input.bits:
            any(accepts(value) for value in _round_numbers(input))
            return
        passing, failing = input.simplest(), input.value
        sign = 1 if failing > passing else -1
        if abs(failing - passing) <= 1 or accepts(passing + sign):
            return
        if not accepts(failing - sign):  # it is on the boundary, or its low bits matter
            lows = dict.fromkeys(failing & (1 << bits) - 1 for bits in (2, 3, 4, 8, 16))
            any(accepts(low) for low in lows if passing < low < abs(failing))
            return
        failing -= sign
        while abs(failing - passing) > 1 and self._goes_on():
            middle = (passing + failing) // 2
            passing, failing = (passing, middle) if accepts(middle) else (middle, failing)


def _round_numbers(input: Input) -> list[float]:
    value = input.value
    near = [1.0, -1.0, *[float(f"{value:.{digits}e}") for digits in (0, 1, 2)]]
    return [x for x in (rounded(x, input.bits) for x in near) if input.lo <= x <= input.hi]


def _is_character(input: Input) -> bool:
    return input.kind == CONTENT and (input.lo, input.hi) == (-128, 127)
