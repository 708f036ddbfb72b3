"""Just enough reading of C, as written, to find comments, functions and statements."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Final

Tokens = tuple[str, ...]

_LEXEME: Final = re.compile(
    r"""
    (?P<comment> //(?:\\\n|[^\n])* | /\*.*?(?:\*/|\Z) )
    | (?P<newline> \n )
    | (?P<splice> \\\n )
    | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*'
    | \d(?:'?\w|\.)* | \w+ | \+\+ | -- | && | \|\| | \S
    """,
    re.DOTALL | re.VERBOSE,
)
_NON_ASCII: Final = re.compile(r"[^\0-\x7f]+")
_INCLUDE: Final = re.compile(
    r"""^[^\S\n]* (?:/\*.*?\*/[^\S\n]*)? \#[^\S\n]*
    (?: (?:include(?:_next)?\b | (?:line[^\S\n]+)?\d+) [^\S\n]* ["<] (?P<path>[^">\n]+)
      | include\b )""",
    re.MULTILINE | re.VERBOSE,
)
_BEFORE_STATEMENT: Final = frozenset({";", "{", "}", ")", ":", "else", "do", "return"})
_CONTROL_WORDS: Final = frozenset({"if", "while", "for", "switch"})
_CLOSING: Final = {"(": ")", "[": "]", "{": "}"}

ANY_HEADER: Final = "*"  # what `#include MACRO` includes


def tokens_of(text: str) -> Tokens:
    """What is left of a piece of code without its layout, comments and encoding."""
    return tuple(_plain(match[0]) for match in _LEXEME.finditer(text) if not match.lastgroup)


def _plain(token: str) -> str:
    return token if token.isascii() else _NON_ASCII.sub("?", token)


@dataclass(frozen=True, order=True)
class Place:
    """Where an expression starts."""

    line: int
    column: int


class Source:
    """One C file. Each part is worked out when it is first asked for."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._places: dict[tuple[str, Tokens, Tokens], list[Place]] = {}

    @property
    def tokens(self) -> Tokens:
        """Those outside directives."""
        return self._code[0]

    @cached_property
    def token_lines(self) -> list[int]:
        return [self._place(offset).line for offset in self._code[1]]

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def function_bodies(self) -> list[range]:
        """In order. The head of a record or an initializer may have brackets too."""
        bodies = sorted({b for each in self.bodies.values() for b in each}, key=lambda b: b.start)
        return [body for body in bodies if self.tokens[body.start - 1] in (")", ";")]

    def closing(self, bracket: int) -> int:
        """The index of the token that closes a bracket of any kind; the end if none does."""
        tokens, depth = self.tokens, 0
        pair = tokens[bracket], _CLOSING.get(tokens[bracket])
        for index in range(bracket, len(tokens)):
            depth += (tokens[index] == pair[0]) - (tokens[index] == pair[1])
            if not depth:
                return index
        return len(tokens)

    def comments(self) -> Iterator[tuple[int, str]]:
        """Each comment's first line, and its text without the delimiters."""
        for match in _LEXEME.finditer(self.text):
            if comment := match["comment"]:
                body = comment[2:].removesuffix("*/") if comment[1] == "*" else comment[2:]
                yield self._place(match.start()).line, body

    @cached_property
    def included_names(self) -> frozenset[str]:
        """The base names in `#include` lines, and in line markers, which also bring in a file."""
        paths = (match["path"] or ANY_HEADER for match in _INCLUDE.finditer(self.text))
        return frozenset(re.split(r"[/\\]", path)[-1] for path in paths)

    def defines(self, function: str) -> bool:
        # Every file is asked about every moved function, and few need to be read in full.
        return function in self._words and function in self.bodies

    @cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(re.findall(r"\w+", self.text))

    def places(self, function: str, statement: Tokens, expression: Tokens) -> list[Place]:
        """Each `expression` within a `statement` of `function`, in source order.

        A function that a macro defines cannot be told from the others: the whole file stands in.
        """
        key = function, statement, expression
        if key not in self._places:
            self._places[key] = self._find(*key) if statement and expression else []
        return self._places[key]

    def _find(self, function: str, statement: Tokens, expression: Tokens) -> list[Place]:
        tokens, offsets, _ = self._code
        bodies = self.bodies.get(function, [range(len(tokens))])
        size = len(expression)
        inner = [at for at in range(len(statement)) if statement[at : at + size] == expression]
        # Looking the statement up by its rarest pair of tokens spares trying all that start alike.
        pairs = [self._pairs.get(statement[at : at + 2], []) for at in range(len(statement))]
        shift, found = min(enumerate(pairs), key=lambda pair: len(pair[1]))
        starts = [
            at - shift
            for body in bodies
            for at in found[
                bisect_left(found, body.start + shift) : bisect_left(found, body.stop + shift)
            ]
            if tokens[at - shift : at - shift + len(statement)] == statement
        ]
        whole = [start for start in starts if self._is_whole(start, start + len(statement))]
        return [self._place(offsets[start + at]) for start in whole or starts for at in inner]

    def _is_whole(self, start: int, end: int) -> bool:
        """Tells the statement `a[i]` from the `a[i]` within `a[i] = 0` or `f(a[i])`."""
        tokens = self._code[0]
        if start < 2 or end >= len(tokens):
            return False
        if tokens[start - 1] == "(":
            return tokens[start - 2] in _CONTROL_WORDS and tokens[end] in (")", ";")
        return tokens[start - 1] in _BEFORE_STATEMENT and tokens[end] in (";", ")")

    @cached_property
    def _code(self) -> tuple[Tokens, list[int], dict[int, list[str]]]:
        """The tokens outside directives, their offsets, and the directives before each token."""
        tokens: list[str] = []
        offsets: list[int] = []
        directives: dict[int, list[str]] = {}
        directive: list[str] | None = None
        for match in _LEXEME.finditer(self.text):
            if match.lastgroup == "newline":
                if directive:
                    directives.setdefault(len(tokens), []).append(directive[0])
                directive = None
            elif match.lastgroup:
                continue
            elif directive is not None:
                directive.append(match[0])
            elif match[0] == "#":
                directive = []
            else:
                tokens.append(_plain(match[0]))
                offsets.append(match.start())
        return tuple(tokens), offsets, directives

    @cached_property
    def _pairs(self) -> dict[Tokens, list[int]]:
        """Where each token, and each pair of tokens, starts."""
        tokens = self._code[0]
        starts: dict[Tokens, list[int]] = {}
        for index in range(len(tokens)):
            for key in {tokens[index : index + 1], tokens[index : index + 2]}:
                starts.setdefault(key, []).append(index)
        return starts

    @cached_property
    def bodies(self) -> dict[str, list[range]]:
        """The token ranges of each function: several if `#if` chooses between definitions."""
        tokens, _, directives = self._code
        bodies: dict[str, list[range]] = {}
        depths_at_if: list[int] = []
        depth = opened = 0
        for index, token in enumerate(tokens):
            # Each branch of an `#if` may open the same block in its own way.
            for directive in directives.get(index, ()):
                if directive.startswith("if"):
                    depths_at_if.append(depth)
                elif directive.startswith("el") and depths_at_if:
                    depth = depths_at_if[-1]
                elif directive == "endif" and depths_at_if:
                    depths_at_if.pop()
            if token == "{" and tokens[index - 2 : index] != ("extern", '"C"'):
                opened = opened if depth else index
                depth += 1
            elif token == "}" and depth:
                depth -= 1
                for name in () if depth else _names_before(tokens, opened):
                    bodies.setdefault(name, []).append(range(opened, index))
        return bodies

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def _place(self, offset: int) -> Place:
        line = bisect_right(self._line_starts, offset)
        return Place(line, offset - self._line_starts[line - 1] + 1)


def _names_before(tokens: Tokens, brace: int) -> set[str]:
    """The names followed by `(` in the head of a block: a function's own is among them."""
    names: set[str] = set()
    for index in range(brace - 1, 0, -1):
        # An old-style definition declares its parameters, with semicolons, after its name.
        if tokens[index] in ("{", "}") or (
            tokens[index] == ";" and (names or tokens[brace - 1] != ";")
        ):
            break
        if tokens[index] == "(" and tokens[index - 1].isidentifier():
            names.add(tokens[index - 1])
    return names
