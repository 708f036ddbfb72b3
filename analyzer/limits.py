"""Every cap and budget of the analyzer, each with its reason.

Past a cap the analysis is less precise, or refuses the input; it never drops an execution. So any
value is sound, and the soundness harness runs with these lowered (tests/soundness/caps.py).
Budgets count steps, never seconds. What users can set is in `Precision`.
"""

from typing import Final

# --- Input. Past these, the input is refused with a located message.

# Of one file, or of a unit's preprocessed text: more would exhaust the memory.
MAX_SOURCE_BYTES: Final = 100 * 2**20
# Of one unit, for the same reason.
MAX_TOKENS: Final = 10_000_000
# Macros can expand exponentially.
MAX_EXPANDED_TOKENS: Final = 10_000_000
# GCC's own limit.
MAX_INCLUDE_DEPTH: Final = 200
# Specs and configuration files that one unit's flags may lead to; more are refused.
MAX_FLAG_FILES: Final = 32
# Later stages recurse over the tree, so a chain of operators or `else if`s counts as nesting.
MAX_SYNTAX_DEPTH: Final = 20_000
# Python converts longer numbers in quadratic time.
MAX_NUMBER_LENGTH: Final = 2000
# The same, for literals that the preprocessor pastes together.
MAX_LITERAL_DIGITS: Final = 4000
# Alternatives among the orders of one expression. Eight calls that all interfere make 1016.
MAX_ORDER_CHOICES: Final = 1024

# --- The linker and start-up code.

# Constructors of one priority that share memory, for which each order is followed on its own.
MAX_PERMUTED_CONSTRUCTORS: Final = 5

# --- The front end. These change the form of the result, and not its meaning.

# A longer constant initializer of a local is copied from a table.
MAX_INITIALIZER_ASSIGNMENTS: Final = 64
# Redirecting all writers at each link would make a long chain of `?:` quadratic.
MAX_CONDITION_WRITERS: Final = 100
# A longer chain of operators goes through a temporary, to keep expressions shallow.
MAX_OPERATOR_CHAIN: Final = 100
# Reads at a disturbed address, in one expression, that each double its orders.
MAX_ORDERED_READS: Final = 3
# Matching expanded tokens with written ones backtracks. Past this, columns are rough.
COLUMN_SEARCH_STEPS: Final = 200_000
# The same, for macros in the arguments of macros.
COLUMN_MACRO_NESTING: Final = 8
# Of a statement's text, which a huge initializer would make quadratic.
MAX_QUOTED_TOKENS: Final = 400
# Names of nested function types double at each level.
MAX_TYPE_NAME: Final = 200

# --- Integers

# Of a value that lists them: enough for one bit of a word. Each operation goes through them all.
MAX_MEMBERS: Final = 32
# Of two such values, that one operation combines one by one.
MAX_MEMBER_PAIRS: Final = 64

# --- Memory

