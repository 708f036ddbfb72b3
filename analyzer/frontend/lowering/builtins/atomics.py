"""The `__atomic`, `__c11_atomic` and `__sync` builtins, as plain reads and writes."""

import re
from typing import Final

from analyzer.frontend.lowering import arithmetic
from analyzer.frontend.lowering.assignments import combined, store
from analyzer.frontend.lowering.constants import number_of, try_integer
from analyzer.frontend.lowering.context import Context, Node
from analyzer.frontend.lowering.conversions import convert, pin, rvalue, stash, value
from analyzer.frontend.lowering.groups import BLOCK
from analyzer.frontend.lowering.operands import LValue, Value
from analyzer.frontend.lowering.places import dereference, pointee
from analyzer.frontend.lowering.sequencing import indivisible
from analyzer.frontend.lowering.trees import BuiltinCall
from analyzer.frontend.typesys.ctype import POINTER, VOLATILE
from analyzer.ir.expressions import Load, Named
from analyzer.ir.instructions import Assembly
from analyzer.ir.spans import Span

_FAMILY: Final = re.compile(r"__(atomic|c11_atomic|sync)_(\w+?)(_(?:1|2|4|8|16))?")
_UPDATE: Final = re.compile(r"(fetch_(?:and_)?)?(add|sub|and|or|xor|nand)(?:_and)?(?:_fetch)?")
_OPERATORS: Final = {"add": "+", "sub": "-", "and": "&", "or": "|", "xor": "^", "nand": "&"}


def atomic(call: BuiltinCall) -> Value | None:
    match = _FAMILY.fullmatch(call.name)
    if match is None:
        return None
    if match[2].endswith("lock_free") or call.cx.lookup(call.name) is not None:
        return _operation(call, match)
    inputs = call.lower_arguments()
    with indivisible(call.cx, BLOCK, inputs):
        result = _operation(call, match)
    if result is None:
        raise call.cx.unsupported(f"`{call.name}`", call.span)
    return result


def _operation(call: BuiltinCall, match: re.Match[str]) -> Value | None:
    cx, span = call.cx, call.span
    family, name = match[1], match[2]
    if name in ("thread_fence", "signal_fence", "synchronize"):
        _skip(call, 0)
        return cx.nothing(span)
    if name in ("always_lock_free", "is_lock_free"):
        size = try_integer(cx, call.arguments(1, 2)[0])
        if size is not None and (cx.fold.required or name == "always_lock_free"):
            return cx.integer(
                int(number_of(size) <= cx.types.target.word_size), cx.types.bool_, span
            )
        return _either(cx, span)
    by_address = family == "atomic" and not match[3] and not name.endswith("_n")
    name = name.removesuffix("_n")
    update = _UPDATE.fullmatch(name)
    if update is not None:
        return _update(call, update[2], bool(update[1]), family == "c11_atomic")
    if name.startswith("compare_exchange"):
        return _compare_exchange(call, by_address, family == "atomic")
    if name.endswith("compare_and_swap"):
        return _compare_and_swap(call, name.startswith("bool"))
    if name in ("test_and_set", "clear"):
        return _flag(call, name == "test_and_set")
    if name == "lock_release":
        store(cx, _object(call, 0), cx.integer(0, cx.types.int_, span), span)
        return cx.nothing(span)
    if name in ("load", "store", "init", "exchange", "lock_test_and_set"):
        return _transfer(call, name not in ("store", "init"), name != "load", by_address)
    return None


def _argument(call: BuiltinCall, index: int) -> Node:
    return call.arguments(index + 1, 6)[index]


def _object(call: BuiltinCall, index: int) -> LValue:
    target = pointee(call.cx, _argument(call, index))
    place = pin(call.cx, target.place)
    place.atomic = place.atomic or index == 0
    return LValue(place, target.type)


def _input(call: BuiltinCall, index: int, target: LValue, by_address: bool) -> Value:
    cx = call.cx
    given = rvalue(cx, _object(call, index)) if by_address else value(cx, _argument(call, index))
    return stash(cx, convert(cx, given, target.type))


