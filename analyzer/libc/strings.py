"""The functions of `string.h` that work on terminated strings, and `memchr`."""

from contextlib import suppress
from typing import Final

from analyzer.libc.bytewise import ordering
from analyzer.libc.library_call import Failed, LibraryCall, Size, Table, exact_size
from analyzer.libc.regions import access, check_apart, follow
from analyzer.libc.scanning import Scan
from analyzer.libc.texts import (
    Text,
    longest,
    measure,
    note_text,
    put_text,
    report_scan,
    text_runs,
    write_text,
)
from analyzer.libc.transfer import bytes_of, write
from analyzer.memory.joining import JOIN
from analyzer.memory.pointers import NULL, join_optional
from analyzer.memory.raw import unsigned
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.numeric.rounding import int_down
from analyzer.semantics.expressions.node import Node, is_finite
from pytest_absint.common.kinds import UNSET


def _text(call: LibraryCall, index: int, most: Size | None = None) -> Text:
    return measure(call, call.arguments[index], most)


def _strlen(call: LibraryCall) -> None:
    length = _text(call, 0, call.size(1) if len(call.arguments) > 1 else None).length
    call.give(length.value, length.form)


def _strcpy(call: LibraryCall) -> None:
    target, source = call.arguments
    text = _text(call, 1)
    check_apart(call, target, text.size(), source, text.size())
    region = write_text(call, target, text)
    call.give(call.valid(0).moved(region.size.shifted(-1) if call.name == "stpcpy" else ZERO))


def _strncpy(call: LibraryCall) -> None:
    target, source, size = call.arguments[0], call.arguments[1], call.size(2)
    region = access(call, target, size, True)
    text = _text(call, 1, size)
    check_apart(call, target, size, source, text.size().least(size))
    length, most = text.length.value, region.size.hi
    length = interval(min(length.lo, most), min(length.hi, most))
    write(call, region, bytes_of(call, [*text_runs(text, length), (most - length.hi, ZERO)]))
    if length.hi < region.size.lo:
        note_text(call, call.pointer(0), region, text)
    call.give(call.valid(0).moved(length if call.name == "stpncpy" else ZERO))


def _append(call: LibraryCall, old: Text, new: Text, whole: Text) -> None:
    target, source = call.arguments[:2]
    check_apart(call, target, whole.size(), source, new.length)
    region = access(call, target, whole.size(), True)
    if old.length.value.is_constant:
        put_text(call, region.tail(old.length.value, new.size().value), new)
    else:
        # Before the old terminator nothing changes, so writing the whole text says as much.
        first = old.length.value.lo
        rest = Size(region.size.shifted(-1 - first))
        put_text(
            call, region.tail(constant(first), rest.value.shifted(1)), Text(rest, whole.characters)
        )
    note_text(call, call.pointer(0), region, whole)


def _strcat(call: LibraryCall) -> None:
    old, new = _text(call, 0), _text(call, 1, call.size(2) if len(call.arguments) > 2 else None)
    _append(call, old, new, old.followed_by(new))
    call.give(call.valid(0))


def write_bounded(call: LibraryCall, pointer: Node, text: Text, size: Size) -> None:
    """As much of the text as fits in `size` bytes with a terminator; nothing if that is 0."""
    positive = size.value.without(0)
    if positive is None:
        return
    room = Size(positive.shifted(-1), size.form.shifted(-1.0, -1.0))
    room.culprits = size.culprits
    if positive is size.value:
        write_text(call, pointer, text.cut(room))
        return
    machine, case = call.machine, call.fork()
    with machine.run.in_cases(), suppress(Failed):
        write_text(case, pointer, text.cut(room))
        machine.product.join(call.state, case.state)


def _strlcpy(call: LibraryCall) -> None:
    text, size = _text(call, 1), call.size(2)
    check_apart(call, call.arguments[0], text.size().least(size), call.arguments[1], text.size())
    write_bounded(call, call.arguments[0], text, size)
    call.give(text.length.value)


def _strlcat(call: LibraryCall) -> None:
    size = call.size(2)
    old, new = _text(call, 0, size), _text(call, 1)
    whole = old.followed_by(new)
    check_apart(call, call.arguments[0], whole.size().least(size), call.arguments[1], new.size())
    untouched = call.state.fork() if old.length.value.hi >= size.value.lo else None
    write_bounded(call, call.arguments[0], whole, size)
    if untouched is not None:
        call.machine.product.join(call.state, untouched)
    call.give(whole.length.value)


def _compare(call: LibraryCall) -> None:
    most = call.size(2) if len(call.arguments) > 2 else None
    second = _text(call, 1, most)
    # A comparison ends at the other string's terminator.
    first = _text(call, 0, None if most is None else most.least(second.size()))
    a, b = first.literals, second.literals
    if call.name not in ("strcmp", "strncmp"):
        call.give(ordering(call, True, True, True))
    elif a is not None and b is not None:
        pairs = [(x, y) for x in a for y in b]
        less, greater = any(x < y for x, y in pairs), any(x > y for x, y in pairs)
        call.give(ordering(call, less, any(x == y for x, y in pairs), greater))
    else:
        equal = first.length.value.meet(second.length.value) is not None
        if equal and call.keeps_outcomes() and call.machine.terminators.in_use:
            _give_equal(call.fork(), first, second)
            equal = False
        call.give(ordering(call, True, equal, True))