# Parts of one run that are told apart when it is read at another width.
MAX_PHASES: Final = 32
# Offsets of one read or write that are visited one by one.
MAX_ACCESS_OFFSETS: Final = 2048
# Of an array of records, in each of which a member array is accessed on its own.
MAX_ACCESS_ROWS: Final = 128
# Runs at each end of an array that a test of one element can rule out.
MAX_SIFTED_RUNS: Final = 256
# Elements of a constant table that such a test tries each.
SIFTED_ONE_BY_ONE: Final = 16
# An address that is masked or rounded by more keeps no object.
MAX_ALIGNMENT: Final = 1 << 16
# Of the addresses whose residues are tried one by one: what allocators align to.
PLACEMENT_MODULUS: Final = 8
# Runs of the whole program that trying them may take.
MAX_PLACEMENTS: Final = 64
# A pointer made from more numbers than this is no register, and may point anywhere.
MAX_REGISTER_ADDRESSES: Final = 1 << 16
# But they may span this many bytes of one memory, if they lie well above 0.
MAX_MEMORY_SPAN: Final = 1 << 26
# Of one array of records, that are told apart from the members between them.
MAX_VOLATILE_MEMBERS: Final = 256
# Runs that one volatile variable's values may ask for, before it is taken to hold any.
MAX_VOLATILE_GROWTHS: Final = 6
# The latest comparisons before a store to it whose constants its bounds try.
VOLATILE_THRESHOLDS: Final = 2
# Narrowing a pointer after a failed check costs by its targets.
MAX_REFINED_TARGETS: Final = 8
# Larger aggregates are copied as blocks, which relations do not follow.
MAX_MEMBERWISE_COPY_BITS: Final = 512
# The same, by their number of scalars: each is a write of its own.
MAX_COPIED_MEMBERS: Final = 16
# The largest element in which a block's size is counted, well inside a double's precision.
MAX_ALLOCATION_UNIT: Final = 1 << 20
# So few are cheaper to go through at each outside call than to keep track of.
FEW_PUBLIC_OBJECTS: Final = 32
# An instruction begins again when it renames outside memory. Then it stops naming.
MAX_RESTARTS: Final = 8
# Of an expression that is compared with others, so that comparing stays linear.
MAX_NUMBERED_PARTS: Final = 24

# Rules of structs that are still to be restored: so many are tried after each instruction,
FEW_DUTIES: Final = 12
# and with more than these none is, until the struct passes out of sight.
MANY_DUTIES: Final = 32

# --- Widening

# Each threshold can cost a round.
MAX_OBJECT_THRESHOLDS: Final = 24
# How often one bound may stop at a threshold, times the patience.
THRESHOLD_STOPS: Final = 8
# The same where there is no patience, as in a summed-up call.
HASTY_THRESHOLD_STOPS: Final = 2
# After so many rounds no bound is delayed, so that late movers cannot add up.
DELAYED_ROUNDS: Final = 24
# Rounds in which a value's members or bits may grow, times the patience. Then it is a range.
DETAIL_ROUNDS: Final = 4
# Rounds of growth after which an array's elements are joined: each could take a round.
LEVEL_ARRAY_AFTER: Final = 12
# Rounds of growth after which any object's bits are joined, which ends every search.
BLUR_OBJECT_AFTER: Final = 200
# Searches nested deeper widen at once, since their rounds multiply.
PATIENT_NESTING: Final = 2

# --- Unrolling and partitioning

# What unrolling one loop or one recursion may cost in the first pass.
UNROLL_STEPS: Final = 2_000
# The same in a summed-up call.
HASTY_UNROLL_STEPS: Final = 200
# A distance that needs larger strides to end in time is not worth measuring.
MAX_COUNTER_STRIDE: Final = 4096.0
# No pass can afford to follow a longer loop to its end.
MAX_UNROLLED_TRIPS: Final = 1e6
# The same, for a loop whose count is only bounded.
MAX_UNSURE_TRIPS: Final = 1024
# A test that sees the same value more often in a row is waiting, and walks no text.
MAX_REPEATED_CHARACTERS: Final = 8
# Of a loop over the digits or bits of a number: the widest has so many.
MAX_SCAN_TRIPS: Final = 64
# Values of one assignment that each get a state of their own.
MAX_SPLIT_VALUES: Final = 16
# Instructions of a function that may keep its paths apart unasked.
SMALL_FUNCTION: Final = 100
# Instructions before a test within which the outcomes that it tells apart stay apart.
TEST_DISTANCE: Final = 6

# --- Calls and outside code

