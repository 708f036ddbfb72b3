"""What to analyze and how. The plugin sends this as JSON with the same field names."""

from dataclasses import dataclass, field, replace
from typing import Any

from pytest_absint.common.domains import DOMAINS, PARTS


@dataclass(frozen=True)
class Precision:
    """The `[precision]` table."""

    domains: tuple[str, ...] = DOMAINS
    without: tuple[str, ...] = ()
    unroll: int = 1  # iterations of every loop that are analyzed on their own
    auto_unroll: int = 64  # the largest known trip count that is unrolled in full
    loops: dict[str, int] = field(default_factory=dict)  # "path:line" to its `unroll`
    thresholds: tuple[float, ...] = ()  # more bounds for widening to try
    threshold_ratio: float = 2.0  # of the geometric ramp; 0 turns all thresholds off
    widening_delay: int = 2
    narrowing: int = 2
    perturbation: float = 1e-4
    partition: tuple[str, ...] = ()  # globs of functions whose traces are kept apart
    max_partitions: int = 16
    octagon_pack_size: int = 14
    boolean_pack_size: int = 3
    array_expansion: int = 2048  # arrays with more scalars than this shrink to a summary
    recursion_depth: int = 6
    effort: int = 2_000_000  # steps that may go into retrying alarms with more precision
    # Function name to the fields above that differ there.
    functions: dict[str, dict[str, Any]] = field(default_factory=dict)

    def switches(self) -> tuple[str, ...]:
        """The domains that are on, and their parts."""
        parts = [part for part, whole in PARTS.items() if whole in self.domains]
        return (*self.domains, *[part for part in parts if part not in self.without])

    def of(self, function: str) -> "Precision":
        changes = self.functions.get(function)
        return replace(self, **_with_tuples(changes)) if changes else self


@dataclass(frozen=True)
class Source:
    """One translation unit. Relative paths in `cflags` start at `directory` (default: the root)."""

    path: str  # relative to the root, with forward slashes
    cflags: tuple[str, ...] = ()  # unfiltered: the front end drops what it must not pass on
    compiler: str | None = None
    directory: str | None = None


@dataclass(frozen=True)
class Region:
    """A part of the address space, from `[[memory]]` or from the linker script."""

    start: int
    size: int
    kind: str  # "flash", "ram" or "registers"
    name: str = ""  # in the linker script
    used: bool = False  # the script places sections in it


@dataclass(frozen=True)
class Task:
    """One of `[[tasks]]`. A larger priority is more urgent."""

    function: str
    priority: int | None = None


@dataclass(frozen=True)
class Request:
    """One analysis: a unit alone, or the linked sources of a program."""

    root: str  # absolute; results never contain it
    sources: tuple[Source, ...]
    target: str | None = None
    entry: str | None = None
    entry_required: bool = True  # otherwise a unit without the entry is analyzed as usual
    program: bool = False  # the sources are a whole program, and not a library with a `main`
    excluded: tuple[str, ...] = ()  # sources of a program whose unused functions are no entries
    exclude: tuple[str, ...] = ()  # the patterns that tell which of its headers are excluded too
    # The headers whose inline functions are entries, each with the names that other sources use.
    headers: dict[str, list[str]] = field(default_factory=dict)
    enable: tuple[str, ...] = ()
    disable: tuple[str, ...] = ()
    clock_function: str | None = None
    max_clock: int | None = None
    interrupts: tuple[str, ...] = ()
    mask_interrupts: tuple[str, ...] = ()  # functions that open a critical section
    unmask_interrupts: tuple[str, ...] = ()
    tasks: tuple[Task, ...] = ()
    default_float_range: tuple[float, ...] | None = None
    inputs: dict[str, list[int | float]] = field(default_factory=dict)
    volatile: str = "memory"  # or "input"
    memory: tuple[Region, ...] = ()  # where two overlap, the first holds
    outside_pointers: str = "checked"
    contracts: dict[str, str] = field(default_factory=dict)
    invariants: dict[str, list[str]] = field(default_factory=dict)
    # The same two tables, from absint-contracts.toml.
    recorded_contracts: dict[str, str] = field(default_factory=dict)
    recorded_invariants: dict[str, list[str]] = field(default_factory=dict)
    written_elsewhere: tuple[str, ...] = ()  # names of fields that other files are seen to assign
    rerecord: bool = False  # what is recorded of the code here is inferred afresh
    precision: Precision = field(default_factory=Precision)
    packs: tuple[list[str], ...] | None = None  # run from these, as in `Result["packs"]`
    # The optional parts of the result: "assumed", "checks", "ranges", "invariants", "packs",
    # "full-slices", "witnesses".
    details: tuple[str, ...] = ()

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Request":
        values = _with_tuples(data)
        values["sources"] = tuple(Source(**_with_tuples(source)) for source in data["sources"])
        values["precision"] = Precision(**_with_tuples(data.get("precision", {})))
        values["memory"] = tuple(Region(**region) for region in data.get("memory", ()))
        values["tasks"] = tuple(Task(**task) for task in data.get("tasks", ()))
        return Request(**values)


def _with_tuples(data: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in data.items()}
