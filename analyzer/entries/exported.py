"""Which functions code outside the analysis may call by name, or find in a table."""

from typing import Final, final

from analyzer.ir.program import Function, Program
from analyzer.ir.references import References
from analyzer.ir.symbols import Symbol
from analyzer.request import Request

# These say that something other than the program's own code calls it.
_HIDDEN_CALLER: Final = frozenset(("used", "interrupt", "signal"))


def is_own(function: Function) -> bool:
    return function.defined and not function.span.source.is_system(function.span.file)


@final
class Exported:
    def __init__(self, program: Program, request: Request, references: References) -> None:
        self._program = program
        self._request = request
        self._references = references
        self._own = [function for function in program.functions if is_own(function)]

    def of_library(self) -> list[Function]:
        exported = [f for f in self._own if f.external or f.attributes - {"constructor"}]
        return exported + self._inline_entries(exported)

    def beside(self, started: list[Function], entered: set[Function]) -> list[Function]:
        """In a unit or program whose own code starts at `started`, and has got to `entered`."""
        request = self._request
        if not request.program:
            return [f for f in self.of_library() if f not in entered or _has_hidden_caller(f)]
        exported = [f for f in self.of_library() if f.span.file not in request.excluded]
        hidden = [f for f in exported if _has_hidden_caller(f)]
        hidden += [f for f in exported if "destructor" in f.attributes and f not in entered]
        named = self._references.closure([*started, *hidden, *entered])
        unnamed = [f for f in exported if (f.alias_of or f) not in named and f not in hidden]
        # An address in the program's tables shows that it is meant to be called.
        listed = [f for f in exported if f.address_taken and f not in entered and f not in hidden]
        return list(dict.fromkeys(hidden + self._references.outermost(unnamed) + listed))

    def _inline_entries(self, exported: list[Function]) -> list[Function]:
        """Those of the headers that this unit answers for, which no source calls."""
        headers = self._request.headers
        inline = [f for f in self._own if f.span.file in headers and f not in exported]
        if not inline:
            return []
        called: list[Symbol] = [f for f in inline if f.name in headers[f.span.file]]
        sources = {source.path for source in self._request.sources}.difference(headers)
        called += [f for f in self._own if f.span.file in sources]
        named = self._references.closure([*called, *exported, *self._program.statics])
        uncalled = [f for f in inline if f not in named]
        # A leading underscore marks a helper, if anything is there to be helped.
        public = [f for f in uncalled if not f.name.startswith("_")]
        helpers = self._references.closure(public)
        return public + self._references.outermost([f for f in uncalled if f not in helpers])


def _has_hidden_caller(function: Function) -> bool:
    return not function.attributes.isdisjoint(_HIDDEN_CALLER)
