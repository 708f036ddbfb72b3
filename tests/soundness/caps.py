"""Lowers the analyzer's caps, so that the code behind them runs on small programs."""

import sys
from contextlib import contextmanager

import analyzer.pipeline  # noqa: F401  (loads every module that has copied a cap)
from analyzer import limits
from analyzer.memory import state

# The compiled build has the values built in.
CAN_BE_LOWERED = state.__file__.endswith(".py")

LOWERED = {
    "MAX_PERMUTED_CONSTRUCTORS": 1,
    "MAX_INITIALIZER_ASSIGNMENTS": 1,
    "MAX_CONDITION_WRITERS": 1,
    "MAX_OPERATOR_CHAIN": 2,
    "MAX_ORDERED_READS": 0,
    "MAX_MEMBERS": 3,
    "MAX_MEMBER_PAIRS": 3,
    "DETAIL_ROUNDS": 1,
    "MAX_PHASES": 2,
    "MAX_ACCESS_OFFSETS": 2,
    "MAX_ALIGNMENT": 4,
    "PLACEMENT_MODULUS": 2,
    "MAX_PLACEMENTS": 2,
    "MAX_SIFTED_RUNS": 1,
    "SIFTED_ONE_BY_ONE": 2,
    "MAX_REGISTER_ADDRESSES": 2,
    "MAX_MEMORY_SPAN": 16,
    "MAX_VOLATILE_MEMBERS": 1,
    "MAX_VOLATILE_GROWTHS": 1,
    "VOLATILE_THRESHOLDS": 1,
    "MAX_REFINED_TARGETS": 1,
    "MAX_MEMBERWISE_COPY_BITS": 64,
    "MAX_COPIED_MEMBERS": 2,
    "MAX_ALLOCATION_UNIT": 2,
    "FEW_PUBLIC_OBJECTS": 0,
    "MAX_RESTARTS": 0,
    "MAX_RANGE_CANDIDATES": 1,
    "MAX_REFUTING_PASSES": 1,
    "ENTRY_PACK_CELLS": 3,
    "ENTRY_POLYHEDRON_CELLS": 3,
    "ENTRY_PACKS_PER_CELL": 1,
    "MAX_CHARACTER_FACTS": 1,
    "MAX_VARYING_NEED": 1,
    "MAX_CONSTANT_NEED": 1,
    "MAX_NUMBERED_PARTS": 2,
    "MAX_OBJECT_THRESHOLDS": 1,
    "THRESHOLD_STOPS": 1,
    "DELAYED_ROUNDS": 1,
    "LEVEL_ARRAY_AFTER": 1,
    "BLUR_OBJECT_AFTER": 3,
    "PATIENT_NESTING": 0,
    "UNROLL_STEPS": 40,
    "MAX_COUNTER_STRIDE": 2.0,
    "MAX_UNROLLED_TRIPS": 8.0,
    "MAX_UNSURE_TRIPS": 2,
    "MAX_REPEATED_CHARACTERS": 1,
    "MAX_SCAN_TRIPS": 2,
    "MAX_SPLIT_VALUES": 2,
    "SMALL_FUNCTION": 10,
    "TEST_DISTANCE": 1,
    "CACHED_CALL_WEIGHT": 0,
    "CACHED_CALLS": 1,
    "MAX_CACHE_MISSES": 2,
    "CALLBACK_STEPS": 0,
    "CALLBACK_SHARES": 1,
    "CALL_STEPS": -1,
    "CALL_STEPS_PER_INSTRUCTION": 0,
    "LIGHT_CALL_WEIGHT": 0,
    "HEAVY_CALL_WEIGHT": 0,
    "RECURSION_FORKS": 0,
    "HASTY_THRESHOLD_STOPS": 0,
    "HASTY_UNROLL_STEPS": 10,
    "SUMMARIES_PER_FUNCTION": 1,
    "COPIES_OF_A_KIND": 1,
    "MAX_LOGGED_RANGES": 1,
    "MAX_OUTSIDE_VIEWS": 2,
    "MAX_WRITTEN_RANGES": 1,
    "MAX_CRITICAL_NESTING": 1,
    "FREE_INTERRUPT_ROUNDS": 0,
    "MAX_HANDLERS_APART": 1,
    "MAX_TASKS_OF_FUNCTION": 1,
    "MAX_TASK_INSTANCES": 2,
    "MAX_KERNEL_OBJECTS": 1,
    "FREE_RELATION_GROWTHS": 0,
    "MAX_REDUCTIONS": 1,
    "MAX_SUBSTITUTIONS": 1,
    "MAX_DEFINITIONS": 2,
    "MAX_DEFINITION_TERMS": 2,
    "MAX_PLACE_FACTS": 2,
    "MAX_PIECES": 2,
    "MAX_FILLED_ARRAYS": 1,
    "MAX_ACCESS_ROWS": 2,
    "MAX_FOCUSED_ELEMENTS": 1,
    "MAX_FOCUS_GROWTHS": 1,
    "MAX_SORTED_ELEMENTS": 2,
    "MAX_SHAPES": 1,
    "MAX_TAGS": 1,
    "MAX_VARIANT_BYTES": 16,
    "TAGGED_DISTANCE": 1,
    "MAX_FILTER_HISTORY": 4,
    "MAX_FILTER_TERMS": 4,
    "MAX_FILTER_ORDER": 2,
    "NORM_SEARCH_BUDGET": 32,
    "MAX_FILTER_DOUBTS": 1,
    "FILTER_TRIAL_STEPS": 1,
    "NORM_SQUARINGS": 4,
    "CACHED_GAINS": 1,
    "SLOPE_COUNTERS": 1,
    "SLOPE_SUMS": 1,
    "SLOPES_PER_CELL": 1,
    "MAX_INEQUALITIES": 2,
    "MAX_COEFFICIENT": 2,
    "MAX_PIVOTS": 1,
    "RELAXED_POLYHEDRON_CHANGES": 0,
    "MAX_POLYHEDRON_CHANGES": 1,
    "POLYHEDRON_CELLS": 3,
    "POLYHEDRON_PRODUCTS": 1,
    "WINDOW_DISTANCE": 1,
    "PRODUCTS_PER_CELL": 1,
    "MAX_RATIO_GUESSES": 1,
    "MAX_POLYHEDRON_SEARCHES": 2,
    "MAX_STRING_STARTS": 1,
    "MAX_SCANNED_BYTES": 2,
    "MAX_PARSED_DIGITS": 1,
    "MAX_SCANF_OUTCOMES": 1,
    "MAX_COMPARED_BYTES": 2,
    "ALLOCATION_CALLERS": 0,
    "MAX_BLOCK_STARTS": 1,
    "MAX_TILED_SEGMENTS": 2,
    "STRINGS_PER_OBJECT": 1,
    "FIRST_PASS_STEPS": 200,
    "FIRST_PASS_STEPS_PER_INSTRUCTION": 0,
    "QUICK_FIRST_PASS": 0,
    "COSTLY_FIRST_PASS": 1,
    "GUESSING_STEPS": 20_000,
    "FEW_DUTIES": 1,
    "MANY_DUTIES": 2,
    "MAX_LOCAL_ALARMS": 1,
    "OWN_BUDGETS_IN_EFFORT": 20,
    "OWN_STEPS_PER_INSTRUCTION": 0,
    "PARTITION_DISTANCE": 0,
    "MAX_NEARBY_THRESHOLDS": 2,
    "FOCUS_DISTANCE": 2,
    "OCTAGON_CELLS": 2,
    "TREE_LEAF_CELLS": 1,
    "PACK_DISTANCE": 3,
    "PREFIX_PACK_DISTANCE": 3,
    "PACKS_PER_CELL": 1,
    "TREES_PER_WORD": 2,
    "TREES_PER_ALARM": 1,
    "MAX_PACK_SEARCHES": 1,
    "MAX_TREE_LEAVES": 2,
    "MAX_LINKED_TARGETS": 1,
    "MAX_LINKS": 4,
    "GUARDS_BEFORE_ALARM": 2,
    "MAX_SELECTOR_CONSTANTS": 2,
    "STATE_COUNTER_VALUES": 2,
    "GUARD_SEARCH_BLOCKS": 4,
    "MAX_FLAG_CHAINS": 1,
    "MAX_FLAG_WRITERS": 1,
    "TEST_BEFORE_FLAG": 2,
    "MAX_GUARDED_INSTRUCTIONS": 4,
    "MAX_GUARDED_CELLS": 1,
    "PREFIX_CELLS_PER_ACCESS": 1,
    "MAX_PREFIX_ACCESSES": 1,
    "MAX_FAILING_EVENTS": 1,
    "SLICE_BLOCKS_PER_WALK": 4,
    "SLICE_BLOCKS_IN_ALL": 20,
    "SLICE_BLOCKS_PER_LATE_WALK": 1,
    "SLICE_OBJECTS_PER_READ": 1,
    "SLICE_SOURCES_PER_READ": 1,
    "SLICE_VISITS": 1,
    "SLICE_LOOP_DISTANCE": 1,
    "SLICE_CONCURRENT_WRITES": 1,
    "SLICE_FLAG_WRITES": 1,
    "SLICE_GUARDS": 1,
}


