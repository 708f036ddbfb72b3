"""From a pointer to the memory behind it, with the checks that this takes."""

from typing import Final, final

from analyzer.checks.violations import Operand, Premise, Reason, Topic, Violation
from analyzer.contracts.model import DECLARATION
from analyzer.ir.expressions import Cast, PointerAdd
from analyzer.ir.spans import Span
from analyzer.ir.types import IntType, PointerType, RecordType
from analyzer.limits import MAX_REFINED_TARGETS
from analyzer.memory.cells import cell_value
from analyzer.memory.layout import ENDLESS
from analyzer.memory.locations import AMONG_VARIABLES, ANYWHERE, DEVICE, ELSEWHERE, STRAY, Portion
from analyzer.memory.objects import CODE, OUTSIDE, STATIC, MemoryObject
from analyzer.memory.pointers import (
    DANGLING,
    FOREIGN,
    FOREIGN_NULL,
    WHOLE,
    WILD,
    Pointer,
    Target,
    is_register_range,
    pointer,
)
from analyzer.memory.state import State
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.numeric.linear import LinearForm, of_range
from analyzer.numeric.rounding import int_down, int_up
from analyzer.semantics.expressions.node import Node, is_finite
from analyzer.semantics.machine import Machine
from analyzer.semantics.terminators import is_string
from pytest_absint.common.kinds import BAD_POINTER, BOUNDS, NULL_POINTER

VALID_OUTSIDE: Final = Premise(
    "a pointer from outside is valid for the accesses made through it", Topic.POINTER
)
TRUSTED_INPUT: Final = Premise(
    "a function without a body initializes what it is given a pointer to"
)
_ALIGNED: Final = Premise("a buffer from outside is aligned for the types that it is accessed as")
_FAR: Final = ENDLESS // 16


