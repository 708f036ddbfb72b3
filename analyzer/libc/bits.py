"""The builtins that count and move bits, and those that only advise the compiler."""

from typing import Final

from analyzer.checks.violations import Reason
from analyzer.libc.library_call import LibraryCall, Table
from analyzer.libc.numbers import require
from analyzer.memory.raw import any_bits, unsigned
from analyzer.numeric.integers import BOOLEAN, IntValue, constant, interval
from pytest_absint.common.kinds import SHIFT


def _operand(call: LibraryCall) -> tuple[IntValue, int]:
    width = call.integer_type(0).bits
    return unsigned(call.integer(0), width), width


def _not_zero(call: LibraryCall) -> tuple[IntValue, int]:
    width = call.integer_type(0).bits
    return unsigned(
        require(call, SHIFT, 0, call.integer(0).without(0), Reason.CALL_ZERO), width
    ), width


def _clz(call: LibraryCall) -> None:
    value, width = _not_zero(call)
    call.give(interval(width - value.hi.bit_length(), width - max(value.lo.bit_length(), 1)))


def _trailing_zeros(value: IntValue) -> IntValue:
    """Of its values other than 0."""
    common = value.lo | value.step
    least = (common & -common).bit_length() - 1
    return constant(least) if value.is_constant else interval(least, value.hi.bit_length() - 1)


def _ctz(call: LibraryCall) -> None:
    call.give(_trailing_zeros(_not_zero(call)[0]))


def _ffs(call: LibraryCall) -> None:
    value = _operand(call)[0]
    if value.hi == 0:
        call.give(value)
    else:
        places = _trailing_zeros(value).shifted(1)
        call.give(interval(0, places.hi) if value.contains(0) else places)


def _popcount(call: LibraryCall) -> None:
    value = _operand(call)[0]
    most = max(value.hi.bit_count(), value.hi.bit_length() - 1)
    call.give(
        constant(value.lo.bit_count()) if value.is_constant else interval(min(value.lo, 1), most)
    )


def _parity(call: LibraryCall) -> None:
    value = _operand(call)[0]
    call.give(constant(value.lo.bit_count() & 1) if value.is_constant else BOOLEAN)


def _clrsb(call: LibraryCall) -> None:
    value, width = call.integer(0), call.integer_type(0).bits
    used = max(value.hi, ~value.lo).bit_length()
    call.give(interval(width - 1 - used, width - 1 - (used if value.is_constant else 0)))


def _swap(call: LibraryCall) -> None:
    value, width = _operand(call)
    if value.is_constant:
        call.give(constant(int.from_bytes(value.lo.to_bytes(width // 8, "big"), "little")))
    else:
        call.give(any_bits(width) if value.contains(0) else interval(1, (1 << width) - 1))


def _to_network(call: LibraryCall) -> None:
    if call.model.big_endian:
        call.give(call.integer(0))
    else:
        _swap(call)


def _any_result(call: LibraryCall) -> None:
    call.give_any()


MODELS: Final[Table] = [
    ("ffs ffsl ffsll", "ii", _ffs),
    ("htons htonl ntohs ntohl", "ii", _to_network),
]
# Their calls have lost the prefix `__builtin_`.
BUILTINS: Final[Table] = [
    ("clz clzl clzll", "ii", _clz),
    ("ctz ctzl ctzll", "ii", _ctz),
    ("popcount popcountl popcountll", "ii", _popcount),
    ("parity parityl parityll", "ii", _parity),
    ("clrsb clrsbl clrsbll", "ii", _clrsb),
    ("bswap16 bswap32 bswap64", "ii", _swap),
    (
        "prefetch object_size dynamic_object_size return_address frame_address __clear_cache"
        " extract_return_addr flt_rounds arm_get_fpscr arm_set_fpscr arm_dmb arm_dsb arm_isb"
        " arm_nop arm_wfi arm_wfe arm_sev avr_nop avr_sleep avr_wdr avr_delay_cycles avr_nops"
        " avr_swap ia32_pause",
        "_.",
        _any_result,
    ),
]
