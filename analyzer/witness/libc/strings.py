"""`string.h`."""

from typing import Final

from analyzer.witness.execution import terms
from analyzer.witness.execution.formats import BYTE
from analyzer.witness.execution.memory import NULL, Pointer
from analyzer.witness.execution.pointers import is_null
from analyzer.witness.execution.terms import INF, Number
from analyzer.witness.libc.call import Call, Model


def _move(call: Call, to: Pointer, source: Pointer, size: Number) -> Pointer:
    call.check(source, size)
    call.check(to, size, True)
    if "cpy" in call.name:
        call.require_apart(to, size, source, size)
    if call.is_volatile(source):
        call.interpreter.outside.refresh(source.block, source.offset + 0, size + 0, BYTE)
    cells = call.memory.read(source.block, source.offset + 0, size + 0)
    call.memory.write(to.block, to.offset + 0, size + 0, cells)
    return to.moved(size) if call.name == "mempcpy" else to


def _set(call: Call, to: Pointer, byte: Number, size: Number) -> Pointer:
    call.check(to, size, True)
    call.memory.fill(to.block, to.offset + 0, size + 0, terms.wrap(byte, 0, 255))
    return to


def _compare_bytes(call: Call, a: Pointer, b: Pointer, size: Number) -> int:
    call.check(a, size)
    call.check(b, size)
    pairs = [(call.byte(a, index), call.byte(b, index)) for index in range(size)]
    return call.nonzero(next(((x > y) - (x < y) for x, y in pairs if not call.equal(x, y)), 0))


def _compare(call: Call, a: Pointer, b: Pointer, most: Number = INF) -> int:
    index = 0
    if not most:
        call.check(a, 0)
        call.check(b, 0)
    while index < most:
        x, y = call.byte(a, index), call.byte(b, index)
        if "case" in call.name:
            x, y = (byte + 32 if 65 <= byte <= 90 else byte for byte in (x, y))
        if not call.equal(x, y, f"{min(index, 16)} {x if terms.is_traced(y) else y}"):
            return call.nonzero((x > y) - (x < y))
        if not x:
            break
        index += 1
    return 0


def _length(call: Call, text: Pointer, most: Number = INF) -> int:
    return len(call.text(text, most))


def _copy(call: Call, to: Pointer, source: Pointer) -> Pointer:
    text = call.text(source)
    call.check(to, len(text) + 1, True)
    call.require_apart(to, len(text) + 1, source, len(text) + 1)
    call.put(to, [*text, 0])
    return to.moved(len(text)) if call.name == "stpcpy" else to


def _copy_padded(call: Call, to: Pointer, source: Pointer, size: Number) -> Pointer:
    text = call.text(source, size)
    call.check(to, size, True)
    call.require_apart(to, size, source, min(len(text) + 1, size))
    call.put(to, text + [0] * (size - len(text)))
    return to


def _append(call: Call, to: Pointer, source: Pointer, most: Number = INF) -> Pointer:
    length, text = _length(call, to), call.text(source, most)
    call.check(to, length + len(text) + 1, True)
    call.require_apart(to, length + len(text) + 1, source, min(len(text) + 1, most))
    call.put(to.moved(length), [*text, 0])
    return to


def _copy_limited(call: Call, to: Pointer, source: Pointer, size: Number) -> int:
    text = call.text(source)
    if size:
        call.put(to, [*text[: size - 1], 0])
    return len(text)


def _find(call: Call, text: Pointer, wanted: Number) -> Pointer:
    index, wanted = 0, terms.wrap(wanted, 0, 255)
    for byte in call.characters(text):
        if call.equal(byte, wanted):
            return text.moved(index)
        index += 1
    return NULL if wanted else text.moved(index)


def _find_last(call: Call, text: Pointer, wanted: Number) -> Pointer:
    found = [i for i, byte in enumerate([*call.text(text), 0]) if call.equal(byte, wanted & 255)]
    return text.moved(found[-1]) if found else NULL


def _find_byte(call: Call, data: Pointer, wanted: Number, size: Number) -> Pointer:
    call.check(data, 0)
    for index in range(size):
        if call.equal(call.byte(data, index), wanted & 255):
            return data.moved(index)
    return NULL


def _find_text(call: Call, text: Pointer, wanted: Pointer) -> Pointer:
    index = bytes(call.text(text)).find(bytes(call.text(wanted)))
    return NULL if index < 0 else text.moved(index)


def _span(call: Call, text: Pointer, others: Pointer, inside: bool) -> int:
    members, count = call.text(others), 0
    for byte in call.characters(text):
        if any(call.equal(byte, member) for member in members) != inside:
            break
        count += 1
    return count


def _find_any(call: Call, text: Pointer, others: Pointer) -> Pointer:
    found = text.moved(_span(call, text, others, False))
    return found if call.byte(found) else NULL


def _token(call: Call, text: Pointer, separators: Pointer) -> Pointer:
    start = call.library.token if is_null(text) else text
    if start is None:
        raise call.run.fault("null-dereference", call.span, False)
    start = start.moved(_span(call, start, separators, True))
    end = call.library.token = start.moved(_span(call, start, separators, False))
    if call.byte(end):
        call.put(end, [0])
        call.library.token = end.moved(1)
    return start if end.offset > start.offset else NULL


MODELS: Final[list[Model]] = [
    ("memcpy memcpy_P mempcpy memmove", "pppi", _move),
    ("memset", "ppii", _set),
    ("bzero explicit_bzero", "_pi", lambda call, to, size: _set(call, to, 0, size)),
    ("memcmp", "ippi", _compare_bytes),
    ("memchr", "ppii", _find_byte),
    ("strlen strlen_P", "ip", _length),
    ("strnlen", "ipi", _length),
    ("strcpy stpcpy strcpy_P", "ppp", _copy),
    ("strncpy", "pppi", _copy_padded),
    ("strcat", "ppp", _append),
    ("strncat", "pppi", _append),
    ("strlcpy", "ippi", _copy_limited),
    ("strcmp strcasecmp strcmp_P", "ipp", _compare),
    ("strncmp strncasecmp", "ippi", _compare),
    ("strchr", "ppi", _find),
    ("strrchr", "ppi", _find_last),
    ("strstr", "ppp", _find_text),
    ("strpbrk", "ppp", _find_any),
    ("strspn", "ipp", lambda call, text, others: _span(call, text, others, True)),
    ("strcspn", "ipp", lambda call, text, others: _span(call, text, others, False)),
    ("strtok", "ppp", _token),
]
