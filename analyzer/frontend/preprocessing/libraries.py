"""Tells the C library from the headers that the compiler finds."""

from collections.abc import Callable
from typing import Final

from analyzer.frontend.preprocessing.flags import Flags
from analyzer.ir.library import AVR_LIBC, GLIBC, MUSL, NEWLIB, PICOLIBC, CLibrary

_BARE_METAL: Final = ("arm-cortex-m", "riscv32", "msp430")
_CHECKS_CALLOC: Final = (4, 2)  # the first such release of newlib


def library_of(
    macros: dict[str, str], target: str, flags: Flags, configuration: Callable[[], dict[str, str]]
) -> CLibrary:
    """`macros` are those of `probe.h`. `configuration` gives those of `newlib_probe.h`."""
    is_nano = any(name.endswith("nano.specs") for name in flags.specs)
    if "newlib" in macros:
        return _newlib(configuration(), is_nano)
    if target == "avr":
        return CLibrary(AVR_LIBC, calloc_wraps=True)
    if name := next((name for name in (GLIBC, MUSL) if name in macros), None):
        return CLibrary(name)
    if any(name.endswith("picolibc.specs") for name in flags.specs):
        return CLibrary(PICOLIBC)
    if is_nano or target in _BARE_METAL:
        # Its toolchain comes with a newlib, of which nothing more is known.
        return CLibrary(NEWLIB, is_nano, False, calloc_wraps=True)
    return CLibrary()


def _newlib(macros: dict[str, str], is_nano: bool) -> CLibrary:
    if "TINY_STDIO" in macros or "__TINY_STDIO" in macros:
        has_floats = not {"PICOLIBC_INTEGER_PRINTF_SCANF", "_FORMAT_DEFAULT_INTEGER"} & set(macros)
        has_long_long = has_floats or "_WANT_IO_LONG_LONG" in macros
        return CLibrary(PICOLIBC, long_long_formats=has_long_long, float_formats=has_floats)
    parts = (macros.get(name, "") for name in ("__NEWLIB__", "__NEWLIB_MINOR__"))
    version = tuple(int(part) if part.isdecimal() else 0 for part in parts)
    return CLibrary(
        NEWLIB,
        nano_formats=is_nano or "_NANO_FORMATTED_IO" in macros,
        c99_formats="_WANT_IO_C99_FORMATS" in macros,
        long_long_formats="_WANT_IO_LONG_LONG" in macros,
        calloc_wraps=version < _CHECKS_CALLOC,
    )
