"""Puts features together into whole programs, libraries and programs with interrupts."""

from dataclasses import dataclass

from ..program import ANOTHER_FILE, Program
from . import (
    bits,
    bounds,
    callers,
    checks,
    contents,
    contracts,
    control,
    extremes,
    linking,
    memory,
    numbers,
    outside,
    sums,
    volatiles,
)
from .writer import Writer

_HEADERS = {
    "assert.h": ["assert("],
    "ctype.h": ["toupper(", "tolower(", "isdigit(", "isalpha(", "isspace("],
    "stdint.h": ["_t"],
    "stdio.h": ["printf(", "scanf("],
    "stdlib.h": [
        "alloc(",
        "abs(",
        "atoi(",
        "strto",
        "qsort(",
        "bsearch(",
        "div(",
        "rand(",
        "free(",
        "atol(",
        "exit(",
        "size_t",
    ],
    "string.h": ["mem", "strd", "strl", "strn", "strc", "strs", "strr", "strp", "strtok"],
}
# Those that call nothing come first, so that the functions of the others can use them.
_FEATURES = [
    *[numbers.relations, numbers.wrapping, numbers.flags, numbers.floats, numbers.mathematics],
    *[sums.products, sums.window_sums],
    *[sums.linear_relations, bits.sparse_values, bits.flag_words],
    *[memory.arrays, memory.pointers, memory.records, memory.unions, memory.byte_copies],
    *[memory.strings, memory.heap, memory.lifetimes, memory.unset_locals],
    *[memory.linked_records, memory.ring_buffer, memory.filled_arrays, extremes.large_integers],
    *[extremes.special_floats, outside.library_calls, outside.unknown_functions],
    *[bounds.wrapping_guards, bounds.inner_arrays, checks.unset_values],
    *[checks.disabled_kinds, checks.enabled_kinds, linking.weak_symbols],
    *[linking.recursion_with_locals, linking.evaluation_order],
    volatiles.stored_volatiles,
    *[contents.sentinels, contents.addresses, contents.tagged_records, contents.owned_blocks],
    *[memory.tagged_unions, control.state_machine, control.unusual_calls],
    *[contents.terminated_lines, contents.byte_loops],
    *[control.loops, control.jumps, numbers.clocked_counters, numbers.filters],
    *[numbers.shared_filter, control.calls, control.heavy_calls, control.function_pointers],
    *[control.recursion, linking.section_tables, linking.start_and_exit],
]
# These change how a program is built or judged in ways that the other features do not allow for.
_UNMIXED = [
    checks.disabled_kinds,
    checks.enabled_kinds,
    linking.evaluation_order,
    linking.start_and_exit,
]
_NEED_FLOATS = {numbers.mathematics, extremes.special_floats}
_GUESTS = [
    *[memory.linked_records, memory.ring_buffer],
    *[numbers.relations, numbers.wrapping, numbers.flags, numbers.floats, memory.arrays],
    *[memory.pointers, memory.records, memory.unions, control.loops, control.jumps, control.calls],
]


def _main(w, repeats):
    parts = [w.block(w.rng.randint(3, 7)), *w.steps]
    w.rng.shuffle(parts)
    observed = [f"out = {name};" for name in w.rng.sample(w.scalars, 2)]
    tick = ["wait_for_clock();"] if "max_clock" in w.settings else []
    body = "\n".join(parts + observed + tick)
    if repeats:
        body = "for (;;) {\n  " + body.replace("\n", "\n  ") + "\n}"
    start = w.fill("$x = $input;\n$scalar = $input;")
    w.declarations.append("int main(void) {\n  " + f"{start}\n{body}".replace("\n", "\n  ") + "\n}")


def program(w):
    _main(w, w.chance(0.5))


def _once(w):
    _main(w, False)


def periodic(w):
    _main(w, True)


