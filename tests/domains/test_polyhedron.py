from fractions import Fraction
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st
from pack_runs import LONG, POINTER, Bench, branching_code, points

from analyzer.domains.polyhedron import LinearPack
from analyzer.memory.objects import HEAP
from analyzer.numeric.simplex import Box

TYPES = st.lists(st.sampled_from([LONG, LONG, POINTER]), min_size=4, max_size=4)
SEEDED = settings(derandomize=True, deadline=None, database=None)
ROW = st.lists(st.integers(-4, 4), min_size=4, max_size=4)


class LinearBench(Bench):
    def __init__(self, types):
        super().__init__(types)
        self.product.add_pack(LinearPack(self.product, self.cells))

    def check(self, state, points):
        super().check(state, points)
        shape = state and state.get(self.product.packs[0].key)
        for row, point in product(shape.rows if shape else [], points):
            terms = zip(row, point, self.cells, strict=False)
            assert sum(w * x * cell.scale for w, x, cell in terms if w) <= row[-1]


@settings(SEEDED, max_examples=150)
@given(ROW, st.lists(ROW, max_size=5))
def test_a_linear_program_bounds_every_integer_point(objective, rows):
    def value(row, point):
        return sum(w * x for w, x in zip(row, point, strict=False))

    inside = [
        point
        for point in product(range(-2, 4), repeat=3)
        if all(value(row, point) <= row[-1] for row in rows)
    ]
    top = Box([-2] * 3, [3] * 3).maximum(objective, rows)
    assert all(top is not None and value(objective, point) <= top for point in inside)


def test_a_linear_program_finds_the_optimum_and_emptiness():
    box = Box([0, 0], [100, 100])
    assert box.maximum([3, 2, 0], [[2, 1, 18], [2, 3, 42], [3, 1, 24]]) == 33
    assert box.maximum([1, 0, 0], [[1, 1, 5], [-1, -2, -11]]) is None


@settings(SEEDED, max_examples=120)
@given(TYPES, points(4), branching_code(4))
def test_every_operation_keeps_the_concrete_states(types, start, code):
    bench = LinearBench(types)
    bench.run(code, *bench.start(start))


@settings(SEEDED, max_examples=40)
@given(TYPES, points(4), branching_code(4))
def test_widening_ends_with_an_invariant(types, start, body):
    bench = LinearBench(types)
    bench.repeat(*bench.start(start), body)


def test_an_equality_arises_where_constants_join():
    bench = LinearBench([LONG] * 3)
    state, _ = bench.start([(0, 9, 9), (4, 5, 9), (1, 1, 2)])
    assert bench.bounds(state, {0: 1, 1: 1, 2: -1}) == (0, 0)


def test_a_loop_finds_the_slopes_of_an_uneven_step():
    bench = LinearBench([LONG] * 2)
    step = [("assign", 1, {1: 1}, 1)]
    body = [("assign", 0, {0: 1}, 1), *step, ("choose", step, [])]
    state, _ = bench.repeat(*bench.start([(0, 0)]), body)
    assert bench.bounds(state, {0: -2, 1: 1})[1] == bench.bounds(state, {0: 1, 1: -1})[1] == 0


def test_a_rounded_coefficient_counts_as_the_fraction_it_is_near():
    bench = LinearBench([LONG] * 2)
    state = bench.state((0, 1000), (0, 1000))
    bench.guard(state, [], {0: 1, 1: -float(Fraction(1, 3))}, 1)
    assert bench.bounds(state, {0: 3, 1: -1})[1] == -3


def test_the_size_of_a_block_that_may_not_exist_says_nothing_of_other_cells():
    bench = Bench([LONG, LONG])
    size = bench.new_cell("size", LONG, HEAP)
    size.owner.addressable = False
    bench.cells.append(size)
    bench.product.add_pack(LinearPack(bench.product, bench.cells))
    allocated = bench.state((10, 20), (0, 5))
    bench.assign(allocated, [], 2, {0: 1, 1: 1}, 0)
    state = bench.joined(allocated, bench.state((0, 100), (0, 5)))
    assert bench.bounds(state, {0: 1, 1: 1, 2: -1}) == (0, 0)
    assert bench.bounds(state, {0: 1, 1: 1}) == (0, 105)
    assert bench.guard(state, [], {0: -1, 1: -1}, 50)[0] is not None
