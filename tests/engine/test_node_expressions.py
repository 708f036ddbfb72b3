"""The values, linear forms, guards and alarms of random expressions, against exact evaluation."""

from concrete_expressions import (
    COMPARISONS,
    NARROW,
    PROMOTED,
    Scenario,
    assert_no_execution_is_lost,
    binary,
    cast,
    constant,
    unary,
    variable,
)
from sampling import randomly

INTEGER_OPERATORS = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "+", "-"]
MASKS = [1, 2, 3, 7, 8, 15, 255, -4, -16]


def some_expression(scenario, type, depth):
    rng = scenario.rng
    kind = rng.random()
    if depth == 0 or kind < 0.1:
        return cast(rng.choice(scenario.variables), type)
    if kind < 0.22:
        inner = some_expression(scenario, rng.choice(PROMOTED), depth - 1)
        return cast(cast(inner, rng.choice(NARROW)) if kind < 0.15 else inner, type)
    left = some_expression(scenario, type, depth - 1)
    if kind < 0.28:
        return unary("-" if type.real else rng.choice("-~"), left)
    if kind < 0.32:
        return cast(some_test(scenario, rng.choice(PROMOTED), depth - 1), type)
    if kind < 0.37:
        right = left
    elif kind < 0.65:
        masks = not type.real and rng.random() < 0.6
        right = constant(type.wrap(rng.choice(MASKS)) if masks else type.some(rng), type)
    else:
        right = some_expression(scenario, type, depth - 1)
    operands = (left, right) if rng.random() < 0.8 else (right, left)
    return binary(rng.choice("+-*/" if type.real else INTEGER_OPERATORS), *operands)


def some_test(scenario, type, depth):
    rng = scenario.rng
    left = some_expression(scenario, type, depth)
    right = scenario.seen(left) if rng.random() < 0.7 else some_expression(scenario, type, depth)
    return binary(rng.choice(list(COMPARISONS)), left, right)


def some_scenario(rng):
    usual = rng.choice(PROMOTED)
    scenario = Scenario(rng, [usual, usual, rng.choice(PROMOTED + NARROW)])
    for name in "rs":
        if rng.random() < 0.7:
            scenario.guard(some_test(scenario, usual, rng.randint(0, 2)))
        value = some_expression(scenario, usual, rng.randint(1, 3))
        scenario.assign(variable(name, rng.choice([usual, usual, *NARROW[:1]])), value)
    return scenario


@randomly(10)
def test_random_expressions(tmp_path_factory, rng):
    scenarios = [some_scenario(rng) for _ in range(10)]
    assert_no_execution_is_lost(tmp_path_factory.mktemp("nodes"), scenarios)