# What the calls from one place may spend in their own contexts, before they are summed up,
CALL_STEPS: Final = 400
# and so much more for each of the callee's instructions.
CALL_STEPS_PER_INSTRUCTION: Final = 8
# A recursion with more tests that go both ways walks unknown data, and has no end in sight.
RECURSION_FORKS: Final = 16
# A lighter call is cheaper to run than to sum up.
LIGHT_CALL_WEIGHT: Final = 40
# The calls of a heavier function have one share together, or its places would multiply its cost.
HEAVY_CALL_WEIGHT: Final = 150
# In each mode, for calls whose arguments point to different kinds of object. Others share one.
SUMMARIES_PER_FUNCTION: Final = 24
# Runs of a summed-up body after which its bounds widen at once. After thrice as many they give up.
PATIENT_SUMMARY_RUNS: Final = 1
# Objects of one kind that a summed-up call tells apart. One more copy stands for all the rest.
COPIES_OF_A_KIND: Final = 3
# Of one object that a summed-up call writes. With more, the bits between them count as written.
MAX_LOGGED_RANGES: Final = 16
# A lighter call is cheaper to run than to look up.
CACHED_CALL_WEIGHT: Final = 100
# Of one function. Each is compared at each call.
CACHED_CALLS: Final = 4
# After so many in a row, only every so-manyth call is recorded.
MAX_CACHE_MISSES: Final = 32
# How much a loop is guessed to add to a function's weight.
LOOP_WEIGHT: Final = 4
# After these, one invariant of the callbacks serves many outside calls.
CALLBACK_STEPS: Final = 3_000
# So many times as many in the later passes.
CALLBACK_SHARES: Final = 8
# States that outside code saw, kept apart since joining neighbours first is cheaper.
MAX_OUTSIDE_VIEWS: Final = 4096

# --- Interrupts

# Of one write. With more, the bits between them count as written.
MAX_WRITTEN_RANGES: Final = 64
# Deeper critical sections count as this deep, so that the count is finite.
MAX_CRITICAL_NESTING: Final = 16
# Rounds that every program with handlers needs, and that its budget does not pay for.
FREE_INTERRUPT_ROUNDS: Final = 6
# Further handlers that write one variable are summed up, so that reading it costs no more.
MAX_HANDLERS_APART: Final = 16
# One function is this many tasks, each with its own argument and priority, and one for the rest.
MAX_TASKS_OF_FUNCTION: Final = 64
# With more instances of a task, joins no longer show that all have ended.
MAX_TASK_INSTANCES: Final = 128
# Further locks and queues that one place creates are summed up, and exclude nobody.
MAX_KERNEL_OBJECTS: Final = 32
# A bound on two shared variables may grow this often before it is widened.
FREE_RELATION_GROWTHS: Final = 3

# --- Domains

# How deep one domain's news may wake others, which could go on for ever.
MAX_REDUCTIONS: Final = 3
# Levels of recent assignments that a query looks through.
MAX_SUBSTITUTIONS: Final = 4
# Recent assignments that are kept. Each write goes through them all.
MAX_DEFINITIONS: Final = 12
# Longer forms cost more and seldom cancel.
MAX_DEFINITION_TERMS: Final = 8
# Tested places that are kept. Each write goes through them all.
MAX_PLACE_FACTS: Final = 6
# Of scalars that are being copied byte by byte. A swap has three under way.
MAX_PIECES: Final = 8
# Arrays of which one element is kept apart. Each write goes through them all.
MAX_FOCUSED_ELEMENTS: Final = 4
# Joins that may add to such an element. It has no widening.
MAX_FOCUS_GROWTHS: Final = 16
# Of an array, that are sorted into cases one by one.
MAX_SORTED_ELEMENTS: Final = 128
# Assignments in which a filter's step is looked for.
MAX_FILTER_HISTORY: Final = 24
# A longer form is no step of a filter of the orders that are kept.
MAX_FILTER_TERMS: Final = 16
# Higher orders are built from sections, and their norms are ill-conditioned.
MAX_FILTER_ORDER: Final = 4
# What one cell may spend on finding norms. Rejecting an unstable step costs 1.
NORM_SEARCH_BUDGET: Final = 320
# What finding one norm costs of that.
NORM_COST: Final = 16
# Steps that may contradict a guessed filter before it is replaced.
MAX_FILTER_DOUBTS: Final = 2
# A state that starts at zero takes some steps to show all its cells.
FILTER_TRIAL_STEPS: Final = 6
# Each doubles the horizon over which a filter's response is summed.
NORM_SQUARINGS: Final = 32
# Of one norm, for coefficients that vary.
CACHED_GAINS: Final = 64
# Of one loop. Each is paired with each sum.
SLOPE_COUNTERS: Final = 2
# The sums nearest to the alarms that get a slope.
SLOPE_SUMS: Final = 12
# Each assignment to the cell updates them all.
SLOPES_PER_CELL: Final = 8
# Each write to a factor goes through them all.
PRODUCTS_PER_CELL: Final = 6
# Of the bound of one quotient. Each is a question to all domains.
MAX_RATIO_GUESSES: Final = 7
# Of one polyhedron. Each is a linear program at each join.
MAX_INEQUALITIES: Final = 14
# Larger ones come from the limits of types, and not from what a program relies on.
MAX_COEFFICIENT: Final = 1 << 16
# Of one linear program, which may cycle. Each step has a valid bound.
MAX_PIVOTS: Final = 24
# Widenings of a polyhedron in which a constraint may move, and is not dropped.
RELAXED_POLYHEDRON_CHANGES: Final = 3
# Widenings after which it is given up, which ends every search.
MAX_POLYHEDRON_CHANGES: Final = 40

