"""Functions, static data and the linked program."""

from dataclasses import dataclass, field
from typing import Final, final

from analyzer.ir.expressions import Expression
from analyzer.ir.instructions import Instruction
from analyzer.ir.library import CLibrary
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import FunctionType, IntType, Prototype, Type

# Each variadic argument starts on a multiple of this many bytes in `Function.variadic_area`.
VARIADIC_SLOT: Final = 16
DEFAULT_PRIORITY: Final = 65535  # of a constructor


@final
class Function(Symbol):
    def __init__(self, name: str, signature: FunctionType, span: Span) -> None:
        super().__init__(name, signature, span)
        self.signature = signature
        self.defined = False
        # An old-style definition takes promoted arguments and converts them in its body.
        self.parameters: list[Variable] = []
        self.result: Variable | None = None  # a temporary; None for void
        # An array of unknown length that a call fills with its extra arguments.
        self.variadic_area: Variable | None = None
        self.locals: list[Variable] = []  # every automatic variable, those above included
        self.body: list[Instruction] = []  # never falls off its end
        self.left_out = False
        self.prototypes: list[Prototype] = []  # of all its declarations
        self.noreturn = False
        self.weak = False
        self.alias_of: Function | None = None  # then its body only calls that one
        # Those that say when it runs: "interrupt", "signal", "constructor", "destructor", "used".
        self.attributes: frozenset[str] = frozenset()

    def leave_out(self) -> None:
        """A model takes the place of its body."""
        self.left_out, self.defined, self.body = self.left_out or self.defined, False, []


@dataclass(eq=False)
class InitialValue:
    """A scalar of static data: a constant or an address. `bit_width` is 0 unless a bit-field."""

    bit_offset: int
    bit_width: int
    value: Expression


@dataclass(eq=False)
class InitialTable:
    """Consecutive numbers of one type, as in a string or a large table."""

    bit_offset: int
    type: Type
    values: list[int] | list[float]


@dataclass(eq=False)
class Constructors:
    """Functions that run before `main`, in this order. Those with a lower priority come first."""

    priority: int
    functions: list[Function]
    undone: bool = False  # start-up code gives variables their initial values only afterwards


@dataclass(eq=False)
class DataModel:
    """What the engine needs to know of the target."""

    big_endian: bool
    pointer_size: int
    max_align: int
    char: IntType
    int_: IntType
    size_t: IntType
    wchar_t: IntType
    rand_max: int
    library: CLibrary
    target: str = ""
    xmega: bool = False  # an AVR whose handlers leave interrupts enabled


@dataclass(eq=False)
class Program:
    model: DataModel
    # Those defined outside system headers, and all that these refer to, in source order.
    functions: list[Function] = field(default_factory=list)
    # The static variables in use. Defined ones are zero but for these entries, applied in order.
    statics: dict[Variable, list[InitialValue | InitialTable]] = field(default_factory=dict)
    constructors: list[Constructors] = field(default_factory=list)
    declared: list[Symbol] = field(default_factory=list)  # all with linkage, even if not in use
    # The enumerators that CMSIS names `..._IRQn`.
    interrupt_numbers: dict[str, int] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)  # of the user's files
    # How the real build may differ from what is analyzed: each a file, a line and a message.
    assumptions: list[tuple[str, int, str]] = field(default_factory=list)
