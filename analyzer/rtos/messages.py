"""Queues, stream buffers and notifications. Each delivers any of the values ever sent to it."""

from typing import Final

from analyzer.concurrency.footprints import FREED
from analyzer.concurrency.patches import Patch
from analyzer.concurrency.threads import TASK
from analyzer.libc.library_call import Size
from analyzer.libc.regions import Region, access
from analyzer.libc.transfer import bytes_of, read, trust, write
from analyzer.memory.content import Content, Segment, filled
from analyzer.memory.objects import HEAP, MemoryObject
from analyzer.memory.pointers import DANGLING, FOREIGN_POINTER, Pointer
from analyzer.memory.storage import mapped_pointers
from analyzer.numeric.integers import ZERO, IntValue, constant, grid, interval
from analyzer.numeric.value import Value
from analyzer.rtos import handover, locks
from analyzer.rtos.kernel_call import KernelCall, Unmodelled
from analyzer.rtos.objects import Found, KernelObject

# FreeRTOS's `eNotifyAction`
_SET_BITS: Final = 1
_INCREMENT: Final = 2
_SET_VALUE: Final = 3
_NUMBER_BITS: Final = 64


def queue(call: KernelCall) -> None:
    locks.create(call, False, call.number("size") or ZERO)


def stream(call: KernelCall) -> None:
    """One with functions to call back is left to outside code."""
    for node in call.call.arguments[3:]:
        if isinstance(node.value, Pointer) and any([t.owner.size == 0 for t in node.value.targets]):
            raise Unmodelled
    kind = call.number("messages") or ZERO
    locks.create(call, False, constant(int(kind.is_constant and kind.lo == 1)))


def post(call: KernelCall, channel: MemoryObject, block: Content) -> None:
    call.threads.memory.post(call.state, channel, block)


def post_value(call: KernelCall, channel: MemoryObject, value: Value, bits: int) -> None:
    post(call, channel, Content([Segment(0, bits, bits, value)], call.machine.space.big_endian))


def posted(call: KernelCall, channel: MemoryObject) -> Patch | None:
    """A sender may have ended the life of what an item points to."""
    total, board = handover.received(call, channel), call.threads.memory.view.board
    senders = board.of(channel)
    if total is None:
        return None

    def checked(pointer: Pointer) -> Pointer:
        for target in pointer.targets:
            owner = target.owner
            ended = [kind == FREED for s in senders for kind, _ in board.of(owner).get(s, {})]
            if any(ended) or (owner.kind == HEAP and call.state.get(owner.key) is None):
                pointer = pointer.without_object(owner, DANGLING, False)
        return pointer

    content = mapped_pointers(total.content, checked)
    assert isinstance(content, Content)
    return Patch(content, total.ranges)


def posted_value(call: KernelCall, channel: MemoryObject, bits: int) -> Value | None:
    patch = posted(call, channel)
    return None if patch is None else patch.content.read_any(ZERO, bits)


def _posted_number(call: KernelCall, channels: list[MemoryObject]) -> IntValue | None:
    total: IntValue | None = None
    for channel in channels:
        value = posted_value(call, channel, _NUMBER_BITS)
        if value is not None:
            number = value if isinstance(value, IntValue) else interval(0, 1 << _NUMBER_BITS)
            total = number if total is None else total.join(number)
    return total


def is_open(call: KernelCall, home: MemoryObject) -> bool:
    """Whether outside code may send to it."""
    return call.machine.escapes.is_exposed(call.state, home) and call.threads.outside_runs()


def _known(call: KernelCall) -> Found:
    found = call.find()
    if found.unknown or any([each.size is None for each in found.objects]):
        raise Unmodelled
    return found


def _is_semaphore(found: Found) -> bool:
    return bool(found.objects) and all([each.size is ZERO for each in found.objects])


def _has_no_item(call: KernelCall) -> bool:
    return call.kernel.asserts and call.pointer("item").is_null() and call.find().unknown


def send(call: KernelCall) -> None:
    if _has_no_item(call) or _is_semaphore(_known(call)):
        locks.give_found(call, call.find())
        return
    found = _known(call)
    call.threads.go_on(call.state, call.wait())
    for each in found.objects:
        if each.size is not None and each.size.hi > 0:
            block = read(call.call, _item(call, Size(each.size), False))
            alone = len(found.objects) == 1 and not is_open(call, each.home)
            gifts = handover.blocks_to_give(call, each, block) if alone else []
            if gifts:
                if call.may_fail():
                    call.fork().fail()
                handover.give(call, each, block, gifts)
                call.succeed()
                return
            post(call, each.handle, block)
            if is_open(call, each.home):
                call.machine.escapes.escape(call.state, block)
        elif call.machine.run.checking:
            call.threads.schedule.note_signal(each.lock)
    if call.may_fail():
        call.either()
    else:
        call.succeed()


def _item(call: KernelCall, size: Size, writes: bool) -> Region:
    call.pointer("item")
    return access(call.call, call.call.arguments[call.index("item")], size, writes)


def receive(call: KernelCall) -> None:
    if (_has_no_item(call) or _is_semaphore(_known(call))) and not call.is_set("peeks"):
        locks.take_found(call, call.find(), False)
        return
    found = _known(call)
    call.threads.go_on(call.state, call.wait())
    if call.may_fail():
        call.fork().fail()
    for each in found.objects:
        case, size = call.fork(), each.size or ZERO
        if call.is_set("peeks"):
            call.threads.memory.gifts.retain(each.handle)
        block = _delivered(case, each, size.hi * 8) if size.hi else None
        gift = handover.accept(case, each, size.hi * 8) if size.hi else None
        if gift is not None:
            block = gift if block is None else block.overlaid(gift.segments)
        if block is not None:
            with call.machine.run.in_cases():
                write(case.call, _item(case, Size(size), True), block)
        if block is not None or size is ZERO:
            case.succeed()


