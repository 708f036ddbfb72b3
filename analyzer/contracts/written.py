"""Contracts that somebody wrote down: whether they fit the code, and under which names."""

from dataclasses import replace

from analyzer.errors import AnalysisError
from analyzer.ir.spans import Span
from analyzer.ir.types import FunctionType, IntType, PointerType, Type
from pytest_absint.common.contracts import (
    COUNT,
    END,
    SINGLE,
    Contract,
    MalformedError,
    Term,
    parse_contract,
)


def refusal(key: str, problem: str, span: Span) -> AnalysisError:
    """The message starts with the key, so that the plugin can find its line in the settings."""
    return AnalysisError(f"the contract `{key}` {problem}", span.file, span.line)


def declared(text: str, renamed: dict[str, str]) -> Contract | None:
    """None if it is beyond the language."""
    try:
        return with_names(parse_contract(text), renamed)
    except MalformedError:
        return None


def with_names(contract: Contract, renamed: dict[str, str]) -> Contract:
    amount = contract.amount
    return contract if amount is None else replace(contract, amount=_renamed(amount, renamed))


def _renamed(term: Term, renamed: dict[str, str]) -> Term:
    bare = term.name.lstrip("*")
    if bare:
        return Term(name=term.name.removesuffix(bare) + renamed.get(bare, bare))
    return replace(term, operands=tuple([_renamed(each, renamed) for each in term.operands]))


def misfit(contract: Contract, type: Type, others: dict[str, Type]) -> str:
    """Why it cannot be the contract of a `type` among `others`; "" if it can."""
    if not isinstance(type, PointerType) or isinstance(type.target, FunctionType):
        return f"is for a `{type.name}`, which is no pointer to data"
    if contract.shape in (COUNT, SINGLE) and type.target.size <= 0:
        return f"counts elements of `{type.target.name}`, which has no size; use bytes(N)"
    for name in contract.names():
        other = others.get(name.lstrip("*"))
        if other is None:
            return f"names `{name}`, which is not among: {', '.join(others)}"
        if name.startswith("*"):
            other = other.target if isinstance(other, PointerType) else type
        if not isinstance(other, PointerType if contract.shape == END else IntType):
            return f"needs `{name}` to be {'a pointer' if contract.shape == END else 'an integer'}"
    return ""
