"""Streams and descriptors that own none of the program's memory."""

from typing import Final

from analyzer.witness.execution import terms
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.memory import NULL, OUTSIDE, STREAM, Block, Pointer
from analyzer.witness.execution.pointers import is_null
from analyzer.witness.execution.run import READING
from analyzer.witness.execution.terms import Number
from analyzer.witness.libc.call import Call, Model

LONGEST_INPUT: Final = 4096


def check_stream(call: Call, stream: Pointer) -> None:
    block = stream.block
    if is_null(stream):
        raise call.run.fault("null-dereference", call.span, False)
    if block.kind not in (STREAM, OUTSIDE):
        raise Inexact("this is no stream")
    if not block.alive:
        raise call.run.fault("invalid-pointer", call.span, False)
    block.undecided = False
    call.run.portable = call.run.portable and block.name in ("stdout", "stderr")


def _open(call: Call, name: Pointer, mode: Pointer) -> Pointer:
    call.text(name)
    call.text(mode)
    if call.fails():
        call.report(NULL)
        return NULL
    call.run.portable = False
    return Pointer(Block("a file", STREAM, -1), 0)


def _close(call: Call, stream: Pointer) -> int:
    check_stream(call, stream)
    if stream.block.name in ("stdin", "stdout", "stderr"):
        raise Inexact("a standard stream serves all runs")
    stream.block.end()
    return 0


def _flush(call: Call, stream: Pointer) -> int:
    if not is_null(stream):
        check_stream(call, stream)
    return 0


def _put_text(call: Call, text: Pointer, stream: Pointer | None = None) -> int:
    if stream is not None:
        check_stream(call, stream)
    call.text(text)
    return call.nonzero(1)


def _put_character(call: Call, c: Number, stream: Pointer | None = None) -> Number:
    if stream is not None:
        check_stream(call, stream)
    return c & 255


def _write(call: Call, data: Pointer, size: Number, count: Number, stream: Pointer) -> Number:
    check_stream(call, stream)
    call.check(data, terms.combine("*", size, count))
    return count if size else 0


def _write_descriptor(call: Call, _: Number, data: Pointer, size: Number, *flags: Number) -> Number:
    call.check(data, size)
    return call.any_result(-1, size + 0)


def _get_character(call: Call, stream: Pointer | None = None) -> Number:
    if stream is not None:
        check_stream(call, stream)
    return call.any_result(-1, 255)


def _receive(call: Call, to: Pointer, count: Number, lo: int = 0) -> list[Number]:
    call.check(to, count, True)
    call.run.portable = False
    source = f"what {call.name} reads"
    data = [call.run.draw(READING, source, lo, 255) for _ in range(count)]
    call.run.note(READING, source, bytes(data))
    return data


def _read_descriptor(call: Call, _: Number, to: Pointer, size: Number, flags: Number = 0) -> Number:
    if flags:
        raise Inexact("the flags of `recv` have no exact model")
    count = call.any_result(-1, min(size + 0, LONGEST_INPUT))
    call.put(to, _receive(call, to, count) if count > 0 else [])
    return count


def _read(call: Call, to: Pointer, size: Number, most: Number, stream: Pointer) -> Number:
    check_stream(call, stream)
    count = call.any_result(0, min(most + 0, LONGEST_INPUT) if size else 0)
    call.put(to, _receive(call, to, terms.combine("*", count, size)))
    return count


def _read_line(call: Call, to: Pointer, size: Number, stream: Pointer) -> Pointer:
    check_stream(call, stream)
    if size < 2:
        raise Inexact("libraries differ in what `fgets` does without room")
    if call.fails():
        call.report(NULL)
        return NULL
    count = call.run.draw(READING, "the length of a line", 1, min(size - 1, LONGEST_INPUT))
    call.check(to, terms.combine("+", count, 1), True)
    data = _receive(call, to, count)
    if ord("\n") in data[:-1]:
        raise Inexact("a line has only one end")
    call.put(to, [*data, 0])
    return to


def _set_buffer(
    call: Call, stream: Pointer, buffer: Pointer, _: Number = 0, size: Number = None
) -> int:
    check_stream(call, stream)
    if is_null(buffer):
        return 0
    if size is not None:
        call.check(buffer, size, True)
    raise Inexact("what a stream writes to its buffer is not known")


MODELS: Final[list[Model]] = [
    ("setvbuf", "ippii", _set_buffer),
    ("setbuf", "_pp", _set_buffer),
    ("fopen", "ppp", _open),
    ("fclose", "ip", _close),
    ("fflush", "ip", _flush),
    ("puts", "ip", _put_text),
    ("fputs", "ipp", _put_text),
    ("putchar", "ii", _put_character),
    ("putc fputc", "iip", _put_character),
    ("fwrite", "ipiip", _write),
    ("write", "iipi", _write_descriptor),
    ("send", "iipii", _write_descriptor),
    ("getchar", "i", _get_character),
    ("getc fgetc", "ip", _get_character),
    ("read", "iipi", _read_descriptor),
    ("recv", "iipii", _read_descriptor),
    ("fread", "ipiip", _read),
    ("fgets", "ppip", _read_line),
]
