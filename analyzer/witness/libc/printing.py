"""The `printf` family, for the conversions that all libraries write alike."""

import math
import re
from typing import Final

from analyzer.ir.library import GLIBC, MUSL
from analyzer.ir.types import FloatType, IntType, PointerType, Type
from analyzer.witness.execution import terms
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.memory import Pointer, Value
from analyzer.witness.execution.terms import INF, Number
from analyzer.witness.libc.call import Call, Model
from analyzer.witness.libc.streams import check_stream

_CONVERSION: Final = re.compile(r"%([-+ 0#]*)(\*|\d*)(?:\.(\*|\d*))?(hh|h|ll|l|j|z|t|L|)(.?)", re.S)
_EVERYWHERE: Final = re.compile(r"%[-+ 0]*\d*(\.\d+)?l?[diuxXocs%]")
_LONGEST: Final = 4096


class _Formatter:
    def __init__(self, call: Call, arguments: tuple[Value, ...]) -> None:
        self._call = call
        types = [argument.type for argument in call.instruction.arguments]
        self._rest = list(zip(arguments, types[len(types) - len(arguments) :], strict=True))
        self.strings: list[tuple[Pointer, int]] = []  # those that it has read, with their sizes

    def text(self, format: Pointer) -> str:
        return _CONVERSION.sub(self._converted, self._string(format, INF))

    def _string(self, pointer: Pointer, most: Number) -> str:
        text = bytes(self._call.text(pointer, most)).decode("latin-1")
        self.strings.append((pointer, min(len(text) + 1, most)))
        return text

    def _next(self, wanted: type[Type]) -> tuple[Value, Type]:
        if not self._rest:
            raise self._call.run.fault("uninitialized", self._call.span, False)
        if not isinstance(self._rest[0][1], wanted):
            kind = "invalid-pointer" if wanted is PointerType else "uninitialized"
            raise self._call.run.fault(kind, self._call.span, False)
        return self._rest.pop(0)

    def _amount(self, written: str | None) -> int | None:
        if written is None:
            return None
        amount = int(self._next(IntType)[0] if written == "*" else written[:9] or 0)
        if not 0 <= amount <= _LONGEST:
            raise Inexact("a field is too wide")
        return amount

    def _converted(self, match: re.Match[str]) -> str:
        flags, _, _, length, letter = match.groups()
        is_complete = self._call.run.model.library.name in (GLIBC, MUSL)
        if "#" in flags or not (is_complete or _EVERYWHERE.fullmatch(match[0])):
            raise Inexact(f"libraries differ in what `{match[0]}` prints")
        width, precision = self._amount(match[2]) or 0, self._amount(match[3])
        head = f"%{flags}{width or ''}" + ("" if precision is None else f".{precision}")
        if match[0] == "%%":
            return "%"
        if letter and letter in "diuxXo":
            value = self._integer(length, letter in "di")
            if precision is not None and ("0" in flags or not (value or precision)):
                raise Inexact("Python prints this otherwise")
            head = head if letter in "di" else re.sub("[+ ]", "", head)
            return f"{head}{letter}" % value
        if letter == "n":
            self._call.check(self._next(PointerType)[0], 1, True)
        if letter in ("c", "s") and not length:
            if letter == "c":
                text = chr(self._next(IntType)[0] & 255)
            else:
                text = self._string(
                    self._next(PointerType)[0], INF if precision is None else precision
                )
            return text.ljust(width) if "-" in flags else text.rjust(width)
        if letter and letter in "feEgG" and length in ("", "l"):
            value, type = self._next(FloatType)
            if math.isfinite(value) and type.size == 8:
                return str(f"{head}{letter}" % value)
        raise Inexact(f"`{match[0]}` has no exact model")

    def _integer(self, length: str, signed: bool) -> int:
        value, type = self._next(IntType)
        model = self._call.run.model
        sizes = {"ll": 8, "j": 8, "l": max(model.pointer_size, 4), "z": model.size_t.size}
        if type.size != sizes.get(length.replace("t", "z"), model.int_.size):
            raise Inexact("an argument has another size than its conversion")
        bits = {"h": 16, "hh": 8}.get(length, type.size * 8)
        lo = -(1 << bits - 1) if signed else 0
        return terms.wrapped(value, lo, lo + (1 << bits) - 1)


def _print(call: Call, format: Pointer, *arguments: Value) -> int:
    call.library.printed.append(_Formatter(call, arguments).text(format))
    return len(call.library.printed[-1])


def _print_to_stream(call: Call, stream: Pointer, format: Pointer, *arguments: Value) -> int:
    check_stream(call, stream)
    return _print(call, format, *arguments)


def _print_limited(
    call: Call, to: Pointer, size: Number, format: Pointer, *arguments: Value
) -> int:
    formatter = _Formatter(call, arguments)
    data = formatter.text(format).encode("latin-1")
    if size:
        kept = [*data[: min(len(data), size - 1)], 0]
        for pointer, length in formatter.strings:
            call.require_apart(to, len(kept), pointer, length)
        call.put(to, kept)
    return len(data)


MODELS: Final[list[Model]] = [
    ("printf", "ip.", _print),
    ("fprintf", "ipp.", _print_to_stream),
    ("sprintf", "ipp.", lambda call, to, *rest: _print_limited(call, to, INF, *rest)),
    ("snprintf", "ipip.", _print_limited),
]
