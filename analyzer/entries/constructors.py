"""Runs the constructors: by priority, and within one in every order that a link may give."""

from typing import final

from analyzer.environment.outside import Environment
from analyzer.ir.calls import direct_callee
from analyzer.ir.expressions import Load
from analyzer.ir.instructions import Assembly, Call, Instruction
from analyzer.ir.program import Constructors, Function
from analyzer.ir.references import References, written_places
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.walk import base_variable, evaluated, subexpressions
from analyzer.limits import MAX_PERMUTED_CONSTRUCTORS
from analyzer.memory.state import State


@final
class Construction:
    def __init__(self, environment: Environment, references: References) -> None:
        self._environment = environment
        self._references = references
        program = environment.machine.program
        self._indirect = {v for v in program.statics if v.external or v.address_taken}
        self._groups: list[list[Constructors]] = []  # the order within each is open
        for priority in sorted({each.priority for each in program.constructors}):
            self._groups += self._interfering(
                [each for each in program.constructors if each.priority == priority]
            )

    def run(self, state: State) -> State:
        for group in self._groups:
            few = len(group) <= MAX_PERMUTED_CONSTRUCTORS
            state = self._permuted(group, state) if few else self._repeated(group, state)
        return state

    def _permuted(self, group: list[Constructors], state: State) -> State:
        """One state for each set of those that have run."""
        iterator = self._environment.interpreter.iterator
        after = [state]
        for done in range(1, 1 << len(group)):
            lasts = [index for index in range(len(group)) if done >> index & 1]
            after.append(
                iterator.merged([self._after(group[i], after[done ^ 1 << i]) for i in lasts])
            )
        return after[-1]

    def _repeated(self, group: list[Constructors], state: State) -> State:
        """Any of them at each turn, which includes every order."""
        for _ in group:
            state = self._environment.interpreter.iterator.merged(
                [self._after(c, state) for c in group]
            )
        return state

    def _after(self, constructors: Constructors, before: State) -> State:
        iterator, state = self._environment.interpreter.iterator, before.fork()
        for function in constructors.functions:
            results = self._environment.enter(function, state.fork())
            state = iterator.merged(results) if results else state
        if constructors.undone:
            self._environment.machine.product.join(state, before)
        return state

    def _interfering(self, rivals: list[Constructors]) -> list[list[Constructors]]:
        """Groups that share no memory, so that the order between them does not matter."""
        groups: list[tuple[list[Constructors], set[Symbol | None]]] = []
        for rival in rivals:
            members, touched = [rival], self._footprint(rival.functions)
            for group in [group for group in groups if not touched.isdisjoint(group[1])]:
                groups.remove(group)
                members, touched = group[0] + members, group[1] | touched
            groups.append((members, touched))
        return [members for members, _ in groups]

    def _footprint(self, functions: list[Function]) -> set[Symbol | None]:
        """None stands for the memory that has no name."""
        found: set[Symbol | None] = set()
        for symbol in self._references.closure(functions):
            if isinstance(symbol, Variable) and not symbol.const:
                found.add(symbol)
            elif isinstance(symbol, Function) and any(_is_indirect(i) for i in symbol.body):
                found.add(None)
        if None in found:
            taken = [f for f in self._environment.machine.program.functions if f.address_taken]
            shared = [*self._indirect, *self._references.closure(taken)]
            found.update([s for s in shared if isinstance(s, Variable) and not s.const])
        return found


def _is_indirect(instruction: Instruction) -> bool:
    """Whether it may touch what it does not name."""
    if isinstance(instruction, Call):
        callee = direct_callee(instruction)
        if callee is None or not callee.defined or callee.weak:
            return True
    read = [part.place for part in subexpressions(evaluated(instruction)) if isinstance(part, Load)]
    places = read + written_places(instruction)
    return isinstance(instruction, Assembly) or any(base_variable(p) is None for p in places)
