"""The `scanf` family. Each number of conversions that may succeed is an outcome of its own."""

from typing import Final, final

from analyzer.ir.types import FloatType, PointerType, Type
from analyzer.libc.format_dialects import input_reading
from analyzer.libc.formats import FLOAT_LETTERS, Conversion, FormatString, parse_format
from analyzer.libc.library_call import LibraryCall, Size, Table
from analyzer.libc.numbers import parsed_range
from analyzer.libc.regions import Region, access, scalar_at
from analyzer.libc.scanning import ANY_BYTE
from analyzer.libc.stream_effects import STANDARD, use_stream
from analyzer.libc.streams import check_stream
from analyzer.libc.texts import NOT_ZERO, Text, longest, measure, note_text, put_text
from analyzer.libc.transfer import bytes_of, trust, write
from analyzer.libc.variadic import Arguments
from analyzer.limits import MAX_SCANF_OUTCOMES
from analyzer.memory.locations import Location
from analyzer.numeric.integers import constant, interval
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.node import Node
from analyzer.semantics.expressions.pointers import pointer_value
from analyzer.semantics.inputs import FINITE

_BASES: Final = {"d": 10, "u": 10, "o": 8}


@final
class _Item:
    """A checked destination: a scalar's `location`, or a `region` for characters."""

    def __init__(self, conversion: Conversion, pointer: Node) -> None:
        self.conversion = conversion
        self.pointer = pointer
        self.location: Location | None = None
        self.value: Value = ANY_BYTE
        self.region: Region | None = None
        self.text: Text | None = None


def _item(call: LibraryCall, conversion: Conversion, pointer: Node, source: Text | None) -> _Item:
    item, letter = _Item(conversion, pointer), conversion.letter
    available = longest(call) if source is None else source.length.value.hi
    most = min(int(conversion.width or "0") or available, available)
    if letter == "c":
        # Where the input ends early, glibc and newlib count the item all the same.
        item.region = access(
            call, pointer, Size(interval(1, int(conversion.width or "1") or 1)), True
        )
    elif letter in "s[":
        length = Size(interval(min(most, 1), most))
        item.text = Text(length, ANY_BYTE if source is None else NOT_ZERO)
        item.region = access(call, pointer, item.text.size(), True)
    elif letter in FLOAT_LETTERS:
        type = _real_type(call, conversion, pointer.expression.type)
        item.location, item.value = (
            scalar_at(call, pointer, type, True),
            call.machine.arbitrary(type),
        )
        call.state_assumption(FINITE)
    elif letter == "p":
        item.location = scalar_at(call, pointer, pointer.expression.type, True)
        item.value = call.machine.inputs.foreign
    else:
        integer = conversion.integer_type(call.model)
        item.location = scalar_at(call, pointer, integer, True)
        item.value = parsed_range(integer, most, _BASES.get(letter, 16), True)
        if letter == "n":
            item.value = interval(0, available).wrap(integer.min, integer.max)
    return item


def _real_type(call: LibraryCall, conversion: Conversion, pointer: Type) -> FloatType:
    """The data model does not give the floating types, so a plausible argument is believed."""
    model, given = call.model, pointer.target if isinstance(pointer, PointerType) else pointer
    narrowest = 4 if not conversion.length or model.int_.size == 2 else 8
    if conversion.length == "L" and model.pointer_size == 8:
        narrowest = 16
    widest = 4 if not conversion.length else 16 if conversion.length == "L" else 8
    if isinstance(given, FloatType) and narrowest <= given.size <= widest:
        return given
    return FloatType("floating", widest, 1, widest * 8)


def _store(call: LibraryCall, item: _Item) -> None:
    region, text = item.region, item.text
    if item.location is not None:
        call.machine.store(call.state, item.location, item.value)
        for portion in item.location.portions:
            call.machine.run.record_change(portion.owner, True)
    elif region is not None and text is not None:
        put_text(call, region, text)
        note_text(call, pointer_value(item.pointer), region, text)
        trust(call, region)
    elif region is not None:
        write(call, region, bytes_of(call, [(region.size.hi, ANY_BYTE)]))
        trust(call, region)


def _scan(call: LibraryCall, index: int, source: Text | None, stream: int) -> None:
    literal = measure(call, call.arguments[index]).literal()
    format = None if literal is None else parse_format(literal, True)
    if format is None or any(c.length and c.letter in "cs[" for c in format.conversions):
        call.unknown()
        return
    format = input_reading(call, format)
    arguments = Arguments(call, index + 1, False)
    items = []
    for conversion in format.conversions:
        if conversion.letter != "%" and not conversion.flags:
            pointer = arguments.pointer(conversion)
            if pointer is not None:
                items.append(_item(call, conversion, pointer, source))
    if source is None:
        use_stream(call, stream)
    failures: list[tuple[LibraryCall, int]] = []
    count = 0
    for item in items:
        if item.conversion.letter == "c" and item.region is not None and item.region.size.hi > 1:
            # Other libraries then fail, and leave what they have stored.
            some = Region(item.region.parts, item.region.flags, interval(0, item.region.size.hi))
            write(call, some, bytes_of(call, [(some.size.hi, ANY_BYTE)]))
        if item.conversion.letter != "n" or not _always_reached(format, item.conversion):
            failures.append((call.fork(), count))
        _store(call, item)
        count += item.conversion.letter != "n"
    if len(failures) > MAX_SCANF_OUTCOMES:
        for failed, _ in failures[1:]:
            call.machine.product.join(failures[0][0].state, failed.state)
        failures[0][0].give_input(interval(-1, failures[-1][1]))
    else:
        for failed, done in failures:
            failed.give_input(constant(done) if done else interval(-1, 0))
    call.give_input(constant(count) if count else interval(-1, 0))


def _always_reached(format: FormatString, conversion: Conversion) -> bool:
    """Whether nothing can fail between the previous item and this one."""
    index = format.conversions.index(conversion)
    previous = format.conversions[index - 1] if index else None
    skipped = previous is not None and bool(previous.flags or previous.letter == "%")
    return not skipped and not conversion.before.strip()


def _scanf(call: LibraryCall) -> None:
    _scan(call, 0, None, STANDARD)


def _fscanf(call: LibraryCall) -> None:
    check_stream(call, 0)
    _scan(call, 1, None, 0)


def _sscanf(call: LibraryCall) -> None:
    _scan(call, 1, measure(call, call.arguments[0]), STANDARD)


MODELS: Final[Table] = [
    ("scanf __isoc99_scanf __isoc23_scanf", "ip.", _scanf),
    ("fscanf __isoc99_fscanf __isoc23_fscanf", "ipp.", _fscanf),
    ("sscanf siscanf sscanf_P __isoc99_sscanf __isoc23_sscanf", "ipp.", _sscanf),
]