def _give_equal(call: LibraryCall, first: Text, second: Text) -> None:
    """Strings that are equal have one length, as far as they are compared."""
    for a, b in ((first, second), (second, first)):
        shortfall = a.length.form.negate().shifted(
            int_down(b.length.value.lo), int_down(b.length.value.lo)
        )
        if is_finite(shortfall) and not call.machine.product.guard(call.state, shortfall, False):
            return
    call.give(ZERO)


def _give_found(
    call: LibraryCall, offsets: IntValue | None, may_miss: bool, last: Size | None
) -> None:
    """A pointer into the first argument, at most `last` bytes in; or null."""
    if offsets is None:
        call.give(NULL)
        return
    found = call.valid(0).moved(offsets)
    if may_miss and not call.keeps_outcomes():
        call.give(JOIN.pointers(found, NULL))
        return
    if may_miss:
        call.fork().give(NULL)
    form = None
    if last is not None:
        form = call.arguments[0].form(None).add(last.form).shifted(int_down(-last.value.hi), 0.0)
    call.give(found, form)


def _give_among(call: LibraryCall, offsets: list[int]) -> None:
    """Each is where a search ends, or -1."""
    found: IntValue | None = None
    for offset in offsets:
        found = found if offset < 0 else join_optional(found, constant(offset))
    _give_found(call, found, -1 in offsets, None)


def _give_inside(call: LibraryCall, text: Text, margin: int) -> None:
    last = text.length.plus(exact_size(-margin))
    _give_found(call, interval(0, last.value.hi) if last.value.hi >= 0 else None, True, last)


def _strchr(call: LibraryCall) -> None:
    text, wanted = _text(call, 0), unsigned(call.integer(1), 8)
    if wanted is ZERO:
        _give_found(call, text.length.value, False, text.length)
    elif wanted.is_constant and text.literals is not None:
        backward = call.name in ("strrchr", "rindex")
        byte = wanted.lo
        _give_among(call, [s.rfind(byte) if backward else s.find(byte) for s in text.literals])
    else:
        _give_inside(call, text, 0 if wanted.contains(0) else 1)


def _strstr(call: LibraryCall) -> None:
    text, needle = _text(call, 0), _text(call, 1)
    if call.name == "strstr" and text.literals is not None and needle.literals is not None:
        _give_among(call, [s.find(part) for s in text.literals for part in needle.literals])
    else:
        _give_inside(call, text, 1 if call.name == "strpbrk" else needle.length.value.lo)


def _strspn(call: LibraryCall) -> None:
    text, members = _text(call, 0), _text(call, 1).literal()
    literal = text.literal()
    if literal is None or members is None:
        call.give_up_to(0, text.length)
    else:
        ends = [i for i, byte in enumerate(literal) if (byte in members) != (call.name == "strspn")]
        call.give(constant(ends[0] if ends else len(literal)))


def _memchr(call: LibraryCall) -> None:
    pointer, size = call.arguments[0], call.size(2)
    resolved = follow(call, pointer, exact_size(0), False)
    call.declare(UNSET)
    scan = Scan(call, resolved, unsigned(call.integer(1), 8), min(size.value.hi, longest(call)))
    if scan.overrun is not None:
        access(call, pointer, size.or_fewer(), False)
    report_scan(call, pointer, scan, False, False)
    found = None if scan.found is None else scan.found.within(0, size.value.hi - 1)
    may_miss = scan.exhausted or scan.overrun is not None or found is None
    may_miss = may_miss or (scan.found is not None and scan.found.hi >= size.value.lo)
    _give_found(call, found, may_miss, size.plus(exact_size(-1)))


MODELS: Final[Table] = [
    ("strlen strlen_P", "ip", _strlen),
    ("strnlen", "ipi", _strlen),
    ("strcpy stpcpy strcpy_P", "ppp", _strcpy),
    ("strncpy stpncpy strncpy_P", "pppi", _strncpy),
    ("strcat strcat_P", "ppp", _strcat),
    ("strncat", "pppi", _strcat),
    ("strlcpy", "ippi", _strlcpy),
    ("strlcat", "ippi", _strlcat),
    ("strcmp strcasecmp strcoll strcmp_P", "ipp", _compare),
    ("strncmp strncasecmp strncmp_P", "ippi", _compare),
    ("strchr strrchr index rindex", "ppi", _strchr),
    ("strstr strcasestr strpbrk", "ppp", _strstr),
    ("strspn strcspn", "ipp", _strspn),
    ("memchr", "ppii", _memchr),
]
