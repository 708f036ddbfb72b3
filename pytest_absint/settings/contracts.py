"""The tables `[contracts]` and `[invariants]`, in the settings and in absint-contracts.toml."""

from collections.abc import Callable
from typing import Any

from pytest_absint.common.contracts import (
    CONTRACT_KEY,
    RECORD_KEY,
    MalformedError,
    parse_contract,
    parse_invariant,
)
from pytest_absint.settings import values
from pytest_absint.settings.values import BadSettingError, Key


def contracts(value: Any, key: Key) -> dict[str, str]:
    """TOML reads an unquoted `crc.data` as a nested table; both spellings mean the same."""
    found: dict[str, str] = {}
    for name, item in values.as_table(value, key).items():
        entries = item.items() if isinstance(item, dict) else [("", item)]
        for inner, text in entries:
            where = (*key, name, inner) if inner else (*key, name)
            whole = f"{name}.{inner}" if inner else name
            if not CONTRACT_KEY.fullmatch(whole):
                forms = '"function.parameter", "function()" or "struct tag.field"'
                raise BadSettingError(where, f'a contract is named {forms}, not "{whole}"')
            if whole in found:
                raise BadSettingError(where, f"`{whole}` has two contracts")
            found[whole] = _parsed(parse_contract, text, f"the contract `{whole}`", where)
    return found


def invariants(value: Any, key: Key) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name, item in values.as_table(value, key).items():
        where = (*key, name)
        if not RECORD_KEY.fullmatch(name):
            raise BadSettingError(where, f'invariants are of a "struct tag", not of "{name}"')
        texts = values.list_of(values.text)(item, where)
        found[name] = [_parsed(parse_invariant, t, f"the invariant `{t}`", where) for t in texts]
    return found


def _parsed(parse: Callable[[str], object], text: Any, subject: str, key: Key) -> str:
    try:
        return str(parse(values.text(text, key)))
    except MalformedError as error:
        raise BadSettingError(key, f"{subject} is malformed: {error}") from None
