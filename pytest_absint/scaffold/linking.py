"""Which of an image's files the linker takes, and which of their functions are handlers."""

import re
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Final

from pytest_absint.reports import sources
from pytest_absint.scaffold.reading import Unit

_COMMENT: Final = re.compile(r"/\*.*?\*/|//[^\n]*|(?<!\S)[@;][^\n]*", re.DOTALL)
_CALLED: Final = re.compile(r"(?i)(?:\b(?:blx?|r?call|jal)\s+(?:\w+,\s*)?|,\s*=\s*)(\w+)")
_OWN_SYMBOL: Final = re.compile(r"(?m)^\s*\w+:|\.weak\b.*")
_HANDLER_NAME: Final = re.compile(r"\w+_(IRQHandler|Handler|isr|ISR)|isr_\w+")
# With one of these, a handler that is added later needs no new setting.
_PATTERNS: Final = ("__vector_*", "*_IRQHandler", "*_isr", "isr_*")
_START_UP: Final = frozenset(("main", "_start", "__main", "__libc_init_array", "__cmsis_start"))


class Assembly:
    """The names in an image's assembly files."""

    def __init__(self, files: Iterable[Path]) -> None:
        self.needed: set[str] = set()
        self.vectors: set[str] = set()
        for file in files:
            text = _COMMENT.sub("", sources.read(file))
            names = set(re.findall(r"\w+", text))
            self.needed |= names.difference(re.findall(r"\w+", " ".join(_OWN_SYMBOL.findall(text))))
            if re.search(r"(?i)vector", text):
                self.vectors |= names.difference(_CALLED.findall(text))


def linked(units: list[Unit], assembly: Assembly, is_own: Callable[[Path], bool]) -> list[Unit]:
    """An archive's member is taken if it defines what is still undefined. The project's own files
    are taken anyway, so that they are checked, unless they would define something twice."""
    taken: dict[Path, Unit] = {}
    defined: set[str] = set()
    strong: set[str] = set()
    needed = {"main", *assembly.needed}

    def take(unit: Unit) -> None:
        taken[unit.source] = unit
        strong.update(unit.symbols.strong)
        defined.update(unit.symbols.strong, unit.symbols.weak, unit.symbols.functions)
        needed.update(unit.symbols.uses())

    def fits(unit: Unit) -> bool:
        return unit.source not in taken and strong.isdisjoint(unit.symbols.strong)

    def is_needed(unit: Unit) -> bool:
        names = [*unit.symbols.strong, *unit.symbols.weak]
        return any(name in needed and name not in defined for name in names)

    for unit in units:
        if unit.compilation.linkage == "object" and unit.source not in taken:
            take(unit)
    for unit in sorted(units, key=lambda unit: not is_own(unit.source)):
        if unit.compilation.linkage == "unknown" and fits(unit):
            take(unit)
    while member := next((unit for unit in units if fits(unit) and is_needed(unit)), None) or next(
        (unit for unit in units if fits(unit) and is_own(unit.source)), None
    ):
        take(member)
    return list(taken.values())


def handlers(
    units: list[Unit], assembly: Assembly, is_own: Callable[[Path], bool]
) -> tuple[list[str], str]:
    """The value for `interrupts`, and where it comes from."""
    bodies = {name: uses for unit in units for name, uses in unit.symbols.functions.items()}
    plain = {name for unit in units for name in unit.symbols.without_parameters}
    marked = {name for unit in units for name in unit.symbols.marked}
    vectors = assembly.vectors.union(*(unit.symbols.vectors for unit in units))
    origin = "their attributes" if marked and not vectors & plain else "the vector table"
    if not (vectors or marked):
        used = set().union(*(unit.symbols.uses() for unit in units))
        # A vendor's `HAL_FLASH_IRQHandler` is for a handler to call.
        own = {name for unit in units if is_own(unit.source) for name in unit.symbols.functions}
        vectors, origin = set(filter(_HANDLER_NAME.fullmatch, own - used)), "their names"
    found = {
        name
        for name in (vectors & plain) | marked
        if _START_UP.isdisjoint([name, *bodies[name]]) and not _is_reset(name)
    }
    patterns = []
    for pattern in _PATTERNS:
        matches = {name for name in bodies if fnmatchcase(name, pattern)}
        if matches and matches <= found:
            patterns.append(pattern)
            found -= matches
    return [*patterns, *sorted(found)], origin


def _is_reset(name: str) -> bool:
    return re.sub(r"irq|isr|handler|exception|_", "", name.lower()) == "reset"