# --- The C library

# Offsets from which a string is walked one by one.
MAX_STRING_STARTS: Final = 32
# Bytes that are read one by one where there are no runs.
MAX_SCANNED_BYTES: Final = 256
# A longer string counts as one whose text is not known.
MAX_KNOWN_STRING: Final = 4096
# A longer number can have any value of the widest type anyway.
MAX_PARSED_DIGITS: Final = 64
# Counts of converted items that each get a state of their own.
MAX_SCANF_OUTCOMES: Final = 4
# Past these, a comparison can have any result.
MAX_COMPARED_BYTES: Final = 256
# Callers that tell blocks apart, so that a wrapper's are not all one.
ALLOCATION_CALLERS: Final = 3
# Offsets from which a block is copied one by one.
MAX_BLOCK_STARTS: Final = 64
# Of a block that repeats one element. With more, its bits are joined.
MAX_TILED_SEGMENTS: Final = 1024
# Known terminators in one object. Each write to it goes through them all.
STRINGS_PER_OBJECT: Final = 16

# --- Passes

# After these the first pass stops unrolling and partitioning,
FIRST_PASS_STEPS: Final = 300_000
# and it gets so many more for each instruction.
FIRST_PASS_STEPS_PER_INSTRUCTION: Final = 60
# Steps of a first pass after which packs are cheap enough to come before unrolling.
QUICK_FIRST_PASS: Final = 10_000
# If the effort pays for fewer first passes than this, only the last pass is worth its cost.
COSTLY_FIRST_PASS: Final = 8
# In the last pass, each function near an alarm has this part of the effort for itself,
OWN_BUDGETS_IN_EFFORT: Final = 500
# and so many more steps for each of its instructions.
OWN_STEPS_PER_INSTRUCTION: Final = 20
# Those that it tries, from the functions that have the fewest.
MAX_LOCAL_ALARMS: Final = 60
# Assignments from an alarm within which functions keep their paths apart.
PARTITION_DISTANCE: Final = 3
# Constants near the alarms. Each can cost every loop a round.
MAX_NEARBY_THRESHOLDS: Final = 48
# Assignments from an alarm within which packs are looked for.
FOCUS_DISTANCE: Final = 8

# --- The choice of packs. The first five grow by as much again in every round.

