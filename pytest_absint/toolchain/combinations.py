"""Which configurations of a program's sources may be linked together.

A database does not say. So any may go with any, unless they contradict each other: two sources
that are both built with and without some macro, header or machine flag are taken to agree on it.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

from pytest_absint.toolchain.configurations import Configuration
from pytest_absint.toolchain.flags import with_values

MAX_COMBINATIONS: Final = 32
_BINDING: Final = re.compile(
    r"compiler |-[DUIim]|-E[BL]|--?(target|sysroot|specs)|-f(no-)?(short-|pack-|(un)?signed-)"
)
_AGREEMENT: Final = (
    "sources that are each compiled with and without a macro, header or machine flag"
    " are linked only where they agree on it"
)

_Choice = tuple[int, ...]  # the index of a configuration for each source


@dataclass(frozen=True)
class Combinations:
    chosen: list[dict[str, Configuration]]  # each gives a configuration to every source
    caveat: str | None  # about those that are left out


def combine(ways: dict[str, list[Configuration]]) -> Combinations:
    varied = [name for name, options in ways.items() if len(options) > 1]
    search = _Search([ways[name] for name in varied])
    choices, caveat = search.every_choice(), None
    if choices is None:
        choices = search.covering_choices()
        caveat = (
            f"the configurations of this program's sources can be linked in more than"
            f" {MAX_COMBINATIONS} combinations, which is the limit; only {len(choices)} are"
            " analyzed, which use each configuration. Give a database of one build to cover it all"
        )
    elif len(choices) < math.prod(len(ways[name]) for name in varied):
        caveat = _AGREEMENT
    fixed = {name: options[0] for name, options in ways.items()}
    chosen = [
        fixed | {name: ways[name][index] for name, index in zip(varied, choice, strict=True)}
        for choice in choices
    ]
    return Combinations(chosen, caveat)


class _Search:
    def __init__(self, sources: list[list[Configuration]]) -> None:
        self._flags = [
            [{f"compiler {way.compiler} {way.target}", *with_values(way.cflags)} for way in ways]
            for ways in sources
        ]
        self._binding = [
            set(filter(_BINDING.match, set.union(*sets) - set.intersection(*sets)))
            for sets in self._flags
        ]
        self._starts = [
            (at, index) for at, ways in enumerate(sources) for index in range(len(ways))
        ]
        self._used: set[tuple[int, int]] = set()

    def every_choice(self) -> list[_Choice] | None:
        """None if there are too many."""
        found: set[_Choice] = set()
        for start in self._starts:
            for choice in self._completions(*start):
                found.add(choice)
                if len(found) > MAX_COMBINATIONS:
                    return None
        return sorted(found) or [()]

    def covering_choices(self) -> list[_Choice]:
        """A few that use every configuration, each among those that are most like it."""
        found = []
        for start in self._starts:
            if start not in self._used:
                found.append(next(self._completions(*start)))
                self._used.update(enumerate(found[-1]))
        return found

    def _completions(self, first: int, index: int) -> Iterator[_Choice]:
        """The choices that give the source `first` this configuration."""
        model = self._flags[first][index]
        order = [at for at in range(len(self._flags)) if at != first]
        pending: list[tuple[_Choice, set[str], set[str]]] = [
            ((), self._binding[first] & model, self._binding[first] - model)
        ]
        while pending:
            choice, present, absent = pending.pop()
            if len(choice) == len(order):
                yield (*choice[:first], index, *choice[first:])
                continue
            at = order[len(choice)]
            binding, options = self._binding[at], list(enumerate(self._flags[at]))
            agreeing = [
                (one, flags)
                for one, flags in options
                if not (binding & flags & absent or (binding - flags) & present)
            ]
            ranked = [
                (len(flags ^ model), (at, one) in self._used, one, flags)
                for one, flags in agreeing or options
            ]
            for _, _, one, flags in sorted(ranked, reverse=True):
                now = (present | (binding & flags) - absent, absent | (binding - flags) - present)
                pending.append(((*choice, one), *now))
