"""The C library that a program is linked with, as far as libraries differ."""

from dataclasses import dataclass
from typing import Final

GLIBC: Final = "glibc"
MUSL: Final = "musl"
NEWLIB: Final = "newlib"
PICOLIBC: Final = "picolibc"
AVR_LIBC: Final = "avr-libc"
UNKNOWN: Final = "unknown"


@dataclass(frozen=True)
class CLibrary:
    name: str = UNKNOWN
    # How newlib or picolibc was configured, for `printf` and `scanf`:
    nano_formats: bool = False
    c99_formats: bool = True  # `hh`, `j`, `z`, `t`, `%a` and `%F`
    long_long_formats: bool = True
    float_formats: bool = True
    calloc_wraps: bool = False  # it does not check that its product fits

    def merged(self, other: "CLibrary") -> "CLibrary":
        """For units that saw different headers: what either lacks is lacking."""
        return CLibrary(
            other.name if self.name == UNKNOWN else self.name,
            self.nano_formats or other.nano_formats,
            self.c99_formats and other.c99_formats,
            self.long_long_formats and other.long_long_formats,
            self.float_formats and other.float_formats,
            self.calloc_wraps or other.calloc_wraps,
        )
