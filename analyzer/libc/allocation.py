"""`malloc` and its relatives."""

from itertools import islice
from typing import Final

from analyzer.checks.violations import Premise, Reason, Violation
from analyzer.ir.types import PointerType
from analyzer.libc.library_call import LibraryCall, Size, Table
from analyzer.libc.regions import FAR, Region, RegionPart
from analyzer.libc.texts import measure, note_text, put_text
from analyzer.limits import ALLOCATION_CALLERS
from analyzer.memory.content import Content, Segment, filled
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import ENDLESS
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import OUTSIDE, Cell, MemoryObject
from analyzer.memory.pointers import DANGLING, FOREIGN, NULL, WILD, Pointer, pointer_to
from analyzer.memory.raw import UNINITIALIZED, Indeterminate
from analyzer.memory.storage import mapped_pointers
from analyzer.numeric.integers import ZERO, constant
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.dereference import size_of
from analyzer.semantics.expressions.identities import tables_left_by
from analyzer.semantics.heap import MALLOC, STACK, AllocationSite
from pytest_absint.common.kinds import BAD_POINTER

_FREEABLE: Final = Premise(
    "memory from outside that is freed came from `malloc`, and is not used again"
)


def new_block(
    call: LibraryCall, size: Size, content: Value, use: int, align: int = 0, owner: object = None
) -> MemoryObject:
    interpreter = call.library.environment.interpreter
    callers = tuple(islice(interpreter.sites, ALLOCATION_CALLERS))
    origin = AllocationSite((call.step.site, call.name, callers, owner), call.span, use, align)
    block = call.library.heap.allocate(call.state, origin, size.value, size.form, content)
    if call.library.heap.is_crowded(call.state, block):
        call.machine.run.cut_short.add(call.step.site.function)
    return block


def _malloc_block(call: LibraryCall, size: Size, content: Value, align: int = 0) -> MemoryObject:
    return new_block(call, size, content, MALLOC, align)


def failure_apart(call: LibraryCall) -> Pointer | None:
    """Give null as an outcome of its own if that helps. Otherwise returns null, to be joined."""
    if not (call.step.tested and call.keeps_outcomes()):
        return NULL
    call.fork().give(NULL)
    return None


def give_block(call: LibraryCall, block: MemoryObject, failure: Pointer | None) -> None:
    call.give(pointer_to(block) if failure is None else JOIN.pointers(pointer_to(block), failure))


def _allocate(call: LibraryCall, size: Size, bits: Value, align: int = 0) -> None:
    fitting = size.value.within(0, call.model.size_t.max)
    if fitting is None:
        call.give(NULL)
        return
    size.value = fitting
    failure = failure_apart(call)
    give_block(call, _malloc_block(call, size, bits, align), failure)


def _malloc(call: LibraryCall) -> None:
    _allocate(call, call.size(0), UNINITIALIZED)


def _calloc(call: LibraryCall) -> None:
    size, most = call.size(0).times(call.size(1)), call.model.size_t.max
    if size.value.hi > most and call.model.library.calloc_wraps:
        size = Size(size.value.wrap(0, most))
    _allocate(call, size, ZERO)


def _aligned_alloc(call: LibraryCall) -> None:
    align = call.size(0).value
    power = align.is_constant and align.lo.bit_count() == 1
    _allocate(call, call.size(1), UNINITIALIZED, align.lo if power else 0)


def _strdup(call: LibraryCall) -> None:
    text = measure(call, call.arguments[0], call.size(1) if len(call.arguments) > 1 else None)
    failure, size = failure_apart(call), text.size()
    block = _malloc_block(call, size, UNINITIALIZED)
    bytes = size.value.within(0, FAR) or constant(FAR)
    region = Region([RegionPart(block, ZERO, FAR)], 0, bytes)
    put_text(call, region, text)
    note_text(call, pointer_to(block), Region([], 0, size.value), text)
    give_block(call, block, failure)


def _alloca(call: LibraryCall) -> None:
    routine = call.library.environment.interpreter.stack[-1]
    block = new_block(call, call.size(0), UNINITIALIZED, STACK, 0, routine)
    blocks = routine.blocks.setdefault(None, [])
    if block not in blocks:
        blocks.append(block)
    call.give(pointer_to(block))


