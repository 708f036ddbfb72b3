"""The handles of one program: its structs that have contracts or invariants."""

from typing import final

from analyzer.contracts.fields import FieldGuesses
from analyzer.contracts.model import (
    BODY,
    CONVENTION,
    DECLARATION,
    RECORDED,
    SETTINGS,
    Handle,
    Promise,
    Rule,
    field_key,
    records_in,
)
from analyzer.contracts.survey import Survey
from analyzer.contracts.usage import Usage
from analyzer.contracts.written import declared, misfit, refusal
from analyzer.errors import AnalysisError
from analyzer.ir.program import Function, Program
from analyzer.ir.references import References
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable
from analyzer.ir.types import ArrayType, Field, IntType, PointerType, RecordType, Type
from analyzer.request import Request
from pytest_absint.common.contracts import (
    BYTES,
    COUNT,
    END,
    UNCHECKED,
    Contract,
    Invariant,
    Term,
    parse_contract,
    parse_invariant,
)


@final
class Structs:
    def __init__(
        self, program: Program, request: Request, defined: list[Function], usage: Usage
    ) -> None:
        self._request = request
        self._usage = usage
        self._references = References(program)
        self._survey = Survey(defined)
        self.handles: dict[str, Handle] = {}
        self.places: dict[str, Span] = {}  # where each is first passed in
        self.guessed: set[str] = set()  # those that come from outside
        self.homes: set[str] = set()  # those that are initialized here
        self._failures: dict[Field, int] = {}
        # A whole program makes its own structs, and rules for them would only slow it down.
        is_whole = request.program and any(function.name == "main" for function in defined)
        guessed = set() if is_whole else set(_served(self._references, defined))
        # Those from outside come first. The others get only what is written down.
        for function in [f for f in defined if f in guessed] + defined:
            for parameter in function.parameters:
                self._discover(parameter.type, parameter.span, function in guessed)
        self.handles = {name: h for name, h in self.handles.items() if h.promises or h.rules}

    def of(self, type: Type | None) -> Handle | None:
        handle = self.handles.get(type.name) if isinstance(type, RecordType) else None
        return handle if handle is not None and type and handle.record.size == type.size else None

    def whole(self, parameter: Variable, function: Function) -> tuple[Contract, int] | None:
        """For a pointer to a struct whose flexible member is counted by a field, which the function
        does not set. The contract names that as `pointer->field`."""
        record = parameter.type.target if isinstance(parameter.type, PointerType) else None
        if (
            not isinstance(record, RecordType)
            or not record.fields
            or not _is_flexible(record.fields[-1])
        ):
            return None
        last = record.fields[-1]
        written = [
            self._request.contracts.get(f"{name}.{last.name}") for name in _spellings(record)
        ]
        stated = next((text for text in written if text), "")
        contract = declared(stated or last.contract, {})
        if contract is None or contract.amount is None or contract.shape not in (COUNT, BYTES):
            return None
        counts = [field for field in record.fields if field.name == contract.amount.name]
        if not counts or not isinstance(counts[0].type, IntType) or counts[0].bit_width:
            return None
        writers = self._survey.of(field_key(counts[0])).writers
        if counts[0].volatile or writers.intersection(self._references.functions_from([function])):
            return None
        assert isinstance(last.type, ArrayType)
        size = Term(name=f"{parameter.name}->{counts[0].name}")
        if contract.shape == COUNT and last.type.element.size > 1:
            size = Term(operator="*", operands=(Term(last.type.element.size), size))
        size = Term(operator="+", operands=(Term(last.bit_offset // 8), size))
        return Contract(BYTES, size), SETTINGS if stated else DECLARATION

    def _discover(self, type: Type, span: Span, guess: bool) -> None:
        waiting = [type]
        while waiting:
            pointer = waiting.pop()
            for record, _ in records_in(pointer.target) if isinstance(pointer, PointerType) else []:
                if record.name not in self.handles and "<" not in record.name and record.size > 0:
                    self.places[record.name] = span
                    is_own = guess and not span.source.is_system(span.file)
                    self.handles[record.name] = self._handle(record, span, is_own)
                    waiting += [field.type for field in record.fields]

    def _handle(self, record: RecordType, span: Span, guess: bool) -> Handle:
        try:
            return self._handle_with(record, span, guess, not (self._request.rerecord and guess))
        except AnalysisError:
            if record.name in self.homes:
                raise
            # What is recorded may be of another file's struct of the same name.
            return self._handle_with(record, span, guess, False)

    def _handle_with(self, record: RecordType, span: Span, guess: bool, recorded: bool) -> Handle:
        handle, request = Handle(record), self._request
        guesses = FieldGuesses(record, self._usage, self._survey, request.written_elsewhere)
        is_home = any(self._survey.of(field_key(f)).initializers() for f in record.fields)
        if guess:
            self.guessed.add(record.name)
        if guess and is_home:
            self.homes.add(record.name)
        chosen = self._written(
            handle, request.recorded_contracts if recorded else {}, RECORDED, span
        )
        types = {name: field.type for name, field in handle.fields.items()}
        for name, field in handle.fields.items():
            contract = declared(field.contract, {}) if field.contract else None
            if contract is not None and not misfit(contract, field.type, types):
                chosen[name] = (contract, DECLARATION)
            elif guess and name not in chosen:
                contract = guesses.contract(field)
                if contract is not None and not misfit(contract, field.type, types):
                    chosen[name] = (contract, CONVENTION)
        chosen.update(self._written(handle, request.contracts, SETTINGS, span))
        sizes: dict[str, list[str]] = {}
        for name, (contract, source) in chosen.items():
            if contract.shape != UNCHECKED:
                _add_promise(handle, handle.fields[name], contract, source, guesses)
                if contract.shape != END and contract.amount is not None:
                    sizes.setdefault(contract.amount.name, []).append(f"{record.name}.{name}")
        for table, source in (
            (request.invariants, SETTINGS),
            (request.recorded_invariants, RECORDED),
        ):
            for key in _spellings(record):
                if key in table and (source == SETTINGS or recorded):
                    for text in table[key]:
                        _add_invariant(handle, parse_invariant(text), source, key, span)
                    return handle
        for invariant in guesses.candidates(sizes) if guess else []:
            _add_invariant(handle, invariant, BODY, record.name, span)
        return handle

    def _written(
        self, handle: Handle, table: dict[str, str], source: int, span: Span
    ) -> dict[str, tuple[Contract, int]]:
        found: dict[str, tuple[Contract, int]] = {}
        types = {name: field.type for name, field in handle.fields.items()}
        for key, text in table.items():
            owner, _, name = key.partition(".")
            if owner not in _spellings(handle.record):
                continue
            contract = parse_contract(text)
            if name not in types:
                raise refusal(key, f"names no field; `{owner}` has: {', '.join(types)}", span)
            if (
                _is_flexible(handle.fields[name])
                and contract.names()
                and set(contract.names()) <= set(types)
            ):
                continue  # it gives the size of the whole struct
            problem = "" if contract.shape == UNCHECKED else misfit(contract, types[name], types)
            if not problem:
                problem = _unusable(handle, [name, *contract.names()])
            if problem:
                raise refusal(key, problem, span)
            found[name] = (contract, source)
        return found

    def refute(self, rules: list[Rule]) -> None:
        """Some function may break these guesses."""
        for rule in rules:
            self.handles[rule.record.name].drop(rule)
        for field in {rule.fields[0]: None for rule in rules if _is_upper_bound(rule)}:
            # A counter that passes two bounds is likely to pass all: try only the last.
            self._failures[field] = self._failures.get(field, 0) + 1
            handle = self.of(field.record)
            if handle is not None and self._failures[field] > 1:
                rest = [r for r in handle.rules if _is_upper_bound(r) and r.fields[0] is field]
                for rule in rest[:-1]:
                    handle.drop(rule)


def _is_upper_bound(rule: Rule) -> bool:
    return rule.is_guess() and rule.invariant is not None and not rule.invariant.right.names()


def _spellings(record: RecordType) -> list[str]:
    """A struct that has only a typedef's name may be given with or without the keyword."""
    return [record.name] if " " in record.name else [record.name, f"struct {record.name}"]


def _is_flexible(field: Field) -> bool:
    return isinstance(field.type, ArrayType) and field.type.length is None


def _served(references: References, defined: list[Function]) -> list[Function]:
    """The functions that outside code is likely to call."""
    mains = [function for function in defined if function.name == "main"]
    called = references.closure(mains) if mains else {}
    return [f for f in defined if (f.external or not mains) and f not in called]


def _unusable(handle: Handle, names: list[str]) -> str:
    for name in names:
        field = handle.fields.get(name)
        if field is None:
            return f"names `{name}`, which is not among: {', '.join(handle.fields)}"
        if field.bit_width or field.volatile:
            return f"names `{name}`, which is {'volatile' if field.volatile else 'a bit-field'}"
    return ""


def _add_promise(
    handle: Handle, field: Field, contract: Contract, source: int, guesses: FieldGuesses
) -> None:
    assert isinstance(field.type, PointerType)
    if _unusable(handle, [field.name, *contract.names()]):
        return
    promise = Promise(field_key(field), contract, source, field.type)
    handle.promises[field.name] = promise
    if contract.amount is not None:
        fields = [field, *[handle.fields[name] for name in contract.names()]]
        handle.rules.append(Rule(handle.record, fields, source, promise=promise))
        if all(guesses.is_steady(each) for each in fields):
            handle.keep_steady(fields)


def _add_invariant(handle: Handle, invariant: Invariant, source: int, key: str, span: Span) -> None:
    problem = _unusable(handle, invariant.names())
    fields = [handle.fields[name] for name in dict.fromkeys([] if problem else invariant.names())]
    for field in fields:
        if not isinstance(field.type, IntType):
            problem = f"needs `{field.name}` to be an integer"
    if problem:
        raise refusal(key, f"has the invariant `{invariant}`, which {problem}", span)
    handle.rules.append(Rule(handle.record, fields, source, invariant))
