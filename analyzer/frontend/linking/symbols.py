"""Which definition each name with linkage stands for."""

from collections.abc import Callable
from typing import Final, final

from analyzer.errors import AnalysisError
from analyzer.frontend.typesys.compatibility import same_representation
from analyzer.frontend.typesys.ctype import CONST, FUNCTION, RESTRICT, VOLATILE, CType
from analyzer.ir.program import Function, InitialTable, InitialValue
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import UNKNOWN_SIZE, ArrayType, FunctionType, Type, VoidType

# How firmly a unit defines a name. The highest wins.
DECLARED: Final = 0
INLINE: Final = 1
WEAK: Final = 2
TENTATIVE: Final = 3
STRONG: Final = 4

Initial = InitialValue | InitialTable


def error_at(message: str, span: Span) -> AnalysisError:
    return AnalysisError(message, span.file, span.line, span.source.locate(span).column)


@final
class Data:
    """The initial contents of a static variable, or why they cannot be modelled."""

    def __init__(self, values: list[Initial], problem: AnalysisError | None = None) -> None:
        self.values = values
        self.problem = problem


@final
class Entity:
    """All that one unit says about a name with linkage."""

    def __init__(self, symbol: Symbol, type: CType, span: Span, external: bool) -> None:
        self.symbol = symbol
        self.type = type
        self.stored: Type | None = None  # the definition's type, where it says more than `type`
        self.span = span
        self.external = external
        self.strength = DECLARED
        self.align = 0
        self.attributes: set[str] = set()
        self.section = ""
        self.priority: int | None = None  # as a constructor
        self.used = False
        self.implicit = False  # called without a declaration
        self.inline_only = True  # no declaration asks for an external definition
        self.data: Data | None = None
        self.lower_body: Callable[[Function], None] | None = None
        self.alias_name = ""
        self.alias: Entity | None = None


@final
class Linker:
    def __init__(self) -> None:
        self.entities: list[Entity] = []
        self.chosen: dict[Symbol, Entity] = {}  # the definition, or the best declaration
        self.data: dict[Variable, Data] = {}
        self.priorities: dict[Symbol, int] = {}  # of constructors
        self.interrupt_numbers: dict[str, int] = {}
        self._externals: dict[tuple[str, bool], Symbol] = {}
        self._builtins: dict[str, Function] = {}

    def symbol(self, name: str, type: CType, span: Span, external: bool) -> Symbol:
        key = (name, type.kind == FUNCTION)
        found = self._externals.get(key) if external else None
        if found is None:
            if type.kind == FUNCTION:
                found = Function(name, type.signature, span)
            else:
                found = Variable(name, type.ir, span, True)
            found.defined = False
            found.external = external
            if external:
                self._externals[key] = found
        return found

    def builtin(self, name: str, signature: FunctionType, span: Span) -> Function:
        """Apart from the program's own names: it may well define a `popcount`."""
        if name not in self._builtins:
            function = self._builtins[name] = Function(name, signature, span)
            function.external = True
        return self._builtins[name]

    def add(self, entity: Entity) -> None:
        self.entities.append(entity)
        rival = self.chosen.get(entity.symbol)
        if rival is None or _is_better(entity, rival):
            self._choose(entity)
        elif entity.strength == STRONG:
            where = f"{rival.span.file}:{rival.span.line}"
            name = entity.symbol.name
            raise error_at(f"`{name}` is defined twice: here and at {where}", entity.span)
        if entity.strength in (DECLARED, STRONG):  # the others may yet be overridden
            _note_attributes(entity)
        if entity.priority is not None:
            self.priorities[entity.symbol] = entity.priority

    def _choose(self, entity: Entity) -> None:
        symbol = entity.symbol
        self.chosen[symbol] = entity
        symbol.type = entity.stored or entity.type.ir
        symbol.span = entity.span
        symbol.section = entity.section
        symbol.defined = entity.strength != DECLARED and "noinit" not in entity.attributes
        symbol.external = entity.external and entity.strength != INLINE
        if isinstance(symbol, Function):
            assert isinstance(symbol.type, FunctionType)
            symbol.signature = symbol.type
        elif isinstance(symbol, Variable):
            qualify(symbol, entity.type)
            symbol.align = entity.align
            symbol.used = "used" in entity.attributes
            symbol.in_program_memory = symbol.in_program_memory or "progmem" in entity.attributes
            self.data[symbol] = entity.data or Data([])

    def settle(self) -> None:
        """Call this when all units are in. Each keeps an inline definition of its own, whatever the
        others have under that name."""
        for entity in self.entities:
            if entity.strength == INLINE and self.chosen[entity.symbol] is not entity:
                entity.symbol = self.symbol(entity.symbol.name, entity.type, entity.span, False)
                self._choose(entity)
            if self.chosen[entity.symbol] is entity:
                _note_attributes(entity)

    def check_declarations(self) -> None:
        """Declarations that nothing uses may disagree, as they may for a real linker."""
        for entity in self.entities:
            if not entity.external or not (entity.used or entity.strength != DECLARED):
                continue
            chosen = self.chosen[entity.symbol]
            other_kind = self._externals.get((entity.symbol.name, entity.type.kind != FUNCTION))
            if other_kind is not None and self.chosen[other_kind].strength != DECLARED:
                raise _conflict(entity, self.chosen[other_kind])
            if chosen.strength != DECLARED and not _agrees(entity, chosen):
                raise _conflict(entity, chosen)


_WHEN_IT_RUNS: Final = frozenset(("interrupt", "signal", "constructor", "destructor", "used"))


def _note_attributes(entity: Entity) -> None:
    symbol = entity.symbol
    if isinstance(symbol, Function):
        symbol.noreturn = symbol.noreturn or "noreturn" in entity.attributes
        symbol.weak = symbol.weak or "weak" in entity.attributes
        symbol.attributes |= entity.attributes & _WHEN_IT_RUNS
    elif isinstance(symbol, Variable):
        symbol.weak = symbol.weak or "weak" in entity.attributes


def qualify(variable: Variable, type: CType) -> None:
    variable.const = bool(type.qualifiers & CONST)
    variable.volatile = bool(type.qualifiers & VOLATILE)
    variable.restrict = bool(type.qualifiers & RESTRICT)


def _is_better(entity: Entity, rival: Entity) -> bool:
    if entity.strength != rival.strength:
        return entity.strength > rival.strength
    if entity.type.kind == FUNCTION:
        unknown = entity.strength == DECLARED and rival.type.parameters is None
        return unknown and entity.type.parameters is not None
    return entity.strength in (DECLARED, TENTATIVE) and entity.type.size > rival.type.size


def _agrees(entity: Entity, definition: Entity) -> bool:
    ours, theirs = entity.type.ir, definition.type.ir
    if isinstance(ours, FunctionType):
        # The engine checks the calls that were made without a prototype.
        return entity.implicit or same_representation(ours, definition.symbol.type, False)
    if isinstance(ours, VoidType) or same_representation(ours, theirs, False):
        return True
    # `extern char image[];` is a common way to name the bytes of anything but a pointer.
    is_bytes = isinstance(ours, ArrayType) and ours.size == UNKNOWN_SIZE and ours.element.size == 1
    return is_bytes and definition.type.is_aggregate


def _conflict(entity: Entity, definition: Entity) -> AnalysisError:
    return error_at(
        f"conflicting types for `{entity.symbol.name}`: `{entity.type.name}` here, but "
        f"`{definition.type.name}` at {definition.span.file}:{definition.span.line}"
        + (", where its members differ" if entity.type.name == definition.type.name else ""),
        entity.span,
    )
