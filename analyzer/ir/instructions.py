"""What a function does, as a list of instructions with labels.

An instruction's span is its expression's; `statement` is that of the full expression, declarator
or condition around it. Control falls through unless an instruction jumps.
"""

from typing import final

from analyzer.ir.expressions import Expression, Place
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable
from analyzer.ir.types import FunctionType


class Instruction:
    def __init__(self, span: Span) -> None:
        self.span = span
        self.statement = span


@final
class Assign(Instruction):
    """`value` has the place's type. An `initializing` write may go to a const variable."""

    def __init__(
        self, place: Place, value: Expression, span: Span, initializing: bool = False
    ) -> None:
        super().__init__(span)
        self.place = place
        self.value = value
        self.initializing = initializing


@final
class Clear(Instruction):
    """Fill with zero bytes, as the first step of an aggregate's initializer."""

    def __init__(self, place: Place, span: Span) -> None:
        super().__init__(span)
        self.place = place


@final
class Evaluate(Instruction):
    """Compute and drop a value, for its checks."""

    def __init__(self, value: Expression, span: Span) -> None:
        super().__init__(span)
        self.value = value


@final
class Call(Instruction):
    """`callee` is a function pointer, called as `signature`, with arguments converted or promoted.

    `result` is a local variable of the signature's result type, or None if the value is unused.
    `__builtin_NAME` of a library function is called as `NAME`.
    """

    def __init__(
        self,
        result: Variable | None,
        callee: Expression,
        signature: FunctionType,
        arguments: list[Expression],
        span: Span,
    ) -> None:
        super().__init__(span)
        self.result = result
        self.callee = callee
        self.signature = signature
        self.arguments = arguments


@final
class Declare(Instruction):
    """A local without an initializer is reached: its value is indeterminate."""

    def __init__(self, variable: Variable, span: Span) -> None:
        super().__init__(span)
        self.variable = variable


@final
class Allocate(Instruction):
    """Make a variable-length array of `size` bytes. Its name stands for `*pointer`, and its life
    ends with that of `pointer`."""

    def __init__(self, pointer: Variable, size: Expression, span: Span) -> None:
        super().__init__(span)
        self.pointer = pointer
        self.size = size


@final
class EndLifetime(Instruction):
    """Control leaves the block of these locals, on any path but a return. Temporaries are listed
    only where their address is taken."""

    def __init__(self, variables: list[Variable], span: Span) -> None:
        super().__init__(span)
        self.variables = variables


@final
class Require(Instruction):
    """A check of alarm kind `kind` that the integer `condition` is not 0.

    An assertion is a branch with `Require(1)` on one side and `Require(0)` on the other, both with
    the same span. `message` says what is wrong if it fails.
    """

    def __init__(self, condition: Expression, kind: str, message: str, span: Span) -> None:
        super().__init__(span)
        self.condition = condition
        self.kind = kind
        self.message = message


@final
class Assembly(Instruction):
    """Inline assembly: `outputs` become unknown, and with `clobbers_memory` so does whatever
    `inputs` or outside code can reach."""

    def __init__(
        self,
        template: str,
        outputs: list[Place],
        inputs: list[Expression],
        clobbers_memory: bool,
        span: Span,
    ) -> None:
        super().__init__(span)
        self.template = template
        self.outputs = outputs
        self.inputs = inputs
        self.clobbers_memory = clobbers_memory
        self.has_memory_input = False  # so even a move between its operands may be a store


@final
class Unsupported(Instruction):
    """A construct that cannot be modelled. Reaching it fails the analysis."""

    def __init__(self, message: str, span: Span) -> None:
        super().__init__(span)
        self.message = message


@final
class Label(Instruction):
    """A jump target. The head of a source loop has the span of the loop's keyword."""


@final
class Jump(Instruction):
    def __init__(self, target: Label, span: Span) -> None:
        super().__init__(span)
        self.target = target


@final
class Branch(Instruction):
    """`condition` is a `Compare`."""

    def __init__(self, condition: Expression, then: Label, otherwise: Label, span: Span) -> None:
        super().__init__(span)
        self.condition = condition
        self.then = then
        self.otherwise = otherwise


@final
class Switch(Instruction):
    """`cases` are disjoint inclusive ranges of the integer `value`."""

    def __init__(
        self, value: Expression, cases: list[tuple[int, int, Label]], default: Label, span: Span
    ) -> None:
        super().__init__(span)
        self.value = value
        self.cases = cases
        self.default = default


@final
class Return(Instruction):
    """The value, if there is one, has been assigned to `Function.result`."""

    def __init__(self, span: Span, lacks_value: bool = False) -> None:
        super().__init__(span)
        self.lacks_value = lacks_value  # though the function has a result


@final
class Halt(Instruction):
    """The path ends: after a `noreturn` call, or where an assumption is false."""
