"""Breaks a copy of the analyzer on purpose, to show that a campaign would notice."""

import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
_SEEDS = "0:400"


@dataclass(frozen=True)
class Fault:
    source: str  # of the programs that are meant to catch it
    file: str
    old: str
    new: str


FAULTS = {
    "no-rounding-term": Fault(
        "floats",
        "semantics/expressions/floats.py",
        "return form.shifted(-error, error)",
        "return form",
    ),
    "wrapping-is-linear": Fault(
        "wrapping",
        "semantics/expressions/integers.py",
        "self.exact_form(pin) if self.linear and not number(self).is_constant else None",
        "self.exact_form(pin) if not number(self).is_constant else None",
    ),
    "volatile-stores-are-forgotten": Fault(
        "unlisted-handlers",
        "semantics/loads.py",
        "return JOIN.values(held, typed(stored, type, width), width)",
        "return held",
    ),
    "counters-are-private": Fault(
        "unlisted-handlers",
        "semantics/loads.py",
        "stores = counter.by_others(stepper)",
        "stores = []",
    ),
    "weak-update-is-strong": Fault(
        "aliasing",
        "semantics/stores.py",
        "surely = surely and len(location.portions) == 1 and not location.flags",
        "pass",
    ),
    "folded-array-is-one-cell": Fault(
        "aggregates", "memory/storage.py", "offsets, surely = folded, False", "offsets = folded"
    ),
    "arguments-never-alias": Fault(
        "libraries", "semantics/stores.py", "if not owner.exclusive:", "if False:"
    ),
    "externals-never-alias": Fault(
        "libraries",
        "semantics/statics.py",
        "variable.address_taken or public",
        "variable.address_taken",
    ),
    "eager-call-reuse": Fault(
        "calls",
        "calls/cache.py",
        "(old is None or new is None or not old.same(new))",
        "(old is None or new is None)",
    ),
    "stale-definition": Fault(
        "aliasing", "domains/symbolic.py", "if item.mask & owner.bit:", "if False:"
    ),
    "stale-array-fact": Fault(
        "aggregates", "domains/places.py", "if owner not in fact.depends]", "]"
    ),
    "sifting-skips-an-element": Fault(
        "sentinels",
        "memory/sifting.py",
        "room // abs(step) * step",
        "(room // abs(step) + 1) * step",
    ),
    "pools-are-aligned": Fault("addresses", "memory/addresses.py", " - (align - modulus)", ""),
    "index-never-moves": Fault(
        "tagged-records",
        "domains/variants/focus.py",
        "self.identity.without(owner, start, end)",
        "self.identity",
    ),
    "slots-never-share": Fault(
        "owned-blocks",
        "domains/variants/domain.py",
        " and access.table.elements(state).distinct",
        "",
    ),
    "marks-outlive-writes": Fault(
        "terminated-lines", "semantics/marking.py", " and (lo > 0.0 or hi < 0.0)", ""
    ),
    "any-pieces-fit": Fault(
        "byte-loops", "domains/pieces.py", " and each.whole is piece.whole", ""
    ),
    "stale-octagon": Fault(
        "relations", "domains/octagon.py", "if matrix.relates(index):", "if False:"
    ),
    "unstable-inequality": Fault(
        "polyhedra",
        "numeric/polyhedra.py",
        "_bounded(row, max(mine, theirs))",
        "_bounded(row, mine)",
    ),
    "lost-member": Fault(
        "value-sets",
        "numeric/integers.py",
        "of_members(a.members() + b.members())",
        "of_members(a.members() + [b.lo, b.hi])",
    ),
    "product-bounded-on-the-wrong-side": Fault(
        "products",
        "semantics/expressions/nonlinear.py",
        "upper = (side > 0) == (bottom.lo > 0)",
        "upper = (side > 0) != (bottom.lo > 0)",
    ),
    "any-element-is-the-same": Fault(
        "window-sums", "semantics/window_sums.py", "if not same and self._is_bound:", "if False:"
    ),
    "stale-bit": Fault(
        "flag-words",
        "domains/decision/pack.py",
        "if bits and not bits & ~assignment.kept:",
        "if bits:",
    ),
    "stale-flag": Fault(
        "flags", "domains/decision/pack.py", "tree = merged(tree, level, self.held)", "pass"
    ),
    "slow-clock": Fault(
        "counters",
        "domains/clock.py",
        "mul_up(limits[_RATE + side], ticks)",
        "mul_up(limits[_RATE + side], ticks / 2)",
    ),
    "small-ellipsoid": Fault(
        "filters",
        "domains/ellipsoid/domain.py",
        "add_up(mul_up(gain, step.radius), push)",
        "add_up(mul_up(gain, step.radius), push / 4)",
    ),
    "early-fixpoint": Fault(
        "jumps",
        "iteration/iterator.py",
        "while back is not None and self.product.join(",
        "while widening.round < 1 and back is not None and self.product.join(",
    ),
    "shallow-recursion": Fault(
        "recursion",
        "calls/summaries.py",
        "head.grew = head.grew or grew",
        "pass",
    ),
    "nothing-dangles": Fault(
        "lifetimes",
        "semantics/machine.py",
        "self.redirect(state, owner, DANGLING, surely, spared)",
        "pass",
    ),
    "one-path-initializes": Fault(
        "lifetimes",
        "memory/joining.py",
        "return Indeterminate(value, assumed)",
        "return value or Indeterminate(value, assumed)",
    ),
    "first-callee-only": Fault(
        "indirect-calls",
        "calls/interpreter.py",
        "for function in functions:\n            case",
        "for function in functions[:1]:\n            case",
    ),
    "short-strings": Fault(
        "strings",
        "libc/strings.py",
        "call.give(length.value, length.form)",
        "call.give(length.value.within(0, length.value.lo) or length.value)",
    ),
    "no-races": Fault(
        "interrupts",
        "concurrency/interference.py",
        "if owner not in view.board.effects:",
        "if True:",
    ),
    "every-alarm-definite": Fault(
        "wrapping",
        "checks/findings.py",
        "failure.certain_visits == failure.check.visits()",
        "True",
    ),
    "no-default-case": Fault(
        "jumps", "iteration/iterator.py", "self._send(routine, stage.next[-1], state)", "pass"
    ),
    "addresses-never-wrap": Fault(
        "wrapping-guards",
        "semantics/expressions/comparisons.py",
        "return may_wrap_upward(machine, state, a) or may_wrap_downward(machine, state, b)",
        "return False",
    ),
    "no-inner-bounds": Fault(
        "inner-arrays",
        "semantics/expressions/builder.py",
        "path.open_window(part.type.size)",
        "pass",
    ),
    "own-floats-are-inputs": Fault(
        "own-writes",
        "semantics/own_floats.py",
        "return bits.with_floats(value.lo, value.hi, value.special)\n    if value is ZERO:",
        "return bits\n    if value is ZERO:",
    ),
    "raw-bytes-are-finite": Fault(
        "raw-floats", "memory/raw.py", "Foreign(-INF, INF, False, SPECIAL)", "Foreign(-INF, INF)"
    ),
    "nothing-is-based-on-restrict": Fault(
        "restrict", "semantics/escape.py", " and written.function == other.function", ""
    ),
    "locals-may-escape": Fault(
        "escaping-locals", "environment/arguments.py", "machine.check_loans(state)", "pass"
    ),
    "disabled-index-prunes": Fault(
        "disabled-kinds",
        "semantics/expressions/paths.py",
        "if BOUNDS not in machine.kinds:",
        "if False:",
    ),
    "unset-is-the-set-value": Fault(
        "unset-values",
        "semantics/expressions/reads.py",
        "JOIN.values(rest, anything, self.path.width)",
        "rest",
    ),
    "left-to-right-only": Fault(
        "orders", "semantics/expressions/builder.py", "interval(0, e.count - 1)", "interval(0, 0)"
    ),
    "constructors-backwards": Fault(
        "start-and-exit",
        "entries/constructors.py",
        "for group in self._groups:",
        "for group in reversed(self._groups):",
    ),
    "sections-are-empty": Fault(
        "section-tables", "semantics/sections.py", "mark.define(content)", "pass"
    ),
    "weak-is-final": Fault(
        "weak-symbols",
        "environment/stand_ins.py",
        "interpreter.outside.call_unknown(step, name, replaced, into)",
        "pass",
    ),
}