def _delivered(call: KernelCall, source: KernelObject, bits: int) -> Content | None:
    patch, machine = posted(call, source.handle), call.machine
    block = None if patch is None else patch.content.slice(0, bits)
    if is_open(call, source.home):
        foreign = filled(0, bits, machine.inputs.foreign, machine.space.big_endian)
        return foreign if block is None else foreign.overlaid(block.segments)
    return block


def write_bytes(call: KernelCall) -> None:
    found, size = _known(call), call.call.size(call.index("size"))
    call.threads.go_on(call.state, call.wait())
    if size.value.hi > 0:
        region = _item(call, size, False)
        block = read(call.call, region)
        for each in found.objects if region.size.hi else ():
            if each.size is not ZERO:
                post(call, each.handle, block)
                post_value(call, each.lengths, region.size, _NUMBER_BITS)
            if each.size is None or each.size.lo == 0:
                byte = block.read_any(grid(0, region.size.hi * 8 - 8, 8, False), 8)
                post_value(call, call.objects.mailbox(each.handle, "bytes"), byte, 8)
    call.give(interval(0, size.value.hi))


def read_bytes(call: KernelCall) -> None:
    """A message arrives whole or not at all. A stream may stop after any byte."""
    found, room = _known(call), call.call.size(call.index("size"))
    call.threads.go_on(call.state, call.wait())
    call.fork().give(ZERO, False)
    for each in found.objects if room.value.hi > 0 else ():
        case, lengths = call.fork(), interval(1, room.value.hi)
        whole = each.size is not None and each.size.lo == 1 and not is_open(call, each.home)
        if whole:
            sent = _posted_number(case, [each.lengths])
            fitting = None if sent is None else sent.within(1, room.value.hi)
            block = None if fitting is None else _delivered(case, each, fitting.hi * 8)
            lengths = fitting or lengths
        else:
            byte = posted_value(case, call.objects.mailbox(each.handle, "bytes"), 8)
            if each.size is not ZERO or is_open(call, each.home):
                byte = call.machine.inputs.foreign
            block = (
                None if byte is None else bytes_of(case.call, [(min(lengths.hi, 1 << 32), byte)])
            )
        if block is not None:
            with call.machine.run.in_cases():
                _fill(case, Size(lengths) if whole else room.or_fewer(), lengths, block)


def _fill(call: KernelCall, size: Size, lengths: IntValue, block: Content) -> None:
    size.value = lengths
    region = _item(call, size, True)
    write(call.call, region, block)
    if not region.size.is_constant:
        trust(call.call, region)
    for index in call.indices("flag"):
        call.put(index, None, False)
    call.call.give_up_to(region.size.lo, size)


def notify(call: KernelCall) -> None:
    call.check_handle("task")
    tasks, unknown = call.tasks()
    action = call.number("action") or ZERO
    value = (call.number("value") or ZERO).wrap(0, (1 << 32) - 1)
    for handle in [task.handle for task in tasks] + ([call.objects.anyone] if unknown else []):
        if action.hi >= _SET_VALUE:
            post_value(call, call.objects.mailbox(handle, "values"), value, _NUMBER_BITS)
        if action.lo < _SET_VALUE:
            bits = value if action.contains(_SET_BITS) else ZERO
            bits = interval(0, (1 << 32) - 1) if action.contains(_INCREMENT) else bits
            post_value(call, call.objects.mailbox(handle, "bits"), bits, _NUMBER_BITS)
    call.either()


def notified(call: KernelCall) -> None:
    """The value is written even when the wait times out, less the bits that were cleared."""
    threads, objects = call.threads, call.objects
    threads.go_on(call.state, call.wait())
    handles = [threads.thread.handle, objects.anyone]
    values = _posted_number(call, [objects.mailbox(each, "values") for each in handles])
    bits = _posted_number(call, [objects.mailbox(each, "bits") for each in handles])
    if threads.thread.kind != TASK or is_open(call, threads.thread.handle):
        bits = interval(0, (1 << 32) - 1)
    most = min(max(0 if values is None else values.hi, 0 if bits is None else bits.hi), 2**32 - 1)
    anything = interval(0, (1 << most.bit_length()) - 1)
    if call.may_fail():
        failing = call.fork()
        failing.put(call.index("out"), anything)
        failing.fail()
    if values is not None or bits is not None:
        exact = None if values is None or bits is not None else values.within(0, most)
        call.put(call.index("out"), exact or anything)
        call.succeed()


def set_timer_id(call: KernelCall) -> None:
    timers, unknown = call.tasks()
    for handle in [timer.handle for timer in timers] + ([call.objects.anyone] if unknown else []):
        post_value(
            call, call.objects.mailbox(handle, "id"), call.pointer("id"), call.pointer_bits()
        )
    call.give(None)


def timer_id(call: KernelCall) -> None:
    timers, unknown = call.tasks()
    if unknown:
        raise Unmodelled
    for handle in [*[timer.handle for timer in timers], call.objects.anyone]:
        value = posted_value(call, call.objects.mailbox(handle, "id"), call.pointer_bits())
        if value is not None:
            call.fork().give(call.as_pointer(value))
    if any([is_open(call, timer.handle) for timer in timers]):
        call.give(FOREIGN_POINTER)
