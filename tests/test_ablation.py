"""Each domain and strategy has a case that gets a false alarm without it, and loses no true one."""

import pytest
from expectations import ABLATIONS, CASES, found, marked, result_of

NEEDED_BY = {
    "clock": "core/clock.c",
    "octagon": "octagons/minimum_and_maximum.c",
    "ellipsoid": "core/ellipsoid.c",
    "decision-tree": "core/decision_tree.c",
    "linearization": "clocks/returned_sum.c",
    "partitioning": "core/partitioning.c",
    "polyhedra": "precision/length_fields.c",
    "value-sets": "precision/known_bits.c",
    "products": "precision/overflow_guards.c",
    "window-sums": "precision/window_sum.c",
    "variants": "precision/tagged_union.c",
    "terminators": "precision/line_buffer.c",
    "unrolling": "clocks/arrays.c",
    "thresholds": "linear_forms/smoothing.c",
    "delayed widening": "iteration/delayed_widening.c",
    "narrowing": "iteration/narrowing.c",
    "perturbation": "iteration/perturbation.c",
    "later passes": "core/octagon_indices.c",
}


@pytest.mark.parametrize("name", ABLATIONS)
def test_a_case_needs(name):
    path = CASES / NEEDED_BY[name]
    assert found(result_of(path, precision=ABLATIONS[name])) > marked(path)
