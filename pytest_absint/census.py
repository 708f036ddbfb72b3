"""What a run has left unchecked: files, functions, and settings that apply to nothing."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from typing import Any


@dataclass(frozen=True)
class Gap:
    """A function of the project's own that was not analyzed, or a whole file."""

    file: str
    function: str | None
    reason: str

    @property
    def text(self) -> str:
        return f"`{self.function}`: {self.reason}" if self.function else self.reason


@dataclass(frozen=True, order=True)
class Name:
    """A value in the settings that should name something in the project."""

    file: str
    line: int
    setting: str
    value: str
    met: bool = False

    @property
    def text(self) -> str:
        setting = "[inputs]" if self.setting == "inputs" else self.setting
        return f"`{self.value}` in `{setting}` matches nothing in the project"


@dataclass(frozen=True)
class Omission:
    """A gap or an idle setting, as the failure that `--absint-strict` makes of it."""

    name: str
    file: str
    line: int
    function: str | None
    message: str


@dataclass
class Census:
    # By file and name, why a function was not analyzed; "" if it was.
    functions: dict[str, dict[str, str]] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)  # why, by file
    names: list[Name] = field(default_factory=list)

    def add_functions(self, file: str, reasons: dict[str, str]) -> None:
        """One analysis of a function is enough."""
        known = self.functions.setdefault(file, {})
        for name, reason in reasons.items():
            known[name] = min(reason, known.get(name, reason))

    def to_json(self) -> dict[str, Any]:
        return {
            "functions": [
                {"file": file, "function": name, "reason": reason}
                for file, reasons in sorted(self.functions.items())
                for name, reason in sorted(reasons.items())
            ],
            "skipped": [{"file": f, "reason": why} for f, why in sorted(self.skipped.items())],
            "names": [asdict(name) for name in self.names],
        }

    @staticmethod
    def from_json(data: dict[str, Any]) -> Census:
        census = Census(
            skipped={each["file"]: each["reason"] for each in data.get("skipped", [])},
            names=[Name(**name) for name in data.get("names", [])],
        )
        for each in data.get("functions", []):
            census.add_functions(each["file"], {each["function"]: each["reason"]})
        return census

    @staticmethod
    def joined(parts: Iterable[Census]) -> Census:
        census = Census()
        met: dict[Name, bool] = {}
        for part in parts:
            census.skipped |= part.skipped
            for file, reasons in part.functions.items():
                census.add_functions(file, reasons)
            for name in part.names:
                key = replace(name, met=False)
                met[key] = name.met or met.get(key, False)
        census.names = [replace(name, met=met[name]) for name in sorted(met)]
        return census
