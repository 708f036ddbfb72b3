"""Every setting of `[precision]` must be sound, so each program gets its own."""

from pytest_absint.common.domains import DOMAINS, PARTS

# Each with the chance that it is set.
_SETTINGS = {
    "unroll": (0.4, [0, 0, 2]),
    "auto_unroll": (0.5, [0, 0, 3, 8]),
    "array_expansion": (0.3, [1, 2, 4]),
    "recursion_depth": (0.6, [1, 1, 2]),
    "widening_delay": (0.3, [0, 1, 4]),
    "narrowing": (0.3, [0, 1, 4]),
    "threshold_ratio": (0.3, [0, 16.0, 1000.0]),
    "max_partitions": (0.3, [1, 2, 4]),
    "partition": (0.15, [["*"]]),
    "octagon_pack_size": (0.2, [2, 3, 4]),
    "boolean_pack_size": (0.2, [1, 2]),
    "effort": (1.0, [0, 3000, 3000, 8000]),
}


def random_precision(rng):
    chosen = {
        k: rng.choice(values) for k, (odds, values) in _SETTINGS.items() if rng.random() < odds
    }
    if "partition" in chosen:  # the paths of nested calls multiply
        chosen["max_partitions"] = rng.choice([2, 4])
    if rng.random() < 0.2:
        chosen["domains"] = [domain for domain in DOMAINS if rng.random() < 0.7]
    if rng.random() < 0.1:
        chosen["without"] = [part for part in PARTS if rng.random() < 0.5]
    return chosen
