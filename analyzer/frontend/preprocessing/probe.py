"""Reads the target from the macros that `probe.h` expands, and from flags that define none."""

import re
from dataclasses import replace
from typing import Final

from analyzer.errors import AnalysisError
from analyzer.frontend.preprocessing.files import PROBE_NAMES
from analyzer.frontend.preprocessing.flags import Flags
from analyzer.frontend.preprocessing.markers import Piece
from analyzer.frontend.targets import TARGETS, Scalar, Target

_ANSWER: Final = re.compile(r'"(\w+)"([^"]*)')
_FAMILIES: Final = {
    "__x86_64__": "x86_64",
    "__i386__": "i386",
    "__aarch64__": "aarch64",
    "__arm__": "arm-cortex-m",
    "__riscv": "riscv32",
    "__AVR__": "avr",
    "__MSP430__": "msp430",
}
# By the digits of the mantissa. PowerPC's pair of doubles has a double's range.
_FLOAT_FORMATS: Final = {"24": 32, "53": 64, "64": 80, "106": 64, "113": 128}
_PARTS_OF_FAST_MATH: Final = (
    "-ffinite-math-only",
    "-funsafe-math-optimizations",
    "-fassociative-math",
    "-freciprocal-math",
)
_INTEGER_TYPES: Final = ("short", "int", "long", "long long")


def read_probe(pieces: list[Piece]) -> dict[str, str]:
    text = "".join(piece.text for piece in pieces if piece.file in PROBE_NAMES)
    answers = ((name, value.strip()) for name, value in _ANSWER.findall(text))
    return {name: value for name, value in answers if value != name}


def target_from_macros(macros: dict[str, str], flags: Flags, source: str) -> Target:
    try:
        if macros["__CHAR_BIT__"] != "8":
            problem = "has a `char` of more than 8 bits"
        elif "_WIN32" in macros or "__CYGWIN__" in macros:
            problem = "lays out structs as Windows does"
        else:
            return _with_flags(_with_dialect(_data_model(macros), macros), flags, macros)
    except (KeyError, ValueError, ZeroDivisionError):
        problem = "does not describe its types as GCC and Clang do, or has unusual ones"
    message = f"the compiler {problem}, which is not supported; set `target` or another `compiler`"
    raise AnalysisError(message, source)


def char_is_signed(flags: Flags, default: bool) -> bool:
    return _is_signed(flags, "char", default)


def _data_model(macros: dict[str, str]) -> Target:
    base = _family(macros)

    def scalar(usual: Scalar, name: str, digits: str = "") -> Scalar:
        size = int(macros[f"__SIZEOF_{name}__"])
        bits = _FLOAT_FORMATS[macros[digits]] if digits else usual.float_bits
        if size == usual.size and base.name in TARGETS:
            return replace(usual, float_bits=bits)
        align = min(size & -size, base.max_align)
        return Scalar(
            size, min(align, 4) if base.name == "i386" and size == 8 else align, align, bits
        )

    pointer = scalar(base.pointer, "POINTER")
    is_plain_list = base.va_list == base.pointer or (
        "__APPLE__" in macros and not base.va_list_is_array
    )
    return replace(
        base,
        short=scalar(base.short, "SHORT"),
        int=scalar(base.int, "INT"),
        long=scalar(base.long, "LONG"),
        long_long=scalar(base.long_long, "LONG_LONG"),
        int128=Scalar(16, 16, 16) if "__SIZEOF_INT128__" in macros else None,
        pointer=pointer,
        float=scalar(base.float, "FLOAT"),
        double=scalar(base.double, "DOUBLE", "__DBL_MANT_DIG__"),
        long_double=scalar(base.long_double, "LONG_DOUBLE", "__LDBL_MANT_DIG__"),
        va_list=pointer if is_plain_list else base.va_list,
        size_type=_type_name(macros["__SIZE_TYPE__"]),
        ptrdiff_type=_type_name(macros["__PTRDIFF_TYPE__"]),
        wchar_type=_type_name(macros["__WCHAR_TYPE__"]),
        char16_type=_type_name(macros["__CHAR16_TYPE__"]),
        char32_type=_type_name(macros["__CHAR32_TYPE__"]),
        char_signed="__CHAR_UNSIGNED__" not in macros,
        big_endian=macros["__BYTE_ORDER__"] == "4321",
        xmega="__AVR_XMEGA__" in macros,
        short_enums=macros.get("__ARM_SIZEOF_MINIMAL_ENUM") == "1",
        unnamed_bitfields_align=base.unnamed_bitfields_align and "__APPLE__" not in macros,
        excess_precision=macros.get("__FLT_EVAL_METHOD__", "0") not in ("0", "16", "32"),
    )


