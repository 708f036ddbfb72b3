"""The macros that GCC predefines for a target, for when that compiler is absent."""

import re
from dataclasses import replace
from typing import Final

from analyzer.frontend.preprocessing.flags import Flags
from analyzer.frontend.preprocessing.probe import char_is_signed
from analyzer.frontend.targets import Scalar, Target

_COMMON: Final = """
    __ABSINT_BUNDLED_LIBC__ __GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0 __VERSION__="12.2.0"
    __ELF__ __USER_LABEL_PREFIX__= __REGISTER_PREFIX__= __CHAR_BIT__=8 __FLT_RADIX__=2
    __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __ORDER_PDP_ENDIAN__=3412
    __ATOMIC_RELAXED=0 __ATOMIC_CONSUME=1 __ATOMIC_ACQUIRE=2 __ATOMIC_RELEASE=3 __ATOMIC_ACQ_REL=4
    __ATOMIC_SEQ_CST=5 __FINITE_MATH_ONLY__=0
"""
_LINUX: Final = "__linux__ __linux __unix__ __unix"
_ARCHITECTURES: Final = {
    "x86_64": f"__x86_64__ __x86_64 __amd64__ __amd64 __LP64__ _LP64 {_LINUX}",
    "i386": f"__i386__ __i386 __ILP32__ _ILP32 {_LINUX}",
    "aarch64": "__aarch64__ __ARM_64BIT_STATE __ARM_ARCH=8 __LP64__ _LP64",
    "arm-cortex-m": "__arm__ __thumb__ __ARM_EABI__ __VFP_FP__ __ARM_ARCH_PROFILE=77",
    "riscv32": "__riscv __riscv_xlen=32",
    "avr": "__AVR__ __AVR",
    "msp430": "__MSP430__",
}
# These change a target's types in ways that only its own compiler can tell.
_OTHER_MODELS: Final = {
    "x86_64": r"-m(16|32|x32|long-double-(64|128))",
    "i386": r"-m(64|x32|long-double-(64|128)|128bit-long-double|iamcu)",
    "aarch64": r"-mabi=ilp32",
    "riscv32": r"-march=rv64.*|-mabi=(lp64.*|ilp32e)",
    "msp430": r"-mlarge",
}
_THUMB2: Final = "__thumb2__ __ARM_ARCH_ISA_THUMB=2 __ARM_FEATURE_CLZ __ARM_FEATURE_LDREX=7"
_CORES: Final = {
    ("m0", "m0plus", "m1"): "__ARM_ARCH=6 __ARM_ARCH_6M__ __ARM_ARCH_ISA_THUMB=1",
    ("m3",): f"__ARM_ARCH=7 __ARM_ARCH_7M__ {_THUMB2}",
    ("m4", "m7", ""): f"__ARM_ARCH=7 __ARM_ARCH_7EM__ __ARM_FEATURE_DSP {_THUMB2}",
    ("m23",): "__ARM_ARCH=8 __ARM_ARCH_8M_BASE__ __ARM_ARCH_ISA_THUMB=1",
}
_NEWER_CORE: Final = f"__ARM_ARCH=8 __ARM_ARCH_8M_MAIN__ __ARM_FEATURE_DSP {_THUMB2}"
_FLOAT_PROPERTIES: Final = "MANT_DIG DIG DECIMAL_DIG MIN_EXP MAX_EXP MIN_10_EXP MAX_10_EXP"
_FLOAT_FORMATS: Final = {
    32: (24, 6, 9, -125, 128, -37, 38),
    64: (53, 15, 17, -1021, 1024, -307, 308),
    80: (64, 18, 21, -16381, 16384, -4931, 4932),
    128: (113, 33, 36, -16381, 16384, -4931, 4932),
}
_VERSIONS: Final = {
    ("99", "9x", "1999", "199x"): "199901L",
    ("11", "1x", "2011"): "201112L",
    ("17", "18", "2017", "2018", ""): "201710L",
    ("199409",): "199409L",
    ("89", "90", "1990"): "",
}