def _check_freeable(call: LibraryCall) -> list[MemoryObject]:
    """Returns the blocks that the first argument may validly point to."""
    pointer = call.pointer(0)
    call.declare(BAD_POINTER)
    blocks: list[MemoryObject] = []
    reason: Reason | None = None
    variable: MemoryObject | None = None
    for target in pointer.targets:
        owner, position = target.owner, target.position()
        if owner.kind == OUTSIDE or (owner.freeable and position.contains(0)):
            blocks.append(owner)
        if owner.kind != OUTSIDE and not owner.freeable:
            reason, variable = Reason.FREE_OF_VARIABLE, owner
        elif owner.kind != OUTSIDE and position is not ZERO:
            reason = Reason.FREE_OF_INTERIOR
    if pointer.flags & WILD or pointer.address is not None or (pointer.null or ZERO) is not ZERO:
        reason = Reason.FREE_OF_UNKNOWN
    if pointer.flags & DANGLING:
        reason = Reason.FREE_OF_DANGLING
    if reason is not None:
        harmless = pointer.may_be_null() or pointer.flags & FOREIGN or pointer.address is not None
        violation = Violation(BAD_POINTER, reason, [call.arguments[0]], owner=variable)
        call.fail(violation, not blocks and not harmless)
    if pointer.flags & FOREIGN or any(block.kind == OUTSIDE for block in blocks):
        call.machine.run.assume(BAD_POINTER, call.span, _FREEABLE)
    return blocks


def release(call: LibraryCall, blocks: list[MemoryObject], surely: bool) -> None:
    """End the life of the one that the first argument points to, unless that is null."""
    machine, state, pointer = call.machine, call.state, call.pointer(0)
    cell = call.arguments[0].source()
    alone = len(blocks) == 1 and not pointer.may_be_null() and not pointer.flags & FOREIGN
    spared = tables_left_by(machine, state, call.arguments[0])
    for block in blocks:
        if block.kind == OUTSIDE:
            machine.redirect(state, block, DANGLING, surely and alone)
        else:
            machine.end_lifetime(state, block, surely and alone, spared)
    if cell is not None and any([table.owner is cell.owner for table in spared]):
        return
    if surely and cell is not None and blocks and cell.owner not in blocks:
        # Whichever block it was, this pointer to it is gone, which may leave that unreachable.
        for block in blocks:
            pointer = pointer.without_object(block, DANGLING, True)
        machine.product.write(state, cell, pointer)


def _free(call: LibraryCall) -> None:
    release(call, _check_freeable(call), True)
    call.give_any()


def _realloc(call: LibraryCall) -> None:
    pointer, size = call.pointer(0), call.size(1)
    if len(call.arguments) > 2:
        size = size.times(call.size(2))
    blocks = _check_freeable(call)
    content = _old_content(call, pointer, blocks)
    failed = call.fork()
    if size.value.lo == 0:  # some libraries then free the block and return null
        release(failed, blocks, False)
    failed.give(NULL)
    fitting = size.value.within(0, call.model.size_t.max)
    if fitting is None:
        return
    cells = [term.variable for term in size.form.terms if isinstance(term.variable, Cell)]
    changes = any(c.owner in blocks or isinstance(c.type, PointerType) for c in cells)
    release(call, blocks, True)
    size = Size(fitting, None if changes else size.form)
    call.give(pointer_to(_malloc_block(call, size, content)))


def _old_content(call: LibraryCall, pointer: Pointer, blocks: list[MemoryObject]) -> Value:
    machine, big_endian = call.machine, call.machine.space.big_endian
    unset = filled(0, ENDLESS, UNINITIALIZED, big_endian)
    contents = [unset] if pointer.may_be_null() and pointer.null is not None else []
    if pointer.flags & (FOREIGN | WILD) or any(block.kind == OUTSIDE for block in blocks):
        contents.append(filled(0, ENDLESS, Indeterminate(machine.inputs.foreign, True), big_endian))
    for block in blocks:
        size = size_of(call.state, block)
        if size is not None:
            least, most = min(size.lo, FAR) * 8, min(size.hi, FAR) * 8
            whole = Location(machine.space, [Portion(block, ZERO)], 0, ENDLESS, None, None)
            old = machine.load(call.state, whole)
            assert isinstance(old, Content)
            old = old.replaced([Segment(most, ENDLESS, 1, UNINITIALIZED)])
            contents.append(old.overlaid([Segment(least, ENDLESS, 1, UNINITIALIZED)]))
    result = contents[0] if contents else unset
    for content in contents[1:]:
        result = result.join(content, JOIN)

    def moved_away(inner: Pointer) -> Pointer:
        for block in blocks:
            inner = inner.without_object(block, DANGLING, False)
        return inner

    return mapped_pointers(result, moved_away)


MODELS: Final[Table] = [
    ("malloc", "pi", _malloc),
    ("calloc", "pii", _calloc),
    ("aligned_alloc memalign", "pii", _aligned_alloc),
    ("strdup", "pp", _strdup),
    ("strndup", "ppi", _strdup),
    ("alloca", "pi", _alloca),
    ("free", "_p", _free),
    ("realloc", "ppi", _realloc),
    ("reallocarray", "ppii", _realloc),
]