def library(w):
    """The driver calls its functions in any order, with pointers that may alias."""
    w.declare("int shared = $small;\nstatic int hidden;")
    w.scalars += ["shared", "hidden"]
    w.declare("int *expose(void) {\n  return &$either(hidden|hidden|shared);\n}")
    w.declare("static int *saved = &hidden;\nstruct box { int count; int *link; short slots[4]; };")
    count = w.pick(2, 3)
    for number in range(count):
        with w.scope():
            w.scalars.append("k")
            w.places += ["(*a)", "(*b)", "a[1]", "(*saved)", "box->count", "(*box->link)"]
            w.places.append("box->slots[$index(4)]")
            w.idioms += ["saved = $either(a|b|&hidden|box->link);", "box->link = $either(a|saved);"]
            w.idioms += ["$x1 = $small;\n$x = $atom;\nout = $x1;"] * 3
            w.idioms += ["(*b) = $small;\n$either(shared|hidden) = $atom;\nout = (*b);"] * 2
            head = (
                f"int call{number}(int *a, int *b, struct box *box, $either(short|signed char) k)"
            )
            steps = "".join(f"{step}\n" for step in w.steps[number::count])
            w.declare(head + " {\n  $block(3)\n" + steps + "  return $atom;\n}")
    cases = "".join(f"    case {n}: call{n}(a, b, box, k); break;\n" for n in range(count))
    w.driver += _LIBRARY_DRIVER.replace("CASES\n", cases).replace("COUNT", str(count + 1))


_LIBRARY_DRIVER = """\
int main(void) {
  static int cells[4];
  static struct box boxes[2] = {{0, cells}, {1, &shared}};
  for (int i = 0; i < 40; i++) {
    struct box *box = &boxes[absint_choice(2)];
    int *any[] = {cells, cells + 1, &shared, expose(), &box->count, box->link};
    int *a = cells + absint_choice(3), *b = any[absint_choice(6)], k = absint_choice(17) - 8;
    switch (absint_choice(COUNT)) {
CASES
    default: if (absint_choice(2)) *b = k; else box->link = b;
    }
  }
}
"""


def interrupted(w):
    w.settings |= {"interrupts": ["*_handler"]}
    w.settings |= {"mask_interrupts": ["lock"], "unmask_interrupts": ["unlock"]}
    w.declare("void lock(void);\nvoid unlock(void);")
    for name in ("timer", "serial"):
        w.declare(f"void {name}_handler(void) {{\n  $block({w.pick(1, 2)})\n}}")
    w.idioms += ["lock();\n$statement\n$statement\nunlock();", "$x1 = $small;\nout = $x1;"] * 2
    w.idioms.append("lock();\n$x1 = $small;\nout = $x1;\n$x1 = $atom;\nunlock();\nout = $x1;")
    _main(w, w.chance(0.7))
    w.driver += _INTERRUPT_DRIVER


_INTERRUPT_DRIVER = """\
void lock(void) { absint_interrupts_masked++; }
void unlock(void) { absint_interrupts_masked--; }
void absint_interrupt(void) { absint_choice(2) ? timer_handler() : serial_handler(); }
"""


@dataclass(frozen=True)
class Theme:
    features: list
    shape: object = program  # writes the entries
    effort: int = 0  # that it takes to get to the pass that it is aimed at