NOT_LOWERED = {
    "the input is refused past them": """
        MAX_SOURCE_BYTES MAX_TOKENS MAX_EXPANDED_TOKENS MAX_INCLUDE_DEPTH MAX_SYNTAX_DEPTH
        MAX_NUMBER_LENGTH MAX_LITERAL_DIGITS MAX_ORDER_CHOICES MAX_FLAG_FILES""",
    "past it, a format is assumed to fit its arguments": "MAX_KNOWN_STRING",
    "probes need exact columns": "COLUMN_SEARCH_STEPS COLUMN_MACRO_NESTING",
    "they are weights, with no code behind them": "LOOP_WEIGHT NORM_COST",
    "it is as low as can be": "PATIENT_SUMMARY_RUNS",
    "they bound the search for witnesses, which proves nothing": """
        SEARCH_STEPS SEARCH_STEPS_PER_ALARM MAX_SEARCH_STEPS SEARCH_PATIENCE RUN_PATIENCE
        LONG_RUN_PATIENCE SHRINKING_STEPS SOLVER_RESOURCES SOLVER_RESOURCES_PER_STEP
        MAX_TRACED_INPUTS MAX_FORKS MAX_TERM_SIZE MAX_SCRIPT_CALLS MAX_STRIKES MAX_CALL_DEPTH
        MAX_STACK_BYTES MAX_OUTSIDE_BYTES""",
    "they only shape a message": """
        WITNESS_STEPS_SHOWN FLOOD_ALARMS FLOOD_TRIAL_STEPS
        MAX_QUOTED_TOKENS MAX_TYPE_NAME SLICE_LINES SLICE_LINES_WITH_SIDE_WAYS NOTES_PER_LINE
        QUOTED_CHARACTERS NAMED_TARGETS NAMED_MEMBERS NAMED_LIMIT_DISTANCE ADVISED_INPUTS
        FEW_TICKS""",
}


# With these lowered, no call is followed in its own context.
SUMMED_UP = ("CALL_STEPS", "CALL_STEPS_PER_INSTRUCTION", "LIGHT_CALL_WEIGHT", "CALLBACK_STEPS")


def random_caps(rng):
    """One low cap can keep a run from reaching another, so the share of them varies."""
    share = rng.choice([0, 0.1, 0.3, 0.6, 1])
    return tuple(name for name in LOWERED if rng.random() < share)


@contextmanager
def lowered(names):
    if names and not CAN_BE_LOWERED:
        raise RuntimeError("caps can only be lowered in the pure Python build")
    usual = {name: getattr(limits, name) for name in names}
    _assign({name: LOWERED[name] for name in names})
    try:
        yield
    finally:
        _assign(usual)


def _assign(values):
    for module in [m for name, m in sys.modules.items() if name.startswith("analyzer.")]:
        for name in values.keys() & vars(module).keys():
            setattr(module, name, values[name])