def predefined_macros(target: Target, flags: Flags) -> dict[str, str]:
    target = _adjusted(target, flags)
    order = "BIG" if target.big_endian else "LITTLE"
    macros = _parsed(f"{_COMMON} {_ARCHITECTURES[target.name]}")
    macros["__BYTE_ORDER__"] = macros["__FLOAT_WORD_ORDER__"] = f"__ORDER_{order}_ENDIAN__"
    macros["__BIGGEST_ALIGNMENT__"] = str(target.max_align)
    macros["__FLT_EVAL_METHOD__"] = "2" if target.excess_precision else "0"
    macros["__SIZEOF_POINTER__"] = str(target.pointer.size)
    if not target.char_signed:
        macros["__CHAR_UNSIGNED__"] = "1"
    if target.int128 is not None:
        macros["__SIZEOF_INT128__"] = "16"
    if target.name == "arm-cortex-m":
        macros |= _arm_macros(target, flags)
    return macros | _integer_macros(target) | _float_macros(target) | _dialect_macros(flags)


def unmodelled_flag(target: Target, flags: Flags) -> str | None:
    """One under which `predefined_macros` would describe another machine."""
    pattern = f"-fshort-double|{_OTHER_MODELS.get(target.name, '')}"
    return next((flag for flag in flags.machine if re.fullmatch(pattern, flag)), None)


def standard_macros(flags: Flags) -> dict[str, str]:
    """Those that a compiler defines even under -undef."""
    hosted = flags.last("-ffreestanding", "-fhosted") != "-ffreestanding"
    macros = _parsed(f"__STDC__ __STDC_UTF_16__ __STDC_UTF_32__ __STDC_HOSTED__={hosted:d}")
    if version := _version(flags):
        macros["__STDC_VERSION__"] = version
    return macros


def _parsed(text: str) -> dict[str, str]:
    definitions = (word.partition("=") for word in text.split())
    return {name: value if equals else "1" for name, equals, value in definitions}


def _adjusted(target: Target, flags: Flags) -> Target:
    if target.name == "avr":
        wide = Scalar(8, 1, 1, 64)
        if flags.value("-mdouble=") == "64":
            target = replace(target, double=wide, long_double=wide)
        if flags.value("-mlong-double=") == "64":
            target = replace(target, long_double=wide)
    if flags.switch("-fshort-wchar", False):
        target = replace(target, wchar_type="unsigned short")
    order = flags.last("-mbig-endian", "-EB", "-mlittle-endian", "-EL")
    return replace(
        target,
        big_endian=order in ("-mbig-endian", "-EB"),
        char_signed=char_is_signed(flags, target.char_signed),
        short_enums=flags.switch("-fshort-enums", target.short_enums),
        excess_precision=flags.value("-mfpmath=") == "387" or target.excess_precision,
    )


def _arm_macros(target: Target, flags: Flags) -> dict[str, str]:
    core = flags.value("-mcpu=").removeprefix("cortex-").partition("+")[0]
    text = next((text for cores, text in _CORES.items() if core in cores), _NEWER_CORE)
    text += " __ARMEB__" if target.big_endian else " __ARMEL__"
    text += f" __ARM_SIZEOF_MINIMAL_ENUM={1 if target.short_enums else 4}"
    if flags.value("-mfloat-abi=") in ("hard", "softfp"):
        unit = flags.value("-mfpu=")
        has_double = "-sp-" not in unit if unit else core == "m7"
        return _parsed(f"{text} __ARM_FP={14 if has_double else 4}")
    return _parsed(f"{text} __SOFTFP__")


def _version(flags: Flags) -> str:
    year = flags.value("-std=").removeprefix("gnu").removeprefix("c").removeprefix("iso9899:")
    return next((version for years, version in _VERSIONS.items() if year in years), "202311L")


def _dialect_macros(flags: Flags) -> dict[str, str]:
    is_old = flags.switch("-fgnu89-inline", _version(flags) < "199901L")
    names = ["__GNUC_GNU_INLINE__" if is_old else "__GNUC_STDC_INLINE__"]
    if flags.value("-std=").startswith(("c", "iso")):
        names.append("__STRICT_ANSI__")
    levels = [flag for flag in flags.machine if flag.startswith("-O")]
    if levels and levels[-1] != "-O0":
        names.append("__OPTIMIZE__")
    return dict.fromkeys(names, "1")


