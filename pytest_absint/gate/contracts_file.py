"""absint-contracts.toml: the contracts and invariants that were inferred, as last accepted."""

import json
import os
from pathlib import Path
from typing import Any, Final

from pytest_absint.errors import InputError
from pytest_absint.files import write_atomically
from pytest_absint.gate.baseline_file import locked
from pytest_absint.settings import contracts, values
from pytest_absint.settings.document import Document
from pytest_absint.settings.values import BadSettingError

CONTRACTS_FILE: Final = "absint-contracts.toml"
TABLES: Final = ("contracts", "invariants")
_VERSION: Final = 1
_HEADER: Final = (
    "# What the code here needs of its callers. `pytest --absint --absint-update-baseline` writes\n"
    "# this file: commit it. To correct an entry, write the right one in the settings.\n"
)

# By table and key, a contract or a list of invariants. As changes, None removes an entry.
Tables = dict[str, dict[str, Any]]


def read_contracts(path: Path) -> Tables:
    if not os.path.lexists(path):
        return {table: {} for table in TABLES}
    document = Document(path)
    content = document.table or {}
    version = content.get("version") if content else _VERSION
    if type(version) is not int:
        raise InputError(f"has no `version = {_VERSION}` before its tables", path, 1)
    if version != _VERSION:
        message = f"has version {version}; this release reads version {_VERSION}"
        raise document.error(("version",), message)
    checks = {
        "version": values.integer(1),
        "contracts": contracts.contracts,
        "invariants": contracts.invariants,
    }
    try:
        found = values.table(checks, {})(content, ())
    except BadSettingError as error:
        raise document.error(error.key, str(error)) from None
    except RecursionError:
        raise InputError("is nested too deeply", path) from None
    return {table: found.get(table, {}) for table in TABLES}


def changed(tables: Tables, changes: Tables) -> Tables:
    merged = {table: tables[table] | changes.get(table, {}) for table in TABLES}
    return {
        table: {key: entries[key] for key in sorted(entries) if entries[key] is not None}
        for table, entries in merged.items()
    }


def render_contracts(tables: Tables) -> str:
    """A blank line follows each entry, so that git merges changes to neighbours."""
    parts = [f"{_HEADER}version = {_VERSION}\n"]
    for table in TABLES:
        parts.append(f"[{table}]\n")
        parts += [
            f"{json.dumps(key)} = {json.dumps(value)}\n" for key, value in tables[table].items()
        ]
    return "\n".join(parts)


def update_contracts(path: Path, changes: Tables) -> int:
    """Returns how many entries have changed. A project with none gets no file."""
    with locked(path):
        before = read_contracts(path)  # another run may have written since this one began
        after = changed(before, changes)
        count = sum(
            before[table].get(key) != after[table].get(key)
            for table in TABLES
            for key in {*before[table], *after[table]}
        )
        if count:
            write_atomically(path, render_contracts(after))
    return count