# An octagon's closure is cubic in its cells.
OCTAGON_CELLS: Final = 8
# Each is stored in every leaf.
TREE_LEAF_CELLS: Final = 5
# The weighted distance from an alarm within which cells are related.
PACK_DISTANCE: Final = 10
# Of each domain. Each assignment to the cell updates them all.
PACKS_PER_CELL: Final = 4
# The nearest flags are the likely guards.
TREES_PER_ALARM: Final = 2
# A word of flags needs a tree for each.
TREES_PER_WORD: Final = 32
# In one round. A unit with more alarms needs a setting, not packs.
MAX_PACK_SEARCHES: Final = 2_000
# Of a polyhedron, whose linear programs grow with them.
POLYHEDRON_CELLS: Final = 9
# Cells of a polyhedron, on top of those, that stand for products.
POLYHEDRON_PRODUCTS: Final = 3
# Assignments from an alarm within which a sum over a window is looked for.
WINDOW_DISTANCE: Final = 3
# With more alarms than this, the polyhedra of the others would use up the pass.
MAX_POLYHEDRON_SEARCHES: Final = 64
# Each operation on a tree visits all its leaves.
MAX_TREE_LEAVES: Final = 64
# An access to more objects names no cell.
MAX_LINKED_TARGETS: Final = 3
# Of one cell, since a global may meet every other.
MAX_LINKS: Final = 64
# Instructions before an alarm in which its guards are looked for.
GUARDS_BEFORE_ALARM: Final = 8
# Cases of one state variable in a tree.
MAX_SELECTOR_CONSTANTS: Final = 15
# A counter with so few is a state variable.
STATE_COUNTER_VALUES: Final = 4
# Searched back from an instruction, in each function.
GUARD_SEARCH_BLOCKS: Final = 300
# Flags that are copied from flags can fan out.
MAX_FLAG_CHAINS: Final = 12
# Writes of a flag whose guards are looked at.
MAX_FLAG_WRITERS: Final = 8
# Instructions from a test to the constant that records its outcome.
TEST_BEFORE_FLAG: Final = 6
# Behind a flag's test, in which a risky operation is looked for.
MAX_GUARDED_INSTRUCTIONS: Final = 40
# Of a tree that the text alone suggests, since the first pass pays for it.
MAX_GUARDED_CELLS: Final = 4
# Types whose values are kept in cases, of one round.
MAX_SHAPES: Final = 8
# Of one such record. Its cases multiply.
MAX_TAGS: Final = 2
# A larger record is a module's whole state, and each write to it would go through all its cases.
MAX_VARIANT_BYTES: Final = 512
# Assignments from an alarm within which a member counts as one that it depends on.
TAGGED_DISTANCE: Final = 3
# As `PACK_DISTANCE`, from the accesses of a filled array.
PREFIX_PACK_DISTANCE: Final = 11
# In one round. Each gets an octagon of its own.
MAX_FILLED_ARRAYS: Final = 32
# An index, its bound and their sources.
PREFIX_CELLS_PER_ACCESS: Final = 4
# Reads, and writes, of one array that share its octagon.
MAX_PREFIX_ACCESSES: Final = 6

# --- Slices and advice. No verdict depends on these.

