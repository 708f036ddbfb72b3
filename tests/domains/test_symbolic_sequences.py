"""Random runs of linear assignments and tests, which overwrite what earlier ones relied on."""

from concrete_expressions import (
    COMPARISONS,
    DOUBLE,
    FLOAT,
    INT,
    NARROW,
    UNSIGNED,
    Scenario,
    assert_no_execution_is_lost,
    binary,
    cast,
    constant,
    variable,
)
from sampling import randomly


def some_sum(scenario, type):
    rng = scenario.rng
    total = cast(rng.choice(scenario.variables), type)
    for _ in range(rng.choice([0, 1, 1, 2])):
        factor = rng.choice([0.5, 0.75, 3.0]) if type.real else rng.randint(1, 3)
        other = cast(rng.choice(scenario.variables), type)
        scaled = binary(rng.choice("**/"), other, constant(factor, type))
        total = binary(rng.choice("+-"), total, rng.choice([other, scaled, constant(factor, type)]))
    return total


def some_test(scenario, type):
    left = some_sum(scenario, type)
    right = scenario.rng.choice([scenario.seen(left), some_sum(scenario, type)])
    return binary(scenario.rng.choice(list(COMPARISONS)), left, right)


def some_scenario(rng):
    type = rng.choice([INT, INT, UNSIGNED, FLOAT, FLOAT, DOUBLE])
    scenario = Scenario(rng, [type, type, rng.choice([type, *NARROW])])
    for name in "st":
        scenario.assign(variable(name, type), some_sum(scenario, type))
    for _ in range(rng.randint(2, 7)):
        kind = rng.random()
        if kind < 0.25:
            scenario.guard(some_test(scenario, type))
        else:
            condition = some_test(scenario, type) if kind < 0.45 else None
            scenario.assign(rng.choice(scenario.variables), some_sum(scenario, type), condition)
    return scenario


@randomly(5)
def test_random_sequences(tmp_path_factory, rng):
    scenarios = [some_scenario(rng) for _ in range(8)]
    assert_no_execution_is_lost(tmp_path_factory.mktemp("symbolic"), scenarios)
