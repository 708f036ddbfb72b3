"""Scripts that are like those tried so far: boundary values, steady inputs, more calls."""

import random
from dataclasses import dataclass, replace
from typing import Final

from analyzer.ir.program import Function
from analyzer.limits import LONG_RUN_PATIENCE, MAX_SCRIPT_CALLS
from analyzer.witness.execution.formats import rounded
from analyzer.witness.execution.run import CHOICE, CONTENT, ORDER, STRIKE, Fork, Input, Run, Script
from analyzer.witness.execution.terms import Number

# The seeds under which all numbers are at the top of their range, at its bottom, or one.
HIGHEST: Final = 1
LOWEST: Final = 2
ONES: Final = 3
CHOICES: Final = (CHOICE, ORDER, STRIKE)
_COUNTS: Final = (2, 3, 5, 9, 17, 33, 65, 130, 260)
_RARELY: Final = 0.08


@dataclass
class Trial:
    """A script with all its inputs spelled out, and what its run met."""

    script: Script
    inputs: list[Input]
    forks: list[Fork]
    steps: int


def trial_of(run: Run) -> Trial:
    steady, values = run.script.steady, {}
    for input in run.inputs:
        if input.value != steady.get(input.key[1], input.simplest()):
            values[input.key] = input.value
    return Trial(replace(run.script, values=values, seed=0), run.inputs, run.forks, run.steps)


class Mutator:
    """`numbers` are worth a try: the bounds in the slices and the constants near them."""

    def __init__(self, run: Run, numbers: list[Number], callable: list[Function]) -> None:
        self._run = run
        self._numbers = numbers or [0]
        self._counts = [*_COUNTS, *[n + 1 for n in numbers if type(n) is int and 2 < n < 1090]]
        self._callable = callable
        self._scopes = 0
        self.random = random.Random(0)
        run.pick = self.pick

    def call(self, function: Function) -> tuple[Function, int]:
        self._scopes += 1
        return function, self._scopes

    def pick(self, chance: random.Random, input: Input) -> Number:
        """For an input that the script leaves open."""
        seed = self._run.script.seed
        if input.kind in CHOICES and (seed <= ONES or chance.random() > _RARELY):
            return input.lo
        if seed > ONES:
            return self._boundary(chance, input)
        if input.kind == CONTENT and input.key[2] > 40:  # a string must end
            return input.simplest()
        return input.hi if seed == HIGHEST else input.lo if seed == LOWEST else _like(input, 1)

    def _boundary(self, chance: random.Random, input: Input) -> Number:
        lo, hi, way = input.lo, input.hi, chance.randrange(10)
        if way < 3:
            return (hi, hi, lo)[way]
        if way < 5:
            return _like(input, chance.choice((0, 0, 1, 1, -1, 2, 3)))
        if way < 8:
            return _like(input, chance.choice(self._numbers) + chance.choice((0, 0, 1, -1)))
        if way == 8 or input.bits:
            share = chance.random()
            return _like(input, lo * share + hi * (1 - share)) if way == 8 else _like(input, share)
        return _like(input, chance.getrandbits(chance.randint(1, int(hi).bit_length() + 1)))

    def mutated(self, trial: Trial, other: Trial) -> Script:
        chance, script = self.random, trial.script
        if self._callable and (not trial.inputs or chance.random() < 0.3):
            return self._with_other_calls(script, other.script)
        for _ in range(chance.choice((1, 1, 2, 3)) if trial.inputs else 0):
            script = self._with_other_inputs(script, trial.inputs)
        return script

    def _with_other_inputs(self, script: Script, inputs: list[Input]) -> Script:
        chance = self.random
        # A loop's many inputs must not crowd out the first and the last.
        input = chance.choice(chance.choice((inputs, inputs[:12], inputs[-12:])))
        scope, source, index = input.key
        value, way = self._boundary(chance, input), chance.randrange(8)
        if input.kind in CHOICES:
            value = chance.choice(self._counts) if input.hi > 64 else chance.randint(0, input.hi)
        if way < 3:
            return replace(script, values={**script.values, input.key: value})
        if way < 5 and input.kind != CONTENT:
            # From here on, or throughout.
            values = {key: old for key, old in script.values.items() if key[1] != source}
            if way == 3:
                before = inputs[: min(inputs.index(input), 500)]
                values |= {each.key: each.value for each in before if each.key[1] == source}
            return replace(script, values=values, steady={**script.steady, source: value})
        if way < 7:
            step = 1 if input.kind != CONTENT else max((input.bits or _bits(input)) // 8, 1)
            keys = [(scope, source, index + i * step) for i in range(chance.choice(self._counts))]
            return replace(script, values=script.values | dict.fromkeys(keys, value or input.hi))
        earlier = {each.key for each in inputs[: inputs.index(input)]}
        values = {key: old for key, old in script.values.items() if key in earlier}
        return replace(script, values=values, seed=chance.randrange(ONES + 1, 1 << 30))

    def _with_other_calls(self, script: Script, other: Script) -> Script:
        chance, calls = self.random, list(script.calls)
        first = int(bool(calls) and calls[0][0] not in self._callable)  # the entry stays first
        at, way = max(chance.randint(first, len(calls)) for _ in range(2)), chance.randrange(6)
        theirs = [call for call in other.calls if call[0] in self._callable]
        if way < 2 and at > first:
            repeated = calls[max(first, at - chance.choice((1, 1, 2))) : at]
            calls[at:at] = repeated * (min(chance.choices(self._counts, k=2)) - 1)
            script = replace(script, patience=LONG_RUN_PATIENCE // 8)
        elif way < 5 and theirs:
            calls[at:at] = theirs[-8:]
            script = replace(script, values=other.values | script.values)
        else:
            calls.insert(at, self.call(chance.choice(self._callable)))
            script = replace(script, seed=chance.choice((0, ONES, chance.randrange(1 << 30))))
        return replace(script, calls=tuple(calls[:MAX_SCRIPT_CALLS]))


def _bits(input: Input) -> int:
    return int(input.hi - input.lo).bit_length()


def _like(input: Input, value: Number) -> Number:
    value = min(max(value, input.lo), input.hi)
    return rounded(float(value), input.bits) if input.bits else int(value)
