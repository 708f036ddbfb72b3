"""The program as written, and the places where an execution of it may start."""

from functools import cached_property

from analyzer.contracts.catalog import Catalog
from analyzer.entries.exported import Exported
from analyzer.environment.masking_marks import is_handler
from analyzer.ir.calls import direct_callee
from analyzer.ir.instructions import Call
from analyzer.ir.program import Function, Program
from analyzer.ir.references import References, written_places
from analyzer.ir.symbols import Variable
from analyzer.ir.walk import base_variable
from analyzer.request import Request
from pytest_absint.common.kinds import DEFAULT_KINDS


class Subject:
    """Make it before the analysis, which adds instructions of its own to the functions."""

    def __init__(self, program: Program, request: Request) -> None:
        self.program = program
        self.request = request
        self.bodies = {function: list(function.body) for function in program.functions}
        self.references = References(program)
        kinds = {*DEFAULT_KINDS, "negative-shift", *request.enable}
        self.kinds = frozenset(kinds.difference(request.disable))
        self.defined = [function for function in program.functions if function.defined]
        self.entry = self._find(request.entry) or self._find("main")
        self.handlers = [
            function
            for function in self.defined
            if is_handler(function, request.interrupts) and not self._starts(function)
        ]

    @cached_property
    def catalog(self) -> Catalog:
        """Set it to that of the analysis, which may have dropped guesses and added needs."""
        return Catalog(self.program, self.request)

    def library(self) -> list[Function]:
        """What outside code may call in any order, before the entry has begun or after it."""
        request, entry = self.request, self.entry
        if entry is not None and (request.program or entry.name == request.entry):
            return []
        callers = Exported(self.program, request, self.references)
        reached = self.references.closure([] if entry is None else [entry, *self.handlers])
        return [
            function
            for function in callers.of_library()
            if function not in reached
            and function not in self.handlers
            and all(function.name != task.function for task in request.tasks)
            and function.name != request.clock_function
            and not self._starts(function)
            and function.attributes.isdisjoint(("constructor", "destructor"))
        ]

    def set_by_startup(self) -> set[Variable | None]:
        """Runs begin at `main`, so they do not know what the code before it has stored."""
        waiting = [f for f in self.defined if f is not self.entry and self._starts(f)]
        seen = {self.entry, *waiting}
        found: set[Variable | None] = set()
        while waiting:
            for instruction in self.bodies.get(waiting.pop(), []):
                found.update(map(base_variable, written_places(instruction)))
                callee = direct_callee(instruction) if isinstance(instruction, Call) else None
                if callee is not None and callee not in seen:
                    seen.add(callee)
                    waiting.append(callee)
        return found

    def _find(self, name: str | None) -> Function | None:
        found = [function for function in self.defined if function.name == name]
        external = [function for function in found if function.external]
        return next(iter(external or (found if name == self.request.entry else [])), None)

    def _starts(self, function: Function) -> bool:
        """The entry, or the reset handler that calls it."""
        entry = self.entry
        if entry is None or function is entry:
            return function is entry
        return entry.name == "main" and entry in self.references.named_by(function)
