"""The contracts and invariants that an analysis has used."""

from typing import Final

from analyzer.contracts.catalog import RESULT, Interface
from analyzer.contracts.model import SOURCE_NAMES, Handle
from analyzer.entries.analysis import Analysis
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.results import Assumption, ContractResult
from pytest_absint.common.contracts import SINGLE, STRING, UNCHECKED

_LEFT_ALONE: Final = "other code leaves this so"
_APART: Final = "a buffer from outside holds neither its own size nor a struct from outside"
_OWN_STRING: Final = (
    "what others write leaves a string from outside a string, and a `const` one its length"
)


def contracts_of(analysis: Analysis) -> tuple[list[ContractResult], list[Assumption]]:
    catalog = analysis.machine.contracts
    entered = analysis.environment.arguments.entered()
    listed: list[ContractResult] = []
    assumed: list[tuple[Span, str]] = []
    for function, interface in catalog.interfaces.items():
        span = function.span
        if span.source.is_system(span.file) or (function.defined and function not in entered):
            continue
        listed += _of_interface(function, interface, span)
        if function.defined:
            assumed += _assumed_by(analysis, function, interface)
    for name, handle in catalog.structs.handles.items():
        span = catalog.structs.places[name]
        if not span.source.is_system(span.file):
            listed += _of_handle(handle, span, name in catalog.structs.homes)
            assumed += [(span, promise.describe()) for promise in handle.promises.values()]
            rules = [rule for rule in handle.rules if rule.invariant is not None]
            assumed += [(span, f"{rule.describe()}, and {_LEFT_ALONE}") for rule in rules]
            if handle.steady:
                fields = ", ".join([f"`{field.name}`" for field in handle.steady])
                assumed.append(
                    (span, f"code that is not given a `{name}` leaves alone its {fields}")
                )
    return listed, [Assumption(file=s.file, line=s.line, message=text) for s, text in assumed]


def _of_interface(function: Function, interface: Interface, span: Span) -> list[ContractResult]:
    own = function.defined and function.external
    texts = {at: (str(p.contract), p.source) for at, p in interface.promises.items()}
    texts |= {at: (UNCHECKED, source) for at, source in interface.unchecked.items()}
    return [
        _entry(span, interface.key(position), text, False, source, own)
        for position, (text, source) in sorted(texts.items())
    ]


def _assumed_by(
    analysis: Analysis, function: Function, interface: Interface
) -> list[tuple[Span, str]]:
    promises = [each for position, each in interface.promises.items() if position != RESULT]
    texts = [promise.describe() for promise in promises]
    shapes = {promise.shape for promise in promises}
    has_buffers = any(h.promises for h in analysis.machine.contracts.structs.handles.values())
    if SINGLE in shapes and (len(shapes) > 1 or has_buffers):
        texts.append(_APART)
    if STRING in shapes:
        texts.append(_OWN_STRING)
    needs = analysis.machine.run.findings.needs
    for owner, (user, position) in analysis.environment.arguments.unsized.items():
        is_bare = position not in interface.promises and analysis.machine.contracts.enabled
        if user is function and is_bare and owner in needs:
            texts.append(
                f"`{interface.key(position)}` has no contract, so its accesses are assumed"
            )
    return [(function.span, text) for text in texts]


def structs_of(analysis: Analysis) -> dict[str, bool]:
    """Those that functions are given, each with whether it is initialized here."""
    structs = analysis.machine.contracts.structs
    return {name: name in structs.homes for name in structs.places if name in structs.guessed}


def _of_handle(handle: Handle, span: Span, own: bool) -> list[ContractResult]:
    found = [
        _entry(span, p.key, str(p.contract), False, p.source, own) for p in handle.promises.values()
    ]
    for rule in handle.rules:
        if rule.invariant is not None:
            found.append(
                _entry(span, handle.record.name, str(rule.invariant), True, rule.source, own)
            )
    return found


def _entry(
    span: Span, key: str, text: str, is_rule: bool, source: int, own: bool
) -> ContractResult:
    return ContractResult(
        file=span.file,
        line=span.line,
        key=key,
        text=text,
        table="invariants" if is_rule else "contracts",
        source=SOURCE_NAMES[source],
        own=own,
    )
