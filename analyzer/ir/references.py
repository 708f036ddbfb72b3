"""What each function and each static variable names, whether or not that code ever runs."""

from collections.abc import Iterable
from typing import final

from analyzer.ir.expressions import AddressOf, Expression, FunctionAddress, Load, Place
from analyzer.ir.instructions import Assembly, Assign, Clear, Instruction
from analyzer.ir.program import Function, InitialTable, InitialValue, Program
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.walk import base_variable, evaluated, subexpressions


@final
class References:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._named: dict[Symbol, list[Symbol]] = {}

    def named_by(self, symbol: Symbol) -> list[Symbol]:
        """In its body or its initializer."""
        known = self._named.get(symbol)
        if known is None:
            known = []
            if isinstance(symbol, Function):
                for instruction in symbol.body:
                    known += _static_variables(written_places(instruction))
                    known += symbols_in(evaluated(instruction))
            elif isinstance(symbol, Variable):
                known = symbols_in(initial_expressions(self._program.statics.get(symbol, [])))
            known = self._named[symbol] = list(dict.fromkeys(known))
        return known

    def closure(self, roots: Iterable[Symbol]) -> dict[Symbol, None]:
        """These, and all that they lead to."""
        found = dict.fromkeys(roots)
        waiting = list(found)
        while waiting:
            for symbol in self.named_by(waiting.pop()):
                if symbol not in found:
                    found[symbol] = None
                    waiting.append(symbol)
        return found

    def functions_from(self, roots: Iterable[Symbol]) -> list[Function]:
        return [symbol for symbol in self.closure(roots) if isinstance(symbol, Function)]

    def outermost(self, functions: list[Function]) -> list[Function]:
        """Those that none of the others leads to, and one of each cycle that is left."""
        inner = self.closure([s for f in functions for s in self.named_by(f) if s is not f])
        chosen = [function for function in functions if function not in inner]
        covered = self.closure(chosen)
        for function in functions:
            if function not in covered:
                chosen.append(function)
                covered |= self.closure([function])
        return chosen


def initial_expressions(entries: list[InitialValue | InitialTable]) -> list[Expression]:
    return [entry.value for entry in entries if isinstance(entry, InitialValue)]


def symbols_in(expressions: list[Expression]) -> list[Symbol]:
    """The functions and the static variables."""
    found: list[Symbol] = []
    for part in subexpressions(expressions):
        if isinstance(part, FunctionAddress):
            found.append(part.function)
        elif isinstance(part, (Load, AddressOf)):
            found += _static_variables([part.place])
    return found


def written_places(instruction: Instruction) -> list[Place]:
    if isinstance(instruction, (Assign, Clear)):
        return [instruction.place]
    return instruction.outputs if isinstance(instruction, Assembly) else []


def _static_variables(places: list[Place]) -> list[Symbol]:
    variables = [base_variable(place) for place in places]
    return [variable for variable in variables if variable is not None and variable.static]
