from hypothesis import given, settings
from hypothesis import strategies as st
from pack_runs import DOUBLE, LONG, POINTER, Bench, branching_code, points

from analyzer.domains.slopes import _Slope

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=60)
SUM, COUNTER, TERM = range(3)
TYPES = st.sampled_from([LONG, LONG, DOUBLE, POINTER])
STEPS = st.sampled_from([1, 1, 2, -1, -3])


class SlopeBench(Bench):
    def __init__(self, type, step):
        super().__init__([type, LONG, LONG])
        self.product.add_pack(_Slope(self.product, *self.cells[:2], float(step)))

    def check(self, state, points):
        """Also along lines that are steeper than an octagon's."""
        super().check(state, points)
        if points and len(self._readable(state, {SUM: 1, COUNTER: 1})) == 2:
            for weight, slope in ((1, -3), (1, 7), (-2, 5)):
                lo, hi = self.bounds(state, {SUM: weight, COUNTER: slope})
                assert all(lo <= weight * p[SUM] + slope * p[COUNTER] <= hi for p in points)


def summing(step, least, spread):
    return [
        ("write", TERM, least, spread),
        ("assign", SUM, {SUM: 1, TERM: 1}, 0),
        ("assign", COUNTER, {COUNTER: 1}, step),
    ]


SUMMING = st.tuples(STEPS, st.integers(-3, 3), st.sampled_from([0, 1, 7]))


@SEEDED
@given(TYPES, SUMMING, points(3), branching_code(3))
def test_every_operation_on_a_line_keeps_the_concrete_states(type, loop, start, code):
    bench = SlopeBench(type, loop[0])
    state, seen = bench.repeat(*bench.start(start), summing(*loop))
    bench.run(code, state, seen[:: len(seen) // 20 + 1])


@SEEDED
@given(TYPES, SUMMING, points(3), branching_code(3))
def test_widening_ends_with_an_invariant(type, loop, start, more):
    bench = SlopeBench(type, loop[0])
    bench.repeat(*bench.start(start), summing(*loop) + more)


def test_a_sum_is_bounded_by_its_counter():
    bench = SlopeBench(LONG, 1)
    state, _ = bench.repeat(*bench.start([(0, 0, 0)]), summing(1, 0, 7))
    state, _ = bench.guard(state, [], {COUNTER: 1}, -10)
    assert bench.bounds(state, {SUM: 1}) == (0, 70)
