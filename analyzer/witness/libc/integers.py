"""Integer functions, `ctype.h`, conversions from text, and the builtins that count bits."""

import re
import string
from collections.abc import Callable
from typing import Final

from analyzer.ir.types import FloatType, IntType, RecordType
from analyzer.witness.execution import arithmetic, terms
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import format_of, largest
from analyzer.witness.execution.memory import STATIC, Block, Cells, Pointer
from analyzer.witness.execution.pointers import is_null
from analyzer.witness.execution.terms import Number
from analyzer.witness.libc.call import Call, Model

_GRAPHIC: Final = string.ascii_letters + string.digits + string.punctuation
_CLASSES: Final = {
    "isupper": string.ascii_uppercase,
    "islower": string.ascii_lowercase,
    "isalpha": string.ascii_letters,
    "isdigit": string.digits,
    "isxdigit": string.hexdigits,
    "isalnum": string.ascii_letters + string.digits,
    "isspace": string.whitespace,
    "isblank": " \t",
    "ispunct": string.punctuation,
    "isgraph": _GRAPHIC,
    "isprint": _GRAPHIC + " ",
    "iscntrl": "".join(map(chr, [*range(32), 127])),
}
_RUNS: Final = {
    name: [
        match.span()
        for match in re.finditer("1+", "".join("01"[chr(c) in members] for c in range(128)))
    ]
    for name, members in _CLASSES.items()
}
_DECIMAL: Final = re.compile(rb"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def _check_character(call: Call, c: Number) -> None:
    if call.run.watches(call.span):
        call.run.watch("out-of-bounds", call.span, c, -1, 255)
    if not -1 <= c <= 255:
        raise call.run.fault("out-of-bounds", call.span, False)


def _is_in(call: Call, name: str, c: Number) -> bool:
    _check_character(call, c)
    tests = ((lo, terms.within(c, lo, end - 1)) for lo, end in _RUNS[name])
    return any(call.run.decide((call.span, lo), test) for lo, test in tests)


def _change_case(call: Call, c: Number) -> Number:
    name, step = ("isupper", 32) if call.name == "tolower" else ("islower", -32)
    return terms.combine("+", c, step) if _is_in(call, name, c) else c


def _absolute(call: Call, x: Number) -> Number:
    if call.run.watches(call.span):
        call.run.watch("signed-overflow", call.span, x, -call.integer.max, terms.INF)
    if x == call.integer.min:
        raise call.run.fault("signed-overflow", call.span, False)
    negative = call.run.decide((call.span, "sign"), terms.within(x, -terms.INF, -1))
    return terms.combine("-", 0, x) if negative else x


def _divide(call: Call, a: Number, b: Number) -> Cells:
    record = call.result_type
    assert isinstance(record, RecordType)
    call.run.portable = call.run.portable and bool(b)
    arithmetic.check_divisor(call.run, call.span, b, call.run.watches(call.span))
    cells: Cells = {}
    for field in record.fields:
        format, value = format_of(field.type), terms.combine("/%"[field.name == "rem"], a, b)
        if terms.quotient(a, b) > format.hi:
            raise call.run.fault("signed-overflow", call.span, False)
        cells[field.bit_offset // 8] = (value, format)
    return cells


def _counting(count: Callable[[int, int], int], needs_a_bit: bool = False) -> Callable[..., Number]:
    def model(call: Call, x: Number) -> Number:
        bits = call.instruction.arguments[0].type.size * 8
        if needs_a_bit and call.run.watches(call.span):
            call.run.watch("invalid-shift", call.span, x, 0, 0, False)
        if needs_a_bit and not x:
            raise call.run.fault("invalid-shift", call.span)

        def of(n: int) -> int:
            return count(n & (1 << bits) - 1, bits)

        return terms.applied(of, of(x), x)

    return model


def _swapped(n: int, bits: int) -> int:
    return int.from_bytes(n.to_bytes(bits // 8, "little"), "big")


def _network_order(call: Call, x: Number) -> Number:
    return x if call.memory.big_endian else _counting(_swapped)(call, x)


def _set_end(call: Call, end: Pointer | None, text: Pointer, length: int) -> None:
    if end is not None and not is_null(end):
        format = format_of(call.instruction.arguments[0].type)
        call.check(end, format.size, True)
        call.memory.store(end.block, end.offset + 0, format, text.moved(length))


def _to_integer(call: Call, text: Pointer, end: Pointer | None = None, base: Number = 10) -> int:
    data, type = bytes(call.text(text)).lower(), call.integer
    match = re.match(rb"\s*([-+]?)(0x(?=[0-9a-f]))?" if base in (0, 16) else rb"\s*([-+]?)()", data)
    assert match is not None
    start = match.end()
    if not (base == 0 or 2 <= base <= 36) or data[start : start + 2] == b"0b":
        raise Inexact("libraries differ in how they read this number")
    base = base or (16 if match[2] else 8 if data[start : start + 1] == b"0" else 10)
    rest = data[start:].lstrip((string.digits + string.ascii_lowercase)[:base].encode())
    digits = data[start : len(data) - len(rest)]
    value = int(digits[:200] or b"0", base) * (-1 if match[1] == b"-" else 1)
    if not (type.min if type.signed else -type.max) <= value <= type.max or len(digits) > 200:
        raise Inexact("a number in a text is out of range")
    _set_end(call, end, text, start + len(digits) if digits else 0)
    return terms.wrapped(value, type.min, type.max)


def _to_real(call: Call, text: Pointer, end: Pointer | None = None) -> float:
    data, type = bytes(call.text(text)), call.result_type
    match = _DECIMAL.match(data)
    value = float(match[0]) if match else 0.0
    is_double = isinstance(type, FloatType) and type.bits == 64
    if not is_double or abs(value) > largest(64) or re.match(rb"(?i)\s*[-+]?(0x|inf|nan)", data):
        raise Inexact("this number is not read exactly")
    _set_end(call, end, text, match.end() if match else 0)
    return value


def _errno(call: Call) -> Pointer:
    """No model that sets it goes on, so it holds what the program stored."""
    if call.library.errno is None:
        block = Block("errno", STATIC, call.run.model.int_.size, call.run.model.int_)
        block.zeroed = True
        call.library.errno = Pointer(block, 0)
    return call.library.errno


def _random(call: Call) -> Number:
    assert isinstance(call.result_type, IntType)
    return call.any_result(0, call.run.model.rand_max)


_BITS: Final[list[Model]] = [
    ("clz clzl clzll", "ii", _counting(lambda n, bits: bits - n.bit_length(), True)),
    ("ctz ctzl ctzll", "ii", _counting(lambda n, bits: (n & -n).bit_length() - 1, True)),
    ("popcount popcountl popcountll", "ii", _counting(lambda n, bits: n.bit_count())),
    ("parity parityl parityll", "ii", _counting(lambda n, bits: n.bit_count() & 1)),
    ("bswap16 bswap32 bswap64", "ii", _counting(_swapped)),
    ("prefetch arm_dmb arm_dsb arm_isb arm_nop avr_nop avr_wdr", "_.", lambda call, *_: None),
    ("avr_delay_cycles", "_i", lambda call, _: None),
]
BUILTINS: Final = frozenset(name for names, _, _ in _BITS for name in names.split())
MODELS: Final[list[Model]] = [
    *_BITS,
    ("ffs ffsl ffsll", "ii", _counting(lambda n, bits: (n & -n).bit_length())),
    ("htons htonl ntohs ntohl", "ii", _network_order),
    (" ".join(_CLASSES), "ii", lambda call, c: call.nonzero(_is_in(call, call.name, c))),
    ("tolower toupper", "ii", _change_case),
    ("abs labs llabs imaxabs", "ii", _absolute),
    ("div ldiv lldiv", "rii", _divide),
    ("rand", "i", _random),
    ("srand", "_i", lambda call, seed: None),
    ("atoi atol atoll", "ip", _to_integer),
    ("strtol strtoul strtoll strtoull", "ippi", _to_integer),
    ("atof", "fp", _to_real),
    ("strtod", "fpp", _to_real),
    ("__errno_location __errno __error", "p", _errno),
]
