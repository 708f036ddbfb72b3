"""Data models: what the types of C are on a target. Sizes and alignments are in bytes."""

from dataclasses import dataclass, replace
from typing import Final


@dataclass(frozen=True)
class Scalar:
    size: int
    align: int  # as a member of a struct, and for `_Alignof`
    preferred_align: int  # of a variable on its own, and for `__alignof__`
    float_bits: int = 0  # the format of a floating type: 32, 64, 80 (x87) or 128


@dataclass(frozen=True)
class Target:
    """Type names are spelt "int", "unsigned long", "long long", "unsigned short" and so on."""

    name: str
    short: Scalar
    int: Scalar
    long: Scalar
    long_long: Scalar
    int128: Scalar | None
    pointer: Scalar
    float: Scalar
    double: Scalar
    long_double: Scalar
    va_list: Scalar  # `__builtin_va_list`
    size_type: str
    ptrdiff_type: str
    wchar_type: str
    char16_type: str
    char32_type: str
    char_signed: bool
    max_align: "Bytes"  # of `__attribute__((aligned))` with no argument
    word_size: "Bytes"  # of `mode(word)`
    va_list_is_array: bool = False  # so that it decays to a pointer
    big_endian: bool = False
    short_enums: bool = False
    # Whether a bit-field must lie inside one aligned unit of its declared type, which also aligns
    # the record. If not (AVR), it starts at the next free bit.
    bitfield_type_matters: bool = True
    # Whether unnamed bit-fields, those of width 0 too, align the record as named ones do (Arm).
    unnamed_bitfields_align: bool = False
    bitfields_signed: bool = True  # a plain `int` bit-field; -funsigned-bitfields clears it
    pack: "Bytes" = 0  # -fpack-struct=N; the parser puts this and the next on each record
    pack_all: bool = False  # -fpack-struct
    single_precision_constants: bool = False  # -fsingle-precision-constant: 1.0 is a float
    excess_precision: bool = False  # x87: float and double may be computed as long double
    fast_math: bool = False  # the compiler may rewrite float expressions
    signed_wraps: bool = False  # -fwrapv
    xmega: bool = False  # an AVR with that core
    c23: bool = False
    gnu_keywords: bool = True  # `asm` and `typeof`; off under -std=c11 and the like
    c89: bool = False
    gnu89_inline: bool = False


Bytes = int  # inside `Target`, `int` is a field


def _natural(size: int, float_bits: int = 0, limit: int = 16) -> Scalar:
    return Scalar(size, min(size, limit), min(size, limit), float_bits)


_X86_64: Final = Target(
    name="x86_64",
    short=_natural(2),
    int=_natural(4),
    long=_natural(8),
    long_long=_natural(8),
    int128=_natural(16),
    pointer=_natural(8),
    float=_natural(4, 32),
    double=_natural(8, 64),
    long_double=_natural(16, 80),
    va_list=Scalar(24, 8, 8),
    va_list_is_array=True,
    size_type="unsigned long",
    ptrdiff_type="long",
    wchar_type="int",
    char16_type="unsigned short",
    char32_type="unsigned int",
    char_signed=True,
    max_align=16,
    word_size=8,
)
_ILP32: Final = replace(
    _X86_64,
    long=_natural(4),
    int128=None,
    pointer=_natural(4),
    va_list=_natural(4),
    va_list_is_array=False,
    size_type="unsigned int",
    ptrdiff_type="int",
    word_size=4,
)


def _sixteen_bit(name: str, align: int, double_size: int, wchar_type: str) -> Target:
    double = _natural(double_size, 8 * double_size, align)
    return replace(
        _ILP32,
        name=name,
        short=_natural(2, 0, align),
        int=_natural(2, 0, align),
        long=_natural(4, 0, align),
        long_long=_natural(8, 0, align),
        pointer=_natural(2, 0, align),
        float=_natural(4, 32, align),
        double=double,
        long_double=double,
        va_list=_natural(2, 0, align),
        wchar_type=wchar_type,
        char16_type="unsigned int",
        char32_type="unsigned long",
        max_align=align,
        word_size=align,
    )


TARGETS: Final = {
    target.name: target
    for target in (
        _X86_64,
        replace(
            _ILP32,
            name="i386",
            long_long=Scalar(8, 4, 8),
            double=Scalar(8, 4, 8, 64),
            long_double=Scalar(12, 4, 4, 80),
            wchar_type="long",
            excess_precision=True,
        ),
        replace(
            _X86_64,
            name="aarch64",
            long_double=_natural(16, 128),
            va_list=Scalar(32, 8, 8),
            va_list_is_array=False,
            wchar_type="unsigned int",
            char_signed=False,
            unnamed_bitfields_align=True,
        ),
        replace(
            _ILP32,
            name="arm-cortex-m",
            long_double=_natural(8, 64),
            wchar_type="unsigned int",
            char32_type="unsigned long",
            char_signed=False,
            max_align=8,
            short_enums=True,
            unnamed_bitfields_align=True,
        ),
        replace(
            _ILP32,
            name="riscv32",
            long_double=_natural(16, 128),
            char32_type="unsigned long",
            char_signed=False,
        ),
        replace(_sixteen_bit("avr", 1, 4, "int"), bitfield_type_matters=False),
        replace(_sixteen_bit("msp430", 2, 8, "long"), char_signed=False),
    )
}