def _skip(call: BuiltinCall, first: int) -> None:
    """Memory orders make no difference to one thread."""
    for node in call.given[first:]:
        call.cx.discard(node)
    call.cx.freeze_reloads()


def _either(cx: Context, span: Span) -> Value:
    place = Named(cx.temporary(cx.types.bool_.ir, span), span, False)
    cx.emit(Assembly("", [place], [], False, span))
    return Value(Load(place), cx.types.bool_)


def _transfer(call: BuiltinCall, reads: bool, writes: bool, by_address: bool) -> Value:
    cx, span = call.cx, call.span
    target = _object(call, 0)
    new = _input(call, 1, target, by_address) if writes else None
    output = _object(call, 1 + writes) if reads and by_address else None
    _skip(call, 1 + writes + (output is not None))
    old = stash(cx, rvalue(cx, target)) if reads else cx.nothing(span)
    if new is not None:
        store(cx, target, new, span)
    if output is None:
        return old
    store(cx, output, old, span)
    return cx.nothing(span)


def _update(call: BuiltinCall, operation: str, gives_old: bool, scales: bool) -> Value:
    cx, span = call.cx, call.span
    target = _object(call, 0)
    type = target.type.plain
    amount = stash(cx, value(cx, _argument(call, 1)))
    _skip(call, 2)
    start = old = stash(cx, rvalue(cx, target))
    if type.kind != POINTER:
        amount = convert(cx, amount, type, span)
    elif not scales:
        start = convert(
            cx, old, cx.types.char_pointer if operation in ("add", "sub") else cx.types.uintptr_t
        )
    new = combined(cx, _OPERATORS[operation], start, amount, True, span)
    if operation == "nand":
        new = arithmetic.unary(cx, "~", new, span)
    new = convert(cx, new, type, span)
    result = old if gives_old else stash(cx, new)
    store(cx, target, new if gives_old else result, span)
    return result


def _compare_exchange(call: BuiltinCall, by_address: bool, has_weak_argument: bool) -> Value:
    cx, span = call.cx, call.span
    target, expected = _object(call, 0), _object(call, 1)
    if not target.type.is_scalar:
        raise cx.unsupported("an atomic comparison of structs", span)
    desired = call.leaf(_input(call, 2, target, by_address))
    weak = call.name.endswith("weak")
    if has_weak_argument:
        flag = try_integer(cx, _argument(call, 3))
        weak = flag is None or bool(number_of(flag))
    _skip(call, 3)
    seen = call.leaf(stash(cx, rvalue(cx, target)))
    succeeds = call.binary(seen, "==", call.leaf(expected))
    if weak:  # it may fail for no reason
        succeeds = call.binary(succeeds, "&&", call.leaf(_either(cx, span)))
    success = call.after_storing(target, desired, call.number(1))
    failure = call.after_storing(expected, seen, call.number(0))
    return convert(cx, value(cx, call.choice(succeeds, success, failure)), cx.types.bool_)


def _compare_and_swap(call: BuiltinCall, gives_truth: bool) -> Value:
    cx = call.cx
    target = _object(call, 0)
    expected, desired = (call.leaf(_input(call, index, target, False)) for index in (1, 2))
    _skip(call, 3)
    seen = stash(cx, rvalue(cx, target))
    equal = call.binary(call.leaf(seen), "==", expected)
    success = call.after_storing(target, desired, call.number(1))
    swapped = value(cx, call.choice(equal, success, call.number(0)))
    return convert(cx, swapped, cx.types.bool_) if gives_truth else seen


def _flag(call: BuiltinCall, sets: bool) -> Value:
    cx, span, types = call.cx, call.span, call.cx.types
    given = value(cx, _argument(call, 0))
    byte = types.qualified(types.named["unsigned char"], given.type.target.qualifiers & VOLATILE)
    flag = dereference(cx, stash(cx, convert(cx, given, types.pointer(byte))), span)
    assert isinstance(flag, LValue)
    flag.place.atomic = True
    _skip(call, 1)
    old = stash(cx, convert(cx, rvalue(cx, flag), types.bool_)) if sets else cx.nothing(span)
    store(cx, flag, cx.integer(int(sets), types.int_, span), span)
    return old
