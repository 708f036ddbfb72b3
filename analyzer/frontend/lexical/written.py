"""A file as its author wrote it: the tokens outside comments and directives, with their places."""

import re
from bisect import bisect_left, bisect_right
from typing import Final, final

from analyzer.frontend.lexical.tokens import TOKEN_PATTERN

SPLICE: Final = re.compile(r"\\[ \t]*\n")
_ELEMENT: Final = re.compile(rf"\n|//.*|/\*(?s:.*?)(?:\*/|\Z)|{TOKEN_PATTERN}", re.ASCII)
_NEWLINE: Final = re.compile("\n")

_SIGNS: Final = ("+", "-", "*", "&", "++", "--", "&&")
_TIGHT_BEFORE: Final = (")", "]", ",", ";", ".", "->", "[")
_TIGHT_AFTER: Final = ("(", "[", ".", "->", "!", "~")
_SPACED_WORDS: Final = ("if", "while", "for", "switch", "return", "case", "else", "do")
_TYPE_WORDS: Final = ("void", "char", "short", "int", "long", "float", "double", "unsigned")


@final
class WrittenFile:
    """Its passages are lines, joined where a parenthesis is open, as in a macro's arguments."""

    def __init__(self, text: str) -> None:
        self.tokens: list[str] = []
        self._offsets: list[int] = []  # in the text without its line splices
        self._passages = [0]  # the index of each one's first token
        self._line_starts = [0] + [match.end() for match in _NEWLINE.finditer(text)]
        self._splices = [0]
        self._removed = [0]
        for match in SPLICE.finditer(text):
            self._splices.append(match.start() - self._removed[-1])
            self._removed.append(self._removed[-1] + len(match[0]))
        self._scan(SPLICE.sub("", text))

    def _scan(self, text: str) -> None:
        at_line_start = True
        in_directive = False
        level = 0
        for match in _ELEMENT.finditer(text):
            token = match[0]
            if token == "\n":
                at_line_start, in_directive = True, False
            elif in_directive or token.startswith(("//", "/*")):
                continue
            elif at_line_start and token == "#":
                in_directive, level = True, 0
            else:
                if at_line_start and level == 0 and token != "(" and self.tokens:
                    self._passages.append(len(self.tokens))
                at_line_start = False
                level = max(0, level + (token == "(") - (token == ")"))
                self.tokens.append(token)
                self._offsets.append(match.start())

    def start(self, index: int) -> tuple[int, int]:
        """The line and column of a token."""
        return self._position(self._offsets[index])

    def end(self, index: int) -> tuple[int, int]:
        line, column = self._position(self._offsets[index] + len(self.tokens[index]) - 1)
        return line, column + 1

    def passage_number(self, index: int) -> int:
        return bisect_right(self._passages, index)

    def passage(self, line: int) -> tuple[int, int] | None:
        """The range of tokens in the passage that has this line."""
        index = bisect_left(range(len(self.tokens)), (line, 0), key=self.start)
        if index == len(self.tokens):
            return None
        number = self.passage_number(index)
        first = self._passages[number - 1]
        if self.start(first)[0] > line:
            return None
        return first, self._passages[number] if number < len(self._passages) else len(self.tokens)

    def _position(self, offset: int) -> tuple[int, int]:
        offset += self._removed[bisect_right(self._splices, offset) - 1]
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1


def is_open(line: str) -> bool:
    """Whether it seems to end inside parentheses or a comment, or in a splice."""
    return (
        line.count("(") != line.count(")")
        or line.rfind("(") > line.rfind(")")
        or line.rfind("/*") > line.rfind("*/")
        or line.rstrip().endswith("\\")
    )


def canonical_text(tokens: list[str]) -> str:
    """The tokens with the usual spacing, whatever the author's was."""
    parts: list[str] = []
    after_operand = False
    tight = True
    for token in tokens:
        is_postfix = after_operand and token in ("(", "++", "--")
        if not (tight or is_postfix or token in _TIGHT_BEFORE):
            parts.append(" ")
        parts.append(token)
        tight = token in _TIGHT_AFTER or (token in _SIGNS and not after_operand)
        is_word = token[-1].isalnum() or token[-1] in "_$\"')]"
        after_operand = (is_postfix and token != "(") or (
            is_word and token not in _SPACED_WORDS and token not in _TYPE_WORDS
        )
    return "".join(parts)
