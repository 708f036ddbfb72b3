"""Ending the program, `errno`, time and the environment."""

from typing import Final

from analyzer.errors import AnalysisError
from analyzer.ir.library import AVR_LIBC, GLIBC, MUSL, NEWLIB
from analyzer.ir.types import IntType, PointerType, RecordType, Type
from analyzer.libc.library_call import Library, LibraryCall, Size, Table, exact_size
from analyzer.libc.regions import access, scalar_at, store_optional, unless_null
from analyzer.libc.scanning import ANY_BYTE
from analyzer.libc.strings import write_bounded
from analyzer.libc.texts import longest, measure, unknown_text
from analyzer.libc.transfer import bytes_of, write
from analyzer.memory.content import Content, Segment, filled
from analyzer.memory.joining import JOIN
from analyzer.memory.pointers import FOREIGN, NULL, Pointer, pointer_to
from analyzer.numeric.floats import between
from analyzer.numeric.integers import ZERO, interval

_FROM_OUTSIDE: Final = Pointer([], None, None, FOREIGN)
_LATEST: Final = 1 << 56  # in seconds or ticks: no clock gets there
_FIELDS: Final = {
    "tm_sec": (0, 60),
    "tm_min": (0, 59),
    "tm_hour": (0, 23),
    "tm_mday": (1, 31),
    "tm_mon": (0, 11),
    "tm_wday": (0, 6),
    "tm_yday": (0, 365),
    "tm_isdst": (-1, 1),
    "tv_usec": (0, 999_999),
    "tv_nsec": (0, 999_999_999),
    "tv_sec": (0, _LATEST),
}


def _exit(call: LibraryCall) -> None:
    call.library.environment.exit(call.state)


def _abort(call: LibraryCall) -> None:
    """Nothing follows."""


def _atexit(call: LibraryCall) -> None:
    call.machine.escapes.escape(call.state, call.pointer(0))
    call.give_any()


def _refuse(call: LibraryCall) -> None:
    if call.machine.run.checking:
        span = call.span
        message = f"`{call.name}` is not supported: it jumps to another place in the program"
        raise AnalysisError(message, span.file, span.line, span.source.locate(span).column)


def describe_library_variables(library: Library) -> None:
    """Any call may set these, so each read may give any value."""
    for name in ("errno", "signgam"):
        owner = library.variables.get(name)
        if owner is not None and isinstance(owner.type, IntType):
            owner.make_volatile()


def _errno(call: LibraryCall) -> None:
    type = call.model.int_
    owner = call.library.own_object(
        "errno", type, type.size, interval(type.min, type.max), volatile=True
    )
    call.give(pointer_to(owner))


def _time(call: LibraryCall) -> None:
    type = call.result_type if not call.arguments else call.pointee(0)
    if not isinstance(type, IntType):
        call.unknown()
        return
    # A narrow clock wraps around.
    value = interval(-1, _LATEST).wrap(type.min, type.max)
    if call.arguments:
        store_optional(call, 0, value)
    call.give_input(value)


def _difftime(call: LibraryCall) -> None:
    call.give(between(-(2.0**65), 2.0**65))


def _record(call: LibraryCall, type: Type) -> Content:
    """A record from outside, whose fields have the ranges that the standards give them."""
    content = filled(0, type.size * 8, call.machine.inputs.foreign, call.machine.space.big_endian)
    for field in type.fields if isinstance(type, RecordType) else []:
        if field.name in _FIELDS and isinstance(field.type, IntType):
            lo, hi = _FIELDS[field.name]
            if field.name == "tm_isdst" and call.model.library.name not in (GLIBC, MUSL, NEWLIB):
                lo, hi = field.type.min, field.type.max  # avr-libc stores an offset in seconds
            value, width = (
                interval(lo, hi).wrap(field.type.min, field.type.max),
                field.type.size * 8,
            )
            content = content.replaced(
                [Segment(field.bit_offset, field.bit_offset + width, width, value)]
            )
    return content


def _fill_record(call: LibraryCall, index: int) -> None:
    pointer, type = call.arguments[index], call.pointee(index)
    write(call, access(call, pointer, exact_size(type.size), True), _record(call, type))


