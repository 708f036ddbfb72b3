"""What the functions of the C library need of their arguments."""

from typing import Final

from analyzer.checks.findings import Failure
from analyzer.explain.blame import SMALL_FLOAT, Blamed, is_literal
from analyzer.explain.needs import UNKNOWN, Need, within
from analyzer.ir.calls import direct_callee
from analyzer.ir.instructions import Call
from analyzer.memory.pointers import WHOLE, Pointer
from analyzer.numeric.rounding import INF
from pytest_absint.common import kinds

# Those that touch at most so many bytes, with the position of that count among the arguments.
_COUNTED: Final = {"memcpy": 2, "memmove": 2, "memset": 2, "memcmp": 2, "memchr": 2, "strncpy": 2}
_DOMAINS: Final = {
    "sqrt": within(0.0, INF),
    "asin": within(-1.0, 1.0),
    "acos": within(-1.0, 1.0),
    "acosh": within(1.0, INF),
    **dict.fromkeys(("log", "log2", "log10"), within(SMALL_FLOAT, INF)),
}


def of_library_call(failure: Failure, call: Call) -> Blamed:
    """Empty where no simple condition is known."""
    callee = direct_callee(call)
    name = "" if callee is None else callee.name
    if failure.check.kind == kinds.BOUNDS and len(call.arguments) > _COUNTED.get(name, INF):
        count = call.arguments[_COUNTED[name]]
        pointers = {e: v for e, v in failure.culprits.items() if isinstance(v, Pointer)}
        need = _room(list(pointers.values()))
        if need.is_range and not is_literal(count):
            return [(count, need), *[(pointer, UNKNOWN) for pointer in pointers]]
    domain = _DOMAINS.get(name) or _DOMAINS.get(name[:-1] if name.endswith(("f", "l")) else "")
    return [(call.arguments[0], domain)] if domain and len(call.arguments) == 1 else []


def _room(pointers: list[Pointer]) -> Need:
    """The counts of bytes that fit behind them all."""
    room = INF
    for pointer in pointers:
        for target in pointer.targets:
            size = target.owner.size if target.window == WHOLE else target.window
            if size < 0 or target.offset.lo < 0:
                return UNKNOWN
            room = min(room, size - target.offset.hi)
    return within(-INF, room) if 0 < room < INF else UNKNOWN
