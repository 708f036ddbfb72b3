"""Evaluates `#if` for pcpp, whose own evaluator errs on signs, large numbers and nested `?:`."""

import operator
import re
from collections.abc import Callable
from typing import Final, NamedTuple, final

from analyzer.frontend.lexical.tokens import CHARACTER, IDENTIFIER, INTEGER, PRECEDENCE, classify

_BITS: Final = 64
_ARITHMETIC: Final[dict[str, Callable[[int, int], int]]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
}
_COMPARISONS: Final[dict[str, Callable[[int, int], bool]]] = {
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


class _Value(NamedTuple):
    number: int
    unsigned: bool = False


def holds(words: list[str], char_signed: bool, c23: bool) -> bool:
    """`words` have their macros expanded. Raises ValueError."""
    words = ["1" if c23 and word == "true" else word for word in words]
    condition = _Condition(words, char_signed)
    value = condition.conditional(True)
    condition.expect("")
    return value.number != 0


@final
class _Condition:
    """In its methods, `live` is false in an operand that is not evaluated."""

    def __init__(self, words: list[str], char_signed: bool) -> None:
        self._words = ["", "", *reversed(words)]
        self._char_signed = char_signed

    def expect(self, word: str) -> None:
        if self._words[-1] != word:
            raise ValueError(
                f"unexpected `{self._words[-1]}`" if self._words[-1] else "it ends early"
            )
        self._words.pop()

    def conditional(self, live: bool) -> _Value:
        test = self._binary(1, live)
        if self._words[-1] != "?":
            return test
        self._words.pop()
        if_true = self.conditional(live and test.number != 0)
        self.expect(":")
        if_false = self.conditional(live and test.number == 0)
        chosen = if_true if test.number else if_false
        return _wrapped(chosen.number, if_true.unsigned or if_false.unsigned)

    def _binary(self, lowest: int, live: bool) -> _Value:
        left = self._unary(live)
        while PRECEDENCE.get(self._words[-1], 0) >= lowest:
            sign = self._words.pop()
            is_decided = sign == ("||" if left.number else "&&")
            right = self._binary(PRECEDENCE[sign] + 1, live and not is_decided)
            left = _combined(sign, left, right, live)
        return left

    def _unary(self, live: bool) -> _Value:
        word = self._words.pop()
        if word == "(":
            value = self.conditional(live)
            self.expect(")")
            return value
        if word in ("+", "-", "~", "!"):
            number, unsigned = self._unary(live)
            if word == "!":
                return _Value(int(not number))
            return _wrapped({"+": number, "-": -number, "~": ~number}[word], unsigned)
        kind = classify(word) if word else None
        if kind == INTEGER:
            return _integer(word)
        if kind == CHARACTER:
            code = ord(word[word.index("'") + 1 : -1].encode().decode("unicode_escape"))
            return _Value(code - 256 * (word[0] == "'" and self._char_signed and code > 127))
        if kind == IDENTIFIER:
            return _Value(0)
        raise ValueError(f"unexpected `{word}`" if word else "it ends early")


def _integer(word: str) -> _Value:
    digits = word.replace("'", "").rstrip("uUlL")
    number = int(digits, 8 if re.match("0[0-7]", digits) else 0)
    return _wrapped(number, "u" in word.lower() or number >> (_BITS - 1) != 0)


def _wrapped(number: int, unsigned: bool) -> _Value:
    bias = 0 if unsigned else 1 << (_BITS - 1)
    return _Value((number + bias) % (1 << _BITS) - bias, unsigned)


def _combined(sign: str, left: _Value, right: _Value, live: bool) -> _Value:
    if sign in ("&&", "||"):
        return _Value(int((all if sign == "&&" else any)((left.number, right.number))))
    if sign in ("<<", ">>"):
        count = min(abs(right.number), _BITS)
        is_left = (sign == "<<") == (right.number >= 0)
        return _wrapped(left.number << count if is_left else left.number >> count, left.unsigned)
    unsigned = left.unsigned or right.unsigned
    a, b = _wrapped(left.number, unsigned).number, _wrapped(right.number, unsigned).number
    if sign in _COMPARISONS:
        return _Value(int(_COMPARISONS[sign](a, b)))
    if sign in _ARITHMETIC:
        return _wrapped(_ARITHMETIC[sign](a, b), unsigned)
    if b == 0 and live:
        raise ValueError("it divides by zero")
    quotient = abs(a) // abs(b or 1) * (1 if (a < 0) == (b < 0) else -1)
    return _wrapped(quotient if sign == "/" else a - quotient * b, unsigned)