# Calling contexts of one alarm that slices and packs start from.
MAX_FAILING_EVENTS: Final = 8
# Past so many blocks, a walk back takes every write that is left.
SLICE_BLOCKS_PER_WALK: Final = 3_000
# Once all walks together have visited these,
SLICE_BLOCKS_IN_ALL: Final = 400_000
# each further one gets only so many.
SLICE_BLOCKS_PER_LATE_WALK: Final = 60
# Objects that are followed for one read.
SLICE_OBJECTS_PER_READ: Final = 4
# Writes that are followed for one read.
SLICE_SOURCES_PER_READ: Final = 8
# Of one write, with ever stricter needs.
SLICE_VISITS: Final = 3
# Steps from the check within which a loop's test is shown.
SLICE_LOOP_DISTANCE: Final = 3
# Writes of handlers that are followed for one read.
SLICE_CONCURRENT_WRITES: Final = 32
# Writes of a guarding flag that are shown.
SLICE_FLAG_WRITES: Final = 4
# Tests around one instruction that are looked at.
SLICE_GUARDS: Final = 24
# A slice fits on a screen beside its alarm.
SLICE_LINES: Final = 14
# Beyond these, only the way from the origin is shown.
SLICE_LINES_WITH_SIDE_WAYS: Final = 10
# More would bury the line.
NOTES_PER_LINE: Final = 2
# Of an expression in a message.
QUOTED_CHARACTERS: Final = 60
# Of a pointer in a message.
NAMED_TARGETS: Final = 3
# Of an integer in a message. With more, it is given as a range.
NAMED_MEMBERS: Final = 5
# A number this close to a type's limit is written with the limit's name.
NAMED_LIMIT_DISTANCE: Final = 10_000
# Ranges that one piece of advice asks for.
ADVISED_INPUTS: Final = 4
# A `max_clock` below this is too short a life to advise.
FEW_TICKS: Final = 10_000

# ---- Witnesses. A step here is a few operations of a concrete run, about two microseconds.

# The search's steps: for any unit with alarms, for each alarm, and in all.
SEARCH_STEPS: Final = 120_000
SEARCH_STEPS_PER_ALARM: Final = 20_000
MAX_SEARCH_STEPS: Final = 1_200_000
# The share of them after which a search that has found nothing new stops.
SEARCH_PATIENCE: Final = 0.4
# Steps that a run may go on for without taking a new branch: usually, and now and then.
RUN_PATIENCE: Final = 400
LONG_RUN_PATIENCE: Final = 25_000
# Steps that may go into making one witness simpler.
SHRINKING_STEPS: Final = 12_000
# Z3's `rlimit` for one query, and how much of that counts as a step.
SOLVER_RESOURCES: Final = 150_000
SOLVER_RESOURCES_PER_STEP: Final = 8
# Of one run: the inputs that are traced, the conditions that are kept, and the parts of each.
MAX_TRACED_INPUTS: Final = 200
MAX_FORKS: Final = 300
MAX_TERM_SIZE: Final = 80
# Calls of a library in one witness, and runs of a handler at one point.
MAX_SCRIPT_CALLS: Final = 1_100
MAX_STRIKES: Final = 1_100
# A run that needs more may overflow the stack, or may not get the memory.
MAX_CALL_DEPTH: Final = 200
MAX_STACK_BYTES: Final = 1 << 20
MAX_OUTSIDE_BYTES: Final = 1 << 20
# More would bury the alarm.
WITNESS_STEPS_SHOWN: Final = 200
# So many alarms from floats without a range are reported under one origin.
FLOOD_ALARMS: Final = 5
# An analysis whose passes take fewer steps is repeated, to count the alarms that ranges remove.
FLOOD_TRIAL_STEPS: Final = 200_000

# ---- Contracts

# Upper bounds that are tried as invariants of one field. Each that fails costs a first pass.
MAX_RANGE_CANDIDATES: Final = 4
# First passes that may refute guesses. After these, all guessed rules are dropped.
MAX_REFUTING_PASSES: Final = 6
# Of those passes together. Past them, all guessed rules of structs are dropped.
GUESSING_STEPS: Final = 400_000
# Cells in the pack that a function with contracts has from the first pass on.
ENTRY_PACK_CELLS: Final = 12
ENTRY_POLYHEDRON_CELLS: Final = 7
# Of those packs, how many may hold a local of a function that they call.
ENTRY_PACKS_PER_CELL: Final = 8
# Variables that are remembered to hold a character of a string from outside.
MAX_CHARACTER_FACTS: Final = 8
# A body that reaches this many elements at a varying index has likely run to the end of the index's
# type, and not of a table.
MAX_VARYING_NEED: Final = 126
# At constant offsets.
MAX_CONSTANT_NEED: Final = 1 << 16
