"""How the target represents scalars."""

import math
import struct
import sys
from functools import cache
from typing import Final

from analyzer.ir.types import FloatType, IntType, PointerType, Type
from analyzer.witness.execution.endings import Inexact

INTEGER: Final = 0
REAL: Final = 1
POINTER: Final = 2

_CODECS: Final = {16: struct.Struct("<e"), 32: struct.Struct("<f"), 64: struct.Struct("<d")}
_LARGEST: Final = {16: 65504.0, 32: 3.4028234663852886e38}
PRECISION: Final = {16: 11, 32: 24, 64: 53, 80: 64, 128: 113}


class Format:
    """There is one object for each, so they are compared by identity."""

    def __init__(self, kind: int, size: int, bits: int, signed: bool) -> None:
        self.kind = kind
        self.size = size
        self.bits = bits
        self.lo = -(1 << bits - 1) if signed else 0
        self.hi = (1 << bits - signed) - 1


@cache
def _format(kind: int, size: int, bits: int, signed: bool) -> Format:
    return Format(kind, size, bits, signed)


BYTE: Final = _format(INTEGER, 1, 8, False)


def is_scalar(type: Type) -> bool:
    return isinstance(type, (IntType, FloatType, PointerType))


def format_of(type: Type) -> Format:
    if isinstance(type, IntType):
        return _format(INTEGER, type.size, type.bits, type.signed)
    if isinstance(type, FloatType):
        return _format(REAL, type.size, type.bits, True)
    return _format(POINTER, type.size, type.size * 8, False)


def largest(bits: int) -> float:
    """A format wider than a double is used only for the values of a double."""
    return _LARGEST.get(bits, sys.float_info.max)


def rounded(x: float, bits: int) -> float:
    """A double has so many more digits than a float that rounding twice does no harm."""
    if bits >= 64:
        return x
    codec = _CODECS[bits]
    try:
        return float(codec.unpack(codec.pack(x))[0])
    except OverflowError:
        return math.copysign(math.inf, x)


def from_integer(n: int, bits: int) -> float:
    excess = abs(n).bit_length() - PRECISION[bits]
    if excess > 0:
        whole, rest = divmod(n, 1 << excess)
        half = 1 << excess - 1
        n = (whole + (rest > half or (rest == half and whole & 1))) << excess
    if float(n) != n:
        raise Inexact("a long double needs more digits than a double has")
    return rounded(float(n), bits)


def to_bits(x: float, bits: int) -> int:
    if bits > 64 or x != x:
        raise Inexact("the bytes of a long double or a NaN are read")
    return int.from_bytes(_CODECS[bits].pack(x), "little")


def from_bits(n: int, bits: int) -> float:
    if bits > 64:
        if n:
            raise Inexact("a long double is made from bytes")
        return 0.0
    return float(_CODECS[bits].unpack(n.to_bytes(bits // 8, "little"))[0])


def neighbour(x: float, bits: int, steps: int) -> float:
    """So many values of the format above `x`, or below it."""
    bits = min(bits, 64)
    rank = to_bits(abs(x), bits) * (-1 if x < 0 else 1) + steps
    return math.copysign(from_bits(min(abs(rank), to_bits(math.inf, bits)), bits), rank)