class PointerAccess:
    """`width` bits at one of `offsets` bits from where a pointer points."""

    def __init__(self, pointer: Node, span: Span, width: int, align: int, write: bool) -> None:
        self.pointer = pointer
        self.span = span
        self.width = width
        self.align = align
        self.offsets = ZERO
        self.write = write
        self.writes_zero = False
        self.volatile = False
        self.in_program_memory = False
        self.culprits: list[Operand] = [pointer]

    def violation(
        self,
        kind: str,
        reason: Reason,
        owner: MemoryObject | None = None,
        size: IntValue | None = None,
    ) -> Violation:
        return Violation(kind, reason, self.culprits, owner=owner, size=size)

    def write_zero(self) -> None:
        self.writes_zero = True

    def misaligned(self) -> Violation:
        return self.violation(BAD_POINTER, Reason.MISALIGNED, size=constant(self.align))

    def may_be_either_memory(self) -> bool:
        return False

    def most_bytes(self) -> int:
        return (self.width + 7) // 8

    def end_form(self) -> LinearForm:
        """Where it ends, in bytes from where the pointer points."""
        end = self.offsets.shifted(self.width + 7)
        return of_range(int_down(end.lo // 8), int_up(end.hi // 8))


@final
class Resolved:
    def __init__(self) -> None:
        self.portions: list[Portion] = []
        self.flags = 0
        self.targets: list[Target] = []  # narrowed to where the access is valid
        self.faults: dict[str, Violation] = {}  # by kind
        self.assumptions: dict[str, Premise] = {}
        self.keeps_null = False  # address 0 is memory
        self.bounds_offset = False  # an offset in outside memory is further than any valid one


def size_of(state: State, owner: MemoryObject) -> IntValue | None:
    """In bytes; None if only outside code knows."""
    if owner.extent is not None:
        count = cell_value(state, owner.extent)
        if not isinstance(count, IntValue) or count.hi <= 0:
            return ZERO
        return (count if count.lo >= 0 else interval(0, count.hi)).scaled(owner.unit)
    if owner.promise is not None:
        return constant(owner.promise.size)
    return ZERO.shifted(owner.size) if owner.size >= 0 else None


def dereference(machine: Machine, state: State, access: PointerAccess) -> Resolved | None:
    """The pointer has been evaluated. None if no execution can make the access."""
    node = access.pointer
    resolved = _follow(machine, state, access)
    if BOUNDS in resolved.faults:
        before = node.value
        if node.tighten(machine, state) is not before:
            resolved = _follow(machine, state, access)
    alive = bool(resolved.portions or resolved.flags)
    if machine.run.checking:
        for kind, assumption in resolved.assumptions.items():
            machine.run.assume(kind, access.span, assumption)
    for target in resolved.targets if access.write else ():
        if is_string(target.owner):
            keeps = access.writes_zero or _fits_extent(machine, state, access, target.owner, 1.0)
            machine.terminators.note_write(state, target.owner, keeps)
    if not resolved.faults:
        if resolved.bounds_offset:
            _keep_valid(machine, state, node, resolved)
        return resolved
    for violation in resolved.faults.values():
        machine.run.fail(violation, access.span, not alive and len(resolved.faults) == 1)
    value = node.value
    assert isinstance(value, Pointer)
    if machine.run.checking and BOUNDS in resolved.faults:
        note_sizes(machine, state, access.span, value.targets)
    if any(kind not in machine.kinds for kind in resolved.faults):
        resolved.flags |= STRAY
        return resolved
    if access.in_program_memory and alive:
        return resolved  # nothing stops such a read, so what follows is checked for all of them
    if not (alive and _keep_valid(machine, state, node, resolved)):
        return None
    if BOUNDS in resolved.faults and not resolved.flags:
        return resolved if keep_inside(machine, state, access, resolved.targets) else None
    return resolved


def excess_of(access: PointerAccess, owner: MemoryObject) -> LinearForm | None:
    """By how many bytes it ends after the end of an object that has an extent."""
    start = access.pointer.form(None)
    if owner.extent is None or owner.summary or not is_finite(start):
        return None
    unit = float(owner.unit)
    return start.add(access.end_form()).subtract(owner.extent.form.scaled(unit, unit))


def keep_inside(
    machine: Machine, state: State, access: PointerAccess, targets: list[Target]
) -> bool:
    """Go on with the executions in which it has kept a contract. False if there are none."""
    if len(targets) != 1 or targets[0].owner.promise is None or not access.width:
        return True
    excess = excess_of(access, targets[0].owner)
    return excess is None or machine.product.guard(state, excess, False)


def _keep_valid(machine: Machine, state: State, node: Node, resolved: Resolved) -> bool:
    """Narrow the pointer to where the access is valid. False if it is nowhere."""
    value = node.value
    assert isinstance(value, Pointer)
    if len(value.targets) > MAX_REFINED_TARGETS or value.flags & WILD or resolved.keeps_null:
        return True
    valid = pointer(resolved.targets, None, value.address, value.flags & ~DANGLING)
    return valid is not None and node.refine(machine, state, valid)


def note_sizes(machine: Machine, state: State, span: Span, targets: list[Target]) -> None:
    for target in targets:
        size = None if target.owner.extent is None else size_of(state, target.owner)
        if size is not None:
            machine.run.note_size(span, target.owner, size.lo)


def base_of_member(
    machine: Machine, state: State, access: PointerAccess, base: Pointer
) -> Pointer | None:
    """For `&p->member`, which makes no access. None if no execution gets past it."""
    if machine.run.checking and not all([_is_aligned(each, access.align) for each in base.targets]):
        violation = Violation(
            BAD_POINTER, Reason.MISALIGNED, [access.pointer], size=constant(access.align)
        )
        machine.run.fail(violation, access.span, False)
    if base.null is None or NULL_POINTER not in machine.kinds:
        return base
    rest = pointer(base.targets, None, base.address, base.flags)
    machine.run.fail(
        Violation(NULL_POINTER, Reason.NULL, [access.pointer]), access.span, rest is None
    )
    return rest if rest is not None and access.pointer.refine(machine, state, rest) else None


def _is_aligned(target: Target, align: int) -> bool:
    if align == 1 or target.owner.kind == OUTSIDE:
        return True
    return target.alignment() >= align


def _follow(machine: Machine, state: State, access: PointerAccess) -> Resolved:
    value = access.pointer.value
    assert isinstance(value, Pointer)
    resolved = Resolved()
    flags = value.flags
    if flags & WILD:
        resolved.faults[BAD_POINTER] = access.violation(BAD_POINTER, Reason.FROM_NUMBER)
        resolved.flags = ANYWHERE
        machine.escapes.escape(state, value)
        return resolved
    if value.null is not None and _means_address_zero(machine, access, value):
        resolved.keeps_null = True
        _follow_address(machine, access, value.null, resolved)
    elif value.null is not None or (flags == FOREIGN_NULL and not value.targets):
        resolved.faults[NULL_POINTER] = access.violation(NULL_POINTER, Reason.NULL)
    if flags & DANGLING:
        resolved.faults[BAD_POINTER] = access.violation(BAD_POINTER, Reason.DANGLING)
    if flags & FOREIGN:
        resolved.flags |= ELSEWHERE
        _assume_valid(resolved, VALID_OUTSIDE)
    elif flags & FOREIGN_NULL and not all([_is_promised(each.owner) for each in value.targets]):
        resolved.assumptions[NULL_POINTER] = VALID_OUTSIDE
    if value.address is not None:
        _follow_address(machine, access, value.address, resolved)
    machine.run.spend(len(value.targets) >> 2)
    for target in value.targets:
        _follow_target(machine, state, access, target, resolved)
    return resolved


def _is_promised(owner: MemoryObject) -> bool:
    """Not to be null. An allocator's attribute tells only a size."""
    promise = owner.promise
    if promise is None:
        return False
    return promise.source != DECLARATION or not promise.key.endswith("()")


def _assume_valid(resolved: Resolved, assumption: Premise) -> None:
    for kind in (NULL_POINTER, BAD_POINTER, BOUNDS):
        resolved.assumptions[kind] = assumption


def _means_address_zero(machine: Machine, access: PointerAccess, value: Pointer) -> bool:
    """Even where there is memory, a pointer to a variable that is null is a mistake."""
    if not machine.memory_map.has_zero or value.targets or value.flags:
        return False
    base = access.pointer.expression
    type = base.type
    while isinstance(base, (Cast, PointerAdd)):
        base = base.operand if isinstance(base, Cast) else base.pointer
    if isinstance(base.type, IntType) or value.address is not None:
        return True
    is_raw = isinstance(type, PointerType) and not isinstance(type.target, RecordType)
    is_constant = isinstance(type, PointerType) and type.to_const and not access.write
    return is_raw and (access.volatile or is_constant)


def _follow_address(
    machine: Machine, access: PointerAccess, address: IntValue, resolved: Resolved
) -> None:
    resolved.flags |= DEVICE
    if access.in_program_memory:
        return
    if not is_register_range(address):
        resolved.faults[BAD_POINTER] = access.violation(BAD_POINTER, Reason.FROM_NUMBER)
        resolved.flags |= ANYWHERE
        return
    first = address.lo + access.offsets.lo // 8
    end = address.hi + access.offsets.hi // 8 + access.most_bytes()
    outcome = machine.memory_map.access(first, end, access.write, access.volatile)
    if outcome.fault is not None:
        resolved.faults[BAD_POINTER] = access.violation(BAD_POINTER, outcome.fault)
    elif address.lo % access.align or address.step % access.align:
        resolved.faults[BAD_POINTER] = access.misaligned()
    if outcome.shared and access.write:
        resolved.flags |= AMONG_VARIABLES
    if outcome.premise is not None:
        resolved.assumptions[BAD_POINTER] = resolved.assumptions[BOUNDS] = outcome.premise


def _follow_target(
    machine: Machine, state: State, access: PointerAccess, target: Target, resolved: Resolved
) -> None:
    owner, width = target.owner, access.width
    if owner.kind == CODE:
        resolved.faults[BAD_POINTER] = access.violation(BAD_POINTER, Reason.CODE_AS_DATA, owner)
        return
    if access.write and owner.const:
        resolved.faults[BAD_POINTER] = access.violation(
            BAD_POINTER, Reason.WRITE_TO_CONSTANT, owner
        )
        return
    if not _is_aligned(target, access.align):
        resolved.faults[BAD_POINTER] = access.misaligned()
    if machine.memory_map.is_harvard and not access.may_be_either_memory():
        reason = machine.memory_map.wrong_space(owner, access.in_program_memory)
        if reason is not None:
            resolved.faults[BAD_POINTER] = access.violation(BAD_POINTER, reason, owner)
    bits = target.offset.scaled(8).add(access.offsets)
    inside: IntValue | None = bits
    if target.window != WHOLE:
        inside = bits.within(0, target.window * 8 - width)
        if inside is not bits:
            window = constant(target.window)
            resolved.faults[BOUNDS] = access.violation(BOUNDS, Reason.OUTSIDE_ARRAY, owner, window)
        if inside is None:
            return
        inside = inside.add(target.start.scaled(8))
    assert inside is not None
    inside = _inside_object(machine, state, access, owner, inside, resolved)
    if inside is None:
        return
    resolved.portions.append(Portion(owner, inside))
    if resolved.faults or resolved.bounds_offset:
        first = -(-(inside.lo - access.offsets.hi) // 8) - target.start.hi
        last = (inside.hi - access.offsets.lo) // 8 - target.start.lo
        target = target.narrowed(target.offset.within(first, last) or target.offset)
    resolved.targets.append(target)


def _inside_object(
    machine: Machine,
    state: State,
    access: PointerAccess,
    owner: MemoryObject,
    bits: IntValue,
    resolved: Resolved,
) -> IntValue | None:
    width = access.width
    if owner.size >= 0:
        inside = bits.within(0, owner.bits - width)
        if inside is not bits:
            violation = access.violation(BOUNDS, Reason.OUTSIDE_OBJECT, owner, constant(owner.size))
            resolved.faults.setdefault(BOUNDS, violation)
        return inside
    if owner.promise is not None and access.align > max(owner.align, 1) and owner.type.size > 0:
        resolved.assumptions[BAD_POINTER] = _ALIGNED
    if owner.assumed:
        _assume_valid(resolved, VALID_OUTSIDE)
        if machine.run.checking:
            end = (bits.hi + width + 7) // 8 if bits.lo >= 0 else _FAR
            machine.run.findings.note_need(owner, end, bits.is_constant)
        far = min(_FAR, (8 << machine.space.pointer_bits - 1) - 8 - width)
        inside = bits.within(-far, far)
        if inside is None:
            resolved.flags |= ELSEWHERE
        elif inside is not bits and access.pointer.source() is not None:
            resolved.bounds_offset = True
        return inside
    size = size_of(state, owner)
    inside = bits.within(0, _FAR if size is None else min(size.hi * 8 - width, _FAR))
    if size is None:
        text = f"{owner.phrase()} is large enough for the accesses made to it"
        topic = Topic.OTHER if owner.kind == STATIC else Topic.ARGUMENT_LIST
        resolved.assumptions[BOUNDS] = Premise(text, topic)
        fits = bits.lo >= 0
    else:
        fits = bits.lo >= 0 and (
            bits.hi + width <= size.lo * 8 or _fits_extent(machine, state, access, owner)
        )
    if not fits:
        reason = Reason.OUTSIDE_UNSIZED if size is None else Reason.OUTSIDE_OBJECT
        resolved.faults.setdefault(BOUNDS, access.violation(BOUNDS, reason, owner, size))
    return inside


def _fits_extent(
    machine: Machine, state: State, access: PointerAccess, owner: MemoryObject, spare: float = 0.0
) -> bool:
    """With `spare` bytes left after it."""
    excess = excess_of(access, owner)
    if excess is None or owner.extent is None:
        return False
    if machine.product.bounds(state, excess)[1] < 1.0 - spare:
        return True
    for size in machine.ceilings.below(state, owner.extent) if owner.promise is not None else []:
        if (
            machine.product.bounds(state, excess.substitute(owner.extent, size.form))[1]
            < 1.0 - spare
        ):
            return True
    return False
