"""What all parts of lowering share for one unit."""

from abc import ABC, abstractmethod
from types import TracebackType
from typing import Final, TypeAlias, final

from pycparser import c_ast

from analyzer.errors import AnalysisError
from analyzer.frontend.folding.folder import Folder
from analyzer.frontend.folding.wrapping import WrapChecks
from analyzer.frontend.linking.symbols import Entity, Initial, Linker
from analyzer.frontend.lowering.frames import Frame
from analyzer.frontend.lowering.groups import Strand, Strands
from analyzer.frontend.lowering.operands import Operand, Value
from analyzer.frontend.lowering.scopes import Binding, Scopes
from analyzer.frontend.syntax import ParsedUnit
from analyzer.frontend.typesys.ctype import CType
from analyzer.frontend.typesys.table import Types
from analyzer.ir.expressions import IntConstant, Load, Named
from analyzer.ir.instructions import Assign, Instruction, Unsupported
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Variable
from analyzer.ir.types import Type

Node: TypeAlias = c_ast.Node

TOO_DEEP: Final = "the code is nested too deeply"


class UnsupportedError(AnalysisError):
    """Valid C that is not modelled. In a body, it is an error only if it is reached."""


class Context(ABC):
    """The grammar is recursive; the abstract methods let the modules still import one way."""

    def __init__(
        self, unit: ParsedUnit, types: Types, linker: Linker, strands: Strands, checks: WrapChecks
    ) -> None:
        self.unit = unit
        self.types = types
        self.linker = linker
        self.fold = Folder(checks)
        self.scopes = Scopes()
        self.entities: dict[str, Entity] = {}
        self.unpublished: list[Entity] = []  # not yet handed to the linker
        # The structs, unions and enums defined so far, each with the tags of its scope.
        self.specifiers: dict[Node, tuple[CType, dict[str, CType]]] = {}
        self.evaluated_types: dict[Node, CType] = {}  # of the `typeof`s that have run code
        self.constants: dict[Variable, list[Initial]] = {}  # const variables with known contents
        self.frame: Frame | None = None
        self.body: list[Instruction] = []
        self.statement: Span | None = None
        self.strands = strands
        self.strand: Strand | None = None  # the operand that is being lowered
        self.calls = 0  # and other code that may change any variable
        self.in_static_initializer = False  # of a local
        self.volatile_reads = 0
        self.constant_reads = 0  # of const variables, taken as constants
        # The values of assignments that are read back from their variable and not yet used, each
        # with the point just after the assignment.
        self.reloads: list[tuple[Load, list[Instruction], int]] = []

    @property
    def unevaluated(self) -> bool:
        return self.fold.unevaluated

    @unevaluated.setter
    def unevaluated(self, unevaluated: bool) -> None:
        self.fold.unevaluated = unevaluated

    @abstractmethod
    def operand(self, node: Node) -> Operand: ...

    @abstractmethod
    def discard(self, node: Node) -> None:
        """Lower an expression for its effects and checks."""

    @abstractmethod
    def declared_type(
        self, declarator: Node, attributes: list[c_ast.Attribute] | None
    ) -> CType: ...

    @abstractmethod
    def statement_value(self, node: c_ast.Compound, wanted: bool) -> Value: ...

    @abstractmethod
    def declare_deferred(self, name: str) -> None: ...

    def lookup(self, name: str) -> Binding | None:
        binding = self.scopes.find_in_blocks(name)
        if binding is not None:
            return binding
        if name in self.scopes.deferred:
            self.declare_deferred(name)
        return self.scopes.find_in_file(name)

    def span(self, node: Node) -> Span:
        return self.unit.span(node)

    def error(self, message: str, span: Span) -> AnalysisError:
        return self.unit.source.error(message, span.anchor)

    def unsupported(self, what: str, span: Span) -> UnsupportedError:
        place = self.error(what, span)
        return UnsupportedError(f"{what} is not supported", place.file, place.line, place.column)

    def function_frame(self, what: str, span: Span) -> Frame:
        if self.frame is None:
            raise self.error(f"{what} is allowed only inside a function", span)
        return self.frame

    def emit(self, instruction: Instruction) -> None:
        if self.statement is not None:
            instruction.statement = self.statement
        if self.strand is not None:
            self.strands[instruction] = self.strand
        self.body.append(instruction)

    def divert(self) -> list[Instruction]:
        """Emit into a new list, until `resume` is given the result of this."""
        outer = self.body
        self.body = []
        return outer

    def resume(self, outer: list[Instruction]) -> list[Instruction]:
        diverted = self.body
        self.body = outer
        return diverted

    def local(self, name: str, type: Type, span: Span) -> Variable:
        variable = Variable(name, type, span, False)
        if self.frame is not None:
            variable.function = self.frame.function.name
        return variable

    def temporary(self, type: Type, span: Span) -> Variable:
        variable = self.local("tmp", type, span)
        variable.temporary = True
        return variable

    def integer(self, value: int, type: CType, span: Span) -> Value:
        return Value(IntConstant(value, type.ir, span), type)

    def nothing(self, span: Span) -> Value:
        return Value(IntConstant(0, self.types.int_.ir, span), self.types.void)

    def freeze_reloads(self, first: int = 0) -> None:
        """Code is about to run that may change the variables of `reloads`: copy them in time."""
        self.calls += 1
        for load, body, index in reversed(self.reloads[first:]):
            if isinstance(load.place, Named) and load.place.variable.temporary:
                continue
            copy = Named(self.temporary(load.type, load.span), load.span, False)
            assignment = Assign(copy, Load(load.place), load.span)
            assignment.statement = self.statement or load.span
            if body[index - 1] in self.strands:
                self.strands[assignment] = self.strands[body[index - 1]]
            body.insert(index, assignment)
            load.place = copy


@final
class Unevaluated:
    """Lowering under this only finds types and constants. `code` is what would have run."""

    def __init__(self, cx: Context) -> None:
        self.cx = cx
        self.code: list[Instruction] = []
        self._outer = cx.body, cx.unevaluated, cx.reloads, cx.strand

    def __enter__(self) -> None:
        self.cx.body, self.cx.unevaluated, self.cx.reloads = self.code, True, []

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.cx.body, self.cx.unevaluated, self.cx.reloads, self.cx.strand = self._outer


@final
class ConstantRequired:
    """Lowering under this folds all it can. The result is a constant only if `code` is empty."""

    def __init__(self, cx: Context) -> None:
        self.cx = cx
        self.code: list[Instruction] = []
        self._outer = cx.body, cx.fold.required, cx.reloads, cx.strand

    def __enter__(self) -> None:
        self.cx.body, self.cx.fold.required, self.cx.reloads = self.code, True, []

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.cx.body, self.cx.fold.required, self.cx.reloads, self.cx.strand = self._outer


@final
class FullExpression:
    """Gives instructions their statement, and replaces them all if one cannot be modelled."""

    def __init__(self, cx: Context, span: Span) -> None:
        self.cx = cx
        self.span = span
        self._statement = cx.statement
        self._strand = cx.strand
        self._body = cx.body
        self._start = len(cx.body)
        self._reloads = len(cx.reloads)

    def __enter__(self) -> None:
        self.cx.statement = self.span

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> bool:
        cx = self.cx
        del cx.reloads[self._reloads :]
        cx.statement, cx.strand = self._statement, self._strand
        if not isinstance(error, UnsupportedError):
            return False
        cx.body = self._body
        del cx.body[self._start :]
        cx.body.append(Unsupported(error.message, self.span))
        return True
