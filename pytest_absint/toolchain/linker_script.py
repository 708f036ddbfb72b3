"""The memory regions of a linker script in the language of GNU ld and LLVM's lld."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Final, NoReturn

from pytest_absint.errors import InputError
from pytest_absint.files import read_text

_TOKEN: Final = re.compile(
    r"(?P<skipped>\s+|/\*.*?\*/|//[^\n]*|\#[^\n]*)"
    r'|"[^"\n]*"|[\w.$]+|<<|>>|[<>=!]=|&&|\|\||/\*|.',
    re.DOTALL,
)
_NUMBER: Final = re.compile(r"(?:(?:0x|\$)([0-9a-f]+)|([0-9]+))([km]?)|([0-9][0-9a-f]*)h", re.I)
_UNITS: Final = {"": 1, "k": 1 << 10, "m": 1 << 20}
_ORIGIN: Final = ("ORIGIN", "org", "o")
_LENGTH: Final = ("LENGTH", "len", "l")
# The loosest first, as in C.
_LEVELS: Final[list[dict[str, Callable[[int, int], int]]]] = [
    {"||": lambda a, b: int(bool(a or b))},
    {"&&": lambda a, b: int(bool(a and b))},
    {"|": operator.or_},
    {"^": operator.xor},
    {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    {"<<": lambda a, b: a << min(b, 64), ">>": operator.rshift},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": operator.floordiv, "%": operator.mod},
]
_PREFIXES: Final[dict[str, Callable[[int], int]]] = {
    "-": operator.neg,
    "+": operator.pos,
    "~": operator.invert,
    "!": operator.not_,
}
_FLASH_NAME: Final = re.compile(r"flash|rom|^(m_)?(text|code|interrupts|vectors?)", re.I)
_REGISTERS_NAME: Final = re.compile(r"periph|sfr|mmio|(^|_)(io|regs?|registers)($|_)", re.I)
_RAM_NAME: Final = re.compile(r"ram|tcm|ccm|data|stack|heap", re.I)
_MAX_INCLUDE_DEPTH: Final = 10  # as in ld

_Value = Callable[[], int]  # ld evaluates late, so a symbol may be assigned further down


@dataclass(frozen=True)
class _Token:
    text: str
    file: Path
    line: int


@dataclass(frozen=True)
class _Declared:
    name: _Token
    attributes: str
    origin: _Value
    length: _Value


def memory_regions(script: Path, folder: Path) -> list[dict[str, Any]]:
    """As `analyzer.request.Region` has them. `INCLUDE` also looks in `folder`."""
    missing: list[str] = []
    reader = _Reader(_tokens(script, [script.parent, folder], 0, missing), script)
    try:
        regions = reader.regions()
    except RecursionError:
        raise InputError("has an expression that depends on itself", script) from None
    if not regions:
        where = f", and `{missing[0]}`, which it includes, is not beside it" if missing else ""
        message = f"has no MEMORY regions{where}; name them under [[memory]] in its place"
        raise InputError(message, script)
    return regions


def _tokens(file: Path, folders: list[Path], depth: int, missing: list[str]) -> list[_Token]:
    text, line, position = read_text(file), 1, 0
    tokens: list[_Token] = []
    while match := _TOKEN.match(text, position):
        if match[0] == "/*":
            # In a pattern such as `lib/*.o` it opens no comment.
            if position == 0 or text[position - 1].isspace():
                raise InputError("this comment has no end", file, line)
        elif match[0] == "INCLUDE" and (
            name := re.compile(r'\s+"?([^\s";]+)"?').match(text, match.end())
        ):
            found = [one / name[1] for one in [file.parent, *folders] if (one / name[1]).is_file()]
            if depth == _MAX_INCLUDE_DEPTH:
                raise InputError(f"`{name[1]}` is included too deeply", file, line)
            tokens += _tokens(found[0], folders, depth + 1, missing) if found else []
            missing += [] if found else [name[1]]
            match = name
        elif not match["skipped"]:
            tokens.append(_Token(match[0], file, line))
        line += match[0].count("\n")
        position = match.end()
    return tokens


class _Reader:
    def __init__(self, tokens: list[_Token], script: Path) -> None:
        last = tokens[-1] if tokens else _Token("", script, 1)
        self._tokens = [*tokens, _Token("", last.file, last.line)]
        self._at = 0
        self._symbols: dict[str, list[int]] = {}  # where the expression of each assignment starts
        self._declared: dict[str, _Declared] = {}
        self._aliases: dict[str, str] = {}

    def regions(self) -> list[dict[str, Any]]:
        texts = [token.text for token in self._tokens]
        blocks, placed = [], set()
        for index, text in enumerate(texts[:-1]):
            if text == "MEMORY" and texts[index + 1] == "{":
                blocks.append(index + 2)
            elif text == "REGION_ALIAS" and index + 4 < len(texts):
                self._aliases[texts[index + 2].strip('"')] = texts[index + 4]
            elif texts[index + 1] == "=" and text not in ("ORIGIN", "LENGTH"):
                self._symbols.setdefault(text, []).append(index + 2)
            elif text == "}" and texts[index + 1] == ">":
                placed.add(texts[index + 2])
        for self._at in blocks:
            while not self._takes("}"):
                self._region()
        placed = {self._aliases.get(name, name) for name in placed}
        if placed.isdisjoint(self._declared):  # the sections are in another script
            placed = set(self._declared)
        regions = [_region(each, name in placed) for name, each in self._declared.items()]
        return [region for region in regions if region["size"] > 0]

    def _region(self) -> None:
        name = self._next()
        if not re.fullmatch(r"[A-Za-z_.$][\w.$]*", name.text):
            _refuse(name, "the name of a region, or `}`")
        attributes = ""
        if self._takes("("):
            while not self._takes(")"):
                attributes += self._next().text
        self._expect(":")
        self._expect(*_ORIGIN)
        self._expect("=")
        origin = self._expression()
        self._takes(",")
        self._expect(*_LENGTH)
        self._expect("=")
        self._declared[name.text] = _Declared(name, attributes, origin, self._expression())
        self._takes(",")

    def _next(self) -> _Token:
        token = self._tokens[self._at]
        if not token.text:
            raise InputError("the script ends too early: is a `}` missing?", token.file, token.line)
        self._at += 1
        return token

    def _takes(self, text: str) -> bool:
        found = self._tokens[self._at].text == text
        self._at += found
        return found

    def _expect(self, *texts: str) -> None:
        if (token := self._next()).text not in texts:
            _refuse(token, f"`{texts[0]}`")

    def _expression(self) -> _Value:
        test = self._binary(0)
        if not self._takes("?"):
            return test
        then = self._expression()
        self._expect(":")
        otherwise = self._expression()
        return lambda: then() if test() else otherwise()

    def _binary(self, level: int) -> _Value:
        if level == len(_LEVELS):
            return self._primary()
        value = self._binary(level + 1)
        while (token := self._tokens[self._at]).text in _LEVELS[level]:
            self._at += 1
            value = _applied(token, _LEVELS[level][token.text], value, self._binary(level + 1))
        return value

    def _primary(self) -> _Value:
        token, start = self._next(), self._at
        if token.text in _PREFIXES:
            operand = self._primary()
            return lambda: int(_PREFIXES[token.text](operand()))
        if token.text == "(":
            inner = self._expression()
            self._expect(")")
            return inner
        if number := _NUMBER.fullmatch(token.text):
            digits, unit = number[1] or number[4] or number[2], (number[3] or "").lower()
            is_octal = bool(number[2]) and re.fullmatch("0[0-7]+", digits) is not None
            base = 8 if is_octal else 10 if number[2] else 16
            return lambda: int(digits[:40], base) * _UNITS[unit]
        if not re.fullmatch(r'[A-Za-z_.][\w.$]*|".*"', token.text):
            _refuse(token, "a number or a symbol")
        return self._call(token) if self._takes("(") else lambda: self._symbol(token, start)

    def _call(self, function: _Token) -> _Value:
        if function.text in ("ORIGIN", "LENGTH", "DEFINED"):
            name, at = self._next(), self._at
            self._expect(")")
            if function.text == "DEFINED":
                return lambda: int(self._assignment(name.text, at) is not None)
            return lambda: self._measure(name, function.text)
        first = self._expression()
        second = self._expression() if self._takes(",") else first
        self._expect(")")
        known: dict[str, Callable[[int, int], int]] = {"MIN": min, "MAX": max, "ABSOLUTE": max}
        known["ALIGN"] = lambda value, unit: -(-value // unit) * unit
        if function.text not in known:
            _refuse(function, "a function of constants")
        return _applied(function, known[function.text], first, second)

    def _measure(self, name: _Token, what: str) -> int:
        region = self._declared.get(self._aliases.get(name.text, name.text))
        if region is None:
            raise InputError(f"there is no region `{name.text}`", name.file, name.line)
        return region.origin() if what == "ORIGIN" else region.length()

    def _assignment(self, name: str, at: int) -> int | None:
        """The last one that is complete before `at`."""
        starts = [start for start in self._symbols.get(name, []) if start < at]
        done = [s for s in starts if any(t.text == ";" for t in self._tokens[s:at])]
        return done[-1] if done else None

    def _symbol(self, name: _Token, at: int) -> int:
        later = [start for start in self._symbols.get(name.text, []) if start > at]
        start = self._assignment(name.text, at) or next(iter(later), None)
        if start is None:
            message = f"`{name.text}` has no value in this script; name the regions in [[memory]]"
            raise InputError(message, name.file, name.line)
        self._at = start
        return self._expression()()


def _applied(token: _Token, function: Callable[[int, int], int], a: _Value, b: _Value) -> _Value:
    def value() -> int:
        try:
            return int(function(a(), b()))
        except (ZeroDivisionError, ValueError):
            message = f"`{token.text}` has no result for these operands"
            raise InputError(message, token.file, token.line) from None

    return value


def _refuse(token: _Token, wanted: str) -> NoReturn:
    raise InputError(f"expected {wanted}, not `{token.text[:40]}`", token.file, token.line)


def _region(declared: _Declared, has_sections: bool) -> dict[str, Any]:
    name, start, size = declared.name, declared.origin(), declared.length()
    if start < 0 or size < 0 or start + size > 1 << 64:
        raise InputError(f"`{name.text}` lies outside the address space", name.file, name.line)
    kind = _kind(name.text, declared.attributes.lower())
    return {"start": start, "size": size, "kind": kind, "name": name.text, "used": has_sections}


def _kind(name: str, attributes: str) -> str:
    """Attributes only steer stray sections, and scripts give flash `rwx`, so names come first."""
    if _REGISTERS_NAME.search(name):
        return "registers"
    if _RAM_NAME.search(name) and "flash" not in name.lower():
        return "ram"
    allowed = attributes.partition("!")[0]
    return "flash" if _FLASH_NAME.search(name) or (allowed and "w" not in allowed) else "ram"
