"""The names in a C file as written: which are in scope where, and what calls pass."""

import re
from collections import defaultdict
from functools import cached_property
from typing import Final, NamedTuple

from pytest_absint.gate.source import Source, Tokens

_BEFORE_EXPRESSION: Final = frozenset({"return", "else", "do", "case", "goto", "sizeof"})
_KEYWORDS: Final = _BEFORE_EXPRESSION | {
    *("if", "while", "for", "switch", "struct", "union", "enum", "const", "volatile", "restrict"),
    *("void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "_Bool"),
    *("static", "extern", "register", "inline", "typedef"),
}
_AFTER_DECLARATOR: Final = frozenset("=;,)[")
_DEFINE: Final = re.compile(r"^[^\S\n]*#[^\S\n]*define[^\S\n]+(\w+)", re.MULTILINE)


def is_name(token: str) -> bool:
    return token.isidentifier() and token not in _KEYWORDS


def is_string(token: str) -> bool:
    return len(token) > 1 and token.startswith('"')


def is_field(tokens: Tokens, index: int) -> bool:
    return index > 0 and (tokens[index - 1] == "." or tokens[index - 2 : index] == ("-", ">"))


class Locals(NamedTuple):
    used: frozenset[str]  # all names in a function but those of fields
    declared: frozenset[str]


class Names:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._tokens = source.tokens
        self._locals: dict[str, Locals] = {}

    @cached_property
    def at_file_scope(self) -> frozenset[str]:
        """Variables, functions, types, enumerators and macros; no parameters, and no fields."""
        tokens, names = self._tokens, set(_DEFINE.findall(self._source.text))
        skipped = {index for body in self._source.function_bodies for index in body}
        skipped.update(index for record in self._records for index in record)
        depth = 0
        for index, token in enumerate(tokens):
            if index not in skipped:
                depth = max(depth + (token == "(") - (token == ")"), 0)
                is_pointer = depth == 1 and tokens[index - 2 : index] == ("(", "*")
                if (not depth or is_pointer) and is_name(token) and not is_field(tokens, index):
                    names.add(token)
        return frozenset(names)

    @cached_property
    def records(self) -> list[frozenset[str]]:
        """The names in each struct and union."""
        return [frozenset(self._tokens[each.start : each.stop]) for each in self._records]

    def within(self, function: str) -> Locals:
        """A function that a macro defines cannot be told apart: the whole file stands in."""
        if function not in self._locals:
            tokens = self._tokens
            indices = [
                index
                for extent in self._definitions(function) or [range(len(tokens))]
                for index in extent
                if is_name(tokens[index]) and not is_field(tokens, index)
            ]
            self._locals[function] = Locals(
                frozenset(tokens[index] for index in indices),
                frozenset(tokens[index] for index in indices if self._is_declared_at(index)),
            )
        return self._locals[function]

    def parameters(self, function: str) -> list[str]:
        for extent in self._definitions(function):
            return [_declared_by(each) for each in self._listed(extent.start + 1)]
        return []

    def callers(self, callee: str) -> list[str]:
        return list(self._calls.get(callee, ()))

    def callees(self, caller: str) -> set[str]:
        return {name for name in self.within(caller).used if caller in self._calls.get(name, ())}

    def arguments(self, caller: str, callee: str) -> list[list[Tokens]]:
        """Of each call."""
        return [self._listed(bracket) for bracket in self._calls[callee][caller]]

    @cached_property
    def _calls(self) -> dict[str, dict[str, list[int]]]:
        """By callee and caller, where the arguments start."""
        calls: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for caller, bodies in self._source.bodies.items():
            for index in (index for body in bodies for index in body):
                if self._tokens[index] == "(" and is_name(self._tokens[index - 1]):
                    calls[self._tokens[index - 1]][caller].append(index)
        return calls

    @cached_property
    def _records(self) -> list[range]:
        tokens, records = self._tokens, []
        for index, token in enumerate(tokens):
            if token in ("struct", "union"):
                brace = index + 1
                # A tag, and attributes as such or in macros.
                while brace < len(tokens) and is_name(tokens[brace]):
                    brace += 1
                    if tokens[brace : brace + 2] == ("(", "("):
                        brace = self._source.closing(brace) + 1
                if tokens[brace : brace + 1] == ("{",):
                    records.append(range(brace, self._source.closing(brace)))
        return records

    def _definitions(self, function: str) -> list[range]:
        """From its name to the end of its body."""
        found = []
        for body in self._source.bodies.get(function, []):
            start = body.start
            while start and self._tokens[start : start + 2] != (function, "("):
                start -= 1
            found.append(range(start, body.stop))
        return found

    def _is_declared_at(self, index: int) -> bool:
        """It follows a type, or a declarator and a comma."""
        tokens, before = self._tokens, index - 1
        if index + 1 >= len(tokens) or tokens[index + 1] not in _AFTER_DECLARATOR:
            return False
        while tokens[before] == "*" and before > 0:
            before -= 1
        if tokens[before] == "," or before < index - 1:
            # These also stand in calls and products, as in `x * INT_MAX`.
            return not (tokens[index].isupper() and len(tokens[index]) > 2)
        return tokens[before].isidentifier() and tokens[before] not in _BEFORE_EXPRESSION

    def _listed(self, bracket: int) -> list[Tokens]:
        """What stands between the commas in a pair of brackets."""
        parts, start, index = [], bracket + 1, bracket + 1
        end = self._source.closing(bracket)
        while index < end:
            if self._tokens[index] == ",":
                parts.append(self._tokens[start:index])
                start = index + 1
            elif self._tokens[index] in ("(", "[", "{"):
                index = self._source.closing(index)
            index += 1
        return [*parts, self._tokens[start:end]]


def _declared_by(declaration: Tokens) -> str:
    """The last name before the first `[` or `)`."""
    ends = [index for index, token in enumerate(declaration) if token in ("[", ")")]
    names = [token for token in declaration[: ends[0] if ends else None] if is_name(token)]
    return names[-1] if names else ""
