"""Variables in named sections, and the linker's marks through which code walks over them.

A mark is an array of unknown length from outside, since other files may add to its section. Each of
its elements may also be any entry that this program puts there.
"""

import re
from typing import Final

from analyzer.ir.calls import compatible
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import ArrayType, FunctionType, PointerType, RecordType
from analyzer.memory.content import Content, Segment, append, moved
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import ENDLESS, innermost
from analyzer.memory.objects import MemoryObject
from analyzer.memory.pointers import pointer_to
from analyzer.memory.storage import read_block
from analyzer.numeric.integers import interval
from analyzer.semantics.expressions.builder import Scope
from analyzer.semantics.machine import Machine

# These only choose a kind of memory, or are for start-up code alone.
_PLACEMENT: Final = re.compile(
    r"\.(s?data|s?bss|s?rodata|text|progmem|(pre)?init_array|fini_array|[cd]tors)(\..*)?"
    r"|\.(\w*_)?([sdix]|ps|sd|ccm|ext|[di]tcm)?(ram|tcm|ccm)\d*(_\w*)?(\..*)?",
    re.IGNORECASE,
)
_AUTOMATIC_MARK: Final = re.compile(r"__(?:start|stop)_(\w+)")
_CONSTRUCTOR_MARK: Final = re.compile(r"__(pre)?init_array_(start|end)")
_VECTORS: Final = re.compile(r"vec|isr|exception", re.IGNORECASE)  # hardware reads these
_BOUNDARY: Final = re.compile(
    r"(?i:(\b|[_$])(start|begin|stop|end|base|limit)(\b|_))|[a-z](Start|Begin|Stop|End)\b"
)


def is_linker_mark(variable: Variable) -> bool:
    if variable.defined or variable.section:
        return False
    endless = isinstance(variable.type, ArrayType) and variable.type.length is None
    if variable.name.startswith("_"):  # such names are the toolchain's
        return variable.address_taken or endless
    return endless and _BOUNDARY.search(variable.name) is not None


def is_published(variable: Variable) -> bool:
    """Whether assembly, hardware or another file may find it without its being external."""
    if variable.section:
        return _PLACEMENT.fullmatch(variable.section) is None
    return variable.used


def connect_marks(machine: Machine, scope: Scope, variables: dict[Variable, MemoryObject]) -> None:
    """Call when all have their initial values."""
    members = {variable: owner for variable, owner in variables.items() if variable.section}
    marks = [owner for owner in variables.values() if owner.linker_mark]
    writable = [owner for owner in members.values() if not owner.const]
    for mark in marks:
        if _CONSTRUCTOR_MARK.fullmatch(mark.name):
            _fill_with_idle_calls(machine, scope, mark)
            continue
        entries = [members[variable] for variable in _walked(mark, list(members))]
        exact = _AUTOMATIC_MARK.fullmatch(mark.name) is not None
        for owner in [each for each in writable if each in entries or not exact]:
            owner.overlap(mark)
        if entries:
            assert mark.default is not None
            mark.define(mark.default, -1)
            _fill(machine, mark, entries)


def _walked(mark: MemoryObject, members: list[Variable]) -> list[Variable]:
    """A linker script may put any name around any section, so go by names, or else by types."""
    automatic = _AUTOMATIC_MARK.fullmatch(mark.name)
    tables = [each for each in members if not _PLACEMENT.fullmatch(each.section)]
    if automatic is not None:
        exact = [each for each in members if each.section == automatic[1]]
        if exact:
            return exact
        tables = [each for each in tables if not each.section.isidentifier()]
    element = innermost(mark.type)
    named = [t for t in tables if t.section.strip("._").split(".")[0].lower() in mark.name.lower()]
    if not isinstance(element, (RecordType, PointerType)):
        return named
    others = [each for each in tables if not _VECTORS.search(each.section)]
    typed = [each for each in named if compatible(element, innermost(each.type))]
    return typed or [each for each in others if compatible(element, innermost(each.type))]


def _fill_with_idle_calls(machine: Machine, scope: Scope, mark: MemoryObject) -> None:
    """The constructors have run by the time that start-up code gets to their table."""
    element = innermost(mark.type)
    if isinstance(element, PointerType) and isinstance(element.target, FunctionType):
        assert mark.symbol is not None
        idle = Function("__libc_init_array", element.target, mark.symbol.span)
        pointer = pointer_to(scope.object_of(idle))
        calls = Segment(0, ENDLESS, element.size * 8, pointer)
        mark.define(Content([calls], machine.space.big_endian))
        machine.note_holder(mark, pointer)


def _fill(machine: Machine, mark: MemoryObject, members: list[MemoryObject]) -> None:
    width = innermost(members[0].type).size * 8
    content = mark.default
    if width <= 0 or not isinstance(content, Content):
        return
    content = Content([Segment(0, ENDLESS, 1, machine.inputs.foreign)], content.big_endian)
    entry, count = content.slice(0, width), 0
    for member in members:
        if member.size > 0 and member.bits % width == 0:
            offsets = interval(0, member.bits // width - 1).scaled(width)
            entry = entry.join(read_block(machine.scratch, member, offsets, width), JOIN)
            count += member.bits // width
    segments: list[Segment] = []
    for start in range(0, count * width, width):
        for segment in moved(entry.segments, start):
            append(segments, segment)
    if segments:
        content = content.replaced(segments)
    mark.define(content)
    machine.note_holder(mark, content)
