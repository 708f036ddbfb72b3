"""Strings in memory: checking and measuring one, and writing one."""

from typing import Final, final

from analyzer.checks.violations import Reason, Violation
from analyzer.libc.library_call import Failed, LibraryCall, Size, exact_size
from analyzer.libc.marked import length_to_mark, marked_length
from analyzer.libc.regions import Region, access, follow
from analyzer.libc.scanning import Scan
from analyzer.libc.transfer import bytes_of, report_unset, write
from analyzer.memory.cells import bounded
from analyzer.memory.pointers import FOREIGN, WHOLE, WILD, Pointer, Target, join_optional
from analyzer.numeric.integers import ZERO, IntValue, constant, interval
from analyzer.numeric.rounding import int_down
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.dereference import Resolved, size_of
from analyzer.semantics.expressions.node import Node, is_finite
from analyzer.semantics.expressions.pointers import pointer_value
from analyzer.semantics.terminators import is_string
from pytest_absint.common.kinds import BOUNDS, UNSET

NOT_ZERO: Final = interval(1, 255)


@final
class Text:
    """`length` bytes that each lie in `characters`, and spell one of `literals`, if known."""

    def __init__(
        self, length: Size, characters: IntValue, literals: list[bytes] | None = None
    ) -> None:
        self.length = length
        self.characters = characters
        self.literals = literals

    def literal(self) -> bytes | None:
        return self.literals[0] if self.literals is not None and len(self.literals) == 1 else None

    def size(self) -> Size:
        """With the terminator."""
        return self.length.plus(exact_size(1))

    def followed_by(self, other: "Text") -> "Text":
        if self.length.value is ZERO or other.length.value is ZERO:
            return other if self.length.value is ZERO else self
        first, second = self.literal(), other.literal()
        literals = None if first is None or second is None else [first + second]
        return Text(
            self.length.plus(other.length), self.characters.join(other.characters), literals
        )

    def cut(self, most: Size) -> "Text":
        if self.length.value.hi <= most.value.lo:
            return self
        literals = None
        if self.literals is not None and most.value.is_constant:
            literals = [literal[: most.value.lo] for literal in self.literals]
        return Text(self.length.least(most), self.characters, literals)


def literal_text(literal: bytes) -> Text:
    characters = interval(min(literal), max(literal)) if literal else NOT_ZERO
    return Text(exact_size(len(literal)), characters, [literal])


def unknown_text(least: int, most: int) -> Text:
    return Text(Size(interval(least, most)), NOT_ZERO)


def longest(call: LibraryCall) -> int:
    """No object is larger than `PTRDIFF_MAX`."""
    return call.model.size_t.max // 2 - 1


def measure(call: LibraryCall, pointer: Node, most: Size | None = None) -> Text:
    """Check a string. With `most`, an array of so many bytes needs no terminator."""
    resolved = follow(call, pointer, exact_size(0), False)
    call.declare(UNSET)
    if any(target.owner.promise is not None for target in resolved.targets):  # noqa: SIM102
        if most is None or most.value.hi > 0:
            access(
                call, pointer, exact_size(1) if most is None else _first_byte(most, resolved), False
            )
    limit = longest(call) if most is None else min(most.value.hi, longest(call))
    scan = Scan(call, resolved, ZERO, limit)
    characters = NOT_ZERO if scan.passed is None else scan.passed.without(0) or NOT_ZERO
    found = join_optional(scan.found, constant(limit) if scan.exhausted else None)
    clean = scan.overrun is None and scan.unset is None
    length = None
    if not (scan.racing or (clean and found is not None and found.is_constant)):
        length = _recall(call, pointer, resolved)
        if length is None and call.machine.product.marks and not resolved.flags:
            length = _up_to_mark(call, pointer, scan, most is None)
    if length is None:
        if most is not None and not clean:
            found = join_optional(found, most.value.within(0, limit))
            if scan.overrun is not None:
                access(call, pointer, most.or_fewer(), False)
        report_scan(call, pointer, scan, found is None, most is None)
        if found is None:
            raise Failed
        length = Size(found)
        promised = _promised_length(call, pointer, most is None) if clean else None
        if promised is not None:
            length = promised
        elif most is None and not scan.racing and (not found.is_constant or not clean):
            length = _learn(call, _only_target(pointer_value(pointer)), length, not clean)
    text = Text(length, characters, (scan.literals or None) if clean else None)
    return text if most is None else text.cut(most)


def _first_byte(most: Size, resolved: Resolved) -> Size:
    """With a limit that may be 0, only a string must surely have one."""
    is_read = most.value.lo > 0 or any(is_string(target.owner) for target in resolved.targets)
    return exact_size(int(is_read))


def report_scan(
    call: LibraryCall, pointer: Node, scan: Scan, certain: bool, unbounded: bool
) -> None:
    if scan.unset is not None:
        report_unset(call, pointer, scan.unset, certain and scan.overrun is None)
    if scan.overrun is not None and unbounded:
        violation = Violation(
            BOUNDS,
            Reason.UNTERMINATED,
            [pointer],
            name=call.name,
            owner=scan.overrun,
            promise=call.promise,
        )
        call.fail(violation, certain and scan.unset is None)


