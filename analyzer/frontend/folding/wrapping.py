"""Constants that wrap around. C defines them, so they fold, unless the user asks for an alarm."""

from collections.abc import Collection
from typing import Final, final

from analyzer.ir.expressions import Expression
from analyzer.ir.instructions import Evaluate, Return
from analyzer.ir.program import Constructors, Function, Program
from analyzer.ir.types import FunctionType, VoidType

UNSIGNED_OVERFLOW: Final = "unsigned-overflow"
NARROWING: Final = "narrowing"
_BEFORE_ALL: Final = -1000  # as a priority


@final
class WrapChecks:
    """Where C requires a constant, the operation is folded all the same, and checked apart."""

    def __init__(self, enabled: Collection[str]) -> None:
        self.enabled = enabled
        self.folded: list[Expression] = []

    def add_to(self, program: Program) -> None:
        """For each file, a function that computes its constants once more, at start-up."""
        by_file: dict[str, list[Expression]] = {}
        for operation in self.folded:
            span = operation.span
            if not span.source.is_system(span.file):
                by_file.setdefault(span.file, []).append(operation)
        checkers = [_checker(operations) for operations in by_file.values()]
        if checkers:
            program.functions += checkers
            program.constructors.append(Constructors(_BEFORE_ALL, checkers))


def _checker(operations: list[Expression]) -> Function:
    span = operations[0].span
    function = Function("<constants>", FunctionType("void (void)", VoidType(), [], False), span)
    function.defined = True
    function.attributes = frozenset(("constructor",))
    function.body = [*[Evaluate(each, each.span) for each in operations], Return(span)]
    return function
