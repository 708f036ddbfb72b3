"""Terms have the bounds that they claim, and Z3 reads them as Python computes them."""

import random

import pytest

from analyzer.witness.execution import terms
from analyzer.witness.search.solver import Solver

RANGES = [(0, 255), (-128, 127), (0, 65535), (-(1 << 31), (1 << 31) - 1), (3, 9)]


def some_number(chance, inputs, depth):
    if not depth:
        return chance.choice([*inputs, *inputs, chance.randint(-9, 300)])
    a, b = (some_number(chance, inputs, chance.randrange(depth)) for _ in range(2))
    op = chance.choice([*"+-*/%&|^", "<<", ">>", "wrap"])
    if op == "wrap":
        return terms.wrap(a, *chance.choice(RANGES[:4]))
    if op in ("<<", ">>"):
        b = terms.combine("&", b, 7)
    return terms.combine(op, a, terms.combine("|", b, 1) if op in "/%" else b)


@pytest.mark.parametrize("seed", range(4))
def test_solutions_meet_their_conditions(seed):
    chance, solver, solved = random.Random(seed), Solver(), 0
    for _ in range(60):
        ranges = {(0, "x", index): chance.choice(RANGES) for index in range(2)}
        inputs = [terms.from_input(k, chance.randint(*r), *r) for k, r in ranges.items()]
        number = some_number(chance, inputs, 3)
        if not terms.is_traced(number):
            continue
        other = {key: chance.choice([*ends, chance.randint(*ends)]) for key, ends in ranges.items()}
        goal = terms.evaluate(number.term, other)
        assert number.term.lo <= goal <= number.term.hi
        wanted = terms.Term("in", (number.term, goal, goal), 0, 0, 1)
        changes, _ = solver.solve(wanted, [])
        if changes is not None:
            assert terms.evaluate(number.term, changes) == goal
            solved += 1
    assert solved > 35
