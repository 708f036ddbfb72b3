"""Places, and the expression that takes the address of one."""

from typing import Final, final

from analyzer.checks.violations import Reason, Violation
from analyzer.domains.places import Position
from analyzer.ir.expressions import Deref, Expression, Member, Place
from analyzer.ir.numbering import Numbering
from analyzer.ir.spans import Span
from analyzer.ir.types import Type
from analyzer.memory.layout import is_scalar
from analyzer.memory.locations import STRAY, Enclosing, Location, Portion
from analyzer.memory.objects import OUTSIDE, MemoryObject
from analyzer.memory.pointers import WHOLE, Pointer
from analyzer.memory.state import State
from analyzer.memory.windows import into_array
from analyzer.numeric.integers import IntValue, constant, interval
from analyzer.numeric.linear import LinearForm, of_range
from analyzer.numeric.rounding import int_down, int_up
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.dereference import (
    PointerAccess,
    base_of_member,
    dereference,
)
from analyzer.semantics.expressions.elements import lead_to, places_with
from analyzer.semantics.expressions.integers import number
from analyzer.semantics.expressions.node import Node, Pin, is_finite, is_single
from analyzer.semantics.expressions.pointers import pointer_value
from analyzer.semantics.machine import Machine
from pytest_absint.common.kinds import BAD_POINTER, BOUNDS

# What a path is for
READ: Final = 0
WRITE: Final = 1
ADDRESS: Final = 2


@final
class Subscript:
    """`most` is the largest valid index; negative if the array has no declared length."""

    def __init__(self, index: Node, stride: int, most: int, span: Span) -> None:
        self.index = index
        self.stride = stride  # in bits
        self.most = most
        self.span = span

    def offsets(self, machine: Machine, state: State, path: "Path") -> IntValue | None:
        node, most = self.index, self.most
        index = node.integer(machine, state)
        if index.lo >= 0 and (index.hi <= most or most < 0):
            return index.scaled(self.stride)
        node.tighten(machine, state)
        index = number(node)
        valid = index.within(0, most if most >= 0 else index.hi)
        if valid is not index:
            if most >= 0:
                violation = Violation(BOUNDS, Reason.INDEX_RANGE, [node], interval(0, most))
            else:
                violation = Violation(BOUNDS, Reason.NEGATIVE_INDEX, [node])
            machine.run.fail(violation, self.span, valid is None)
            if BOUNDS not in machine.kinds:
                path.strays = True
                if path.is_address:
                    return index.scaled(self.stride)
                return None if valid is None else valid.scaled(self.stride)
            if valid is None or not node.refine(machine, state, valid):
                return None
        assert valid is not None
        node.narrow_to(valid)
        return valid.scaled(self.stride)


@final
class Prefix:
    """A record or a pointer that a path leads to or through, after so many subscripts and bits."""

    def __init__(self, place: Place, numbering: Numbering, subscripts: int, constant: int) -> None:
        self.place = place
        self.numbering = numbering
        self.subscripts = subscripts
        self.constant = constant


class Locator:
    def enclosing(self, machine: Machine, state: State, path: "Path") -> list[Enclosing]:
        """The elements that a path has led into."""
        raise NotImplementedError


