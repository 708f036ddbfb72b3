"""The language of contracts and invariants. See docs/contracts.md."""

import re
from dataclasses import dataclass
from typing import Final

SINGLE: Final = "single"
COUNT: Final = "count"
BYTES: Final = "bytes"
END: Final = "end"
STRING: Final = "string"
UNCHECKED: Final = "unchecked"
_NULLABLE: Final = "nullable"
_SHAPES: Final = "count(N), bytes(N), end(POINTER), string, single or unchecked"

_TOKEN: Final = re.compile(r"0[xX][0-9a-fA-F]+|[0-9]+|[A-Za-z_$][\w$]*|[<>=]=|\|\||\S", re.ASCII)
_NAME: Final = re.compile(r"[A-Za-z_$][\w$]*", re.ASCII)
_RECORD: Final = rf"((struct|union) )?{_NAME.pattern}"
RECORD_KEY: Final = re.compile(_RECORD, re.ASCII)
CONTRACT_KEY: Final = re.compile(rf"{_RECORD}\.{_NAME.pattern}|{_NAME.pattern}\(\)", re.ASCII)
_MAX_TOKENS: Final = 100
_MAX_NUMBER: Final = 1 << 64
_PRECEDENCE: Final = {"+": 1, "-": 1, "*": 2, "/": 2}


class MalformedError(Exception):
    """Its text says what is wrong."""


@dataclass(frozen=True)
class Term:
    """A number, a `name` (`*len` for what `len` points to), or an operation on two terms."""

    number: int = 0
    name: str = ""
    operator: str = ""
    operands: tuple["Term", ...] = ()

    def names(self) -> list[str]:
        return [self.name] if self.name else [n for each in self.operands for n in each.names()]

    def __str__(self) -> str:
        if not self.operator:
            return self.name or str(self.number)
        own = _PRECEDENCE[self.operator]
        left, right = [
            f"({each})" if _PRECEDENCE.get(each.operator, 3) < own + side else str(each)
            for side, each in enumerate(self.operands)
        ]
        return f"{left} {self.operator} {right}"


@dataclass(frozen=True)
class Contract:
    shape: str
    amount: Term | None = None  # of `count` and `bytes`; the pointer of `end`
    nullable: bool = False

    def names(self) -> list[str]:
        return [] if self.amount is None else self.amount.names()

    def __str__(self) -> str:
        text = self.shape if self.amount is None else f"{self.shape}({self.amount})"
        return f"{text}, {_NULLABLE}" if self.nullable else text


@dataclass(frozen=True)
class Invariant:
    """`left < right`, `left <= right` or `left == right`, unless the field `unless` is 0."""

    left: Term
    relation: str
    right: Term
    unless: str = ""

    def names(self) -> list[str]:
        return self.left.names() + self.right.names() + ([self.unless] if self.unless else [])

    def __str__(self) -> str:
        text = f"{self.left} {self.relation} {self.right}"
        return f"{text} || {self.unless} == 0" if self.unless else text


def parse_contract(text: str) -> Contract:
    parser = _Parser(text)
    shapes: list[tuple[str, Term | None]] = []
    nullable = False
    while True:
        word = parser.take()
        if word == _NULLABLE:
            nullable = True
        elif word in (SINGLE, STRING, UNCHECKED):
            shapes.append((word, None))
        elif word in (COUNT, BYTES, END):
            parser.expect("(")
            shapes.append((word, Term(name=parser.name()) if word == END else parser.term()))
            parser.expect(")")
        else:
            raise MalformedError(f"expected {_SHAPES}, not {_shown(word)}")
        if not parser.accept(","):
            break
    parser.expect("")
    if len(shapes) != 1:
        raise MalformedError(f"expected exactly one of {_SHAPES}")
    return Contract(*shapes[0], nullable)


def parse_invariant(text: str) -> Invariant:
    parser = _Parser(text)
    left, relation = parser.term(), parser.take()
    if relation not in ("<", "<=", ">", ">=", "=="):
        raise MalformedError(f"expected <, <=, >, >= or ==, not {_shown(relation)}")
    right, unless = parser.term(), ""
    if parser.accept("||"):
        unless = parser.name()
        parser.expect("==")
        parser.expect("0")
    parser.expect("")
    if not left.names() + right.names():
        raise MalformedError("it names no field")
    if relation[0] == ">":
        left, relation, right = right, relation.replace(">", "<"), left
    return Invariant(left, relation, right, unless)


def _shown(token: str) -> str:
    return f"`{token}`" if token else "the end"


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens: list[str] = _TOKEN.findall(text)[::-1]
        if len(self._tokens) > _MAX_TOKENS:
            raise MalformedError("it is too long")

    def take(self) -> str:
        return self._tokens.pop() if self._tokens else ""

    def accept(self, token: str) -> bool:
        return self._tokens[-1:] == [token] and bool(self.take())

    def expect(self, token: str) -> None:
        if (found := self.take()) != token:
            raise MalformedError(f"expected {_shown(token)}, not {_shown(found)}")

    def name(self) -> str:
        if not _NAME.fullmatch(token := self.take()):
            raise MalformedError(f"expected a name or a number, not {_shown(token)}")
        return token

    def term(self, least: int = 1) -> Term:
        left = self._operand()
        while self._tokens and _PRECEDENCE.get(self._tokens[-1], 0) >= least:
            operator = self.take()
            right = self.term(_PRECEDENCE[operator] + 1)
            if operator == "/" and right.number <= 0:
                raise MalformedError("a divisor must be a positive number")
            left = Term(operator=operator, operands=(left, right))
        return left

    def _operand(self) -> Term:
        if self.accept("("):
            inner = self.term()
            self.expect(")")
            return inner
        if self.accept("*"):
            return Term(name=f"*{self.name()}")
        sign = -1 if self.accept("-") else 1
        if self._tokens and self._tokens[-1][0] in "0123456789":
            digits = self.take()[:30]
            number = int(digits, 16 if digits[:2] in ("0x", "0X") else 10)
            if number > _MAX_NUMBER:
                raise MalformedError("a number is too large")
            return Term(sign * number)
        if sign < 0:
            raise MalformedError("only a number can be negative")
        return Term(name=self.name())
