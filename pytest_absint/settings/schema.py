"""Every setting and the values that it takes. Tests keep the names in step with the analyzer's."""

import re
from typing import Any, Final

from pytest_absint.common.domains import DOMAINS, PARTS
from pytest_absint.common.kinds import KINDS, NEGATIVE_SHIFT
from pytest_absint.settings import contracts, values
from pytest_absint.settings.values import BadSettingError, Check, Key, expected, integer, list_of

TARGETS: Final = ("x86_64", "i386", "aarch64", "arm-cortex-m", "riscv32", "avr", "msp430")

_AT_THE_TOP: Final = "at the top level, above the first [table]"


def _loop_place(value: Any, key: Key) -> str:
    place = values.path(value, key)
    if not re.fullmatch(r".+:[1-9][0-9]*", place):
        raise BadSettingError(key, f'a loop is named by "path:line", not by "{place}"')
    return place


def _ratio(value: Any, key: Key) -> float:
    ratio = values.number(value, key)
    if ratio != 0 and ratio < 1.1:
        raise expected("1.1 or more, or 0 for no thresholds", value, key)
    return float(ratio)


def _fraction(value: Any, key: Key) -> float:
    fraction = values.number(value, key)
    if not 0 <= fraction <= 1:
        raise expected("between 0 and 1", value, key)
    return float(fraction)


def _inputs(value: Any, key: Key) -> dict[str, list[float]]:
    """TOML reads an unquoted `pid_step.dt` as a nested table; both spellings mean the same."""
    ranges: dict[str, list[float]] = {}
    for name, item in values.as_table(value, key).items():
        where = (*key, name)
        values.text(name, where)
        if isinstance(item, dict):
            found = {f"{name}.{inner}": bounds for inner, bounds in _inputs(item, where).items()}
        elif name == "default_float_range" or (name in _TOP and not _is_pair_of_numbers(item)):
            raise BadSettingError(where, f"`{name}` is not an input; it belongs {_AT_THE_TOP}")
        else:
            found = {name: values.bounds(item, where)}
        if twice := sorted(found.keys() & ranges.keys()):
            raise BadSettingError(where, f"the input `{twice[0]}` has two ranges")
        ranges |= found
    return ranges


def _is_pair_of_numbers(value: Any) -> bool:
    return isinstance(value, list) and [type(item) in (int, float) for item in value] == [True] * 2


_REGION: Final[dict[str, Check]] = {
    "start": integer(0),
    "size": integer(1),
    "kind": values.one_of("kind of memory", ("flash", "ram", "registers")),
}


def _memory(value: Any, key: Key) -> list[dict[str, Any]]:
    if isinstance(value, dict):
        raise BadSettingError(key, "write [[memory]], with double brackets, for each region")
    regions: list[dict[str, Any]] = list_of(values.table(_REGION, _HOMES))(value, key)
    for index, region in enumerate(regions):
        if missing := [name for name in _REGION if name not in region]:
            raise BadSettingError((*key, index), f"this region has no `{missing[0]}`")
    return regions


_TASK: Final[dict[str, Check]] = {"function": values.function_name, "priority": integer(-(1 << 31))}


def _tasks(value: Any, key: Key) -> list[dict[str, Any]]:
    if isinstance(value, dict):
        raise BadSettingError(key, "write [[tasks]], with double brackets, for each task")
    tasks: list[dict[str, Any]] = list_of(values.table(_TASK, _HOMES))(value, key)
    for index, task in enumerate(tasks):
        if "function" not in task:
            raise BadSettingError((*key, index), "this task has no `function`")
    return tasks


PRECISION: Final[dict[str, Check]] = {
    "domains": list_of(values.one_of("domain", DOMAINS)),
    "without": list_of(values.one_of("part of a domain", tuple(PARTS))),
    "unroll": integer(0),
    "auto_unroll": integer(0),
    "loops": values.map_of(_loop_place, integer(0)),
    "thresholds": list_of(values.number),
    "threshold_ratio": _ratio,
    "widening_delay": integer(0),
    "narrowing": integer(0),
    "perturbation": _fraction,
    "partition": list_of(values.text),
    "max_partitions": integer(1),
    "octagon_pack_size": integer(0),
    "boolean_pack_size": integer(0),
    "array_expansion": integer(0),
    "recursion_depth": integer(0),
    "effort": integer(0),
}
# These go into `analyzer.request.Request` under the same names, as does `precision`.
ANALYSIS: Final[dict[str, Check]] = {
    "target": values.one_of("target", TARGETS),
    "entry": values.function_name,
    "enable": list_of(values.one_of("alarm kind", KINDS)),
    "disable": list_of(values.one_of("alarm kind", (*KINDS, NEGATIVE_SHIFT))),
    "clock_function": values.function_name,
    "max_clock": integer(1),
    "interrupts": list_of(values.text),
    "mask_interrupts": list_of(values.text),
    "unmask_interrupts": list_of(values.text),
    "tasks": _tasks,
    "default_float_range": values.bounds,
    "inputs": _inputs,
    "outside_pointers": values.one_of("model", ("checked", "assumed")),
    "contracts": contracts.contracts,
    "invariants": contracts.invariants,
    "volatile": values.one_of("model of `volatile`", ("memory", "input")),
    "memory": _memory,
}
_TOP: Final[dict[str, Check]] = {
    **ANALYSIS,
    "compiler": values.text,
    "cflags": values.compiler_flags,
    "compile_commands": values.path,
    "exclude": list_of(values.path),
    "linker_script": values.path,
}
_HOMES: Final = {
    **dict.fromkeys(_TOP, _AT_THE_TOP),
    **dict.fromkeys([*PRECISION, "packs", "functions"], "under [precision]"),
    "sources": "under [[programs]]",
}
_PROGRAM: Final[dict[str, Check]] = {
    "name": values.text,
    "sources": list_of(values.path),
    "compile_commands": values.path,
    "entry": values.function_name,
}
_PROJECT_PRECISION: Final[dict[str, Check]] = {
    **PRECISION,
    "packs": values.path,
    "functions": values.map_of(values.function_name, values.table(PRECISION, _HOMES)),
}


def _programs(value: Any, key: Key) -> list[dict[str, Any]]:
    if isinstance(value, dict):
        raise BadSettingError(key, "write [[programs]], with double brackets, for each program")
    programs: list[dict[str, Any]] = list_of(values.table(_PROGRAM, _HOMES))(value, key)
    names = set()
    for index, program in enumerate(programs):
        if not program.get("name"):
            raise BadSettingError((*key, index), "this program has no `name`")
        if program["name"] in names:
            message = f"two programs are named `{program['name']}`"
            raise BadSettingError((*key, index, "name"), message)
        names.add(program["name"])
    return programs


SETTINGS: Final[dict[str, Check]] = {
    **_TOP,
    "precision": values.table(_PROJECT_PRECISION, _HOMES),
    "programs": _programs,
}


def validate(table: Any) -> dict[str, Any]:
    """Raises BadSettingError."""
    settings: dict[str, Any] = values.table(SETTINGS, _HOMES)(table, ())
    for kind in settings.get("disable", []):
        if kind in settings.get("enable", []):
            raise BadSettingError(("disable",), f"`{kind}` is both enabled and disabled")
    return settings
