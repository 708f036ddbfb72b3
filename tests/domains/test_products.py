from itertools import product

import pytest
from expectations import result_of
from hypothesis import given, settings
from pack_runs import LONG, Bench, branching_code, points

from analyzer.memory.cells import cell_value
from analyzer.numeric.integers import interval

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=60)


class ProductBench(Bench):
    """Keeps the product of its first two cells, and learns it anew where it is asked to differ."""

    def __init__(self):
        super().__init__([LONG] * 3)
        self.monomial = self.product.products.of(*self.cells[:2])
        self.monomial.give_cell()

    def differ(self, state, points, target, number):
        self.monomial.learn(state, interval(-4 * number, 6))
        return state, [p for p in points if None in p[:2] or -4 * number <= p[0] * p[1] <= 6]

    def check(self, state, points):
        super().check(state, points)
        values = state and self.monomial.values(state)
        for point in points if values else []:
            assert values.contains(point[0] * point[1])
            name = self.monomial.name(state)
            assert name is None or cell_value(state, name).contains(point[0] * point[1])


@SEEDED
@given(points(3), branching_code(3), branching_code(3))
def test_every_operation_keeps_the_concrete_products(start, code, body):
    bench = ProductBench()
    state, reached = bench.run([("differ", 0, 2), *code], *bench.start(start))
    if state is not None:
        bench.repeat(state, reached, [*body, ("differ", 0, 1)])


def analyzed_range(tmp_path, text, line):
    path = tmp_path / "unit.c"
    path.write_text(text)
    ranges = result_of(path, details=["ranges"])["ranges"]
    return next(r["bounds"] for r in ranges if r["extent"][0] == line and r["access"] == "write")


def quotient(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


@pytest.mark.parametrize("test", ["<", "<=", "==", ">=", ">"])
@pytest.mark.parametrize(("limit", "sign"), list(product([25, -25], [1, -1])))
def test_a_test_on_a_quotient_keeps_every_product(tmp_path, test, limit, sign):
    text = f"""int f(signed char a, signed char b) {{
      if (b {">" if sign > 0 else "<"} 0 && a {test} {limit} / b) {{
        int c = a * b;
        return c; }}
      return 0; }}"""
    lo, hi = analyzed_range(tmp_path, text, 3)
    divisors = range(1, 128) if sign > 0 else range(-128, 0)
    holds = eval(f"lambda a, q: a {test} q")
    results = [a * b for a in range(-128, 128) for b in divisors if holds(a, quotient(limit, b))]
    assert lo <= min(results) and max(results) <= hi
    assert hi <= 25 or lo >= -25


def test_a_window_sum_has_exactly_the_range_of_its_executions(tmp_path):
    text = """static signed char w[3]; static int sum = 7;
    int f(unsigned i, signed char x) {
      sum += x - w[i % 3];
      w[i % 3] = x;
      int total = sum;
      return total; }"""
    totals = [7 + sum(window) for window in product([-128, 127], repeat=3)]
    assert list(analyzed_range(tmp_path, text, 5)) == [min(totals), max(totals)]
