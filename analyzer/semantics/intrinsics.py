"""The results of ARM's instructions on numbers, whether as assembly, builtins or CMSIS calls."""

from typing import Final

from analyzer.numeric.integers import BOOLEAN, IntValue, constant, interval

_SIGNED_MAX: Final = (1 << 31) - 1


def result_of(mnemonic: str, operands: list[IntValue]) -> IntValue | None:
    """The operands are in C's order. None if it may be any number."""
    signed = [each.wrap(-_SIGNED_MAX - 1, _SIGNED_MAX) for each in operands]
    if mnemonic in ("ssat", "usat") and len(operands) == 2:
        value, bits = signed
        least = 1 if mnemonic == "ssat" else 0
        if bits.lo < least or bits.hi > 31 + least:
            return None
        limits = [(1 << count - least) - 1 for count in (bits.lo, bits.hi)]
        narrow, wide = [_clamped(value, -(most + 1) * least, most) for most in limits]
        return interval(min(narrow.lo, wide.lo), max(narrow.hi, wide.hi))
    if mnemonic in ("qadd", "qsub") and len(operands) == 2:
        exact = signed[0].add(signed[1]) if mnemonic == "qadd" else signed[0].subtract(signed[1])
        return _clamped(exact, -_SIGNED_MAX - 1, _SIGNED_MAX)
    if mnemonic in ("clz", "rbit") and len(operands) == 1:
        return _of_bits(mnemonic, operands[0].wrap(0, (1 << 32) - 1))
    if mnemonic == "usad8":
        return interval(0, 4 * 255)
    if mnemonic == "uxtb16":
        return interval(0, 0x00FF00FF)
    return BOOLEAN if mnemonic in ("strex", "stlex") else None


def _of_bits(mnemonic: str, value: IntValue) -> IntValue:
    if mnemonic == "clz":
        return interval(32 - value.hi.bit_length(), 32 - value.lo.bit_length())
    if value.is_constant:
        return constant(int(f"{value.lo:032b}"[::-1], 2))
    # Only the bits that it has can be set, and they go to the top.
    used = value.hi.bit_length()
    return interval(0 if value.contains(0) else 1, (1 << used) - 1).scaled(1 << 32 - used)


def _clamped(value: IntValue, least: int, most: int) -> IntValue:
    return interval(min(max(value.lo, least), most), min(max(value.hi, least), most))