def _only_target(pointer: Pointer) -> Target | None:
    """Of a pointer that has been checked."""
    if len(pointer.targets) != 1 or pointer.flags & (FOREIGN | WILD) or pointer.address is not None:
        return None
    return pointer.targets[0]


def _up_to_mark(call: LibraryCall, pointer: Node, scan: Scan, unbounded: bool) -> Size | None:
    length = length_to_mark(call, pointer, scan.unset is not None)
    if length is None or not unbounded:
        return length
    return _learn(call, _only_target(pointer_value(pointer)), length)


def _promised_length(call: LibraryCall, pointer: Node, unbounded: bool) -> Size | None:
    """Of a string that ends inside an outside object, in terms of that object's size."""
    target, terminators = _only_target(pointer_value(pointer)), call.machine.terminators
    extent = None if target is None else target.owner.extent
    if target is None or extent is None or target.owner.promise is None or target.owner.unit != 1:
        return None
    if not (unbounded or terminators.is_terminated(call.state, target.owner)):
        return None
    size, start = size_of(call.state, target.owner), pointer.form(None)
    value = None if size is None else interval(0, max(size.hi - 1 - target.position().lo, 0))
    if value is None or not is_finite(start):
        return None
    form = extent.form.subtract(start).shifted(-1.0, -1.0)
    if not (is_string(target.owner) and terminators.is_untouched(call.state, target.owner)):
        form = form.shifted(int_down(-value.hi), 0.0)
    length = bounded(value, *call.machine.product.bounds(call.state, form), 1)
    return Size(length if isinstance(length, IntValue) else value, form)


def _learn(call: LibraryCall, target: Target | None, length: Size, trusting: bool = False) -> Size:
    if target is None:
        return length
    if call.machine.product.marks:
        length = marked_length(call, target, length, trusting)
    fact = call.library.learn_length(call.state, target, length.value, length.form)
    return length if fact is None else Size(length.value, fact.length.form)


def _recall(call: LibraryCall, pointer: Node, resolved: Resolved) -> Size | None:
    if resolved.flags or not resolved.targets:
        return None
    lengths: IntValue | None = None
    for target in resolved.targets:
        length = _known_length(call, pointer, target)
        if length is None or len(resolved.targets) == 1:
            return length
        lengths = join_optional(lengths, length.value)
    return None if lengths is None else Size(lengths)


def _known_length(call: LibraryCall, pointer: Node, target: Target) -> Size | None:
    """If the pointer is inside a string whose end is known."""
    state, position = call.state, target.position()
    for fact in call.library.lengths.of(state, target.owner):
        whole = fact.known_length(state)
        if whole is None or position.lo < fact.start:
            continue
        last = min(fact.end - 1, fact.start + whole.hi)
        if target.window != WHOLE and last >= target.start.lo + target.window:
            continue
        skipped = Size(position, pointer.form(None) if not position.is_constant else None)
        form = fact.length.form.subtract(skipped.form).add(exact_size(fact.start).form)
        value = whole.subtract(position).shifted(fact.start)
        inside = value.lo >= 0 or (
            is_finite(form) and call.machine.product.bounds(state, form)[0] > -1.0
        )
        rest = value.within(0, value.hi)
        if inside and rest is not None:
            return Size(rest, form)
    return None


def text_runs(text: Text, length: IntValue) -> list[tuple[int, Value]]:
    """The bytes before the last place where the terminator may be."""
    literal = text.literal()
    if literal is not None and length.is_constant:
        return [(1, constant(byte)) for byte in literal[: length.lo]]
    return [(length.lo, text.characters), (length.hi - length.lo, text.characters.join(ZERO))]


def put_text(call: LibraryCall, region: Region, text: Text) -> None:
    """The region has been checked for the text's size."""
    length = region.size.shifted(-1)
    if length.lo >= 0:
        write(call, region, bytes_of(call, [*text_runs(text, length), (1, ZERO)]))


def note_text(call: LibraryCall, pointer: Pointer, region: Region, text: Text) -> None:
    """The text is now in the region, which the pointer leads to."""
    target = _only_target(pointer)
    most = text.length.value.hi if len(region.parts) != 1 else region.size.hi - 1
    length = text.length.value.within(0, max(most, text.length.value.lo))
    if target is None or length is None:
        return
    if target.owner.size < 0 and target.owner.extent is None:
        length = text.length.value  # the region's size is cut short, but the string is not
    if text.characters.contains(0):
        _learn(call, target, Size(interval(0, length.hi)))
    elif length.step or target.owner.extent is not None:
        _learn(call, target, Size(length, text.length.form))


def write_text(call: LibraryCall, pointer: Node, text: Text) -> Region:
    region = access(call, pointer, text.size(), True)
    put_text(call, region, text)
    note_text(call, pointer_value(pointer), region, text)
    return region