THEMES = {
    "relations": Theme([numbers.relations, control.loops]),
    "polyhedra": Theme([sums.linear_relations], effort=40_000),
    "products": Theme([sums.products], effort=40_000),
    "window-sums": Theme([sums.window_sums], periodic, effort=20_000),
    "value-sets": Theme([bits.sparse_values]),
    "flag-words": Theme([bits.flag_words], periodic, effort=20_000),
    "wrapping": Theme([numbers.wrapping, numbers.relations]),
    "flags": Theme([numbers.flags]),
    "floats": Theme([numbers.floats]),
    "mathematics": Theme([numbers.floats, numbers.mathematics]),
    "filters": Theme([numbers.floats, numbers.filters, numbers.shared_filter], periodic),
    "counters": Theme([numbers.clocked_counters], periodic),
    "aliasing": Theme([memory.pointers, numbers.relations]),
    "aggregates": Theme([memory.arrays, memory.records]),
    "bytes": Theme([memory.unions, memory.byte_copies]),
    "tagged-unions": Theme([memory.tagged_unions]),
    "strings": Theme([memory.strings]),
    "heap": Theme([memory.heap]),
    "lifetimes": Theme([memory.lifetimes, memory.unset_locals]),
    "jumps": Theme([control.jumps, control.loops]),
    "calls": Theme([control.heavy_calls]),
    "indirect-calls": Theme([control.function_pointers]),
    "recursion": Theme([control.recursion]),
    "large-integers": Theme([extremes.large_integers]),
    "special-floats": Theme([numbers.floats, extremes.special_floats]),
    "linked-records": Theme([memory.linked_records]),
    "buffers": Theme([memory.ring_buffer, memory.filled_arrays], periodic),
    "sentinels": Theme([contents.sentinels]),
    "addresses": Theme([contents.addresses]),
    "tagged-records": Theme([contents.tagged_records], periodic, effort=30_000),
    "owned-blocks": Theme([contents.owned_blocks], periodic, effort=30_000),
    "terminated-lines": Theme([contents.terminated_lines], effort=30_000),
    "byte-loops": Theme([contents.byte_loops]),
    "state-machines": Theme([control.state_machine, numbers.flags], periodic),
    "unusual-calls": Theme([control.unusual_calls]),
    "library-calls": Theme([outside.library_calls]),
    "unknown-calls": Theme([outside.unknown_functions]),
    "libraries": Theme([], library),
    "contracts": Theme([], contracts.exact_buffers, effort=20_000),
    "interrupts": Theme([], interrupted),
    "volatiles": Theme([volatiles.stored_volatiles], periodic),
    "shared-volatiles": Theme([volatiles.stored_volatiles], interrupted),
    "unlisted-handlers": Theme([], volatiles.unlisted_handler),
    "wrapping-guards": Theme([bounds.wrapping_guards]),
    "inner-arrays": Theme([bounds.inner_arrays]),
    "disabled-kinds": Theme([checks.disabled_kinds]),
    "enabled-kinds": Theme([checks.enabled_kinds]),
    "unset-values": Theme([checks.unset_values]),
    "orders": Theme([linking.evaluation_order]),
    "start-and-exit": Theme([linking.start_and_exit], _once),
    "section-tables": Theme([linking.section_tables]),
    "weak-symbols": Theme([linking.weak_symbols]),
    "deep-locals": Theme([linking.recursion_with_locals]),
    "own-writes": Theme([], callers.own_writes),
    "restrict": Theme([], callers.restricted),
    "raw-floats": Theme([], callers.raw_floats),
    "escaping-locals": Theme([], callers.escaping_locals),
}


def mixture(rng):
    """Any features in any shape, for the faults that lie between two parts of the analyzer."""
    features = rng.sample([each for each in _FEATURES if each not in _UNMIXED], rng.randint(1, 3))
    if not _NEED_FLOATS.isdisjoint(features):
        features.append(numbers.floats)
    return generate(Theme(features, rng.choice([program, periodic, library, interrupted])), rng)


def generate(theme, rng):
    w = Writer(rng)
    numbers.integers(w)
    chosen = theme.features + rng.sample(_GUESTS, rng.randint(0, 2))
    if checks.enabled_kinds in chosen:  # Clang steps a narrow bit-field as unsigned, not as `int`
        chosen = [feature for feature in chosen if feature is not memory.unions]
    if control.heavy_calls in chosen or control.recursion in chosen:
        chosen += rng.sample([memory.heap, memory.lifetimes], w.chance(0.3))
    for feature in _FEATURES:
        if feature in chosen:
            feature(w)
    theme.shape(w)
    text = "\n".join(w.declarations) + "\n"
    headers = [name for name, uses in _HEADERS.items() if any(use in text for use in uses)]
    headers += ["math.h"] * (numbers.mathematics in chosen)
    text = "".join(f"#include <{name}>\n" for name in headers) + text
    driver = w.driver + (ANOTHER_FILE + w.other_file if w.other_file else "")
    return Program(text, w.settings, driver, compiler=w.compiler)
