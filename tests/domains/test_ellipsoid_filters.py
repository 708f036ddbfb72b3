"""Random filters in each usual structure, against simulation with their worst input.

A filter is a list of assignments (target, [(coefficient, variable), ...]) from `u` to `y`.
"""

import cmath
import math

import pytest
from concrete_expressions import assert_exact_alarms
from expectations import found, result_of
from sampling import randomly, to_binary32

AMPLITUDE = 127
SAMPLES = 400
LOOSENESS = 500  # how far a proven bound may lie above the true peak
FRACTION_BITS = 14
QUICK = {"domains": ["ellipsoid", "linearization"]}


def denominator(rng, order, first_radius=None):
    """`1, a1, a2, ...`, with complex and real poles."""
    poles = []
    while len(poles) < order:
        radius = first_radius if first_radius and not poles else rng.uniform(0.3, 0.92)
        if order - len(poles) >= 2 and rng.random() < 0.7:
            pole = cmath.rect(radius, rng.uniform(0.2, 2.9))
            poles += [pole, pole.conjugate()]
        else:
            poles.append(radius * rng.choice([1, -1]))
    a = [1]
    for pole in poles:
        a = [x - pole * y for x, y in zip([*a, 0], [0, *a], strict=True)]
    return [x.real for x in a]


def delays(line, order):
    return [(f"{line}{i}", [(1, f"{line}{i - 1}")]) for i in range(order, 0, -1)]


def direct_form_1(a, b, u="u", y="y"):
    order = len(a) - 1
    total = [(b[i], f"{y}x{i}") for i in range(order + 1)]
    total += [(-a[i], f"{y}y{i}") for i in range(1, order + 1)]
    head = [(f"{y}x0", [(1, u)]), (f"{y}y0", total), (y, [(1, f"{y}y0")])]
    return head + delays(f"{y}x", order) + delays(f"{y}y", order)


def direct_form_2(a, b, u="u", y="y"):
    order = len(a) - 1
    inner = [(1, u), *[(-a[i], f"{y}w{i}") for i in range(1, order + 1)]]
    total = [(b[i], f"{y}w{i}") for i in range(order + 1)]
    return [(f"{y}w0", inner), (y, total), *delays(f"{y}w", order)]


def transposed(a, b, u="u", y="y"):
    order = len(a) - 1
    return [(y, [(b[0], u), (1, f"{y}z1")])] + [
        (f"{y}z{i}", [(b[i], u), (-a[i], y), *[(1, f"{y}z{i + 1}")] * (i < order)])
        for i in range(1, order + 1)
    ]


def state_space(a, b):
    """The companion matrix in a rotated basis, so that every entry is in use."""
    size = range(len(a) - 1)
    matrix = [[-a[j + 1] if i == 0 else float(i == j + 1) for j in size] for i in size]
    mirror = [
        [(i == j) - 2 * b[i] * b[j] / sum(b[k] ** 2 for k in size) for j in size] for i in size
    ]
    entry = [
        [sum(mirror[i][k] * matrix[k][m] * mirror[m][j] for k in size for m in size) for j in size]
        for i in size
    ]
    rows = [(f"n{i}", [(mirror[i][0], "u"), *[(entry[i][j], f"s{j}") for j in size]]) for i in size]
    output = ("y", [(mirror[0][i], f"s{i}") for i in size])
    return [*rows, *[(f"s{i}", [(1, f"n{i}")]) for i in size], output]


def some_filter(rng, structure, first_radius=None):
    def coefficients(order, radius=None):
        b = [rng.choice([1, -1]) * rng.uniform(0.2, 1) for _ in range(order + 1)]
        return denominator(rng, order, radius), b

    if structure == "cascade":
        first, second = (rng.choice([direct_form_1, direct_form_2, transposed]) for _ in range(2))
        return first(*coefficients(2), "u", "v") + second(*coefficients(2, first_radius), "v", "y")
    return STRUCTURES[structure](*coefficients(rng.randint(1, 4), first_radius))


STRUCTURES = {
    "direct-1": direct_form_1,
    "direct-2": direct_form_2,
    "transposed": transposed,
    "state-space": state_space,
    "cascade": None,
    "fixed-point": direct_form_1,
}


def simulate(filter, inputs, fixed):
    variables = dict.fromkeys([target for target, _ in filter], 0)
    for variables["u"] in inputs:
        for target, terms in filter:
            total = 0
            for coefficient, name in terms:
                if fixed:
                    total += round(coefficient * 2**FRACTION_BITS) * variables[name]
                else:
                    product = to_binary32(to_binary32(coefficient) * variables[name])
                    total = to_binary32(total + product)
            variables[target] = total >> FRACTION_BITS if fixed else total
        yield variables["y"]


def peak(filter, fixed=False, samples=SAMPLES):
    response = list(simulate(filter, [1] + [0] * samples, False))
    worst = [int(math.copysign(AMPLITUDE, x)) for x in reversed(response)]
    return max(simulate(filter, worst, fixed))


def program(filter, checks, fixed=False):
    def product(coefficient, name):
        if fixed:
            return f"{round(coefficient * 2**FRACTION_BITS)}LL * {name}"
        return name if coefficient == 1 else f"{to_binary32(coefficient).hex()}f * {name}"

    lines = []
    for target, terms in filter:
        total = " + ".join(product(*term) for term in terms)
        if fixed:
            total = terms[0][1] if len(terms) == 1 else f"({total}) >> {FRACTION_BITS}"
        lines.append(f"{target} = {total};")
    names = ", ".join(dict.fromkeys(["u", *[target for target, _ in filter]]))
    head = f"volatile signed char input;\nstatic {'int' if fixed else 'float'} {names};"
    return "\n".join([head, "int main(void) { for (;;) { u = input;", *lines, *checks, "} }\n"])


def assert_bounded(folder, filter, fixed=False, samples=SAMPLES):
    most = peak(filter, fixed, samples)
    checks = [
        f"if (input) __absint_assert(y * 1.0 * y < {(LOOSENESS * most) ** 2!r});",
        f"if (input) __absint_assert(y < {most!r}); // alarm: assertion",
    ]
    assert_exact_alarms(folder, program(filter, checks, fixed), precision=QUICK)


@pytest.mark.parametrize("structure", STRUCTURES)
@randomly(3)
def test_stable_filters_are_bounded(tmp_path_factory, structure, rng):
    folder = tmp_path_factory.mktemp("filter")
    assert_bounded(folder, some_filter(rng, structure), structure == "fixed-point")


@pytest.mark.parametrize("structure", [name for name in STRUCTURES if name != "fixed-point"])
@randomly(2)
def test_unstable_filters_overflow(tmp_path_factory, structure, rng):
    path = tmp_path_factory.mktemp("filter") / "unstable.c"
    path.write_text(program(some_filter(rng, structure, rng.choice([1.001, 1.05])), []))
    assert "float-overflow" in {kind for _, kind in found(result_of(path, precision=QUICK))}


@pytest.mark.parametrize("structure", [direct_form_1, direct_form_2, transposed])
@pytest.mark.parametrize(("cutoff", "quality"), [(0.001, 0.707), (0.002, 0.4)])
def test_narrow_low_pass_filters(tmp_path, structure, cutoff, quality):
    k = math.tan(math.pi * cutoff)
    scale = 1 / (1 + k / quality + k * k)
    a = [1, 2 * (k * k - 1) * scale, (1 - k / quality + k * k) * scale]
    b = [k * k * scale * n for n in (1, 2, 1)]
    assert_bounded(tmp_path, structure(a, b), samples=int(1 / cutoff))
