"""Meets a condition by changing one input, which needs no solver and also serves floats."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

from analyzer.witness.execution.formats import neighbour, rounded
from analyzer.witness.execution.run import Input
from analyzer.witness.execution.terms import Key, Number, Term, evaluate

_MOST_GUESSES: Final = 40
_EARLIER_CONDITIONS: Final = 4


@dataclass
class Guess:
    changes: dict[Key, Number] | None  # under which the condition holds
    keeps_path: bool
    steps: int


def guess(wanted: Term, kept: list[Term], inputs: dict[Key, Input]) -> Guess:
    """The path is kept if none of `kept` holds."""
    steps, tried, first = wanted.size, set(), None
    for key, value in _guesses(wanted, kept, inputs):
        if (key, value) in tried:
            continue
        tried.add((key, value))
        changes = {key: value}
        steps += 2 + wanted.size // 2
        if _holds(wanted, changes):
            related = [term for term in kept if key in term.inputs]
            related = related if len(related) < 24 else related[:8] + related[-16:]
            steps += sum(term.size for term in related) // 2
            if not any(_holds(term, changes, True) for term in reversed(related)):
                return Guess(changes, True, steps)
            first = first or changes
        if len(tried) >= _MOST_GUESSES:
            break
    return Guess(first, False, steps)


def _holds(test: Term, changes: dict[Key, Number], default: bool = False) -> bool:
    try:
        return bool(evaluate(test, changes))
    except (ArithmeticError, ValueError):
        return default


def _guesses(
    wanted: Term, kept: list[Term], inputs: dict[Key, Input]
) -> Iterator[tuple[Key, Number]]:
    yield from _at_boundaries(wanted, inputs)
    for key in sorted(wanted.inputs)[-4:]:
        input = inputs[key]
        for value in (input.hi, input.lo, 0, 1, -1):
            yield from _fitted(input, value)
    earlier = [term for term in kept if not term.inputs.isdisjoint(wanted.inputs)]
    for term in earlier[-_EARLIER_CONDITIONS:]:
        yield from _at_boundaries(term, inputs)


def _at_boundaries(test: Term, inputs: dict[Key, Input]) -> Iterator[tuple[Key, Number]]:
    term, lo, hi = test.parts
    targets = [bound for bound in (hi, lo) if math.isfinite(bound)]
    if not isinstance(term.value, float):
        beyond = [bound + step for bound, step in ((hi, 1), (lo, -1)) if math.isfinite(bound)]
        targets = targets + beyond if test.op == "in" else beyond + targets
    elif test.op == "out":
        targets = [*[bound * 1.001 for bound in targets], *targets]
    for target in targets:
        for key, value in _inverted(term, target):
            yield from _fitted(inputs[key], value)


def _fitted(input: Input, value: Number) -> Iterator[tuple[Key, Number]]:
    """The values of the input's type that are next to this one."""
    if value != value:
        return
    value = min(max(value, input.lo), input.hi)
    if input.bits:
        value = rounded(float(value), input.bits)
        near = [value, *[neighbour(value, input.bits, step) for step in (1, -1)]]
    else:
        near = [value] if isinstance(value, int) else [math.floor(value), math.floor(value) + 1]
    yield from ((input.key, each) for each in near if input.lo <= each <= input.hi)


def _inverted(term: Term, target: Number) -> Iterator[tuple[Key, Number]]:
    """Values of single inputs that may give the term this value."""
    if term.op == "input":
        yield term.parts[0], target
        return
    values = [part.value if isinstance(part, Term) else part for part in term.parts]
    for side, part in reversed(list(enumerate(term.parts))):
        if isinstance(part, Term):
            try:
                needed = _operands(term, side, values, target)
            except (ArithmeticError, ValueError, TypeError):
                continue
            for value in needed:
                yield from _inverted(part, value)


def _operands(term: Term, side: int, values: list[Number], target: Number) -> list[Number]:
    op = term.op
    if op == "apply":
        return [target]
    own, other = values[side], values[1 - side]
    if op in ("in", "out"):
        inside = (op == "in") == bool(target)
        edges = (values[1], values[2]) if inside else (values[2] + 1, values[1] - 1)
        return [edge for edge in edges if math.isfinite(edge)][:1]
    if op == "wrap":
        return [own + target - term.value]
    if op == "+":
        return [target - other]
    if op == "-":
        return [other - target if side else target + other]
    if op == "*":
        return [target // other if type(target) is int and target % other == 0 else target / other]
    if op in ("/", "over"):
        return [other / target if side else target * other]
    if side and op in ("%", "<<", ">>"):
        return [target + 1 if op == "%" else abs(target.bit_length() - other.bit_length())]
    if op == "%":
        return [own + target - term.value]
    if op in ("<<", ">>"):
        return [-(-target >> other) if op == "<<" else target << other | own & (1 << other) - 1]
    if op == "&":
        return [own & ~other | (target & other or (other & -other if target else 0))]
    return [target ^ other if op == "^" else target & ~other]
