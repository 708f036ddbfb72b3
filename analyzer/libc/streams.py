"""Files: opening and closing them, and input and output without a format."""

from typing import Final

from analyzer.ir.library import AVR_LIBC, GLIBC, MUSL
from analyzer.ir.types import PointerType
from analyzer.libc.allocation import failure_apart, give_block, new_block, release
from analyzer.libc.library_call import LibraryCall, Size, Table, exact_size
from analyzer.libc.regions import access, follow, scalar_at, unless_null
from analyzer.libc.scanning import ANY_BYTE
from analyzer.libc.stream_effects import (
    STANDARD,
    begin_buffers,
    is_opened,
    is_standard,
    lend,
    use_every_stream,
    use_stream,
)
from analyzer.libc.texts import Text, measure, write_text
from analyzer.libc.transfer import bytes_of, read, trust, write
from analyzer.memory.objects import OUTSIDE, MemoryObject
from analyzer.memory.pointers import NULL, Pointer, pointer_to
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.semantics.expressions.node import Node
from analyzer.semantics.heap import STREAM
from pytest_absint.common.kinds import BAD_POINTER, NULL_POINTER

_INQUIRIES: Final = ("feof", "ferror", "fileno", "clearerr")
_BUFSIZ: Final = {GLIBC: 8192, MUSL: 1024}  # in the others, it varies with the target
_MSG_TRUNC: Final = 0x30  # its bit on Linux and Zephyr, and that on the BSDs


def check_stream(call: LibraryCall, index: int) -> None:
    """`index` is that of the argument, or `STANDARD`."""
    if index == STANDARD:
        return
    stream = call.arguments[index]
    if is_standard(stream):
        call.declare(NULL_POINTER, BAD_POINTER)
    else:
        follow(call, stream, exact_size(0), False)


def _last_stream(call: LibraryCall, count: int) -> int:
    """Check the stream, if the call has one after its `count` other arguments."""
    index = count if len(call.arguments) > count else STANDARD
    check_stream(call, index)
    return index


def _fopen(call: LibraryCall) -> None:
    for index, argument in enumerate(call.arguments):
        if isinstance(call.types[index], PointerType):
            measure(call, argument)
    failure = failure_apart(call)
    give_block(call, _new_stream(call), failure)


def _new_stream(call: LibraryCall) -> MemoryObject:
    type = call.result_type
    size = max(type.target.size, 1) if isinstance(type, PointerType) else 1
    stream = new_block(call, exact_size(size), call.machine.inputs.foreign, STREAM)
    begin_buffers(call, stream)
    return stream


def _open_on(call: LibraryCall, memory: list[Pointer], writable: bool) -> None:
    failure = failure_apart(call)
    stream = _new_stream(call)
    for pointer in memory:
        lend(call, pointer_to(stream), pointer, writable)
    give_block(call, stream, failure)


def _fmemopen(call: LibraryCall) -> None:
    modes = measure(call, call.arguments[2]).literals
    writable = modes is None or any(mode not in (b"r", b"rb") for mode in modes)
    buffer = unless_null(call, 0)
    if buffer is not None:
        access(call, buffer, call.size(1), writable)
    _open_on(call, [] if buffer is None else [call.valid(0)], writable)


def _open_memstream(call: LibraryCall) -> None:
    for index, type in enumerate((call.types[0], call.model.size_t)):
        scalar_at(call, call.arguments[index], type, True)
    _open_on(call, [call.valid(0), call.valid(1)], True)


def _fclose(call: LibraryCall) -> None:
    check_stream(call, 0)
    use_stream(call, 0)
    owners = [target.owner for target in call.pointer(0).targets]
    outside = not is_standard(call.arguments[0])
    files = [owner for owner in owners if is_opened(owner) or (outside and owner.kind == OUTSIDE)]
    release(call, files, len(files) == len(owners))
    call.give_input(interval(-1, 0))


def _status(call: LibraryCall) -> None:
    check_stream(call, 0)
    if call.name not in _INQUIRIES:
        use_stream(call, 0)
    call.give_input(call.results_from(-1))


def _fflush(call: LibraryCall) -> None:
    if not call.pointer(0).may_be_null() or is_standard(call.arguments[0]):
        _status(call)
        return
    if (stream := unless_null(call, 0)) is not None:
        follow(call, stream, exact_size(0), False)
        use_stream(call, 0)
    use_every_stream(call)
    call.give_input(call.results_from(-1))


def _setvbuf(call: LibraryCall) -> None:
    check_stream(call, 0)
    if (buffer := unless_null(call, 1)) is not None:
        access(call, buffer, _bufsiz(call) if call.name == "setbuf" else call.size(-1), True)
        stream = None if is_standard(call.arguments[0]) else call.valid(0)
        lend(call, stream, call.valid(1), True)
    call.give_input(call.results_from(-1))


def _bufsiz(call: LibraryCall) -> Size:
    size = _BUFSIZ.get(call.model.library.name)
    if size is None:
        call.state_assumption("the buffer of `setbuf` has `BUFSIZ` bytes")
    return exact_size(size or 1)