def _family(macros: dict[str, str]) -> Target:
    """The nearest named target. On any other, types are aligned to their size."""
    name = next((name for macro, name in _FAMILIES.items() if macro in macros), "other")
    pointer = int(macros["__SIZEOF_POINTER__"])
    if name == "riscv32" and pointer == 8:
        name = "riscv64"
    if name in TARGETS:
        base = TARGETS[name]
        if name in ("x86_64", "i386"):  # their largest alignment grows with the vector flags
            return base
    else:
        base = replace(TARGETS["riscv32"], name=name, word_size=pointer)
    return replace(base, max_align=int(macros["__BIGGEST_ALIGNMENT__"]))


def _type_name(spelling: str) -> str:
    words = spelling.split()
    name = " ".join(word for word in words if word not in ("int", "signed", "unsigned")) or "int"
    if name not in _INTEGER_TYPES:
        raise ValueError(spelling)
    return f"unsigned {name}" if "unsigned" in words else name


def _with_dialect(target: Target, macros: dict[str, str]) -> Target:
    version = int(macros.get("__STDC_VERSION__", "0").rstrip("L"))
    return replace(
        target,
        c23=version > 201710,
        c89=version < 199901,
        gnu_keywords="__STRICT_ANSI__" not in macros,
        gnu89_inline="__GNUC_GNU_INLINE__" in macros,
    )


def _with_flags(target: Target, flags: Flags, macros: dict[str, str]) -> Target:
    is_clang = "__clang__" in macros  # which accepts some of GCC's flags, and ignores them
    if target.name == "i386" and flags.switch("-malign-double", False):
        target = replace(target, long_long=Scalar(8, 8, 8), double=Scalar(8, 8, 8, 64))
    return replace(
        target,
        short_enums=flags.switch("-fshort-enums", target.short_enums),
        bitfields_signed=is_clang or _is_signed(flags, "bitfields", True),
        pack=int(flags.value("-fpack-struct=") or 0),
        pack_all=flags.switch("-fpack-struct", False),
        single_precision_constants=not is_clang
        and flags.switch("-fsingle-precision-constant", False),
        gnu_keywords=flags.switch("-fasm", target.gnu_keywords),
        fast_math=_has_fast_math(flags),
        signed_wraps=_wraps(flags, is_clang or int(macros.get("__GNUC__", "0")) >= 8),
    )


def _wraps(flags: Flags, is_recent: bool) -> bool:
    """Before GCC 8, -fno-strict-overflow did not define overflow."""
    if flags.switch("-ftrapv", False):
        return False
    if is_recent and flags.last("-fwrapv", "-fno-wrapv", "-fstrict-overflow") is None:
        return not flags.switch("-fstrict-overflow", True)
    return flags.last("-fwrapv", "-fno-wrapv", "-fstrict-overflow") == "-fwrapv"


def _has_fast_math(flags: Flags) -> bool:
    levels = [flag for flag in flags.machine if flag.startswith("-O")]
    if flags.value("-ffp-model=") in ("fast", "aggressive"):
        return True
    if not all(flags.switch(f"-f{one}", True) for one in ("honor-nans", "honor-infinities")):
        return True
    return flags.switch("-ffast-math", levels[-1:] == ["-Ofast"]) or any(
        flags.switch(part, False) for part in _PARTS_OF_FAST_MATH
    )


def _is_signed(flags: Flags, what: str, default: bool) -> bool:
    signed = (f"-fsigned-{what}", f"-fno-unsigned-{what}")
    winner = flags.last(*signed, f"-funsigned-{what}", f"-fno-signed-{what}")
    return default if winner is None else winner in signed
