from hypothesis import given, settings
from hypothesis import strategies as st
from pack_runs import DOUBLE, LONG, POINTER, Bench, branching_code, points

from analyzer.domains.decision.pack import Decision, Selector
from analyzer.domains.octagon import Octagon
from analyzer.memory.cells import cell_bounds, cell_value
from analyzer.memory.raw import Indeterminate

TYPES = st.lists(st.sampled_from([LONG, DOUBLE, POINTER]), min_size=2, max_size=2)
CONSTANTS = st.lists(st.sampled_from([[0], [0, 1, 2], [-1, 2]]), min_size=2, max_size=2)
SEEDED = settings(derandomize=True, deadline=None, database=None)


def bench_of(constants, types):
    bench = Bench([LONG] * len(constants) + types)
    selectors = [Selector(*pair) for pair in zip(bench.cells, constants, strict=False)]
    bench.product.add_pack(Decision(bench.product, selectors, bench.cells[len(constants) :]))
    return bench


@settings(SEEDED, max_examples=120)
@given(CONSTANTS, TYPES, points(4), branching_code(4), st.booleans())
def test_every_operation_keeps_the_concrete_states(constants, types, start, code, with_octagon):
    bench = bench_of(constants, types)
    if with_octagon:
        bench.product.add_pack(Octagon(bench.product, bench.cells[1:]))
    bench.run(code, *bench.start(start))


@settings(SEEDED, max_examples=40)
@given(CONSTANTS, TYPES, points(4), branching_code(4))
def test_widening_ends_with_an_invariant(constants, types, start, body):
    bench = bench_of(constants, types)
    bench.repeat(*bench.start(start), body)


def test_a_test_of_either_side_narrows_the_other():
    bench = bench_of([[0]], [LONG])
    state, _ = bench.start([(0, 0), (1, 5), (1, 9)])
    assert cell_bounds(bench.equal(state.fork(), [], 0, 1)[0], bench.cells[1]) == (5, 9)
    assert cell_bounds(bench.equal(state.fork(), [], 1, 0)[0], bench.cells[0]) == (0, 0)


def test_a_state_in_the_middle_can_be_excluded():
    bench = bench_of([[0, 1, 2]], [LONG])
    state, _ = bench.start([(0, 1), (1, 50), (2, 2)])
    assert cell_bounds(bench.differ(state, [], 0, 1)[0], bench.cells[1]) == (1, 2)


def test_a_copy_of_a_selector_selects_too():
    bench = bench_of([[0], [0]], [LONG])
    state, _ = bench.start([(0, 0, 0), (1, 0, 5)])
    bench.assign(state, [], 1, {0: 1}, 0)
    bench.clear(state, [], 0)
    assert cell_bounds(bench.equal(state, [], 1, 1)[0], bench.cells[2]) == (5, 5)


def test_a_selector_tells_whether_a_cell_is_initialized():
    bench = bench_of([[0]], [LONG])
    state = bench.joined(bench.state((0, 0)), bench.state((1, 1), (3, 4)))
    assert cell_bounds(bench.equal(state.fork(), [], 0, 1)[0], bench.cells[1]) == (3, 4)
    assert isinstance(cell_value(bench.equal(state, [], 0, 0)[0], bench.cells[1]), Indeterminate)


def test_equal_subtrees_are_one_and_an_idle_selector_has_no_node():
    bench = bench_of([[0], [0, 1, 2]], [LONG])
    state, _ = bench.start([(a, b, 9 if b == 1 else 4) for a in (0, 1) for b in (0, 1, 2)])
    tree = state.get(bench.product.packs[0].key)
    assert tree.level == 1
    assert tree.children[0] is tree.children[2] is not tree.children[1]
