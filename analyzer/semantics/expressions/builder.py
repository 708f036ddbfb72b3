"""From expressions of the intermediate form to nodes, declaring their checks on the way."""

from typing import Final, final

from analyzer.checks.findings import Site
from analyzer.domains.interface import Fixed
from analyzer.domains.variants.shapes import can_be_element
from analyzer.ir import expressions as ir
from analyzer.ir.arrays import bounding_array
from analyzer.ir.numbering import Numbering
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import ArrayType, FloatType, IntType, PointerType, Type
from analyzer.limits import MAX_NUMBERED_PARTS
from analyzer.memory.layout import is_scalar
from analyzer.memory.objects import MemoryObject
from analyzer.memory.pointers import FOREIGN_NULL, NULL, Pointer, pointer_to
from analyzer.numeric.floats import between, exactly
from analyzer.numeric.integers import ZERO, constant, interval
from analyzer.numeric.rounding import next_up
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.addresses import IntToPointer, WordComparison, WordDifference
from analyzer.semantics.expressions.comparisons import (
    AT_MOST,
    DIFFERENT,
    EQUAL,
    LESS,
    Comparison,
    FloatComparison,
    IntComparison,
    PointerComparison,
)
from analyzer.semantics.expressions.conversions import (
    FloatToInt,
    IntToInt,
    PointerToInt,
    PointerToPointer,
    ToFloat,
)
from analyzer.semantics.expressions.floats import FloatBinary, FloatNegation
from analyzer.semantics.expressions.identities import ElementLocator
from analyzer.semantics.expressions.integers import (
    IntBitwise,
    IntShift,
    IntSum,
    IntUnary,
)
from analyzer.semantics.expressions.leaks import hush
from analyzer.semantics.expressions.multiplication import IntDivision, IntProduct
from analyzer.semantics.expressions.node import Constant, Node
from analyzer.semantics.expressions.paths import ADDRESS, READ, WRITE, Address, Path, Subscript
from analyzer.semantics.expressions.pointers import PointerDistance, PointerSum
from analyzer.semantics.expressions.reads import Read
from analyzer.semantics.machine import Machine
from pytest_absint.common.kinds import (
    BAD_POINTER,
    BOUNDS,
    DIVISION,
    FLOAT_INVALID,
    FLOAT_OVERFLOW,
    FLOAT_TO_INT,
    NARROWING,
    NULL_POINTER,
    OVERFLOW,
    SHIFT,
    UNSET,
    WRAP,
)

_LOCATOR: Final = ElementLocator()
_RELATIONS: Final = {
    "<": LESS,
    ">": LESS,
    "<=": AT_MOST,
    ">=": AT_MOST,
    "==": EQUAL,
    "!=": DIFFERENT,
}


class Scope:
    def object_of(self, symbol: Symbol) -> MemoryObject:
        raise NotImplementedError


