"""What lowering records of the operands that C does not put in order."""

from typing import Final, final

from analyzer.ir.expressions import Expression
from analyzer.ir.instructions import Instruction

# The kinds of group.
OPERANDS: Final = 0  # unsequenced: only with a call between them may two touch one object
LIST: Final = 1  # of an initializer, whose items may touch one object in any way
UPDATE: Final = 2  # one strand that no call interrupts, as the read and write of `x++`
BLOCK: Final = 3  # one strand that runs as a whole, like a call


@final
class Group:
    def __init__(self, parent: "Strand | None", kind: int = OPERANDS) -> None:
        self.parent = parent
        self.kind = kind
        self.strands: list[Strand] = []
        # That of the stores of a LIST, which lie between the others and may wait for them all.
        self.storing: Strand | None = None


@final
class Strand:
    """One operand: instructions that are in order among themselves, and then `values`."""

    def __init__(self, group: Group) -> None:
        self.group = group
        # What is left to compute where the operand is used. For an UPDATE, its inputs.
        self.values: list[Expression] = []
        group.strands.append(self)


# The innermost strand of each instruction that is in one.
Strands = dict[Instruction, Strand]
