"""How libraries that lack some conversions read a format that has them.

One that does not know a conversion takes no argument for it, so those behind it get the wrong ones.
"""

from collections.abc import Callable
from typing import Final

from analyzer.ir.library import AVR_LIBC, MUSL, NEWLIB, PICOLIBC, CLibrary
from analyzer.libc.formats import FLOAT_LETTERS, Conversion, FormatString
from analyzer.libc.library_call import LibraryCall

_INTEGER_ONLY: Final = ("iprintf", "fiprintf", "siprintf", "sniprintf")
_NOT_IN_NANO: Final = ("hh", "ll", "j", "z", "t", "q")

# Gives the conversion itself if it is read as in ISO C, and None if the output ends before it.
_Reader = Callable[[Conversion, CLibrary], Conversion | None]


def output_readings(call: LibraryCall, format: FormatString) -> list[FormatString]:
    """That of ISO C is always among them, since a compiler may work the call out itself."""
    library = call.model.library
    if call.name in _INTEGER_ONLY:
        library = CLibrary(NEWLIB, library.nano_formats, library.c99_formats, float_formats=False)
    _state_link_assumptions(call, format, library)
    readings = [format, _read(format, _READERS.get(library.name, _in_glibc), library)]
    if any(c.length and c.letter in "cs" for c in format.conversions):
        readings.append(_read(format, _unless_wide, library))
        readings[-1].fails = True
    return list(dict.fromkeys(readings))


def input_reading(call: LibraryCall, format: FormatString) -> FormatString:
    """Other libraries stop at a conversion that they lack, as they may at any other."""
    library = call.model.library
    unknown = [c for c in format.conversions if c.length in _NOT_IN_NANO and c.letter != "%"]
    if library.name != NEWLIB or not unknown:
        return format
    if not library.nano_formats:
        _state_not_nano(call, unknown[0])
        return format
    conversions: list[Conversion] = []
    left_over = b""
    for conversion in format.conversions:
        changed = conversion.copy()
        changed.before, left_over = left_over + conversion.before, b""
        if conversion in unknown:
            # It takes the second letter, or the first that it does not know, for a `d`.
            changed.length, changed.letter = conversion.length[1:], "d"
            left_over = conversion.letter.encode()
        conversions.append(changed)
    return FormatString(conversions, left_over + format.rest)


def _state_not_nano(call: LibraryCall, conversion: Conversion) -> None:
    call.state_assumption(
        f"the program is not linked with newlib-nano, which lacks `{conversion.spelling}`;"
        " if it is, add `--specs=nano.specs` to `cflags`"
    )


def _state_link_assumptions(call: LibraryCall, format: FormatString, library: CLibrary) -> None:
    """The headers do not show what is chosen when linking."""
    for conversion in format.conversions:
        is_float = conversion.letter in FLOAT_LETTERS
        if library.name == PICOLIBC and library.float_formats:
            if is_float or conversion.length == "ll":
                call.state_assumption("the program is linked with picolibc's full `printf`")
        elif library.name == NEWLIB and not library.nano_formats:
            if conversion.length in _NOT_IN_NANO:
                _state_not_nano(call, conversion)
        elif library.name == NEWLIB and is_float and call.step.result is not None:
            call.state_assumption(
                "the program is linked with `-u _printf_float`, without which newlib-nano"
                " returns any count for a format with a float"
            )


def _read(format: FormatString, reader: _Reader, library: CLibrary) -> FormatString:
    result = FormatString([], format.rest)
    for conversion in format.conversions:
        read = reader(conversion, library)
        if read is not conversion and not result.remark:
            name = "newlib-nano" if library.nano_formats else library.name
            result.remark = f", as {name} lacks `{conversion.spelling}`"
        if read is None:
            result.rest, result.fails = conversion.before, library.name == MUSL
            break
        result.conversions.append(read)
    return result if result.remark else format


def _printed_as(conversion: Conversion, text: str, padded: bool) -> Conversion:
    result = conversion.copy()
    result.echo = text.encode()
    if not padded and conversion.width != "*":
        result.width = ""
    return result


def _with_length(conversion: Conversion, length: str) -> Conversion:
    result = conversion.copy()
    result.length = length
    return result


def _unless_wide(conversion: Conversion, library: CLibrary) -> Conversion | None:
    """A wide character may have no encoding."""
    return None if conversion.length and conversion.letter in "cs" else conversion


def _in_glibc(conversion: Conversion, library: CLibrary) -> Conversion | None:
    """`%b` came with version 2.35."""
    is_known = conversion.letter != "b"
    return conversion if is_known else _printed_as(conversion, conversion.spelling, False)


def _in_musl(conversion: Conversion, library: CLibrary) -> Conversion | None:
    return None if conversion.letter == "b" or conversion.length == "q" else conversion


def _in_newlib(conversion: Conversion, library: CLibrary) -> Conversion | None:
    """It prints a letter that it does not know, and goes on behind that."""
    length, letter, nano = conversion.length, conversion.letter, library.nano_formats
    has_c99 = library.c99_formats and not nano
    if nano and length in _NOT_IN_NANO:
        return _printed_as(conversion, length[-1] + letter, True)
    if length in ("j", "z", "t") and not has_c99:
        return _printed_as(conversion, length + letter, True)
    lacking = "b" + ("" if has_c99 else "aA" if nano else "aAF")
    if letter in lacking or (letter in FLOAT_LETTERS and not (library.float_formats or nano)):
        return _printed_as(conversion, letter, True)
    if nano and letter in FLOAT_LETTERS and conversion.width not in ("", "*"):
        unpadded = conversion.copy()  # where floats are left out, so is their padding
        unpadded.width = ""
        return unpadded
    if length == "hh" and not has_c99:
        return _with_length(conversion, "h")
    if length in ("ll", "q") and not library.long_long_formats:
        return _with_length(conversion, "l")
    return conversion


def _in_picolibc(conversion: Conversion, library: CLibrary) -> Conversion | None:
    length, letter = conversion.length, conversion.letter
    if length == "q" or letter in "bn":
        return _printed_as(conversion, "%" + "q" * (length == "q") + letter, False)
    if letter in FLOAT_LETTERS and not library.float_formats:
        placeholder = _printed_as(conversion, "*float*", False)
        placeholder.skips_argument = True
        return placeholder
    if length in ("ll", "j") and not library.long_long_formats:
        truncated = conversion.copy()
        truncated.printed_size = 4
        return truncated
    return conversion


def _in_avr_libc(conversion: Conversion, library: CLibrary) -> Conversion | None:
    amounts = (conversion.width, conversion.precision)
    if "*" in amounts or conversion.length not in ("", "h", "hh", "l"):
        return None
    if conversion.letter in "aAbn":
        return None
    has_sign = conversion.letter == "u" and ("+" in conversion.flags or " " in conversion.flags)
    if not has_sign and conversion.length != "hh" and all(int(n or "0") < 256 for n in amounts):
        return conversion
    result = _with_length(conversion, conversion.length.replace("h", ""))
    result.width, result.precision = [n and str(int(n) % 256) for n in amounts]  # kept in a byte
    if has_sign:
        result.before += b"+" if "+" in conversion.flags else b" "
    return result


_READERS: Final[dict[str, _Reader]] = {
    MUSL: _in_musl,
    NEWLIB: _in_newlib,
    PICOLIBC: _in_picolibc,
    AVR_LIBC: _in_avr_libc,
}