def _calendar(call: LibraryCall) -> None:
    machine, type, clock = call.machine, call.result_type, call.pointee(0)
    if not isinstance(type, PointerType) or min(type.target.size, clock.size) <= 0:
        call.unknown()
        return
    scalar_at(call, call.arguments[0], clock, False)
    if "set_dst" in call.library.functions and call.name.startswith("localtime"):
        call.state = call.library.environment.run_outside(call.state, [])  # avr-libc calls it back
    if len(call.arguments) > 1:
        _fill_record(call, 1)
        result = call.valid(1)
    else:
        content = _record(call, type.target)
        owner = call.library.own_object("the calendar time", type.target, type.target.size, content)
        machine.store(call.state, machine.whole(owner), content)
        result = pointer_to(owner)
    call.give(JOIN.pointers(result, NULL))


def _clock_gettime(call: LibraryCall) -> None:
    index = 1 if call.name == "clock_gettime" else 0
    if call.pointee(index).size <= 0 or (index == 0 and not call.pointer(1).is_null()):
        call.unknown()
        return
    call.state_assumption(f"`{call.name}` succeeds, or its result is tested")
    _fill_record(call, index)
    call.give_input(interval(-1, 0))


def _strftime(call: LibraryCall) -> None:
    size = call.size(1)
    measure(call, call.arguments[2])
    access(call, call.arguments[3], exact_size(max(call.pointee(3).size, 0)), False)
    failed = call.fork()
    write_bounded(call, call.arguments[0], unknown_text(0, longest(call)), size)
    if size.value.hi:
        # What does not fit is left without a terminator.
        region = access(failed, call.arguments[0], size.or_fewer(), True)
        write(failed, region, bytes_of(failed, [(region.size.hi, ANY_BYTE)]))
    if call.model.library.name == AVR_LIBC:  # it counts the terminator, and also what it cuts short
        call.give_up_to(0, size)
        return
    failed.give(ZERO)
    if size.value.hi > 1:
        call.give_up_to(1, Size(size.value.shifted(-1)))


def _set_rounding(call: LibraryCall) -> None:
    # FE_TONEAREST is 0 on every named target.
    if call.name != "fesetround" or call.integer(0) is not ZERO:
        call.state_assumption(
            f"floats are rounded to nearest, though `{call.name}` may choose another direction"
        )
    if call.name == "fesetround":
        call.give_any()
    else:
        call.unknown()


def _sleep(call: LibraryCall) -> None:
    if call.library.environment.callbacks(call.state):
        call.unknown()
    else:
        call.give_any()


def _getenv(call: LibraryCall) -> None:
    name = call.arguments[0] if call.name == "getenv" else unless_null(call, 1)
    if name is not None:
        measure(call, name)
    call.give_input(JOIN.pointers(_FROM_OUTSIDE, NULL))


def _strerror(call: LibraryCall) -> None:
    call.give_input(_FROM_OUTSIDE)


MODELS: Final[Table] = [
    ("exit quick_exit", "_i", _exit),
    ("_Exit _exit", "_i", _abort),
    ("abort", "_", _abort),
    ("atexit at_quick_exit", "ip", _atexit),
    (
        "setjmp _setjmp sigsetjmp __sigsetjmp longjmp _longjmp siglongjmp __longjmp_chk vfork"
        " getcontext setcontext swapcontext",
        "_.",
        _refuse,
    ),
    ("__errno_location __errno __error", "p", _errno),
    ("time", "ip", _time),
    ("clock", "i", _time),
    ("difftime", "fii", _difftime),
    ("gmtime localtime", "pp", _calendar),
    ("gmtime_r localtime_r", "ppp", _calendar),
    ("clock_gettime", "iip", _clock_gettime),
    ("gettimeofday", "ipp", _clock_gettime),
    ("strftime", "ipipp", _strftime),
    ("fesetround", "ii", _set_rounding),
    ("fesetenv feupdateenv fesetmode", "ip", _set_rounding),
    ("sleep usleep", "ii", _sleep),
    ("getenv", "pp", _getenv),
    ("setlocale", "pip", _getenv),
    ("strerror", "pi", _strerror),
]
