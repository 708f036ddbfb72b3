"""What the name of a parameter or a field suggests."""

import re
from typing import Final

_WORD: Final = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_LENGTHS: Final = frozenset(["len", "length", "lenght", "count", "cnt", "quantity", "qty", "n"])
_NUMBERS: Final = frozenset(["nb", "num", "nbr", "number", "amount", "nmemb", "nitems", "nelem"])
_BYTES: Final = frozenset(["bytes", "nbytes", "nbyte", "octets", "bytecount"])
_CAPACITIES: Final = frozenset(["size", "sz", "siz", "cap", "capacity", "alloc", "allocated"])
_LIMITS: Final = frozenset(["max", "maximum", "room", "space", "avail", "available"])
_RESTS: Final = frozenset(["remaining", "remain", "left"])
_SIZES: Final = _LENGTHS | _NUMBERS | _BYTES | _CAPACITIES | _LIMITS | _RESTS
# As in `buflen`, or in the lower-case `bufsz`.
_SUFFIX: Final = re.compile(r"(\w+?)(len|length|size|sz|siz|count|cnt)")
# With one of these, a number is no count of elements.
_OTHER_UNITS: Final = frozenset(
    ["bit", "bits", "ms", "us", "ticks", "time", "timeout", "retry", "retries", "repeat", "min"]
)
# These say nothing of what is counted: `max_len` and `num_items` may measure any buffer.
_FILLERS: Final = frozenset(
    [
        "of",
        "in",
        "to",
        "the",
        "total",
        "u",
        "ul",
        "ux",
        "us",
        "uc",
        "x",
        "i",
        "p",
        "pc",
        "pv",
        "puc",
        "pu",
        "px",
        "ui",
        "dw",
        "w",
        "cb",
        "items",
        "item",
        "elements",
        "elems",
        "elem",
        "entries",
        "samples",
        "values",
        "words",
        "chars",
    ]
)
_BUFFERS: Final = frozenset(["buf", "buff", "buffer", "data", "array", "arr", "mem", "ptr"])
_ENDS: Final = frozenset(["end", "limit", "lim", "stop"])
_STARTS: Final = frozenset(["start", "begin", "base", "first"]) | _BUFFERS
_OPAQUE: Final = frozenset(
    [
        "user",
        "userdata",
        "arg",
        "args",
        "ctx",
        "context",
        "token",
        "state",
        "cookie",
        "priv",
        "opaque",
        "handle",
        "param",
        "self",
    ]
)
_TEXTS: Final = frozenset(
    [
        "name",
        "path",
        "filename",
        "fmt",
        "format",
        "label",
        "tag",
        "topic",
        "mode",
        "title",
        "prefix",
    ]
)
_STRINGS: Final = frozenset(["s", "str", "string", "text", "line"]) | _TEXTS
_ENDINGS: Final = frozenset(
    ["free", "deinit", "destroy", "delete", "close", "release", "dispose", "cleanup", "fini"]
)


def words(name: str) -> list[str]:
    found: list[str] = []
    for word in [each.lower() for each in _WORD.findall(name)]:
        joined = None if word in _SIZES else _SUFFIX.fullmatch(word)
        found += [word] if joined is None else [joined[1], joined[2]]
    return found


def is_size(name: str) -> bool:
    parts = words(name)
    if _OTHER_UNITS.intersection(parts) or not _SIZES.intersection(parts):
        return False
    if parts[-1] in ("num", "number", "nb", "n") and len(parts) > 1:
        return False  # `port_num` tells which, and `num_ports` how many
    # `max` alone is a size, but `max_speed` is not.
    return not subject(name) or bool((_SIZES - _LIMITS - _RESTS).intersection(parts))


def subject(name: str) -> set[str]:
    """What it is the size of, or the name of: `rx` for both `rx_len` and `rx_buf`."""
    return set(words(name)) - _SIZES - _FILLERS - _BUFFERS - _ENDS


def share_subject(a: str, b: str) -> bool:
    """One may be short for the other, as in `slen` and `src`."""
    return any(x.startswith(y) or y.startswith(x) for x in subject(a) for y in subject(b))


def is_capacity(name: str) -> bool:
    return bool((_CAPACITIES | _LIMITS).intersection(words(name)))


def counts_bytes(name: str) -> bool:
    return bool((_BYTES | {"byte"}).intersection(words(name)))


def is_end(name: str) -> bool:
    return bool(_ENDS.intersection(words(name)))


def is_start(name: str) -> bool:
    return bool(_STARTS.intersection(words(name)))


def is_opaque(name: str) -> bool:
    return bool(_OPAQUE.intersection(words(name)))


def is_text(name: str) -> bool:
    return bool(_TEXTS.intersection(words(name)))


def is_string(name: str) -> bool:
    return bool(_STRINGS.intersection(words(name)))


def resizes(function: str) -> bool:
    """As `realloc` and `mmap` do: the size is one that the memory is yet to have."""
    return bool(re.search("alloc|mmap|remap|resize|grow|reserve", function.lower()))


def is_destructor(name: str) -> bool:
    return bool(_ENDINGS.intersection(words(name)))
