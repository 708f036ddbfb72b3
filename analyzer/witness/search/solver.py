"""Path constraints on integers, solved by Z3 as bit-vectors that are as wide as their ranges."""

import math
from typing import Any, Final

from analyzer.limits import SOLVER_RESOURCES, SOLVER_RESOURCES_PER_STEP
from analyzer.witness.execution.terms import Key, Number, Term

_OPERATORS: Final = {
    "+": "bvadd",
    "-": "bvsub",
    "*": "bvmul",
    "/": "bvsdiv",
    "%": "bvsrem",
    "&": "bvand",
    "|": "bvor",
    "^": "bvxor",
    "<<": "bvshl",
    ">>": "bvashr",
}
_STEPS_PER_QUERY: Final = 800
_MOST_CONDITIONS: Final = 48


def _width(term: Any) -> int:
    lo, hi = (term.lo, term.hi) if isinstance(term, Term) else (term, term)
    return int(max(hi, ~lo, 0).bit_length()) + 1


class _Query:
    """In SMT-LIB, which Z3 reads far faster than its Python interface builds terms."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.inputs: dict[Key, tuple[str, Term]] = {}
        self._names: dict[Term, str] = {}

    def require(self, test: Term, holds: bool) -> None:
        self.lines.append(f"(assert (= {self._at(test, 2)} (_ bv{int(holds)} 2)))")

    def _at(self, term: Any, width: int) -> str:
        """Its value modulo 2 to the `width`."""
        if not isinstance(term, Term):
            return f"(_ bv{term % (1 << width)} {width})"
        name, own = self._name(term), _width(term)
        if width < own:
            return f"((_ extract {width - 1} 0) {name})"
        return name if width == own else f"((_ sign_extend {width - own}) {name})"

    def _name(self, term: Term) -> str:
        if term.op == "input":
            if term.parts[0] not in self.inputs:
                name = f"i{len(self.inputs)}"
                self.inputs[term.parts[0]] = (name, term)
                self.lines.append(f"(declare-const {name} (_ BitVec {_width(term)}))")
                self.lines.append(f"(assert {self._between(term, term.lo, term.hi, True)})")
            return self.inputs[term.parts[0]][0]
        if term not in self._names:
            text = self._text(term)
            self._names[term] = name = f"t{len(self._names)}"
            self.lines.append(f"(define-fun {name} () (_ BitVec {_width(term)}) {text})")
        return self._names[term]

    def _between(self, term: Term, lo: Number, hi: Number, always: bool = False) -> str:
        if lo > term.hi or hi < term.lo:
            return "false"
        width, tests = _width(term), ["true"]
        if always or lo > term.lo:
            tests.append(f"(bvsle {self._at(math.ceil(lo), width)} {self._name(term)})")
        if always or hi < term.hi:
            tests.append(f"(bvsle {self._name(term)} {self._at(math.floor(hi), width)})")
        return f"(and {' '.join(tests)})"

    def _text(self, term: Term) -> str:
        op, parts, width = term.op, term.parts, _width(term)
        if op in ("in", "out"):
            return f"(ite {self._between(*parts)} {'#b01 #b00' if op == 'in' else '#b00 #b01'})"
        if op == "wrap":
            bits = (parts[2] - parts[1]).bit_length()
            low = self._at(parts[0], bits)
            return low if parts[1] else f"((_ zero_extend 1) {low})"
        # The low bits of a sum or a product need only the low bits of its operands.
        wide = width if op in "+-*&|^" else max(width, *map(_width, parts)) + 1
        text = f"({_OPERATORS[op]} {self._at(parts[0], wide)} {self._at(parts[1], wide)})"
        return f"((_ extract {width - 1} 0) {text})"


def _related(wanted: Term, kept: list[Term]) -> list[Term]:
    """Those that share inputs with it, also through each other."""
    inputs, found, rest = set(wanted.inputs), [], [term for term in kept if not term.real]
    for _ in range(3):
        near = [term for term in rest if not inputs.isdisjoint(term.inputs)]
        rest = [term for term in rest if inputs.isdisjoint(term.inputs)]
        found += near[::-1]
        inputs.update(*[term.inputs for term in near])
    return found[:_MOST_CONDITIONS]


class Solver:
    def __init__(self) -> None:
        self._context: Any = None

    def solve(self, wanted: Term, kept: list[Term]) -> tuple[dict[Key, Number] | None, int]:
        """Inputs under which `wanted` holds and none of `kept` does, and the steps that it took."""
        import z3

        query = _Query()
        query.require(wanted, True)
        for term in _related(wanted, kept):
            query.require(term, False)
        self._context = self._context or z3.Context()
        solver = z3.SimpleSolver(ctx=self._context)
        solver.set("rlimit", SOLVER_RESOURCES)
        before = _resources(solver)
        solver.from_string("\n".join(query.lines))
        outcome = solver.check()
        steps = _STEPS_PER_QUERY + (_resources(solver) - before) // SOLVER_RESOURCES_PER_STEP
        if outcome != z3.sat:
            return None, steps
        model = solver.model()
        found = {
            key: model.eval(z3.BitVec(name, _width(term), self._context), True).as_signed_long()
            for key, (name, term) in query.inputs.items()
        }
        return found, steps + 50 * len(found)


def _resources(solver: Any) -> int:
    """Those that its context has used so far."""
    return int({key: value for key, value in solver.statistics()}.get("rlimit count", 0))