@final
class Builder:
    """For one function, or for static initializers, which have no `site`."""

    def __init__(self, machine: Machine, scope: Scope) -> None:
        self.machine = machine
        self.scope = scope
        self.site: Site | None = None
        self._numbering = Numbering()
        self._stand_ins: dict[object, Fixed] = {}
        self._reads: list[
            object
        ] = []  # of the current instruction, each a variable or value_number

    def begin(self, site: Site | None) -> None:
        """The expressions that follow are one instruction's. Without a site they get no checks."""
        self.site = site
        self._stand_ins = {}
        self._reads = []

    def declare(self, kind: str, span: Span) -> None:
        if self.site is not None and kind in self.machine.kinds:
            self.machine.checks.declare(span, kind, self.site)

    def node(self, e: ir.Expression) -> Node:
        if isinstance(e, ir.Load):
            return self._read(e)
        if isinstance(e, ir.IntConstant):
            return Constant(e, constant(e.value))
        if isinstance(e, ir.Cast):
            return self._cast(e)
        if isinstance(e, ir.Binary):
            return self._binary(e)
        if isinstance(e, ir.FloatConstant):
            value = exactly(e.value) if e.exact else between(-next_up(-e.value), next_up(e.value))
            return Constant(e, value)
        if isinstance(e, ir.Compare):
            return self.comparison(e)
        if isinstance(e, ir.AddressOf):
            return self._address(e)
        if isinstance(e, ir.FunctionAddress):
            return Constant(e, self._address_of(e.function))
        if isinstance(e, ir.PointerAdd):
            return PointerSum(e, self.node(e.pointer), self.node(e.index), e.scale)
        if isinstance(e, ir.PointerDifference):
            self.declare(BAD_POINTER, e.span)
            return PointerDistance(e, self.node(e.left), self.node(e.right), e.scale)
        if isinstance(e, ir.Choice):
            return Constant(e, interval(0, e.count - 1))
        assert isinstance(e, ir.Unary)
        if not isinstance(e.type, IntType):
            return FloatNegation(e, self.node(e.operand))
        if e.operator == "-" and not e.type.wraps:
            self.declare(OVERFLOW if e.type.signed else WRAP, e.span)
        return IntUnary(e, self.node(e.operand), e.operator == "~")

    def comparison(self, e: ir.Compare) -> Comparison:
        left, right = self.node(e.left), self.node(e.right)
        if e.operator[0] == ">":
            left, right = right, left
        hush(left)
        hush(right)
        if self._may_be_addresses(e.left.type, left, right):
            return WordComparison(e, left, right, _RELATIONS[e.operator])
        if isinstance(e.left.type, IntType):
            return IntComparison(e, left, right, _RELATIONS[e.operator])
        if isinstance(e.left.type, FloatType):
            return FloatComparison(
                e, left, right, _RELATIONS[e.operator], self._numbering.are_alike(e.left, e.right)
            )
        return PointerComparison(e, left, right, _RELATIONS[e.operator])

    def _binary(self, e: ir.Binary) -> Node:
        operator = e.operator
        first = len(self._reads)
        left = self.node(e.left)
        middle = len(self._reads)
        right = self.node(e.right)
        square = operator == "*" and left.leaves > 0 and self._numbering.are_alike(e.left, e.right)
        if operator in ("/", "%"):
            self.declare(DIVISION, e.span)
        if not isinstance(e.type, IntType):
            self.declare(FLOAT_OVERFLOW, e.span)
            self.declare(FLOAT_INVALID, e.span)
            before = self._reads[max(first, middle - MAX_NUMBERED_PARTS) : middle]
            repeats = operator in "+-" and any(read in before for read in self._reads[middle:])
            return FloatBinary(e, left, right, operator, square or repeats)
        if operator in ("&", "|", "^"):
            if isinstance(left, Constant):
                left, right = right, left
            return IntBitwise(e, left, right, operator)
        if operator in ("<<", ">>"):
            self.declare(SHIFT, e.span)
        if e.type.signed if operator in ("/", "%") else operator != ">>" and not e.type.wraps:
            self.declare(OVERFLOW if e.type.signed else WRAP, e.span)
        if operator in ("<<", ">>"):
            return IntShift(e, left, right, operator == "<<")
        if operator in ("/", "%"):
            return IntDivision(e, left, right, operator == "%")
        if operator == "*":
            return IntProduct(e, left, right, square)
        if operator == "+" and isinstance(left, Constant):
            left, right = right, left
        if operator == "-" and self._may_be_addresses(e.type, left, right):
            return WordDifference(e, left, right)
        return IntSum(e, left, right, operator == "-")

    def _may_be_addresses(self, type: Type, left: Node, right: Node) -> bool:
        if not isinstance(type, IntType) or type.signed or isinstance(left, Constant):
            return False
        is_number = isinstance(right, Constant) and right.constant is not ZERO
        return type.bits == self.machine.space.pointer_bits and not is_number

    def _cast(self, e: ir.Cast) -> Node:
        operand = self.node(e.operand)
        before, after = e.operand.type, e.type
        if isinstance(after, PointerType):
            if isinstance(before, PointerType):
                return PointerToPointer(e, operand)
            null = isinstance(operand, Constant) and operand.constant is ZERO
            return Constant(e, NULL) if null else IntToPointer(e, operand)
        if isinstance(after, FloatType):
            if isinstance(before, FloatType) and before.bits > after.bits:
                self.declare(FLOAT_OVERFLOW, e.span)
            return ToFloat(e, operand)
        assert isinstance(after, IntType)
        if isinstance(before, FloatType):
            self.declare(FLOAT_TO_INT, e.span)
            return FloatToInt(e, operand)
        if not isinstance(before, IntType):
            return PointerToInt(e, operand)
        if after.min <= before.min and before.max <= after.max and isinstance(operand, Read):
            # A promotion changes nothing, and is the commonest node.
            return operand
        if not e.explicit and (before.min < after.min or after.max < before.max):
            self.declare(NARROWING, e.span)
        return IntToInt(e, operand)

    def _read(self, e: ir.Load) -> Node:
        path = self.path(e.place, False)
        owner = path.owner
        if is_scalar(e.type):
            variable = None if owner is None else owner.symbol
            if not (isinstance(variable, Variable) and (variable.static or variable.temporary)):
                self.declare(UNSET, e.span)
        stand_in: Fixed | None = None
        if path.value_number is not None and not isinstance(e.type, PointerType):
            stand_in = self._stand_ins.get(path.value_number)
            if stand_in is None:
                key = self.machine.space.new_dimension()
                stand_in = Fixed(key, isinstance(e.type, IntType), 0.0, 0.0)
                self._stand_ins[path.value_number] = stand_in
        self._reads.append(path.value_number or (owner, path.constant))
        read = Read(e, path, stand_in)
        if isinstance(e.place, ir.Member) and owner is None:
            handle = self.machine.contracts.structs.of(e.place.field.record)
            if handle is not None:
                read.read_from(self.machine, handle, e.place.field)
        return read

    def path(self, place: ir.Place, write: bool) -> Path:
        """For an access."""
        path = self._path(place, WRITE if write else READ, None)
        if path.owner is None:
            for kind in (NULL_POINTER, BAD_POINTER, BOUNDS):
                self.declare(kind, path.span)
        if path.type is not None and (path.owner is None or path.subscripts):
            path.identify(self._numbering.of_place(place))
        return path

    def _address(self, e: ir.AddressOf) -> Node:
        path = self._path(e.place, ADDRESS, bounding_array(e))
        base = path.pointer
        # A constant address is a register's, or the null of a traditional `offsetof`.
        is_number = isinstance(base, Constant) and _is_number(base.value)
        address = Address(e, path, _is_part_of_target(e.place) and not is_number)
        if address.follows_pointer:
            self.declare(NULL_POINTER, path.span)
            self.declare(BAD_POINTER, path.span)
        elif isinstance(base, Constant) and not path.subscripts:
            return Constant(e, address.evaluate(self.machine, self.machine.scratch))
        return address

    def _address_of(self, symbol: Symbol) -> Pointer:
        """A weak symbol that nothing defines may be null."""
        address = pointer_to(self.scope.object_of(symbol))
        if not symbol.defined and isinstance(symbol, (Variable, Function)) and symbol.weak:
            if not (symbol.address_taken or symbol.span.source.is_system(symbol.span.file)):
                return Pointer(address.targets, ZERO, None, 0)  # and nothing tests for that
            return Pointer(address.targets, None, None, FOREIGN_NULL)
        return address

    def _path(self, place: ir.Place, use: int, window: ir.Place | None) -> Path:
        address = use == ADDRESS
        parts: list[ir.Place] = []
        root = place
        while isinstance(root, (ir.Member, ir.Element)):
            parts.append(root)
            root = root.record if isinstance(root, ir.Member) else root.array
        if isinstance(root, ir.Named):
            owner = self.scope.object_of(root.variable)
            base = Constant(
                ir.AddressOf(root, root.type, root.span),
                self._address_of(root.variable) if address else pointer_to(owner),
            )
            # An alias may claim to be larger than what it names.
            inside = owner.size >= max(root.type.size, 0) and not root.variable.in_program_memory
            path = Path(place, base, place.span, 1, use, owner if inside else None, False)
        else:
            assert isinstance(root, ir.Deref)
            path = Path(
                place, self.node(root.pointer), root.span, max(root.align, 1), use, None, True
            )
        for part in [root, *reversed(parts)]:
            if isinstance(part, ir.Element):
                self._subscript(path, part, address and part is place)
            elif isinstance(part, ir.Member):
                path.skip(part.field.bit_offset)
            if not address and can_be_element(part.type) and not isinstance(part, ir.Named):
                path.pass_through(part, self._numbering, _LOCATOR)
            if part is window:
                path.open_window(part.type.size)
        return path

    def _subscript(self, path: Path, element: ir.Element, may_pass_end: bool) -> None:
        array = element.array.type
        assert isinstance(array, ArrayType)
        most = array.length - 1 + may_pass_end if array.length else -1
        stride = array.element.size * 8
        self.declare(BOUNDS, element.span)
        index = element.index
        if isinstance(index, ir.IntConstant) and 0 <= index.value <= most:
            path.skip(index.value * stride)
        else:
            path.add_subscript(Subscript(self.node(index), stride, most, element.span))


def _is_part_of_target(place: ir.Place) -> bool:
    if not isinstance(place, (ir.Member, ir.Element)):
        return False
    whole = place.record if isinstance(place, ir.Member) else place.array
    return isinstance(whole, ir.Deref) or _is_part_of_target(whole)


def _is_number(value: Value) -> bool:
    return isinstance(value, Pointer) and not value.targets
