"""How much one pass over the program may spend, and where. Costs are in steps, never seconds."""

from dataclasses import dataclass, field
from typing import Final

from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.limits import UNROLL_STEPS
from analyzer.memory.objects import MemoryObject

FEW_ALLOCATIONS: Final = 2  # all that a search for a fixpoint can afford: each takes it a round


@dataclass(frozen=True)
class Plan:
    budget: int  # steps after which the pass stops unrolling and partitioning
    # Steps in their own bodies that these may take with full precision, whatever others take.
    own_budgets: dict[Function, int] = field(default_factory=dict)
    give_up_after: int = 0  # steps after which it is abandoned; 0 for never
    expected_steps: int = 0  # without the work of packs; to see early that it will be abandoned
    allowance: int = field(
        default_factory=lambda: UNROLL_STEPS
    )  # for unrolling one loop, or one recursion
    unroll_factor: int = 1  # on `auto_unroll` and `recursion_depth`
    inlining: int = 1  # on each call's share of steps
    patience: int = 1  # slows widening down
    eager: bool = False  # ask the relational domains about every sum, not just where a check fails
    thresholds: list[float] = field(default_factory=list)
    partitioned: set[Function] = field(default_factory=set)
    partition_factor: int = 1  # on `max_partitions`
    # In partitioned functions, each value of these is followed on its own.
    split: set[Variable] = field(default_factory=set)
    # The program runs once for each combination of the residues of their addresses.
    placed: list[MemoryObject] = field(default_factory=list)
    allocations: int = FEW_ALLOCATIONS  # live blocks from one place that are told apart


class GivenUp(Exception):
    """The pass has used up its steps."""
