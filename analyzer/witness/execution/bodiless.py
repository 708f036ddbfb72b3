"""Calls of functions without a body or a model.

Of all that the analysis allows such a function, a witness uses only what any reader would expect:
it returns a value, fills the buffers that it is handed, and calls the functions that it was given.
"""

import re
from collections.abc import Callable
from typing import Final

from analyzer.concurrency.kernels.registry import KERNELS
from analyzer.ir.instructions import Call
from analyzer.ir.program import Function
from analyzer.ir.types import ArrayType, PointerType, RecordType, Type, VoidType
from analyzer.ir.walk import without_casts
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import BYTE, format_of, is_scalar
from analyzer.witness.execution.memory import HEAP, LOCAL, OUTSIDE, STATIC, Block, Pointer, Value
from analyzer.witness.execution.outside import Outside, part_at
from analyzer.witness.execution.run import RESULT, Event, Run
from analyzer.witness.execution.terms import TracedInt

# A kernel's calls return what other tasks have made true, and these are not run.
_KERNEL: Final = frozenset(name for kernel in KERNELS for name in kernel.calls)
_LIKE_A_KERNELS: Final = re.compile(
    r"(pthread|thrd|mtx|cnd|sem|k|z_impl_k)_.*|os[A-Z].*|__.*"
    r"|(x|v|ux|ul|pv)(Port|Task|Queue|Semaphore|Timer|EventGroup|StreamBuffer|MessageBuffer).*"
)
_MUTEX: Final = re.compile(r"pthread_mutex_(init|lock|unlock|destroy)")
_DATA: Final = (STATIC, LOCAL, HEAP, OUTSIDE)
_MOST_LENT: Final = 4


class Bodiless:
    def __init__(self, run: Run, outside: Outside, enter: Callable[[Function], object]) -> None:
        self._run = run
        self._outside = outside
        self._enter = enter
        self.reset()

    def reset(self) -> None:
        self._callbacks: list[Function] = []
        self._held: set[tuple[Block, int]] = set()
        self._lent: dict[tuple[Block, int, int], None] = {}
        self._calling_back = False

    def call(self, call: Call, callee: Block, arguments: list[Value]) -> Value:
        run, name, function = self._run, callee.name, callee.function
        if _MUTEX.fullmatch(name) and arguments and isinstance(arguments[0], Pointer):
            return self._use_mutex(name, arguments[0])
        if name in _KERNEL or _LIKE_A_KERNELS.fullmatch(name):
            raise Inexact(f"what `{name}` does is not known")
        if function is not None and function.span.source.is_system(function.span.file):
            raise Inexact(f"what `{name}` does is not known")
        lent, sizes = list(self._lent), self._outside.contracts.check_call(call, arguments)
        for position, value in enumerate(arguments):
            if isinstance(value, Pointer):
                self._hand_over(call, position, value, name, sizes.get(position))
            elif isinstance(value, TracedInt):  # it may be an address
                for each in run.memory.objects_behind(value)[:1]:
                    if not each.block.const and not isinstance(each.block.type, RecordType):
                        self._outside.fill(each, each.block.size, f"{name}()")
        self._call_back(name)
        # A static buffer that was handed over earlier may be filled now, as by a driver.
        for block, start, end in lent[-_MOST_LENT:]:
            self._outside.fill(Pointer(block, start), end, f"{name}()")
        run.span = call.span
        type = call.signature.result
        if call.result is None or type.size <= 0:
            run.events.append(Event(RESULT, run.user_span(call.span), name, None, callee))
            return None
        value = self._outside.value(RESULT, f"{name}()", type)
        if isinstance(value, Pointer):
            self._outside.contracts.keep_result(call, arguments, value)
        run.events.append(Event(RESULT, run.user_span(call.span), name, value, callee, 0, type))
        return run.memory.read(value, 0, type.size) if isinstance(value, Block) else value

    def _use_mutex(self, name: str, mutex: Pointer) -> int:
        """No other task has been started, so it is free unless this one holds it."""
        place = (mutex.block, mutex.offset)
        if mutex.block.kind not in _DATA or (place in self._held) != name.endswith("unlock"):
            raise Inexact(f"what `{name}` does is not known")
        if name.endswith("lock"):
            self._held ^= {place}
        return 0

    def _hand_over(
        self, call: Call, position: int, pointer: Pointer, name: str, size: int | None
    ) -> None:
        run, block, type = self._run, pointer.block, call.arguments[position].type
        function = block.function
        if function is not None and function.defined and function not in self._callbacks:
            self._callbacks.append(function)
        if not isinstance(type, PointerType) or type.to_const or block.const or not block.alive:
            return
        if block.kind not in _DATA or not 0 <= pointer.offset < block.size:
            return
        given = without_casts(call.arguments[position]).type
        target = given.target if isinstance(given, PointerType) else type.target
        start, end = pointer.offset + 0, min((pointer.window or (0, block.size))[1], block.size)
        if size is not None:
            end = min(end, start + size)
        elif isinstance(target, RecordType) or not _is_buffer(block, start, target):
            end = min(end, start + max(target.size, 0))
        # Numbers may be replaced. What has no value yet gets one in any case.
        holds_numbers = not isinstance(target, (RecordType, PointerType))
        if holds_numbers and block.kind == STATIC:
            self._lent[block, start, end] = None
        if holds_numbers and self._outside.fill(pointer, end, f"{name}()"):
            return
        if not block.zeroed and block.kind != OUTSIDE:
            count = run.counts[name] = run.counts.get(name, 0) + 1
            self._outside.supply(
                block, start, end, f"{name} sets {block.name}#{count}", filler=f"{name}()"
            )

    def _call_back(self, name: str) -> None:
        if self._callbacks and not self._calling_back:
            choice = self._run.choose(f"{name} calls back", len(self._callbacks) + 1)
            if choice:
                self._run.portable, self._calling_back = False, True
                self._enter(self._callbacks[choice - 1])
                self._calling_back = False


def _is_buffer(block: Block, offset: int, target: Type) -> bool:
    """Whether more elements follow the one that a pointer points to."""
    if isinstance(block.type, (ArrayType, VoidType)) or block.type is None:
        return True
    format = format_of(target) if is_scalar(target) else BYTE
    return part_at(block.type, offset, format).path.endswith("]")
