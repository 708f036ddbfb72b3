"""The parser's place in the tokens, its scopes of typedef names and its errors."""

from analyzer.errors import AnalysisError
from analyzer.frontend.lexical.tokens import END, IDENTIFIER
from analyzer.frontend.parsing.lexer import Tokens
from analyzer.frontend.syntax import BUILTIN_TYPE_NAMES, Coord
from analyzer.frontend.targets import Target
from analyzer.limits import MAX_SYNTAX_DEPTH


class Cursor:
    def __init__(self, tokens: Tokens, target: Target) -> None:
        self.kinds = tokens.kinds
        self.texts = tokens.texts
        self.source = tokens.source
        self.pragmas = tokens.pragmas
        self.target = target
        self.position = 0
        self.depth = 0
        self.type_names = set(BUILTIN_TYPE_NAMES)
        self._toggled: list[list[str]] = [[]]
        self._labels: dict[str, str] = {}

    def peek(self) -> str:
        return self.kinds[self.position]

    def accept(self, kind: str) -> bool:
        if self.kinds[self.position] != kind:
            return False
        self.position += 1
        return True

    def expect(self, kind: str) -> None:
        if self.kinds[self.position] != kind:
            # What is missing belongs after the previous token, which may be lines earlier.
            raise self.expected(f"`{kind}`", self.position - 1 if kind == ";" else self.position)
        self.position += 1

    def identifier(self) -> str:
        if self.kinds[self.position] != IDENTIFIER:
            raise self.expected(IDENTIFIER, self.position)
        self.position += 1
        return self.texts[self.position - 1]

    def label_name(self) -> str:
        name = self.identifier()
        return self._labels.get(name, name)

    def after_parentheses(self, position: int) -> int:
        """The position after the `)` that closes the `(` at `position`."""
        level = 0
        for index in range(position, len(self.kinds)):
            kind = self.kinds[index]
            if kind == END:
                break
            level += (kind == "(") - (kind == ")")
            if level <= 0:
                return index + 1
        raise self.source.error("syntax error: this `(` is never closed", position)

    def since(self, first: int) -> Coord:
        """The place of what was read from `first` on."""
        return (first, self.position - 1, first)

    def expected(self, what: str, position: int) -> AnalysisError:
        found = END if self.peek() == END else f"`{self.texts[self.position][:40]}`"
        return self.source.error(f"syntax error: expected {what} before {found}", position)

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_SYNTAX_DEPTH:
            limit = f"the limit of {MAX_SYNTAX_DEPTH:,} levels"
            message = f"the code is nested or chained deeper than {limit}"
            raise self.source.error(message, self.position)

    def open_scope(self) -> None:
        self._toggled.append([])

    def close_scope(self) -> None:
        for name in self._toggled.pop():
            self.type_names ^= {name}

    def declare(self, name: str, is_type: bool) -> None:
        if (name in self.type_names) != is_type:
            self.type_names ^= {name}
            self._toggled[-1].append(name)

    def declare_local_labels(self) -> dict[str, str]:
        """Reads `__label__ a, b;`. Returns what to give `restore_labels` at the block's end."""
        outer = self._labels
        while self.accept("__label__"):
            self._labels = dict(self._labels)
            while True:
                name = self.identifier()
                self._labels[name] = f"{name}.{self.position}"
                if not self.accept(","):
                    break
            self.expect(";")
        return outer

    def restore_labels(self, labels: dict[str, str]) -> None:
        self._labels = labels
