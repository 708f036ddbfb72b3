"""Blocks that change hands through a queue. See `concurrency/gifts.py`."""

from analyzer.concurrency.footprints import SENT
from analyzer.concurrency.patches import Patch
from analyzer.memory.content import Content, Segment
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import CODE, HEAP, STATIC, MemoryObject
from analyzer.memory.pointers import Pointer, Target
from analyzer.memory.storage import content_of, mapped_pointers, pointers_in
from analyzer.numeric.integers import ZERO, IntValue, interval
from analyzer.rtos.kernel_call import KernelCall
from analyzer.rtos.objects import KernelObject
from analyzer.semantics.expressions.dereference import size_of
from analyzer.semantics.heap import MALLOC, AllocationSite


def received(call: KernelCall, channel: MemoryObject) -> Patch | None:
    """All that is ever sent to it."""
    memory = call.threads.memory
    memory.used[channel] = None
    total: Patch | None = None
    for effects in memory.view.board.of(channel).values():
        for (kind, _), patch in effects.items():
            if kind == SENT:
                total = patch if total is None else patch.join(total)
    return total


def blocks_to_give(call: KernelCall, queue: KernelObject, item: Content) -> list[MemoryObject]:
    """Those that the item points to, if they are the sender's alone and lead no further."""
    memory, escapes, state = call.threads.memory, call.machine.escapes, call.state
    blocks = [o for o in escapes.reachable(state, item) if o.kind not in (STATIC, CODE)]
    direct = {target.owner for pointer in pointers_in(item) for target in pointer.targets}
    for block in blocks:
        own = block.kind == HEAP and block.freeable and not block.summary and block in direct
        if not own or block in memory.gifts.retained or size_of(state, block) is None:
            return []
        if memory.is_shared(state, block) or escapes.is_exposed(state, block):
            return []
        if any([_leads_on(pointer) for pointer in pointers_in(content_of(state, block))]):
            return []
    return [] if queue.handle in memory.gifts.retained else blocks


def _leads_on(pointer: Pointer) -> bool:
    return any([target.owner.kind not in (STATIC, CODE) for target in pointer.targets])


def give(call: KernelCall, queue: KernelObject, item: Content, blocks: list[MemoryObject]) -> None:
    memory, state, mailbox = call.threads.memory, call.state, call.objects.mailbox
    memory.post(state, mailbox(queue.handle, "gifts"), item, False)
    for block in blocks:
        size = Content([Segment(0, 64, 64, size_of(state, block) or ZERO)], item.big_endian)
        memory.post(state, mailbox(block, "size"), size, False)
        memory.post(state, mailbox(block, "content"), content_of(state, block), False)
        memory.gifts.give(block)
        call.machine.end_lifetime(state, block)


def accept(call: KernelCall, queue: KernelObject, bits: int) -> Content | None:
    """An item whose blocks are the receiver's own."""
    mailbox, heap = call.objects.mailbox, call.call.library.heap
    patch = received(call, mailbox(queue.handle, "gifts"))
    if patch is None:
        return None
    copies: dict[MemoryObject, MemoryObject] = {}
    for pointer in pointers_in(patch.content):
        for block in [t.owner for t in pointer.targets if t.owner.kind == HEAP]:
            sizes, content = [received(call, mailbox(block, part)) for part in ("size", "content")]
            if block not in copies and sizes is not None and content is not None:
                size = sizes.content.read_any(ZERO, 64)
                most = call.call.model.size_t.max
                known = size.within(0, most) if isinstance(size, IntValue) else None
                site = AllocationSite((call.call.step, block.name), call.call.span, MALLOC)
                size = known or interval(0, most)
                copies[block] = heap.allocate(call.state, site, size, None, content.content)

    def renamed(pointer: Pointer) -> Pointer:
        result = Pointer([], pointer.null, pointer.address, pointer.flags)
        for each in pointer.targets:
            target = Target(
                copies.get(each.owner, each.owner), each.offset, each.window, each.start
            )
            result = JOIN.pointers(result, Pointer([target], None, None, 0))
        return result

    item = mapped_pointers(patch.content.slice(0, bits), renamed)
    assert isinstance(item, Content)
    return item
