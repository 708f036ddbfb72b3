"""From expressions of the intermediate form to nodes, declaring their checks on the way."""

from typing import Final, final

from analyzer.checks.findings import Site
from analyzer.checks.kinds import (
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
from analyzer.domains.interface import Fixed
from analyzer.ir import expressions as ir
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import ArrayType, FloatType, IntType, PointerType, Type
from analyzer.ir.walk import operands
from analyzer.limits import MAX_NUMBERED_PARTS
from analyzer.memory.layout import is_scalar
from analyzer.memory.objects import MemoryObject
from analyzer.memory.pointers import FOREIGN_NULL, NULL, Pointer, pointer_to
from analyzer.numeric.floats import between, exactly
from analyzer.numeric.integers import ZERO, constant, interval
from analyzer.numeric.rounding import next_up
from analyzer.numeric.value import Value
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
    IntToPointer,
    PointerToInt,
    PointerToPointer,
    ToFloat,
)
from analyzer.semantics.expressions.floats import FloatBinary, FloatNegation
from analyzer.semantics.expressions.integers import (
    IntBitwise,
    IntDivision,
    IntProduct,
    IntShift,
    IntSum,
    IntUnary,
)
from analyzer.semantics.expressions.node import Constant, Node
from analyzer.semantics.expressions.paths import Address, Path, Read, Subscript
from analyzer.semantics.expressions.pointers import PointerDistance, PointerSum
from analyzer.semantics.machine import Machine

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
        self._spellings: dict[str, object] = {}
        self._stand_ins: dict[object, Fixed] = {}
        self._reads: list[object] = []  # of the current instruction, each a variable or spelling

    def begin(self, site: Site) -> None:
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
        if isinstance(e.left.type, IntType):
            return IntComparison(e, left, right, _RELATIONS[e.operator])
        if isinstance(e.left.type, FloatType):
            return FloatComparison(
                e, left, right, _RELATIONS[e.operator], _are_alike(e.left, e.right)
            )
        return PointerComparison(e, left, right, _RELATIONS[e.operator])

    def _binary(self, e: ir.Binary) -> Node:
        operator = e.operator
        first = len(self._reads)
        left = self.node(e.left)
        middle = len(self._reads)
        right = self.node(e.right)
        square = operator == "*" and left.leaves > 0 and _are_alike(e.left, e.right)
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
        return IntSum(e, left, right, operator == "-")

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
        if path.spelling is not None and not isinstance(e.type, PointerType):
            stand_in = self._stand_ins.get(path.spelling)
            if stand_in is None:
                key = self.machine.space.new_dimension()
                stand_in = Fixed(key, isinstance(e.type, IntType), 0.0, 0.0)
                self._stand_ins[path.spelling] = stand_in
        self._reads.append(path.spelling or (owner, path.constant))
        return Read(e, path, stand_in)

    def path(self, place: ir.Place, write: bool) -> Path:
        """For an access."""
        path = self._path(place, False, None)
        path.write = write
        if path.owner is None:
            for kind in (NULL_POINTER, BAD_POINTER, BOUNDS):
                self.declare(kind, path.span)
        if path.type is not None and (path.owner is None or path.subscripts):
            spelling = _spell_place(place, MAX_NUMBERED_PARTS)
            if spelling is not None:
                path.spelling = self._spellings.setdefault(spelling, spelling)
        return path

    def _address(self, e: ir.AddressOf) -> Node:
        path = self._path(e.place, True, _bounding_array(e))
        address = Address(e, path)
        base = path.pointer
        # A constant address is a register's, or the null of a traditional `offsetof`.
        if _is_part_of_target(e.place) and not (
            isinstance(base, Constant) and _is_number(base.value)
        ):
            address.follows_pointer = True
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

    def _path(self, place: ir.Place, address: bool, window: ir.Place | None) -> Path:
        parts: list[ir.Place] = []
        root = place
        while isinstance(root, (ir.Member, ir.Element)):
            parts.append(root)
            root = root.record if isinstance(root, ir.Member) else root.array
        width = place.type.size * 8
        if isinstance(place, ir.Member) and place.field.bit_width:
            width = place.field.bit_width
        if isinstance(root, ir.Named):
            owner = self.scope.object_of(root.variable)
            base = Constant(
                ir.AddressOf(root, root.type, root.span),
                self._address_of(root.variable) if address else pointer_to(owner),
            )
            path = Path(place, base, place.span, width, 1)
            # An alias may claim to be larger than what it names.
            path.owner = owner if owner.size >= max(root.type.size, 0) else None
            path.culprits = []
        else:
            assert isinstance(root, ir.Deref)
            path = Path(place, self.node(root.pointer), root.span, width, max(root.align, 1))
        path.is_address = address
        for part in [root, *reversed(parts)]:
            if isinstance(part, ir.Element):
                self._subscript(path, part, address and part is place)
            elif isinstance(part, ir.Member):
                path.constant += part.field.bit_offset
            if part is window:
                path.window = part.type.size
                path.window_constant = path.constant
                path.window_subscripts = len(path.subscripts)
        return path

    def _subscript(self, path: Path, element: ir.Element, may_pass_end: bool) -> None:
        array = element.array.type
        assert isinstance(array, ArrayType)
        most = array.length - 1 + may_pass_end if array.length else -1
        stride = array.element.size * 8
        self.declare(BOUNDS, element.span)
        if most < 0:
            path.owner = None
        index = element.index
        if isinstance(index, ir.IntConstant) and 0 <= index.value <= most:
            path.constant += index.value * stride
            return
        node = self.node(index)
        path.subscripts.append(Subscript(node, stride, most, element.span))
        if most < 0:
            path.culprits.append(node)