def broken_source(fault):
    text = (ROOT / "analyzer" / fault.file).read_text()
    if text.count(fault.old) != 1:
        raise LookupError(f"{fault.file} no longer has `{fault.old}` exactly once")
    return text.replace(fault.old, fault.new)


def run(names, jobs):
    """Whether any fault went unnoticed."""
    names, missed = names or list(FAULTS), 0
    with ThreadPoolExecutor(jobs) as pool:
        for name, finding in zip(names, pool.map(catch, map(FAULTS.get, names)), strict=True):
            print(f"{name:30}{finding or 'NOT CAUGHT'}", flush=True)
            missed += not finding
    print(f"{len(names) - missed} of {len(names)} faults caught")
    return missed > 0


def catch(fault):
    """The first violation, if its program passes with the analyzer intact."""
    broken = broken_source(fault)
    with tempfile.TemporaryDirectory() as name:
        copy = Path(name)
        # Without compiled modules, which would hide the broken source.
        ignore = shutil.ignore_patterns("*.so")
        for part in ("analyzer", "tests/soundness"):
            shutil.copytree(ROOT / part, copy / part, ignore=ignore)
        (copy / "analyzer" / fault.file).write_text(broken)
        options = ["--source", fault.source, "--seeds", _SEEDS, "--keep", copy, "--exitfirst"]
        output = _harness(copy, "campaign", *options).stdout
        found = re.match(r"(.*\.c):\d+: (missed|unreachable|range|definite): .*", output)
        if found is None or _harness(ROOT, "try", found[1]).returncode:
            return None
        return found[0].removeprefix(f"{copy}/")


def _harness(folder, *arguments):
    command = [sys.executable, "-m", "tests.soundness", *arguments]
    return subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True)