def _on_names(call: LibraryCall) -> None:
    for index, argument in enumerate(call.arguments):
        name = unless_null(call, index) if call.name == "perror" else argument
        if name is not None:
            measure(call, name)
    if call.name == "perror":
        use_stream(call, STANDARD)
    call.give_input(interval(-1, 0))


def _puts(call: LibraryCall) -> None:
    measure(call, call.arguments[0])
    use_stream(call, _last_stream(call, 1))
    call.give_input(call.results_from(-1))


def _putc(call: LibraryCall) -> None:
    character = call.integer(0)
    use_stream(call, _last_stream(call, 1))
    result = interval(-1, 255)
    if call.model.library.name == AVR_LIBC and call.name != "ungetc":
        result = result.join(character)  # it does not convert that to `unsigned char`
    call.give_input(result)


def _getc(call: LibraryCall) -> None:
    use_stream(call, _last_stream(call, 0))
    call.give_input(interval(-1, 255))


def _fgets(call: LibraryCall) -> None:
    """`gets` has no size."""
    size = interval(1, call.model.size_t.max // 2)
    room = Size(size.shifted(-1))
    if len(call.arguments) > 1:
        given = call.integer(1)
        size = given.within(1, given.hi) or ZERO
        room = Size(size.shifted(-1), call.arguments[1].form(None).shifted(-1.0, -1.0))
        room.culprits = [call.arguments[1]]
    stream = _last_stream(call, 2)
    if size is ZERO:
        call.give(NULL)
        return
    failed = call.fork()
    line = Text(Size(interval(0, room.value.hi)).least(room), ANY_BYTE)
    trust(call, write_text(call, call.arguments[0], line))
    # After a read error, the buffer may have been written too.
    call.machine.product.join(failed.state, call.state)
    for outcome in (failed, call):
        use_stream(outcome, stream)
    failed.give(NULL)
    call.give(call.valid(0))


def _receive(call: LibraryCall, buffer: Node, size: Size) -> None:
    region = access(call, buffer, size.or_fewer(), True)
    write(call, region, bytes_of(call, [(region.size.hi, call.machine.inputs.foreign)]))
    trust(call, region)
    for part in region.parts:
        call.machine.run.record_change(part.owner, True)


def _send(call: LibraryCall, buffer: Node, size: Size) -> None:
    region = access(call, buffer, size, False)
    if region.size.hi:
        call.machine.escapes.escape(call.state, read(call, region))


def _transfer_items(call: LibraryCall) -> None:
    count = call.size(2)
    check_stream(call, 3)
    transfer = _receive if call.name.startswith("fread") else _send
    transfer(call, call.arguments[0], call.size(1).times(count))
    use_stream(call, 3)
    call.give_up_to(0, count)


def _transfer_bytes(call: LibraryCall) -> None:
    size = call.size(2)
    transfer = _receive if call.name in ("read", "recv") else _send
    whole_length = call.name == "recv" and _may_have_bits(call.integer(3), _MSG_TRUNC)
    transfer(call, call.arguments[1], size)
    if whole_length:
        call.give_input(call.results_from(-1))
    else:
        call.give_up_to(-1, size)


def _may_have_bits(value: IntValue, bits: int) -> bool:
    if value.count() > bits:
        return value.step % (1 << bits.bit_length()) != 0 or bool(value.lo & bits)
    return any(member & bits for member in value.members())


def _open(call: LibraryCall) -> None:
    measure(call, call.arguments[0])
    call.give_input(call.results_from(-1))


def _close(call: LibraryCall) -> None:
    call.give_input(constant(-1).join(ZERO))


MODELS: Final[Table] = [
    ("fopen fopen64", "ppp", _fopen),
    ("fdopen", "pip", _fopen),
    ("tmpfile", "p", _fopen),
    ("fclose", "ip", _fclose),
    ("fmemopen", "ppip", _fmemopen),
    ("open_memstream open_wmemstream", "ppp", _open_memstream),
    ("fflush", "ip", _fflush),
    ("feof ferror ftell fileno", "ip", _status),
    ("clearerr rewind", "_p", _status),
    ("fseek", "ipii", _status),
    ("setvbuf", "ippii", _setvbuf),
    ("setbuffer", "_ppi", _setvbuf),
    ("setbuf", "_pp", _setvbuf),
    ("remove", "ip", _on_names),
    ("rename", "ipp", _on_names),
    ("perror", "_p", _on_names),
    ("puts puts_P", "ip", _puts),
    ("fputs", "ipp", _puts),
    ("putchar", "ii", _putc),
    ("putc fputc ungetc _IO_putc", "iip", _putc),
    ("getchar", "i", _getc),
    ("getc fgetc _IO_getc", "ip", _getc),
    ("fgets", "ppip", _fgets),
    ("gets", "pp", _fgets),
    ("fread fwrite", "ipiip", _transfer_items),
    ("read write", "iipi", _transfer_bytes),
    ("recv send", "iipii", _transfer_bytes),
    ("open", "ipi.", _open),
    ("close", "ii", _close),
]