def _bounding_array(address: ir.AddressOf) -> ir.Place | None:
    """The innermost array member or row that an address points into.

    `&m[0][0]` is the usual way to flatten a matrix, so it points into all of `m`.
    """
    place, type = address.place, address.type
    decays = isinstance(type, PointerType) and _rank(type.target) < _rank(place.type)
    if not decays and not isinstance(place, ir.Member):
        if not isinstance(place, ir.Element):
            return None
        flattens = _is_zero(place.index)
        place = place.array
        while flattens and isinstance(place, ir.Element) and _is_zero(place.index):
            place = place.array
        if flattens and isinstance(place, ir.Deref):
            row = place.pointer
            if isinstance(row, ir.PointerAdd) and _is_zero(row.index):
                return None
    while not isinstance(place, ir.Named):
        if isinstance(place.type, ArrayType) and place.type.size > 0:
            return place
        if not isinstance(place, (ir.Member, ir.Element)):
            break
        place = place.record if isinstance(place, ir.Member) else place.array
    return None


def _rank(type: Type) -> int:
    return 1 + _rank(type.element) if isinstance(type, ArrayType) else 0


def _is_zero(index: ir.Expression) -> bool:
    return isinstance(index, ir.IntConstant) and index.value == 0


def _is_part_of_target(place: ir.Place) -> bool:
    if not isinstance(place, (ir.Member, ir.Element)):
        return False
    whole = place.record if isinstance(place, ir.Member) else place.array
    return isinstance(whole, ir.Deref) or _is_part_of_target(whole)


def _is_number(value: Value) -> bool:
    return isinstance(value, Pointer) and not value.targets


def _are_alike(a: ir.Expression, b: ir.Expression) -> bool:
    spelling = _spell(a, MAX_NUMBERED_PARTS)
    return spelling is not None and spelling == _spell(b, MAX_NUMBERED_PARTS)


def _spell(e: ir.Expression, room: int) -> str | None:
    """A text that two expressions share only if, with no write between, they have one value."""
    if isinstance(e, ir.Load):
        return _spell_place(e.place, room - 1)
    if isinstance(e, ir.IntConstant):
        return f"{e.value}"
    if isinstance(e, ir.FloatConstant):
        return f"{e.value!r}f{e.type.size}" if e.exact else None
    if isinstance(e, ir.AddressOf):
        inner = _spell_place(e.place, room - 1)
        return None if inner is None else f"&{inner}"
    if isinstance(e, (ir.Binary, ir.Unary)):
        head = e.operator
    elif isinstance(e, ir.PointerAdd):
        head = f"+{e.scale}"
    elif isinstance(e, ir.Cast):
        head = "cast"
    else:
        return None
    parts = [_spell(operand, room // 2) if room > 0 else None for operand in operands(e)]
    texts = [part for part in parts if part is not None]
    return f"({head} {_spell_type(e.type)} {' '.join(texts)})" if len(texts) == len(parts) else None


def _spell_type(type: Type) -> str:
    if isinstance(type, IntType):
        return f"{'i' if type.signed else 'u'}{type.bits}"
    return f"{'f' if isinstance(type, FloatType) else 'p'}{type.size}"


def _spell_place(place: ir.Place, room: int) -> str | None:
    if place.volatile or room < 0:
        return None
    if isinstance(place, ir.Named):
        return f"v{id(place.variable)}"
    if isinstance(place, ir.Member):
        record = _spell_place(place.record, room)
        return None if record is None else f"{record}.{id(place.field)}"
    if isinstance(place, ir.Element):
        array, index = _spell_place(place.array, room), _spell(place.index, room // 2)
        return (
            None if array is None or index is None else f"{array}[{index}]{_spell_type(place.type)}"
        )
    assert isinstance(place, ir.Deref)
    target = _spell(place.pointer, room - 1)
    return None if target is None else f"(*{_spell_type(place.type)} {target})"