def _integer_macros(target: Target) -> dict[str, str]:
    sizes = {
        "char": 1,
        "short": target.short.size,
        "int": target.int.size,
        "long": target.long.size,
        "long long": target.long_long.size,
    }
    macros: dict[str, str] = {}
    for name, spelling in _integer_types(target).items():
        is_unsigned = spelling.startswith("unsigned")
        plain = spelling.removeprefix("unsigned ").removeprefix("signed ")
        bits = 8 * sizes[plain]
        suffix = "U" * (is_unsigned and sizes[plain] >= sizes["int"]) + "L" * plain.count("long")
        macros[f"__{name}_TYPE__"] = spelling
        macros[f"__{name}_MAX__"] = f"{2 ** (bits - (not is_unsigned)) - 1:#x}{suffix}"
        macros[f"__{name}_WIDTH__"] = str(bits)
        if name in ("WCHAR", "WINT", "SIG_ATOMIC"):
            macros[f"__{name}_MIN__"] = f"0{suffix}" if is_unsigned else f"(-__{name}_MAX__ - 1)"
        if name in ("WCHAR", "WINT", "SIZE", "PTRDIFF"):
            macros[f"__SIZEOF_{name}_T__"] = str(sizes[plain])
    for plain in ("short", "int", "long", "long long"):
        macros[f"__SIZEOF_{plain.upper().replace(' ', '_')}__"] = str(sizes[plain])
    return macros


def _integer_types(target: Target) -> dict[str, str]:
    exact = {
        8: "signed char",
        16: "int" if target.name == "avr" else "short",
        32: target.char32_type.removeprefix("unsigned "),
        64: "long" if target.long.size == 8 else "long long",
    }
    is_linux = target.name in ("x86_64", "i386", "aarch64")
    signed = {"INTMAX": exact[64], "INTPTR": target.ptrdiff_type}
    for bits, spelling in exact.items():
        signed[f"INT{bits}"] = signed[f"INT_LEAST{bits}"] = signed[f"INT_FAST{bits}"] = spelling
        stays_small = bits == 8 and (is_linux or target.name == "avr")
        if bits <= 8 * target.pointer.size and not stays_small:
            signed[f"INT_FAST{bits}"] = target.ptrdiff_type
    types = {f"U{name}": f"unsigned {one.removeprefix('signed ')}" for name, one in signed.items()}
    return {
        **signed,
        **types,
        "SCHAR": "signed char",
        "SHRT": "short",
        "INT": "int",
        "LONG": "long",
        "LONG_LONG": "long long",
        "SIZE": target.size_type,
        "PTRDIFF": target.ptrdiff_type,
        "WCHAR": target.wchar_type,
        "WINT": "int" if target.name == "avr" else "unsigned int",
        "SIG_ATOMIC": "signed char" if target.name == "avr" else "int",
        "CHAR16": target.char16_type,
        "CHAR32": target.char32_type,
    }


def _float_macros(target: Target) -> dict[str, str]:
    macros: dict[str, str] = {}
    for short, name, suffix, scalar in (
        ("FLT", "FLOAT", "F", target.float),
        ("DBL", "DOUBLE", "", target.double),
        ("LDBL", "LONG_DOUBLE", "L", target.long_double),
    ):
        numbers = dict(
            zip(_FLOAT_PROPERTIES.split(), _FLOAT_FORMATS[scalar.float_bits], strict=True)
        )
        digits = numbers["MANT_DIG"]
        values = {key: f"({one})" if one < 0 else str(one) for key, one in numbers.items()}
        for key, literal in (
            ("MAX", f"{2**digits - 1:#x}p{numbers['MAX_EXP'] - digits}"),
            ("MIN", f"0x1p{numbers['MIN_EXP'] - 1}"),
            ("EPSILON", f"0x1p{1 - digits}"),
            ("DENORM_MIN", f"0x1p{numbers['MIN_EXP'] - digits}"),
        ):
            # The cast keeps a double's limits right under -fsingle-precision-constant.
            values[key] = literal + suffix if suffix else f"((double){literal}L)"
        values |= _parsed("HAS_DENORM HAS_INFINITY HAS_QUIET_NAN")
        macros |= {f"__{short}_{key}__": value for key, value in values.items()}
        macros[f"__SIZEOF_{name}__"] = str(scalar.size)
    macros["__DECIMAL_DIG__"] = macros["__LDBL_DECIMAL_DIG__"]
    return macros