@final
class Path(PointerAccess):
    """A place: `base`'s target, then `constant` bits and the subscripts further."""

    def __init__(
        self,
        place: Place,
        base: Node,
        span: Span,
        align: int,
        use: int,
        owner: MemoryObject | None,
        indirect: bool,
    ) -> None:
        width = place.field.bit_width if isinstance(place, Member) else 0
        super().__init__(base, span, width or place.type.size * 8, align, use == WRITE)
        if not indirect:
            self.culprits = []
        self.place = place
        self.type: Type | None = place.type if is_scalar(place.type) else None
        self.volatile = place.volatile
        self.in_program_memory = isinstance(place, Deref) and place.in_program_memory
        self.owner = owner  # if it is part of a variable of known size
        self.constant = 0
        self.subscripts: list[Subscript] = []
        # For an address: how many subscripts and bits lead to the array member around it.
        self.window = WHOLE
        self.window_subscripts = 0
        self.window_constant = 0
        self.value_number: object = None  # shared by equal places of one function
        self.prefixes: list[Prefix] = []
        self.locator: Locator | None = None
        self.location: Location | None = None  # where it last led
        self.fixed = False
        self.is_address = use == ADDRESS
        self.strays = False  # an index may be out of bounds, and that kind is disabled

    def skip(self, bits: int) -> None:
        self.constant += bits

    def add_subscript(self, subscript: Subscript) -> None:
        self.subscripts.append(subscript)
        if subscript.most < 0:
            self.owner = None
            self.culprits.append(subscript.index)

    def open_window(self, size: int) -> None:
        """An address keeps the bounds of the array that the path has come to."""
        self.window = size
        self.window_constant = self.constant
        self.window_subscripts = len(self.subscripts)

    def pass_through(self, place: Place, numbering: Numbering, locator: Locator) -> None:
        self.prefixes.append(Prefix(place, numbering, len(self.subscripts), self.constant))
        self.locator = locator

    def identify(self, number: object) -> None:
        self.value_number = number

    def evaluate_offsets(self, machine: Machine, state: State) -> bool:
        offsets = constant(self.constant)
        alive, self.strays = True, False
        for subscript in self.subscripts:
            more = subscript.offsets(machine, state, self)
            if more is None:
                alive = False
            else:
                offsets = offsets.add(more)
        self.offsets = offsets
        return alive

    def locate(self, machine: Machine, state: State) -> Location | None:
        """None if no execution gets there."""
        if self.fixed:
            return self.location
        self.location = None
        owner = self.owner
        if owner is None:
            self.pointer.evaluate(machine, state)
        if not self.evaluate_offsets(machine, state):
            if self.strays:  # the access is made all the same, and finds any value
                self.location = Location(
                    machine.space, [], STRAY, self.width, self.type, self.place
                )
            return self.location
        if owner is None:
            resolved = dereference(machine, state, self)
            if resolved is None:
                return None
            portions, flags = resolved.portions, resolved.flags
        elif self.write and owner.const:
            violation = Violation(BAD_POINTER, Reason.WRITE_TO_CONSTANT, [], owner=owner)
            machine.run.fail(violation, self.span, True)
            return None
        else:
            portions, flags = [Portion(owner, self.offsets)], 0
            self.fixed = not self.subscripts
        if self.strays:
            flags |= STRAY
        elif len(self.subscripts) > 1 or owner is None:
            self._divide(portions)
        self.location = Location(machine.space, portions, flags, self.width, self.type, self.place)
        if self.fixed:
            machine.dma.note_kept(self.location)
        elif machine.product.variants.shapes and self.locator is not None:  # noqa: SIM102
            if len(portions) == 1 and not flags and not self.location.exact:
                self.location.lie_in(self.locator.enclosing(machine, state, self))
        return self.location

    def _divide(self, portions: list[Portion]) -> None:
        """Tell the portion of an access with two varying parts which is which."""
        targets = pointer_value(self.pointer).targets
        if len(portions) != 1 or len(targets) != 1 or portions[0].offsets.is_constant:
            return
        parts = [targets[0].start.scaled(8), targets[0].offset.scaled(8)]
        parts += [number(each.index).scaled(each.stride) for each in self.subscripts]
        varying = [index for index, part in enumerate(parts) if not part.is_constant]
        if len(varying) > 1:
            rows, columns = constant(self.constant), parts.pop(varying[-1])
            for part in parts:
                rows = rows.add(part)
            portions[0].divide(rows, columns, self.width)

    def offset_form(self, pin: Pin | None) -> LinearForm:
        """In bytes from the base."""
        form = of_range(int_down(self.constant // 8), int_up(self.constant // 8))
        for subscript in self.subscripts:
            stride = subscript.stride // 8
            form = form.add(subscript.index.form(pin).scaled(int_down(stride), int_up(stride)))
        return form

    def position_form(self) -> LinearForm:
        """In bytes from the start of the object."""
        return self.pointer.form(None).add(self.offset_form(None))

    def end_form(self) -> LinearForm:
        size = (self.constant % 8 + self.width + 7) // 8
        return self.offset_form(None).shifted(int_down(size), int_up(size))

    def address_depends(self, into: list[MemoryObject]) -> bool:
        if not self.pointer.depends(into):
            return False
        return all(subscript.index.depends(into) for subscript in self.subscripts)

    def depends(self, into: list[MemoryObject]) -> bool:
        location = self.location
        if location is None or location.flags or self.volatile:
            return False
        for portion in location.portions:
            if portion.owner.volatile:
                return False
            into.append(portion.owner)
        return self.address_depends(into)

    def select(self, machine: Machine, state: State, value: Value) -> bool:
        """Keep the executions in which it leads to an element that may be one of `value`."""
        places = None if self.location is None else places_with(state, self.location, value)
        if places is None:
            return True
        indices = [(subscript.index, subscript.stride) for subscript in self.subscripts]
        return lead_to(machine, state, self.pointer, indices, self.constant, places)

    def remember(self, machine: Machine, state: State, value: Value, written: bool) -> None:
        """Keep the value of a place that is no single cell."""
        location = self.location
        depends: list[MemoryObject] = []
        if location is None or self.value_number is None or not self.address_depends(depends):
            return
        if written and any(portion.owner in depends for portion in location.portions):
            return
        if isinstance(value, Pointer) and value.targets:
            depends.extend([target.owner for target in value.targets])
        if self.depends(depends):
            for owner in depends:
                if owner.kind == OUTSIDE:
                    machine.escapes.describe(state, owner)
            wanted = machine.run.plan.eager and not written and isinstance(value, IntValue)
            position = self._position() if wanted else None
            machine.product.places.learn(state, self.value_number, value, depends, position)

    def _position(self) -> Position | None:
        location = self.location
        if location is None or location.type is None or len(location.portions) != 1:
            return None
        owner, form = location.portions[0].owner, self.position_form()
        whole = self.width == location.type.size * 8 and self.constant % 8 == 0
        exact = whole and not owner.summary and is_finite(form) and form.lo == form.hi
        return Position(owner, location.type, form) if exact else None

    def recall_passed(self, machine: Machine, state: State) -> Value | None:
        """What was known of this place under another spelling, before its index moved on."""
        assert self.location is not None
        for portion in self.location.portions[:1]:
            for there, value in machine.product.places.passed(state, portion.owner):
                here = self._position()
                if here is not None and here.type == there.type:
                    lo, hi = machine.product.bounds(state, here.form.subtract(there.form))
                    if lo == 0.0 and hi == 0.0:
                        return value
        return None


@final
class Address(Node):
    def __init__(self, expression: Expression, path: Path, follows_pointer: bool) -> None:
        leaves = path.pointer.leaves + sum([each.index.leaves for each in path.subscripts])
        super().__init__(expression, leaves)
        self.path = path
        self.linear = True
        self.follows_pointer = follows_pointer  # as in `&p->member`

    def evaluate(self, machine: Machine, state: State) -> Value:
        path = self.path
        base = path.pointer.pointer(machine, state)
        if self.follows_pointer:
            valid = base_of_member(machine, state, path, base)
            if valid is None:
                self.linear = False
                return self.recover(machine)
            base = valid
        self.linear = path.evaluate_offsets(machine, state)
        if not self.linear:
            return self.recover(machine)
        offsets = _in_bytes(path.offsets)
        if path.window == WHOLE or not base.targets:
            return self.give(base.moved(offsets))
        start = constant(path.window_constant)
        inner = constant(path.constant - path.window_constant)
        for position, subscript in enumerate(path.subscripts):
            more = number(subscript.index).scaled(subscript.stride)
            if position < path.window_subscripts:
                start = start.add(more)
            else:
                inner = inner.add(more)
        return self.give(into_array(base, _in_bytes(start), path.window, _in_bytes(inner)))

    def form(self, pin: Pin | None) -> LinearForm:
        if not self.linear or is_single(self.value):
            return self.range_form()
        base = self.path.pointer.form(pin)
        return base.add(self.path.offset_form(pin)) if is_finite(base) else base

    def refine(self, machine: Machine, state: State, value: Value) -> bool:
        assert isinstance(value, Pointer)
        base = pointer_value(self.path.pointer)
        if base.null is None or value.null is not None or value.flags or not self.linear:
            return True
        rest = Pointer(base.targets, None, base.address, base.flags)
        return self.path.pointer.refine(machine, state, rest)

    def depends(self, into: list[MemoryObject]) -> bool:
        return self.path.address_depends(into)


def _in_bytes(bits: IntValue) -> IntValue:
    return bits.shift_right(constant(3))
