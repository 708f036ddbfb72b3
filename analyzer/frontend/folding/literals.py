"""What the spelling of a number, character or string means. Bad ones raise LiteralError."""

import re
from fractions import Fraction
from typing import Final

from analyzer.frontend.typesys.ctype import CType
from analyzer.frontend.typesys.table import Types
from analyzer.limits import MAX_LITERAL_DIGITS

_INTEGER: Final = re.compile(r"(0[xX][0-9a-fA-F]+|0[bB][01]+|0[oO][0-7]+|[0-9]+)(.*)")
_DECIMAL: Final = re.compile(r"([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]+))?(.*)")
_HEXADECIMAL: Final = re.compile(r"0[xX]([0-9a-fA-F]*)\.?([0-9a-fA-F]*)[pP]([-+]?[0-9]+)(.*)")
_ESCAPE: Final = re.compile(
    r"\\(?:([0-7]{1,3})|x([0-9a-fA-F]+)|(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})|(.))", re.DOTALL
)
_SIMPLE_ESCAPES: Final = dict(zip("abefnrtvE", "\a\b\x1b\f\n\r\t\v\x1b", strict=True))
_FLOAT_SUFFIXES: Final = {
    "": "double",
    "d": "double",
    "f": "float",
    "l": "long double",
    "w": "long double",
    "q": "_Float128",
    **{f"f{format}": f"_Float{format}" for format in ("16", "32", "64", "128", "32x", "64x")},
}
_LARGEST_EXPONENT: Final = 40_000  # beyond every format, whatever the digits


class LiteralError(Exception):
    pass


def integer(types: Types, text: str) -> tuple[int, CType | None]:
    """The type is None for an imaginary or fixed-point constant."""
    match = _INTEGER.fullmatch(text)
    if match is None or len(text) > MAX_LITERAL_DIGITS:
        raise LiteralError("invalid integer constant")
    digits, suffix = match[1], match[2].lower()
    try:
        value = int(digits, 8 if digits[0] == "0" and digits.isdigit() else 0)
    except ValueError:
        raise LiteralError(f"invalid integer constant {text}") from None
    unsigned = "u" in suffix
    if "wb" in suffix:
        return value, types.bit_precise(max(value.bit_length(), 1) + (not unsigned), not unsigned)
    if suffix.strip("ul"):
        return value, None
    for name in ("int", "long", "long long")[suffix.count("l") :]:
        if not unsigned and value <= types.named[name].integer.max:
            return value, types.named[name]
        may_be_unsigned = unsigned or digits[0] == "0" or (types.target.c89 and name != "int")
        if may_be_unsigned and value <= types.named[f"unsigned {name}"].integer.max:
            return value, types.named[f"unsigned {name}"]
    widest = types.named["unsigned long long"]
    if value > widest.integer.max:
        raise LiteralError(f"the integer constant {text} is too large for any type")
    return value, types.named.get("__int128", widest)


def _float_parts(text: str) -> re.Match[str]:
    match = (_HEXADECIMAL if text[1:2] in ("x", "X") else _DECIMAL).fullmatch(text)
    if match is None or len(text) > MAX_LITERAL_DIGITS:
        raise LiteralError("invalid floating constant")
    return match


def float_type(types: Types, text: str) -> tuple[str, CType | None]:
    """The number without its suffix, and its type: None if imaginary, decimal or fixed-point."""
    suffix = _float_parts(text)[4]
    if not suffix and types.target.single_precision_constants:
        return text, types.float_
    name = _FLOAT_SUFFIXES.get(suffix.lower())
    return text[: len(text) - len(suffix)], None if name is None else types.named[name]


def exact_float(text: str) -> Fraction:
    match = _float_parts(text)
    exponent = max(-_LARGEST_EXPONENT, min(int(match[3] or "0"), _LARGEST_EXPONENT))
    if match.re is _HEXADECIMAL:
        return int(match[1] + match[2], 16) * Fraction(2) ** (exponent - 4 * len(match[2]))
    return int(match[1] + match[2]) * Fraction(10) ** (exponent - len(match[2]))


def _unit_type(types: Types, prefix: str) -> CType:
    if prefix == "L":
        return types.wchar_t
    if prefix in ("u", "U"):
        return types.named[types.target.char16_type if prefix == "u" else types.target.char32_type]
    return types.named["unsigned char"] if prefix == "u8" and types.target.c23 else types.char


def _encode(text: str, size: int) -> list[int]:
    if size == 1:
        return list(text.encode("utf-8", "surrogateescape"))
    units: list[int] = []
    for character in text:
        code = ord(character)
        if 0xDC80 <= code <= 0xDCFF:
            units.append(code - 0xDC00)  # a byte that was not UTF-8
        elif size == 2 and code > 0xFFFF:
            units += [0xD7C0 + (code >> 10), 0xDC00 + (code & 0x3FF)]
        else:
            units.append(code)
    return units


def _code_units(text: str, size: int) -> list[int]:
    units: list[int] = []
    done = 0
    for match in _ESCAPE.finditer(text):
        units += _encode(text[done : match.start()], size)
        done = match.end()
        if match[1] or match[2]:
            code = int(match[1], 8) if match[1] else int(match[2], 16)
            units.append(code % (1 << 8 * size))
        elif match[3]:
            code = int(match[3][1:], 16)
            if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
                raise LiteralError(f"{match[0]} is not a valid character")
            units += _encode(chr(code), size)
        else:
            units += _encode(_SIMPLE_ESCAPES.get(match[4], match[4]), size)
    return units + _encode(text[done:], size)


def _as_values(units: list[int], type: CType) -> list[int]:
    top, modulus = type.integer.max, 1 << type.integer.bits
    return [unit - modulus if unit > top else unit for unit in units]


def character(types: Types, text: str) -> tuple[int, CType]:
    prefix, _, body = text[:-1].partition("'")
    type = _unit_type(types, prefix)
    units = _code_units(body, type.size)
    if not units:
        raise LiteralError("empty character constant")
    if prefix or len(units) == 1:
        return _as_values(units, type)[-1], type if prefix else types.int_
    packed = int.from_bytes(bytes(units[-types.int_.size :]), "big")
    return _as_values([packed], types.int_)[0], types.int_


def string(types: Types, pieces: list[str]) -> tuple[list[int], CType]:
    """The elements, with the final zero, and their type."""
    parts = [piece[:-1].partition('"') for piece in pieces]
    prefixes = {part[0] for part in parts if part[0]}
    if len(prefixes) > 1:
        raise LiteralError("adjacent string literals have different prefixes")
    type = _unit_type(types, "".join(prefixes))
    units = [unit for part in parts for unit in _code_units(part[2], type.size)]
    return _as_values([*units, 0], type), type
