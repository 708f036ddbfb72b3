"""What a preprocessed unit defines and uses, as its tokens show, for `absint init`.

This only decides what the first settings say, which the user reads. No verdict rests on it.
"""

import re
from dataclasses import dataclass, field
from typing import Final

_MARKER: Final = re.compile(r'(?m)^#[ \t]*(?:line[ \t]+)?\d+[ \t]+"((?:\\.|[^"\\\n])*)".*')
_TOKEN: Final = re.compile(r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\d[\w.]*|\w+|\S""")
_DECORATIONS: Final = ("__attribute__", "__attribute", "__asm__", "__asm", "asm", "__declspec")
_TABLE: Final = re.compile(r"(?i)vector|isr|intvec")
_HANDLER_ATTRIBUTE: Final = re.compile(r"\b_*(interrupt|signal|isr)_*\b")
_WEAK: Final = re.compile(r"\b_*weak_*\b")


@dataclass
class Symbols:
    files: list[str] = field(default_factory=list)  # it and its headers, but for the compiler's own
    strong: list[str] = field(default_factory=list)  # its external definitions
    weak: list[str] = field(default_factory=list)
    # Each function with a body, and the names in that.
    functions: dict[str, list[str]] = field(default_factory=dict)
    without_parameters: list[str] = field(default_factory=list)
    in_initializers: list[str] = field(default_factory=list)
    vectors: list[str] = field(default_factory=list)  # the names in a vector table
    marked: list[str] = field(default_factory=list)  # functions with a handler's attribute

    def uses(self) -> set[str]:
        return set(self.in_initializers).union(*self.functions.values())


def symbols_of(text: str, files: list[str]) -> Symbols:
    """`text` has line markers. Of its headers, only the macros count."""
    parts = _MARKER.split(text)
    pieces = zip(parts[1::2], parts[2::2], strict=True)
    code = "\n".join(piece for file, piece in pieces if not file.endswith(".h"))
    tokens = _TOKEN.findall(re.sub(r"(?m)^[ \t]*#.*", "", code))
    symbols = Symbols(files)
    head: list[str] = []
    decorations: dict[str, str] = {}  # a prototype's hold for the definition
    pending, at = "", 0
    while at < len(tokens):
        token, end = tokens[at], at + 1
        if token in _DECORATIONS and tokens[end : end + 1] == ["("]:
            end = _after_group(tokens, end)
            pending += " ".join(tokens[at:end])
        elif token in ("{", ";", "="):
            name, is_function = _declared(head)
            decorations[name] = pending = decorations.get(name, "") + pending
            if token == "=":
                end = _after_initializer(tokens, at)
                _add_variable(symbols, name, head, pending, tokens[at:end])
            elif token == "{":
                end = _after_group(tokens, at)
                if is_function:
                    _add_function(symbols, name, head, pending, tokens[at:end])
            elif "alias" in pending or (head[1:] and not is_function and "extern" not in head):
                _add_definition(symbols, name, head, "weak")  # tentative ones may be merged
            if token != "{" or is_function:
                head, pending = [], ""
        else:
            head.append(token)
        at = end
    return symbols


def _declared(head: list[str]) -> tuple[str, bool]:
    """The name that a declaration's head declares, and whether that is a function."""
    for at, token in enumerate(head):
        if token == "(" and at and head[at + 1 : at + 2] != ["*"] and head[at - 1].isidentifier():
            return head[at - 1], True
        if token in ("[", ")"):
            head = head[:at]
            break
    return next(filter(str.isidentifier, reversed(head)), ""), False


def _add_function(
    symbols: Symbols, name: str, head: list[str], decorations: str, body: list[str]
) -> None:
    symbols.functions[name] = _names(body)
    _add_definition(symbols, name, head, decorations)
    if head[-2:] == ["(", ")"] or head[-3:] == ["(", "void", ")"]:
        symbols.without_parameters.append(name)
    if _HANDLER_ATTRIBUTE.search(re.sub(r'"[^"]*"', "", decorations)):
        symbols.marked.append(name)


def _add_variable(
    symbols: Symbols, name: str, head: list[str], decorations: str, value: list[str]
) -> None:
    _add_definition(symbols, name, head, decorations)
    symbols.in_initializers += _names(value)
    if "section" in decorations and _TABLE.search(name + decorations):
        symbols.vectors += _names(value)


def _add_definition(symbols: Symbols, name: str, head: list[str], decorations: str) -> None:
    if name and {"static", "typedef", "inline"}.isdisjoint(head):
        (symbols.weak if _WEAK.search(decorations) else symbols.strong).append(name)


def _names(tokens: list[str]) -> list[str]:
    return list(dict.fromkeys(filter(str.isidentifier, tokens)))


def _after_group(tokens: list[str], start: int) -> int:
    opening, depth = tokens[start], 0
    closing = ")" if opening == "(" else "}"
    for at in range(start, len(tokens)):
        depth += (tokens[at] == opening) - (tokens[at] == closing)
        if not depth:
            return at + 1
    return len(tokens)


def _after_initializer(tokens: list[str], start: int) -> int:
    return next((at + 1 for at in range(start, len(tokens)) if tokens[at] == ";"), len(tokens))
