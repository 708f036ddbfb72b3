"""Checks for settings. Each takes a TOML value and its key, and returns the value or refuses it."""

import difflib
import json
import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

from pytest_absint.toolchain.written_flags import as_meant

Key = tuple[str | int, ...]
Check = Callable[[Any, Key], Any]


class BadSettingError(Exception):
    def __init__(self, key: Key, message: str) -> None:
        super().__init__(message)
        self.key = key


def spell(key: Key) -> str:
    return "`" + ".".join(part for part in key if isinstance(part, str)) + "`"


def expected(what: str, value: Any, key: Key) -> BadSettingError:
    shown = json.dumps(value, default=str, ensure_ascii=False)
    shown = shown if len(shown) <= 60 else shown[:57] + "..."
    return BadSettingError(key, f"{spell(key)} must be {what}, not {shown}")


def suggestion(word: str, known: Collection[str]) -> str:
    word = word.lower()
    # By spelling alone, `arm` is nearer to `avr` than to `arm-cortex-m`.
    completions = [name for name in known if len(word) > 2 and name.startswith(word)]
    close = completions if len(completions) == 1 else difflib.get_close_matches(word, known, n=1)
    return f"did you mean `{close[0]}`?" if close else f"choose from: {', '.join(known)}"


def text(value: Any, key: Key) -> str:
    if not isinstance(value, str) or not value.strip() or "\0" in value:
        raise expected("a non-empty string", value, key)
    if any("\ud800" <= character <= "\udfff" for character in value):
        raise BadSettingError(key, f"{spell(key)} is not valid UTF-8; save the file as UTF-8")
    return value


def path(value: Any, key: Key) -> str:
    return text(value, key).replace("\\", "/")


def compiler_flags(value: Any, key: Key) -> list[str]:
    try:
        return as_meant(list_of(text)(value, key))
    except ValueError as error:
        raise BadSettingError(key, f"in {spell(key)}, {error}") from None


def function_name(value: Any, key: Key) -> str:
    name = text(value, key)
    if not name.replace("$", "_").isidentifier():
        raise expected("the name of a C function", value, key)
    return name


def one_of(noun: str, known: Collection[str]) -> Check:
    def check(value: Any, key: Key) -> str:
        if (word := text(value, key)) not in known:
            raise BadSettingError(key, f"unknown {noun} `{word}`; {suggestion(word, known)}")
        return word

    return check


def integer(minimum: int) -> Check:
    def check(value: Any, key: Key) -> int:
        if type(value) is not int or not minimum <= value < 2**64:
            raise expected(f"a whole number, {minimum} or more", value, key)
        return value

    return check


def number(value: Any, key: Key) -> float:
    """Integers stay exact: a float would round the bounds of 64-bit types."""
    if type(value) is int and abs(value) <= 2**128:
        return value
    if type(value) is float and math.isfinite(value):
        return value
    raise expected("a finite number", value, key)


def bounds(value: Any, key: Key) -> list[float]:
    if not isinstance(value, list) or len(value) != 2:
        raise expected("a range, [low, high]", value, key)
    low, high = (number(bound, key) for bound in value)
    if low > high:
        raise expected("a range with its lower bound first", value, key)
    return [low, high]


def list_of(element: Check) -> Check:
    def check(value: Any, key: Key) -> list[Any]:
        if not isinstance(value, list):
            raise expected("a list, in square brackets", value, key)
        return [element(item, (*key, index)) for index, item in enumerate(value)]

    return check


def as_table(value: Any, key: Key) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise expected("a table", value, key)
    return value


def map_of(name: Check, element: Check) -> Check:
    def check(value: Any, key: Key) -> dict[str, Any]:
        entries = as_table(value, key).items()
        return {name(word, (*key, word)): element(item, (*key, word)) for word, item in entries}

    return check


def table(fields: Mapping[str, Check], homes: Mapping[str, str]) -> Check:
    """`homes` says where the settings of other tables belong."""

    def check(value: Any, key: Key) -> dict[str, Any]:
        entries = as_table(value, key)
        for name in entries:
            if name not in fields:
                hint = f"it belongs {homes[name]}" if name in homes else suggestion(name, fields)
                raise BadSettingError(
                    (*key, name), f"unknown setting {spell((*key, name))}; {hint}"
                )
        return {name: fields[name](item, (*key, name)) for name, item in entries.items()}

    return check
